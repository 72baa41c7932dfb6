/* The search for the test mode, which shift_mode.c directs. */
#ifndef FLT_NETLIST_DFT_TEST_MODE_H
#define FLT_NETLIST_DFT_TEST_MODE_H

#include "netlist/dft/dft.h"

/* Whether scan-enable has a say in what a flip-flop takes. */
static inline bool flt_dft_is_muxed(const flt_dft *dft, const flt_draft_storage *s) {
    return s->flip_flop != FLT_NONE && dft->graph.from[s->next] & FLT_FROM_SCAN_ENABLE;
}

/* Assigns free ports in the graph so as to keep a flip-flop's set and reset off, if that can be done. */
void flt_dft_release_resets(flt_dft *dft, const flt_draft_storage *s);

/* Gives free ports the levels for shifting that release the resets and let the clocks through. Leaves the graph in
 * shift mode, with the clocks measured. */
void flt_dft_set_up_shift(flt_dft *dft);

/* Takes back the levels that were found for data ports. Those of a protocol stay. */
void flt_dft_forget_levels(flt_dft *dft);

/* Whether the chains, as last traced, hold every flip-flop that has a scan multiplexer, or are all that a
 * protocol names. */
bool flt_dft_chains_are_complete(const flt_dft *dft);
/* Starts from traced chains, and seeks the levels that give more of them. Ends as flt_dft_set_up_shift does. */
flt_status flt_dft_open_scan_paths(flt_dft *dft);

#endif
