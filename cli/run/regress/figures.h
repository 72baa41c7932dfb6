/* A figure is a leaf of a report, named by its path, as in "dies.0.chain_suspects.2.rank". A list has one more figure,
 * "length", and every job an "exit_status". */
#ifndef FLT_CLI_RUN_REGRESS_FIGURES_H
#define FLT_CLI_RUN_REGRESS_FIGURES_H

#include "cli/report/json.h"

#include <faultline/base.h>

#define FLT_EXIT_STATUS_FIGURE "exit_status"

/* A new object with each figure under its path, in the order of the report. */
json_t *flt_figures_of(json_t *report, int exit_status);
/* A new object with those figures that match a pattern, in the manner of a shell. */
json_t *flt_figures_matching(json_t *figures, const char *pattern);
/* Refuses a pattern that matches no figure, and names one that has it as a part. */
flt_status flt_figures_refuse(json_t *figures, const char *pattern, flt_error *err);

#endif
