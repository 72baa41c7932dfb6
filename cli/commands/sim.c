/* faultline sim: grade patterns by fault simulation. */
#include "cli/job/dictionary.h"
#include "cli/job/facts.h"
#include "cli/job/fault_parts.h"
#include "cli/job/load.h"
#include "cli/job/page.h"
#include "cli/job/pattern_file.h"
#include "cli/job/share.h"
#include "cli/os/progress.h"
#include "cli/report/coverage.h"
#include "cli/report/grading.h"
#include "cli/report/html/figures.h"
#include "cli/report/resolution.h"
#include "cli/report/table.h"

#include <inttypes.h>

typedef struct {
    flt_grading_report grading;
    bool whole; /* this run has all results, not just one shard's or rank's */
    flt_faults_info counts;
    flt_fsim_stats work;
} results;

/* The time covers all work between a parsed netlist and the counts. */
static flt_status simulate_faults(flt_job *job, results *r, flt_error *err) {
    double started = flt_clock();
    flt_progress progress = flt_progress_begin("Simulating faults");
    flt_fsim_params params = {.no_drop = job->option[OPT_NO_DROP].given,
                              .on_progress = job->ranks->rank ? NULL : flt_progress_update,
                              .context = &progress};
    flt_status status = flt_load_circuit(job, err);
    if (status == FLT_OK) status = flt_pattern_file_repair_random(job, OPT_WRITE_PATTERNS, err);
    if (status == FLT_OK) status = flt_load_faults(job, err);
    if (status == FLT_OK && job->option[OPT_FAULTS].given) flt_faults_get_info(job->faults, &r->grading.listed);
    if (status == FLT_OK)
        status = flt_share_wanted(job) ? flt_fault_parts_run(job, &params, &r->work, &r->whole, err)
                                       : flt_fsim_run(job->circuit, job->patterns, job->faults, &params, &r->work, err);
    if (status == FLT_OK) flt_faults_get_info(job->faults, &r->counts);
    r->grading.seconds = flt_clock() - started;
    flt_progress_end(&progress);
    return status;
}

static bool wants_resolution(const flt_job *job) {
    return job->option[OPT_RESOLUTION].given || job->option[OPT_WRITE_CLASSES].given;
}

static flt_status find_resolution(flt_job *job, results *r, flt_error *err) {
    double started = flt_clock();
    flt_progress progress = flt_progress_begin("Telling faults apart");
    flt_resolution_params params = {.scan = job->scan, .on_progress = flt_progress_update, .context = &progress};
    flt_status status = flt_resolution_new(job->circuit, job->patterns, job->faults, &params, &job->resolution, err);
    r->grading.resolving_seconds = flt_clock() - started;
    flt_progress_end(&progress);
    if (status == FLT_OK) flt_resolution_write(job->resolution, &job->output[OPT_WRITE_CLASSES]);
    return status;
}

static void warn_of_wrong_list(const flt_job *job, const results *r) {
    uint64_t n_wrong = r->grading.listed.n_untestable - r->counts.n_untestable;
    if (n_wrong)
        flt_warn("the patterns detect %" PRIu64 " fault%s that %s calls untestable; was it made for another netlist, "
                 "or under other constraints?",
                 n_wrong, flt_plural(n_wrong), job->option[OPT_FAULTS].text);
}

static void report_text(const flt_job *job, const results *r, FILE *out) {
    flt_table facts = {.layout = "<<", .first_width = sizeof "collapsed" - 1};
    flt_add_netlist_facts(job, &facts);
    flt_add_pattern_facts(job, &facts);
    flt_table_add_fact(&facts, "Time", "%.3f s on the %s kernel", r->grading.seconds, flt_circuit_kernel(job->circuit));
    flt_table_flush(&facts, out);

    fputc('\n', out);
    flt_grading_print(&r->grading, out);
}

static void report_json(const flt_job *job, const results *r) {
    flt_grading_put(&r->grading, job->json);
    if (job->option[OPT_COUNT_WORK].given) flt_json_put_count(job->json, "gate_evaluations", r->work.n_gate_evals);
}

