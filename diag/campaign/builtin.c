/* The library's own diagnosis as a method of a campaign. It uses only what any other method can. */
#include "base/error.h"
#include <faultline/campaign.h>

static flt_status add_suspects(const flt_diagnosis *diagnosis, flt_suspect_kind kind, flt_answer *answer,
                               flt_error *err) {
    flt_suspect suspect = {0};
    for (size_t i = 0; flt_diagnosis_get_suspect(diagnosis, kind, i, &suspect); i++)
        FLT_TRY(flt_answer_add_suspect(answer, kind, &suspect, err));
    return FLT_OK;
}

static flt_status hand_over(const flt_diagnosis *diagnosis, flt_answer *answer, flt_error *err) {
    flt_diagnosis_info info = {0};
    flt_diagnosis_get_info(diagnosis, &info);
    flt_answer_set_verdict(answer, info.verdict);
    flt_answer_set_partition(answer, &info);
    FLT_TRY(add_suspects(diagnosis, FLT_SUSPECT_CHAIN, answer, err));
    FLT_TRY(add_suspects(diagnosis, FLT_SUSPECT_LOGIC, answer, err));
    size_t n_defects = 0;
    const char *const *defects = flt_diagnosis_explanation(diagnosis, 0, &n_defects);
    return flt_answer_set_explanation(answer, defects, n_defects, err);
}

flt_status flt_builtin_method(void *context, const flt_tester *tester, const flt_faillog *log, flt_answer *answer,
                              flt_error *err) {
    flt_diagnosis *diagnosis = NULL;
    FLT_TRY(flt_diagnose(tester, log, context, &diagnosis, err));
    flt_status status = hand_over(diagnosis, answer, err);
    flt_diagnosis_free(diagnosis);
    return status;
}
