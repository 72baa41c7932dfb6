#include "atpg/search/decompressed.h"

typedef struct {
    const flt_circuit *from;
    const flt_scan *scan;
    flt_circuit *to;
    flt_node first_buffer; /* there is one for each cell, in their order */
} copier;

static flt_node moved_node(const copier *k, flt_node node) {
    flt_node first_cell = flt_source(k->from->netlist->n_inputs);
    if (node >= k->from->first_gate) return node - k->from->first_gate + k->first_buffer + k->scan->n_cells;
    uint32_t cell = node < first_cell ? FLT_NONE : k->scan->cell_of[node - first_cell];
    return cell == FLT_NONE ? node : k->first_buffer + cell;
}

static flt_lit moved_lit(const copier *k, flt_lit lit) {
    return 2 * moved_node(k, flt_lit_node(lit)) + flt_lit_inverted(lit);
}

/* The vertices of the logic follow the original's sources, in their order. */
static flt_lit lit_of_term(const copier *k, flt_xag_term term) {
    return term <= FLT_XAG_ONE ? term : term + 2 * (k->from->first_gate - 1);
}

static void wire(const copier *k, flt_node node, flt_xag_term a, flt_xag_term b) {
    flt_lit *in = k->to->gates[node].in;
    in[0] = lit_of_term(k, a);
    in[1] = lit_of_term(k, b);
    for (unsigned i = 0; i < 2; i++) k->to->gates[flt_lit_node(in[i])].n_fanout += in[i] > FLT_LIT_ONE;
}

static void copy_gates(const copier *k) {
    const flt_codec *codec = k->scan->codec;
    for (flt_node node = 0; node < k->from->n_nodes; node++) {
        flt_gate *gate = &k->to->gates[moved_node(k, node)];
        *gate = k->from->gates[node];
        for (unsigned i = 0; i < 2 && node >= k->from->first_gate; i++) gate->in[i] = moved_lit(k, gate->in[i]);
    }
    for (uint32_t v = codec->logic.first_gate; v < codec->logic.n_vertices; v++) {
        flt_node node = flt_lit_node(lit_of_term(k, 2 * v));
        wire(k, node, codec->logic.vertices[v].in[0], codec->logic.vertices[v].in[1]);
        k->to->gates[node].is_xor = flt_vertex_is_xor(codec->logic.vertices[v]);
    }
    for (uint32_t cell = 0; cell < k->scan->n_cells; cell++)
        wire(k, k->first_buffer + cell, flt_cell_load(k->scan, cell), FLT_XAG_ONE);
}

static void copy_tables(const copier *k) {
    const flt_circuit *from = k->from;
    for (uint32_t site = 0; site < from->n_places; site++) {
        flt_node node = flt_line_node(from->place[site] >> 1);
        k->to->place[site] = from->place[site];
        if (from->place[site] != FLT_NONE) k->to->place[site] += 2 * flt_output_line(moved_node(k, node) - node);
    }
    for (flt_node node = 0; from->launch && node < from->n_nodes; node++)
        k->to->launch[moved_node(k, node)] = moved_lit(k, from->launch[node]);
    for (uint32_t i = 0; i < from->n_required; i++) k->to->required[i] = moved_lit(k, from->required[i]);
}

bool flt_decompressed_init(flt_decompressed *d, const flt_circuit *original, const flt_scan *scan) {
    uint32_t n_bits = flt_stream_length(scan->codec), n_added = scan->codec->logic.n_vertices - 1 + scan->n_cells;
    uint32_t n_nodes = original->n_nodes + n_added;
    d->netlist = *original->netlist;
    d->netlist.n_stimuli += n_bits;
    d->netlist.test_access.copies = NULL;
    flt_circuit *c = &d->circuit;
    *c = (flt_circuit){.netlist = &d->netlist,
                       .n_nodes = n_nodes,
                       .first_gate = original->first_gate + n_bits,
                       .first_chip_gate = original->first_gate + n_bits,
                       .first_sink = original->first_sink + n_added,
                       .has_x = original->has_x,
                       .gates = FLT_NEW(flt_gate, n_nodes),
                       .place = FLT_NEW(uint32_t, original->n_places),
                       .n_places = original->n_places,
                       .launch = original->launch ? FLT_NEW(flt_lit, n_nodes) : NULL,
                       .required = FLT_NEW(flt_lit, original->n_required),
                       .n_required = original->n_required};
    if (!c->gates || !c->place || !c->launch != !original->launch || !c->required) return false;
    copier k = {original, scan, c, original->first_gate + n_added - scan->n_cells};
    copy_gates(&k);
    copy_tables(&k);
    return flt_circuit_link_fanout(c);
}

void flt_decompressed_release(flt_decompressed *d) {
    free(d->circuit.gates);
    free(d->circuit.fanout);
    free(d->circuit.place);
    free(d->circuit.launch);
    free(d->circuit.required);
}
