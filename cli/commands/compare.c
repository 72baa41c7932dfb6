/* faultline compare: turn the raw bits that a tester observed into a fail log. */
#include "cli/job/facts.h"
#include "cli/job/load.h"
#include "cli/report/failures.h"
#include "cli/report/floating.h"

#include <inttypes.h>

static void report(const flt_job *job, const flt_faillog *log, const flt_compare_stats *stats) {
    if (job->json) {
        flt_json_put_count(job->json, "cycles", stats->n_cycles);
        flt_json_put_count(job->json, "unknown_bits", stats->n_unknown);
        flt_json_put_text(job->json, "log", job->option[OPT_OUTPUT].text);
        flt_failures_put(log, job->json);
        flt_floating_put(log, job->json);
        return;
    }
    flt_table facts = {.layout = "<<"};
    flt_add_netlist_facts(job, &facts);
    flt_table_add_fact(&facts, "Cycles", "%" PRIu64, stats->n_cycles);
    flt_failures_add_facts(log, &facts);
    flt_floating_add_facts(log, &facts);
    flt_table_add_fact(&facts, "Fail log", "%s", job->output[OPT_OUTPUT].name);
    flt_table_flush(&facts, job->text);
}

static void warn_of_truncation(const flt_faillog *log) {
    flt_faillog_info info = {0};
    flt_faillog_get_info(log, &info);
    if (info.truncated != FLT_NONE)
        flt_warn("the observed bits end during pattern %" PRIu32 ", so the log is truncated there", info.truncated);
}

static flt_status run(flt_job *job, flt_error *err) {
    const flt_output *output = &job->output[OPT_OUTPUT];
    flt_compare_stats stats = {0};
    flt_faillog *log = NULL;
    flt_status status = flt_load_tester(job, err);
    if (status == FLT_OK)
        status = flt_faillog_compare(job->args->operands[1], flt_tester_program(job->tester), &log, &stats, err);
    if (status == FLT_OK) status = flt_output_blame(output, flt_faillog_write(log, output->stream, err), err);
    if (status == FLT_OK) warn_of_truncation(log);
    if (status == FLT_OK) report(job, log, &stats);
    flt_faillog_free(log);
    return status;
}

const flt_command flt_command_compare = {
    .name = "compare",
    .summary = "turn the bits that a tester observed into a fail log",
    .description =
        "Reads the outputs that a tester saw under the vectors or the testbench that sim or atpg wrote, one line "
        "for each cycle, and writes those that differ from the expected ones as a fail log for diagnose.",
    .example = "s5378.bench --random 100 --chains 8 observed.txt -o die.log",
    .operands = {"NETLIST", "OBSERVED"},
    .groups = FLT_GROUP_NETLIST | FLT_GROUP_PATTERNS | FLT_GROUP_SCAN | FLT_GROUP_FAULT_MODEL,
    .borrowed = {OPT_OUTPUT},
    .required = {OPT_OUTPUT},
    .writes = FLT_FILE_FAIL_LOG,
    .run = run,
};
