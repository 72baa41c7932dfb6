/* Seeks the levels of the ports that open the scan paths: a test-mode pin that steers a multiplexer, a synchronous
 * reset, an enable.
 *
 * A control is a wire that depends on ports alone, and meets a broken path at an AND or an OR. One that meets it at an
 * XOR is data, as in a decompressor. The search climbs: it tries each control at each level, traces the chains, and
 * keeps the best. Where no one control helps, it tries pairs. */
#include "base/search_limits.h"
#include "netlist/cells/pin_name_hints.h"
#include "netlist/dft/test_mode.h"

#include <string.h>

typedef struct {
    flt_wire wire;
    uint32_t n_gates; /* that it controls; a test mode has many */
    bool is_named;
} control;

typedef struct {
    flt_dft *dft;
    char *chosen, *tried, *best; /* [n_ports] levels: those so far, those of a trial, and the best of this round */
    uint32_t *n_gates;           /* [n_wires] scratch */
    FLT_VEC(control) controls;
    uint64_t best_score;
    uint32_t n_trials_left;
    bool is_complete; /* under the best levels */
} path_search;

static bool is_loose(const flt_dft *dft, const flt_draft_storage *s) {
    return flt_dft_is_muxed(dft, s) && !dft->notes[s - dft->b->storage.at].is_chained;
}

bool flt_dft_chains_are_complete(const flt_dft *dft) {
    if (dft->codec.is_traced || (dft->b->protocol && dft->b->protocol->has_codec)) return dft->codec.is_traced;
    if (dft->protocol.n_scan_outs) return dft->b->test_access.n_chains == dft->protocol.n_scan_outs;
    FLT_FOR_STORAGE(s, dft->b)
    if (is_loose(dft, s)) return false;
    return dft->b->test_access.n_chains;
}

/* Links count too, so that a level which mends one of two breaks is progress. A link between cells outweighs one from a
 * port, or else any multiplexer could start a chain of its own. */
static uint64_t score(const flt_dft *dft) {
    uint64_t sum = dft->b->test_access.n_cells;
    FLT_FOR_STORAGE(s, dft->b) {
        flt_wire source = flt_dft_is_muxed(dft, s) ? dft->scan_trace[s->next].source : FLT_NONE;
        if (source != FLT_NONE && source != s->state) sum += flt_dft_is_port(dft, source) ? 1 : 2;
    }
    return sum;
}

static void take_levels(flt_dft *dft, const char *levels) {
    flt_dft_forget_levels(dft);
    for (uint32_t i = 0; i < dft->b->inputs.n; i++)
        if (levels[i] != 'X') dft->ports[i].shift = levels[i];
}

static flt_status trace_under(flt_dft *dft, const char *levels) {
    take_levels(dft, levels);
    flt_dft_set_up_shift(dft);
    return flt_dft_trace_chains(dft, false);
}

/* Leaves the graph with the chosen levels alone. Those for the resets and clocks may have to give way. */
static void enter_chosen(path_search *p) {
    take_levels(p->dft, p->chosen);
    flt_dft_enter(p->dft, FLT_MODE_SHIFT);
}

static void visit_if_unknown(flt_dft_graph *g, flt_wire wire, uint32_t *n) {
    if (g->level[wire] == FLT_LEVEL_X) flt_dft_graph_visit(g, wire, n);
}

/* Queues the ends of the broken paths: the inputs of loose cells, and the outputs that may be their scan-outs. */
static uint32_t queue_breaks(const path_search *p) {
    const flt_builder *b = p->dft->b;
    flt_dft_graph *g = &p->dft->graph;
    bool has_named = false;
    uint32_t n = 0;
    for (size_t i = 0; i < b->outputs.n; i++) has_named |= flt_dft_is_scan_out(p->dft, i);
    for (size_t i = 0; i < b->outputs.n; i++)
        if (!has_named || flt_dft_is_scan_out(p->dft, i)) visit_if_unknown(g, b->observed.at[i], &n);
    FLT_FOR_STORAGE(s, b)
    if (is_loose(p->dft, s)) visit_if_unknown(g, s->next, &n);
    return n;
}

static int by_promise(const void *left, const void *right) {
    const control *a = left, *b = right;
    if (a->is_named != b->is_named) return a->is_named ? -1 : 1;
    if (a->n_gates != b->n_gates) return a->n_gates > b->n_gates ? -1 : 1;
    return a->wire < b->wire ? -1 : 1;
}

/* For the chains as last traced. False when memory runs out. */
static bool list_controls(path_search *p) {
    flt_dft *dft = p->dft;
    flt_dft_graph *g = &dft->graph;
    enter_chosen(p);
    flt_dft_spread(dft, FLT_FROM_FREE_PORT | FLT_FROM_STORAGE);
    memset(p->n_gates, 0, g->n_wires * sizeof *p->n_gates);
    for (uint32_t next = 0, n = queue_breaks(p); next < n; next++) {
        const flt_draft_wire *w = &dft->b->wires.at[g->queue[next]];
        for (uint32_t i = 0; !(w->traits & FLT_WIRE_SPARE) && i < w->n_pins; i++) {
            flt_wire input = flt_draft_input(dft->b, g->queue[next], i);
            visit_if_unknown(g, input, &n);
            if ((g->from[input] & (FLT_FROM_FREE_PORT | FLT_FROM_STORAGE)) == FLT_FROM_FREE_PORT &&
                flt_controlling_level(w->kind) != FLT_NO_CONTROLLING_LEVEL)
                p->n_gates[flt_dft_behind_buffers(dft, input)]++;
        }
    }
    flt_dft_graph_clear(g, FLT_FROM_PROBE);
    p->controls.n = 0;
    for (flt_wire wire = 0; wire < g->n_wires; wire++) {
        if (!p->n_gates[wire]) continue;
        bool is_named =
            flt_dft_is_port(dft, wire) && flt_named_like_test_mode(flt_dft_port_name(dft, dft->index[wire]));
        if (!FLT_PUSH(p->controls, (control){wire, p->n_gates[wire], is_named})) return false;
    }
    if (p->controls.n) qsort(p->controls.at, p->controls.n, sizeof *p->controls.at, by_promise);
    return true;
}

