/* Causes join the mixture one at a time, the strongest first, so that each is judged beside those that are known. A
 * weak net then takes its dies away from its type of cell and from its neighbours, and they raise no alarm of their
 * own.
 *
 * The excess of a common type of cell can spread over a dozen mechanisms. If each is free to rise, chance alone gives
 * their sum a large excess, and hides a true one. So such a type also has a tied form, with one number to fit, in which
 * all its mechanisms rise by the same factor. */
#include "diag/volume/causes.h"

#include <math.h>

static const double ALARM_CHANCE = 0.05;
/* No exposure is exact, and in a large lot any error would stand out. So a cause has to surpass this much excess for
 * each expected die. */
static const double TOLERANCE = 0.1;
/* A few of the bridges, opens and flips are diagnosed in a wrong place, and those gather where paths meet, such as in
 * wide gates. So a cause has to surpass these shares of all such defects, where that is more. Those of cell types are
 * somewhat above the most that one type got in lots of each kind alone, on s5378. */
static const double MISPLACED[FLT_N_CAUSE_KINDS][FLT_N_LOCI] = {
    [FLT_CAUSE_CELL_TYPE] = {[FLT_LIES_ON_TWO_NETS] = 0.03, [FLT_LIES_ON_BRANCHES] = 0.09, [FLT_LIES_AT_SITE] = 0.02},
    [FLT_CAUSE_NET] = {[FLT_LIES_ON_TWO_NETS] = 0.003, [FLT_LIES_ON_BRANCHES] = 0.003, [FLT_LIES_AT_SITE] = 0.003},
};
static const double LEAST_EXCESS = 1.5; /* one die has nothing in common */
static const double ACTIVE_DIES = 0.5;  /* from which a mechanism counts among those of a cause */
/* A tied cause must expect enough dies for its excess to be about normal. It pays only for the mechanisms that it has
 * leads on, so those must be nearly all. */
static const double LEAST_TIED_DIES = 20, LEAST_TIED_PART = 0.99;
static const double COMMON_SHARE = 0.05; /* of the lot, among the expected dies of a type */
enum { N_FORMS = 2 };                    /* of a type of cell: tied and free */
enum { MAX_ALARMS = 64, N_FINALISTS = 4 /* of the quick fits, which get a whole one */ };

/* Gives the dies that the background puts on a cause by mechanism, and their sum. */
static double expect(const flt_causes *c, uint32_t cause, double dies[FLT_N_MECHANISMS]) {
    flt_exposure exposure = flt_exposure_of(c->places, cause);
    double sum = 0;
    for (size_t i = 0; i < c->matrix.background.n; i++) {
        const flt_mixture_part *part = &c->mixture.parts.at[i];
        uint32_t mechanism = part->column->mechanism;
        dies[mechanism] = part->dies * exposure.of[mechanism] / part->column->exposure;
        sum += dies[mechanism];
    }
    return sum;
}

double flt_expected_dies(const flt_causes *c, uint32_t cause) {
    double dies[FLT_N_MECHANISMS];
    return expect(c, cause, dies);
}

static double tolerated_excess(const flt_causes *c, uint32_t cause) {
    const double *share = MISPLACED[flt_kind_of_cause(c->places, cause)];
    double misplaced = 0;
    for (size_t i = 0; i < c->matrix.background.n; i++) {
        const flt_mixture_part *part = &c->mixture.parts.at[i];
        misplaced += share[flt_locus_of(flt_mechanism_kind(part->column->mechanism))] * part->dies;
    }
    return fmax(TOLERANCE * flt_expected_dies(c, cause), misplaced);
}

/* The three kinds of cause share the chance of a false alarm equally, and so do the causes of a kind. */
static double log_trials(const flt_causes *c, uint32_t cause) {
    return log(FLT_N_CAUSE_KINDS * (double)FLT_MAX(c->places->n_causes[flt_kind_of_cause(c->places, cause)], 1));
}

/* By Chernoff's bound, chance gives one mechanism a gain of g with a probability of at most exp(-g), however few dies
 * it expects. The sum of n such gains has at most the tail of a gamma distribution. */
static double log_tail(double gain, uint32_t n_mechanisms) {
    double sum = 1, term = 1;
    for (uint32_t k = 1; k < n_mechanisms; k++) sum += term *= gain / k;
    return log(sum) - gain;
}

/* The same for a tied cause. The normal tail is below Chernoff's bound, which takes over where it underflows. */
static double log_normal_tail(double gain) {
    double tail = erfc(sqrt(gain)) / 2;
    return tail > 0 ? log(tail) : -gain;
}

static bool is_cell_type(const flt_causes *c, uint32_t cause) {
    return flt_kind_of_cause(c->places, cause) == FLT_CAUSE_CELL_TYPE;
}

double flt_log_chance(flt_causes *c, uint32_t cause) {
    flt_mixture *m = &c->mixture;
    flt_mixture_mark(m, cause);
    uint32_t n_mechanisms = 0;
    bool is_tied = false;
    for (const flt_mixture_part *part = m->parts.at; part < m->parts.at + m->parts.n; part++) {
        n_mechanisms += part->is_marked && part->dies >= ACTIVE_DIES;
        is_tied |= part->is_marked && part->share > 0;
    }
    double excess = flt_mixture_marked_dies(m), tolerated = tolerated_excess(c, cause);
    double gain = excess > FLT_MAX(tolerated, LEAST_EXCESS) ? flt_mixture_loss_at(m, tolerated) : 0;
    return log_trials(c, cause) + log(is_cell_type(c, cause) ? N_FORMS : 1) +
           (is_tied ? log_normal_tail(gain) : log_tail(gain, n_mechanisms));
}

