#include "netlist/flush.h"

#include "base/random.h"

/* Of 64 streams each. Only many channels of very short chains need more than one. */
enum { MAX_DRAWS = 256 };

/* What a load lacks. Without both edges a chain hides some stuck cells and timing defects; without a steady pair, only
 * their type is less clear. */
#define LACKS_EDGE (UINT64_C(1) << 32)
#define LACKS_STEADY_PAIR UINT64_C(1)
#define LACKS_ALL (4 * LACKS_EDGE) /* the chain is masked */

typedef struct {
    const flt_codec *codec;
    const uint32_t *chain_at, *flush_of;
    uint32_t number;  /* of the flush */
    uint64_t *values; /* a word for each vertex of the codec's logic */
} chooser;

static uint32_t length_of(const chooser *c, uint32_t chain) { return c->chain_at[chain + 1] - c->chain_at[chain]; }

static void draw_streams(const chooser *c, uint32_t draw) {
    const flt_codec *codec = c->codec;
    uint64_t *stream = flt_xag_inputs(c->values), seed = flt_random(0, c->number, draw);
    for (uint32_t bit = 0; bit < flt_stream_length(codec); bit++) stream[bit] = flt_splitmix(seed, bit);
    if (codec->mask_bits) stream[codec->mask_enable] = UINT64_MAX;
    for (uint32_t chain = 0; codec->mask_bits && chain < codec->n_chains; chain++)
        stream[codec->mask_bits[chain]] = flt_spread(c->flush_of[chain] != c->number);
    flt_xag_evaluate(&codec->logic, c->values);
}

static void add_lacks(const chooser *c, uint32_t chain, uint64_t lacks[64]) {
    uint32_t length = length_of(c, chain);
    const flt_xag_term *load = flt_codec_load(c->codec, chain, length);
    uint64_t has[2][2] = {{0}};
    for (uint32_t cell = 1; cell < length; cell++)
        for (unsigned pair = 0; pair < 4; pair++)
            has[pair / 2][pair % 2] |=
                flt_xag_value(c->values, load[cell - 1] ^ pair / 2) & flt_xag_value(c->values, load[cell] ^ pair % 2);
    for (uint64_t hidden = ~flt_xag_value(c->values, c->codec->shows[chain]); hidden; hidden &= hidden - 1)
        lacks[flt_lowest_bit(hidden)] += LACKS_ALL;
    if (length == 2) has[0][1] = has[1][0] |= has[0][1]; /* it has room for one */
    for (unsigned pair = 0; length > 1 && pair < 4; pair++)
        for (uint64_t rest = ~has[pair / 2][pair % 2]; rest; rest &= rest - 1)
            lacks[flt_lowest_bit(rest)] += pair / 2 == pair % 2 ? LACKS_STEADY_PAIR : LACKS_EDGE;
}

/* Returns the best lane, with the values of its draw. */
static unsigned choose(const chooser *c) {
    uint32_t best = 0, draw = 0;
    for (uint64_t least = UINT64_MAX; draw < MAX_DRAWS && least >= LACKS_EDGE; draw++) {
        uint64_t lacks[64] = {0};
        draw_streams(c, draw);
        for (uint32_t chain = 0; chain < c->codec->n_chains; chain++)
            if (c->flush_of[chain] == c->number) add_lacks(c, chain, lacks);
        for (unsigned lane = 0; lane < 64; lane++) {
            if (lacks[lane] >= least) continue;
            least = lacks[lane];
            best = 64 * draw + lane;
        }
    }
    if (best / 64 != draw - 1) draw_streams(c, best / 64);
    return best % 64;
}

static void keep(const chooser *c, unsigned lane, flt_flush_streams *flush) {
    uint32_t n_bits = flt_stream_length(c->codec);
    for (uint32_t bit = 0; bit < n_bits; bit++)
        if (flt_xag_inputs(c->values)[bit] >> lane & 1) flt_bit_set(flush->streams, (size_t)c->number * n_bits + bit);
    for (uint32_t chain = 0; chain < c->codec->n_chains; chain++) {
        const flt_xag_term *load = flt_codec_load(c->codec, chain, length_of(c, chain));
        if (c->flush_of[chain] != c->number) continue;
        if (!(flt_xag_value(c->values, c->codec->shows[chain]) >> lane & 1)) flush->n_flushes = 0;
        for (uint32_t cell = 0; cell < length_of(c, chain); cell++)
            if (flt_xag_value(c->values, load[cell]) >> lane & 1) flt_bit_set(flush->loads, c->chain_at[chain] + cell);
    }
}

/* The chains of a channel take turns, if masks can part them. */
static bool plan(flt_flush_streams *flush, const flt_codec *codec, uint32_t *flush_of) {
    uint32_t *n_before = FLT_NEW(uint32_t, codec->n_outputs);
    if (!n_before) return false;
    flush->shows_all = !codec->mask_bits || codec->outlet_at[codec->n_chains] != codec->n_chains;
    for (uint32_t chain = 0; chain < codec->n_chains; chain++) {
        flush_of[chain] = flush->shows_all ? 0 : n_before[codec->outlets[chain]]++;
        flush->n_flushes = FLT_MAX(flush->n_flushes, flush_of[chain] + 1);
    }
    free(n_before);
    return true;
}

bool flt_flush_streams_init(flt_flush_streams *flush, const flt_codec *codec, const uint32_t *chain_at,
                            uint32_t *flush_of) {
    *flush = (flt_flush_streams){0};
    if (!plan(flush, codec, flush_of)) return false;
    flush->streams = FLT_NEW(uint64_t, flt_words_for((size_t)flush->n_flushes * flt_stream_length(codec)));
    flush->loads = FLT_NEW(uint64_t, flt_words_for(chain_at[codec->n_chains]));
    chooser c = {codec, chain_at, flush_of, .values = FLT_NEW(uint64_t, codec->logic.n_vertices)};
    bool ok = flush->streams && flush->loads && c.values;
    for (; ok && c.number < flush->n_flushes; c.number++) keep(&c, choose(&c), flush);
    free(c.values);
    return ok;
}

void flt_flush_streams_release(flt_flush_streams *flush) {
    free(flush->streams);
    free(flush->loads);
}
