#include "sim/fault/effects.h"

#include "sim/logic/drain.h"

#include <string.h>

/* What a flip of a stem does. */
struct flt_stem_flip {
    uint32_t wave;
    flt_xag_term seen;    /* until the flip is joined, only as far as the wave goes */
    flt_node narrows_to;  /* the one stem that is left of the wave, or 0 */
    flt_xag_term arrives; /* that stem flips too */
    flt_node waiting;     /* while joining: the stem that narrows to this one */
};

/* The waves that last had a node in their cone, had it as a link, and changed it. */
struct flt_visit {
    uint32_t noted, linked, changed;
    flt_xag_signal faulty;
};

/* The backward pass of care.h. */
static void find_cares(flt_effects *k, const flt_care_map *map) {
    const flt_cone *cone = &k->plan->cone;
    const flt_gate *gates = k->plan->circuit->gates;
    for (uint32_t i = 0; i < cone->n_nodes; i++) k->cares[cone->nodes[i]] = gates[cone->nodes[i]].observed;
    for (uint32_t i = cone->n_nodes; i-- > cone->n_sources;) {
        flt_node node = cone->nodes[i];
        const flt_lit *in = gates[node].in;
        unsigned guard = map->nodes[node].guard;
        flt_xag_term blocks[2] = {FLT_XAG_ZERO, FLT_XAG_ZERO};
        if (!gates[node].is_xor) {
            blocks[guard] = flt_xag_signal_of(k->good, in[guard]).zeros;
            blocks[!guard] = flt_xag_and(&k->xag, flt_xag_signal_of(k->good, in[!guard]).zeros, blocks[guard] ^ 1);
        }
        for (unsigned j = 0; j < 2; j++) {
            flt_xag_term *cares = &k->cares[flt_lit_node(in[j])];
            *cares = flt_xag_or(&k->xag, *cares, flt_xag_and(&k->xag, k->cares[node], blocks[!j] ^ 1));
        }
    }
}

bool flt_effects_init(flt_effects *effects, const flt_plan *plan, const flt_patterns *patterns, const flt_cones *cones,
                      const flt_care_map *care_map, uint32_t max_vertices) {
    const flt_circuit *c = plan->circuit;
    *effects = (flt_effects){.plan = plan,
                             .cones = cones,
                             .cares = care_map ? FLT_NEW(flt_xag_term, c->first_sink) : NULL,
                             .flips = FLT_NEW(flt_stem_flip, c->first_sink),
                             .visits = FLT_NEW(flt_visit, c->first_sink),
                             .first_wave = 1,
                             .paths = FLT_NEW(flt_xag_term, plan->largest)};
    effects->good = flt_xag_signals_new(&effects->xag, max_vertices, c, patterns, &plan->cone);
    if (!effects->good || (care_map && !effects->cares) || !effects->flips || !effects->visits || !effects->paths ||
        !flt_queue_init(&effects->queue, c->n_nodes))
        return false;
    if (care_map) find_cares(effects, care_map);
    effects->n_common = effects->xag.n_vertices;
    return true;
}

void flt_effects_release(flt_effects *effects) {
    flt_xag_release(&effects->xag);
    free(effects->good);
    free(effects->cares);
    free(effects->flips);
    free(effects->visits);
    free(effects->paths);
    free(effects->queue.bits);
}

void flt_effects_rewind(flt_effects *effects) {
    flt_xag_truncate(&effects->xag, effects->n_common);
    effects->first_wave = effects->n_waves + 1;
}

/* Waves. The present one is number n_waves. */

static void note_cone(flt_effects *k, flt_node stem) {
    if (!k->cones) return;
    for (uint32_t i = k->cones->at[stem]; i < k->cones->at[stem + 1]; i++) {
        uint32_t note = k->cones->members.at[i];
        flt_visit *member = &k->visits[flt_note_node(note)];
        member->noted = k->n_waves;
        if (flt_note_kind_of(note) == FLT_NOTE_LINK) member->linked = k->n_waves;
    }
}

static inline void change(flt_effects *k, flt_drain *drain, flt_node node, flt_xag_signal faulty) {
    const flt_circuit *c = k->plan->circuit;
    k->visits[node].changed = k->n_waves;
    k->visits[node].faulty = faulty;
    const flt_node *readers = c->fanout + c->gates[node].fanout_at;
    for (uint32_t i = 0, n = c->gates[node].n_fanout; i < n && readers[i] < c->first_sink; i++)
        flt_drain_add(drain, readers[i]);
}

static inline flt_xag_signal faulty_signal(const flt_effects *k, flt_lit lit) {
    const flt_visit *input = &k->visits[flt_lit_node(lit)];
    const flt_xag_signal *signal = input->changed == k->n_waves ? &input->faulty : &k->good[flt_lit_node(lit)];
    return flt_xag_signal_invert(*signal, flt_lit_inverted(lit));
}

