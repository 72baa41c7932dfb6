/* Writes the copies of frame_copies.c out as a graph, with controls on the sites that have several. */
#include "sim/logic/frames.h"

#include <string.h>

typedef struct {
    const flt_netlist *nl;
    flt_copies copies;
    flt_frames *frames;
    uint8_t *n_copies; /* [flt_site_limit] counted up to 2 */
    flt_net *net_of;   /* for each copy, the net of the graph that its readers read */
    flt_net *inputs;   /* room for the widest gate, or for all responses */
} writer;

static flt_site *controls_of(const writer *w, flt_site site) {
    return w->frames->sites + flt_site_limit(w->nl) + flt_fault_at(site, false);
}

/* Counts one more copy of a site, and gives the number of nets that its controls add: two for each copy of a site that
 * has several, and the two controls themselves. */
static size_t count_copy(const writer *w, flt_site site) {
    if (w->n_copies[site] == 2) return 2;
    return ++w->n_copies[site] == 2 ? 6 : 0;
}

/* The same for all copies that a fault or a defect can act on. */
static size_t count_copies(const writer *w) {
    const flt_netlist *nl = w->nl;
    const flt_copies *copies = &w->copies;
    size_t n_added = 0;
    for (size_t i = 0; i < copies->list.n; i++)
        if (copies->list.at[i].net != FLT_NONE && !copies->list.at[i].is_exempt)
            n_added += count_copy(w, copies->list.at[i].net);
    for (size_t i = 0; i < copies->inputs.n; i++)
        if (copies->inputs.at[i].pin != FLT_NONE) n_added += count_copy(w, nl->n_nets + copies->inputs.at[i].pin);
    for (uint32_t column = 0; column < nl->n_responses; column++)
        n_added += count_copy(w, nl->n_nets + flt_response_pin(nl, column));
    return n_added;
}

/* A defect of a flip-flop as a whole acts on a net that may be hidden. */
static void drop_needless_controls(const writer *w) {
    enum { KEPT = 3 };
    const flt_netlist *nl = w->nl;
    for (uint32_t i = 0; i < nl->n_flip_flops; i++) {
        uint8_t *n = &w->n_copies[nl->test_access.flip_flop_sites[i].value];
        if (*n == 2) *n = KEPT;
    }
    for (flt_site site = 0; site < flt_site_limit(nl); site++)
        if (w->n_copies[site] == 2 && !flt_site_exists(nl, site)) w->n_copies[site] = 1;
}

static flt_net add_net(const writer *w, flt_gate_kind kind, const flt_net *inputs, uint32_t n_inputs) {
    flt_netlist *g = &w->frames->graph;
    for (uint32_t i = 0; i < n_inputs; i++) g->fanin[g->n_pins++] = inputs[i];
    g->kind[g->n_nets] = (uint8_t)kind;
    w->frames->origin[g->n_nets] = FLT_NONE;
    g->fanin_at[g->n_nets + 1] = g->n_pins;
    return g->n_nets++;
}

/* Gives the net that carries a copy of a site once its faults have acted. */
static flt_net control(const writer *w, flt_site site, flt_net net) {
    if (w->n_copies[site] < 2) return net;
    flt_site *controls = controls_of(w, site);
    if (controls[0] == FLT_NONE) {
        controls[0] = add_net(w, FLT_GATE_ONE, NULL, 0);
        controls[1] = add_net(w, FLT_GATE_ZERO, NULL, 0);
    }
    net = add_net(w, FLT_GATE_AND, (flt_net[]){net, controls[0]}, 2);
    return add_net(w, FLT_GATE_OR, (flt_net[]){net, controls[1]}, 2);
}

static flt_net read_copy(const writer *w, flt_copy_input input) {
    flt_net net = w->net_of[input.copy];
    return input.pin == FLT_NONE ? net : control(w, w->nl->n_nets + input.pin, net);
}

/* Until all nets are there, a pin's entry in `sites` is the graph's pin. */
static void add_copy(const writer *w, uint32_t index) {
    const flt_copy *copy = &w->copies.list.at[index];
    const flt_copy_input *inputs = w->copies.inputs.at;
    flt_netlist *g = &w->frames->graph;
    flt_net net = index;
    if (index >= w->nl->n_stimuli) {
        for (uint32_t i = 0; i < copy->n_inputs; i++) w->inputs[i] = read_copy(w, inputs[copy->first_input + i]);
        net = add_net(w, copy->kind, w->inputs, copy->n_inputs);
    }
    w->net_of[index] = net;
    if (copy->net == FLT_NONE) return;
    for (uint32_t i = 0; i < copy->n_inputs; i++) {
        flt_pin pin = inputs[copy->first_input + i].pin;
        if (pin != FLT_NONE && w->copies.chief[copy->net] == index)
            w->frames->sites[w->nl->n_nets + pin] = g->fanin_at[net] + i;
    }
    w->frames->origin[net] = copy->net;
    if (!copy->is_exempt) w->net_of[index] = control(w, copy->net, net);
    g->flags[net] = copy->flags & FLT_NET_ASSUMED;
    g->flags[w->net_of[index]] |= copy->flags & FLT_NET_EXPOSED;
}

