/* faultline bist rollback: the time and yield of a self-test that repeats its failing sessions. */
#include "cli/report/bist/rollback.h"
#include "cli/commands/bist/stumps.h"
#include "cli/job/facts.h"
#include "cli/os/progress.h"

enum { DEFAULT_TARGET_YIELD = 99 };

static flt_status check_usage(const flt_job *job, flt_error *err) {
    bool has_netlist = job->args->n_operands;
    if (has_netlist == job->option[OPT_CHAIN_LENGTH].given)
        return FLT_REFUSE(err, "bist rollback needs a NETLIST file or --chain-length CELLS%s",
                          has_netlist ? ", not both" : "");
    if (has_netlist) return FLT_OK;
    const char *reason = "needs a NETLIST file; --chain-length gives the model alone";
    flt_status status = flt_groups_forbid(job->option, FLT_GROUP_NETLIST | FLT_GROUP_SCAN, reason, err);
    if (status != FLT_OK) return status;
    return FLT_FORBID(job->option, err, reason, OPT_TRIALS, OPT_TRANSIENT_SITE, OPT_REACHING_ONLY, OPT_DEFECT,
                      OPT_PRPG_STATE, OPT_PRPG_FEEDBACK, OPT_PRPG_POLYNOMIAL, OPT_MISR_POLYNOMIAL);
}

static uint32_t width_of(const flt_option_value *option) {
    return option->given ? (uint32_t)option->number : FLT_DEFAULT_STUMPS_WIDTH;
}

static flt_rollback_plan plan_of(const flt_option_value *option) {
    return (flt_rollback_plan){.n_patterns = (uint32_t)option[OPT_PATTERN_COUNT].number,
                               .n_sessions = (uint32_t)option[OPT_SESSIONS].number,
                               .max_runs = (uint32_t)option[OPT_MAX_RUNS].number,
                               .parity_window = (uint32_t)option[OPT_PARITY_WINDOW].number,
                               .chain_length = (uint32_t)option[OPT_CHAIN_LENGTH].number,
                               .misr_width = width_of(&option[OPT_MISR_WIDTH]),
                               .prpg_width = width_of(&option[OPT_PRPG_WIDTH]),
                               .transients_per_ms = option[OPT_TRANSIENTS_PER_MS].real,
                               .mhz = option[OPT_MHZ].real};
}

/* Extends the test so that the last session has as many patterns as the others. */
static flt_status load_hardware(flt_job *job, flt_rollback_plan *plan, flt_error *err) {
    uint64_t n_patterns = ((uint64_t)plan->n_patterns + plan->n_sessions - 1) / plan->n_sessions * plan->n_sessions;
    if (n_patterns > FLT_MAX_PATTERNS)
        return FLT_REFUSE(err, "sessions of equal length would take more than %u patterns", FLT_MAX_PATTERNS);
    flt_status status = flt_load_stumps(job, (uint32_t)n_patterns, err);
    if (status != FLT_OK) return status;

    flt_stumps_info info = {0};
    flt_stumps_get_info(job->stumps, &info);
    plan->chain_length = info.n_shifts;
    plan->misr_width = info.misr_width;
    plan->prpg_width = info.prpg_width;
    return flt_load_self_test_circuit(job, err);
}

static flt_status estimate(const flt_option_value *target, flt_rollback_report *r, flt_error *err) {
    r->target_yield = target->given ? target->real : DEFAULT_TARGET_YIELD;
    r->advice = r->plan;
    flt_status status = flt_rollback_model(&r->plan, &r->model, err);
    if (status == FLT_OK) status = flt_rollback_recommend(&r->advice, r->target_yield, &r->reached, err);
    if (status == FLT_OK) status = flt_rollback_model(&r->advice, &r->advice_model, err);
    return status;
}

static flt_status simulate(const flt_job *job, flt_rollback_report *r, flt_error *err) {
    const flt_option_value *option = job->option;
    flt_progress progress = flt_progress_begin("Testing chips");
    r->netlist = job->netlist_info.name;
    r->assumes_full_scan = flt_assumes_full_scan(job);
    r->params = (flt_rollback_params){.n_trials = (uint32_t)option[OPT_TRIALS].number,
                                      .site = (flt_transient_site)option[OPT_TRANSIENT_SITE].number,
                                      .reaching_only = option[OPT_REACHING_ONLY].given,
                                      .seed = job->defect_seed,
                                      .defects = option[OPT_DEFECT].texts,
                                      .n_defects = option[OPT_DEFECT].n_texts,
                                      .defect_seed = job->defect_seed};
    flt_rollback_params params = r->params;
    params.on_progress = flt_progress_update;
    params.context = &progress;
    flt_status status = flt_rollback_simulate(job->circuit, job->stumps, &r->plan, &params, &r->simulated, err);
    flt_progress_end(&progress);
    if (status != FLT_OK) return status;

    progress = flt_progress_begin("Following errors");
    status = flt_rollback_masking(job->circuit, job->stumps, &r->plan, &params, &r->masking, err);
    flt_progress_end(&progress);
    return status;
}

static flt_status run(flt_job *job, flt_error *err) {
    flt_rollback_report report = {.plan = plan_of(job->option)};
    flt_status status = check_usage(job, err);
    if (status == FLT_OK && job->args->n_operands) status = load_hardware(job, &report.plan, err);
    if (status == FLT_OK) status = estimate(&job->option[OPT_TARGET_YIELD], &report, err);
    if (status == FLT_OK && job->stumps) status = simulate(job, &report, err);
    if (status != FLT_OK) return status;
    if (job->json)
        flt_rollback_put(&report, job->json);
    else
        flt_rollback_print(&report, job->text);
    return FLT_OK;
}

const flt_command flt_command_bist_rollback = {
    .name = "bist rollback",
    .summary = "find the time and yield of a self-test with signature rollback",
    .description = "Cuts a self-test into N sessions, and runs a session again when its signature is wrong, so that a "
                   "transient fault does not reject a good chip. Gives the expected test time, yield and storage, and "
                   "recommends N and a parity window. With a netlist it also simulates chips whose nets and cells "
                   "flip at the given rate, as drawn from the defect seed. With --chain-length it gives the model "
                   "alone.",
    .example = "--chain-length 1122 --pattern-count 10000 --sessions 100 --max-runs 2 --transients-per-ms 0.01 "
               "--mhz 20",
    .operands = {"NETLIST"},
    .last_operand_optional = true,
    .groups = FLT_GROUP_NETLIST | FLT_GROUP_SCAN | FLT_GROUP_STUMPS | FLT_GROUP_BIST_ROLLBACK,
    .borrowed = {OPT_DEFECT},
    .required = {OPT_PATTERN_COUNT, OPT_SESSIONS, OPT_MAX_RUNS, OPT_TRANSIENTS_PER_MS, OPT_MHZ},
    .run = run,
};
