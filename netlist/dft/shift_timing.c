/* Whether a bit moves by exactly one cell in each shift, whatever edges and latches lie on its way.
 *
 * Time counts in quarters of a cycle. A cell that is clocked at time t needs the bit that its source took in the cycle
 * before, so the next bit must arrive no earlier than t, and before t + CYCLE. A latch holds a change back until it
 * opens. A change that arrives just as a cell is clocked or a latch closes is in time only if the clocks have no skew.
 */
#include "base/search_limits.h"
#include "netlist/cells/pin_name_hints.h"
#include "netlist/dft/test_mode.h"

enum { LEADING_EDGE = 0, TRAILING_EDGE = 2, INPUTS_CHANGE = 3, CYCLE = 4 };

/* The way of a bit from one cell or port to the next. */
typedef struct {
    uint32_t n_latches;
    uint32_t latches[FLT_TRACE_LATCHES]; /* from the last to the first */
    bool is_too_long;
} path;

/* The next wire towards the source that copies it too, or FLT_NONE. */
static flt_wire step_back(flt_dft *dft, flt_wire wire) {
    flt_wire source = dft->scan_trace[wire].source;
    if (dft->scan_trace[wire].is_reconvergent) {
        for (uint32_t i = 1, n = flt_dft_list_reconvergent(dft, wire); i < n; i++)
            if (dft->index[dft->graph.queue[i]] != FLT_NONE && dft->scan_trace[dft->graph.queue[i]].source == source)
                return dft->graph.queue[i];
        return FLT_NONE;
    }
    for (uint32_t i = 0; i < dft->b->wires.at[wire].n_pins; i++)
        if (dft->scan_trace[flt_draft_input(dft->b, wire, i)].source == source) return flt_draft_input(dft->b, wire, i);
    return FLT_NONE;
}

/* Before the source, only latches have an index. A loop passes one of them, or else the count of steps ends it. */
static path path_to(flt_dft *dft, flt_wire wire) {
    flt_wire source = dft->scan_trace[wire].source;
    path p = {0};
    if (dft->b->storage.n == dft->b->q.n) return p;
    for (uint32_t n = 0; wire != source && wire != FLT_NONE && !p.is_too_long && n < dft->graph.n_wires; n++) {
        uint32_t latch = dft->index[wire];
        p.is_too_long = latch != FLT_NONE && p.n_latches == FLT_TRACE_LATCHES;
        if (latch != FLT_NONE && !p.is_too_long) p.latches[p.n_latches++] = latch;
        wire = step_back(dft, wire);
    }
    return p;
}

/* A change on its way along a path. */
typedef struct {
    int time;
    const flt_draft_storage *sender; /* whose clock set that time; NULL for a port */
    bool is_stuck;                   /* at a latch that may not open */
    /* Each time that it arrives just as storage takes the old bit. */
    uint32_t n_races;
    struct {
        const flt_draft_storage *sender, *receiver;
    } races[FLT_TRACE_LATCHES + 1];
} change;

static void note_race(change *c, const flt_draft_storage *receiver) {
    c->races[c->n_races].sender = c->sender;
    c->races[c->n_races++].receiver = receiver;
}

static void pass_latch(const flt_dft *dft, uint32_t index, change *c) {
    flt_storage_notes gate = dft->notes[index];
    if (gate.off == 1 && gate.on == 1) return;
    c->is_stuck |= gate.off != 1 && (gate.off != 0 || gate.on != 1);
    int since_opening = (c->time + CYCLE - (gate.off ? TRAILING_EDGE : LEADING_EDGE)) % CYCLE;
    if (since_opening < CYCLE / 2 || gate.on == FLT_LEVEL_X) return;
    if (since_opening == CYCLE / 2) note_race(c, &dft->b->storage.at[index]);
    c->time += CYCLE - since_opening;
    c->sender = &dft->b->storage.at[index];
}

static int edge_of(const flt_dft *dft, const flt_draft_storage *flip_flop) {
    return dft->notes[flip_flop - dft->b->storage.at].off == 1 ? TRAILING_EDGE : LEADING_EDGE;
}

