/* Judging methods on the cases of a campaign.
 *
 * Cases go in batches. Threads make the dies of a batch and try the built-in methods. Then the calling thread takes
 * them in order: it tries the Python functions, and adds up the records. */
#include "python/core/functions.h"

#include "cli/os/message.h"
#include "cli/os/progress.h"
#include "cli/report/case_csv.h"
#include "cli/report/html/figures.h"
#include "cli/report/recipe.h"

#include <omp.h>
#include <stdatomic.h>

/* A batch has up to so many dies for each thread, and so many bits in their logs. */
enum { MAX_DIES = 256, MAX_BITS = 1 << 28 };

typedef struct {
    flt_py_call *call;
    const flt_campaign *campaign;
    uint64_t n_cases, n_visible;
    uint32_t *selected; /* the numbers of the cases; NULL for the first so many */
    uint32_t n_threads;
    /* The context of a built-in method is its params. That of a function, which has no `run`, is the function. A
     * file of predictions has neither. */
    flt_campaign_method *methods;
    size_t n_methods;
    bool has_functions;
    FILE *csv;
} trials;

typedef struct {
    uint64_t first;
    size_t n, capacity;
    flt_case **dies;     /* [capacity] */
    flt_record *records; /* [capacity][n_methods] */
    atomic_size_t end;   /* no die from this one on is needed, as it has failed or was cancelled */
} batch;

static uint64_t case_of(const trials *t, uint64_t turn) { return t->selected ? t->selected[turn] : turn; }

static void release_batch(void *memory) {
    batch *b = memory;
    for (size_t i = 0; b->dies && i < b->capacity; i++) flt_case_free(b->dies[i]);
    free(b->dies);
    free(b->records);
    free(b);
}

static batch *new_batch(const trials *t) {
    const flt_program *program = flt_tester_program(flt_py_object(t->call, FLT_PY_TESTER));
    uint64_t n_patterns = flt_patterns_count(flt_py_object(t->call, FLT_PY_PATTERNS));
    uint64_t n_fitting = 1 + MAX_BITS / (1 + n_patterns * flt_program_point_count(program));
    batch **slot = flt_py_slot(t->call, release_batch);
    batch *b = *slot = flt_must_alloc(1, sizeof *b);
    b->capacity = Py_MIN(t->n_threads * Py_MIN(n_fitting, MAX_DIES), t->n_cases);
    b->dies = flt_must_alloc(b->capacity, sizeof(flt_case *));
    b->records = flt_must_alloc(b->capacity * t->n_methods, sizeof *b->records);
    return b;
}

static flt_status try_builtins(const trials *t, batch *b, size_t i, flt_error *err) {
    flt_status status = flt_case_new(t->campaign, case_of(t, b->first + i), &b->dies[i], err);
    for (size_t m = 0; status == FLT_OK && m < t->n_methods; m++) {
        const flt_campaign_method *method = &t->methods[m];
        flt_record *record = &b->records[i * t->n_methods + m];
        if (method->run) status = flt_case_try(b->dies[i], method->run, method->context, record, err);
        if (!method->predictions) continue;
        status = flt_predictions_try(method->predictions, case_of(t, b->first + i), b->dies[i], record, err);
        record->cpu_ns = 0;
    }
    return status;
}

/* The failure that is reported is that of the first die, whatever the threads. */
static flt_status fill_batch(const trials *t, batch *b) {
    b->end = b->n;
#pragma omp parallel for schedule(dynamic) num_threads(t->n_threads)
    for (size_t i = 0; i < b->n; i++) {
        if (i >= b->end) continue;
        flt_error err;
        flt_status status = FLT_ERR_CANCELLED;
        if (omp_get_thread_num() || flt_py_poll(t->call, b->first + (t->has_functions ? 0 : i), t->n_cases))
            status = try_builtins(t, b, i, &err);
        else
            flt_describe(&err, status, NULL, "cancelled");
        if (status == FLT_OK) continue;
#pragma omp critical(first_failure)
        if (i < b->end) {
            b->end = i;
            t->call->err = err;
        }
    }
    return b->end < b->n ? t->call->err.status : FLT_OK;
}

static flt_status read_answer(void *report, const flt_tester *tester, const flt_faillog *log, flt_answer *answer,
                              flt_error *err) {
    (void)tester;
    (void)log;
    return flt_die_read(report, answer, err);
}

