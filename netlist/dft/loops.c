/* Cuts the loops of a draft. A cut puts X in place of a value, so whatever stays known is true of the real loop.
 *
 * A loop that a held input or a constant blocks is cut at the blocked pin, where the X does no harm. Any other is a
 * violation, and one of its wires becomes X: a latch or an asynchronous control if it has one, and otherwise the wire
 * nearest the outputs. Loops that share wires form a *tangle*, a strongly connected component, which Tarjan's algorithm
 * finds (SIAM J. Computing 1, 1972). */
#include "netlist/build/findings.h"
#include "netlist/dft/held_levels.h"
#include "netlist/dft/oscillation.h"

#include <stdio.h>
#include <string.h>

#define FINISHED (FLT_NONE - 1)

typedef struct {
    uint32_t arrival;    /* in the search; 0 before it, and FINISHED once its tangle is known */
    uint32_t lowest;     /* the earliest unfinished arrival that it reaches */
    uint32_t next_input; /* while it is on the path */
    flt_wire tangle;     /* the first wire of its tangle that the search met; FLT_NONE if it is on no loop */
    flt_wire first_tap;  /* the buffers that have taken over its pins, or 0 */
    bool is_on_path;
    bool closes_loop; /* the search came back to it; every loop has such a wire */
} wire_notes;

typedef struct {
    flt_builder *b;
    flt_dft_graph held; /* the draft before any cut, at the levels that captures hold */
    uint32_t n_wires;   /* later wires are on no loop */
    wire_notes *notes;
    flt_wire *path, *unfinished;
    uint32_t n_path, n_unfinished, n_arrivals;
} cutter;

static void enter(cutter *c, flt_wire wire) {
    c->n_arrivals++;
    c->notes[wire] = (wire_notes){c->n_arrivals, c->n_arrivals, 0, FLT_NONE, c->notes[wire].first_tap, true, false};
    c->path[c->n_path++] = c->unfinished[c->n_unfinished++] = wire;
}

static void leave(cutter *c) {
    flt_wire wire = c->path[--c->n_path];
    wire_notes *n = &c->notes[wire];
    n->is_on_path = false;
    if (n->lowest < n->arrival) {
        wire_notes *reader = &c->notes[c->path[c->n_path - 1]];
        reader->lowest = FLT_MIN(reader->lowest, n->lowest);
        return;
    }
    while (n->arrival != FINISHED) {
        wire_notes *member = &c->notes[c->unfinished[--c->n_unfinished]];
        member->arrival = FINISHED;
        member->tangle = n->closes_loop ? wire : FLT_NONE;
    }
}

static void search_from(cutter *c, flt_wire apex) {
    if (apex < c->n_wires && !c->notes[apex].arrival) enter(c, apex);
    while (c->n_path) {
        flt_wire gate = c->path[c->n_path - 1];
        wire_notes *n = &c->notes[gate];
        if (n->next_input == c->b->wires.at[gate].n_pins) {
            leave(c);
            continue;
        }
        flt_wire input = flt_draft_input(c->b, gate, n->next_input++);
        if (input >= c->n_wires) continue;
        c->notes[input].closes_loop |= c->notes[input].is_on_path;
        if (c->notes[input].arrival)
            n->lowest = FLT_MIN(n->lowest, c->notes[input].arrival);
        else
            enter(c, input);
    }
}

static flt_status find_tangles(cutter *c) {
    const flt_builder *b = c->b;
    free(c->path);
    free(c->unfinished);
    c->path = FLT_NEW(flt_wire, b->wires.n);
    c->unfinished = FLT_NEW(flt_wire, b->wires.n);
    wire_notes *notes = FLT_NEW(wire_notes, b->wires.n);
    for (flt_wire wire = 0; notes && wire < c->n_wires; wire++) notes[wire].first_tap = c->notes[wire].first_tap;
    free(c->notes);
    c->notes = notes;
    if (!c->path || !c->unfinished || !c->notes) return flt_fail_memory(b->err);
    c->n_wires = (uint32_t)b->wires.n;
    c->n_arrivals = 0;
    for (size_t i = 0; i < b->observed.n; i++) search_from(c, b->observed.at[i]);
    for (size_t i = 0; i < b->d.n; i++) search_from(c, b->d.at[i]);
    for (flt_wire wire = 0; wire < c->n_wires; wire++) search_from(c, wire);
    return FLT_OK;
}

static bool share_tangle(const cutter *c, flt_wire gate, flt_wire input) {
    return input < c->n_wires && c->notes[input].tangle == c->notes[gate].tangle;
}

