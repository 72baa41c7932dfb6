#include "diag/refine/rivals.h"

#include "base/search_limits.h"
#include "diag/match/residue.h"
#include "sim/tester/conflicts.h"

typedef struct {
    flt_rival_dies *rivals;
    const flt_tester *tester;
    const flt_faillog *log;
    uint32_t *choice; /* [groups.n] the members of the next die; FLT_NONE for none */
} lister;

/* Suspects. */

static int by_group_and_place(const void *left, const void *right) {
    const flt_member *a = left, *b = right;
    if (a->group != b->group) return a->group < b->group ? -1 : 1;
    return flt_defect_compare(&a->defect, &b->defect);
}

static bool is_likelier(const flt_member *a, const flt_member *b) {
    return a->rank != b->rank ? a->rank < b->rank : a->probability > b->probability;
}

static int by_group_place_and_odds(const void *left, const void *right) {
    const flt_member *a = left, *b = right;
    int order = by_group_and_place(a, b);
    if (!order) order = is_likelier(b, a) - is_likelier(a, b);
    return order ? order : strcmp(a->name, b->name);
}

/* The equivalents of a fault are alike by their structure. Those of a bridge, or of an open that follows a net, only
 * happen to give the same log. */
static bool add_members(flt_rival_dies *r, const flt_scan *scan, const flt_ranked *suspect) {
    const flt_suspect *shown = &suspect->shown;
    flt_defect_kind kind = suspect->defect.kind;
    bool has_partners = flt_defect_has_second_net(&suspect->defect) || flt_locus_of(kind) == FLT_LIES_ON_PATH_AND_NET;
    size_t n_more = has_partners ? shown->n_equivalents : 0, n_taken = FLT_MIN(n_more, FLT_REFINE_PARTNERS - 1);
    flt_member member = {suspect->defect, shown->defect,      shown->group,
                         shown->rank,     shown->probability, n_taken < n_more};
    bool ok = FLT_PUSH(r->members, member);
    for (size_t i = 0; ok && i < n_taken; i++) {
        member.name = shown->equivalents[i * n_more / n_taken];
        ok = flt_defect_parse(scan, member.name, &member.defect, NULL) == FLT_OK && FLT_PUSH(r->members, member);
    }
    return ok;
}

/* A suspect may be listed both in the chains and in the logic, and a bridge in the classes of both its nets. */
static bool list_members(flt_rival_dies *r, const flt_diagnosis *diagnosis) {
    for (flt_suspect_kind kind = FLT_SUSPECT_CHAIN; kind <= FLT_SUSPECT_LOGIC; kind++)
        for (size_t i = 0; i < diagnosis->suspects[kind].n; i++) {
            const flt_ranked *suspect = &diagnosis->suspects[kind].at[i];
            if (suspect->shown.callout && !add_members(r, diagnosis->scan, suspect)) return false;
        }
    if (!r->members.n) return true;
    flt_member *members = r->members.at;
    qsort(members, r->members.n, sizeof *members, by_group_place_and_odds);
    size_t n = 1;
    for (size_t i = 1; i < r->members.n; i++) {
        if (by_group_and_place(&members[n - 1], &members[i]))
            members[n++] = members[i];
        else
            members[n - 1].stands_for_more |= members[i].stands_for_more;
    }
    r->members.n = n;
    return true;
}

static bool list_groups(flt_rival_dies *r) {
    const flt_member *members = r->members.at;
    for (uint32_t i = 0; i < r->members.n; i++) {
        bool is_new = !i || members[i].group != members[i - 1].group;
        if (is_new && !FLT_PUSH(r->groups, (flt_rival_group){i, i, i})) return false;
        flt_rival_group *group = &r->groups.at[r->groups.n - 1];
        group->end++;
        if (is_likelier(&members[i], &members[group->likeliest])) group->likeliest = i;
    }
    return true;
}

static uint32_t size_of(const flt_rival_group *group) { return group->end - group->first; }

/* Dies. */

enum { ALL_GROUPS = -1, NO_GROUP = -2 };

/* Adds the die of the present choice, unless its defects contradict each other. It stands for its member of one group.
 */
static bool add_die(const lister *l, ptrdiff_t for_group) {
    flt_rival_dies *r = l->rivals;
    flt_defect *defects = flt_arena_alloc(&r->arena, r->groups.n, sizeof *defects);
    if (!defects) return false;
    size_t n = 0;
    for (size_t g = 0; g < r->groups.n; g++)
        if (l->choice[g] != FLT_NONE) defects[n++] = r->members.at[l->choice[g]].defect;
    flt_status status = flt_inject_check(l->tester->scan, defects, n, NULL);
    if (status != FLT_OK) return status != FLT_ERR_MEMORY;
    for (size_t g = 0; g < r->groups.n; g++)
        if (!FLT_PUSH(r->stands_for, for_group == ALL_GROUPS || for_group == (ptrdiff_t)g ? l->choice[g] : FLT_NONE))
            return false;
    return FLT_PUSH(r->dies, (flt_split_die){.defects = {defects, n}});
}

static bool add_all_combinations(const lister *l) {
    const flt_rival_dies *r = l->rivals;
    for (size_t g = 0; g < r->groups.n; g++) l->choice[g] = r->groups.at[g].first;
    for (size_t g = 0; g < r->groups.n;) {
        if (!add_die(l, ALL_GROUPS)) return false;
        for (g = 0; g < r->groups.n && ++l->choice[g] == r->groups.at[g].end; g++) l->choice[g] = r->groups.at[g].first;
    }
    return true;
}

static void choose_likeliest(const lister *l) {
    for (size_t g = 0; g < l->rivals->groups.n; g++) l->choice[g] = l->rivals->groups.at[g].likeliest;
}

