/* The new gates go between the old ones and the sinks. Values after the pulse come from a second copy of the logic that
 * they need, which reads the captured values in place of the flip-flops. Time frames have all that already. */
#include "sim/logic/restricted.h"

#include "sim/logic/frames.h"

#include <string.h>

typedef struct {
    const flt_circuit *old;
    flt_circuit *c;
    flt_lit *after; /* [old->first_sink] a node's value after the pulse; FLT_NONE where that is not needed */
} extender;

static bool has_frames(const flt_circuit *c) { return flt_has_frames(&c->netlist->test_access.procedure); }

static flt_lit lit_of_term(const flt_circuit *c, flt_restriction_term term) {
    return 2 * flt_site_driver(c, term.net) + (flt_site_inverted(c, term.net) == term.value);
}

static flt_lit add_gate(flt_circuit *c, bool is_xor, flt_lit a, flt_lit b) {
    c->gates[c->n_nodes] = (flt_gate){.in = {a, b}, .is_xor = is_xor};
    return 2 * c->n_nodes++;
}

static flt_lit lit_after(const extender *e, flt_lit lit) { return e->after[flt_lit_node(lit)] ^ flt_lit_inverted(lit); }

/* Sets each needed node to its value before the pulse, and counts those that are gates. */
static uint32_t mark_needed(const extender *e) {
    const flt_netlist *nl = e->old->netlist;
    memset(e->after, 0xff, e->old->first_sink * sizeof *e->after); /* FLT_NONE */
    for (const flt_restriction *r = nl->restrictions; r < nl->restrictions + nl->n_restrictions; r++)
        for (uint32_t i = 0; i < r->n_terms; i++) {
            flt_node node = flt_site_driver(e->old, r->terms[i].net);
            if (r->terms[i].after_pulse && !has_frames(e->old)) e->after[node] = 2 * node;
        }
    uint32_t n_gates = 0;
    for (flt_node node = e->old->first_sink; node-- > e->old->first_chip_gate;) {
        if (e->after[node] == FLT_NONE) continue;
        n_gates++;
        for (unsigned i = 0; i < 2; i++) {
            flt_node input = flt_lit_node(e->old->gates[node].in[i]);
            e->after[input] = 2 * input;
        }
    }
    return n_gates;
}

/* A source of X is copied too, since it need not have the same value after the pulse as before. */
static void add_logic_after_pulse(const extender *e) {
    const flt_circuit *old = e->old;
    const flt_netlist *nl = old->netlist;
    for (uint32_t i = 0; i < nl->n_flip_flops; i++)
        e->after[flt_state_source(old, i)] = old->gates[flt_state_sink(old, i)].in[0];
    for (flt_node node = old->first_chip_gate; node < old->first_sink; node++) {
        if (e->after[node] == FLT_NONE) continue;
        const flt_gate *gate = &old->gates[node];
        flt_lit a = lit_after(e, gate->in[0]), b = lit_after(e, gate->in[1]);
        bool reads_x = flt_lit_node(a) == FLT_NODE_X || flt_lit_node(b) == FLT_NODE_X;
        if (reads_x || a != gate->in[0] || b != gate->in[1]) e->after[node] = add_gate(e->c, gate->is_xor, a, b);
    }
}

static flt_lit add_restriction(const extender *e, uint32_t index) {
    const flt_netlist *nl = e->old->netlist;
    if (has_frames(e->old)) return lit_of_term(e->old, (flt_restriction_term){.net = flt_restriction_site(nl, index)});
    const flt_restriction *r = &nl->restrictions[index];
    flt_lit broken = FLT_LIT_ONE;
    for (uint32_t i = 0; i < r->n_terms; i++) {
        flt_lit term = lit_of_term(e->old, r->terms[i]);
        broken = add_gate(e->c, false, r->terms[i].after_pulse ? lit_after(e, term) : term, broken);
    }
    return broken ^ 1;
}

static void move_sinks(const extender *e) {
    const flt_circuit *old = e->old;
    flt_circuit *c = e->c;
    c->first_sink = c->n_nodes;
    for (flt_node sink = old->first_sink; sink < old->n_nodes; sink++) c->gates[c->n_nodes++] = old->gates[sink];
    uint32_t first_moved = 2 * flt_output_line(old->first_sink);
    uint32_t distance = 2 * flt_output_line(c->first_sink) - first_moved;
    for (flt_site site = 0; site < c->n_places; site++)
        c->place[site] =
            old->place[site] + (old->place[site] >= first_moved && old->place[site] != FLT_NONE ? distance : 0);
}

static bool extend(const extender *e) {
    const flt_circuit *old = e->old;
    const flt_netlist *nl = old->netlist;
    flt_circuit *c = e->c;
    size_t max_nodes = (size_t)old->n_nodes + mark_needed(e) + (size_t)FLT_MAX_RESTRICTION_TERMS * nl->n_restrictions;
    *c = *old;
    c->fanout = NULL;
    memset(&c->x_masks, 0, sizeof c->x_masks);
    c->gates = FLT_NEW(flt_gate, max_nodes);
    c->place = FLT_NEW(uint32_t, c->n_places);
    c->required = FLT_NEW(flt_lit, nl->n_restrictions);
    c->tester_drives = FLT_NEW(flt_lit, nl->n_pads);
    c->launch = old->launch ? FLT_NEW(flt_lit, max_nodes) : NULL;
    if (!c->gates || !c->place || !c->required || !c->tester_drives || (old->launch && !c->launch)) return false;
    if (old->launch) memcpy(c->launch, old->launch, old->first_sink * sizeof *c->launch);
    memcpy(c->tester_drives, old->tester_drives, nl->n_pads * sizeof *c->tester_drives);
    c->n_nodes = old->first_sink;
    memcpy(c->gates, old->gates, c->n_nodes * sizeof *c->gates);
    add_logic_after_pulse(e);
    for (uint32_t i = 0; i < nl->n_restrictions; i++) c->required[i] = add_restriction(e, i);
    c->n_required = nl->n_restrictions;
    move_sinks(e);
    return flt_circuit_link_fanout(c);
}

flt_circuit *flt_restricted_circuit_new(const flt_circuit *circuit) {
    extender e = {circuit, FLT_NEW(flt_circuit, 1), FLT_NEW(flt_lit, circuit->first_sink)};
    bool ok = e.c && e.after && extend(&e);
    free(e.after);
    if (ok) return e.c;
    flt_circuit_free(e.c);
    return NULL;
}
