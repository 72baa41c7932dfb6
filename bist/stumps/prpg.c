#include "bist/stumps/prpg.h"

#include "base/key_set.h"
#include "base/random.h"
#include "base/search_limits.h"
#include "sim/logic/row.h"

enum { N_TAPS = 3, DRAWS_A_TAP = 16 };

typedef struct {
    flt_ring ring;
    uint32_t turn; /* stage i is planes[(turn + i) % FLT_MAX_STUMPS_WIDTH], so that a clock moves no data */
    uint64_t planes[FLT_MAX_STUMPS_WIDTH][FLT_LINE_WORDS];
} prpg_lanes;

static uint32_t plane_of(const prpg_lanes *prpg, uint32_t stage) { return (prpg->turn + stage) % FLT_MAX_STUMPS_WIDTH; }

static uint64_t state_at(const flt_stumps *s, size_t word) {
    uint64_t first = s->prpg_xnor ? s->prpg_state ^ flt_ring_mask(s->prpg) : s->prpg_state;
    return flt_ring_multiply(s->prpg, first, flt_ring_power(s->prpg, s->word_leap, word));
}

/* A PRPG with XNORs is run as its complement, which has XORs. So each tap of a chain inverts its load once. */
static bool load_inverts(const flt_stumps *s, const flt_stumps_chain *chain, flt_stumps_cell cell) {
    return cell.load_inverts != (s->prpg_xnor && flt_parity(chain->taps));
}

/* Starts the loads of the FLT_LINE_WORDS words of patterns from `first_word` on. */
static void start_loads(prpg_lanes *prpg, const flt_stumps *stumps, size_t first_word) {
    prpg->ring = stumps->prpg;
    prpg->turn = 0;
    uint64_t state = state_at(stumps, first_word);
    for (size_t w = 0; w < FLT_LINE_WORDS; w++) {
        uint64_t stages[FLT_MAX_STUMPS_WIDTH] = {0};
        for (uint64_t rest = state; rest; rest &= rest - 1)
            for (uint32_t i = 0; i < prpg->ring.width; i++) stages[i] ^= stumps->spread[flt_lowest_bit(rest)][i];
        for (uint32_t i = 0; i < prpg->ring.width; i++) prpg->planes[i][w] = stages[i];
        state = flt_ring_multiply(prpg->ring, state, stumps->word_leap);
    }
}

static void clock_prpg(prpg_lanes *prpg) {
    uint64_t top[FLT_LINE_WORDS];
    memcpy(top, prpg->planes[plane_of(prpg, prpg->ring.width - 1)], sizeof top);
    prpg->turn--;
    memcpy(prpg->planes[plane_of(prpg, 0)], top, sizeof top);
    for (uint64_t rest = prpg->ring.taps ^ 1; rest; rest &= rest - 1) {
        uint64_t *stage = prpg->planes[plane_of(prpg, flt_lowest_bit(rest))];
        for (size_t w = 0; w < FLT_LINE_WORDS; w++) stage[w] ^= top[w];
    }
}

/* The XOR of some stages. Vectors of two words stay in registers on any processor; a whole line would be summed in
 * memory. */
static void xor_stages(const prpg_lanes *prpg, uint64_t taps, bool invert, uint64_t *plane) {
    typedef uint64_t pair __attribute__((vector_size(16), aligned(8), may_alias));
    pair sum[FLT_LINE_WORDS / 2];
#pragma GCC unroll 4
    for (size_t i = 0; i < FLT_COUNT(sum); i++) sum[i] = (pair){0} + flt_spread(invert);
    for (; taps; taps &= taps - 1) {
        const pair *stage = (const pair *)prpg->planes[plane_of(prpg, flt_lowest_bit(taps))];
#pragma GCC unroll 4
        for (size_t i = 0; i < FLT_COUNT(sum); i++) sum[i] ^= stage[i];
    }
#pragma GCC unroll 4
    for (size_t i = 0; i < FLT_COUNT(sum); i++) ((pair *)plane)[i] = sum[i];
}

/* Generates the patterns. A short chain keeps the last bits of a load. */

static void fill(const void *context, size_t first_word, size_t n_words, uint64_t *planes, size_t stride) {
    const flt_stumps *s = context;
    for (size_t w = 0; w < n_words; w += FLT_LINE_WORDS) {
        prpg_lanes prpg;
        start_loads(&prpg, s, first_word + w);
        for (uint32_t left = s->n_shifts; left > 0; left--, clock_prpg(&prpg))
            for (const flt_stumps_chain *chain = s->chains; chain < s->chains + s->n_chains; chain++) {
                if (!chain->taps || chain->length < left) continue;
                flt_stumps_cell cell = chain->cells[chain->length - left];
                xor_stages(&prpg, chain->taps, load_inverts(s, chain, cell), planes + cell.stimulus * stride + w);
            }
    }
}

