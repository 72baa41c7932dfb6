/* The flip-flops that a sequence never brings out of X. */
#ifndef FLT_CLI_REPORT_UNKNOWN_STATE_H
#define FLT_CLI_REPORT_UNKNOWN_STATE_H

#include "cli/report/json.h"

#include <faultline/sequential.h>

typedef struct {
    const char **names; /* the caller frees this array */
    uint32_t n_names, n_flip_flops;
} flt_unknown_state;

flt_status flt_unknown_state_find(const flt_netlist *netlist, const flt_circuit *circuit, const flt_patterns *patterns,
                                  flt_unknown_state *state, flt_error *err);
/* A paragraph that names the first few, or nothing if there are none. */
void flt_unknown_state_print(const flt_unknown_state *state, FILE *out);
void flt_unknown_state_put(const flt_unknown_state *state, json_t *report);

#endif
