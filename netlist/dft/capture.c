/* What each flip-flop holds after a pulse. The netlist models each clock at its level in the middle of the cycle, so
 * a clock that may stay away becomes a multiplexer between the next state and the old one. A flip-flop that this cannot
 * model captures X, with a violation. Where one instant is not enough, links join the time frames. */
#include "netlist/dft/dft.h"

typedef enum {
    UNCHAINED,
    UNCONTROLLED_CLOCK,
    GLITCHING_RESET,
    GLITCHING_CLOCK,
    LATCHED_CLOCK,
    CLOCK_AS_DATA,
    LATE_EDGE,
    UNCONTROLLED_RESET,
    N_X_CAUSES
} x_cause;

static const char *const x_cause_texts[N_X_CAUSES] = {
    [UNCHAINED] = "in no scan chain, so the value is X",
    [UNCONTROLLED_CLOCK] =
        "the clock does not rest while all clock inputs do, so the capture is X; see --clock and --constrain",
    [GLITCHING_RESET] =
        "its set or reset can glitch as the inputs change for a capture, so the value is X; see --constrain",
    [GLITCHING_CLOCK] = "a flip-flop gates the clock with no closed latch between, so the capture is X",
    [LATCHED_CLOCK] = "a clock reaches the enable of its clock gate, so the capture is X",
    [CLOCK_AS_DATA] = "a clock reaches the data or reset pin, so the capture is X",
    [LATE_EDGE] = "clocked on the falling edge, after a flip-flop that it reads has changed, so the capture is X",
    [UNCONTROLLED_RESET] =
        "another flip-flop can set or reset it after the clock, so the capture is X; see --constrain",
};

static const flt_design_rule x_cause_rules[N_X_CAUSES] = {
    [UNCHAINED] = FLT_RULE_NO_CHAIN,
    [UNCONTROLLED_CLOCK] = FLT_RULE_UNCONTROLLED_CLOCK,
    [GLITCHING_RESET] = FLT_RULE_UNCONTROLLED_RESET,
    [GLITCHING_CLOCK] = FLT_RULE_CLOCK_GLITCH,
    [LATCHED_CLOCK] = FLT_RULE_CLOCK_AS_DATA,
    [CLOCK_AS_DATA] = FLT_RULE_CLOCK_AS_DATA,
    [LATE_EDGE] = FLT_RULE_LATE_EDGE,
    [UNCONTROLLED_RESET] = FLT_RULE_UNCONTROLLED_RESET,
};

static bool has_frames(const flt_dft *dft) { return dft->b->test_access.procedure.links; }

/* What keeps a flip-flop from capturing as the graph says, whether or not it is in a chain. */
static x_cause flaw_of(const flt_dft *dft, uint32_t index) {
    const flt_draft_storage *s = &dft->b->storage.at[index];
    uint8_t controls = flt_dft_origins(dft, s->clear) | flt_dft_origins(dft, s->preset),
            data = flt_dft_origins(dft, s->next);
    flt_storage_notes clock = dft->notes[index];
    if (clock.off == FLT_LEVEL_X || (flt_dft_is_scan_cell(dft, index) && clock.off != clock.off_in_shift))
        return UNCONTROLLED_CLOCK;
    if (clock.reset_may_glitch) return GLITCHING_RESET;
    if (clock.may_glitch) return GLITCHING_CLOCK;
    if (flt_dft_origins(dft, s->clock) & FLT_FROM_LATCHED_CLOCK) return LATCHED_CLOCK;
    if ((controls | data) & FLT_FROM_CLOCK) return CLOCK_AS_DATA;
    if (clock.off && data & FLT_FROM_LEADING_EDGE && flt_dft_has_one_frame(dft)) return LATE_EDGE;
    return flt_dft_has_scan(dft) && controls & FLT_FROM_STORAGE ? UNCONTROLLED_RESET : N_X_CAUSES;
}

static x_cause x_cause_of(const flt_dft *dft, uint32_t index) {
    return flt_dft_has_scan(dft) && !dft->notes[index].is_chained ? UNCHAINED : flaw_of(dft, index);
}

