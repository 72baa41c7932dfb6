/* A set of 64-bit hashes, for remembering what a search has seen. It starts as all zeros, and ends with free(set.at).
 */
#ifndef FLT_BASE_KEY_SET_H
#define FLT_BASE_KEY_SET_H

#include "base/memory.h"
#include <stdint.h>

typedef struct {
    uint64_t *at;
    size_t n, capacity;
} flt_key_set;

bool flt_key_set_has(const flt_key_set *set, uint64_t key);
/* False when memory runs out. */
bool flt_key_set_add(flt_key_set *set, uint64_t key);

#endif
