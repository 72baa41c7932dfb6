/* Two defects are of one class if they differ only in how often they act, if they are equivalent faults, or if each
 * alone gives the same failing log. Every class goes to one part.
 *
 * Where a die has several defects, joining all the dies that share a class would leave one lump: a few hundred cells
 * tie every logic defect to every other. So the dies are taken in order. A die whose classes are all new opens them in
 * the part whose turn it is. A die that has known classes follows them, and takes its new ones along. If they lie in
 * different parts, or its log does, it is left out.
 *
 * A large part loses fewer dies that way than a small one. So this is repeated with the turns weighted against that. */
#include "diag/dataset/split.h"

#include "base/random.h"
#include "base/threads.h"
#include "model/defect_name.h"

#include <inttypes.h>
#include <math.h>

enum { N_ROUNDS = 24, BATCH_CLASSES = 256 /* for each thread, between two reports of progress */ };

#define ROUNDING 1e-6

const char *flt_part_name(size_t part) {
    static const char *const names[] = {"train", "validation", "test"};
    return part < FLT_COUNT(names) ? names[part] : NULL;
}

const char *flt_split_by_name(size_t split_by) {
    static const char *const names[] = {"all", "chain", "logic"};
    return split_by < FLT_COUNT(names) ? names[split_by] : NULL;
}

static const double *shares_of(const flt_dataset_params *params) {
    static const double usual[FLT_PART_NONE] = {80, 10, 10};
    const double *shares = params->shares;
    return shares[0] == 0 && shares[1] == 0 && shares[2] == 0 ? usual : shares;
}

flt_status flt_split_check(const flt_campaign *campaign, const flt_dataset_params *params, flt_error *err) {
    const double *s = shares_of(params);
    if (!(s[0] >= 0 && s[1] >= 0 && s[2] >= 0 && fabs(s[0] + s[1] + s[2] - 100) < ROUNDING))
        return flt_refuse(err, "the shares of a split are three percentages that add up to 100; got %g, %g and %g",
                          s[0], s[1], s[2]);
    if (!flt_split_by_name(params->split_by)) return flt_refuse(err, "unknown kind of defect to split by");
    const flt_recipe *recipe = &campaign->recipe;
    if (params->split_by && !(params->split_by == FLT_SPLIT_BY_CHAIN ? recipe->chain.count : recipe->logic.count))
        return flt_refuse(err, "the dies have no %s defects to split by", flt_split_by_name(params->split_by));
    return FLT_OK;
}

/* Classes. */

/* 0 if nothing fails. Two logs that share a hash by chance are only kept together without need. */
static uint64_t hash_log(const flt_faillog *log) {
    const flt_program *program = log->program;
    uint64_t hash = 0;
    for (uint32_t point = 0; point < program->n_points; point++)
        for (size_t w = 0; log->fails[point] && w < program->n_words; w++)
            if (log->fails[point][w]) hash += flt_random(log->fails[point][w], point, w);
    for (size_t w = 0; w < flt_flush_words(log); w++)
        if (log->flush_fails[w]) hash += flt_random(log->flush_fails[w], program->n_points, w);
    return hash;
}

/* FLT_NONE when memory runs out. */
static uint32_t number_hash(flt_names *keys, uint64_t hash) {
    char key[FLT_DEFECT_KEY_SIZE];
    return flt_names_add(keys, key, (size_t)snprintf(key, sizeof key, "%" PRIx64, hash));
}

static bool add_defect(flt_splitter *s, const flt_netlist *nl, flt_defect defect) {
    defect.probability = flt_usual_probability(&defect);
    flt_defect leader = defect;
    if (flt_kind_is_fault(defect.kind) || flt_defect_freezes(&defect))
        leader.fault = flt_fault_leader(nl, defect.fault);
    char key[FLT_DEFECT_KEY_SIZE];
    uint32_t number = flt_names_add(&s->class_keys, key, flt_defect_key(&leader, key));
    return number != FLT_NONE && (number < s->members.n || FLT_PUSH(s->members, defect)) &&
           FLT_PUSH(s->class_of, number);
}

