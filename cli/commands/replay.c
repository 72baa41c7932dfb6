#include "cli/commands/replay.h"

#include "cli/job/test_options.h"

#include <inttypes.h>

/* The options that describe the test are those that both commands take. */
static char *command_of(const flt_job *job, uint64_t index, const flt_case_info *info) {
    flt_memstream memstream;
    FILE *out = flt_memstream_open(&memstream);
    fputs("faultline inject ", out);
    flt_write_test(job, flt_command_inject.groups, false, out);
    fprintf(out, " --defect-seed %" PRIu64, info->defect_seed);
    for (size_t i = 0; i < info->n_defects; i++) flt_write_option(OPT_DEFECT, info->defects[i], out);
    fprintf(out, " -o case-%" PRIu64 ".log", index);
    return flt_memstream_close(&memstream);
}

flt_status flt_replay(flt_job *job, const flt_campaign *campaign, uint64_t index, flt_error *err) {
    flt_case *die = NULL;
    flt_status status = flt_case_new(campaign, index, &die, err);
    if (status != FLT_OK) return status;
    flt_case_info info = {0};
    flt_case_get_info(die, &info);
    char *command = command_of(job, index, &info);
    if (job->json) {
        flt_json_put_count(job->json, "case", index);
        flt_json_put(job->json, "defects", flt_json_texts(info.defects, info.n_defects));
        flt_json_put_text(job->json, "inject", command);
    } else {
        fprintf(job->text, "%s\n", command);
    }
    free(command);
    flt_case_free(die);
    return FLT_OK;
}
