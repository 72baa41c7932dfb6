/* An XOR-AND graph: two-valued logic, such as a decompressor's, or that which is to become machine code.
 *
 * A term is twice a vertex, plus one if inverted. Vertex 0 is the constant 0, the inputs come next, and the rest are in
 * topological order. Constants fold as the graph grows, and a vertex that was made lately is used again, so equal logic
 * gives equal terms more often than not. */
#ifndef FLT_BASE_XAG_H
#define FLT_BASE_XAG_H

#include "base/memory.h"
#include <stdint.h>

typedef uint32_t flt_xag_term;

enum { FLT_XAG_ZERO, FLT_XAG_ONE };

/* The order of its terms gives the operator: an AND has the lower one first, and an XOR the higher. */
typedef struct {
    flt_xag_term in[2];
} flt_vertex;

typedef struct {
    flt_vertex *vertices;
    uint32_t first_gate, n_vertices, max_vertices;
    bool is_full;     /* a vertex did not fit, so the terms mean nothing */
    uint32_t *recent; /* by hash, the last vertex that had it */
    unsigned hash_shift;
} flt_xag;

/* Input i is vertex i, from 1 to first_gate - 1. Releasing is safe after a failure. */
bool flt_xag_init(flt_xag *xag, uint32_t first_gate, uint32_t max_vertices);
void flt_xag_release(flt_xag *xag);
/* Removes the vertices from this one on. */
static inline void flt_xag_truncate(flt_xag *xag, uint32_t n_vertices) { xag->n_vertices = n_vertices; }

/* Evaluation takes a word for each vertex, the first being 0. The caller sets those of the inputs. */
static inline uint64_t *flt_xag_inputs(uint64_t *values) { return values + 1; }
void flt_xag_evaluate(const flt_xag *xag, uint64_t *values);
static inline uint64_t flt_xag_value(const uint64_t *values, flt_xag_term term) {
    return values[term / 2] ^ -(uint64_t)(term % 2);
}

static inline bool flt_vertex_is_xor(flt_vertex vertex) { return vertex.in[0] > vertex.in[1]; }

static inline flt_xag_term flt_xag_vertex(flt_xag *xag, flt_xag_term a, flt_xag_term b) {
    uint32_t *recent = &xag->recent[(a * 0x9e3779b1U + b * 0x85ebca6bU) >> xag->hash_shift];
    flt_vertex known = xag->vertices[*recent];
    if (known.in[0] == a && known.in[1] == b && *recent < xag->n_vertices) return 2 * *recent;
    if (xag->n_vertices == xag->max_vertices) {
        xag->is_full = true;
        return FLT_XAG_ZERO;
    }
    xag->vertices[xag->n_vertices] = (flt_vertex){{a, b}};
    *recent = xag->n_vertices++;
    return 2 * *recent;
}

static inline flt_xag_term flt_xag_and(flt_xag *xag, flt_xag_term a, flt_xag_term b) {
    flt_xag_term low = FLT_MIN(a, b), high = FLT_MAX(a, b);
    if (low == FLT_XAG_ZERO || low == (high ^ 1)) return FLT_XAG_ZERO;
    return low == FLT_XAG_ONE || low == high ? high : flt_xag_vertex(xag, low, high);
}

static inline flt_xag_term flt_xag_or(flt_xag *xag, flt_xag_term a, flt_xag_term b) {
    return flt_xag_and(xag, a ^ 1, b ^ 1) ^ 1;
}

static inline flt_xag_term flt_xag_xor(flt_xag *xag, flt_xag_term a, flt_xag_term b) {
    flt_xag_term low = FLT_MIN(a, b) & ~1U, high = FLT_MAX(a, b) & ~1U, inverted = (a ^ b) & 1;
    if (low == high) return inverted;
    return (low == FLT_XAG_ZERO ? high : flt_xag_vertex(xag, high, low)) ^ inverted;
}

#endif
