#include "cli/report/violations.h"

#include "cli/os/message.h"
#include "cli/report/table.h"

#include <faultline/faults.h>
#include <inttypes.h>

flt_status flt_check_result_init(flt_check_result *result, const flt_netlist *netlist, flt_error *err) {
    flt_netlist_info info = {0};
    flt_faults_info faults = {0};
    flt_netlist_get_info(netlist, &info);
    flt_netlist_count_faults(netlist, &faults);
    *result = (flt_check_result){.netlist = netlist,
                                 .list = flt_must_alloc(info.n_violations, sizeof *result->list),
                                 .n_lost = flt_must_alloc(info.n_violations, sizeof *result->n_lost),
                                 .n = info.n_violations,
                                 .n_faults = faults.n_faults};
    for (uint32_t i = 0; i < result->n; i++) {
        flt_netlist_get_violation(netlist, i, &result->list[i]);
        result->n_by_severity[result->list[i].severity]++;
    }
    return flt_netlist_count_lost_faults(netlist, result->n_lost, result->n, &result->n_lost_in_all, err);
}

void flt_check_result_release(flt_check_result *result) {
    free(result->list);
    free(result->n_lost);
}

const char *flt_severity_name(flt_severity severity) {
    static const char *const names[] = {
        [FLT_SEVERITY_NOTE] = "note", [FLT_SEVERITY_WARNING] = "warning", [FLT_SEVERITY_ERROR] = "error"};
    return names[severity];
}

uint32_t flt_check_rule_end(const flt_check_result *result, uint32_t first) {
    uint32_t end = first;
    while (end < result->n && strcmp(result->list[end].rule, result->list[first].rule) == 0) end++;
    return end;
}

char *flt_check_summary(const flt_check_result *result) {
    uint32_t n_errors = result->n_by_severity[FLT_SEVERITY_ERROR], n_notes = result->n_by_severity[FLT_SEVERITY_NOTE];
    uint32_t n_warnings = result->n_by_severity[FLT_SEVERITY_WARNING];
    return flt_format("%" PRIu32 " error%s, %" PRIu32 " warning%s, %" PRIu32 " note%s", n_errors, flt_plural(n_errors),
                      n_warnings, flt_plural(n_warnings), n_notes, flt_plural(n_notes));
}

char *flt_check_cell_list(const flt_check_result *result, uint32_t index, uint32_t most) {
    flt_memstream text;
    FILE *out = flt_memstream_open(&text);
    uint32_t n_cells = result->list[index].n_cells;
    for (uint32_t i = 0; i < n_cells && i < most; i++)
        fprintf(out, "%s%s", i ? ", " : "", flt_netlist_violation_cell(result->netlist, index, i));
    if (n_cells > most) fprintf(out, " and %" PRIu32 " more", n_cells - most);
    return flt_memstream_close(&text);
}

static void print_violation(const flt_check_result *result, uint32_t index, FILE *out) {
    enum { N_CELLS_SHOWN = 8 };
    const flt_violation_info *v = &result->list[index];
    fprintf(out, "\n  %s", v->blame);
    if (v->line) fprintf(out, ", at %s:%" PRIu32, v->file, v->line);
    fputc('\n', out);
    flt_table facts = {.layout = "<<", .indent = 4};
    flt_table_add_fact(&facts, "Why", "%s", v->message);
    char *cells = flt_check_cell_list(result, index, N_CELLS_SHOWN);
    if (v->n_cells) flt_table_add_fact(&facts, "Cells", "%s", cells);
    free(cells);
    uint64_t n_lost = result->n_lost[index];
    if (n_lost) flt_table_add_fact(&facts, "Costs", "%" PRIu64 " fault%s", n_lost, flt_plural(n_lost));
    flt_table_add_fact(&facts, "Remedy", "%s", v->remedy);
    flt_table_flush(&facts, out);
}

void flt_check_print(const flt_check_result *result, FILE *out) {
    for (uint32_t first = 0, end; first < result->n; first = end) {
        const flt_violation_info *v = &result->list[first];
        end = flt_check_rule_end(result, first);
        fprintf(out, "\n%s [%s, %" PRIu32 " %s%s]\n", v->title, v->rule, end - first, flt_severity_name(v->severity),
                flt_plural(end - first));
        for (uint32_t i = first; i < end; i++) print_violation(result, i, out);
    }
}

static json_t *violation_json(const flt_check_result *result, uint32_t index) {
    const flt_violation_info *v = &result->list[index];
    json_t *entry = json_object();
    flt_json_put_text(entry, "rule", v->rule);
    flt_json_put_text(entry, "severity", flt_severity_name(v->severity));
    flt_json_put_text(entry, "blame", v->blame);
    flt_json_put_text(entry, "file", v->file);
    flt_json_put_count(entry, "line", v->line);
    flt_json_put_text(entry, "message", v->message);
    flt_json_put_text(entry, "remedy", v->remedy);
    flt_json_put_count(entry, "faults_lost", result->n_lost[index]);
    json_t *cells = flt_json_put(entry, "cells", json_array());
    for (uint32_t i = 0; i < v->n_cells; i++)
        json_array_append_new(cells, flt_json_text(flt_netlist_violation_cell(result->netlist, index, i)));
    return entry;
}

void flt_check_put(const flt_check_result *result, json_t *report) {
    flt_json_put_count(report, "errors", result->n_by_severity[FLT_SEVERITY_ERROR]);
    flt_json_put_count(report, "warnings", result->n_by_severity[FLT_SEVERITY_WARNING]);
    flt_json_put_count(report, "notes", result->n_by_severity[FLT_SEVERITY_NOTE]);
    flt_json_put_count(report, "faults.total", result->n_faults);
    flt_json_put_count(report, "faults.lost", result->n_lost_in_all);
    json_t *list = flt_json_put(report, "violations", json_array());
    for (uint32_t i = 0; i < result->n; i++) json_array_append_new(list, violation_json(result, i));
}
