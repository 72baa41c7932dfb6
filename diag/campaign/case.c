/* The cases of a campaign: their defects, their fail logs, and which defects those show at all. */
#include "diag/campaign/campaign.h"

#include "base/random.h"
#include "diag/campaign/weakness.h"

#include <inttypes.h>
#include <string.h>

enum { MAX_UNDETECTED = 20000 /* defects that are drawn for one die and put aside */ };

static flt_case blank_case(const flt_campaign *c, uint64_t index) {
    flt_case die = {.tester = c->tester, .n_defects = c->recipe.chain.count + c->recipe.logic.count, .test = c->test};
    die.test.defect_seed = flt_draw_defect_seed(flt_splitmix(c->seed, index));
    return die;
}

static flt_status test_die(flt_case *die, const flt_defect *defects, flt_error *err) {
    memcpy(die->defects, defects, die->n_defects * sizeof *defects);
    flt_faillog_free(die->log);
    return flt_inject(die->tester, die->defects, die->n_defects, &die->test, &die->log, err);
}

flt_status flt_case_shows(const flt_case *die, size_t which, bool *shows, flt_error *err) {
    flt_defect others[FLT_CASE_CAPACITY];
    size_t n_others = 0;
    for (size_t i = 0; i < die->n_defects; i++)
        if (i != which) others[n_others++] = die->defects[i];
    flt_faillog *without = NULL;
    FLT_TRY(flt_inject(die->tester, others, n_others, &die->test, &without, err));
    *shows = !flt_faillog_equal(die->log, without);
    flt_faillog_free(without);
    return FLT_OK;
}

/* A new defect can hide one that showed before, so this goes round until all show in a row. */
static flt_status replace_undetected(flt_draw *draw, flt_case *die, flt_error *err) {
    for (size_t i = 0, n_in_a_row = 0, n_replaced = 0; n_in_a_row < die->n_defects;) {
        bool shows = false;
        FLT_TRY(flt_case_shows(die, i, &shows, err));
        if (shows) {
            n_in_a_row++;
            i = (i + 1) % die->n_defects;
            continue;
        }
        if (++n_replaced == MAX_UNDETECTED)
            return flt_refuse(err, "the test detects too few of these defects: %d were drawn for one die in vain",
                              MAX_UNDETECTED);
        n_in_a_row = 0;
        FLT_TRY(flt_draw_again(draw, i, err));
        FLT_TRY(test_die(die, draw->defects, err));
    }
    return FLT_OK;
}

static flt_status draw_and_test(const flt_campaign *c, uint64_t index, flt_names *used, flt_case *die, flt_error *err) {
    flt_draw draw = {.recipe = &c->recipe, .seed = flt_splitmix(c->seed, index), .used = used};
    FLT_TRY(flt_draw_defects(&draw, err));
    FLT_TRY(test_die(die, draw.defects, err));
    return c->detected_only ? replace_undetected(&draw, die, err) : FLT_OK;
}

/* Campaigns. */

static flt_status add_distinct_case(flt_campaign *c, uint64_t index, flt_names *used, flt_error *err) {
    flt_case die = blank_case(c, index);
    flt_error cause = {0};
    flt_status status = draw_and_test(c, index, used, &die, &cause);
    flt_faillog_free(die.log);
    if (status == FLT_ERR_INPUT)
        return flt_refuse(err, "only %" PRIu64 " of %" PRIu64 " cases can be drawn without repeats: %s", index,
                          c->n_distinct_cases, cause.message);
    bool ok = status == FLT_OK;
    for (size_t i = 0; ok && i < die.n_defects; i++) ok = FLT_PUSH(c->distinct, die.defects[i]);
    return ok ? FLT_OK : flt_fail_memory(err);
}

