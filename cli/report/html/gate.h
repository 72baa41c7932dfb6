/* The symbol of a gate. */
#ifndef FLT_CLI_REPORT_HTML_GATE_H
#define FLT_CLI_REPORT_HTML_GATE_H

#include <stdio.h>

/* A symbol is this wide, its inverting bubble included. */
enum { FLT_GATE_WIDTH = 48 };

/* `gate` is as in flt_net_info, and (x, y) is the middle of its left side. It covers the ends of wires. */
void flt_draw_gate(const char *gate, const char *style, double x, double y, FILE *out);

#endif