/* The function gets the number of the case and the handle of its log, and gives the JSON of an external method. */
static void try_function(flt_py_call *call, const flt_campaign_method *method, uint64_t index, flt_record *record) {
    double started = flt_clock();
    flt_py_switch(NULL);
    PyObject *text =
        PyObject_CallFunction(method->context, "KO", (unsigned long long)index, flt_py_made(call, FLT_PY_LOG));
    flt_py_switch(call);
    double seconds = flt_clock() - started;
    json_t *report =
        flt_py_keep_json(call, json_loads(flt_py_as_text(call, "the answer", flt_py_keep(call, text)), 0, NULL));
    const flt_case *die = flt_py_object(call, FLT_PY_CASE);
    flt_py_unlock(call);
    flt_status status = flt_case_try(die, read_answer, report, record, &call->err);
    flt_py_lock(call);
    if (status == FLT_ERR_INPUT)
        flt_py_refuse(call, "method '%s' failed on case %llu: %s", method->name, (unsigned long long)index,
                      call->err.message);
    flt_py_check(call, status);
    record->wall_ns = (uint64_t)(seconds * 1e9);
    record->cpu_ns = 0; /* The function may have used other threads, or a GPU. */
}

/* The die passes to a handle, since a function may keep its log. */
static void try_functions(const trials *t, batch *b, size_t i) {
    flt_py_call *call = t->call;
    *(flt_case **)flt_py_make(call, FLT_PY_CASE) = b->dies[i];
    flt_case *die = b->dies[i];
    b->dies[i] = NULL;
    flt_py_lend(call, FLT_PY_LOG, flt_case_log(die));
    for (size_t m = 0; m < t->n_methods; m++)
        if (!t->methods[m].run && !t->methods[m].predictions)
            try_function(call, &t->methods[m], case_of(t, b->first + i), &b->records[i * t->n_methods + m]);
}

/* Without the interpreter lock. */
static flt_status add_up(trials *t, const batch *b, size_t i, const flt_case *die) {
    flt_case_info info = {0};
    flt_case_get_info(die, &info);
    t->n_visible += info.logic_visible;
    flt_csv_truth(case_of(t, b->first + i), die, t->csv);
    for (size_t m = 0; m < t->n_methods; m++) {
        flt_totals_add(&t->methods[m].totals, &b->records[i * t->n_methods + m]);
        flt_csv_record(&b->records[i * t->n_methods + m], t->csv);
    }
    fputc('\n', t->csv);
    if (!t->has_functions || flt_py_poll(t->call, b->first + i + 1, t->n_cases)) return FLT_OK;
    return FLT_FAIL(&t->call->err, FLT_ERR_CANCELLED, NULL, "cancelled");
}

static flt_status add_up_all(trials *t, batch *b) {
    for (size_t i = 0; i < b->n; i++) {
        add_up(t, b, i, b->dies[i]);
        flt_case_free(b->dies[i]);
        b->dies[i] = NULL;
    }
    return FLT_OK;
}

static void run_batch(trials *t, batch *b) {
    flt_py_call *call = t->call;
    FLT_PY_RUN(call, fill_batch(t, b));
    if (!t->has_functions) FLT_PY_RUN(call, add_up_all(t, b));
    for (size_t i = 0; t->has_functions && i < b->n; i++) {
        flt_py_mark mark = flt_py_mark_now(call);
        const flt_case *die = b->dies[i];
        try_functions(t, b, i);
        FLT_PY_RUN(call, add_up(t, b, i, die));
        flt_py_release_to(call, &mark);
    }
}

static void release_predictions(void *predictions) { flt_predictions_free(predictions); }

static flt_predictions *read_predictions(const trials *t, const char *path) {
    flt_py_call *call = t->call;
    const flt_scan *scan = flt_py_object(call, FLT_PY_SCAN);
    flt_predictions **predictions = flt_py_slot(call, release_predictions);
    FLT_PY_RUN(call, flt_predictions_read(path, scan, predictions, &call->err));
    flt_predictions_info info = {0};
    flt_predictions_get_info(*predictions, &info);
    if (info.n_cases && info.last_case >= t->n_cases)
        flt_py_check(call, FLT_REFUSE_AT(&call->err, path, info.last_line,
                                         "there is no case %" PRIu32 "; the campaign has 0 to %" PRIu64, info.last_case,
                                         t->n_cases - 1));
    return *predictions;
}

/* For each method, the cases that its file has no row for. */
static PyObject *count_unanswered(const trials *t) {
    PyObject *counts = flt_py_list(t->call);
    for (const flt_campaign_method *method = t->methods; method < t->methods + t->n_methods; method++) {
        unsigned long long n = 0;
        for (uint64_t turn = 0; method->predictions && turn < t->n_cases; turn++)
            n += !flt_predictions_cover(method->predictions, case_of(t, turn));
        flt_py_append(t->call, counts, flt_py_build(t->call, "K", n));
    }
    return counts;
}