bool flt_causes_add(flt_causes *c, flt_cause_columns columns) {
    uint32_t cause = columns.at->cause;
    double expected[FLT_N_MECHANISMS] = {0}, all = expect(c, cause, expected), with_leads = 0;
    for (uint32_t mechanism = 0; mechanism < FLT_N_MECHANISMS; mechanism++)
        if (flt_cause_has_all(c->places, cause, mechanism)) all -= expected[mechanism];
    for (uint32_t k = 0; k < columns.n; k++) with_leads += expected[columns.at[k].mechanism];
    if (!flt_mixture_add(&c->mixture, columns)) return false;
    if (!is_cell_type(c, cause) || with_leads < fmax(LEAST_TIED_DIES, LEAST_TIED_PART * all)) return true;
    double when_free = flt_log_chance(c, cause);
    flt_mixture_tie(&c->mixture, expected);
    if (when_free < 0 && when_free < flt_log_chance(c, cause)) flt_mixture_tie(&c->mixture, NULL);
    return true;
}

double flt_score_of(const flt_causes *c, flt_cause_columns cause, const flt_quick_fit *fit) {
    return fit->gain - log_trials(c, cause.at->cause);
}

static int by_score(const void *left, const void *right) {
    const flt_scored_cause *a = left, *b = right;
    if (a->score != b->score) return a->score > b->score ? -1 : 1;
    return (a->index > b->index) - (a->index < b->index);
}

void flt_sort_causes(flt_scored_causes *list) {
    if (list->n) qsort(list->at, list->n, sizeof *list->at, by_score);
}

static bool is_alarm(const flt_causes *c, uint32_t index) {
    for (size_t i = 0; i < c->alarms.n; i++)
        if (c->alarms.at[i].index == index) return true;
    return false;
}

/* A quick fit leaves the background as it is, which has taken up much of the excess of a common type of cell. So those
 * few get a whole fit. */
static bool refit_if_common(flt_causes *c, flt_cause_columns cause, double *gain) {
    flt_mixture *m = &c->mixture;
    if (!is_cell_type(c, cause.at->cause) || flt_expected_dies(c, cause.at->cause) < COMMON_SHARE * flt_mixture_dies(m))
        return true;
    double before = m->log_likelihood;
    if (!flt_mixture_add(m, cause)) return false;
    *gain = m->log_likelihood - before;
    flt_mixture_remove(m, cause.at->cause);
    return true;
}

static bool screen(flt_causes *c) {
    c->others.n = 0;
    for (uint32_t index = 0; index < c->matrix.causes.n; index++) {
        flt_cause_columns cause = c->matrix.causes.at[index];
        if (is_alarm(c, index)) continue;
        flt_quick_fit fit = flt_mixture_try(&c->mixture, c->mixture.likelihood, cause, NULL);
        if (!refit_if_common(c, cause, &fit.gain)) return false;
        if (fit.gain > 0 && !FLT_PUSH(c->others, (flt_scored_cause){index, flt_score_of(c, cause, &fit)})) return false;
    }
    flt_sort_causes(&c->others);
    return true;
}

/* Gives `strongest` the index FLT_NONE if no other cause would raise an alarm. */
static bool find_strongest(flt_causes *c, flt_scored_cause *strongest) {
    *strongest = (flt_scored_cause){FLT_NONE, log(ALARM_CHANCE)};
    if (!screen(c)) return false;
    for (size_t i = 0; i < FLT_MIN(c->others.n, N_FINALISTS); i++) {
        flt_cause_columns cause = c->matrix.causes.at[c->others.at[i].index];
        if (!flt_causes_add(c, cause)) return false;
        double log_chance = flt_log_chance(c, cause.at->cause);
        flt_mixture_remove(&c->mixture, cause.at->cause);
        if (log_chance < strongest->score) *strongest = (flt_scored_cause){c->others.at[i].index, log_chance};
    }
    return true;
}

/* Later causes can take the dies of an earlier one, as a type of cell does those of its busiest net. */
static bool drop_weakest(flt_causes *c) {
    flt_scored_cause *weakest = c->alarms.at;
    for (size_t i = 0; i < c->alarms.n; i++) {
        c->alarms.at[i].score = flt_log_chance(c, c->matrix.causes.at[c->alarms.at[i].index].at->cause);
        if (c->alarms.at[i].score > weakest->score) weakest = &c->alarms.at[i];
    }
    if (!c->alarms.n || weakest->score < log(ALARM_CHANCE)) return false;
    flt_mixture_remove(&c->mixture, c->matrix.causes.at[weakest->index].at->cause);
    *weakest = c->alarms.at[--c->alarms.n];
    return true;
}

bool flt_causes_find(flt_causes *c, const flt_leads *lot, const flt_places *places) {
    *c = (flt_causes){.places = places};
    if (!flt_cause_matrix_init(&c->matrix, lot, places) || !flt_mixture_init(&c->mixture, lot, c->matrix.background))
        return false;
    for (flt_scored_cause next; find_strongest(c, &next);) {
        if (next.index == FLT_NONE || c->alarms.n == MAX_ALARMS) {
            size_t n_before = c->alarms.n;
            while (drop_weakest(c)) continue;
            return c->alarms.n == n_before || screen(c);
        }
        if (!FLT_PUSH(c->alarms, next) || !flt_causes_add(c, c->matrix.causes.at[next.index])) break;
    }
    return false;
}

void flt_causes_release(flt_causes *c) {
    flt_cause_matrix_release(&c->matrix);
    flt_mixture_release(&c->mixture);
    free(c->alarms.at);
    free(c->others.at);
}
