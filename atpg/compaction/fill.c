#include "atpg/compaction/fill.h"

#include "atpg/compaction/set.h"
#include "base/random.h"

enum { SCORE_BITS = 32 + FLT_MAX_WEIGHT_BITS };

/* Records the pattern. False if it is a repeat and patterns have to differ, as they do for n-detect. */
static bool is_new(flt_filler *f) { return f->g->params.n_detect == 1 || flt_pattern_note(f->g, &f->made, f->pattern); }

bool flt_filler_init(flt_filler *filler, flt_generator *g) {
    size_t n_classes = g->faults->n_classes;
    *filler = (flt_filler){.g = g,
                           .block = {.netlist = g->circuit->netlist,
                                     .n_patterns = g->params.fill == FLT_FILL_RANDOM ? FLT_BLOCK_PATTERNS : 1},
                           .need = FLT_NEW(uint8_t, n_classes),
                           .weight_bits = FLT_NEW(uint8_t, n_classes),
                           .pattern = FLT_NEW(uint8_t, g->width)};
    size_t n_words = (size_t)FLT_LINE_WORDS * g->width;
    if (!filler->need || !filler->weight_bits || !filler->pattern || !FLT_RESERVE(filler->block.stimuli, n_words))
        return false;
    filler->block.stimuli.n = n_words;
    memcpy(filler->need, g->need, n_classes);
    for (uint32_t i = 0; g->params.n_detect > 1 && g->params.given && i < g->params.given->n_patterns; i++) {
        flt_set_get(g->params.given, i, filler->pattern);
        is_new(filler);
    }
    return flt_checker_init(&filler->checker, g->circuit, g->faults, g->need, g->ternary);
}

void flt_filler_release(flt_filler *filler) {
    flt_checker_release(&filler->checker);
    flt_names_release(&filler->made);
    free(filler->block.stimuli.at);
    free(filler->need);
    free(filler->weight_bits);
    free(filler->pattern);
}

/* Draws a block of fills. With `like`, later words flip fewer of its bits, from a half down to a sixteenth, and the
 * first lane flips none. */
static void draw_fills(flt_filler *f, const flt_cube *cube, const uint8_t *like) {
    static const flt_value plain[] = {[FLT_FILL_ZERO] = FLT_ZERO, [FLT_FILL_ONE] = FLT_ONE, [FLT_FILL_X] = FLT_X};
    const flt_generator *g = f->g;
    uint64_t seed = flt_random(flt_splitmix(g->params.seed, FLT_DRAW_FILL), g->phase, f->n_fills++);
    for (uint32_t column = 0; column < g->width; column++) {
        flt_value bit = flt_cube_bit(cube, column);
        bool varies = bit == FLT_X && g->params.fill == FLT_FILL_RANDOM;
        flt_rails value = flt_rails_of(bit != FLT_X ? bit : varies && like ? like[column] : plain[g->params.fill]);
        uint64_t flips = flt_spread(varies);
        for (size_t w = 0; w < FLT_LINE_WORDS; w++) {
            uint64_t draw = varies ? flt_splitmix(seed, (uint64_t)column * FLT_LINE_WORDS + w) : 0;
            uint64_t lanes = flips & draw & ~(uint64_t)(like && w == 0);
            if (like && w % 2) flips &= flt_splitmix(draw, 0);
            f->block.stimuli.at[w * g->width + column] = (flt_rails){value.ones ^ lanes, value.zeros ^ lanes};
        }
    }
}

/* Counts in binary through the don't-care bits of a constant fill, until the pattern is new. False if none is. Each
 * repeat is an earlier detection of the cube's faults, so there are few. */
static bool vary_until_new(flt_filler *f, const flt_cube *cube) {
    uint8_t plain = f->g->params.fill == FLT_FILL_ONE;
    flt_set_get(&f->block, 0, f->pattern);
    while (!is_new(f)) {
        uint32_t column = 0;
        for (; column < f->g->width; column++) {
            if (flt_cube_bit(cube, column) != FLT_X || flt_is_copied_column(f->block.netlist, column)) continue;
            f->pattern[column] ^= 1;
            f->block.stimuli.at[column] = flt_rails_of(f->pattern[column]);
            if (f->pattern[column] != plain) break;
        }
        if (column == f->g->width || f->g->failed) return false;
    }
    return true;
}

/* Cells that share a load must share their fill. */
static void share_fills(flt_filler *f) {
    const flt_netlist *nl = f->block.netlist;
    for (size_t w = 0; nl->test_access.copies && w < FLT_LINE_WORDS; w++) {
        flt_rails *load = f->block.stimuli.at + w * f->g->width + nl->n_inputs;
        for (uint32_t i = 0; i < nl->n_flip_flops; i++) {
            flt_load_copy copy = nl->test_access.copies[i];
            if (copy.leader == FLT_NONE) continue;
            load[i] = copy.inverts ? (flt_rails){load[copy.leader].zeros, load[copy.leader].ones} : load[copy.leader];
        }
    }
}

/* Bit-sliced counters: bit b of lane l's score is bit l of plane b. */
typedef struct {
    uint64_t plane[SCORE_BITS][FLT_LINE_WORDS];
} scores;

static void add_up(const flt_filler *f, const flt_detections *found, scores *sum) {
    for (uint32_t i = 0; i < found->n; i++) {
        uint64_t carry[FLT_LINE_WORDS];
        memcpy(carry, flt_detecting(found, i), sizeof carry);
        for (uint64_t any = 1, bit = f->weight_bits[found->classes[i]]; any; bit++) {
            any = 0;
            for (size_t w = 0; w < FLT_LINE_WORDS; w++) {
                sum->plane[bit][w] ^= carry[w];
                any |= carry[w] &= ~sum->plane[bit][w];
            }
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

bool flt_fill_cube(flt_filler *filler, const flt_cube *cube, const uint8_t *like, bool may_vary_fill,
                   flt_patterns *set) {
    flt_fill fill = filler->g->params.fill;
    bool strays = may_vary_fill && (fill == FLT_FILL_ZERO || fill == FLT_FILL_ONE);
    draw_fills(filler, cube, like);
    if (strays && !vary_until_new(filler, cube)) return false;
    share_fills(filler);
    const flt_detections *found = flt_checker_run(&filler->checker, &filler->block, 0);
    scores sum = {0};
    add_up(filler, found, &sum);
    uint64_t lanes[FLT_LINE_WORDS];
    for (size_t w = 0; w < FLT_LINE_WORDS; w++) lanes[w] = flt_prefix_word(filler->block.n_patterns, w);
    for (uint32_t lane; (lane = best_lane(&sum, lanes)) < FLT_BLOCK_PATTERNS; flt_bit_clear(lanes, lane)) {
        flt_set_get(&filler->block, lane, filler->pattern);
        if (!strays && !is_new(filler)) continue;
        for (uint32_t i = 0; i < found->n; i++) {
            uint32_t k = found->classes[i];
            if (filler->need[k] && flt_bit(flt_detecting(found, i), lane)) filler->need[k]--;
            if (!filler->need[k]) flt_checker_drop(&filler->checker, k);
        }
        return flt_set_add(filler->g, set, filler->pattern);
    }
    return false;
}
