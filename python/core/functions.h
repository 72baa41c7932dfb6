/* The functions of the module, by subject. Each list ends with a zeroed entry. python/faultline/_core.pyi has their
 * keywords and results. */
#ifndef FLT_PYTHON_CORE_FUNCTIONS_H
#define FLT_PYTHON_CORE_FUNCTIONS_H

#include "python/core/arguments.h"
#include "python/core/callbacks.h"
#include "python/core/results.h"
#include "python/core/threads.h"

#include "cli/report/responses.h"

extern const flt_py_function flt_py_netlist_functions[], flt_py_graph_functions[], flt_py_pattern_functions[],
    flt_py_fault_functions[], flt_py_grading_functions[], flt_py_atpg_functions[], flt_py_stumps_functions[],
    flt_py_tester_functions[], flt_py_diagnosis_functions[], flt_py_campaign_functions[], flt_py_trial_functions[],
    flt_py_dataset_functions[];

/* What several subjects take from the keywords. */
flt_diagnose_params flt_py_diagnose_params(flt_py_call *call);
flt_campaign_params flt_py_recipe(flt_py_call *call);
/* Those of the file at `fault_path`, or all. The call may change them until it ends. */
flt_faults *flt_py_new_faults(flt_py_call *call);
/* Compares the responses that the patterns expect, if any, with those of the circuit. */
void flt_py_check_responses(flt_py_call *call, flt_response_check *check);

static inline flt_netlist_info flt_py_netlist_info(flt_py_call *call) {
    flt_netlist_info info = {0};
    flt_netlist_get_info(flt_py_object(call, FLT_PY_NETLIST), &info);
    return info;
}

#endif
