/* A slice of a text, which owns nothing and has no NUL after it. These are inline, since they run for each word of
 * files with millions of lines. */
#ifndef FLT_BASE_SPAN_H
#define FLT_BASE_SPAN_H

#include "base/memory.h"

#include <faultline/base.h>

#include <string.h>

typedef struct {
    const char *at;
    size_t length;
} flt_span;

#define FLT_EMPTY_SPAN ((flt_span){"", 0})

/* The two arguments of "%.*s" that show a span, or the start of a very long one. */
#define FLT_SHOW(span) (int)FLT_MIN((span).length, 400), (span).at

static inline flt_span flt_span_of(const char *string) { return (flt_span){string, strlen(string)}; }

static inline flt_span flt_span_between(const char *start, const char *end) {
    return (flt_span){start, (size_t)(end - start)};
}

static inline const char *flt_span_end(flt_span span) { return span.at + span.length; }

static inline bool flt_span_equals(flt_span a, flt_span b) {
    return a.length == b.length && memcmp(a.at, b.at, a.length) == 0;
}

/* These three compare with a keyword in any letter case, whatever the locale. */
static inline bool flt_span_spells(flt_span span, const char *keyword) {
    size_t i = 0;
    for (; keyword[i]; i++) {
        if (i == span.length) return false;
        int c = (unsigned char)span.at[i], lower = c | ' ';
        if (c != keyword[i] && (lower != (keyword[i] | ' ') || lower < 'a' || lower > 'z')) return false;
    }
    return i == span.length;
}

static inline bool flt_span_starts_with(flt_span span, const char *keyword) {
    size_t n = strlen(keyword);
    return span.length >= n && flt_span_spells((flt_span){span.at, n}, keyword);
}

static inline bool flt_span_ends_with(flt_span span, const char *keyword) {
    size_t n = strlen(keyword);
    return span.length >= n && flt_span_spells((flt_span){flt_span_end(span) - n, n}, keyword);
}

/* Moves the text before the first `separator` to `head`, and skips the separator. If there is none, moves all the text
 * and returns false. */
static inline bool flt_span_cut(flt_span *text, char separator, flt_span *head) {
    const char *end = flt_span_end(*text), *at = memchr(text->at, separator, text->length);
    *head = flt_span_between(text->at, at ? at : end);
    *text = flt_span_between(at ? at + 1 : end, end);
    return at != NULL;
}

/* What lies between the double quotes around a span. It is empty if there are none. */
static inline flt_span flt_span_in_quotes(flt_span span) {
    bool quoted = span.length > 2 && span.at[0] == '"' && span.at[span.length - 1] == '"';
    return quoted ? (flt_span){span.at + 1, span.length - 2} : (flt_span){span.at, 0};
}

/* Reads decimal digits; a number too great becomes FLT_NONE. False for anything else. */
static inline bool flt_span_number(flt_span span, uint32_t *number) {
    uint64_t value = 0;
    for (size_t i = 0; i < span.length; i++) {
        if (span.at[i] < '0' || span.at[i] > '9') return false;
        value = FLT_MIN(value * 10 + (uint64_t)(span.at[i] - '0'), FLT_NONE);
    }
    *number = (uint32_t)value;
    return span.length > 0;
}

/* The same, but false for a number too great, which leaves *index as it is. */
static inline bool flt_span_index(flt_span span, uint32_t *index) {
    uint32_t number = FLT_NONE;
    bool is_number = flt_span_number(span, &number);
    if (number != FLT_NONE) *index = number;
    return is_number && number != FLT_NONE;
}

/* Reads a keyword and the index that follows it, as in chain3. */
static inline bool flt_span_numbered(flt_span span, const char *keyword, uint32_t *index) {
    size_t n = strlen(keyword);
    return span.length > n && flt_span_starts_with(span, keyword) &&
           flt_span_index((flt_span){span.at + n, span.length - n}, index);
}

#endif
