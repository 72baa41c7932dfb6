/* faultline bist diagnose: find the failing bits in a compacted response, or compare the decoders that do. */
#include "cli/commands/bist/compaction.h"
#include "cli/commands/bist/stumps.h"
#include "cli/job/facts.h"
#include "cli/job/load.h"
#include "cli/report/bist/signature.h"

#include <inttypes.h>

static flt_table first_facts(const flt_job *job, const flt_compacted_info *info) {
    flt_table facts = {.layout = "<<"};
    flt_add_netlist_facts(job, &facts);
    flt_compaction_add_facts(info, &facts);
    return facts;
}

static void report_decoding(const flt_job *job, const flt_compacted *compacted, const flt_decoding *decoding) {
    const char *decoder = flt_decoder_name(job->option[OPT_DECODER].number);
    flt_compacted_info info = {0};
    flt_compacted_get_info(compacted, &info);
    if (job->json) {
        flt_compaction_put(&info, job->json);
        flt_json_put_text(job->json, "decoder", decoder);
        flt_decoding_put(decoding, job->json);
        return;
    }
    flt_table facts = first_facts(job, &info);
    flt_table_add_fact(&facts, "Decoder", "%s", decoder);
    flt_decoding_print(decoding, &facts, job->text);
}

static flt_status write_log(const flt_job *job, const flt_decoding *decoding, flt_error *err) {
    const flt_output *output = &job->output[OPT_WRITE_LOG];
    if (!output->stream) return FLT_OK;
    flt_decoding_info info = {0};
    flt_decoding_get_info(decoding, &info);
    if (info.n_unexplained_bits)
        flt_warn("the fail log does not give the compacted response, so it is marked as truncated after the prefix");
    return flt_output_blame(output, flt_faillog_write(flt_decoding_log(decoding), output->stream, err), err);
}

static flt_status diagnose_file(flt_job *job, flt_error *err) {
    if (job->args->n_operands < 2)
        return FLT_REFUSE(err,
                          "bist diagnose needs a COMPACTED file, as from bist run --write-compacted, or --experiment");
    flt_decode_params params = {.decoder = (flt_decoder)job->option[OPT_DECODER].number};
    flt_compacted *compacted = NULL;
    flt_decoding *decoding = NULL;
    flt_status status =
        flt_groups_forbid(job->option, FLT_GROUP_COMPACTION, "needs --experiment; a file says how it was made", err);
    if (status == FLT_OK) status = FLT_FORBID(job->option, err, "needs --experiment", OPT_CASES, OPT_MAX_FAILING);
    if (status == FLT_OK) status = flt_load_stumps_tester(job, err);
    if (status == FLT_OK)
        status = flt_compacted_read(job->args->operands[1], flt_tester_program(job->tester), &compacted, err);
    if (status == FLT_OK) status = flt_decode(job->tester, compacted, &params, &decoding, err);
    if (status == FLT_OK) status = write_log(job, decoding, err);
    if (status == FLT_OK) report_decoding(job, compacted, decoding);
    flt_decoding_free(decoding);
    flt_compacted_free(compacted);
    return status;
}

static flt_status check_experiment(const flt_job *job, flt_error *err) {
    bool is_random = job->option[OPT_EXPERIMENT].number == FLT_ERRORS_RANDOM;
    if (job->args->n_operands > 1)
        return FLT_REFUSE(err, "--experiment makes its own dies, and cannot read '%s'", job->args->operands[1]);
    if (is_random != job->option[OPT_ERROR_RATE].given)
        return FLT_REFUSE(err, "--experiment random and --error-rate need each other");
    if (is_random && job->option[OPT_MAX_FAILING].given)
        return FLT_REFUSE(err, "--max-failing is for defects, not for --experiment random");
    return FLT_FORBID(job->option, err, "is for a file; an experiment runs every decoder", OPT_DECODER, OPT_WRITE_LOG);
}

static void report_experiment(const flt_job *job, const flt_experiment_params *params,
                              const flt_experiment *experiment) {
    const char *source = flt_experiment_source_name(params->source);
    bool is_random = params->source == FLT_ERRORS_RANDOM;
    size_t n_cases = flt_experiment_case_count(experiment);
    if (n_cases < params->n_cases)
        flt_warn("found only %zu %s that fail from 1 to %" PRIu32 " patterns", n_cases, source, params->max_failing);
    flt_compacted_info info = {0};
    flt_experiment_get_compaction(experiment, &info);
    if (job->json) {
        flt_compaction_put(&info, job->json);
        flt_json_put_text(job->json, "experiment", source);
        flt_json_put(job->json, is_random ? "error_rate" : "max_failing",
                     is_random ? json_real(params->probability) : json_integer(params->max_failing));
        flt_experiment_put(experiment, job->json);
        return;
    }
    flt_table facts = first_facts(job, &info);
    if (is_random)
        flt_table_add_fact(&facts, "Errors", "random, at a rate of %g", params->probability);
    else
        flt_table_add_fact(&facts, "Errors", "%s that fail 1 to %" PRIu32 " patterns", source, params->max_failing);
    flt_experiment_print(experiment, &facts, job->text);
}

static flt_status run_experiment(flt_job *job, flt_error *err) {
    const flt_option_value *option = job->option;
    flt_compaction_params compaction = flt_compaction_of(option);
    flt_experiment_params params = {.compaction = &compaction,
                                    .source = (flt_experiment_source)option[OPT_EXPERIMENT].number,
                                    .n_cases = (uint32_t)option[OPT_CASES].number,
                                    .max_failing = (uint32_t)option[OPT_MAX_FAILING].number,
                                    .probability = option[OPT_ERROR_RATE].real,
                                    .seed = job->defect_seed};
    if (!params.n_cases) params.n_cases = FLT_DEFAULT_EXPERIMENT_CASES;
    flt_experiment *experiment = NULL;
    flt_status status = check_experiment(job, err);
    if (status == FLT_OK) status = flt_load_stumps_tester(job, err);
    if (status == FLT_OK) status = flt_experiment_run(job->tester, &params, &experiment, err);
    if (status == FLT_OK) report_experiment(job, &params, experiment);
    flt_experiment_free(experiment);
    return status;
}

static flt_status run(flt_job *job, flt_error *err) {
    return job->option[OPT_EXPERIMENT].given ? run_experiment(job, err) : diagnose_file(job, err);
}

const flt_command flt_command_bist_diagnose = {
    .name = "bist diagnose",
    .summary = "find the failing patterns, cells and fault in a compacted self-test response",
    .description =
        "Reads the file of bist run --write-compacted, with the same netlist, chains and self-test hardware. "
        "The netlist decoder names the stuck-at fault that gives this very file, and so all its failing "
        "bits. The other two look for the bits alone, whatever caused them. With --experiment it reads no "
        "file, and compares these decoders and two older methods on 200 dies, or --cases, whose errors it "
        "knows.",
    .example = "s5378.bench --chains 8 --pattern-count 1000 --experiment faults --cases 20",
    .operands = {"NETLIST", "COMPACTED"},
    .last_operand_optional = true,
    .groups = FLT_GROUP_NETLIST | FLT_GROUP_SCAN | FLT_GROUP_STUMPS | FLT_GROUP_BIST_DIAGNOSE,
    .borrowed = {OPT_CASES},
    .required = {OPT_PATTERN_COUNT},
    .run = run,
};
