/* Test generation: a small set of patterns that detects every fault that can be detected. */
#ifndef FAULTLINE_ATPG_H
#define FAULTLINE_ATPG_H

#include <faultline/scan.h>
#include <faultline/sim.h>

FLT_BEGIN_DECLS

/* How to fill the don't-care bits of a pattern. */
typedef enum { FLT_FILL_RANDOM = 0, FLT_FILL_ZERO, FLT_FILL_ONE, FLT_FILL_X } flt_fill;

#define FLT_DEFAULT_EFFORT 3
#define FLT_MAX_EFFORT 9
#define FLT_MAX_DETECT 250
#define FLT_DEFAULT_CONFLICTS 1000000

typedef struct {
    uint64_t seed;
    uint32_t effort; /* from 1, the quickest, to FLT_MAX_EFFORT, for the fewest patterns */
    flt_fill fill;
    uint32_t n_detect;            /* how many different patterns should detect each fault; by default 1 */
    uint32_t max_patterns;        /* keep at most so many, the given ones included; 0 for no limit */
    uint32_t min_patterns;        /* add random patterns until there are so many */
    const flt_patterns *given;    /* patterns that come first, unchanged; only what they miss is targeted */
    uint64_t max_conflicts;       /* after which the SAT solver gives a fault up; by default a million */
    uint32_t n_threads;           /* by default one for each processor */
    flt_progress_fn *on_progress; /* returning false ends the run early, with the patterns found so far */
    void *context;
    /* With a compactor or a decompressor, the patterns are made for it and come bound to it. The fill must then be
     * random. By default it is that of the given patterns, or else the netlist's own codec, if there is one. */
    const flt_scan *scan;
    bool bypass; /* make plain patterns, whatever codec there is; none may be given */
} flt_atpg_params;

typedef struct {
    bool interrupted;
    bool unpacked; /* the interruption came so early that some patterns are not compacted, and are filled at random */
    uint32_t n_uncompacted; /* patterns before static compaction */
    uint64_t n_sat_calls;   /* faults that the structural search left to the SAT solver */
    uint64_t n_short;       /* faults that are detected, but by fewer than n_detect different patterns */
} flt_atpg_stats;

/* Generates patterns for the faults, and leaves in `faults` the results of simulating those, with the status of each
 * fault that they miss. The patterns have no responses: flt_lsim_run gives them. There may be none. All new patterns
 * are safe, as flt_safety_check has it. */
FLT_API flt_status flt_atpg_run(const flt_circuit *circuit, flt_faults *faults, const flt_atpg_params *params,
                                flt_patterns **patterns, flt_atpg_stats *stats, flt_error *err);

/* Makes plain patterns, for bypass mode, for the faults that are marked as not encodable. `topped` gets the counts for
 * those faults alone. The params' given patterns, limits and scan are ignored. */
FLT_API flt_status flt_atpg_top_up(const flt_circuit *circuit, const flt_faults *faults, const flt_atpg_params *params,
                                   flt_patterns **patterns, flt_faults_info *topped, flt_error *err);

/* What a test costs on a tester. */
typedef struct {
    uint64_t n_bits;       /* that it drives or compares on the data pins, in the patterns and in the flush test */
    uint64_t n_flush_bits; /* among those */
    uint64_t n_cycles;     /* 0 for flip-flops in no chains */
    uint32_t n_chains;     /* that shift side by side */
} flt_test_cost;

/* How the patterns reach the cells of a scan architecture. */
typedef enum {
    FLT_COST_AS_BUILT, /* through its codec, if it has one */
    FLT_COST_BYPASS,   /* through its chains, as the bypass joins them */
    FLT_COST_PLAIN     /* with no codec, through as many equal chains as its scan pins would serve */
} flt_cost_mode;

/* For so many patterns. `scan` may be NULL, which leaves out the flush test. */
FLT_API void flt_test_cost_get(const flt_netlist *netlist, const flt_scan *scan, flt_cost_mode mode,
                               uint32_t n_patterns, flt_test_cost *cost);

/* A count, and the first case in words that last as long as the netlist: "drivers may fight on" and "data[3]". */
typedef struct {
    uint32_t n;
    const char *danger, *subject;
} flt_dangers;

typedef struct {
    flt_dangers unsafe; /* counts patterns */
    uint32_t first_unsafe;
    flt_dangers waived; /* those that no pattern is sure to avoid; they make no pattern unsafe */
} flt_safety_stats;

/* Finds the patterns that may harm a chip, as by leaving drivers fighting on a bus. If there are any, and `repaired` is
 * not NULL, it gets a copy of all the stimuli in which those are made safe, or are left out if no stream of a
 * decompressor is found that does so. Otherwise it gets NULL. */
FLT_API flt_status flt_safety_check(const flt_circuit *circuit, const flt_patterns *patterns, flt_patterns **repaired,
                                    flt_safety_stats *stats, flt_error *err);

FLT_END_DECLS

#endif
