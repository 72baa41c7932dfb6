/* A journal keeps the finished units of a job, so that another run can go on from there, or join it with others.
 *
 * It has a JSON object on each line. The first holds the version, the shard and the job's settings, and each later one
 * a unit's number and result. A killed process can leave the last line half written, and that line is ignored.
 * The first line names the faultline that began the journal, and a unit that another one computed names that. */
#ifndef FLT_CLI_RUN_JOURNAL_H
#define FLT_CLI_RUN_JOURNAL_H

#include "cli/report/json.h"

#include <faultline/base.h>

/* The units whose number, modulo `count`, is `index`. */
typedef struct {
    uint32_t index, count;
} flt_shard;

typedef struct {
    uint64_t unit;
    const char *text; /* of its line, without the line end */
    uint32_t line;
} flt_journal_entry;

typedef struct {
    const char *path;
    char *writer; /* the version of faultline that began it */
    flt_shard shard;
    flt_journal_entry *entries; /* ascending by unit */
    size_t n_entries;
    json_t *other_versions; /* its keys are those that computed some entry, but for this one */
    char *text;
    FILE *stream; /* while it is being written, which locks the file */
} flt_journal;

/* Both refuse a journal with other settings, but one that is null takes the journal's value. Call flt_journal_release
 * even after a failure. */
flt_status flt_journal_read(flt_journal *journal, const char *path, json_t *settings, flt_error *err);
/* Starts a journal. One that exists is read if `resume` is set, and refused otherwise. */
flt_status flt_journal_open(flt_journal *journal, const char *path, json_t *settings, flt_shard shard, bool resume,
                            flt_error *err);
void flt_journal_release(flt_journal *journal);

/* Among the entries that were read; or NULL. */
const flt_journal_entry *flt_journal_find(const flt_journal *journal, uint64_t unit);
/* The result in an entry, as a new reference. */
json_t *flt_journal_result(const flt_journal_entry *entry);
/* Returns once the line has been handed to the operating system. */
flt_status flt_journal_add(flt_journal *journal, uint64_t unit, json_t *result, flt_error *err);

/* NULL if two jobs have the same settings; otherwise a new string such as "--chains 4, not 8". */
char *flt_settings_difference(const json_t *theirs, const json_t *ours);

#endif
