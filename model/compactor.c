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

/* Lists the inputs of a cell of a channel, unless `inputs` is NULL, and returns their number. Without a codec, a chain
 * that is too short adds nothing. */
static uint32_t list_inputs(const flt_scan *scan, uint32_t channel, uint32_t cell, flt_compactor_input *inputs) {
    uint32_t n = 0;
    for (uint32_t i = 0; i < flt_channel_chain_count(scan, channel); i++) {
        uint32_t chain = flt_channel_chain(scan, channel, i), length = flt_chain_length(scan, chain);
        if (inputs && cell < length) {
            inputs[n] = input_at(scan, scan->netlist->n_outputs + scan->chain_at[chain] + cell);
        } else if (inputs && scan->codec) {
            bool overrun = flt_codec_scan_in(scan->codec, chain)[cell - length] == FLT_XAG_ONE;
            inputs[n] = (flt_compactor_input){FLT_NONE, chain, cell, overrun != flt_chain_inverts(scan, chain)};
        }
        n += cell < length || scan->codec;
    }
    bool inverts = scan->codec && scan->codec->inverts[channel];
    if (inputs && inverts) inputs[n] = (flt_compactor_input){FLT_NONE, FLT_NONE, cell, true};
    return n + inverts;
}

bool flt_compactor_init_channels(flt_compactor *compactor, const flt_scan *scan, uint32_t n_first) {
    uint32_t n_outputs = n_first + flt_unload_length(scan);
    *compactor = (flt_compactor){n_outputs, FLT_NEW(uint32_t, (size_t)n_outputs + 1), NULL};
    for (unsigned pass = 0; pass < 2; pass++) {
        if (!compactor->inputs_at) return false;
        uint32_t *at = compactor->inputs_at + n_first;
        for (uint32_t channel = 0; channel < scan->n_channels; channel++)
            for (uint32_t cell = 0; cell < flt_scan_channel_length(scan, channel); cell++, at++)
                at[1] = *at + list_inputs(scan, channel, cell, pass ? compactor->inputs + *at : NULL);
        if (!pass) compactor->inputs = FLT_NEW(flt_compactor_input, *at);
        if (!compactor->inputs) return false;
    }
    return true;
}

void flt_compactor_release(flt_compactor *compactor) {
    free(compactor->inputs_at);
    free(compactor->inputs);
}
