#include "cli/report/coverage.h"

#include "cli/report/percent.h"
#include "cli/report/table.h"

#include <inttypes.h>

/* Ninety points for each of the ten decades that a count of patterns can span. */
enum { MAX_POINTS = 900 };

typedef struct {
    size_t n_points;
    uint32_t n_patterns[MAX_POINTS];
    uint64_t n_detected[MAX_POINTS];
} curve;

static uint64_t power_of_ten_within(uint64_t n) {
    uint64_t power = 1;
    while (power * 10 <= n) power *= 10;
    return power;
}

static uint64_t next_coarse_point(uint64_t n) { return n == 2 * power_of_ten_within(n) ? n / 2 * 5 : 2 * n; }

static uint64_t next_fine_point(uint64_t n) { return n + power_of_ten_within(n / 10); }

static void sample(curve *c, const flt_faults *faults, uint32_t n_patterns, uint64_t (*next_point)(uint64_t)) {
    *c = (curve){0};
    for (uint64_t n = 1; n < n_patterns; n = next_point(n)) c->n_patterns[c->n_points++] = (uint32_t)n;
    c->n_patterns[c->n_points++] = n_patterns;
    flt_faults_curve(faults, c->n_patterns, c->n_detected, c->n_points);
}

/* Counts of all faults, or of classes. */
typedef struct {
    uint64_t total, detected, untestable, constrained, aborted, not_encodable;
} tally;

static flt_faults_info counts_of(const flt_faults *faults) {
    flt_faults_info info = {0};
    flt_faults_get_info(faults, &info);
    return info;
}

static tally tally_all(const flt_faults_info *info) {
    return (tally){info->n_faults,      info->n_detected, info->n_untestable,
                   info->n_constrained, info->n_aborted,  info->n_not_encodable};
}

static tally tally_collapsed(const flt_faults_info *info) {
    return (tally){info->n_collapsed,
                   info->n_detected_collapsed,
                   info->n_untestable_collapsed,
                   info->n_constrained_collapsed,
                   info->n_aborted_collapsed,
                   info->n_not_encodable_collapsed};
}

/* A constrained fault has a test, though not one that may be applied, so it counts as missed. */
static double test_coverage(tally t) {
    uint64_t n_testable = t.total - (t.untestable - t.constrained);
    return n_testable ? flt_percent(t.detected, n_testable) : 100;
}

double flt_test_coverage(const flt_faults_info *info) { return test_coverage(tally_all(info)); }

static void add_row(flt_table *table, const char *label, tally t) {
    flt_table_add(table, "%s", label);
    flt_table_add_count(table, t.total);
    flt_table_add_count(table, t.detected);
    flt_table_add_count(table, t.total - t.detected);
    flt_table_add_percent(table, flt_percent(t.detected, t.total), "%");
}

void flt_coverage_print(const flt_faults *faults, FILE *out) {
    flt_faults_info info = counts_of(faults);
    flt_table table = {.layout = "<>>>>"};
    flt_table_add_row(&table, "Faults|Total|Detected|Undetected|Coverage");
    add_row(&table, "all", tally_all(&info));
    add_row(&table, "collapsed", tally_collapsed(&info));
    flt_table_flush(&table, out);
    if (info.n_detected_by_flush)
        fprintf(out, "The flush test detects %" PRIu64 " of them.\n", info.n_detected_by_flush);
}

static void add_counts(flt_table *table, const char *label, uint64_t all, uint64_t collapsed) {
    flt_table_add(table, "%s", label);
    flt_table_add_count(table, all);
    flt_table_add_count(table, collapsed);
}

static void add_percents(flt_table *table, const char *label, double all, double collapsed) {
    flt_table_add(table, "%s", label);
    flt_table_add_percent(table, all, "%");
    flt_table_add_percent(table, collapsed, "%");
}

static uint64_t undetected(tally t) { return t.total - t.detected - t.untestable - t.aborted - t.not_encodable; }

