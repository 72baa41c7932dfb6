#include "cli/report/bist/monitor.h"

#include "cli/os/message.h"
#include "cli/report/coverage.h"
#include "cli/report/percent.h"
#include "cli/report/table.h"

#include <inttypes.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { PATTERNS_NAMED = 20 };

typedef struct {
    flt_netlist_info circuit;
    flt_monitor_info design;
    uint32_t n_stimuli, n_responses;
} summary;

static summary summarize(const flt_monitor_report *r) {
    summary s = {0};
    flt_netlist_get_info(r->netlist, &s.circuit);
    flt_monitor_get_info(r->monitor, &s.design);
    s.n_stimuli = s.circuit.n_inputs + s.circuit.n_flip_flops;
    s.n_responses = s.circuit.n_outputs + s.circuit.n_flip_flops;
    return s;
}

/* The paper's "% red": the saving against MICSET with the same space compactor. */
static double reduction(const flt_monitor_report *r, size_t scheme) {
    uint64_t baseline = r->schemes[FLT_MONITOR_MICSET_SC].gate_equivalents;
    return baseline ? 100 - flt_percent(r->schemes[scheme].gate_equivalents, baseline) : 0;
}

static void print_schemes(const flt_monitor_report *r, FILE *out) {
    flt_table table = {.layout = "<>>>>>"};
    flt_table_add_row(&table, "Scheme|Gate equivalents|Below micset-sc|Depth|Faults flagged|False alarms");
    for (size_t i = 0; i < FLT_N_SCHEMES; i++) {
        const flt_scheme_result *result = &r->schemes[i];
        flt_table_add(&table, "%s", flt_monitor_scheme_name(i));
        flt_table_add_count(&table, result->gate_equivalents);
        flt_table_add_percent(&table, reduction(r, i), "%");
        flt_table_add_count(&table, result->depth);
        if (result->checked) {
            flt_table_add_count(&table, result->stats.n_flagged);
            flt_table_add_count(&table, result->stats.n_false_alarms);
        } else {
            flt_table_add_row(&table, "-|-");
        }
    }
    flt_table_flush(&table, out);
}

static void print_signal(const flt_monitor_report *r, FILE *out) {
    size_t n_raised = 0;
    fprintf(out, "\nWith the defects, %s raises error on", flt_monitor_scheme_name(r->chosen));
    for (size_t p = 0; r->signal[p]; p++)
        if (r->signal[p] == '1' && n_raised++ < PATTERNS_NAMED)
            fprintf(out, "%s %zu", n_raised > 1 ? "," : " pattern", p);
    if (n_raised > PATTERNS_NAMED) fprintf(out, " and %zu more", n_raised - PATTERNS_NAMED);
    fputs(n_raised ? ".\n" : " no pattern.\n", out);
}

void flt_monitor_report_print(const flt_monitor_report *report, FILE *out) {
    summary s = summarize(report);
    flt_table facts = {.layout = "<<"};
    flt_table_add_fact(&facts, "Netlist", "%s", s.circuit.name);
    if (report->assumes_full_scan) flt_table_add_fact(&facts, "Assumed", FLT_FULL_SCAN_NOTE);
    flt_table_add_fact(&facts, "Test set", "%" PRIu32 " vector%s of %" PRIu32 " bit%s", s.design.n_vectors,
                       flt_plural(s.design.n_vectors), s.n_stimuli, flt_plural(s.n_stimuli));
    flt_table_add_fact(&facts, "Detected", "%" PRIu64 " of %" PRIu64 " faults", s.design.n_detected, s.design.n_faults);
    flt_table_add_fact(&facts, "Decoder gates", "%" PRIu64 ", or %" PRIu64 " with a better pairing",
                       s.design.n_decoder_gates, s.design.n_paired_decoder_gates);
    flt_table_add_fact(&facts, "Compactor", "%" PRIu32 " to %" PRIu32 " bits", s.n_responses, s.design.n_compacted);
    flt_table_add_fact(&facts, "Latency", "2^%.2f cycles of random inputs", fmax(s.design.log2_latency, 0));
    flt_table_flush(&facts, out);
    fputc('\n', out);
    print_schemes(report, out);
    if (report->signal) print_signal(report, out);
}