/* Makes a primitive gate a complex one, so that its pins keep their faults when it no longer reads them. */
static flt_status tap_pins(cutter *c, flt_wire gate) {
    flt_builder *b = c->b;
    if (b->wires.at[gate].flags & FLT_NET_COMPLEX_GATE) return FLT_OK;
    b->wires.at[gate].flags |= FLT_NET_COMPLEX_GATE;
    c->notes[gate].first_tap = (flt_wire)b->wires.n;
    for (uint32_t i = 0; i < b->wires.at[gate].n_pins; i++) {
        flt_wire tap = flt_draft_input(b, gate, i);
        flt_loc loc = flt_draft_loc(b, gate);
        FLT_TRY(flt_draft_is_hidden(b, tap) ? flt_draft_hidden_gate(b, FLT_GATE_BUF, &tap, 1, loc, &tap)
                                            : flt_draft_tap(b, &tap, gate, i, loc));
        b->pins.at[b->wires.at[gate].first_pin + i] = tap;
    }
    return FLT_OK;
}

static void move_to_tap(const cutter *c, flt_draft_site *site) {
    bool is_gate_pin = site->position < FLT_AT_D;
    if (is_gate_pin && c->notes[site->owner].first_tap)
        *site = (flt_draft_site){c->notes[site->owner].first_tap + site->position, 0};
}

static flt_status cut_pin(cutter *c, flt_wire gate, uint32_t position) {
    flt_builder *b = c->b;
    flt_wire unknown;
    FLT_TRY(tap_pins(c, gate));
    FLT_TRY(flt_draft_hidden_gate(b, FLT_GATE_UNKNOWN, NULL, 0, flt_draft_loc(b, gate), &unknown));
    b->wires.at[flt_draft_input(b, gate, position)].flags |= FLT_NET_EXPOSED;
    b->pins.at[b->wires.at[gate].first_pin + position] = unknown;
    return FLT_OK;
}

/* A known wire needs only the inputs that were known before it. Nothing needs a spare product. */
static flt_status cut_blocked_pins(cutter *c) {
    const flt_dft_graph *g = &c->held;
    uint32_t *rank = c->path; /* which is free between searches */
    memset(rank, 0xff, c->n_wires * sizeof *rank);
    for (uint32_t i = 0; i < g->n_known; i++) rank[g->trail[i]] = i;
    for (flt_wire gate = 0; gate < c->n_wires; gate++) {
        bool is_known = g->level[gate] != FLT_LEVEL_X;
        if (c->notes[gate].tangle == FLT_NONE || !(is_known || c->b->wires.at[gate].traits & FLT_WIRE_SPARE)) continue;
        bool was_tapped = c->b->wires.at[gate].flags & FLT_NET_COMPLEX_GATE;
        uint32_t n_pins = c->b->wires.at[gate].n_pins;
        for (uint32_t i = 0; i < n_pins; i++) {
            flt_wire input = flt_draft_input(c->b, gate, i);
            if (!was_tapped && c->notes[gate].first_tap) input = flt_draft_input(c->b, input, 0);
            if (share_tangle(c, gate, input) && rank[input] >= rank[gate]) FLT_TRY(cut_pin(c, gate, i));
        }
    }
    return FLT_OK;
}

static flt_wire step_back(const cutter *c, flt_wire gate) {
    uint32_t i = 0;
    while (!share_tangle(c, gate, flt_draft_input(c->b, gate, i))) i++;
    return flt_draft_input(c->b, gate, i);
}

enum { MAX_NAMES_SHOWN = 6, MAX_NAME_SHOWN = 120 };

typedef struct {
    char text[(MAX_NAMES_SHOWN + 2) * (MAX_NAME_SHOWN + sizeof " -> ")];
    flt_wire first;
} loop_name;

/* One loop of a tangle, in which each wire reads the next. It lasts until the next call. */
static const flt_wire *pick_loop(cutter *c, flt_wire tangle, uint32_t *length) {
    flt_wire *loop = c->path, wire = tangle;
    for (*length = 0; !c->notes[wire].is_on_path; wire = step_back(c, wire)) {
        c->notes[wire].is_on_path = true;
        loop[(*length)++] = wire;
    }
    for (; *loop != wire; loop++) --*length;
    return loop;
}

/* Along the signal: "a -> b -> a". */
static loop_name name_loop(const cutter *c, const flt_wire *loop, uint32_t length) {
    loop_name name = {.first = *loop};
    size_t used = 0, n_named = 0;
    for (uint32_t i = length; i > 0; i--) {
        flt_wire wire = loop[i % length];
        if (flt_draft_is_hidden(c->b, wire)) continue;
        if (!n_named) name.first = wire;
        if (n_named++ > MAX_NAMES_SHOWN) continue;
        const char *shown = n_named > MAX_NAMES_SHOWN ? "..." : flt_builder_wire_name(c->b, wire);
        used += (size_t)snprintf(name.text + used, sizeof name.text - used, "%.*s -> ", MAX_NAME_SHOWN, shown);
    }
    snprintf(name.text + used, sizeof name.text - used, "%.*s", MAX_NAME_SHOWN,
             n_named ? flt_builder_wire_name(c->b, name.first) : "inside the cell");
    return name;
}

