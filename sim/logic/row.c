#include "sim/logic/row.h"

uint64_t *flt_rows_new(size_t n_rows, flt_shape shape) {
    size_t bytes;
    if (__builtin_mul_overflow(FLT_MAX(n_rows, 1), flt_stride(shape) * sizeof(uint64_t), &bytes)) return NULL;
    uint64_t *rows = aligned_alloc(FLT_LINE_WORDS * sizeof(uint64_t), bytes);
    flt_prefer_huge_pages(rows, bytes);
    return rows;
}
