/* Explanations of a fail log: sets of hypotheses, each a defect with the patterns in which it is taken to act. */
#ifndef FLT_DIAG_MATCH_EXPLANATION_H
#define FLT_DIAG_MATCH_EXPLANATION_H

#include "base/search_limits.h"
#include "diag/match/match.h"

typedef struct {
    flt_defect defect;
    flt_cost cost;        /* its prior, and that of acting just where it does */
    const uint64_t *acts; /* a borrowed plane for an intermittent logic defect; otherwise NULL */
} flt_hypothesis;

typedef struct {
    uint32_t n;
    bool stops_early; /* the tester stopped logging in the last pattern that fails */
    bool overlapped;  /* it loads while it unloads, so that the bits beyond the ends of a shift are unknown */
    bool is_injected; /* its one defect was scored by injection, and acts in every time frame */

    /* What flt_evaluate finds. */
    bool flush_missing; /* the flush test would have failed, so it was not logged */
    flt_cost cost;      /* of all the hypotheses, and of the log given those */
    flt_cost slack;     /* by which that may be too high, as one wrong load fails several points and each is paid for */
    flt_fit fit;

    flt_hypothesis at[FLT_MAX_HYPOTHESES]; /* the first n */
} flt_explanation;

/* Bridges of one type that share a net. A net that seldom shows can be bridged to most of the circuit with the same
 * log, so diagnosis keeps such classes instead of their members. An open that follows another net has one too. */
typedef struct {
    flt_net net;             /* the one that is overridden, or that changes most */
    const flt_net *partners; /* borrowed, and ascending */
    uint32_t n_partners;     /* 0 for a defect that has no partner */
} flt_bridge_class;

/* The order of partners, for qsort and bsearch. */
int flt_partner_compare(const void *left, const void *right);

/* The bridge of a class to a given partner. `like` is any of its members. A wired bridge has its lower net first. */
static inline flt_defect flt_bridge_between(flt_defect like, flt_net net, flt_net partner) {
    bool partner_first = flt_kind_joins_nets(like.kind) && (!flt_defect_is_mutual(&like) || partner < net);
    like.nets[0] = partner_first ? partner : net;
    like.nets[1] = partner_first ? net : partner;
    return like;
}

/* A total order, chain defects first. Of probabilities, which are estimates, it heeds only whether they are 1. */
int flt_defect_compare(const flt_defect *a, const flt_defect *b);
/* Equal for defects that compare equal. */
uint64_t flt_defect_hash(const flt_defect *defect);

flt_explanation flt_explanation_with(const flt_explanation *e, flt_hypothesis more);
flt_explanation flt_explanation_without(const flt_explanation *e, uint32_t index);
/* Of the hypotheses in any order, and the assumptions about the tester. */
uint64_t flt_explanation_hash(const flt_explanation *e);

/* Its cost, less its slack if no bit contradicts it. */
static inline flt_cost flt_least_cost(const flt_explanation *e) {
    return e->cost - (flt_mismatches(e->fit) ? 0 : e->slack);
}

/* Whether the defects are all permanent, and give the log bit for bit with nothing assumed of the tester. */
bool flt_explanation_is_exact(const flt_explanation *e);

#endif
