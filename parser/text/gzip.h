/* Unpacks gzip data that is all in memory: one member or several, each perhaps followed by zeros. Anything else after a
 * member is an error, where zlib's gzread would drop it, and all later members, without a word. */
#ifndef FLT_PARSER_TEXT_GZIP_H
#define FLT_PARSER_TEXT_GZIP_H

#include "base/error.h"

#define ZLIB_CONST
#include <zlib.h>

typedef struct {
    z_stream z;
    const uint8_t *start, *end;
    bool is_done;
} flt_gzip;

/* The data is borrowed. There is nothing to release after a failure. */
flt_status flt_gzip_init(flt_gzip *gzip, const uint8_t *packed, size_t n_packed, flt_error *err);
void flt_gzip_release(flt_gzip *gzip);
void flt_gzip_rewind(flt_gzip *gzip);

/* Puts up to `room` further bytes at `out`, and adds their number to *n_unpacked. `room` must not be 0. */
flt_status flt_gzip_read(flt_gzip *gzip, uint8_t *out, size_t room, size_t *n_unpacked, flt_loc loc, flt_error *err);

#endif
