/* The suspects of a diagnosis as tables. */
#ifndef FLT_CLI_REPORT_SUSPECTS_H
#define FLT_CLI_REPORT_SUSPECTS_H

#include <faultline/diagnose.h>

/* A table each for scan cells, stuck-at faults and bridges, if there are any, with a blank line before it. */
void flt_suspects_print(const flt_diagnosis *diagnosis, size_t indent, FILE *out);

/* The end of an intermittent suspect's name, such as "@0.3"; otherwise "". */
const char *flt_suspect_odds(const flt_suspect *suspect);

#endif
