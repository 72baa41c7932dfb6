/* Net names inside the name of a fault or a defect.
 *
 * A net may be called a->b, x~y or OUTPUT, so a name built from it can be parsed in several ways. Parsers try them in a
 * fixed order. Where that would lead to another fault, writers put the net in double quotes: "a->b"/0. */
#ifndef FLT_MODEL_NAME_SYNTAX_H
#define FLT_MODEL_NAME_SYNTAX_H

#include "netlist/netlist.h"

/* A piece of a name, with no NUL after it. */
typedef struct {
    const char *at;
    size_t length;
} flt_span;

/* The two arguments of "%.*s" that show a span, or the start of a very long one. */
#define FLT_SHOW(span) (int)FLT_MIN((span).length, 400), (span).at

enum {
    FLT_MAX_READINGS = 256, /* separators that a reader tries, so that junk cannot take quadratic time */
    FLT_TRIAL_BYTES = 4096  /* the longest name that a writer parses back; longer ones are always quoted */
};

static inline flt_span flt_span_between(const char *start, const char *end) {
    return (flt_span){start, (size_t)(end - start)};
}

static inline const char *flt_span_end(flt_span span) { return span.at + span.length; }

/* Compares with a keyword in any letter case, whatever the locale. */
static inline bool flt_span_spells(flt_span span, const char *keyword) {
    size_t i = 0;
    for (; keyword[i]; i++) {
        if (i == span.length) return false;
        int c = (unsigned char)span.at[i], lower = c | ' ';
        if (c != keyword[i] && (lower != (keyword[i] | ' ') || lower < 'a' || lower > 'z')) return false;
    }
    return i == span.length;
}

/* The length of the -> that starts at `at`, or of the @ that stands for it. 0 if there is neither. */
static inline size_t flt_arrow_length(const char *at, const char *end) {
    return at[0] == '-' && at + 1 < end && at[1] == '>' ? 2 : at[0] == '@';
}

/* Moves the text before the first `separator` to `head`, and skips the separator. If there is none, moves all the text
 * and returns false. */
bool flt_span_cut(flt_span *text, char separator, flt_span *head);
/* Reads decimal digits; a number too great becomes FLT_NONE. False for anything else. */
bool flt_span_number(flt_span span, uint32_t *number);
/* What lies between the double quotes around a span. It is empty if there are none. */
flt_span flt_span_in_quotes(flt_span span);
/* The net that a name stands for, in quotes or not, or FLT_NONE. */
flt_net flt_span_net(const flt_netlist *nl, flt_span span);

/* Whether a net's name could be taken for a part of the syntax around it. */
bool flt_name_is_odd(const char *name);

/* A name that is being written. As with snprintf, `length` counts what did not fit too. */
typedef struct {
    char *at;
    size_t capacity, length;
} flt_name_buffer;

__attribute__((format(printf, 2, 3))) void flt_name_put(flt_name_buffer *out, const char *format, ...);

static inline void flt_name_put_part(flt_name_buffer *out, const char *part, bool quote) {
    flt_name_put(out, quote ? "\"%s\"" : "%s", part);
}

#endif
