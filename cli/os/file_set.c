#include "cli/os/file_set.h"

#include "cli/os/message.h"

#include <errno.h>
#include <stdio.h>
#include <string.h>
#include <sys/file.h>
#include <sys/stat.h>

/* Some file systems of clusters have no locks. There, the set that comes second stops at the first name that is taken.
 */
flt_status flt_file_set_open(flt_file_set *set, const char *path, bool *is_taken, flt_error *err) {
    *set = (flt_file_set){.path = path};
    if (mkdir(path, ACCESSPERMS) != 0 && errno != EEXIST)
        return FLT_FAIL(err, FLT_ERR_IO, path, "cannot make the folder: %s", strerror(errno));
    set->home = opendir(path);
    if (!set->home) return flt_cannot_write(path, err);
    *is_taken = flock(dirfd(set->home), LOCK_EX | LOCK_NB) != 0 && errno == EWOULDBLOCK;
    return FLT_OK;
}

flt_status flt_file_set_begin(flt_file_set *set, flt_error *err) {
    return flt_scratch_folder_make(&set->staging, set->path, ".faultline-", err);
}

static flt_status move_home(const flt_file_set *set, DIR *staging, const char *name, flt_error *err) {
    struct stat old;
    if (fstatat(dirfd(set->home), name, &old, 0) == 0 && S_ISREG(old.st_mode) && old.st_size)
        return FLT_FAIL(err, FLT_ERR_IO, set->path, "cannot write %s: another program has just done so", name);
    if (renameat(dirfd(staging), name, dirfd(set->home), name) == 0) return FLT_OK;
    return FLT_FAIL(err, FLT_ERR_IO, set->path, "cannot write %s: %s", name, strerror(errno));
}

flt_status flt_file_set_publish(flt_file_set *set, flt_error *err) {
    if (!set->staging.path) return FLT_OK;
    DIR *staging = opendir(set->staging.path);
    if (!staging) return flt_cannot_write(set->path, err);
    flt_status status = FLT_OK;
    for (const struct dirent *entry = NULL; status == FLT_OK && (entry = readdir(staging));)
        if (entry->d_name[0] != '.') status = move_home(set, staging, entry->d_name, err);
    closedir(staging);
    return status;
}

void flt_file_set_release(flt_file_set *set) {
    flt_scratch_folder_remove(&set->staging);
    if (set->home) closedir(set->home);
    *set = (flt_file_set){0};
}
