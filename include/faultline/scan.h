/* The scan architecture: which flip-flop sits in which cell of which chain, and how chains reach the pins.
 *
 * Chains count from 0, and cell 0 of a chain is nearest scan-out. */
#ifndef FAULTLINE_SCAN_H
#define FAULTLINE_SCAN_H

#include <faultline/netlist.h>

FLT_BEGIN_DECLS

typedef struct flt_scan flt_scan;

typedef struct {
    uint32_t n_chains;   /* cut the flip-flops, in netlist order, into this many runs; 0 for the netlist's own chains */
    uint32_t n_channels; /* XOR chain i into channel i mod n_channels; 0 for no compactor */
} flt_scan_params;

FLT_API flt_status flt_scan_new(const flt_netlist *netlist, const flt_scan_params *params, flt_scan **scan,
                                flt_error *err);
FLT_API void flt_scan_free(flt_scan *scan);

FLT_API uint32_t flt_scan_chain_count(const flt_scan *scan);
/* 0 without a compactor. */
FLT_API uint32_t flt_scan_channel_count(const flt_scan *scan);
/* The channel that a chain unloads through. FLT_NONE without a compactor, or past the last chain. */
FLT_API uint32_t flt_scan_chain_channel(const flt_scan *scan, uint32_t chain);
/* 0 past the last chain. */
FLT_API uint32_t flt_scan_chain_length(const flt_scan *scan, uint32_t chain);
/* The flip-flop in a cell, or FLT_NONE if there is no such cell. */
FLT_API uint32_t flt_scan_flip_flop(const flt_scan *scan, uint32_t chain, uint32_t cell);
/* Whether the flip-flop in a cell holds the inverse of the bit that was shifted in for it. */
FLT_API bool flt_scan_cell_inverted(const flt_scan *scan, uint32_t chain, uint32_t cell);
/* The ports of a chain that the netlist has of its own; otherwise NULL. */
FLT_API const char *flt_scan_in_port(const flt_scan *scan, uint32_t chain);
FLT_API const char *flt_scan_out_port(const flt_scan *scan, uint32_t chain);

FLT_END_DECLS

#endif
