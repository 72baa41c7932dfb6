/* The stored results of a suite. In memory they are an object with a record under each "CIRCUIT/JOB". A record has the
 * netlist's "sha256", those of its other "files", the job's "seconds", its "figures", and perhaps its missed "faults".
 * Release 0.1.0 stored neither the files, the faults nor the figures of --digests, and passes over them. */
#ifndef FLT_CLI_RUN_REGRESS_BASELINE_H
#define FLT_CLI_RUN_REGRESS_BASELINE_H

#include "cli/report/json.h"
#include "cli/run/regress/suite.h"

/* The record of a job, from its report and the figures of that. A check that matches no figure is refused. */
flt_status flt_baseline_record(json_t *report, json_t *figures, const flt_words *checks, json_t **record,
                               flt_error *err);

flt_status flt_baseline_read(const char *path, json_t **records, flt_error *err);
void flt_baseline_write(json_t *records, FILE *out);

/* A list of objects with "figure", "was" and "now". Either record may be NULL. A later version may report more, so a
 * figure that the baseline lacks is a change only if its check matches nothing there. Time counts only with a
 * tolerance, in percent, that is not negative. */
json_t *flt_baseline_changes(json_t *was, json_t *now, const flt_words *checks, double tolerance);
/* The faults whose status differs between two records, as from flt_missed_faults_changes. Where faults have come or
 * gone and no figure has `changes`, nets were only renamed, and the list is empty. */
json_t *flt_baseline_fault_changes(json_t *was, json_t *now, const json_t *changes);
/* Whether the record says which faults are missed. */
bool flt_baseline_has_faults(json_t *record);
/* Whether the record has the response digests that reveal a change in the circuit's behaviour. */
bool flt_baseline_has_digests(json_t *record);
/* The paths of the report's input files whose digests are not in the record, which may be NULL. */
json_t *flt_baseline_changed_files(json_t *was, json_t *report);

#endif
