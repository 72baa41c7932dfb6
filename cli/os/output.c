#include "cli/os/output.h"

#include "cli/os/message.h"

#include <errno.h>
#include <fnmatch.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

enum { MAX_LINKS = 40 };

static bool same_file(const struct stat *a, const struct stat *b) {
    return a->st_dev == b->st_dev && a->st_ino == b->st_ino;
}

/* Whether a file is standard output by another name, such as /dev/stdout. Both being /dev/null does not count. */
static bool is_stdout(const struct stat *file) {
    struct stat out;
    return fstat(STDOUT_FILENO, &out) == 0 && same_file(file, &out) &&
           (!S_ISCHR(file->st_mode) || isatty(STDOUT_FILENO));
}

/* A file that the caller has opened for us. Its descriptor would not follow a rename, and may be meant for appending.
 */
static bool is_descriptor(const char *path) {
    return fnmatch("/dev/fd/*", path, 0) == 0 || fnmatch("/proc/*/fd/*", path, 0) == 0 ||
           strcmp(path, "/dev/stderr") == 0;
}

static int folder_length(const char *path) {
    const char *slash = strrchr(path, '/');
    return slash ? (int)(slash + 1 - path) : 0;
}

/* Follows links by hand, as realpath gives up on a file that does not exist yet. */
static char *follow_links(const char *path) {
    char *end = flt_must(strdup(path));
    char link[PATH_MAX];
    for (int i = 0; i < MAX_LINKS; i++) {
        ssize_t length = readlink(end, link, sizeof link);
        if (length <= 0) break;
        char *next = flt_format("%.*s%.*s", link[0] == '/' ? 0 : folder_length(end), end, (int)length, link);
        free(end);
        end = next;
    }
    return end;
}

/* The canonical absolute path, or NULL with errno set. */
static char *resolve(const char *path) {
    char *end = follow_links(path);
    char *folder = flt_format("%.*s.", folder_length(end), end);
    char absolute[PATH_MAX];
    char *target = realpath(folder, absolute) ? flt_format("%s/%s", absolute, end + folder_length(end)) : NULL;
    free(folder);
    free(end);
    return target;
}

static FILE *open_replacement(flt_output *output, const char *path, const struct stat *old) {
    /* Renaming needs no write permission on the old file, but a user who made it read-only meant to keep it. */
    if (old && access(path, W_OK) != 0) return NULL;
    output->target = resolve(path);
    int fd = output->target ? flt_temporary_create(output->target, &output->temporary) : -1;
    if (fd < 0) return NULL;
    if (old) fchmod(fd, old->st_mode & ACCESSPERMS); /* Some file systems have no modes, so this may fail. */
    return flt_must(fdopen(fd, "w"));
}

flt_status flt_output_open(flt_output *output, const char *path, flt_error *err) {
    struct stat old;
    bool exists = stat(path, &old) == 0;
    bool is_new = !exists && errno == ENOENT, to_stdout = strcmp(path, "-") == 0 || (exists && is_stdout(&old));
    *output = (flt_output){.name = flt_must(strdup(to_stdout ? FLT_STDOUT_NAME : path))};
    if (to_stdout)
        output->stream = stdout;
    else if (exists && (!S_ISREG(old.st_mode) || is_descriptor(path)))
        output->stream = fopen(path, "ae");
    else if (exists || is_new)
        output->stream = open_replacement(output, path, exists ? &old : NULL);
    return output->stream ? FLT_OK : flt_cannot_write(path, err);
}

bool flt_output_replaces(const flt_output *output, const char *input_path) {
    struct stat ours;
    struct stat input;
    if (!output->target || stat(output->target, &ours) != 0) return false;
    int failed = strcmp(input_path, "-") == 0 ? fstat(STDIN_FILENO, &input) : stat(input_path, &input);
    return !failed && same_file(&ours, &input);
}

bool flt_outputs_collide(const flt_output *a, const flt_output *b) {
    if (!a->stream || !b->stream) return false;
    if (a->target || b->target) return a->target && b->target && strcmp(a->target, b->target) == 0;
    if (a->stream == b->stream) return true;
    struct stat file_a;
    struct stat file_b;
    return fstat(fileno(a->stream), &file_a) == 0 && fstat(fileno(b->stream), &file_b) == 0 &&
           same_file(&file_a, &file_b) && !S_ISCHR(file_a.st_mode);
}

flt_status flt_output_blame(const flt_output *output, flt_status status, flt_error *err) {
    if (status == FLT_ERR_IO && output->name) snprintf(err->file, sizeof err->file, "%s", output->name);
    return status;
}

flt_status flt_stream_flush(FILE *stream, const char *name, flt_error *err) {
    return fflush(stream) == 0 && !ferror(stream) ? FLT_OK : flt_cannot_write(name, err);
}

flt_status flt_output_close(flt_output *output, flt_error *err) {
    FILE *stream = output->stream;
    if (!stream) return FLT_OK;
    output->stream = NULL;
    flt_status status = flt_stream_flush(stream, output->name, err);
    if (stream != stdout && fclose(stream) != 0 && status == FLT_OK) status = flt_cannot_write(output->name, err);
    return status;
}

flt_status flt_output_publish(flt_output *output, flt_error *err) {
    if (output->temporary && !flt_temporary_keep(output->temporary, output->target))
        return flt_cannot_write(output->name, err);
    output->temporary = NULL;
    return FLT_OK;
}

void flt_output_release(flt_output *output) {
    if (output->stream && output->stream != stdout) fclose(output->stream);
    if (output->temporary) flt_temporary_remove(output->temporary);
    free(output->name);
    free(output->target);
    *output = (flt_output){0};
}
