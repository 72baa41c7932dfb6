#include "cli/job/load.h"

#include "cli/job/facts.h"

#include <inttypes.h>

static void print_warning(void *job, const flt_error *warning) {
    if (!((const flt_job *)job)->ranks->rank) flt_print_warning(warning);
}

/* Errors come first among the violations, and notes are not printed. */
static void point_to_check(const flt_job *job) {
    flt_violation_info first = {0};
    if (!job->ranks->rank && flt_netlist_get_violation(job->netlist, 0, &first) && first.severity != FLT_SEVERITY_NOTE)
        flt_print_note("'faultline check' gives the cost of each violation, and a remedy");
}

static flt_launch launch_of(const flt_option_value *option) {
    if (option[OPT_FAULT_MODEL].number != FLT_CHOICE_TRANSITION) return FLT_LAUNCH_NONE;
    return option[OPT_LAUNCH].number == FLT_CHOICE_SHIFT ? FLT_LAUNCH_ON_SHIFT : FLT_LAUNCH_ON_CAPTURE;
}

static bool adds_patterns(const flt_job *job) {
    return job->args->command->writes == FLT_FILE_PATTERNS || job->option[OPT_REFINE].number;
}

/* A file is free to change them, unless new patterns are to follow it. */
static bool may_change_inputs(const flt_job *job) {
    const flt_option_value *option = job->option;
    return option[OPT_CHANGE_INPUTS].given ||
           (launch_of(option) && option[OPT_PATTERNS].given && option[OPT_CAPTURES].number <= 2 && !adds_patterns(job));
}

static uint32_t count_bypass_chains(const flt_option_value *option) {
    uint64_t n_inputs = option[OPT_BYPASS].given ? option[OPT_INPUT_CHANNELS].number : 0;
    bool has_fewer_outputs = option[OPT_CHANNELS].given && option[OPT_CHANNELS].number < n_inputs;
    return (uint32_t)(has_fewer_outputs ? option[OPT_CHANNELS].number : n_inputs);
}

static flt_status load_netlist(flt_job *job, const char *scan_enable, bool only_to_check, flt_error *err) {
    const flt_option_value *option = job->option;
    const char *path = job->args->operands[0];
    flt_netlist_params params = {.top = option[OPT_TOP].text,
                                 .sources = option[OPT_SOURCE].texts,
                                 .n_sources = option[OPT_SOURCE].n_texts,
                                 .constraints = option[OPT_CONSTRAIN].texts,
                                 .n_constraints = option[OPT_CONSTRAIN].n_texts,
                                 .masks = option[OPT_MASK].texts,
                                 .n_masks = option[OPT_MASK].n_texts,
                                 .libraries = option[OPT_LIB].texts,
                                 .n_libraries = option[OPT_LIB].n_texts,
                                 .black_boxes = option[OPT_BLACK_BOX].texts,
                                 .n_black_boxes = option[OPT_BLACK_BOX].n_texts,
                                 .clocks = option[OPT_CLOCK].texts,
                                 .n_clocks = option[OPT_CLOCK].n_texts,
                                 .synchronous = option[OPT_SYNCHRONOUS].texts,
                                 .n_synchronous = option[OPT_SYNCHRONOUS].n_texts,
                                 .n_captures = (uint32_t)option[OPT_CAPTURES].number,
                                 .scan_enable =
                                     option[OPT_SCAN_ENABLE].given ? option[OPT_SCAN_ENABLE].text : scan_enable,
                                 .all_pins = option[OPT_ALL_PINS].given,
                                 .cells_as_written = option[OPT_CELLS_AS_WRITTEN].given,
                                 .only_to_check = only_to_check,
                                 .protocol = option[OPT_PROTOCOL].text,
                                 .defines = option[OPT_DEFINE].texts,
                                 .n_defines = option[OPT_DEFINE].n_texts,
                                 .sequential = job->is_sequential,
                                 .launch = launch_of(option),
                                 .change_inputs = may_change_inputs(job),
                                 .n_bypass_chains = count_bypass_chains(option),
                                 .on_warning = print_warning,
                                 .warning_context = job};
    flt_status status = params.launch
                            ? FLT_OK
                            : FLT_FORBID(option, err, "needs --fault-model transition", OPT_LAUNCH, OPT_CHANGE_INPUTS);
    if (status == FLT_OK && option[OPT_PATTERNS].given)
        status = flt_patterns_read_with_netlist(option[OPT_PATTERNS].text, path, &params, &job->netlist, &job->patterns,
                                                err);
    else if (status == FLT_OK)
        status = flt_netlist_read(path, &params, &job->netlist, err);
    if (status != FLT_OK) return status;
    flt_netlist_get_info(job->netlist, &job->netlist_info);
    if (option[OPT_CHANGE_INPUTS].given && job->netlist_info.n_captures > 2)
        return FLT_REFUSE_AT(err, option[OPT_PATTERNS].text, 0,
                             "with more than two capture cycles the inputs cannot change; leave out --change-inputs");
    if (!only_to_check) point_to_check(job);
    if (params.launch == FLT_LAUNCH_ON_CAPTURE && !params.change_inputs && !job->netlist_info.n_flip_flops &&
        !job->ranks->rank)
        flt_warn("without flip-flops only the inputs can launch a transition; give --change-inputs");

    for (uint32_t i = 0; status == FLT_OK && flt_job_included_file(job, i); i++)
        status = flt_job_protect(job, flt_job_included_file(job, i), err);
    if (status != FLT_OK) return status;

    if (job->json) {
        flt_json_put_text(job->json, "netlist.file", path);
        flt_json_put_text(job->json, "netlist.name", job->netlist_info.name);
        flt_json_put_text(job->json, "netlist.sha256", job->netlist_info.sha256);
        flt_json_put_count(job->json, "netlist.warnings", job->netlist_info.n_warnings);
    }
    if (job->json && params.launch) {
        flt_json_put_text(job->json, "fault_model", option[OPT_FAULT_MODEL].text);
        flt_json_put_text(job->json, "launch", flt_launch_word(job));
    }
    return FLT_OK;
}

