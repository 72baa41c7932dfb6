/* faultline diagnose: from fail logs to suspects.
 *
 * Threads take dies one at a time, and a file is open only while some of its dies are left. Each die is rendered at
 * once, so that only reports pile up in memory, not logs. */
#include "cli/commands/diagnose_lot.h"
#include "cli/job/facts.h"
#include "cli/job/load.h"
#include "cli/job/log_files.h"
#include "cli/job/methods.h"
#include "cli/job/page.h"
#include "cli/os/progress.h"
#include "cli/report/die.h"
#include "cli/report/html/die.h"
#include "cli/report/html/page.h"

/* Figures take up to a megabyte a die, so later dies have only their text on a page. */
enum { MAX_DRAWN_DIES = 25 };

typedef struct {
    json_t *json;
    char *text, *html;
    flt_error *error; /* NULL if the log was diagnosed */
} die_report;

typedef struct {
    const char *path;
    flt_lot *lot; /* NULL if the file was refused, and once its dies are done */
    size_t n_dies, n_taken, n_done;
    die_report *reports; /* [n_dies]; a file that was refused has one */
    size_t first_die;    /* the number of dies in the files before it */
} log_file;

typedef struct {
    const flt_job *job;
    const flt_diagnose_params *params;
    log_file *files;
    size_t n_files, n_opened;
    size_t n_dies, n_done; /* of the files opened so far */
    flt_progress progress;
} die_queue;

static char *text_of(const flt_reported_die *die, const char *title) {
    flt_memstream memstream;
    FILE *out = flt_memstream_open(&memstream);
    fprintf(out, "%s\n", title);
    flt_die_print(die, out);
    return flt_memstream_close(&memstream);
}

static char *html_of(const flt_job *job, const flt_reported_die *die, const char *title, bool drawn) {
    flt_scan_test test = {job->netlist, job->scan, flt_tester_program(job->tester), flt_patterns_count(job->patterns)};
    flt_memstream memstream;
    FILE *out = flt_memstream_open(&memstream);
    flt_html_element("h2", title, out);
    flt_error err = {0};
    flt_status status = flt_html_die(die, drawn ? &test : NULL, out, &err);
    if (status == FLT_ERR_MEMORY) flt_out_of_memory();
    if (status != FLT_OK) flt_warn("cannot draw the logic for %s: %s", title, err.message);
    return flt_memstream_close(&memstream);
}

static flt_error *keep_error(const flt_error *err, const char *path) {
    flt_error *kept = flt_must_alloc(1, sizeof *kept);
    *kept = *err;
    if (!*kept->file) snprintf(kept->file, sizeof kept->file, "%s", path);
    return kept;
}

static void examine(const die_queue *queue, const log_file *file, size_t index) {
    const flt_job *job = queue->job;
    die_report *report = &file->reports[index];
    flt_faillog *log = NULL;
    flt_diagnosis *diagnosis = NULL;
    if (file->lot) {
        flt_error err = {0};
        flt_status status = flt_lot_log(file->lot, index, &log, &err);
        if (status == FLT_OK) status = flt_diagnose(job->tester, log, queue->params, &diagnosis, &err);
        if (status != FLT_OK) report->error = keep_error(&err, file->path);
    }
    flt_reported_die die = {.path = file->path,
                            .name = file->lot ? flt_lot_die_name(file->lot, index) : NULL,
                            .log = log,
                            .method = queue->params->method,
                            .max_runners_up = queue->params->max_runners_up,
                            .diagnosis = diagnosis,
                            .error = report->error};
    char *title = flt_die_title(&die);
    if (job->json)
        report->json = flt_die_json(&die);
    else
        report->text = text_of(&die, title);
    if (job->option[OPT_HTML].given) report->html = html_of(job, &die, title, file->first_die + index < MAX_DRAWN_DIES);
    free(title);
    flt_diagnosis_free(diagnosis);
    flt_faillog_free(log);
}

static void open_next_file(die_queue *queue) {
    log_file *file = &queue->files[queue->n_opened++];
    flt_error err = {0};
    flt_status status = flt_lot_read(file->path, flt_tester_program(queue->job->tester), &file->lot, &err);
    file->n_dies = status == FLT_OK ? flt_lot_count(file->lot) : 1;
    file->reports = flt_must_alloc(file->n_dies, sizeof *file->reports);
    if (status != FLT_OK) file->reports->error = keep_error(&err, file->path);
    file->first_die = queue->n_dies;
    queue->n_dies += file->n_dies;
}

/* The file of the next die, or NULL when there is none. */
static log_file *take_die(die_queue *queue, size_t *index) {
    log_file *file = &queue->files[queue->n_opened - 1];
    if (file->n_taken == file->n_dies) {
        if (queue->n_opened == queue->n_files) return NULL;
        open_next_file(queue);
        file++;
    }
    *index = file->n_taken++;
    return file;
}

static void finish_die(die_queue *queue, log_file *file) {
    if (++file->n_done == file->n_dies) {
        flt_lot_free(file->lot);
        file->lot = NULL;
    }
    flt_progress_update(&queue->progress, ++queue->n_done, queue->n_dies + queue->n_files - queue->n_opened);
}

