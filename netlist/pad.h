/* A port that both the chip and the tester can drive: an inout port with tri-state drivers.
 *
 * In the netlist's graph the tester's level counts whenever the chip's drivers are off. A real tester has to know
 * beforehand whether to drive, and sim/logic/circuit.h says how the compiled circuit models that. */
#ifndef FLT_NETLIST_PAD_H
#define FLT_NETLIST_PAD_H

#include <faultline/base.h>

/* Its nets are wires while it is in a draft. */
typedef struct {
    uint32_t net;      /* an OR whose first pin reads AND(the tester's level, released), unless a loop is cut there */
    uint32_t released; /* 1 while all the chip's drivers are off */
    uint32_t input;    /* the tester's level: a stimulus column, or a constant for a port that has none */
    uint32_t output;   /* a response column; not set in a draft */
    /* These restrictions say that the chip does not drive it, before a pulse and after. */
    uint32_t first_restriction, n_restrictions;
} flt_pad;

#endif
