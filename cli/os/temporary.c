/* A signal handler gets no context and may run on any thread at any time. So the files are listed in static storage,
 * which is never freed, and an entry is marked as live only while its path is complete. */
#include "cli/os/temporary.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <signal.h>
#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

struct flt_temporary {
    atomic_bool live;
    char path[PATH_MAX];
};

/* A job's outputs, and one for each thread. */
enum { MAX_FILES = 16 + 1024, MAX_ATTEMPTS = 2 * MAX_FILES };
static flt_temporary files[MAX_FILES];
static atomic_size_t n_ever_used;

static void remove_all(void) {
    for (size_t i = 0; i < n_ever_used; i++)
        if (files[i].live) unlink(files[i].path);
}

/* Dying of the signal itself tells a calling shell to stop its loop too. */
static void remove_all_and_die(int number) {
    remove_all();
    signal(number, SIG_DFL);
    raise(number);
}

static void guard_against_exits(void) {
    static const int signals[] = {SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGXCPU};
    static bool guarded;
    if (guarded) return;
    guarded = true;
    atexit(remove_all);
    for (size_t i = 0; i < sizeof signals / sizeof *signals; i++) {
        struct sigaction action;
        /* A signal that is ignored, as under nohup, stays so. */
        if (sigaction(signals[i], NULL, &action) != 0 || action.sa_handler != SIG_DFL) continue;
        action.sa_handler = remove_all_and_die;
        sigaction(signals[i], &action, NULL);
    }
}

/* Not mkstemp, whose files have mode 600: this one gets the umask and the folder's default rights, like any other. */
static int create(flt_temporary *file, const char *target) {
    const char *slash = strrchr(target, '/');
    int folder_length = slash ? (int)(slash + 1 - target) : 0;
    for (int attempt = 0; attempt < MAX_ATTEMPTS; attempt++) {
        int length = snprintf(file->path, sizeof file->path, "%.*s.faultline-%ld-%d.tmp", folder_length, target,
                              (long)getpid(), attempt);
        if (length >= (int)sizeof file->path) {
            errno = ENAMETOOLONG;
            return -1;
        }
        int fd = open(file->path, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
        if (fd >= 0 || errno != EEXIST) return fd;
    }
    return -1;
}

static int create_listed(const char *target, flt_temporary **temporary) {
    flt_temporary *file = files;
    while (file < files + MAX_FILES && file->live) file++;
    if (file == files + MAX_FILES) {
        errno = EMFILE;
        return -1;
    }
    if (file == files + n_ever_used) n_ever_used++;
    guard_against_exits();

    /* No signal may come between making the file and listing it. */
    sigset_t all;
    sigset_t before;
    sigfillset(&all);
    pthread_sigmask(SIG_BLOCK, &all, &before);
    int fd = create(file, target);
    file->live = fd >= 0;
    pthread_sigmask(SIG_SETMASK, &before, NULL);

    *temporary = fd >= 0 ? file : NULL;
    return fd;
}

int flt_temporary_create(const char *target, flt_temporary **temporary) {
    int fd = -1, error = 0;
#pragma omp critical(temporary)
    {
        fd = create_listed(target, temporary);
        error = errno;
    }
    errno = error;
    return fd;
}

const char *flt_temporary_folder(void) {
    const char *folder = getenv("TMPDIR");
    return folder && *folder ? folder : P_tmpdir;
}

const char *flt_temporary_path(const flt_temporary *temporary) { return temporary->path; }

bool flt_temporary_keep(flt_temporary *temporary, const char *target) {
    if (rename(temporary->path, target) != 0) return false;
    temporary->live = false;
    return true;
}

void flt_temporary_remove(flt_temporary *temporary) {
    unlink(temporary->path);
    temporary->live = false;
}
