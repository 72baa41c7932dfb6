/* Diagnosis: from a fail log to the defects that explain it, in the scan chains, in the logic, or in both.
 *
 * An explanation is a set of defects. Rank 1 holds the members of the likeliest explanations, and further ranks are the
 * runners-up. Suspects that are rivals for one defect of the die form a group, and each has the probability that this
 * defect lies there. Probabilities are percentages. */
#ifndef FAULTLINE_DIAGNOSE_H
#define FAULTLINE_DIAGNOSE_H

#include <faultline/tester.h>

FLT_BEGIN_DECLS

typedef struct flt_diagnosis flt_diagnosis;

typedef enum {
    FLT_METHOD_JOINT = 0,  /* searches chain and logic defects together, for the likeliest sets */
    FLT_METHOD_CHAIN_ONLY, /* assumes good logic: flush analysis, bounds from X-loading, and a score for each cell */
    FLT_METHOD_PARTITION,  /* Huang's flow: diagnoses the logic with the chains masked, and then the reverse */
    FLT_METHOD_CHAIN_EXACT /* as chain-only, but lists only permanent defects that leave no mismatch */
} flt_method;

/* What the partition method masks first when no logic suspect explains Group1. It falls back on the other. */
typedef enum { FLT_TRACE_INTERSECTION = 0, FLT_TRACE_UNION } flt_trace_merge;

typedef struct {
    flt_method method;
    uint32_t max_runners_up; /* of each kind, beside rank 1 and the callout, which are never cut; by default 5 */

    /* For the joint method, which otherwise looks for bridges only where no stuck-at fault reproduces the log. Almost
     * any such fault can be mimicked by thousands of bridges, so this makes rank 1 long. */
    bool all_bridges;

    /* For the partition method. */
    flt_trace_merge first_merge;
    bool per_pattern; /* diagnose the chains pattern by pattern, even where some cell has score 100 */
    bool iterate;     /* mask only the suspect parts of the chains, and go round until the suspects stop shrinking */

    bool no_runners_up;
    const char *without_model; /* for the joint method: a flt_model_name to leave out, to see how the others cope */
    uint64_t defect_seed;      /* with which the first explanation is injected again, for `exact` alone */
    bool keep_evidence;        /* for the joint method: see flt_diagnosis_evidence */
} flt_diagnose_params;

typedef enum {
    FLT_VERDICT_PASS = 0,
    FLT_VERDICT_LOGIC,
    FLT_VERDICT_CHAIN,
    FLT_VERDICT_COMPOUND,
    FLT_VERDICT_UNEXPLAINED /* the defects that are more likely than not leave most of the failing bits */
} flt_verdict;

typedef struct {
    flt_verdict verdict;
    size_t n_chain_suspects, n_logic_suspects;
    size_t n_explanations;         /* those kept: the first 100 of rank 1 */
    uint64_t n_explanations_found; /* all of rank 1 */
    uint64_t n_unexplained_bits;   /* on which the first explanation and the log differ */
    uint64_t n_forgiven_bits;      /* that it leaves open: those of an intermittent defect, or at the ends of a shift */

    /* From the partition method; otherwise 0. */
    uint32_t scenario;                     /* 1, 2 or 3; 0 if no chain fails the flush test */
    uint64_t n_group1_bits, n_group2_bits; /* failing bits that only the logic can have caused, and the rest */
    flt_trace_merge merge;                 /* that scenario 2 ended with */
    bool per_pattern;                      /* whether the chains were diagnosed pattern by pattern */
    uint32_t n_rounds;                     /* of logic and chain diagnosis */

    uint32_t n_groups;
    bool exact; /* the first explanation, injected again, gives the log bit for bit */

    /* What the first explanation must assume of the tester. Beside an explained verdict, unexplained bits are strays.
     */
    bool stops_early;   /* logging stopped in the last pattern that fails, though the log has no mark */
    bool flush_missing; /* the flush test was not logged, though the log does not say so */
    bool overlapped;    /* the tester loads while it unloads */
} flt_diagnosis_info;

typedef enum { FLT_SUSPECT_CHAIN = 0, FLT_SUSPECT_LOGIC } flt_suspect_kind;

/* The counts and the score are those of the best explanation that holds the suspect, simulated as if all its defects
 * acted all the time. */