bool flt_splitter_add(flt_splitter *splitter, const flt_case *die, flt_split_by split_by) {
    splitter->n_per_die = die->n_defects;
    for (size_t i = 0; i < die->n_defects; i++)
        if (!add_defect(splitter, die->tester->scan->netlist, die->defects[i])) return false;
    flt_defect_set held = (split_by == FLT_SPLIT_BY_LOGIC ? 0 : die->of_kind[FLT_SUSPECT_CHAIN]) |
                          (split_by == FLT_SPLIT_BY_CHAIN ? 0 : die->of_kind[FLT_SUSPECT_LOGIC]);
    uint64_t hash = hash_log(die->log);
    uint32_t log = hash ? number_hash(&splitter->log_keys, hash) : FLT_NONE;
    return (!hash || log != FLT_NONE) && FLT_PUSH(splitter->log_of, log) && FLT_PUSH(splitter->held, held);
}

/* Of the whole log of each class's first member, alone on a die. One that the tester refuses so keeps its 0. */
static flt_status hash_members(const flt_splitter *s, const flt_tester *tester, const flt_dataset_params *params,
                               uint64_t *hashes, flt_error *err) {
    int n_threads = flt_thread_count(params->n_threads);
    for (size_t first = 0, end; first < s->members.n; first = end) {
        if (params->on_progress && !params->on_progress(params->context, params->n_dies, params->n_dies))
            return flt_fail_cancelled(err);
        end = FLT_MIN(first + (size_t)n_threads * BATCH_CLASSES, s->members.n);
        bool ok = true;
#pragma omp parallel for schedule(dynamic) num_threads(n_threads) reduction(&& : ok)
        for (size_t i = first; i < end; i++) {
            flt_faillog *log = NULL;
            ok = flt_inject(tester, &s->members.at[i], 1, &(flt_inject_params){0}, &log, NULL) != FLT_ERR_MEMORY && ok;
            if (log) hashes[i] = hash_log(log);
            flt_faillog_free(log);
        }
        if (!ok) return flt_fail_memory(err);
    }
    return FLT_OK;
}

/* Numbers the classes again. Those that fail nothing alone stay apart, as they may differ beside another defect. */
static flt_status join_classes(flt_splitter *s, const flt_tester *tester, const flt_dataset_params *params,
                               flt_error *err) {
    uint64_t *hashes = FLT_NEW(uint64_t, s->members.n);
    uint32_t *joined = FLT_NEW(uint32_t, s->members.n);
    flt_names keys = {0};
    flt_status status = hashes && joined ? hash_members(s, tester, params, hashes, err) : flt_fail_memory(err);
    for (size_t i = 0; status == FLT_OK && i < s->members.n; i++) {
        joined[i] = hashes[i] ? number_hash(&keys, hashes[i]) : flt_names_add_blank(&keys);
        if (joined[i] == FLT_NONE) status = flt_fail_memory(err);
    }
    for (size_t i = 0; status == FLT_OK && i < s->class_of.n; i++) s->class_of.at[i] = joined[s->class_of.at[i]];
    flt_names_release(&keys);
    free(joined);
    free(hashes);
    return status;
}

/* Parts. */

typedef struct {
    double weights[FLT_PART_NONE];
    flt_part *of_class, *of_log; /* FLT_PART_NONE until a die that has it is placed */
    uint64_t n_turns[FLT_PART_NONE], n_dies[FLT_PART_NONE + 1];
} deal;

/* By the rule of Sainte-Lague, which keeps the turns in proportion at every step. */
static flt_part take_turn(deal *d) {
    flt_part best = FLT_PART_TRAIN;
    for (flt_part part = FLT_PART_VALIDATION; part < FLT_PART_NONE; part++)
        if (d->weights[part] * (double)(2 * d->n_turns[best] + 1) >
            d->weights[best] * (double)(2 * d->n_turns[part] + 1))
            best = part;
    d->n_turns[best]++;
    return best;
}

