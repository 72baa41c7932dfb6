#include "model/pulses.h"

#include "base/random.h"

#include <string.h>

char flt_pulse_of_all(const flt_netlist *nl, uint32_t column) {
    uint32_t n_clocks = nl->test_access.procedure.n_clocks;
    return flt_pulse_letter(nl, (column - flt_first_pulse_column(nl)) % n_clocks, nl->n_inputs - column <= n_clocks);
}

void flt_pulses_reset(const flt_netlist *nl, char *stimulus, bool pulses_all) {
    const flt_procedure *p = &nl->test_access.procedure;
    for (uint32_t cycle = 0; cycle < p->n_cycles; cycle++)
        for (uint32_t clock = 0; clock < p->n_clocks; clock++)
            stimulus[flt_pulse_column(nl, cycle, clock)] =
                flt_pulse_letter(nl, clock, pulses_all && cycle + 1 == p->n_cycles);
}

void flt_pulses_insert(const flt_netlist *nl, char *stimulus) {
    if (!nl->test_access.procedure.n_clocks) return;
    memmove(stimulus + nl->n_inputs, stimulus + flt_first_pulse_column(nl), nl->n_flip_flops);
    flt_pulses_reset(nl, stimulus, true);
}

uint64_t flt_pulses_in_turn(const flt_netlist *nl, uint32_t column, size_t word) {
    const flt_procedure *p = &nl->test_access.procedure;
    uint32_t index = column - flt_first_pulse_column(nl), cycle = index / p->n_clocks, clock = index % p->n_clocks;
    if (nl->sequential) return flt_pulse_letter(nl, clock, true) == '1' ? UINT64_MAX : 0;
    uint64_t pulses = 0;
    for (unsigned lane = 0; lane < 64; lane++) {
        uint64_t pattern = 64 * (uint64_t)word + lane;
        uint64_t group =
            cycle + 1 == p->n_cycles ? pattern % p->n_groups : flt_splitmix(cycle, pattern) % (p->n_groups + 1);
        pulses |= (uint64_t)(group < p->n_groups && p->in_group[group * p->n_clocks + clock]) << lane;
    }
    return p->clocks[clock].rests_high ? ~pulses : pulses;
}
