#include "base/arena.h"

#include <stdint.h>

enum { BLOCK_BYTES = 16 << 10, ALIGNMENT = _Alignof(max_align_t) };

void *flt_arena_alloc(flt_arena *arena, size_t count, size_t item_size) {
    size_t size;
    if (__builtin_mul_overflow(count, item_size, &size) || size > SIZE_MAX / 2) return NULL;
    size = (FLT_MAX(size, 1) + ALIGNMENT - 1) / ALIGNMENT * ALIGNMENT;
    if (size > arena->n_free) {
        size_t block_size = FLT_MAX(size, BLOCK_BYTES);
        char *block = FLT_NEW(char, block_size);
        if (!block || !FLT_PUSH(arena->blocks, block)) {
            free(block);
            return NULL;
        }
        arena->next = block;
        arena->n_free = block_size;
    }
    arena->next += size;
    arena->n_free -= size;
    return arena->next - size;
}

void flt_arena_release(flt_arena *arena) {
    for (size_t i = 0; i < arena->blocks.n; i++) free(arena->blocks.at[i]);
    free(arena->blocks.at);
    *arena = (flt_arena){0};
}
