/* A test cube that grows by one fault at a time: the structural search.
 *
 * It follows FAN (Fujiwara and Shimono) in assigning first what every test needs, and in implying both ways, on the
 * nine values of a good and a faulty circuit. Decisions extend a path of differing nodes to an observed one, and
 * justify each value that this needs, both by the cheapest way that the testability measures show. It learns a
 * clause from each conflict (learner.h), and so does the work of a SAT solver with no formula to set up. On an empty
 * cube it proves faults untestable. It reasons in two values, though, so it may give up where an X is in the way.
 *
 * Justifying takes choices that can shut out many other faults, as when a unit is switched off to keep its output
 * quiet. So it can be deferred: the cube then holds only the values along a fault's path and what they imply, as in
 * Wang and Walker, "Dynamic compaction for high quality delay test", 2008. A completion (completion.h) shows one way to
 * justify all that is deferred, and a further fault fits if that can be mended. What the circuit requires of every
 * pattern stays deferred to the end.
 *
 * With a codec, an encoder (encoder.h) has a say in each bit and in the end of each path. A bit that its equations
 * contradict is a conflict like any other. Nothing is deferred then, since only the last equations can be undone. */
#ifndef FLT_ATPG_SEARCH_CUBE_H
#define FLT_ATPG_SEARCH_CUBE_H

#include "atpg/search/completion.h"
#include "atpg/search/encoder.h"
#include "atpg/search/learner.h"
#include "sim/logic/row.h"

typedef struct flt_decision flt_decision;

typedef struct {
    flt_implier implier;
    flt_completion completion;
    flt_learner learner;
    flt_encoder encoder; /* the owner starts it if there is a codec */
    uint64_t noise;      /* if not 0, varies the choices */
    bool ignores_costs;  /* the noise alone chooses, among what is possible */
    flt_blame blame;     /* for the last target that did not fit */

    flt_truth *model; /* by literal: the values under the pattern of flt_cube_set_model */
    const uint8_t *model_pattern;
    flt_decision *decisions;
    uint32_t *decided_at; /* the length of the trail before each decision */

    uint32_t n_base; /* the length of the trail in an empty cube */
    bool is_empty;
    flt_lit *needs; /* good values that detect the targets, each once; those of a search that is under way come last */
    uint32_t n_needs;
    bool *is_needed; /* [n_nodes] */
} flt_cube;

/* A cube's specified bits apart from the search: a literal of a source for each. Held inputs are left out, and the
 * masks that it needs are among them. */
typedef FLT_VEC(flt_lit) flt_cube_bits;

typedef enum { FLT_CUBE_GROWN, FLT_CUBE_NO_TEST, FLT_CUBE_GAVE_UP } flt_cube_result;

typedef struct {
    uint32_t max_conflicts;
    uint32_t max_cone; /* once the fault can reach an observed node, paths past so many nodes are left out */
    bool path_first;   /* quicker for proofs; justifying each step at once is quicker for tests */
} flt_cube_limits;

/* What the circuit requires must be possible. Releasing is safe after a failure, and on a zeroed struct. */
bool flt_cube_init(flt_cube *cube, const flt_guide *guide);
void flt_cube_release(flt_cube *cube);
void flt_cube_clear(flt_cube *cube);

/* Specifies more bits, so that the cube detects the target too, however it is filled. Otherwise it stays as it was. */
flt_cube_result flt_cube_add(flt_cube *cube, uint32_t target, flt_cube_limits limits);
/* The same with the justification deferred, so that a later target may change the bits. */
flt_cube_result flt_cube_defer(flt_cube *cube, uint32_t target, flt_cube_limits limits);
/* Fixes the bits that the deferred targets need, and frees those that none needs any more. It comes before any
 * flt_cube_add. */
void flt_cube_justify(flt_cube *cube);

/* Takes a pattern, with a flt_value for each column, to copy bits from. It is borrowed. */
void flt_cube_set_model(flt_cube *cube, const uint8_t *pattern);
/* Defers a target along a path on which the model detects it. The cube's other targets must have come this way too.
 * Only an encoder can make it fail. */
bool flt_cube_defer_from_model(flt_cube *cube, uint32_t target);
/* Makes an empty cube meet what the circuit requires, with the model's bits where they serve. False if it gives up. */
bool flt_cube_complete_near_model(flt_cube *cube, uint32_t max_conflicts);

static inline flt_value flt_cube_bit(const flt_cube *cube, uint32_t column) {
    flt_truth truth = cube->completion.value[2 * (size_t)flt_source(column)];
    return truth ? (flt_value)(truth > 0) : FLT_X;
}

/* False when memory runs out. */
bool flt_cube_get_bits(const flt_cube *cube, flt_cube_bits *bits);

#endif
