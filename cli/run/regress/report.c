#include "cli/run/regress/report.h"

#include "cli/os/message.h"
#include "cli/report/markup.h"

#include <string.h>

void flt_verdicts_add(flt_verdicts *verdicts, flt_job_verdict verdict) {
    verdicts->at = flt_must(reallocarray(verdicts->at, verdicts->n + 1, sizeof *verdicts->at));
    verdicts->at[verdicts->n++] = verdict;
    verdicts->n_with[flt_job_verdict_outcome(&verdict)]++;
}

void flt_verdicts_release(flt_verdicts *verdicts) {
    for (size_t i = 0; i < verdicts->n; i++) flt_job_verdict_release(&verdicts->at[i]);
    free(verdicts->at);
}

void flt_verdicts_print(const flt_verdicts *verdicts, FILE *out) {
    for (flt_job_outcome outcome = FLT_JOB_ERROR; outcome < FLT_N_JOB_OUTCOMES; outcome++)
        for (size_t i = 0; i < verdicts->n; i++) {
            if (flt_job_verdict_outcome(&verdicts->at[i]) != outcome) continue;
            char *findings = flt_job_verdict_findings(&verdicts->at[i]);
            fputs(findings, out);
            free(findings);
        }
    const size_t *n = verdicts->n_with;
    fprintf(out, "%zu job%s: %zu unchanged, %zu changed, ", verdicts->n, flt_plural(verdicts->n), n[FLT_JOB_UNCHANGED],
            n[FLT_JOB_CHANGED]);
    if (n[FLT_JOB_OUT_OF_BOUNDS]) fprintf(out, "%zu out of bounds, ", n[FLT_JOB_OUT_OF_BOUNDS]);
    fprintf(out, "%zu with an error\n", n[FLT_JOB_ERROR]);
}

static void put_list(json_t *entry, const char *key, json_t *list) {
    flt_json_put(entry, key, list ? json_incref(list) : json_array());
}

void flt_verdicts_put(const flt_verdicts *verdicts, json_t *report) {
    static const char *const outcomes[] = {[FLT_JOB_ERROR] = "error",
                                           [FLT_JOB_OUT_OF_BOUNDS] = "out-of-bounds",
                                           [FLT_JOB_CHANGED] = "changed",
                                           [FLT_JOB_UNCHANGED] = "unchanged"};
    flt_json_put_text(report, "suite", verdicts->suite);
    flt_json_put_count(report, "unchanged", verdicts->n_with[FLT_JOB_UNCHANGED]);
    flt_json_put_count(report, "changed", verdicts->n_with[FLT_JOB_CHANGED]);
    flt_json_put_count(report, "out_of_bounds", verdicts->n_with[FLT_JOB_OUT_OF_BOUNDS]);
    flt_json_put_count(report, "errors", verdicts->n_with[FLT_JOB_ERROR]);
    json_t *jobs = flt_json_put(report, "jobs", json_array());
    for (const flt_job_verdict *verdict = verdicts->at; verdict < verdicts->at + verdicts->n; verdict++) {
        json_t *entry = json_pack("{s:s}", "job", verdict->name);
        flt_json_put_text(entry, "verdict", outcomes[flt_job_verdict_outcome(verdict)]);
        put_list(entry, "broken_bounds", verdict->broken_bounds);
        put_list(entry, "changes", verdict->changes);
        put_list(entry, "fault_changes", verdict->fault_changes);
        flt_json_put(entry, "netlist_changed", json_boolean(verdict->netlist_changed));
        put_list(entry, "changed_files", verdict->changed_files);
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
    char *findings = flt_job_verdict_findings(verdict);
    bool passed = flt_job_verdict_outcome(verdict) == FLT_JOB_UNCHANGED;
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
    fprintf(out, " tests=\"%zu\" failures=\"%zu\" errors=\"%zu\" time=\"%.3f\">\n", verdicts->n,
            verdicts->n_with[FLT_JOB_OUT_OF_BOUNDS] + verdicts->n_with[FLT_JOB_CHANGED],
            verdicts->n_with[FLT_JOB_ERROR], seconds);
    for (size_t i = 0; i < verdicts->n; i++) write_test_case(&verdicts->at[i], out);
    fputs("  </testsuite>\n</testsuites>\n", out);
}
