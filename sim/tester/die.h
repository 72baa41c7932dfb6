/* A die on the tester, for one block of patterns: source of loads, chains, capture, chains, masks, compactor. Its logic
 * defects are forces on an overlay, and its chain defects corrupt the bits as they shift in and out (shift.h). This
 * file loads it and lets it capture. unload.h reads what comes out, and flush_test.h gives it the flush test.
 *
 * A die whose block is all the patterns shares the tester's good values, and is incremental. Moving a path defect by a
 * cell reloads one flip-flop, and the die keeps a list of the points whose values may have changed, so that diagnosis
 * pays for no more than that. Any other die simulates each block itself, so a long test takes no more memory than a
 * short one. */
#ifndef FLT_SIM_TESTER_DIE_H
#define FLT_SIM_TESTER_DIE_H

#include "sim/code/responder.h"
#include "sim/tester/injected.h"
#include "sim/tester/logic_defects.h"
#include "sim/tester/shift_buffers.h"

typedef struct {
    FLT_VEC(flt_path_defect) path_defects; /* from the highest cell down */
    uint64_t *loads;                       /* a row for each cell; NULL until the chain has had a path defect */
    bool is_masked;                        /* in some pattern of the block */
} flt_die_chain;

/* A chain and its path defects, from the highest cell down. */
typedef struct {
    uint32_t chain;
    const flt_path_defect *path_defects;
    size_t n_path_defects;
} flt_faulty_chain;

typedef struct flt_tapped_tester flt_tapped_tester;

typedef struct {
    const flt_tester *tester;
    flt_tapped_tester *tapped; /* owns `tester`, if the die has a circuit of its own */
    flt_shape shape;
    size_t first_word; /* of the block */
    uint64_t *values;  /* of a die that simulates its blocks: a row for each node, under the loads that arrive */
    const flt_responder *responder; /* may be set for such a die if it has no defects, and no gate is looked at */
    flt_overlay overlay;
    flt_logic_defects logic;
    flt_acting_defect *injected;      /* see flt_die_run_block */
    const flt_shift_buffers *shifted; /* if set, the chains were shifted cycle by cycle, and these hold their unloads */
    bool open_ends;                   /* see flt_path; set it while there are no path defects */
    bool at_rest;                     /* see flt_path; only for the time of an observation */
    flt_die_chain *chains;            /* [n_chains] */
    uint64_t *shown;                  /* behind a codec, a plane for each chain: the lanes in which it is not masked */

    uint32_t *touched; /* the points that may have changed since flt_die_forget_touched */
    uint32_t n_touched;
    bool *is_touched; /* [n_points] */

    uint64_t *stream;         /* a row for each cell of the longest chain, and for its end bits */
    uint64_t *seen;           /* the row that flt_die_observe returns, and a spare one */
    flt_faulty_chain *faulty; /* [n_chains] */
    flt_rails *flush_errors;  /* [max_length] */
} flt_die;

/* A die without defects; three-valued if asked, or if the tester is. Releasing is safe after a failure, and on a zeroed
 * struct. */
bool flt_die_init(flt_die *die, const flt_tester *tester, bool ternary);
/* The same for blocks of a shape, which flt_die_run_block fills. With a bare tester, it never shares good values. */
bool flt_die_init_blocks(flt_die *die, const flt_tester *tester, flt_shape block);
/* The same for a die that will have these defects. If they need it, it compiles a circuit of its own, in which they act
 * in every time frame. */
bool flt_die_init_for(flt_die *die, const flt_tester *tester, flt_shape block, flt_injected defects);
void flt_die_release(flt_die *die);

/* How many words of the block hold patterns. In the last block, that can be fewer than its width. */
static inline size_t flt_die_word_count(const flt_die *die) {
    return FLT_MIN(die->shape.n_words, die->tester->shape.n_words - die->first_word);
}

/* Loads and captures the block that starts at a word, on a die with the same defects in every block, and settles. A die
 * that simulates its blocks must not commit the trial. False when memory runs out. */
bool flt_die_run_block(flt_die *die, flt_injected defects, size_t first_word);

/* Gives lane i the masks of pattern `first` + i. Where there is no such pattern, all chains show. Each block starts
 * with its own. */
void flt_die_take_masks(flt_die *die, int64_t first);

/* Whether a chain reaches the compactor in a lane. */
static inline bool flt_die_shows(const flt_die *die, uint32_t chain, size_t lane) {
    return !die->chains[chain].is_masked || flt_bit(die->shown + chain * die->shape.n_words, lane);
}

/* The path of a chain's unload, which includes its trail. */
static inline flt_path flt_die_path(const flt_die *die, uint32_t chain) {
    const flt_die_chain *state = &die->chains[chain];
    return (flt_path){.path_defects = state->path_defects.at,
                      .n_path_defects = state->path_defects.n,
                      .length = flt_chain_length(die->tester->scan, chain) + flt_ends_trail(&die->tester->ends, chain),
                      .open_ends = die->open_ends,
                      .first_word = die->first_word,
                      .at_rest = die->at_rest};
}

/* Fills a row with one of a chain's end bits (chain_ends.h), in the patterns of the block. */
static inline void flt_die_put_end_bit(const flt_die *die, uint32_t chain, uint32_t index, uint64_t *row) {
    for (size_t w = 0; w < die->shape.n_words; w++) {
        uint64_t ones = flt_ends_word(&die->tester->ends, chain, index, die->first_word + w);
        flt_row_put(row, w, (flt_rails){ones, ~ones}, die->shape);
    }
}

/* Replaces the path defects of a chain. The trial must then be settled and committed. False when memory runs out. */
bool flt_die_set_path_defects(flt_die *die, uint32_t chain, const flt_path_defect *path_defects, size_t n_path_defects);
/* Whether flt_die_set_path_defects would do more than move path defects, and so could change the flush test. */
bool flt_die_path_defects_differ_in_kind(const flt_die *die, uint32_t chain, const flt_path_defect *path_defects,
                                         size_t n_path_defects);

/* Replaces the logic defects with those in a list, and settles as flt_die_settle does, at the cost of what changes. The
 * trial must then be committed. Forces that were added after the former defects are removed too. False when memory runs
 * out. */
bool flt_die_set_logic(flt_die *die, const flt_acting_defect *defects, size_t n_defects);
/* Settles the overlay, with the logic defects brought up to date after loads have changed. The trial must then be
 * settled by flt_die_settle, and committed. */
static inline void flt_die_resolve(flt_die *die) { flt_logic_defects_resolve(&die->logic, &die->overlay); }

/* Settles the overlay, and lists the points that its trial touches. */
void flt_die_settle(flt_die *die);
void flt_die_forget_touched(flt_die *die);

/* What a response column has captured. */
static inline const uint64_t *flt_die_response(const flt_die *die, uint32_t column) {
    return die->overlay.wave.row[flt_sink(die->tester->circuit, column)];
}

#endif
