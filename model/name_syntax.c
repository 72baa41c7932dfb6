#include "model/name_syntax.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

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
