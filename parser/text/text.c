/* A file passes through four steps: read, unpack, decode and mend the line ends. Plain UTF-8 stays in the one buffer
 * that it was read into, so a large netlist costs its own size and no more. */
#include "parser/text/text.h"

#include "base/limits.h"
#include "base/memory.h"
#include "parser/text/gzip.h"

#include <errno.h>
#include <nettle/base16.h>
#include <nettle/sha2.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>

enum {
    CHUNK = 1 << 16,
    TAIL = 3 /* a last line end and two NULs */
};

#define MAX_BYTES FLT_GIB(FLT_MAX_TEXT_GIB)
#define GZIP_MAGIC "\x1f\x8b"

typedef FLT_VEC(uint8_t) buffer;

static bool starts_with(const buffer *b, const char *magic) {
    return b->n >= strlen(magic) && memcmp(b->at, magic, strlen(magic)) == 0;
}

static void replace(buffer *old, buffer with) {
    free(old->at);
    *old = with;
}

/* Which byte of each pair is the high one if this is UTF-16, or -1. With no mark, it must open with ASCII. */
static int utf16_high_byte(const buffer *b) {
    if (starts_with(b, "\xfe\xff")) return 0;
    if (starts_with(b, "\xff\xfe")) return 1;
    for (int high = 0; high < 2 && b->n >= 4 && b->n % 2 == 0; high++)
        if (!b->at[high] && !b->at[2 + high] && b->at[1 - high] && b->at[3 - high]) return high;
    return -1;
}

/* Tells from the start of a file, whose bytes before `from` have passed, that there is no use in reading on. */
static bool is_binary(const buffer *b, size_t from) {
    buffer pairs = {.at = b->at, .n = b->n - b->n % 2};
    return !starts_with(b, GZIP_MAGIC) && utf16_high_byte(&pairs) < 0 && memchr(b->at + from, 0, b->n - from);
}

static flt_status fail_too_long(flt_loc loc, flt_error *err) {
    return flt_fail(err, FLT_ERR_INPUT, loc, "the text is longer than the limit of %d GiB", FLT_MAX_TEXT_GIB);
}

static flt_status read_stream(FILE *in, buffer *b, flt_loc loc, flt_error *err) {
    struct stat info;
    bool known = fstat(fileno(in), &info) == 0;
    if (known && S_ISDIR(info.st_mode)) return flt_fail(err, FLT_ERR_IO, loc, "this is a directory; name a file in it");
    uint64_t size = known && S_ISREG(info.st_mode) ? (uint64_t)info.st_size : 0;
    for (size_t room = CHUNK; FLT_MAX(size, b->n) <= MAX_BYTES; room = size > b->n ? size - b->n + TAIL : CHUNK) {
        if (!FLT_RESERVE(*b, b->n + room)) return flt_fail_memory(err);
        size_t from = b->n, n_wanted = FLT_MIN(b->capacity, MAX_BYTES + 1) - from;
        b->n += fread(b->at + from, 1, n_wanted, in);
        if (ferror(in)) return flt_fail(err, FLT_ERR_IO, loc, "cannot read: %s", strerror(errno));
        if (b->n - from < n_wanted || is_binary(b, from)) return FLT_OK;
    }
    return fail_too_long(loc, err);
}

static flt_status read_path(const char *path, buffer *b, flt_loc loc, flt_error *err) {
    if (strcmp(path, "-") == 0) return read_stream(stdin, b, loc, err);
    FILE *in = fopen(path, "rbe");
    if (!in && errno == ENOMEM) return flt_fail_memory(err);
    if (!in) return flt_fail(err, FLT_ERR_IO, loc, "cannot open: %s", strerror(errno));
    flt_status status = read_stream(in, b, loc, err);
    fclose(in);
    return status;
}

