/* The smallest sets of permanent chain defects, stuck-at faults and bridges that give a log bit for bit.
 *
 * Sets with bridges count only while there is none as small without, unless all bridges are wanted: nearly every
 * stuck-at fault has thousands of mimics among them. */
#ifndef FLT_DIAG_MODELS_EXACT_SETS_H
#define FLT_DIAG_MODELS_EXACT_SETS_H

#include "base/key_set.h"
#include "diag/match/explanation.h"

typedef struct {
    flt_hypothesis hypothesis;
    flt_bridge_class bridges; /* if it has partners, each of those can stand in for the hypothesis */
} flt_set_member;

/* They start as all zeros, but for `all_bridges`. */
typedef struct {
    bool all_bridges;
    uint32_t size; /* of each set */
    bool has_bridges;
    size_t n_sets;
    FLT_VEC(flt_set_member) members; /* set after set, each in the order of flt_defect_compare */
    flt_key_set known;
} flt_exact_sets;

void flt_exact_sets_release(flt_exact_sets *sets);

/* Whether a set of this size would be kept. */
static inline bool flt_exact_sets_want(const flt_exact_sets *sets, uint32_t size) {
    return !sets->n_sets || size <= sets->size;
}

/* Whether the hypotheses, with one more, could make such a set. */
bool flt_exact_sets_may_extend(const flt_exact_sets *sets, const flt_netlist *nl, const flt_explanation *others);

/* Notes that the hypotheses and a last one leave no mismatch, if they make such a set. False when memory runs out. */
bool flt_exact_sets_add(flt_exact_sets *sets, const flt_netlist *nl, const flt_explanation *others,
                        flt_set_member last);

/* One of the sets, yet to be evaluated. */
flt_explanation flt_exact_set(const flt_exact_sets *sets, size_t index);

/* All the partners, in any set, of the bridges of one type in a net's class. A wired bridge that some other set has in
 * the class of its lower net is left to that. The list is ascending, and ends with free(). False when memory runs out.
 */
bool flt_exact_sets_partners(const flt_exact_sets *sets, const flt_netlist *nl, uint32_t type, flt_net net,
                             flt_net **partners, uint32_t *n_partners);

#endif