/* A move is twice the index of a control, plus its level. */
static bool make_move(path_search *p, size_t move) {
    return flt_dft_justify(p->dft, p->controls.at[move / 2].wire, move % 2);
}

static flt_status try_moves(path_search *p, size_t first, size_t second) {
    flt_dft *dft = p->dft;
    size_t n_ports = dft->b->inputs.n;
    p->n_trials_left--;
    enter_chosen(p);
    if (!make_move(p, first) || !make_move(p, second)) return FLT_OK;
    for (size_t i = 0; i < n_ports; i++) {
        uint8_t level = dft->graph.level[dft->b->inputs.at[i]];
        bool is_new = dft->ports[i].shift == 'X' && dft->held[i] == 'X' && level != FLT_LEVEL_X;
        p->tried[i] = (char)(is_new ? '0' + level : p->chosen[i]);
    }
    FLT_TRY(trace_under(dft, p->tried));
    uint64_t reached = score(dft);
    if (reached <= p->best_score) return FLT_OK;
    p->best_score = reached;
    p->is_complete = flt_dft_chains_are_complete(dft);
    memcpy(p->best, p->tried, n_ports);
    return FLT_OK;
}

static bool goes_on(const path_search *p) { return p->n_trials_left && !p->is_complete; }

/* One round. The singles may use up only half of the trials, once one of them has helped. */
static flt_status find_best_move(path_search *p) {
    if (!list_controls(p)) return flt_fail_memory(p->dft->b->err);
    uint64_t before = p->best_score;
    uint32_t reserve = p->n_trials_left / 2;
    size_t n_moves = 2 * p->controls.n;
    for (size_t i = 0; i < n_moves && goes_on(p) && (p->best_score == before || p->n_trials_left > reserve); i++)
        FLT_TRY(try_moves(p, i, i));
    for (size_t i = 2; i < n_moves && goes_on(p) && p->best_score == before; i++)
        for (size_t k = 0; k / 2 < i / 2 && goes_on(p); k++) FLT_TRY(try_moves(p, k, i));
    return FLT_OK;
}

/* Takes back each level that the chains can do without. With no chain at all the levels stay, so that the break which
 * is reported is one that no level mends. */
static flt_status drop_needless_levels(path_search *p) {
    flt_dft *dft = p->dft;
    uint32_t n_cells = dft->b->test_access.n_cells;
    for (size_t i = 0; n_cells && i < dft->b->inputs.n; i++) {
        char level = p->chosen[i];
        if (level == 'X') continue;
        p->chosen[i] = 'X';
        FLT_TRY(trace_under(dft, p->chosen));
        if (dft->b->test_access.n_cells < n_cells) p->chosen[i] = level;
    }
    return FLT_OK;
}

static flt_status climb(path_search *p) {
    flt_dft *dft = p->dft;
    size_t n_ports = dft->b->inputs.n;
    memset(p->chosen, 'X', 3 * n_ports);
    for (bool has_risen = true; has_risen && goes_on(p);) {
        uint64_t before = p->best_score;
        FLT_TRY(find_best_move(p));
        has_risen = p->best_score > before;
        memcpy(p->chosen, p->best, n_ports);
        FLT_TRY(trace_under(dft, p->chosen));
    }
    FLT_TRY(drop_needless_levels(p));
    for (size_t i = 0; i < n_ports; i++) dft->steers[i] = p->chosen[i] != 'X';
    take_levels(dft, p->chosen);
    flt_dft_set_up_shift(dft);
    return FLT_OK;
}

flt_status flt_dft_open_scan_paths(flt_dft *dft) {
    size_t n_ports = dft->b->inputs.n;
    uint32_t n_affordable = FLT_MODE_VISITED_NETS / FLT_MAX(dft->graph.n_wires, 1);
    path_search p = {.dft = dft,
                     .chosen = FLT_NEW(char, 3 * n_ports),
                     .n_gates = FLT_NEW(uint32_t, dft->graph.n_wires),
                     .best_score = score(dft),
                     .n_trials_left = FLT_MAX(FLT_MIN(n_affordable, FLT_MODE_MAX_TRIALS), FLT_MODE_MIN_TRIALS)};
    if (p.chosen) p.tried = p.chosen + n_ports, p.best = p.tried + n_ports;
    flt_status status = p.chosen && p.n_gates ? climb(&p) : flt_fail_memory(dft->b->err);
    free(p.chosen);
    free(p.n_gates);
    free(p.controls.at);
    return status;
}
