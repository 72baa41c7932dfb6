/* faultline upset: invert one flip-flop in one cycle, and see what comes of it. */
#include "cli/job/facts.h"
#include "cli/job/load.h"
#include "cli/job/page.h"
#include "cli/job/pattern_file.h"
#include "cli/os/progress.h"
#include "cli/report/html/figures.h"
#include "cli/report/unknown_state.h"
#include "cli/report/waveform.h"

#include <ctype.h>
#include <inttypes.h>

typedef struct {
    flt_upset_tally tally;
    flt_unknown_state unknown;
    flt_response_check responses;
    flt_progress progress;
    double seconds;
} results;

static void take_upset(void *context, const flt_upset *upset) {
    flt_upset_tally_add(&((results *)context)->tally, upset);
}

static bool show_progress(void *context, uint64_t done, uint64_t total) {
    return flt_progress_update(&((results *)context)->progress, done, total);
}

static void report_text(const flt_job *job, const results *r, FILE *out) {
    flt_table facts = {.layout = "<<"};
    flt_add_netlist_facts(job, &facts);
    flt_add_pattern_facts(job, &facts);
    flt_table_add_fact(&facts, "Upsets", "%" PRIu64 " of %" PRIu64, r->tally.all.total,
                       (uint64_t)r->tally.n_flip_flops * r->tally.n_cycles);
    flt_table_add_fact(&facts, "Time", "%.3f s on the %s kernel", r->seconds, flt_circuit_kernel(job->circuit));
    flt_table_flush(&facts, out);
    fputc('\n', out);
    flt_upsets_print(&r->tally, out);
    flt_unknown_state_print(&r->unknown, out);
    if (!flt_patterns_have_responses(job->patterns)) return;
    fputc('\n', out);
    flt_response_check_print(&r->responses, job->netlist, out);
}

static void report(const flt_job *job, const results *r) {
    if (job->option[OPT_CSV].given) flt_upsets_write_csv(&r->tally, job->output[OPT_CSV].stream);
    if (job->option[OPT_HTML].given) {
        flt_draw_upsets(&r->tally, flt_page_begin(job, "Upsets"));
        flt_memstream text;
        report_text(job, r, flt_memstream_open(&text));
        flt_page_end(job, &text);
    }
    if (!job->json) {
        report_text(job, r, job->text);
        return;
    }
    flt_upsets_put(&r->tally, job->json);
    flt_unknown_state_put(&r->unknown, job->json);
    if (flt_patterns_have_responses(job->patterns)) flt_response_check_put(&r->responses, job->netlist, job->json);
    flt_json_put_text(job->json, "kernel", flt_circuit_kernel(job->circuit));
    flt_json_put_seconds(job->json, "seconds.simulate", r->seconds);
}

static flt_status try_many(flt_job *job, double started, flt_error *err) {
    results r = {.tally = flt_upset_tally_of(job->netlist, flt_patterns_count(job->patterns)),
                 .progress = flt_progress_begin("Simulating upsets")};
    flt_upset_params params = {.on_upset = take_upset,
                               .on_progress = show_progress,
                               .context = &r,
                               .n_cases = job->option[OPT_CASES].number,
                               .seed = job->defect_seed};
    flt_status status = flt_upset_run(job->circuit, job->patterns, &params, err);
    r.seconds = flt_clock() - started;
    flt_progress_end(&r.progress);
    if (status == FLT_OK) status = flt_unknown_state_find(job->netlist, job->circuit, job->patterns, &r.unknown, err);
    if (status == FLT_OK) status = flt_pattern_file_check(job, &r.responses, err);
    if (status == FLT_OK) report(job, &r);
    free(r.unknown.names);
    flt_upset_tally_release(&r.tally);
    return status;
}

