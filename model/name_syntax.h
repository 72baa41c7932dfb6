/* Net names inside the name of a fault or a defect.
 *
 * A net may be called a->b, x~y or OUTPUT, so a name built from it can have several readings. Readers try them in a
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
    FLT_TRIAL_BYTES = 4096  /* room for a name that a writer reads back; a longer one is quoted untried */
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

/* Reads decimal digits; a number too great becomes FLT_NONE. False for anything else. */
bool flt_span_number(flt_span span, uint32_t *number);
/* The net that a name stands for, in quotes or not, or FLT_NONE. */
flt_net flt_span_net(const flt_netlist *nl, flt_span span);

/* Whether a net's name could be taken for a part of the syntax around it. */
bool flt_name_is_odd(const char *name);

#endif
