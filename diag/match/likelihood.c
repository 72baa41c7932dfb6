#include "diag/match/likelihood.h"

/* The priors of imperfect logs. */
static const flt_cost STRAYS = 3 * FLT_NAT;        /* that there are stray bits at all */
static const flt_cost NO_DEFECT = 4 * FLT_NAT;     /* and that they are all, on a good die */
static const flt_cost FLUSH_MISSING = 6 * FLT_NAT; /* the flush test was not logged */
static const flt_cost STOPS_EARLY = 3 * FLT_NAT;   /* and then the pattern at which the log stops */
static const flt_cost OVERLAPPED = 4 * FLT_NAT;

/* To the first stray bit, a short test counts as this many bits a net. So it is never the cheaper way to explain what a
 * stuck-at fault does. */
enum { LEAST_BITS_A_NET = 64 };

static uint32_t last_failing_pattern(const flt_faillog *log) {
    for (size_t w = log->program->n_words; w-- > 0;) {
        uint64_t lanes = 0;
        for (uint32_t point = 0; point < log->program->n_points; point++) lanes |= flt_log_lanes(log, point, w);
        if (lanes) return (uint32_t)(64 * w + 63 - (size_t)__builtin_clzll(lanes));
    }
    return 0;
}

static uint32_t count_named_nets(const flt_netlist *nl) {
    uint32_t n = 0;
    for (flt_net net = 0; net < nl->n_nets; net++) n += !(nl->flags[net] & FLT_NET_HIDDEN);
    return FLT_MAX(n, 1);
}

bool flt_likelihood_init(flt_likelihood *l, const flt_tester *tester, const flt_faillog *log) {
    flt_faillog_info failures = {0};
    flt_faillog_get_info(log, &failures);
    *l = (flt_likelihood){.tester = tester,
                          .log = log,
                          .cut_log = *log,
                          .flush_is_silent = log->has_flush && !failures.n_flush_bits,
                          .n_failing = failures.n_flush_bits + failures.n_scan_bits,
                          .n_failing_patterns = failures.n_failing_patterns,
                          .place_cost = flt_cost_of_choice(count_named_nets(tester->circuit->netlist))};
    l->cut_log.truncated = last_failing_pattern(log);
    flt_evaluate(l, &(flt_explanation){0});
    return !l->failed;
}

void flt_likelihood_release(flt_likelihood *l) {
    for (unsigned i = 0; i < 4; i++) flt_match_release(&l->dies[i / 2][i % 2].match);
}

uint64_t flt_likelihood_work(const flt_likelihood *l) {
    uint64_t work = 0;
    for (unsigned i = 0; i < 4; i++) work += l->dies[i / 2][i % 2].match.work;
    return work;
}

/* Simulation. */

size_t flt_explanation_path(const flt_scan *scan, const flt_explanation *e, uint32_t chain,
                            flt_path_defect path[FLT_MAX_HYPOTHESES]) {
    size_t n = 0;
    flt_defect part;
    for (const flt_hypothesis *h = e->at; h < e->at + e->n; h++) {
        if (!flt_defect_on_path(scan, &h->defect, &part) || part.chain != chain) continue;
        size_t at = n++;
        for (; at > 0 && path[at - 1].cell < part.cell; at--) path[at] = path[at - 1];
        path[at] = (flt_path_defect){.cell = part.cell,
                                     .type = flt_type_at_scan_in(scan, chain, part.cell, part.type),
                                     .activity = flt_is_permanent(&part) ? FLT_ACTS_ALWAYS : FLT_ACTS_PERHAPS};
    }
    return n;
}

static bool same_path(flt_path has, const flt_path_defect *wanted, size_t n) {
    for (size_t i = 0; i < n && n == has.n_path_defects; i++) {
        const flt_path_defect *a = &has.path_defects[i], *b = &wanted[i];
        if (a->cell != b->cell || a->type != b->type || a->activity != b->activity) return false;
    }
    return n == has.n_path_defects;
}

/* Gives the chains on which `touching` has a defect the paths that they have in `e`. */
static void set_paths(flt_likelihood *l, const flt_explanation *touching, const flt_explanation *e) {
    const flt_scan *scan = l->tester->scan;
    flt_path_defect path[FLT_MAX_HYPOTHESES];
    flt_defect part;
    for (const flt_hypothesis *h = touching->at; h < touching->at + touching->n; h++) {
        if (!flt_defect_on_path(scan, &h->defect, &part)) continue;
        size_t n = flt_explanation_path(scan, e, part.chain, path);
        if (!same_path(flt_die_path(&l->match->die, part.chain), path, n))
            flt_check(l, flt_match_set_path_defects(l->match, part.chain, path, n));
    }
}

static size_t list_logic(const flt_explanation *e, flt_acting_defect list[FLT_MAX_HYPOTHESES]) {
    size_t n = 0;
    for (const flt_hypothesis *h = e->at; h < e->at + e->n; h++)
        if (h->defect.kind != FLT_DEFECT_CHAIN) list[n++] = (flt_acting_defect){h->defect, h->acts};
    return n;
}

