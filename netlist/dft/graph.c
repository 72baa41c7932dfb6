#include "netlist/dft/graph.h"

#include "base/search_limits.h"

#include <string.h>

bool flt_dft_graph_init(flt_dft_graph *g, const flt_builder *b) {
    uint32_t n = (uint32_t)b->wires.n;
    *g = (flt_dft_graph){.b = b,
                         .n_wires = n,
                         .reader_at = FLT_NEW(uint32_t, (size_t)n + 1),
                         .readers = FLT_NEW(flt_wire, b->pins.n),
                         .level = FLT_NEW(uint8_t, n),
                         .from = FLT_NEW(uint8_t, n),
                         .trail = FLT_NEW(flt_wire, n),
                         .queue = FLT_NEW(flt_wire, n)};
    if (!g->reader_at || !g->readers || !g->level || !g->from || !g->trail || !g->queue) return false;
    for (flt_wire gate = 0; gate < n; gate++)
        for (uint32_t i = 0; i < b->wires.at[gate].n_pins; i++) g->reader_at[flt_draft_input(b, gate, i)]++;
    for (flt_wire wire = 0; wire < n; wire++) g->reader_at[wire + 1] += g->reader_at[wire];
    for (flt_wire gate = n; gate-- > 0;) {
        uint8_t kind = b->wires.at[gate].kind;
        if ((kind == FLT_GATE_ZERO || kind == FLT_GATE_ONE) && !FLT_PUSH(g->constants, gate)) return false;
        for (uint32_t i = 0; i < b->wires.at[gate].n_pins; i++)
            g->readers[--g->reader_at[flt_draft_input(b, gate, i)]] = gate;
    }
    memset(g->level, FLT_LEVEL_X, n);
    return true;
}

void flt_dft_graph_release(flt_dft_graph *g) {
    free(g->reader_at);
    free(g->readers);
    free(g->level);
    free(g->from);
    free(g->trail);
    free(g->queue);
    free(g->constants.at);
}

/* The output of a gate, one of whose inputs has just become `arrived`. */
static uint8_t evaluate(const flt_dft_graph *g, flt_wire gate, uint8_t arrived) {
    const flt_draft_wire *w = &g->b->wires.at[gate];
    if (w->kind < FLT_GATE_BUF) return FLT_LEVEL_X;
    uint8_t controlling = flt_controlling_level(w->kind), parity = 0;
    for (uint32_t i = 0; arrived != controlling && i < w->n_pins; i++) {
        uint8_t level = g->level[flt_draft_input(g->b, gate, i)];
        if (level == FLT_LEVEL_X) return FLT_LEVEL_X;
        if (level == controlling) arrived = level;
        parity ^= level;
    }
    return (controlling == FLT_LEVEL_X ? parity : arrived) ^ flt_gate_inverts(w->kind);
}

static void know(flt_dft_graph *g, flt_wire wire, uint8_t level) {
    if (level == FLT_LEVEL_X) return;
    g->level[wire] = level;
    g->trail[g->n_known++] = wire;
}

void flt_dft_graph_assign(flt_dft_graph *g, flt_wire wire, bool value) {
    uint32_t next = g->n_known;
    if (g->level[wire] == FLT_LEVEL_X) know(g, wire, value);
    for (; next < g->n_known; next++) {
        flt_wire known = g->trail[next];
        for (uint32_t i = g->reader_at[known]; i < g->reader_at[known + 1]; i++)
            if (g->level[g->readers[i]] == FLT_LEVEL_X)
                know(g, g->readers[i], evaluate(g, g->readers[i], g->level[known]));
    }
}

static bool reads(const flt_dft_graph *g, flt_wire gate, flt_wire wire) {
    for (uint32_t i = 0; i < g->b->wires.at[gate].n_pins; i++)
        if (flt_draft_input(g->b, gate, i) == wire) return true;
    return false;
}

void flt_dft_graph_assign_among(flt_dft_graph *g, flt_wire wire, bool value, const flt_wire *gates, uint32_t n_gates) {
    uint32_t next = g->n_known;
    if (g->level[wire] == FLT_LEVEL_X) know(g, wire, value);
    for (; next < g->n_known; next++) {
        flt_wire known = g->trail[next];
        uint32_t n_readers = g->reader_at[known + 1] - g->reader_at[known];
        bool has_few_readers = n_readers <= n_gates;
        const flt_wire *candidates = has_few_readers ? g->readers + g->reader_at[known] : gates;
        for (uint32_t i = 0; i < FLT_MIN(n_readers, n_gates); i++) {
            flt_wire gate = candidates[i];
            if (g->level[gate] == FLT_LEVEL_X && g->from[gate] & FLT_FROM_PROBE &&
                (has_few_readers || reads(g, gate, known)))
                know(g, gate, evaluate(g, gate, g->level[known]));
        }
    }
}

void flt_dft_graph_undo(flt_dft_graph *g, uint32_t n_known) {
    while (g->n_known > n_known) g->level[g->trail[--g->n_known]] = FLT_LEVEL_X;
}

