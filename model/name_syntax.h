/* Net names inside the name of a fault or a defect.
 *
 * A net may be called a->b, x~y or OUTPUT, so a name built from it can be parsed in several ways. Parsers try them in a
 * fixed order. Where that would lead to another fault, writers put the net in double quotes: "a->b"/0. */
#ifndef FLT_MODEL_NAME_SYNTAX_H
#define FLT_MODEL_NAME_SYNTAX_H

#include "base/span.h"
#include "netlist/netlist.h"

enum {
    FLT_MAX_READINGS = 256, /* separators that a reader tries, so that junk cannot take quadratic time */
    FLT_TRIAL_BYTES = 4096  /* the longest name that a writer parses back; longer ones are always quoted */
};

/* The length of the -> that starts at `at`, or of the @ that stands for it. 0 if there is neither. */
static inline size_t flt_arrow_length(const char *at, const char *end) {
    return at[0] == '-' && at + 1 < end && at[1] == '>' ? 2 : at[0] == '@';
}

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
