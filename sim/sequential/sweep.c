#include "sim/sequential/sweep.h"

typedef struct {
    const flt_circuit *c;
    flt_sweep *sweep;
    uint32_t *n_reads; /* [n_nodes] so far */
    uint32_t *spare;   /* a stack of rows, so that the one used last is used next */
    uint32_t n_spare;
} allocator;

static uint32_t read_operand(allocator *a, flt_lit lit) {
    flt_node node = flt_lit_node(lit);
    uint32_t row = node == FLT_NODE_ZERO ? FLT_ZERO : node == FLT_NODE_X ? FLT_X : a->sweep->operations[node].out;
    if (node >= FLT_FIRST_SOURCE && ++a->n_reads[node] == a->c->gates[node].n_fanout) a->spare[a->n_spare++] = row;
    return 2 * row + flt_lit_inverted(lit);
}

static uint32_t choose_row(allocator *a, flt_node node) {
    const flt_netlist *nl = a->c->netlist;
    if (node >= flt_sink(a->c, nl->n_outputs)) return flt_state_row(a->c, node - flt_sink(a->c, nl->n_outputs));
    if (node >= a->c->first_sink) return flt_output_row(a->c, node - a->c->first_sink);
    uint32_t row = a->n_spare ? a->spare[--a->n_spare] : a->sweep->n_rows++;
    if (!a->c->gates[node].n_fanout) a->spare[a->n_spare++] = row;
    return row;
}

bool flt_sweep_init(flt_sweep *sweep, const flt_circuit *c) {
    *sweep = (flt_sweep){FLT_NEW(flt_operation, c->n_nodes), flt_first_work_row(c)};
    allocator a = {c, sweep, FLT_NEW(uint32_t, c->n_nodes), FLT_NEW(uint32_t, c->n_nodes), 0};
    bool ok = sweep->operations && a.n_reads && a.spare;
    for (flt_node node = FLT_FIRST_SOURCE; ok && node < c->n_nodes; node++) {
        flt_operation op = {.in = {2 * flt_input_row(node - FLT_FIRST_SOURCE), 2 * FLT_ONE}};
        for (unsigned i = 0; i < 2 && node >= c->first_gate; i++) op.in[i] = read_operand(&a, c->gates[node].in[i]);
        op.is_xor = c->gates[node].is_xor;
        op.out = choose_row(&a, node);
        sweep->operations[node] = op;
    }
    free(a.n_reads);
    free(a.spare);
    return ok;
}
