#include "parser/text/gzip.h"

#include "base/memory.h"

#include <limits.h>

flt_status flt_gzip_init(flt_gzip *gzip, const uint8_t *packed, size_t n_packed, flt_error *err) {
    *gzip = (flt_gzip){.z.next_in = packed, .start = packed, .end = packed + n_packed};
    return inflateInit2(&gzip->z, 16 + MAX_WBITS) == Z_OK ? FLT_OK : flt_fail_memory(err);
}

void flt_gzip_release(flt_gzip *gzip) { inflateEnd(&gzip->z); }

void flt_gzip_rewind(flt_gzip *gzip) {
    inflateReset(&gzip->z);
    gzip->z.next_in = gzip->start;
    gzip->is_done = false;
}

/* inflate stops at the end of each member. With room for output, Z_BUF_ERROR can only mean that the input ran out. */
flt_status flt_gzip_read(flt_gzip *gzip, uint8_t *out, size_t room, size_t *n_unpacked, flt_loc loc, flt_error *err) {
    z_stream *z = &gzip->z;
    z->avail_in = (uInt)FLT_MIN((size_t)(gzip->end - z->next_in), UINT_MAX);
    z->next_out = out;
    z->avail_out = (uInt)FLT_MIN(room, UINT_MAX);
    int result = inflate(z, Z_NO_FLUSH);
    *n_unpacked += (size_t)(z->next_out - out);
    if (result == Z_OK) return FLT_OK;
    if (result == Z_MEM_ERROR) return flt_fail_memory(err);
    if (result == Z_BUF_ERROR)
        return flt_fail(err, FLT_ERR_INPUT, loc, "the gzip data is cut short; copy or download the file again");
    if (result != Z_STREAM_END)
        return flt_fail(err, FLT_ERR_INPUT, loc, "the gzip data is damaged (%s); copy or download the file again",
                        z->msg ? z->msg : "unknown cause");
    while (z->next_in < gzip->end && *z->next_in == 0) z->next_in++; /* Block devices pad with zeros. */
    gzip->is_done = z->next_in == gzip->end;
    inflateReset(z);
    return FLT_OK;
}
