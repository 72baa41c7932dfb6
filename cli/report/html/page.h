/* A web page that needs nothing but itself. It has no script, and forbids the browser to fetch anything. */
#ifndef FLT_CLI_REPORT_HTML_PAGE_H
#define FLT_CLI_REPORT_HTML_PAGE_H

#include <stdio.h>

/* The classes defect1 to defect10 give their elements a colour. Further defects use them again. */
static inline unsigned flt_defect_colour(unsigned group) { return (group - 1) % 10 + 1; }

void flt_html_begin(const char *title, FILE *out);
/* Writes <tag>text</tag>. */
void flt_html_element(const char *tag, const char *text, FILE *out);
void flt_html_end(FILE *out);

#endif
