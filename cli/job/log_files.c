#include "cli/job/log_files.h"

#include "cli/job/log_list.h"
#include "cli/run/log_folder.h"

#include <dirent.h>
#include <sys/stat.h>
#include <unistd.h>

static flt_status add_file(flt_job *job, const char *path, flt_error *err) {
    flt_log_files *files = &job->logs;
    if (files->n == FLT_MAX_LOG_FILES)
        return FLT_REFUSE_AT(err, path, 0, "there are more logs than the limit of %d files", FLT_MAX_LOG_FILES);
    if (files->n == files->capacity) {
        files->capacity = 2 * files->capacity + 16;
        files->paths = (char **)flt_must(reallocarray((void *)files->paths, files->capacity, sizeof *files->paths));
    }
    files->paths[files->n++] = flt_must(strdup(path));
    return flt_job_protect(job, path, err);
}

static int is_shown(const struct dirent *entry) { return entry->d_name[0] != '.'; }

/* In no locale, so that every machine numbers the dies alike. */
static int by_bytes(const struct dirent **a, const struct dirent **b) { return strcmp((*a)->d_name, (*b)->d_name); }

static bool is_own_journal(const flt_job *job, const struct stat *file) {
    struct stat journal;
    return job->option[OPT_JOURNAL].given && stat(job->option[OPT_JOURNAL].text, &journal) == 0 &&
           journal.st_dev == file->st_dev && journal.st_ino == file->st_ino;
}

/* A link to a folder is not followed, as it could lead in a circle. It is a log that cannot be read. */
/* NOLINTNEXTLINE(misc-no-recursion): as deep as the folders, which the length of a path bounds */
static flt_status add_folder(flt_job *job, const char *folder, flt_error *err) {
    struct dirent **entries = NULL;
    int n_entries = scandir(folder, &entries, is_shown, by_bytes);
    if (n_entries < 0) return FLT_FAIL(err, FLT_ERR_IO, folder, "cannot read this folder: %s", strerror(errno));
    flt_status status = FLT_OK;
    for (int i = 0; i < n_entries; i++) {
        char *path = flt_format("%s%s%s", folder, folder[strlen(folder) - 1] == '/' ? "" : "/", entries[i]->d_name);
        struct stat file = {0};
        bool exists = lstat(path, &file) == 0;
        if (status == FLT_OK && S_ISDIR(file.st_mode))
            status = add_folder(job, path, err);
        else if (status == FLT_OK && !(exists && is_own_journal(job, &file)) && !flt_log_folder_is_truth(path))
            status = add_file(job, path, err);
        free(path);
        free(entries[i]);
    }
    free((void *)entries);
    return status;
}

static flt_status add_path(flt_job *job, const char *path, flt_error *err) {
    struct stat file;
    if (strcmp(path, "-") == 0 || stat(path, &file) != 0 || !S_ISDIR(file.st_mode)) return add_file(job, path, err);
    size_t n_before = job->logs.n;
    flt_status status = add_folder(job, path, err);
    return status == FLT_OK && job->logs.n == n_before ? FLT_REFUSE_AT(err, path, 0, "this folder has no logs")
                                                       : status;
}

/* Each missing file is a die with an error. If all are missing, the mistake is in the list. */
static flt_status add_list(flt_job *job, const char *path, flt_error *err) {
    flt_log_list list;
    flt_status status = flt_log_list_read(&list, path, err);
    bool any = false;
    for (size_t i = 0; i < list.n && !any; i++) any = access(list.paths[i], F_OK) == 0;
    if (status == FLT_OK && !any)
        status = FLT_REFUSE_AT(err, path, list.first_line,
                               "no path of this list can be found from the current folder; the first is '%s'",
                               list.paths[0]);
    for (size_t i = 0; i < list.n && status == FLT_OK; i++) status = add_path(job, list.paths[i], err);
    flt_log_list_release(&list);
    return status;
}

flt_status flt_log_files_find(flt_job *job, flt_error *err) {
    const flt_option_value *lists = &job->option[OPT_LOGS];
    flt_status status = FLT_OK;
    for (size_t i = 1; i < job->args->n_operands && status == FLT_OK; i++)
        status = add_path(job, job->args->operands[i], err);
    for (size_t i = 0; i < lists->n_texts && status == FLT_OK; i++) status = add_list(job, lists->texts[i], err);
    return status;
}

typedef struct {
    dev_t device;
    ino_t inode;
    size_t index;
} identity;

static int by_identity(const void *left, const void *right) {
    const identity *a = left, *b = right;
    if (a->device != b->device) return a->device < b->device ? -1 : 1;
    if (a->inode != b->inode) return a->inode < b->inode ? -1 : 1;
    return (a->index > b->index) - (a->index < b->index);
}

flt_status flt_log_files_refuse_repeats(const flt_log_files *files, flt_error *err) {
    identity *all = flt_must_alloc(files->n, sizeof *all);
    size_t n = 0;
    struct stat file;
    for (size_t i = 0; i < files->n; i++)
        if (stat(files->paths[i], &file) == 0 && S_ISREG(file.st_mode))
            all[n++] = (identity){file.st_dev, file.st_ino, i};
    qsort(all, n, sizeof *all, by_identity);
    flt_status status = FLT_OK;
    for (size_t i = 1; i < n && status == FLT_OK; i++)
        if (all[i].device == all[i - 1].device && all[i].inode == all[i - 1].inode)
            status =
                FLT_REFUSE_AT(err, files->paths[all[i].index], 0,
                              "this file is in the lot already, as %s; a die that counts twice could raise an alarm",
                              files->paths[all[i - 1].index]);
    free(all);
    return status;
}

void flt_log_files_release(flt_log_files *files) {
    for (size_t i = 0; i < files->n; i++) free(files->paths[i]);
    free((void *)files->paths);
}
