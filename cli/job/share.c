#include "cli/job/share.h"

#include "cli/job/settings.h"
#include "cli/run/log_folder.h"

#include <ctype.h>
#include <inttypes.h>
#include <string.h>

static flt_status shard_of(const flt_job *job, flt_shard *shard, flt_error *err) {
    const char *text = job->option[OPT_SHARD].given ? job->option[OPT_SHARD].text : "0/1";
    char *end = NULL;
    unsigned long long index = strtoull(text, &end, 10), count = 0;
    if (isdigit((unsigned char)*text) && *end == '/' && isdigit((unsigned char)end[1]))
        count = strtoull(end + 1, &end, 10);
    *shard = (flt_shard){(uint32_t)index, (uint32_t)count};
    if (!*end && index < count && count <= UINT32_MAX) return FLT_OK;
    return FLT_REFUSE(err, "--shard expects I/N with I from 0 to N-1, such as 0/8; got '%s'", text);
}

static flt_status check_outputs(const flt_job *job, flt_error *err) {
    const flt_option_value *option = job->option;
    flt_output journal = {0};
    flt_status status = flt_output_open(&journal, option[OPT_JOURNAL].text, err);
    for (flt_option_id id = OPT_FIRST; id < FLT_N_OPTIONS && status == FLT_OK; id++) {
        bool writes = option[id].given && (flt_options[id].type == FLT_OUTPUT_FILE || id == OPT_WRITE_LOGS);
        if (writes && option[OPT_SHARD].given)
            status = FLT_REFUSE(err, "a shard writes only its journal; give --%s to the run with --merge",
                                flt_options[id].name);
        else if (flt_outputs_collide(&journal, &job->output[id]))
            status = FLT_REFUSE(err, "--journal and --%s cannot write to the same file", flt_options[id].name);
    }
    char *truth = option[OPT_WRITE_LOGS].given ? flt_log_folder_truth_path(option[OPT_WRITE_LOGS].text) : NULL;
    flt_output other = {0};
    flt_error no_folder_yet;
    if (status == FLT_OK && truth && flt_output_open(&other, truth, &no_folder_yet) == FLT_OK &&
        flt_outputs_collide(&journal, &other))
        status = FLT_REFUSE(err, "--journal and --write-logs cannot both write %s", truth);
    flt_output_release(&other);
    free(truth);
    flt_output_release(&journal);
    return status;
}

flt_status flt_share_check(const flt_job *job, flt_error *err) {
    const flt_option_value *option = job->option;
    bool journal = option[OPT_JOURNAL].given;
    if (option[OPT_MERGE].given && (journal || option[OPT_SHARD].given || option[OPT_RESUME].given))
        return FLT_REFUSE(err, "--merge only reads journals; leave out --journal, --shard and --resume");
    if (!journal && (option[OPT_SHARD].given || option[OPT_RESUME].given))
        return FLT_REFUSE(err, "--%s needs --journal FILE", option[OPT_SHARD].given ? "shard" : "resume");
    if (job->ranks->size > 1 && strcmp(job->args->operands[0], "-") == 0)
        return FLT_REFUSE(err, "every rank reads the netlist, so it cannot be '-'");
    flt_shard shard;
    flt_status status = shard_of(job, &shard, err);
    return status == FLT_OK && journal && !job->ranks->rank ? check_outputs(job, err) : status;
}

bool flt_share_wanted(const flt_job *job) {
    return job->ranks->size > 1 || job->option[OPT_JOURNAL].given || job->option[OPT_MERGE].given;
}

static void put_inputs(const flt_work *work, const char *digest, bool merging, json_t *settings) {
    char *n_units = flt_format("%" PRIu64, work->n_units);
    flt_json_put_text(settings, "units", merging ? NULL : n_units);
    flt_json_put_text(settings, "inputs", merging ? NULL : digest);
    free(n_units);
}

static flt_status take_unit_count(flt_work *work, const json_t *settings, const char *journal, flt_error *err) {
    const char *text = json_string_value(json_object_get(settings, "units"));
    work->n_units = text && isdigit((unsigned char)*text) ? strtoull(text, NULL, 10) : 0;
    return work->n_units ? FLT_OK : FLT_REFUSE_AT(err, journal, 1, "this line is damaged: it counts no %s", work->noun);
}

