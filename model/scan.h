/* Scan chains in memory. The cells of all chains are numbered in one run, chain by chain from cell 0. */
#ifndef FLT_MODEL_SCAN_H
#define FLT_MODEL_SCAN_H

#include "model/edt.h"
#include "netlist/flush.h"
#include "netlist/netlist.h"
#include <faultline/scan.h>
#include <stdatomic.h>

struct flt_scan {
    atomic_size_t n_shares; /* beside its maker's; nothing else changes once it is made */
    const flt_netlist *netlist;
    flt_scan_params params; /* with the default of n_channels filled in */
    uint32_t n_chains, n_cells;
    uint32_t n_channels; /* the pins that unload */
    bool compacted;      /* if not, n_channels == n_chains */
    uint32_t max_length;
    uint32_t *chain_at;   /* [n_chains + 1]; cell c of chain i is cells[chain_at[i] + c] */
    flt_scan_cell *cells; /* [n_cells] */
    uint32_t *cell_of;    /* [n_flip_flops] index in `cells`; FLT_NONE outside every chain */

    /* Channel m has the chains channel_chains[channel_at[m] .. channel_at[m + 1]), which the flush test shows one at a
     * time, in that order. */
    uint32_t *channel_at, *channel_chains;
    uint32_t *outlet_at, *outlets; /* and chain i has the channels outlets[outlet_at[i] .. outlet_at[i + 1]) */
    uint32_t *flush_of;            /* [n_chains] a chain's position among those of its first channel */
    /* The unload bits are numbered channel by channel: cell c of channel m is unload_at[m] + c. A channel is as long as
     * the longest of its chains. */
    uint32_t *unload_at;

    const flt_codec *codec; /* ours or the netlist's, or NULL */
    flt_edt *edt;           /* if it is ours */

    uint32_t n_flushes;      /* 0 for a codec whose masks can be neither chosen nor turned off */
    flt_flush_streams flush; /* if there are a codec and flushes */
    uint32_t n_flush_rows;   /* see flush_rows.h */
    uint32_t *flush_at;      /* [n_flush_rows + 1] */
};

/* The same architecture, which then takes one more flt_scan_free. Any thread may call this. */
flt_scan *flt_scan_share(const flt_scan *scan);

/* Whether each load opens with an update cycle of our codec. Its bypass needs one only for the lock-ups between a
 * netlist's own chains. */
static inline bool flt_scan_updates(const flt_scan *scan) {
    return scan->edt || (scan->params.bypass && scan->netlist->test_access.n_chains);
}

static inline bool flt_scan_equal(const flt_scan *a, const flt_scan *b) {
    return a->netlist == b->netlist && a->params.n_chains == b->params.n_chains &&
           a->params.n_channels == b->params.n_channels && a->params.n_input_channels == b->params.n_input_channels &&
           a->params.bypass == b->params.bypass;
}

static inline uint32_t flt_unload_length(const flt_scan *scan) { return scan->unload_at[scan->n_channels]; }

static inline uint32_t flt_chain_length(const flt_scan *scan, uint32_t chain) {
    return scan->chain_at[chain + 1] - scan->chain_at[chain];
}

static inline const flt_scan_cell *flt_chain_cells(const flt_scan *scan, uint32_t chain) {
    return scan->cells + scan->chain_at[chain];
}

static inline uint32_t flt_chain_channel_count(const flt_scan *scan, uint32_t chain) {
    return scan->outlet_at[chain + 1] - scan->outlet_at[chain];
}

static inline const uint32_t *flt_chain_channels(const flt_scan *scan, uint32_t chain) {
    return scan->outlets + scan->outlet_at[chain];
}

/* The first of them. Only a netlist's own codec gives a chain more than one. */
static inline uint32_t flt_chain_channel(const flt_scan *scan, uint32_t chain) {
    return *flt_chain_channels(scan, chain);
}

static inline bool flt_chain_enters(const flt_scan *scan, uint32_t chain, uint32_t channel) {
    for (uint32_t i = 0; i < flt_chain_channel_count(scan, chain); i++)
        if (flt_chain_channels(scan, chain)[i] == channel) return true;
    return false;
}

/* The number of the flush that shows a chain on its channel. */
static inline uint32_t flt_chain_flush(const flt_scan *scan, uint32_t chain) { return scan->flush_of[chain]; }

static inline uint32_t flt_channel_chain_count(const flt_scan *scan, uint32_t channel) {
    return scan->channel_at[channel + 1] - scan->channel_at[channel];
}

static inline uint32_t flt_channel_chain(const flt_scan *scan, uint32_t channel, uint32_t index) {
    return scan->channel_chains[scan->channel_at[channel] + index];
}

/* Whether a chain's scan-in takes its load, and not that of a longer chain which shares it. */
static inline bool flt_chain_leads(const flt_scan *scan, uint32_t chain) {
    return !scan->netlist->test_access.copies || scan->netlist->test_access.chains[chain].leader == chain;
}

/* Whether the chain inverts from end to end. */
static inline bool flt_chain_inverts(const flt_scan *scan, uint32_t chain) {
    const flt_scan_cell *cell = flt_chain_cells(scan, chain);
    return cell->load_inverts != cell->unload_inverts;
}

/* A level of '0', '1' or 'X', past the inversions of a chain. */
static inline char flt_invert_if(char level, bool inverts) { return (char)(level == 'X' ? level : level ^ inverts); }

#endif
