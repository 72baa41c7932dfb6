/* The formats of netlists. A file's format is recognized by its content, since file names can mislead and standard
 * input has none. */
#ifndef FLT_PARSER_NETLIST_FORMAT_H
#define FLT_PARSER_NETLIST_FORMAT_H

#include "base/span.h"
#include "netlist/build/builder.h"
#include "parser/text/text.h"

/* What the reader of a format works with. */
typedef struct {
    const flt_text *text;
    const flt_netlist_params *params;
    flt_builder *builder; /* the caller finishes it */
    flt_names *included;  /* gets the path of each file that the text brings in */
    flt_plain_instances *plain_instances;
    flt_error *err; /* the builder's own */
} flt_netlist_job;

/* Each format defines one in its own folder, and netlist_format.c lists them. */
typedef struct {
    const char *name;   /* for messages */
    const char *suffix; /* only to leave it out of the design's name */
    bool has_modules;   /* so it takes a top module, further sources and cells */
    /* Whether the first words after the comments show the format; may be NULL. */
    bool (*opens)(const char *at);
    /* Whether a line anywhere in the file shows the format. `at` is the line's first word. */
    bool (*is_telltale)(const char *at);
    flt_status (*read)(const flt_netlist_job *job);
} flt_netlist_format;

extern const flt_netlist_format flt_bench_format, flt_isc_format, flt_verilog_format, flt_blif_format, flt_aag_format,
    flt_aig_format;

/* Whether a file's first bytes are those of binary AIGER, the one format that is not text. */
bool flt_aiger_is_binary(const char *bytes, size_t length);

/* For the first flip-flop that starts at 1. That matters only without scan, since a load overwrites it. */
flt_status flt_warn_of_initial_value(const flt_netlist_job *job, flt_loc loc);

/* Fails if the text is no netlist, and says what kind of file it is instead, if that is recognized. */
flt_status flt_netlist_format_of(const flt_text *text, const flt_netlist_format **format, flt_error *err);

/* The name of a file without its folder and the suffixes that are known. */
flt_span flt_netlist_file_stem(const char *path);

const char *flt_next_line(const char *at);
/* Passes over the comments of any format. */
const char *flt_skip_comments(const char *at);
/* For `opens` and `is_telltale`: moves past a word and the blanks behind it, within a line. */
flt_span flt_take_word(const char **at);

static inline bool flt_starts_with(const char *at, const char *prefix) {
    return strncmp(at, prefix, strlen(prefix)) == 0;
}

static inline const char *flt_skip_blanks(const char *at) { return at + strspn(at, " \t\f\v"); }

#endif
