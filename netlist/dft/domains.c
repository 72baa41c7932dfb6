/* Clock domains, and which of them exchange data in a capture. Nothing is known of the skew between two clock ports, so
 * a flip-flop that reads the other domain may see its old value or its new one if both pulse. */
#include "base/limits.h"
#include "netlist/dft/dft.h"

#include <stdio.h>
#include <string.h>

/* A flip-flop or latch that a clock reaches. Behind a multiplexer of clocks, it is a member of several domains. */
typedef struct {
    uint32_t storage, clock;
} member;

typedef FLT_VEC(member) member_vec;

/* Clock by clock. False when memory runs out. */
static bool list_members(flt_dft *dft, member_vec *members) {
    const flt_builder *b = dft->b;
    const flt_procedure *p = &b->test_access.procedure;
    bool ok = true;
    for (uint32_t clock = 0; ok && clock < p->n_clocks; clock++) {
        flt_dft_graph_spread(&dft->graph, b->inputs.at[p->clocks[clock].port], FLT_FROM_PROBE);
        for (uint32_t i = 0; ok && i < b->storage.n; i++)
            if (b->storage.at[i].clock != FLT_NONE && dft->graph.from[b->storage.at[i].clock] & FLT_FROM_PROBE)
                ok = FLT_PUSH(*members, (member){i, clock});
        flt_dft_graph_clear(&dft->graph, FLT_FROM_PROBE);
    }
    return ok;
}

static const char *clock_name(const flt_dft *dft, uint32_t clock) {
    return flt_dft_port_name(dft, dft->b->test_access.procedure.clocks[clock].port);
}

/* Notes that two clocks cross at a wire, unless they are synchronous. `reader` may be NULL. */
static flt_status cross(flt_dft *dft, uint32_t from, uint32_t to, flt_wire wire, const flt_draft_storage *reader) {
    flt_procedure *p = &dft->b->test_access.procedure;
    if (flt_dft_are_synchronous(dft, p->clocks[from].port, p->clocks[to].port)) return FLT_OK;
    p->crosses[from * p->n_clocks + to] = p->crosses[to * p->n_clocks + from] = true;
    char pair[sizeof dft->b->err->message];
    snprintf(pair, sizeof pair, "%s,%s", clock_name(dft, FLT_MIN(from, to)), clock_name(dft, FLT_MAX(from, to)));
    flt_finding finding = {FLT_RULE_CLOCK_CROSSING, wire, .blame_name = pair, .storage = reader};
    return flt_draft_report(dft->b, finding,
                            reader ? "data passes from '%s' to '%s', so no pattern pulses both at once"
                                   : "'%s' and '%s' act on one bus, so no pattern pulses both at once",
                            clock_name(dft, from), clock_name(dft, to));
}

/* The latch of a clock gate stays open while its own clock rests, so it does not guard another. */
static void find_foreign_gates(flt_dft *dft, member_vec members, uint32_t clock) {
    const flt_draft_storage *storage = dft->b->storage.at;
    flt_dft_graph *g = &dft->graph;
    for (size_t i = 0; i < members.n; i++)
        if (members.at[i].clock != clock) g->from[storage[members.at[i].storage].state] |= FLT_FROM_PROBE;
    for (size_t i = 0; i < members.n; i++)
        if (members.at[i].clock == clock && flt_dft_is_open(dft, &storage[members.at[i].storage]))
            flt_dft_graph_spread(g, storage[members.at[i].storage].state, FLT_FROM_PROBE);
    for (size_t i = 0; i < members.n; i++)
        if (members.at[i].clock != clock && g->from[storage[members.at[i].storage].clock] & FLT_FROM_PROBE)
            dft->notes[members.at[i].storage].may_glitch = true;
    flt_dft_graph_clear(g, FLT_FROM_PROBE);
}

/* Leaves FLT_FROM_PROBE on all that the clock's domain can change. Two clocks that reach one clock pin cross too, as
 * skew could make two pulses of them. */
static flt_status cross_at_storage(flt_dft *dft, member_vec members, uint32_t clock) {
    flt_builder *b = dft->b;
    flt_dft_graph *g = &dft->graph;
    flt_dft_graph_spread(g, b->inputs.at[b->test_access.procedure.clocks[clock].port], FLT_FROM_CLOCK);
    for (size_t i = 0; i < members.n; i++)
        if (members.at[i].clock == clock)
            flt_dft_graph_spread(g, b->storage.at[members.at[i].storage].state, FLT_FROM_PROBE);
    for (size_t i = 0; i < members.n; i++) {
        const flt_draft_storage *s = &b->storage.at[members.at[i].storage];
        if (members.at[i].clock == clock || !(g->from[s->next] & FLT_FROM_PROBE || g->from[s->clock] & FLT_FROM_CLOCK))
            continue;
        dft->notes[members.at[i].storage].reads_other_domain = true;
        FLT_TRY(cross(dft, clock, members.at[i].clock, s->state, s));
    }
    return FLT_OK;
}