static void examine_all(die_queue *queue) {
    queue->progress = flt_progress_begin("Diagnosing");
    open_next_file(queue);
#pragma omp parallel if (queue->n_files > 1 || queue->n_dies > 1)
    {
        log_file *file = NULL;
        size_t index = 0;
        do {
            if (file) examine(queue, file, index);
#pragma omp critical(die_queue)
            {
                if (file) finish_die(queue, file);
                file = take_die(queue, &index);
            }
        } while (file);
    }
    flt_progress_end(&queue->progress);
}

static void report_page(const die_queue *queue) {
    FILE *page = flt_page_begin(queue->job, "Diagnosis");
    if (queue->n_dies > MAX_DRAWN_DIES)
        fprintf(page, "<p>Of these %zu dies, the first %d have figures.</p>\n", queue->n_dies, MAX_DRAWN_DIES);
    for (const log_file *file = queue->files; file < queue->files + queue->n_files; file++)
        for (size_t i = 0; i < file->n_dies; i++) fputs(file->reports[i].html, page);
    flt_page_end(queue->job, NULL);
}

/* Hands the reports of a file to the job, and frees them. `dies` is NULL for a text report. */
static flt_status deliver(flt_job *job, log_file *file, json_t *dies, flt_error *err) {
    flt_status status = FLT_OK;
    for (size_t i = 0; i < file->n_dies; i++) {
        die_report *report = &file->reports[i];
        if (dies)
            json_array_append_new(dies, report->json);
        else
            fprintf(job->text, "%s%s", file->first_die + i ? "\n" : "", report->text);
        if (report->error && report->error->status == FLT_ERR_MEMORY) { /* That is no verdict on the log. */
            *err = *report->error;
            status = FLT_ERR_MEMORY;
        } else if (report->error) {
            flt_print_error(report->error);
            job->exit_status = FLT_EXIT_ERROR;
        }
        free(report->text);
        free(report->html);
        free(report->error);
    }
    free(file->reports);
    return status;
}

static flt_status diagnose_each(flt_job *job, const flt_diagnose_params *params, flt_error *err) {
    flt_status status = flt_load_tester(job, err);
    if (status != FLT_OK) return status;
    if (job->json) flt_json_put_text(job->json, "method", flt_method_name(params->method));

    die_queue queue = {.job = job, .params = params, .n_files = job->logs.n};
    queue.files = flt_must_alloc(queue.n_files, sizeof *queue.files);
    for (size_t i = 0; i < queue.n_files; i++) queue.files[i].path = job->logs.paths[i];
    examine_all(&queue);
    if (job->option[OPT_HTML].given) report_page(&queue);

    flt_print_assumption(job);
    json_t *dies = job->json ? flt_json_put(job->json, "dies", json_array()) : NULL;
    for (size_t i = 0; i < queue.n_files; i++)
        if (deliver(job, &queue.files[i], dies, err) != FLT_OK) status = FLT_ERR_MEMORY;
    free(queue.files);
    return status;
}

static flt_status refuse_lot_options(const flt_job *job, flt_error *err) {
    if (job->ranks->size > 1) return FLT_REFUSE(err, "diagnose uses several ranks only with --lot");
    flt_status status = flt_groups_forbid(job->option, FLT_GROUP_SHARE, "needs --lot", err);
    return status == FLT_OK ? FLT_FORBID(job->option, err, "needs --lot", OPT_CSV, OPT_PICKS) : status;
}

static flt_status run(flt_job *job, flt_error *err) {
    if (job->args->n_operands == 1 && !job->option[OPT_LOGS].given)
        return FLT_REFUSE(err, "diagnose needs a LOG file, a folder of them, or --logs LIST");
    flt_diagnose_params params;
    flt_status status = flt_method_choose(job, &params, err);
    if (status == FLT_OK && job->option[OPT_LOT].given) return flt_diagnose_lot(job, &params, err);
    if (status == FLT_OK) status = refuse_lot_options(job, err);
    if (status == FLT_OK) status = flt_log_files_find(job, err);
    return status == FLT_OK ? diagnose_each(job, &params, err) : status;
}

const flt_command flt_command_diagnose = {
    .name = "diagnose",
    .summary = "find the defects that explain fail logs",
    .description = "Finds the defects that could have caused each fail log, in the scan chains and in the logic. Give "
                   "the netlist, patterns and chains with which the dies were tested. A CSV file may hold many dies, "
                   "and a folder stands for the files in it. "
                   "Each defect that is more likely than not gets its likely kind, the failing bits that it explains, "
                   "and a callout: the fewest suspects that hold it with a probability of 99%. The two baselines rank "
                   "suspects by a score instead, where 100 means no mismatch. A bad log gets the verdict 'error' and "
                   "makes the exit status 2, and the others are still diagnosed. With --lot, the report is a Pareto "
                   "chart of the cell types, nets and scan cells that fail more dies than their numbers explain.",
    .example = "s5378.bench --random 500 --chains 8 die.log",
    .operands = {"NETLIST", "LOG"},
    .last_operand_repeats = true,
    .last_operand_optional = true,
    .groups = FLT_GROUP_NETLIST | FLT_GROUP_PATTERNS | FLT_GROUP_SCAN | FLT_GROUP_FAULT_MODEL | FLT_GROUP_METHOD |
              FLT_GROUP_DIAGNOSE | FLT_GROUP_HTML | FLT_GROUP_SHARE,
    .writes = FLT_FILE_DIE_TABLE,
    .run = run,
};
