/* A tester set up for diagnosis tests, and the questions that they ask of a result. */
#ifndef FLT_TESTS_SUPPORT_DIAG_FIXTURE_H
#define FLT_TESTS_SUPPORT_DIAG_FIXTURE_H

#include "tests/support/harness.h"

typedef struct {
    flt_netlist *own_netlist;
    flt_patterns *own_patterns;
    const flt_netlist *netlist;
    flt_circuit *circuit;
    flt_scan *scan;
    flt_tester *tester;
    flt_faults *faults;
    uint64_t n_faults;
    flt_inject_params inject; /* for every log */
} diag_fixture;

/* With random patterns, from seed 1. */
diag_fixture bench_open(const char *path, uint32_t n_patterns, uint32_t n_chains, uint32_t n_channels);
diag_fixture bench_borrow(const flt_netlist *netlist, const flt_patterns *patterns, uint32_t n_chains,
                          uint32_t n_channels);
void bench_close(diag_fixture *bench);

/* The strings last until the test ends. */
const char *bench_fault_name(const diag_fixture *bench, uint64_t index);
const char *bench_random_fault(const diag_fixture *bench, uint64_t *state);
const char *bench_random_chain_defect(const diag_fixture *bench, const char *type, uint64_t *state);

flt_faillog *bench_inject(const diag_fixture *bench, const char *const *defects, size_t n_defects);
flt_diagnosis *bench_diagnose(const diag_fixture *bench, const flt_faillog *log, flt_method method);
bool bench_reproduces(const diag_fixture *bench, const char *const *defects, size_t n_defects, const flt_faillog *log);

bool log_fails(const flt_faillog *log);
flt_diagnosis_info diagnosis_info(const flt_diagnosis *diagnosis);
/* The rank of the suspect with that name or that equivalent; 0 if there is none. */
uint32_t rank_of(const flt_diagnosis *diagnosis, const char *defect);

/* Injects each explanation again, and requires the same log, and that rank 1 holds their members and nothing else. */
void require_sound(const diag_fixture *bench, const flt_diagnosis *diagnosis, const flt_faillog *log,
                   const char *subject);

#endif
