#include "cli/report/disagreements.h"

#include "cli/os/message.h"
#include "cli/report/fault_words.h"
#include "cli/report/table.h"

#include <inttypes.h>
#include <stdlib.h>

enum { MAX_PRINTED = 20 }; /* of each kind */

static const char *our_status(const flt_faults *faults, uint64_t index) {
    flt_fault_info info = {0};
    flt_faults_get(faults, index, &info);
    return info.status == FLT_FAULT_DETECTED ? "detected"
           : info.is_possibly_detected       ? "possibly-detected"
                                             : "undetected";
}

/* Adds the first faults that the list calls detected, or the first that it does not. Gives the count of them all. */
static uint64_t add_rows(const flt_faults *faults, bool is_detected_there, flt_table *table) {
    uint64_t n = 0;
    flt_listed_fault listed;
    for (uint64_t i = 0; flt_faults_get_listed(faults, i, &listed); i++) {
        if (!listed.disagrees || (listed.status == FLT_FAULT_DETECTED) != is_detected_there) continue;
        if (++n > MAX_PRINTED) continue;
        if (!table->n_entries) flt_table_add_row(table, "Line|Listed|Simulated|Fault");
        char *name = flt_fault_name_of(faults, i);
        flt_table_add_count(table, listed.line);
        flt_table_add(table, "%s", listed.code);
        flt_table_add(table, "%s", our_status(faults, i));
        flt_table_add(table, "%s", name);
        free(name);
    }
    return n;
}

void flt_disagreements_print(const flt_faults *faults, FILE *out) {
    if (!flt_faults_get_listed(faults, 0, NULL)) return;
    flt_table table = {.layout = "><<<"};
    uint64_t n_theirs = add_rows(faults, true, &table), n_ours = add_rows(faults, false, &table);
    if (!n_theirs && !n_ours) {
        fputs("\nThe list and the simulation agree on which faults are detected.\n", out);
        return;
    }
    fprintf(out,
            "\nThe list and the simulation disagree on %" PRIu64 " fault%s: %" PRIu64
            " detected only in the list, %" PRIu64 " only here.\n\n",
            n_theirs + n_ours, flt_plural(n_theirs + n_ours), n_theirs, n_ours);
    flt_table_flush(&table, out);
    if (n_theirs > MAX_PRINTED || n_ours > MAX_PRINTED)
        fprintf(out, "These are the first %d of each kind; --json has them all.\n", MAX_PRINTED);
}

void flt_disagreements_put(const flt_faults *faults, json_t *report) {
    flt_list_info list = {0};
    flt_faults_get_list_info(faults, &list);
    if (list.format == FLT_FAULTS_PLAIN) return;
    flt_json_put_text(report, "fault_list.format", flt_list_format_name(list.format));
    flt_json_put_count(report, "fault_list.skipped", list.n_skipped);
    json_t *array = flt_json_put(report, "disagreements", json_array());
    flt_listed_fault listed;
    for (uint64_t i = 0; flt_faults_get_listed(faults, i, &listed); i++) {
        if (!listed.disagrees) continue;
        json_t *entry = json_object();
        char *name = flt_fault_name_of(faults, i);
        flt_json_put_text(entry, "fault", name);
        flt_json_put_count(entry, "line", listed.line);
        flt_json_put_text(entry, "class", listed.code);
        flt_json_put_text(entry, "status", our_status(faults, i));
        json_array_append_new(array, entry);
        free(name);
    }
}
