#include "diag/volume/rerank.h"

#include "diag/result/diagnosis.h"

#include <math.h>
#include <string.h>

static const double TIE = 1 - 1e-9; /* sums that differ only by the order of their terms */

/* The odds that a defect lies at a spot, the net or scan cell that a lab would open: of one lead, or of all there. */
typedef struct {
    uint64_t spot;
    size_t lead; /* the likeliest */
    double odds;
    uint32_t bar; /* the alarm with the greatest part of them, or FLT_NONE */
    double bar_odds;
} chance;

typedef struct {
    flt_reranking *r;
    const flt_leads *lot;
    const flt_places *places;
    const flt_pareto *chart;
    FLT_VEC(chance) chances;
    double *of_bar; /* [n_alarms] */
} ranker;

static uint64_t spot_of(const ranker *k, const flt_lead *lead) {
    flt_defect defect = flt_lead_defect(k->lot, lead);
    if (flt_kind_is_in_chain(defect.kind)) return (defect.chain + UINT64_C(1)) << 32 | defect.cell;
    if (flt_kind_joins_nets(defect.kind)) return k->lot->clues.at[lead->clue].net;
    return flt_defect_net(k->places->scan->netlist, &defect);
}

/* The odds of a lead under the lot's priors. Those that it owes to each alarm are added to `of_bar`. */
static double weigh(const ranker *k, const flt_lead *lead) {
    const flt_place *place = &lead->place;
    double odds = lead->likelihood * k->chart->background.of[place->mechanism];
    for (unsigned kind = 0; kind < FLT_N_CAUSE_KINDS; kind++) {
        uint32_t index = place->causes[kind] == FLT_NONE ? 0 : k->chart->excess_of[place->causes[kind]];
        if (!index) continue;
        const flt_rates *rates = &k->chart->excess.at[index - 1];
        k->of_bar[rates->bar] += lead->likelihood * rates->of[place->mechanism];
        odds += lead->likelihood * rates->of[place->mechanism];
    }
    return odds;
}

/* Takes the greatest of `of_bar`, and clears them all. */
static void take_bar(const ranker *k, chance *c) {
    c->bar = FLT_NONE;
    c->bar_odds = 0;
    for (uint32_t bar = 0; bar < k->chart->n_alarms; bar++) {
        if (k->of_bar[bar] > c->bar_odds) {
            c->bar = bar;
            c->bar_odds = k->of_bar[bar];
        }
        k->of_bar[bar] = 0;
    }
}

static int by_odds(const void *left, const void *right) {
    const chance *a = left, *b = right;
    if (a->odds != b->odds) return a->odds > b->odds ? -1 : 1;
    return (a->lead > b->lead) - (a->lead < b->lead);
}

static int by_spot(const void *left, const void *right) {
    const chance *a = left, *b = right;
    return a->spot != b->spot ? (a->spot > b->spot) - (a->spot < b->spot) : by_odds(left, right);
}

/* Leaves one chance for each spot, the likeliest first. */
static void merge_spots(ranker *k) {
    chance *at = k->chances.at;
    qsort(at, k->chances.n, sizeof *at, by_spot);
    size_t n = 0;
    for (size_t i = 0; i < k->chances.n; n++) {
        chance merged = {at[i].spot, at[i].lead, .odds = 0};
        for (; i < k->chances.n && at[i].spot == merged.spot; i++)
            merged.odds += weigh(k, &k->lot->leads.at[at[i].lead]);
        take_bar(k, &merged);
        at[n] = merged;
    }
    k->chances.n = n;
    qsort(at, n, sizeof *at, by_odds);
}

static bool add_suspect(ranker *k, const chance *c, uint32_t group, double scale) {
    const flt_netlist *nl = k->places->scan->netlist;
    const flt_lead *lead = &k->lot->leads.at[c->lead];
    flt_defect defect = flt_lead_defect(k->lot, lead);
    const char *name = flt_defect_name_new(nl, &defect, &k->r->arena);
    if (!name) return false;
    uint32_t type = lead->place.causes[FLT_CAUSE_CELL_TYPE];
    bool in_chain = flt_kind_is_in_chain(defect.kind);
    flt_volume_suspect suspect = {.defect = name,
                                  .group = group,
                                  .probability = FLT_MIN(scale * c->odds, 100),
                                  .net = in_chain ? NULL : flt_net_name(nl, (flt_net)c->spot),
                                  .cell_type = type == FLT_NONE ? NULL : flt_names_get(&k->places->types.names, type),
                                  .chain = in_chain ? defect.chain : FLT_NONE,
                                  .cell = in_chain ? defect.cell : FLT_NONE,
                                  .cause = c->bar,
                                  .cause_probability = FLT_MIN(scale * c->bar_odds, 100)};
    return FLT_PUSH(k->r->suspects, suspect);
}

