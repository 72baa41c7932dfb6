/* Gates as expressions on top of the builder. The first failure sticks and later calls do nothing, so that a piece of
 * hardware reads as its schematic and is checked once, at the end. */
#ifndef FLT_SIM_BIST_SKETCH_H
#define FLT_SIM_BIST_SKETCH_H

#include "core/builder.h"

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
} flt_sketch;

/* Makes a call to the builder, unless one has failed. */
#define FLT_SKETCH_DO(sketch, call) ((sketch)->status = (sketch)->status == FLT_OK ? (call) : (sketch)->status)

void flt_sketch_begin(flt_sketch *s, flt_error *err);
/* Hands over the netlist, and releases the sketch. */
flt_status flt_sketch_end(flt_sketch *s, flt_netlist **netlist);

/* Names the design after a circuit, as in "c17_bist". */
void flt_sketch_name(flt_sketch *s, const flt_netlist *circuit, const char *suffix);

/* A zeroed array, or NULL with the sketch failed. */
void *flt_sketch_array(flt_sketch *s, size_t count, size_t item_size);

/* A new wire without a driver. Should the name be taken, a number follows it. */
flt_wire flt_sketch_wire(flt_sketch *s, const char *prefix, const char *name);
flt_wire flt_sketch_numbered_wire(flt_sketch *s, const char *prefix, uint32_t number);
void flt_sketch_drive(flt_sketch *s, flt_wire out, flt_gate_kind kind, const flt_wire *inputs, size_t n_inputs);

/* A wide gate: note the top of the stack, push the inputs, and pop them into the gate. An AND, OR or XOR of one input
 * is that input, and one of none is a constant. */
void flt_sketch_push(flt_sketch *s, flt_wire wire);
flt_wire flt_sketch_pop(flt_sketch *s, flt_gate_kind kind, size_t mark);

flt_wire flt_sketch_gate(flt_sketch *s, flt_gate_kind kind, flt_wire a, flt_wire b);
/* A wire gets at most one inverter. */
flt_wire flt_sketch_not(flt_sketch *s, flt_wire wire);

/* 1 when the wire has this value. */
static inline flt_wire flt_sketch_is(flt_sketch *s, flt_wire wire, bool value) {
    return value ? wire : flt_sketch_not(s, wire);
}

#endif
