/* Finds the buses whose drivers can fight, and those that can float. Each is a search for values of the ports and the
 * flip-flops, by splitting cases, so that a decoder which keeps the drivers apart is recognized. */
#include "base/lower_bound.h"
#include "base/search_limits.h"
#include "netlist/build/findings.h"
#include "netlist/dft/held_levels.h"

#include <string.h>

typedef enum { IMPOSSIBLE, POSSIBLE, UNDECIDED } verdict;

typedef struct {
    flt_builder *b;
    flt_dft_graph g;
    FLT_VEC(flt_restriction_term) goals;
    uint32_t n_splits_left; /* for this bus */
    int64_t n_nets_left;    /* for all */
} bus_search;

/* Walks back from an unknown wire to a source, and to the value there that is likely to help. FLT_NONE on a loop. */
static flt_wire pick_source(bus_search *s, flt_wire wire, bool *value) {
    for (uint32_t n_steps = 0; n_steps < s->g.n_wires; n_steps++, s->n_nets_left--) {
        const flt_draft_wire *w = &s->b->wires.at[wire];
        uint32_t i = 0;
        while (i < w->n_pins && s->g.level[flt_draft_input(s->b, wire, i)] != FLT_LEVEL_X) i++;
        if (i == w->n_pins) return wire;
        *value ^= flt_gate_inverts(w->kind);
        wire = flt_draft_input(s->b, wire, i);
    }
    return FLT_NONE;
}

/* If the goals can all hold, it leaves values in the graph under which they do. */
// NOLINTNEXTLINE(misc-no-recursion): FLT_BUS_SPLITS bounds it
static verdict reach_goals(bus_search *s) {
    const flt_restriction_term *open = NULL;
    for (size_t i = s->goals.n; i-- > 0;) {
        uint8_t level = s->g.level[s->goals.at[i].net];
        if (level == FLT_LEVEL_X) open = &s->goals.at[i];
        if (level == !s->goals.at[i].value) return IMPOSSIBLE;
    }
    if (!open) return POSSIBLE;
    bool value = open->value;
    flt_wire source = s->n_splits_left && s->n_nets_left > 0 ? pick_source(s, open->net, &value) : FLT_NONE;
    if (source == FLT_NONE) return UNDECIDED;
    s->n_splits_left--;
    verdict found = IMPOSSIBLE;
    for (uint32_t tries = 0, n_known = s->g.n_known; found == IMPOSSIBLE && tries < 2; tries++, value = !value) {
        flt_dft_graph_undo(&s->g, n_known);
        flt_dft_graph_assign(&s->g, source, value);
        s->n_nets_left -= s->g.n_known - n_known;
        found = reach_goals(s);
    }
    return found;
}

/* *level becomes that of the bus, under the values that were found. */
static verdict search(bus_search *s, flt_wire bus, uint8_t *level) {
    uint32_t n_known = s->g.n_known;
    s->n_splits_left = FLT_BUS_SPLITS;
    verdict found = reach_goals(s);
    *level = s->g.level[bus];
    flt_dft_graph_undo(&s->g, n_known);
    s->goals.n = 0;
    return found;
}

static flt_status add_goal(bus_search *s, flt_wire wire, bool value) {
    flt_restriction_term goal = {.net = flt_draft_root(s->b, wire), .value = value};
    return FLT_PUSH(s->goals, goal) ? FLT_OK : flt_fail_memory(s->b->err);
}

static flt_status report(flt_builder *b, flt_design_rule rule, flt_wire bus, const char *what) {
    FLT_TRY(flt_draft_report(b, (flt_finding){.rule = rule, .blame = bus}, "bus '%s' %s", flt_builder_wire_name(b, bus),
                             what));
    size_t first = FLT_LOWER_BOUND(b->drivers.at, b->drivers.n, wire, bus); /* they are sorted by their wires */
    for (size_t i = first; i < b->drivers.n && b->drivers.at[i].wire == bus; i++) {
        const char *cell;
        FLT_TRY(flt_draft_instance_of(b, b->drivers.at[i].enable, &cell));
        if (cell) FLT_TRY(flt_draft_report_cell(b, cell));
    }
    return FLT_OK;
}

static flt_status find_fights(bus_search *s, bool shifts) {
    flt_builder *b = s->b;
    flt_dft_graph_hold_levels(&s->g, shifts);
    for (size_t i = 0; i < b->restrictions.n; i++) {
        const flt_restriction *r = &b->restrictions.at[i];
        if (strcmp(r->danger, FLT_BUS_FIGHT) != 0 || r->terms->after_pulse) continue;
        for (uint32_t k = 0; k < r->n_terms; k++) FLT_TRY(add_goal(s, r->terms[k].net, r->terms[k].value));
        verdict found = search(s, r->subject, &(uint8_t){0});
        if (shifts && found == POSSIBLE)
            FLT_TRY(
                report(b, FLT_RULE_SHIFT_CONTENTION, r->subject, "has drivers that can fight while the chains shift"));
        if (shifts && found == UNDECIDED)
            FLT_TRY(report(b, FLT_RULE_CONTENTION, r->subject,
                           "has logic too large to show that its drivers never fight while the chains shift"));
        if (!shifts && found != IMPOSSIBLE)
            FLT_TRY(report(b, FLT_RULE_CONTENTION, r->subject,
                           "may have drivers that fight in a capture, which generated patterns avoid"));
    }
    return FLT_OK;
}

/* The tester drives an inout port that floats, and a bus that no gate reads gives no X. */
static flt_status find_floating(bus_search *s) {
    flt_builder *b = s->b;
    for (size_t i = 0; i < b->inouts.n; i++) s->g.from[flt_draft_root(b, b->inouts.at[i].wire)] |= FLT_FROM_FREE_PORT;
    for (size_t i = 0; i < b->drivers.n;) {
        flt_wire bus = b->drivers.at[i].wire;
        for (; i < b->drivers.n && b->drivers.at[i].wire == bus; i++)
            FLT_TRY(add_goal(s, b->drivers.at[i].enable, false));
        uint8_t level;
        bool matters = !s->g.from[bus] && s->g.reader_at[bus + 1] > s->g.reader_at[bus];
        if (search(s, bus, &level) == POSSIBLE && level == FLT_LEVEL_X && matters)
            FLT_TRY(report(b, FLT_RULE_FLOATING_BUS, bus, "is X whenever all its drivers are off"));
    }
    return FLT_OK;
}

/* Or could, if its chains were not broken. */
static bool can_shift(const flt_builder *b) {
    for (uint32_t i = 0; i < b->test_access.n_ports; i++)
        if (b->test_access.ports[i].role == FLT_PORT_SCAN_ENABLE) return true;
    return b->test_access.n_chains;
}

flt_status flt_draft_check_buses(flt_builder *builder) {
    if (!builder->drivers.n) return FLT_OK;
    bus_search s = {.b = builder, .n_nets_left = FLT_BUS_VISITED_NETS};
    flt_status status = flt_dft_graph_init(&s.g, builder) ? FLT_OK : flt_fail_memory(builder->err);
    if (status == FLT_OK && can_shift(builder)) status = find_fights(&s, true);
    if (status == FLT_OK) status = find_fights(&s, false);
    if (status == FLT_OK) status = find_floating(&s);
    flt_dft_graph_release(&s.g);
    free(s.goals.at);
    return status;
}
