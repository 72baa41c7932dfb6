#include "base/key_set.h"

/* Keys are stored with their top bit set, so that 0 marks a free entry. */
static uint64_t stored(uint64_t key) { return key | UINT64_C(1) << 63; }

static uint64_t *entry_for(const flt_key_set *set, uint64_t key) {
    size_t i = key & (set->capacity - 1);
    while (set->at[i] && set->at[i] != stored(key)) i = (i + 1) & (set->capacity - 1);
    return &set->at[i];
}

bool flt_key_set_has(const flt_key_set *set, uint64_t key) { return set->n && *entry_for(set, key); }

bool flt_key_set_add(flt_key_set *set, uint64_t key) {
    if (2 * set->n >= set->capacity) {
        size_t capacity = FLT_MAX(2 * set->capacity, 64);
        flt_key_set larger = {FLT_NEW(uint64_t, capacity), set->n, capacity};
        if (!larger.at) return false;
        for (size_t i = 0; i < set->capacity; i++)
            if (set->at[i]) *entry_for(&larger, set->at[i]) = set->at[i];
        free(set->at);
        *set = larger;
    }
    uint64_t *entry = entry_for(set, key);
    set->n += !*entry;
    *entry = stored(key);
    return true;
}