static void report_page(const flt_job *job, const results *r) {
    FILE *figures = flt_page_begin(job, "Fault simulation");
    flt_draw_coverage(job->faults, flt_patterns_count(job->patterns), figures);
    if (job->resolution) flt_draw_resolution(job->resolution, figures);
    flt_draw_missed_faults(job->netlist, job->faults, figures);
    flt_memstream text;
    report_text(job, r, flt_memstream_open(&text));
    flt_page_end(job, &text);
}

static void note_objects(const flt_job *job, flt_grading_report *grading) {
    grading->netlist = job->netlist;
    grading->circuit = job->circuit;
    grading->patterns = job->patterns;
    grading->faults = job->faults;
    grading->resolution = job->resolution;
    grading->is_listed = job->option[OPT_FAULTS].given;
    grading->no_drop = job->option[OPT_NO_DROP].given;
    grading->is_sequential = job->is_sequential;
}

static flt_status conclude(flt_job *job, results *r, flt_error *err) {
    warn_of_wrong_list(job, r);
    flt_status status = flt_pattern_file_check(job, &r->grading.responses, err);
    if (status == FLT_OK && wants_resolution(job)) status = find_resolution(job, r, err);
    if (status == FLT_OK) status = flt_dictionary_write(job, err);
    if (status == FLT_OK && job->is_sequential)
        status = flt_unknown_state_find(job->netlist, job->circuit, job->patterns, &r->grading.unknown, err);
    if (status == FLT_OK)
        status = flt_coverage_write(job->faults, flt_patterns_count(job->patterns), &job->output[OPT_WRITE_FAULTS],
                                    flt_fault_format_of(job), &job->output[OPT_CURVE], err);
    if (status != FLT_OK) return status;
    note_objects(job, &r->grading);
    if (job->option[OPT_HTML].given) report_page(job, r);
    if (job->json)
        report_json(job, r);
    else
        report_text(job, r, job->text);
    return FLT_OK;
}

static flt_status run(flt_job *job, flt_error *err) {
    results r = {.whole = true};
    if (job->ranks->size > 1 && job->option[OPT_JOURNAL].given)
        return FLT_REFUSE(err, "sim divides its faults among ranks or among shards, not both");
    flt_status status = job->is_sequential ? FLT_FORBID(job->option, err, "does not go with --sequential", OPT_CHAINS,
                                                        OPT_CHANNELS, OPT_INPUT_CHANNELS, OPT_BYPASS, OPT_NO_DROP,
                                                        OPT_RESOLUTION, OPT_WRITE_CLASSES, OPT_WRITE_DICTIONARY)
                                           : FLT_FORBID(job->option, err, "needs --sequential", OPT_START);
    if (status == FLT_OK) status = flt_share_check(job, err);
    if (status == FLT_OK) status = flt_load_netlist(job, err);
    if (status == FLT_OK) status = flt_pattern_file_prepare(job, OPT_WRITE_PATTERNS, err);
    if (status == FLT_OK && !job->is_sequential) status = flt_load_scan_if_any(job, err);
    if (status == FLT_OK) status = flt_load_patterns(job, err);
    if (status == FLT_OK && job->scan) status = flt_bind_patterns(job, err);
    if (status == FLT_OK) status = simulate_faults(job, &r, err);
    if (status == FLT_OK && r.whole) status = conclude(job, &r, err);
    free(r.grading.unknown.names);
    return status;
}

const flt_command flt_command_sim = {
    .name = "sim",
    .summary = "fault-simulate patterns and report their coverage",
    .description = "Simulates every stuck-at or transition fault of a scan design, and reports how many the patterns "
                   "detect. With --sequential there is no scan, and the patterns are consecutive clock cycles. If the "
                   "pattern file holds expected responses, they are checked, and a mismatch makes the exit status 1.",
    .example = "s5378.bench --random 10000 --write-faults faults.txt --curve curve.csv",
    .operands = {"NETLIST"},
    .groups = FLT_GROUP_NETLIST | FLT_GROUP_PATTERNS | FLT_GROUP_FAULT_MODEL | FLT_GROUP_SIM | FLT_GROUP_SIM_ONLY |
              FLT_GROUP_SEQUENTIAL | FLT_GROUP_HTML | FLT_GROUP_SHARE,
    .borrowed = {OPT_CHAINS, OPT_CHANNELS, OPT_INPUT_CHANNELS, OPT_BYPASS},
    .run = run,
};
