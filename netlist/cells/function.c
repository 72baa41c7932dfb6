/* Every operation applies a small table to functions, row by row over the union of their signals, and then drops the
 * signals that the result ignores. So equal functions have equal tables. */
#include "netlist/cells/function.h"

#include "base/bits.h"
#include "base/limits.h"
#include <string.h>

void flt_pool_release(flt_pool *pool) {
    flt_arena_release(&pool->arena);
    *pool = (flt_pool){0};
}

flt_status flt_pool_check(const flt_pool *pool, const char *advice, flt_loc loc, flt_error *err) {
    if (pool->out_of_memory) return flt_fail_memory(err);
    if (pool->too_wide)
        return flt_fail(err, FLT_ERR_INPUT, loc, "a function of it has more than %d inputs, which is the limit%s",
                        FLT_MAX_TABLE_INPUTS, advice);
    if (pool->n_rows > FLT_MAX_CELL_ROWS)
        return flt_fail(err, FLT_ERR_INPUT, loc,
                        "its functions take more than the limit of %d rows of truth tables to work out%s",
                        FLT_MAX_CELL_ROWS, advice);
    return FLT_OK;
}

void *flt_pool_array(flt_pool *pool, size_t count, size_t item_size) {
    void *array = flt_arena_alloc(&pool->arena, count, item_size);
    pool->out_of_memory |= !array;
    return array;
}

char *flt_pool_string(flt_pool *pool, const char *text, size_t length) {
    char *copy = flt_pool_array(pool, length + 1, 1);
    return copy ? memcpy(copy, text, length) : NULL;
}

static size_t count_rows(const flt_function *f) { return (size_t)1 << f->n_signals; }

static size_t table_bytes(const flt_function *f) { return flt_words_for(count_rows(f)) * sizeof *f->table; }

/* Gives f a table of zeros. */
static bool add_table(flt_pool *pool, flt_function *f) {
    f->table = flt_pool_array(pool, table_bytes(f), 1);
    return f->table;
}

flt_function flt_function_constant(flt_pool *pool, bool value) {
    flt_function f = {0};
    if (add_table(pool, &f)) f.table[0] = value;
    return f;
}

flt_function flt_function_signal(flt_pool *pool, uint32_t signal) {
    flt_function f = {.n_signals = 1, .signal = {signal}};
    if (!add_table(pool, &f)) return FLT_ABSENT;
    f.table[0] = 2;
    return f;
}

flt_function flt_function_copy(flt_pool *pool, flt_function f) {
    flt_function copy = f;
    if (!f.table || !add_table(pool, &copy)) return FLT_ABSENT;
    memcpy(copy.table, f.table, table_bytes(&f));
    return copy;
}

/* False if there is no room for it. */
static bool add_signal(flt_function *f, uint32_t signal) {
    uint32_t at = 0;
    while (at < f->n_signals && f->signal[at] < signal) at++;
    if (at < f->n_signals && f->signal[at] == signal) return true;
    if (f->n_signals == FLT_MAX_TABLE_INPUTS) return false;
    memmove(f->signal + at + 1, f->signal + at, (f->n_signals++ - at) * sizeof *f->signal);
    f->signal[at] = signal;
    return true;
}

/* The value of `part` in a row of `whole`, which has all of its signals. */
static bool value_in(const flt_function *part, const flt_function *whole, size_t row) {
    size_t own_row = 0;
    for (uint32_t i = 0, at = 0; i < part->n_signals; i++) {
        while (whole->signal[at] != part->signal[i]) at++;
        own_row |= (row >> at & 1) << i;
    }
    return flt_bit(part->table, own_row);
}

static bool ignores(const flt_function *f, uint32_t position) {
    for (size_t row = 0; row < count_rows(f); row++)
        if (flt_bit(f->table, row) != flt_bit(f->table, row ^ (size_t)1 << position)) return false;
    return true;
}

/* Each row that stays moves down or not at all, so the table shrinks in place. */
static void drop_signal(flt_function *f, uint32_t position) {
    size_t n_rows = count_rows(f), below = ((size_t)1 << position) - 1;
    for (size_t row = 0; row < n_rows; row++) {
        if (row < n_rows / 2 && flt_bit(f->table, (row & below) | (row & ~below) << 1))
            flt_bit_set(f->table, row);
        else
            flt_bit_clear(f->table, row);
    }
    memmove(f->signal + position, f->signal + position + 1, (--f->n_signals - position) * sizeof *f->signal);
    f->signal[f->n_signals] = 0;
}

