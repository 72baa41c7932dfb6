/* Runs the steps that dft.h lists, and ties off the ports that the tester holds. */
#include "base/limits.h"
#include "netlist/cells/pin_name_hints.h"
#include "netlist/dft/own_codec.h"
#include "netlist/dft/ports.h"
#include "netlist/dft/protocol.h"

#include <inttypes.h>
#include <stdio.h>
#include <string.h>

/* Patterns with several captures say when the clock pulses, so an implicit clock needs a port. It is no net of
 * the design, and has no faults. */
static flt_status add_implicit_clock(flt_builder *b) {
    if (b->params.n_captures < 2 || !b->storage.n) return FLT_OK;
    FLT_FOR_STORAGE(s, b) {
        if (s->clock != FLT_NONE) return FLT_OK;
    }
    char name[32] = "CK";
    for (uint32_t n = 2; flt_names_find(&b->names, name, strlen(name)) != FLT_NONE; n++)
        snprintf(name, sizeof name, "CK_%" PRIu32, n);
    flt_loc loc = flt_draft_loc(b, b->storage.at[0].state);
    flt_wire clock;
    FLT_TRY(flt_builder_wire(b, name, strlen(name), loc, &clock));
    b->wires.at[clock].flags |= FLT_NET_HIDDEN;
    for (size_t i = 0; i < b->storage.n; i++) b->storage.at[i].clock = clock;
    return flt_builder_input(b, clock, loc);
}

/* A netlist with implicit clocks, such as one from .bench, needs no change. */
static bool needs_analysis(const flt_builder *b) {
    if (b->protocol) return true;
    if (b->params.scan_enable || b->params.n_clocks || b->params.n_synchronous || b->params.n_captures > 1) return true;
    for (size_t i = 0; i < b->storage.n; i++)
        if (b->storage.at[i].clock != FLT_NONE) return true;
    for (size_t i = 0; b->seeks_scan && b->storage.n && i < b->inputs.n; i++)
        if (flt_named_like_scan_enable(flt_builder_wire_name(b, b->inputs.at[i]))) return true;
    return false;
}

/* A port without a column is a constant net, so that it and all that it feeds keep their faults. For a clock that is
 * the level of its pulse. */
static flt_status tie_ports(flt_dft *dft) {
    flt_builder *b = dft->b;
    flt_wire pulsed[FLT_MAX_CLOCKS] = {0};
    uint32_t n_columns = 0, n_pulsed = 0;
    for (uint32_t i = 0; i < b->test_access.n_ports; i++) {
        flt_port *port = &dft->ports[i];
        flt_draft_wire *w = &b->wires.at[b->inputs.at[i]];
        bool is_clock = port->role == FLT_PORT_CLOCK;
        port->column = port->capture == 'X' ? n_columns : FLT_NONE;
        if (port->capture == 'X') {
            b->inputs.at[n_columns++] = b->inputs.at[i];
        } else if (is_clock && b->test_access.procedure.n_clocks) {
            pulsed[n_pulsed++] = b->inputs.at[i];
        } else {
            w->kind = (port->capture == '1') != is_clock ? FLT_GATE_ONE : FLT_GATE_ZERO;
            w->flags |= FLT_NET_ASSUMED;
            if (is_clock) w->traits |= FLT_WIRE_CLOCK_PORT;
        }
    }
    b->inputs.n = n_columns;
    FLT_TRY(flt_dft_add_launch_columns(b));
    return flt_dft_add_pulse_columns(b, pulsed);
}

/* To a capture, a clock of the codec is an input that is held at its level of rest. */
static void cast_codec_clocks(const flt_dft *dft, flt_port_role role) {
    for (uint32_t i = 0; i < dft->b->test_access.n_ports; i++)
        if (dft->ports[i].only_shifts) dft->ports[i].role = role;
}

