/* The likely kind of a defect, in plain words. */
#ifndef FLT_CLI_REPORT_DEFECT_KIND_H
#define FLT_CLI_REPORT_DEFECT_KIND_H

#include "cli/report/suspect_list.h"

/* Writes "a net that is stuck at 0, acting in about 30% of patterns", for a group and its suspects. */
void flt_write_defect_kind(const flt_group_info *group, const flt_suspect_list *suspects, FILE *out);

#endif
