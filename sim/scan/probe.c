#include "sim/scan/probe.h"

#include "sim/scan/bridge.h"

void flt_cone_gather(flt_cone *cone, const flt_circuit *circuit, bool *marked) {
    for (flt_node node = circuit->first_sink; node-- > circuit->first_gate;)
        for (unsigned i = 0; marked[node] && i < 2; i++) marked[flt_lit_node(circuit->gates[node].in[i])] = true;
    cone->n_sources = cone->n_nodes = 0;
    for (flt_node node = FLT_FIRST_SOURCE; node < circuit->first_sink; node++) {
        if (!marked[node]) continue;
        cone->nodes[cone->n_nodes++] = node;
        cone->n_sources += node < circuit->first_gate;
    }
}

/* The nets of every logic bridge join the cone, since either can decide the other. */
static bool find_cone(flt_probe *probe, const flt_circuit *circuit) {
    bool *marked = FLT_NEW(bool, circuit->n_nodes);
    if (!marked) return false;
    marked[flt_site_driver(circuit, probe->net)] = true;
    for (size_t i = 0; i < probe->n_defects; i++)
        for (unsigned side = 0; probe->defects[i].kind == FLT_DEFECT_BRIDGE && side < 2; side++)
            marked[flt_site_driver(circuit, probe->defects[i].nets[side])] = true;
    flt_cone_gather(&probe->cone, circuit, marked);
    probe->shape.ternary |= marked[FLT_NODE_X];
    free(marked);
    return true;
}

static uint64_t *row_of(const flt_probe *probe, size_t defect) {
    return probe->rows + defect * flt_stride(probe->shape);
}

static bool add_forces(flt_probe *probe) {
    for (size_t i = 0; i < probe->n_defects; i++) {
        flt_fault fault = probe->defects[i].fault;
        if (probe->defects[i].kind != FLT_DEFECT_STUCK) continue;
        flt_row_fill(row_of(probe, i), flt_fault_value(fault) ? FLT_ONE : FLT_ZERO, probe->shape);
        if (!flt_overlay_force(&probe->forces, flt_fault_site(fault), row_of(probe, i))) return false;
        probe->n_stuck++;
    }
    for (size_t i = 0; i < probe->n_defects; i++) {
        if (probe->defects[i].kind != FLT_DEFECT_BRIDGE) continue;
        flt_row_fill(row_of(probe, i), FLT_ZERO, probe->shape);
        for (unsigned side = 0; side < 2; side++)
            if (!flt_overlay_force(&probe->forces, probe->defects[i].nets[side], row_of(probe, i))) return false;
        probe->n_bridges++;
    }
    return true;
}

bool flt_probe_init(flt_probe *probe, const flt_tester *tester, flt_net net, const flt_defect *defects,
                    size_t n_defects) {
    const flt_circuit *circuit = tester->circuit;
    *probe = (flt_probe){.net = net,
                         .shape = tester->shape,
                         .cone.nodes = FLT_NEW(flt_node, circuit->n_nodes),
                         .defects = defects,
                         .n_defects = n_defects};
    if (!probe->cone.nodes || !find_cone(probe, circuit)) return false;
    probe->values = flt_rows_new(circuit->n_nodes, probe->shape);
    probe->rows = flt_rows_new(n_defects + 1 + probe->cone.n_sources, probe->shape);
    if (!probe->values || !probe->rows || !flt_overlay_init(&probe->forces, circuit, probe->values, probe->shape))
        return false;
    flt_row_fill(probe->values + FLT_NODE_ZERO * flt_stride(probe->shape), FLT_ZERO, probe->shape);
    flt_row_fill(probe->values + FLT_NODE_X * flt_stride(probe->shape), FLT_X, probe->shape);
    /* Sources are loads, so that a force on one leaves what drives it intact. */
    for (uint32_t i = 0; i < probe->cone.n_sources; i++)
        flt_overlay_load(&probe->forces, probe->cone.nodes[i] - FLT_FIRST_SOURCE, flt_probe_source(probe, i));
    return add_forces(probe);
}

void flt_probe_release(flt_probe *probe) {
    flt_overlay_release(&probe->forces);
    free(probe->cone.nodes);
    free(probe->values);
    free(probe->rows);
}

/* The kernel takes each run of gates without forces. */
static void sweep(flt_probe *probe) {
    const flt_circuit *circuit = probe->forces.wave.circuit;
    const flt_node *nodes = probe->cone.nodes;
    uint32_t run = 0;
    for (uint32_t i = 0; i < probe->cone.n_nodes; i++) {
        if (i >= probe->cone.n_sources && !probe->forces.last_force[nodes[i]]) continue;
        if (run < i) circuit->kernel->simulate(circuit, nodes + run, i - run, probe->values, probe->shape);
        flt_overlay_evaluate(&probe->forces, nodes[i], probe->values + nodes[i] * flt_stride(probe->shape));
        run = i + 1;
    }
    circuit->kernel->simulate(circuit, nodes + run, probe->cone.n_nodes - run, probe->values, probe->shape);
}

static void resolve_bridges(flt_probe *probe, uint64_t *a) {
    flt_shape shape = probe->shape;
    uint64_t *b = row_of(probe, probe->n_defects);
    for (size_t i = 0; i < probe->n_defects; i++) {
        const flt_defect *bridge = &probe->defects[i];
        if (bridge->kind != FLT_DEFECT_BRIDGE) continue;
        flt_overlay_read(&probe->forces, bridge->nets[0], probe->n_stuck, a);
        flt_overlay_read(&probe->forces, bridge->nets[1], probe->n_stuck, b);
        for (size_t w = 0; w < shape.n_words; w++)
            flt_row_put(row_of(probe, i), w,
                        flt_bridge_resolve(bridge->type, flt_row_get(a, w, shape), flt_row_get(b, w, shape)), shape);
    }
}

void flt_probe_read(flt_probe *probe, uint64_t *row) {
    sweep(probe);
    /* One bridge can feed another. With no loops, each pass gets at least one more right. */
    for (size_t pass = 0; pass < probe->n_bridges; pass++) {
        resolve_bridges(probe, row);
        sweep(probe);
    }
    flt_overlay_read(&probe->forces, probe->net, probe->n_stuck, row);
}
