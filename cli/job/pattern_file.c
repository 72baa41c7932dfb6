#include "cli/job/pattern_file.h"

#include "cli/job/load.h"

static flt_pattern_format format_of(const flt_job *job, flt_option_id file) {
    const flt_value *format = &job->option[OPT_PATTERN_FORMAT];
    if (format->given) return (flt_pattern_format)format->number;
    return job->option[file].given ? flt_pattern_format_of(job->option[file].text) : FLT_PATTERNS_PLAIN;
}

flt_status flt_pattern_file_prepare(flt_job *job, flt_option_id file, flt_error *err) {
    if (job->option[OPT_PATTERN_FORMAT].given && !job->option[file].given)
        return FLT_REFUSE(err, "--pattern-format is for the file of --%s; a file that is read tells its own format",
                          flt_options[file].name);
    bool needs_scan = job->option[OPT_CHAINS].given || flt_pattern_format_shifts(format_of(job, file));
    return needs_scan && !job->scan ? flt_load_scan(job, err) : FLT_OK;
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
    return flt_responses_run(&task, check, err);
}
