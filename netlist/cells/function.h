/* Boolean algebra on truth tables.
 *
 * Functions are values that never change, and their tables last as long as the pool that made them. No call fails: if
 * memory or a limit runs out, the result is an absent function (a NULL table), as is anything computed from it, and the
 * pool records the cause. */
#ifndef FLT_NETLIST_CELLS_FUNCTION_H
#define FLT_NETLIST_CELLS_FUNCTION_H

#include "base/arena.h"
#include "base/error.h"
#include "base/memory.h"
#include "netlist/cells/cell_type.h"

/* It starts as all zeros. */
typedef struct {
    flt_arena arena;
    bool out_of_memory;
    bool too_wide;   /* some result had more than FLT_MAX_TABLE_INPUTS signals */
    uint64_t n_rows; /* of the results so far; past FLT_MAX_CELL_ROWS there are no more */
} flt_pool;

void flt_pool_release(flt_pool *pool);
/* Fails if any operation on the pool has failed. `advice` is appended to a message about a limit. */
flt_status flt_pool_check(const flt_pool *pool, const char *advice, flt_loc loc, flt_error *err);
/* A zeroed array, and a string with a NUL added. NULL when memory runs out. */
void *flt_pool_array(flt_pool *pool, size_t count, size_t item_size);
char *flt_pool_string(flt_pool *pool, const char *text, size_t length);

#define FLT_ABSENT ((flt_function){0})

flt_function flt_function_constant(flt_pool *pool, bool value);
flt_function flt_function_signal(flt_pool *pool, uint32_t signal);
flt_function flt_function_copy(flt_pool *pool, flt_function f);
flt_function flt_function_not(flt_pool *pool, flt_function f);
flt_function flt_function_and(flt_pool *pool, flt_function f, flt_function g);
flt_function flt_function_and_not(flt_pool *pool, flt_function f, flt_function g);
flt_function flt_function_or(flt_pool *pool, flt_function f, flt_function g);
flt_function flt_function_xor(flt_pool *pool, flt_function f, flt_function g);
flt_function flt_function_choose(flt_pool *pool, flt_function select, flt_function if_1, flt_function if_0);

/* A table, whose index has its first input as the lowest bit, with a function on each input. */
flt_function flt_function_apply(flt_pool *pool, const uint64_t *table, const flt_function *inputs, size_t n_inputs);
/* f with g in place of one signal. */
flt_function flt_function_replace(flt_pool *pool, flt_function f, uint32_t signal, flt_function g);
/* f with one signal at a level: its cofactor. */
flt_function flt_function_at(flt_pool *pool, flt_function f, uint32_t signal, bool level);
/* True where f is so at either level of the signal, or at both. */
flt_function flt_function_at_either(flt_pool *pool, flt_function f, uint32_t signal);
flt_function flt_function_at_both(flt_pool *pool, flt_function f, uint32_t signal);
/* A function that equals f wherever `care` is true, and does without the signals that make no difference there. */
flt_function flt_function_simplify(flt_pool *pool, flt_function f, flt_function care);

/* Whether f is present and has this value throughout. */
static inline bool flt_function_is(flt_function f, bool value) {
    return f.table && !f.n_signals && (f.table[0] & 1) == value;
}

/* For a set, a reset or a float, which is left out if it never acts. */
static inline flt_function flt_function_unless_never(flt_function f) {
    return flt_function_is(f, false) ? FLT_ABSENT : f;
}

/* Two absent functions are equal. */
bool flt_function_equal(flt_function f, flt_function g);

#endif