static flt_part place_die(const flt_splitter *s, size_t die, deal *d) {
    if (s->log_of.at[die] == FLT_NONE) return FLT_PART_NONE;
    const uint32_t *classes = s->class_of.at + die * s->n_per_die;
    flt_part part = d->of_log[s->log_of.at[die]];
    for (flt_defect_set rest = s->held.at[die]; rest; rest &= rest - 1) {
        flt_part taken = d->of_class[classes[flt_lowest_bit(rest)]];
        if (taken == FLT_PART_NONE) continue;
        if (part != FLT_PART_NONE && part != taken) return FLT_PART_NONE;
        part = taken;
    }
    if (part == FLT_PART_NONE) part = take_turn(d);
    for (flt_defect_set rest = s->held.at[die]; rest; rest &= rest - 1)
        d->of_class[classes[flt_lowest_bit(rest)]] = part;
    return d->of_log[s->log_of.at[die]] = part;
}

static void deal_dies(const flt_splitter *s, deal *d, flt_part *parts) {
    for (size_t i = 0; i < s->members.n; i++) d->of_class[i] = FLT_PART_NONE;
    for (size_t i = 0; i < s->log_keys.n; i++) d->of_log[i] = FLT_PART_NONE;
    memset(d->n_turns, 0, sizeof d->n_turns);
    memset(d->n_dies, 0, sizeof d->n_dies);
    for (size_t die = 0; die < s->log_of.n; die++) {
        parts[die] = place_die(s, die, d);
        d->n_dies[parts[die]]++;
    }
}

/* Gives the chi-squared distance of a deal from the shares, and moves its weights towards them. Square roots are exact
 * on every machine, which a power is not. */
static double correct(deal *d, const double *shares, size_t n_dies) {
    double distance = 0, n_placed = (double)(n_dies - d->n_dies[FLT_PART_NONE]);
    for (flt_part part = FLT_PART_TRAIN; n_placed > 0 && part < FLT_PART_NONE; part++) {
        if (shares[part] == 0) continue;
        double wanted = shares[part] / 100 * n_placed, found = (double)d->n_dies[part];
        distance += (found - wanted) * (found - wanted) / wanted / n_placed;
        d->weights[part] *= sqrt(sqrt((wanted + 1) / (found + 1)));
    }
    return distance;
}

static void find_best_deal(const flt_splitter *s, const double *shares, deal *d, flt_part *parts) {
    memcpy(d->weights, shares, sizeof d->weights);
    deal best = *d;
    double least = INFINITY;
    for (unsigned round = 0; round < N_ROUNDS; round++) {
        deal tried = *d;
        deal_dies(s, d, parts);
        double distance = correct(d, shares, s->log_of.n);
        if (distance < least) best = tried, least = distance;
    }
    deal_dies(s, &best, parts);
}

flt_status flt_splitter_run(flt_splitter *splitter, const flt_tester *tester, const flt_dataset_params *params,
                            flt_part *parts, flt_error *err) {
    FLT_TRY(join_classes(splitter, tester, params, err));
    deal d = {.of_class = FLT_NEW(flt_part, splitter->members.n), .of_log = FLT_NEW(flt_part, splitter->log_keys.n)};
    bool ok = d.of_class && d.of_log;
    if (ok) find_best_deal(splitter, shares_of(params), &d, parts);
    free(d.of_class);
    free(d.of_log);
    return ok ? FLT_OK : flt_fail_memory(err);
}

void flt_splitter_release(flt_splitter *splitter) {
    free(splitter->class_of.at);
    free(splitter->log_of.at);
    free(splitter->held.at);
    free(splitter->members.at);
    flt_names_release(&splitter->class_keys);
    flt_names_release(&splitter->log_keys);
}
