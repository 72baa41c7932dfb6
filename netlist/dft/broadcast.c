/* Chains that share a scan-in. Their cells at the same distance from it are copies: a load gives them the same bit.
 *
 * In the graph each copy stays a flip-flop of its own, since a defect in one chain leaves the others alone. It is the
 * patterns that must agree, and the searches for tests see to that. */
#include "netlist/dft/dft.h"

#include <string.h>

/* Returns whether any chain follows another. `longest` is scratch, for each port. */
static bool choose_leaders(flt_test_access *access, uint32_t *longest) {
    bool any = false;
    memset(longest, 0xff, access->n_ports * sizeof *longest); /* FLT_NONE */
    for (uint32_t chain = 0; chain < access->n_chains; chain++) {
        uint32_t *best = &longest[access->chains[chain].scan_in];
        any |= *best != FLT_NONE;
        if (*best == FLT_NONE || access->chains[chain].n_cells > access->chains[*best].n_cells) *best = chain;
    }
    for (uint32_t chain = 0; chain < access->n_chains; chain++)
        access->chains[chain].leader = longest[access->chains[chain].scan_in];
    return any;
}

static void pair_cells(flt_test_access *access, const flt_own_chain *chain) {
    const flt_own_chain *leader = &access->chains[chain->leader];
    for (uint32_t i = 0; chain != leader && i < chain->n_cells; i++) {
        flt_scan_cell own = access->cells[chain->first_cell + i];
        flt_scan_cell other = access->cells[leader->first_cell + leader->n_cells - chain->n_cells + i];
        flt_load_copy *first = &access->copies[other.flip_flop];
        access->copies[own.flip_flop] =
            (flt_load_copy){other.flip_flop, first->next == FLT_NONE ? other.flip_flop : first->next,
                            own.load_inverts != other.load_inverts};
        first->next = own.flip_flop;
    }
}

flt_status flt_dft_find_broadcasts(flt_dft *dft) {
    flt_builder *b = dft->b;
    flt_test_access *access = &b->test_access;
    if (access->codec) return FLT_OK;
    uint32_t *longest = FLT_NEW(uint32_t, access->n_ports);
    if (!longest) return flt_fail_memory(b->err);
    bool any = choose_leaders(access, longest);
    free(longest);
    if (!any) return FLT_OK;
    access->copies = FLT_NEW(flt_load_copy, b->q.n);
    if (!access->copies) return flt_fail_memory(b->err);
    for (uint32_t i = 0; i < b->q.n; i++) access->copies[i] = (flt_load_copy){FLT_NONE, FLT_NONE, false};
    for (uint32_t chain = 0; chain < access->n_chains; chain++) pair_cells(access, &access->chains[chain]);
    return FLT_OK;
}
