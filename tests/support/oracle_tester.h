/* The slow reference tester: a set of defects in, the text of a fail log out.
 *
 *     oracle_tester tester = {.circuit = circuit, .patterns = &patterns, .n_chains = 2};
 *     oracle_defect defects[] = {{.kind = ORACLE_CHAIN_SA1, .chain = 1, .cell = 3}, faults->fault[7].defect};
 *     char *log = oracle_tester_log(&tester, defects, 2); */
#ifndef FLT_TESTS_SUPPORT_ORACLE_TESTER_H
#define FLT_TESTS_SUPPORT_ORACLE_TESTER_H

#include "tests/support/oracle.h"

typedef struct {
    const random_circuit *circuit;
    const random_patterns *patterns;
    int n_chains;   /* 0 if there are no flip-flops */
    int n_channels; /* 0 for no compactor */
    int fail_limit; /* 0 for none */
    bool no_flush;
} oracle_tester;

/* A chain defect can sit at any cell from 0 to this, inclusive. */
int oracle_chain_length(const oracle_tester *tester, int chain);

bool oracle_is_on_path(const oracle_defect *d);

/* What such a defect, if it is no bridge, makes of a bit, given the bits that pass before and after it. */
char oracle_corrupt(const oracle_defect *d, char before, char bit, char after);

/* No two defects may share a site or a cell, and oracle_bridges_allowed must hold. At most one is a scan-path bridge.
 * Release the text with free(). */
char *oracle_tester_log(const oracle_tester *tester, const oracle_defect *defects, int n_defects);

#endif
