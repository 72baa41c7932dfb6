/* faultline bist lfsr: check, clock and write out a self-test register, or grade a generator's patterns. */
#include "cli/report/bist/lfsr.h"
#include "cli/job/facts.h"
#include "cli/job/load.h"
#include "cli/job/pattern_file.h"
#include "cli/os/progress.h"
#include "cli/report/coverage.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

/* The report is held in memory. */
enum { MAX_LISTED = 1 << 20 };

static flt_status check_usage(const flt_job *job, flt_error *err) {
    const flt_option_value *option = job->option;
    if (option[OPT_STATE].given && option[OPT_SEED].given) return FLT_REFUSE(err, "give --state or --seed, not both");
    if (option[OPT_TAPS].given) {
        flt_status status = FLT_FORBID(option, err, "does not go with --taps", OPT_POLYNOMIAL, OPT_RECIPROCAL);
        if (status != FLT_OK) return status;
    }
    if (option[OPT_STREAM].given && option[OPT_CLOCK_COUNT].given)
        return FLT_REFUSE(err, "give --stream or --clock-count, not both");
    if (option[OPT_OPERAND_BITS].given && !option[OPT_MULTIPLIER].given)
        return FLT_REFUSE(err, "--operand-bits needs --multiplier");
    if (!job->args->n_operands) {
        if (!option[OPT_WIDTH].given && !option[OPT_POLYNOMIAL].given && !option[OPT_TAPS].given &&
            !option[OPT_MULTIPLIER].given)
            return FLT_REFUSE(err, "bist lfsr needs --width N, --polynomial P or a NETLIST");
        if (option[OPT_CLOCK_COUNT].number > MAX_LISTED)
            return FLT_REFUSE(err, "--clock-count lists at most %d states; --skip-clocks goes further", MAX_LISTED);
        flt_status status = flt_groups_forbid(option, FLT_GROUP_NETLIST, "needs a NETLIST", err);
        if (status != FLT_OK) return status;
        return FLT_FORBID(option, err, "needs a NETLIST", OPT_MULTIPLIER, OPT_WRITE_PATTERNS, OPT_PATTERN_FORMAT,
                          OPT_CHAINS, OPT_WRITE_FAULTS, OPT_FAULT_FORMAT, OPT_CURVE);
    }
    if (option[OPT_MULTIPLIER].given)
        return FLT_FORBID(option, err, "is for a register, and --multiplier uses none", OPT_REGISTER, OPT_WIDTH,
                          OPT_POLYNOMIAL, OPT_TAPS, OPT_FEEDBACK, OPT_RECIPROCAL, OPT_LFSR_TYPE, OPT_STATE,
                          OPT_REGISTER_INPUTS, OPT_WITH_SCAN, OPT_REGISTER_MODE, OPT_SKIP_CLOCKS, OPT_CLOCK_COUNT,
                          OPT_STREAM, OPT_TEST_LENGTH, OPT_OUTPUT);
    return option[OPT_CLOCK_COUNT].given ? FLT_OK
                                         : FLT_REFUSE(err, "a netlist needs --clock-count N or --multiplier SET");
}

