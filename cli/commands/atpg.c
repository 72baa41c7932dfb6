/* faultline atpg: generate patterns for stuck-at or transition faults. */
#include "cli/job/facts.h"
#include "cli/job/load.h"
#include "cli/job/page.h"
#include "cli/job/pattern_file.h"
#include "cli/os/interrupt.h"
#include "cli/os/progress.h"
#include "cli/report/coverage.h"
#include "cli/report/generation.h"
#include "cli/report/html/figures.h"
#include "cli/report/resolution.h"
#include "cli/report/table.h"

#include <faultline/atpg.h>
#include <inttypes.h>

typedef struct {
    flt_generation report;
    flt_patterns *top_up;
} results;

static flt_status check_limit(const flt_job *job, uint32_t n_given, flt_error *err) {
    const flt_option_value *least = &job->option[OPT_MIN_PATTERNS], *most = &job->option[OPT_MAX_PATTERNS];
    if (most->given && least->number > most->number)
        return FLT_REFUSE(err, "--min-patterns %s is more than --max-patterns %s", least->text, most->text);
    if (most->given && n_given > most->number)
        return FLT_REFUSE_AT(err, job->option[OPT_PATTERNS].text, 0,
                             "its %" PRIu32 " patterns are all kept, which is more than --max-patterns %s", n_given,
                             most->text);
    return FLT_OK;
}

static flt_status load_given(flt_job *job, results *r, flt_error *err) {
    flt_status status = flt_load_patterns(job, err);
    if (status != FLT_OK) return status;
    r->report.n_given = flt_patterns_count(job->patterns);
    r->report.given_responses = flt_patterns_have_responses(job->patterns);
    return FLT_OK;
}

static flt_atpg_params params_of(const flt_job *job, flt_progress *progress) {
    const flt_option_value *option = job->option;
    return (flt_atpg_params){.seed = job->seed,
                             .effort = (uint32_t)option[OPT_EFFORT].number,
                             .fill = (flt_fill)option[OPT_FILL].number,
                             .n_detect = (uint32_t)option[OPT_N_DETECT].number,
                             .max_patterns = (uint32_t)option[OPT_MAX_PATTERNS].number,
                             .min_patterns = (uint32_t)option[OPT_MIN_PATTERNS].number,
                             .given = job->patterns,
                             .max_conflicts = option[OPT_MAX_CONFLICTS].number,
                             .on_progress = flt_progress_until_interrupted,
                             .context = progress,
                             .scan = job->scan};
}

static bool has_codec(const flt_job *job) { return job->scan && flt_scan_channel_count(job->scan); }

/* A netlist's own codec is bypassed by another test mode, which is another model of the netlist. */
static bool can_bypass(const flt_job *job) {
    flt_scan_params params = {0};
    if (job->scan) flt_scan_get_params(job->scan, &params);
    return params.n_channels;
}

static flt_status check_codec(const flt_job *job, flt_error *err) {
    const flt_option_value *top_up = &job->option[OPT_TOP_UP];
    if (!has_codec(job))
        return FLT_FORBID(job->option, err, "needs --input-channels or --channels", OPT_TOP_UP, OPT_NO_PLAIN_RUN);
    if (top_up->given && !can_bypass(job))
        return FLT_REFUSE(err, "--top-up cannot bypass the netlist's own codec; write the faults with --write-faults, "
                               "and run again on those with the protocol of the plain mode");
    if (top_up->given && flt_pattern_format_of(top_up->text) != FLT_PATTERNS_PLAIN)
        return FLT_REFUSE_AT(err, top_up->text, 0, "--top-up writes plain patterns; name a file such as top-up.pat");
    return FLT_OK;
}

/* The new patterns take the place of the given ones in the job. */
static flt_status generate(flt_job *job, results *r, flt_error *err) {
    flt_progress progress = flt_progress_begin("Generating patterns");
    flt_atpg_params params = params_of(job, &progress);
    flt_patterns *made = NULL;
    flt_interrupt_catch(SIGINT);
    flt_status status = job->option[OPT_DIAGNOSTIC].given
                            ? flt_atpg_run_diagnostic(job->circuit, job->faults, job->scan, &params, &made,
                                                      &job->resolution, &r->report.stats, &r->report.diagnostic, err)
                            : flt_atpg_run(job->circuit, job->faults, &params, &made, &r->report.stats, err);
    flt_progress_end(&progress);
    flt_patterns_free(job->patterns);
    job->patterns = made;
    r->report.netlist = job->netlist;
    r->report.circuit = job->circuit;
    r->report.faults = job->faults;
    r->report.resolution = job->resolution;
    return status;
}

