/* The messages between MPI ranks, in JSON. Rank 0 sends "identify", a list of units, or "dismiss". To the first two a
 * rank answers with an object: its settings or its results, and an error if it met one. */
#include "cli/run/batch.h"

#include "cli/os/message.h"

#include <inttypes.h>
#include <string.h>

/* Takes over the message. */
static void tell(const flt_mpi_ranks *ranks, uint32_t rank, json_t *message) {
    char *text = flt_must(json_dumps(message, JSON_COMPACT | JSON_ENCODE_ANY));
    json_decref(message);
    ranks->send(rank, text);
    free(text);
}

static json_t *hear(const flt_mpi_ranks *ranks, uint32_t rank) {
    char *text = ranks->receive(rank);
    json_t *message = json_loads(text, JSON_DECODE_ANY, NULL);
    free(text);
    return message;
}

static void put_error(json_t *answer, const flt_error *error) {
    flt_json_put_text(answer, "error", error->message);
    flt_json_put_text(answer, "file", error->file);
    flt_json_put_count(answer, "line", error->line);
}

static flt_status error_in(const json_t *answer, uint32_t rank, flt_error *err) {
    if (!json_object_get(answer, "error")) return FLT_OK;
    char *message = flt_json_bytes(json_object_get(answer, "error"));
    char *file = flt_json_bytes(json_object_get(answer, "file"));
    uint32_t line = (uint32_t)json_integer_value(json_object_get(answer, "line"));
    flt_status status = FLT_REFUSE_AT(err, file, line, "%s (on rank %" PRIu32 ")", message, rank);
    free(message);
    free(file);
    return status;
}

flt_status flt_mpi_ranks_identify(const flt_mpi_ranks *ranks, const json_t *settings, flt_error *err) {
    flt_status status = FLT_OK;
    for (uint32_t rank = 1; rank < ranks->size && status == FLT_OK; rank++) {
        tell(ranks, rank, json_string("identify"));
        json_t *answer = hear(ranks, rank);
        status = error_in(answer, rank, err);
        char *difference = flt_settings_difference(json_object_get(answer, "settings"), settings);
        if (status == FLT_OK && difference)
            status = FLT_REFUSE(err, "rank %" PRIu32 " has another job, with %s", rank, difference);
        free(difference);
        json_decref(answer);
    }
    return status;
}

void flt_mpi_ranks_dismiss(const flt_mpi_ranks *ranks) {
    for (uint32_t rank = 1; rank < ranks->size; rank++) tell(ranks, rank, json_string("dismiss"));
}

/* Where the tasks of a rank start. The ranks take them in order, so the first to fail has the first error. */
static size_t share_start(const flt_mpi_ranks *ranks, uint32_t rank, size_t n_tasks) {
    return n_tasks * rank / ranks->size;
}

static flt_status collect(const flt_mpi_ranks *ranks, uint32_t rank, flt_task *tasks, flt_task_log *task_log,
                          flt_error *err) {
    json_t *answer = hear(ranks, rank);
    const json_t *results = json_object_get(answer, "results");
    flt_status status = FLT_OK;
    for (size_t i = 0; i < json_array_size(results) && status == FLT_OK; i++) {
        tasks[i].result = json_incref(json_array_get(results, i));
        status = flt_task_log_note(task_log, &tasks[i], err);
    }
    if (status == FLT_OK) status = error_in(answer, rank, err);
    json_decref(answer);
    return status;
}

flt_status flt_tasks_spread(const flt_work *work, flt_task *tasks, size_t n_tasks, flt_task_log *task_log,
                            const flt_mpi_ranks *ranks, flt_error *err) {
    for (uint32_t rank = 1; rank < ranks->size; rank++) {
        json_t *units = json_array();
        for (size_t i = share_start(ranks, rank, n_tasks); i < share_start(ranks, rank + 1, n_tasks); i++)
            json_array_append_new(units, json_integer((json_int_t)tasks[i].unit));
        tell(ranks, rank, units);
    }
    flt_status status = flt_tasks_compute(work, tasks, share_start(ranks, 1, n_tasks), task_log, err);
    for (uint32_t rank = 1; rank < ranks->size; rank++) {
        flt_error later;
        flt_task *share = tasks + share_start(ranks, rank, n_tasks);
        flt_status outcome = collect(ranks, rank, share, task_log, status == FLT_OK ? err : &later);
        if (status == FLT_OK) status = outcome;
    }
    return status;
}

static void compute_units(const flt_work *work, const json_t *units, json_t *answer) {
    size_t n = json_array_size(units);
    flt_task *tasks = flt_must_alloc(n, sizeof *tasks);
    for (size_t i = 0; i < n; i++) tasks[i].unit = (uint64_t)json_integer_value(json_array_get(units, i));
    flt_task_log unseen = {.n_wanted = n};
    flt_error err;
    if (flt_tasks_compute(work, tasks, n, &unseen, &err) != FLT_OK) put_error(answer, &err);
    json_t *results = flt_json_put(answer, "results", json_array());
    for (size_t i = 0; i < n && tasks[i].result; i++) json_array_append(results, tasks[i].result);
    for (size_t i = 0; i < n; i++) json_decref(tasks[i].result);
    free(tasks);
}

void flt_mpi_ranks_serve(const flt_mpi_ranks *ranks, const flt_work *work, json_t *settings, const flt_error *failure) {
    for (;;) {
        json_t *request = hear(ranks, 0);
        if (json_is_string(request) && strcmp(json_string_value(request), "dismiss") == 0) {
            json_decref(request);
            return;
        }
        json_t *answer = json_object();
        if (failure)
            put_error(answer, failure);
        else if (json_is_array(request))
            compute_units(work, request, answer);
        else
            json_object_set(answer, "settings", settings);
        json_decref(request);
        tell(ranks, 0, answer);
    }
}
