/* The defects that a die may have, as text for a failure analyst. Each is a group of rival suspects. */
#ifndef FLT_CLI_REPORT_DEFECTS_H
#define FLT_CLI_REPORT_DEFECTS_H

#include "cli/report/die.h"

/* "Defect 2: a bridge between two nets, permanent". The caller frees it. */
char *flt_defect_title(const flt_diagnosis *diagnosis, uint32_t group);
/* What goes under that heading: how likely it is, what it explains, its callout and its runners-up. */
void flt_defect_print(const flt_reported_die *die, uint32_t group, size_t indent, FILE *out);

/* Both of those for each defect that is more likely than not, with a blank line before it. */
void flt_likely_defects_print(const flt_reported_die *die, size_t indent, FILE *out);
/* The first of the others, a line each, after a blank line. */
void flt_unlikely_defects_print(const flt_diagnosis *diagnosis, size_t indent, FILE *out);

#endif
