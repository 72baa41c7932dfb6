#include "cli/os/scratch_folder.h"

#include "cli/os/message.h"

#include <errno.h>
#include <limits.h>
#include <stdlib.h>
#include <unistd.h>

/* A child of ours may write there for a second longer, and so spoil the first try. */
static const char removal[] = "command -p rm -rf -- \"$1\" 2>/dev/null || { sleep 2; command -p rm -rf -- \"$1\"; }";

flt_status flt_scratch_folder_make(flt_scratch_folder *folder, const char *parent, const char *prefix, flt_error *err) {
    *folder = (flt_scratch_folder){0};
    char absolute[PATH_MAX];
    if (!realpath(parent, absolute)) return flt_cannot_write(parent, err);
    char *path = flt_format("%s/%sXXXXXX", absolute, prefix);
    bool is_made = mkdtemp(path);
    int error = is_made ? flt_guard_post(&folder->guard, removal, path) : errno;
    if (is_made && !error) {
        folder->path = path;
        return FLT_OK;
    }
    if (is_made) rmdir(path);
    free(path);
    errno = error;
    return flt_cannot_write(parent, err);
}

void flt_scratch_folder_remove(flt_scratch_folder *folder) {
    if (folder->path) flt_guard_trigger(&folder->guard);
    free(folder->path);
    *folder = (flt_scratch_folder){0};
}