typedef struct {
    const char *defect; /* its name, as flt_tester_inject takes it */
    uint32_t rank;      /* from 1; suspects that fit equally well share a rank */
    double score;       /* 100 tfsf / (tfsf + tfsp + tpsf), so 100 means no mismatch */
    uint64_t tfsf;      /* bits on which the tester fails and the simulation fails */
    uint64_t tfsp;      /* the tester fails and the simulation passes */
    uint64_t tpsf;      /* the tester passes and the simulation fails */

    uint32_t chain, cell;  /* of a chain suspect; otherwise FLT_NONE */
    const char *type;      /* "sa0", "sa1", ... */
    const char *flip_flop; /* in that cell; NULL for the scan-in wire and for logic */

    /* Of a logic suspect: the other names in its class. A class of bridges is all those of one type that share `net`
     * and fit equally well. */
    const char *const *equivalents;
    size_t n_equivalents;
    const char *net; /* of a bridge; otherwise NULL. One to a scan path is both a chain and a logic suspect. */

    uint32_t group;     /* from 1, the likeliest first */
    double probability; /* that the group's defect exists and lies here */
    bool callout;       /* among the fewest suspects that make up 99% of a group that is more likely than not */
    const char *model;  /* a flt_model_name */
    double activity;    /* how often it seems to act; 100 if it is permanent */
    /* Of a logic suspect: the nets on which it and its equivalents lie. A branch counts as its net, a defect inside a
     * gate as the gate's output, a bridge as both nets, and a class of bridges as the net that they share. */
    const char *const *nets;
    size_t n_nets;
} flt_suspect;

/* One defect that the die may have. */
typedef struct {
    double probability;       /* that it exists: the sum over all its suspects, listed or not */
    const char *model;        /* the likeliest, as a flt_model_name */
    double model_probability; /* of that model, if the defect exists */
    bool intermittent;        /* more likely than not */
    bool in_chain, in_logic;  /* the lists that its likeliest suspect is in */
    uint64_t n_bits;          /* the failing bits that it accounts for in the first explanation */
} flt_group_info;

/* A bit on which an explanation and the log differ, named as in the log. */
typedef struct {
    bool in_flush;
    uint32_t pattern; /* or the number of the flush */
    const char *pin;
    uint32_t cell;     /* FLT_NONE for a primary output */
    bool tester_fails; /* and the simulation passes; otherwise the reverse */
} flt_unexplained_bit;

/* A defect that could have given a log, with no prior in its odds. A fault stands for its class. */
typedef struct {
    const char *defect;
    double likelihood; /* of the log, given a defect of this model at this place; 1 for the greatest of a group */
    const char *net;   /* of a bridge, the one that surely fails; otherwise NULL */
    bool any_partner;  /* many other nets fit that bridge as well as the one in its name */
} flt_clue;

/* What a lot needs to know of one defect of a die. */
typedef struct {
    double probability; /* that it exists */
    bool in_chain;
    const flt_clue *clues;
    size_t n_clues;
} flt_evidence;

/* The log must belong to the tester's program. Threads may diagnose different logs on one tester at once.
 * Bits that were observed as X or Z fail the die, but suspects are found and scored on the other bits alone. */
FLT_API flt_status flt_diagnose(const flt_tester *tester, const flt_faillog *log, const flt_diagnose_params *params,
                                flt_diagnosis **diagnosis, flt_error *err);
FLT_API void flt_diagnosis_free(flt_diagnosis *diagnosis);

FLT_API void flt_diagnosis_get_info(const flt_diagnosis *diagnosis, flt_diagnosis_info *info);
/* Suspects come by rank. False past the last one. */
FLT_API bool flt_diagnosis_get_suspect(const flt_diagnosis *diagnosis, flt_suspect_kind kind, size_t index,
                                       flt_suspect *suspect);
/* The names of the defects in an explanation, or NULL past the last one. */
FLT_API const char *const *flt_diagnosis_explanation(const flt_diagnosis *diagnosis, size_t index, size_t *n_defects);

/* Groups count from 1. False past the last one. */
FLT_API bool flt_diagnosis_get_group(const flt_diagnosis *diagnosis, uint32_t group, flt_group_info *info);
/* The group that accounts for a bit that fails in the log, or 0 for none. Only the joint method tells. */
FLT_API uint32_t flt_diagnosis_group_of_bit(const flt_diagnosis *diagnosis, uint32_t point, uint32_t pattern);
FLT_API uint32_t flt_diagnosis_group_of_flush_bit(const flt_diagnosis *diagnosis, uint32_t row, uint32_t cell);

/* For volume.h: the groups that are more likely than not, from group 1 on. There are none without `keep_evidence`, or
 * if the verdict is unexplained. */
FLT_API const flt_evidence *flt_diagnosis_evidence(const flt_diagnosis *diagnosis, size_t *n_groups);

/* The first 10,000 unexplained bits, in the order of a log. False past the last one. */
FLT_API bool flt_diagnosis_get_unexplained(const flt_diagnosis *diagnosis, size_t index, flt_unexplained_bit *bit);

/* "joint", "chain-only", "partition" or "chain-exact"; NULL past the last method. */
FLT_API const char *flt_method_name(size_t method);
/* The models of defects: "chain", "stuck-at", "cell", "bridge", "open", "flip", "scan-cell", "scan-bridge" and
 * "transition"; NULL past the last. */
FLT_API const char *flt_model_name(size_t model);
/* A model in plain words, such as "a bridge between two nets". A suspect's `type` may make them more exact, and can be
 * NULL. NULL if there is no such model. */
FLT_API const char *flt_model_description(const char *model, const char *type);
/* "pass", "logic", "chain", "compound" or "unexplained"; NULL past the last verdict. */
FLT_API const char *flt_verdict_name(size_t verdict);

FLT_END_DECLS

#endif
