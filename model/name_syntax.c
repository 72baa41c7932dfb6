/* The small readers that the names of faults and of defects share. */
#include "model/name_syntax.h"

#include <string.h>

bool flt_span_number(flt_span span, uint32_t *number) {
    uint64_t value = 0;
    for (size_t i = 0; i < span.length; i++) {
        if (span.at[i] < '0' || span.at[i] > '9') return false;
        value = FLT_MIN(value * 10 + (uint64_t)(span.at[i] - '0'), FLT_NONE);
    }
    *number = (uint32_t)value;
    return span.length > 0;
}

flt_net flt_span_net(const flt_netlist *nl, flt_span span) {
    bool quoted = span.length > 2 && span.at[0] == '"' && span.at[span.length - 1] == '"';
    flt_net net = quoted ? flt_net_find(nl, span.at + 1, span.length - 2) : FLT_NONE;
    return net != FLT_NONE ? net : flt_net_find(nl, span.at, span.length);
}

bool flt_name_is_odd(const char *name) { return strpbrk(name, ">@:~\"") || strcmp(name, "OUTPUT") == 0; }
