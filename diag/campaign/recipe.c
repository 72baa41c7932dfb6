/* Reads the recipe of a campaign, and checks that the design has room for it. */
#include "diag/campaign/campaign.h"

#include <inttypes.h>
#include <stdio.h>

/* The reader of defect names knows the types and their probabilities, so it is shown this one on the first cell. */
static flt_status read_chain_type(const flt_scan *scan, const char *text, flt_defect_spec *chain, flt_error *err) {
    bool any = strcspn(text, "@") == strlen("any") && strncmp(text, "any", strlen("any")) == 0;
    char name[64];
    int length = snprintf(name, sizeof name, "chain0:0:%s%s", any ? "sa0" : "", any ? text + strlen("any") : text);
    flt_defect sample;
    char known[FLT_CHAIN_LIST_SIZE];
    if ((size_t)length >= sizeof name || flt_defect_parse(scan, name, &sample, NULL) != FLT_OK ||
        sample.kind != FLT_DEFECT_CHAIN)
        return flt_refuse(err,
                          "unknown chain defect '%s': expected %s or any, with a probability if intermittent "
                          "(hold@0.3); scan-bridge; or none",
                          text, flt_chain_type_list(known));
    chain->type = any ? FLT_NONE : sample.type;
    chain->probability = sample.probability;
    return FLT_OK;
}

static flt_status read_chain(flt_campaign *c, const char *text, uint32_t count, flt_error *err) {
    const flt_scan *scan = c->tester->scan;
    if (strcmp(text, "none") == 0) return FLT_OK;
    if (!scan->n_chains) return flt_refuse(err, "the design has no scan chains, so the chain defect must be 'none'");
    if (c->one_chain && count > scan->max_length)
        return flt_refuse(err, "%" PRIu32 " defects do not fit on one chain: the longest has a length of %" PRIu32,
                          count, scan->max_length);
    if (!c->one_chain && count > scan->n_chains)
        return flt_refuse(err, "%" PRIu32 " chain defects need a chain each, but the design has %" PRIu32, count,
                          scan->n_chains);
    bool bridge = strcmp(text, "scan-bridge") == 0;
    if (bridge && count > 1) return flt_refuse(err, "a die can have only one scan-path bridge");
    c->chain = (flt_defect_spec){count, bridge ? FLT_DEFECT_SCAN_BRIDGE : FLT_DEFECT_CHAIN, FLT_NONE, FLT_ALWAYS};
    return bridge ? FLT_OK : read_chain_type(scan, text, &c->chain, err);
}

static flt_status read_logic(flt_campaign *c, const char *text, uint32_t count, flt_error *err) {
    if (strcmp(text, "sa0") == 0 || strcmp(text, "sa1") == 0)
        c->logic = (flt_defect_spec){count, FLT_DEFECT_STUCK, text[2] == '1', FLT_ALWAYS};
    else if (strcmp(text, "bridge") == 0)
        c->logic = (flt_defect_spec){count, FLT_DEFECT_BRIDGE, FLT_NONE, FLT_ALWAYS};
    else if (strcmp(text, "none") != 0)
        return flt_refuse(err, "unknown logic defect '%s': expected sa0, sa1, bridge or none", text);
    return FLT_OK;
}

static flt_status list_gate_outputs(flt_campaign *c, flt_error *err) {
    const flt_netlist *nl = c->tester->scan->netlist;
    for (flt_net net = 0; net < nl->n_nets; net++)
        if (flt_fanin_count(nl, net) && flt_site_exists(nl, net) && !FLT_PUSH(c->gate_outputs, net))
            return flt_fail_memory(err);
    if (!c->gate_outputs.n && (c->logic.count || c->chain.kind == FLT_DEFECT_SCAN_BRIDGE))
        return flt_refuse(err, "the design has no gates to put a defect on");
    return FLT_OK;
}

static flt_status read_recipe(flt_campaign *c, const flt_campaign_params *p, flt_error *err) {
    if (p->n_chain_defects > FLT_MAX_CASE_DEFECTS || p->n_logic_defects > FLT_MAX_CASE_DEFECTS)
        return flt_refuse(err, "a case has at most %d defects of each kind", FLT_MAX_CASE_DEFECTS);
    FLT_TRY(read_chain(c, p->chain_defect ? p->chain_defect : "sa0", FLT_MAX(p->n_chain_defects, 1), err));
    FLT_TRY(read_logic(c, p->logic_defect ? p->logic_defect : "sa0", FLT_MAX(p->n_logic_defects, 1), err));
    if (!c->chain.count && !c->logic.count)
        return flt_refuse(err, "the chain defect and the logic defect are both 'none', which leaves nothing to find");
    return list_gate_outputs(c, err);
}

flt_status flt_campaign_new(const flt_tester *tester, const flt_campaign_params *params, flt_campaign **campaign,
                            flt_error *err) {
    *campaign = NULL;
    flt_campaign_params p = params ? *params : (flt_campaign_params){0};
    flt_campaign *c = FLT_NEW(flt_campaign, 1);
    if (!c) return flt_fail_memory(err);
    *c = (flt_campaign){.tester = tester,
                        .seed = p.seed,
                        .one_chain = p.one_chain,
                        .test = {.fail_limit = p.fail_limit, .no_flush = p.no_flush}};
    flt_status status = read_recipe(c, &p, err);
    if (status == FLT_OK)
        *campaign = c;
    else
        flt_campaign_free(c);
    return status;
}

void flt_campaign_free(flt_campaign *campaign) {
    if (!campaign) return;
    free(campaign->gate_outputs.at);
    free(campaign);
}
