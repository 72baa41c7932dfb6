/* faultline regress: run a suite of jobs, and hold their figures to bounds and to a baseline.
 *
 * Each job is a process of its own, so that a crash is one more verdict. They run in turn, each on all threads. */
#include "cli/job/job.h"
#include "cli/os/interrupt.h"
#include "cli/os/progress.h"
#include "cli/run/child.h"
#include "cli/run/regress/baseline.h"
#include "cli/run/regress/figures.h"
#include "cli/run/regress/report.h"
#include "cli/run/regress/work_folder.h"

#include <errno.h>
#include <string.h>
#include <unistd.h>

typedef struct {
    const flt_job *job;
    flt_suite suite;
    char *baseline;         /* its path; NULL if nothing names one */
    json_t *stored, *found; /* records; `stored` is NULL without that file */
    flt_verdicts verdicts;
} regression;

static flt_status count_command_words(const flt_job *job, const flt_suite *suite, const flt_suite_job *task,
                                      size_t *n_words, flt_error *err) {
    const flt_command *command = NULL;
    flt_error cause;
    if (strcmp(task->command.at[0], "faultline") == 0)
        return FLT_REFUSE_AT(err, suite->path, task->line, "a job names only the command; leave out 'faultline'");
    if (job->args->find_command((const char *const *)task->command.at, task->command.n, &command, n_words, &cause) !=
        FLT_OK)
        return FLT_REFUSE_AT(err, suite->path, task->line, "%s", cause.message);
    return command == &flt_command_regress ? FLT_REFUSE_AT(err, suite->path, task->line, "a job cannot be a suite")
                                           : FLT_OK;
}

/* Our --threads and --kernel come first, so that a job's own override them. */
static const char **words_of(const flt_job *job, const flt_suite_job *task, size_t n_command_words) {
    const char **words = flt_must_alloc(task->command.n + 9, sizeof *words), **word = words;
    *word++ = "faultline";
    *word++ = "--json";
    if (flt_suite_job_needs_baseline(task)) *word++ = "--digests";
    if (job->option[OPT_THREADS].given) *word++ = "--threads", *word++ = job->option[OPT_THREADS].text;
    if (job->option[OPT_KERNEL].given) *word++ = "--kernel", *word++ = job->option[OPT_KERNEL].text;
    for (size_t i = 0; i < task->command.n; i++) {
        *word++ = task->command.at[i];
        if (i + 1 == n_command_words && task->netlist) *word++ = task->netlist;
    }
    return words;
}

/* Why a job failed: its own error message, if it gave one. */
static char *explain(FILE *messages, const flt_error *failure) {
    char *line = NULL;
    size_t capacity = 0;
    rewind(messages);
    while (getline(&line, &capacity, messages) > 0) {
        line[strcspn(line, "\n")] = '\0';
        if (strstr(line, ": error: ")) return line;
    }
    free(line);
    return flt_format("error: %s", failure->message);
}

static void compare(regression *r, json_t *report, json_t *record, const flt_words *checks, flt_job_verdict *verdict) {
    const flt_option_value *tolerance = &r->job->option[OPT_TIME_TOLERANCE];
    json_t *stored = json_object_get(r->stored, verdict->name);
    verdict->changes = flt_baseline_changes(stored, record, checks, tolerance->given ? tolerance->real : -1);
    verdict->fault_changes = flt_baseline_fault_changes(stored, record, verdict->changes);
    verdict->curve = json_incref(json_object_get(report, "curve"));
    verdict->netlist_changed =
        stored && !json_equal(json_object_get(stored, "sha256"), json_object_get(record, "sha256"));
    verdict->lacks_digests = stored && !flt_baseline_has_digests(stored);
    verdict->lacks_faults = stored && !flt_baseline_has_faults(stored) && flt_baseline_has_faults(record);
    verdict->changed_files = flt_baseline_changed_files(stored, report);
}

/* Without a baseline to hold its exit status to, a job must succeed. */
static flt_status judge(regression *r, const flt_suite_job *task, json_t *report, int exit_status,
                        flt_job_verdict *verdict, flt_error *err) {
    bool needs_baseline = flt_suite_job_needs_baseline(task);
    json_t *figures = flt_figures_of(report, exit_status), *record = NULL;
    verdict->broken_bounds = json_array();
    flt_status status = flt_bounds_check(&task->bounds, !needs_baseline, figures, verdict->broken_bounds, err);
    if (status == FLT_OK && needs_baseline) status = flt_baseline_record(report, figures, &task->checks, &record, err);
    if (record) {
        compare(r, report, record, &task->checks, verdict);
        json_object_set_new(r->found, verdict->name, record);
    }
    json_decref(figures);
    return status;
}

