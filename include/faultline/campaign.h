/* Campaigns: seeded dies with random defects, and how often a method of diagnosis finds those.
 *
 * A case depends only on the recipe and its index, so threads and machines may take any cases in any order. A trial of
 * one method on one case leaves a record. Records add up to totals, which hold only whole numbers:
 *
 *     for (uint64_t i = 0; i < n_cases; i++) {
 *         flt_case_new(campaign, i, &die, err);
 *         flt_case_try(die, flt_builtin_method, NULL, &record, err);
 *         flt_totals_add(&totals, &record);
 *         flt_case_free(die);
 *     }
 */
#ifndef FAULTLINE_CAMPAIGN_H
#define FAULTLINE_CAMPAIGN_H

#include <faultline/diagnose.h>

FLT_BEGIN_DECLS

typedef struct flt_campaign flt_campaign;
typedef struct flt_case flt_case;
typedef struct flt_answer flt_answer;

#define FLT_MAX_CASE_DEFECTS 16 /* in the chains, and again in the logic */

/* The defaults are Huang's recipe: stuck-at-0 at a random cell, and stuck-at-0 at a random gate output. */
typedef struct {
    uint64_t seed;
    const char *chain_defect; /* a type or "any", either with "@P" if intermittent; "scan-bridge"; "none" */
    const char *logic_defect; /* "sa0", "sa1", "bridge" or "none" */
    uint32_t n_chain_defects, n_logic_defects; /* by default 1 */
    bool one_chain;                            /* the chain defects share a chain; otherwise no two do */
    uint64_t fail_limit;                       /* as in flt_inject_params */
    bool no_flush;
} flt_campaign_params;

FLT_API flt_status flt_campaign_new(const flt_tester *tester, const flt_campaign_params *params,
                                    flt_campaign **campaign, flt_error *err);
FLT_API void flt_campaign_free(flt_campaign *campaign);

/* Cases. */

typedef struct {
    const char *const *defects; /* their names; those in the chains come first */
    size_t n_defects;
    uint64_t defect_seed;      /* with which flt_tester_inject gives the same log */
    bool has_chain, has_logic; /* a bridge to a scan path is a defect of both kinds */
    bool logic_visible;        /* there are logic defects, and without any one of them the log would differ */
} flt_case_info;

/* Draws the defects of a case and tests the die. */
FLT_API flt_status flt_case_new(const flt_campaign *campaign, uint64_t index, flt_case **die, flt_error *err);
FLT_API void flt_case_free(flt_case *die);
FLT_API void flt_case_get_info(const flt_case *die, flt_case_info *info);
FLT_API const flt_faillog *flt_case_log(const flt_case *die);

/* Methods. */

/* A method gets a tester and a log, never the defects, and says what it finds through the flt_answer calls. */
typedef flt_status flt_method_fn(void *context, const flt_tester *tester, const flt_faillog *log, flt_answer *answer,
                                 flt_error *err);
/* flt_diagnose as a method. The context is its params, or NULL. */
FLT_API flt_method_fn flt_builtin_method;

/* Adds a suspect, best first. Only its defect, rank and equivalents are read, and each name must be a defect's. */
FLT_API flt_status flt_answer_add_suspect(flt_answer *answer, flt_suspect_kind kind, const flt_suspect *suspect,
                                          flt_error *err);
/* Optional: the method's best set of defects, which is then injected to see whether it reproduces the log. */
FLT_API flt_status flt_answer_set_explanation(flt_answer *answer, const char *const *defects, size_t n_defects,
                                              flt_error *err);
/* Optional, for a method that partitions the failing bits. Only the scenario, the groups and per_pattern are read. */
FLT_API void flt_answer_set_partition(flt_answer *answer, const flt_diagnosis_info *info);

/* Records. The arrays of two are indexed by flt_suspect_kind. */

#define FLT_N_SCENARIOS 4
#define FLT_NEAR_CELLS 2

typedef struct {
    bool has_defect[2], logic_visible;
    uint32_t rank[2];       /* by which all the defects of the kind are listed; 1 is a hit, and 0 means never */
    uint64_t n_suspects[2]; /* at rank 1 */
    uint64_t n_names[2];    /* of those suspects and their equivalents */
    uint32_t distance;      /* in cells, from the first chain suspect to a defect on its chain; or FLT_NONE */
    bool reproduces;        /* the explanation agrees with every known bit of the log */
    uint32_t scenario;
    bool per_pattern;
    uint64_t n_group1_bits, n_group2_bits;
    uint64_t wall_ns, cpu_ns; /* that the method took, the latter on the calling thread */
} flt_record;

FLT_API flt_status flt_case_try(const flt_case *die, flt_method_fn *method, void *context, flt_record *record,
                                flt_error *err);

/* Sums over records. Start from `flt_totals totals = {0};`. */
typedef struct {
    uint64_t n_cases;
    uint64_t n_with_defect[2], n_hits[2], n_hits_any[2]; /* cases; the last counts hits at any rank */
    uint64_t n_visible, n_visible_hits;                  /* cases with visible logic defects, and logic hits in them */
    uint64_t n_suspects[2], n_names[2];
    uint64_t n_near; /* cases with a distance of at most FLT_NEAR_CELLS */
    uint64_t n_reproduced;
    uint64_t n_in_scenario[FLT_N_SCENARIOS];
    uint64_t n_group1_bits, n_group2_bits;
    uint64_t n_with_group1; /* cases */
    /* Huang's G1 and G2: cases in which partitioning lists the chain defects but not the logic defects, without and
     * with diagnosis pattern by pattern. */
    uint64_t n_g1, n_g2;
    uint64_t wall_ns, cpu_ns;
} flt_totals;

FLT_API void flt_totals_add(flt_totals *totals, const flt_record *record);

/* Wilson's 95% score interval for a rate, in percent. With no trials it is 0 to 100. */
FLT_API void flt_rate_interval(uint64_t n_successes, uint64_t n_trials, double *low, double *high);

FLT_END_DECLS

#endif
