/* A list of faults in one netlist, and what simulation has found out about each. They are stuck-at faults, or
 * transition faults if the netlist was read with a launch.
 *
 * Every net has two faults, and a net with several readers has two more on each branch. Faults that are equivalent
 * across one gate form a class; "collapsed" counts are counts of classes. */
#ifndef FAULTLINE_FAULTS_H
#define FAULTLINE_FAULTS_H

#include <faultline/netlist.h>
#include <stdio.h>

FLT_BEGIN_DECLS

typedef struct flt_faults flt_faults;

typedef enum {
    FLT_FAULT_UNDETECTED = 0, /* and nothing more is known */
    FLT_FAULT_DETECTED,
    FLT_FAULT_UNTESTABLE,   /* proved to have no test */
    FLT_FAULT_CONSTRAINED,  /* untestable too, but only because of held inputs, masked outputs or unknown values */
    FLT_FAULT_ABORTED,      /* test generation gave it up */
    FLT_FAULT_NOT_ENCODABLE /* it has a test under plain scan, but none was found that gets through the codec */
} flt_fault_status;

typedef struct {
    uint64_t n_faults, n_collapsed;
    uint64_t n_detected, n_detected_collapsed;
    uint64_t n_detections; /* (fault, detecting pattern) pairs; 0 unless the last run kept every fault */
    uint64_t n_untestable, n_untestable_collapsed;
    uint64_t n_constrained, n_constrained_collapsed; /* among the untestable; test coverage counts these as missed */
    uint64_t n_aborted, n_aborted_collapsed;
    uint64_t n_detected_by_flush; /* among the detected: faults on scan paths and clocks, which need no pattern */
    uint64_t n_possibly_detected, n_possibly_detected_collapsed; /* among those that are not detected */
    uint64_t n_not_encodable, n_not_encodable_collapsed;
} flt_faults_info;

typedef struct {
    uint32_t class_index;   /* equal for equivalent faults, and below n_collapsed */
    uint32_t first_pattern; /* the first that detects the fault, or FLT_NONE */
    uint32_t n_detections;  /* patterns that detect it; 0 unless the last run kept every fault */
    flt_fault_status status;
    bool is_possibly_detected; /* without scan: it is not detected, but turns a known output into X */
} flt_fault_info;

typedef enum {
    FLT_FAULTS_PLAIN = 0, /* our own */
    FLT_FAULTS_TETRAMAX,
    FLT_FAULTS_TESSENT, /* a row a line */
    FLT_FAULTS_MTFI     /* Tessent's form with blocks */
} flt_list_format;

/* "plain", "tetramax" and so on; NULL past the last. */
FLT_API const char *flt_list_format_name(size_t format);

/* Of the file that the faults were read from. */
typedef struct {
    flt_list_format format;
    uint64_t n_skipped;        /* rows on pins that the design has, but that carry no faults here */
    const char *first_skipped; /* the pin of the first, or NULL */
    uint32_t first_skipped_line;
} flt_list_info;

/* What another tool's list says of a fault. */
typedef struct {
    const char *code; /* its class, such as "DS" or "AU.TC"; empty if it has none */
    uint32_t line;
    flt_fault_status status; /* that the class stands for */
    bool disagrees;          /* the fault is detected either there or here, but not in both */
} flt_listed_fault;

/* Counts the faults of a netlist without listing them: n_faults and n_collapsed. */
FLT_API void flt_netlist_count_faults(const flt_netlist *netlist, flt_faults_info *info);
/* Every fault of the netlist. */
FLT_API flt_status flt_faults_new(const flt_netlist *netlist, flt_faults **faults, flt_error *err);
/* The faults that a file names, in its order and each once. Those that it calls untestable or aborted have that status
 * unless a simulation detects them. The format is recognized by the content. */
FLT_API flt_status flt_faults_read(const char *path, const flt_netlist *netlist, flt_faults **faults, flt_error *err);
/* The same faults in the same order, all undetected. */
FLT_API flt_status flt_faults_copy(const flt_faults *faults, flt_faults **copy, flt_error *err);
FLT_API flt_status flt_faults_write(const flt_faults *faults, FILE *out, flt_error *err);
FLT_API flt_status flt_faults_write_as(const flt_faults *faults, flt_list_format format, FILE *out, flt_error *err);
FLT_API void flt_faults_free(flt_faults *faults);

FLT_API void flt_faults_get_info(const flt_faults *faults, flt_faults_info *info);
/* False past the last fault. */
FLT_API bool flt_faults_get(const flt_faults *faults, uint64_t index, flt_fault_info *info);
FLT_API void flt_faults_get_list_info(const flt_faults *faults, flt_list_info *info);
/* False past the last fault, and unless the faults come from another tool's list. */
FLT_API bool flt_faults_get_listed(const flt_faults *faults, uint64_t index, flt_listed_fault *listed);
/* As flt_faults_get, for all the faults. n_infos must be their number. */
FLT_API flt_status flt_faults_get_all(const flt_faults *faults, flt_fault_info *infos, size_t n_infos, flt_error *err);
/* Records for a fault, and so for its class, the first_pattern, n_detections and is_possibly_detected that another run
 * has found. */
FLT_API flt_status flt_faults_credit(flt_faults *faults, uint64_t index, const flt_fault_info *info, flt_error *err);
/* Writes a fault's name, such as "n4->n9/1", and returns its whole length, as snprintf does. */
FLT_API size_t flt_faults_name(const flt_faults *faults, uint64_t index, char *buffer, size_t capacity);

/* The coverage curve: n_detected[i] becomes the number of faults that the first n_patterns[i] patterns detect.
 * n_patterns must ascend. */
FLT_API void flt_faults_curve(const flt_faults *faults, const uint32_t *n_patterns, uint64_t *n_detected,
                              size_t n_points);

FLT_END_DECLS

#endif
