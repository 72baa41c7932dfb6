/* Logic and fault simulation. Results are the same on every kernel and with any number of threads.
 *
 * Values are 0, 1 and X, and only 0 against 1 is a difference. A run with no X in it pays nothing for them. */
#ifndef FAULTLINE_SIM_H
#define FAULTLINE_SIM_H

#include <faultline/faults.h>
#include <faultline/patterns.h>

FLT_BEGIN_DECLS

/* A netlist compiled for simulation. */
typedef struct flt_circuit flt_circuit;

typedef struct {
    const char *kernel;         /* by default the fastest that this processor runs */
    const char *const *x_masks; /* nets whose drivers become X-mask gates, which give X whatever they read */
    size_t n_x_masks;
    /* A pad reads its input column whenever the chip's drivers are off, even if a fault turns them off, and the chip
     * wins any fight. That suits self-test, and is how release 0.1.0 took a tester. */
    bool weak_pads;
    bool start_at_zero;   /* the storage of a sequential netlist starts at 0, and not at X */
    const flt_scan *scan; /* for launch on shift; by default the netlist's own chains */
    /* A netlist with a launch compiles either for its transition faults, or with this for the defects of tester.h,
     * which act in the launch cycle too. */
    bool for_tester;
} flt_circuit_params;

/* The kernels that this processor runs, fastest first: "avx512", "avx2", "portable". NULL past the last. */
FLT_API const char *flt_kernel_name(size_t index);

FLT_API flt_status flt_circuit_new(const flt_netlist *netlist, const flt_circuit_params *params, flt_circuit **circuit,
                                   flt_error *err);
FLT_API void flt_circuit_free(flt_circuit *circuit);
FLT_API const char *flt_circuit_kernel(const flt_circuit *circuit);

/* Gets each pattern in order, as strings of '0', '1' and 'X'. The input of a pad is X unless the tester is to drive it.
 * Returning false cancels the run. */
typedef bool flt_response_fn(void *context, uint32_t pattern, const char *stimulus, const char *response);
/* Gets each response bit that the pattern file expects to be `expected`, and that we find to be the opposite. The bits
 * of output channels count as further columns, channel by channel from cell 0. */
typedef void flt_mismatch_fn(void *context, uint32_t pattern, uint32_t column, bool expected);

typedef struct {
    flt_response_fn *on_response;
    flt_mismatch_fn *on_mismatch;
    flt_progress_fn *on_progress;
    void *context;
    bool digest;                /* compute stats.digest */
    const flt_array *responses; /* to fill, with a row for each pattern; a masked output is X */
} flt_lsim_params;

typedef struct {
    uint64_t n_mismatches;
    uint64_t n_unconfirmed; /* bits with an expected value that we find to be X */
    uint64_t digest;        /* of all the responses, to tell one run from another; no release changes its formula */
    uint64_t n_masked;      /* bits that we know, and that a tester's program could compare but does not */
} flt_lsim_stats;

/* Simulates the good circuit. */
FLT_API flt_status flt_lsim_run(const flt_circuit *circuit, const flt_patterns *patterns, const flt_lsim_params *params,
                                flt_lsim_stats *stats, flt_error *err);

typedef struct {
    bool no_drop;       /* keep simulating detected faults, to count their detections */
    uint32_t n_threads; /* by default one for each processor */
    flt_progress_fn *on_progress;
    void *context;
} flt_fsim_params;

typedef struct {
    uint64_t n_gate_evals; /* a measure of work: two-input gates evaluated, each on a block of patterns */
} flt_fsim_stats;

/* Finds the first pattern that detects each fault. This replaces the results of any earlier run in `faults`. */
FLT_API flt_status flt_fsim_run(const flt_circuit *circuit, const flt_patterns *patterns, flt_faults *faults,
                                const flt_fsim_params *params, flt_fsim_stats *stats, flt_error *err);
/* The same for one of n_parts shares of the faults, counted from 0, so that several machines can divide the work. The
 * other faults are left undetected. flt_faults_credit joins the parts again. */
FLT_API flt_status flt_fsim_run_part(const flt_circuit *circuit, const flt_patterns *patterns, flt_faults *faults,
                                     uint32_t part, uint32_t n_parts, const flt_fsim_params *params,
                                     flt_fsim_stats *stats, flt_error *err);

/* The fault dictionary: a row for each fault of the list and a column for each pattern, with 1 where the pattern
 * detects the fault, and otherwise 0. It runs on the calling thread. `on_progress` may be NULL. */
FLT_API flt_status flt_fsim_dictionary(const flt_circuit *circuit, const flt_patterns *patterns,
                                       const flt_faults *faults, flt_progress_fn *on_progress, void *context,
                                       const flt_array *table, flt_error *err);

FLT_END_DECLS

#endif