static flt_status top_up(const flt_job *job, results *r, flt_error *err) {
    flt_progress progress = flt_progress_begin("Topping up");
    flt_atpg_params params = params_of(job, &progress);
    flt_status status = flt_generation_top_up(&r->report, &params, &r->top_up, err);
    flt_progress_end(&progress);
    return status;
}

static flt_status compare(const flt_job *job, results *r, flt_error *err) {
    flt_progress progress = flt_progress_begin("Generating plain patterns to compare with");
    flt_atpg_params params = params_of(job, &progress);
    flt_status status = flt_generation_compare(&r->report, &params, err);
    flt_progress_end(&progress);
    return status;
}

/* The time covers all work between a parsed netlist and the counts. */
static flt_status find_patterns(flt_job *job, results *r, flt_error *err) {
    double started = flt_clock();
    flt_status status = flt_load_circuit(job, err);
    if (status == FLT_OK) status = flt_load_faults(job, err);
    if (status == FLT_OK && r->report.given_responses)
        status = flt_pattern_file_write(job, job->patterns, OPT_NONE, &r->report.responses, err);
    if (status == FLT_OK) status = generate(job, r, err);
    if (status == FLT_OK && job->option[OPT_TOP_UP].given) status = top_up(job, r, err);
    r->report.seconds = flt_clock() - started;
    if (status != FLT_OK) return status;
    r->report.costs.written = flt_set_report_of(job->netlist, job->scan, FLT_COST_AS_BUILT, job->patterns, job->faults);
    return job->option[OPT_NO_PLAIN_RUN].given || flt_interrupted() ? FLT_OK : compare(job, r, err);
}

static flt_status write_top_up(const flt_job *job, const results *r, flt_error *err) {
    flt_response_task task = {.netlist = job->netlist,
                              .circuit = job->circuit,
                              .patterns = r->top_up,
                              .pattern_file = &job->output[OPT_TOP_UP],
                              .response_file = &job->output[OPT_WRITE_RESPONSES],
                              .format = FLT_PATTERNS_PLAIN};
    flt_response_check unused;
    return flt_responses_run(&task, &unused, err);
}

static flt_status write_files(const flt_job *job, const results *r, flt_error *err) {
    const flt_output *output = job->output;
    flt_response_check unused;
    flt_status status = flt_pattern_file_write(job, job->patterns, OPT_OUTPUT, &unused, err);
    if (status == FLT_OK && r->top_up) status = write_top_up(job, r, err);
    if (status == FLT_OK) flt_resolution_write(job->resolution, &output[OPT_WRITE_CLASSES]);
    if (status != FLT_OK) return status;
    return flt_coverage_write(job->faults, flt_patterns_count(job->patterns), &output[OPT_WRITE_FAULTS],
                              flt_fault_format_of(job), &output[OPT_CURVE], err);
}

/* Short chains pay for filling the ring in every load, and each chain of a channel takes a flush. */
static void note_poor_compression(const flt_job *job, const flt_cost_report *costs) {
    const flt_test_cost *ours = &costs->written.cost, *plain = &costs->plain.cost;
    if (!costs->plain.is_made || !flt_scan_input_channel_count(job->scan)) return;
    if (ours->n_bits > plain->n_bits || ours->n_cycles > plain->n_cycles)
        flt_print_note("the compressed test costs more than plain scan, as it does with very few or very short chains");
}

static void warn_of_shortfalls(const flt_job *job, const results *r) {
    flt_faults_info info = {0};
    flt_faults_get_info(job->faults, &info);
    if (r->report.stats.interrupted)
        flt_warn("interrupted; keeping the patterns found so far, which --patterns can top up");
    if (r->report.stats.unpacked && job->option[OPT_FILL].number != FLT_FILL_RANDOM)
        flt_warn("the patterns that were not yet compacted are filled at random, despite --fill %s",
                 job->option[OPT_FILL].text);
    if (info.n_aborted)
        flt_warn("gave up on %" PRIu64 " fault%s; a higher --max-conflicts tries harder", info.n_aborted,
                 flt_plural(info.n_aborted));
    if (info.n_not_encodable && !r->report.costs.top_up.is_made && can_bypass(job))
        flt_print_note("--top-up FILE writes plain patterns for the faults that are not encodable");
    if (r->report.costs.top_up.is_made && !info.n_not_encodable)
        flt_print_note("--top-up wrote no patterns, as it is only for faults that are not encodable");
    note_poor_compression(job, &r->report.costs);
    if (r->report.diagnostic.n_aborted)
        flt_warn("gave up telling %" PRIu64 " pair%s apart; a higher --max-conflicts tries harder",
                 r->report.diagnostic.n_aborted, flt_plural(r->report.diagnostic.n_aborted));
    if (job->resolution && !job->scan && job->netlist_info.n_flip_flops)
        flt_print_note("give --chains to have the patterns tell stuck cells apart too");
    if (!flt_patterns_count(job->patterns)) flt_warn("no pattern was found, so the pattern file is empty");
}

