#include "sim/logic/row.h"

enum { LINE_BYTES = FLT_LINE_WORDS * sizeof(uint64_t) };

static bool measure(size_t n_rows, flt_shape shape, size_t *bytes) {
    return !__builtin_mul_overflow(FLT_MAX(n_rows, 1), flt_stride(shape) * sizeof(uint64_t), bytes) &&
           *bytes <= SIZE_MAX - LINE_BYTES;
}

uint64_t *flt_rows_new(size_t n_rows, flt_shape shape) {
    size_t bytes;
    if (!measure(n_rows, shape, &bytes)) return NULL;
    uint64_t *rows = aligned_alloc(LINE_BYTES, bytes);
    flt_prefer_huge_pages(rows, bytes);
    return rows;
}

/* The byte before the rows tells how far into their block they start. */
uint64_t *flt_scratch_rows_new(size_t n_rows, flt_shape shape) {
    size_t bytes;
    uint8_t *block = measure(n_rows, shape, &bytes) ? malloc(bytes + LINE_BYTES) : NULL;
    if (!block) return NULL;
    uint8_t *rows = block + LINE_BYTES - (uintptr_t)block % LINE_BYTES;
    rows[-1] = (uint8_t)(rows - block);
    flt_prefer_huge_pages(rows, bytes);
    return (void *)rows;
}

void flt_scratch_rows_free(uint64_t *rows) {
    uint8_t *start = (uint8_t *)rows;
    if (start) free(start - start[-1]);
}
