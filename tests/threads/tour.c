#include "tests/threads/tour.h"

#include "base/error.h"
#include "base/memory.h"

#include <inttypes.h>

enum { N_PATTERNS = 64, N_SELF_TEST_PATTERNS = 1600, N_SESSIONS = 4, N_CASES = 2 };

/* Goes on while all is well. */
#define THEN(call) (status = status == FLT_OK ? (call) : status)

flt_status tour_open(tour *t, tour_handles *h) {
    static const char *const defects[] = {"chain1:1:slow-rise"};
    flt_error *err = &t->err;
    *h = (tour_handles){0};
    FLT_TRY(flt_netlist_read(t->netlist, NULL, &h->netlist, err));
    FLT_TRY(flt_circuit_new(h->netlist, NULL, &h->circuit, err));
    FLT_TRY(flt_scan_new(h->netlist, &(flt_scan_params){.n_chains = 2}, &h->scan, err));
    FLT_TRY(flt_patterns_random(h->netlist, N_PATTERNS, 1, &h->patterns, err));
    FLT_TRY(flt_tester_new(h->circuit, h->patterns, h->scan, &h->tester, err));
    FLT_TRY(flt_tester_inject(h->tester, defects, FLT_COUNT(defects), NULL, &h->log, err));
    FLT_TRY(flt_compacted_new(h->log, &(flt_compaction_params){.ratio = 2}, &h->compacted, err));
    FLT_TRY(flt_campaign_new(h->tester, &(flt_campaign_params){.chain_defect = "any"}, &h->campaign, err));
    FLT_TRY(flt_stumps_new(h->scan, &(flt_stumps_params){.n_patterns = N_SELF_TEST_PATTERNS}, &h->stumps, err));
    return flt_monitor_new(h->circuit, h->patterns, &(flt_monitor_params){.n_threads = t->n_threads}, &h->monitor, err);
}

void tour_close(tour_handles *h) {
    flt_monitor_free(h->monitor);
    flt_stumps_free(h->stumps);
    flt_campaign_free(h->campaign);
    flt_compacted_free(h->compacted);
    flt_faillog_free(h->log);
    flt_tester_free(h->tester);
    flt_patterns_free(h->patterns);
    flt_scan_free(h->scan);
    flt_circuit_free(h->circuit);
    flt_netlist_free(h->netlist);
}

static bool write_response(void *out, uint32_t pattern, const char *stimulus, const char *response) {
    return fprintf(out, "%" PRIu32 " %s %s\n", pattern, stimulus, response) > 0;
}

static flt_status write_responses(tour *t, const flt_circuit *circuit, const flt_patterns *patterns) {
    return flt_lsim_run(circuit, patterns, &(flt_lsim_params){.on_response = write_response, .context = t->out}, NULL,
                        &t->err);
}

static flt_status read_cells(tour *t, const tour_handles *unused) {
    static const char *const libraries[] = {"tests/fuzz/seeds/liberty/cells.lib"};
    const flt_netlist_params *params = &(flt_netlist_params){.libraries = libraries, .n_libraries = 1};
    flt_netlist *netlist = NULL;
    flt_circuit *circuit = NULL;
    flt_patterns *patterns = NULL;
    (void)unused;
    flt_status status = flt_netlist_read("tests/fuzz/design.v", params, &netlist, &t->err);
    THEN(flt_netlist_write(netlist, t->out, &(flt_write_params){.format = FLT_WRITE_VERILOG}, &t->err));
    THEN(flt_circuit_new(netlist, NULL, &circuit, &t->err));
    THEN(flt_patterns_read("tests/fuzz/seeds/stil/written.stil", netlist, &patterns, &t->err));
    THEN(write_responses(t, circuit, patterns));
    flt_patterns_free(patterns);
    flt_circuit_free(circuit);
    flt_netlist_free(netlist);
    return status;
}

