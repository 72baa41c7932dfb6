/* Settles what is written: the defaults, the labels, and the copy with its flip-flops stitched or cut out. */
#include "parser/netlist/writers.h"

static const char *or_default(const char *name, const char *fallback) { return name && *name ? name : fallback; }

static const char *own_clock(const flt_netlist *nl) {
    for (const flt_port *port = nl->test_access.ports; port < nl->test_access.ports + nl->test_access.n_ports; port++)
        if (port->role == FLT_PORT_CLOCK) return flt_names_get(&nl->names, port->name);
    return "CK";
}

flt_status flt_write_plan_init(flt_write_plan *plan, const flt_netlist *netlist, flt_write_params params,
                               flt_error *err) {
    params.name = or_default(params.name, or_default(netlist->name, "top"));
    params.clock = or_default(params.clock, own_clock(netlist));
    params.flip_flop_module = or_default(params.flip_flop_module, "dff");
    plan->rebuilt = NULL;
    FLT_TRY(flt_labels_init(&plan->labels, netlist, &params, err));
    if (!netlist->n_flip_flops || !(params.scan || params.cut_flip_flops)) return FLT_OK;
    FLT_TRY(flt_netlist_cut_or_stitch(&plan->labels, params.scan, &plan->rebuilt, err));
    flt_labels_release(&plan->labels);
    return flt_labels_init(&plan->labels, plan->rebuilt, &params, err);
}

void flt_write_plan_release(flt_write_plan *plan) {
    flt_labels_release(&plan->labels);
    flt_netlist_free(plan->rebuilt);
}
