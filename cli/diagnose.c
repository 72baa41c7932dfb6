/* faultline diagnose: from fail logs to suspects.
 *
 * Threads take logs one at a time. Each renders its die at once, so that only reports pile up in memory, not logs. */
#include "app/die.h"
#include "app/html/figures.h"
#include "app/html/page.h"
#include "app/progress.h"
#include "cli/load.h"
#include "cli/methods.h"
#include "cli/page.h"

#include <string.h>

/* Figures take up to a megabyte a die, so later dies have only their text on a page. */
enum { MAX_DRAWN_DIES = 25 };

typedef struct {
    json_t *json;
    char *text, *html;
    flt_error *error; /* NULL if the log was diagnosed */
} die_report;

static char *text_of(const flt_die *die) {
    flt_draft draft;
    flt_die_print(die, flt_draft_open(&draft));
    return flt_draft_close(&draft);
}

static char *html_of(const flt_job *job, const flt_die *die, bool drawn) {
    flt_draft draft;
    FILE *out = flt_draft_open(&draft);
    char *text = text_of(die);
    flt_html_element("h2", die->path, out);
    flt_html_element("pre", text + strlen(die->path) + 1, out); /* The text starts with the path too. */
    free(text);
    if (drawn && !die->error) {
        flt_error err = {.size = sizeof err};
        flt_draw_failures(die->log, flt_tester_program(job->tester), job->scan, flt_patterns_count(job->patterns), out);
        flt_draw_chains(die->diagnosis, job->scan, out);
        flt_status status = flt_draw_logic(die->diagnosis, job->netlist, job->scan, out, &err);
        if (status == FLT_ERR_MEMORY) flt_out_of_memory();
        if (status != FLT_OK) flt_warn("cannot draw the logic for %s: %s", die->path, err.message);
    }
    return flt_draft_close(&draft);
}

static die_report examine(const flt_job *job, const flt_diagnose_params *params, const char *path, bool drawn) {
    flt_error err = {.size = sizeof err};
    flt_faillog *log = NULL;
    flt_diagnosis *diagnosis = NULL;
    flt_status status = flt_faillog_read(path, flt_tester_program(job->tester), &log, &err);
    if (status == FLT_OK) status = flt_diagnose(job->tester, log, params, &diagnosis, &err);

    die_report report = {0};
    if (status != FLT_OK) {
        if (!*err.file) snprintf(err.file, sizeof err.file, "%s", path);
        report.error = flt_must_alloc(1, sizeof err);
        *report.error = err;
    }
    flt_die die = {.path = path, .log = log, .method = params->method, .diagnosis = diagnosis, .error = report.error};
    if (job->json)
        report.json = flt_die_json(&die);
    else
        report.text = text_of(&die);
    if (job->option[OPT_HTML].given) report.html = html_of(job, &die, drawn);
    flt_diagnosis_free(diagnosis);
    flt_faillog_free(log);
    return report;
}

static void examine_all(const flt_job *job, const flt_diagnose_params *params, const char *const *paths, size_t n_dies,
                        die_report *reports) {
    flt_progress progress = flt_progress_begin("Diagnosing");
    size_t n_done = 0;
#pragma omp parallel for schedule(dynamic) if (n_dies > 1)
    for (size_t i = 0; i < n_dies; i++) {
        reports[i] = examine(job, params, paths[i], i < MAX_DRAWN_DIES);
#pragma omp critical(progress)
        flt_progress_update(&progress, ++n_done, n_dies);
    }
    flt_progress_end(&progress);
}

static void report_page(const flt_job *job, const die_report *reports, size_t n_dies) {
    FILE *page = flt_page_begin(job, "Diagnosis");
    if (n_dies > MAX_DRAWN_DIES)
        fprintf(page, "<p>Of these %zu dies, the first %d have figures.</p>\n", n_dies, MAX_DRAWN_DIES);
    for (size_t i = 0; i < n_dies; i++) fputs(reports[i].html, page);
    flt_page_end(job, NULL);
}

static flt_status run(flt_job *job, flt_error *err) {
    flt_diagnose_params params;
    flt_status status = flt_method_choose(job, &params, err);
    if (status == FLT_OK) status = flt_load_tester(job, err);
    if (status != FLT_OK) return status;
    if (job->json) flt_json_put_text(job->json, "method", flt_method_name(params.method));

    size_t n_dies = job->args->n_operands - 1;
    die_report *reports = flt_must_alloc(n_dies, sizeof *reports);
    examine_all(job, &params, job->args->operands + 1, n_dies, reports);
    if (job->option[OPT_HTML].given) report_page(job, reports, n_dies);

    flt_print_assumption(job);
    json_t *dies = job->json ? flt_json_put(job->json, "dies", json_array()) : NULL;
    for (size_t i = 0; i < n_dies; i++) {
        if (dies)
            json_array_append_new(dies, reports[i].json);
        else
            fprintf(job->text, "%s%s", i ? "\n" : "", reports[i].text);
        if (reports[i].error && reports[i].error->status == FLT_ERR_MEMORY) { /* That is no verdict on the log. */
            *err = *reports[i].error;
            status = FLT_ERR_MEMORY;
        } else if (reports[i].error) {
            flt_print_error(reports[i].error);
            job->exit_status = FLT_EXIT_ERROR;
        }
        free(reports[i].text);
        free(reports[i].html);
        free(reports[i].error);
    }
    free(reports);
    return status;
}

const flt_command flt_command_diagnose = {
    .name = "diagnose",
    .summary = "find the defects that explain fail logs",
    .description = "Ranks the scan cells and logic faults that could have caused each fail log. Give the netlist, "
                   "patterns and chains with which the dies were tested. A score of 100 means that the suspect "
                   "reproduces the log. TFSF counts the bits that fail on the tester and in simulation, TFSP those "
                   "that fail only on the tester, and TPSF those that fail only in simulation. A bad log gets the "
                   "verdict 'error' and makes the exit status 2, and the others are still diagnosed.",
    .example = "s5378.bench --random 500 --chains 8 die.log",
    .operands = {"NETLIST", "LOG"},
    .last_operand_repeats = true,
    .groups = FLT_GROUP_NETLIST | FLT_GROUP_PATTERNS | FLT_GROUP_SCAN | FLT_GROUP_METHOD | FLT_GROUP_HTML,
    .run = run,
};