static change follow(flt_dft *dft, flt_wire wire, const path *p) {
    flt_wire source = dft->scan_trace[wire].source;
    change c = {.time = INPUTS_CHANGE, .is_stuck = p->is_too_long};
    if (!flt_dft_is_port(dft, source)) {
        c.sender = &dft->b->storage.at[dft->index[source]];
        c.time = edge_of(dft, c.sender);
    }
    for (uint32_t i = p->n_latches; i-- > 0;) pass_latch(dft, p->latches[i], &c);
    return c;
}

const char *flt_dft_mistiming(flt_dft *dft, flt_wire wire, const flt_draft_storage *reader) {
    path p = path_to(dft, wire);
    change c = follow(dft, wire, &p);
    int taken = reader ? edge_of(dft, reader) : LEADING_EDGE;
    if (c.is_stuck) return "a latch beside it is not sure to open while the chains shift";
    if (c.time < taken)
        return "it takes its bit at the end of the pulse that gave that bit to the flip-flop before it (the falling "
               "edge, unless --clock PIN=1 has the clock rest at 1)";
    return c.time < taken + CYCLE ? NULL : "a latch beside it holds the bit back until the next pulse";
}

static const flt_draft_storage *flip_flop_behind(const flt_dft *dft, flt_wire wire) {
    flt_wire source = dft->scan_trace[wire].source;
    return source == FLT_NONE || flt_dft_is_port(dft, source) ? NULL : &dft->b->storage.at[dft->index[source]];
}

/* Its clock must pulse in each capture, so patterns must have no choice of clocks. */
const flt_draft_storage *flt_dft_retimer(flt_dft *dft, uint32_t output) {
    const flt_builder *b = dft->b;
    const flt_draft_storage *s = b->protocol ? flip_flop_behind(dft, b->observed.at[output]) : NULL;
    if (!s || s->clock == FLT_NONE || edge_of(dft, s) != TRAILING_EDGE || !flip_flop_behind(dft, s->next)) return NULL;
    flt_wire clock = flt_dft_behind_buffers(dft, s->clock);
    if (!flt_dft_is_port(dft, clock) || dft->ports[dft->index[clock]].role != FLT_PORT_CLOCK) return NULL;
    path p = path_to(dft, s->next);
    change c = follow(dft, s->next, &p);
    if (c.is_stuck || c.time != LEADING_EDGE) return NULL;
    bool always_pulses =
        flt_sequence_steps(&b->test_access.sequence) || (!b->params.n_captures && flt_dft_count_clocks(dft) == 1);
    return always_pulses ? s : NULL;
}

flt_scan_trace flt_dft_trace_of_output(flt_dft *dft, uint32_t output) {
    flt_scan_trace shown = dft->scan_trace[dft->b->observed.at[output]];
    const flt_draft_storage *retimer = flt_dft_retimer(dft, output);
    if (!retimer) return shown;
    flt_scan_trace taken = dft->scan_trace[retimer->next];
    return (flt_scan_trace){.source = taken.source, .inverted = taken.inverted != shown.inverted};
}

/* The clock port of a storage element, or FLT_NONE. */
static uint32_t clock_of(flt_dft *dft, const flt_draft_storage *s) {
    flt_wire clock = s->clock == FLT_NONE ? FLT_NONE : flt_dft_clock_behind(dft, s->clock);
    return clock != FLT_NONE && flt_dft_is_port(dft, clock) ? dft->index[clock] : FLT_NONE;
}

static flt_status check_crossing(flt_dft *dft, flt_design_rule rule, const flt_draft_storage *sender,
                                 const flt_draft_storage *receiver) {
    uint32_t from = clock_of(dft, sender), to = clock_of(dft, receiver);
    if (from == FLT_NONE || to == FLT_NONE || flt_dft_are_synchronous(dft, from, to)) return FLT_OK;
    flt_finding finding = {rule, receiver->state, .storage = receiver, .cell = flt_draft_storage_name(dft->b, sender)};
    return flt_draft_report(
        dft->b, finding,
        "the scan chain crosses from '%s' to '%s' with no lock-up latch, so skew %scan make a good chip fail",
        flt_dft_port_name(dft, from), flt_dft_port_name(dft, to), rule == FLT_RULE_LOCK_UP ? "" : "of half a cycle ");
}

