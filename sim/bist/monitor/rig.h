/* One block that holds a whole pattern set, for trying faults on it one after another. */
#ifndef FLT_SIM_BIST_MONITOR_RIG_H
#define FLT_SIM_BIST_MONITOR_RIG_H

#include "sim/bist/monitor/table.h"
#include "sim/logic/overlay.h"

typedef struct {
    flt_shape shape;
    uint64_t *good;
    flt_overlay overlay;
} flt_rig;

/* Simulates the good circuit on the rows of the table. Release the rig even after a failure. */
flt_status flt_rig_init(flt_rig *rig, const flt_circuit *circuit, const flt_test_table *table, flt_error *err);
void flt_rig_release(flt_rig *rig);

#endif
