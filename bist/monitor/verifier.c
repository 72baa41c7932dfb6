/* MICSET's response verifier. Each row has a cell, which is set when its vector first turns up; that once, the response
 * is added to an accumulator, whose sum does not depend on the order. With all cells set, the sum must be the good one.
 * `reset` clears everything at the clock edge. */
#include "bist/monitor/unit.h"

#include <string.h>

static void set_next(flt_schematic *s, flt_wire state, flt_wire next, flt_wire reset) {
    flt_wire d = flt_schematic_gate(s, FLT_GATE_AND, next, flt_schematic_not(s, reset));
    flt_schematic_flip_flop(s, state, d);
}

/* Adds each row's cell, so that the row's wire is 1 only the first time that its vector appears. Returns the signal
 * that all vectors have appeared. If several vectors with X match at once, only the first counts. */
static flt_wire add_cells(flt_unit *u, flt_wire reset) {
    flt_schematic *s = &u->schematic;
    const flt_test_table *table = &u->monitor->table;
    size_t cells = s->stack.n;
    flt_wire taken = FLT_NONE;
    s->part = "cell";
    for (uint32_t row = 0; row < table->n_rows; row++) {
        flt_wire cell = flt_schematic_numbered_wire(s, "seen_", row);
        flt_schematic_push(s, cell);
        size_t mark = s->stack.n;
        flt_schematic_push(s, u->row[row]);
        flt_schematic_push(s, flt_schematic_not(s, cell));
        if (u->confirmed != FLT_NONE) flt_schematic_push(s, u->confirmed);
        if (taken != FLT_NONE) flt_schematic_push(s, flt_schematic_not(s, taken));
        flt_wire turn = u->row[row] = flt_schematic_pop(s, FLT_GATE_AND, mark);
        set_next(s, cell, flt_schematic_gate(s, FLT_GATE_OR, cell, turn), reset);
        if (table->has_x && row + 1 < table->n_rows)
            taken = row ? flt_schematic_gate(s, FLT_GATE_OR, taken, turn) : turn;
    }
    return flt_schematic_pop(s, FLT_GATE_AND, cells);
}

/* A full adder, or a half adder if there is no carry yet. The last one gives no carry. */
static flt_wire add_bits(flt_schematic *s, flt_wire a, flt_wire b, flt_wire *carry, bool is_last) {
    flt_wire half = flt_schematic_gate(s, FLT_GATE_XOR, a, b), in = *carry;
    if (!is_last) *carry = flt_schematic_gate(s, FLT_GATE_AND, a, b);
    if (in == FLT_NONE) return half;
    if (!is_last) *carry = flt_schematic_gate(s, FLT_GATE_OR, *carry, flt_schematic_gate(s, FLT_GATE_AND, half, in));
    return flt_schematic_gate(s, FLT_GATE_XOR, half, in);
}

flt_wire flt_unit_accumulate(flt_unit *u, flt_wire reset) {
    flt_schematic *s = &u->schematic;
    const flt_monitor *m = u->monitor;
    flt_wire carry = FLT_NONE, any_turn = FLT_NONE;
    flt_schematic_input(s, reset);
    flt_wire done = add_cells(u, reset);
    uint64_t good_sum = 0; /* from the present bit up */
    size_t mark = s->stack.n;
    s->part = "verifier";
    for (uint32_t column = 0; column < m->netlist->n_responses; column++, good_sum >>= 1) {
        for (uint32_t row = 0; row < m->table.n_rows; row++) {
            u->values[row] = flt_test_response(&m->table, row)[column];
            good_sum += u->values[row] == '1';
        }
        bool has_x = memchr(u->values, 'X', m->table.n_rows) != NULL;
        if (!has_x && any_turn == FLT_NONE) any_turn = flt_unit_any_row(u, "01");
        flt_wire enable = has_x ? flt_unit_any_row(u, "01") : any_turn,
                 sum = flt_schematic_numbered_wire(s, "sum_", column);
        flt_wire bit = flt_schematic_gate(s, FLT_GATE_AND, u->response[column], enable);
        set_next(s, sum, add_bits(s, sum, bit, &carry, column + 1 == m->netlist->n_responses), reset);
        flt_schematic_push(s, flt_schematic_is(s, sum, !(good_sum & 1)));
    }
    return flt_schematic_gate(s, FLT_GATE_AND, done, flt_schematic_pop(s, FLT_GATE_OR, mark));
}
