/* Opens: some branches of a net are cut off from its driver, and carry another value together. */
#include "diag/models/aggressors.h"
#include "diag/models/proposers.h"

enum { WINDOW = 64, MAX_TOGGLES = 24, MAX_SCREENED_NETS = 32 };

typedef struct {
    flt_net net;
    uint32_t window;
    uint64_t traced;  /* the readers that lie on the trace of some mismatch */
    uint64_t helpful; /* those whose flip alone mends some pattern */
    int64_t promise;
} open_net;

static flt_site branch(const flt_netlist *nl, const open_net *o, unsigned reader) {
    return flt_pin_site(nl, nl->readers[nl->reader_at[o->net] + WINDOW * o->window + reader]);
}

static uint32_t readers_in(const flt_netlist *nl, const open_net *o) {
    return FLT_MIN(flt_reader_count(nl, o->net) - WINDOW * o->window, WINDOW);
}

static const flt_flip *flip_of(flt_proposer *p, const open_net *o, uint64_t set) {
    flt_site sites[WINDOW];
    size_t n = 0;
    for (; set; set &= set - 1) sites[n++] = branch(p->netlist, o, flt_lowest_bit(set));
    return n == 1 ? flt_flip_site(&p->flips, sites[0]) : flt_flip_together(&p->flips, sites, n);
}

static flt_cost choice_of(const flt_proposer *p, const open_net *o, uint64_t set) {
    return p->fanout_cost + flt_cost_of_chance(readers_in(p->netlist, o), flt_popcount(set)) + FLT_NAT;
}

/* What a set of branches costs if it floats: the measure by which sets are compared. */
static flt_cost cost_afloat(flt_proposer *p, const open_net *o, uint64_t set) {
    uint64_t *acts = set ? flt_scratch_planes(p, 1) : NULL;
    if (!acts) return FLT_IMPOSSIBLE;
    const flt_flip *flip = flip_of(p, o, set);
    flt_rule_fit fit = {0};
    flt_rule_fit_add(&fit, flip, flip->shows, acts, p->flips.shape.n_words);
    flt_defect open = {.kind = FLT_DEFECT_OPEN, .nets = {o->net}};
    return flt_intermittent_rival(p, open, choice_of(p, o, set), fit, acts).cost;
}

/* Starts from the better of two guesses, and adds or drops a branch while that gains. */
static uint64_t best_set(flt_proposer *p, const open_net *o) {
    uint64_t set = o->helpful, untried = o->traced;
    flt_cost cost = cost_afloat(p, o, set);
    flt_cost cost_of_all = set == o->traced ? cost : cost_afloat(p, o, o->traced);
    if (cost_of_all < cost) {
        set = o->traced;
        cost = cost_of_all;
    }
    for (unsigned n = 0; untried && n < MAX_TOGGLES; n++) {
        uint64_t reader = untried & -untried;
        flt_cost other = cost_afloat(p, o, set ^ reader);
        if (other < cost) {
            set ^= reader;
            cost = other;
            untried = o->traced;
        }
        untried &= ~reader;
    }
    return set;
}

static void offer_following(flt_proposer *p, flt_net_sample *sample, flt_defect open, flt_cost choice,
                            const flt_flip *flip) {
    flt_hypothesis at_best = {open, p->priors[FLT_DEFECT_OPEN].permanent + choice, NULL};
    if (!flt_is_worth_offering(p, flt_cost_with(&p->likelihood, &at_best, flip->best_gain))) return;
    size_t n_words = p->flips.shape.n_words;
    uint64_t *lanes = flt_scratch_planes(p, 2);
    flt_aggressors aggressors = {0};
    flt_rival_class class = {0};
    flt_site_values signal = flt_values_at(&p->flips, open.nets[0]);
    if (lanes) flt_find_aggressors(p, sample, open.nets[0], flip, &aggressors);
    open.type = FLT_OPEN_FOLLOWS;
    for (const flt_aggressor *a = aggressors.at; a < aggressors.at + aggressors.n; a++) {
        if (!a->pulls[0] || !a->pulls[1]) continue;
        flt_rule_fit fit = {0};
        flt_pulled_lanes(&p->flips, signal, flt_values_at(&p->flips, a->net), 3, lanes);
        flt_rule_fit_add(&fit, flip, lanes, lanes + n_words, n_words);
        open.nets[1] = a->net;
        flt_rival_class_add(p, &class, flt_permanent_rival(p, open, choice + p->likelihood.place_cost, fit), a->net);
    }
    flt_offer(p, flt_rival_class_end(p, &class, open.nets[0]));
    free(aggressors.at);
}

static bool is_cut_already(const flt_explanation *e, const open_net *o, uint64_t set) {
    for (const flt_hypothesis *h = e->at; h < e->at + e->n; h++)
        if (h->defect.kind == FLT_DEFECT_OPEN && h->defect.nets[0] == o->net && h->defect.window == o->window &&
            h->defect.set & set)
            return true;
    return false;
}

