#include "atpg/compaction/fill.h"

#include "atpg/compaction/set.h"
#include "base/random.h"
#include "model/streams.h"

enum { SCORE_BITS = 32 + FLT_MAX_WEIGHT_BITS };

/* Records the pattern in a lane of the block. False if it is a repeat and patterns have to differ, as for n-detect. */
static bool is_new(flt_filler *f, uint32_t lane) {
    return f->g->params.n_detect == 1 || flt_set_note(f->g, &f->made, f->block, lane);
}

static bool make_block(flt_filler *f) {
    f->block = f->g->encoding.n_bits ? flt_set_random(f->g, FLT_BLOCK_PATTERNS, 0) : flt_set_new(f->g);
    size_t n_words = (size_t)FLT_LINE_WORDS * f->g->faults->netlist->n_stimuli;
    if (!f->block || !FLT_RESERVE(f->block->stimuli, n_words)) return false;
    f->block->stimuli.n = n_words;
    f->block->n_patterns = FLT_BLOCK_PATTERNS;
    return true;
}

static flt_rails *block_word(const flt_filler *f, size_t word) {
    return f->block->stimuli.at + word * f->block->netlist->n_stimuli;
}

bool flt_filler_init(flt_filler *filler, flt_generator *g) {
    size_t n_classes = g->faults->n_classes;
    *filler = (flt_filler){.g = g,
                           .is_own = FLT_NEW(bool, n_classes),
                           .need = FLT_NEW(uint8_t, n_classes),
                           .weight_bits = FLT_NEW(uint8_t, n_classes),
                           .cube = FLT_NEW(uint8_t, g->width),
                           .pattern = FLT_NEW(uint8_t, g->width)};
    if (!filler->is_own || !filler->need || !filler->weight_bits || !filler->cube || !filler->pattern ||
        !make_block(filler))
        return false;
    memcpy(filler->need, g->need, n_classes);
    for (uint32_t i = 0; g->params.n_detect > 1 && g->params.given && i < g->params.given->n_patterns; i++)
        flt_set_note(g, &filler->made, g->params.given, i);
    return flt_grading_init(&filler->grading, g, filler->block, g->need, g->ternary);
}

void flt_filler_release(flt_filler *filler) {
    flt_grading_release(&filler->grading);
    flt_names_release(&filler->made);
    flt_patterns_free(filler->block);
    free(filler->is_own);
    free(filler->need);
    free(filler->weight_bits);
    free(filler->cube);
    free(filler->pattern);
}

/* Puts the cube into f->cube, with X on the free bits. */
static void spell_out(flt_filler *f, const flt_cube_bits *bits) {
    const flt_netlist *nl = f->block->netlist;
    memset(f->cube, FLT_X, f->g->width);
    for (uint32_t input = 0; input < nl->n_inputs; input++)
        if (nl->held[input] != FLT_NOT_HELD) f->cube[input] = nl->held[input] == FLT_HELD_1;
    for (size_t i = 0; i < bits->n; i++) f->cube[flt_bit_column(bits->at[i])] = flt_bit_value(bits->at[i]);
}

/* Which lanes of a word may differ from the pattern that they are to be like. Each quarter of the word flips half as
 * many bits as the one before, from a half down to a sixteenth, and the first lane flips none. */
static uint64_t thin_out(uint64_t draw) {
    uint64_t more = flt_splitmix(draw, 0);
    return draw & (more | 0xffff) & (more << 16 | 0xffffffff) & (more << 32 | 0xffffffffffff) & ~UINT64_C(1);
}

