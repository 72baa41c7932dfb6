#include "cli/os/guard.h"

#include "cli/os/message.h"

#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <spawn.h>
#include <stdlib.h>
#include <sys/wait.h>
#include <unistd.h>

int flt_guard_post(flt_guard *guard, const char *action, const char *argument) {
    int ends[2];
    if (pipe2(ends, O_CLOEXEC) != 0) return errno;
    posix_spawn_file_actions_t actions;
    posix_spawnattr_t attributes;
    posix_spawnattr_init(&attributes);
    posix_spawnattr_setflags(&attributes, POSIX_SPAWN_SETPGROUP);
    posix_spawn_file_actions_init(&actions);

    char *script = flt_format("trap '' HUP INT TERM; read -r line; %s", action);
    char *const words[] = {"sh", "-c", script, "sh", (char *)argument, NULL};
    int error = posix_spawn_file_actions_adddup2(&actions, ends[0], STDIN_FILENO);
    /* Whoever reads our output must not have to wait for the guard. */
    if (!error) error = posix_spawn_file_actions_addopen(&actions, STDOUT_FILENO, "/dev/null", O_WRONLY, 0);
    if (!error) error = posix_spawn(&guard->pid, "/bin/sh", &actions, &attributes, words, environ);
    free(script);
    posix_spawn_file_actions_destroy(&actions);
    posix_spawnattr_destroy(&attributes);
    close(ends[0]);
    if (error) close(ends[1]);
    guard->lifeline = ends[1];
    return error;
}

static void await(const flt_guard *guard) {
    while (waitpid(guard->pid, NULL, 0) < 0 && errno == EINTR) continue;
}

void flt_guard_trigger(const flt_guard *guard) {
    close(guard->lifeline);
    await(guard);
}

void flt_guard_dismiss(const flt_guard *guard) {
    kill(guard->pid, SIGKILL);
    await(guard);
    close(guard->lifeline);
}
