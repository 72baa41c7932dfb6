/* Two suspects stay together if a die with the one tests like a die with the other. That is proved for good if they
 * have the same dies, up to those that are proved alike: whatever log the one can give, the other can too. */
#include "diag/refine/sets.h"

typedef struct {
    const flt_rival_dies *rivals;
    uint32_t *first;     /* [members.n] a member of the same set that is no later */
    uint32_t *member_of; /* [dies.n] some member in the class of each die that leads one */
    uint64_t *dies_of;   /* [members.n][n_words] its dies, each by the first that is proved alike */
    size_t n_words;
} gatherer;

static uint32_t first_of_set(const gatherer *k, uint32_t member) {
    while (k->first[member] != member) member = k->first[member] = k->first[k->first[member]];
    return member;
}

static void join_members(const gatherer *k, size_t group) {
    const flt_rival_dies *r = k->rivals;
    memset(k->member_of, 0xff, r->dies.n * sizeof *k->member_of); /* FLT_NONE */
    for (size_t die = 0; die < r->dies.n; die++) {
        uint32_t member = flt_rival_dies_member(r, die, group), *other = &k->member_of[r->dies.at[die].same_as];
        if (member == FLT_NONE) continue;
        flt_bit_set(k->dies_of + member * k->n_words, r->dies.at[die].alike_to);
        if (*other == FLT_NONE) *other = member;
        uint32_t a = first_of_set(k, member), b = first_of_set(k, *other);
        k->first[FLT_MAX(a, b)] = FLT_MIN(a, b);
    }
}

static bool add_set(const gatherer *k, uint32_t first, uint32_t end, flt_arena *arena, flt_suspect_sets *sets) {
    const flt_member *members = k->rivals->members.at;
    size_t n = 0;
    for (uint32_t i = first; i < end; i++) n += first_of_set(k, i) == first;
    const char **names = flt_arena_alloc(arena, n, sizeof *names);
    if (!names) return false;
    flt_suspect_set set = {members[first].group, names, 0, n > 1 && k->rivals->is_complete};
    for (uint32_t i = first; i < end; i++) {
        if (first_of_set(k, i) != first) continue;
        size_t size = strlen(members[i].name) + 1;
        char *name = flt_arena_alloc(arena, size, 1);
        if (!name) return false;
        names[set.n_defects++] = memcpy(name, members[i].name, size);
        set.proved &=
            !members[i].stands_for_more &&
            !memcmp(k->dies_of + i * k->n_words, k->dies_of + first * k->n_words, k->n_words * sizeof(uint64_t));
    }
    return FLT_PUSH(*sets, set);
}

bool flt_list_suspect_sets(const flt_rival_dies *rivals, flt_arena *arena, flt_suspect_sets *sets) {
    size_t n_words = flt_words_for(rivals->dies.n);
    gatherer k = {rivals, FLT_NEW(uint32_t, rivals->members.n), FLT_NEW(uint32_t, rivals->dies.n),
                  FLT_NEW(uint64_t, rivals->members.n * n_words), n_words};
    bool ok = k.first && k.member_of && k.dies_of;
    for (uint32_t i = 0; ok && i < rivals->members.n; i++) k.first[i] = i;
    for (size_t g = 0; ok && g < rivals->groups.n; g++) {
        const flt_rival_group *group = &rivals->groups.at[g];
        join_members(&k, g);
        for (uint32_t i = group->first; ok && i < group->end; i++)
            ok = first_of_set(&k, i) != i || add_set(&k, i, group->end, arena, sets);
    }
    free(k.first);
    free(k.member_of);
    free(k.dies_of);
    return ok;
}
