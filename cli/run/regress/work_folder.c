#include "cli/run/regress/work_folder.h"

#include "cli/os/message.h"
#include "cli/os/temporary.h"

#include <errno.h>
#include <ftw.h>
#include <libgen.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum { OPEN_FOLDERS = 16 };

static flt_status make_work_folder(flt_work_folder *place, flt_error *err) {
    flt_status status = flt_scratch_folder_make(&place->work, flt_temporary_folder(), "faultline-", err);
    if (status == FLT_OK && setenv("WORK", place->work.path, true) != 0) flt_out_of_memory();
    return status;
}

static flt_status go_to(const char *folder, flt_error *err) {
    if (folder && chdir(folder) == 0) return FLT_OK;
    return FLT_FAIL(err, FLT_ERR_IO, folder, "cannot enter the folder: %s", strerror(errno));
}

flt_status flt_work_folder_enter(flt_work_folder *place, const char *suite_path, flt_error *err) {
    *place = (flt_work_folder){.home = get_current_dir_name()};
    char *path = flt_must(strdup(suite_path));
    flt_status status = go_to(place->home, err);
    if (status == FLT_OK) status = make_work_folder(place, err);
    if (status == FLT_OK) status = go_to(dirname(path), err);
    free(path);
    return status;
}

static int remove_inner(const char *path, const struct stat *file, int type, struct FTW *walk) {
    (void)file, (void)type;
    if (walk->level) remove(path);
    return 0;
}

void flt_work_folder_sweep(const flt_work_folder *place) {
    nftw(place->work.path, remove_inner, OPEN_FOLDERS, FTW_DEPTH | FTW_PHYS | FTW_MOUNT);
}

flt_status flt_work_folder_leave(flt_work_folder *place, flt_status status, flt_error *err) {
    flt_scratch_folder_remove(&place->work);
    flt_error later;
    flt_status back = go_to(place->home, status == FLT_OK ? err : &later);
    free(place->home);
    return status == FLT_OK ? back : status;
}