static flt_status grade(tour *t, const tour_handles *h) {
    flt_faults *faults = NULL;
    flt_patterns *many = NULL;
    const flt_fsim_params *dropping = &(flt_fsim_params){.n_threads = t->n_threads};
    const flt_fsim_params *counting = &(flt_fsim_params){.n_threads = t->n_threads, .no_drop = true};
    flt_status status = flt_faults_new(h->netlist, &faults, &t->err);
    THEN(flt_fsim_run_part(h->circuit, h->patterns, faults, 0, 2, dropping, NULL, &t->err));
    THEN(flt_faults_write(faults, t->out, &t->err));
    /* Enough for each thread to take blocks of its own. */
    THEN(flt_patterns_random(h->netlist, 9000, 2, &many, &t->err));
    THEN(flt_fsim_run(h->circuit, many, faults, counting, NULL, &t->err));
    THEN(flt_faults_write(faults, t->out, &t->err));
    flt_patterns_free(many);
    flt_faults_free(faults);
    return status;
}

static flt_status generate(tour *t, const tour_handles *h) {
    flt_faults *faults = NULL;
    flt_patterns *patterns = NULL;
    const flt_atpg_params *params = &(flt_atpg_params){.effort = 2, .n_threads = t->n_threads};
    flt_status status = flt_faults_new(h->netlist, &faults, &t->err);
    THEN(flt_atpg_run(h->circuit, faults, params, &patterns, NULL, &t->err));
    THEN(flt_faults_write(faults, t->out, &t->err));
    THEN(write_responses(t, h->circuit, patterns));
    flt_patterns_free(patterns);
    flt_faults_free(faults);
    return status;
}

static void write_suspects(tour *t, const flt_diagnosis *diagnosis) {
    flt_suspect s = {0};
    for (flt_suspect_kind kind = FLT_SUSPECT_CHAIN; kind <= FLT_SUSPECT_LOGIC; kind++)
        for (size_t i = 0; flt_diagnosis_get_suspect(diagnosis, kind, i, &s); i++)
            fprintf(t->out, "%s %" PRIu32 " %a %" PRIu32 " %a %d\n", s.defect, s.rank, s.score, s.group, s.probability,
                    s.callout);
}

static flt_status diagnose(tour *t, const tour_handles *h) {
    FLT_TRY(flt_faillog_write(h->log, t->out, &t->err));
    for (flt_method method = 0; flt_method_name(method); method++) {
        flt_diagnosis *diagnosis;
        FLT_TRY(flt_diagnose(h->tester, h->log, &(flt_diagnose_params){.method = method}, &diagnosis, &t->err));
        write_suspects(t, diagnosis);
        flt_diagnosis_free(diagnosis);
    }
    return FLT_OK;
}

/* An intermittent chain defect is weighed on three-valued rows, and brings every model into play. */
static flt_status diagnose_erratic_die(tour *t, const tour_handles *h) {
    flt_faillog *log = NULL;
    flt_diagnosis *diagnosis = NULL;
    flt_status status = flt_tester_inject(h->tester, (const char *[]){"chain0:1:sa0@0.3"}, 1, NULL, &log, &t->err);
    THEN(flt_diagnose(h->tester, log, NULL, &diagnosis, &t->err));
    if (diagnosis) write_suspects(t, diagnosis);
    flt_diagnosis_free(diagnosis);
    flt_faillog_free(log);
    return status;
}

static flt_status try_cases(tour *t, const tour_handles *h) {
    flt_status status = FLT_OK;
    for (uint64_t i = 0; i < N_CASES; i++) {
        flt_case *die = NULL;
        flt_record r = {0};
        THEN(flt_case_new(h->campaign, i, &die, &t->err));
        THEN(flt_faillog_write(flt_case_log(die), t->out, &t->err));
        THEN(flt_case_try(die, flt_builtin_method, NULL, &r, &t->err));
        fprintf(t->out, "%" PRIu64 " %" PRIu64 " %d\n", r.n_names[0], r.n_names[1], r.reproduces);
        flt_case_free(die);
    }
    return status;
}

