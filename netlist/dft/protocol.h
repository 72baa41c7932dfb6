/* A design under a test protocol.
 *
 *   protocol_ports.c  the protocol's signals as ports, and its vectors as cycles that a tester can apply
 *   cycle_sim.c       those cycles in 0, 1 and X, which shows what they leave in the flip-flops
 *   protocol_check.c  whether the chains are those of the protocol, and shift or keep their bits in each cycle
 *
 * A flip-flop whose value is known in every shift or in every capture is a mode register: a bit of a JTAG instruction,
 * say, or of the state of its controller. Each mode assigns it, as it does a port. */
#ifndef FLT_NETLIST_DFT_PROTOCOL_H
#define FLT_NETLIST_DFT_PROTOCOL_H

#include "netlist/dft/dft.h"

#define FLT_PROTOCOL_REMEDY                                                                                            \
    "mend the chain or the protocol; test_setup must select the chains, and F must hold the inputs that keep them so"

/* For a row of the load, or for the capture as the row after the last. */
static inline uint8_t *flt_dft_states_in(const flt_dft *dft, uint32_t row) {
    return dft->protocol.states + (row - dft->b->test_access.sequence.n_set_up) * (2 * dft->b->storage.n);
}

static inline bool flt_dft_is_mode_register(const flt_dft *dft, size_t index) {
    return flt_dft_register_level(dft, index, FLT_MODE_SHIFT) != FLT_LEVEL_X ||
           flt_dft_register_level(dft, index, FLT_MODE_CAPTURE) != FLT_LEVEL_X;
}

void flt_dft_release_protocol(flt_dft *dft);

/* Before the clocks are sought: gives the ports the roles and levels that the protocol says. */
flt_status flt_dft_take_protocol(flt_dft *dft);
/* After that: settles which ports are clocks, and makes the test access's sequence. */
flt_status flt_dft_make_sequence(flt_dft *dft);

/* Fills dft->protocol.states and `moves_early`. A port that may stay keeps its level for shifting in captures. */
flt_status flt_dft_simulate_protocol(flt_dft *dft);
/* What a port does in a row of the sequence, or in the capture. It works without a protocol too, for the plain shift.
 */
char flt_dft_letter_in(const flt_dft *dft, uint32_t row, size_t port);
/* As flt_dft_enter, for one cycle: with the flip-flops as they are before its pulse, or during it. Only the clocks that
 * pulse stay unknown. */
void flt_dft_enter_row(flt_dft *dft, uint32_t row, bool in_pulse);

/* Once the chains are traced. Also holds the ports that the mode registers need. Leaves the graph as tracing did. */
flt_status flt_dft_check_protocol(flt_dft *dft);
/* Once captures are modelled: a mode register is a constant in them. */
void flt_dft_tie_mode_registers(flt_dft *dft);

#endif
