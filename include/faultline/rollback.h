/* Signature rollback, after T. Indlekofer, "Signature rollback with extreme compaction" (2013).
 *
 * A self-test is cut into sessions. One that ends on a wrong signature is run again from backup registers, so that a
 * transient fault costs a little time, and only a persistent error rejects the die. Yields are percentages. */
#ifndef FAULTLINE_ROLLBACK_H
#define FAULTLINE_ROLLBACK_H

#include <faultline/stumps.h>

FLT_BEGIN_DECLS

#define FLT_MAX_PARITY_WINDOW 64
#define FLT_MAX_SESSION_RUNS 1000

/* Only parity_window and transients_per_ms may be zero. */
typedef struct {
    uint32_t n_patterns;    /* rounded up, so that all sessions have as many */
    uint32_t n_sessions;    /* N */
    uint32_t max_runs;      /* W: of one session, the first included */
    uint32_t parity_window; /* L: compare the MISR's parity in a session's last L cycles; 0 for its whole signature */
    uint32_t chain_length;  /* a pattern takes as many cycles, and one to capture */
    uint32_t misr_width, prpg_width;
    double transients_per_ms, mhz;
} flt_rollback_plan;

typedef struct {
    uint32_t session_patterns;
    double load_ms, run_ms; /* of shifting a first pattern in, which a rollback repeats; of one run of a session */
    double hit_rate;        /* of runs that meet a transient */
    double session_ms;      /* equation 4.2 */
    double ms, yield;       /* equation 4.3, and the chance of finishing, both with whole signatures */
    double window_yield;    /* the yield when the parity window masks 2^-L of the errors */
    double plain_ms, plain_yield; /* of the same test with one signature and no rollback */
    uint64_t reference_bits;      /* the last session keeps its whole signature, whatever the window */
    uint64_t full_reference_bits; /* with whole signatures throughout */
    uint64_t register_bits;       /* two backups of the PRPG, one of the MISR, and the window */
} flt_rollback_estimate;

/* What to expect of a die without defects, if every transient reaches the MISR. */
FLT_API flt_status flt_rollback_model(const flt_rollback_plan *plan, flt_rollback_estimate *estimate, flt_error *err);

/* Sets n_sessions and parity_window to those with the fewest reference bits whose window_yield is at least `yield`.
 * If none reach it, *reached is false, and they are those with the highest yield. */
FLT_API flt_status flt_rollback_recommend(flt_rollback_plan *plan, double yield, bool *reached, flt_error *err);

/* ---- Simulation ---- */

typedef enum {
    FLT_TRANSIENT_ANY, /* a net or a cell, each of them as likely as any other */
    FLT_TRANSIENT_NET, /* a net is inverted while the pattern at hand is captured */
    FLT_TRANSIENT_CELL /* a cell flips between two shifts, and spoils a response on its way out or the next load */
} flt_transient_site;

/* "any", "net", "cell", and then NULL. */
FLT_API const char *flt_transient_site_name(size_t site);

#define FLT_DEFAULT_TRIALS 10000

typedef struct {
    uint32_t n_trials;
    flt_transient_site site;
    bool reaching_only; /* draw each transient again until it reaches the MISR in its own run, as the model assumes */
    uint64_t seed;      /* of the transients */
    const char *const *defects; /* that every die has */
    size_t n_defects;
    uint64_t defect_seed;
    uint32_t n_threads;
    flt_progress_fn *on_progress;
    void *context;
} flt_rollback_params;

typedef struct {
    uint32_t n_trials, n_passed;
    uint32_t n_stranded; /* rejected with an error in the MISR's backup, which an earlier check had masked */
    uint64_t n_transients, n_rollbacks;
    double ms, ms_low, ms_high; /* the mean, and its 99% confidence interval */
    double yield, yield_low, yield_high;
    /* With defects and no transients: the first session that ends on a wrong signature, and the first whose check
     * fails. Sessions count from 0, and FLT_NONE is never. */
    uint32_t defect_session, reject_session;
} flt_rollback_stats;

/* Tests one die a trial, with transients at the plan's rate during every run. The hardware must have the plan's chain
 * length and MISR width, and n_sessions times session_patterns patterns. */
FLT_API flt_status flt_rollback_simulate(const flt_circuit *circuit, const flt_stumps *stumps,
                                         const flt_rollback_plan *plan, const flt_rollback_params *params,
                                         flt_rollback_stats *stats, flt_error *err);

#define FLT_N_LATENCIES 16
#define FLT_N_RUN_LENGTHS 16

typedef struct {
    uint32_t n_errors;
    uint64_t n_drawn;   /* the transients that it took to get as many to the MISR */
    uint32_t n_windows; /* 8, or the plan's window if that is longer, as far as they fit */
    /* [L - 1]: how many errors that window first shows 0, 1, 2 ... sessions late, and how many it never shows. The last
     * latency includes all that are later still. */
    uint32_t latencies[FLT_MAX_PARITY_WINDOW][FLT_N_LATENCIES], n_never[FLT_MAX_PARITY_WINDOW];
    /* Aliasing runs: how often a wrong MISR has the right parity for exactly 1, 2, 3 ... clocks in a row. The last
     * count includes all longer runs. Ten errors are followed to the end of the test, or for 2^20 clocks. */
    uint64_t run_lengths[FLT_N_RUN_LENGTHS];
} flt_masking_stats;

/* The paper's experiments. Each trial has one transient, which reaches the MISR in the first session of a die without
 * defects. The test goes on without rollback, and every session, the last too, is checked by its parities alone. */
FLT_API flt_status flt_rollback_masking(const flt_circuit *circuit, const flt_stumps *stumps,
                                        const flt_rollback_plan *plan, const flt_rollback_params *params,
                                        flt_masking_stats *stats, flt_error *err);

FLT_END_DECLS

#endif
