/* The flush test of a codec. Each flush is a masking chain pattern: a stream that hides all chains but one on each
 * output channel. Without masks there is one flush, which shows them all.
 *
 * A decompressor cannot load just any bits, so the usual 0011 is out of reach. Of some random streams, a flush takes
 * the one under which the chains that it shows get most of the four pairs of neighbouring bits, the edges above all. */
#ifndef FLT_NETLIST_FLUSH_H
#define FLT_NETLIST_FLUSH_H

#include "base/bits.h"
#include "netlist/codec.h"

/* The bit for a cell without a codec. */
static inline bool flt_plain_flush_bit(uint32_t cell) { return !(cell & 2); }

typedef struct {
    uint32_t n_flushes; /* 0 if no stream was found that shows all that its flush should */
    bool shows_all;     /* chains at once, in a single flush */
    uint64_t *streams;  /* a plane of the streams, one flush after another */
    uint64_t *loads;    /* a plane of the cells: the bit that is shifted in for each, in the flush that shows it */
} flt_flush_streams;

/* Chain i has the cells chain_at[i] .. chain_at[i + 1] - 1, and flush_of[i] gets the flush that shows it. False when
 * memory runs out; release the result anyway. */
bool flt_flush_streams_init(flt_flush_streams *flush, const flt_codec *codec, const uint32_t *chain_at,
                            uint32_t *flush_of);
void flt_flush_streams_release(flt_flush_streams *flush);

static inline bool flt_flush_stream_bit(const flt_flush_streams *flush, const flt_codec *codec, uint32_t number,
                                        uint32_t bit) {
    return flt_bit(flush->streams, (size_t)number * flt_stream_length(codec) + bit);
}

#endif
