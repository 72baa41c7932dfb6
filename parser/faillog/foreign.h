/* Fail logs in other tools' forms. Each is translated into ours, so that one reader checks them all. */
#ifndef FLT_PARSER_FAILLOG_FOREIGN_H
#define FLT_PARSER_FAILLOG_FOREIGN_H

#include "model/program.h"
#include "parser/text/lines.h"

typedef struct {
    const flt_program *program;
    flt_names scan_outs; /* by chain, or behind a compactor by channel */
    flt_lines lines;
    FILE *out; /* writes to `ours` */
    flt_text ours;
    FLT_VEC(uint32_t) source_lines; /* for each line of `ours`, the line that it came from */
    bool has_flush, has_flush_bits;
    uint32_t last_pattern; /* the highest that fails so far */
    uint32_t truncated;
    flt_unused_bits unused;

    bool counts_cycles;
    uint64_t last_cycle;      /* the highest that fails so far */
    uint64_t n_cycles_logged; /* UINT64_MAX unless logging stopped early */
    int cycle_offset;         /* added to each cycle, to try out a mistake */
    flt_error *err;
} flt_translator;

/* Release the translator even after a failure. */
flt_status flt_translator_begin(flt_translator *t, const flt_text *text, const flt_program *program, flt_error *err);
/* Reads the translation. An error names the line of the source. */
flt_status flt_translator_finish(flt_translator *t, flt_faillog **log);
void flt_translator_release(flt_translator *t);

/* Whether the pattern file has the whole flush test. */
bool flt_file_has_flush(const flt_program *program);

/* The chain of a name, or behind a compactor the channel; FLT_NONE if it is neither. */
uint32_t flt_translator_chain(const flt_translator *t, flt_span name);

/* '0', '1', 'X' or 'Z'; '-' if the field is empty, and NUL if it is no value. */
char flt_foreign_level(flt_span field);

/* A failing bit. Any field but the first two may be empty. */
typedef struct {
    flt_span pattern, pin, cell, expected, observed;
    bool in_flush;
} flt_foreign_bit;

/* Writes the bit as the translation of the current line. */
flt_status flt_translate_bit(flt_translator *t, flt_foreign_bit bit);
/* The same for a bit that has no pattern and no cell, but a cycle, in a count that begins at `first`. */
flt_status flt_translate_cycle(flt_translator *t, flt_span cycle, unsigned first, flt_foreign_bit bit);
/* Reads decimal digits. False for anything else, and for more than a test can have. */
bool flt_cycle_number(flt_span digits, uint64_t *cycle);

#define flt_translate_fail(t, ...)                                                                                     \
    flt_fail((t)->err, FLT_ERR_INPUT, ((flt_loc){(t)->lines.text->name, (t)->lines.number, 0}), __VA_ARGS__)

#endif
