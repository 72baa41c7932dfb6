#include "cli/os/input.h"

#include "cli/os/message.h"

#include <stdlib.h>
#include <sys/stat.h>

bool flt_input_can_be_reread(const char *path) {
    struct stat file;
    return strcmp(path, "-") != 0 && stat(path, &file) == 0 && S_ISREG(file.st_mode);
}

flt_status flt_input_digest(const char *path, char sha256[FLT_SHA256_SIZE], flt_error *err) {
    if (!flt_input_can_be_reread(path))
        return FLT_REFUSE_AT(err, path, 0, "this must be a regular file when work is recorded or shared");
    char *text = NULL;
    flt_status status = flt_text_load(path, &text, sha256, err);
    free(text);
    return status;
}