/* The job's name, as the JSON report spells it. */
static char *name_of(const flt_suite_job *task) {
    char *bytes = flt_format("%s/%s", task->circuit, task->name);
    json_t *spelled = flt_json_text(bytes);
    char *name = flt_must(strdup(json_string_value(spelled)));
    json_decref(spelled);
    free(bytes);
    return name;
}

static flt_status run_task(regression *r, const flt_suite_job *task, flt_error *err) {
    size_t n_command_words = 0;
    flt_status status = count_command_words(r->job, &r->suite, task, &n_command_words, err);
    if (status != FLT_OK) return status;
    flt_child child = {.program = "/proc/self/exe",
                       .input = "/dev/null",
                       .messages = tmpfile(),
                       .shares_signals = true,
                       .worst_status = 1};
    if (!child.messages) return FLT_FAIL(err, FLT_ERR_IO, NULL, "cannot make a temporary file: %s", strerror(errno));
    child.words = (char *const *)words_of(r->job, task, n_command_words);

    json_t *report = NULL;
    int exit_status = 0;
    flt_error failure;
    flt_job_verdict verdict = {.name = name_of(task), .seconds = -flt_clock()};
    if (flt_child_run(&child, &report, &exit_status, &failure) != FLT_OK ||
        judge(r, task, report, exit_status, &verdict, &failure) != FLT_OK)
        verdict.error = explain(child.messages, &failure);
    verdict.seconds += flt_clock();
    flt_verdicts_add(&r->verdicts, verdict);
    json_decref(report);
    free((void *)child.words);
    fclose(child.messages);
    return FLT_OK;
}

static flt_status refuse_nameless_baseline(flt_error *err) {
    return FLT_REFUSE(err, "a suite on standard input needs --baseline FILE");
}

/* Finds what is wrong with a job before any has run. */
static flt_status check_task(const regression *r, const flt_suite_job *task, flt_error *err) {
    size_t unused = 0;
    flt_status status = count_command_words(r->job, &r->suite, task, &unused, err);
    if (status == FLT_OK && task->netlist) status = flt_job_protect(r->job, task->netlist, err);
    for (size_t w = 0; w < task->command.n && status == FLT_OK; w++)
        status = flt_job_protect(r->job, task->command.at[w], err);
    if (status != FLT_OK || r->stored || r->job->option[OPT_UPDATE].given || !flt_suite_job_needs_baseline(task))
        return status;
    return r->baseline ? FLT_REFUSE_AT(err, r->baseline, 0, "there is no such baseline; --update makes it")
                       : refuse_nameless_baseline(err);
}

static flt_status run_tasks(regression *r, const flt_work_folder *place, flt_error *err) {
    const flt_suite_job *tasks = r->suite.jobs;
    flt_status status = FLT_OK;
    for (size_t i = 0; i < r->suite.n_jobs && status == FLT_OK; i++) status = check_task(r, &tasks[i], err);
    flt_progress progress = flt_progress_begin("Running jobs");
    for (size_t i = 0; i < r->suite.n_jobs && status == FLT_OK; i++) {
        if (i && strcmp(tasks[i].circuit, tasks[i - 1].circuit) != 0) flt_work_folder_sweep(place);
        status = run_task(r, &tasks[i], err);
        if (flt_interrupted()) status = FLT_FAIL(err, FLT_ERR_CANCELLED, NULL, "interrupted");
        flt_progress_update(&progress, i + 1, r->suite.n_jobs);
    }
    flt_progress_end(&progress);
    return status;
}

static flt_status run_suite(regression *r, flt_error *err) {
    char *text = NULL;
    flt_status status = flt_text_load(r->verdicts.suite, &text, NULL, err);
    if (status != FLT_OK) return status;
    flt_work_folder place;
    /* A signal ends the running job, and then this process, once the jobs' files are removed. */
    flt_interrupt_catch(SIGINT);
    flt_interrupt_catch(SIGTERM);
    flt_interrupt_catch(SIGHUP);
    status = flt_work_folder_enter(&place, r->verdicts.suite, err);
    if (status == FLT_OK) status = flt_suite_parse(&r->suite, r->verdicts.suite, text, err);
    if (status == FLT_OK) status = run_tasks(r, &place, err);
    free(text);
    return flt_work_folder_leave(&place, status, err);
}

