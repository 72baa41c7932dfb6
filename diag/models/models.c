/* How diagnosis proposes each kind of defect. A kind with no row here is located as some other, at worst as a flip. */
#include "diag/models/models.h"

#include "diag/models/proposers.h"
#include "diag/models/scan_bridge/scan_bridge.h"
#include "diag/models/stuck.h"

typedef struct {
    flt_defect_kind kind;
    double permanent, intermittent; /* its share of all defects, before a log is seen */
    flt_site_proposer *at_site;
    flt_sites_proposer *at_sites;
    flt_chain_proposer *in_chain;
    flt_lone_proposer *alone;
} model;

/* The shares are a judgement, not a measurement. A log of more than a few failing patterns outweighs them. */
static const model models[] = {
    {FLT_DEFECT_CHAIN, 0.15, 0.05, .in_chain = flt_propose_chain_defects},
    {FLT_DEFECT_STUCK, 0.22, 0.12, .at_site = flt_propose_stuck, .in_chain = flt_propose_path_faults},
    {FLT_DEFECT_ROWS, 0.10, 0.02, .at_site = flt_propose_rows},
    {FLT_DEFECT_BRIDGE, 0.08, 0.06, .at_sites = flt_propose_bridges},
    {FLT_DEFECT_OPEN, 0.06, 0.04, .at_sites = flt_propose_opens},
    {FLT_DEFECT_FLIP, 0.005, 0.045, .at_site = flt_propose_flip, .at_sites = flt_propose_unknown_rules},
    {FLT_DEFECT_SCAN_CELL, 0.03, 0, .at_site = flt_propose_scan_enable_on, .in_chain = flt_propose_scan_cells,
     .alone = flt_propose_scan_enable_off},
    {FLT_DEFECT_SCAN_BRIDGE, 0.02, 0, .alone = flt_propose_scan_bridges},
    {FLT_DEFECT_SLOW, 0.30, 0.10, .at_site = flt_propose_slow},
};

/* The odds against a die having one more defect, of any model. */
static const flt_cost ANOTHER_DEFECT = 3 * FLT_NAT / 2;

/* The model after m that is not left out, or the first for NULL. NULL at the end, and once memory has run out. */
static const model *next_model(const flt_proposer *p, const model *m) {
    for (m = m ? m + 1 : models; m < models + FLT_COUNT(models) && !p->likelihood.failed; m++)
        if (p->priors[m->kind].permanent < FLT_IMPOSSIBLE) return m;
    return NULL;
}

const char *flt_model_name(size_t index) { return index < FLT_COUNT(models) ? flt_model_of(models[index].kind) : NULL; }

static bool can_act(const flt_netlist *nl, flt_defect_kind kind) {
    return !flt_defect_kinds[kind].needs_launch || flt_launch_of(nl);
}

double flt_model_prior(const flt_netlist *nl, flt_defect_kind kind, bool intermittent) {
    double share = 0, sum = 0;
    for (const model *m = models; m < models + FLT_COUNT(models); m++) {
        if (!can_act(nl, m->kind)) continue;
        if (m->kind == kind) share = intermittent ? m->intermittent : m->permanent;
        sum += m->permanent + m->intermittent;
    }
    return share / sum;
}

static flt_cost prior_of(double share) {
    return share > 0 ? ANOTHER_DEFECT + flt_cost_of_choice(1 / share) : FLT_IMPOSSIBLE;
}

static void count_places(flt_proposer *p) {
    const flt_netlist *nl = p->netlist;
    uint32_t n_gates = 1, n_fanouts = 1;
    for (flt_net net = 0; net < nl->n_nets; net++) {
        if (nl->flags[net] & FLT_NET_HIDDEN) continue;
        n_gates += flt_fanin_count(nl, net) > 1 || nl->flags[net] & FLT_NET_COMPLEX_GATE;
        n_fanouts += flt_reader_count(nl, net) > 1;
    }
    p->gate_cost = flt_cost_of_choice(n_gates);
    p->fanout_cost = flt_cost_of_choice(n_fanouts);
}

bool flt_proposer_init(flt_proposer *p, const flt_tester *tester, const flt_faillog *log,
                       const flt_diagnose_params *params) {
    *p = (flt_proposer){.netlist = tester->circuit->netlist,
                        .scan = tester->scan,
                        .exact.all_bridges = params->all_bridges,
                        .max_work = FLT_MAX_WORK + (uint64_t)FLT_MAX_WORK_A_NODE * tester->circuit->n_nodes};
    for (flt_defect_kind kind = 0; kind < FLT_N_DEFECT_KINDS; kind++)
        p->priors[kind] = (flt_prior){FLT_IMPOSSIBLE, FLT_IMPOSSIBLE};
    for (const model *m = models; m < models + FLT_COUNT(models); m++) {
        bool left_out = params->without_model && strcmp(params->without_model, flt_model_of(m->kind)) == 0;
        if (!left_out && can_act(p->netlist, m->kind))
            p->priors[m->kind] = (flt_prior){prior_of(m->permanent), prior_of(m->intermittent)};
    }
    count_places(p);
    return flt_likelihood_init(&p->likelihood, tester, log) &&
           flt_check(&p->likelihood, flt_tracer_init(&p->tracer, tester->circuit));
}

void flt_proposer_release(flt_proposer *p) {
    flt_likelihood_release(&p->likelihood);
    flt_tracer_release(&p->tracer);
    flt_votes_release(&p->votes);
    flt_flips_release(&p->flips);
    flt_exact_sets_release(&p->exact);
    flt_arena_release(&p->arena);
    free(p->completed.at);
    free(p->rivals.at);
}

uint32_t flt_proposing_chain(const flt_proposer *p, const flt_defect *defect) {
    flt_defect part;
    return flt_defect_on_path(p->scan, defect, &part) ? part.chain : FLT_NONE;
}

