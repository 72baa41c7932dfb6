#include "base/xag.h"

#include <string.h>

/* Equal logic is mostly made close together, so the table of recent vertices can be small enough for the cache. */
enum { MAX_HASH_BITS = 16 };

bool flt_xag_init(flt_xag *xag, uint32_t first_gate, uint32_t max_vertices) {
    unsigned hash_bits = 1;
    while (hash_bits < MAX_HASH_BITS && max_vertices >> hash_bits) hash_bits++;
    max_vertices = FLT_MAX(max_vertices, first_gate);
    *xag = (flt_xag){.vertices = reallocarray(NULL, max_vertices, sizeof(flt_vertex)),
                     .first_gate = first_gate,
                     .n_vertices = first_gate,
                     .max_vertices = max_vertices,
                     .recent = FLT_NEW(uint32_t, (size_t)1 << hash_bits),
                     .hash_shift = 32 - hash_bits};
    if (xag->vertices) memset(xag->vertices, 0, first_gate * sizeof *xag->vertices);
    return xag->vertices && xag->recent;
}

void flt_xag_release(flt_xag *xag) {
    free(xag->vertices);
    free(xag->recent);
}

void flt_xag_evaluate(const flt_xag *xag, uint64_t *values) {
    for (uint32_t i = xag->first_gate; i < xag->n_vertices; i++) {
        flt_vertex vertex = xag->vertices[i];
        uint64_t a = flt_xag_value(values, vertex.in[0]), b = flt_xag_value(values, vertex.in[1]);
        values[i] = flt_vertex_is_xor(vertex) ? a ^ b : a & b;
    }
}
