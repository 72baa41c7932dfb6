#include "cli/job/cases.h"

#include "cli/report/case_csv.h"
#include "cli/report/case_json.h"

#include <inttypes.h>

static flt_status try_method(const flt_campaign_method *method, const flt_case *die, uint64_t index, flt_record *record,
                             flt_error *err) {
    flt_error cause = {0};
    flt_status status = method->run ? flt_case_try(die, method->run, method->context, record, &cause)
                                    : flt_predictions_try(method->predictions, index, die, record, &cause);
    if (status != FLT_OK)
        return FLT_FAIL(err, status, cause.file, "method '%s' failed on case %" PRIu64 ": %s", method->name, index,
                        cause.message);
    if (method->run != flt_builtin_method) record->cpu_ns = 0; /* Another process did the work. */
    return FLT_OK;
}

/* The injected defects of a case (its truth), as the start of its row in the CSV. */
static json_t *truth_of(uint64_t index, const flt_case *die) {
    flt_memstream memstream;
    flt_csv_truth(index, die, flt_memstream_open(&memstream));
    char *row = flt_memstream_close(&memstream);
    json_t *truth = flt_json_text(row);
    free(row);
    return truth;
}

static uint64_t case_of(const flt_case_run *run, uint64_t unit) { return run->selected ? run->selected[unit] : unit; }

static flt_status try_case(void *context, uint64_t unit, json_t **result, flt_error *err) {
    const flt_case_run *run = context;
    uint64_t index = case_of(run, unit);
    flt_case *die = NULL;
    flt_status status = flt_case_new(run->campaign, index, &die, err);
    if (status != FLT_OK) return status;
    json_t *truth = truth_of(index, die), *records = json_array();
    size_t n_on_last_log = run->methods.n - run->methods.has_before;
    flt_record before;
    flt_retest_stats retest;
    if (run->methods.has_before) {
        status = try_method(&run->methods.at[n_on_last_log], die, index, &before, err);
        if (status == FLT_OK) status = flt_case_retest(die, &run->retest, &retest, err);
    }
    for (size_t m = 0; m < n_on_last_log && status == FLT_OK; m++) {
        flt_record record;
        status = try_method(&run->methods.at[m], die, index, &record, err);
        if (status == FLT_OK) json_array_append_new(records, flt_record_json(&record));
    }
    flt_case_info info = {0};
    flt_case_get_info(die, &info);
    if (status == FLT_OK)
        *result = json_pack("{s:O, s:b, s:b, s:O}", "truth", truth, "has_logic", info.has_logic, "visible",
                            info.logic_visible, "methods", records);
    if (status == FLT_OK && run->methods.has_before) {
        json_array_append_new(records, flt_record_json(&before));
        flt_json_put(*result, "refine", flt_retest_json(&retest));
    }
    json_decref(truth);
    json_decref(records);
    flt_case_free(die);
    return status;
}

static void write_header(const flt_case_run *run) {
    flt_csv_truth_header(run->csv);
    for (size_t m = 0; m < run->methods.n; m++) flt_csv_record_header(run->methods.at[m].name, run->csv);
    if (run->methods.has_before) flt_csv_retest_header(run->csv);
    fputc('\n', run->csv);
}

static flt_status take_in_case(void *context, uint64_t unit, json_t *result, flt_error *err) {
    flt_case_run *run = context;
    json_t *truth = NULL, *records = NULL;
    int has_logic = 0, visible = 0;
    bool ok = !json_unpack(result, "{s:o, s:b, s:b, s:o}", "truth", &truth, "has_logic", &has_logic, "visible",
                           &visible, "methods", &records) &&
              json_is_string(truth) && json_array_size(records) == run->methods.n;
    run->n_with_logic += has_logic != 0;
    run->n_visible += visible != 0;
    if (ok && run->csv) {
        if (!unit) write_header(run);
        char *row = flt_json_bytes(truth);
        fputs(row, run->csv);
        free(row);
    }
    for (size_t m = 0; ok && m < run->methods.n; m++) {
        flt_record record;
        ok = flt_record_read(json_array_get(records, m), &record);
        flt_totals *totals = &run->methods.at[m].totals;
        if (ok) flt_totals_add(totals, &record);
        if (unit + 1 == run->n_cases) totals->slowest = case_of(run, totals->slowest);
        if (ok && run->csv) flt_csv_record(&record, run->csv);
    }
    if (ok && run->methods.has_before) {
        flt_retest_stats retest;
        ok = flt_retest_read(json_object_get(result, "refine"), &retest);
        flt_retest_totals_add(&run->retests, &retest);
        if (run->csv) flt_csv_retest(&retest, run->csv);
    }
    if (run->csv) fputc('\n', run->csv);
    return ok ? FLT_OK : FLT_REFUSE(err, "the result of case %" PRIu64 " is damaged", case_of(run, unit));
}

