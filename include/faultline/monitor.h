/* Concurrent BIST by input vector monitoring, after Voyiatzis. A monitor sits beside a circuit in normal operation,
 * waits for the vectors of a test set to turn up, and raises `error` if the response to one is wrong.
 *
 * It watches the stimulus and response columns, so the logic between the flip-flops. A vector with X stands for all
 * the vectors that it covers, and response bits that it leaves unknown are not compared. */
#ifndef FAULTLINE_MONITOR_H
#define FAULTLINE_MONITOR_H

#include <faultline/sim.h>

FLT_BEGIN_DECLS

typedef struct flt_monitor flt_monitor;

typedef enum {
    FLT_MONITOR_NEMO = 0,    /* a multilevel decoder over consecutive columns, and a space compactor */
    FLT_MONITOR_NEMO_PAIRED, /* the same, with the columns paired so as to need fewer gates */
    FLT_MONITOR_BICST,       /* an AND gate for each vector */
    FLT_MONITOR_MICSET_RV,   /* a decoder on a few inputs, and a response verifier: the one scheme with flip-flops */
    FLT_MONITOR_MICSET_COMPARATOR,
    FLT_MONITOR_MICSET_SC /* with NEMO's space compactor before the comparator */
} flt_monitor_scheme;

/* "nemo", "micset-rv" and so on; NULL past the last scheme. */
FLT_API const char *flt_monitor_scheme_name(size_t scheme);

typedef struct {
    uint64_t seed;      /* of the search for a pairing, and of the vectors that probe for false alarms */
    uint32_t n_threads; /* by default one for each processor */
} flt_monitor_params;

/* Designs all the schemes. The circuit must have no X-mask gates. */
FLT_API flt_status flt_monitor_new(const flt_circuit *circuit, const flt_patterns *patterns,
                                   const flt_monitor_params *params, flt_monitor **monitor, flt_error *err);
FLT_API void flt_monitor_free(flt_monitor *monitor);

typedef struct {
    uint32_t n_vectors;                               /* distinct patterns: the paper's T */
    uint32_t n_compacted;                             /* outputs of the space compactor: its q */
    uint32_t n_selected;                              /* inputs of MICSET's decoder: its t */
    uint64_t n_decoder_gates, n_paired_decoder_gates; /* two-input ANDs in the two forms of NEMO */
    uint64_t n_faults, n_detected;                    /* stuck-at faults, and those that the test set detects */
    double log2_latency; /* of the expected number of cycles until random inputs have brought every vector */
} flt_monitor_info;

FLT_API void flt_monitor_get_info(const flt_monitor *monitor, flt_monitor_info *info);
/* The gates on one level, from 0, of the decoder of FLT_MONITOR_NEMO. False past the last level. */
FLT_API bool flt_monitor_get_level(const flt_monitor *monitor, uint32_t level, uint64_t *n_gates);
/* Whether a response column is XORed into this output of the space compactor. It may feed several, or none. */
FLT_API bool flt_monitor_column_feeds(const flt_monitor *monitor, uint32_t column, uint32_t output);

/* The hardware. Its inputs are in_NAME for each stimulus column, out_NAME for each output and next_NAME for each D pin,
 * then `reset` if it has flip-flops; its output is `error`. With the circuit, the inputs are in_NAME for each primary
 * input, and the circuit's outputs come before `error`. */
FLT_API flt_status flt_monitor_build(const flt_monitor *monitor, flt_monitor_scheme scheme, bool with_circuit,
                                     flt_netlist **netlist, flt_error *err);

/* The size of any netlist. Each input after the first counts 1 on an AND, NAND, OR or NOR, and 4 on an XOR or XNOR.
 * An inverter counts 1, a flip-flop 8, and a buffer or a constant nothing. */
FLT_API uint64_t flt_netlist_gate_equivalents(const flt_netlist *netlist);

typedef struct {
    uint64_t n_flagged;                /* faults of the circuit that raise `error` on some vector of the test set */
    uint64_t n_probes, n_false_alarms; /* vectors given to the good circuit, and those that left `error` other than 0 */
} flt_monitor_stats;

/* These two simulate circuit and monitor as one netlist, and refuse the scheme that has flip-flops. */
FLT_API flt_status flt_monitor_check(const flt_monitor *monitor, flt_monitor_scheme scheme, flt_monitor_stats *stats,
                                     flt_error *err);
/* `error` with all the named stuck-at faults at once. `signal` gets a '0', '1' or 'X' for each pattern, and a NUL. */
FLT_API flt_status flt_monitor_simulate(const flt_monitor *monitor, flt_monitor_scheme scheme,
                                        const char *const *faults, size_t n_faults, char *signal, flt_error *err);

FLT_END_DECLS

#endif
