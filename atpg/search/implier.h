/* Forward and backward implication of the values that a test requires.
 *
 * The good circuit keeps its node numbers. Each node that the present fault can change also has a faulty copy, numbered
 * n_nodes higher. A node without a value is X. */
#ifndef FLT_ATPG_SEARCH_IMPLIER_H
#define FLT_ATPG_SEARCH_IMPLIER_H

#include "atpg/search/testability.h"
#include "sim/logic/queue.h"

/* The value of a literal: 1 for true, -1 for false, 0 for X. */
typedef int8_t flt_truth;

typedef struct {
    flt_lit in[2];
} flt_inputs;

typedef struct {
    const flt_circuit *circuit;
    const flt_measures *measures;
    uint32_t n_nodes;

    /* These cover the good nodes and their faulty copies. */
    flt_truth *value; /* by literal */
    flt_inputs *inputs;
    bool *is_xor;

    flt_lit *trail; /* the true literals, oldest first */
    uint32_t n_trail, n_implied;
    uint64_t n_visits; /* to gates: a measure of work, for limits that do not depend on the clock */

    bool *in_cone;  /* [n_nodes] */
    flt_node *cone; /* the nodes that have a faulty copy, ascending */
    uint32_t n_cone;
    flt_queue queue;
} flt_implier;

/* Starts with what the constants and held inputs imply. Releasing is safe after a failure, and on a zeroed struct. */
bool flt_implier_init(flt_implier *m, const flt_circuit *circuit, const flt_measures *measures);
void flt_implier_release(flt_implier *m);

static inline flt_lit flt_faulty_lit(const flt_implier *m, flt_lit lit) { return lit + 2 * m->n_nodes; }
static inline flt_lit flt_good_lit(const flt_implier *m, flt_lit lit) {
    return lit >= 2 * m->n_nodes ? lit - 2 * m->n_nodes : lit;
}

/* A gate's output, from the values of its inputs. */
static inline flt_truth flt_truth_of(bool is_xor, flt_truth a, flt_truth b) {
    return (flt_truth)(is_xor ? -a * b : FLT_MIN(a, b));
}

static inline void flt_truth_set(flt_truth *value, flt_lit lit, flt_truth truth) {
    value[lit] = truth;
    value[lit ^ 1] = (flt_truth)-truth;
}

/* Both return false on a conflict, and the caller must then undo the trail. */
static inline bool flt_require(flt_implier *m, flt_lit lit) {
    if (m->value[lit]) return m->value[lit] > 0;
    if (lit < 2 * m->n_nodes && m->measures->control[lit] == FLT_IMPOSSIBLE) return false;
    flt_truth_set(m->value, lit, 1);
    m->trail[m->n_trail++] = lit;
    return true;
}
bool flt_imply(flt_implier *m);

/* Shortens the trail to an earlier length, at which implication was complete. */
void flt_implier_undo(flt_implier *m, uint32_t n_trail);

/* Makes the faulty copies for a fault that is excited, and not on a sink. Nodes that the present values block get
 * none. */
void flt_implier_add_faulty(flt_implier *m, uint32_t target);
/* Removes the faulty copies, and keeps the good values. No value of a faulty copy may be on the trail before `from`. */
void flt_implier_drop_faulty(flt_implier *m, uint32_t from);

#endif
