#include "diag/search/intermittent.h"

enum {
    CONVINCING_BITS = 16, /* a defect that acts on each of so many flush bits is taken to be permanent */
    CREDIBLE_BITS = 8,    /* failures that a defect must account for if no flush shows it */
    NEAR = 2,
    BITS_A_HALVING = 4,
    MAX_HALVINGS = 20,
    PERCENT = FLT_ALWAYS / 100
};

flt_type_set flt_intermittent_types(flt_match *match, uint32_t chain) {
    bool convincing = flt_match_flush(match, chain, NULL, 0).tfsp >= CONVINCING_BITS;
    if (convincing && flt_flush_types(match, chain, FLT_ACTS_ALWAYS)) return 0;
    return flt_flush_types(match, chain, FLT_ACTS_PERHAPS);
}

bool flt_intermittent_may_hide(const flt_match *match) {
    uint64_t spread = FLT_MIN(flt_mismatches(match->fit), match->die.tester->scan->max_length);
    return !flt_mismatches(match->flush_fit) && match->n_wrong >= spread / 4;
}

static bool is_intermittent(const flt_defect *defect) {
    return defect->kind == FLT_DEFECT_CHAIN && defect->probability != FLT_ALWAYS;
}

bool flt_intermittent_is_credible(const flt_search *search) {
    const flt_explanation *best = search->findings.best;
    uint64_t needed = 0;
    for (const flt_defect *defect = best->defects; defect < best->defects + best->n_defects; defect++)
        if (is_intermittent(defect) && !flt_flush_fails(search->match.log, defect->chain)) needed += CREDIBLE_BITS;
    flt_faillog_info failures = {0};
    flt_faillog_get_info(search->match.log, &failures);
    return failures.n_flush_bits + failures.n_scan_bits >= best->fit.tfsf + needed;
}

/* The share of failing bits among the unloaded ones that the committed die leaves open. Bits that are open because of
 * the load fail less often, so this errs low. */
static uint32_t share_in_unloads(const flt_match *match, uint32_t chain) {
    const flt_program *program = match->log->program;
    uint64_t n_open = 0;
    uint64_t n_failing = 0;
    for (uint32_t cell = 0; cell < flt_chain_length(program->scan, chain); cell++) {
        uint32_t point = flt_program_point(program, chain, cell);
        const uint64_t *fails = match->log->fails[point];
        n_open += match->point_fit[point].unknown;
        for (size_t w = 0; fails && w < program->n_words; w++) n_failing += flt_popcount(fails[w]);
        n_failing -= match->point_fit[point].tfsf + match->point_fit[point].tfsp;
    }
    return (uint32_t)(100 * n_failing / FLT_MAX(n_open, 1));
}

/* In whole percent. The flush is the cleaner sample, since all that goes in is known. */
static uint32_t estimate(flt_match *match, const flt_defect *defect) {
    const flt_scan *scan = match->die.tester->scan;
    flt_path_defect perhaps = {.type = flt_type_at_scan_in(scan, defect->chain, defect->cell, defect->type),
                               .activity = FLT_ACTS_PERHAPS};
    uint64_t n_failing = flt_match_flush(match, defect->chain, NULL, 0).tfsp;
    uint64_t n_open = flt_match_flush(match, defect->chain, &perhaps, 1).unknown;
    uint64_t percent =
        n_failing && n_open ? (100 * n_failing + n_open / 2) / n_open : share_in_unloads(match, defect->chain);
    return (uint32_t)FLT_MIN(FLT_MAX(percent, 1), 99) * PERCENT;
}

void flt_intermittent_estimate(flt_search *search) {
    flt_defect last = {0};
    for (size_t e = 0; e < search->findings.list.n; e++) {
        flt_explanation *explanation = search->findings.list.at[e];
        for (flt_defect *defect = explanation->defects; defect < explanation->defects + explanation->n_defects;
             defect++) {
            if (!is_intermittent(defect)) continue;
            bool known = last.probability && last.chain == defect->chain && last.type == defect->type;
            defect->probability = known ? last.probability : estimate(&search->match, defect);
            last = *defect;
        }
    }
}

/* The odds of the cells within NEAR of one, against those of the first explanation. Each further bit that a cell needs
 * forgiven lowers its odds a little. */
static uint64_t odds_near(const flt_findings *findings, const flt_defect *centre) {
    uint64_t sum = 0;
    for (size_t e = 0; e < findings->list.n && flt_explanations_tie(findings->best, findings->list.at[e]); e++) {
        const flt_explanation *other = findings->list.at[e];
        uint64_t halvings = (other->fit.unknown - findings->best->fit.unknown) / BITS_A_HALVING;
        if (halvings > MAX_HALVINGS) break;
        const flt_defect *defect = other->defects;
        if (defect->chain == centre->chain && defect->cell + NEAR >= centre->cell &&
            defect->cell <= centre->cell + NEAR)
            sum += UINT64_C(1) << (MAX_HALVINGS - halvings);
    }
    return sum;
}

/* The suspects come by their own odds. Where the log cannot tell cells apart, one amid them is the better start. */
void flt_intermittent_order(flt_diagnosis *diagnosis, const flt_findings *findings) {
    flt_ranked *suspects = diagnosis->suspects[FLT_SUSPECT_CHAIN].at;
    size_t n = diagnosis->suspects[FLT_SUSPECT_CHAIN].n;
    if (!n || !is_intermittent(&suspects->defect)) return;
    size_t best = 0;
    uint64_t highest = odds_near(findings, &suspects->defect);
    for (size_t i = 1; i < n && suspects[i].shown.rank == 1; i++) {
        uint64_t odds = odds_near(findings, &suspects[i].defect);
        if (odds <= highest + highest / 16) continue;
        highest = odds;
        best = i;
    }
    flt_ranked chosen = suspects[best];
    memmove(suspects + 1, suspects, best * sizeof *suspects);
    *suspects = chosen;
}
