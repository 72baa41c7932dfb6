/* What the scanners and grammars of all formats share.
 *
 * A scanner reads a flt_text in place, so a token is a slice of that text and owns nothing. Flex exits when it cannot
 * allocate; here its few small blocks come out of the flt_scanner, so that allocation never fails. */
#ifndef FLT_PARSER_TEXT_SCANNER_H
#define FLT_PARSER_TEXT_SCANNER_H

#include "base/span.h"
#include "parser/text/text.h"

typedef struct {
    const char *file;
    const char *line_start;
    uint32_t line;
    size_t n_used;
    max_align_t pool[32];
} flt_scanner;

/* Fails if the text is too long for flex. */
flt_status flt_scanner_init(flt_scanner *scanner, const flt_text *text, flt_error *err);
/* For yyalloc. */
void *flt_scanner_alloc(flt_scanner *scanner, size_t n_bytes);

static inline flt_loc flt_scanner_loc(const flt_scanner *scanner, const char *at) {
    return (flt_loc){scanner->file, scanner->line, (uint32_t)(at - scanner->line_start) + 1};
}

static inline void flt_scanner_newline(flt_scanner *scanner, const char *newline) {
    scanner->line++;
    scanner->line_start = newline + 1;
}

/* For a token that may hold line ends. */
static inline void flt_scanner_count_lines(flt_scanner *scanner, flt_span token) {
    for (size_t i = 0; i < token.length; i++)
        if (token.at[i] == '\n') flt_scanner_newline(scanner, token.at + i);
}

/* With flt_loc as bison's location type, a rule has the location of its first symbol. */
#define FLT_FIRST_LOC(current, rhs, n) ((current) = YYRHSLOC(rhs, (n) ? 1 : 0))

#endif
