/* How many threads a call uses. */
#ifndef FLT_BASE_THREADS_H
#define FLT_BASE_THREADS_H

#include <stdint.h>

#include <omp.h>

enum { FLT_MAX_THREADS = 1024 };

/* 0 asks for OpenMP's default, which is one for each processor. */
static inline int flt_thread_count(uint32_t wanted) {
    if (!wanted) return omp_get_max_threads();
    return wanted < FLT_MAX_THREADS ? (int)wanted : FLT_MAX_THREADS;
}

#endif