static bool has_die(const flt_rival_dies *r, size_t group, uint32_t member) {
    for (size_t die = 0; die < r->dies.n; die++)
        if (flt_rival_dies_member(r, die, group) == member) return true;
    return false;
}

/* Gives a die to each rival that has none: beside the likeliest of the other groups if it can, or else alone. */
static bool add_missing_members(const lister *l) {
    flt_rival_dies *r = l->rivals;
    for (size_t g = 0; g < r->groups.n; g++) {
        const flt_rival_group *group = &r->groups.at[g];
        for (uint32_t member = group->first; size_of(group) > 1 && member < group->end; member++) {
            if (has_die(r, g, member)) continue;
            r->is_complete = false;
            size_t n_before = r->dies.n;
            choose_likeliest(l);
            l->choice[g] = member;
            if (!add_die(l, (ptrdiff_t)g)) return false;
            if (r->dies.n > n_before) continue;
            for (size_t other = 0; other < r->groups.n; other++) l->choice[other] = other == g ? member : FLT_NONE;
            if (!add_die(l, (ptrdiff_t)g)) return false;
        }
    }
    return true;
}

/* A defect that acts only at times is never ruled out by a pattern that passes. So patterns should make each suspect
 * fail, which is to part it from the die without any. */
static bool add_resting_dies(const lister *l) {
    const flt_rival_dies *r = l->rivals;
    for (size_t g = 0; g < r->groups.n; g++) {
        const flt_rival_group *group = &r->groups.at[g];
        uint32_t n_permanent = 0;
        for (uint32_t i = group->first; i < group->end; i++) n_permanent += flt_is_permanent(&r->members.at[i].defect);
        if (size_of(group) == 1 || n_permanent == size_of(group)) continue;
        choose_likeliest(l);
        l->choice[g] = FLT_NONE;
        if (!add_die(l, NO_GROUP)) return false;
    }
    return true;
}

/* Combinations that the log rules out. */

/* 0 for a die that leaves something to chance, since it may fit better than one run shows. */
static bool count_mismatches(const lister *l, flt_defect_list die, uint64_t *n_mismatches, bool *is_permanent) {
    *n_mismatches = 0;
    *is_permanent = true;
    for (size_t i = 0; i < die.n; i++) *is_permanent &= flt_is_permanent(&die.at[i]);
    if (!*is_permanent) return true;
    flt_faillog *residue = NULL;
    if (flt_residue_by_injection(l->tester, l->log, die.at, die.n, 0, &residue) != FLT_OK) return false;
    *n_mismatches = flt_mismatches(flt_residue_fit(l->log, residue));
    flt_faillog_free(residue);
    return true;
}

/* Two suspects that tie may do so only with the right partners from other groups. A die stays if some member of it has
 * none that fits the log better. */
static bool drop_misfits(const lister *l) {
    flt_rival_dies *r = l->rivals;
    size_t n_groups = r->groups.n, n_kept = 0;
    uint64_t *mismatches = FLT_NEW(uint64_t, r->dies.n), *least = FLT_NEW(uint64_t, r->members.n);
    bool ok = mismatches && least;
    if (ok) memset(least, 0xff, r->members.n * sizeof *least);
    for (size_t die = 0; ok && die < r->dies.n; die++) {
        bool is_permanent;
        ok = count_mismatches(l, r->dies.at[die].defects, &mismatches[die], &is_permanent);
        for (size_t g = 0; is_permanent && g < n_groups; g++) {
            uint64_t *best = &least[flt_rival_dies_member(r, die, g)];
            *best = FLT_MIN(*best, mismatches[die]);
        }
    }
    for (size_t die = 0; ok && die < r->dies.n; die++) {
        bool stays = false;
        for (size_t g = 0; g < n_groups; g++) stays |= mismatches[die] <= least[flt_rival_dies_member(r, die, g)];
        if (!stays) continue;
        memmove(&r->stands_for.at[n_kept * n_groups], &r->stands_for.at[die * n_groups], n_groups * sizeof(uint32_t));
        r->dies.at[n_kept++] = r->dies.at[die];
    }
    r->dies.n = n_kept;
    r->stands_for.n = n_kept * n_groups;
    free(mismatches);
    free(least);
    return ok;
}

static bool list_dies(const lister *l) {
    flt_rival_dies *r = l->rivals;
    uint64_t n_combinations = 1;
    size_t n_ties = 0;
    for (size_t g = 0; g < r->groups.n; g++) {
        n_combinations = FLT_MIN(n_combinations * size_of(&r->groups.at[g]), FLT_REFINE_DIES + 1);
        n_ties += size_of(&r->groups.at[g]) > 1;
    }
    r->is_complete = true;
    if (!n_ties) return true;
    if (n_ties == 1 || n_combinations <= FLT_REFINE_DIES)
        if (!add_all_combinations(l) || (n_ties > 1 && !drop_misfits(l))) return false;
    return add_missing_members(l) && add_resting_dies(l);
}

bool flt_rival_dies_list(flt_rival_dies *rivals, const flt_tester *tester, const flt_faillog *log,
                         const flt_diagnosis *diagnosis) {
    if (!list_members(rivals, diagnosis) || !list_groups(rivals)) return false;
    lister l = {rivals, tester, log, FLT_NEW(uint32_t, rivals->groups.n)};
    bool ok = l.choice && list_dies(&l);
    free(l.choice);
    return ok;
}

void flt_rival_dies_release(flt_rival_dies *rivals) {
    free(rivals->members.at);
    free(rivals->groups.at);
    free(rivals->dies.at);
    free(rivals->stands_for.at);
    flt_arena_release(&rivals->arena);
}
