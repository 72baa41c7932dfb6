#include "diag/models/aggressors.h"

#include "sim/tester/bridge.h"

/* Beside defects that are yet to be found, a flip can mend a pattern by chance. One in so many is excused. */
enum { PATTERNS_AN_EXCUSE = 24 };

/* Whether a net has a value in all but a few of some patterns. */
static bool mostly_has(const flt_flips *flips, flt_signal signal, bool value, const uint64_t *lanes, uint32_t excused) {
    for (size_t w = 0; w < flips->shape.n_words; w++) {
        uint64_t missed = lanes[w] & ~flt_rails_invert(flt_signal_word(flips, signal, w), !value).ones;
        for (; missed; missed &= missed - 1)
            if (!excused--) return false;
    }
    return true;
}

static void drop_loops(flt_proposer *p, flt_net victim, flt_aggressors *found) {
    uint8_t *loops = FLT_NEW(uint8_t, p->netlist->n_nets);
    size_t n = 0;
    if (flt_check(&p->likelihood, loops)) flt_bridge_mark_loops(p->netlist, victim, loops);
    for (size_t i = 0; loops && i < found->n; i++)
        if (!loops[found->at[i].net]) found->at[n++] = found->at[i];
    found->n = n;
    free(loops);
}

void flt_find_aggressors(flt_proposer *p, flt_net victim, const flt_flip *flip, flt_aggressors *found) {
    flt_flips *flips = &p->flips;
    size_t n_words = flips->shape.n_words;
    uint64_t *needed = flt_scratch_planes(p, 2); /* by the victim's value */
    uint32_t n_needed[2] = {0, 0};
    flt_signal signal = flt_signal_at(flips, victim);
    found->n = 0;
    if (!needed) return;
    for (size_t w = 0; w < n_words; w++) {
        flt_rails value = flt_signal_word(flips, signal, w);
        n_needed[0] += flt_popcount(needed[w] = flip->mends[w] & value.zeros);
        n_needed[1] += flt_popcount(needed[n_words + w] = flip->mends[w] & value.ones);
    }
    for (flt_net net = 0; net < p->netlist->n_nets; net++) {
        if (p->netlist->flags[net] & FLT_NET_HIDDEN) continue;
        flt_aggressor one = {.net = net};
        flt_signal other = flt_signal_at(flips, net);
        for (unsigned value = 0; value < 2; value++)
            one.pulls[value] =
                mostly_has(flips, other, !value, needed + value * n_words, n_needed[value] / PATTERNS_AN_EXCUSE);
        if ((one.pulls[0] && n_needed[0]) || (one.pulls[1] && n_needed[1]))
            flt_check(&p->likelihood, FLT_PUSH(*found, one));
    }
    flips->match->work += p->netlist->n_nets / 4 + 4 * found->n;
    if (found->n) drop_loops(p, victim, found);
}

void flt_pulled_lanes(const flt_flips *flips, flt_signal victim, flt_signal aggressor, unsigned values,
                      uint64_t *lanes) {
    for (size_t w = 0; w < flips->shape.n_words; w++) {
        flt_rails a = flt_signal_word(flips, victim, w), b = flt_signal_word(flips, aggressor, w);
        lanes[w] = (a.zeros & b.ones & flt_spread(values & 1)) | (a.ones & b.zeros & flt_spread(values & 2));
    }
}

void flt_rival_class_add(flt_proposer *p, flt_rival_class *class, flt_rival rival, flt_net aggressor) {
    if (rival.cost >= FLT_IMPOSSIBLE) return;
    if (!class->ties.n || rival.cost < class->best.cost) {
        if (class->ties.n) class->odds *= flt_odds(class->best.cost - rival.cost);
        if (rival.hypothesis.acts && !class->acts) class->acts = flt_scratch_planes(p, 1);
        if (rival.hypothesis.acts && class->acts)
            rival.hypothesis.acts =
                memcpy(class->acts, rival.hypothesis.acts, p->flips.shape.n_words * sizeof(uint64_t));
        class->best = rival;
        class->ties.n = 0;
    }
    class->odds += flt_odds(rival.cost - class->best.cost);
    if (rival.cost == class->best.cost) flt_check(&p->likelihood, FLT_PUSH(class->ties, aggressor));
}

flt_rival flt_rival_class_end(flt_proposer *p, flt_rival_class *class, flt_net victim) {
    flt_rival rival = class->best;
    flt_cost saving = class->ties.n ? flt_cost_of_choice(class->odds) : 0;
    rival.cost -= saving;
    rival.hypothesis.cost -= saving;
    bool counts =
        class->ties.n && !p->likelihood.failed &&
        (flt_is_worth_offering(p, rival.cost) || !rival.leaves_mismatches || rival.cost < p->best_permanent.cost);
    flt_net *partners = counts ? flt_arena_alloc(&p->arena, class->ties.n, sizeof *partners) : NULL;
    if (counts && flt_check(&p->likelihood, partners)) {
        memcpy(partners, class->ties.at, class->ties.n * sizeof *partners);
        rival.bridges = (flt_bridge_class){victim, partners, (uint32_t) class->ties.n};
    }
    free(class->ties.at);
    return partners ? rival : (flt_rival){.cost = FLT_IMPOSSIBLE};
}
