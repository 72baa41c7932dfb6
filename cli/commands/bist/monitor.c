/* faultline bist monitor: build concurrent monitors for a test set, and compare them. */
#include "cli/report/bist/monitor.h"
#include "cli/job/facts.h"
#include "cli/job/load.h"
#include "cli/job/pattern_file.h"

#include <inttypes.h>
#include <stdlib.h>

/* The monitor stores the netlist's responses, so a file that expects others was made for another circuit. */
static flt_status check_responses(flt_job *job, flt_error *err) {
    flt_response_check check;
    flt_status status = flt_pattern_file_write(job, job->patterns, OPT_NONE, &check, err);
    if (status != FLT_OK) return status;
    if (job->json && flt_patterns_have_responses(job->patterns))
        flt_response_check_put(&check, job->netlist, job->json);
    if (!check.n_mismatches) return FLT_OK;
    flt_warn("the netlist contradicts %" PRIu64 " expected response bit%s; the monitor follows the netlist",
             check.n_mismatches, flt_plural(check.n_mismatches));
    job->exit_status = FLT_EXIT_CHECK_FAILED;
    return FLT_OK;
}

static flt_status measure(const flt_monitor *monitor, flt_monitor_scheme scheme, flt_scheme_result *result,
                          flt_error *err) {
    flt_netlist *unit = NULL;
    flt_status status = flt_monitor_build(monitor, scheme, false, &unit, err);
    if (status != FLT_OK) return status;
    flt_netlist_info info = {0};
    flt_netlist_get_info(unit, &info);
    *result = (flt_scheme_result){flt_netlist_gate_equivalents(unit), info.depth, !info.n_flip_flops, {0}};
    flt_netlist_free(unit);
    return result->checked ? flt_monitor_check(monitor, scheme, &result->stats, err) : FLT_OK;
}

static flt_status simulate_defects(const flt_job *job, flt_monitor_report *report, flt_error *err) {
    const flt_option_value *defects = &job->option[OPT_DEFECT];
    report->signal = flt_must_alloc((size_t)flt_patterns_count(job->patterns) + 1, 1);
    if (job->json) flt_json_put(job->json, "defects", flt_json_texts(defects->texts, defects->n_texts));
    return flt_monitor_simulate(report->monitor, report->chosen, defects->texts, defects->n_texts, report->signal, err);
}

static flt_status write_unit(const flt_job *job, const flt_monitor_report *report, flt_error *err) {
    const flt_output *output = &job->output[OPT_OUTPUT];
    bool with_circuit = job->option[OPT_WITH_CIRCUIT].given;
    /* A monitor alone is compiled beside the user's design, which may have a dff of its own. */
    flt_write_params params = {.flip_flop_module = with_circuit ? NULL : "monitor_dff"};
    flt_write_format_of(job->option[OPT_OUTPUT].text, &params.format);
    flt_netlist *unit = NULL;
    flt_status status = flt_monitor_build(report->monitor, report->chosen, with_circuit, &unit, err);
    if (status == FLT_OK) status = flt_output_blame(output, flt_netlist_write(unit, output->stream, &params, err), err);
    flt_netlist_free(unit);
    return status;
}

static flt_status run(flt_job *job, flt_error *err) {
    if (job->option[OPT_WITH_CIRCUIT].given && !job->option[OPT_OUTPUT].given)
        return FLT_REFUSE(err, "--with-circuit needs -o FILE");
    flt_monitor_params params = {.seed = job->seed};
    flt_monitor *monitor = NULL;
    flt_monitor_report report = {.chosen = (flt_monitor_scheme)job->option[OPT_SCHEME].number};
    flt_status status = flt_load_netlist(job, err);
    if (status == FLT_OK) status = flt_load_patterns(job, err);
    if (status == FLT_OK) status = flt_load_self_test_circuit(job, err);
    if (status == FLT_OK) status = check_responses(job, err);
    if (status == FLT_OK) status = flt_monitor_new(job->circuit, job->patterns, &params, &monitor, err);
    report.netlist = job->netlist;
    report.assumes_full_scan = status == FLT_OK && flt_assumes_full_scan(job);
    report.monitor = monitor;
    if (status == FLT_OK && job->option[OPT_DEFECT].given) status = simulate_defects(job, &report, err);
    for (size_t i = 0; status == FLT_OK && i < FLT_N_SCHEMES; i++)
        status = measure(monitor, (flt_monitor_scheme)i, &report.schemes[i], err);
    if (status == FLT_OK && job->option[OPT_OUTPUT].given) status = write_unit(job, &report, err);
    if (status == FLT_OK && job->json) flt_monitor_report_put(&report, job->json);
    if (status == FLT_OK && !job->json) flt_monitor_report_print(&report, job->text);
    free(report.signal);
    flt_monitor_free(monitor);
    return status;
}

const flt_command flt_command_bist_monitor = {
    .name = "bist monitor",
    .summary = "build a monitor that tests a circuit while it works",
    .description = "Builds the concurrent BIST units NEMO, BICST and MICSET, which wait for the vectors of a test set "
                   "to turn up in normal operation and raise 'error' on a wrong response. Reports their sizes, the "
                   "faults that they flag and the expected latency. -o writes one of them, as Verilog if FILE ends in "
                   ".v or .sv and otherwise as .bench. --defect, here a stuck-at fault, shows the error signal.",
    .example = "s5378.bench --patterns s5378.pat -o monitor.v",
    .operands = {"NETLIST"},
    .groups = FLT_GROUP_NETLIST | FLT_GROUP_BIST_MONITOR,
    .borrowed = {OPT_PATTERNS, OPT_DEFECT, OPT_OUTPUT},
    .required = {OPT_PATTERNS},
    .writes = FLT_FILE_NETLIST,
    .run = run,
};
