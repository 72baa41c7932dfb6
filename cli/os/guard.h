/* A process that is killed cannot clean up after itself. So it posts a guard: a shell in a process group of its own,
 * which waits on a pipe of which we hold the other end. However we die, the pipe closes, and the guard acts. */
#ifndef FLT_CLI_OS_GUARD_H
#define FLT_CLI_OS_GUARD_H

#include <sys/types.h>

typedef struct {
    pid_t pid;    /* also that of its group */
    int lifeline; /* our end of its pipe */
} flt_guard;

/* The action is shell code, which gets `argument`, unless that is NULL, as $1. It shares our standard error. Returns 0,
 * or the number of the error. */
int flt_guard_post(flt_guard *guard, const char *action, const char *argument);
/* Has the guard act now, and waits for it. */
void flt_guard_trigger(const flt_guard *guard);
/* Ends the guard before it acts, and leaves the rest of its group alone. */
void flt_guard_dismiss(const flt_guard *guard);

#endif
