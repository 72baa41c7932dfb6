/* A test cube that grows by one fault at a time: the structural search.
 *
 * It follows FAN (Fujiwara and Shimono) in assigning first what every test needs, and in implying both ways, on the
 * nine values of a good and a faulty circuit. Decisions first extend a path of differing nodes to an observed one, and
 * then justify each required value, both by the cheapest way that the testability measures show. The search is
 * complete, so on an empty cube it proves faults untestable.
 *
 * Justifying takes choices that can shut out many other faults, as when a unit is switched off to keep its output
 * quiet. So it can be deferred: the cube then holds only the values along a fault's path and what they imply, as in
 * Wang and Walker, "Dynamic compaction for high quality delay test", 2008. A completion shows one way to justify all
 * that is deferred, and a further fault fits if there is another. What the circuit requires of every pattern stays
 * deferred to the end. */
#ifndef FLT_ATPG_SEARCH_CUBE_H
#define FLT_ATPG_SEARCH_CUBE_H

#include "atpg/search/implier.h"
#include "sim/logic/row.h"

typedef struct flt_decision flt_decision;

typedef struct {
    flt_implier implier;
    uint64_t noise; /* if not 0, varies the choices */

    flt_truth *model; /* by literal: the values under the pattern of flt_cube_set_model */
    bool *leads_out;  /* [n_nodes] in the cone: the fault effect can go on from here to an observed node */
    flt_decision *decisions;

    uint32_t n_base;       /* the length of the trail in an empty cube */
    uint32_t n_deferred;   /* the trail up to here is justified by the completion alone */
    flt_truth *completion; /* by literal */
    bool has_completion;
} flt_cube;

typedef enum { FLT_CUBE_GROWN, FLT_CUBE_NO_TEST, FLT_CUBE_GAVE_UP } flt_cube_result;

/* What the circuit requires must be possible. Releasing is safe after a failure, and on a zeroed struct. */
bool flt_cube_init(flt_cube *cube, const flt_circuit *circuit, const flt_measures *measures);
void flt_cube_release(flt_cube *cube);

static inline void flt_cube_clear(flt_cube *cube) {
    flt_implier_undo(&cube->implier, cube->n_base);
    cube->n_deferred = cube->n_base;
    cube->has_completion = false;
}

/* Specifies more bits, so that the cube detects the target too, however it is filled. Otherwise it stays as it was. */
flt_cube_result flt_cube_add(flt_cube *cube, uint32_t target, uint32_t max_backtracks);

/* The same with the justification deferred, for a cube that has only such targets so far. It costs as much as
 * justifying them all. */
flt_cube_result flt_cube_defer(flt_cube *cube, uint32_t target, uint32_t max_backtracks);
/* Specifies the bits that the deferred targets need. There must be some. */
void flt_cube_justify(flt_cube *cube);

/* Takes a pattern, with a flt_value for each column, to copy bits from. */
void flt_cube_set_model(flt_cube *cube, const uint8_t *pattern);
/* Defers a target along a path on which the model detects it. The cube's other targets must have come this way too. */
void flt_cube_defer_from_model(flt_cube *cube, uint32_t target);
/* Makes an empty cube meet what the circuit requires, with the model's bits where they serve. False if it gives up. */
bool flt_cube_complete_near_model(flt_cube *cube, uint32_t max_backtracks);

static inline flt_value flt_cube_bit(const flt_cube *cube, uint32_t column) {
    flt_truth truth = cube->implier.value[2 * (size_t)flt_source(column)];
    if (!truth && cube->has_completion) truth = cube->completion[2 * (size_t)flt_source(column)];
    return truth ? (flt_value)(truth > 0) : FLT_X;
}

#endif
