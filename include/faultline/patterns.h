/* Test patterns for one netlist: from a file or from memory, or drawn from a seed on demand. Patterns count from 0. */
#ifndef FAULTLINE_PATTERNS_H
#define FAULTLINE_PATTERNS_H

#include <faultline/array.h>
#include <faultline/scan.h>
#include <stdio.h>

FLT_BEGIN_DECLS

typedef struct flt_patterns flt_patterns;

#define FLT_MAX_PATTERNS 4000000000U
/* In place of a pattern's number: the chain test of a file that gives it none. */
#define FLT_CHAIN_TEST FLT_NONE

/* Random patterns take no memory, and a longer run extends a shorter one with the same seed. */
FLT_API flt_status flt_patterns_random(const flt_netlist *netlist, uint32_t n_patterns, uint64_t seed,
                                       flt_patterns **patterns, flt_error *err);
/* The same, but with no pulse before the last cycle or its launch. These are the patterns that the seed gives to the
 * netlist when it is read without `n_captures`. */
FLT_API flt_status flt_patterns_random_one_capture(const flt_netlist *netlist, uint32_t n_patterns, uint64_t seed,
                                                   flt_patterns **patterns, flt_error *err);
/* The format is recognized by the content: our own, STIL, Tessent's ASCII, FAN_ATPG's, Atalanta's, or for a sequential
 * netlist VCD. */
FLT_API flt_status flt_patterns_read(const char *path, const flt_netlist *netlist, flt_patterns **patterns,
                                     flt_error *err);
/* The same from the text of such a file, not gzipped. `name` stands for the file in messages, and may be NULL. */
FLT_API flt_status flt_patterns_parse(const char *text, size_t length, const char *name, const flt_netlist *netlist,
                                      flt_patterns **patterns, flt_error *err);
/* Reads a netlist and patterns for it. Where `params` leaves them open, the patterns settle `n_captures`, if they pulse
 * a reset or list several cycles, and `scan_outs`, if they unload a chain at another output. The netlist is then read a
 * second time, without `change_inputs` if there are more than two cycles. */
FLT_API flt_status flt_patterns_read_with_netlist(const char *path, const char *netlist_path,
                                                  const flt_netlist_params *params, flt_netlist **netlist,
                                                  flt_patterns **patterns, flt_error *err);
/* A row for each pattern, with the columns that netlist.h describes. `responses` may be NULL, and otherwise has those
 * to expect, with X where any will do. As in a file, a held input keeps its value whatever its column says. */
FLT_API flt_status flt_patterns_from_arrays(const flt_array *stimuli, const flt_array *responses,
                                            const flt_netlist *netlist, flt_patterns **patterns, flt_error *err);
FLT_API void flt_patterns_free(flt_patterns *patterns);

/* Binds patterns to a scan architecture, so that they detect only what its masks and its compactor show. Without a
 * compactor, nothing changes. With a decompressor, random patterns are drawn again as what its channels carry, and any
 * others must have been made for it. Call this before the patterns are used. They keep a copy of the architecture. */
FLT_API flt_status flt_patterns_set_scan(flt_patterns *patterns, const flt_scan *scan, flt_error *err);
/* That architecture, or NULL. Compressed patterns from a file or from test generation come bound, and so do random
 * ones for a netlist with a codec of its own. Their stimuli and responses are still spelled cell by cell. */
FLT_API const flt_scan *flt_patterns_scan(const flt_patterns *patterns);

FLT_API uint32_t flt_patterns_count(const flt_patterns *patterns);
FLT_API bool flt_patterns_have_responses(const flt_patterns *patterns);
/* Whether the patterns are a tester's program, so that a bit with no expected value is not compared at all, and
 * detects no fault. */
FLT_API bool flt_patterns_have_masks(const flt_patterns *patterns);
/* The path of a file that the pattern file includes. NULL past the last. */
FLT_API const char *flt_patterns_included_file(const flt_patterns *patterns, uint32_t index);
/* Something that was accepted but deserves a look. False past the last one. */
FLT_API bool flt_patterns_get_warning(const flt_patterns *patterns, uint32_t index, flt_error *warning);

/* Spells a pattern as its file gave it, with a '0', '1' or 'X' for each column and no NUL. Either string may be NULL.
 * False if there is no such pattern. */
FLT_API bool flt_patterns_get(const flt_patterns *patterns, uint32_t pattern, char *stimulus, char *response);
/* The same for all the patterns, a row for each. Either array may be NULL. */
FLT_API flt_status flt_patterns_to_arrays(const flt_patterns *patterns, const flt_array *stimuli,
                                          const flt_array *responses, flt_error *err);

/* False for a pattern that pulses no clock, such as a chain test. It detects faults at the outputs alone. Logic
 * simulation gives it the response that a pulse would capture, but checks only the outputs. */
FLT_API bool flt_patterns_has_capture(const flt_patterns *patterns, uint32_t pattern);
/* The same patterns as if each had a capture. The result lives as long as they do, and is not to be freed. */
FLT_API const flt_patterns *flt_patterns_all_capturing(const flt_patterns *patterns);

/* Writes a pattern file one pattern at a time, so that no set is too long to write. */
typedef struct flt_pattern_writer flt_pattern_writer;

typedef enum {
    FLT_PATTERNS_PLAIN = 0, /* each stimulus with its response */
    FLT_PATTERNS_RESPONSES, /* the responses alone */
    FLT_PATTERNS_ATALANTA,
    FLT_PATTERNS_STIL,
    FLT_PATTERNS_VECTORS,  /* a line for each cycle of a tester */
    FLT_PATTERNS_TESTBENCH /* those cycles as self-checking Verilog */
} flt_pattern_format;

/* The name of a flt_pattern_format; NULL past the last. */
FLT_API const char *flt_pattern_format_name(size_t format);
/* The format that a file's suffix asks for, which by default is FLT_PATTERNS_PLAIN. */
FLT_API flt_pattern_format flt_pattern_format_of(const char *path);
/* Whether the format spells out the shifting, and so needs scan chains. */
FLT_API bool flt_pattern_format_shifts(flt_pattern_format format);

typedef struct {
    flt_pattern_format format;
    const flt_scan *scan;       /* for a format that shifts; by default the netlist's own chains */
    const flt_patterns *source; /* optional: the set being written, for its chain test, masks and idle patterns */
} flt_pattern_writer_params;

FLT_API flt_status flt_pattern_writer_new(FILE *out, const flt_netlist *netlist,
                                          const flt_pattern_writer_params *params, flt_pattern_writer **writer,
                                          flt_error *err);
/* Both strings have a '0', '1' or 'X' for each column. */
FLT_API flt_status flt_pattern_writer_add(flt_pattern_writer *writer, const char *stimulus, const char *response,
                                          flt_error *err);
/* Ends the file and flushes it, but leaves it open. */
FLT_API flt_status flt_pattern_writer_finish(flt_pattern_writer *writer, flt_error *err);
FLT_API void flt_pattern_writer_free(flt_pattern_writer *writer);

FLT_END_DECLS

#endif
