#include "cli/report/recipe.h"

#include "cli/report/percent.h"

#include <string.h>

static const double USUAL_WEAK_SHARE = 10;

void flt_recipe_complete(flt_campaign_params *recipe, const flt_netlist_info *netlist) {
    if (!recipe->chain_defect) recipe->chain_defect = netlist->n_flip_flops ? "sa0" : "none";
    if (!recipe->logic_defect) recipe->logic_defect = netlist->launch ? "slow" : recipe->faults ? "stuck" : "sa0";
    if (recipe->weak_share == 0) recipe->weak_share = USUAL_WEAK_SHARE;
}

uint32_t flt_defect_count(const char *type, uint32_t count) { return strcmp(type, "none") == 0 ? 0 : count; }

void flt_recipe_put(const flt_scan *scan, const flt_campaign_params *recipe, uint64_t n_cases, uint64_t n_visible,
                    json_t *report) {
    flt_json_put_count(report, "scan.chains", flt_scan_chain_count(scan));
    flt_json_put_count(report, "scan.channels", flt_scan_channel_count(scan));
    if (flt_scan_input_channel_count(scan))
        flt_json_put_count(report, "scan.input_channels", flt_scan_input_channel_count(scan));
    flt_json_put_text(report, "recipe.chain_defect", recipe->chain_defect);
    flt_json_put_count(report, "recipe.chain_defect_count",
                       flt_defect_count(recipe->chain_defect, recipe->n_chain_defects));
    flt_json_put(report, "recipe.one_chain", json_boolean(recipe->one_chain));
    flt_json_put_text(report, "recipe.logic_defect", recipe->logic_defect);
    flt_json_put_count(report, "recipe.logic_defect_count",
                       flt_defect_count(recipe->logic_defect, recipe->n_logic_defects));
    bool limited = recipe->fail_limit && recipe->fail_limit <= INT64_MAX; /* No log reaches a higher limit. */
    flt_json_put(report, "recipe.fail_limit", limited ? json_integer((json_int_t)recipe->fail_limit) : json_null());
    flt_json_put(report, "recipe.flush", json_boolean(!recipe->no_flush));
    flt_json_put(report, "recipe.branches", json_boolean(recipe->branches));
    flt_json_put(report, "recipe.fault_list", json_boolean(recipe->faults));
    flt_json_put(report, "recipe.detected_only", json_boolean(recipe->detected_only));
    flt_json_put(report, "recipe.repeats", json_boolean(!recipe->n_distinct_cases));
    if (recipe->weak) flt_json_put_text(report, "recipe.weak", recipe->weak);
    if (recipe->weak) flt_json_put_percent(report, "recipe.weak_share", recipe->weak_share);
    flt_json_put_count(report, "cases", n_cases);
    flt_json_put_percent(report, "logic_visible_rate", flt_percent(n_visible, n_cases));
}
