#include "parser/patterns/values.h"

static flt_status bad_value(const flt_lines *lines, const char *at, const char *what, flt_error *err) {
    flt_loc loc = flt_lines_loc(lines, at);
    if (*at > ' ' && *at <= '~')
        return flt_fail(err, FLT_ERR_INPUT, loc, "'%c' in a %s; the values are 0, 1 and X", *at, what);
    return flt_fail(err, FLT_ERR_INPUT, loc, "byte 0x%02x in a %s; the values are 0, 1 and X", (unsigned char)*at,
                    what);
}

flt_status flt_values_read(const flt_lines *lines, flt_span field, const char *what, char *values, size_t room,
                           flt_error *err) {
    static const char known[256] = {['0'] = '0', ['1'] = '1', ['X'] = 'X', ['x'] = 'X'};
    for (size_t i = 0; i < field.length; i++) {
        char value = known[(unsigned char)field.at[i]];
        if (!value) return bad_value(lines, field.at + i, what, err);
        if (i < room) values[i] = value;
    }
    return FLT_OK;
}
