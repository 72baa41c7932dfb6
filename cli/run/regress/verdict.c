#include "cli/run/regress/verdict.h"

#include "cli/os/message.h"

#include <fnmatch.h>
#include <math.h>
#include <stdlib.h>

/* Of each kind of finding, and on a line. The JSON report has them all. */
enum { MAX_LINES = 6, MAX_FAULT_NAMES = 5 };

typedef enum { STATUS, FUNCTION, HEADLINE, DETAIL, LIST_ITEM, CURVE, RESPONSES, IMPLIED } topic;

/* The first pattern that matches a figure gives its topic. The rest are details. */
static const struct {
    const char *pattern;
    topic topic;
} topics[] = {
    {"exists", STATUS},
    {"exit_status", STATUS},
    {"response_mismatches", STATUS},
    {"digests.random_responses", FUNCTION},
    {"digests.responses", RESPONSES},
    {"curve.*", CURVE},
    {"*_coverage", HEADLINE},
    {"patterns", HEADLINE},
    {"signature", HEADLINE},
    {"*.verdict", HEADLINE},
    {"*_hit_rate", HEADLINE},
    {"*_callout_rate", HEADLINE},
    {"seconds", HEADLINE},
    {"*.[0-9]*", LIST_ITEM},
};

flt_job_outcome flt_job_verdict_outcome(const flt_job_verdict *verdict) {
    if (verdict->error) return FLT_JOB_ERROR;
    if (json_array_size(verdict->broken_bounds)) return FLT_JOB_OUT_OF_BOUNDS;
    return json_array_size(verdict->changes) || json_array_size(verdict->fault_changes) ? FLT_JOB_CHANGED
                                                                                        : FLT_JOB_UNCHANGED;
}

void flt_job_verdict_release(flt_job_verdict *verdict) {
    free(verdict->name);
    free(verdict->error);
    json_decref(verdict->broken_bounds);
    json_decref(verdict->changes);
    json_decref(verdict->fault_changes);
    json_decref(verdict->changed_files);
    json_decref(verdict->curve);
}

static const char *text_at(const json_t *object, const char *key) {
    return json_string_value(json_object_get(object, key));
}

static double number_at(const json_t *object, const char *key) {
    return json_number_value(json_object_get(object, key));
}

static bool has_changed(const flt_job_verdict *verdict, const char *pattern) {
    for (size_t i = 0; i < json_array_size(verdict->changes); i++)
        if (fnmatch(pattern, text_at(json_array_get(verdict->changes, i), "figure"), 0) == 0) return true;
    return false;
}

/* A collapsed count says nothing new beside the full one. */
static bool is_implied(const flt_job_verdict *verdict, const char *figure) {
    if (fnmatch("*_collapsed", figure, 0) != 0) return false;
    char *full = flt_must(strndup(figure, strlen(figure) - strlen("_collapsed")));
    bool implied = has_changed(verdict, full);
    free(full);
    return implied;
}

static topic topic_of(const flt_job_verdict *verdict, const char *figure) {
    if (is_implied(verdict, figure)) return IMPLIED;
    for (size_t i = 0; i < sizeof topics / sizeof *topics; i++)
        if (fnmatch(topics[i].pattern, figure, 0) == 0) return topics[i].topic;
    return DETAIL;
}

/* The findings of one job, as they are written. */
typedef struct {
    const flt_job_verdict *verdict;
    json_t *changes[IMPLIED + 1]; /* a list for each topic */
    FILE *out;
} account;

static void begin_line(const account *a) { fprintf(a->out, "%s: ", a->verdict->name); }

static void say(const account *a, const char *finding) { fprintf(a->out, "%s: %s\n", a->verdict->name, finding); }

static void print_value(const json_t *object, const char *key, FILE *out) {
    json_dumpf(json_object_get(object, key), out, JSON_ENCODE_ANY | FLT_JSON_DIGITS);
}

static void print_values(const json_t *change, FILE *out) {
    fputs(" was ", out);
    print_value(change, "was", out);
    fputs(", is ", out);
    print_value(change, "now", out);
}

static void print_change(const json_t *change, FILE *out) {
    if (strcmp(text_at(change, "figure"), "exists") == 0) {
        bool is_new = json_is_true(json_object_get(change, "now"));
        fputs(is_new ? "the baseline has no such job" : "the suite no longer has this job", out);
        return;
    }
    fputs(text_at(change, "figure"), out);
    print_values(change, out);
}

static void print_broken_bound(const json_t *broken, FILE *out) {
    fprintf(out, "%s is ", text_at(broken, "figure"));
    print_value(broken, "value", out);
    fprintf(out, ", but must be %s", text_at(broken, "bound"));
}