flt_status flt_campaign_new(const flt_tester *tester, const flt_campaign_params *params, flt_campaign **campaign,
                            flt_error *err) {
    *campaign = NULL;
    flt_campaign_params p = params ? *params : (flt_campaign_params){0};
    flt_campaign *c = FLT_NEW(flt_campaign, 1);
    if (!c) return flt_fail_memory(err);
    *c = (flt_campaign){.tester = tester,
                        .seed = p.seed,
                        .test = {.fail_limit = p.fail_limit, .no_flush = p.no_flush},
                        .detected_only = p.detected_only,
                        .n_distinct_cases = p.n_distinct_cases};
    flt_status status = flt_recipe_read(&c->recipe, tester->scan, &p, err);
    if (status == FLT_OK) status = flt_recipe_add_weakness(&c->recipe, &p, err);
    flt_names used = {0};
    for (uint64_t i = 0; status == FLT_OK && i < c->n_distinct_cases; i++) status = add_distinct_case(c, i, &used, err);
    flt_names_release(&used);
    if (status == FLT_OK)
        *campaign = c;
    else
        flt_campaign_free(c);
    return status;
}

void flt_campaign_free(flt_campaign *campaign) {
    if (!campaign) return;
    flt_recipe_release(&campaign->recipe);
    free(campaign->distinct.at);
    free(campaign);
}

/* Cases. */

static flt_status describe_defect(const flt_campaign *c, flt_case *die, size_t which, flt_error *err) {
    const flt_netlist *nl = die->tester->scan->netlist;
    const flt_defect *defect = &die->defects[which];
    die->names[which] = flt_defect_name_new(nl, defect, NULL);
    if (!die->names[which]) return flt_fail_memory(err);

    for (flt_suspect_kind kind = FLT_SUSPECT_CHAIN; kind <= FLT_SUSPECT_LOGIC; kind++)
        die->of_kind[kind] |= (flt_defect_set)flt_defect_is_of_kind(defect, kind) << which;
    bool shows = flt_defect_is_of_kind(defect, FLT_SUSPECT_LOGIC);
    if (shows && !c->detected_only) FLT_TRY(flt_case_shows(die, which, &shows, err));
    die->visible |= (flt_defect_set)shows << which;
    return FLT_OK;
}

static flt_status make_case(const flt_campaign *c, uint64_t index, flt_case *die, flt_error *err) {
    *die = blank_case(c, index);
    if (!c->n_distinct_cases)
        FLT_TRY(draw_and_test(c, index, NULL, die, err));
    else if (index < c->n_distinct_cases)
        FLT_TRY(test_die(die, c->distinct.at + index * die->n_defects, err));
    else
        return flt_refuse(err, "there is no case %" PRIu64 " among the %" PRIu64 " that were drawn without repeats",
                          index, c->n_distinct_cases);
    for (size_t i = 0; i < die->n_defects; i++) FLT_TRY(describe_defect(c, die, i, err));
    return FLT_OK;
}

flt_status flt_case_new(const flt_campaign *campaign, uint64_t index, flt_case **die, flt_error *err) {
    *die = FLT_NEW(flt_case, 1);
    flt_status status = *die ? make_case(campaign, index, *die, err) : flt_fail_memory(err);
    if (status != FLT_OK) {
        flt_case_free(*die);
        *die = NULL;
    }
    return status;
}

void flt_case_free(flt_case *die) {
    if (!die) return;
    for (size_t i = 0; i < die->n_defects; i++) free(die->names[i]);
    flt_faillog_free(die->log);
    flt_tester_free(die->own_tester);
    flt_refinement_free(die->refinement);
    free(die);
}

void flt_case_get_info(const flt_case *die, flt_case_info *info) {
    if (!info) return;
    *info = (flt_case_info){.defects = (const char *const *)die->names,
                            .n_defects = die->n_defects,
                            .defect_seed = die->test.defect_seed,
                            .has_chain = die->of_kind[FLT_SUSPECT_CHAIN] != 0,
                            .has_logic = die->of_kind[FLT_SUSPECT_LOGIC] != 0,
                            .logic_visible = flt_case_logic_is_visible(die)};
}

const flt_faillog *flt_case_log(const flt_case *die) { return die->log; }
