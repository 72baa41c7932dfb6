#include "cli/report/bist/stumps.h"

#include "cli/os/message.h"
#include "cli/report/coverage.h"
#include "cli/report/fault_words.h"
#include "cli/report/percent.h"

#include <inttypes.h>
#include <stdlib.h>

enum { MAX_PRINTED = 10 };

const char *flt_response_name(const flt_netlist *netlist, uint32_t column) {
    flt_netlist_info info = {0};
    flt_netlist_get_info(netlist, &info);
    return column < info.n_outputs ? flt_netlist_output_name(netlist, column)
                                   : flt_netlist_flip_flop_name(netlist, column - info.n_outputs);
}

static flt_stumps_info info_of(const flt_stumps_report *report) {
    flt_stumps_info info = {0};
    flt_stumps_get_info(report->stumps, &info);
    return info;
}

/* A new string, or NULL if an X has spoiled the signature. */
static char *signature_text(const flt_stumps_report *report, const flt_stumps_result *result) {
    uint64_t signature = 0;
    if (!flt_stumps_result_signature(result, &signature)) return NULL;
    return flt_format("%0*" PRIx64, (int)(info_of(report).misr_width + 3) / 4, signature);
}

static const char *verdict(const flt_stumps_report *report) {
    uint64_t golden = 0, faulty = 0;
    if (!flt_stumps_result_signature(report->golden, &golden) || !flt_stumps_result_signature(report->faulty, &faulty))
        return "unknown";
    return golden == faulty ? "pass" : "fail";
}

/* The run whose X cells are to be listed: a defect can let in an X that the good chip blocks. */
static const flt_stumps_result *run_with_x(const flt_stumps_report *report) {
    uint64_t signature = 0;
    return report->faulty && flt_stumps_result_signature(report->golden, &signature) ? report->faulty : report->golden;
}

static bool is_aliased(const flt_stumps_report *report, uint64_t index) {
    flt_fault_info fault = {0};
    return flt_faults_get(report->faults, index, &fault) && report->aliased[fault.class_index];
}

typedef struct {
    uint64_t n_faults, n_aliased, n_aliased_collapsed;
    double coverage; /* by the signature */
} aliasing;

static aliasing count_aliased(const flt_stumps_report *report) {
    flt_faults_info info = {0};
    flt_faults_get_info(report->faults, &info);
    aliasing a = {.n_faults = info.n_faults};
    for (uint64_t i = 0; i < info.n_faults; i++) a.n_aliased += is_aliased(report, i);
    for (uint64_t k = 0; k < info.n_collapsed; k++) a.n_aliased_collapsed += report->aliased[k];
    a.coverage = flt_percent(info.n_detected - a.n_aliased, info.n_faults);
    return a;
}

/* Text. */

static void add_signature(const flt_stumps_report *report, const char *label, const flt_stumps_result *result,
                          flt_table *facts) {
    char *text = signature_text(report, result);
    flt_table_add_fact(facts, label, "%s", text ? text : "unknown, as an X reaches the MISR");
    free(text);
}

void flt_stumps_add_facts(const flt_stumps_report *report, flt_table *facts) {
    flt_stumps_info info = info_of(report);
    flt_table_add_fact(facts, "Patterns", "%" PRIu32 " of %" PRIu32 " shift%s, in %" PRIu64 " cycles", info.n_patterns,
                       info.n_shifts, flt_plural(info.n_shifts), info.n_cycles);
    flt_table_add_fact(facts, "Chains", "%" PRIu32 " scan, %" PRIu32 " input, %" PRIu32 " output", info.n_scan_chains,
                       info.n_input_chains, info.n_output_chains);
    if (info.n_masked)
        flt_table_add_fact(facts, "Masked", "%" PRIu32 " cell%s", info.n_masked, flt_plural(info.n_masked));
    flt_table_add_fact(facts, "PRPG", "%s%s, from %0*" PRIx64, info.prpg_polynomial,
                       info.prpg_xnor ? " with XNORs" : "", (int)(info.prpg_width + 3) / 4, info.prpg_state);
    flt_table_add_fact(facts, "MISR", "%s", info.misr_polynomial);
    add_signature(report, report->faulty ? "Golden" : "Signature", report->golden, facts);
    if (!report->faulty) return;
    add_signature(report, "Signature", report->faulty, facts);
    flt_table_add_fact(facts, "Verdict", "%s", verdict(report));
}

