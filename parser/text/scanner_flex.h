/* For the prologue of a reentrant flex file with `%option noyyalloc noyyrealloc noyyfree extra-type="flt_scanner *"`.
 * It takes the scanner's memory from the flt_scanner, which leaves nothing to fail and nothing to destroy. */
#ifndef FLT_PARSER_TEXT_SCANNER_FLEX_H
#define FLT_PARSER_TEXT_SCANNER_FLEX_H

#include "parser/text/scanner.h"
#include <stdlib.h>

/* Flex defines its own printing handler in any case. */
#pragma GCC diagnostic ignored "-Wunused-function"
#define YY_FATAL_ERROR(message) abort()

/* The text is all there, so flex never reads a stream. */
#define YY_INPUT(buffer, n_read, capacity) ((n_read) = 0)

/* For the epilogue: the allocators, and start_flex, which gives a scanner of the text. */
#define FLT_FLEX_FUNCTIONS                                                                                             \
    void *yyalloc(yy_size_t n_bytes, yyscan_t flex) { return flt_scanner_alloc(yyget_extra(flex), n_bytes); }          \
    void *yyrealloc(void *block, yy_size_t n_bytes, yyscan_t flex) {                                                   \
        (void)block, (void)n_bytes, (void)flex;                                                                        \
        return NULL;                                                                                                   \
    }                                                                                                                  \
    void yyfree(void *block, yyscan_t flex) { (void)block, (void)flex; }                                               \
    static yyscan_t start_flex(flt_scanner *scanner, const flt_text *text) {                                           \
        yyscan_t flex;                                                                                                 \
        yylex_init_extra(scanner, &flex);                                                                              \
        yy_scan_buffer(text->bytes, text->length + 2, flex);                                                           \
        return flex;                                                                                                   \
    }

#endif
