/* faultline bist run: the signature and the coverage of a STUMPS self-test. */
#include "cli/commands/bist/compaction.h"
#include "cli/commands/bist/stumps.h"
#include "cli/job/facts.h"
#include "cli/job/load.h"
#include "cli/job/pattern_file.h"
#include "cli/os/progress.h"
#include "cli/report/bist/stumps.h"
#include "cli/report/coverage.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

/* A name can be that of an output and of a flip-flop at once, or of several outputs. All are masked. */
static flt_status mask_named(flt_job *job, const char *name, flt_error *err) {
    bool found = false;
    flt_status status = FLT_OK;
    for (uint32_t column = 0; status == FLT_OK && flt_response_name(job->netlist, column); column++) {
        if (strcmp(flt_response_name(job->netlist, column), name) != 0) continue;
        status = flt_stumps_mask(job->stumps, column, err);
        found = true;
    }
    if (found) return status;
    return FLT_REFUSE(err, "--mask-cell: no flip-flop or output is named '%s'", name);
}

static flt_status sign(const flt_job *job, size_t n_defects, flt_stumps_result **result, flt_error *err) {
    flt_stumps_run_params params = {
        .defects = job->option[OPT_DEFECT].texts, .n_defects = n_defects, .defect_seed = job->defect_seed};
    return flt_stumps_run(job->stumps, job->circuit, &params, result, err);
}

static flt_status mask_and_sign(flt_job *job, flt_stumps_report *r, flt_error *err) {
    const flt_option_value *names = &job->option[OPT_MASK_CELL];
    flt_status status = FLT_OK;
    for (size_t i = 0; status == FLT_OK && i < names->n_texts; i++) status = mask_named(job, names->texts[i], err);
    if (status == FLT_OK && job->option[OPT_MASK_UNKNOWNS].given) {
        status = sign(job, 0, &r->unmasked, err);
        flt_stumps_unknown x = {0};
        for (size_t i = 0; status == FLT_OK && flt_stumps_result_get_unknown(r->unmasked, i, &x); i++)
            status = flt_stumps_mask(job->stumps, x.column, err);
    }
    size_t n_defects = job->option[OPT_DEFECT].n_texts;
    if (status == FLT_OK && n_defects) status = sign(job, n_defects, &r->faulty, err);
    return status == FLT_OK ? sign(job, 0, &r->golden, err) : status;
}

static flt_status check_unknowns(const flt_job *job, const flt_stumps_report *r, flt_error *err) {
    flt_stumps_unknown x = {0};
    if (!flt_stumps_result_get_unknown(r->golden, 0, &x)) return FLT_OK;
    const char *cell = flt_response_name(job->netlist, x.column);
    const char *origin = x.is_own_capture ? "the capture of" : "net";
    if (job->option[OPT_ALIASING].given)
        return FLT_REFUSE(err,
                          "--aliasing needs a signature, but an X from %s '%s' reaches the MISR through '%s'; "
                          "try --mask-unknowns",
                          origin, x.source, cell);
    flt_warn("there is no signature, as an X from %s '%s' reaches the MISR through '%s'; try --mask-unknowns", origin,
             x.source, cell);
    return FLT_OK;
}

static flt_status grade(flt_job *job, flt_stumps_report *r, flt_error *err) {
    flt_faults_info info = {0};
    flt_faults_get_info(job->faults, &info);
    if (job->option[OPT_ALIASING].given) r->aliased = flt_must_alloc(info.n_collapsed, sizeof *r->aliased);
    flt_progress progress = flt_progress_begin("Simulating faults");
    flt_fsim_params params = {
        .no_drop = job->option[OPT_NO_DROP].given, .on_progress = flt_progress_update, .context = &progress};
    flt_status status = flt_stumps_grade(job->stumps, job->circuit, job->faults, &params, r->aliased, err);
    flt_progress_end(&progress);
    return status;
}

