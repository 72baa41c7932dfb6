/* Fail logs: the bits on which a die differed from what its test expects. */
#ifndef FAULTLINE_FAILLOG_H
#define FAULTLINE_FAILLOG_H

#include <faultline/array.h>
#include <stdio.h>

FLT_BEGIN_DECLS

/* A test as the pins see it: every bit that is compared, with its expected value. See flt_tester_program. */
typedef struct flt_program flt_program;

typedef struct flt_faillog flt_faillog;

typedef struct {
    uint64_t n_flush_bits, n_scan_bits; /* failing bits */
    uint32_t n_failing_patterns;
    uint32_t truncated;      /* the pattern during which logging stopped, or FLT_NONE */
    bool has_flush;          /* whether a flush test was applied */
    uint64_t n_unknown_bits; /* the failing bits of either test that were observed as X or Z */
} flt_faillog_info;

typedef struct {
    uint64_t n_cycles;
    uint64_t n_unknown; /* compared bits that were observed as X or Z, and so fail */
} flt_compare_stats;

/* Makes a log of the outputs that a tester observed in each cycle of FLT_PATTERNS_VECTORS. `stats` may be NULL. */
FLT_API flt_status flt_faillog_compare(const char *path, const flt_program *program, flt_faillog **log,
                                       flt_compare_stats *stats, flt_error *err);
/* The format is recognized by the content: our own, Tessent's, TetraMAX's or CSV. Refuses a log that does not fit the
 * program, and names the likely cause. Refuses a file of several dies, which is for flt_lot_read. */
FLT_API flt_status flt_faillog_read(const char *path, const flt_program *program, flt_faillog **log, flt_error *err);
/* The same from the text of such a file, not gzipped. `name` stands for the file in messages, and may be NULL. */
FLT_API flt_status flt_faillog_parse(const char *text, size_t length, const char *name, const flt_program *program,
                                     flt_faillog **log, flt_error *err);
FLT_API flt_status flt_faillog_write(const flt_faillog *log, FILE *out, flt_error *err);
FLT_API void flt_faillog_free(flt_faillog *log);

/* The dies of one file. A CSV file may hold many, and any other form holds one. */
typedef struct flt_lot flt_lot;

/* The program must outlive the lot. */
FLT_API flt_status flt_lot_read(const char *path, const flt_program *program, flt_lot **lot, flt_error *err);
/* From text, as flt_faillog_parse takes it. The lot keeps a copy. */
FLT_API flt_status flt_lot_parse(const char *text, size_t length, const char *name, const flt_program *program,
                                 flt_lot **lot, flt_error *err);
FLT_API void flt_lot_free(flt_lot *lot);
/* At least 1. Dies come in the order of their first rows. */
FLT_API size_t flt_lot_count(const flt_lot *lot);
/* Such as "7", or "wafer=2 x=10 y=4" from several columns. NULL if the file does not name the die. */
FLT_API const char *flt_lot_die_name(const flt_lot *lot, size_t die);
/* Makes the log of one die, which may be refused while the others are good. Threads may call this at once. */
FLT_API flt_status flt_lot_log(const flt_lot *lot, size_t die, flt_faillog **log, flt_error *err);

FLT_API void flt_faillog_get_info(const flt_faillog *log, flt_faillog_info *info);

/* Failing bits of a tester's log that fit the pattern file, but that the program does not compare, such as those of a
 * second chain test. They are only counted: the log is listed, written and compared without them. */
typedef struct {
    uint64_t n_bits;
    uint64_t n_shift_bits; /* those that were shifted in and out with no capture between */
    uint32_t chain;        /* of the first such bit, if there is one */
} flt_unused_bits;

FLT_API void flt_faillog_get_unused(const flt_faillog *log, flt_unused_bits *unused);
/* Whether two logs of one program say the same. */
FLT_API bool flt_faillog_equal(const flt_faillog *a, const flt_faillog *b);

/* A point is a place that is compared once a pattern. They count from 0: the primary outputs, then each scan-out pin
 * from its cell 0. */
