/* Fail logs in other tools' forms. Each is translated into ours, so that one reader checks them all. */
#ifndef FLT_PARSER_FAILLOG_FOREIGN_H
#define FLT_PARSER_FAILLOG_FOREIGN_H

#include "model/program.h"
#include "parser/text/lines.h"

typedef enum { FLT_LOG_OURS, FLT_LOG_TESSENT, FLT_LOG_TETRAMAX } flt_log_form;

/* Recognizes the format by the first line that is neither blank nor a comment. CSV, which may open with any title, is
 * found by csv.h instead. */
flt_log_form flt_log_form_of(const flt_text *text);

typedef struct {
    const flt_program *program;
    flt_names scan_outs; /* by chain */
    flt_lines lines;
    FILE *out; /* writes to `ours` */
    flt_text ours;
    FLT_VEC(uint32_t) source_lines; /* for each line of `ours`, the line that it came from */
    bool has_flush;
    uint32_t last_pattern; /* the highest that fails so far */
    uint32_t truncated;
    flt_error *err;
} flt_translator;

/* Release the translator even after a failure. */
flt_status flt_translator_begin(flt_translator *t, const flt_text *text, const flt_program *program, flt_error *err);
/* Reads the translation. An error names the line of the source. */
flt_status flt_translator_finish(flt_translator *t, flt_faillog **log);
void flt_translator_release(flt_translator *t);

/* Translates a whole text in the form of Tessent or TetraMAX. */
flt_status flt_translate_lines(flt_translator *t, flt_log_form form);

/* '0', '1', 'X' or 'Z'; '-' if the field is empty, and NUL if it is no value. */
char flt_foreign_level(flt_span field);

/* A failing bit. Any field but the first two may be empty. */
typedef struct {
    flt_span pattern, pin, cell, expected, observed;
    bool in_flush;
} flt_foreign_bit;

/* Writes the bit as the translation of the current line. */
flt_status flt_translate_bit(flt_translator *t, flt_foreign_bit bit);

#define flt_translate_fail(t, ...)                                                                                     \
    flt_fail((t)->err, FLT_ERR_INPUT, ((flt_loc){(t)->lines.text->name, (t)->lines.number, 0}), __VA_ARGS__)

#endif