/* Leaves in `violation` that of each wire on a loop. */
static flt_status report_tangles(cutter *c, uint32_t *violation) {
    flt_builder *b = c->b;
    for (flt_wire wire = 0; wire < c->n_wires; wire++) {
        if (c->notes[wire].tangle != wire) continue;
        uint32_t length;
        const flt_wire *loop = pick_loop(c, wire, &length);
        loop_name name = name_loop(c, loop, length);
        FLT_TRY(flt_draft_restrict_oscillation(b, &c->held, loop, length, name.first));
        FLT_TRY(flt_draft_report(b, (flt_finding){.rule = FLT_RULE_LOOP, .blame = name.first},
                                 "feedback passes no flip-flop, so it is X: %s", name.text));
        violation[wire] = b->findings.last;
    }
    for (flt_wire wire = 0; wire < c->n_wires; wire++) {
        if (c->notes[wire].tangle == FLT_NONE) continue;
        b->findings.last = violation[wire] = violation[c->notes[wire].tangle];
        const char *cell;
        FLT_TRY(flt_draft_instance_of(b, wire, &cell));
        if (cell) FLT_TRY(flt_draft_report_cell(b, cell));
    }
    return FLT_OK;
}

static flt_status cut_wire(cutter *c, flt_wire wire, uint32_t violation) {
    flt_builder *b = c->b;
    /* The buffer behind a pin has that pin's faults, so the cut goes to the net before it. */
    if (flt_draft_is_hidden(b, wire) && b->wires.at[wire].n_pins == 1 &&
        !flt_draft_is_hidden(b, flt_draft_input(b, wire, 0)))
        wire = flt_draft_input(b, wire, 0);
    if (!b->wires.at[wire].n_pins) return FLT_OK;
    FLT_TRY(tap_pins(c, wire));
    b->findings.last = violation;
    for (uint32_t i = 0; i < b->wires.at[wire].n_pins; i++) {
        b->wires.at[flt_draft_input(b, wire, i)].flags |= FLT_NET_EXPOSED;
        FLT_TRY(flt_draft_report_unread(b, flt_draft_input(b, wire, i)));
    }
    b->wires.at[wire].kind = FLT_GATE_UNKNOWN;
    b->wires.at[wire].n_pins = 0;
    return flt_draft_report_unknown(b, wire);
}

/* Wires that are added meanwhile lie on no loop, so `violation` need not cover them. */
static flt_status cut_live_loops(cutter *c, uint32_t *violation) {
    FLT_TRY(report_tangles(c, violation));
    for (flt_wire wire = 0; wire < c->n_wires; wire++)
        if (c->notes[wire].tangle != FLT_NONE && c->b->wires.at[wire].traits & FLT_WIRE_CUTTABLE)
            FLT_TRY(cut_wire(c, wire, violation[wire]));
    FLT_TRY(find_tangles(c));
    for (flt_wire wire = 0; wire < c->n_wires; wire++)
        if (c->notes[wire].closes_loop) FLT_TRY(cut_wire(c, wire, violation[wire]));
    return FLT_OK;
}

static flt_status cut_all(cutter *c) {
    flt_builder *b = c->b;
    if (!flt_dft_graph_init(&c->held, b)) return flt_fail_memory(b->err);
    flt_dft_graph_hold_levels(&c->held, false);
    for (size_t i = 0; i < b->observed.n; i++) c->held.from[b->observed.at[i]] |= FLT_FROM_PROBE;
    for (size_t i = 0; i < b->d.n; i++) c->held.from[b->d.at[i]] |= FLT_FROM_PROBE;
    FLT_TRY(find_tangles(c));
    FLT_TRY(cut_blocked_pins(c));
    FLT_TRY(find_tangles(c));
    uint32_t *violation = FLT_NEW(uint32_t, c->n_wires);
    flt_status status = violation ? cut_live_loops(c, violation) : flt_fail_memory(b->err);
    free(violation);
    FLT_TRY(status);
    for (size_t i = 0; i < b->instance_pins.n; i++) move_to_tap(c, &b->instance_pins.at[i].site);
    for (size_t i = 0; i < b->marks.n; i++) move_to_tap(c, &b->marks.at[i].site);
    return FLT_OK;
}

flt_status flt_draft_cut_loops(flt_builder *builder) {
    cutter c = {.b = builder};
    flt_status status = cut_all(&c);
    flt_dft_graph_release(&c.held);
    free(c.notes);
    free(c.path);
    free(c.unfinished);
    return status;
}