/* Data that unpacks to much more than is usual may be a bomb, so it is measured first and then unpacked again. */
static flt_status unpack_with(flt_gzip *gzip, size_t n_packed, buffer *plain, flt_loc loc, flt_error *err) {
    enum { USUAL_RATIO = 32, USUAL_MIB = 16 };
    uint64_t most =
        FLT_MIN(FLT_MAX(FLT_MIB(FLT_GZIP_ALLOWANCE_MIB), FLT_MAX_GZIP_RATIO * (uint64_t)n_packed), MAX_BYTES);
    uint64_t usual = FLT_MIN(FLT_MIB(USUAL_MIB) + USUAL_RATIO * (uint64_t)n_packed, most);
    while (!gzip->is_done && plain->n <= usual) {
        if (!FLT_RESERVE(*plain, plain->n + CHUNK)) return flt_fail_memory(err);
        size_t room = FLT_MIN(plain->capacity - plain->n, FLT_MIB(1));
        FLT_TRY(flt_gzip_read(gzip, plain->at + plain->n, room, &plain->n, loc, err));
    }
    if (plain->n <= usual || is_binary(plain, 0)) return FLT_OK;

    while (!gzip->is_done && plain->n <= most) FLT_TRY(flt_gzip_read(gzip, plain->at, FLT_MIB(1), &plain->n, loc, err));
    if (plain->n > MAX_BYTES) return fail_too_long(loc, err);
    if (plain->n > most)
        return flt_fail(err, FLT_ERR_INPUT, loc,
                        "the gzip data unpacks to more than the limit of %d MiB and %d times its size; if that is "
                        "meant, unpack it first",
                        FLT_GZIP_ALLOWANCE_MIB, FLT_MAX_GZIP_RATIO);
    if (!FLT_RESERVE(*plain, plain->n + TAIL)) return flt_fail_memory(err);
    flt_gzip_rewind(gzip);
    for (plain->n = 0; !gzip->is_done;)
        FLT_TRY(flt_gzip_read(gzip, plain->at + plain->n, plain->capacity - plain->n, &plain->n, loc, err));
    return FLT_OK;
}

static flt_status unpack(buffer *b, flt_loc loc, flt_error *err) {
    if (!starts_with(b, GZIP_MAGIC)) return FLT_OK;
    flt_gzip gzip;
    FLT_TRY(flt_gzip_init(&gzip, b->at, b->n, err));
    buffer plain = {0};
    flt_status status = unpack_with(&gzip, b->n, &plain, loc, err);
    flt_gzip_release(&gzip);
    replace(b, plain);
    return status;
}

static void digest(const buffer *b, char hex[65]) {
    struct sha256_ctx context;
    uint8_t sum[SHA256_DIGEST_SIZE];
    sha256_init(&context);
    sha256_update(&context, b->n, b->at);
    sha256_digest(&context, sizeof sum, sum);
    base16_encode_update(hex, sizeof sum, sum);
    hex[2 * sizeof sum] = '\0';
}

static flt_status refuse_known_binary(const buffer *b, flt_loc loc, flt_error *err) {
    static const struct {
        const char *magic, *what;
    } kinds[] = {
        {"PK\x03\x04", "a zip archive or an office document"},
        {"BZh91AY&SY", "packed with bzip2"},
        {"\3757zXZ", "packed with xz"},
        {"\x28\xb5\x2f\xfd", "packed with zstd"},
        {"7z\xbc\xaf", "a 7-Zip archive"},
        {"\x1f\x9d", "packed with compress"},
        {GZIP_MAGIC, "gzipped twice"},
        {"\177ELF", "a compiled program"},
        {"%PDF-", "a PDF document"},
    };
    for (size_t i = 0; i < FLT_COUNT(kinds); i++)
        if (starts_with(b, kinds[i].magic))
            return flt_fail(err, FLT_ERR_INPUT, loc, "this file is %s; give plain or gzipped text", kinds[i].what);
    return FLT_OK;
}

static uint32_t utf16_unit(const uint8_t *pair, int high) { return (uint32_t)pair[high] << 8 | pair[1 - high]; }

