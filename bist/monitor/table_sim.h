/* Simulation of a whole pattern set as one block, for trying faults on it one after another. */
#ifndef FLT_BIST_MONITOR_TABLE_SIM_H
#define FLT_BIST_MONITOR_TABLE_SIM_H

#include "bist/monitor/table.h"
#include "sim/logic/overlay.h"

typedef struct {
    flt_shape shape;
    uint64_t *good;
    flt_overlay overlay;
} flt_table_sim;

/* Simulates the good circuit on the rows of the table. Release the simulation even after a failure. */
flt_status flt_table_sim_init(flt_table_sim *simulation, const flt_circuit *circuit, const flt_test_table *table,
                              flt_error *err);
void flt_table_sim_release(flt_table_sim *simulation);

#endif
