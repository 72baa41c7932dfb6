/* The readers and writers of pattern files. patterns_read.c and patterns_write.c each hold a table of them. */
#ifndef FLT_PARSER_PATTERNS_FORMATS_H
#define FLT_PARSER_PATTERNS_FORMATS_H

#include "model/patterns.h"
#include "model/scan.h"
#include "parser/text/text.h"

/* For a sequential netlist without pulse columns. */
#define FLT_NEEDS_PULSE "the cycle has no pulse; to allow that, name the clock with --clock"

bool flt_plain_recognize(const flt_text *text); /* by its version line; it is also the format of last resort */
bool flt_stil_recognize(const flt_text *text);
bool flt_tessent_recognize(const flt_text *text);
bool flt_vcd_recognize(const flt_text *text);
bool flt_fan_recognize(const flt_text *text);
bool flt_atalanta_recognize(const flt_text *text);

/* Each appends the file's patterns to an empty set. */
flt_status flt_stil_read(const flt_text *text, flt_patterns *patterns, flt_error *err);
flt_status flt_tessent_read(const flt_text *text, flt_patterns *patterns, flt_error *err);
flt_status flt_vcd_read(const flt_text *text, flt_patterns *patterns, flt_error *err);
flt_status flt_fan_read(const flt_text *text, flt_patterns *patterns, flt_error *err);
flt_status flt_atalanta_read(const flt_text *text, flt_patterns *patterns, flt_error *err);
flt_status flt_plain_read(const flt_text *text, flt_patterns *patterns, flt_error *err);

/* How to write one format. The caller checks the stream for errors. Only `add` is required. */
typedef struct {
    const char *name, *suffix;
    bool shifts;
    bool declares_masks; /* `begin` needs `has_masks`, and `add` gets the responses with the masks applied */
    flt_status (*begin)(flt_pattern_writer *writer, flt_error *err);
    void (*add)(flt_pattern_writer *writer, const char *stimulus, const char *response);
    void (*end)(flt_pattern_writer *writer);
    void (*release)(void *state);
} flt_pattern_printer;

struct flt_pattern_writer {
    const flt_pattern_printer *printer;
    FILE *out;
    const flt_netlist *netlist;
    const flt_scan *scan;       /* NULL unless the format shifts */
    const flt_patterns *source; /* may be NULL */
    flt_scan *own_scan;
    uint32_t n_written; /* the patterns before the one being added */
    bool spells_launch; /* some pattern may launch with other inputs than it captures with, or with no pulse */
    void *state;        /* the printer's own */

    /* For a format that declares masks, if the source has some. */
    char *masked, *unload; /* the response at hand, and its bits behind a compactor; otherwise NULL */
    bool has_masks;        /* they hide a known bit */
    bool is_waiting;       /* to learn that, before it begins */
    FLT_VEC(char) held;    /* the stimuli and responses so far, while it waits */
};

extern const flt_pattern_printer flt_plain_printer, flt_response_printer, flt_atalanta_printer, flt_stil_printer,
    flt_vector_printer, flt_testbench_printer;

/* Writes the stimulus, a blank and the response as a line. */
void flt_plain_add(flt_pattern_writer *writer, const char *stimulus, const char *response);

#endif