static flt_status make_register(flt_job *job, flt_lfsr **lfsr, flt_error *err) {
    const flt_option_value *option = job->option;
    char seed[sizeof "ffffffffffffffff"];
    snprintf(seed, sizeof seed, "%" PRIx64, job->seed);
    flt_lfsr_params params = {.kind = (flt_lfsr_kind)option[OPT_REGISTER].number,
                              .width = (uint32_t)option[OPT_WIDTH].number,
                              .type = (uint32_t)option[OPT_LFSR_TYPE].number,
                              .n_inputs = (uint32_t)option[OPT_REGISTER_INPUTS].number,
                              .polynomial = option[OPT_POLYNOMIAL].text,
                              .seed = option[OPT_SEED].given ? seed : option[OPT_STATE].text,
                              .reciprocal = option[OPT_RECIPROCAL].given,
                              .scan = option[OPT_WITH_SCAN].given,
                              .xnor = option[OPT_FEEDBACK].number};
    if (option[OPT_TAPS].given) { /* They spell the feedback polynomial, whose reciprocal is the characteristic one. */
        params.polynomial = option[OPT_TAPS].text;
        params.reciprocal = true;
        if (!params.type) params.type = 1;
    }
    if (!params.width && !params.polynomial) params.width = job->netlist_info.n_inputs + job->netlist_info.n_flip_flops;
    if (params.width > FLT_MAX_LFSR_WIDTH)
        return FLT_REFUSE(err, "%s has %" PRIu32 " inputs and flip-flops, too many for one register; see bist run",
                          job->netlist_info.name, params.width);
    flt_status status = flt_lfsr_new(&params, lfsr, err);
    if (status == FLT_OK && option[OPT_REGISTER_MODE].given)
        status = flt_lfsr_set_mode(*lfsr, (flt_lfsr_mode)option[OPT_REGISTER_MODE].number, err);
    if (status == FLT_OK && option[OPT_SKIP_CLOCKS].number)
        status = flt_lfsr_skip(*lfsr, option[OPT_SKIP_CLOCKS].number, err);
    return status;
}

static uint64_t count_clocks(const flt_job *job) {
    const char *stream = job->option[OPT_STREAM].text;
    if (!stream) return job->option[OPT_CLOCK_COUNT].number;
    uint64_t n = 1;
    for (; *stream; stream++) n += *stream == ',';
    return n;
}

/* Lists the state before the first clock, and after each. */
static flt_status list_states(flt_job *job, flt_lfsr *lfsr, flt_error *err) {
    uint64_t n_clocks = count_clocks(job);
    if (!n_clocks) return FLT_OK;
    const char *stream = job->option[OPT_STREAM].text;
    json_t *array = job->json ? flt_json_put(job->json, "states", json_array()) : NULL;
    flt_table table = {.layout = "><<"};
    if (!array) flt_table_add_row(&table, "Clock|State|Stages from 0");
    flt_status status = FLT_OK;
    for (uint64_t clock = 0; status == FLT_OK; clock++) {
        if (array)
            flt_register_append_state(lfsr, array);
        else
            flt_register_add_state(lfsr, clock, &table);
        if (clock == n_clocks) break;
        char *inputs = stream ? flt_must(strndup(stream, strcspn(stream, ","))) : NULL;
        if (stream) stream += strlen(inputs) + 1;
        status = flt_lfsr_clock(lfsr, inputs, err);
        free(inputs);
    }
    if (!array) {
        flt_table_flush(&table, job->text);
        fputc('\n', job->text);
    }
    return status;
}

static flt_status report_register(flt_job *job, const flt_lfsr *lfsr, flt_error *err) {
    flt_lfsr_info info = {0};
    flt_lfsr_get_info(lfsr, &info);
    uint64_t test_length = job->option[OPT_TEST_LENGTH].number;
    if (test_length && info.mode != FLT_LFSR_COMPACT)
        return FLT_REFUSE(err, "--test-length is for a register that compacts, such as --register sisr");
    if (!test_length && info.mode == FLT_LFSR_COMPACT && !job->netlist) test_length = count_clocks(job);
    if (info.polynomial_class != FLT_POLYNOMIAL_PRIMITIVE && info.kind != FLT_LFSR_CSTP)
        flt_warn("%s is not primitive, so its sequences are shorter than 2^%" PRIu32 " - 1", info.polynomial,
                 info.width);
    if (job->json) {
        flt_register_put(lfsr, test_length, job->json);
    } else {
        flt_table facts = {.layout = "<<"};
        flt_register_add_facts(lfsr, test_length, &facts);
        flt_table_flush(&facts, job->text);
        if (job->netlist) fputc('\n', job->text);
    }
    return FLT_OK;
}