static void print_aliased(const flt_stumps_report *report, FILE *out) {
    aliasing a = count_aliased(report);
    flt_table table = {.layout = "<>>>"};
    flt_table_add_row(&table, "Aliasing|Faults|Collapsed|Coverage left");
    flt_table_add(&table, "in the MISR");
    flt_table_add_count(&table, a.n_aliased);
    flt_table_add_count(&table, a.n_aliased_collapsed);
    flt_table_add_percent(&table, a.coverage, "%");
    fputc('\n', out);
    flt_table_flush(&table, out);
    for (uint64_t i = 0, n_printed = 0; i < a.n_faults && n_printed < MAX_PRINTED; i++) {
        if (!is_aliased(report, i)) continue;
        char *name = flt_fault_name_of(report->faults, i);
        fprintf(out, "  %s\n", name);
        free(name);
        n_printed++;
    }
    if (a.n_aliased > MAX_PRINTED)
        fprintf(out, "  and %" PRIu64 " more; --json lists all\n", a.n_aliased - MAX_PRINTED);
}

static const char *source_text(const flt_stumps_unknown *x) {
    if (x->is_own_capture) return "its own capture";
    return x->source ? x->source : "another cell, through a chain defect";
}

static void print_unknowns(const flt_stumps_report *report, const char *heading, const flt_stumps_result *result,
                           FILE *out) {
    flt_table table = {.layout = "<<>><"};
    flt_stumps_unknown x = {0};
    size_t n = 0;
    for (; flt_stumps_result_get_unknown(result, n, &x); n++) {
        if (n >= MAX_PRINTED) continue;
        if (n == 0) {
            flt_table_add(&table, "%s", heading);
            flt_table_add_row(&table, "Cell|Patterns|First|Source");
        }
        flt_table_add(&table, "%s", flt_response_name(report->netlist, x.column));
        flt_table_add(&table, "chain%" PRIu32 ":%" PRIu32, x.chain, x.cell);
        flt_table_add_count(&table, x.n_patterns);
        flt_table_add_count(&table, x.first_pattern);
        flt_table_add(&table, "%s", source_text(&x));
    }
    if (n) fputc('\n', out);
    flt_table_flush(&table, out);
    if (n > MAX_PRINTED) fprintf(out, "and %zu more; --json lists all\n", n - MAX_PRINTED);
}

static uint64_t count_detections(const flt_faults *faults) {
    flt_faults_info info = {0};
    flt_faults_get_info(faults, &info);
    return info.n_detections;
}

void flt_stumps_print(const flt_stumps_report *report, FILE *out) {
    flt_coverage_print(report->faults, out);
    if (report->no_drop) fprintf(out, "\nDetections: %" PRIu64 "\n", count_detections(report->faults));
    if (report->aliased) print_aliased(report, out);
    if (report->unmasked) print_unknowns(report, "Masked X", report->unmasked, out);
    print_unknowns(report, "Unloads X", run_with_x(report), out);
}

/* JSON. */

static void put_signature(const flt_stumps_report *report, const char *key, const flt_stumps_result *result,
                          json_t *json) {
    char *text = signature_text(report, result);
    flt_json_put_text(json, key, text);
    free(text);
}

static void put_unknowns(const flt_stumps_report *report, const char *key, const flt_stumps_result *result,
                         json_t *json) {
    json_t *list = flt_json_put(json, key, json_array());
    flt_stumps_unknown x = {0};
    for (size_t i = 0; flt_stumps_result_get_unknown(result, i, &x); i++) {
        json_t *cell = json_object();
        flt_json_put_text(cell, "name", flt_response_name(report->netlist, x.column));
        flt_json_put_count(cell, "chain", x.chain);
        flt_json_put_count(cell, "cell", x.cell);
        flt_json_put_count(cell, "patterns", x.n_patterns);
        flt_json_put_count(cell, "first_pattern", x.first_pattern);
        flt_json_put_text(cell, "source", x.source);
        flt_json_put(cell, "own_capture", json_boolean(x.is_own_capture));
        json_array_append_new(list, cell);
    }
}

