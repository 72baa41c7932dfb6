/* Every clock is off at 0. A port is a clock if it reaches a clock pin through buffers and inverters alone. Behind
 * other gates it must be named as one, or be the only port that the pin depends on. */
#include "core/customs.h"
#include "core/view/view.h"

#include <string.h>

static void make_clock(flt_view *v, uint32_t port) {
    v->ports[port].role = FLT_PORT_CLOCK;
    v->ports[port].shift = v->ports[port].capture = '0';
}

flt_wire flt_view_behind_buffers(const flt_view *v, flt_wire wire) {
    for (uint32_t n_steps = 0; n_steps < v->graph.n_wires && v->index[wire] == FLT_NONE; n_steps++) {
        uint8_t kind = v->b->wires.at[wire].kind;
        if (kind != FLT_GATE_BUF && kind != FLT_GATE_NOT) break;
        wire = flt_draft_input(v->b, wire, 0);
    }
    return wire;
}

/* Walks back from a clock pin as far as ports and storage, and leaves out what an earlier walk has covered. */
static void search_cone(flt_view *v, flt_wire apex) {
    flt_graph *g = &v->graph;
    uint32_t n = 0, n_ports = 0, port = FLT_NONE;
    bool is_whole = true;
    g->from[apex] |= FLT_FROM_PROBE;
    g->queue[n++] = apex;
    for (uint32_t next = 0; next < n; next++) {
        flt_wire wire = g->queue[next];
        if (flt_view_is_port(v, wire) && v->held[v->index[wire]] == 'X') {
            port = v->index[wire];
            n_ports++;
            if (flt_named_like_clock(flt_view_port_name(v, port))) make_clock(v, port);
        }
        for (uint32_t i = 0; v->index[wire] == FLT_NONE && i < v->b->wires.at[wire].n_pins; i++) {
            flt_wire input = flt_draft_input(v->b, wire, i);
            is_whole &= !(g->from[input] & FLT_FROM_CLOCK);
            if (g->from[input] & (FLT_FROM_PROBE | FLT_FROM_CLOCK)) continue;
            g->from[input] |= FLT_FROM_PROBE;
            g->queue[n++] = input;
        }
    }
    if (is_whole && n_ports == 1) make_clock(v, port);
    while (n) g->from[g->queue[--n]] = FLT_FROM_CLOCK;
}

flt_status flt_view_find_clocks(flt_view *v) {
    const flt_builder *b = v->b;
    for (size_t i = 0; i < b->params.n_clocks; i++) {
        const char *name = b->params.clocks[i];
        uint32_t port = flt_view_find_port(v, name, strlen(name));
        if (port == FLT_NONE)
            return flt_refuse(b->err, "cannot take '%s' for a clock: there is no input of that name", name);
        make_clock(v, port);
    }
    for (size_t i = 0; i < b->storage.n; i++) {
        const flt_draft_storage *s = &b->storage.at[i];
        if (s->clock == FLT_NONE) continue;
        flt_wire root = flt_view_behind_buffers(v, s->clock);
        if (!flt_view_is_port(v, root)) {
            if (!v->graph.from[root] && s->flip_flop != FLT_NONE) search_cone(v, root);
        } else if (s->flip_flop != FLT_NONE || v->held[v->index[root]] == 'X') {
            make_clock(v, v->index[root]);
        }
    }
    flt_graph_clear(&v->graph, FLT_FROM_CLOCK);
    return FLT_OK;
}

/* A latch that is open while the clocks are off passes its input before each pulse, and keeps it through the pulse.
 * That covers lock-up latches and those of clock gates. Any other holds what the last shift left there. */
flt_status flt_view_open_latches(flt_view *v) {
    flt_builder *b = v->b;
    flt_trouble closed = {0};
    if (b->storage.n == b->q.n) return FLT_OK;
    for (size_t i = 0; i < b->storage.n; i++)
        if (b->storage.at[i].flip_flop == FLT_NONE) b->wires.at[b->storage.at[i].state].kind = FLT_GATE_UNKNOWN;
    flt_view_enter(v, FLT_MODE_HELD);
    flt_view_set_clocks(v, false);
    FLT_FOR_STORAGE(s, b) {
        if (s->flip_flop != FLT_NONE) continue;
        if (v->graph.level[s->clock] == 1) {
            b->wires.at[s->state].kind = FLT_GATE_BUF;
        } else {
            b->wires.at[s->state].n_pins = 0;
            flt_trouble_add(&closed, s);
        }
    }
    return flt_trouble_warn(v, closed, "not sure to be open while the clocks are off, so the output is X");
}

void flt_view_measure_clocks(flt_view *v) {
    uint32_t n_known = v->graph.n_known;
    for (unsigned on = 0; on < 2; on++) {
        flt_view_set_clocks(v, on);
        for (size_t i = 0; i < v->b->storage.n; i++) {
            const flt_draft_storage *s = &v->b->storage.at[i];
            uint8_t level = s->clock == FLT_NONE ? (uint8_t)on : v->graph.level[s->clock];
            if (level != FLT_LEVEL_X) level ^= s->on_falling_edge;
            *(on ? &v->notes[i].on : &v->notes[i].off) = level;
        }
        flt_graph_undo(&v->graph, n_known);
    }
}
