/* Builds hardware from nested gate expressions, on top of the netlist builder. After the first failure later calls do
 * nothing, so the code reads like a schematic and checks for errors once, at the end. */
#ifndef FLT_BIST_SCHEMATIC_H
#define FLT_BIST_SCHEMATIC_H

#include "netlist/build/builder.h"

typedef FLT_VEC(flt_wire) flt_wires;

typedef struct {
    flt_builder *builder;
    flt_error *err;
    flt_status status;
    const char *part; /* new gates are named after it */
    uint32_t n_wires, n_unnamed;
    flt_wires stack;    /* the inputs of the wide gates under way */
    flt_wires inverses; /* [wire] FLT_NONE until one is needed */
    FLT_VEC(char) name;
} flt_schematic;

void flt_schematic_begin(flt_schematic *s, flt_error *err);
/* Hands over the netlist, and releases the schematic. */
flt_status flt_schematic_end(flt_schematic *s, flt_netlist **netlist);

/* Names the design after a circuit, as in "c17_bist". */
void flt_schematic_name(flt_schematic *s, const flt_netlist *circuit, const char *suffix);

/* A zeroed array. On failure it is NULL, and the schematic records the error. */
void *flt_schematic_array(flt_schematic *s, size_t count, size_t item_size);

/* A new wire without a driver. Should the name be taken, a number follows it. */
flt_wire flt_schematic_wire(flt_schematic *s, const char *prefix, const char *name);
flt_wire flt_schematic_numbered_wire(flt_schematic *s, const char *prefix, uint32_t number);
void flt_schematic_drive(flt_schematic *s, flt_wire out, flt_gate_kind kind, const flt_wire *inputs, size_t n_inputs);

void flt_schematic_input(flt_schematic *s, flt_wire wire);
void flt_schematic_output(flt_schematic *s, flt_wire wire);
void flt_schematic_flip_flop(flt_schematic *s, flt_wire q, flt_wire d);
/* Copies the gate of a net. Each net n of that netlist has the wire first + n. No wide gate may be under way. */
void flt_schematic_copy_gate(flt_schematic *s, const flt_netlist *nl, flt_net net, flt_wire first);

/* A wide gate: note the top of the stack, push the inputs, and pop them into the gate. An AND, OR or XOR of one input
 * is that input, and one of none is a constant. */
void flt_schematic_push(flt_schematic *s, flt_wire wire);
flt_wire flt_schematic_pop(flt_schematic *s, flt_gate_kind kind, size_t mark);

flt_wire flt_schematic_gate(flt_schematic *s, flt_gate_kind kind, flt_wire a, flt_wire b);
flt_wire flt_schematic_constant(flt_schematic *s, bool value);
/* A wire gets at most one inverter. */
flt_wire flt_schematic_not(flt_schematic *s, flt_wire wire);

/* 1 when the wire has this value. */
static inline flt_wire flt_schematic_is(flt_schematic *s, flt_wire wire, bool value) {
    return value ? wire : flt_schematic_not(s, wire);
}

#endif
