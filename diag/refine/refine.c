/* The public face of refinement: from a callout to rival dies, to patterns that split them, and back to suspects. */
#include "base/random.h"
#include "base/search_limits.h"
#include "diag/refine/sets.h"
#include "sim/logic/extend.h"
#include "sim/tester/tester.h"

struct flt_refinement {
    flt_refinement_info info;
    flt_suspect_sets sets;
    flt_patterns *patterns;
    flt_arena arena;
};

/* Diagnosis allows for stray bits and for defects that rest, so one pattern against a suspect may not be enough. Of a
 * large class of bridges only some are planned for, and different fills must do for the others. */
enum { PLAIN_REPEATS = 2, PARTNER_REPEATS = 4, ACTS_EXPECTED = 3 };

static uint32_t count_repeats(const flt_rival_dies *rivals) {
    uint32_t n = PLAIN_REPEATS;
    for (size_t i = 0; i < rivals->members.n; i++) {
        const flt_member *member = &rivals->members.at[i];
        if (member->stands_for_more) n = FLT_MAX(n, PARTNER_REPEATS);
        if (flt_is_permanent(&member->defect)) continue;
        n = FLT_MAX(n, 1 + ACTS_EXPECTED * FLT_ALWAYS / FLT_MAX(member->defect.probability, 1));
    }
    return FLT_MIN(n, FLT_REFINE_REPEATS);
}

typedef struct {
    const flt_refine_params *params;
    bool interrupted;
} watcher;

static bool report_progress(void *context, uint64_t done, uint64_t total) {
    watcher *w = context;
    w->interrupted = !w->params->on_progress(w->params->context, done, total);
    return !w->interrupted;
}

static bool split_rivals(const flt_tester *tester, watcher *w, flt_rival_dies *rivals, flt_patterns *added) {
    const flt_refine_params *params = w->params;
    if (!rivals->dies.n) return true;
    flt_safety safety;
    flt_split_params split = {.circuit = tester->circuit,
                              .safety = &safety,
                              .scan = tester->scan,
                              .earlier = tester->patterns,
                              .seed = flt_random(params->seed, tester->patterns->n_patterns, 0), /* new in each round */
                              .max_conflicts = params->max_conflicts,
                              .n_repeats = count_repeats(rivals),
                              .on_progress = params->on_progress ? report_progress : NULL,
                              .context = w};
    bool ok = flt_safety_init(&safety, tester->circuit) &&
              flt_split_dies(&split, rivals->dies.at, (uint32_t)rivals->dies.n, added);
    flt_safety_release(&safety);
    return ok;
}

static flt_refinement_info describe(const flt_rival_dies *rivals, const flt_suspect_sets *sets, uint32_t n_added,
                                    bool interrupted) {
    flt_refinement_info info = {n_added, rivals->members.n, sets->n, sets->n == rivals->groups.n, interrupted};
    for (size_t i = 0; i < sets->n; i++) info.is_final &= sets->at[i].n_defects == 1 || sets->at[i].proved;
    bool parts_any = false;
    for (size_t die = 0; die < rivals->dies.n; die++) parts_any |= rivals->dies.at[die].same_as != 0;
    if (info.is_final || !parts_any) info.n_patterns_added = 0;
    return info;
}

flt_status flt_refine(const flt_tester *tester, const flt_faillog *log, const flt_diagnosis *diagnosis,
                      const flt_refine_params *params, flt_refinement **refinement, flt_error *err) {
    *refinement = NULL;
    flt_refine_params p = params ? *params : (flt_refine_params){0};
    if (!p.max_conflicts) p.max_conflicts = FLT_DEFAULT_REFINE_CONFLICTS;
    if (log->program != tester->program) return flt_refuse(err, "the fail log belongs to another tester's program");
    if (diagnosis->scan != tester->scan) return flt_refuse(err, "the diagnosis belongs to other scan chains");

    flt_refinement *r = FLT_NEW(flt_refinement, 1);
    flt_rival_dies rivals = {0};
    flt_patterns *added = NULL;
    watcher w = {.params = &p};
    bool ok = r && flt_patterns_new_for(tester->scan, &added, NULL) == FLT_OK &&
              flt_rival_dies_list(&rivals, tester, log, diagnosis) && split_rivals(tester, &w, &rivals, added) &&
              flt_list_suspect_sets(&rivals, &r->arena, &r->sets);
    if (ok) r->info = describe(&rivals, &r->sets, added->n_patterns, w.interrupted);
    flt_status status = ok ? flt_patterns_copy(tester->patterns, &r->patterns, err) : flt_fail_memory(err);
    if (ok && status == FLT_OK)
        status = flt_extend_program(tester->circuit, r->patterns, r->info.n_patterns_added ? added : NULL, 0, err);
    flt_rival_dies_release(&rivals);
    flt_patterns_free(added);
    if (status == FLT_OK)
        *refinement = r;
    else
        flt_refinement_free(r);
    return status;
}

void flt_refinement_free(flt_refinement *refinement) {
    if (!refinement) return;
    flt_patterns_free(refinement->patterns);
    free(refinement->sets.at);
    flt_arena_release(&refinement->arena);
    free(refinement);
}

void flt_refinement_get_info(const flt_refinement *refinement, flt_refinement_info *info) {
    if (info) *info = refinement->info;
}

bool flt_refinement_get_set(const flt_refinement *refinement, size_t index, flt_suspect_set *set) {
    if (index >= refinement->sets.n) return false;
    if (set) *set = refinement->sets.at[index];
    return true;
}

const flt_patterns *flt_refinement_patterns(const flt_refinement *refinement) { return refinement->patterns; }
