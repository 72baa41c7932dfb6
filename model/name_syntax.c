/* The small readers that the names of faults and of defects share. */
#include "model/name_syntax.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

bool flt_span_cut(flt_span *text, char separator, flt_span *head) {
    const char *end = flt_span_end(*text), *at = memchr(text->at, separator, text->length);
    *head = flt_span_between(text->at, at ? at : end);
    *text = flt_span_between(at ? at + 1 : end, end);
    return at != NULL;
}

bool flt_span_number(flt_span span, uint32_t *number) {
    uint64_t value = 0;
    for (size_t i = 0; i < span.length; i++) {
        if (span.at[i] < '0' || span.at[i] > '9') return false;
        value = FLT_MIN(value * 10 + (uint64_t)(span.at[i] - '0'), FLT_NONE);
    }
    *number = (uint32_t)value;
    return span.length > 0;
}

flt_span flt_span_in_quotes(flt_span span) {
    bool quoted = span.length > 2 && span.at[0] == '"' && span.at[span.length - 1] == '"';
    return quoted ? (flt_span){span.at + 1, span.length - 2} : (flt_span){span.at, 0};
}

flt_net flt_span_net(const flt_netlist *nl, flt_span span) {
    flt_span inner = flt_span_in_quotes(span);
    flt_net net = inner.length ? flt_net_find(nl, inner.at, inner.length) : FLT_NONE;
    return net != FLT_NONE ? net : flt_net_find(nl, span.at, span.length);
}

bool flt_name_is_odd(const char *name) { return strpbrk(name, ">@:~\"") || strcmp(name, "OUTPUT") == 0; }

void flt_name_put(flt_name_buffer *out, const char *format, ...) {
    size_t room = out->capacity - FLT_MIN(out->length, out->capacity);
    va_list arguments;
    va_start(arguments, format);
    out->length += (size_t)vsnprintf(room ? out->at + out->length : NULL, room, format, arguments);
    va_end(arguments);
}