static void put_aliased(const flt_stumps_report *report, json_t *json) {
    aliasing a = count_aliased(report);
    flt_json_put_count(json, "faults.aliased", a.n_aliased);
    flt_json_put_count(json, "faults.aliased_collapsed", a.n_aliased_collapsed);
    flt_json_put_percent(json, "signature_coverage", a.coverage);
    json_t *names = flt_json_put(json, "aliased_faults", json_array());
    for (uint64_t i = 0; i < a.n_faults; i++) {
        if (!is_aliased(report, i)) continue;
        char *name = flt_fault_name_of(report->faults, i);
        json_array_append_new(names, flt_json_text(name));
        free(name);
    }
}

static void put_phase_shifter(const flt_stumps_report *report, json_t *json) {
    json_t *chains = flt_json_put(json, "stumps.phase_shifter", json_array());
    for (uint32_t chain = 0; flt_stumps_phase_taps(report->stumps, chain); chain++) {
        json_t *stages = json_array();
        for (int stage = 0; stage < FLT_MAX_STUMPS_WIDTH; stage++)
            if (flt_stumps_phase_taps(report->stumps, chain) >> stage & 1)
                json_array_append_new(stages, json_integer(stage));
        json_array_append_new(chains, stages);
    }
}

void flt_stumps_put(const flt_stumps_report *report, json_t *json) {
    flt_json_put(json, "defects", flt_json_texts(report->defects, report->n_defects));
    flt_coverage_put(report->faults, info_of(report).n_patterns, json);
    if (report->is_listed) flt_coverage_put_statuses(report->faults, json);
    if (report->no_drop) flt_json_put_count(json, "faults.detections", count_detections(report->faults));
    flt_json_put_text(json, "kernel", flt_circuit_kernel(report->circuit));
    flt_json_put_seconds(json, "seconds.simulate", report->seconds);
    put_phase_shifter(report, json);
    flt_json_put_count(json, "stumps.masked", info_of(report).n_masked);
    put_signature(report, "signature", report->faulty ? report->faulty : report->golden, json);
    put_signature(report, "golden_signature", report->golden, json);
    if (report->faulty) flt_json_put_text(json, "verdict", verdict(report));
    put_unknowns(report, "unknowns", run_with_x(report), json);
    if (report->unmasked) put_unknowns(report, "masked_unknowns", report->unmasked, json);
    if (report->aliased) put_aliased(report, json);
}

void flt_stumps_put_hardware(const flt_stumps_info *info, json_t *report) {
    flt_json_put_count(report, "patterns", info->n_patterns);
    flt_json_put_count(report, "stumps.scan_chains", info->n_scan_chains);
    flt_json_put_count(report, "stumps.input_chains", info->n_input_chains);
    flt_json_put_count(report, "stumps.output_chains", info->n_output_chains);
    flt_json_put_count(report, "stumps.shifts", info->n_shifts);
    flt_json_put_count(report, "stumps.cycles", info->n_cycles);
    flt_json_put_count(report, "stumps.prpg.width", info->prpg_width);
    flt_json_put_text(report, "stumps.prpg.polynomial", info->prpg_polynomial);
    flt_json_put_text(report, "stumps.prpg.feedback", info->prpg_xnor ? "xnor" : "xor");
    char *state = flt_format("%0*" PRIx64, (int)(info->prpg_width + 3) / 4, info->prpg_state);
    flt_json_put_text(report, "stumps.prpg.state", state);
    free(state);
    flt_json_put_count(report, "stumps.misr.width", info->misr_width);
    flt_json_put_text(report, "stumps.misr.polynomial", info->misr_polynomial);
}
