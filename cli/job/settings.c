/* Collects a job's settings. Options at their defaults are left out, so that a new option leaves old journals valid. */
#include "cli/job/settings.h"

#include "cli/os/input.h"

#include <inttypes.h>
#include <string.h>

static bool changes_results(const flt_job *job, flt_option_id id) {
    const flt_option *option = &flt_options[id];
    if (id == OPT_WRITE_LOGS || id == OPT_PATTERN_FORMAT || id == OPT_LOGS || id == OPT_PICKS) return false;
    if (id == OPT_DATASET_SUSPECTS || ((id == OPT_SPLIT || id == OPT_SPLIT_BY) && !job->option[OPT_PART].given))
        return false;
    return option->type != FLT_OUTPUT_FILE &&
           !(option->groups & (FLT_GROUP_GENERAL | FLT_GROUP_SHARE | FLT_GROUP_SIM_ONLY));
}

static flt_status write_digest(const char *path, FILE *out, flt_error *err) {
    char sha256[FLT_SHA256_SIZE];
    flt_status status = flt_input_digest(path, sha256, err);
    if (status == FLT_OK) fprintf(out, "sha256:%s", sha256);
    return status;
}

static flt_status write_value(const flt_option *option, const flt_option_value *value, FILE *out, flt_error *err) {
    if (option->type == FLT_FLAG) fputs("set", out);
    flt_status status = FLT_OK;
    size_t first = option->repeatable || !value->n_texts ? 0 : value->n_texts - 1;
    for (size_t i = first; i < value->n_texts && status == FLT_OK; i++) {
        if (i > first) fputc(' ', out);
        if (option->type == FLT_INPUT_FILE)
            status = write_digest(value->texts[i], out, err);
        else if (option->type == FLT_NUMBER)
            fprintf(out, "%" PRIu64, value->number);
        else
            fputs(option->repeatable ? value->texts[i] : value->text, out);
    }
    return status;
}

/* Takes over the value. */
static void put(json_t *settings, const char *key, char *value) {
    json_object_set_new(settings, key, flt_json_text(value));
    free(value);
}

static flt_status put_option(json_t *settings, const flt_option *option, const flt_option_value *value,
                             flt_error *err) {
    if (!value->given || (option->has_preset && value->number == option->preset)) return FLT_OK;
    flt_memstream memstream;
    flt_status status = write_value(option, value, flt_memstream_open(&memstream), err);
    char *key = flt_format("--%s", option->name);
    put(settings, key, flt_memstream_close(&memstream));
    free(key);
    return status;
}

static flt_status put_included(json_t *settings, const flt_job *job, flt_error *err) {
    if (!flt_job_included_file(job, 0)) return FLT_OK;
    flt_memstream memstream;
    FILE *out = flt_memstream_open(&memstream);
    flt_status status = FLT_OK;
    for (uint32_t i = 0; status == FLT_OK && flt_job_included_file(job, i); i++) {
        if (i) fputc(' ', out);
        status = write_digest(flt_job_included_file(job, i), out, err);
    }
    put(settings, "included files", flt_memstream_close(&memstream));
    return status;
}

flt_status flt_settings_of(const flt_job *job, json_t **settings, flt_error *err) {
    *settings = json_object();
    flt_json_put_text(*settings, "command", job->args->command->name);
    put(*settings, "netlist", flt_format("sha256:%s", job->netlist_info.sha256));
    put(*settings, "--seed", flt_format("%" PRIu64, job->seed));
    put(*settings, "--defect-seed", flt_format("%" PRIu64, job->defect_seed));
    flt_status status = FLT_OK;
    for (flt_option_id id = OPT_FIRST; id < FLT_N_OPTIONS && status == FLT_OK; id++)
        if (changes_results(job, id)) status = put_option(*settings, &flt_options[id], &job->option[id], err);
    return status == FLT_OK ? put_included(*settings, job, err) : status;
}