void flt_coverage_print_statuses(const flt_faults *faults, FILE *out) {
    flt_faults_info info = counts_of(faults);
    tally all = tally_all(&info), some = tally_collapsed(&info);
    flt_table table = {.layout = "<>>"};
    flt_table_add_row(&table, "Faults|All|Collapsed");
    add_counts(&table, "total", all.total, some.total);
    add_counts(&table, "detected", all.detected, some.detected);
    if (info.n_detected_by_flush) {
        flt_table_add(&table, "  by the flush");
        flt_table_add_count(&table, info.n_detected_by_flush);
        flt_table_add(&table, "%s", "");
    }
    add_counts(&table, "untestable", all.untestable, some.untestable);
    if (all.constrained) add_counts(&table, "  constrained", all.constrained, some.constrained);
    add_counts(&table, "aborted", all.aborted, some.aborted);
    if (all.not_encodable) add_counts(&table, "not encodable", all.not_encodable, some.not_encodable);
    add_counts(&table, "undetected", undetected(all), undetected(some));
    add_percents(&table, "fault coverage", flt_percent(all.detected, all.total),
                 flt_percent(some.detected, some.total));
    add_percents(&table, "test coverage", test_coverage(all), test_coverage(some));
    flt_table_flush(&table, out);
}

void flt_coverage_put(const flt_faults *faults, uint32_t n_patterns, json_t *report) {
    flt_faults_info info = counts_of(faults);
    flt_json_put_count(report, "faults.total", info.n_faults);
    flt_json_put_count(report, "faults.collapsed", info.n_collapsed);
    flt_json_put_count(report, "faults.detected", info.n_detected);
    flt_json_put_count(report, "faults.detected_collapsed", info.n_detected_collapsed);
    if (info.n_detected_by_flush) flt_json_put_count(report, "faults.detected_by_flush", info.n_detected_by_flush);
    flt_json_put_percent(report, "fault_coverage", flt_percent(info.n_detected, info.n_faults));
    flt_json_put_percent(report, "fault_coverage_collapsed", flt_percent(info.n_detected_collapsed, info.n_collapsed));

    curve c;
    sample(&c, faults, n_patterns, next_coarse_point);
    json_t *points = flt_json_put(report, "curve", json_array());
    for (size_t i = 0; i < c.n_points; i++) {
        json_t *point = json_object();
        flt_json_put_count(point, "patterns", c.n_patterns[i]);
        flt_json_put_count(point, "detected", c.n_detected[i]);
        flt_json_put_percent(point, "coverage", flt_percent(c.n_detected[i], info.n_faults));
        json_array_append_new(points, point);
    }
}

void flt_coverage_put_statuses(const flt_faults *faults, json_t *report) {
    flt_faults_info info = counts_of(faults);
    flt_json_put_count(report, "faults.untestable", info.n_untestable);
    flt_json_put_count(report, "faults.untestable_collapsed", info.n_untestable_collapsed);
    flt_json_put_count(report, "faults.constrained", info.n_constrained);
    flt_json_put_count(report, "faults.constrained_collapsed", info.n_constrained_collapsed);
    flt_json_put_count(report, "faults.aborted", info.n_aborted);
    flt_json_put_count(report, "faults.aborted_collapsed", info.n_aborted_collapsed);
    flt_json_put_count(report, "faults.not_encodable", info.n_not_encodable);
    flt_json_put_count(report, "faults.not_encodable_collapsed", info.n_not_encodable_collapsed);
    flt_json_put_percent(report, "test_coverage", test_coverage(tally_all(&info)));
    flt_json_put_percent(report, "test_coverage_collapsed", test_coverage(tally_collapsed(&info)));
}

static void write_curve(const flt_faults *faults, uint32_t n_patterns, FILE *out) {
    uint64_t n_faults = counts_of(faults).n_faults;
    curve c;
    sample(&c, faults, n_patterns, next_fine_point);
    fputs("patterns,detected,coverage\n", out);
    for (size_t i = 0; i < c.n_points; i++)
        fprintf(out, "%" PRIu32 ",%" PRIu64 ",%.15g\n", c.n_patterns[i], c.n_detected[i],
                flt_percent_round(flt_percent(c.n_detected[i], n_faults), FLT_DATA_DECIMALS));
}

flt_status flt_coverage_write(const flt_faults *faults, uint32_t n_patterns, const flt_output *list_file,
                              flt_list_format format, const flt_output *curve_file, flt_error *err) {
    if (curve_file->stream) write_curve(faults, n_patterns, curve_file->stream);
    if (!list_file->stream) return FLT_OK;
    return flt_output_blame(list_file, flt_faults_write_as(faults, format, list_file->stream, err), err);
}