static void print_fault_change(const json_t *change, FILE *out) {
    const json_t *faults = json_object_get(change, "faults");
    size_t n = json_array_size(faults);
    fprintf(out, "%zu %s %s, %s %s:", n, n == 1 ? "fault was" : "faults were", text_at(change, "was"),
            n == 1 ? "is" : "are", text_at(change, "now"));
    for (size_t i = 0; i < n && i < MAX_FAULT_NAMES; i++)
        fprintf(out, " %s", json_string_value(json_array_get(faults, i)));
    if (n > MAX_FAULT_NAMES) fprintf(out, " and %zu more", n - MAX_FAULT_NAMES);
}

static void print_changed_file(const json_t *path, FILE *out) {
    fprintf(out, "the file %s is not that of the baseline", json_string_value(path));
}

static void print_lines(const account *a, const json_t *list, size_t most, void (*print)(const json_t *, FILE *)) {
    size_t n = json_array_size(list), n_shown = n <= most + 1 ? n : most;
    for (size_t i = 0; i < n_shown; i++) {
        begin_line(a);
        print(json_array_get(list, i), a->out);
        fputc('\n', a->out);
    }
    if (n == n_shown) return;
    begin_line(a);
    fprintf(a->out, "and %zu more; --json lists them all\n", n - n_shown);
}

/* The point that a figure such as "curve.4.coverage" belongs to, if the baseline has it at as many patterns. */
static const json_t *same_point(const account *a, const char *figure) {
    size_t index = strtoul(figure + strlen("curve."), NULL, 10);
    char *abscissa = flt_format("curve.%zu.patterns", index);
    bool moved = has_changed(a->verdict, abscissa);
    free(abscissa);
    return moved ? NULL : json_array_get(a->verdict->curve, index);
}

static void print_curve(const account *a) {
    const json_t *widest = NULL, *widest_point = NULL;
    double widest_gap = 0;
    for (size_t i = 0; i < json_array_size(a->changes[CURVE]); i++) {
        const json_t *change = json_array_get(a->changes[CURVE], i);
        const char *figure = text_at(change, "figure");
        const json_t *point = fnmatch("*.coverage", figure, 0) == 0 ? same_point(a, figure) : NULL;
        double gap = fabs(number_at(change, "now") - number_at(change, "was"));
        if (point && gap > widest_gap) widest = change, widest_point = point, widest_gap = gap;
    }
    begin_line(a);
    fputs("the curve has moved", a->out);
    if (widest) {
        uint32_t n_patterns = (uint32_t)number_at(widest_point, "patterns");
        fprintf(a->out, ", most at %u pattern%s: coverage", n_patterns, flt_plural(n_patterns));
        print_values(widest, a->out);
    }
    fputc('\n', a->out);
}

static void print_results(const account *a) {
    bool function_changed = json_array_size(a->changes[FUNCTION]) > 0;
    print_lines(a, a->verdict->broken_bounds, MAX_LINES, print_broken_bound);
    print_lines(a, a->changes[STATUS], MAX_LINES, print_change);
    if (function_changed) say(a, "the circuit responds differently to the same patterns");
    print_lines(a, a->changes[HEADLINE], MAX_LINES, print_change);
    print_lines(a, a->verdict->fault_changes, MAX_LINES, print_fault_change);
    print_lines(a, a->changes[DETAIL], MAX_LINES, print_change);
    print_lines(a, a->changes[LIST_ITEM], MAX_LINES / 2, print_change);
    if (json_array_size(a->changes[CURVE])) print_curve(a);
    if (json_array_size(a->changes[RESPONSES]) && !function_changed)
        say(a, "the job's patterns, or the responses to them, have changed");
}

static void print_inputs(const account *a) {
    const flt_job_verdict *verdict = a->verdict;
    if (verdict->netlist_changed) say(a, "the netlist's file is not that of the baseline");
    print_lines(a, verdict->changed_files, MAX_LINES, print_changed_file);
    if (verdict->netlist_changed && verdict->lacks_digests)
        say(a, "the baseline has no digest of the responses to hold it to; --update adds one");
    if (verdict->lacks_faults && (has_changed(verdict, "faults.*") || has_changed(verdict, "*_coverage")))
        say(a, "the baseline does not say which faults were detected; --update adds that");
}

char *flt_job_verdict_findings(const flt_job_verdict *verdict) {
    flt_memstream memstream;
    account a = {.verdict = verdict, .out = flt_memstream_open(&memstream)};
    for (topic t = STATUS; t <= IMPLIED; t++) a.changes[t] = json_array();
    for (size_t i = 0; i < json_array_size(verdict->changes); i++) {
        json_t *change = json_array_get(verdict->changes, i);
        json_array_append(a.changes[topic_of(verdict, text_at(change, "figure"))], change);
    }
    if (verdict->error) say(&a, verdict->error);
    print_results(&a);
    print_inputs(&a);
    for (topic t = STATUS; t <= IMPLIED; t++) json_decref(a.changes[t]);
    return flt_memstream_close(&memstream);
}
