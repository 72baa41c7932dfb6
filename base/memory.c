#include "base/memory.h"

void *flt_array_grow(void *items, size_t *capacity, size_t want, size_t item_size) {
    size_t room = FLT_MAX(want, *capacity + *capacity / 2 + 8);
    void *grown = reallocarray(items, room, item_size);
    if (!grown) return items;
    *capacity = room;
    return grown;
}