typedef struct {
    const char *output;     /* the name of a primary output; otherwise NULL */
    uint32_t channel, cell; /* FLT_NONE for an output; without a compactor, a channel is a chain */
} flt_point_info;

FLT_API uint32_t flt_program_point_count(const flt_program *program);
/* False past the last point. */
FLT_API bool flt_program_get_point(const flt_program *program, uint32_t point, flt_point_info *info);
/* '0' or '1', or 'X' where nothing is compared. */
FLT_API char flt_program_expected(const flt_program *program, uint32_t point, uint32_t pattern);
/* The first pattern from `pattern` on in which a point fails, or FLT_NONE. */
FLT_API uint32_t flt_faillog_next_failure(const flt_faillog *log, uint32_t point, uint32_t pattern);
/* Whether a bit of the flush test fails. A row is mostly a chain (see flt_scan_flush_row_channel). Behind a
 * decompressor it is as long as its channel. */
FLT_API bool flt_faillog_flush_fails(const flt_faillog *log, uint32_t row, uint32_t cell);
/* What the tester saw at a point: '0', '1', 'X' or 'Z' if the bit fails, and otherwise NUL. */
FLT_API char flt_faillog_observed(const flt_faillog *log, uint32_t point, uint32_t pattern);
/* The same for a cell in the flush test. */
FLT_API char flt_faillog_flush_observed(const flt_faillog *log, uint32_t row, uint32_t cell);

/* Every bit of a test, in two arrays. `scan_bits` has a row for each pattern and a column for each point. `flush_bits`
 * has a row for each chain and a column for each cell of the longest, and may be NULL. */

/* Fills in what a good die gives, and X wherever nothing is compared. */
FLT_API flt_status flt_program_to_arrays(const flt_program *program, const flt_array *scan_bits,
                                         const flt_array *flush_bits, flt_error *err);
/* Makes a log of what a tester observed. A compared bit fails unless it has the expected value, and the others are
 * ignored. Without `flush_bits`, no flush test was applied. */
FLT_API flt_status flt_faillog_from_arrays(const flt_array *scan_bits, const flt_array *flush_bits,
                                           const flt_program *program, flt_faillog **log, flt_error *err);

/* The failing bits alone, as a list. Each says what a line of a fail log does. */
typedef struct {
    uint32_t pattern; /* or the number of the flush, which is 0 without a compactor */
    uint32_t point;
    uint8_t observed; /* FLT_BIT_0, FLT_BIT_1, FLT_BIT_X or FLT_BIT_Z */
    bool in_flush;
} flt_failing_bit;

typedef struct {
    bool no_flush;      /* no flush test was applied */
    bool is_truncated;  /* logging stopped early */
    uint32_t truncated; /* if so, the pattern during which it did */
} flt_faillog_params;

/* Takes the bits in any order. Like a file, the list is refused if a bit does not fit the program. */
FLT_API flt_status flt_faillog_from_bits(const flt_failing_bit *bits, size_t n_bits, const flt_program *program,
                                         const flt_faillog_params *params, flt_faillog **log, flt_error *err);
/* Lists the bits of the flush test by chain and cell, then the others by pattern and point. n_bits must be the sum of
 * the log's n_flush_bits and n_scan_bits. */
FLT_API flt_status flt_faillog_to_bits(const flt_faillog *log, flt_failing_bit *bits, size_t n_bits, flt_error *err);

/* A pin floats if it was observed as X or Z wherever it was compared, as far as the log goes. */
typedef struct {
    const char *port;        /* NULL for a scan-out pin that the netlist does not have */
    uint32_t chain, channel; /* that it unloads: a channel behind a compactor, else a chain; otherwise FLT_NONE */
    uint64_t n_bits;         /* that fail on it */
    char observed;           /* 'Z' if every bit was, and otherwise 'X' */
} flt_floating_pin;

/* Gives the floating pins one by one. *cursor starts at 0. False after the last. */
FLT_API bool flt_faillog_next_floating(const flt_faillog *log, uint32_t *cursor, flt_floating_pin *pin);

FLT_END_DECLS

#endif
