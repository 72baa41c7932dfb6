/* A case: its defects, its fail log, and whether the log shows the logic defects at all. */
#include "diag/campaign/campaign.h"

static flt_status name_defects(flt_case *die, flt_error *err) {
    const flt_netlist *nl = die->tester->scan->netlist;
    for (size_t i = 0; i < die->n_defects; i++) {
        size_t size = flt_defect_format(nl, &die->defects[i], NULL, 0) + 1;
        die->names[i] = malloc(size);
        if (!die->names[i]) return flt_fail_memory(err);
        flt_defect_format(nl, &die->defects[i], die->names[i], size);
    }
    return FLT_OK;
}

static flt_status shows_in_log(const flt_case *die, size_t which, bool *shows, flt_error *err) {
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

static flt_status make_case(const flt_campaign *campaign, uint64_t index, flt_case *die, flt_error *err) {
    die->tester = campaign->tester;
    FLT_TRY(flt_case_draw(campaign, index, die, err));
    FLT_TRY(name_defects(die, err));
    FLT_TRY(flt_inject(die->tester, die->defects, die->n_defects, &die->test, &die->log, err));
    for (size_t i = 0; i < die->n_defects; i++) {
        if (!flt_defect_is_of_kind(&die->defects[i], FLT_SUSPECT_LOGIC)) continue;
        FLT_TRY(shows_in_log(die, i, &die->logic_visible, err));
        if (!die->logic_visible) break;
    }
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
    free(die);
}

void flt_case_get_info(const flt_case *die, flt_case_info *info) {
    flt_case_info ours = {.defects = (const char *const *)die->names,
                          .n_defects = die->n_defects,
                          .defect_seed = die->test.defect_seed,
                          .logic_visible = die->logic_visible};
    for (size_t i = 0; i < die->n_defects; i++) {
        ours.has_chain |= flt_defect_is_of_kind(&die->defects[i], FLT_SUSPECT_CHAIN);
        ours.has_logic |= flt_defect_is_of_kind(&die->defects[i], FLT_SUSPECT_LOGIC);
    }
    if (info) *info = ours;
}

const flt_faillog *flt_case_log(const flt_case *die) { return die->log; }
