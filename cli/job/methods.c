#include "cli/job/methods.h"

#include "cli/job/share.h"
#include "cli/job/test_options.h"
#include "cli/run/external.h"

#include <ctype.h>
#include <string.h>

flt_status flt_method_params(const flt_job *job, const char *name, flt_diagnose_params *params, flt_error *err) {
    const flt_option_value *option = job->option;
    *params = (flt_diagnose_params){.max_runners_up = (uint32_t)option[OPT_RUNNERS_UP].number,
                                    .no_runners_up = option[OPT_RUNNERS_UP].number == 0,
                                    .without_model = option[OPT_WITHOUT_MODEL].text,
                                    .defect_seed = job->defect_seed,
                                    .all_bridges = option[OPT_ALL_BRIDGES].given,
                                    .first_merge = (flt_trace_merge)option[OPT_TRACE_FIRST].number,
                                    .per_pattern = option[OPT_PER_PATTERN].given,
                                    .iterate = option[OPT_ITERATE].given};
    for (; flt_method_name(params->method); params->method++)
        if (strcmp(name, flt_method_name(params->method)) == 0) return FLT_OK;
    char *names = flt_choices_list(flt_method_name);
    flt_status status = FLT_REFUSE(err, "--method expects one of %s; got '%s'", names, name);
    free(names);
    return status;
}

/* A data set needs no diagnosis. But work is shared only for that, and a merge must have the methods of its shards. */
static const char *method_option(const flt_job *job) {
    if (job->option[OPT_METHOD].given) return job->option[OPT_METHOD].text;
    return job->option[OPT_WRITE_DATASET].given && !flt_share_wanted(job) ? "none" : flt_method_name(FLT_METHOD_JOINT);
}

static flt_status refuse_partition_options(const flt_job *job, flt_error *err) {
    return FLT_FORBID(job->option, err, "needs --method partition", OPT_TRACE_FIRST, OPT_PER_PATTERN, OPT_ITERATE);
}

static flt_status refuse_joint_options(const flt_job *job, flt_error *err) {
    return FLT_FORBID(job->option, err, "needs --method joint", OPT_WITHOUT_MODEL);
}

flt_status flt_method_choose(const flt_job *job, flt_diagnose_params *params, flt_error *err) {
    flt_status status = flt_method_params(job, method_option(job), params, err);
    if (status == FLT_OK && params->method != FLT_METHOD_JOINT) status = refuse_joint_options(job, err);
    return status == FLT_OK && params->method != FLT_METHOD_PARTITION ? refuse_partition_options(job, err) : status;
}

static bool has_method(const flt_method_list *method_list, const char *name) {
    for (size_t m = 0; m < method_list->n; m++)
        if (strcmp(method_list->at[m].name, name) == 0) return true;
    return false;
}

/* Appends a method, named by the first `length` bytes of `text`, for the caller to complete. */
static flt_status add_method(flt_method_list *method_list, const char *text, size_t length, flt_method_fn *run,
                             flt_error *err) {
    char *name = flt_must(strndup(text, length));
    bool taken = has_method(method_list, name);
    method_list->at = flt_must(reallocarray(method_list->at, method_list->n + 1, sizeof *method_list->at));
    method_list->at[method_list->n++] = (flt_campaign_method){.name = name, .run = run, .totals = {0}};
    return taken ? FLT_REFUSE(err, "two methods are named '%s'", name) : FLT_OK;
}

static flt_status add_builtins(const flt_job *job, flt_method_list *method_list, flt_error *err) {
    const char *list = method_option(job);
    if (strcmp(list, "none") == 0) return FLT_OK;
    for (;; list++) {
        size_t length = strcspn(list, ",");
        flt_status status = add_method(method_list, list, length, flt_builtin_method, err);
        flt_campaign_method *method = &method_list->at[method_list->n - 1];
        method->context = flt_must_alloc(1, sizeof(flt_diagnose_params));
        if (status == FLT_OK) status = flt_method_params(job, method->name, method->context, err);
        list += length;
        if (status != FLT_OK || !*list) return status;
    }
}

/* The name is a key in JSON and a part of CSV headings, so it is kept plain. */
static flt_status add_external(const char *setting, flt_method_list *method_list, flt_error *err) {
    size_t length = 0;
    while (isalnum((unsigned char)setting[length]) || (length && setting[length] && strchr("-_.", setting[length])))
        length++;
    const char *command = setting + length + 1;
    if (!length || setting[length] != '=' || !command[strspn(command, " \t\n")])
        return FLT_REFUSE(err,
                          "--external expects NAME=COMMAND, with a name of letters, digits, '-', '_' and '.'; got '%s'",
                          setting);
    flt_status status = add_method(method_list, setting, length, flt_external_method, err);
    method_list->at[method_list->n - 1].context = flt_must(strdup(command));
    return status;
}

/* Named after the file, without its folder and suffixes. */
static flt_status add_predictions(const char *path, flt_method_list *method_list, flt_error *err) {
    char *name = flt_must(strdup(strrchr(path, '/') ? strrchr(path, '/') + 1 : path));
    size_t length = strcspn(name, ".");
    for (size_t i = 0; i < length; i++)
        if (!isalnum((unsigned char)name[i]) && (!i || name[i] != '-')) name[i] = '_';
    flt_status status = add_method(method_list, length ? name : "_", length ? length : 1, NULL, err);
    method_list->at[method_list->n - 1].context = flt_must(strdup(path));
    free(name);
    return status;
}

static bool uses_method(const flt_job *job, const flt_method_list *method_list, const char *name) {
    const flt_option_value *suspects = &job->option[OPT_DATASET_SUSPECTS];
    return has_method(method_list, name) || (suspects->given && strcmp(suspects->text, name) == 0);
}

static flt_status add_before(const flt_job *job, flt_method_list *method_list, flt_error *err) {
    flt_status status = add_method(method_list, "before", strlen("before"), flt_builtin_method, err);
    void *params = method_list->at[method_list->n - 1].context = flt_must_alloc(1, sizeof(flt_diagnose_params));
    method_list->has_before = true;
    return status == FLT_OK ? flt_method_params(job, flt_method_name(FLT_METHOD_JOINT), params, err) : status;
}

flt_status flt_method_list_choose(const flt_job *job, flt_method_list *method_list, flt_error *err) {
    *method_list = (flt_method_list){0};
    flt_status status = add_builtins(job, method_list, err);
    if (status == FLT_OK && !uses_method(job, method_list, "joint")) status = refuse_joint_options(job, err);
    if (status == FLT_OK && !uses_method(job, method_list, "partition")) status = refuse_partition_options(job, err);
    const flt_option_value *externals = &job->option[OPT_EXTERNAL];
    for (size_t i = 0; i < externals->n_texts && status == FLT_OK; i++)
        status = add_external(externals->texts[i], method_list, err);
    if (externals->given) flt_export_test(job);
    const flt_option_value *files = &job->option[OPT_PREDICTIONS];
    for (size_t i = 0; i < files->n_texts && status == FLT_OK; i++)
        status = add_predictions(files->texts[i], method_list, err);
    return status == FLT_OK && job->option[OPT_REFINE].number ? add_before(job, method_list, err) : status;
}

void flt_method_list_release(flt_method_list *method_list) {
    for (size_t m = 0; m < method_list->n; m++) {
        free(method_list->at[m].name);
        free(method_list->at[m].context);
        flt_predictions_free(method_list->at[m].predictions);
    }
    free(method_list->at);
}