/* Draws a word of fills for the cube in f->cube. A decompressor then overrides those of the cells. */
static void draw_fills(flt_filler *f, const uint8_t *like, size_t w) {
    static const flt_value plain[] = {[FLT_FILL_ZERO] = FLT_ZERO, [FLT_FILL_ONE] = FLT_ONE, [FLT_FILL_X] = FLT_X};
    const flt_generator *g = f->g;
    uint64_t seed = flt_random(flt_splitmix(g->params.seed, FLT_DRAW_FILL), g->phase, f->n_fills++);
    flt_rails *word = block_word(f, w);
    if (g->encoding.n_bits)
        flt_encoder_draw(&g->workers[0].cube.encoder, f->cube, seed, flt_patterns_streams(f->block, w));
    for (uint32_t column = 0; column < f->block->netlist->n_stimuli; column++) {
        flt_value bit = f->cube[column];
        if (g->params.fill != FLT_FILL_RANDOM) {
            word[column] = flt_rails_of(bit == FLT_X ? plain[g->params.fill] : bit);
            continue;
        }
        uint64_t draw = flt_splitmix(seed, column), is_free = flt_spread(bit == FLT_X);
        if (like) draw = thin_out(draw) ^ flt_spread(like[column] == FLT_ONE);
        uint64_t ones = (draw & is_free) | flt_spread(bit == FLT_ONE);
        word[column] = (flt_rails){ones, ~ones};
    }
    if (!like || g->encoding.forms) return;
    /* Where each cell hangs on a few bits of the stream, a stream that is alike gives a load that is. */
    for (uint32_t bit = 0, column = g->encoding.first_bit; bit < g->encoding.n_bits; bit++, column++) {
        uint64_t *lanes = &flt_patterns_streams(f->block, w)[bit];
        if (f->cube[column] == FLT_X) *lanes = thin_out(*lanes) ^ flt_spread(like[column] == FLT_ONE);
    }
}

static void put_in_first_lane(flt_filler *f, const uint8_t *pattern, size_t w) {
    uint32_t n_stimuli = f->block->netlist->n_stimuli;
    for (uint32_t column = 0; column < n_stimuli; column++)
        flt_rails_put(&block_word(f, w)[column], 1, "01X"[pattern[column]]);
    for (uint32_t bit = 0; bit < f->g->encoding.n_bits; bit++) {
        uint64_t *lanes = &flt_patterns_streams(f->block, w)[bit];
        *lanes ^= (*lanes ^ pattern[n_stimuli + bit]) & 1;
    }
}

/* Counts in binary through the don't-care bits of a constant fill, until the pattern is new. False if none is. Each
 * repeat is an earlier detection of the cube's faults, so there are few. */
static bool vary_until_new(flt_filler *f, uint32_t first_word) {
    uint8_t plain = f->g->params.fill == FLT_FILL_ONE;
    flt_rails *word = block_word(f, first_word);
    for (flt_set_get(f->block, 64 * first_word, f->pattern); !is_new(f, 64 * first_word);) {
        uint32_t column = 0;
        for (; column < f->g->width; column++) {
            if (f->cube[column] != FLT_X || flt_is_copied_column(f->block->netlist, column)) continue;
            f->pattern[column] ^= 1;
            word[column] = flt_rails_of(f->pattern[column]);
            if (f->pattern[column] != plain) break;
        }
        if (column == f->g->width || f->g->failed) return false;
    }
    return true;
}

/* Cells that share a load must share their fill. */
static void share_fills(flt_filler *f) {
    const flt_netlist *nl = f->block->netlist;
    for (size_t w = 0; nl->test_access.copies && w < FLT_LINE_WORDS; w++) {
        flt_rails *load = block_word(f, w) + nl->n_inputs;
        for (uint32_t i = 0; i < nl->n_flip_flops; i++) {
            flt_load_copy copy = nl->test_access.copies[i];
            if (copy.leader == FLT_NONE) continue;
            load[i] = copy.inverts ? (flt_rails){load[copy.leader].zeros, load[copy.leader].ones} : load[copy.leader];
        }
    }
}

void flt_filler_try(flt_filler *filler, const flt_packed_cube *cubes, uint32_t n_cubes) {
    flt_fill fill = filler->g->params.fill;
    uint32_t n_words = filler->n_cube_words = fill == FLT_FILL_RANDOM ? FLT_LINE_WORDS / n_cubes : 1;
    for (uint32_t w = 0; w < FLT_LINE_WORDS; w++) {
        const flt_packed_cube *cube = &cubes[w / n_words % n_cubes];
        if (w % n_words == 0) spell_out(filler, &cube->bits);
        draw_fills(filler, cube->like, w);
        if (w % n_words == 0 && cube->fallback) put_in_first_lane(filler, cube->fallback, w);
        uint32_t i = w / n_words;
        if (i >= n_cubes) continue;
        filler->is_noted[i] = cubes[i].may_vary_fill && (fill == FLT_FILL_ZERO || fill == FLT_FILL_ONE);
        filler->has_fill[i] = !filler->is_noted[i] || vary_until_new(filler, w);
    }
    share_fills(filler);
    for (size_t w = 0; filler->g->encoding.n_bits && w < FLT_LINE_WORDS; w++) flt_patterns_decompress(filler->block, w);
    filler->cubes = cubes;
    flt_grading_run(&filler->grading, filler->block, 0);
}

