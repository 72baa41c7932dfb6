/* The scan architecture: which flip-flop sits in which cell of which chain, and how chains reach the pins.
 *
 * Chains count from 0, and cell 0 of a chain is nearest scan-out. */
#ifndef FAULTLINE_SCAN_H
#define FAULTLINE_SCAN_H

#include <faultline/netlist.h>

FLT_BEGIN_DECLS

typedef struct flt_scan flt_scan;

#define FLT_MAX_INPUT_CHANNELS 128

typedef struct {
    uint32_t n_chains;   /* cut the flip-flops, in netlist order, into this many runs; 0 for the netlist's own chains */
    uint32_t n_channels; /* XOR chain i into channel i mod n_channels; 0 for no compactor */
    /* Load the chains from so many channels through a decompressor, and give the compactor masks; 0 for none. With
     * one, n_channels is this number by default. A netlist that has a codec of its own takes none of these. */
    uint32_t n_input_channels;
    /* The same hardware with its decompressor and compactor bypassed. That is plain scan, with the chains joined into
     * as many as the fewer channels. A netlist with chains of its own must be read with that n_bypass_chains. */
    bool bypass;
} flt_scan_params;

FLT_API flt_status flt_scan_new(const flt_netlist *netlist, const flt_scan_params *params, flt_scan **scan,
                                flt_error *err);
FLT_API void flt_scan_free(flt_scan *scan);

/* Parameters that give the same architecture again. */
FLT_API void flt_scan_get_params(const flt_scan *scan, flt_scan_params *params);

FLT_API uint32_t flt_scan_chain_count(const flt_scan *scan);
/* 0 without a compactor. */
FLT_API uint32_t flt_scan_channel_count(const flt_scan *scan);
/* 0 without a decompressor. */
FLT_API uint32_t flt_scan_input_channel_count(const flt_scan *scan);
/* The shift cycles of one load. */
FLT_API uint32_t flt_scan_shift_count(const flt_scan *scan);
/* The bits that a channel unloads, or without a compactor a chain. 0 past the last. */
FLT_API uint32_t flt_scan_channel_length(const flt_scan *scan, uint32_t channel);
/* The first channel that a chain unloads through. FLT_NONE without a compactor, or past the last chain. */
FLT_API uint32_t flt_scan_chain_channel(const flt_scan *scan, uint32_t chain);
/* The flush test has a row of bits for each chain. Through a codec without masks, which shows all chains at once, it
 * has one for each channel. This gives a row's channel, or without a compactor its chain. FLT_NONE past the last. */
FLT_API uint32_t flt_scan_flush_row_channel(const flt_scan *scan, uint32_t row);
/* Each of them in turn, and then FLT_NONE. Only a netlist's own codec gives a chain more than one. */
FLT_API uint32_t flt_scan_chain_outlet(const flt_scan *scan, uint32_t chain, uint32_t index);
/* Whether a pattern can hide chains from the compactor. */
FLT_API bool flt_scan_has_masks(const flt_scan *scan);
/* The ports of the channels of a netlist's own codec. NULL past the last, and for any other codec. */
FLT_API const char *flt_scan_input_channel_port(const flt_scan *scan, uint32_t channel);
FLT_API const char *flt_scan_output_channel_port(const flt_scan *scan, uint32_t channel);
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
