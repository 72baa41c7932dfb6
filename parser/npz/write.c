/* Writes a data set as NumPy's .npz: a zip archive with a .npy file for each array. A .npy file is a Python literal
 * that gives the type and the shape, and then the items as they lie in memory.
 *
 * Every member has the same date, so that the same data set gives the same bytes. */
#include "base/error.h"
#include "base/memory.h"

#include <faultline/dataset.h>
#include <minizip/zip.h>
#include <string.h>

enum {
    HEADER_SIZE = 128,   /* NumPy aligns the items to 64 bytes; any type and two dimensions fit */
    ENTRY_ROOM = 4096,   /* more than malloc keeps for requests of one size alone */
    PIECE_SIZE = 1 << 20 /* minizip counts bytes in an unsigned */
};

/* minizip goes back to the start of a member to put its size there, which a pipe does not allow. So a member waits in
 * memory until it is whole. */
typedef struct {
    FILE *out;
    FLT_VEC(char) waiting;
    uint64_t n_passed_on, position; /* in the archive */
    bool out_of_memory;
} archive;

static void pass_on(archive *a) {
    if (a->waiting.n) fwrite(a->waiting.at, 1, a->waiting.n, a->out);
    a->n_passed_on += a->waiting.n;
    a->waiting.n = 0;
}

static voidpf on_open(voidpf context, const void *name, int mode) {
    (void)name, (void)mode;
    return context;
}

static uLong on_write(voidpf context, voidpf stream, const void *bytes, uLong size) {
    (void)stream;
    archive *a = context;
    size_t start = a->position - a->n_passed_on, end = start + size;
    a->out_of_memory = a->out_of_memory || !FLT_RESERVE(a->waiting, end + 1);
    if (a->out_of_memory) return size; /* minizip leaks if it cannot write a header, so it is not told */
    memcpy(a->waiting.at + start, bytes, size);
    a->waiting.n = FLT_MAX(a->waiting.n, end);
    a->position += size;
    return size;
}

static ZPOS64_T on_tell(voidpf context, voidpf stream) {
    (void)stream;
    return ((archive *)context)->position;
}

static long on_seek(voidpf context, voidpf stream, ZPOS64_T offset, int origin) {
    (void)stream;
    archive *a = context;
    if (origin != ZLIB_FILEFUNC_SEEK_SET || offset < a->n_passed_on || offset > a->n_passed_on + a->waiting.n)
        return -1;
    a->position = offset;
    return 0;
}

static int on_close(voidpf context, voidpf stream) {
    (void)stream;
    pass_on(context);
    return 0;
}

static void make_header(const flt_dataset_array *array, char header[HEADER_SIZE + 1]) {
    static const char start[] = {'\x93', 'N', 'U', 'M', 'P', 'Y', 1, 0, HEADER_SIZE - 10, 0};
    char shape[48] = "", literal[HEADER_SIZE];
    if (array->n_dimensions == 1) snprintf(shape, sizeof shape, "%zu,", array->shape[0]);
    if (array->n_dimensions == 2) snprintf(shape, sizeof shape, "%zu, %zu", array->shape[0], array->shape[1]);
    snprintf(literal, sizeof literal, "{'descr': '%s', 'fortran_order': False, 'shape': (%s)}", array->type, shape);
    int room = HEADER_SIZE - (int)sizeof start - 1;
    memcpy(header, start, sizeof start);
    snprintf(header + sizeof start, HEADER_SIZE + 1 - sizeof start, "%-*.*s\n", room, room, literal);
}

/* minizip writes to the directory entry of a new member without checking that it got the hundred bytes for it. A block
 * that has just been freed leaves room for those. */
static bool has_room_for_entry(void) {
    void *volatile block = malloc(ENTRY_ROOM);
    bool has_room = block != NULL;
    free(block);
    return has_room;
}

static bool add_member(zipFile zip, const flt_dataset_array *array) {
    static const zip_fileinfo earliest_date = {.tmz_date = {.tm_mday = 1, .tm_year = 1980}};
    char name[64], header[HEADER_SIZE + 1];
    snprintf(name, sizeof name, "%s.npy", array->name);
    make_header(array, header);
    bool is_large = array->n_bytes > INT32_MAX;
    if (!has_room_for_entry()) return false;
    if (zipOpenNewFileInZip64(zip, name, &earliest_date, NULL, 0, NULL, 0, NULL, Z_DEFLATED, Z_BEST_SPEED, is_large))
        return false;
    bool ok = zipWriteInFileInZip(zip, header, HEADER_SIZE) == ZIP_OK;
    for (size_t at = 0; ok && at < array->n_bytes; at += PIECE_SIZE)
        ok = zipWriteInFileInZip(zip, (const char *)array->values + at,
                                 (unsigned)FLT_MIN(array->n_bytes - at, PIECE_SIZE)) == ZIP_OK;
    return zipCloseFileInZip(zip) == ZIP_OK && ok;
}

flt_status flt_dataset_write(const flt_dataset *dataset, FILE *out, flt_error *err) {
    archive a = {.out = out};
    zlib_filefunc64_def calls = {.zopen64_file = on_open,
                                 .zwrite_file = on_write,
                                 .ztell64_file = on_tell,
                                 .zseek64_file = on_seek,
                                 .zclose_file = on_close,
                                 .opaque = &a};
    zipFile zip = zipOpen2_64("", APPEND_STATUS_CREATE, NULL, &calls);
    bool ok = zip != NULL;
    flt_dataset_array array;
    for (size_t i = 0; ok && !ferror(out) && flt_dataset_get_array(dataset, i, &array); i++) {
        ok = add_member(zip, &array) && !a.out_of_memory;
        if (ok) pass_on(&a);
    }
    ok = zip && zipClose(zip, NULL) == ZIP_OK && ok && !a.out_of_memory;
    free(a.waiting.at);
    return ok ? flt_finish_writing(out, "the data set", err) : flt_fail_memory(err);
}
