/* A web page that needs nothing but itself. It has no script, and forbids the browser to fetch anything. */
#ifndef FLT_CLI_REPORT_HTML_PAGE_H
#define FLT_CLI_REPORT_HTML_PAGE_H

#include <stdio.h>

void flt_html_begin(const char *title, FILE *out);
/* Writes <tag>text</tag>. */
void flt_html_element(const char *tag, const char *text, FILE *out);
void flt_html_end(FILE *out);

#endif
