#include "sim/fault/compiled.h"

enum {
    MIN_LINES_LEFT = 32,
    /* Most faults drop before the first of these words. From there to the second, the cones of the rest are noted. */
    NOTING_WORD = 32,
    SIEVING_WORD = 128,
    NOTES_A_NODE = 64,
    MAX_WAVE_EVALS_A_NODE = 128,    /* in a block; longer waves make a sieve that dwarfs the circuit */
    MAX_COUNTER_VERTICES = 1 << 25, /* a quarter of a gigabyte of code */
};

/* What the estimates take from a round. */
typedef struct {
    double n_lines_left;
    double engine_ns;    /* that the engine has spent for each line of the round */
    double n_wave_evals; /* in each block of the round; the cones have about as many members */
} outlook;

static outlook look_ahead(const flt_compiled *k, const flt_fsim_workers *s, flt_round round) {
    /* Rough nanoseconds under AVX-512: a node or a step on a line of patterns, and an evaluation in a wave. */
    const double node_ns = 1.5, step_ns = s->counts ? 4 : 1.5, wave_ns = 25;
    double slowness = (1 << s->widest.ternary) * (0.8 + 0.2 * FLT_LINE_WORDS / s->circuit->kernel->vector_words);
    double line_ns = node_ns * s->plan.cone.n_nodes;
    if (!k->sieve.sifters) line_ns += s->find_cares * line_ns + step_ns * flt_plan_step_count(&s->plan);
    double ns = slowness * (line_ns * (double)round.work.n_lines + wave_ns * (double)round.work.n_wave_evals);
    size_t n_words_left = flt_words_for(s->patterns->n_patterns) - round.end_word;
    return (outlook){(double)n_words_left / FLT_LINE_WORDS,
                     ns * FLT_LINE_WORDS / (double)(round.end_word - round.first_word),
                     (double)round.work.n_wave_evals / (double)FLT_MAX(round.work.n_blocks, 1)};
}

/* The largest graph that would pay for itself. Making it keeps so many threads busy or waiting. */
static double affordable_vertices(const flt_compiled *k, const flt_fsim_workers *s, outlook ahead, int n_held_up) {
    if (s->circuit->compiles == FLT_COMPILE_ALWAYS) return MAX_COUNTER_VERTICES;
    double price = k->costs.make * n_held_up + ahead.n_lines_left * k->costs.run;
    return ahead.n_lines_left * ahead.engine_ns / (FLT_PAYOFF_MARGIN * price);
}

/* The vertices of a plan's effects, apart from those of its waves. */
static double weigh_plan(const flt_fsim_workers *s, bool with_cares) {
    double n_vertices = (with_cares ? 4.0 : 1.0) * s->plan.cone.n_nodes + 2.0 * flt_plan_step_count(&s->plan);
    return n_vertices * (1 << s->widest.ternary);
}

/* Without dropping, every round is like the first, so one decision is enough. */
static void review_counter(flt_compiled *k, const flt_fsim_workers *s, outlook ahead) {
    k->next_word = SIZE_MAX;
    double most = affordable_vertices(k, s, ahead, 1);
    most = FLT_MIN(most, MAX_COUNTER_VERTICES);
    if (weigh_plan(s, false) > most) return;
    double n_vertices = flt_counter_estimate(s, most);
    if (n_vertices <= most) flt_counter_compile(&k->counter, s, (uint64_t)(FLT_PAYOFF_MARGIN * most));
    k->line_ns = n_vertices * k->costs.run;
}

/* With dropping. */

/* In a sieve the care pass costs three vertices for each node, so it must save more than in the engine. */
static bool cares_pay_in_sieve(const flt_fsim_workers *s) {
    if (!s->find_cares || s->circuit->compiles == FLT_COMPILE_ALWAYS) return s->find_cares;
    return flt_fsim_workers_probe_without_cares(s) > 4 * (uint64_t)s->plan.cone.n_nodes;
}

static bool cones_fit(const flt_fsim_workers *s, outlook ahead) {
    return ahead.n_wave_evals <= FLT_MIN((double)MAX_WAVE_EVALS_A_NODE * s->circuit->n_nodes, FLT_MAX_SLOTS / 4.0);
}

/* Each thread needs room for the waves of a whole block. A stem that goes unnoted has no cone, so the sieve would leave
 * all its flips to the engine. */
static void start_noting(flt_compiled *k, flt_fsim_workers *s, outlook ahead, bool with_cares) {
    k->notes = FLT_NEW(flt_notes, (size_t)s->n_threads);
    if (!k->notes) return;
    s->find_cares = with_cares;
    size_t room =
        (size_t)s->circuit->n_nodes * (NOTES_A_NODE / (size_t)s->n_threads + 2) + 2 * (size_t)ahead.n_wave_evals;
    for (int t = 0; t < s->n_threads; t++)
        if (FLT_RESERVE(k->notes[t], room)) s->at[t].grader.notes = &k->notes[t];
}