flt_status flt_load_netlist(flt_job *job, flt_error *err) {
    flt_status status = load_netlist(job, NULL, false, err);
    if (status == FLT_OK && job->json)
        flt_json_put(job->json, "netlist.full_scan_assumed", json_boolean(flt_assumes_full_scan(job)));
    return status;
}

flt_status flt_load_netlist_as_logic(flt_job *job, flt_error *err) { return load_netlist(job, "none", false, err); }

flt_status flt_load_netlist_to_check(flt_job *job, flt_error *err) { return load_netlist(job, NULL, true, err); }

flt_status flt_load_patterns(flt_job *job, flt_error *err) {
    uint32_t n_random = (uint32_t)job->option[OPT_RANDOM].number;
    flt_status status = job->option[OPT_PATTERNS].given
                            ? FLT_OK /* the file was read with the netlist */
                            : flt_patterns_random(job->netlist, n_random, job->seed, &job->patterns, err);
    if (status == FLT_OK && flt_is_compressed(job)) status = flt_bind_patterns(job, err);
    if (status == FLT_OK && job->json) flt_json_put_count(job->json, "patterns", flt_patterns_count(job->patterns));
    if (job->json && job->is_sequential) flt_json_put_text(job->json, "start", flt_start_word(job));
    flt_error warning = {0};
    for (uint32_t i = 0; status == FLT_OK && !job->ranks->rank && flt_patterns_get_warning(job->patterns, i, &warning);
         i++)
        flt_print_warning(&warning);
    return status;
}

bool flt_has_scan_options(const flt_job *job) {
    return job->option[OPT_CHAINS].given || job->option[OPT_CHANNELS].given || job->option[OPT_INPUT_CHANNELS].given ||
           job->option[OPT_BYPASS].given;
}

static const flt_scan *scan_of_patterns(const flt_job *job) {
    return job->patterns ? flt_patterns_scan(job->patterns) : NULL;
}

bool flt_is_compressed(const flt_job *job) {
    return (job->option[OPT_INPUT_CHANNELS].given && !job->option[OPT_BYPASS].given) || scan_of_patterns(job) ||
           (job->scan && flt_scan_input_channel_count(job->scan));
}