void flt_dft_graph_reset(flt_dft_graph *g) {
    if (g->has_forgotten) memset(g->level, FLT_LEVEL_X, g->n_wires);
    g->has_forgotten = false;
    flt_dft_graph_undo(g, 0);
    for (size_t i = 0; i < g->constants.n; i++)
        flt_dft_graph_assign(g, g->constants.at[i], g->b->wires.at[g->constants.at[i]].kind == FLT_GATE_ONE);
}

static bool is_controlled(const flt_dft_graph *g, flt_wire gate) {
    const flt_draft_wire *w = &g->b->wires.at[gate];
    uint8_t controlling = flt_controlling_level(w->kind);
    for (uint32_t i = 0; controlling != FLT_LEVEL_X && i < w->n_pins; i++)
        if (g->level[flt_draft_input(g->b, gate, i)] == controlling) return true;
    return false;
}

uint32_t flt_dft_graph_forget(flt_dft_graph *g, flt_wire wire, uint32_t n) {
    g->n_known = 0;
    g->has_forgotten = true;
    if (g->level[wire] == FLT_LEVEL_X) return n;
    g->level[wire] = FLT_LEVEL_X;
    g->queue[n++] = wire;
    for (uint32_t next = n - 1; next < n; next++)
        for (uint32_t i = g->reader_at[g->queue[next]]; i < g->reader_at[g->queue[next] + 1]; i++) {
            flt_wire gate = g->readers[i];
            if (g->level[gate] == FLT_LEVEL_X || g->b->wires.at[gate].kind < FLT_GATE_BUF || is_controlled(g, gate))
                continue;
            g->level[gate] = FLT_LEVEL_X;
            g->queue[n++] = gate;
        }
    return n;
}

typedef struct {
    flt_wire port;
    bool value, is_second_try;
    uint32_t n_known; /* before it */
} decision;

/* An unknown input that the ports can control, preferably one that no flip-flop affects. */
static flt_wire pick_input(const flt_dft_graph *g, flt_wire gate) {
    flt_wire best = FLT_NONE;
    for (uint32_t i = 0; i < g->b->wires.at[gate].n_pins; i++) {
        flt_wire input = flt_draft_input(g->b, gate, i);
        if (g->level[input] != FLT_LEVEL_X || !(g->from[input] & FLT_FROM_FREE_PORT)) continue;
        if (best == FLT_NONE || (g->from[best] & ~g->from[input] & FLT_FROM_STORAGE)) best = input;
    }
    return best;
}

/* Walks back from an unknown wire to a port, and to the value there that is likely to help. */
static bool backtrace(const flt_dft_graph *g, flt_wire wire, bool value, decision *d) {
    for (uint32_t n_steps = 0; wire != FLT_NONE && g->from[wire] & FLT_FROM_FREE_PORT && n_steps < g->n_wires;
         n_steps++) {
        flt_gate_kind kind = g->b->wires.at[wire].kind;
        *d = (decision){wire, value, false, g->n_known};
        if (kind == FLT_GATE_INPUT) return true;
        value ^= flt_gate_inverts(kind);
        wire = pick_input(g, wire);
    }
    return false;
}

bool flt_dft_graph_justify(flt_dft_graph *g, flt_wire wire, bool value) {
    decision stack[FLT_JUSTIFY_DECISIONS];
    uint32_t n = 0, start = g->n_known;
    for (uint32_t n_backtracks = 0; g->level[wire] != value;) {
        if (g->level[wire] == FLT_LEVEL_X && n < FLT_JUSTIFY_DECISIONS && backtrace(g, wire, value, &stack[n])) {
            n++;
        } else {
            while (n && stack[n - 1].is_second_try) n--;
            if (!n || n_backtracks++ == FLT_JUSTIFY_BACKTRACKS) break;
            flt_dft_graph_undo(g, stack[n - 1].n_known);
            stack[n - 1].value ^= true;
            stack[n - 1].is_second_try = true;
        }
        flt_dft_graph_assign(g, stack[n - 1].port, stack[n - 1].value);
    }
    if (g->level[wire] != value) flt_dft_graph_undo(g, start);
    return g->level[wire] == value;
}

void flt_dft_graph_clear(flt_dft_graph *g, uint8_t origins) {
    for (flt_wire wire = 0; wire < g->n_wires; wire++) g->from[wire] &= (uint8_t)~origins;
}

static void reach(flt_dft_graph *g, flt_wire wire, uint8_t origin, uint32_t *n) {
    if (g->from[wire] & origin || g->level[wire] != FLT_LEVEL_X) return;
    g->from[wire] |= origin;
    g->queue[(*n)++] = wire;
}

uint32_t flt_dft_graph_spread(flt_dft_graph *g, flt_wire source, uint8_t origin) {
    uint32_t n = 0;
    reach(g, source, origin, &n);
    for (uint32_t next = 0; next < n; next++)
        for (uint32_t i = g->reader_at[g->queue[next]]; i < g->reader_at[g->queue[next] + 1]; i++) {
            const flt_draft_wire *reader = &g->b->wires.at[g->readers[i]];
            if (reader->kind >= FLT_GATE_BUF && !(reader->traits & FLT_WIRE_SPARE)) reach(g, g->readers[i], origin, &n);
        }
    return n;
}
