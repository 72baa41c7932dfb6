/* Each allocation of the library fails in turn. A call then reports FLT_ERR_MEMORY, or gives its usual result. In the
 * build with sanitizers, it must also leak nothing. */
#ifndef FLT_TESTS_MEMORY_SWEEP_H
#define FLT_TESTS_MEMORY_SWEEP_H

#include "base/error.h"
#include "base/memory.h"
#include "tests/support/harness.h"

/* Makes some calls, prints their results, and frees what they made. */
typedef flt_status job_fn(const void *subject, FILE *out, flt_error *err);

void sweep(const char *name, job_fn *job, const void *subject);
/* A job with more than `n_small` allocations fails only at the places that have not been surveyed before. */
void sweep_places(const char *name, job_fn *job, const void *subject, long n_small);

/* The small chip that most jobs work on, once load_chip has been called. */
typedef struct {
    flt_netlist *netlist;
    flt_scan *scan;
    flt_circuit *circuit;
    flt_stumps *stumps;
    const flt_patterns *patterns;
    flt_tester *tester;
} small_chip;

extern small_chip the;

enum { N_PATTERNS = 48 };

void load_chip(void);
/* Prints nothing for NULL. */
void print_suspects(const flt_diagnosis *diagnosis, FILE *out);

#endif