static flt_status simulate(flt_job *job, flt_stumps_report *r, flt_error *err) {
    flt_status status = flt_load_stumps(job, (uint32_t)job->option[OPT_PATTERN_COUNT].number, err);
    if (status == FLT_OK) status = flt_pattern_file_prepare(job, OPT_WRITE_PATTERNS, err);
    if (status == FLT_OK) status = flt_load_self_test_circuit(job, err);
    if (status == FLT_OK) status = flt_load_faults(job, err);
    *r = (flt_stumps_report){.netlist = job->netlist,
                             .circuit = job->circuit,
                             .stumps = job->stumps,
                             .faults = job->faults,
                             .is_listed = job->option[OPT_FAULTS].given,
                             .no_drop = job->option[OPT_NO_DROP].given,
                             .defects = job->option[OPT_DEFECT].texts,
                             .n_defects = job->option[OPT_DEFECT].n_texts};
    if (status == FLT_OK) status = mask_and_sign(job, r, err);
    if (status == FLT_OK) status = check_unknowns(job, r, err);
    return status == FLT_OK ? grade(job, r, err) : status;
}

static flt_status write_hardware(const flt_job *job, flt_error *err) {
    const flt_output *output = &job->output[OPT_WRITE_HARDWARE];
    if (!output->stream) return FLT_OK;
    flt_write_params params = {0};
    flt_write_format_of(job->option[OPT_WRITE_HARDWARE].text, &params.format);
    flt_netlist *hardware = NULL;
    flt_status status = flt_stumps_hardware(job->stumps, &hardware, err);
    if (status == FLT_OK)
        status = flt_output_blame(output, flt_netlist_write(hardware, output->stream, &params, err), err);
    flt_netlist_free(hardware);
    return status;
}

static flt_status write_files(flt_job *job, flt_error *err) {
    const flt_patterns *patterns = flt_stumps_patterns(job->stumps);
    flt_response_check unused;
    flt_status status = flt_compaction_write(job, err);
    if (status == FLT_OK) status = flt_pattern_file_write(job, patterns, OPT_WRITE_PATTERNS, &unused, err);
    if (status == FLT_OK)
        status = flt_coverage_write(job->faults, flt_patterns_count(patterns), &job->output[OPT_WRITE_FAULTS],
                                    flt_fault_format_of(job), &job->output[OPT_CURVE], err);
    return status == FLT_OK ? write_hardware(job, err) : status;
}

static void report_text(const flt_job *job, const flt_stumps_report *r) {
    const flt_option_value *defects = &job->option[OPT_DEFECT];
    flt_table facts = {.layout = "<<"};
    flt_add_netlist_facts(job, &facts);
    for (size_t i = 0; i < defects->n_texts; i++) flt_table_add_fact(&facts, "Defect", "%s", defects->texts[i]);
    flt_stumps_add_facts(r, &facts);
    flt_table_add_fact(&facts, "Time", "%.3f s on the %s kernel", r->seconds, flt_circuit_kernel(job->circuit));
    flt_table_flush(&facts, job->text);

    fputc('\n', job->text);
    flt_stumps_print(r, job->text);
}

static flt_status run(flt_job *job, flt_error *err) {
    flt_stumps_report r = {0};
    flt_status status = flt_load_netlist(job, err);
    double started = flt_clock();
    if (status == FLT_OK) status = simulate(job, &r, err);
    r.seconds = flt_clock() - started;
    if (status == FLT_OK) status = write_files(job, err);
    if (status == FLT_OK && job->json) flt_stumps_put(&r, job->json);
    if (status == FLT_OK && !job->json) report_text(job, &r);
    flt_stumps_result_free(r.golden);
    flt_stumps_result_free(r.faulty);
    flt_stumps_result_free(r.unmasked);
    free(r.aliased);
    return status;
}

const flt_command flt_command_bist_run = {
    .name = "bist run",
    .summary = "compute the signature and the coverage of a STUMPS self-test",
    .description = "Simulates a self-test in which an LFSR loads the scan chains through a phase shifter, and a MISR "
                   "compacts what they unload. Primary inputs and outputs sit in wrapper chains. Reports the golden "
                   "signature, the signature of a die with given defects, the fault coverage, and each cell that "
                   "unloads an X.",
    .example = "s5378.bench --chains 8 --pattern-count 10000 --aliasing --write-hardware s5378_bist.v",
    .operands = {"NETLIST"},
    .groups = FLT_GROUP_NETLIST | FLT_GROUP_SCAN | FLT_GROUP_STUMPS | FLT_GROUP_SIM | FLT_GROUP_BIST_RUN |
              FLT_GROUP_COMPACTION,
    .borrowed = {OPT_DEFECT},
    .required = {OPT_PATTERN_COUNT},
    .run = run,
};
