#include "sim/tester/probe.h"

/* The cone takes in all that a dependent defect reads, since that can decide the site from outside its own cone. */
static bool find_cone(flt_probe *probe, const flt_tester *tester) {
    const flt_circuit *circuit = tester->circuit;
    bool *marked = FLT_NEW(bool, circuit->n_nodes);
    if (!marked) return false;
    marked[flt_site_driver(circuit, probe->site)] = true;
    for (size_t i = 0; i < probe->n_defects; i++)
        flt_logic_defect_mark_reads(circuit, tester->scan, &probe->defects[i].defect, marked);
    flt_cone_gather(&probe->cone, circuit, marked);
    probe->shape.ternary |= marked[FLT_NODE_X];
    free(marked);
    return true;
}

/* While the chains shift, the tester drives only the pads that shifting needs. */
static void set_pads(flt_probe *probe, const flt_circuit *circuit) {
    const flt_netlist *nl = circuit->netlist;
    const flt_test_access *access = &nl->test_access;
    for (uint32_t pad = 0; pad < nl->n_pads; pad++) {
        flt_node drives = flt_lit_node(circuit->tester_drives[pad]);
        if (drives < circuit->first_gate) continue;
        bool is_needed = false;
        for (const flt_port *port = access->ports; port < access->ports + access->n_ports; port++)
            is_needed |= port->column == nl->pads[pad].input && (port->shift != 'X' || port->role != FLT_PORT_DATA);
        flt_row_fill(probe->values + drives * flt_stride(probe->shape), is_needed ? FLT_ONE : FLT_ZERO, probe->shape);
    }
}

bool flt_probe_init(flt_probe *probe, const flt_tester *tester, flt_shape shape, flt_site site,
                    const flt_acting_defect *defects, size_t n_defects) {
    const flt_circuit *circuit = tester->circuit;
    *probe = (flt_probe){.site = site,
                         .defects = defects,
                         .n_defects = n_defects,
                         .shape = shape,
                         .cone.nodes = FLT_NEW(flt_node, circuit->n_nodes)};
    if (!probe->cone.nodes || !find_cone(probe, tester)) return false;
    probe->values = flt_scratch_rows_new(circuit->n_nodes, probe->shape);
    probe->sources = flt_rows_new(probe->cone.n_sources, probe->shape);
    if (!probe->values || !probe->sources || !flt_overlay_init(&probe->forces, circuit, probe->values, probe->shape))
        return false;
    flt_row_fill(probe->values + FLT_NODE_ZERO * flt_stride(probe->shape), FLT_ZERO, probe->shape);
    flt_row_fill(probe->values + FLT_NODE_X * flt_stride(probe->shape), FLT_X, probe->shape);
    set_pads(probe, circuit);
    /* Sources are loads, so that a force on one leaves what drives it intact. */
    for (uint32_t i = 0; i < probe->cone.n_sources; i++)
        flt_overlay_load(&probe->forces, probe->cone.nodes[i] - FLT_FIRST_SOURCE, flt_probe_source(probe, i));
    return true;
}

bool flt_probe_add_defects(flt_probe *probe, const flt_scan *scan, const uint64_t *path_bit) {
    probe->logic.path_bit = path_bit;
    return flt_logic_defects_force(&probe->logic, &probe->forces, scan, probe->defects, probe->n_defects);
}

void flt_probe_release(flt_probe *probe) {
    flt_overlay_release(&probe->forces);
    flt_logic_defects_release(&probe->logic);
    free(probe->cone.nodes);
    flt_scratch_rows_free(probe->values);
    free(probe->sources);
}

/* Evaluates the cone in order. Each run of gates that have no forces goes to the kernel in one call. The tester's
 * gates are left as set_pads has them. */
static void sweep(flt_probe *probe) {
    const flt_circuit *circuit = probe->forces.wave.circuit;
    const flt_node *nodes = probe->cone.nodes;
    uint32_t run = 0;
    for (uint32_t i = 0; i < probe->cone.n_nodes; i++) {
        if (nodes[i] >= circuit->first_chip_gate && !probe->forces.last_force[nodes[i]]) continue;
        if (run < i) circuit->kernel->simulate(circuit, nodes + run, i - run, probe->values, probe->shape);
        if (i < probe->cone.n_sources || nodes[i] >= circuit->first_chip_gate)
            flt_overlay_evaluate(&probe->forces, nodes[i], probe->values + nodes[i] * flt_stride(probe->shape));
        run = i + 1;
    }
    circuit->kernel->simulate(circuit, nodes + run, probe->cone.n_nodes - run, probe->values, probe->shape);
}

void flt_probe_read(flt_probe *probe, uint64_t *row) {
    size_t n_passes = probe->logic.dependent.n; /* as in flt_logic_defects_resolve */
    do sweep(probe);
    while (n_passes-- && flt_logic_defects_update(&probe->logic, &probe->forces));
    flt_overlay_read(&probe->forces, probe->site, probe->forces.forces.n, row);
}