/* The keyword `methods` is a tuple of pairs. Each has a name, and then a function, the path of some predictions as
 * bytes, or the name of a built-in method. */
static void choose_methods(trials *t) {
    flt_py_call *call = t->call;
    PyObject *pairs = flt_py_argument(call, "methods");
    if (!pairs || !PyTuple_Check(pairs)) flt_py_refuse(call, "'methods' must be a tuple");
    t->n_methods = (size_t)PyTuple_GET_SIZE(pairs);
    t->methods = flt_py_scratch(call, t->n_methods, sizeof *t->methods);
    for (size_t m = 0; m < t->n_methods; m++) {
        PyObject *pair = PyTuple_GET_ITEM(pairs, m);
        if (!PyTuple_Check(pair) || PyTuple_GET_SIZE(pair) != 2) flt_py_refuse(call, "a method must be a pair");
        flt_campaign_method *method = &t->methods[m];
        method->name = (char *)flt_py_as_text(call, "the name of a method", PyTuple_GET_ITEM(pair, 0));
        PyObject *way = PyTuple_GET_ITEM(pair, 1);
        if (PyCallable_Check(way)) {
            method->context = way;
            t->has_functions = true;
        } else if (PyBytes_Check(way)) {
            method->predictions = read_predictions(t, flt_py_as_text(call, "a path", way));
        } else {
            flt_diagnose_params *params = method->context = flt_py_scratch(call, 1, sizeof *params);
            *params = flt_py_diagnose_params(call);
            params->method = (flt_method)flt_py_as_choice(call, "method", way, flt_method_name);
            method->run = flt_builtin_method;
        }
    }
}

static void select_cases(trials *t) {
    if (!flt_py_argument(t->call, "selected")) return;
    size_t length = 0;
    const char *numbers = flt_py_bytes(t->call, "selected", &length);
    t->n_cases = length / sizeof *t->selected;
    if (!t->n_cases) flt_py_refuse(t->call, "no case is selected");
    t->selected = flt_py_scratch(t->call, t->n_cases, sizeof *t->selected);
    memcpy(t->selected, numbers, t->n_cases * sizeof *t->selected);
}

static char *rendered(flt_py_call *call, flt_memstream *memstream) {
    char **slot = flt_py_slot(call, free);
    return *slot = flt_memstream_close(memstream);
}

/* Writes the CSV, and gives the JSON, the text, the figures and the counts of unanswered cases. */
static PyObject *judge(flt_py_call *call) {
    trials t = {.call = flt_py_watch(call),
                .campaign = flt_py_object(call, FLT_PY_CAMPAIGN),
                .n_cases = flt_py_count(call, "cases", UINT32_MAX),
                .n_threads = flt_py_threads(call)};
    flt_campaign_params recipe = flt_py_recipe(call);
    choose_methods(&t);
    select_cases(&t);
    batch *b = new_batch(&t);
    t.csv = flt_py_open(call);
    flt_py_unlock(call);
    flt_csv_truth_header(t.csv);
    for (size_t m = 0; m < t.n_methods; m++) flt_csv_record_header(t.methods[m].name, t.csv);
    fputc('\n', t.csv);
    flt_py_lock(call);
    flt_py_check(call, FLT_OK);
    for (; b->first < t.n_cases; b->first += b->n) {
        b->n = Py_MIN(b->capacity, t.n_cases - b->first);
        run_batch(&t, b);
    }
    for (size_t m = 0; m < t.n_methods; m++) t.methods[m].totals.slowest = case_of(&t, t.methods[m].totals.slowest);

    const flt_scan *scan = flt_py_object(call, FLT_PY_SCAN);
    uint32_t n_patterns = flt_patterns_count(flt_py_object(call, FLT_PY_PATTERNS));
    json_t *report = flt_py_keep_json(call, json_object());
    flt_memstream text, figures;
    flt_py_unlock(call);
    flt_json_put_count(report, "patterns", n_patterns);
    flt_recipe_put(scan, &recipe, t.n_cases, t.n_visible, report);
    flt_hit_rates_put(t.methods, t.n_methods, report);
    flt_hit_rates_print(t.methods, t.n_methods, flt_memstream_open(&text));
    flt_draw_hit_rates(t.methods, t.n_methods, flt_memstream_open(&figures));
    flt_draw_calibration(t.methods, t.n_methods, figures.stream);
    flt_py_close(call, FLT_OK);
    const char *text_bytes = rendered(call, &text), *figure_bytes = rendered(call, &figures);
    return flt_py_build(call, "OyyO", flt_py_from_json(call, report), text_bytes, figure_bytes, count_unanswered(&t));
}

const flt_py_function flt_py_trial_functions[] = {
    {"judge", judge},
    {0},
};
