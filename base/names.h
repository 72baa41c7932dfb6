/* A set of strings, numbered in the order of their arrival. It starts as all zeros. */
#ifndef FLT_BASE_NAMES_H
#define FLT_BASE_NAMES_H

#include "base/memory.h"
#include <faultline/base.h>

typedef struct {
    uint32_t n;
    FLT_VEC(char) text;     /* every name, each ended by a NUL */
    FLT_VEC(size_t) starts; /* of each name in `text` */
    uint64_t *slots;        /* open addressing: 32 bits of the hash above the index plus one; 0 is free */
    size_t n_slots;
} flt_names;

/* The index of a name, which is added if it is new. FLT_NONE when memory runs out. */
uint32_t flt_names_add(flt_names *names, const char *name, size_t length);
/* Takes the next index for something nameless, which no search finds. FLT_NONE when memory runs out. */
uint32_t flt_names_add_blank(flt_names *names);
/* FLT_NONE if the name is not in the set. */
uint32_t flt_names_find(const flt_names *names, const char *name, size_t length);
/* A hint that this name will soon be added or sought. In a large set, waiting for memory is most of a search. */
void flt_names_prefetch(const flt_names *names, const char *name, size_t length);
/* Valid until the next name is added. */
static inline const char *flt_names_get(const flt_names *names, uint32_t index) {
    return names->text.at + names->starts.at[index];
}
static inline size_t flt_names_length(const flt_names *names, uint32_t index) {
    return (index + 1 < names->n ? names->starts.at[index + 1] : names->text.n) - names->starts.at[index] - 1;
}
void flt_names_release(flt_names *names);

#endif
