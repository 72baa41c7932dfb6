/* Every word that a reader handles is a flt_span: a slice of the text, which owns nothing. These are inline, since they
 * run for each word of files with millions of lines. */
#ifndef FLT_PARSER_TEXT_SPAN_H
#define FLT_PARSER_TEXT_SPAN_H

#include "model/name_syntax.h"

#include <string.h>

#define FLT_EMPTY_SPAN ((flt_span){"", 0})

static inline flt_span flt_span_of(const char *string) { return (flt_span){string, strlen(string)}; }

static inline bool flt_span_equals(flt_span a, flt_span b) {
    return a.length == b.length && memcmp(a.at, b.at, a.length) == 0;
}

/* Reads decimal digits. False for anything else, and for FLT_NONE and above. */
static inline bool flt_span_index(flt_span span, uint32_t *index) {
    uint64_t value = 0;
    for (size_t i = 0; i < span.length; i++) {
        if (span.at[i] < '0' || span.at[i] > '9') return false;
        value = value * 10 + (uint64_t)(span.at[i] - '0');
        if (value >= FLT_NONE) return false;
    }
    *index = (uint32_t)value;
    return span.length > 0;
}

/* Reads a keyword and the number that follows it, as in chain3. */
static inline bool flt_span_numbered(flt_span span, const char *keyword, uint32_t *index) {
    size_t n = strlen(keyword);
    return span.length > n && flt_span_spells((flt_span){span.at, n}, keyword) &&
           flt_span_index((flt_span){span.at + n, span.length - n}, index);
}

#endif
