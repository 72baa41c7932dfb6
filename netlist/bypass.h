/* The bypass of our codec joins runs of consecutive chains, one run for each pair of channels. The first chain of a run
 * is nearest scan-out, so the cells of all chains keep their order. */
#ifndef FLT_NETLIST_BYPASS_H
#define FLT_NETLIST_BYPASS_H

#include "netlist/test_access.h"

/* The first chain of a run; n_chains for run n_runs. */
static inline uint32_t flt_bypass_first_chain(uint32_t n_chains, uint32_t n_runs, uint32_t run) {
    return (uint32_t)((uint64_t)run * n_chains / n_runs);
}

/* Makes a netlist's own chains those of the bypass, for all that reads them. They must be at least n_runs, and share no
 * scan-in. */
void flt_bypass_join_chains(flt_test_access *access, uint32_t n_runs);

#endif
