/* Normalizes a cell type. Verilog models are written for event simulators: they keep Q and QN in a primitive each, fold
 * a latch's reset into its table, and add primitives that only watch for a bad clock. None of that is in the silicon,
 * so it is undone here. */
#include "netlist/cells/cell_form.h"

#include "base/limits.h"
#include "netlist/cells/library.h"

#include <string.h>

enum { PER_PIN = 2, PER_STORAGE = 4 };

static size_t count_functions(const flt_cell_type *type) {
    return (size_t)PER_PIN * type->n_pins + (size_t)PER_STORAGE * type->n_storage;
}

/* Numbers all functions of a type: first those of the pins, then those of the storage. */
static flt_function *function_at(const flt_cell_type *type, size_t index) {
    if (index < (size_t)PER_PIN * type->n_pins) {
        flt_type_pin *pin = &type->pins[index / PER_PIN];
        return index % PER_PIN ? &pin->floats : &pin->value;
    }
    index -= (size_t)PER_PIN * type->n_pins;
    flt_type_storage *s = &type->storage[index / PER_STORAGE];
    return (flt_function *[PER_STORAGE]){&s->clock, &s->next, &s->clear, &s->preset}[index % PER_STORAGE];
}

static bool reads(const flt_function *f, uint32_t signal) {
    for (uint32_t i = 0; i < f->n_signals; i++)
        if (f->signal[i] == signal) return true;
    return false;
}

void flt_cell_type_replace(flt_pool *pool, flt_cell_type *type, uint32_t signal, flt_function g) {
    for (size_t i = 0; i < count_functions(type); i++) {
        flt_function *f = function_at(type, i);
        if (reads(f, signal)) *f = flt_function_replace(pool, *f, signal, g);
    }
}

/* Takes out a pin or a state that nothing reads. The other signals keep their order, so no table changes. */
static void remove_signal(flt_cell_type *type, uint32_t signal) {
    if (signal < type->n_pins) {
        memmove(type->pins + signal, type->pins + signal + 1, (--type->n_pins - signal) * sizeof *type->pins);
    } else {
        uint32_t index = signal - type->n_pins;
        memmove(type->storage + index, type->storage + index + 1, (--type->n_storage - index) * sizeof *type->storage);
    }
    for (size_t i = 0; i < count_functions(type); i++) {
        flt_function *f = function_at(type, i);
        for (uint32_t k = 0; k < f->n_signals; k++) f->signal[k] -= f->signal[k] > signal;
    }
}

static flt_function or_never(flt_pool *pool, flt_function control) {
    return control.table ? control : flt_function_constant(pool, false);
}

static flt_function is_forced(flt_pool *pool, const flt_type_storage *s) {
    return flt_function_or(pool, or_never(pool, s->clear), or_never(pool, s->preset));
}

/* Splits a latch's function into data, gate, set and reset. Its data inputs are the signals that do not affect whether
 * it holds. Conditions that force a value whatever the data are its set and reset; any other that opens it is its
 * gate. */
static void separate_controls(flt_pool *pool, flt_type_storage *s) {
    if (!s->is_latch || s->clock.n_signals < 2 || !s->next.n_signals) return;
    flt_function is_free = flt_function_not(pool, is_forced(pool, s));
    flt_function holds = flt_function_and_not(pool, is_free, s->clock),
                 is_open = flt_function_and(pool, is_free, s->clock);
    flt_function sets = flt_function_and(pool, is_open, s->next), clears = flt_function_and_not(pool, is_open, s->next);
    for (uint32_t i = 0; i < s->next.n_signals; i++) {
        uint32_t data = s->next.signal[i];
        if (reads(&holds, data)) continue;
        sets = flt_function_at_both(pool, sets, data);
        clears = flt_function_at_both(pool, clears, data);
    }
    flt_function controlled = flt_function_or(pool, sets, clears);
    if (!controlled.table || flt_function_is(controlled, false)) return;
    is_free = flt_function_and_not(pool, is_free, controlled);
    s->next = flt_function_simplify(pool, s->next, flt_function_and(pool, is_free, s->clock));
    s->clock = flt_function_simplify(pool, s->clock, is_free);
    if (!flt_function_is(clears, false)) s->clear = flt_function_or(pool, or_never(pool, s->clear), clears);
    if (!flt_function_is(sets, false)) s->preset = flt_function_or(pool, or_never(pool, s->preset), sets);
}

