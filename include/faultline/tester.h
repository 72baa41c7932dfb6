/* The virtual tester: it applies a flush test and scan patterns to a die with defects, and logs what fails. */
#ifndef FAULTLINE_TESTER_H
#define FAULTLINE_TESTER_H

#include <faultline/faillog.h>
#include <faultline/scan.h>
#include <faultline/sim.h>

FLT_BEGIN_DECLS

typedef struct flt_tester flt_tester;

/* Simulates the good die. Its values, one bit for each gate and pattern, are kept if they take little memory, or once a
 * diagnosis or a campaign needs them. Until then, an injection works through the patterns in blocks. */
FLT_API flt_status flt_tester_new(const flt_circuit *circuit, const flt_patterns *patterns, const flt_scan *scan,
                                  flt_tester **tester, flt_error *err);
FLT_API void flt_tester_free(flt_tester *tester);

FLT_API const flt_program *flt_tester_program(const flt_tester *tester);

typedef struct {
    uint64_t defect_seed; /* decides when an intermittent defect acts */
    uint64_t fail_limit;  /* log only this many failing bits of the scan patterns; 0 for all */
    bool no_flush;        /* apply no flush test */
} flt_inject_params;

/* Tests a die that has all the named defects at once, such as "n4->n9/1" and "chain3:17:sa0". */
FLT_API flt_status flt_tester_inject(const flt_tester *tester, const char *const *defects, size_t n_defects,
                                     const flt_inject_params *params, flt_faillog **log, flt_error *err);

FLT_END_DECLS

#endif
