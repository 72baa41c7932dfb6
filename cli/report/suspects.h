/* Suspects as tables of ranks and scores, for the baselines and for compacted responses. */
#ifndef FLT_CLI_REPORT_SUSPECTS_H
#define FLT_CLI_REPORT_SUSPECTS_H

#include <faultline/diagnose.h>

/* A table each for scan cells and stuck-at faults, if there are any, with a blank line before it. */
void flt_suspects_print(const flt_diagnosis *diagnosis, size_t indent, FILE *out);

#endif