static flt_status decode(tour *t, const tour_handles *h) {
    flt_decoding *decoding = NULL;
    flt_experiment *experiment = NULL;
    const flt_experiment_params *params = &(flt_experiment_params){
        .compaction = &(flt_compaction_params){.ratio = 2}, .n_cases = 6, .n_threads = t->n_threads};
    flt_status status = flt_compacted_write(h->compacted, t->out, &t->err);
    THEN(flt_decode(h->tester, h->compacted, &(flt_decode_params){.n_threads = t->n_threads}, &decoding, &t->err));
    THEN(flt_faillog_write(flt_decoding_log(decoding), t->out, &t->err));
    THEN(flt_experiment_run(h->tester, params, &experiment, &t->err));
    flt_outcome o = {0};
    for (size_t i = 0; experiment && flt_experiment_get(experiment, i, FLT_DECODER_NETLIST, &o); i++)
        fprintf(t->out, "%s %" PRIu64 "\n", o.n_defects ? o.defects[0] : "", o.n_found_bits);
    flt_experiment_free(experiment);
    flt_decoding_free(decoding);
    return status;
}

static flt_status self_test(tour *t, const tour_handles *h) {
    static const char *const defects[] = {"chain0:1:hold"};
    const flt_stumps_run_params *params =
        &(flt_stumps_run_params){.defects = defects, .n_defects = 1, .n_threads = t->n_threads};
    flt_stumps_result *result = NULL;
    flt_netlist *hardware = NULL;
    uint64_t signature = 0;
    flt_status status = flt_stumps_run(h->stumps, h->circuit, params, &result, &t->err);
    if (result && flt_stumps_result_signature(result, &signature)) fprintf(t->out, "%" PRIx64 "\n", signature);
    THEN(flt_stumps_hardware(h->stumps, &hardware, &t->err));
    THEN(flt_netlist_write(hardware, t->out, NULL, &t->err));
    flt_netlist_free(hardware);
    flt_stumps_result_free(result);
    return status;
}

static flt_status roll_back(tour *t, const tour_handles *h) {
    flt_stumps_info info = {0};
    flt_stumps_get_info(h->stumps, &info);
    const flt_rollback_plan *plan = &(flt_rollback_plan){.n_patterns = info.n_patterns,
                                                         .n_sessions = N_SESSIONS,
                                                         .max_runs = 2,
                                                         .chain_length = info.n_shifts,
                                                         .misr_width = info.misr_width,
                                                         .prpg_width = info.prpg_width,
                                                         .transients_per_ms = 20,
                                                         .mhz = 100};
    const flt_rollback_params *params = &(flt_rollback_params){.n_trials = 32, .n_threads = t->n_threads};
    flt_rollback_stats stats = {0};
    FLT_TRY(flt_rollback_simulate(h->circuit, h->stumps, plan, params, &stats, &t->err));
    fprintf(t->out, "%" PRIu64 " %a %a\n", stats.n_transients, stats.ms, stats.yield);
    return FLT_OK;
}

static flt_status monitor(tour *t, const tour_handles *h) {
    flt_monitor_stats stats = {0};
    FLT_TRY(flt_monitor_check(h->monitor, FLT_MONITOR_NEMO_PAIRED, &stats, &t->err));
    fprintf(t->out, "%" PRIu64 " %" PRIu64 "\n", stats.n_flagged, stats.n_false_alarms);
    return FLT_OK;
}

static flt_status clock_register(tour *t, const tour_handles *h) {
    flt_lfsr *lfsr = NULL;
    flt_patterns *patterns = NULL;
    flt_status status = flt_lfsr_new(&(flt_lfsr_params){.kind = FLT_LFSR_CSTP, .width = 64}, &lfsr, &t->err);
    THEN(flt_lfsr_patterns(lfsr, h->netlist, 4, &patterns, &t->err));
    THEN(write_responses(t, h->circuit, patterns));
    flt_patterns_free(patterns);
    flt_lfsr_free(lfsr);
    return status;
}

flt_status tour_take(tour *t, const tour_handles *h) {
    /* Diagnosis comes first, so that threads meet where the tester makes its three-valued rows. */
    static flt_status (*const stops[])(tour *, const tour_handles *) = {
        diagnose_erratic_die, diagnose, try_cases, read_cells, grade, generate, decode, self_test, roll_back, monitor,
        clock_register};
    for (size_t i = 0; i < FLT_COUNT(stops); i++) FLT_TRY(stops[i](t, h));
    return FLT_OK;
}
