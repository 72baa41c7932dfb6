/* The report on one die, as text for a failure analyst or as JSON. Threads may render different dies at once. */
#ifndef FLT_CLI_REPORT_DIE_H
#define FLT_CLI_REPORT_DIE_H

#include "cli/report/json.h"

#include <faultline/campaign.h>

typedef struct {
    const char *path; /* of the fail log */
    const char *name; /* that the file gives the die, or NULL */
    const flt_faillog *log;
    flt_method method;
    const flt_diagnosis *diagnosis;
    const flt_error *error; /* why there is no diagnosis, or NULL */
} flt_die;

/* The file and the name, as a heading. The caller frees it. */
char *flt_die_title(const flt_die *die);
/* What goes under that heading. */
void flt_die_print(const flt_die *die, FILE *out);
json_t *flt_die_json(const flt_die *die);
/* Gives a campaign the suspects in a JSON report on one die. */
flt_status flt_die_read(const json_t *report, flt_answer *answer, flt_error *err);

/* "intersection" or "union"; NULL past those. */
const char *flt_merge_name(size_t merge);

#endif
