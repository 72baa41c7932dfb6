/* The gates around one net. */
#ifndef FLT_CLI_REPORT_HTML_SCHEMATIC_H
#define FLT_CLI_REPORT_HTML_SCHEMATIC_H

#include <faultline/nets.h>
#include <stdio.h>

typedef struct {
    const flt_defect_place *places; /* of the suspect, then of its equivalents; at least one */
    size_t n_places;
    bool in_gate;           /* the suspect lies inside the gate that drives the first place */
    const uint32_t *rivals; /* the nets of other suspects */
    size_t n_rivals;
} flt_schematic_marks;

/* Begins a figure and draws in it. Unless this fails, the caller ends the figure with its caption. */
flt_status flt_draw_schematic(const flt_netlist *netlist, uint32_t net, const flt_schematic_marks *marks, FILE *out,
                              flt_error *err);

#endif
