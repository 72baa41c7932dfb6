#include "cli/run/batch.h"

#include <stdatomic.h>

flt_status flt_task_log_note(flt_task_log *task_log, const flt_task *task, flt_error *err) {
    flt_progress_update(&task_log->progress, ++task_log->n_done, task_log->n_wanted);
    return task_log->journal ? flt_journal_add(task_log->journal, task->unit, task->result, err) : FLT_OK;
}

flt_status flt_tasks_compute(const flt_work *work, flt_task *tasks, size_t n_tasks, flt_task_log *task_log,
                             flt_error *err) {
    flt_status status = FLT_OK;
    atomic_size_t first_failed = n_tasks;
#pragma omp parallel for schedule(dynamic) if (work->threaded && n_tasks > 1)
    for (size_t i = 0; i < n_tasks; i++) {
        if (i > first_failed) continue;
        flt_error own = {0};
        flt_status outcome = work->compute(work->context, tasks[i].unit, &tasks[i].result, &own);
#pragma omp critical(task_log)
        {
            if (outcome == FLT_OK) outcome = flt_task_log_note(task_log, &tasks[i], &own);
            if (outcome != FLT_OK && i < first_failed) {
                first_failed = i;
                status = outcome;
                *err = own;
            }
        }
    }
    return status;
}
