/* Campaigns, and their cases one by one. */
#include "python/core/functions.h"

#include "cli/report/recipe.h"

flt_campaign_params flt_py_recipe(flt_py_call *call) {
    flt_campaign_params recipe = {.seed = flt_py_seed(call, "seed"),
                                  .chain_defect = flt_py_text(call, "chain_defect"),
                                  .logic_defect = flt_py_text(call, "logic_defect"),
                                  .n_chain_defects = flt_py_count(call, "chain_defect_count", FLT_MAX_CASE_DEFECTS),
                                  .n_logic_defects = flt_py_count(call, "logic_defect_count", FLT_MAX_CASE_DEFECTS),
                                  .one_chain = flt_py_flag(call, "one_chain"),
                                  .fail_limit = flt_py_number(call, "fail_limit", 1, UINT64_MAX),
                                  .no_flush = !flt_py_flag(call, "flush"),
                                  .branches = flt_py_flag(call, "branches"),
                                  .faults = flt_py_optional(call, FLT_PY_FAULTS),
                                  .detected_only = flt_py_flag(call, "detected_only"),
                                  .weak = flt_py_text(call, "weak"),
                                  .weak_share = flt_py_real(call, "weak_share")};
    uint32_t n_cases = flt_py_count(call, "cases", UINT32_MAX);
    if (!n_cases) flt_py_refuse_type(call, "cases", "a whole number", Py_None);
    if (!flt_py_flag(call, "repeats")) recipe.n_distinct_cases = n_cases;
    if (flt_py_argument(call, "weak_share") && (!recipe.weak || recipe.weak_share <= 0 || recipe.weak_share > 100))
        flt_py_refuse(call, "weak_share needs weak, and must be a percentage above 0 and up to 100");
    flt_netlist_info netlist = flt_py_netlist_info(call);
    flt_recipe_complete(&recipe, &netlist);
    return recipe;
}

static PyObject *new_campaign(flt_py_call *call) {
    const flt_tester *tester = flt_py_object(call, FLT_PY_TESTER);
    flt_campaign_params recipe = flt_py_recipe(call);
    flt_campaign **campaign = flt_py_make(call, FLT_PY_CAMPAIGN);
    FLT_PY_RUN(call, flt_campaign_new(tester, &recipe, campaign, &call->err));
    return flt_py_made(call, FLT_PY_CAMPAIGN);
}

static PyObject *new_case(flt_py_call *call) {
    const flt_campaign *campaign = flt_py_object(call, FLT_PY_CAMPAIGN);
    uint64_t index = flt_py_number(call, "index", 0, UINT32_MAX);
    flt_case **die = flt_py_make(call, FLT_PY_CASE);
    FLT_PY_RUN(call, flt_case_new(campaign, index, die, &call->err));
    flt_py_lend(call, FLT_PY_LOG, flt_case_log(*die));
    flt_case_info info = {0};
    flt_case_get_info(*die, &info);
    PyObject *defects = flt_py_list(call);
    for (size_t i = 0; i < info.n_defects; i++) flt_py_append_text(call, defects, info.defects[i]);
    return flt_py_build(call, "OOKO", flt_py_made(call, FLT_PY_LOG), defects, (unsigned long long)info.defect_seed,
                        info.logic_visible ? Py_True : Py_False);
}

const flt_py_function flt_py_campaign_functions[] = {
    {"new_campaign", new_campaign},
    {"new_case", new_case},
    {0},
};
