/* The self-test as a netlist: a copy of the circuit, its cells, both registers, and a controller of two counters.
 *
 * While bist_enable is 0 the circuit works from its pins, and a clock resets the test. A gate stands between each cell
 * and the circuit, and another on the scan path, so that a test bench can force either without the other. */
#include "bist/schematic.h"
#include "bist/stumps/stumps.h"
#include "model/pulses.h"

#include <inttypes.h>
#include <stdio.h>

typedef struct {
    flt_wire bit[FLT_MAX_STUMPS_WIDTH];
    uint32_t width;
} word;

typedef struct {
    flt_schematic schematic;
    const flt_stumps *stumps;
    flt_wire enable, done;     /* ports */
    flt_wire shift, compact;   /* 1 while the chains shift; 1 while the MISR takes them in */
    word cycle, prpg, misr;    /* `cycle` counts the shifts of a pattern */
    flt_wire first_net;        /* net n of the circuit is the wire first_net + n */
    flt_wire *pins;            /* [n_inputs] */
    flt_wire *responses;       /* [n_responses] */
    flt_wire *stimuli;         /* [n_stimuli] the cell behind each, or FLT_NONE */
    flt_wire *unloads;         /* [n_chains] what each sends to the MISR */
    flt_wire *cycle_decodings; /* [n_shifts] FLT_NONE until one is needed */
} drawing;

static flt_wire chain_wire(flt_schematic *s, const char *what, uint32_t chain, uint32_t cell) {
    char prefix[sizeof "bist_cell4294967295_"];
    snprintf(prefix, sizeof prefix, "bist_%s%" PRIu32 "_", what, chain);
    return flt_schematic_numbered_wire(s, prefix, cell);
}

static word new_word(flt_schematic *s, const char *prefix, uint32_t width) {
    word w = {.width = width};
    for (uint32_t i = 0; i < width; i++) w.bit[i] = flt_schematic_numbered_wire(s, prefix, i);
    return w;
}

static uint32_t bits_for(uint64_t n) {
    uint32_t width = 1;
    while (n >> width) width++;
    return width;
}

static flt_wire both(flt_schematic *s, flt_wire a, flt_wire b) { return flt_schematic_gate(s, FLT_GATE_AND, a, b); }

static flt_wire choose(flt_schematic *s, flt_wire select, flt_wire if_1, flt_wire if_0) {
    flt_wire first = both(s, select, if_1);
    return flt_schematic_gate(s, FLT_GATE_OR, first, both(s, flt_schematic_not(s, select), if_0));
}

static flt_wire equals(flt_schematic *s, const word *w, uint64_t value) {
    size_t mark = s->stack.n;
    for (uint32_t i = 0; i < w->width; i++) flt_schematic_push(s, flt_schematic_is(s, w->bit[i], value >> i & 1));
    return flt_schematic_pop(s, FLT_GATE_AND, mark);
}

static void follow(flt_schematic *s, flt_wire out, flt_wire in, bool invert) {
    flt_schematic_drive(s, out, invert ? FLT_GATE_NOT : FLT_GATE_BUF, &in, 1);
}

/* The counter adds `carry`, and clears when `keep` is 0. */
static void count(flt_schematic *s, const word *counter, flt_wire carry, flt_wire keep) {
    for (uint32_t i = 0; i < counter->width; i++) {
        if (i) carry = both(s, carry, counter->bit[i - 1]);
        flt_schematic_flip_flop(s, counter->bit[i],
                                both(s, keep, flt_schematic_gate(s, FLT_GATE_XOR, counter->bit[i], carry)));
    }
}

/* Pushes the terms of a stage's next value, for an XOR. */
static void push_step(flt_schematic *s, flt_ring ring, const word *state, uint32_t stage) {
    if (stage) flt_schematic_push(s, state->bit[stage - 1]);
    if (ring.taps >> stage & 1) flt_schematic_push(s, state->bit[ring.width - 1]);
}

/* Named wires are made first, so that a circuit's net is renamed only if it clashes with a port of the self-test. */
static void name_wires(drawing *hw) {
    flt_schematic *s = &hw->schematic;
    const flt_netlist *nl = hw->stumps->netlist;
    hw->enable = flt_schematic_wire(s, "bist_enable", "");
    hw->done = flt_schematic_wire(s, "bist_done", "");
    hw->misr = new_word(s, "bist_signature", hw->stumps->misr.width);
    hw->first_net = s->n_wires;
    for (flt_net net = 0; net < nl->n_nets; net++) {
        if (flt_net_name(nl, net))
            flt_schematic_wire(s, flt_net_name(nl, net), "");
        else
            flt_schematic_numbered_wire(s, "bist_hidden", net);
    }
    hw->prpg = new_word(s, "bist_prpg", hw->stumps->prpg.width);
    hw->cycle = new_word(s, "bist_cycle", bits_for(hw->stumps->n_shifts));
}

