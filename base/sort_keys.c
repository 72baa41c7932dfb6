#include "base/sort_keys.h"

#include <stdlib.h>

static int ascending(const void *left, const void *right) {
    uint64_t a = *(const uint64_t *)left, b = *(const uint64_t *)right;
    return (a > b) - (a < b);
}

static int descending(const void *left, const void *right) { return -ascending(left, right); }

void flt_sort_keys(uint64_t *keys, size_t n) { qsort(keys, n, sizeof *keys, ascending); }

void flt_sort_keys_descending(uint64_t *keys, size_t n) { qsort(keys, n, sizeof *keys, descending); }