/* Such as "gate_equivalents.micset-rv". */
static void put_for(json_t *json, const char *group, size_t scheme, json_t *value) {
    char key[64];
    snprintf(key, sizeof key, "%s.%s", group, flt_monitor_scheme_name(scheme));
    flt_json_put(json, key, value);
}

static void put_schemes(const flt_monitor_report *r, json_t *json) {
    for (size_t i = 0; i < FLT_N_SCHEMES; i++) {
        const flt_scheme_result *result = &r->schemes[i];
        put_for(json, "gate_equivalents", i, json_integer((json_int_t)result->gate_equivalents));
        put_for(json, "reduction", i, json_real(flt_percent_round(reduction(r, i), FLT_DATA_DECIMALS)));
        put_for(json, "depth", i, json_integer(result->depth));
        if (!result->checked) continue;
        put_for(json, "flagged", i, json_integer((json_int_t)result->stats.n_flagged));
        put_for(json, "false_alarms", i, json_integer((json_int_t)result->stats.n_false_alarms));
    }
    flt_json_put_count(json, "probes", r->schemes[FLT_MONITOR_NEMO].stats.n_probes);
}

static void put_compactor(const flt_monitor_report *r, const summary *s, json_t *json) {
    flt_json_put_count(json, "compacted_outputs", s->design.n_compacted);
    json_t *trees = flt_json_put(json, "compactor", json_array());
    for (uint32_t output = 0; output < s->design.n_compacted; output++) {
        json_t *tree = json_array();
        for (uint32_t column = 0; column < s->n_responses; column++)
            if (flt_monitor_column_feeds(r->monitor, column, output)) json_array_append_new(tree, json_integer(column));
        json_array_append_new(trees, tree);
    }
}

/* Rounded, since the last digits depend on the mathematics library. */
static void put_latency(double log2_cycles, json_t *json) {
    char digits[32];
    snprintf(digits, sizeof digits, "%.8e", exp2(log2_cycles));
    double cycles = strtod(digits, NULL);
    flt_json_put(json, "latency.cycles", json_real(cycles));
    flt_json_put(json, "latency.log2_cycles", json_real(round(fmax(log2_cycles, 0) * 1e6) / 1e6));
}

void flt_monitor_report_put(const flt_monitor_report *report, json_t *json) {
    summary s = summarize(report);
    flt_json_put_count(json, "vectors", s.design.n_vectors);
    flt_json_put_count(json, "monitored_inputs", s.n_stimuli);
    flt_json_put_count(json, "monitored_outputs", s.n_responses);
    flt_json_put_count(json, "faults.total", s.design.n_faults);
    flt_json_put_count(json, "faults.detected", s.design.n_detected);
    flt_json_put_count(json, "decoder_gates", s.design.n_decoder_gates);
    json_t *levels = flt_json_put(json, "decoder_gates_by_level", json_array());
    uint64_t n_gates = 0;
    for (uint32_t level = 0; flt_monitor_get_level(report->monitor, level, &n_gates); level++)
        json_array_append_new(levels, json_integer((json_int_t)n_gates));
    flt_json_put_count(json, "decoder_gates_paired", s.design.n_paired_decoder_gates);
    flt_json_put_count(json, "micset_decoder_inputs", s.design.n_selected);
    put_compactor(report, &s, json);
    put_schemes(report, json);
    put_latency(s.design.log2_latency, json);
    flt_json_put_text(json, "scheme", flt_monitor_scheme_name(report->chosen));
    if (report->signal) flt_json_put_text(json, "error_signal", report->signal);
}