flt_function flt_function_apply(flt_pool *pool, const uint64_t *table, const flt_function *inputs, size_t n_inputs) {
    flt_function f = {0};
    for (size_t i = 0; i < n_inputs; i++) {
        if (!inputs[i].table) return FLT_ABSENT;
        for (uint32_t k = 0; k < inputs[i].n_signals; k++) {
            if (add_signal(&f, inputs[i].signal[k])) continue;
            pool->too_wide = true;
            return FLT_ABSENT;
        }
    }
    pool->n_rows += count_rows(&f);
    if (pool->n_rows > FLT_MAX_CELL_ROWS || !add_table(pool, &f)) return FLT_ABSENT;
    for (size_t row = 0; row < count_rows(&f); row++) {
        size_t index = 0;
        for (size_t i = 0; i < n_inputs; i++) index |= (size_t)value_in(&inputs[i], &f, row) << i;
        if (flt_bit(table, index)) flt_bit_set(f.table, row);
    }
    for (uint32_t position = f.n_signals; position--;)
        if (ignores(&f, position)) drop_signal(&f, position);
    return f;
}

static flt_function combine(flt_pool *pool, uint64_t table, flt_function f, flt_function g) {
    return flt_function_apply(pool, &table, (flt_function[]){f, g}, 2);
}

flt_function flt_function_not(flt_pool *pool, flt_function f) {
    return flt_function_apply(pool, &(uint64_t){0x1}, &f, 1);
}

flt_function flt_function_and(flt_pool *pool, flt_function f, flt_function g) { return combine(pool, 0x8, f, g); }

flt_function flt_function_and_not(flt_pool *pool, flt_function f, flt_function g) { return combine(pool, 0x2, f, g); }

flt_function flt_function_or(flt_pool *pool, flt_function f, flt_function g) { return combine(pool, 0xe, f, g); }

flt_function flt_function_xor(flt_pool *pool, flt_function f, flt_function g) { return combine(pool, 0x6, f, g); }

flt_function flt_function_choose(flt_pool *pool, flt_function select, flt_function if_1, flt_function if_0) {
    return flt_function_apply(pool, &(uint64_t){0xca}, (flt_function[]){if_0, if_1, select}, 3);
}

flt_function flt_function_replace(flt_pool *pool, flt_function f, uint32_t signal, flt_function g) {
    if (!f.table) return FLT_ABSENT;
    flt_function inputs[FLT_MAX_TABLE_INPUTS];
    for (uint32_t i = 0; i < f.n_signals; i++)
        inputs[i] = f.signal[i] == signal ? g : flt_function_signal(pool, f.signal[i]);
    return flt_function_apply(pool, f.table, inputs, f.n_signals);
}

flt_function flt_function_at(flt_pool *pool, flt_function f, uint32_t signal, bool level) {
    return flt_function_replace(pool, f, signal, flt_function_constant(pool, level));
}

flt_function flt_function_at_either(flt_pool *pool, flt_function f, uint32_t signal) {
    return flt_function_or(pool, flt_function_at(pool, f, signal, false), flt_function_at(pool, f, signal, true));
}

flt_function flt_function_at_both(flt_pool *pool, flt_function f, uint32_t signal) {
    return flt_function_and(pool, flt_function_at(pool, f, signal, false), flt_function_at(pool, f, signal, true));
}

flt_function flt_function_simplify(flt_pool *pool, flt_function f, flt_function care) {
    flt_function on = flt_function_and(pool, care, f), off = flt_function_and_not(pool, care, f);
    const flt_function sources[] = {care, f};
    for (size_t k = 0; k < FLT_COUNT(sources); k++)
        for (uint32_t i = 0; i < sources[k].n_signals; i++) {
            uint32_t signal = sources[k].signal[i];
            flt_function wider_on = flt_function_at_either(pool, on, signal),
                         wider_off = flt_function_at_either(pool, off, signal);
            if (!flt_function_is(flt_function_and(pool, wider_on, wider_off), false)) continue;
            on = wider_on;
            off = wider_off;
        }
    return on;
}

bool flt_function_equal(flt_function f, flt_function g) {
    if (!f.table || !g.table) return !f.table && !g.table;
    return f.n_signals == g.n_signals && memcmp(f.signal, g.signal, f.n_signals * sizeof *f.signal) == 0 &&
           memcmp(f.table, g.table, table_bytes(&f)) == 0;
}
