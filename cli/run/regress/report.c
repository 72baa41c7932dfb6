#include "cli/run/regress/report.h"

#include "cli/os/message.h"
#include "cli/report/markup.h"

#include <string.h>

/* For each job. The JSON report has them all. */
enum { MAX_CHANGES = 12 };

void flt_verdicts_add(flt_verdicts *verdicts, flt_job_verdict verdict) {
    verdicts->at = flt_must(reallocarray(verdicts->at, verdicts->n + 1, sizeof *verdicts->at));
    verdicts->at[verdicts->n++] = verdict;
    verdicts->n_changed += json_array_size(verdict.changes) > 0;
    verdicts->n_errors += verdict.error != NULL;
}

void flt_verdicts_release(flt_verdicts *verdicts) {
    for (size_t i = 0; i < verdicts->n; i++) {
        free(verdicts->at[i].name);
        free(verdicts->at[i].error);
        json_decref(verdicts->at[i].changes);
        json_decref(verdicts->at[i].changed_files);
    }
    free(verdicts->at);
}

static void print_change(const json_t *change, FILE *out) {
    const char *figure = json_string_value(json_object_get(change, "figure"));
    const json_t *now = json_object_get(change, "now");
    if (strcmp(figure, "exists") == 0) {
        fputs(json_is_true(now) ? "the baseline has no such job" : "the suite no longer has this job", out);
        return;
    }
    fprintf(out, "%s was ", figure);
    json_dumpf(json_object_get(change, "was"), out, JSON_ENCODE_ANY | FLT_JSON_DIGITS);
    fputs(", is ", out);
    json_dumpf(now, out, JSON_ENCODE_ANY | FLT_JSON_DIGITS);
}

static void print_changed_files(const flt_job_verdict *verdict, FILE *out) {
    if (verdict->netlist_changed) fprintf(out, "%s: the netlist's file is not that of the baseline\n", verdict->name);
    if (verdict->netlist_changed && verdict->lacks_digests)
        fprintf(out, "%s: the baseline has no digest of the responses to hold it to; --update adds one\n",
                verdict->name);
    for (size_t i = 0; i < json_array_size(verdict->changed_files); i++)
        fprintf(out, "%s: the file %s is not that of the baseline\n", verdict->name,
                json_string_value(json_array_get(verdict->changed_files, i)));
}

/* A line for each finding. An unchanged job has some if its files have changed. */
static char *findings_of(const flt_job_verdict *verdict) {
    flt_memstream memstream;
    FILE *out = flt_memstream_open(&memstream);
    size_t n = json_array_size(verdict->changes);
    if (verdict->error) fprintf(out, "%s: %s\n", verdict->name, verdict->error);
    for (size_t i = 0; i < n && i < MAX_CHANGES; i++) {
        fprintf(out, "%s: ", verdict->name);
        print_change(json_array_get(verdict->changes, i), out);
        fputc('\n', out);
    }
    if (n > MAX_CHANGES) fprintf(out, "%s: and %zu more; --json lists them all\n", verdict->name, n - MAX_CHANGES);
    print_changed_files(verdict, out);
    return flt_memstream_close(&memstream);
}

static size_t count_unchanged(const flt_verdicts *verdicts) {
    return verdicts->n - verdicts->n_changed - verdicts->n_errors;
}

void flt_verdicts_print(const flt_verdicts *verdicts, FILE *out) {
    for (size_t i = 0; i < verdicts->n; i++) {
        char *findings = findings_of(&verdicts->at[i]);
        fputs(findings, out);
        free(findings);
    }
    fprintf(out, "%zu job%s: %zu unchanged, %zu changed, %zu with an error\n", verdicts->n, flt_plural(verdicts->n),
            count_unchanged(verdicts), verdicts->n_changed, verdicts->n_errors);
}

void flt_verdicts_put(const flt_verdicts *verdicts, json_t *report) {
    flt_json_put_text(report, "suite", verdicts->suite);
    flt_json_put_count(report, "unchanged", count_unchanged(verdicts));
    flt_json_put_count(report, "changed", verdicts->n_changed);
    flt_json_put_count(report, "errors", verdicts->n_errors);
    json_t *jobs = flt_json_put(report, "jobs", json_array());
    for (const flt_job_verdict *verdict = verdicts->at; verdict < verdicts->at + verdicts->n; verdict++) {
        json_t *entry = json_pack("{s:s}", "job", verdict->name);
        const char *outcome = json_array_size(verdict->changes) ? "changed" : "unchanged";
        flt_json_put_text(entry, "verdict", verdict->error ? "error" : outcome);
        flt_json_put(entry, "changes", verdict->changes ? json_incref(verdict->changes) : json_array());
        flt_json_put(entry, "netlist_changed", json_boolean(verdict->netlist_changed));
        flt_json_put(entry, "changed_files",
                     verdict->changed_files ? json_incref(verdict->changed_files) : json_array());
        flt_json_put_text(entry, "error", verdict->error);
        flt_json_put_seconds(entry, "seconds", verdict->seconds);
        json_array_append_new(jobs, entry);
    }
}

static void write_attribute(const char *name, const char *text, size_t length, FILE *out) {
    char *value = flt_must(strndup(text, length));
    fprintf(out, " %s=\"", name);
    flt_markup_text(value, out);
    fputc('"', out);
    free(value);
}

static void write_test_case(const flt_job_verdict *verdict, FILE *out) {
    size_t circuit_length = strcspn(verdict->name, "/");
    const char *job = verdict->name + circuit_length + (verdict->name[circuit_length] == '/');
    char *findings = findings_of(verdict);
    bool passed = !verdict->error && !json_array_size(verdict->changes);
    const char *element = verdict->error ? "error" : passed ? "system-out" : "failure";
    fputs("    <testcase", out);
    write_attribute("classname", verdict->name, circuit_length, out);
    write_attribute("name", job, strlen(job), out);
    fprintf(out, " time=\"%.3f\">", verdict->seconds);
    if (*findings) {
        fprintf(out, "<%s", element);
        if (!passed) write_attribute("message", findings, strcspn(findings, "\n"), out);
        fputc('>', out);
        flt_markup_text(findings, out);
        fprintf(out, "</%s>", element);
    }
    fputs("</testcase>\n", out);
    free(findings);
}

void flt_verdicts_write_junit(const flt_verdicts *verdicts, FILE *out) {
    double seconds = 0;
    for (size_t i = 0; i < verdicts->n; i++) seconds += verdicts->at[i].seconds;
    fputs("<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<testsuites>\n  <testsuite", out);
    write_attribute("name", verdicts->suite, strlen(verdicts->suite), out);
    fprintf(out, " tests=\"%zu\" failures=\"%zu\" errors=\"%zu\" time=\"%.3f\">\n", verdicts->n, verdicts->n_changed,
            verdicts->n_errors, seconds);
    for (size_t i = 0; i < verdicts->n; i++) write_test_case(&verdicts->at[i], out);
    fputs("  </testsuite>\n</testsuites>\n", out);
}