/* Compressed patterns fill in the options that are left out. */
flt_status flt_load_scan(flt_job *job, flt_error *err) {
    if (job->scan) return FLT_OK;
    const flt_option_value *option = job->option;
    flt_scan_params params = {0};
    if (scan_of_patterns(job)) flt_scan_get_params(scan_of_patterns(job), &params);
    if (option[OPT_CHAINS].given) params.n_chains = (uint32_t)option[OPT_CHAINS].number;
    if (option[OPT_CHANNELS].given) params.n_channels = (uint32_t)option[OPT_CHANNELS].number;
    if (option[OPT_INPUT_CHANNELS].given) params.n_input_channels = (uint32_t)option[OPT_INPUT_CHANNELS].number;
    params.bypass = option[OPT_BYPASS].given;
    return flt_scan_new(job->netlist, &params, &job->scan, err);
}

flt_status flt_load_scan_if_any(flt_job *job, flt_error *err) {
    bool has_chains = job->netlist_info.n_chains || flt_has_scan_options(job) || scan_of_patterns(job);
    return has_chains ? flt_load_scan(job, err) : FLT_OK;
}

flt_status flt_bind_patterns(flt_job *job, flt_error *err) {
    flt_status status = flt_load_scan(job, err);
    if (status != FLT_OK) return status;
    status = flt_patterns_set_scan(job->patterns, job->scan, err);
    if (status == FLT_OK || status == FLT_ERR_MEMORY || !job->option[OPT_PATTERNS].given) return status;
    flt_error cause = *err;
    return FLT_REFUSE_AT(err, job->option[OPT_PATTERNS].text, 0, "%s", cause.message);
}

static flt_status compile(flt_job *job, bool weak_pads, bool for_tester, flt_error *err) {
    flt_circuit_params params = {.kernel = job->option[OPT_KERNEL].text,
                                 .x_masks = job->option[OPT_X_MASK].texts,
                                 .n_x_masks = job->option[OPT_X_MASK].n_texts,
                                 .weak_pads = weak_pads,
                                 .start_at_zero = *flt_start_word(job) == '0',
                                 .scan = job->scan,
                                 .for_tester = for_tester};
    return flt_circuit_new(job->netlist, &params, &job->circuit, err);
}

flt_status flt_load_circuit(flt_job *job, flt_error *err) {
    return compile(job, job->option[OPT_CELLS_AS_WRITTEN].given, false, err);
}

flt_status flt_load_self_test_circuit(flt_job *job, flt_error *err) { return compile(job, true, false, err); }

flt_status flt_load_faults(flt_job *job, flt_error *err) {
    const char *path = job->option[OPT_FAULTS].text;
    if (job->option[OPT_FAULT_FORMAT].given && !job->option[OPT_WRITE_FAULTS].given)
        return FLT_REFUSE(err, "--fault-format needs --write-faults; the format of --faults is recognized");
    if (!path) return flt_faults_new(job->netlist, &job->faults, err);
    flt_status status = flt_faults_read(path, job->netlist, &job->faults, err);
    flt_list_info list = {0};
    if (status == FLT_OK) flt_faults_get_list_info(job->faults, &list);
    if (list.n_skipped)
        flt_warn("left out %" PRIu64 " fault%s of %s on pins that carry none here, such as '%s' on line %" PRIu32,
                 list.n_skipped, flt_plural(list.n_skipped), path, list.first_skipped, list.first_skipped_line);
    return status;
}

flt_status flt_load_tester(flt_job *job, flt_error *err) {
    flt_status status = flt_load_netlist(job, err);
    if (status == FLT_OK) status = flt_load_scan(job, err);
    if (status == FLT_OK) status = flt_load_patterns(job, err);
    if (status == FLT_OK) status = compile(job, job->option[OPT_CELLS_AS_WRITTEN].given, true, err);
    if (status == FLT_OK) status = flt_tester_new(job->circuit, job->patterns, job->scan, &job->tester, err);
    return status;
}

void flt_unload(flt_job *job) {
    flt_tester_free(job->tester);
    flt_stumps_free(job->stumps);
    flt_resolution_free(job->resolution);
    flt_faults_free(job->faults);
    flt_circuit_free(job->circuit);
    flt_scan_free(job->scan);
    flt_patterns_free(job->patterns);
    flt_netlist_free(job->netlist);
}
