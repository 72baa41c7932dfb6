#include "bist/monitor/table_sim.h"

#include "sim/logic/good.h"

flt_status flt_table_sim_init(flt_table_sim *simulation, const flt_circuit *circuit, const flt_test_table *table,
                              flt_error *err) {
    *simulation = (flt_table_sim){0};
    flt_patterns *patterns = NULL;
    FLT_TRY(flt_test_table_patterns(table, circuit->netlist, &patterns, err));
    simulation->shape = (flt_shape){flt_plane_words(table->n_rows), flt_needs_x(circuit, patterns)};
    simulation->good = flt_rows_new(circuit->n_nodes, simulation->shape);
    if (simulation->good) flt_good_simulate(circuit, patterns, 0, NULL, simulation->good, simulation->shape);
    flt_patterns_free(patterns);
    return simulation->good && flt_overlay_init(&simulation->overlay, circuit, simulation->good, simulation->shape)
               ? FLT_OK
               : flt_fail_memory(err);
}

void flt_table_sim_release(flt_table_sim *simulation) {
    flt_overlay_release(&simulation->overlay);
    free(simulation->good);
}
