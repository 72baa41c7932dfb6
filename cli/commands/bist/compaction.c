#include "cli/commands/bist/compaction.h"

#include "cli/commands/bist/stumps.h"
#include "cli/report/bist/signature.h"

flt_compaction_params flt_compaction_of(const flt_option_value *option) {
    return (flt_compaction_params){.ratio = (uint32_t)option[OPT_RATIO].number,
                                   .n_xors = (uint32_t)option[OPT_NUMXORS].number,
                                   .n_prefix = (uint32_t)option[OPT_PREFIX].number,
                                   .no_prefix = option[OPT_PREFIX].given && !option[OPT_PREFIX].number,
                                   .seed = (uint32_t)option[OPT_COMPACTION_SEED].number};
}

flt_status flt_compaction_write(flt_job *job, flt_error *err) {
    if (!job->option[OPT_WRITE_COMPACTED].given)
        return flt_groups_forbid(job->option, FLT_GROUP_COMPACTION, "needs --write-compacted", err);
    const flt_option_value *defects = &job->option[OPT_DEFECT];
    const flt_output *output = &job->output[OPT_WRITE_COMPACTED];
    flt_inject_params test = {.defect_seed = job->defect_seed, .no_flush = true};
    flt_compaction_params params = flt_compaction_of(job->option);
    flt_faillog *log = NULL;
    flt_compacted *compacted = NULL;
    flt_status status = flt_load_stumps_tester(job, err);
    if (status == FLT_OK) status = flt_tester_inject(job->tester, defects->texts, defects->n_texts, &test, &log, err);
    if (status == FLT_OK) status = flt_faillog_scatter(log, job->option[OPT_ERROR_RATE].real, job->defect_seed, err);
    if (status == FLT_OK) status = flt_compacted_new(log, &params, &compacted, err);
    if (status == FLT_OK) status = flt_output_blame(output, flt_compacted_write(compacted, output->stream, err), err);
    if (status == FLT_OK && job->json) {
        flt_compacted_info info = {0};
        flt_compacted_get_info(compacted, &info);
        flt_compaction_put(&info, job->json);
    }
    flt_compacted_free(compacted);
    flt_faillog_free(log);
    return status;
}