/* The logic. */

static int by_gain(const void *left, const void *right) {
    const flt_helpful_site *a = left, *b = right;
    if (a->flip->best_gain != b->flip->best_gain) return a->flip->best_gain > b->flip->best_gain ? -1 : 1;
    return (a->site > b->site) - (a->site < b->site);
}

/* A slow site is not, as it may be slow the other way too. */
static bool site_is_taken(const flt_explanation *e, flt_site site) {
    for (const flt_hypothesis *h = e->at; h < e->at + e->n; h++)
        if (h->defect.kind != FLT_DEFECT_SLOW && flt_defect_site(&h->defect) == site) return true;
    return false;
}

/* Flips the voted sites first .. end - 1, and lets each model that goes by one site offer what it makes of the helpful
 * ones. Those that could not come near the best rival under any rule are passed over. */
static void try_sites(flt_proposer *p, size_t first, size_t end, flt_helpful_sites *sites) {
    size_t n_before = sites->n;
    for (size_t i = first; i < end && !p->likelihood.failed; i++) {
        flt_helpful_site one = {.site = p->votes.sites.at[i]};
        if (site_is_taken(&p->given, one.site)) continue;
        one.flip = flt_flip_site(&p->flips, one.site);
        if (one.flip->best_gain > 0) flt_check(&p->likelihood, FLT_PUSH(*sites, one));
    }
    if (sites->n == n_before) return;
    qsort(sites->at + n_before, sites->n - n_before, sizeof *sites->at, by_gain);
    flt_hypothesis cheapest = {.defect.kind = FLT_DEFECT_ROWS, .cost = ANOTHER_DEFECT};
    for (size_t i = n_before; i < sites->n; i++) {
        flt_cost bound = flt_cost_with(&p->likelihood, &cheapest, sites->at[i].flip->best_gain);
        if (i >= FLT_MIN_RIVALS && !flt_is_worth_offering(p, bound + p->likelihood.place_cost)) break;
        for (const model *m = NULL; (m = next_model(p, m));)
            if (m->at_site) m->at_site(p, sites->at[i].site, sites->at[i].flip);
    }
    qsort(sites->at, sites->n, sizeof *sites->at, by_gain);
}

static bool is_settled(const flt_proposer *p) {
    return p->simplest.cost < FLT_IMPOSSIBLE && !p->simplest.leaves_mismatches && !p->exact.all_bridges;
}

/* The models that look at several sites are dear. They wait while most mismatches belong to other defects, since each
 * place is proposed for again once those are known. And a stuck-at fault that leaves nothing has thousands of mimics
 * among them, which add no other place. */
static bool several_sites_may_matter(const flt_proposer *p, const flt_helpful_sites *sites) {
    if (!sites->n || is_settled(p)) return false;
    int64_t most = sites->at->flip->best_gain, n_mismatches = (int64_t)flt_mismatches(p->given.fit);
    return (p->simplest.cost == p->best.cost ? 2 : 3) * most >= n_mismatches;
}

static void propose_at_sites(flt_proposer *p) {
    const flt_circuit *c = p->likelihood.tester->circuit;
    const flt_votes *votes = &p->votes;
    flt_helpful_sites sites = {0};
    size_t n_unanimous = 0;
    flt_propose_stuck_in_frames(p);
    while (n_unanimous < votes->sites.n &&
           votes->of_line[flt_site_line(c, votes->sites.at[n_unanimous])] == FLT_N_VOTES)
        n_unanimous++;
    try_sites(p, 0, n_unanimous, &sites);
    /* The other sites leave a bit unexplained, and serve only as runners-up beside a stuck-at fault that leaves none.
     */
    size_t n_more = is_settled(p) ? FLT_MIN_RIVALS : FLT_MAX_PARTIAL_SITES;
    try_sites(p, n_unanimous, FLT_MIN(votes->sites.n, n_unanimous + n_more), &sites);
    bool may_matter = several_sites_may_matter(p, &sites);
    for (const model *m = NULL; (m = next_model(p, m));)
        if (m->at_sites && may_matter) m->at_sites(p, &sites);
    free(sites.at);
}

void flt_propose_in_logic(flt_proposer *p, const flt_explanation *given) {
    flt_likelihood *l = &p->likelihood;
    flt_proposal_begin(p, given);
    flt_complete_with_fault(p);
    if (!l->failed && l->match->n_wrong &&
        flt_check(l, flt_flips_reset(&p->flips, l->match) && flt_votes_take(&p->votes, &p->tracer, l->match)))
        propose_at_sites(p);
    flt_check(l, !p->flips.failed);
    flt_proposal_end(p);
}

/* The chains. */

void flt_propose_in_chain(flt_proposer *p, const flt_explanation *given, uint32_t chain) {
    flt_proposal_begin(p, given);
    for (const model *m = NULL; (m = next_model(p, m));)
        if (m->in_chain) m->in_chain(p, chain);
    flt_proposal_end(p);
}

void flt_propose_instead_of(flt_proposer *p, const flt_explanation *given, const flt_defect *defect) {
    flt_defect on_path = *defect;
    flt_defect_on_path(p->scan, defect, &on_path);
    p->replaced = &on_path;
    flt_propose_in_chain(p, given, on_path.chain);
    p->replaced = NULL;
}

void flt_propose_alone(flt_proposer *p, const flt_defect *near) {
    flt_proposal_begin(p, &(flt_explanation){0});
    for (const model *m = NULL; flt_can_run_cycles(p->netlist) && (m = next_model(p, m));)
        if (m->alone && (p->best.cost >= FLT_IMPOSSIBLE || p->best.leaves_mismatches)) m->alone(p, near);
    flt_proposal_end(p);
}
