#include "bist/monitor/tree.h"

#include "base/random.h"

static flt_tuple_slot *find_slot(const flt_decoder_tree *tree, uint64_t halves) {
    size_t mask = tree->n_slots - 1, at = (size_t)((halves ^ halves >> 17) * FLT_SPLITMIX_STEP >> 32) & mask;
    while (tree->slots[at].stamp == tree->stamp && tree->slots[at].halves != halves) at = (at + 1) & mask;
    return &tree->slots[at];
}

void flt_decoder_tree_update(flt_decoder_tree *tree, uint32_t node) {
    flt_tree_node *n = &tree->nodes[node];
    const uint32_t *left = flt_tuples_of(tree, n->child[0]), *right = flt_tuples_of(tree, n->child[1]);
    uint32_t *tuples = flt_tuples_of(tree, node), n_tuples = 0, n_gates = 0;
    tree->stamp++;
    for (uint32_t row = 0; row < tree->n_rows; row++) {
        uint64_t halves = (uint64_t)left[row] << 32 | right[row];
        flt_tuple_slot *slot = find_slot(tree, halves);
        if (slot->stamp != tree->stamp) {
            *slot = (flt_tuple_slot){halves, tree->stamp, halves ? ++n_tuples : FLT_TUPLE_X};
            n_gates += left[row] != FLT_TUPLE_X && right[row] != FLT_TUPLE_X;
        }
        tuples[row] = slot->tuple;
    }
    tree->n_gates = tree->n_gates - n->n_gates + n_gates;
    n->n_gates = n_gates;
}

static uint32_t join(flt_decoder_tree *tree, uint32_t left, uint32_t right) {
    uint32_t node = tree->n_nodes++;
    tree->nodes[node] = (flt_tree_node){FLT_NONE, {left, right}, 0};
    tree->nodes[left].parent = tree->nodes[right].parent = node;
    flt_decoder_tree_update(tree, node);
    return node;
}

static uint32_t add_leaf(flt_decoder_tree *tree, const flt_test_table *table) {
    uint32_t leaf = tree->n_nodes++;
    tree->nodes[leaf] = (flt_tree_node){FLT_NONE, {FLT_NONE, FLT_NONE}, 0};
    for (uint32_t row = 0; row < tree->n_rows; row++) {
        char value = flt_test_vector(table, row)[leaf];
        flt_tuples_of(tree, leaf)[row] = value == 'X' ? FLT_TUPLE_X : value == '0' ? FLT_TUPLE_0 : FLT_TUPLE_1;
    }
    return leaf;
}

bool flt_decoder_tree_init(flt_decoder_tree *tree, const flt_test_table *table) {
    uint32_t n_leaves = table->netlist->n_stimuli;
    *tree = (flt_decoder_tree){.n_rows = table->n_rows, .n_leaves = n_leaves, .n_slots = 1};
    while (tree->n_slots < 4 * (size_t)tree->n_rows) tree->n_slots *= 2;
    tree->nodes = FLT_NEW(flt_tree_node, 2 * (size_t)n_leaves);
    tree->tuples = FLT_NEW(uint32_t, 2 * (size_t)n_leaves * tree->n_rows);
    tree->slots = FLT_NEW(flt_tuple_slot, tree->n_slots);
    uint32_t *level = FLT_NEW(uint32_t, n_leaves);
    bool allocated = tree->nodes && tree->tuples && tree->slots && level;
    if (allocated) {
        for (uint32_t i = 0; i < n_leaves; i++) level[i] = add_leaf(tree, table);
        for (uint32_t n = n_leaves; n > 1; n = (n + 1) / 2)
            for (uint32_t i = 0; i < n; i += 2)
                level[i / 2] = i + 1 < n ? join(tree, level[i], level[i + 1]) : level[i];
    }
    free(level);
    return allocated;
}

void flt_decoder_tree_release(flt_decoder_tree *tree) {
    free(tree->nodes);
    free(tree->tuples);
    free(tree->slots);
}
