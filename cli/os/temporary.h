/* Temporary files that do not outlive the process, even when a signal ends it. */
#ifndef FLT_CLI_OS_TEMPORARY_H
#define FLT_CLI_OS_TEMPORARY_H

#include <stdbool.h>

typedef struct flt_temporary flt_temporary;

/* TMPDIR, or the system's own. */
const char *flt_temporary_folder(void);

/* Makes an empty hidden file in the folder of `target`, and returns its descriptor, or -1 with errno set. */
int flt_temporary_create(const char *target, flt_temporary **temporary);
const char *flt_temporary_path(const flt_temporary *temporary);
/* Puts the file in the place of `target`. On failure errno is set, and the file is still temporary. */
bool flt_temporary_keep(flt_temporary *temporary, const char *target);
void flt_temporary_remove(flt_temporary *temporary);

#endif
