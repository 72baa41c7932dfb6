/* The columns in which a pattern says which clocks it pulses; see netlist/procedure.h. */
#ifndef FLT_MODEL_PULSES_H
#define FLT_MODEL_PULSES_H

#include "netlist/netlist.h"

/* It is also the number of the other inputs. */
static inline uint32_t flt_first_pulse_column(const flt_netlist *nl) {
    return nl->n_inputs - flt_pulse_count(&nl->test_access.procedure);
}

static inline bool flt_is_pulse_column(const flt_netlist *nl, uint32_t column) {
    return column < nl->n_inputs && column >= flt_first_pulse_column(nl);
}

static inline uint32_t flt_pulse_column(const flt_netlist *nl, uint32_t cycle, uint32_t clock) {
    return flt_first_pulse_column(nl) + cycle * nl->test_access.procedure.n_clocks + clock;
}

/* The letter in a clock's column for a pulse, or for none. */
static inline char flt_pulse_letter(const flt_netlist *nl, uint32_t clock, bool pulses) {
    return pulses == nl->test_access.procedure.clocks[clock].rests_high ? '0' : '1';
}

/* The letter in a pulse column when all clocks pulse once, as they do in a shift. */
char flt_pulse_of_all(const flt_netlist *nl, uint32_t column);

/* Makes a stimulus pulse no clock; or else all clocks, in the last cycle alone, as formats without pulses mean. */
void flt_pulses_reset(const flt_netlist *nl, char *stimulus, bool pulses_all);

/* Makes room for the pulses in a stimulus that has only its other columns, and pulses all clocks once. */
void flt_pulses_insert(const flt_netlist *nl, char *stimulus);

/* The number of a column's word among the random draws. Pulse columns take none. */
static inline uint64_t flt_random_position(const flt_netlist *nl, uint32_t column, size_t word) {
    uint32_t n_pulses = flt_pulse_count(&nl->test_access.procedure);
    return (uint64_t)word * (nl->n_inputs - n_pulses + flt_loaded_count(nl)) +
           (column < nl->n_inputs - n_pulses ? column : column - n_pulses);
}

/* A word of a pulse column for random patterns and self-test. The groups of clocks that are safe together take turns
 * in the last cycle. In an earlier one, any group may pulse, or none. Without scan, all clocks pulse. */
uint64_t flt_pulses_in_turn(const flt_netlist *nl, uint32_t column, size_t word);

#endif