static void offer_set(flt_proposer *p, flt_net_sample *sample, const open_net *o, uint64_t set) {
    uint32_t n_cut = flt_popcount(set);
    if (!n_cut || n_cut == flt_reader_count(p->netlist, o->net) || is_cut_already(&p->given, o, set)) return;
    const flt_flip *flip = flip_of(p, o, set);
    flt_defect open = {.kind = FLT_DEFECT_OPEN, .nets = {o->net}, .window = o->window, .set = set};
    flt_cost choice = choice_of(p, o, set);
    flt_site_values signal = flt_values_at(&p->flips, o->net);
    uint64_t *lanes = flt_scratch_planes(p, 1);
    /* One branch at a level is a stuck-at fault, and one that floats is a site that flips. */
    for (open.type = FLT_OPEN_LOW; lanes && n_cut > 1 && open.type <= FLT_OPEN_FLOATS; open.type++) {
        for (size_t w = 0; w < p->flips.shape.n_words; w++) {
            flt_rails value = flt_values_word(&p->flips, signal, w);
            lanes[w] = (open.type == FLT_OPEN_HIGH ? 0 : value.ones) | (open.type == FLT_OPEN_LOW ? 0 : value.zeros);
        }
        flt_offer_rule(p, open, choice, flip, lanes);
    }
    offer_following(p, sample, open, choice, flip);
}

/* One branch alone can follow another net, too. */
static void offer_branch(flt_proposer *p, flt_net_sample *sample, flt_site site) {
    const flt_netlist *nl = p->netlist;
    open_net o = {.net = flt_site_net(nl, site)};
    uint32_t reader = 0;
    while (nl->readers[nl->reader_at[o.net] + reader] != site - nl->n_nets) reader++;
    o.window = reader / WINDOW;
    offer_set(p, sample, &o, UINT64_C(1) << reader % WINDOW);
}

/* Of the net's windows of readers, the one whose branches promise most. */
static open_net screen(flt_proposer *p, flt_net net) {
    const flt_circuit *c = p->likelihood.tester->circuit;
    open_net best = {0};
    for (uint32_t window = 0; WINDOW * window < flt_reader_count(p->netlist, net); window++) {
        open_net o = {.net = net, .window = window};
        for (unsigned reader = 0; reader < readers_in(p->netlist, &o); reader++) {
            flt_site site = branch(p->netlist, &o, reader);
            if (!p->votes.of_line[flt_site_line(c, site)]) continue;
            const flt_flip *flip = flt_flip_site(&p->flips, site);
            o.traced |= UINT64_C(1) << reader;
            o.helpful |= (uint64_t)(flip->best_gain > 0) << reader;
            o.promise += flip->best_gain;
        }
        /* Branches that reconverge may help only together, as the flip of the stem shows. */
        if (o.traced) o.promise = FLT_MAX(o.promise, flt_flip_site(&p->flips, net)->best_gain);
        if (o.promise > best.promise) best = o;
    }
    return best;
}

/* The nets of the helpful sites come first, and then those with the most votes. */
void flt_propose_opens(flt_proposer *p, const flt_helpful_sites *sites) {
    open_net nets[MAX_SCREENED_NETS];
    size_t n = 0, n_helpful = FLT_MIN(sites->n, 4 * MAX_SCREENED_NETS);
    for (size_t i = 0; i < n_helpful + p->votes.sites.n && n < MAX_SCREENED_NETS; i++) {
        if (i < n_helpful && 2 * n >= MAX_SCREENED_NETS) i = n_helpful;
        flt_net net = flt_site_net(p->netlist, i < n_helpful ? sites->at[i].site : p->votes.sites.at[i - n_helpful]);
        size_t known = 0;
        while (known < n && nets[known].net != net) known++;
        if (known < n || flt_reader_count(p->netlist, net) < 2) continue;
        open_net o = screen(p, net);
        size_t at = n++;
        for (o.net = net; at > 0 && nets[at - 1].promise < o.promise; at--) nets[at] = nets[at - 1];
        nets[at] = o;
    }
    flt_net_sample sample = {0};
    for (size_t i = 0; i < FLT_MIN(n, FLT_MAX_OPEN_NETS) && nets[i].promise; i++) {
        uint64_t set = best_set(p, &nets[i]);
        if (flt_popcount(set) > 1) offer_set(p, &sample, &nets[i], set);
    }
    for (size_t i = 0, n_branches = 0; i < sites->n && n_branches < FLT_MAX_VICTIMS; i++) {
        if (sites->at[i].site < p->netlist->n_nets) continue;
        offer_branch(p, &sample, sites->at[i].site);
        n_branches++;
    }
    free(sample.values);
}
