/* The input sides of the monitors: decoders that recognize which test vector is at the circuit's inputs. */
#include "bist/monitor/unit.h"

/* Gives each row the wire of its tuple at the node. FLT_NONE always matches. */
static void decode_node(flt_schematic *s, const flt_decoder_tree *tree, uint32_t node, flt_wire *wires,
                        flt_wire *of_tuple) {
    const uint32_t *child = tree->nodes[node].child, *tuples = flt_tuples_of(tree, node);
    uint32_t n_tuples = 0;
    for (uint32_t row = 0; row < tree->n_rows; row++) {
        flt_wire a = wires[(size_t)child[0] * tree->n_rows + row], b = wires[(size_t)child[1] * tree->n_rows + row];
        if (tuples[row] > n_tuples)
            of_tuple[++n_tuples] = a == FLT_NONE ? b : b == FLT_NONE ? a : flt_schematic_gate(s, FLT_GATE_AND, a, b);
        wires[(size_t)node * tree->n_rows + row] = tuples[row] == FLT_TUPLE_X ? FLT_NONE : of_tuple[tuples[row]];
    }
}

static void decode_leaf(flt_unit *u, const flt_decoder_tree *tree, uint32_t leaf, flt_wire *wires) {
    for (uint32_t row = 0; row < tree->n_rows; row++) {
        uint32_t tuple = flt_tuples_of(tree, leaf)[row];
        wires[(size_t)leaf * tree->n_rows + row] =
            tuple == FLT_TUPLE_X ? FLT_NONE : flt_schematic_is(&u->schematic, u->stimulus[leaf], tuple == FLT_TUPLE_1);
    }
}

/* Breadth first from the root, so that children come after their parents. */
static void order_nodes(const flt_decoder_tree *tree, uint32_t *order) {
    order[0] = tree->n_nodes - 1;
    for (uint32_t i = 0, n = 1; i < n; i++)
        for (int side = 0; side < 2 && order[i] >= tree->n_leaves; side++)
            order[n++] = tree->nodes[order[i]].child[side];
}

void flt_unit_decode_tree(flt_unit *u, const flt_decoder_tree *tree) {
    flt_schematic *s = &u->schematic;
    flt_wire *wires = flt_schematic_array(s, (size_t)tree->n_nodes * tree->n_rows, sizeof *wires); /* [node][row] */
    flt_wire *of_tuple = flt_schematic_array(s, (size_t)tree->n_rows + 1, sizeof *of_tuple);
    uint32_t *order = flt_schematic_array(s, tree->n_nodes, sizeof *order);
    s->part = "decoder";
    if (wires && of_tuple && order) {
        order_nodes(tree, order);
        for (uint32_t leaf = 0; leaf < tree->n_leaves; leaf++) decode_leaf(u, tree, leaf, wires);
        for (uint32_t i = tree->n_nodes; i-- > 0;)
            if (order[i] >= tree->n_leaves) decode_node(s, tree, order[i], wires, of_tuple);
        const flt_wire *root = wires + (size_t)order[0] * tree->n_rows;
        for (uint32_t row = 0; row < tree->n_rows; row++)
            u->row[row] = root[row] != FLT_NONE ? root[row] : flt_schematic_constant(s, true);
    }
    free(wires);
    free(of_tuple);
    free(order);
}

/* An AND gate for each row, over the selected columns, or over all if that is NULL. */
static void decode_columns(flt_unit *u, const bool *selected) {
    flt_schematic *s = &u->schematic;
    const flt_test_table *table = &u->monitor->table;
    s->part = "decoder";
    for (uint32_t row = 0; row < table->n_rows; row++) {
        const char *vector = flt_test_vector(table, row);
        size_t mark = s->stack.n;
        for (uint32_t i = 0; vector[i]; i++)
            if (vector[i] != 'X' && (!selected || selected[i]))
                flt_schematic_push(s, flt_schematic_is(s, u->stimulus[i], vector[i] == '1'));
        u->row[row] = flt_schematic_pop(s, FLT_GATE_AND, mark);
    }
}

void flt_unit_decode_flat(flt_unit *u) { decode_columns(u, NULL); }

/* MICSET's decoder. The selected inputs identify the row, which predicts the other inputs; a comparator confirms
 * them. */
void flt_unit_decode_selected(flt_unit *u) {
    flt_schematic *s = &u->schematic;
    const flt_monitor *m = u->monitor;
    decode_columns(u, m->selected);
    s->part = "confirm";
    size_t mark = s->stack.n;
    for (uint32_t i = 0; i < m->netlist->n_stimuli; i++) {
        if (m->selected[i]) continue;
        for (uint32_t row = 0; row < m->table.n_rows; row++) u->values[row] = flt_test_vector(&m->table, row)[i];
        flt_schematic_push(s, flt_schematic_gate(s, FLT_GATE_XOR, u->stimulus[i], flt_unit_recall(u)));
    }
    if (s->stack.n > mark) u->confirmed = flt_schematic_pop(s, FLT_GATE_NOR, mark);
}
