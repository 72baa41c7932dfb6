/* The backward pass of care.h, for one instruction set. */
#include "sim/fault/care.h"
#include "sim/logic/vector_tmpl.h"

/* A stem's plane accumulates the lanes of all its readers. Any other plane is reused, and so must be overwritten. */
FLT_INLINE void add_lanes(uint64_t *planes, flt_care_node node, size_t w, vec lanes, flt_shape shape) {
    uint64_t *at = planes + node.plane * shape.n_words + w;
    store(at, (load(at) & spread(node.is_stem)) | lanes);
}

FLT_INLINE void find_cares_as(const flt_care_map *map, const flt_cone *cone, const uint64_t *good, uint64_t *planes,
                              flt_shape shape) {
    const flt_gate *gates = map->circuit->gates;
    const flt_care_node *nodes = map->nodes;
    for (uint32_t i = 0; i < cone->n_nodes; i++) {
        flt_node node = cone->nodes[i];
        uint64_t *plane = planes + (nodes[node].is_stem ? nodes[node].plane * shape.n_words : 0);
        FOR_EACH_VECTOR(w, shape) store(plane + w, spread(gates[node].observed));
    }
    for (uint32_t i = cone->n_nodes; i-- > cone->n_sources;) {
        flt_node node = cone->nodes[i];
        flt_lit guard = gates[node].in[nodes[node].guard];
        flt_lit data = gates[node].in[!nodes[node].guard];
        flt_care_node guard_node = nodes[flt_lit_node(guard)];
        flt_care_node data_node = nodes[flt_lit_node(data)];
        const uint64_t *guard_row = good + flt_lit_node(guard) * flt_stride(shape);
        const uint64_t *data_row = good + flt_lit_node(data) * flt_stride(shape);
        const uint64_t *plane = planes + nodes[node].plane * shape.n_words;
        vec blocks = spread(!gates[node].is_xor);
        FOR_EACH_VECTOR(w, shape) {
            vec guard_blocks = blocks & lanes_at(guard_row, w, flt_lit_inverted(guard), shape);
            vec data_blocks = blocks & lanes_at(data_row, w, flt_lit_inverted(data), shape) & ~guard_blocks;
            vec cares = load(plane + w);
            add_lanes(planes, data_node, w, cares & ~guard_blocks, shape);
            add_lanes(planes, guard_node, w, cares & ~data_blocks, shape);
        }
    }
}

void FLT_VARIANT(flt_find_cares)(const flt_care_map *map, const flt_cone *cone, const uint64_t *good, uint64_t *planes,
                                 flt_shape shape) {
    FLT_SPECIALIZE(shape, find_cares_as, map, cone, good, planes);
}
