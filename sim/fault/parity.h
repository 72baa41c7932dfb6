/* Fault simulation into parity checks: over all patterns, does a fault flip an odd number of the response bits in a
 * given set? Each bit of a linear signature is such a check. */
#ifndef FLT_SIM_FAULT_PARITY_H
#define FLT_SIM_FAULT_PARITY_H

#include <faultline/sim.h>

enum { FLT_N_CHECKS = 8 };

/* The checks share a list of planes: in a response column, check j covers the patterns of plane first_plane + j. */
typedef struct {
    const uint32_t *first_plane; /* [n_responses] */
    size_t n_planes;
    /* Writes some words of each plane, one plane after another. Threads call it at the same time. */
    void (*fill)(const void *context, size_t first_word, size_t n_words, uint64_t *planes);
    const void *context;
} flt_checks;

/* Simulates the classes that are set in `passes`, and clears those that fail a check. Classes that are the same fault
 * in the compiled circuit must have equal entries. */
flt_status flt_fsim_check(const flt_circuit *circuit, const flt_patterns *patterns, const flt_faults *faults,
                          const flt_checks *checks, const flt_fsim_params *params, bool *passes, flt_error *err);

#endif
