/* The faults that a job does not detect, as a baseline stores them, and which faults have changed their status.
 *
 * Nearly all faults are detected, so only the others are stored: as "missed", the JSON of a list for each status,
 * deflated and in base 64. "names" is a digest of the names of all faults. While it stays the same, a fault that is in
 * no list is known to be detected. Otherwise that fault may not exist. */
#ifndef FLT_CLI_RUN_REGRESS_MISSED_FAULTS_H
#define FLT_CLI_RUN_REGRESS_MISSED_FAULTS_H

#include "cli/report/json.h"

#include <stdbool.h>

/* What to store of a report's "digests.faults"; NULL if the report lists none. */
json_t *flt_missed_faults_pack(json_t *report);
/* Whether a stored value can be unpacked. */
bool flt_missed_faults_valid(const json_t *packed);

/* Whether both are of the same faults, detected or not. Either may be NULL. */
bool flt_missed_faults_same_names(const json_t *was, const json_t *now);
/* A list of objects with the statuses "was" and "now", and the names of the "faults" that went from one to the other.
 * Those that are no longer detected come first. It is empty if either value is NULL. */
json_t *flt_missed_faults_changes(const json_t *was, const json_t *now);

#endif
