#include "cli/report/cost.h"

#include "cli/report/coverage.h"
#include "cli/report/percent.h"

#include <inttypes.h>

flt_set_report flt_set_report_of(const flt_netlist *netlist, const flt_scan *scan, flt_cost_mode mode,
                                 const flt_patterns *patterns, const flt_faults *faults) {
    flt_set_report set = {.is_made = true, .n_patterns = flt_patterns_count(patterns)};
    flt_test_cost_get(netlist, scan, mode, set.n_patterns, &set.cost);
    flt_faults_get_info(faults, &set.faults);
    return set;
}

void flt_cost_add_fact(const flt_cost_report *costs, flt_table *facts) {
    const flt_test_cost *cost = &costs->written.cost;
    if (cost->n_cycles)
        flt_table_add_fact(facts, "Tester", "%" PRIu64 " bits in %" PRIu64 " cycles", cost->n_bits, cost->n_cycles);
    else
        flt_table_add_fact(facts, "Tester", "%" PRIu64 " bits", cost->n_bits);
}

static void add_row(flt_table *table, const char *label, const flt_set_report *set) {
    if (!set->is_made) return;
    flt_table_add(table, "%s", label);
    flt_table_add_count(table, set->cost.n_chains);
    flt_table_add_count(table, set->n_patterns);
    flt_table_add_count(table, set->cost.n_bits);
    flt_table_add_count(table, set->cost.n_flush_bits);
    flt_table_add_count(table, set->cost.n_cycles);
    flt_table_add_percent(table, flt_test_coverage(&set->faults), "%");
}

void flt_cost_print(const flt_cost_report *costs, FILE *out) {
    if (!costs->top_up.is_made && !costs->plain.is_made) return;
    flt_set_report both = costs->top_up;
    both.n_patterns += costs->written.n_patterns;
    both.cost.n_bits += costs->written.cost.n_bits;
    both.cost.n_flush_bits += costs->written.cost.n_flush_bits;
    both.cost.n_chains = costs->written.cost.n_chains;
    both.cost.n_cycles += costs->written.cost.n_cycles;
    flt_table table = {.layout = "<>>>>>>"};
    flt_table_add_row(&table, "Test|Chains|Patterns|Tester bits|In flushes|Cycles|Test coverage");
    add_row(&table, "compressed", &costs->written);
    add_row(&table, "with the top-up", &both);
    add_row(&table, "plain scan", &costs->plain);
    fputc('\n', out);
    flt_table_flush(&table, out);
}

static void put_cost(const flt_test_cost *cost, json_t *object) {
    flt_json_put_count(object, "tester_bits", cost->n_bits);
    flt_json_put_count(object, "flush_bits", cost->n_flush_bits);
    if (cost->n_cycles) flt_json_put_count(object, "tester_cycles", cost->n_cycles);
}

static void put_set(const flt_set_report *set, const char *key, json_t *report) {
    if (!set->is_made) return;
    json_t *object = flt_json_put(report, key, json_object());
    flt_json_put_count(object, "chains", set->cost.n_chains);
    flt_json_put_count(object, "patterns", set->n_patterns);
    put_cost(&set->cost, object);
    flt_json_put_count(object, "detected", set->faults.n_detected);
    flt_json_put_percent(object, "fault_coverage", flt_percent(set->faults.n_detected, set->faults.n_faults));
    flt_json_put_percent(object, "test_coverage", flt_test_coverage(&set->faults));
}

void flt_cost_put(const flt_cost_report *costs, json_t *report) {
    put_cost(&costs->written.cost, report);
    put_set(&costs->top_up, "top_up", report);
    put_set(&costs->plain, "plain", report);
}