static flt_status report(flt_dft *dft, const flt_draft_storage *s, x_cause why) {
    flt_wire blame = s->state;
    if (why == UNCONTROLLED_CLOCK || why == GLITCHING_CLOCK) blame = flt_dft_root_cause(dft, s->clock);
    if (why == GLITCHING_RESET)
        blame = flt_dft_root_cause(dft, flt_dft_may_be_on(dft, s->clear) ? s->clear : s->preset);
    if (why == UNCONTROLLED_RESET)
        blame = flt_dft_root_cause(dft, flt_dft_origins(dft, s->clear) & FLT_FROM_STORAGE ? s->clear : s->preset);
    if (why == CLOCK_AS_DATA && flt_dft_origins(dft, s->next) & FLT_FROM_CLOCK)
        blame = flt_dft_clock_behind(dft, s->next);
    if (why == LATE_EDGE) blame = flt_dft_early_source(dft, s->next);
    if (why == UNCHAINED && s->clock != FLT_NONE) blame = flt_dft_behind_buffers(dft, s->clock);
    return flt_draft_report(dft->b, (flt_finding){x_cause_rules[why], blame, .storage = s}, "%s", x_cause_texts[why]);
}

static void add_link(flt_builder *b, flt_link link) {
    flt_procedure *p = &b->test_access.procedure;
    p->links[p->n_links++] = link;
}

/* Makes a wire that is 1 in a cycle in which the flip-flop gets its edge. */
static flt_status make_pulse(flt_dft *dft, uint32_t index, flt_wire *pulse, flt_loc loc) {
    flt_builder *b = dft->b;
    const flt_draft_storage *s = &b->storage.at[index];
    flt_storage_notes clock = dft->notes[index];
    *pulse = s->clock;
    FLT_TRY(flt_draft_tap(b, pulse, s->state, 2, loc));
    if (clock.off != s->on_falling_edge) FLT_TRY(flt_draft_hidden_gate(b, FLT_GATE_NOT, pulse, 1, loc, pulse));
    if (clock.has_late_gate) { /* At rest its clock pin follows the latch, which may be X; but the latch is closed then.
                                */
        const flt_draft_storage *latch = &b->storage.at[clock.gate_latch];
        flt_wire terms[] = {latch->state, latch->clock, *pulse};
        if (!clock.gate_level) FLT_TRY(flt_draft_hidden_gate(b, FLT_GATE_NOT, terms, 1, loc, &terms[0]));
        return flt_draft_hidden_gate(b, FLT_GATE_AND, terms, 3, loc, pulse);
    }
    if (!clock.off || !has_frames(dft)) return FLT_OK;
    FLT_TRY(flt_draft_hidden_gate(b, FLT_GATE_BUF, pulse, 1, loc, pulse));
    add_link(b, (flt_link){FLT_LINK_SAMPLE, *pulse, FLT_NONE, FLT_NONE, FLT_NONE});
    return FLT_OK;
}

/* Makes *captured the old state unless the clock pulses. If the two agree, an unknown clock does no harm. But many
 * models of cells give X then, and from frame to frame an X soon reaches a clock gate, so there it gives X too. */
static flt_status gate_by_clock(flt_dft *dft, uint32_t index, flt_wire old, flt_wire *captured, flt_loc loc) {
    flt_builder *b = dft->b;
    flt_wire state = b->storage.at[index].state, pulse, quiet, terms[3];
    FLT_TRY(flt_draft_tap(b, &old, state, 1, loc));
    FLT_TRY(make_pulse(dft, index, &pulse, loc));
    FLT_TRY(flt_draft_hidden_gate(b, FLT_GATE_NOT, &pulse, 1, loc, &quiet));
    FLT_TRY(flt_draft_hidden_gate(b, FLT_GATE_AND, (flt_wire[]){pulse, *captured}, 2, loc, &terms[0]));
    FLT_TRY(flt_draft_hidden_gate(b, FLT_GATE_AND, (flt_wire[]){quiet, old}, 2, loc, &terms[1]));
    const flt_wire unknown_clock[] = {pulse, quiet}, both[] = {*captured, old};
    FLT_TRY(flt_draft_hidden_gate(b, FLT_GATE_AND, has_frames(dft) ? unknown_clock : both, 2, loc, &terms[2]));
    return flt_draft_hidden_gate(b, FLT_GATE_OR, terms, 3, loc, captured);
}

/* Makes the flip-flop's loaded value X. It keeps its stimulus column, but nothing reads that column. */
static flt_status hide_load(flt_builder *b, flt_draft_storage *s, flt_wire held, flt_loc loc) {
    FLT_TRY(flt_dft_name_after_net(b, s));
    b->wires.at[held].kind = FLT_GATE_UNKNOWN;
    return flt_draft_hidden_source(b, FLT_GATE_FLIP_FLOP, loc, &b->q.at[s->flip_flop]);
}

