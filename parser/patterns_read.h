/* Patterns from a text in any format. */
#ifndef FLT_PARSER_PATTERNS_READ_H
#define FLT_PARSER_PATTERNS_READ_H

#include "model/patterns.h"
#include "parser/text/text.h"

/* Free the patterns even after a failure, when they tell what the file would need. */
flt_status flt_patterns_try_text(const flt_text *text, const flt_netlist *netlist, flt_patterns **patterns,
                                 flt_error *err);

#endif