static flt_status model_capture(flt_dft *dft) {
    cast_codec_clocks(dft, FLT_PORT_DATA);
    FLT_TRY(flt_dft_capture(dft));
    flt_dft_tie_mode_registers(dft);
    FLT_TRY(flt_dft_find_broadcasts(dft));
    FLT_TRY(tie_ports(dft));
    cast_codec_clocks(dft, FLT_PORT_CLOCK);
    return FLT_OK;
}

static flt_status run_steps(flt_dft *dft) {
    const flt_builder *b = dft->b;
    memset(dft->index, 0xff, b->wires.n * sizeof *dft->index); /* FLT_NONE */
    for (uint32_t i = 0; i < b->inputs.n; i++) dft->index[b->inputs.at[i]] = i;
    for (uint32_t i = 0; i < b->storage.n; i++) dft->index[b->storage.at[i].state] = i;
    for (uint32_t i = 0; i < b->inputs.n; i++) dft->held[i] = dft->ports[i].constraint;
    FLT_TRY(flt_dft_take_protocol(dft));
    FLT_TRY(flt_dft_find_clocks(dft));
    FLT_TRY(flt_dft_check_synchronous(dft));
    FLT_TRY(flt_dft_choose_rests(dft));
    if (b->params.sequential && flt_dft_needs_steps(dft)) {
        FLT_TRY(flt_dft_make_steps(dft));
        return tie_ports(dft);
    }
    FLT_TRY(flt_dft_make_sequence(dft));
    FLT_TRY(flt_dft_simulate_protocol(dft));
    flt_dft_open_latches(dft);
    FLT_TRY(flt_dft_find_scan(dft));
    FLT_TRY(flt_dft_review_latches(dft));
    FLT_TRY(flt_dft_check_protocol(dft));
    FLT_TRY(flt_dft_check_lock_ups(dft));
    FLT_TRY(flt_dft_hold_ports(dft));
    FLT_TRY(flt_dft_settle_free_inputs(dft));
    FLT_TRY(flt_dft_unroll_codec(dft));
    FLT_TRY(flt_dft_check_codec(dft));
    FLT_TRY(flt_dft_mark_faults(dft));
    FLT_TRY(flt_dft_mark_codec_faults(dft));
    return model_capture(dft);
}

static bool asks_for_scan(const flt_netlist_params *params) {
    return params->protocol || params->n_captures || (params->scan_enable && strcmp(params->scan_enable, "none") != 0);
}

flt_status flt_draft_analyze_dft(flt_builder *builder) {
    if (builder->params.sequential && asks_for_scan(&builder->params))
        return flt_refuse(builder->err, "a sequence without scan has no scan-enable, protocol or capture cycles");
    builder->seeks_scan &= !builder->params.sequential;
    FLT_TRY(add_implicit_clock(builder));
    FLT_TRY(flt_draft_list_ports(builder));
    for (size_t i = 0; i < builder->outputs.n; i++)
        FLT_TRY(flt_draft_push(builder, &builder->observed, flt_draft_root(builder, builder->outputs.at[i])));
    FLT_TRY(flt_dft_plan_launch(builder));
    if (!needs_analysis(builder)) return flt_dft_add_launch_columns(builder);
    flt_dft dft = {.b = builder,
                   .ports = builder->test_access.ports,
                   .held = FLT_NEW(char, builder->inputs.n),
                   .steers = FLT_NEW(bool, builder->inputs.n),
                   .index = FLT_NEW(uint32_t, builder->wires.n),
                   .notes = FLT_NEW(flt_storage_notes, builder->storage.n)};
    bool allocated = dft.held && dft.steers && dft.index && dft.notes && flt_dft_graph_init(&dft.graph, builder);
    flt_status status = allocated ? run_steps(&dft) : flt_fail_memory(builder->err);
    flt_dft_graph_release(&dft.graph);
    flt_dft_release_protocol(&dft);
    free(dft.held);
    free(dft.steers);
    free(dft.index);
    free(dft.notes);
    free(dft.scan_trace);
    free(dft.codec.inputs.at);
    free(dft.codec.outputs.at);
    free(dft.codec.ends);
    return status == FLT_OK ? flt_draft_check_constraints(builder) : status;
}
