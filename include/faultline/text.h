/* Text files, read as the library reads its own: for programs that keep further inputs beside those. */
#ifndef FAULTLINE_TEXT_H
#define FAULTLINE_TEXT_H

#include <faultline/base.h>

FLT_BEGIN_DECLS

#define FLT_SHA256_SIZE 65 /* a digest in hexadecimal, and its NUL */

/* Reads a whole file as a string in UTF-8, without a byte order mark, and with one '\n' at the end of every line. The
 * file may be gzipped, and "-" is standard input. Release the string with free(). `sha256` may be NULL, and otherwise
 * gets the digest of the uncompressed bytes. */
FLT_API flt_status flt_text_load(const char *path, char **text, char sha256[FLT_SHA256_SIZE], flt_error *err);

FLT_END_DECLS

#endif