/* A set and a reset that are both on are released together for the unload, so either may have the last word. */
static flt_status blank_race(flt_dft *dft, const flt_draft_storage *s, flt_wire *captured, flt_loc loc) {
    flt_wire terms[] = {flt_draft_clear_request(s), flt_draft_preset_request(s), FLT_NONE}, races;
    if (flt_dft_has_one_frame(dft) || s->controls_may_clash || !flt_dft_may_be_on(dft, terms[0]) ||
        !flt_dft_may_be_on(dft, terms[1]))
        return FLT_OK;
    FLT_TRY(flt_draft_hidden_gate(dft->b, FLT_GATE_UNKNOWN, NULL, 0, loc, &terms[2]));
    FLT_TRY(flt_draft_hidden_gate(dft->b, FLT_GATE_AND, terms, 3, loc, &races));
    return flt_draft_hidden_gate(dft->b, FLT_GATE_XOR, (flt_wire[]){*captured, races}, 2, loc, captured);
}

static flt_status model(flt_dft *dft, uint32_t index, x_cause why) {
    flt_builder *b = dft->b;
    flt_draft_storage *s = &b->storage.at[index];
    flt_storage_notes clock = dft->notes[index];
    flt_loc loc = flt_draft_loc(b, s->state);
    flt_wire captured = s->next, held = s->state, unknown;
    bool has_gate = clock.on != !clock.off || clock.has_late_gate;
    bool may_stay_away = has_gate || b->test_access.procedure.n_clocks;
    bool is_gated = s->clock != FLT_NONE && clock.off != FLT_LEVEL_X && may_stay_away;
    if (is_gated || why != N_X_CAUSES) FLT_TRY(flt_draft_tap(b, &captured, s->state, 0, loc));
    if (captured != s->next) s->d_tap = captured;
    if (is_gated && !has_gate) FLT_TRY(flt_dft_hide_state(b, s, &held));
    if (is_gated) FLT_TRY(gate_by_clock(dft, index, held, &captured, loc));
    FLT_TRY(flt_draft_override(b, s, &captured, loc));
    if (has_frames(dft)) {
        bool is_sound = flaw_of(dft, index) == N_X_CAUSES;
        add_link(b, (flt_link){is_sound && clock.off ? FLT_LINK_TRAILING : FLT_LINK_LEADING, held,
                               is_sound ? captured : FLT_NONE, FLT_NONE, s->flip_flop});
    }
    FLT_TRY(blank_race(dft, s, &captured, loc));
    if (why != N_X_CAUSES) {
        /* The logic stays connected, so that its faults count as constrained and not as redundant. */
        FLT_TRY(flt_draft_hidden_gate(b, FLT_GATE_UNKNOWN, NULL, 0, loc, &unknown));
        FLT_TRY(flt_draft_hidden_gate(b, FLT_GATE_XOR, (flt_wire[]){captured, unknown}, 2, loc, &captured));
    }
    b->d.at[s->flip_flop] = captured;
    /* A clock that the tester does not control may have an edge as the inputs leave their levels for shifting, which
     * spoils the load. So does a glitch on a reset. */
    bool spoils_load = (why == UNCONTROLLED_CLOCK || why == GLITCHING_RESET) && b->test_access.n_chains;
    return why == UNCHAINED || spoils_load ? hide_load(b, s, held, loc) : FLT_OK;
}

/* A latch that may or may not be open while the clocks rest needs no link, as it is X in every frame. */
static void link_latch(flt_dft *dft, uint32_t index) {
    const flt_draft_storage *s = &dft->b->storage.at[index];
    flt_storage_notes gate = dft->notes[index];
    bool is_open = flt_dft_is_open(dft, s);
    if (!is_open && gate.off != 0) return;
    bool is_flawed =
        gate.may_glitch || flt_dft_origins(dft, s->next) & FLT_FROM_CLOCK ||
        flt_dft_origins(dft, s->clock) & FLT_FROM_LATCHED_CLOCK ||
        (flt_dft_origins(dft, s->clear) | flt_dft_origins(dft, s->preset)) & (FLT_FROM_STORAGE | FLT_FROM_CLOCK);
    flt_link link = {is_open ? FLT_LINK_OPEN_LATCH : FLT_LINK_CLOSED_LATCH, s->state, is_flawed ? FLT_NONE : s->next,
                     s->clock, FLT_NONE};
    if (is_open && !is_flawed && gate.on == 0 && !gate.reads_other_domain) link.kind = FLT_LINK_SAMPLE;
    add_link(dft->b, link);
}

