/* Units go in batches, so that memory does not grow with their number. */
#include "cli/run/batch.h"

#include "cli/os/message.h"

#include <inttypes.h>
#include <omp.h>
#include <string.h>

/* The results of other ranks reach the journal only after a batch, so several ranks take smaller ones. */
enum { BATCH_UNITS = 4096, MPI_UNITS_A_THREAD = 32 };

static flt_status take_in_entry(const flt_work *work, const flt_journal *journal, const flt_journal_entry *entry,
                                flt_error *err) {
    json_t *result = flt_journal_result(entry);
    flt_status status = work->take_in(work->context, entry->unit, result, err);
    json_decref(result);
    if (status != FLT_ERR_INPUT) return status;
    return FLT_REFUSE_AT(err, journal->path, entry->line, "this line is damaged; delete it, and resume");
}

/* Merges the results of the units from `first` to before `end`. A unit that has no task is read from the journal. */
static flt_status take_in_batch(const flt_work *work, uint64_t first, uint64_t end, const flt_task *task,
                                const flt_journal *journal, flt_error *err) {
    flt_status status = FLT_OK;
    for (uint64_t unit = first; unit < end && status == FLT_OK; unit++) {
        const flt_journal_entry *entry = journal ? flt_journal_find(journal, unit) : NULL;
        status = entry ? take_in_entry(work, journal, entry, err)
                       : work->take_in(work->context, unit, (task++)->result, err);
    }
    return status;
}

static uint64_t shard_size(const flt_work *work, flt_shard shard) {
    return work->n_units / shard.count + (shard.index < work->n_units % shard.count);
}

static flt_status refuse_strays(const flt_work *work, const flt_journal *journal, flt_error *err) {
    const flt_journal_entry *last = journal->n_entries ? &journal->entries[journal->n_entries - 1] : NULL;
    if (!last || last->unit < work->n_units) return FLT_OK;
    return FLT_REFUSE_AT(err, journal->path, last->line, "this job has no %s %" PRIu64, work->noun, last->unit);
}

flt_status flt_work_run(const flt_work *work, flt_shard shard, flt_journal *journal, const flt_mpi_ranks *ranks,
                        flt_error *err) {
    size_t room =
        ranks->size > 1 ? (size_t)ranks->size * (size_t)omp_get_max_threads() * MPI_UNITS_A_THREAD : BATCH_UNITS;
    flt_task *tasks = flt_must_alloc(room, sizeof *tasks);
    flt_task_log task_log = {.journal = journal,
                             .progress = flt_progress_begin(work->activity),
                             .n_wanted = shard_size(work, shard) - (journal ? journal->n_entries : 0)};
    flt_status status = journal ? refuse_strays(work, journal, err) : FLT_OK;
    for (uint64_t unit = shard.index; unit < work->n_units && status == FLT_OK;) {
        uint64_t first = unit;
        size_t n = 0;
        for (; unit < work->n_units && n < room; unit += shard.count)
            if (!journal || !flt_journal_find(journal, unit)) tasks[n++] = (flt_task){.unit = unit};
        status = ranks->size > 1 ? flt_tasks_spread(work, tasks, n, &task_log, ranks, err)
                                 : flt_tasks_compute(work, tasks, n, &task_log, err);
        if (status == FLT_OK && shard.count == 1) status = take_in_batch(work, first, unit, tasks, journal, err);
        for (size_t i = 0; i < n; i++) json_decref(tasks[i].result);
    }
    flt_progress_end(&task_log.progress);
    free(tasks);
    return status;
}

static int compare_shards(const void *left, const void *right) {
    const flt_journal *a = left, *b = right;
    int order = (a->shard.index > b->shard.index) - (a->shard.index < b->shard.index);
    return order ? order : strcmp(a->path, b->path);
}

flt_status flt_shards_order(flt_journal *journals, size_t n_journals, flt_error *err) {
    qsort(journals, n_journals, sizeof *journals, compare_shards);
    uint32_t count = journals->shard.count;
    for (const flt_journal *journal = journals + 1; journal < journals + n_journals; journal++) {
        if (journal->shard.count != count)
            return FLT_REFUSE_AT(err, journal->path, 0, "this is one of %" PRIu32 " shards, but %s is one of %" PRIu32,
                                 journal->shard.count, journals->path, count);
        if (strcmp(journal->writer, journals->writer) != 0)
            return FLT_REFUSE_AT(err, journal->path, 0,
                                 "faultline %s began this journal, but %s began %s; run all shards with one version",
                                 journal->writer, journals->writer, journals->path);
        if (journal->shard.index == journal[-1].shard.index)
            return FLT_REFUSE_AT(err, journal->path, 0, "shard %" PRIu32 "/%" PRIu32 " is repeated; %s has it too",
                                 journal->shard.index, count, journal[-1].path);
    }
    size_t missing = 0;
    while (missing < n_journals && journals[missing].shard.index == missing) missing++;
    if (missing == count) return FLT_OK;
    return FLT_REFUSE(err, "shard %zu/%" PRIu32 " is missing; there are journals of only %zu", missing, count,
                      n_journals);
}

static flt_status refuse_unfinished(const flt_work *work, const flt_journal *journal, flt_error *err) {
    uint64_t n_wanted = shard_size(work, journal->shard);
    if (journal->n_entries == n_wanted) return FLT_OK;
    return FLT_REFUSE_AT(
        err, journal->path, 0,
        "shard %" PRIu32 "/%" PRIu32 " has finished %zu of its %" PRIu64 " %s%s; run it again with --resume",
        journal->shard.index, journal->shard.count, journal->n_entries, n_wanted, work->noun, flt_plural(n_wanted));
}

flt_status flt_work_merge(const flt_work *work, const flt_journal *journals, size_t n_journals, flt_error *err) {
    flt_status status = FLT_OK;
    for (size_t i = 0; i < n_journals && status == FLT_OK; i++) {
        status = refuse_strays(work, &journals[i], err);
        if (status == FLT_OK) status = refuse_unfinished(work, &journals[i], err);
    }
    for (uint64_t unit = 0; unit < work->n_units && status == FLT_OK; unit++) {
        const flt_journal *journal = &journals[unit % journals->shard.count];
        status = take_in_entry(work, journal, &journal->entries[unit / journals->shard.count], err);
    }
    return status;
}
