#include "atpg/safety.h"

#include "atpg/sat/miter.h"
#include "sim/logic/restricted.h"

void flt_dangers_note(flt_dangers *dangers, const flt_netlist *nl, uint32_t restriction) {
    if (dangers->n++) return;
    dangers->danger = nl->restrictions[restriction].danger;
    dangers->subject = flt_names_get(&nl->names, nl->restrictions[restriction].subject);
}

typedef struct {
    flt_safety *safety;
    flt_sat *sat;
    bool failed;
} chooser;

static flt_sat_result solve(chooser *k, const flt_lit *lits, uint32_t n_lits, bool frees_x, uint8_t *cube) {
    flt_sat_result result = flt_sat_satisfy(k->sat, (flt_sat_goal){lits, n_lits, frees_x, FLT_DEFAULT_CONFLICTS}, cube);
    k->failed |= result == FLT_SAT_NO_MEMORY;
    return result;
}

/* Keeps each restriction that a pattern can keep: alone or, with `jointly`, beside those kept before it. */
static void waive_the_impossible(chooser *k, bool jointly) {
    flt_safety *s = k->safety;
    flt_circuit *c = s->restricted;
    uint32_t n = 0;
    for (uint32_t i = 0; i < c->n_required && !k->failed; i++) {
        c->required[n] = c->required[i];
        s->restriction[n] = s->restriction[i];
        uint32_t first = jointly ? 0 : n;
        if (solve(k, c->required + first, n + 1 - first, false, s->safe_cube) == FLT_SAT_TEST)
            n++;
        else
            flt_dangers_note(&s->waived, c->netlist, s->restriction[n]);
    }
    c->n_required = n;
}

/* Where the tester gives way to the chip, the patterns need not keep the chip off the pad. */
static void excuse_pads(flt_circuit *c) {
    const flt_netlist *nl = c->netlist;
    for (const flt_pad *pad = nl->pads; pad && pad < nl->pads + nl->n_pads; pad++)
        for (uint32_t i = 0; i < pad->n_restrictions && !flt_pad_is_always_driven(nl, pad); i++)
            c->required[pad->first_restriction + i] = FLT_LIT_ONE;
}

static void choose(chooser *k) {
    flt_safety *s = k->safety;
    flt_circuit *c = s->restricted;
    uint32_t n = 0;
    excuse_pads(c);
    for (uint32_t i = 0; i < c->n_required && !k->failed; i++) {
        flt_lit broken = c->required[i] ^ 1;
        if (solve(k, &broken, 1, true, NULL) == FLT_SAT_NO_TEST) continue;
        s->restriction[n] = i;
        c->required[n++] = c->required[i];
    }
    c->n_required = n;
    for (unsigned turn = 0; turn < 2 && solve(k, c->required, c->n_required, false, s->safe_cube) != FLT_SAT_TEST;
         turn++)
        waive_the_impossible(k, turn);
}

bool flt_safety_init(flt_safety *safety, const flt_circuit *circuit) {
    const flt_netlist *nl = circuit->netlist;
    *safety = (flt_safety){.circuit = circuit};
    if (!nl->n_restrictions) return true;
    safety->restricted = flt_restricted_circuit_new(circuit);
    safety->restriction = FLT_NEW(uint32_t, nl->n_restrictions);
    safety->safe_cube = FLT_NEW(uint8_t, nl->n_stimuli);
    if (!safety->restricted || !safety->restriction || !safety->safe_cube) return false;
    chooser k = {safety, flt_sat_new(safety->restricted), false};
    if (!k.sat) return false;
    choose(&k);
    flt_sat_free(k.sat);
    if (safety->restricted->n_required) safety->circuit = safety->restricted;
    return !k.failed;
}

void flt_safety_release(flt_safety *safety) {
    flt_circuit_free(safety->restricted);
    free(safety->restriction);
    free(safety->safe_cube);
}
