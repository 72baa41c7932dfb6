/* Fail logs in other tools' forms. Each is translated into ours line for line, so that one reader checks them all, and
 * its line numbers hold. */
#ifndef FLT_PARSER_FAILLOG_FOREIGN_H
#define FLT_PARSER_FAILLOG_FOREIGN_H

#include "core/program.h"
#include "parser/lines.h"

/* Replaces a text that is in such a form by its translation. */
flt_status flt_log_translate(flt_text *text, const flt_program *program, flt_error *err);

typedef struct {
    const flt_program *program;
    flt_names scan_outs; /* by chain */
    flt_lines lines;
    FILE *out;
    uint32_t n_lines_written;
    bool has_flush;
    uint32_t last_pattern; /* the highest that fails so far */
    uint32_t truncated;
    flt_error *err;
} flt_translator;

/* A failing bit. Any field but the first two may be empty. */
typedef struct {
    flt_span pattern, pin, cell, expected, observed;
    bool in_flush;
} flt_foreign_bit;

/* Writes the bit as the translation of the current line. */
flt_status flt_translate_bit(flt_translator *t, flt_foreign_bit bit);

#define flt_translate_fail(t, ...)                                                                                     \
    flt_fail((t)->err, FLT_ERR_INPUT, ((flt_loc){(t)->lines.text->name, (t)->lines.number, 0}), __VA_ARGS__)

/* Each starts at the first line that is no comment. */
bool flt_csv_recognize(flt_lines lines);
flt_status flt_csv_translate(flt_translator *t);

#endif
