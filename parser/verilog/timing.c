/* The one thing in a specify block that bears on logic values. A timing check can make delayed copies of its two
 * signals, and a cell's model then reads the copies:
 *
 *     $setuphold(posedge CK &&& enabled, negedge D, 0, 0, notifier, , , CK_delayed, D_delayed); */
#include "parser/verilog/parse.h"

#include <string.h>

enum { FIRST_COPY = 7, N_ARGUMENTS = 9 };

static const char *skip_filler(const char *at, const char *end) {
    while (at && at < end && (strchr(" \t\f\v\n", *at) || (at[0] == '/' && (at[1] == '/' || at[1] == '*'))))
        at = flt_vl_skip(at);
    return at && at < end ? at : end;
}

/* The scalar net in an argument; empty if there is none. */
static flt_span signal_of(const char *at, const char *end) {
    at = skip_filler(at, end);
    flt_span word = flt_vl_word(at);
    if (flt_span_spells(word, "POSEDGE") || flt_span_spells(word, "NEGEDGE")) {
        at = skip_filler(at + word.length, end);
    } else if (flt_span_spells(word, "EDGE")) {
        const char *close = memchr(at, ']', (size_t)(end - at));
        if (close) at = skip_filler(close + 1, end);
    }
    word = *at == '\\' ? (flt_span){at + 1, (size_t)(flt_vl_skip(at) - at) - 1} : flt_vl_word(at);
    if (*skip_filler(word.at + word.length, end) == '[') word.length = 0;
    return word;
}

static flt_status add_copy(flt_vl_parser *p, flt_span copy, flt_span signal, flt_vl_place place) {
    flt_vl_span nets[2];
    for (int i = 0; i < 2; i++) {
        flt_span name = i ? signal : copy;
        flt_vl_symbol symbol = flt_vl_intern(p->design, name.at, name.length);
        if (symbol == FLT_NONE) return flt_fail_memory(p->err);
        FLT_TRY(flt_vl_add_net(p, (flt_vl_node){.op = FLT_VL_NET}, symbol, place, &nets[i]));
    }
    uint32_t net = flt_vl_sole_net(p->design, nets[0]);
    if (net == FLT_NONE || p->design->nets.at[net].is_delayed_copy) return FLT_OK;
    p->design->nets.at[net].is_delayed_copy = true;
    for (int i = 0; i < 2; i++) FLT_TRY(flt_vl_add_pin(p, FLT_NONE, nets[i]));
    p->item = (flt_vl_item){.kind = FLT_VL_ASSIGN};
    return flt_vl_add_item(p, FLT_NONE, place);
}

flt_status flt_vl_add_timing_check(flt_vl_parser *p, flt_span check, flt_vl_place place) {
    flt_span signals[N_ARGUMENTS] = {0};
    const char *start = check.at, *end = check.at + check.length;
    size_t depth = 0, n = 0;
    for (const char *at = start; at && at < end && n < N_ARGUMENTS; at = flt_vl_skip(at)) {
        if (depth == 1 && (*at == ',' || *at == ')')) signals[n++] = signal_of(start, at);
        if ((depth == 0 && *at == '(') || (depth == 1 && *at == ',')) start = at + 1;
        if (*at == '(' || *at == '[') depth++;
        if ((*at == ')' || *at == ']') && depth) depth--;
    }
    for (int i = 0; i < 2; i++)
        if (signals[i].length && signals[FIRST_COPY + i].length)
            FLT_TRY(add_copy(p, signals[FIRST_COPY + i], signals[i], place));
    return FLT_OK;
}
