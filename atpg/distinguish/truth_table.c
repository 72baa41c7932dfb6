#include "atpg/distinguish/truth_table.h"

#include "base/bits.h"

enum { MAX_VARIABLES = 7 };

typedef struct {
    uint32_t n_variables;
    flt_signal variables[MAX_VARIABLES];
    bool values[1 << MAX_VARIABLES]; /* by row, in which variable i is bit i */
} function;

/* The function for any table: 1 where the variables surely spell a row with a 1, and X where they may. */
static flt_signal sum_of_rows(flt_signals *s, const function *f, uint32_t n_variables) {
    flt_term may_spell[2] = {FLT_TERM_FALSE, FLT_TERM_FALSE};
    for (unsigned row = 0; row < 1U << n_variables; row++) {
        flt_term may = FLT_TERM_TRUE, *sum = &may_spell[f->values[row]];
        for (unsigned i = 0; i < n_variables; i++) may = flt_term_and(s, may, f->variables[i].is[!(row >> i & 1)] ^ 1);
        *sum = flt_term_or(s, *sum, may);
    }
    bool is_binary = true;
    for (unsigned i = 0; i < n_variables; i++) is_binary &= flt_signal_is_binary(f->variables[i]);
    return is_binary ? flt_signal_binary(may_spell[1]) : (flt_signal){{may_spell[1] ^ 1, may_spell[0] ^ 1}};
}

/* Whether the function has a value just where each of some variables has a value of its own. It is then one AND or OR
 * gate, a copy or a constant, which goes into `out`. */
static bool as_one_gate(flt_signals *s, const function *f, bool value, flt_signal *out) {
    unsigned n_rows = 0, in_all = ~0U, in_any = 0;
    for (unsigned row = 0; row < 1U << f->n_variables; row++) {
        if (f->values[row] != value) continue;
        n_rows++;
        in_all &= row;
        in_any |= row;
    }
    unsigned varying = in_all ^ in_any;
    if (!n_rows || n_rows != 1U << flt_popcount(varying)) return false;
    flt_signal all = flt_signal_of(FLT_ONE);
    for (unsigned i = 0; i < f->n_variables; i++)
        if (!(varying >> i & 1)) all = flt_signal_and(s, all, flt_signal_invert(f->variables[i], !(in_all >> i & 1)));
    *out = flt_signal_invert(all, !value);
    return true;
}

flt_signal flt_signal_by_tables(flt_signals *s, const uint64_t tables[2], flt_signal first, const flt_signal *inputs,
                                uint32_t n_inputs) {
    function f = {.n_variables = n_inputs + 1};
    for (uint32_t i = 0; i < n_inputs; i++) f.variables[i] = inputs[i];
    f.variables[n_inputs] = first;
    bool is_xor = true; /* of the first signal and a function of the inputs */
    for (unsigned row = 0, n_rows = 1U << n_inputs; row < n_rows; row++) {
        f.values[row] = tables[0] >> row & 1;
        f.values[n_rows + row] = tables[1] >> row & 1;
        is_xor &= f.values[row] != f.values[n_rows + row];
    }
    flt_signal out;
    if (as_one_gate(s, &f, true, &out) || as_one_gate(s, &f, false, &out)) return out;
    if (is_xor) return flt_signal_xor(s, first, sum_of_rows(s, &f, n_inputs));
    return sum_of_rows(s, &f, f.n_variables);
}
