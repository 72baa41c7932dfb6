#include "cli/job/pattern_file.h"

#include "cli/job/load.h"

#include <faultline/atpg.h>
#include <inttypes.h>
#include <string.h>

static flt_pattern_format format_of(const flt_job *job, flt_option_id file) {
    const flt_option_value *format = &job->option[OPT_PATTERN_FORMAT];
    if (format->given) return (flt_pattern_format)format->number;
    return job->option[file].given ? flt_pattern_format_of(job->option[file].text) : FLT_PATTERNS_PLAIN;
}

flt_status flt_pattern_file_prepare(flt_job *job, flt_option_id file, flt_error *err) {
    if (job->option[OPT_PATTERN_FORMAT].given && !job->option[file].given)
        return FLT_REFUSE(err, "--pattern-format is for the file of --%s; a file that is read tells its own format",
                          flt_options[file].name);
    bool shifts = flt_pattern_format_shifts(format_of(job, file));
    return shifts || job->option[OPT_CHAINS].given ? flt_load_scan(job, err) : FLT_OK;
}

/* The shards of a journal must all simulate the same patterns, whichever of them writes the file. */
flt_status flt_pattern_file_repair_random(flt_job *job, flt_option_id file, flt_error *err) {
    if (job->is_sequential || !job->option[OPT_RANDOM].given || !job->option[file].given) return FLT_OK;
    flt_patterns *repaired;
    flt_safety_stats found;
    flt_status status = flt_safety_check(job->circuit, job->patterns, &repaired, &found, err);
    if (!repaired) return status;
    if (job->option[OPT_JOURNAL].given || job->option[OPT_MERGE].given) {
        flt_patterns_free(repaired);
        return FLT_REFUSE(err,
                          "in some random patterns %s '%s', and a journal's patterns cannot be changed; write safe "
                          "ones in a run of their own, and give those with --patterns",
                          found.unsafe.danger, found.unsafe.subject);
    }
    flt_patterns_free(job->patterns);
    job->patterns = repaired;
    if (job->scan) status = flt_bind_patterns(job, err);
    if (status != FLT_OK) return status;
    if (!job->ranks->rank)
        flt_warn("changed %" PRIu32 " of the random patterns to make them safe, as %s '%s'; give other commands the "
                 "written file, not --random",
                 found.unsafe.n, found.unsafe.danger, found.unsafe.subject);
    return FLT_OK;
}

/* Errors come first among the violations. The patterns make no use of a broken chain. */
static void warn_of_design_errors(const flt_job *job) {
    flt_violation_info v = {0};
    for (uint32_t i = 0; flt_netlist_get_violation(job->netlist, i, &v) && v.severity == FLT_SEVERITY_ERROR; i++) {
        if (strcmp(v.rule, "broken-chain") == 0) continue;
        flt_warn("these patterns can fail or harm a good chip, as '%s' breaks the rule %s; see 'faultline check' "
                 "before you use them",
                 v.blame, v.rule);
        return;
    }
}

static flt_status warn_of_dangers(const flt_job *job, const flt_patterns *patterns, flt_error *err) {
    flt_safety_stats found;
    flt_status status = flt_safety_check(job->circuit, patterns, NULL, &found, err);
    if (status != FLT_OK) return status;
    if (found.waived.n)
        flt_warn("%s '%s' whatever the pattern, so the patterns may harm a chip%s", found.waived.danger,
                 found.waived.subject, found.waived.n > 1 ? "; there are more such dangers" : "");
    if (found.unsafe.n)
        flt_warn("kept %" PRIu32 " unsafe pattern%s unchanged: in pattern %" PRIu32 ", %s '%s'", found.unsafe.n,
                 flt_plural(found.unsafe.n), found.first_unsafe, found.unsafe.danger, found.unsafe.subject);
    warn_of_design_errors(job);
    return FLT_OK;
}

flt_status flt_pattern_file_write(const flt_job *job, const flt_patterns *patterns, flt_option_id file,
                                  flt_response_check *check, flt_error *err) {
    flt_response_task task = {.netlist = job->netlist,
                              .circuit = job->circuit,
                              .patterns = patterns,
                              .pattern_file = &job->output[file],
                              .response_file = &job->output[OPT_WRITE_RESPONSES],
                              .format = format_of(job, file),
                              .scan = job->scan};
    flt_status status = flt_responses_run(&task, check, err);
    return status == FLT_OK && job->option[file].given && !job->is_sequential ? warn_of_dangers(job, patterns, err)
                                                                              : status;
}

flt_status flt_pattern_file_check(flt_job *job, flt_response_check *check, flt_error *err) {
    flt_status status = flt_pattern_file_write(job, job->patterns, OPT_WRITE_PATTERNS, check, err);
    if (status != FLT_OK) return status;
    if (check->n_mismatches) job->exit_status = FLT_EXIT_CHECK_FAILED;
    if (check->n_unconfirmed)
        flt_warn("%" PRIu64 " expected response bit%s could not be checked, as the simulation gives X",
                 check->n_unconfirmed, flt_plural(check->n_unconfirmed));
    if (check->n_masked)
        flt_warn("the patterns mask %" PRIu64
                 " response bit%s that the simulation knows; a masked bit detects no fault",
                 check->n_masked, flt_plural(check->n_masked));
    return FLT_OK;
}
