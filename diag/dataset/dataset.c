/* Makes the data set of a campaign. Threads test a batch of dies, which are then added in their order. */
#include "base/threads.h"
#include "diag/dataset/dies.h"
#include "diag/dataset/split.h"

enum { BATCH_DIES = 16 /* for each thread; a log may take megabytes */ };

typedef struct {
    const flt_campaign *campaign;
    flt_dataset_params params;
    flt_dataset *set; /* NULL if only the split is wanted */
    flt_numbering numbering;
    flt_splitter splitter;
} maker;

typedef struct {
    flt_tested_case tested;
    flt_status status;
    flt_error err;
} task;

static flt_status test_case(const maker *m, uint64_t index, flt_tested_case *tested, flt_error *err) {
    FLT_TRY(flt_case_new(m->campaign, index, &tested->die, err));
    if (!m->set) return FLT_OK;
    const flt_case *die = tested->die;
    tested->visible = die->visible;
    for (flt_defect_set rest = die->of_kind[FLT_SUSPECT_CHAIN] & ~die->visible; rest; rest &= rest - 1) {
        bool shows = false;
        FLT_TRY(flt_case_shows(die, flt_lowest_bit(rest), &shows, err));
        if (shows) tested->visible |= rest & -rest;
    }
    return m->params.diagnose ? flt_diagnose(die->tester, die->log, m->params.diagnose, &tested->diagnosis, err)
                              : FLT_OK;
}

static flt_status take_in(maker *m, const task *t, flt_error *err) {
    if (t->status != FLT_OK) return flt_fail(err, t->status, FLT_NOWHERE, "%s", t->err.message);
    if (!flt_splitter_add(&m->splitter, t->tested.die, m->params.split_by)) return flt_fail_memory(err);
    return m->set ? flt_dataset_add_die(m->set, &m->numbering, &t->tested, err) : FLT_OK;
}

static flt_status run_batch(maker *m, uint64_t first, task *tasks, size_t n, flt_error *err) {
    if (m->params.on_progress && !m->params.on_progress(m->params.context, first, m->params.n_dies))
        return flt_fail_cancelled(err);
#pragma omp parallel for schedule(dynamic) num_threads(flt_thread_count(m->params.n_threads))
    for (size_t i = 0; i < n; i++) {
        tasks[i].tested = (flt_tested_case){0};
        tasks[i].status = test_case(m, first + i, &tasks[i].tested, &tasks[i].err);
    }
    flt_status status = FLT_OK;
    for (task *t = tasks; t < tasks + n; t++) {
        if (status == FLT_OK) status = take_in(m, t, err);
        flt_diagnosis_free(t->tested.diagnosis);
        flt_case_free(t->tested.die);
    }
    return status;
}

static flt_status test_and_split(maker *m, flt_part *parts, flt_error *err) {
    size_t room = (size_t)flt_thread_count(m->params.n_threads) * BATCH_DIES;
    task *tasks = FLT_NEW(task, room);
    flt_status status = tasks ? FLT_OK : flt_fail_memory(err);
    for (uint64_t first = 0; status == FLT_OK && first < m->params.n_dies; first += room)
        status = run_batch(m, first, tasks, FLT_MIN(room, m->params.n_dies - first), err);
    free(tasks);
    return status == FLT_OK ? flt_splitter_run(&m->splitter, m->campaign->tester, &m->params, parts, err) : status;
}

static flt_status begin(maker *m, const flt_campaign *campaign, const flt_dataset_params *params, flt_error *err) {
    *m = (maker){.campaign = campaign, .params = params ? *params : (flt_dataset_params){0}};
    if (!m->params.n_dies || m->params.n_dies > INT32_MAX / FLT_CASE_CAPACITY)
        return flt_refuse(err, "a data set has from 1 to %d dies", INT32_MAX / FLT_CASE_CAPACITY);
    if (m->params.diagnose && !flt_method_name(m->params.diagnose->method))
        return flt_refuse(err, "unknown method of diagnosis");
    return flt_split_check(campaign, &m->params, err);
}

flt_status flt_dataset_split(const flt_campaign *campaign, const flt_dataset_params *params, flt_part *parts,
                             flt_error *err) {
    maker m;
    FLT_TRY(begin(&m, campaign, params, err));
    flt_status status = test_and_split(&m, parts, err);
    flt_splitter_release(&m.splitter);
    return status;
}

static void add_split(flt_dataset *set, const flt_splitter *splitter, const flt_part *parts) {
    static const flt_array_id lists[FLT_PART_NONE] = {FLT_DS_TRAIN, FLT_DS_VALIDATION, FLT_DS_TEST};
    for (size_t i = 0; i < splitter->class_of.n; i++)
        flt_dataset_put(set, FLT_DS_DEFECT_CLASS, splitter->class_of.at[i]);
    for (size_t die = 0; die < splitter->log_of.n; die++) {
        flt_dataset_put(set, FLT_DS_DIE_LOG_CLASS, splitter->log_of.at[die]);
        if (parts[die] != FLT_PART_NONE) flt_dataset_put_wide(set, lists[parts[die]], die);
    }
}

static flt_status fill(maker *m, flt_part *parts, flt_error *err) {
    const flt_tester *tester = m->campaign->tester;
    FLT_TRY(flt_numbering_init(&m->numbering, tester->scan, err));
    unsigned sections = FLT_SECTION_DESIGN | FLT_SECTION_DIES | (m->params.diagnose ? FLT_SECTION_SUSPECTS : 0);
    m->set = flt_dataset_begin("dataset", sections, m->numbering.faults, tester->program->n_patterns);
    if (!m->set) return flt_fail_memory(err);
    FLT_TRY(flt_dataset_add_design(m->set, &m->numbering, tester, err));
    flt_dataset_begin_dies(m->set, m->campaign, &m->params);
    FLT_TRY(test_and_split(m, parts, err));
    add_split(m->set, &m->splitter, parts);
    return FLT_OK;
}

flt_status flt_dataset_new(const flt_campaign *campaign, const flt_dataset_params *params, flt_dataset **dataset,
                           flt_error *err) {
    *dataset = NULL;
    maker m;
    FLT_TRY(begin(&m, campaign, params, err));
    flt_part *parts = FLT_NEW(flt_part, m.params.n_dies);
    flt_status status = parts ? fill(&m, parts, err) : flt_fail_memory(err);
    free(parts);
    flt_splitter_release(&m.splitter);
    flt_numbering_release(&m.numbering);
    return flt_dataset_finish(m.set, status, dataset, err);
}
