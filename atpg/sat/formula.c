/* Tseitin's encoding, in which a tree of ANDs takes one variable. */
#include "atpg/sat/formula.h"

#include <limits.h>

static flt_term add_gate(flt_formula *f, flt_term a, flt_term b, bool is_xor) {
    if (f->gates.n < INT_MAX && FLT_PUSH(f->gates, (flt_term_gate){.in = {a, b}, .is_xor = is_xor}))
        return 2 * (flt_term)(f->gates.n - 1);
    f->no_memory = true;
    return FLT_TERM_FALSE;
}

flt_term flt_formula_variable(flt_formula *f) { return add_gate(f, FLT_TERM_FALSE, FLT_TERM_FALSE, false); }

void flt_formula_reset(flt_formula *f) {
    f->gates.n = f->clauses.n = f->literals.n = 0;
    f->contradictory = f->no_memory = false;
    flt_formula_variable(f); /* Gate 0 stands for the constants. */
}

void flt_formula_release(flt_formula *f) {
    free(f->gates.at);
    free(f->clauses.at);
    free(f->leaves.at);
    free(f->literals.at);
    free(f->model.at);
}

flt_term flt_formula_and(flt_formula *f, flt_term a, flt_term b) {
    flt_term low = FLT_MIN(a, b), high = FLT_MAX(a, b);
    if (low == FLT_TERM_FALSE) return low;
    return low == FLT_TERM_TRUE || low == high ? high : add_gate(f, a, b, false);
}

flt_term flt_formula_xor(flt_formula *f, flt_term a, flt_term b) {
    return FLT_MIN(a, b) <= FLT_TERM_TRUE ? a ^ b : add_gate(f, a, b, true);
}

void flt_formula_clause(flt_formula *f, const flt_term *terms, size_t n_terms) {
    f->no_memory |= !FLT_RESERVE(f->clauses, f->clauses.n + n_terms + 1);
    if (f->no_memory) return;
    size_t end = f->clauses.n;
    for (size_t i = 0; i < n_terms; i++) {
        if (terms[i] == FLT_TERM_TRUE) return;
        if (terms[i] != FLT_TERM_FALSE) f->clauses.at[end++] = terms[i];
    }
    f->contradictory |= end == f->clauses.n;
    f->clauses.at[end] = FLT_TERM_FALSE;
    f->clauses.n = end + 1;
}

static bool is_free(const flt_term_gate *gate) { return gate->in[0] == FLT_TERM_FALSE; }

static void use(flt_formula *f, flt_term term, bool by_and) {
    flt_term_gate *gate = &f->gates.at[term >> 1];
    gate->inner = by_and && !gate->n_uses && !(term & 1) && !gate->is_xor && !is_free(gate);
    gate->n_uses += gate->n_uses < 2;
}

/* Gives a variable to each gate that needs one, and counts them. */
static int number_gates(flt_formula *f) {
    for (size_t i = 0; i < f->clauses.n; i++) use(f, f->clauses.at[i], false);
    for (size_t g = f->gates.n; g-- > 1;) {
        const flt_term_gate *gate = &f->gates.at[g];
        for (unsigned i = 0; i < 2 && gate->n_uses; i++) use(f, gate->in[i], !gate->is_xor);
    }
    int n_variables = 0;
    for (size_t g = 1; g < f->gates.n; g++)
        if (f->gates.at[g].n_uses && !f->gates.at[g].inner) f->gates.at[g].variable = ++n_variables;
    return n_variables;
}

/* FLT_TERM_FALSE becomes the 0 that ends a clause. */
static void emit(flt_formula *f, flt_term term) {
    int variable = f->gates.at[term >> 1].variable;
    f->no_memory |= !FLT_PUSH(f->literals, term & 1 ? -variable : variable);
}

static void emit_xor(flt_formula *f, flt_term out, const flt_term in[2]) {
    for (unsigned a = 0; a < 2; a++)
        for (unsigned b = 0; b < 2; b++) {
            emit(f, in[0] ^ a);
            emit(f, in[1] ^ b);
            emit(f, out ^ a ^ b ^ 1);
            emit(f, FLT_TERM_FALSE);
        }
}

static void emit_and(flt_formula *f, flt_term out, const flt_term in[2]) {
    f->leaves.n = 0;
    f->no_memory |= !(FLT_PUSH(f->leaves, in[0]) && FLT_PUSH(f->leaves, in[1]));
    for (size_t i = 0; i < f->leaves.n;) {
        const flt_term_gate *leaf = &f->gates.at[f->leaves.at[i] >> 1];
        if (leaf->inner) {
            f->leaves.at[i] = leaf->in[0];
            f->no_memory |= !FLT_PUSH(f->leaves, leaf->in[1]);
        } else {
            emit(f, out ^ 1);
            emit(f, f->leaves.at[i++]);
            emit(f, FLT_TERM_FALSE);
        }
    }
    for (size_t i = 0; i < f->leaves.n; i++) emit(f, f->leaves.at[i] ^ 1);
    emit(f, out);
    emit(f, FLT_TERM_FALSE);
}

flt_solver_result flt_formula_solve(flt_formula *f, uint64_t max_conflicts, const flt_stop *stop) {
    if (f->no_memory) return FLT_SOLVER_NO_MEMORY;
    if (f->contradictory) return FLT_SOLVER_UNSAT;
    int n_variables = number_gates(f);
    for (size_t i = 0; i < f->clauses.n; i++) emit(f, f->clauses.at[i]);
    for (size_t g = f->gates.n; g-- > 1;) {
        const flt_term_gate *gate = &f->gates.at[g];
        if (gate->variable && !is_free(gate)) (gate->is_xor ? emit_xor : emit_and)(f, 2 * (flt_term)g, gate->in);
    }
    if (f->no_memory || !FLT_RESERVE(f->model, (size_t)n_variables + 1)) return FLT_SOLVER_NO_MEMORY;
    flt_solver_problem problem = {f->literals.at, f->literals.n, n_variables, max_conflicts, stop};
    return flt_solver_run(&problem, f->model.at);
}

flt_value flt_formula_value(const flt_formula *f, flt_term term) {
    if (term <= FLT_TERM_TRUE) return (flt_value)term;
    int variable = f->gates.at[term >> 1].variable;
    return variable ? (flt_value)(f->model.at[variable] ^ (term & 1)) : FLT_X;
}