static void stop_noting(flt_compiled *k, const flt_fsim_workers *s) {
    for (int t = 0; k->notes && t < s->n_threads; t++) {
        s->at[t].grader.notes = NULL;
        free(k->notes[t].at);
    }
    free(k->notes);
    k->notes = NULL;
    flt_cones_release(&k->cones);
    k->cones = (flt_cones){0};
}

static void compile_sieve(flt_compiled *k, const flt_fsim_workers *s, outlook ahead) {
    if (!flt_cones_learn(&k->cones, s->circuit, k->notes, (size_t)s->n_threads)) return;
    k->plan_weight = weigh_plan(s, s->find_cares);
    double most = 4 * k->plan_weight + 32.0 * (double)k->cones.members.n;
    double affordable = FLT_PAYOFF_MARGIN * affordable_vertices(k, s, ahead, s->n_threads);
    if (!k->sieve.sifters) most = FLT_MIN(most, affordable);
    flt_sieve_compile(&k->sieve, s, &k->cones, (uint32_t)FLT_MIN(most, FLT_MAX_SLOTS));
    k->line_ns = k->sieve.n_vertices * k->costs.run;
}

/* A new sieve is smaller, flags nothing for the faults that have been dropped, and knows the cones of more waves. That
 * saves the engine about half of its work. */
static bool renewing_pays(const flt_compiled *k, const flt_fsim_workers *s, outlook ahead) {
    double shrink = weigh_plan(s, s->find_cares) / k->plan_weight;
    double saving_ns = ahead.engine_ns / 2 + (1 - shrink) * k->line_ns;
    double price_ns = k->costs.make * s->n_threads * shrink * k->sieve.n_vertices;
    return saving_ns * ahead.n_lines_left > FLT_PAYOFF_MARGIN * price_ns;
}

static void review_sieve(flt_compiled *k, flt_fsim_workers *s, outlook ahead, size_t word) {
    bool always = s->circuit->compiles == FLT_COMPILE_ALWAYS;
    if (!k->notes) {
        double most = affordable_vertices(k, s, ahead, s->n_threads);
        if (weigh_plan(s, false) > most || !(always || cones_fit(s, ahead))) return;
        bool with_cares = cares_pay_in_sieve(s);
        if (weigh_plan(s, with_cares) > most) return;
        start_noting(k, s, ahead, with_cares);
        k->next_word = always ? word : FLT_MAX(SIEVING_WORD, 2 * word);
        return;
    }
    if (!k->sieve.sifters) k->engine_ns = ahead.engine_ns;
    /* If even a renewed sieve is no faster than the engine was, the waves are too varied for cones. */
    if (!always && k->sieve.sifters && k->is_renewed && k->line_ns + ahead.engine_ns > k->engine_ns) {
        flt_sieve_release(&k->sieve);
    } else if (!k->sieve.sifters || always || renewing_pays(k, s, ahead)) {
        k->is_renewed = k->sieve.sifters;
        compile_sieve(k, s, ahead);
        k->next_word = 2 * word;
    }
    if (k->sieve.sifters) return;
    stop_noting(k, s);
    k->next_word = 8 * word;
}

void flt_compiled_review(flt_compiled *compiled, flt_fsim_workers *s, flt_round round) {
    bool can_compile = s->plan.n_regions && s->private_values && !s->checks && s->plan.sight == FLT_SEES_ALL;
    if (!can_compile || s->circuit->compiles == FLT_COMPILE_NEVER || round.end_word < compiled->next_word) return;
    outlook ahead = look_ahead(compiled, s, round);
    bool is_time = ahead.n_lines_left >= MIN_LINES_LEFT && (s->counts || round.end_word >= NOTING_WORD);
    if (!is_time && s->circuit->compiles != FLT_COMPILE_ALWAYS) return;
    if (compiled->costs.make == 0) compiled->costs = flt_routine_costs_on(s->circuit->kernel);
    if (s->counts)
        review_counter(compiled, s, ahead);
    else
        review_sieve(compiled, s, ahead, round.end_word);
}

void flt_compiled_run(flt_compiled *compiled, const flt_fsim_workers *s, size_t first_word, size_t n_lines) {
    if (s->counts)
        flt_counter_run(&compiled->counter, s, first_word, n_lines);
    else
        flt_sieve_run(&compiled->sieve, s, first_word, n_lines);
}

void flt_compiled_release(flt_compiled *compiled, const flt_fsim_workers *s) {
    flt_counter_release(&compiled->counter);
    flt_sieve_release(&compiled->sieve);
    stop_noting(compiled, s);
}
