/* Logic self-test in the STUMPS architecture: a pattern generator (PRPG) fills the scan chains through a phase shifter,
 * and a signature register (MISR) compacts what they unload. Primary inputs and outputs sit in wrapper chains.
 *
 * Results are those of the hardware, shift cycle by shift cycle. docs/bist-run.md defines it. */
#ifndef FAULTLINE_STUMPS_H
#define FAULTLINE_STUMPS_H

#include <faultline/scan.h>
#include <faultline/sim.h>

FLT_BEGIN_DECLS

typedef struct flt_stumps flt_stumps;

#define FLT_DEFAULT_STUMPS_WIDTH 32
#define FLT_MAX_STUMPS_WIDTH 64

/* Both registers are LFSRs of type 2, with the XOR gates between the stages. Bit i of a state is stage i. */
typedef struct {
    uint32_t n_patterns;
    uint64_t seed;                   /* from which the PRPG's first state is drawn */
    uint64_t prpg_state;             /* or that state itself */
    uint32_t prpg_width, misr_width; /* by default the polynomial's degree, or 32 */
    /* Such as "x^4+x+1"; by default the built-in primitive polynomial of that width. */
    const char *prpg_polynomial, *misr_polynomial;
    bool prpg_xnor; /* the PRPG has XNOR gates. Its first state is then prpg_state, even if that is 0. */
} flt_stumps_params;

typedef struct {
    uint32_t n_patterns;
    uint32_t n_scan_chains, n_input_chains, n_output_chains; /* numbered in this order */
    uint32_t n_shifts;                                       /* for each pattern */
    uint64_t n_cycles;                                       /* of the whole test, with the last unload */
    uint32_t prpg_width, misr_width;
    const char *prpg_polynomial, *misr_polynomial;
    uint64_t prpg_state;
    bool chains_overlap; /* the PRPG is too narrow to give each cell a bit of its own */
    uint32_t n_masked;   /* response columns that are kept out of the MISR */
    bool prpg_xnor;
} flt_stumps_info;

FLT_API flt_status flt_stumps_new(const flt_scan *scan, const flt_stumps_params *params, flt_stumps **stumps,
                                  flt_error *err);
FLT_API void flt_stumps_free(flt_stumps *stumps);
FLT_API void flt_stumps_get_info(const flt_stumps *stumps, flt_stumps_info *info);

/* The PRPG stages whose XOR feeds a chain, a bit each. 0 for an output chain, and past the last. */
FLT_API uint64_t flt_stumps_phase_taps(const flt_stumps *stumps, uint32_t chain);
/* What the chains load. The patterns take no memory, and a longer test extends a shorter one. */
FLT_API const flt_patterns *flt_stumps_patterns(const flt_stumps *stumps);

/* Keeps a response column out of the MISR: its cell unloads 0 in every pattern, and detects nothing. */
FLT_API flt_status flt_stumps_mask(flt_stumps *stumps, uint32_t column, flt_error *err);

/* What the test of one die ends with. */
typedef struct flt_stumps_result flt_stumps_result;

typedef struct {
    const char *const *defects; /* as for flt_tester_inject, but no scan-path bridge; none for the golden signature */
    size_t n_defects;
    uint64_t defect_seed;
    uint32_t n_threads; /* by default one for each processor */
    flt_progress_fn *on_progress;
    void *context;
} flt_stumps_run_params;

/* A cell that unloads X into the MISR. */
typedef struct {
    uint32_t column;      /* of the response */
    uint32_t chain, cell; /* where that sits */
    uint32_t n_patterns, first_pattern;
    const char *source;  /* the net at which the X of that first pattern arises; NULL if a chain defect moved it here */
    bool is_own_capture; /* the X arises at no net, as under a doubtful clock; `source` then names the cell itself */
} flt_stumps_unknown;

FLT_API flt_status flt_stumps_run(const flt_stumps *stumps, const flt_circuit *circuit,
                                  const flt_stumps_run_params *params, flt_stumps_result **result, flt_error *err);
FLT_API void flt_stumps_result_free(flt_stumps_result *result);
/* False if an X reached the MISR. */
FLT_API bool flt_stumps_result_signature(const flt_stumps_result *result, uint64_t *signature);
/* The cells that unload X, by column. False past the last. */
FLT_API bool flt_stumps_result_get_unknown(const flt_stumps_result *result, size_t index, flt_stumps_unknown *unknown);

/* As flt_fsim_run, on the patterns of the test and the cells that are not masked.
 *
 * `aliased` may be NULL, or else has an entry for each class of faults. It tells which of them are detected, and yet
 * leave the golden signature because their errors cancel. Only 0 against 1 is an error. */
FLT_API flt_status flt_stumps_grade(const flt_stumps *stumps, const flt_circuit *circuit, flt_faults *faults,
                                    const flt_fsim_params *params, bool *aliased, flt_error *err);

/* The circuit with all its self-test hardware, controller included, as a new netlist for flt_netlist_write. */
FLT_API flt_status flt_stumps_hardware(const flt_stumps *stumps, flt_netlist **hardware, flt_error *err);

FLT_END_DECLS

#endif
