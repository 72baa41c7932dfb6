/* A file passes through four steps: read, unpack, decode and normalize the line ends. Plain UTF-8 stays in the one
 * buffer that it was read into, so a large netlist costs its own size and no more. */
#include "parser/text/text.h"

#include "base/limits.h"
#include "base/memory.h"

#include <errno.h>
#include <iconv.h>
#include <limits.h>
#include <nettle/base16.h>
#include <nettle/sha2.h>
#include <nettle/version.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>
#include <zlib.h>

enum {
    CHUNK = 1 << 16,
    TAIL = 3 /* a last line end and two NULs */
};

#define MAX_BYTES FLT_GIB(FLT_MAX_TEXT_GIB)

typedef FLT_VEC(uint8_t) buffer;

static bool starts_with(const buffer *b, const char *magic) {
    return b->n >= strlen(magic) && memcmp(b->at, magic, strlen(magic)) == 0;
}

static bool is_gzip(const buffer *b) { return starts_with(b, "\x1f\x8b"); }
static bool is_utf16(const buffer *b) { return starts_with(b, "\xfe\xff") || starts_with(b, "\xff\xfe"); }

static bool is_binary(const buffer *b, flt_text_checks checks) {
    return checks.is_binary && checks.is_binary((const char *)b->at, b->n);
}

static void replace(buffer *old, buffer with) {
    free(old->at);
    *old = with;
}

static flt_status fail_too_long(flt_loc loc, flt_error *err) {
    return flt_fail(err, FLT_ERR_INPUT, loc, "the text is longer than the limit of %d GiB", FLT_MAX_TEXT_GIB);
}

static flt_status check_start(const buffer *b, flt_text_checks checks, flt_loc loc, flt_error *err) {
    flt_text start;
    FLT_TRY(flt_text_copy((const char *)b->at, FLT_MIB(FLT_PIPE_START_MIB), loc.file, &start, err));
    flt_status status = checks.check_start(&start, err);
    flt_text_release(&start);
    return status;
}

/* Whether the last FLT_MAX_REPEAT_MIB are one piece of at most CHUNK bytes, over and over. */
static bool only_repeats(const buffer *b) {
    size_t n = FLT_MIB(FLT_MAX_REPEAT_MIB);
    if (b->n < n) return false;
    const uint8_t *start = b->at + b->n - n;
    for (size_t period = 1; period <= CHUNK; period++)
        if (memcmp(start, start + period, CHUNK) == 0) return memcmp(start, start + period, n - period) == 0;
    return false;
}

/* It stops at a NUL in plain text, which will be refused whatever follows. */
static flt_status read_stream(FILE *in, flt_text_checks checks, buffer *b, flt_loc loc, flt_error *err) {
    struct stat info;
    bool known = fstat(fileno(in), &info) == 0;
    if (known && S_ISDIR(info.st_mode)) return flt_fail(err, FLT_ERR_IO, loc, "this is a directory; name a file in it");
    uint64_t size = known && S_ISREG(info.st_mode) ? (uint64_t)info.st_size : 0;
    for (size_t room = CHUNK; FLT_MAX(size, b->n) <= MAX_BYTES; room = size > b->n ? size - b->n + TAIL : CHUNK) {
        if (!FLT_RESERVE(*b, b->n + room)) return flt_fail_memory(err);
        size_t from = b->n, n_wanted = FLT_MIN(b->capacity, MAX_BYTES + 1) - from;
        b->n += fread(b->at + from, 1, n_wanted, in);
        if (ferror(in)) return flt_fail(err, FLT_ERR_IO, loc, "cannot read: %s", strerror(errno));
        bool is_plain = !is_gzip(b) && !is_utf16(b) && !is_binary(b, checks);
        if (b->n - from < n_wanted || (is_plain && memchr(b->at + from, 0, n_wanted))) return FLT_OK;
        if (checks.check_start && is_plain && !size && from < FLT_MIB(FLT_PIPE_START_MIB) &&
            b->n >= FLT_MIB(FLT_PIPE_START_MIB))
            FLT_TRY(check_start(b, checks, loc, err));
        if (!size && only_repeats(b))
            return flt_fail(err, FLT_ERR_INPUT, loc,
                            "the stream repeats itself for more than the limit of %d MiB; if it has an end, save it "
                            "in a file",
                            FLT_MAX_REPEAT_MIB);
    }
    return fail_too_long(loc, err);
}

static flt_status read_path(const char *path, flt_text_checks checks, buffer *b, flt_loc loc, flt_error *err) {
    if (strcmp(path, "-") == 0) return read_stream(stdin, checks, b, loc, err);
    FILE *in = fopen(path, "rbe");
    if (!in && errno == ENOMEM) return flt_fail_memory(err);
    if (!in) return flt_fail(err, FLT_ERR_IO, loc, "cannot open: %s", strerror(errno));
    flt_status status = read_stream(in, checks, b, loc, err);
    fclose(in);
    return status;
}

