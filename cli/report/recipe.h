/* What a campaign's report says of its cases. */
#ifndef FLT_CLI_REPORT_RECIPE_H
#define FLT_CLI_REPORT_RECIPE_H

#include "cli/report/json.h"

#include <faultline/campaign.h>

/* Spells out the defaults, so that they can be reported. */
void flt_recipe_complete(flt_campaign_params *recipe, const flt_netlist_info *netlist);
/* 0 for the type "none". */
uint32_t flt_defect_count(const char *type, uint32_t count);
/* Adds "scan", "recipe", and the counts of cases. */
void flt_recipe_put(const flt_scan *scan, const flt_campaign_params *recipe, uint64_t n_cases, uint64_t n_visible,
                    json_t *report);

#endif