static void write_graph(const writer *w) {
    const flt_netlist *nl = w->nl;
    flt_netlist *g = &w->frames->graph;
    flt_site *sites = w->frames->sites;
    memset(sites, 0xff, w->frames->n_sites * sizeof *sites); /* FLT_NONE */
    for (flt_net net = 0; net < nl->n_stimuli; net++) add_net(w, nl->kind[net], NULL, 0);
    for (uint32_t i = 0; i < w->copies.list.n; i++) add_copy(w, i);
    for (uint32_t column = 0; column < nl->n_responses; column++)
        w->inputs[column] = read_copy(w, (flt_copy_input){w->copies.of_response[column], flt_response_pin(nl, column)});
    for (uint32_t column = 0; column < nl->n_responses; column++) {
        sites[nl->n_nets + flt_response_pin(nl, column)] = g->n_pins;
        g->fanin[g->n_pins++] = w->inputs[column];
    }
    for (flt_net net = 0; net < nl->n_nets; net++) sites[net] = w->net_of[w->copies.chief[net]];
    for (uint32_t i = 0; i < nl->n_restrictions; i++)
        sites[flt_restriction_site(nl, i)] = w->net_of[w->copies.of_restriction[i]];
    for (flt_site site = flt_tap_site(nl, 0, 0); site < w->frames->n_sites; site++)
        sites[site] = w->net_of[w->copies.taps[site - flt_tap_site(nl, 0, 0)]];
    for (flt_net net = 0; w->copies.of_launch && net < nl->n_nets; net++)
        if (w->copies.of_launch[net] != FLT_NONE) sites[flt_launch_site(nl, net)] = w->net_of[w->copies.of_launch[net]];
    /* The pin of a latch may have no copy. It is hidden, so any place will do. */
    for (flt_site site = nl->n_nets; site < flt_site_limit(nl); site++)
        sites[site] = sites[site] == FLT_NONE ? sites[flt_site_net(nl, site)] : g->n_nets + sites[site];
}

static flt_status unroll(writer *w, flt_error *err) {
    const flt_netlist *nl = w->nl;
    flt_netlist *g = &w->frames->graph;
    size_t n_added = count_copies(w), max_nets = w->copies.list.n + n_added;
    size_t max_pins = w->copies.inputs.n + 2 * n_added + nl->n_responses;
    if (max_nets > FLT_MAX_NETS || max_pins > FLT_MAX_PINS)
        return flt_refuse(err, "the time frames of this design have more than the limit of %u nets or %u pins",
                          FLT_MAX_NETS, FLT_MAX_PINS);
    drop_needless_controls(w);
    uint32_t widest = nl->n_responses;
    for (size_t i = 0; i < w->copies.list.n; i++) widest = FLT_MAX(widest, w->copies.list.at[i].n_inputs);
    w->net_of = FLT_NEW(flt_net, w->copies.list.n);
    w->inputs = FLT_NEW(flt_net, widest);
    w->frames->origin = FLT_NEW(flt_net, max_nets);
    w->frames->sites = FLT_NEW(flt_site, w->frames->n_sites);
    g->kind = FLT_NEW(uint8_t, max_nets);
    g->flags = FLT_NEW(uint8_t, max_nets);
    g->fanin_at = FLT_NEW(flt_pin, max_nets + 1);
    g->fanin = FLT_NEW(flt_net, max_pins);
    if (!(w->net_of && w->inputs && w->frames->origin && w->frames->sites && g->kind && g->flags && g->fanin_at &&
          g->fanin))
        return flt_fail_memory(err);
    write_graph(w);
    return flt_netlist_link_pins(g) ? FLT_OK : flt_fail_memory(err);
}

flt_status flt_frames_init(flt_frames *frames, const flt_netlist *nl, const flt_circuit_params *params,
                           flt_tapped_sites tapped, flt_error *err) {
    *frames = (flt_frames){.graph = {.n_inputs = nl->n_inputs,
                                     .n_outputs = nl->n_outputs,
                                     .n_flip_flops = nl->n_flip_flops,
                                     .n_stimuli = nl->n_stimuli,
                                     .n_responses = nl->n_responses,
                                     .masked = nl->masked},
                           .n_sites = flt_tap_site(nl, tapped.n, 0)};
    writer w = {.nl = nl, .frames = frames, .n_copies = FLT_NEW(uint8_t, flt_site_limit(nl))};
    flt_status status =
        flt_copies_init(&w.copies, nl, params, tapped) && w.n_copies ? unroll(&w, err) : flt_fail_memory(err);
    flt_copies_release(&w.copies);
    free(w.n_copies);
    free(w.net_of);
    free(w.inputs);
    return status;
}

void flt_frames_release(flt_frames *frames) {
    const flt_netlist *g = &frames->graph;
    void *blocks[] = {g->kind,      g->flags,   g->fanin_at,    g->fanin,     g->pin_gate,
                      g->reader_at, g->readers, frames->origin, frames->sites};
    for (size_t i = 0; i < FLT_COUNT(blocks); i++) free(blocks[i]);
}
