/* Input files that are read a second time. */
#ifndef FLT_CLI_OS_INPUT_H
#define FLT_CLI_OS_INPUT_H

#include <faultline/faultline.h>

/* Whether it is a regular file. Standard input and pipes give their text only once. */
bool flt_input_can_be_reread(const char *path);
/* The SHA-256 of a file's text, by which journals and baselines know it. Refuses one that cannot be read again. */
flt_status flt_input_digest(const char *path, char sha256[FLT_SHA256_SIZE], flt_error *err);

#endif
