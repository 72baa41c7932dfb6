/* Sorting by keys. A key has what is being ordered in its low half, and its weight above that, so no two tie and the
 * result does not depend on the C library's qsort. */
#ifndef FLT_BASE_SORT_KEYS_H
#define FLT_BASE_SORT_KEYS_H

#include <stddef.h>
#include <stdint.h>

void flt_sort_keys(uint64_t *keys, size_t n);
void flt_sort_keys_descending(uint64_t *keys, size_t n);

#endif
