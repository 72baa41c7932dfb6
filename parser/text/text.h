/* Input files as people save them, turned into clean text for every reader. */
#ifndef FLT_PARSER_TEXT_TEXT_H
#define FLT_PARSER_TEXT_TEXT_H

#include "base/error.h"
#include <faultline/text.h>

/* A whole file in UTF-8: unpacked if it was gzipped, converted if it was UTF-16, without its byte order mark, with
 * every line ended by one '\n', and with no NUL inside. Two NULs follow it, so flex can scan it in place. */
typedef struct {
    const char *name; /* for messages: the borrowed path, or "<stdin>" */
    char *bytes;
    size_t length;
    bool open_ended; /* the last '\n' is ours: the file may have been cut short */
} flt_text;

/* "-" is standard input. If `sha256` is not NULL, it gets the digest of the unpacked bytes as they were. */
flt_status flt_text_read(const char *path, flt_text *text, char sha256[65], flt_error *err);
/* The same for text in memory, which is not gzipped. `name` may be NULL. */
flt_status flt_text_copy(const char *bytes, size_t length, const char *name, flt_text *text, flt_error *err);
void flt_text_release(flt_text *text);

#endif
