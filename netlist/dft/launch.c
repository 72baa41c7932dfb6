/* What a test for transition faults adds to the procedure (netlist/procedure.h). */
#include "netlist/dft/dft.h"

flt_status flt_dft_plan_launch(flt_builder *b) {
    const flt_netlist_params *params = &b->params;
    if ((unsigned)params->launch > FLT_LAUNCH_ON_SHIFT) return flt_refuse(b->err, "unknown launch");
    if (params->launch && params->sequential)
        return flt_refuse(b->err, "transition faults need scan; leave out --sequential");
    if (params->launch == FLT_LAUNCH_ON_SHIFT && params->n_captures > 1)
        return flt_refuse(b->err, "launch on shift has one capture cycle; leave out --captures");
    if (params->change_inputs && (!params->launch || params->n_captures > 2))
        return flt_refuse(b->err, "--change-inputs needs transition faults, and at most two capture cycles");
    b->test_access.procedure.launch = params->launch;
    b->test_access.procedure.n_cycles = params->launch == FLT_LAUNCH_ON_CAPTURE ? 2 : 1;
    return FLT_OK;
}

/* `near` gives it a place in the file. */
static flt_status add_column(flt_builder *b, flt_wire near) {
    flt_wire wire;
    FLT_TRY(flt_draft_hidden_source(b, FLT_GATE_INPUT, flt_draft_loc(b, near), &wire));
    return flt_draft_push(b, &b->inputs, wire);
}

flt_status flt_dft_add_launch_columns(flt_builder *b) {
    flt_procedure *p = &b->test_access.procedure;
    if (!b->params.change_inputs) return FLT_OK;
    p->n_launch_inputs = (uint32_t)b->inputs.n;
    p->has_launch_pulse = p->launch == FLT_LAUNCH_ON_CAPTURE && b->q.n && !p->n_clocks;
    for (uint32_t i = 0; i < p->n_launch_inputs; i++) FLT_TRY(add_column(b, b->inputs.at[i]));
    return p->has_launch_pulse ? add_column(b, b->q.at[0]) : FLT_OK;
}
