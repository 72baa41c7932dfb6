/* faultline refine: further patterns that tell the suspects of one die apart. */
#include "cli/job/facts.h"
#include "cli/job/load.h"
#include "cli/job/pattern_file.h"
#include "cli/job/tested_die.h"
#include "cli/os/interrupt.h"
#include "cli/os/progress.h"

#include <faultline/refine.h>
#include <inttypes.h>

typedef struct {
    flt_tested_die die;
    flt_refinement *refinement;
    flt_refinement_info info;
} results;

static const char *tie_word(const flt_suspect_set *set) {
    return set->n_defects == 1 ? NULL : set->proved ? "proved" : "not proved";
}

static const char *advice(const results *r) {
    if (!r->info.n_suspects) return "The log has no callout, so there are no suspects to tell apart.";
    if (r->info.is_final) return "No further pattern can narrow the callout.";
    if (!r->info.n_patterns_added) return "No pattern was found that narrows the callout, but there may be one.";
    return "Test the die with these patterns, and diagnose the new log with them. It should leave one row of each "
           "group.";
}

static void print_sets(const results *r, FILE *out) {
    flt_table table = {.layout = "><<"};
    flt_suspect_set set;
    flt_table_add_row(&table, "Group|Tie|Suspects");
    for (size_t i = 0; flt_refinement_get_set(r->refinement, i, &set); i++) {
        flt_memstream names;
        FILE *list = flt_memstream_open(&names);
        for (size_t k = 0; k < set.n_defects; k++) fprintf(list, "%s%s", k ? " " : "", set.defects[k]);
        flt_table_add_count(&table, set.group);
        flt_table_add(&table, "%s", tie_word(&set) ? tie_word(&set) : "-");
        flt_table_add_memstream(&table, &names);
    }
    fputc('\n', out);
    flt_table_flush(&table, out);
}

static void report_text(const flt_job *job, const results *r) {
    flt_table facts = {.layout = "<<"};
    flt_add_netlist_facts(job, &facts);
    flt_add_pattern_facts(job, &facts);
    if (r->die.test != FLT_ONE_POSSIBLE_TEST)
        flt_table_add_fact(&facts, "Assumed", "the die was tested %s --captures",
                           r->die.test == FLT_RANDOM_WITH_CAPTURES ? "with" : "without");
    flt_table_add_fact(&facts, "Verdict", "%s", flt_verdict_name(r->die.diagnosed.verdict));
    flt_table_add_fact(&facts, "Callout", "%zu suspect%s", r->info.n_suspects, flt_plural(r->info.n_suspects));
    flt_table_add_fact(&facts, "Added", "%" PRIu32 " pattern%s, with up to %" PRIu32 " capture%s%s",
                       r->info.n_patterns_added, flt_plural(r->info.n_patterns_added), job->netlist_info.n_captures,
                       flt_plural(job->netlist_info.n_captures), r->info.interrupted ? " (interrupted)" : "");
    flt_table_add_fact(&facts, "Written to", "%s", job->output[OPT_OUTPUT].name);
    flt_table_flush(&facts, job->text);
    if (r->info.n_sets) print_sets(r, job->text);
    fputc('\n', job->text);
    flt_print_wrapped(job->text, 0, advice(r));
}

static void report_json(const flt_job *job, const results *r) {
    flt_json_put_text(job->json, "log", job->args->operands[1]);
    flt_json_put_text(job->json, "verdict", flt_verdict_name(r->die.diagnosed.verdict));
    flt_json_put_count(job->json, "captures", job->netlist_info.n_captures);
    flt_json_put_count(job->json, "patterns_added", r->info.n_patterns_added);
    flt_json_put_count(job->json, "suspects", r->info.n_suspects);
    flt_json_put(job->json, "final", json_boolean(r->info.is_final));
    flt_json_put(job->json, "interrupted", json_boolean(r->info.interrupted));
    json_t *sets = flt_json_put(job->json, "sets", json_array());
    flt_suspect_set set;
    for (size_t i = 0; flt_refinement_get_set(r->refinement, i, &set); i++) {
        json_t *entry = json_object();
        flt_json_put_count(entry, "group", set.group);
        flt_json_put(entry, "defects", flt_json_texts(set.defects, set.n_defects));
        flt_json_put_text(entry, "tie", tie_word(&set));
        json_array_append_new(sets, entry);
    }
}

static void warn_of_short_log(const results *r) {
    flt_faillog_info log = {0};
    flt_faillog_get_info(r->die.log, &log);
    if (r->info.n_patterns_added && (log.truncated != FLT_NONE || r->die.diagnosed.stops_early))
        flt_warn("this log stops early, and the new patterns come last; have the tester log more failing bits");
}

static flt_status refine(flt_job *job, results *r, flt_error *err) {
    flt_progress progress = flt_progress_begin("Telling suspects apart");
    flt_refine_params params = {.seed = job->seed,
                                .max_conflicts = job->option[OPT_PAIR_CONFLICTS].number,
                                .on_progress = flt_progress_until_interrupted,
                                .context = &progress};
    flt_interrupt_catch(SIGINT);
    flt_status status = flt_refine(job->tester, r->die.log, r->die.diagnosis, &params, &r->refinement, err);
    flt_progress_end(&progress);
    if (status != FLT_OK) return status;
    flt_refinement_get_info(r->refinement, &r->info);
    if (r->info.interrupted) flt_warn("interrupted; keeping the patterns and proofs found so far");
    warn_of_short_log(r);
    flt_response_check unused;
    return flt_pattern_file_write(job, flt_refinement_patterns(r->refinement), OPT_OUTPUT, &unused, err);
}

static flt_status run(flt_job *job, flt_error *err) {
    results r = {0};
    flt_status status = flt_tested_die_load(job, job->args->operands[1], &r.die, err);
    if (status == FLT_OK) status = flt_pattern_file_prepare(job, OPT_OUTPUT, err);
    if (status == FLT_OK) status = refine(job, &r, err);
    if (status == FLT_OK) (job->json ? report_json : report_text)(job, &r);
    flt_refinement_free(r.refinement);
    flt_tested_die_release(&r.die);
    return status;
}

const flt_command flt_command_refine = {
    .name = "refine",
    .summary = "write further patterns that tell a die's suspects apart",
    .description = "Diagnoses a fail log, and writes the given patterns followed by new ones that split the callout: "
                   "scan cells, logic sites, or both. They are planned for the die as it is, with its broken chains. "
                   "Suspects that no pattern can tell apart are proved so, and reported as one. With --captures N, a "
                   "pattern may capture up to N times to get values past a defect. Test the die again with the new "
                   "file, and diagnose that log.",
    .example = "s5378.bench --random 500 --chains 8 die.log -o more.pat",
    .operands = {"NETLIST", "LOG"},
    .groups = FLT_GROUP_NETLIST | FLT_GROUP_PATTERNS | FLT_GROUP_SCAN | FLT_GROUP_FAULT_MODEL,
    .borrowed = {OPT_PAIR_CONFLICTS, OPT_PATTERN_FORMAT, OPT_OUTPUT},
    .required = {OPT_OUTPUT},
    .writes = FLT_FILE_PATTERNS,
    .run = run,
};
