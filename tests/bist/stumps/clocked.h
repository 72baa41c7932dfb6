/* The slow reference self-test: every register is an array of '0', '1' and 'X', and every clock cycle is simulated. It
 * follows docs/bist-run.md, and calls nothing in the library. */
#ifndef FLT_TESTS_BIST_STUMPS_CLOCKED_H
#define FLT_TESTS_BIST_STUMPS_CLOCKED_H

#include "tests/support/oracle.h"

enum { CLOCKED_MAX_CHAINS = 128, CLOCKED_MAX_WIDTH = 64 };

typedef struct {
    int width;
    uint64_t taps; /* the polynomial below its top term */
} clocked_register;

typedef struct {
    const random_circuit *circuit;
    int n_patterns, n_scan_chains, n_channels; /* 0 channels for no compactor */
    clocked_register prpg, misr;
    uint64_t prpg_state, phase_taps[CLOCKED_MAX_CHAINS];
    bool masked[RANDOM_MAX_COLUMNS];
} clocked_design;

typedef struct {
    uint64_t signature; /* with 0 in place of each X */
    bool is_known;
    long n_cycles;
    int n_unknown[RANDOM_MAX_COLUMNS], first_unknown[RANDOM_MAX_COLUMNS]; /* patterns, by response column */
} clocked_result;

/* Of the chain defects, only sa0 and sa1 are simulated. `observe` may be NULL, or else gets each capture. */
typedef void clocked_observer(void *context, int pattern, const char *stimulus, char *response);
clocked_result clocked_run(const clocked_design *design, const oracle_defect *defects, int n_defects,
                           clocked_observer *observe, void *context);

#endif
