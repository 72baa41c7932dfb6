#include "cli/commands/replay.h"

#include "cli/os/shell.h"

#include <inttypes.h>

static void write_option(flt_option_id id, const char *value, FILE *out) {
    fprintf(out, " --%s%c", flt_options[id].name, *value == '-' ? '=' : ' ');
    flt_shell_word(value, out);
}

/* The options that describe the test are those that both commands take. */
static void write_test(const flt_job *job, FILE *out) {
    for (flt_option_id id = OPT_FIRST; id < FLT_N_OPTIONS; id++) {
        const flt_value *value = &job->option[id];
        if (!value->given || !(flt_options[id].groups & flt_command_inject.groups)) continue;
        if (flt_options[id].type == FLT_FLAG) fprintf(out, " --%s", flt_options[id].name);
        for (size_t i = 0; i < value->n_texts; i++) write_option(id, value->texts[i], out);
    }
}

static char *command_of(const flt_job *job, uint64_t index, const flt_case_info *info) {
    const char *netlist = job->args->operands[0];
    flt_memstream memstream;
    FILE *out = flt_memstream_open(&memstream);
    fprintf(out, "faultline inject %s", netlist[0] == '-' && netlist[1] ? "./" : "");
    flt_shell_word(netlist, out);
    write_test(job, out);
    fprintf(out, " --seed %" PRIu64 " --defect-seed %" PRIu64, job->seed, info->defect_seed);
    for (size_t i = 0; i < info->n_defects; i++) write_option(OPT_DEFECT, info->defects[i], out);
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
