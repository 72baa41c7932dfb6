/* Text macros, and the little that a preprocessor must know of Verilog's words. */
#ifndef FLT_PARSER_VERILOG_MACROS_H
#define FLT_PARSER_VERILOG_MACROS_H

#include "base/names.h"
#include "parser/text/scanner.h"

typedef FLT_VEC(char) flt_vl_chars;

/* It starts as all zeros. */
typedef struct {
    flt_names names;
    /* By name, each on one line: "(a, b) body", or " body" for a macro without arguments. NULL once undefined. */
    FLT_VEC(char *) texts;
} flt_vl_macros;

void flt_vl_macros_release(flt_vl_macros *macros);

/* NULL if the macro is not defined. */
const char *flt_vl_macro_text(const flt_vl_macros *macros, flt_span name);
void flt_vl_macro_undefine(flt_vl_macros *macros, flt_span name);

/* Each starts behind the macro's name, and moves *at past the definition or the arguments. An expansion is added to
 * `out` as one line that a NUL ends, and may use further macros. Its length comes off *n_bytes_left. */
flt_status flt_vl_macro_define(flt_vl_macros *macros, flt_span name, const char **at, flt_loc loc, flt_error *err);
flt_status flt_vl_macro_expand(const char *text, flt_span name, const char **at, flt_vl_chars *out,
                               uint64_t *n_bytes_left, flt_loc loc, flt_error *err);

/* Defines the macros that the user gives as NAME or NAME=TEXT. Without a text, a macro is 1. */
flt_status flt_vl_macros_predefine(flt_vl_macros *macros, const char *const *defines, size_t n_defines, flt_error *err);

/* The simple identifier that begins at `at`; it is empty if none does. */
flt_span flt_vl_word(const char *at);
/* The end of the comment, string or escaped name that begins at `at`; or else the next character. NULL if a comment is
 * never closed. */
const char *flt_vl_skip(const char *at);
/* The end of a line, which a backslash continues. */
const char *flt_vl_end_of_definition(const char *at);

/* False when memory runs out. */
bool flt_vl_append(flt_vl_chars *out, const char *from, const char *to);

#endif
