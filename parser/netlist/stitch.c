/* Rebuilds a netlist under its labels, with the flip-flops cut out or stitched into chains. */
#include "netlist/build/builder.h"
#include "parser/netlist/writers.h"
#include "parser/patterns/pinout.h"

#include <string.h>

typedef struct {
    const flt_netlist *nl;
    flt_labels *labels;
    flt_builder *builder;
    flt_wire *wires; /* [n_nets] */
    FLT_VEC(flt_wire) inputs;
    flt_error *err;
} stitcher;

static flt_status labelled(stitcher *r, uint32_t label, flt_wire *wire) {
    if (label == FLT_NONE) return flt_fail_memory(r->err);
    const char *name = flt_label_text(r->labels, label);
    return flt_builder_wire(r->builder, name, strlen(name), FLT_NOWHERE, wire);
}

static flt_status fresh(stitcher *r, const char *stem, const char *suffix, flt_wire *wire) {
    return labelled(r, flt_labels_add(r->labels, stem, suffix), wire);
}

static flt_status add_gate(stitcher *r, const char *stem, const char *suffix, flt_gate_kind kind, flt_wire a,
                           flt_wire b, flt_wire *out) {
    FLT_TRY(fresh(r, stem, suffix, out));
    return flt_builder_gate(r->builder, kind, *out, (flt_wire[]){a, b}, b == FLT_NONE ? 1 : 2, FLT_NOWHERE);
}

static flt_status add_output(stitcher *r, flt_wire port, flt_wire source) {
    if (port != source) FLT_TRY(flt_builder_alias(r->builder, port, source, FLT_NOWHERE));
    return flt_builder_output(r->builder, port, FLT_NOWHERE);
}

static flt_status copy_logic(stitcher *r) {
    const flt_netlist *nl = r->nl;
    for (flt_net net = 0; net < nl->n_nets; net++) {
        FLT_TRY(labelled(r, r->labels->net[net], &r->wires[net]));
        if (net < nl->n_inputs) FLT_TRY(flt_builder_input(r->builder, r->wires[net], FLT_NOWHERE));
        if (net < nl->n_stimuli) continue;
        r->inputs.n = 0;
        for (flt_pin pin = nl->fanin_at[net]; pin < nl->fanin_at[net + 1]; pin++)
            if (!FLT_PUSH(r->inputs, r->wires[nl->fanin[pin]])) return flt_fail_memory(r->err);
        FLT_TRY(flt_builder_gate(r->builder, nl->kind[net], r->wires[net], r->inputs.at, r->inputs.n, FLT_NOWHERE));
    }
    for (uint32_t i = 0; i < nl->n_outputs; i++) {
        flt_wire port;
        FLT_TRY(labelled(r, r->labels->output[i], &port));
        FLT_TRY(add_output(r, port, r->wires[flt_response_net(nl, i)]));
    }
    return FLT_OK;
}

static flt_status cut_flip_flops(stitcher *r) {
    const flt_netlist *nl = r->nl;
    for (uint32_t i = 0; i < nl->n_flip_flops; i++) {
        flt_wire next;
        FLT_TRY(flt_builder_input(r->builder, r->wires[nl->n_inputs + i], FLT_NOWHERE));
        FLT_TRY(fresh(r, flt_netlist_flip_flop_name(nl, i), "_next", &next));
        FLT_TRY(add_output(r, next, r->wires[flt_response_net(nl, nl->n_outputs + i)]));
    }
    return FLT_OK;
}

/* `scan_ins` has room for a wire for each chain. */
static flt_status stitch(stitcher *r, const flt_pinout *pins, flt_wire *scan_ins) {
    const flt_netlist *nl = r->nl;
    const flt_scan *scan = pins->scan;
    flt_wire enable, disable, port;
    FLT_TRY(fresh(r, flt_pin_name(pins, &pins->inputs.at[pins->enable]), "", &enable));
    FLT_TRY(flt_builder_input(r->builder, enable, FLT_NOWHERE));
    for (uint32_t chain = 0; chain < scan->n_chains; chain++) {
        FLT_TRY(fresh(r, flt_pin_name(pins, &pins->inputs.at[pins->scan_in[chain]]), "", &scan_ins[chain]));
        FLT_TRY(flt_builder_input(r->builder, scan_ins[chain], FLT_NOWHERE));
        FLT_TRY(fresh(r, flt_pin_name(pins, &pins->outputs.at[pins->scan_out[chain]]), "", &port));
        FLT_TRY(add_output(r, port, r->wires[nl->n_inputs + flt_chain_cells(scan, chain)->flip_flop]));
    }
    FLT_TRY(add_gate(r, "scan_off", "", FLT_GATE_NOT, enable, FLT_NONE, &disable));
    for (uint32_t i = 0; i < nl->n_flip_flops; i++) {
        const char *name = flt_netlist_flip_flop_name(nl, i);
        uint32_t at = scan->cell_of[i], chain = scan->cells[at].chain;
        flt_wire before = at + 1 == scan->chain_at[chain + 1] ? scan_ins[chain]
                                                              : r->wires[nl->n_inputs + scan->cells[at + 1].flip_flop];
        flt_wire shifted, captured, d;
        FLT_TRY(add_gate(r, name, "_shifted", FLT_GATE_AND, enable, before, &shifted));
        FLT_TRY(add_gate(r, name, "_captured", FLT_GATE_AND, disable, r->wires[flt_response_net(nl, nl->n_outputs + i)],
                         &captured));
        FLT_TRY(add_gate(r, name, "_next", FLT_GATE_OR, shifted, captured, &d));
        FLT_TRY(flt_builder_flip_flop(r->builder, r->wires[nl->n_inputs + i], d, FLT_NOWHERE));
    }
    return FLT_OK;
}

static flt_status add_chains(stitcher *r, const flt_scan *scan) {
    flt_pinout pins;
    flt_wire *scan_ins = FLT_NEW(flt_wire, scan->n_chains);
    flt_status status = flt_pinout_init_unwrapped(&pins, scan, r->err);
    if (status == FLT_OK) status = scan_ins ? stitch(r, &pins, scan_ins) : flt_fail_memory(r->err);
    flt_pinout_release(&pins);
    free(scan_ins);
    return status;
}

flt_status flt_netlist_cut_or_stitch(flt_labels *labels, const flt_scan *scan, flt_netlist **rebuilt, flt_error *err) {
    stitcher r = {
        .nl = labels->netlist, .labels = labels, .wires = FLT_NEW(flt_wire, labels->netlist->n_nets), .err = err};
    flt_status status = r.wires ? flt_builder_new(&r.builder, err) : flt_fail_memory(err);
    if (status == FLT_OK) status = copy_logic(&r);
    if (status == FLT_OK) status = scan ? add_chains(&r, scan) : cut_flip_flops(&r);
    if (status == FLT_OK) status = flt_builder_finish(r.builder, rebuilt);
    flt_builder_free(r.builder);
    free(r.wires);
    free(r.inputs.at);
    return status;
}