static void note_lost_jobs(regression *r) {
    json_t *lost = json_copy(r->stored), *record = NULL;
    for (size_t i = 0; i < r->verdicts.n; i++) json_object_del(lost, r->verdicts.at[i].name);
    const char *name = NULL;
    json_object_foreach(lost, name, record) {
        flt_verdicts_add(&r->verdicts, (flt_job_verdict){.name = flt_must(strdup(name)),
                                                         .changes = flt_baseline_changes(record, NULL, NULL, -1)});
    }
    json_decref(lost);
}

static char *baseline_path(const flt_job *job) {
    if (job->option[OPT_BASELINE].given) return flt_must(strdup(job->option[OPT_BASELINE].text));
    const char *suite = job->args->operands[0], *suffix = strstr(basename(suite), ".suite");
    if (strcmp(suite, "-") == 0) return NULL;
    return flt_format("%.*s.baseline", (int)(suffix ? (size_t)(suffix - suite) : strlen(suite)), suite);
}

/* An existing file that is not a baseline is never replaced, since it may be anything. */
static flt_status open_baseline(regression *r, flt_output *replacement, flt_error *err) {
    const flt_job *job = r->job;
    const char *path = r->baseline;
    bool update = job->option[OPT_UPDATE].given;
    if (!path) return update ? refuse_nameless_baseline(err) : FLT_OK;
    flt_status status = access(path, F_OK) == 0 ? flt_baseline_read(path, &r->stored, err) : FLT_OK;
    if (status == FLT_OK && update) status = flt_output_open(replacement, path, err);
    if (status == FLT_OK && (flt_output_replaces(&job->output[OPT_JUNIT], path) ||
                             flt_outputs_collide(&job->output[OPT_JUNIT], replacement)))
        status = FLT_REFUSE_AT(err, path, 0, "--junit would overwrite the baseline; name another file");
    return status;
}

/* A run that breaks a bound is no standard for later ones, so it is not stored. */
static void conclude(flt_job *job, const regression *r, flt_output *replacement) {
    const size_t *n = r->verdicts.n_with;
    bool update = replacement->stream && !n[FLT_JOB_ERROR] && !n[FLT_JOB_OUT_OF_BOUNDS];
    if (n[FLT_JOB_OUT_OF_BOUNDS] || (n[FLT_JOB_CHANGED] && !update)) job->exit_status = FLT_EXIT_CHECK_FAILED;
    if (n[FLT_JOB_ERROR]) job->exit_status = FLT_EXIT_ERROR;
    if (job->option[OPT_JUNIT].given) flt_verdicts_write_junit(&r->verdicts, job->output[OPT_JUNIT].stream);
    if (job->json) {
        flt_verdicts_put(&r->verdicts, job->json);
        flt_json_put(job->json, "updated", json_boolean(update));
    } else if (update && !r->stored) {
        size_t n_stored = json_object_size(r->found);
        fprintf(job->text, "%s is updated, and now has %zu job%s\n", replacement->name, n_stored, flt_plural(n_stored));
    } else {
        flt_verdicts_print(&r->verdicts, job->text);
        if (replacement->stream)
            fprintf(job->text, "%s is %s\n", replacement->name, update ? "updated" : "not updated");
    }
    if (update)
        flt_baseline_write(r->found, replacement->stream);
    else
        flt_output_release(replacement);
}

static flt_status run(flt_job *job, flt_error *err) {
    if (job->option[OPT_SEED].given || job->option[OPT_DEFECT_SEED].given)
        return FLT_REFUSE(err, "the seeds of a suite belong in its jobs");
    regression r = {
        .job = job, .baseline = baseline_path(job), .found = json_object(), .verdicts.suite = job->args->operands[0]};
    flt_output *replacement = &job->output[OPT_UPDATE];
    flt_status status = open_baseline(&r, replacement, err);
    if (status == FLT_OK) status = run_suite(&r, err);
    if (status == FLT_OK) note_lost_jobs(&r);
    if (status == FLT_OK) conclude(job, &r, replacement);
    flt_verdicts_release(&r.verdicts);
    flt_suite_release(&r.suite);
    json_decref(r.stored);
    json_decref(r.found);
    free(r.baseline);
    return status;
}

const flt_command flt_command_regress = {
    .name = "regress",
    .summary = "run a suite of jobs against a stored baseline",
    .description = "Runs each job of a suite on each of its circuits, and shows every count, signature and hit rate "
                   "that differs from the baseline or breaks a bound, and the faults whose status has changed. That "
                   "makes the exit status 1, and a job with an error makes it 2.",
    .example = "nightly.suite --update --junit nightly.xml",
    .operands = {"SUITE"},
    .groups = FLT_GROUP_REGRESS,
    .run = run,
};
