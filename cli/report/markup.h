/* Text inside HTML or XML. */
#ifndef FLT_CLI_REPORT_MARKUP_H
#define FLT_CLI_REPORT_MARKUP_H

#include <stdio.h>

/* Safe in an element and in a quoted attribute. A byte that XML cannot hold is spelled "\xE9", as in JSON. */
void flt_markup_text(const char *text, FILE *out);

#endif
