#include "netlist/bypass.h"

static bool inverts(const flt_test_access *access, uint32_t chain) {
    const flt_scan_cell *cell = &access->cells[access->chains[chain].first_cell];
    return cell->load_inverts != cell->unload_inverts;
}

static uint32_t run_of(uint32_t n_chains, uint32_t n_runs, uint32_t chain) {
    return (uint32_t)(((chain + UINT64_C(1)) * n_runs - 1) / n_chains);
}

/* The scan-in wire of a chain within a run becomes the path that leaves cell 0 of the next chain. */
static void move_site(const flt_test_access *access, uint32_t n_runs, flt_shift_site *site) {
    const flt_own_chain *chain = &access->chains[site->chain];
    uint32_t run = run_of(access->n_chains, n_runs, site->chain);
    if (site->cell == chain->n_cells && site->chain + 1 < flt_bypass_first_chain(access->n_chains, n_runs, run + 1))
        site->inverted ^= access->cells[chain[1].first_cell].unload_inverts;
    site->cell += chain->first_cell - access->chains[flt_bypass_first_chain(access->n_chains, n_runs, run)].first_cell;
    site->chain = run;
}

static flt_own_chain join(flt_test_access *access, uint32_t run, uint32_t first, uint32_t end) {
    bool before = false, after = false; /* whether the chains on each side invert */
    for (uint32_t chain = first; chain < end; chain++) before ^= inverts(access, chain);
    flt_own_chain joined = access->chains[first];
    for (uint32_t chain = first; chain < end; chain++) {
        const flt_own_chain *own = &access->chains[chain];
        bool within = inverts(access, chain);
        before ^= within;
        for (flt_scan_cell *cell = access->cells + own->first_cell;
             cell < access->cells + own->first_cell + own->n_cells; cell++)
            *cell = (flt_scan_cell){cell->flip_flop, run, cell->load_inverts != before, cell->unload_inverts != after};
        after ^= within;
        joined.scan_in = own->scan_in;
        joined.n_cells = own->first_cell + own->n_cells - joined.first_cell;
    }
    joined.leader = run;
    return joined;
}

void flt_bypass_join_chains(flt_test_access *access, uint32_t n_runs) {
    uint32_t n = access->n_chains;
    for (uint32_t i = 0; i < access->n_shift_sites; i++) move_site(access, n_runs, &access->shift_sites[i]);
    for (uint32_t run = 0; run < n_runs; run++)
        access->chains[run] =
            join(access, run, flt_bypass_first_chain(n, n_runs, run), flt_bypass_first_chain(n, n_runs, run + 1));
    access->n_bypassed_chains = n;
    access->n_chains = n_runs;
}