static bool rank_defect(ranker *k, const flt_observed_defect *o) {
    chance all = {0};
    k->chances.n = 0;
    for (size_t i = o->first_lead; i < o->end_lead; i++) {
        chance one = {spot_of(k, &k->lot->leads.at[i]), i, .odds = weigh(k, &k->lot->leads.at[i])};
        if (!FLT_PUSH(k->chances, one)) return false;
        all.odds += one.odds;
    }
    if (!k->chances.n) return true;
    take_bar(k, &all);
    double scale = 100 * o->probability / all.odds, missing = FLT_CALLOUT_SHARE * all.odds;
    flt_volume_die *die = &k->r->dies[o->die];
    if (scale * all.bar_odds > die->cause_probability) {
        die->cause = all.bar;
        die->cause_probability = FLT_MIN(scale * all.bar_odds, 100);
    }
    merge_spots(k);
    for (size_t i = 0; i < k->chances.n; i++) {
        const chance *c = &k->chances.at[i];
        if (i && missing <= 0 && c->odds < TIE * c[-1].odds) break;
        if (!add_suspect(k, c, o->group, scale)) return false;
        missing -= c->odds;
        die->n_suspects++;
    }
    return true;
}

/* Picks. */

/* Where to open a die for a cause, or for any defect if that is FLT_NONE. */
static flt_pick best_in_die(const flt_reranking *r, size_t die, uint32_t cause) {
    flt_pick best = {.die = die, .cause = cause};
    for (size_t i = 0; i < r->dies[die].n_suspects; i++) {
        const flt_volume_suspect *s = &r->dies[die].suspects[i];
        double probability = cause == FLT_NONE ? s->probability : s->cause == cause ? s->cause_probability : 0;
        if (probability <= best.probability) continue;
        best.suspect = s;
        best.probability = probability;
    }
    return best;
}

/* Of dies that are as sure to a tenth of a point, the one with fewer other places to look at is better. */
static bool is_better(const flt_reranking *r, const flt_pick *a, const flt_pick *b) {
    if (round(10 * a->probability) != round(10 * b->probability)) return a->probability > b->probability;
    return r->dies[a->die].n_suspects < r->dies[b->die].n_suspects;
}

static bool add_picks(flt_reranking *r, uint32_t cause, uint32_t n_picks) {
    size_t first = r->picks.n;
    for (size_t die = 0; die < r->n_dies; die++) {
        flt_pick pick = best_in_die(r, die, cause);
        if (!pick.suspect || (cause != FLT_NONE && r->dies[die].cause != cause)) continue;
        if (!FLT_PUSH(r->picks, pick)) return false;
        flt_pick *at = r->picks.at + r->picks.n - 1;
        for (; at > r->picks.at + first && is_better(r, &pick, at - 1); at--) *at = at[-1];
        *at = pick;
        r->picks.n = FLT_MIN(r->picks.n, first + n_picks);
    }
    return true;
}

bool flt_rerank(flt_reranking *r, const flt_leads *lot, const flt_places *places, const flt_pareto *chart,
                uint32_t n_picks) {
    *r = (flt_reranking){.dies = FLT_NEW(flt_volume_die, lot->n_dies), .n_dies = lot->n_dies};
    ranker k = {r, lot, places, chart, .of_bar = FLT_NEW(double, chart->n_alarms)};
    bool ok = r->dies && k.of_bar;
    for (size_t die = 0; ok && die < r->n_dies; die++) r->dies[die].cause = FLT_NONE;
    for (size_t i = 0; ok && i < lot->observations.n; i++) ok = rank_defect(&k, &lot->observations.at[i]);
    free(k.chances.at);
    free(k.of_bar);
    for (size_t die = 0, n_before = 0; ok && die < r->n_dies; n_before += r->dies[die++].n_suspects)
        if (r->dies[die].n_suspects) r->dies[die].suspects = r->suspects.at + n_before;
    for (uint32_t bar = 0; ok && bar < chart->n_alarms; bar++) ok = add_picks(r, bar, n_picks);
    return ok && (chart->n_alarms || add_picks(r, FLT_NONE, n_picks));
}

void flt_reranking_release(flt_reranking *r) {
    free(r->dies);
    free(r->suspects.at);
    free(r->picks.at);
    flt_arena_release(&r->arena);
}
