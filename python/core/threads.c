#include "python/core/threads.h"

#include "python/core/arguments.h"

#include <omp.h>
#include <pthread.h>

enum { MAX_THREADS = 1024 };

/* The largest team that this thread has led, itself included. */
static FLT_PY_THREAD_LOCAL uint32_t n_started;

/* A thread's first C++ exception needs memory, and aborts without. This call gets it in good time. */
void *__cxa_get_globals(void); /* NOLINT(bugprone-reserved-identifier) */

static void *idle(void *unused) { return unused; }

/* A thread keeps its stack until it is joined. */
static uint32_t count_startable(uint32_t n_wanted) {
    pthread_t threads[MAX_THREADS];
    uint32_t n = 0;
    while (n < n_wanted && pthread_create(&threads[n], NULL, idle, NULL) == 0) n++;
    for (uint32_t i = 0; i < n; i++) pthread_join(threads[i], NULL);
    return n;
}

uint32_t flt_py_threads(flt_py_call *call) {
    uint32_t n = flt_py_count(call, "threads", MAX_THREADS);
    if (!n) n = (uint32_t)Py_MIN(omp_get_max_threads(), MAX_THREADS);
    if (n <= n_started) return n;
    flt_py_unlock(call);
    uint32_t n_startable = count_startable(n - 1);
    if (n_startable < n - 1) n = 1 + n_startable / 2; /* The work needs memory too. */
#pragma omp parallel num_threads(n)
    __cxa_get_globals();
    n_started = n;
    flt_py_lock(call);
    return n;
}

void flt_py_dismiss_threads(void) {
    if (n_started > 1) omp_pause_resource(omp_pause_soft, omp_get_initial_device());
    n_started = 0;
}