/* A restriction holds before and after a pulse, but skew could break it in between. `reaches` has a row for each
 * restriction, with an entry for each clock. */
static flt_status cross_at_restrictions(flt_dft *dft, uint32_t clock, bool *reaches) {
    const flt_builder *b = dft->b;
    for (size_t i = 0; i < b->restrictions.n; i++) {
        const flt_restriction *r = &b->restrictions.at[i];
        bool *row = reaches + i * b->test_access.procedure.n_clocks;
        for (uint32_t k = 0; k < r->n_terms; k++)
            row[clock] |=
                r->terms[k].after_pulse && dft->graph.from[flt_draft_root(b, r->terms[k].net)] & FLT_FROM_PROBE;
        for (uint32_t other = 0; row[clock] && other < clock; other++)
            if (row[other]) FLT_TRY(cross(dft, other, clock, r->subject, NULL));
    }
    return FLT_OK;
}

/* The port of the next name in a list with commas, which *list then moves past. FLT_NONE if it is no clock. */
static uint32_t take_clock(const flt_dft *dft, const char **list) {
    size_t length = strcspn(*list, ",");
    uint32_t port = flt_dft_find_port(dft, *list, length);
    *list += length + ((*list)[length] == ',');
    return port != FLT_NONE && dft->ports[port].role == FLT_PORT_CLOCK ? port : FLT_NONE;
}

static bool lists(const flt_dft *dft, const char *list, uint32_t port) {
    if (strcmp(list, "all") == 0) return true;
    while (*list)
        if (take_clock(dft, &list) == port) return true;
    return false;
}

flt_status flt_dft_check_synchronous(const flt_dft *dft) {
    const flt_netlist_params *params = &dft->b->params;
    for (size_t i = 0; i < params->n_synchronous; i++) {
        const char *list = params->synchronous[i];
        if (strcmp(list, "all") == 0) continue;
        if (!strchr(list, ','))
            return flt_refuse(dft->b->err, "synchronous clocks are a list such as clka,clkb, or all; got '%s'", list);
        for (const char *name = list; *list; name = list)
            if (take_clock(dft, &list) == FLT_NONE)
                return flt_refuse(dft->b->err, "cannot take '%.*s' for synchronous: there is no clock of that name",
                                  (int)strcspn(name, ","), name);
    }
    return FLT_OK;
}

bool flt_dft_are_synchronous(const flt_dft *dft, uint32_t port, uint32_t other) {
    const flt_netlist_params *params = &dft->b->params;
    for (size_t i = 0; port != other && i < params->n_synchronous; i++)
        if (lists(dft, params->synchronous[i], port) && lists(dft, params->synchronous[i], other)) return true;
    return port == other;
}

/* Each group starts from a clock that is in none yet, and takes in all that fit, such clocks first. */
static void form_groups(flt_procedure *p) {
    bool is_placed[FLT_MAX_CLOCKS] = {0};
    for (uint32_t first = 0; first < p->n_clocks; first++) {
        if (is_placed[first]) continue;
        bool *group = p->in_group + (size_t)p->n_groups++ * p->n_clocks, is_barred[FLT_MAX_CLOCKS] = {0};
        for (unsigned takes_placed = 0; takes_placed < 2; takes_placed++)
            for (uint32_t clock = 0; clock < p->n_clocks; clock++) {
                if (is_barred[clock] || is_placed[clock] != takes_placed) continue;
                group[clock] = is_placed[clock] = true;
                for (uint32_t other = 0; other < p->n_clocks; other++)
                    is_barred[other] |= flt_clocks_cross(p, clock, other);
            }
    }
}

static flt_status find_crossings(flt_dft *dft) {
    uint32_t n_clocks = dft->b->test_access.procedure.n_clocks;
    member_vec members = {0};
    bool *reaches = FLT_NEW(bool, dft->b->restrictions.n *n_clocks);
    flt_dft_graph_clear(&dft->graph, FLT_FROM_PROBE | FLT_FROM_CLOCK);
    flt_status status = reaches && list_members(dft, &members) ? FLT_OK : flt_fail_memory(dft->b->err);
    for (uint32_t clock = 0; status == FLT_OK && clock < n_clocks; clock++) {
        find_foreign_gates(dft, members, clock);
        status = cross_at_storage(dft, members, clock);
        if (status == FLT_OK) status = cross_at_restrictions(dft, clock, reaches);
        flt_dft_graph_clear(&dft->graph, FLT_FROM_PROBE | FLT_FROM_CLOCK);
    }
    free(members.at);
    free(reaches);
    return status;
}

static flt_restriction_term pulse_of(const flt_builder *b, uint32_t clock) {
    flt_pulsed_clock c = b->test_access.procedure.clocks[clock];
    return (flt_restriction_term){.net = b->inputs.at[c.port], .value = !c.rests_high};
}

