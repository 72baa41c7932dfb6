/* Diagnosis from a compacted BIST response, after Balakrishnan and Touba, "Scan-Based BIST Diagnosis Using an Embedded
 * Processor". A processor on the chip XORs each 32-bit word of the response, rotated, into a few pseudo-random words of
 * a small memory. A decoder gets that memory, and finds the bits of the response that failed. */
#ifndef FAULTLINE_SIGNATURE_H
#define FAULTLINE_SIGNATURE_H

#include <faultline/diagnose.h>
#include <faultline/tester.h>

FLT_BEGIN_DECLS

#define FLT_DEFAULT_RATIO 100
#define FLT_DEFAULT_XORS 5
#define FLT_MAX_XORS 32
#define FLT_DEFAULT_EXPERIMENT_CASES 200
#define FLT_DEFAULT_MAX_FAILING 500

/* The contents of that memory, with the parameters that filled it. */
typedef struct flt_compacted flt_compacted;

typedef struct {
    uint32_t ratio;    /* response bits for each stored bit, the prefix included */
    uint32_t n_xors;   /* the paper's numxors: into how many words each response word goes */
    uint32_t n_prefix; /* patterns that are stored whole; by default those that fit in a tenth of the storage */
    bool no_prefix;    /* or none */
    uint32_t seed;     /* of the Mitchell-Moore generator */
} flt_compaction_params;

typedef struct {
    uint32_t ratio, n_xors, n_prefix, seed;
    uint64_t n_response_bits, n_stored_bits;
} flt_compacted_info;

/* Compacts the response of the die that gave a log. Bits that the program does not compare count as 0. */
FLT_API flt_status flt_compacted_new(const flt_faillog *log, const flt_compaction_params *params,
                                     flt_compacted **compacted, flt_error *err);
/* Refuses a file that was made under another test. */
FLT_API flt_status flt_compacted_read(const char *path, const flt_program *program, flt_compacted **compacted,
                                      flt_error *err);
FLT_API flt_status flt_compacted_write(const flt_compacted *compacted, FILE *out, flt_error *err);
FLT_API void flt_compacted_free(flt_compacted *compacted);
FLT_API void flt_compacted_get_info(const flt_compacted *compacted, flt_compacted_info *info);

/* Flips each compared bit of the scan patterns with a probability. */
FLT_API flt_status flt_faillog_scatter(flt_faillog *log, double probability, uint64_t seed, flt_error *err);

typedef enum {
    FLT_DECODER_NETLIST = 0,  /* stuck-at faults that give the same memory, or else iterative */
    FLT_DECODER_ITERATIVE,    /* a sparse set of bits that gives it */
    FLT_DECODER_BALAKRISHNAN, /* each bit whose places in the memory are all wrong */
    /* These two compact in their own way, so only an experiment can run them. */
    FLT_DECODER_SAVIR,
    FLT_DECODER_GHOSH_DASTIDAR
} flt_decoder;

/* "netlist", "iterative", "balakrishnan", "savir", "ghosh-dastidar", and then NULL. */
FLT_API const char *flt_decoder_name(size_t decoder);

typedef struct flt_decoding flt_decoding;

typedef struct {
    flt_decoder decoder;
    uint32_t max_runners_up; /* as in flt_diagnose_params */
    uint32_t n_threads;      /* by default one for each processor */
} flt_decode_params;

typedef struct {
    uint64_t n_syndrome_bits;    /* stored bits that differ from those of a good die */
    uint64_t n_unexplained_bits; /* those that still differ, given the failing bits that were found */
    uint64_t n_failing_bits;
    bool exact; /* netlist: some stuck-at fault gives the very same memory; otherwise: the failing bits do */
} flt_decoding_info;

/* A primary output, or a cell of a chain or channel. */
typedef struct {
    const char *name;       /* of the output or flip-flop; NULL behind a compactor */
    uint32_t channel, cell; /* FLT_NONE for an output; without a compactor, the channel is the chain */
    uint32_t n_failing_patterns;
} flt_failing_cell;

FLT_API flt_status flt_decode(const flt_tester *tester, const flt_compacted *compacted, const flt_decode_params *params,
                              flt_decoding **decoding, flt_error *err);
FLT_API void flt_decoding_free(flt_decoding *decoding);

FLT_API void flt_decoding_get_info(const flt_decoding *decoding, flt_decoding_info *info);
/* The failing bits, as a log with no flush test. If they leave stored bits unexplained, it is truncated after the
 * prefix. */
FLT_API const flt_faillog *flt_decoding_log(const flt_decoding *decoding);
/* The failing patterns in ascending order, and then FLT_NONE. */
FLT_API uint32_t flt_decoding_pattern(const flt_decoding *decoding, size_t index);
/* False past the last. */
FLT_API bool flt_decoding_get_cell(const flt_decoding *decoding, size_t index, flt_failing_cell *cell);
/* The faults that come closest, with counts of stored bits. NULL unless the netlist decoder ran. */
FLT_API const flt_diagnosis *flt_decoding_diagnosis(const flt_decoding *decoding);

/* Dies with known errors, each judged by every decoder. No decoder is shown more than its compacted response. */
typedef struct flt_experiment flt_experiment;

typedef enum {
    FLT_ERRORS_FAULT = 0, /* one stuck-at fault, and no class twice */
    FLT_ERRORS_BRIDGE,
    FLT_ERRORS_DOUBLE, /* two such faults, each of which fails on its own */
    FLT_ERRORS_RANDOM  /* as from flt_faillog_scatter */
} flt_experiment_source;

/* "faults", "bridges", "doubles", "random", and then NULL. */
FLT_API const char *flt_experiment_source_name(size_t source);

typedef struct {
    const flt_compaction_params *compaction;
    flt_experiment_source source;
    uint32_t n_cases;     /* there are fewer if the defects run out */
    uint32_t max_failing; /* a defect fails from 1 to this many patterns */
    double probability;   /* of a random error */
    uint64_t seed;
    uint32_t n_threads;
} flt_experiment_params;

/* How one decoder did on one die. */
typedef struct {
    const char *const *defects; /* their names; none for random errors */
    size_t n_defects;
    uint64_t n_failing_patterns, n_suspect_patterns, n_found_patterns; /* found: both failing and suspect */
    uint64_t n_failing_bits, n_suspect_bits, n_found_bits;             /* the baselines suspect no bits */
    bool exact;                                                        /* as in flt_decoding_info */
    bool right; /* exact, and all that it named gives exactly the die's response */
} flt_outcome;

FLT_API flt_status flt_experiment_run(const flt_tester *tester, const flt_experiment_params *params,
                                      flt_experiment **experiment, flt_error *err);
FLT_API void flt_experiment_free(flt_experiment *experiment);
FLT_API void flt_experiment_get_compaction(const flt_experiment *experiment, flt_compacted_info *info);
/* False past the last case, and for the netlist decoder on random errors, which is not run. */
FLT_API bool flt_experiment_get(const flt_experiment *experiment, size_t index, flt_decoder decoder,
                                flt_outcome *outcome);

FLT_END_DECLS

#endif
