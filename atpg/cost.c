/* What a test costs on a tester. The unload of one pattern shares its cycles with the load of the next, and only the
 * last has cycles of its own. A flush is a load and an unload with no capture. */
#include "model/scan.h"
#include <faultline/atpg.h>

typedef struct {
    uint64_t n_bits;   /* of a load and an unload */
    uint64_t n_cycles; /* of either */
    uint32_t n_flushes;
} shift_cost;

static shift_cost cost_through(const flt_scan *scan) {
    shift_cost cost = {flt_unload_length(scan), flt_scan_shift_count(scan) + (scan->edt != NULL), scan->n_flushes};
    if (scan->codec) cost.n_bits += (uint64_t)scan->codec->n_inputs * flt_scan_shift_count(scan);
    for (uint32_t chain = 0; !scan->codec && chain < scan->n_chains; chain++)
        if (flt_chain_leads(scan, chain)) cost.n_bits += flt_chain_length(scan, chain);
    return cost;
}

static shift_cost cost_in_bypass(const flt_scan *scan) {
    uint32_t n_chains = scan->codec ? FLT_MIN(scan->codec->n_inputs, scan->n_channels) : scan->n_channels;
    return (shift_cost){2 * (uint64_t)scan->n_cells, (scan->n_cells + n_chains - 1) / n_chains, 1};
}

void flt_test_cost_get(const flt_netlist *netlist, const flt_scan *scan, bool bypass, uint32_t n_patterns,
                       flt_test_cost *cost) {
    shift_cost shift = {.n_bits = 2 * (uint64_t)netlist->n_flip_flops};
    if (scan) shift = bypass ? cost_in_bypass(scan) : cost_through(scan);
    if (!n_patterns) shift = (shift_cost){0};
    uint64_t n_pins = netlist->n_inputs, n_captures = FLT_MAX(netlist->test_access.procedure.n_cycles, 1);
    for (uint32_t i = 0; i < netlist->n_outputs; i++) n_pins += !netlist->masked[i];
    cost->n_flush_bits = shift.n_flushes * shift.n_bits;
    cost->n_bits = cost->n_flush_bits + n_patterns * (n_pins + shift.n_bits);
    cost->n_cycles = (n_patterns + 1ULL + shift.n_flushes) * shift.n_cycles + n_patterns * n_captures;
    if (!scan && netlist->n_flip_flops) cost->n_cycles = 0;
}
