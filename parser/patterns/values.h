/* Strings of 0, 1 and X, as the line-based pattern formats spell them. */
#ifndef FLT_PARSER_PATTERNS_VALUES_H
#define FLT_PARSER_PATTERNS_VALUES_H

#include "parser/text/lines.h"

/* Checks a field, and copies as much of it as there is room for, with X in capitals. `what` names it in a message. */
flt_status flt_values_read(const flt_lines *lines, flt_span field, const char *what, char *values, size_t room,
                           flt_error *err);

#endif
