/* Wires with tri-state drivers, and ports in both directions.
 *
 * With `high` true while some driver gives 1, and `low` likewise, a bus is  high & !low | high & X | idle & !low.
 * So a conflict is X, and a bus that floats has its idle value: X, its pull, or what the tester puts on its port. On
 * such a pad the last term is  idle & released,  since the tester stays off unless the drivers are sure to. */
#include "base/lower_bound.h"
#include "netlist/build/draft.h"

#include <stdio.h>

flt_status flt_draft_driver_add(flt_builder *builder, flt_draft_driver driver) {
    builder->wires.at[driver.wire].traits |= FLT_WIRE_FLOATS;
    return FLT_PUSH(builder->drivers, driver) ? FLT_OK : flt_fail_memory(builder->err);
}

flt_status flt_builder_tristate(flt_builder *builder, flt_wire out, flt_wire data, flt_wire enable, bool inverts,
                                bool is_active_low, flt_loc loc) {
    uint32_t position = builder->wires.at[out].traits & FLT_WIRE_FLOATS ? 2 * (uint32_t)builder->drivers.n : 0;
    FLT_TRY(flt_draft_tap(builder, &data, out, position, loc));
    FLT_TRY(flt_draft_tap(builder, &enable, out, position + 1, loc));
    if (inverts) FLT_TRY(flt_draft_hidden_gate(builder, FLT_GATE_NOT, &data, 1, loc, &data));
    if (is_active_low) FLT_TRY(flt_draft_hidden_gate(builder, FLT_GATE_NOT, &enable, 1, loc, &enable));
    return flt_draft_driver_add(builder, (flt_draft_driver){out, data, enable});
}

flt_status flt_builder_inout(flt_builder *builder, flt_wire wire, flt_loc loc) {
    FLT_TRY(flt_builder_output(builder, wire, loc));
    FLT_TRY(flt_draft_push(builder, &builder->inputs, wire));
    return FLT_PUSH(builder->inouts, (flt_draft_inout){wire, FLT_NONE}) ? FLT_OK : flt_fail_memory(builder->err);
}

static flt_status add_tester_side(flt_builder *b, flt_draft_inout *port) {
    char *name;
    int length = asprintf(&name, "%s:in", flt_builder_wire_name(b, port->wire));
    if (length < 0) return flt_fail_memory(b->err);
    flt_status status = flt_builder_wire(b, name, (size_t)length, flt_draft_loc(b, port->wire), &port->tester_side);
    free(name);
    return status;
}

/* Each list has the inout ports in the order of `inouts`. */
static flt_status direct_inouts(flt_builder *b) {
    size_t n_inputs = 0, n_outputs = 0;
    for (size_t i = 0, k = 0; i < b->outputs.n; i++) {
        const flt_draft_wire *w = &b->wires.at[b->outputs.at[i]];
        bool is_inout = k < b->inouts.n && b->inouts.at[k].wire == b->outputs.at[i];
        k += is_inout;
        if (!is_inout || w->state != FLT_WIRE_UNDRIVEN || w->traits & FLT_WIRE_FLOATS)
            b->outputs.at[n_outputs++] = b->outputs.at[i];
    }
    for (size_t i = 0, k = 0; i < b->inputs.n; i++) {
        flt_wire wire = b->inputs.at[i];
        if (k < b->inouts.n && b->inouts.at[k].wire == wire) {
            flt_draft_inout *port = &b->inouts.at[k++];
            if (b->wires.at[wire].state != FLT_WIRE_UNDRIVEN) continue;
            if (b->wires.at[wire].traits & FLT_WIRE_FLOATS) FLT_TRY(add_tester_side(b, port));
            if (port->tester_side != FLT_NONE) wire = port->tester_side;
            b->wires.at[wire].state = FLT_WIRE_DRIVEN;
            b->wires.at[wire].kind = FLT_GATE_INPUT;
        }
        b->inputs.at[n_inputs++] = wire;
    }
    b->inputs.n = n_inputs;
    b->outputs.n = n_outputs;
    return FLT_OK;
}

static flt_status any_gives(flt_builder *b, const flt_draft_driver *drivers, size_t n, bool value, flt_loc loc,
                            flt_wire *any) {
    b->products.n = 0;
    for (size_t i = 0; i < n; i++) {
        flt_wire term = drivers[i].data;
        if (!value) FLT_TRY(flt_draft_hidden_gate(b, FLT_GATE_NOT, &term, 1, loc, &term));
        FLT_TRY(flt_draft_hidden_gate(b, FLT_GATE_AND, (flt_wire[]){term, drivers[i].enable}, 2, loc, &term));
        FLT_TRY(flt_draft_push(b, &b->products, term));
    }
    return flt_draft_hidden_gate(b, value ? FLT_GATE_OR : FLT_GATE_NOR, b->products.at, n, loc, any);
}

static flt_status idle_value(flt_builder *b, flt_wire bus, flt_wire tester_side, flt_loc loc, flt_wire *idle) {
    *idle = tester_side;
    if (tester_side != FLT_NONE) return flt_draft_tap(b, idle, bus, 2 * (uint32_t)b->drivers.n, loc);
    bool is_pulled = flt_builder_is_constant(b, bus, false) || flt_builder_is_constant(b, bus, true);
    return flt_draft_hidden_gate(b, is_pulled ? b->wires.at[bus].kind : FLT_GATE_UNKNOWN, NULL, 0, loc, idle);
}

/* Drivers fight if they give both values. That two of them must be on follows, except under X: one that passes an X
 * may give either value. */