static void add_ports(drawing *hw) {
    flt_schematic *s = &hw->schematic;
    const flt_netlist *nl = hw->stumps->netlist;
    flt_schematic_input(s, hw->enable);
    for (uint32_t i = 0; i < flt_first_pulse_column(nl); i++) {
        hw->pins[i] = flt_schematic_wire(s, "in_", flt_net_name(nl, i));
        flt_schematic_input(s, hw->pins[i]);
    }
    for (uint32_t i = 0; i < nl->n_responses; i++) {
        flt_wire net = hw->responses[i] = hw->first_net + nl->fanin[flt_response_pin(nl, i)];
        if (i >= nl->n_outputs) continue;
        hw->responses[i] = flt_schematic_wire(s, "out_", flt_netlist_output_name(nl, i));
        follow(s, hw->responses[i], net, false);
        flt_schematic_output(s, hw->responses[i]);
    }
    flt_schematic_output(s, hw->done);
    for (uint32_t i = 0; i < hw->misr.width; i++) flt_schematic_output(s, hw->misr.bit[i]);
}

/* `cycle` runs from 0 to n_shifts, which is the capture. After the last unload it stays there. */
static void add_controller(drawing *hw) {
    flt_schematic *s = &hw->schematic;
    s->part = "bist_control";
    word captures = new_word(s, "bist_captures", bits_for(hw->stumps->n_patterns));
    flt_wire is_loaded = equals(s, &hw->cycle, hw->stumps->n_shifts);
    flt_wire is_last = equals(s, &captures, hw->stumps->n_patterns);
    hw->shift = both(s, hw->enable, flt_schematic_not(s, is_loaded));
    hw->compact = both(s, hw->shift, flt_schematic_not(s, equals(s, &captures, 0)));
    flt_schematic_drive(s, hw->done, FLT_GATE_AND, (flt_wire[]){hw->enable, is_loaded, is_last}, 3);
    count(s, &hw->cycle, hw->shift, flt_schematic_gate(s, FLT_GATE_OR, hw->shift, hw->done));
    count(s, &captures, both(s, is_loaded, flt_schematic_not(s, is_last)), hw->enable);
}

static void add_prpg(drawing *hw) {
    flt_schematic *s = &hw->schematic;
    s->part = "bist_generator";
    for (uint32_t i = 0; i < hw->prpg.width; i++) {
        size_t mark = s->stack.n;
        push_step(s, hw->stumps->prpg, &hw->prpg, i);
        flt_gate_kind gate = hw->stumps->prpg_xnor && s->stack.n > mark + 1 ? FLT_GATE_XNOR : FLT_GATE_XOR;
        flt_wire next = choose(s, hw->shift, flt_schematic_pop(s, gate, mark), hw->prpg.bit[i]);
        bool starts_at_1 = hw->stumps->prpg_state >> i & 1;
        flt_wire reset = flt_schematic_is(s, hw->enable, !starts_at_1);
        flt_schematic_flip_flop(s, hw->prpg.bit[i],
                                flt_schematic_gate(s, starts_at_1 ? FLT_GATE_OR : FLT_GATE_AND, reset, next));
    }
}

/* Gives scan-out. Scan-in is an XOR of the taps, and so 0 for an output chain. */
static flt_wire add_chain(drawing *hw, uint32_t index) {
    flt_schematic *s = &hw->schematic;
    const flt_stumps_chain *chain = &hw->stumps->chains[index];
    size_t mark = s->stack.n;
    for (uint64_t taps = chain->taps; taps; taps &= taps - 1) flt_schematic_push(s, hw->prpg.bit[flt_lowest_bit(taps)]);
    flt_wire q = flt_schematic_pop(s, FLT_GATE_XOR, mark);
    bool inverted = false;
    for (uint32_t at = chain->length; at-- > 0;) {
        flt_stumps_cell cell = chain->cells[at];
        flt_wire path = chain_wire(s, "path", index, at + 1);
        follow(s, path, q, inverted != cell.load_inverts);
        inverted = cell.load_inverts;
        q = chain_wire(s, "cell", index, at);
        flt_schematic_flip_flop(
            s, q, choose(s, hw->shift, path, cell.response == FLT_NONE ? q : hw->responses[cell.response]));
        if (cell.stimulus != FLT_NONE) hw->stimuli[cell.stimulus] = q;
    }
    flt_wire out = chain_wire(s, "path", index, 0);
    follow(s, out, q, chain->cells->unload_inverts);
    return out;
}

