#include "diag/models/aggressors.h"

#include "sim/tester/bridge.h"

/* Of so many patterns in which the victim stays put, an aggressor must account for one. */
enum { IDLE_PATTERNS_A_CLUE = 8 };

/* What a net must do to pull the victim from one of its values. */
typedef struct {
    bool to;
    uint64_t *needed, *idle; /* the patterns in which a flip from that value mends, and those in which it does harm */
    uint32_t n_needed, n_idle;
} pull;

static pull pull_from(flt_proposer *p, flt_site_values victim, const flt_flip *flip, bool from, uint64_t *planes) {
    size_t n_words = p->flips.shape.n_words;
    pull one = {.to = !from};
    one.needed = planes;
    one.idle = planes + n_words;
    for (size_t w = 0; w < n_words; w++) {
        uint64_t lanes = flt_rails_invert(flt_values_word(&p->flips, victim, w), !from).ones;
        one.n_needed += flt_popcount(one.needed[w] = flip->mends[w] & lanes);
        one.n_idle += flt_popcount(one.idle[w] = flip->shows[w] & ~flip->helps[w] & lanes);
    }
    return one;
}

static bool does_pull(const flt_flips *flips, const pull *one, flt_site_values signal) {
    uint32_t n_missing = one->n_idle / IDLE_PATTERNS_A_CLUE;
    for (size_t w = 0; w < flips->shape.n_words; w++) {
        uint64_t at_rest = ~flt_rails_invert(flt_values_word(flips, signal, w), !one->to).ones;
        if (one->needed[w] & at_rest) return false;
        for (uint64_t clues = one->idle[w] & at_rest; clues && n_missing; clues &= clues - 1) n_missing--;
    }
    return !n_missing;
}

static bool take_sample(flt_proposer *p, const flt_flip *flip, flt_net_sample *sample) {
    sample->values = FLT_NEW(flt_rails, p->netlist->n_nets);
    if (!flt_check(&p->likelihood, sample->values)) return false;
    for (size_t w = 0; w < p->flips.shape.n_words; w++)
        if (flt_popcount(flip->mends[w]) > flt_popcount(flip->mends[sample->word])) sample->word = w;
    for (flt_net net = 0; net < p->netlist->n_nets; net++)
        if (!(p->netlist->flags[net] & FLT_NET_HIDDEN))
            sample->values[net] = flt_values_word(&p->flips, flt_values_at(&p->flips, net), sample->word);
    p->flips.match->work += p->netlist->n_nets / 4;
    return true;
}

static void drop_loops(flt_proposer *p, flt_net victim, flt_aggressors *found) {
    uint8_t *loops = FLT_NEW(uint8_t, p->netlist->n_nets);
    size_t n = 0;
    if (flt_check(&p->likelihood, loops)) flt_bridge_mark_loops(p->netlist, victim, loops);
    for (size_t i = 0; loops && i < found->n; i++)
        if (!loops[found->at[i].net]) found->at[n++] = found->at[i];
    found->n = n;
    p->flips.match->work += p->netlist->n_nets / 8;
    free(loops);
}

void flt_find_aggressors(flt_proposer *p, flt_net_sample *sample, flt_net victim, const flt_flip *flip,
                         flt_aggressors *found) {
    flt_flips *flips = &p->flips;
    uint64_t *planes = flt_scratch_planes(p, 4), needed[2], idle[2];
    flt_site_values signal = flt_values_at(flips, victim);
    pull pulls[2];
    found->n = 0;
    if (!planes || (!sample->values && !take_sample(p, flip, sample))) return;
    for (size_t from = 0; from < 2; from++) {
        pulls[from] = pull_from(p, signal, flip, from, planes + 2 * from * flips->shape.n_words);
        needed[from] = pulls[from].needed[sample->word];
        idle[from] = flt_popcount(pulls[from].idle[sample->word]) >= 2 * IDLE_PATTERNS_A_CLUE
                         ? pulls[from].idle[sample->word]
                         : 0;
    }
    for (flt_net net = 0; net < p->netlist->n_nets; net++) {
        flt_rails value = sample->values[net];
        flt_aggressor one = {net,
                             {!(needed[0] & ~value.ones) && (!idle[0] || idle[0] & ~value.ones),
                              !(needed[1] & ~value.zeros) && (!idle[1] || idle[1] & ~value.zeros)}};
        if (!(one.pulls[0] && pulls[0].n_needed) && !(one.pulls[1] && pulls[1].n_needed)) continue;
        if (p->netlist->flags[net] & FLT_NET_HIDDEN) continue;
        for (unsigned from = 0; from < 2; from++)
            one.pulls[from] = one.pulls[from] && does_pull(flips, &pulls[from], flt_values_at(flips, net));
        flips->match->work++;
        if ((one.pulls[0] && pulls[0].n_needed) || (one.pulls[1] && pulls[1].n_needed))
            flt_check(&p->likelihood, FLT_PUSH(*found, one));
    }
    flips->match->work += p->netlist->n_nets / 16 + 16 * found->n;
    if (found->n) drop_loops(p, victim, found);
}

void flt_pulled_lanes(const flt_flips *flips, flt_site_values victim, flt_site_values aggressor, unsigned values,
                      uint64_t *lanes) {
    for (size_t w = 0; w < flips->shape.n_words; w++) {
        flt_rails a = flt_values_word(flips, victim, w), b = flt_values_word(flips, aggressor, w);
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
        class->ties.n && !p->likelihood.failed && (flt_is_worth_offering(p, rival.cost) || !rival.leaves_mismatches);
    flt_net *partners = counts ? flt_arena_alloc(&p->arena, class->ties.n, sizeof *partners) : NULL;
    if (counts && flt_check(&p->likelihood, partners)) {
        memcpy(partners, class->ties.at, class->ties.n * sizeof *partners);
        rival.bridges = (flt_bridge_class){victim, partners, (uint32_t) class->ties.n};
    }
    free(class->ties.at);
    return partners ? rival : (flt_rival){.cost = FLT_IMPOSSIBLE};
}
