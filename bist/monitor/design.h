/* The design of a circuit's monitors: the test table, decoders and compactor that all schemes are built from. */
#ifndef FLT_BIST_MONITOR_DESIGN_H
#define FLT_BIST_MONITOR_DESIGN_H

#include "bist/monitor/tree.h"
#include "model/faults.h"
#include <faultline/monitor.h>

/* The compactor outputs that a response column is XORed into. Most have no second, and one that is never known has
 * neither: those are FLT_NONE. */
typedef struct {
    uint32_t output, also;
} flt_feeds;

struct flt_monitor {
    const flt_circuit *circuit;
    const flt_netlist *netlist;
    flt_monitor_params params;
    flt_monitor_info info;
    flt_test_table table;
    flt_faults *faults; /* all of them, graded by the test set */
    flt_decoder_tree consecutive, paired;
    flt_feeds *feeds; /* [n_responses] */
    bool *selected;   /* [n_stimuli] the inputs of MICSET's decoder */
};

/* Each fills in its array in the monitor, which is allocated already, and its count in `info`. */
flt_status flt_monitor_choose_compactor(flt_monitor *monitor, flt_error *err);
flt_status flt_monitor_select_inputs(flt_monitor *monitor, flt_error *err);

/* The circuit's logic and the monitor, with an input for each stimulus column and `error` as the only output. Turns
 * faults of the circuit into the same faults of that netlist. */
flt_status flt_monitor_build_joint(const flt_monitor *monitor, flt_monitor_scheme scheme, flt_fault *faults,
                                   size_t n_faults, flt_netlist **netlist, flt_error *err);

#endif