/* Unpacks all members, and keeps the text if it is no longer than `n_kept`. A longer one is only measured, up to the
 * limit. This is inflate and not gzread, which stops without a word at anything after a member, even zeros with a
 * member behind them. Neither gzoffset nor the last trailer of the file shows reliably that it did. */
static flt_status inflate_all(z_stream *z, const buffer *packed, uint64_t n_kept, buffer *plain, flt_loc loc,
                              flt_error *err) {
    uint64_t most = FLT_MAX(FLT_MIB(FLT_GZIP_ALLOWANCE_MIB), FLT_MAX_GZIP_RATIO * (uint64_t)packed->n);
    const uint8_t *end = packed->at + packed->n;
    z->next_in = packed->at;
    plain->n = 0;
    for (int result = Z_OK; result != Z_STREAM_END || z->next_in < end;) {
        size_t at = plain->n <= n_kept ? plain->n : 0;
        if (!FLT_RESERVE(*plain, at + CHUNK)) return flt_fail_memory(err);
        z->next_out = plain->at + at;
        z->avail_out = CHUNK;
        z->avail_in = (uInt)FLT_MIN((size_t)(end - z->next_in), UINT_MAX);
        result = inflate(z, Z_NO_FLUSH);
        plain->n += CHUNK - z->avail_out;
        if (result == Z_MEM_ERROR) return flt_fail_memory(err);
        if (result != Z_OK && result != Z_STREAM_END)
            return flt_fail(err, FLT_ERR_INPUT, loc, "the gzip data is %s; copy or download the file again",
                            result == Z_BUF_ERROR ? "cut short" : "damaged, or has other data after it");
        if (plain->n > MAX_BYTES) return fail_too_long(loc, err);
        if (plain->n > most)
            return flt_fail(err, FLT_ERR_INPUT, loc,
                            "the gzip data unpacks to more than the limit of %d MiB and %d times its size; if that is "
                            "meant, unpack it first",
                            FLT_GZIP_ALLOWANCE_MIB, FLT_MAX_GZIP_RATIO);
        if (result != Z_STREAM_END) continue;
        while (z->next_in < end && *z->next_in == 0) z->next_in++; /* Block devices pad with zeros. */
        inflateReset(z);
    }
    return FLT_OK;
}

/* Data that unpacks to much more than is usual may be a bomb, so it is measured first and then unpacked again. */
static flt_status unpack(buffer *b, flt_loc loc, flt_error *err) {
    enum { USUAL_RATIO = 32, USUAL_MIB = 16 };
    uint64_t usual = FLT_MIB(USUAL_MIB) + USUAL_RATIO * (uint64_t)b->n;
    z_stream z = {0};
    if (inflateInit2(&z, 16 + MAX_WBITS) != Z_OK) return flt_fail_memory(err);
    buffer plain = {0};
    flt_status status = inflate_all(&z, b, usual, &plain, loc, err);
    if (status == FLT_OK && plain.n > usual) status = inflate_all(&z, b, plain.n, &plain, loc, err);
    inflateEnd(&z);
    replace(b, plain);
    return status;
}

static void digest(const buffer *b, char hex[65]) {
    struct sha256_ctx context;
    uint8_t sum[SHA256_DIGEST_SIZE];
    sha256_init(&context);
    sha256_update(&context, b->n, b->at);
#if NETTLE_VERSION_MAJOR >= 4
    sha256_digest(&context, sum);
#else
    sha256_digest(&context, sizeof sum, sum);
#endif
    base16_encode_update(hex, sizeof sum, sum);
    hex[2 * sizeof sum] = '\0';
}

static flt_status convert_utf16(buffer *b, flt_loc loc, flt_error *err) {
    iconv_t converter = iconv_open("UTF-8", "UTF-16");
    if ((intptr_t)converter == -1)
        return flt_fail(err, FLT_ERR_IO, loc, "cannot convert from UTF-16: %s", strerror(errno));
    size_t n_in = b->n, capacity = b->n / 2 * 3, room = capacity; /* Two bytes become three at most. */
    uint8_t *utf8 = malloc(capacity);
    char *in = (char *)b->at, *out = (char *)utf8;
    bool converted = utf8 && iconv(converter, &in, &n_in, &out, &room) != (size_t)-1;
    iconv_close(converter);
    if (!utf8) return flt_fail_memory(err);
    replace(b, (buffer){.at = utf8, .n = capacity - room, .capacity = capacity});
    if (converted) return FLT_OK;
    return flt_fail(err, FLT_ERR_INPUT, loc, "the file has a UTF-16 byte order mark, but is damaged or cut short");
}