/* Gates off the masked cells, and the bits of the next load that come out of a short chain after its unload. */
static flt_wire add_mask(drawing *hw, uint32_t index, flt_wire scan_out) {
    flt_schematic *s = &hw->schematic;
    const flt_stumps_chain *chain = &hw->stumps->chains[index];
    size_t mark = s->stack.n;
    for (uint32_t t = 0; t < (chain->taps ? hw->stumps->n_shifts : chain->length); t++) {
        if (flt_stumps_column(hw->stumps, index, t) != FLT_NONE) continue;
        if (hw->cycle_decodings[t] == FLT_NONE) hw->cycle_decodings[t] = equals(s, &hw->cycle, t);
        flt_schematic_push(s, hw->cycle_decodings[t]);
    }
    return s->stack.n == mark ? scan_out : both(s, scan_out, flt_schematic_pop(s, FLT_GATE_NOR, mark));
}

static void add_chains(drawing *hw) {
    hw->schematic.part = "bist_scan";
    for (uint32_t i = 0; i < hw->stumps->n_chains; i++) {
        flt_wire scan_out = add_chain(hw, i);
        if (hw->stumps->chains[i].misr_input != FLT_NONE) hw->unloads[i] = add_mask(hw, i, scan_out);
    }
}

static void add_misr(drawing *hw) {
    flt_schematic *s = &hw->schematic;
    s->part = "bist_compactor";
    for (uint32_t i = 0; i < hw->misr.width; i++) {
        size_t mark = s->stack.n;
        push_step(s, hw->stumps->misr, &hw->misr, i);
        for (uint32_t chain = 0; chain < hw->stumps->n_chains; chain++)
            if (hw->stumps->chains[chain].misr_input == i) flt_schematic_push(s, hw->unloads[chain]);
        flt_wire next = choose(s, hw->compact, flt_schematic_pop(s, FLT_GATE_XOR, mark), hw->misr.bit[i]);
        flt_schematic_flip_flop(s, hw->misr.bit[i], both(s, hw->enable, next));
    }
}

static void add_circuit(drawing *hw) {
    flt_schematic *s = &hw->schematic;
    const flt_netlist *nl = hw->stumps->netlist;
    s->part = "bist_wrapper";
    for (flt_net net = 0; net < nl->n_inputs; net++) {
        if (flt_is_pulse_column(nl, net)) {
            follow(s, hw->first_net + net, flt_schematic_constant(s, flt_pulses_in_turn(nl, net, 0) & 1), false);
            continue;
        }
        flt_wire in_test = nl->held[net] == FLT_NOT_HELD ? hw->stimuli[net] : flt_schematic_constant(s, nl->held[net]);
        follow(s, hw->first_net + net, choose(s, hw->enable, in_test, hw->pins[net]), false);
    }
    for (flt_net net = nl->n_inputs; net < nl->n_stimuli; net++) {
        if (hw->stimuli[net] == FLT_NONE)
            flt_schematic_flip_flop(s, hw->first_net + net, hw->responses[nl->n_outputs + net - nl->n_inputs]);
        else
            follow(s, hw->first_net + net, hw->stimuli[net], false);
    }
    for (flt_net net = nl->n_stimuli; net < nl->n_nets; net++) flt_schematic_copy_gate(s, nl, net, hw->first_net);
}

static flt_wire *no_wires(flt_schematic *s, size_t count) {
    flt_wire *wires = flt_schematic_array(s, count, sizeof *wires);
    for (size_t i = 0; wires && i < count; i++) wires[i] = FLT_NONE;
    return wires;
}

flt_status flt_stumps_hardware(const flt_stumps *stumps, flt_netlist **hardware, flt_error *err) {
    const flt_netlist *nl = stumps->netlist;
    *hardware = NULL;
    if (nl->test_access.procedure.n_groups > 1 || nl->test_access.procedure.n_links)
        return flt_refuse(err, "the hardware is drawn with one clock and one edge, so it cannot pulse clocks in turn, "
                               "capture on both edges or capture several times");
    drawing hw = {.stumps = stumps};
    flt_schematic *s = &hw.schematic;
    flt_schematic_begin(s, err);
    hw.pins = no_wires(s, nl->n_inputs);
    hw.responses = no_wires(s, nl->n_responses);
    hw.stimuli = no_wires(s, nl->n_stimuli);
    hw.unloads = no_wires(s, stumps->n_chains);
    hw.cycle_decodings = no_wires(s, stumps->n_shifts);
    if (s->status == FLT_OK) {
        flt_schematic_name(s, nl, "bist");
        name_wires(&hw);
        add_ports(&hw);
        add_controller(&hw);
        add_prpg(&hw);
        add_chains(&hw);
        add_misr(&hw);
        add_circuit(&hw);
    }
    free(hw.pins);
    free(hw.responses);
    free(hw.stimuli);
    free(hw.unloads);
    free(hw.cycle_decodings);
    return flt_schematic_end(s, hardware);
}
