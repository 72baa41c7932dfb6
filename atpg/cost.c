/* What a test costs on a tester. The unload of one pattern shares its cycles with the load of the next, and only the
 * last has cycles of its own. A flush is a load and an unload with no capture. */
#include "model/scan.h"
#include "netlist/bypass.h"
#include <faultline/atpg.h>

typedef struct {
    uint64_t n_bits;   /* of a load and an unload */
    uint64_t n_cycles; /* of either */
    uint32_t n_flushes, n_chains;
} shift_cost;

static shift_cost cost_through(const flt_scan *scan) {
    shift_cost cost = {flt_unload_length(scan), flt_scan_shift_count(scan) + flt_scan_updates(scan), scan->n_flushes,
                       scan->n_chains};
    if (scan->codec) cost.n_bits += (uint64_t)scan->codec->n_inputs * flt_scan_shift_count(scan);
    for (uint32_t chain = 0; !scan->codec && chain < scan->n_chains; chain++)
        if (flt_chain_leads(scan, chain)) cost.n_bits += flt_chain_length(scan, chain);
    return cost;
}

static uint32_t count_scan_ins(const flt_scan *scan) {
    uint32_t n = 0;
    for (uint32_t chain = 0; chain < scan->n_chains; chain++) n += flt_chain_leads(scan, chain);
    return scan->codec ? scan->codec->n_inputs : n;
}

/* The bypass joins whole chains, so its own may differ in length. */
static shift_cost cost_in_bypass(const flt_scan *scan) {
    uint32_t n_runs = FLT_MIN(count_scan_ins(scan), scan->n_channels), longest = 0;
    for (uint32_t run = 0; run < n_runs; run++)
        longest = FLT_MAX(longest, scan->chain_at[flt_bypass_first_chain(scan->n_chains, n_runs, run + 1)] -
                                       scan->chain_at[flt_bypass_first_chain(scan->n_chains, n_runs, run)]);
    bool updates = flt_scan_updates(scan) && scan->netlist->test_access.n_chains;
    return (shift_cost){2 * (uint64_t)scan->n_cells, (uint64_t)longest + updates, 1, n_runs};
}

/* A plain chain takes two pins. An odd pin is rounded up, so that compression is not flattered. */
static shift_cost cost_without_codec(const flt_scan *scan) {
    uint32_t n_chains = FLT_MIN((count_scan_ins(scan) + scan->n_channels + 1) / 2, scan->n_cells);
    return (shift_cost){2 * (uint64_t)scan->n_cells, (scan->n_cells + n_chains - 1) / n_chains, 1, n_chains};
}

void flt_test_cost_get(const flt_netlist *netlist, const flt_scan *scan, flt_cost_mode mode, uint32_t n_patterns,
                       flt_test_cost *cost) {
    shift_cost shift = {.n_bits = 2 * (uint64_t)netlist->n_flip_flops};
    if (scan && scan->n_chains && mode != FLT_COST_AS_BUILT)
        shift = mode == FLT_COST_BYPASS ? cost_in_bypass(scan) : cost_without_codec(scan);
    else if (scan)
        shift = cost_through(scan);
    cost->n_chains = shift.n_chains;
    if (!n_patterns) shift = (shift_cost){0};
    uint64_t n_pins = netlist->n_inputs, n_captures = FLT_MAX(netlist->test_access.procedure.n_cycles, 1);
    for (uint32_t i = 0; i < netlist->n_outputs; i++) n_pins += !netlist->masked[i];
    cost->n_flush_bits = shift.n_flushes * shift.n_bits;
    cost->n_bits = cost->n_flush_bits + n_patterns * (n_pins + shift.n_bits);
    cost->n_cycles = (n_patterns + 1ULL + shift.n_flushes) * shift.n_cycles + n_patterns * n_captures;
    if (!scan && netlist->n_flip_flops) cost->n_cycles = 0;
}
