/* Removes from a draft the wires that do not become nets: aliases, the clock tree, and wires that nothing uses. */
#include "netlist/build/findings.h"

static bool is_alias(const flt_builder *b, flt_wire wire) { return b->wires.at[wire].state == FLT_WIRE_ALIAS; }

/* Path compression: points each alias between this wire and its root straight at the root. Aliases that form a ring
 * are one net with no driver. */
static void shorten_aliases(flt_builder *b, flt_wire wire) {
    flt_wire root = wire, milestone = wire;
    for (uint32_t n_steps = 1; is_alias(b, root); n_steps++) {
        root = b->wires.at[root].source;
        if (root == milestone) {
            b->wires.at[root].state = FLT_WIRE_UNDRIVEN;
            b->wires.at[root].first_pin = 0;
            b->n_aliases--;
        }
        if (!(n_steps & (n_steps - 1))) milestone = root; /* Brent's method of finding a cycle */
    }
    while (wire != root) {
        flt_wire next = b->wires.at[wire].source;
        b->wires.at[wire].source = root;
        wire = next;
    }
}

static void replace_by_roots(const flt_builder *b, flt_wire_vec *list) {
    for (size_t i = 0; i < list->n; i++) list->at[i] = flt_draft_root(b, list->at[i]);
}

void flt_draft_resolve_aliases(flt_builder *b) {
    if (!b->n_aliases) return;
    for (flt_wire wire = 0; wire < b->wires.n; wire++) shorten_aliases(b, wire);
    replace_by_roots(b, &b->pins);
    replace_by_roots(b, &b->d);
    FLT_FOR_STORAGE(s, b) {
        s->next = flt_draft_root(b, s->next);
        if (s->clock != FLT_NONE) s->clock = flt_draft_root(b, s->clock);
    }
}

static void count_readers(const flt_builder *b, uint32_t *n_readers) {
    for (size_t i = 0; i < b->pins.n; i++) n_readers[b->pins.at[i]]++;
    for (size_t i = 0; i < b->d.n; i++) n_readers[b->d.at[i]]++;
    for (size_t i = 0; i < b->observed.n; i++) n_readers[b->observed.at[i]]++;
    const flt_procedure *p = &b->test_access.procedure;
    for (uint32_t i = 0; i < p->n_links; i++) {
        if (p->links[i].data != FLT_NONE) n_readers[p->links[i].data]++;
        if (p->links[i].gate != FLT_NONE) n_readers[p->links[i].gate]++;
    }
    for (size_t i = 0; i < b->restrictions.n; i++)
        for (uint32_t k = 0; k < b->restrictions.at[i].n_terms; k++)
            n_readers[flt_draft_root(b, b->restrictions.at[i].terms[k].net)]++;
}

/* Drops the wires from a clock pin back towards its port, for as long as nothing else reads them. */
static void drop_clock(flt_builder *b, flt_wire wire, uint32_t *n_readers) {
    while (n_readers[wire] == 0) {
        flt_draft_wire *w = &b->wires.at[wire];
        if (w->state != FLT_WIRE_DRIVEN || w->flags & FLT_NET_COMPLEX_GATE) return;
        if (w->traits & FLT_WIRE_CLOCK_PORT) w->state = FLT_WIRE_DROPPED;
        if (w->kind != FLT_GATE_BUF && w->kind != FLT_GATE_NOT) return;
        w->state = FLT_WIRE_DROPPED;
        wire = b->pins.at[w->first_pin];
        n_readers[wire]--;
    }
}

static flt_status report_undriven(flt_builder *b, flt_wire wire, uint32_t *violation_of) {
    const char *name;
    FLT_TRY(flt_draft_blame_name(b, wire, &name));
    bool is_pin = b->wires.at[wire].traits & FLT_WIRE_OPEN_PIN;
    flt_finding finding = {.rule = is_pin ? FLT_RULE_OPEN_PIN : FLT_RULE_UNDRIVEN_NET, .blame = wire};
    FLT_TRY(flt_draft_report(b, finding,
                             is_pin ? "pin '%s' is not connected; its value is X"
                                    : "net '%s' is read but never driven; its value is X",
                             name));
    violation_of[wire] = b->findings.last;
    return flt_draft_report_unknown(b, wire);
}

/* The state of a storage element can be X too, but has a violation of its own. */
static bool is_tied_to_x(const flt_draft_wire *w) {
    return w->state == FLT_WIRE_DRIVEN && w->kind == FLT_GATE_UNKNOWN && !(w->flags & FLT_NET_COMPLEX_GATE) &&
           !(w->traits & FLT_WIRE_QUIET);
}

static flt_status report_tied_to_x(flt_builder *b, flt_wire wire, uint32_t *violation_of) {
    FLT_TRY(flt_draft_report(b, (flt_finding){.rule = FLT_RULE_X_CONSTANT, .blame = wire},
                             "net '%s' is assigned X or Z", flt_builder_wire_name(b, wire)));
    violation_of[wire] = b->findings.last;
    return flt_draft_report_unknown(b, wire);
}

/* Lists the cells that read each wire that is X for want of a driver. `violation_of` has FLT_NONE for any other wire.
 */
static flt_status report_readers(flt_builder *b, const uint32_t *violation_of) {
    for (size_t i = 0; i < b->instance_pins.n; i++) {
        flt_draft_instance_pin pin = b->instance_pins.at[i];
        if (pin.site.position >= b->wires.at[pin.site.owner].n_pins) continue;
        b->findings.last = violation_of[flt_draft_input(b, pin.site.owner, pin.site.position)];
        if (b->findings.last != FLT_NONE) FLT_TRY(flt_draft_report_cell(b, flt_names_get(&b->instances, pin.instance)));
    }
    return FLT_OK;
}

/* Overwrites the counts of readers. */
static flt_status settle_undriven(flt_builder *b, uint32_t *n_readers) {
    uint32_t *violation_of = n_readers;
    size_t n_before = b->violations.list.n;
    for (size_t i = 0; i < b->storage.n; i++) b->wires.at[b->storage.at[i].state].traits |= FLT_WIRE_QUIET;
    for (flt_wire wire = 0; wire < b->wires.n; wire++) {
        flt_draft_wire *w = &b->wires.at[wire];
        bool is_read = n_readers[wire];
        violation_of[wire] = FLT_NONE;
        if (is_tied_to_x(w) && is_read) FLT_TRY(report_tied_to_x(b, wire, violation_of));
        if (w->state != FLT_WIRE_UNDRIVEN) continue;
        w->state = is_read ? FLT_WIRE_DRIVEN : FLT_WIRE_DROPPED;
        if (is_read && w->kind == FLT_GATE_UNKNOWN && !(w->traits & FLT_WIRE_QUIET))
            FLT_TRY(report_undriven(b, wire, violation_of));
    }
    return b->violations.list.n > n_before ? report_readers(b, violation_of) : FLT_OK;
}

flt_status flt_draft_prune(flt_builder *builder) {
    uint32_t *n_readers = FLT_NEW(uint32_t, builder->wires.n);
    if (!n_readers) return flt_fail_memory(builder->err);
    count_readers(builder, n_readers);
    for (size_t i = 0; i < builder->storage.n; i++)
        if (builder->storage.at[i].clock != FLT_NONE) drop_clock(builder, builder->storage.at[i].clock, n_readers);
    flt_status status = settle_undriven(builder, n_readers);
    free(n_readers);
    return status;
}