/* Twins are two storage elements that hold one state, such as those of Q and QN. Most pairs fail this quick test: the
 * same clock, and next states that read the same signals apart from the two states. */
static bool may_be_twins(const flt_cell_type *type, uint32_t first, uint32_t second) {
    const flt_type_storage *a = &type->storage[first], *b = &type->storage[second];
    for (uint32_t i = 0; i < a->next.n_signals; i++) {
        uint32_t signal = a->next.signal[i];
        if (signal != type->n_pins + first && signal != type->n_pins + second && !reads(&b->next, signal)) return false;
    }
    return a->is_latch == b->is_latch && a->next.n_signals == b->next.n_signals &&
           flt_function_equal(a->clock, b->clock);
}

/* Whether a change of one signal can lead from `from` to a level outside `forced`. */
static bool is_released_in_one_step(flt_pool *pool, flt_function from, flt_function forced) {
    for (uint32_t i = 0; i < forced.n_signals; i++) {
        flt_function flipped = flt_function_not(pool, flt_function_signal(pool, forced.signal[i]));
        flt_function after = flt_function_replace(pool, from, forced.signal[i], flipped);
        if (!flt_function_is(flt_function_and_not(pool, after, forced), false)) return true;
    }
    return false;
}

/* The state of `twin` in terms of that of `kept`, if it is always the same or, with `inverts`, the opposite. Otherwise
 * absent. The two may disagree while set and reset are both on, as that ends when the first is released. */
static flt_function twin_state(flt_pool *pool, const flt_cell_type *type, uint32_t kept, uint32_t twin, bool inverts) {
    const flt_type_storage *a = &type->storage[kept], *b = &type->storage[twin];
    uint32_t own = type->n_pins + kept, other = type->n_pins + twin;
    flt_function sign = flt_function_constant(pool, inverts);
    flt_function state = flt_function_xor(pool, flt_function_signal(pool, own), sign);
    flt_function next = flt_function_replace(pool, a->next, other, state);
    flt_function twin_next = flt_function_replace(pool, b->next, other, state);
    if (!next.table || !flt_function_equal(flt_function_xor(pool, next, sign), twin_next)) return FLT_ABSENT;
    flt_function forced = is_forced(pool, a);
    if (!flt_function_equal(forced, is_forced(pool, b))) return FLT_ABSENT;

    /* Two elements that can only hold or toggle may start with different states, and then stay different. */
    flt_function remembers =
        flt_function_xor(pool, flt_function_at(pool, next, own, false), flt_function_at(pool, next, own, true));
    if (flt_function_is(remembers, true) && flt_function_is(forced, false)) return FLT_ABSENT;

    flt_function sets = or_never(pool, b->preset), clears = or_never(pool, b->clear);
    flt_function disagree =
        flt_function_or(pool, flt_function_xor(pool, sets, or_never(pool, inverts ? a->clear : a->preset)),
                        flt_function_xor(pool, clears, or_never(pool, inverts ? a->preset : a->clear)));
    bool is_known = flt_function_is(flt_function_and(pool, disagree, flt_function_and(pool, sets, clears)), false);
    if (!is_known || is_released_in_one_step(pool, disagree, forced)) return FLT_ABSENT;
    return flt_function_choose(pool, disagree, sets, state);
}

/* Whether the state is an output such as Q, and not one such as QN. */
static bool is_true_output(const flt_cell_type *type, uint32_t index) {
    for (const flt_type_pin *pin = type->pins; pin < type->pins + type->n_pins; pin++)
        if (pin->value.n_signals == 1 && pin->value.signal[0] == type->n_pins + index && pin->value.table[0] == 2 &&
            !strchr("NBnb", pin->name[strlen(pin->name) - 1]))
            return true;
    return false;
}