static flt_status forbid_contention(flt_builder *b, const flt_draft_driver *drivers, size_t n, flt_wire high,
                                    flt_wire not_low, flt_loc loc) {
    flt_wire any = drivers->enable, several;
    b->products.n = 0;
    for (size_t i = 1; i < n; i++) {
        flt_wire pair[] = {any, drivers[i].enable}, both;
        FLT_TRY(flt_draft_hidden_gate(b, FLT_GATE_AND, pair, 2, loc, &both));
        FLT_TRY(flt_draft_push(b, &b->products, both));
        if (i + 1 < n) FLT_TRY(flt_draft_hidden_gate(b, FLT_GATE_OR, pair, 2, loc, &any));
    }
    FLT_TRY(flt_draft_hidden_gate(b, FLT_GATE_OR, b->products.at, b->products.n, loc, &several));
    for (unsigned after = 0; after <= (b->q.n > 0); after++)
        FLT_TRY(flt_draft_restrict(
            b, (flt_restriction){FLT_BUS_FIGHT,
                                 drivers->wire,
                                 3,
                                 {{several, true, after}, {high, true, after}, {not_low, false, after}}}));
    return FLT_OK;
}

static flt_status add_pad(flt_builder *b, const flt_draft_driver *drivers, size_t n, flt_wire tester_side, flt_loc loc,
                          flt_wire *released) {
    b->products.n = 0;
    /* A lone enable is read twice, as an inverter would get no node of its own in the compiled circuit. */
    for (size_t i = 0; i < FLT_MAX(n, 2); i++) FLT_TRY(flt_draft_push(b, &b->products, drivers[i % n].enable));
    FLT_TRY(flt_draft_hidden_gate(b, FLT_GATE_NOR, b->products.at, b->products.n, loc, released));
    flt_pad pad = {drivers->wire, *released, tester_side, FLT_NONE, (uint32_t)b->restrictions.n, 1 + (b->q.n > 0)};
    for (unsigned after = 0; after < pad.n_restrictions; after++)
        FLT_TRY(flt_draft_restrict(b, (flt_restriction){.danger = "the chip may fight the tester on",
                                                        .subject = pad.net,
                                                        .n_terms = 1,
                                                        .terms = {{*released, false, after}}}));
    return FLT_PUSH(b->pads, pad) ? FLT_OK : flt_fail_memory(b->err);
}

const flt_pad *flt_draft_pad_at(const flt_builder *builder, flt_wire wire) {
    size_t index = FLT_LOWER_BOUND(builder->pads.at, builder->pads.n, net, wire);
    return index < builder->pads.n && builder->pads.at[index].net == wire ? &builder->pads.at[index] : NULL;
}

static flt_status join(flt_builder *b, const flt_draft_driver *drivers, size_t n, flt_wire tester_side) {
    flt_wire bus = drivers->wire, high, not_low = FLT_NONE, idle, unknown, terms[3];
    flt_loc loc = flt_draft_loc(b, drivers->enable);
    FLT_TRY(any_gives(b, drivers, n, true, loc, &high));
    if (n > 1 || tester_side == FLT_NONE) FLT_TRY(any_gives(b, drivers, n, false, loc, &not_low));
    FLT_TRY(idle_value(b, bus, tester_side, loc, &idle));
    flt_wire yields = not_low;
    if (tester_side != FLT_NONE) FLT_TRY(add_pad(b, drivers, n, tester_side, loc, &yields));
    FLT_TRY(flt_draft_hidden_gate(b, FLT_GATE_AND, (flt_wire[]){idle, yields}, 2, loc, &terms[0]));
    terms[1] = high;
    if (n > 1) {
        FLT_TRY(forbid_contention(b, drivers, n, high, not_low, loc));
        FLT_TRY(flt_draft_hidden_gate(b, FLT_GATE_UNKNOWN, NULL, 0, loc, &unknown));
        FLT_TRY(flt_draft_hidden_gate(b, FLT_GATE_AND, (flt_wire[]){high, not_low}, 2, loc, &terms[1]));
        FLT_TRY(flt_draft_hidden_gate(b, FLT_GATE_AND, (flt_wire[]){high, unknown}, 2, loc, &terms[2]));
    }
    b->wires.at[bus].flags |= FLT_NET_COMPLEX_GATE;
    return flt_builder_gate(b, FLT_GATE_OR, bus, terms, n > 1 ? 3 : 2, loc);
}

static int by_wire(const void *left, const void *right) {
    const flt_draft_driver *a = left, *b = right;
    if (a->wire != b->wire) return a->wire < b->wire ? -1 : 1;
    return (a->enable > b->enable) - (a->enable < b->enable);
}

/* `tester_sides` has room for each wire. */
static flt_status join_all(flt_builder *b, flt_wire *tester_sides) {
    flt_draft_driver *drivers = b->drivers.at;
    qsort(drivers, b->drivers.n, sizeof *drivers, by_wire);
    for (size_t i = 0; i < b->drivers.n; i++) tester_sides[drivers[i].wire] = FLT_NONE;
    for (size_t i = 0; i < b->inouts.n; i++)
        if (b->inouts.at[i].tester_side != FLT_NONE) tester_sides[b->inouts.at[i].wire] = b->inouts.at[i].tester_side;
    for (size_t first = 0, end = 0; first < b->drivers.n; first = end) {
        while (end < b->drivers.n && drivers[end].wire == drivers[first].wire) end++;
        FLT_TRY(join(b, drivers + first, end - first, tester_sides[drivers[first].wire]));
    }
    return FLT_OK;
}

flt_status flt_draft_join_buses(flt_builder *builder) {
    if (builder->inouts.n) FLT_TRY(direct_inouts(builder));
    if (!builder->drivers.n) return FLT_OK;
    flt_wire *tester_sides = FLT_NEW(flt_wire, builder->wires.n);
    flt_status status = tester_sides ? join_all(builder, tester_sides) : flt_fail_memory(builder->err);
    free(tester_sides);
    return status;
}