static void set_logic(flt_likelihood *l, const flt_explanation *e) {
    flt_acting_defect has[FLT_MAX_HYPOTHESES], wanted[FLT_MAX_HYPOTHESES];
    size_t n = list_logic(e, wanted);
    bool same = list_logic(l->current, has) == n;
    for (size_t i = 0; same && i < n; i++)
        same = has[i].acts == wanted[i].acts && flt_defect_compare(&has[i].defect, &wanted[i].defect) == 0;
    if (same)
        flt_die_resolve(&l->match->die);
    else
        flt_check(l, flt_die_set_logic(&l->match->die, wanted, n));
}

static bool is_intermittent_in_chain(const flt_hypothesis *h) {
    return h->defect.kind == FLT_DEFECT_CHAIN && !flt_is_permanent(&h->defect);
}

static bool leaves_bits_unknown(const flt_explanation *e) {
    for (const flt_hypothesis *h = e->at; h < e->at + e->n; h++)
        if (is_intermittent_in_chain(h)) return true;
    return false;
}

static void simulate(flt_likelihood *l, const flt_explanation *e) {
    bool has_x = e->overlapped || leaves_bits_unknown(e);
    flt_model_die *die = &l->dies[e->stops_early][has_x];
    if (!die->match.log && !flt_check(l, flt_match_init(&die->match, l->tester, e->stops_early ? &l->cut_log : l->log,
                                                        has_x ? FLT_MATCH_CHANCE : FLT_MATCH_EXACT)))
        return;
    l->match = &die->match;
    l->current = &die->explanation;
    if (l->match->die.open_ends != e->overlapped) {
        set_paths(l, l->current, &(flt_explanation){0});
        l->match->die.open_ends = e->overlapped;
    }
    set_paths(l, l->current, e);
    set_paths(l, e, e);
    set_logic(l, e);
    flt_match_commit(l->match);
}

/* Costs. */

static uint64_t count_logged_patterns(const flt_likelihood *l) {
    return FLT_MIN(l->log->truncated, l->tester->program->n_patterns - UINT64_C(1)) + 1;
}

flt_cost flt_cost_of_strays(const flt_likelihood *l, uint64_t n_bits) {
    if (!n_bits) return 0;
    const flt_program *program = l->tester->program;
    /* Past a quarter of the bits the rate would soon make more of them cheaper. */
    uint64_t n_all =
        FLT_MAX(count_logged_patterns(l) * program->n_points + flt_flush_bit_count(program->scan), 4 * n_bits);
    double shortfall = FLT_MAX((double)LEAST_BITS_A_NET * program->netlist->n_nets / (double)n_all, 1);
    return STRAYS + flt_cost_of_choice((double)n_bits * shortfall) + flt_cost_of_subset(n_all, n_bits);
}

/* Whether the exposed bits rule out the intermittent chain defects. Such a defect spreads its changes over all the
 * cells that pass it, and does not spare thousands of bits on their way out while it spoils loads. One that the flush
 * does not show must also spread them over the patterns. If it seldom acts as well, that spread is all that speaks for
 * it. */
static bool are_belied(const flt_likelihood *l, flt_fit fit) {
    enum { SELDOM = 50, NEVER = 5000 };
    uint64_t n_patterns = l->cut_log.truncated + UINT64_C(1);
    if (l->flush_is_silent && 2 * (l->n_failing_patterns + UINT64_C(1)) < FLT_MIN(fit.exposed_changed, n_patterns))
        return true;
    uint64_t leeway = l->flush_is_silent && fit.exposed > SELDOM * fit.exposed_changed ? 2 : 8;
    return leeway * (fit.n_changed_points + 1) < FLT_MIN(fit.exposed_changed, fit.n_exposed_points) ||
           fit.exposed > NEVER * (fit.exposed_changed + 1);
}

/* Whether the log shows the intermittent chain defects at work: in bits that only they could have changed, or in most
 * of the points that their loads reach. Several share one count of bits, so each must show in the flush of its own
 * chain. */
static bool are_seen_to_act(const flt_likelihood *l, const flt_explanation *e, flt_fit fit) {
    enum { SEEN_TO_ACT = 3, FEW_EXPOSED = 64, RAREST = 200 };
    uint32_t n = 0, n_in_flush = 0;
    for (const flt_hypothesis *h = e->at; h < e->at + e->n; h++) {
        if (!is_intermittent_in_chain(h)) continue;
        n++;
        n_in_flush += l->match->row_fit[flt_chain_flush_row(l->tester->scan, h->defect.chain, 0)].exposed_changed > 0;
    }
    if ((n > 1 && n_in_flush < n) || are_belied(l, fit) || fit.exposed > FEW_EXPOSED + RAREST * fit.exposed_changed)
        return false;
    return fit.exposed_changed >= SEEN_TO_ACT || 2 * fit.lively >= fit.unknown - fit.exposed;
}