static flt_status restrict_pulses(flt_builder *b) {
    const flt_procedure *p = &b->test_access.procedure;
    for (uint32_t clock = 0; clock < p->n_clocks; clock++)
        for (uint32_t other = 0; other < clock; other++) {
            flt_restriction r = {"a clock that needs --synchronous pulses together with",
                                 b->test_access.ports[p->clocks[other].port].name,
                                 2,
                                 {pulse_of(b, clock), pulse_of(b, other)}};
            if (flt_clocks_cross(p, clock, other)) FLT_TRY(flt_draft_restrict(b, r));
        }
    return FLT_OK;
}

static flt_status check_captures(const flt_dft *dft) {
    const flt_builder *b = dft->b;
    if (b->params.n_captures > FLT_MAX_CAPTURES)
        return flt_refuse(b->err, "a pattern can have at most %d capture cycles", FLT_MAX_CAPTURES);
    uint32_t n_clocks = flt_dft_count_clocks(dft);
    bool can_repeat = flt_dft_has_scan(dft) ? n_clocks > 0 : n_clocks == 1 && b->storage.n == b->q.n;
    if (b->params.n_captures < 2 || b->params.only_to_check || (can_repeat && !flt_dft_has_one_frame(dft)))
        return FLT_OK;
    return flt_refuse(b->err,
                      "--captures needs a netlist with scan chains of its own, or with flip-flops on one clock and no "
                      "latches; and no --cells-as-written");
}

/* Patterns have no choice where a test controller must take its step in each capture. */
static flt_status pulse_all_clocks(flt_dft *dft) {
    flt_procedure *p = &dft->b->test_access.procedure;
    for (uint32_t a = 0; a < p->n_clocks; a++)
        for (uint32_t b = 0; b < a; b++)
            if (flt_clocks_cross(p, a, b))
                return flt_refuse(dft->b->err,
                                  "the protocol makes '%s' and '%s' pulse together, but they exchange data; give "
                                  "--synchronous if their skew allows it",
                                  flt_dft_port_name(dft, p->clocks[b].port), flt_dft_port_name(dft, p->clocks[a].port));
    p->n_clocks = 0;
    return FLT_OK;
}

flt_status flt_dft_list_clocks(flt_dft *dft) {
    flt_builder *b = dft->b;
    flt_procedure *p = &b->test_access.procedure;
    uint32_t n = flt_dft_count_clocks(dft);
    if (n > FLT_MAX_CLOCKS)
        return flt_refuse(b->err, "the design has more than the limit of %d clocks", FLT_MAX_CLOCKS);
    p->n_cycles = FLT_MAX(b->params.n_captures, p->n_cycles);
    p->clocks = FLT_NEW(flt_pulsed_clock, n);
    p->crosses = FLT_NEW(bool, (size_t)n *n);
    p->in_group = FLT_NEW(bool, (size_t)n *n);
    if (!p->clocks || !p->crosses || !p->in_group) return flt_fail_memory(b->err);
    for (uint32_t port = 0; port < b->inputs.n; port++)
        if (dft->ports[port].role == FLT_PORT_CLOCK)
            p->clocks[p->n_clocks++] = (flt_pulsed_clock){.port = port, .rests_high = dft->ports[port].shift == '1'};
    return FLT_OK;
}

flt_status flt_dft_find_domains(flt_dft *dft) {
    flt_builder *b = dft->b;
    flt_procedure *p = &b->test_access.procedure;
    uint32_t n = flt_dft_count_clocks(dft);
    FLT_TRY(check_captures(dft));
    if (!n || flt_dft_has_one_frame(dft) || (n == 1 && !b->params.n_captures)) return FLT_OK;
    FLT_TRY(flt_dft_list_clocks(dft));
    if (n > 1) FLT_TRY(find_crossings(dft));
    if (flt_sequence_steps(&b->test_access.sequence)) return pulse_all_clocks(dft);
    form_groups(p);
    return restrict_pulses(b);
}

flt_status flt_dft_add_pulse_columns(flt_builder *b, const flt_wire *clock_wires) {
    const flt_procedure *p = &b->test_access.procedure;
    for (uint32_t cycle = 0; cycle < p->n_cycles; cycle++)
        for (uint32_t clock = 0; clock < p->n_clocks; clock++) {
            flt_wire wire = clock_wires[clock];
            if (cycle + 1 < p->n_cycles)
                FLT_TRY(flt_draft_hidden_source(b, FLT_GATE_INPUT, flt_draft_loc(b, wire), &wire));
            b->test_access.ports[p->clocks[clock].port].column = (uint32_t)b->inputs.n;
            FLT_TRY(flt_draft_push(b, &b->inputs, wire));
        }
    return FLT_OK;
}