static void report_text(const flt_job *job, const results *r, FILE *out) {
    uint32_t n_patterns = flt_patterns_count(job->patterns);
    flt_table facts = {.layout = "<<", .first_width = sizeof "fault coverage" - 1};
    flt_add_netlist_facts(job, &facts);
    flt_table_add_fact(&facts, "Patterns", "%" PRIu32 " in %s%s", n_patterns, job->output[OPT_OUTPUT].name,
                       r->report.stats.interrupted ? " (interrupted)" : "");
    if (r->report.n_given)
        flt_table_add_fact(&facts, "Given", "%" PRIu32 " of them, from %s", r->report.n_given,
                           job->option[OPT_PATTERNS].text);
    flt_generation_print(&r->report, &facts, out);
}

static void report_page(const flt_job *job, const results *r) {
    FILE *figures = flt_page_begin(job, "Test generation");
    flt_draw_coverage(job->faults, flt_patterns_count(job->patterns), figures);
    if (job->resolution) flt_draw_resolution(job->resolution, figures);
    flt_memstream text;
    report_text(job, r, flt_memstream_open(&text));
    flt_page_end(job, &text);
}

static flt_status run(flt_job *job, flt_error *err) {
    results r = {.report.n_detect = (uint32_t)job->option[OPT_N_DETECT].number};
    bool is_diagnostic = job->option[OPT_DIAGNOSTIC].given;
    flt_status status = is_diagnostic ? FLT_OK : FLT_FORBID(job->option, err, "needs --diagnostic", OPT_WRITE_CLASSES);
    if (status == FLT_OK) status = flt_load_netlist(job, err);
    if (status == FLT_OK) status = flt_load_scan_if_any(job, err);
    if (status == FLT_OK) status = check_codec(job, err);
    if (status == FLT_OK) status = flt_pattern_file_prepare(job, OPT_OUTPUT, err);
    if (status == FLT_OK && job->option[OPT_PATTERNS].given) status = load_given(job, &r, err);
    if (status == FLT_OK) status = check_limit(job, r.report.n_given, err);
    if (status == FLT_OK) status = find_patterns(job, &r, err);
    if (status == FLT_OK) status = write_files(job, &r, err);
    flt_patterns_free(r.top_up);
    if (status != FLT_OK) return status;
    if (r.report.responses.n_mismatches) job->exit_status = FLT_EXIT_CHECK_FAILED;
    warn_of_shortfalls(job, &r);
    if (job->option[OPT_HTML].given) report_page(job, &r);
    if (job->json)
        flt_generation_put(&r.report, job->json);
    else
        report_text(job, &r, job->text);
    return FLT_OK;
}

const flt_command flt_command_atpg = {
    .name = "atpg",
    .summary = "generate a compact set of test patterns",
    .description = "Finds a pattern for each stuck-at or transition fault of a scan design, or proves that there is "
                   "none, and writes a compact set with its expected responses. With --input-channels, or a netlist's "
                   "own decompressor, the patterns are compressed. Patterns given with --patterns come first, "
                   "unchanged, and only what they miss is targeted. Ctrl-C keeps the patterns found so far.",
    .example = "s5378.bench -o s5378.pat --write-faults faults.txt",
    .operands = {"NETLIST"},
    .groups = FLT_GROUP_NETLIST | FLT_GROUP_FAULT_MODEL | FLT_GROUP_ATPG | FLT_GROUP_HTML,
    .borrowed = {OPT_CHAINS, OPT_CHANNELS, OPT_INPUT_CHANNELS, OPT_BYPASS},
    .required = {OPT_OUTPUT},
    .writes = FLT_FILE_PATTERNS,
    .run = run,
};
