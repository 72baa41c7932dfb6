/* Tells which OpenMP directives a team of several threads has reached, by standing in front of the calls that Clang
 * turns them into. Each goes as ";FILE;FUNCTION;LINE;COLUMN;;" into the file that FAULTLINE_REACHED names. */
#include <dlfcn.h>
#include <fcntl.h>
#include <omp.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

/* The first argument of every call. */
typedef struct {
    int32_t unused[4];
    const char *source;
} place;

static void note(const place *at) {
    const char *path = getenv("FAULTLINE_REACHED");
    int fd = path ? open(path, O_WRONLY | O_APPEND | O_CREAT, 0666) : -1;
    if (fd < 0) return;
    dprintf(fd, "%s\n", at->source);
    close(fd);
}

/* NOLINTBEGIN(bugprone-macro-parentheses): parameters and arguments come with their own */
#define WATCH(name, parameters, arguments)                                                                             \
    int32_t name parameters __asm__("__kmpc_" #name);                                                                  \
    int32_t name parameters {                                                                                          \
        static _Thread_local const place *last;                                                                        \
        static _Thread_local int32_t(*real) parameters;                                                                \
        if (at != last && omp_get_num_threads() > 1) note(last = at);                                                  \
        if (!real) *(void **)&real = dlsym(RTLD_NEXT, "__kmpc_" #name);                                                \
        return real arguments;                                                                                         \
    }
/* NOLINTEND(bugprone-macro-parentheses) */

/* A dynamic loop asks this for its next iterations. There is one for each type of index. */
#define WATCH_LOOP(type)                                                                                               \
    WATCH(dispatch_next_##type, (const place *at, int32_t thread, void *is_last, void *from, void *to, void *step),    \
          (at, thread, is_last, from, to, step))

WATCH_LOOP(4)
WATCH_LOOP(4u)
WATCH_LOOP(8)
WATCH_LOOP(8u)
WATCH(for_static_fini, (const place *at, int32_t thread), (at, thread)) /* the end of a static loop */
WATCH(critical, (const place *at, int32_t thread, void *lock), (at, thread, lock))
WATCH(master, (const place *at, int32_t thread), (at, thread))
WATCH(omp_task, (const place *at, int32_t thread, void *task), (at, thread, task))
WATCH(omp_taskwait, (const place *at, int32_t thread), (at, thread))
