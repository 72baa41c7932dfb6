/* A tour of the public API that writes down every result. It asserts nothing, so any thread can take it. */
#ifndef FLT_TESTS_THREADS_TOUR_H
#define FLT_TESTS_THREADS_TOUR_H

#include <faultline/faultline.h>

/* One of each handle that calls take as const. */
typedef struct {
    flt_netlist *netlist;
    flt_circuit *circuit;
    flt_scan *scan;
    flt_patterns *patterns;
    flt_tester *tester;
    flt_faillog *log;
    flt_compacted *compacted;
    flt_campaign *campaign;
    flt_stumps *stumps;
    flt_monitor *monitor;
} tour_handles;

typedef struct {
    const char *netlist; /* its path; it has a flip-flop for each of two chains, or more */
    uint32_t n_threads;  /* that each call asks for */
    FILE *out;
    flt_error err;
} tour;

/* The handles can be closed whatever the result. */
flt_status tour_open(tour *t, tour_handles *h);
void tour_close(tour_handles *h);

/* Reads Verilog, Liberty and patterns, and runs every algorithm on the handles. */
flt_status tour_take(tour *t, const tour_handles *h);

#endif