/* A scan-in port that no response depends on needs no column. */
static flt_status tie_scan_ins(flt_dft *dft) {
    const flt_builder *b = dft->b;
    flt_dft_graph *g = &dft->graph;
    bool *is_seen = FLT_NEW(bool, g->n_wires);
    if (!is_seen) return flt_fail_memory(b->err);
    for (size_t i = 0; i < b->observed.n; i++) is_seen[b->observed.at[i]] = true;
    FLT_FOR_STORAGE(s, b) {
        if (dft->notes[s - b->storage.at].is_in_codec) continue;
        const flt_wire pins[] = {s->next, s->clock, s->clear, s->preset};
        for (size_t i = 0;
             (s->flip_flop != FLT_NONE || (has_frames(dft) && !flt_dft_is_open(dft, s))) && i < FLT_COUNT(pins); i++)
            if (pins[i] != FLT_NONE) is_seen[pins[i]] = true;
    }
    for (uint32_t port = 0; port < b->inputs.n; port++) {
        if (dft->ports[port].role != FLT_PORT_SCAN_IN) continue;
        bool matters = false;
        uint32_t n = flt_dft_graph_spread(g, b->inputs.at[port], FLT_FROM_PROBE);
        for (uint32_t i = 0; i < n; i++) matters |= is_seen[g->queue[i]];
        flt_dft_graph_end_visits(g, n);
        if (!matters) dft->ports[port].capture = '0';
    }
    free(is_seen);
    return FLT_OK;
}

/* The tester does not measure a pad that it drives. */
static bool is_clock_pad(const flt_dft *dft, flt_wire output) {
    const flt_pad *pad = flt_draft_pad_at(dft->b, output);
    return pad && flt_dft_origins(dft, pad->input) & FLT_FROM_CLOCK;
}

static flt_status blank_clocked_outputs(flt_dft *dft) {
    flt_builder *b = dft->b;
    for (size_t i = 0; i < b->observed.n; i++) {
        if (!(dft->graph.from[b->observed.at[i]] & FLT_FROM_CLOCK)) continue;
        flt_loc loc = flt_draft_loc(b, b->outputs.at[i]);
        if (!is_clock_pad(dft, b->outputs.at[i])) {
            FLT_TRY(flt_draft_report(b, (flt_finding){.rule = FLT_RULE_CLOCK_AS_DATA, .blame = b->outputs.at[i]},
                                     "a clock reaches output '%s', which is X",
                                     flt_builder_wire_name(b, b->outputs.at[i])));
            FLT_TRY(flt_draft_report_unread(b, b->observed.at[i]));
        }
        FLT_TRY(flt_draft_hidden_gate(b, FLT_GATE_UNKNOWN, NULL, 0, loc, &b->observed.at[i]));
    }
    return FLT_OK;
}

/* A clock has both levels in a cycle, so logic that it reaches keeps no restriction for sure. */
static flt_status blank_clocked_terms(flt_dft *dft) {
    flt_builder *b = dft->b;
    for (flt_restriction *r = b->restrictions.at; r && r < b->restrictions.at + b->restrictions.n; r++)
        for (flt_restriction_term *term = r->terms; term < r->terms + r->n_terms; term++) {
            flt_wire wire = flt_draft_root(b, term->net);
            if (flt_dft_is_port(dft, wire) || !(flt_dft_origins(dft, wire) & FLT_FROM_CLOCK)) continue;
            FLT_TRY(flt_draft_hidden_gate(b, FLT_GATE_UNKNOWN, NULL, 0, flt_draft_loc(b, wire), &term->net));
        }
    return FLT_OK;
}

