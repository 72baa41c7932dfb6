/* faultline inject: test a die with known defects on the virtual tester, and write its fail log. */
#include "cli/job/facts.h"
#include "cli/job/load.h"
#include "cli/report/failures.h"

static void report_text(const flt_job *job, const flt_faillog *log) {
    const flt_option_value *defects = &job->option[OPT_DEFECT];
    flt_table facts = {.layout = "<<"};
    flt_add_netlist_facts(job, &facts);
    for (size_t i = 0; i < defects->n_texts; i++) flt_table_add_fact(&facts, "Defect", "%s", defects->texts[i]);
    flt_failures_add_facts(log, &facts);
    flt_table_add_fact(&facts, "Fail log", "%s", job->output[OPT_OUTPUT].name);
    flt_table_flush(&facts, job->text);
}

static void report_json(const flt_job *job, const flt_faillog *log) {
    const flt_option_value *defects = &job->option[OPT_DEFECT];
    flt_json_put(job->json, "defects", flt_json_texts(defects->texts, defects->n_texts));
    flt_json_put_text(job->json, "log", job->option[OPT_OUTPUT].text);
    flt_failures_put(log, job->json);
}

static flt_status run(flt_job *job, flt_error *err) {
    const flt_option_value *defects = &job->option[OPT_DEFECT];
    const flt_output *output = &job->output[OPT_OUTPUT];
    flt_inject_params params = {.defect_seed = job->defect_seed,
                                .fail_limit = job->option[OPT_FAIL_LIMIT].number,
                                .no_flush = job->option[OPT_NO_FLUSH].given};
    flt_faillog *log = NULL;
    flt_status status = flt_load_tester(job, err);
    if (status == FLT_OK) status = flt_tester_inject(job->tester, defects->texts, defects->n_texts, &params, &log, err);
    if (status == FLT_OK) status = flt_output_blame(output, flt_faillog_write(log, output->stream, err), err);
    if (status == FLT_OK) (job->json ? report_json : report_text)(job, log);
    flt_faillog_free(log);
    return status;
}

const flt_command flt_command_inject = {
    .name = "inject",
    .summary = "test a die with given defects, and write its fail log",
    .description =
        "Applies a flush test and the patterns to a die that has all the given defects at once, and writes "
        "the failing bits as a fail log. n4/0 is net n4 stuck at 0, n4@n9/1 is its branch into the gate "
        "that drives n9 stuck at 1, and chain3:17:sa0 is the scan path stuck at 0 where it leaves cell 17 "
        "of chain 3. n9:rows=01+10 inverts a gate for those inputs, n4@g1+g2:open0 cuts two readers off a net, and "
        "chain3:17:se0 is a cell whose scan-enable is stuck off. n4/0@0.3 acts in 30% of the patterns.",
    .example = "s5378.bench --random 500 --chains 8 --defect chain3:17:sa0 -o die.log",
    .operands = {"NETLIST"},
    .groups = FLT_GROUP_NETLIST | FLT_GROUP_PATTERNS | FLT_GROUP_SCAN | FLT_GROUP_FAULT_MODEL | FLT_GROUP_INJECT,
    .required = {OPT_DEFECT, OPT_OUTPUT},
    .writes = FLT_FILE_FAIL_LOG,
    .run = run,
};
