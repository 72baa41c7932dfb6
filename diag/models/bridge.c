/* Bridges between logic nets.
 *
 * In any one pattern a bridge changes at most one of its nets, and which one depends only on the values that the two
 * have without it. So a pair needs no simulation: its fit is the sum of those of two flips. */
#include "diag/models/aggressors.h"
#include "diag/models/proposers.h"

/* The values from which each type pulls a net, by their bits. */
static const unsigned pulled_from[FLT_N_BRIDGE_TYPES] = {
    [FLT_BRIDGE_AND] = 2, [FLT_BRIDGE_OR] = 1, [FLT_BRIDGE_DOM] = 3};

/* The net of a bridge that changes more. */
typedef struct {
    flt_net net;
    flt_site_values signal;
    const flt_flip *flip;
    bool leaves_patterns; /* some mismatching ones, in which its flip is no help; the tracer then has one of those */
    flt_aggressors aggressors;
    uint64_t *lanes, *acts;
} victim;

static void trace_what_is_left(flt_proposer *p, victim *v, flt_bridge_type type) {
    const flt_flips *flips = &p->flips;
    size_t n_words = flips->shape.n_words;
    v->leaves_patterns = false;
    for (uint32_t i = 0; i < flips->match->n_wrong; i++)
        for (size_t w = 0; w < n_words; w++) {
            uint64_t pulled = flt_rails_invert(flt_values_word(flips, v->signal, w), type == FLT_BRIDGE_OR).ones;
            uint64_t left = flips->residues[i * n_words + w] & ~(v->flip->mends[w] & pulled);
            if (!left) continue;
            flt_trace(&p->tracer, &flips->match->die, flips->match->wrong[i],
                      (uint32_t)(64 * w + flt_lowest_bit(left)));
            v->leaves_patterns = true;
            return;
        }
}

/* The flip of the other net of a wired bridge takes a simulation, which must be able to pay. */
static bool other_side_matters(flt_proposer *p, const victim *v, flt_defect bridge, flt_net other, flt_cost choice,
                               flt_rule_fit fit) {
    if (v->leaves_patterns) return flt_traced(&p->tracer, flt_site_line(p->likelihood.tester->circuit, other));
    if (fit.gain == (int64_t)flt_mismatches(p->given.fit)) return true;
    return flt_intermittent_rival(p, bridge, choice, fit, v->acts).cost < p->best.cost + 3 * FLT_NAT;
}

static void try_pair(flt_proposer *p, victim *v, flt_bridge_type type, flt_net other, flt_rival_class classes[2]) {
    flt_flips *flips = &p->flips;
    size_t n_words = flips->shape.n_words;
    flt_defect bridge = flt_bridge_between(flt_bridge_defect(type, 0, 0), v->net, other);
    /* A wired bridge is the same from both ends, and so has half as many pairs to choose from. */
    flt_cost choice = 2 * p->likelihood.place_cost + (type == FLT_BRIDGE_DOM ? FLT_NAT : FLT_NAT / 2);
    flt_site_values signal = flt_values_at(flips, other);
    flt_rule_fit fit = {0};
    memset(v->acts, 0, n_words * sizeof *v->acts);
    flt_pulled_lanes(flips, v->signal, signal, pulled_from[type], v->lanes);
    flt_rule_fit_add(&fit, v->flip, v->lanes, v->acts, n_words);
    if (!fit.n_helped) return;
    if (type != FLT_BRIDGE_DOM) {
        if (!other_side_matters(p, v, bridge, other, choice, fit)) return;
        int64_t own_gain = fit.best_gain;
        flt_pulled_lanes(flips, signal, v->signal, pulled_from[type], v->lanes);
        flt_rule_fit_add(&fit, flt_flip_site(flips, other), v->lanes, v->acts, n_words);
        int64_t other_gain = fit.best_gain - own_gain;
        if (other_gain > own_gain || (other_gain == own_gain && other < v->net)) return; /* It is that net's bridge. */
    }
    flt_rival_class_add(p, &classes[0], flt_permanent_rival(p, bridge, choice, fit), other);
    flt_rival_class_add(p, &classes[1], flt_intermittent_rival(p, bridge, choice, fit, v->acts), other);
}

static bool is_bridged(const flt_explanation *e, flt_net net) {
    for (const flt_hypothesis *h = e->at; h < e->at + e->n; h++)
        if (flt_kind_joins_nets(h->defect.kind) && (h->defect.nets[0] == net || h->defect.nets[1] == net)) return true;
    return false;
}

static void try_type(flt_proposer *p, victim *v, flt_bridge_type type) {
    flt_rival_class classes[2] = {0}; /* permanent and intermittent */
    if (v->aggressors.n && type != FLT_BRIDGE_DOM) trace_what_is_left(p, v, type);
    for (const flt_aggressor *a = v->aggressors.at; a < v->aggressors.at + v->aggressors.n; a++) {
        unsigned pulls = a->pulls[0] | (unsigned)a->pulls[1] << 1;
        if (!(pulled_from[type] & ~pulls) && !is_bridged(&p->given, a->net)) try_pair(p, v, type, a->net, classes);
    }
    for (unsigned i = 0; i < 2; i++) {
        flt_rival rival = flt_rival_class_end(p, &classes[i], v->net);
        if (rival.cost >= FLT_IMPOSSIBLE) continue;
        flt_offer(p, rival);
        if (!rival.leaves_mismatches && !p->given.flush_missing)
            flt_check(&p->likelihood, flt_exact_sets_add(&p->exact, p->netlist, &p->given,
                                                         (flt_set_member){rival.hypothesis, rival.bridges}));
    }
}

/* Behind a compactor, the nets before the same cell of each chain of a channel all gain alike, so no tie is cut short.
 */
void flt_propose_bridges(flt_proposer *p, const flt_helpful_sites *sites) {
    flt_net_sample sample = {0};
    victim v = {.lanes = flt_scratch_planes(p, 1), .acts = flt_scratch_planes(p, 1)};
    int64_t n_mismatches = (int64_t)flt_mismatches(p->given.fit), last_gain = 0;
    for (size_t i = 0, n_victims = 0; i < sites->n && !p->likelihood.failed; i++) {
        v.net = sites->at[i].site;
        v.flip = sites->at[i].flip;
        /* The other net may gain as much again, unless one site alone has all the gain. */
        int64_t most = sites->at->flip->best_gain;
        if (2 * v.flip->best_gain < most || (most == n_mismatches && v.flip->best_gain < most && i >= FLT_MIN_RIVALS))
            break;
        if (v.net >= p->netlist->n_nets || is_bridged(&p->given, v.net)) continue;
        bool is_as_good = v.flip->best_gain >= n_mismatches || (p->scan->compacted && v.flip->best_gain == last_gain);
        if (n_victims++ >= FLT_MAX_VICTIMS && (!is_as_good || flt_out_of_work(p))) break;
        last_gain = v.flip->best_gain;
        v.signal = flt_values_at(&p->flips, v.net);
        flt_find_aggressors(p, &sample, v.net, v.flip, &v.aggressors);
        for (flt_bridge_type type = 0; type < FLT_N_BRIDGE_TYPES; type++) try_type(p, &v, type);
    }
    free(v.aggressors.at);
    free(sample.values);
}
