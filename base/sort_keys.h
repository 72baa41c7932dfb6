/* Sorting by keys. A key has the item in its low half and the item's weight in its high half. So no two keys are equal,
 * and the result does not depend on the C library's qsort. */
#ifndef FLT_BASE_SORT_KEYS_H
#define FLT_BASE_SORT_KEYS_H

#include <stddef.h>
#include <stdint.h>

void flt_sort_keys(uint64_t *keys, size_t n);
void flt_sort_keys_descending(uint64_t *keys, size_t n);

#endif