static flt_status run_register(flt_job *job, flt_error *err) {
    const flt_output *verilog = &job->output[OPT_OUTPUT];
    const char *suffix = verilog->stream ? strrchr(job->option[OPT_OUTPUT].text, '.') : NULL;
    if (suffix && !strcasecmp(suffix, ".bench"))
        return FLT_REFUSE(err, "a register is written as Verilog, not as .bench; give -o a name that ends in .v");
    flt_lfsr *lfsr = NULL;
    flt_status status = make_register(job, &lfsr, err);
    if (status == FLT_OK)
        status = job->netlist ? flt_lfsr_patterns(lfsr, job->netlist, (uint32_t)count_clocks(job), &job->patterns, err)
                              : list_states(job, lfsr, err);
    if (status == FLT_OK) status = report_register(job, lfsr, err);
    if (status == FLT_OK && verilog->stream)
        status = flt_output_blame(verilog, flt_lfsr_write_verilog(lfsr, verilog->stream, err), err);
    flt_lfsr_free(lfsr);
    return status;
}

static flt_status simulate(flt_job *job, flt_error *err) {
    flt_progress progress = flt_progress_begin("Simulating faults");
    flt_fsim_params params = {.on_progress = flt_progress_update, .context = &progress};
    flt_status status = flt_load_self_test_circuit(job, err);
    if (status == FLT_OK) status = flt_load_faults(job, err);
    if (status == FLT_OK) status = flt_fsim_run(job->circuit, job->patterns, job->faults, &params, NULL, err);
    flt_progress_end(&progress);
    return status;
}

static flt_status grade(flt_job *job, flt_error *err) {
    uint32_t n_patterns = flt_patterns_count(job->patterns);
    flt_status status = simulate(job, err);
    flt_response_check unused;
    if (status == FLT_OK) status = flt_pattern_file_write(job, job->patterns, OPT_WRITE_PATTERNS, &unused, err);
    if (status == FLT_OK)
        status = flt_coverage_write(job->faults, n_patterns, &job->output[OPT_WRITE_FAULTS], flt_fault_format_of(job),
                                    &job->output[OPT_CURVE], err);
    if (status != FLT_OK) return status;
    if (job->json) {
        flt_json_put_count(job->json, "patterns", n_patterns);
        flt_coverage_put(job->faults, n_patterns, job->json);
    } else {
        fprintf(job->text, "%" PRIu32 " pattern%s on %s\n\n", n_patterns, flt_plural(n_patterns),
                job->netlist_info.name);
        flt_print_assumption(job);
        flt_coverage_print(job->faults, job->text);
    }
    return FLT_OK;
}

static flt_status run(flt_job *job, flt_error *err) {
    const flt_option_value *option = job->option;
    flt_status status = check_usage(job, err);
    if (status == FLT_OK && job->args->n_operands) status = flt_load_netlist(job, err);
    if (status == FLT_OK && job->netlist) status = flt_pattern_file_prepare(job, OPT_WRITE_PATTERNS, err);
    if (status != FLT_OK) return status;
    if (option[OPT_MULTIPLIER].given)
        status = flt_multiplier_patterns(job->netlist, (flt_multiplier_set)option[OPT_MULTIPLIER].number,
                                         (uint32_t)option[OPT_OPERAND_BITS].number, &job->patterns, err);
    else
        status = run_register(job, err);
    return status == FLT_OK && job->netlist ? grade(job, err) : status;
}

const flt_command flt_command_bist_lfsr = {
    .name = "bist lfsr",
    .summary = "check, clock and write out an LFSR or signature register",
    .description = "Builds a self-test register of up to 256 stages, checks its polynomial, lists its states or the "
                   "signature of a stream, and with -o writes it as Verilog. Given a netlist, it fault-simulates the "
                   "register's states as patterns, or those of --multiplier.",
    .example = "--width 16 --clock-count 20 --with-scan -o lfsr16.v",
    .operands = {"NETLIST"},
    .last_operand_optional = true,
    .groups = FLT_GROUP_BIST_LFSR | FLT_GROUP_NETLIST,
    .borrowed = {OPT_OUTPUT, OPT_WRITE_PATTERNS, OPT_PATTERN_FORMAT, OPT_CHAINS, OPT_WRITE_FAULTS, OPT_FAULT_FORMAT,
                 OPT_CURVE},
    .writes = FLT_FILE_NETLIST,
    .run = run,
};
