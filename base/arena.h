/* Many small allocations that end together. An arena starts as all zeros. */
#ifndef FLT_BASE_ARENA_H
#define FLT_BASE_ARENA_H

#include "base/memory.h"

typedef struct {
    FLT_VEC(void *) blocks;
    char *next;
    size_t n_free; /* bytes from `next` on */
} flt_arena;

/* Zeroed, and aligned for any scalar. NULL when memory runs out. */
void *flt_arena_alloc(flt_arena *arena, size_t count, size_t item_size);
/* Frees all, and leaves the arena ready for use. */
void flt_arena_release(flt_arena *arena);

#endif
