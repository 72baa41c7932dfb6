/* Each child runs in the process group of a guard, which ends that group however we die. */
#include "cli/run/child.h"

#include "cli/os/guard.h"
#include "cli/os/interrupt.h"
#include "cli/os/message.h"

#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <spawn.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

/* The group gets a second to remove its files. A stopped process ignores SIGTERM, so SIGKILL follows. */
static const char end_group[] = "exec 2>/dev/null; kill -s TERM 0; sleep 1; kill -s KILL 0";

/* Returns 0, or the number of the error. */
static int spawn(const flt_child *child, pid_t group, int out_fd, pid_t *pid) {
    posix_spawn_file_actions_t actions;
    posix_spawnattr_t attributes;
    sigset_t ignored_here;
    sigemptyset(&ignored_here);
    sigaddset(&ignored_here, SIGPIPE);
    sigaddset(&ignored_here, SIGXFSZ);
    posix_spawnattr_init(&attributes);
    posix_spawnattr_setsigdefault(&attributes, &ignored_here);
    posix_spawnattr_setpgroup(&attributes, group);
    posix_spawnattr_setflags(&attributes, POSIX_SPAWN_SETSIGDEF | POSIX_SPAWN_SETPGROUP);
    posix_spawn_file_actions_init(&actions);

    int error = posix_spawn_file_actions_addopen(&actions, STDIN_FILENO, child->input, O_RDONLY, 0);
    if (!error) error = posix_spawn_file_actions_adddup2(&actions, out_fd, STDOUT_FILENO);
    if (!error && child->messages)
        error = posix_spawn_file_actions_adddup2(&actions, fileno(child->messages), STDERR_FILENO);
    if (!error) error = posix_spawn(pid, child->program, &actions, &attributes, child->words, environ);
    posix_spawn_file_actions_destroy(&actions);
    posix_spawnattr_destroy(&attributes);
    return error;
}

/* If we stopped reading a command's output, it dies of the closed pipe, and that is not the cause to report. */
static flt_status await(const flt_child *child, pid_t pid, bool cut_off, int *exit_status, flt_error *err) {
    int ending = 0;
    while (waitpid(pid, &ending, 0) < 0)
        if (errno != EINTR) return FLT_REFUSE(err, "cannot wait for the command: %s", strerror(errno));
    if (cut_off) return FLT_OK;
    if (WIFSIGNALED(ending)) return FLT_REFUSE(err, "the command was ended by signal %d", WTERMSIG(ending));
    *exit_status = WEXITSTATUS(ending);
    return *exit_status > child->worst_status ? FLT_REFUSE(err, "the command ended with status %d", *exit_status)
                                              : FLT_OK;
}

static flt_status run(const flt_child *child, pid_t group, json_t **report, int *exit_status, flt_error *err) {
    int ends[2];
    if (pipe2(ends, O_CLOEXEC) != 0) return FLT_REFUSE(err, "cannot start the command: %s", strerror(errno));
    FILE *printed = flt_must(fdopen(ends[0], "r"));
    pid_t pid = 0;
    int error = spawn(child, group, ends[1], &pid);
    close(ends[1]);
    if (!error && child->shares_signals) flt_interrupt_share(pid);
    json_error_t syntax = {0};
    if (!error) *report = json_loadf(printed, JSON_DECODE_INT_AS_REAL, &syntax);
    bool cut_off = !feof(printed);
    fclose(printed);
    if (child->shares_signals) flt_interrupt_share(0);
    if (error) return FLT_REFUSE(err, "cannot start the command: %s", strerror(error));

    flt_status status = await(child, pid, cut_off, exit_status, err);
    if (status != FLT_OK || *report) return status;
    if (!cut_off && !syntax.position) return FLT_REFUSE(err, "the command printed nothing");
    return FLT_REFUSE(err, "the command's output is not JSON: line %d: %s", syntax.line, syntax.text);
}

flt_status flt_child_run(const flt_child *child, json_t **report, int *exit_status, flt_error *err) {
    *report = NULL;
    flt_guard guard = {0};
    int error = flt_guard_post(&guard, end_group, NULL);
    if (error) return FLT_REFUSE(err, "cannot start the command: %s", strerror(error));
    flt_status status = run(child, guard.pid, report, exit_status, err);
    /* What a finished child left running on purpose, such as a server, lives on. */
    flt_guard_dismiss(&guard);
    return status;
}
