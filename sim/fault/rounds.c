#include "sim/fault/rounds.h"

#include "sim/fault/compiled.h"

#include <omp.h>

enum {
    ROUND_WORK = 1 << 27,    /* node-words in a round, which sets how often progress is reported */
    NO_DROP_COST = 32,       /* about how much more a node-word costs while every fault stays live */
    ROUND_NS = 50000000,     /* the estimated length of a round that runs compiled code */
    MIN_COMPILED_LINES = 64, /* of patterns, in such a round */
    REGIONS_A_TURN = 256
};

static void simulate_block(const flt_fsim_workers *s, flt_fsim_worker *worker, size_t first_word, flt_shape shape) {
    flt_good_load(s->circuit, s->patterns, first_word, &s->plan.cone, worker->values, shape);
    flt_fsim_worker_simulate(s, worker, shape, s->find_cares);
}

/* Points the calling thread's grader at the block that `owner` has simulated. */
static flt_grader *begin_block(const flt_fsim_workers *s, const flt_fsim_worker *owner, size_t first_word,
                               flt_shape shape) {
    return flt_fsim_worker_begin(s, &s->at[omp_get_thread_num()], owner, shape, (uint32_t)(64 * first_word),
                                 s->patterns->n_patterns);
}

static void grade_block_together(const flt_fsim_workers *s, size_t first_word, flt_shape shape) {
    simulate_block(s, s->at, first_word, shape);
    uint32_t n_regions = s->plan.n_regions;
#pragma omp parallel num_threads(s->n_threads) if (n_regions > REGIONS_A_TURN)
    {
        flt_grader *grader = begin_block(s, s->at, first_word, shape);
#pragma omp for schedule(dynamic) nowait
        for (uint32_t r = 0; r < n_regions; r += REGIONS_A_TURN)
            s->circuit->kernel->grade(grader, r, FLT_MIN(r + REGIONS_A_TURN, n_regions));
    }
}

static void grade_blocks_apart(const flt_fsim_workers *s, size_t first_word, size_t n_blocks, flt_shape shape) {
#pragma omp parallel for schedule(dynamic) num_threads(s->n_threads)
    for (size_t block = 0; block < n_blocks; block++) {
        flt_fsim_worker *worker = &s->at[omp_get_thread_num()];
        size_t word = first_word + block * shape.n_words;
        simulate_block(s, worker, word, shape);
        s->circuit->kernel->grade(begin_block(s, worker, word, shape), 0, s->plan.n_regions);
    }
}

/* Simulates about `length` words, and returns how many. */
static size_t run_engine(const flt_fsim_workers *s, size_t first_word, size_t length, bool narrow) {
    size_t threads = (size_t)s->n_threads;
    flt_shape shape = {length >= s->widest.n_words && !narrow ? s->widest.n_words : FLT_LINE_WORDS, s->widest.ternary};
    size_t n_blocks = FLT_MAX(length / shape.n_words, 1);
    if (s->private_values && n_blocks >= threads) {
        n_blocks -= n_blocks % threads;
        grade_blocks_apart(s, first_word, n_blocks, shape);
    } else {
        n_blocks = 1;
        grade_block_together(s, first_word, shape);
    }
    return n_blocks * shape.n_words;
}

/* Faults drop quickly at first, and compiling is weighed between rounds. So rounds start short and grow with the
 * patterns behind them. */
static size_t round_length(const flt_fsim_workers *s, const flt_compiled *compiled, size_t first_word) {
    size_t for_all = (size_t)s->n_threads * s->widest.n_words, length, most;
    if (flt_compiled_is_ready(compiled)) {
        length =
            (size_t)FLT_MAX(ROUND_NS * s->n_threads / (compiled->line_ns + 1), MIN_COMPILED_LINES) * FLT_LINE_WORDS;
        most = s->counts ? SIZE_MAX : 3 * first_word;
    } else {
        length = FLT_MAX(ROUND_WORK / (s->counts ? NO_DROP_COST : 1) / (s->plan.cone.n_nodes + 1), for_all);
        most = FLT_MAX(first_word, s->counts ? for_all : FLT_LINE_WORDS);
    }
    return FLT_MIN(FLT_MIN(length, most), flt_words_for(s->patterns->n_patterns) - first_word);
}

static flt_round run_round(flt_fsim_workers *s, flt_compiled *compiled, size_t first_word) {
    size_t length = round_length(s, compiled, first_word);
    size_t n_whole_lines = FLT_MIN(length, s->patterns->n_patterns / 64 - first_word) / FLT_LINE_WORDS;
    flt_engine_work before = flt_fsim_workers_work(s);
    if (flt_compiled_is_ready(compiled) && n_whole_lines) {
        flt_compiled_run(compiled, s, first_word, n_whole_lines);
        length = n_whole_lines * FLT_LINE_WORDS;
    } else {
        /* Narrow blocks have more waves that detect nothing, which are those that cones are learnt from. */
        length = run_engine(s, first_word, length, compiled->notes);
    }
    flt_engine_work after = flt_fsim_workers_work(s);
    return (flt_round){first_word,
                       first_word + length,
                       {after.n_good_evals - before.n_good_evals, after.n_wave_evals - before.n_wave_evals,
                        after.n_lines - before.n_lines, after.n_blocks - before.n_blocks}};
}

flt_status flt_fsim_run_rounds(flt_fsim_workers *s, const flt_fsim_params *params, flt_error *err) {
    if (!flt_fsim_workers_prepare(s)) return flt_fail_memory(err);
    uint32_t n_patterns = s->patterns->n_patterns;
    size_t n_words = flt_words_for(n_patterns), word = 0;
    flt_compiled compiled = {0};
    while (word < n_words && s->plan.n_regions) {
        if (params->on_progress && !params->on_progress(params->context, 64 * word, n_patterns)) break;
        flt_round round = run_round(s, &compiled, word);
        word = round.end_word;
        if (word >= n_words) break;
        if (!s->counts) flt_plan_drop(&s->plan, s->faults->first);
        /* The cones that are learnt depend on the care pass, so it then stays as it is. */
        if (!compiled.notes && !flt_compiled_is_ready(&compiled)) flt_fsim_workers_review_cares(s, round.work);
        flt_compiled_review(&compiled, s, round);
    }
    flt_compiled_release(&compiled, s);
    return word < n_words && s->plan.n_regions ? flt_fail_cancelled(err) : FLT_OK;
}