static flt_status parse_upset(const flt_job *job, flt_upset *upset, flt_error *err) {
    const char *text = job->option[OPT_UPSET].text, *at = strrchr(text, '@');
    char *end = NULL;
    unsigned long long cycle = at && isdigit((unsigned char)at[1]) ? strtoull(at + 1, &end, 10) : 0;
    if (!end || *end || cycle >= FLT_NONE)
        return FLT_REFUSE(err, "--upset expects a flip-flop and a cycle, as in r5@120; got '%s'", text);
    size_t length = (size_t)(at - text);
    for (uint32_t i = 0; i < job->netlist_info.n_flip_flops; i++) {
        const char *name = flt_netlist_flip_flop_name(job->netlist, i);
        *upset = (flt_upset){.flip_flop = i, .cycle = (uint32_t)cycle};
        if (strncmp(name, text, length) == 0 && !name[length]) return FLT_OK;
    }
    return FLT_REFUSE(err, "the netlist has no flip-flop '%.*s'", (int)length, text);
}

static void report_one(const flt_job *job, const flt_upset *upset) {
    const char *name = flt_netlist_flip_flop_name(job->netlist, upset->flip_flop);
    bool has_failed = upset->outcome == FLT_UPSET_FAILED;
    if (job->text) {
        fprintf(job->text, "%s@%" PRIu32 ": %s", name, upset->cycle, flt_outcome_name(upset->outcome));
        if (has_failed) fprintf(job->text, " in cycle %" PRIu32, upset->failed_at);
        fputc('\n', job->text);
        return;
    }
    flt_json_put_text(job->json, "upset.flip_flop", name);
    flt_json_put_count(job->json, "upset.cycle", upset->cycle);
    flt_json_put_text(job->json, "upset.outcome", flt_outcome_name(upset->outcome));
    if (has_failed) flt_json_put_count(job->json, "upset.failed_at", upset->failed_at);
}

static flt_status replay(flt_job *job, flt_error *err) {
    flt_upset upset = {0};
    flt_status status = parse_upset(job, &upset, err);
    if (status != FLT_OK) return status;
    FILE *dump = job->output[OPT_VCD].stream;
    flt_waveform waveform = {0};
    if (dump) flt_waveform_begin(&waveform, job->netlist, dump);
    status = flt_upset_replay(job->circuit, job->patterns, &upset, dump ? flt_waveform_add : NULL, &waveform, err);
    if (dump) flt_waveform_end(&waveform);
    if (status == FLT_OK) report_one(job, &upset);
    return status;
}

static flt_status run(flt_job *job, flt_error *err) {
    bool replays = job->option[OPT_UPSET].given;
    flt_status status = replays ? FLT_FORBID(job->option, err, "is for many upsets, but --upset replays one", OPT_CASES,
                                             OPT_CSV, OPT_HTML)
                                : FLT_FORBID(job->option, err, "needs --upset", OPT_VCD);
    job->is_sequential = true;
    if (status == FLT_OK) status = flt_load_netlist(job, err);
    if (status == FLT_OK && !job->netlist_info.n_flip_flops)
        return FLT_REFUSE_AT(err, job->args->operands[0], 0, "the netlist has no flip-flop to upset");
    if (status == FLT_OK) status = flt_load_patterns(job, err);
    double started = flt_clock();
    if (status == FLT_OK) status = flt_load_circuit(job, err);
    if (status != FLT_OK) return status;
    return replays ? replay(job, err) : try_many(job, started, err);
}

const flt_command flt_command_upset = {
    .name = "upset",
    .summary = "find how vulnerable each flip-flop is to soft errors",
    .description =
        "Runs a sequence of clock cycles without scan, and inverts one flip-flop at the start of one cycle. It "
        "tries every such upset, or a sample, and reports how many reach an output, and how soon. Expected "
        "outputs in the sequence are checked, and a mismatch makes the exit status 1.",
    .example = "s5378.bench --random 1000 --start 0 --csv flip-flops.csv --html upsets.html",
    .operands = {"NETLIST"},
    .groups = FLT_GROUP_NETLIST | FLT_GROUP_PATTERNS | FLT_GROUP_UPSET | FLT_GROUP_HTML,
    .run = run,
};
