/* A replayed upset as a value change dump. The scopes `good` and `upset` each have the inputs, the outputs and the
 * flip-flops, and `cycle` and `differs` stand beside them. A cycle lasts one unit of time. */
#ifndef FLT_CLI_REPORT_WAVEFORM_H
#define FLT_CLI_REPORT_WAVEFORM_H

#include <faultline/sequential.h>

typedef struct {
    FILE *out;
    flt_netlist_info netlist;
    char *shown; /* the last value of each variable of one bit */
    uint32_t n_cycles;
} flt_waveform;

void flt_waveform_begin(flt_waveform *waveform, const flt_netlist *netlist, FILE *out);
/* A flt_cycle_fn whose context is the waveform. */
void flt_waveform_add(void *context, uint32_t cycle, const flt_cycle_values *good, const flt_cycle_values *upset);
void flt_waveform_end(flt_waveform *waveform);

#endif