/* Takes off the UTF-8 byte order mark, and the Ctrl-Z with which DOS ends a file. */
static void strip_marks(buffer *b) {
    if (starts_with(b, "\xef\xbb\xbf")) {
        b->n -= 3;
        memmove(b->at, b->at + 3, b->n);
    }
    if (b->n && b->at[b->n - 1] == 0x1a) b->n--;
}

/* Turns CRLF and a lone CR into LF. */
static void mend_line_ends(buffer *b) {
    uint8_t *end = b->at + b->n, *from = memchr(b->at, '\r', b->n), *to = from;
    if (!from) return;
    while (from < end) {
        *to++ = '\n';
        from += from + 1 < end && from[1] == '\n' ? 2 : 1;
        uint8_t *next = memchr(from, '\r', (size_t)(end - from));
        size_t n = (size_t)((next ? next : end) - from);
        memmove(to, from, n);
        to += n;
        from += n;
    }
    b->n = (size_t)(to - b->at);
}

static flt_status refuse_nul(const buffer *b, flt_loc loc, flt_error *err) {
    const uint8_t *nul = memchr(b->at, 0, b->n);
    if (!nul) return FLT_OK;
    /* STDF opens with a record of two bytes, of type 0 and subtype 10, in either byte order. */
    if (b->n >= 4 && (memcmp(b->at, "\2\0\0\n", 4) == 0 || memcmp(b->at, "\0\2\0\n", 4) == 0))
        return flt_fail(
            err, FLT_ERR_INPUT, loc,
            "this is STDF, which cannot be read; export its failing cycles as CSV, with the columns cycle and pin");
    loc.line = 1;
    for (const uint8_t *at = b->at; at < nul; at++) loc.line += *at == '\n';
    return flt_fail(
        err, FLT_ERR_INPUT, loc,
        "a NUL byte: this is not text; give plain or gzipped text. If it is UTF-16 with no byte order mark, "
        "convert it: iconv -f UTF-16LE -t UTF-8 OLD >NEW (UTF-16BE if it is big-endian)");
}

static flt_status clean(buffer *b, flt_loc loc, flt_error *err) {
    if (is_utf16(b)) FLT_TRY(convert_utf16(b, loc, err));
    strip_marks(b);
    mend_line_ends(b);
    return refuse_nul(b, loc, err);
}

/* On success the text takes over the buffer. */
static flt_status make_text(buffer *b, flt_text *text, flt_error *err) {
    if (!text->is_binary) FLT_TRY(clean(b, (flt_loc){.file = text->name}, err));
    /* This also releases the spare capacity of the buffer. */
    char *bytes = realloc(b->at, b->n + TAIL);
    if (!bytes) return flt_fail_memory(err);
    text->open_ended = !text->is_binary && b->n && bytes[b->n - 1] != '\n';
    if (text->open_ended) bytes[b->n++] = '\n';
    bytes[b->n] = bytes[b->n + 1] = '\0';
    text->bytes = bytes;
    text->length = b->n;
    return FLT_OK;
}

flt_status flt_text_read_checked(const char *path, flt_text_checks checks, flt_text *text, char sha256[65],
                                 flt_error *err) {
    *text = (flt_text){.name = strcmp(path, "-") == 0 ? "<stdin>" : path};
    flt_loc loc = {.file = text->name};
    buffer b = {0};
    flt_status status = read_path(path, checks, &b, loc, err);
    if (status == FLT_OK && is_gzip(&b)) status = unpack(&b, loc, err);
    if (status == FLT_OK && sha256) digest(&b, sha256);
    text->is_binary = status == FLT_OK && is_binary(&b, checks);
    if (status == FLT_OK) status = make_text(&b, text, err);
    if (status != FLT_OK) free(b.at);
    return status;
}

flt_status flt_text_read(const char *path, flt_text *text, char sha256[65], flt_error *err) {
    return flt_text_read_checked(path, (flt_text_checks){0}, text, sha256, err);
}

flt_status flt_text_copy(const char *bytes, size_t length, const char *name, flt_text *text, flt_error *err) {
    *text = (flt_text){.name = name ? name : "<memory>"};
    if (length > MAX_BYTES) return fail_too_long((flt_loc){.file = text->name}, err);
    buffer b = {0};
    if (!FLT_RESERVE(b, length + TAIL)) return flt_fail_memory(err);
    if (length) memcpy(b.at, bytes, length);
    b.n = length;
    flt_status status = make_text(&b, text, err);
    if (status != FLT_OK) free(b.at);
    return status;
}

flt_status flt_text_load(const char *path, char **text, char sha256[FLT_SHA256_SIZE], flt_error *err) {
    flt_text whole;
    flt_status status = flt_text_read(path, &whole, sha256, err);
    *text = whole.bytes;
    return status;
}

void flt_text_release(flt_text *text) {
    free(text->bytes);
    text->bytes = NULL;
    text->length = 0;
}
