/* Text in a CSV file. */
#ifndef FLT_CLI_REPORT_CSV_TEXT_H
#define FLT_CLI_REPORT_CSV_TEXT_H

#include <stdio.h>

/* Writes one field, in quotes. A blank goes first if a spreadsheet would take the text for a formula. */
void flt_csv_text(const char *text, FILE *out);

#endif
