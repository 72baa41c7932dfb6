#include "atpg/search/learner.h"

#include "base/search_limits.h"

#include <string.h>

enum { RECENT_CLAUSES = 64 };

bool flt_learner_init(flt_learner *learner, const flt_implier *m) {
    size_t n = 3 * (size_t)m->n_nodes;
    *learner = (flt_learner){.variables = FLT_NEW(flt_variable_record, n),
                             .marks = FLT_NEW(uint8_t, n),
                             .active = FLT_NEW(uint32_t, n),
                             .clause_at = FLT_NEW(uint32_t, FLT_ATPG_LEARNT_WORDS / FLT_LEARNT_LITS),
                             .lits = FLT_NEW(flt_lit, n),
                             .scratch = FLT_NEW(flt_lit, n)};
    return learner->variables && learner->marks && learner->active && learner->clause_at && learner->lits &&
           learner->scratch;
}

void flt_learner_release(flt_learner *learner) {
    free(learner->variables);
    free(learner->marks);
    free(learner->active);
    free(learner->clause_at);
    free(learner->lits);
    free(learner->scratch);
}

typedef struct {
    const flt_lit *at;
    uint32_t n;
} lit_list;

/* The clause behind an assignment, with or without the assigned literal. */
static lit_list causes_of(const flt_learner *learner, const flt_implier *m, const flt_assignment *a) {
    if (a->cause[0] < FLT_BY_PATH) return (lit_list){a->cause, 2};
    if (a->cause[0] == FLT_BY_LEARNT)
        return (lit_list){m->learnt + a->cause[1] + FLT_LEARNT_LITS, m->learnt[a->cause[1] + FLT_LEARNT_SIZE]};
    uint32_t n = 0;
    const flt_node *readers = flt_readers(m->circuit, a->cause[1]);
    learner->scratch[n++] = flt_path_lit(m, a->cause[1]) ^ 1;
    for (uint32_t i = 0; i < m->circuit->gates[a->cause[1]].n_fanout; i++)
        if (m->role[readers[i]] == FLT_IN_CONE) learner->scratch[n++] = flt_path_lit(m, readers[i]);
    return (lit_list){learner->scratch, n};
}

static uint32_t place_of(const flt_learner *learner, flt_lit lit) { return learner->variables[lit >> 1].place; }

/* How many decisions lie at or before a place. */
static uint32_t level_of(uint32_t place, const uint32_t *starts, uint32_t n_decisions) {
    while (n_decisions && starts[n_decisions - 1] > place) n_decisions--;
    return n_decisions;
}

typedef struct {
    flt_learner *learner;
    uint32_t first_decided, level_start; /* places on the trail */
    uint32_t n_open;                     /* marked literals of the conflict's level */
} analysis;

static void mark(analysis *a, flt_lit lit) {
    flt_learner *learner = a->learner;
    flt_variable_record *record = &learner->variables[lit >> 1];
    if (learner->marks[lit >> 1] || record->place < a->first_decided) return;
    learner->marks[lit >> 1] = true;
    if (!record->activity) learner->active[learner->n_active++] = lit >> 1;
    record->activity = record->activity / 2 + learner->n_clauses + 1;
    if (record->place >= a->level_start)
        a->n_open++;
    else
        learner->lits[learner->n_lits++] = lit;
}

/* Whether the other literals of the clause imply this one in one step. */
static bool is_implied(const analysis *a, const flt_implier *m, flt_lit lit) {
    const flt_assignment *assignment = &m->trail[place_of(a->learner, lit)];
    if (!(assignment->cause[0] | assignment->cause[1])) return false;
    lit_list causes = causes_of(a->learner, m, assignment);
    for (uint32_t i = 0; i < causes.n; i++)
        if (!a->learner->marks[causes.at[i] >> 1] && place_of(a->learner, causes.at[i]) >= a->first_decided)
            return false;
    return true;
}

static void swap(flt_lit *a, flt_lit *b) {
    flt_lit kept = *a;
    *a = *b;
    *b = kept;
}

/* Drops the implied literals and all marks, and puts the latest literal of the earlier levels second. */
static void tidy(const analysis *a, const flt_implier *m) {
    flt_learner *learner = a->learner;
    flt_lit *lits = learner->lits;
    uint32_t n = 1;
    for (uint32_t i = 1; i < learner->n_lits; i++)
        if (!is_implied(a, m, lits[i])) swap(&lits[n++], &lits[i]);
    for (uint32_t i = 0; i < learner->n_lits; i++) learner->marks[lits[i] >> 1] = false;
    learner->n_lits = n;
    for (uint32_t i = 2; i < n; i++)
        if (place_of(learner, lits[i]) > place_of(learner, lits[1])) swap(&lits[1], &lits[i]);
}

