#include "bist/schematic.h"

#include <inttypes.h>
#include <stdio.h>
#include <string.h>

/* Makes a call to the builder, unless one has failed. */
#define BUILD(schematic, call) ((schematic)->status = (schematic)->status == FLT_OK ? (call) : (schematic)->status)

static bool require_memory(flt_schematic *s, bool allocated) {
    if (!allocated) BUILD(s, flt_fail_memory(s->err));
    return allocated && s->status == FLT_OK;
}

void flt_schematic_begin(flt_schematic *s, flt_error *err) {
    *s = (flt_schematic){.err = err};
    s->status = flt_builder_new(&s->builder, err);
}

flt_status flt_schematic_end(flt_schematic *s, flt_netlist **netlist) {
    *netlist = NULL;
    BUILD(s, flt_builder_finish(s->builder, netlist));
    flt_builder_free(s->builder);
    free(s->stack.at);
    free(s->inverses.at);
    free(s->name.at);
    return s->status;
}

void flt_schematic_name(flt_schematic *s, const flt_netlist *circuit, const char *suffix) {
    char name[256];
    snprintf(name, sizeof name, "%.200s_%s", circuit->name, suffix);
    BUILD(s, flt_builder_name(s->builder, name, strlen(name)));
}

void *flt_schematic_array(flt_schematic *s, size_t count, size_t item_size) {
    void *array = flt_array_new(count, item_size);
    require_memory(s, array != NULL);
    return array;
}

/* The builder numbers wires in order, so an earlier number means that the name was already taken. */
flt_wire flt_schematic_wire(flt_schematic *s, const char *prefix, const char *name) {
    size_t length = strlen(prefix) + strlen(name), room = length + sizeof "_4294967295";
    if (!require_memory(s, FLT_RESERVE(s->name, room) && FLT_PUSH(s->inverses, FLT_NONE))) return 0;
    snprintf(s->name.at, room, "%s%s", prefix, name);
    for (uint32_t number = 2;; number++) {
        flt_wire wire = 0;
        s->status = flt_builder_wire(s->builder, s->name.at, strlen(s->name.at), FLT_NOWHERE, &wire);
        if (s->status != FLT_OK) return 0;
        if (wire == s->n_wires) return s->n_wires++;
        snprintf(s->name.at + length, room - length, "_%" PRIu32, number);
    }
}

flt_wire flt_schematic_numbered_wire(flt_schematic *s, const char *prefix, uint32_t number) {
    char digits[sizeof "4294967295"];
    snprintf(digits, sizeof digits, "%" PRIu32, number);
    return flt_schematic_wire(s, prefix, digits);
}

void flt_schematic_drive(flt_schematic *s, flt_wire out, flt_gate_kind kind, const flt_wire *inputs, size_t n_inputs) {
    BUILD(s, flt_builder_gate(s->builder, kind, out, inputs, n_inputs, FLT_NOWHERE));
}

void flt_schematic_input(flt_schematic *s, flt_wire wire) {
    BUILD(s, flt_builder_input(s->builder, wire, FLT_NOWHERE));
}

void flt_schematic_output(flt_schematic *s, flt_wire wire) {
    BUILD(s, flt_builder_output(s->builder, wire, FLT_NOWHERE));
}

void flt_schematic_flip_flop(flt_schematic *s, flt_wire q, flt_wire d) {
    BUILD(s, flt_builder_flip_flop(s->builder, q, d, FLT_NOWHERE));
}

void flt_schematic_copy_gate(flt_schematic *s, const flt_netlist *nl, flt_net net, flt_wire first) {
    for (flt_pin pin = nl->fanin_at[net]; pin < nl->fanin_at[net + 1]; pin++)
        flt_schematic_push(s, first + nl->fanin[pin]);
    flt_schematic_drive(s, first + net, nl->kind[net], s->stack.at, s->stack.n);
    s->stack.n = 0;
}

static flt_wire add_gate(flt_schematic *s, flt_gate_kind kind, const flt_wire *inputs, size_t n_inputs) {
    char number[sizeof "_4294967295"];
    snprintf(number, sizeof number, "_%" PRIu32, s->n_unnamed++);
    flt_wire out = flt_schematic_wire(s, s->part, number);
    flt_schematic_drive(s, out, kind, inputs, n_inputs);
    return out;
}

void flt_schematic_push(flt_schematic *s, flt_wire wire) { require_memory(s, FLT_PUSH(s->stack, wire)); }

flt_wire flt_schematic_pop(flt_schematic *s, flt_gate_kind kind, size_t mark) {
    size_t n_inputs = s->stack.n - mark;
    s->stack.n = mark;
    if (!n_inputs) return flt_schematic_constant(s, kind == FLT_GATE_AND || kind == FLT_GATE_NOR);
    if (n_inputs == 1) return flt_schematic_is(s, s->stack.at[mark], kind != FLT_GATE_NOR);
    return add_gate(s, kind, s->stack.at + mark, n_inputs);
}

flt_wire flt_schematic_gate(flt_schematic *s, flt_gate_kind kind, flt_wire a, flt_wire b) {
    return add_gate(s, kind, (flt_wire[]){a, b}, 2);
}

flt_wire flt_schematic_constant(flt_schematic *s, bool value) {
    return add_gate(s, value ? FLT_GATE_ONE : FLT_GATE_ZERO, NULL, 0);
}

flt_wire flt_schematic_not(flt_schematic *s, flt_wire wire) {
    if (s->status != FLT_OK) return 0;
    if (s->inverses.at[wire] != FLT_NONE) return s->inverses.at[wire];
    flt_wire inverse = add_gate(s, FLT_GATE_NOT, &wire, 1);
    s->inverses.at[wire] = inverse;
    return inverse;
}