/* Bit-sliced counters: bit b of lane l's score is bit l of plane b. */
typedef struct {
    uint64_t plane[SCORE_BITS][FLT_LINE_WORDS];
} scores;

static void add_up(const flt_filler *f, size_t first_word, scores *sum) {
    for (flt_detection found = {0}; flt_grading_next(&f->grading, &found);)
        for (size_t w = first_word; w < first_word + f->n_cube_words; w++) {
            uint64_t carry = found.lanes[w];
            /* What all fills detect tells none of them apart. */
            if (carry + 1 <= 1 && f->n_cube_words == 1) continue;
            for (unsigned bit = f->weight_bits[found.class_index]; carry && f->need[found.class_index]; bit++) {
                sum->plane[bit][w] ^= carry;
                carry &= ~sum->plane[bit][w];
            }
        }
}

/* The first of the lanes with the highest score. */
static uint32_t best_lane(const scores *sum, const uint64_t *lanes) {
    uint64_t best[FLT_LINE_WORDS];
    memcpy(best, lanes, sizeof best);
    for (unsigned bit = SCORE_BITS; bit-- > 0;) {
        uint64_t any = 0;
        for (size_t w = 0; w < FLT_LINE_WORDS; w++) any |= best[w] & sum->plane[bit][w];
        for (size_t w = 0; any && w < FLT_LINE_WORDS; w++) best[w] &= sum->plane[bit][w];
    }
    return (uint32_t)flt_next_bit(best, FLT_LINE_WORDS, 0);
}

static void credit(flt_filler *f, uint32_t lane) {
    for (flt_detection found = {0}; flt_grading_next(&f->grading, &found);) {
        uint8_t *need = &f->need[found.class_index];
        if (flt_bit(found.lanes, lane) && *need && !--*need) flt_grading_drop(&f->grading, found.class_index);
    }
}

/* Leaves the lanes that detect all those of a cube's own faults that are still needed. */
static void keep_lanes_that_detect(flt_filler *f, const flt_fault_queue *own, uint64_t *lanes) {
    for (size_t i = 0; i < own->n; i++) f->is_own[own->at[i].class_index] = f->need[own->at[i].class_index];
    for (flt_detection found = {0}; flt_grading_next(&f->grading, &found);)
        for (size_t w = 0; f->is_own[found.class_index] && w < FLT_LINE_WORDS; w++) lanes[w] &= found.lanes[w];
    for (size_t i = 0; i < own->n; i++) f->is_own[own->at[i].class_index] = false;
}

bool flt_filler_choose(flt_filler *filler, uint32_t cube, flt_patterns *set) {
    if (!filler->has_fill[cube]) return false;
    size_t first_word = (size_t)cube * filler->n_cube_words;
    bool is_random = filler->g->params.fill == FLT_FILL_RANDOM;
    scores sum = {0};
    if (is_random) add_up(filler, first_word, &sum);
    uint64_t lanes[FLT_LINE_WORDS] = {0};
    for (size_t w = 0; w < filler->n_cube_words; w++) lanes[first_word + w] = is_random ? UINT64_MAX : 1;
    if (filler->cubes[cube].fallback) keep_lanes_that_detect(filler, filler->cubes[cube].own, lanes);
    for (uint32_t lane; (lane = best_lane(&sum, lanes)) < FLT_BLOCK_PATTERNS; flt_bit_clear(lanes, lane)) {
        if (!filler->is_noted[cube] && !is_new(filler, lane)) continue;
        flt_set_get(filler->block, lane, filler->pattern);
        credit(filler, lane);
        return flt_set_add(filler->g, set, filler->pattern);
    }
    return false;
}