uint32_t flt_learner_analyse(flt_learner *learner, const flt_implier *m, const uint32_t *starts, uint32_t n_decisions) {
    if (!n_decisions) return FLT_NONE;
    for (uint32_t i = learner->n_placed; i < m->n_trail; i++) learner->variables[m->trail[i].lit >> 1].place = i;
    learner->n_placed = m->n_trail;
    lit_list causes = causes_of(learner, m, &m->conflict);
    uint32_t place = place_of(learner, m->conflict.lit);
    for (uint32_t i = 0; i < causes.n; i++) place = FLT_MAX(place, place_of(learner, causes.at[i]));
    uint32_t level = level_of(place, starts, n_decisions);
    if (!level) return FLT_NONE;

    analysis a = {learner, starts[0], starts[level - 1], 0};
    learner->n_lits = 1;
    mark(&a, m->conflict.lit);
    for (uint32_t i = 0; i < causes.n; i++) mark(&a, causes.at[i]);
    for (;; place--) {
        const flt_assignment *assignment = &m->trail[place];
        if (!learner->marks[assignment->lit >> 1]) continue;
        if (!--a.n_open) break;
        causes = causes_of(learner, m, assignment);
        for (uint32_t i = 0; i < causes.n; i++) mark(&a, causes.at[i]);
        learner->marks[assignment->lit >> 1] = false;
    }
    learner->lits[0] = m->trail[place].lit ^ 1;
    tidy(&a, m);
    return learner->n_lits > 1 ? level_of(place_of(learner, learner->lits[1]), starts, level) : 0;
}

/* Stores the clause in `lits`, and returns where. 0 if there is no room. */
static uint32_t store(const flt_learner *learner, flt_implier *m) {
    uint32_t at = m->n_learnt_words, n = learner->n_lits;
    if (FLT_LEARNT_LITS + n > FLT_ATPG_LEARNT_WORDS - at) return 0;
    m->n_learnt_words += FLT_LEARNT_LITS + n;
    m->learnt[at + FLT_LEARNT_SIZE] = n;
    memcpy(m->learnt + at + FLT_LEARNT_LITS, learner->lits, n * sizeof *m->learnt);
    return at;
}

bool flt_learner_pose(const flt_learner *learner, flt_implier *m) {
    m->conflict = (flt_assignment){learner->lits[0], {FLT_BY_LEARNT, store(learner, m)}};
    return m->conflict.cause[1];
}

bool flt_learner_keep(flt_learner *learner, flt_implier *m) {
    if (learner->n_lits == 1) return flt_require(m, learner->lits[0]);
    uint32_t at = store(learner, m), *clause = m->learnt + at;
    if (!at) return false;
    learner->clause_at[learner->n_clauses++] = at;
    for (unsigned i = 0; i < 2; i++) {
        clause[FLT_LEARNT_NEXT + i] = m->watchers[learner->lits[i]];
        m->watchers[learner->lits[i]] = at;
    }
    return flt_force(m, learner->lits[0], FLT_BY_LEARNT, at);
}

flt_lit flt_learner_suggest(const flt_learner *learner, flt_implier *m) {
    for (uint32_t k = learner->n_clauses; k-- > 0 && learner->n_clauses - k <= RECENT_CLAUSES;) {
        const uint32_t *clause = m->learnt + learner->clause_at[k];
        const flt_lit *lit = clause + FLT_LEARNT_LITS, *end = lit + clause[FLT_LEARNT_SIZE];
        flt_lit best = FLT_NONE;
        uint32_t most = 0;
        for (; lit < end && m->value[*lit] <= 0; lit++) {
            uint32_t activity = learner->variables[*lit >> 1].activity;
            if (m->value[*lit] || activity <= most) continue;
            most = activity;
            best = *lit;
        }
        m->n_visits++;
        if (lit == end) return best;
    }
    return FLT_NONE;
}

void flt_learner_forget(flt_learner *learner, flt_implier *m) {
    while (learner->n_active) learner->variables[learner->active[--learner->n_active]].activity = 0;
    while (learner->n_clauses) {
        const flt_lit *lits = m->learnt + learner->clause_at[--learner->n_clauses] + FLT_LEARNT_LITS;
        m->watchers[lits[0]] = m->watchers[lits[1]] = 0;
    }
    m->n_learnt_words = 1;
}

static void mark_causes(flt_learner *learner, lit_list causes) {
    for (uint32_t i = 0; i < causes.n; i++) {
        if (learner->marks[causes.at[i] >> 1]) continue;
        learner->marks[causes.at[i] >> 1] = true;
        learner->lits[learner->n_lits++] = causes.at[i];
    }
}

flt_blame flt_learner_blame(flt_learner *learner, const flt_implier *m, uint32_t first_assigned) {
    flt_blame blame = {.shut = FLT_NONE};
    bool by_own_needs = !(m->conflict.cause[0] | m->conflict.cause[1]) && flt_is_good_lit(m, m->conflict.lit);
    learner->n_lits = 0;
    mark_causes(learner, (lit_list){&m->conflict.lit, 1});
    mark_causes(learner, causes_of(learner, m, &m->conflict));
    for (const flt_assignment *a = m->trail + m->n_trail; a-- > m->trail + first_assigned;) {
        if (!learner->marks[a->lit >> 1]) continue;
        mark_causes(learner, causes_of(learner, m, a));
        learner->marks[a->lit >> 1] = false;
        if (!flt_is_good_lit(m, a->lit))
            blame.shut = FLT_MIN(blame.shut, flt_lit_node(a->lit) % m->n_nodes);
        else
            by_own_needs |= !(a->cause[0] | a->cause[1]);
    }
    uint32_t n = 0;
    for (const flt_lit *lit = learner->lits; lit < learner->lits + learner->n_lits; lit++) {
        if (learner->marks[*lit >> 1] && *lit != FLT_LIT_ZERO && n++ < FLT_CLASH_LITS) blame.clash.lits[n - 1] = *lit;
        learner->marks[*lit >> 1] = false;
    }
    if (n > FLT_CLASH_LITS) blame.clash = (flt_clash){0};
    if (by_own_needs) blame.shut = FLT_NONE;
    return blame;
}