/* Marks the latches on the way as chained. */
static flt_status check_path(flt_dft *dft, flt_wire wire, const flt_draft_storage *reader, bool has_domains) {
    path p = path_to(dft, wire);
    change c = follow(dft, wire, &p);
    for (uint32_t i = 0; i < p.n_latches; i++) dft->notes[p.latches[i]].is_chained = true;
    if (reader && c.time == edge_of(dft, reader)) note_race(&c, reader);
    for (uint32_t i = 0; has_domains && i < c.n_races; i++)
        FLT_TRY(check_crossing(dft, FLT_RULE_LOCK_UP, c.races[i].sender, c.races[i].receiver));
    bool changes_edge = reader && c.sender && !p.n_latches && c.time > edge_of(dft, reader);
    return has_domains && changes_edge ? check_crossing(dft, FLT_RULE_EDGE_CROSSING, c.sender, reader) : FLT_OK;
}

flt_status flt_dft_check_lock_ups(flt_dft *dft) {
    const flt_builder *b = dft->b;
    bool has_domains = flt_dft_count_clocks(dft) > 1;
    for (uint32_t chain = 0; !dft->codec.is_traced && chain < b->test_access.n_chains; chain++)
        FLT_TRY(check_path(dft, b->observed.at[b->test_access.chains[chain].scan_out], NULL, has_domains));
    for (size_t i = 0; flt_dft_has_scan(dft) && i < b->storage.n; i++) {
        const flt_draft_storage *s = &b->storage.at[i];
        bool is_checked = dft->notes[i].is_chained || (dft->notes[i].is_stranded && b->params.only_to_check);
        const flt_draft_storage *sender = flip_flop_behind(dft, s->next);
        if (dft->codec.is_traced && !(sender && dft->notes[sender - b->storage.at].is_chained))
            continue; /* a codec's clock is taken to be in step with its chains */
        if (s->flip_flop != FLT_NONE && is_checked && dft->scan_trace[s->next].source != FLT_NONE)
            FLT_TRY(check_path(dft, s->next, s, has_domains));
    }
    return FLT_OK;
}

static bool may_be_skewed(flt_dft *dft, const flt_draft_storage *sender, const flt_draft_storage *receiver) {
    uint32_t from = clock_of(dft, sender), to = clock_of(dft, receiver);
    return from != FLT_NONE && to != FLT_NONE && !flt_dft_are_synchronous(dft, from, to);
}

static void count_flaws(flt_dft *dft, flt_wire wire, const flt_draft_storage *reader, flt_shift_flaws *flaws) {
    if (dft->scan_trace[wire].source == FLT_NONE) return;
    path p = path_to(dft, wire);
    change c = follow(dft, wire, &p);
    bool is_mistimed = flt_dft_mistiming(dft, wire, reader), races = false;
    if (reader && c.time == edge_of(dft, reader)) note_race(&c, reader);
    for (uint32_t i = 0; i < c.n_races; i++)
        races = races || may_be_skewed(dft, c.races[i].sender, c.races[i].receiver);
    flaws->n_mistimed += is_mistimed;
    flaws->n_races += races;
    flaws->may_blame_rest |= races || (p.n_latches && is_mistimed);
}

flt_shift_flaws flt_dft_count_shift_flaws(flt_dft *dft) {
    const flt_builder *b = dft->b;
    flt_shift_flaws flaws = {0};
    for (size_t i = 0; i < b->outputs.n; i++)
        if (flt_named_like_scan_out(flt_builder_wire_name(b, b->outputs.at[i])))
            count_flaws(dft, b->observed.at[i], NULL, &flaws);
    FLT_FOR_STORAGE(s, b) {
        if (flt_dft_is_muxed(dft, s)) count_flaws(dft, s->next, s, &flaws);
    }
    for (size_t i = 0; flaws.n_mistimed && i < b->storage.n; i++)
        flaws.may_blame_rest |= b->storage.at[i].flip_flop == FLT_NONE && dft->notes[i].off == 0;
    return flaws;
}