static bool merge_into(flt_pool *pool, flt_cell_type *type, uint32_t kept, uint32_t twin) {
    flt_function state = twin_state(pool, type, kept, twin, true);
    if (!state.table) state = twin_state(pool, type, kept, twin, false);
    if (!state.table || reads(&state, type->n_pins + twin)) return false;
    flt_cell_type_replace(pool, type, type->n_pins + twin, state);
    remove_signal(type, type->n_pins + twin);
    return true;
}

/* A scan load sets the state, so the one that stays is that of Q. */
static void merge_if_twins(flt_pool *pool, flt_cell_type *type, uint32_t first, uint32_t second) {
    if (!may_be_twins(type, first, second)) return;
    bool prefers_second = is_true_output(type, second) && !is_true_output(type, first);
    uint32_t better = prefers_second ? second : first, worse = prefers_second ? first : second;
    if (!merge_into(pool, type, better, worse)) merge_into(pool, type, worse, better);
}

/* Later stages that read twins, such as slave latches, are recognized as twins only in a later round. */
static void merge_twins(flt_pool *pool, flt_cell_type *type) {
    for (uint32_t n_before = 0; n_before != type->n_storage;) {
        n_before = type->n_storage;
        for (uint32_t first = 0; first < type->n_storage && pool->n_rows <= FLT_MAX_CELL_ROWS; first++)
            for (uint32_t second = type->n_storage; --second > first;) merge_if_twins(pool, type, first, second);
    }
}

static void drop_unread_storage(flt_pool *pool, flt_cell_type *type) {
    bool *is_read = flt_pool_array(pool, type->n_storage, sizeof *is_read);
    size_t *queue = flt_pool_array(pool, count_functions(type), sizeof *queue), n = 0;
    if (!is_read || !queue) return;
    for (; n < (size_t)PER_PIN * type->n_pins; n++) queue[n] = n;
    for (size_t next = 0; next < n; next++) {
        const flt_function *f = function_at(type, queue[next]);
        for (uint32_t i = 0; i < f->n_signals; i++) {
            if (f->signal[i] < type->n_pins || is_read[f->signal[i] - type->n_pins]) continue;
            size_t index = f->signal[i] - type->n_pins;
            is_read[index] = true;
            for (size_t k = 0; k < PER_STORAGE; k++)
                queue[n++] = (size_t)PER_PIN * type->n_pins + PER_STORAGE * index + k;
        }
    }
    for (uint32_t index = type->n_storage; index-- > 0;)
        if (!is_read[index]) remove_signal(type, type->n_pins + index);
}

/* The model of a bus keeper has a driver that is never on. */
static void make_idle_pads_inputs(flt_pool *pool, flt_cell_type *type) {
    for (uint32_t i = 0; i < type->n_pins; i++) {
        uint32_t reading_side = flt_function_is(type->pins[i].floats, true) ? flt_cell_reading_side(type, i) : FLT_NONE;
        if (reading_side == FLT_NONE) continue;
        type->pins[i] = (flt_type_pin){.name = type->pins[i].name, .direction = FLT_PIN_INPUT};
        flt_cell_type_replace(pool, type, reading_side, flt_function_signal(pool, i));
        remove_signal(type, reading_side);
    }
}

void flt_cell_type_normalize(flt_pool *pool, flt_cell_type *type) {
    if (type->as_written || pool->out_of_memory || pool->too_wide) return;
    make_idle_pads_inputs(pool, type);
    if (!type->n_storage) return;
    drop_unread_storage(pool, type);
    for (uint32_t i = 0; i < type->n_storage; i++) separate_controls(pool, &type->storage[i]);
    pool->too_wide = false; /* A latch too wide to be taken apart stays as it was. */
    merge_twins(pool, type);
}