static size_t put_utf8(uint8_t *out, uint32_t code) {
    static const uint8_t lead[] = {0, 0xc0, 0xe0, 0xf0};
    size_t n_more = (size_t)(code >= 0x80) + (code >= 0x800) + (code >= 0x10000);
    for (size_t i = n_more; i > 0; i--, code >>= 6) out[i] = (uint8_t)(0x80 | (code & 0x3f));
    out[0] = (uint8_t)(lead[n_more] | code);
    return n_more + 1;
}

static flt_status convert_utf16(const buffer *in, int high, buffer *out, flt_loc loc, flt_error *err) {
    if (in->n % 2) return flt_fail(err, FLT_ERR_INPUT, loc, "this UTF-16 text ends in the middle of a character");
    for (size_t i = 0; i < in->n; i += 2) {
        uint32_t code = utf16_unit(in->at + i, high);
        if (code >= 0xd800 && code < 0xe000) {
            i += 2;
            uint32_t low = i < in->n ? utf16_unit(in->at + i, high) : 0;
            if (code >= 0xdc00 || low < 0xdc00 || low >= 0xe000)
                return flt_fail(err, FLT_ERR_INPUT, loc, "this is a binary file or damaged UTF-16; give UTF-8 text");
            code = 0x10000 + ((code - 0xd800) << 10) + (low - 0xdc00);
        }
        if (!FLT_RESERVE(*out, out->n + 4)) return flt_fail_memory(err);
        out->n += put_utf8(out->at + out->n, code);
    }
    return FLT_OK;
}

static flt_status decode(buffer *b, flt_loc loc, flt_error *err) {
    int high = utf16_high_byte(b);
    if (high >= 0) {
        buffer utf8 = {0};
        flt_status status = convert_utf16(b, high, &utf8, loc, err);
        replace(b, utf8);
        FLT_TRY(status);
    }
    if (starts_with(b, "\xef\xbb\xbf")) {
        b->n -= 3;
        memmove(b->at, b->at + 3, b->n);
    }
    if (b->n && b->at[b->n - 1] == 0x1a) b->n--; /* DOS ends a file with Ctrl-Z. */
    return FLT_OK;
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
    loc.line = 1;
    for (const uint8_t *at = b->at; at < nul; at++) loc.line += *at == '\n';
    return flt_fail(err, FLT_ERR_INPUT, loc, "a NUL byte: this file is binary or damaged; give plain or gzipped text");
}

static flt_status load(const char *path, buffer *b, char sha256[65], flt_loc loc, flt_error *err) {
    FLT_TRY(read_path(path, b, loc, err));
    FLT_TRY(unpack(b, loc, err));
    FLT_TRY(refuse_known_binary(b, loc, err));
    if (sha256) digest(b, sha256);
    return FLT_OK;
}

/* On success the text takes over the buffer. */
static flt_status make_text(buffer *b, flt_text *text, flt_error *err) {
    flt_loc loc = {.file = text->name};
    FLT_TRY(decode(b, loc, err));
    mend_line_ends(b);
    FLT_TRY(refuse_nul(b, loc, err));
    /* This also gives back what a growing buffer took too much. */
    char *bytes = realloc(b->at, b->n + TAIL);
    if (!bytes) return flt_fail_memory(err);
    text->open_ended = b->n && bytes[b->n - 1] != '\n';
    if (text->open_ended) bytes[b->n++] = '\n';
    bytes[b->n] = bytes[b->n + 1] = '\0';
    text->bytes = bytes;
    text->length = b->n;
    return FLT_OK;
}

flt_status flt_text_read(const char *path, flt_text *text, char sha256[65], flt_error *err) {
    *text = (flt_text){.name = strcmp(path, "-") == 0 ? "<stdin>" : path};
    buffer b = {0};
    flt_status status = load(path, &b, sha256, (flt_loc){.file = text->name}, err);
    if (status == FLT_OK) status = make_text(&b, text, err);
    if (status != FLT_OK) free(b.at);
    return status;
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