/* A report that holds results of other versions says so, since they may differ from this version's. */
static void report_versions(const flt_job *job, const flt_journal *journals, size_t n) {
    json_t *all = json_object(), *list = json_array(), *unused = NULL;
    const char *version = NULL;
    for (size_t i = 0; i < n; i++) {
        json_object_update(all, journals[i].other_versions);
        json_object_foreach(journals[i].other_versions, version, unused)
            flt_warn("%s has results of faultline %s, which may differ from this version's", journals[i].path, version);
    }
    json_object_foreach(all, version, unused) {
        json_array_append_new(list, json_string(version));
        if (job->text) fprintf(job->text, "Includes results of faultline %s, from a journal.\n\n", version);
    }
    if (job->json && json_array_size(list)) flt_json_put(job->json, "other_versions", json_incref(list));
    json_decref(list);
    json_decref(all);
}

static flt_status merge(const flt_job *job, flt_work *work, json_t *settings, flt_error *err) {
    size_t n = job->args->n_operands - 1;
    flt_journal *journals = flt_must_alloc(n, sizeof *journals);
    flt_status status = FLT_OK;
    for (size_t i = 0; i < n && status == FLT_OK; i++)
        status = flt_journal_read(&journals[i], job->args->operands[i + 1], settings, err);
    if (status == FLT_OK && json_object_get(settings, "units"))
        status = take_unit_count(work, settings, journals->path, err);
    if (status == FLT_OK) status = flt_shards_order(journals, n, err);
    if (!work->n_units) work->n_units = n;
    if (status == FLT_OK) report_versions(job, journals, n);
    if (status == FLT_OK) status = flt_work_merge(work, journals, n, err);
    for (size_t i = 0; i < n; i++) flt_journal_release(&journals[i]);
    free(journals);
    return status;
}

static void report_shard(const flt_job *job, flt_shard shard) {
    const char *path = job->option[OPT_JOURNAL].text;
    if (job->text) {
        fprintf(job->text, "Shard %" PRIu32 "/%" PRIu32 " is complete in %s\n", shard.index, shard.count, path);
        return;
    }
    flt_json_put_count(job->json, "shard.index", shard.index);
    flt_json_put_count(job->json, "shard.count", shard.count);
    flt_json_put_text(job->json, "shard.journal", path);
}

static flt_status lead(const flt_job *job, const flt_work *work, flt_shard shard, json_t *settings, flt_error *err) {
    const char *path = job->option[OPT_JOURNAL].text;
    flt_journal journal = {0};
    flt_status status = flt_mpi_ranks_identify(job->ranks, settings, err);
    if (status == FLT_OK && path)
        status = flt_journal_open(&journal, path, settings, shard, job->option[OPT_RESUME].given, err);
    if (status == FLT_OK && path) report_versions(job, &journal, 1);
    if (status == FLT_OK) status = flt_work_run(work, shard, path ? &journal : NULL, job->ranks, err);
    flt_journal_release(&journal);
    return status;
}

flt_status flt_share_run(flt_job *job, flt_work *work, bool *whole, flt_error *err) {
    return flt_share_run_on_files(job, work, NULL, whole, err);
}

flt_status flt_share_run_on_files(flt_job *job, flt_work *work, const char *digest, bool *whole, flt_error *err) {
    const flt_mpi_ranks *ranks = job->ranks;
    bool merging = job->option[OPT_MERGE].given;
    flt_shard shard;
    json_t *settings = NULL;
    flt_status status = shard_of(job, &shard, err);
    if (status == FLT_OK && flt_share_wanted(job)) status = flt_settings_of(job, &settings, err);
    if (settings && digest) put_inputs(work, digest, merging, settings);
    if (!work->n_units && !merging) work->n_units = job->option[OPT_JOURNAL].given ? shard.count : ranks->size;
    *whole = !ranks->rank && !job->option[OPT_SHARD].given;

    if (status == FLT_OK && ranks->rank) {
        flt_mpi_ranks_serve(ranks, work, settings, NULL);
        job->dismissed = true;
    } else if (status == FLT_OK) {
        status = merging ? merge(job, work, settings, err) : lead(job, work, shard, settings, err);
        if (status == FLT_OK && !*whole) report_shard(job, shard);
    }
    json_decref(settings);
    return status;
}
