/* Self-test and its diagnosis, with each allocation failing in turn. */
#include "tests/memory/sweep.h"

#include <inttypes.h>

static flt_status decode(const void *params, FILE *out, flt_error *err) {
    flt_faillog *log = NULL;
    flt_compacted *compacted = NULL;
    flt_decoding *decoding = NULL;
    flt_compaction_params compaction = {.ratio = 2, .n_xors = 2};
    bool failed = flt_tester_inject(the.tester, (const char *[]){"n4/1"}, 1, NULL, &log, err) ||
                  flt_compacted_new(log, &compaction, &compacted, err) ||
                  flt_decode(the.tester, compacted, params, &decoding, err) ||
                  flt_faillog_write(flt_decoding_log(decoding), out, err);
    if (!failed) print_suspects(flt_decoding_diagnosis(decoding), out);
    flt_decoding_free(decoding);
    flt_compacted_free(compacted);
    flt_faillog_free(log);
    return failed ? err->status : FLT_OK;
}

static flt_status experiment(const void *params, FILE *out, flt_error *err) {
    flt_experiment *made = NULL;
    FLT_TRY(flt_experiment_run(the.tester, params, &made, err));
    flt_outcome outcome = {0};
    for (flt_decoder decoder = 0; flt_decoder_name(decoder); decoder++)
        if (flt_experiment_get(made, 0, decoder, &outcome))
            fprintf(out, "%s %" PRIu64 "\n", outcome.n_defects ? outcome.defects[0] : "", outcome.n_suspect_patterns);
    flt_experiment_free(made);
    return FLT_OK;
}

static void every_decoder(void) {
    load_chip();
    for (flt_decode_params params = {0}; params.decoder < FLT_DECODER_SAVIR; params.decoder++)
        sweep(flt_decoder_name(params.decoder), decode, &params);
    flt_compaction_params compaction = {.ratio = 2, .n_xors = 2};
    flt_experiment_params params = {.compaction = &compaction, .n_cases = 1, .probability = 0.02};
    for (; flt_experiment_source_name(params.source); params.source++)
        sweep(flt_experiment_source_name(params.source), experiment, &params);
}

static flt_status stumps(const void *subject, FILE *out, flt_error *err) {
    flt_stumps *made = NULL;
    flt_stumps_result *result = NULL;
    flt_netlist *hardware = NULL;
    flt_stumps_params params = {.n_patterns = 8, .prpg_width = 8, .misr_width = 8};
    flt_stumps_run_params run = {.defects = subject, .n_defects = 2};
    uint64_t signature = 0;
    bool failed = flt_stumps_new(the.scan, &params, &made, err) || flt_stumps_mask(made, 1, err) ||
                  flt_stumps_run(made, the.circuit, &run, &result, err) || flt_stumps_hardware(made, &hardware, err) ||
                  flt_netlist_write(hardware, out, NULL, err);
    if (!failed && flt_stumps_result_signature(result, &signature)) fprintf(out, "%" PRIx64, signature);
    flt_netlist_free(hardware);
    flt_stumps_result_free(result);
    flt_stumps_free(made);
    return failed ? err->status : FLT_OK;
}

static flt_status rollback(const void *subject, FILE *out, flt_error *err) {
    flt_stumps_info info = {0};
    flt_stumps_get_info(the.stumps, &info);
    flt_rollback_plan plan = {N_PATTERNS, 2, 2, 2, info.n_shifts, info.misr_width, info.prpg_width, 50, 10};
    flt_rollback_params params = {.n_trials = 4, .defects = subject, .n_defects = 1};
    flt_rollback_stats stats = {0};
    flt_masking_stats masking = {0};
    FLT_TRY(flt_rollback_simulate(the.circuit, the.stumps, &plan, &params, &stats, err));
    FLT_TRY(flt_rollback_masking(the.circuit, the.stumps, &plan, &params, &masking, err));
    fprintf(out, "%f %" PRIu64 " %" PRIu64, stats.ms, stats.n_transients, masking.n_drawn);
    return FLT_OK;
}

static flt_status monitor(const void *scheme, FILE *out, flt_error *err) {
    flt_lfsr *lfsr = NULL;
    flt_patterns *patterns = NULL;
    flt_monitor *made = NULL;
    flt_netlist *unit = NULL;
    flt_lfsr_params params = {.kind = FLT_LFSR_CSTP, .width = 6};
    char signal[8] = "";
    bool failed = flt_lfsr_new(&params, &lfsr, err) || flt_lfsr_patterns(lfsr, the.netlist, 4, &patterns, err) ||
                  flt_monitor_new(the.circuit, patterns, NULL, &made, err) ||
                  flt_monitor_build(made, *(const flt_monitor_scheme *)scheme, true, &unit, err) ||
                  flt_netlist_write(unit, out, NULL, err) || flt_monitor_check(made, FLT_MONITOR_NEMO, NULL, err) ||
                  flt_monitor_simulate(made, FLT_MONITOR_BICST, (const char *[]){"n4/1"}, 1, signal, err);
    fputs(signal, out);
    flt_netlist_free(unit);
    flt_monitor_free(made);
    flt_patterns_free(patterns);
    flt_lfsr_free(lfsr);
    return failed ? err->status : FLT_OK;
}

static void self_test(void) {
    static const char *const defects[] = {"n4/1", "chain0:1:slow"};
    load_chip();
    sweep("STUMPS", stumps, defects);
    sweep("rollback", rollback, defects);
    sweep("monitor with a verifier", monitor, &(flt_monitor_scheme){FLT_MONITOR_MICSET_RV});
    sweep("monitor with a compactor", monitor, &(flt_monitor_scheme){FLT_MONITOR_MICSET_SC});
}

TEST_MAIN(TEST(every_decoder), TEST(self_test))
