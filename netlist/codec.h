/* A codec: the decompressor before a design's scan chains, and the masks and the compactor behind them. Ours
 * (model/edt.h) and a netlist's own both take this form.
 *
 * A stream is the bits of one load on the input channels: bit cycle * n_inputs + channel. The decompressor is unrolled
 * over that load, so that what each chain takes in, and whether it is masked, are plain logic of the stream.
 *
 * A chain that is shorter than its output channel overruns: after its own cells, it unloads the first bits of the next
 * load. So a load opens with enough quiet shifts, with all channels at 0, for those bits to be constants. What a
 * pattern expects then depends on no other pattern. */
#ifndef FLT_NETLIST_CODEC_H
#define FLT_NETLIST_CODEC_H

#include "base/xag.h"

typedef struct {
    uint32_t n_chains;
    uint32_t n_inputs, n_outputs; /* channels */
    uint32_t n_quiet, n_cycles;   /* the shifts of a load: the quiet ones, and then those of the stream */

    flt_xag logic;         /* its inputs are the bits of the stream */
    flt_xag_term *scan_in; /* [n_chains][n_quiet + n_cycles] what a chain takes in at each shift */
    flt_xag_term *shows;   /* [n_chains] whether it reaches the compactor, in the unload of the same pattern */
    /* Set if masks can be chosen at will: a chain is hidden just when these two bits of the stream are 1. */
    uint32_t mask_enable, *mask_bits; /* [n_chains], or NULL */

    uint32_t *outlet_at, *outlets; /* chain i is XORed into the channels outlets[outlet_at[i] .. outlet_at[i + 1]) */
    bool *inverts;                 /* [n_outputs] the channel gives the inverse of that sum */

    /* Where the channels of a netlist's own are: indexes in its ports, and its primary outputs. NULL for ours. */
    uint32_t *input_ports, *output_ports;
} flt_codec;

/* A codec with the counts of `sizes`, and room for so many gates and outlets. Every chain shows. NULL when memory runs
 * out. */
flt_codec *flt_codec_new(const flt_codec *sizes, uint32_t max_gates, uint32_t n_outlets);
void flt_codec_free(flt_codec *codec);

static inline uint32_t flt_codec_shift_count(const flt_codec *codec) { return codec->n_quiet + codec->n_cycles; }

static inline uint32_t flt_stream_length(const flt_codec *codec) { return codec->n_inputs * codec->n_cycles; }

static inline flt_xag_term flt_stream_term(uint32_t bit) { return 2 * (1 + bit); }

static inline flt_xag_term *flt_codec_scan_in(const flt_codec *codec, uint32_t chain) {
    return codec->scan_in + (size_t)chain * flt_codec_shift_count(codec);
}

/* The bits that stay in a chain of some length, from cell 0, in the polarity of its scan-in. */
static inline const flt_xag_term *flt_codec_load(const flt_codec *codec, uint32_t chain, uint32_t length) {
    return flt_codec_scan_in(codec, chain) + flt_codec_shift_count(codec) - length;
}

#endif
