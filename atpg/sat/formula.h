/* A formula: gates over free variables, and clauses over both.
 *
 * Constants fold as it is built, and the solver sees only the gates that some clause then depends on. Nothing else is
 * simplified, not even `a AND NOT a`, so a solution holds in three values too, with X on the variables left out. */
#ifndef FLT_ATPG_SAT_FORMULA_H
#define FLT_ATPG_SAT_FORMULA_H

#include "atpg/sat/solver.h"
#include "sim/logic/row.h"

/* Twice the number of a gate, plus one if inverted. */
typedef uint32_t flt_term;

enum { FLT_TERM_FALSE, FLT_TERM_TRUE };

typedef struct {
    flt_term in[2];     /* both false in a free variable */
    int variable;       /* the solver's, or 0 */
    uint8_t n_uses;     /* counted up to 2 */
    bool is_xor, inner; /* an inner gate is part of the wide AND that alone reads it */
} flt_term_gate;

/* It starts as all zeros. When memory runs out, building goes on without effect and solving reports it. */
typedef struct {
    FLT_VEC(flt_term_gate) gates;
    FLT_VEC(flt_term) clauses; /* each ends in FLT_TERM_FALSE */
    FLT_VEC(flt_term) leaves;
    FLT_VEC(int) literals;
    FLT_VEC(bool) model;
    bool contradictory, no_memory;
} flt_formula;

/* Call this before building each formula, including the first. */
void flt_formula_reset(flt_formula *f);
void flt_formula_release(flt_formula *f);

flt_term flt_formula_variable(flt_formula *f);
flt_term flt_formula_and(flt_formula *f, flt_term a, flt_term b);
flt_term flt_formula_xor(flt_formula *f, flt_term a, flt_term b);
static inline flt_term flt_formula_or(flt_formula *f, flt_term a, flt_term b) {
    return flt_formula_and(f, a ^ 1, b ^ 1) ^ 1;
}

void flt_formula_clause(flt_formula *f, const flt_term *terms, size_t n_terms);
static inline void flt_formula_require(flt_formula *f, flt_term term) { flt_formula_clause(f, &term, 1); }

/* Call this once for each formula. */
flt_solver_result flt_formula_solve(flt_formula *f, uint64_t max_conflicts, const flt_stop *stop);
/* A constant or a free variable in the solution; FLT_X if no clause depends on it. */
flt_value flt_formula_value(const flt_formula *f, flt_term term);

#endif