static inline void visit(flt_effects *k, flt_drain *drain, flt_stem_flip *flip, flt_node node) {
    const flt_gate *gate = &k->plan->circuit->gates[node];
    flt_xag_signal good = k->good[node];
    flt_xag_signal faulty =
        flt_xag_signal_gate(&k->xag, gate->is_xor, faulty_signal(k, gate->in[0]), faulty_signal(k, gate->in[1]));
    if (faulty.ones == good.ones && faulty.zeros == good.zeros) return;
    if (gate->observed) {
        flip->seen = flt_xag_or(&k->xag, flip->seen, flt_xag_signals_opposite(&k->xag, faulty, good));
        /* On the patterns that are still unseen, the node can only have turned into X or out of it. */
        if (flt_xag_signal_is_known(faulty) && flt_xag_signal_is_known(good)) return;
    }
    bool is_link = k->cones ? k->visits[node].linked == k->n_waves : gate->n_fanout > 1 && !gate->observed;
    if (k->cones && k->visits[node].noted != k->n_waves) {
        flip->seen = flt_xag_or(&k->xag, flip->seen, flt_xag_signals_differ(&k->xag, faulty, good));
    } else if (is_link && flt_drain_is_empty(drain)) {
        flip->narrows_to = node;
        flip->arrives = flt_xag_signals_opposite(&k->xag, faulty, good);
    } else {
        if (is_link) note_cone(k, node);
        change(k, drain, node, faulty);
    }
}

static void follow_wave(flt_effects *k, flt_node stem) {
    flt_stem_flip flip = {.wave = ++k->n_waves};
    note_cone(k, stem);
    flt_drain drain = flt_drain_begin(&k->queue, stem);
    change(k, &drain, stem, flt_xag_signal_invert(k->good[stem], true));
    while (!flt_drain_is_empty(&drain) && !k->xag.is_full) visit(k, &drain, &flip, flt_drain_take(&drain));
    flt_drain_end(&drain);
    k->flips[stem] = flip;
}

uint32_t flt_effects_measure_wave(flt_effects *effects, flt_node stem) {
    flt_effects_rewind(effects);
    follow_wave(effects, stem);
    return effects->xag.n_vertices - effects->n_common;
}

/* Where a flip of a region's root is seen. Follows the waves of the stems that it narrows to, one after another, until
 * one is known or ends. Then it joins them, from the last one back. */
static flt_xag_term root_is_seen(flt_effects *k, flt_region region) {
    if (region.stem == FLT_NONE) return FLT_XAG_ONE;
    flt_node last = 0;
    for (flt_node stem = region.stem; stem && k->flips[stem].wave < k->first_wave; stem = k->flips[stem].narrows_to) {
        follow_wave(k, stem);
        k->flips[stem].waiting = last;
        last = stem;
    }
    for (flt_node stem = last; stem; stem = k->flips[stem].waiting) {
        flt_stem_flip *flip = &k->flips[stem];
        flip->seen =
            flt_xag_or(&k->xag, flip->seen, flt_xag_and(&k->xag, flip->arrives, k->flips[flip->narrows_to].seen));
        if (k->cares) flip->seen = flt_xag_and(&k->xag, flip->seen, k->cares[stem]);
    }
    return k->flips[region.stem].seen;
}

/* Regions. */

/* Where a flip of a step's line passes its gate. */
static inline flt_xag_term passes(flt_effects *k, const flt_step *step) {
    flt_xag_signal side = flt_xag_signal_of(k->good, step->side);
    return step->feeds_xor ? flt_xag_or(&k->xag, side.ones, side.zeros) : side.ones;
}

/* Where the live fault that holds a step's line at `value` flips it. */
static inline flt_xag_term excites(flt_effects *k, const flt_step *step, bool value) {
    if (step->class_of[value] == FLT_NONE) return FLT_XAG_ZERO;
    const flt_lit *launch = k->plan->circuit->launch;
    flt_xag_term differs = flt_xag_signal_invert(k->good[step->node], value).ones;
    return launch ? flt_xag_and(&k->xag, differs, flt_xag_signal_of(k->good, launch[step->node] ^ !value).ones)
                  : differs;
}

flt_xag_term flt_effects_of_region(flt_effects *effects, flt_region region) {
    const flt_step *steps = effects->plan->steps + region.first_step;
    flt_xag_term *flips = effects->paths; /* where some fault at or below a step flips its line */
    memset(flips, 0, (steps->n_below + 1) * sizeof *flips);
    for (uint32_t i = steps->n_below + 1; i-- > 0;) {
        flt_xag_term at_0 = excites(effects, &steps[i], false),
                     own = flt_xag_or(&effects->xag, at_0, excites(effects, &steps[i], true));
        flips[i] = flt_xag_or(&effects->xag, flips[i], own);
        flt_xag_term *above = &flips[steps[i].parent];
        if (i > 0)
            *above =
                flt_xag_or(&effects->xag, *above, flt_xag_and(&effects->xag, flips[i], passes(effects, &steps[i])));
    }
    return flips[0] == FLT_XAG_ZERO ? FLT_XAG_ZERO
                                    : flt_xag_and(&effects->xag, flips[0], root_is_seen(effects, region));
}

bool flt_effects_of_classes(flt_effects *effects, flt_region region, flt_class_terms *found) {
    const flt_step *steps = effects->plan->steps + region.first_step;
    effects->paths[0] = root_is_seen(effects, region);
    for (uint32_t i = 0; i <= steps->n_below; i++) {
        if (i > 0)
            effects->paths[i] = flt_xag_and(&effects->xag, effects->paths[steps[i].parent], passes(effects, &steps[i]));
        for (unsigned value = 0; value < 2; value++) {
            flt_xag_term seen = flt_xag_and(&effects->xag, effects->paths[i], excites(effects, &steps[i], value));
            if (seen != FLT_XAG_ZERO &&
                (!FLT_PUSH(found->terms, seen) || !FLT_PUSH(found->classes, steps[i].class_of[value])))
                return false;
        }
    }
    return true;
}
