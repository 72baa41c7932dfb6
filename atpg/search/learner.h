/* Learning from conflicts, as SAT solvers do: the clause of the first unique implication point (Marques-Silva and
 * Sakallah, GRASP). Clauses hold for one fault in one cube, since they leave out all that was known before the first
 * decision. */
#ifndef FLT_ATPG_SEARCH_LEARNER_H
#define FLT_ATPG_SEARCH_LEARNER_H

#include "atpg/search/implier.h"

typedef struct {
    uint32_t place;    /* on the trail */
    uint32_t activity; /* grows with each conflict that it has a part in, and more with later ones */
} flt_variable_record;

typedef struct {
    flt_variable_record *variables;
    uint8_t *marks;    /* by variable */
    uint32_t n_placed; /* the trail up to here has its places noted; the caller lowers it when it undoes the trail */
    uint32_t *active;  /* the variables that have an activity */
    uint32_t n_active;
    uint32_t *clause_at; /* where each learnt clause starts */
    uint32_t n_clauses;
    flt_lit *lits; /* the clause being learnt */
    uint32_t n_lits;
    flt_lit *scratch; /* the clause behind a step of the path, which is stored nowhere else */
} flt_learner;

enum { FLT_CLASH_LITS = 8 };

/* Literals that a cube had false, and that kept a fault out of it. FLT_LIT_ZERO fills the empty places. */
typedef struct {
    flt_lit lits[FLT_CLASH_LITS];
} flt_clash;

/* Hints at why a fault did not fit. They leave out what blocked its other paths, so they prove nothing. */
typedef struct {
    flt_clash clash; /* empty if there are too many */
    flt_node shut;   /* the first node of the part of its path that is to blame, or FLT_NONE if its own needs are */
} flt_blame;

/* Releasing is safe after a failure, and on a zeroed struct. */
bool flt_learner_init(flt_learner *learner, const flt_implier *m);
void flt_learner_release(flt_learner *learner);

/* Makes the `n_lits` false literals in `lits` the implier's conflict, for one that the implier cannot see itself. False
 * if there is no room for them. */
bool flt_learner_pose(const flt_learner *learner, flt_implier *m);
/* Analyses the implier's conflict. `starts` has the length of the trail before each decision. Returns how many of the
 * decisions may stay, or FLT_NONE if the conflict needs none. */
uint32_t flt_learner_analyse(flt_learner *learner, const flt_implier *m, const uint32_t *starts, uint32_t n_decisions);
/* Once the trail is undone that far, keeps the clause and assigns what it implies. False if there is no room for it. */
bool flt_learner_keep(flt_learner *learner, flt_implier *m);
/* A decision that stays with the recent conflicts, as in BerkMin (Goldberg and Novikov): the most active literal of the
 * last clause that is not satisfied. FLT_NONE if all recent ones are. */
flt_lit flt_learner_suggest(const flt_learner *learner, flt_implier *m);
void flt_learner_forget(flt_learner *learner, flt_implier *m);

/* Traces a conflict that needs no decision back to the trail before `first_assigned`. */
flt_blame flt_learner_blame(flt_learner *learner, const flt_implier *m, uint32_t first_assigned);

#endif
