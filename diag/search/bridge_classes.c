/* The search sees a bridge from its victim, so its classes share that net. But the nets along a path without fan-out
 * are victims that no log tells apart, and each of them gives a bridge to the same other net. Those are one class too:
 * the net that they share is far likelier to be shorted than any one of them is to be right. */
#include "diag/search/bridge_classes.h"

/* Takes over a list from malloc. */
static void set_partners(flt_proposer *p, flt_candidate *c, flt_net net, flt_net *partners, uint32_t n) {
    flt_net *kept = flt_arena_alloc(&p->arena, n, sizeof *kept);
    if (flt_check(&p->likelihood, kept))
        c->bridges = (flt_bridge_class){net, memcpy(kept, partners, n * sizeof *kept), n};
    free(partners);
}

/* Exact sets that differ in their other members can each have partners of their own. */
static void take_all_partners(flt_proposer *p, flt_candidate *c) {
    flt_net *all = NULL;
    uint32_t n = 0;
    flt_check(&p->likelihood, flt_exact_sets_partners(&p->exact, p->netlist, c->name.type, c->bridges.net, &all, &n));
    if (n)
        set_partners(p, c, c->bridges.net, all, n);
    else
        free(all);
}

static bool is_one_wired_bridge(const flt_candidate *c) {
    return flt_defect_is_mutual(&c->name) && c->bridges.n_partners == 1;
}

static bool belong_together(const flt_candidate *a, const flt_candidate *b) {
    return is_one_wired_bridge(b) && a->bridges.partners[0] == b->bridges.partners[0] && a->group == b->group &&
           a->name.kind == b->name.kind && a->name.type == b->name.type && a->name.probability == b->name.probability &&
           a->is_first == b->is_first && (a->is_first || a->excess == b->excess);
}

/* Moves the later candidates that belong with one into it. */
static void gather(flt_posterior *posterior, flt_proposer *p, flt_candidate *into) {
    flt_candidate *end = posterior->candidates.at + posterior->candidates.n, *kept = into + 1;
    FLT_VEC(flt_net) victims = {0};
    for (const flt_candidate *c = into; c < end; c++) {
        bool joins = belong_together(into, c) && flt_check(&p->likelihood, FLT_PUSH(victims, c->bridges.net));
        if (c == into) continue;
        if (joins)
            into->probability += c->probability;
        else
            *kept++ = *c;
    }
    posterior->candidates.n = (size_t)(kept - posterior->candidates.at);
    if (victims.n < 2) {
        free(victims.at);
        return;
    }
    qsort(victims.at, victims.n, sizeof *victims.at, flt_partner_compare);
    set_partners(p, into, into->bridges.partners[0], victims.at, (uint32_t)victims.n);
}

void flt_form_bridge_classes(flt_posterior *posterior, flt_proposer *p, bool first_are_exact_sets) {
    for (size_t i = 0; i < posterior->candidates.n; i++) {
        flt_candidate *c = &posterior->candidates.at[i];
        c->bridges = c->rival->bridges;
        if (c->is_first && first_are_exact_sets && c->bridges.n_partners) take_all_partners(p, c);
    }
    for (size_t i = 0; i < posterior->candidates.n; i++)
        if (is_one_wired_bridge(&posterior->candidates.at[i])) gather(posterior, p, &posterior->candidates.at[i]);
}
