#include "sim/fault/care.h"

/* Ranks an input for the choice of guard: its depth, discounted for many readers, which suggest a control signal. */
static int64_t guard_cost(const flt_circuit *c, const uint32_t *depth, flt_lit input) {
    flt_node node = flt_lit_node(input);
    return (int64_t)depth[node] + __builtin_clz(c->gates[node].n_fanout | 1U);
}

static void choose_guards(flt_care_map *map, uint32_t *depth) {
    const flt_circuit *c = map->circuit;
    for (flt_node node = c->first_gate; node < c->first_sink; node++) {
        const flt_lit *in = c->gates[node].in;
        depth[node] = 1 + FLT_MAX(depth[flt_lit_node(in[0])], depth[flt_lit_node(in[1])]);
        map->nodes[node].guard = guard_cost(c, depth, in[1]) <= guard_cost(c, depth, in[0]);
    }
}

static void place_planes(flt_care_map *map, uint32_t *spare) {
    const flt_circuit *c = map->circuit;
    /* Plane 0 is a dummy, shared by the nodes whose planes nobody reads. */
    map->n_planes = 1;
    for (flt_node node = FLT_FIRST_SOURCE; node < c->first_sink; node++) {
        map->nodes[node].is_stem = flt_is_stem(c, node);
        if (map->nodes[node].is_stem) map->nodes[node].plane = map->n_planes++;
    }
    uint32_t n_spare = 0;
    for (flt_node node = c->first_sink; node-- > c->first_gate;) {
        for (unsigned i = 0; i < 2; i++) {
            flt_node input = flt_lit_node(c->gates[node].in[i]);
            if (input >= c->first_gate && !map->nodes[input].is_stem)
                map->nodes[input].plane = n_spare ? spare[--n_spare] : map->n_planes++;
        }
        if (!map->nodes[node].is_stem) spare[n_spare++] = map->nodes[node].plane;
    }
}

bool flt_care_map_init(flt_care_map *map, const flt_circuit *circuit) {
    *map = (flt_care_map){circuit, FLT_NEW(flt_care_node, circuit->first_sink), 0};
    uint32_t *work = FLT_NEW(uint32_t, circuit->first_sink);
    bool ok = map->nodes && work;
    if (ok) {
        choose_guards(map, work);
        place_planes(map, work);
    }
    free(work);
    return ok;
}

void flt_care_map_release(flt_care_map *map) { free(map->nodes); }
