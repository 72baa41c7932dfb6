/* Decides between rounds whether compiling will pay: a sieve (sieve.h) with dropping, and else a counter (counter.h).
 * It goes by counts of work and not by the clock, so a run repeats. Whatever fails here only leaves the work to the
 * engine. */
#ifndef FLT_SIM_FAULT_COMPILED_H
#define FLT_SIM_FAULT_COMPILED_H

#include "sim/fault/counter.h"
#include "sim/fault/sieve.h"

/* It starts as all zeros. */
typedef struct {
    flt_routine_costs costs; /* zeros until they are needed */
    size_t next_word;        /* nothing is compiled before it */
    double line_ns;          /* what the compiled form takes for a line of patterns */
    flt_counter counter;
    flt_sieve sieve;
    flt_cones cones;
    flt_notes *notes; /* [n_threads]; NULL until cones are noted */
    double engine_ns; /* for a line, when the engine last had all patterns */
    bool is_renewed;
    double plan_weight; /* when the sieve was compiled */
} flt_compiled;

typedef struct {
    size_t first_word, end_word;
    flt_engine_work work;
} flt_round;

static inline bool flt_compiled_is_ready(const flt_compiled *compiled) {
    return compiled->sieve.sifters || compiled->counter.slots_of;
}

/* Call it after each round but the last, once the plan has dropped its faults. */
void flt_compiled_review(flt_compiled *compiled, flt_fsim_workers *workers, flt_round round);
/* Grades n_lines whole cache lines of patterns from a word on, with all threads. */
void flt_compiled_run(flt_compiled *compiled, const flt_fsim_workers *workers, size_t first_word, size_t n_lines);
void flt_compiled_release(flt_compiled *compiled, const flt_fsim_workers *workers);

#endif