/* A compactor may feed each chain into several channels. One changed bit then fails on all of them, but is one event.
 * An intermittent defect still pays for all where it could be a cover for others: beside a second chain defect, whose
 * wrong cell it would hide, or if it seldom acts and not in the flush, as a few defects in the logic do. */
static flt_cost copies_of_a_bit(const flt_likelihood *l, const flt_explanation *e, flt_fit fit) {
    enum { SELDOM = 16 };
    if (l->flush_is_silent && fit.exposed >= SELDOM * fit.exposed_changed) return 1;
    uint32_t n_on_paths = 0;
    flt_defect on_path = {0};
    for (const flt_hypothesis *h = e->at; h < e->at + e->n; h++)
        n_on_paths += flt_defect_on_path(l->tester->scan, &h->defect, &on_path);
    return n_on_paths == 1 ? FLT_MAX(flt_chain_channel_count(l->tester->scan, on_path.chain), 1) : 1;
}

/* The match prices the open bits as if each point failed on its own, at any rate that it likes. That is too cheap where
 * the defect is not seen to act, as it would then be a free pass for whatever fails behind the chain's cells. Where it
 * is belied, its bits cost more than strays. */
static flt_cost cost_of_unknown_bits(const flt_likelihood *l, const flt_explanation *e, flt_fit fit) {
    flt_cost exposed = flt_cost_of_chance(fit.exposed, fit.exposed_changed);
    /* On an overlapped tester, all the unknown bits of a pattern follow from the bit at one end of the load. */
    if (!leaves_bits_unknown(e)) return exposed + fit.open_cost / (flt_cost)FLT_MAX(fit.n_open_points, 1);
    if (are_belied(l, fit)) return 2 * exposed + 8 * fit.open_cost;
    return (exposed + (are_seen_to_act(l, e, fit) ? 1 : 2) * fit.open_cost) / copies_of_a_bit(l, e, fit);
}

static flt_cost cost_of_log(const flt_likelihood *l, const flt_explanation *e, flt_fit fit) {
    return flt_cost_of_strays(l, flt_mismatches(fit)) + cost_of_unknown_bits(l, e, fit);
}

/* One open can upset several branches of a net, each in its own way. So the net is paid for once. */
static flt_cost discount(const flt_likelihood *l, const flt_explanation *e, uint32_t n, const flt_defect *defect) {
    const flt_netlist *nl = l->tester->circuit->netlist;
    for (uint32_t i = 0; i < n && flt_is_on_branches(nl, defect); i++)
        if (flt_is_on_branches(nl, &e->at[i].defect) &&
            flt_defect_net(nl, &e->at[i].defect) == flt_defect_net(nl, defect))
            return l->place_cost;
    return 0;
}

flt_cost flt_cost_of_hypotheses(const flt_likelihood *l, const flt_explanation *e) {
    flt_cost cost = (e->overlapped ? OVERLAPPED : 0) + (e->n ? 0 : NO_DEFECT);
    if (e->stops_early) cost += STOPS_EARLY + flt_cost_of_choice(l->tester->program->n_patterns);
    for (uint32_t i = 0; i < e->n; i++) cost += e->at[i].cost - discount(l, e, i, &e->at[i].defect);
    return cost;
}

void flt_evaluate(flt_likelihood *l, flt_explanation *e) {
    if (!l->failed) simulate(l, e);
    e->cost = FLT_IMPOSSIBLE;
    if (l->failed) return;
    e->fit = l->match->fit;
    e->cost = cost_of_log(l, e, e->fit);
    e->flush_missing = false;
    if (l->flush_is_silent && (flt_mismatches(l->match->flush_fit) || l->match->flush_fit.exposed)) {
        flt_fit scan_fit = flt_fit_less(e->fit, l->match->flush_fit);
        flt_cost cost = FLUSH_MISSING + cost_of_log(l, e, scan_fit);
        e->flush_missing = cost < e->cost;
        if (e->flush_missing) {
            e->fit = scan_fit;
            e->cost = cost;
        }
    }
    e->cost += flt_cost_of_hypotheses(l, e);
    e->slack = leaves_bits_unknown(e) && are_seen_to_act(l, e, e->fit)
                   ? e->fit.open_cost / (2 * copies_of_a_bit(l, e, e->fit))
                   : 0;
    memcpy(l->current, e, offsetof(flt_explanation, at) + e->n * sizeof *e->at);
    l->strays_cost = flt_cost_of_strays(l, flt_mismatches(e->fit));
}

flt_cost flt_cost_with(const flt_likelihood *l, const flt_hypothesis *more, int64_t n_mended) {
    const flt_explanation *e = l->current;
    return e->cost + more->cost - discount(l, e, e->n, &more->defect) - (e->n ? 0 : NO_DEFECT) - l->strays_cost +
           flt_cost_of_strays(l, flt_mismatches(e->fit) - (uint64_t)n_mended);
}