static flt_status read_predictions(const flt_job *job, const flt_case_run *run, flt_campaign_method *method,
                                   flt_error *err) {
    const char *path = method->context;
    flt_status status = flt_predictions_read(path, job->scan, &method->predictions, err);
    if (status != FLT_OK) return status;
    flt_predictions_info info;
    flt_predictions_get_info(method->predictions, &info);
    uint64_t n_drawn = job->option[OPT_CASES].number, n_missing = 0;
    if (info.last_case >= n_drawn)
        return FLT_REFUSE_AT(err, path, info.last_line, "there is no case %" PRIu32 "; the campaign has 0 to %" PRIu64,
                             info.last_case, n_drawn - 1);
    for (uint64_t unit = 0; unit < run->n_cases; unit++)
        n_missing += !flt_predictions_cover(method->predictions, case_of(run, unit));
    if (n_missing && !job->ranks->rank)
        flt_warn("%s has no row for %" PRIu64 " of the %" PRIu64 " cases, which count as answered with no suspect%s",
                 path, n_missing, run->n_cases, run->selected ? "" : "; --part judges one part of a split");
    return FLT_OK;
}

flt_status flt_cases_read_predictions(const flt_job *job, flt_case_run *run, flt_error *err) {
    flt_status status = FLT_OK;
    for (size_t m = 0; m < run->methods.n && status == FLT_OK; m++)
        if (!run->methods.at[m].run) status = read_predictions(job, run, &run->methods.at[m], err);
    return status;
}

flt_work flt_cases_work(flt_case_run *run) {
    return (flt_work){"Diagnosing", "case", run->n_cases, true, run, try_case, take_in_case};
}

typedef flt_status log_fn(const flt_log_folder *folder, uint64_t index, const flt_faillog *log, flt_error *err);

/* Passes the fail log of a case to `use`, and gives the case's injected defects in `truth`. */
static flt_status use_log(const flt_case_run *run, uint64_t index, log_fn *use, json_t **truth, flt_error *err) {
    flt_case *die = NULL;
    flt_status status = flt_case_new(run->campaign, index, &die, err);
    if (status == FLT_OK) status = use(&run->logs, index, flt_case_log(die), err);
    if (status == FLT_OK) *truth = truth_of(index, die);
    flt_case_free(die);
    return status;
}

static flt_status check_log(void *context, uint64_t index, json_t **truth, flt_error *err) {
    return use_log(context, index, flt_log_folder_check_log, truth, err);
}

static flt_status check_row(void *context, uint64_t index, json_t *truth, flt_error *err) {
    flt_case_run *run = context;
    char *row = flt_json_bytes(truth);
    flt_status status = flt_log_folder_check_row(&run->logs, index, row, err);
    free(row);
    return status;
}

flt_work flt_cases_check_work(flt_case_run *run) {
    return (flt_work){"Checking earlier logs", "log", run->logs.n_earlier, true, run, check_log, check_row};
}

static flt_status write_log(void *context, uint64_t index, json_t **truth, flt_error *err) {
    return use_log(context, index, flt_log_folder_add, truth, err);
}

static flt_status note_log(void *context, uint64_t index, json_t *truth, flt_error *err) {
    (void)err;
    const flt_case_run *run = context;
    char *row = flt_json_bytes(truth);
    flt_log_folder_note(&run->logs, index, row);
    free(row);
    return FLT_OK;
}

flt_work flt_cases_log_work(flt_case_run *run) {
    return (flt_work){"Writing logs", "log", run->n_cases, true, run, write_log, note_log};
}