/* Marking all that storage reaches covers most of the design, so it is done only if some flip-flop needs it. */
static void mark_origins(flt_dft *dft) {
    const flt_builder *b = dft->b;
    bool has_late_edge = false, has_logic_on_reset = false;
    for (size_t i = 0; i < b->storage.n; i++) {
        const flt_draft_storage *s = &b->storage.at[i];
        has_late_edge |= s->flip_flop != FLT_NONE && dft->notes[i].off == 1;
        has_logic_on_reset |= flt_dft_follows_logic(dft, s->clear) || flt_dft_follows_logic(dft, s->preset);
    }
    flt_dft_graph_clear(&dft->graph, FLT_FROM_STORAGE);
    flt_dft_spread(dft, FLT_FROM_CLOCK | (has_logic_on_reset ? FLT_FROM_STORAGE : 0));
    /* Such a latch keeps what it saw with the clocks off, but its buffer in the netlist sees them on. */
    for (size_t i = 0; i < b->storage.n; i++) {
        const flt_draft_storage *s = &b->storage.at[i];
        if (s->flip_flop == FLT_NONE && dft->notes[i].on != 1 && flt_dft_origins(dft, s->state) & FLT_FROM_CLOCK)
            flt_dft_graph_spread(&dft->graph, s->state, FLT_FROM_LATCHED_CLOCK);
    }
    for (uint32_t i = 0; has_late_edge && i < b->storage.n; i++)
        if (flt_dft_may_change_early(dft, i) || dft->notes[i].reset_may_glitch || flaw_of(dft, i) == UNCONTROLLED_RESET)
            flt_dft_graph_spread(&dft->graph, b->storage.at[i].state, FLT_FROM_LEADING_EDGE);
}

/* Whether one flip-flop captures what another has just taken, or a bus has a state of its own between their edges. */
static bool edges_interact(const flt_dft *dft) {
    const flt_builder *b = dft->b;
    for (size_t i = 0; i < b->storage.n; i++)
        if (b->storage.at[i].flip_flop != FLT_NONE && dft->notes[i].off == 1 &&
            flt_dft_origins(dft, b->storage.at[i].next) & FLT_FROM_LEADING_EDGE)
            return true;
    for (size_t i = 0; i < b->restrictions.n; i++)
        for (uint32_t k = 0; k < b->restrictions.at[i].n_terms; k++)
            if (flt_dft_origins(dft, flt_draft_root(b, b->restrictions.at[i].terms[k].net)) & FLT_FROM_LEADING_EDGE)
                return true;
    return false;
}

/* Leaves the graph in capture mode, with its origins marked. */
static flt_status plan_frames(flt_dft *dft) {
    flt_builder *b = dft->b;
    flt_procedure *p = &b->test_access.procedure;
    for (size_t i = 0; i < b->storage.n; i++) dft->notes[i].off_in_shift = dft->notes[i].off;
    flt_dft_close_latches(dft);
    flt_dft_enter(dft, FLT_MODE_CAPTURE);
    flt_dft_measure_clocks(dft);
    bool has_late_gate = flt_dft_find_late_gates(dft);
    FLT_TRY(flt_dft_report_latches(dft));
    if (!flt_dft_find_glitches(dft)) return flt_fail_memory(b->err);
    FLT_TRY(flt_dft_find_domains(dft));
    mark_origins(dft);
    if (flt_dft_has_one_frame(dft) || !(p->n_cycles > 1 || has_late_gate || edges_interact(dft))) return FLT_OK;
    p->links = FLT_NEW(flt_link, b->storage.n + b->q.n);
    return p->links ? FLT_OK : flt_fail_memory(b->err);
}

flt_status flt_dft_capture(flt_dft *dft) {
    const flt_builder *b = dft->b;
    FLT_TRY(plan_frames(dft));
    FLT_TRY(tie_scan_ins(dft));
    FLT_TRY(blank_clocked_outputs(dft));
    FLT_TRY(blank_clocked_terms(dft));

    for (uint32_t i = 0; i < b->storage.n; i++) {
        x_cause why = b->storage.at[i].flip_flop == FLT_NONE ? N_X_CAUSES : x_cause_of(dft, i);
        if (dft->notes[i].is_stranded) why = flt_dft_is_scan_cell(dft, i) ? flaw_of(dft, i) : N_X_CAUSES;
        bool is_known = flt_dft_register_level(dft, i, FLT_MODE_CAPTURE) != FLT_LEVEL_X;
        if (why != N_X_CAUSES && !is_known && !dft->notes[i].is_in_codec) FLT_TRY(report(dft, &b->storage.at[i], why));
    }
    for (uint32_t i = 0; i < b->storage.n; i++) {
        if (b->storage.at[i].flip_flop != FLT_NONE)
            FLT_TRY(model(dft, i, x_cause_of(dft, i)));
        else if (has_frames(dft))
            link_latch(dft, i);
    }
    return FLT_OK;
}
