/* A diagnosis method of one's own, judged beside the built-in one: method NETLIST
 *
 * No 1 gets past a cell that is stuck at 0. So the method blames the cell above the highest that unloads a wrong 1. */
#include <faultline/faultline.h>

#include <stdio.h>

enum { N_CASES = 200, N_PATTERNS = 100, N_CHAINS = 4 };

static bool unloads_a_wrong_1(const flt_program *program, const flt_faillog *log, uint32_t point) {
    for (uint32_t pattern = 0; (pattern = flt_faillog_next_failure(log, point, pattern)) != FLT_NONE; pattern++)
        if (flt_program_expected(program, point, pattern) == '0') return true;
    return false;
}

static flt_status guess(void *context, const flt_tester *tester, const flt_faillog *log, flt_answer *answer,
                        flt_error *err) {
    (void)context;
    const flt_program *program = flt_tester_program(tester);
    unsigned chain = 0, cell = 0;
    flt_point_info at = {0};
    for (uint32_t point = 0; flt_program_get_point(program, point, &at); point++) {
        if (at.output || !flt_faillog_flush_fails(log, at.channel, 0)) continue;
        chain = at.channel;
        if (unloads_a_wrong_1(program, log, point)) cell = at.cell + 1;
    }
    char name[64];
    snprintf(name, sizeof name, "chain%u:%u:sa0", chain, cell);
    flt_suspect suspect = {.defect = name, .rank = 1};
    return flt_answer_add_suspect(answer, FLT_SUSPECT_CHAIN, &suspect, err);
}

static flt_status judge(const flt_campaign *campaign, const char *label, flt_method_fn *method, flt_error *err) {
    flt_totals totals = {0};
    for (uint64_t i = 0; i < N_CASES; i++) {
        flt_case *die = NULL;
        flt_record record = {0};
        flt_status status = flt_case_new(campaign, i, &die, err);
        if (status == FLT_OK) status = flt_case_try(die, method, NULL, &record, err);
        flt_case_free(die);
        if (status != FLT_OK) return status;
        flt_totals_add(&totals, &record);
    }
    printf("%s: %u chain hits in %d cases\n", label, (unsigned)totals.n_hits[FLT_SUSPECT_CHAIN], N_CASES);
    return FLT_OK;
}

int main(int argc, char **argv) {
    flt_netlist *netlist = NULL;
    flt_patterns *patterns = NULL;
    flt_scan *scan = NULL;
    flt_circuit *circuit = NULL;
    flt_tester *tester = NULL;
    flt_campaign *campaign = NULL;
    flt_error err = {0};
    flt_scan_params chains = {.n_chains = N_CHAINS};

    bool failed = flt_netlist_read(argc > 1 ? argv[1] : "-", NULL, &netlist, &err) ||
                  flt_patterns_random(netlist, N_PATTERNS, 1, &patterns, &err) ||
                  flt_scan_new(netlist, &chains, &scan, &err) || flt_circuit_new(netlist, NULL, &circuit, &err) ||
                  flt_tester_new(circuit, patterns, scan, &tester, &err) ||
                  flt_campaign_new(tester, NULL, &campaign, &err) || judge(campaign, "guess", guess, &err) ||
                  judge(campaign, "joint", flt_builtin_method, &err);
    if (failed) fprintf(stderr, "method: %s\n", err.message);

    flt_campaign_free(campaign);
    flt_tester_free(tester);
    flt_circuit_free(circuit);
    flt_scan_free(scan);
    flt_patterns_free(patterns);
    flt_netlist_free(netlist);
    return failed ? 2 : 0;
}
