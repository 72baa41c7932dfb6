#include "model/compactor.h"

/* The primary outputs come first, and then the scan cells. */
static flt_compactor_input input_at(const flt_scan *scan, uint32_t index) {
    uint32_t n_ports = scan->netlist->n_outputs;
    if (index < n_ports) return (flt_compactor_input){.column = index, .chain = FLT_NONE};
    flt_scan_cell cell = scan->cells[index - n_ports];
    return (flt_compactor_input){n_ports + cell.flip_flop, cell.chain, index - n_ports - scan->chain_at[cell.chain],
                                 cell.unload_inverts};
}

/* A counting sort of the inputs by their output. */
bool flt_compactor_init(flt_compactor *compactor, const flt_scan *scan, uint32_t n_outputs, flt_compactor_rule *rule,
                        const void *context) {
    uint32_t n_inputs = scan->netlist->n_outputs + scan->n_cells;
    uint32_t *at = FLT_NEW(uint32_t, (size_t)n_outputs + 1);
    *compactor = (flt_compactor){n_outputs, at, FLT_NEW(flt_compactor_input, n_inputs)};
    if (!at || !compactor->inputs) return false;
    for (uint32_t i = 0; i < n_inputs; i++) {
        flt_compactor_input input = input_at(scan, i);
        uint32_t output = rule(context, &input);
        if (output != FLT_NONE) at[output]++;
    }
    for (uint32_t output = 0; output < n_outputs; output++) at[output + 1] += at[output];
    for (uint32_t i = n_inputs; i-- > 0;) {
        flt_compactor_input input = input_at(scan, i);
        uint32_t output = rule(context, &input);
        if (output != FLT_NONE) compactor->inputs[--at[output]] = input;
    }
    return true;
}

void flt_compactor_release(flt_compactor *compactor) {
    free(compactor->inputs_at);
    free(compactor->inputs);
}
