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
    uint32_t max_runners_up; /* that the text shows for each defect */
    const flt_diagnosis *diagnosis;
    const flt_error *error; /* why there is no diagnosis, or NULL */
    bool omits_suspects;    /* the JSON has empty lists for them */
} flt_reported_die;

/* The file and the name, as a heading. The caller frees it. */
char *flt_die_title(const flt_reported_die *die);
/* What goes under that heading: the summary, a block for each likely defect, and the rest. */
void flt_die_print(const flt_reported_die *die, FILE *out);
/* The verdict and the facts of the log. From a baseline, its tables of suspects too. */
void flt_die_print_summary(const flt_reported_die *die, FILE *out);
/* The less likely defects and the unexplained bits, if there are any. */
void flt_die_print_rest(const flt_reported_die *die, FILE *out);
/* Whether the die is reported defect by defect. The baselines rank suspects by score instead. */
static inline bool flt_die_has_groups(const flt_reported_die *die) {
    return !die->error && die->method == FLT_METHOD_JOINT;
}

/* The names, the verdict and the figures of the log, with which flt_die_json begins. */
json_t *flt_die_summary_json(const flt_reported_die *die);
json_t *flt_die_json(const flt_reported_die *die);
json_t *flt_suspect_json(const flt_suspect *suspect, flt_suspect_kind kind);
/* Gives a campaign the suspects in a JSON report on one die. */
flt_status flt_die_read(const json_t *report, flt_answer *answer, flt_error *err);

/* The bits on which an explanation that was accepted differs from the log. */
static inline uint64_t flt_stray_bits(const flt_diagnosis_info *info) {
    return info->verdict == FLT_VERDICT_UNEXPLAINED ? 0 : info->n_unexplained_bits;
}

/* "intersection" or "union"; NULL past those. */
const char *flt_merge_name(size_t merge);

#endif
