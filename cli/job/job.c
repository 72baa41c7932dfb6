#include "cli/job/job.h"

flt_status flt_job_protect(const flt_job *job, const char *input, flt_error *err) {
    for (int id = OPT_FIRST; id < FLT_N_OPTIONS; id++)
        if (flt_output_replaces(&job->output[id], input))
            return FLT_REFUSE_AT(err, job->output[id].name, 0, "--%s would overwrite an input; name another file",
                                 flt_options[id].name);
    return FLT_OK;
}