static uint64_t one_word(const void *context, uint32_t column, size_t word) {
    const flt_stumps *s = context;
    const flt_stumps_chain *chain = &s->chains[s->entries[column].chain];
    uint32_t cell = s->entries[column].cycle;
    uint64_t bits = flt_spread(load_inverts(s, chain, chain->cells[cell]));
    for (uint64_t state = flt_ring_advance(s->prpg, state_at(s, word), s->n_shifts - chain->length + cell); state;
         state &= state - 1)
        for (uint64_t taps = chain->taps; taps; taps &= taps - 1)
            bits ^= s->spread[flt_lowest_bit(state)][flt_lowest_bit(taps)];
    return bits;
}

static bool drives(const void *context, uint32_t column) {
    const flt_stumps *s = context;
    return s->entries[column].chain != FLT_NONE;
}

/* The phase shifter. Any XOR of stages gives the PRPG's sequence at some phase. No two chains may get phases so close
 * that a bit lands in both within one load. */

/* A phase is known by the taps that give it. */
static uint64_t key_of(uint64_t taps) { return flt_splitmix(taps, 0); }

/* The taps whose XOR now equals that of `taps` one clock later. */
static uint64_t next_phase(flt_ring ring, uint64_t taps) {
    return taps >> 1 | (uint64_t)flt_parity(taps & ring.taps) << (ring.width - 1);
}

static bool is_free(const flt_stumps *s, const flt_key_set *used, uint64_t taps) {
    for (uint32_t t = 0; t < s->n_shifts; t++, taps = next_phase(s->prpg, taps))
        if (flt_key_set_has(used, key_of(taps))) return false;
    return true;
}

static uint64_t draw_taps(uint32_t width, uint32_t chain, uint32_t draw) {
    uint32_t n_taps = FLT_MIN(N_TAPS + draw / DRAWS_A_TAP, width - 1);
    uint64_t taps = 0;
    for (uint64_t i = 0; flt_popcount(taps) < n_taps; i++)
        taps |= UINT64_C(1) << flt_splitmix((uint64_t)chain << 32 | draw, i) % width;
    return taps;
}

static bool choose_taps(flt_stumps *s) {
    uint32_t n_fed = s->n_chains - s->n_output_chains;
    flt_key_set used = {0};
    bool ok = true;
    s->chains_overlap = n_fed && s->n_shifts > flt_ring_mask(s->prpg);
    for (uint32_t chain = 0; ok && chain < n_fed; chain++) {
        uint32_t draw = 0;
        while (draw < FLT_PHASE_SHIFTER_DRAWS && !is_free(s, &used, draw_taps(s->prpg.width, chain, draw))) draw++;
        s->chains_overlap |= draw == FLT_PHASE_SHIFTER_DRAWS;
        uint64_t taps = s->chains[chain].taps = draw_taps(s->prpg.width, chain, draw % FLT_PHASE_SHIFTER_DRAWS);
        for (uint32_t t = 0; ok && t < s->n_shifts; t++, taps = next_phase(s->prpg, taps))
            ok = flt_key_set_add(&used, key_of(taps));
    }
    free(used.at);
    return ok;
}

bool flt_prpg_connect(flt_stumps *stumps) {
    flt_ring ring = stumps->prpg;
    uint64_t leap = flt_ring_advance(ring, 1, stumps->n_shifts);
    stumps->word_leap = 1;
    for (unsigned p = 0; p < 64; p++) {
        uint64_t state = stumps->word_leap;
        for (uint32_t b = 0; b < ring.width; b++, state = flt_ring_step(ring, state))
            for (uint32_t i = 0; i < ring.width; i++) stumps->spread[b][i] |= (state >> i & 1) << p;
        stumps->word_leap = flt_ring_multiply(ring, stumps->word_leap, leap);
    }
    stumps->patterns = (flt_patterns){.netlist = stumps->netlist,
                                      .n_patterns = stumps->n_patterns,
                                      .has_x = stumps->scan->n_cells < stumps->netlist->n_flip_flops,
                                      .source = {stumps, drives, one_word, fill}};
    return choose_taps(stumps);
}
