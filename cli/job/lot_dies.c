#include "cli/job/lot_dies.h"

#include "cli/job/share.h"
#include "cli/os/input.h"
#include "cli/report/lot.h"

#include <inttypes.h>
#include <sys/stat.h>

struct flt_lot_file {
    uint64_t first_die;
    flt_lot *lot;     /* NULL if the file has one die and can be read again: a lot's texts might not fit in memory */
    flt_error *error; /* why it was refused, or NULL */
};

/* Files. */

/* Unlike a file that is missing, which is a die with an error each time that it is read. */
static bool is_pipe(const char *path) {
    struct stat file;
    return strcmp(path, "-") == 0 || (stat(path, &file) == 0 && !S_ISREG(file.st_mode) && !S_ISDIR(file.st_mode));
}

/* FNV-1a of the files' SHA-256 digests, which only has to tell one lot from another. Names do not count, as other
 * machines may mount the logs elsewhere. */
static flt_status digest_logs(flt_lot_run *run, flt_error *err) {
    uint64_t hash = UINT64_C(0xcbf29ce484222325);
    for (size_t i = 0; i < run->job->logs.n; i++) {
        const char *path = run->job->logs.paths[i];
        char sha256[FLT_SHA256_SIZE] = "unreadable";
        flt_status status = flt_input_digest(path, sha256, err);
        if (status == FLT_ERR_MEMORY || is_pipe(path)) return status;
        for (const char *c = sha256; *c; c++) hash = (hash ^ (unsigned char)*c) * UINT64_C(0x100000001b3);
    }
    run->digest = flt_format("%016" PRIx64, hash);
    return FLT_OK;
}

flt_status flt_lot_run_open(flt_lot_run *run, flt_error *err) {
    flt_status status = flt_share_wanted(run->job) ? digest_logs(run, err) : FLT_OK;
    run->files = flt_must_alloc(run->job->logs.n, sizeof *run->files);
    for (size_t i = 0; i < run->job->logs.n && status == FLT_OK; i++) {
        flt_lot_file *file = &run->files[i];
        flt_error cause = {0};
        if (flt_lot_read(run->job->logs.paths[i], flt_tester_program(run->job->tester), &file->lot, &cause) != FLT_OK)
            file->error = memcpy(flt_must_alloc(1, sizeof cause), &cause, sizeof cause);
        size_t n_dies = file->lot ? flt_lot_count(file->lot) : 1;
        file->first_die = run->n_dies;
        run->n_dies += n_dies;
        if (n_dies > 1 || is_pipe(run->job->logs.paths[i])) continue;
        flt_lot_free(file->lot);
        file->lot = NULL;
    }
    return status;
}

void flt_lot_run_release(flt_lot_run *run) {
    for (size_t i = 0; run->files && i < run->job->logs.n; i++) {
        flt_lot_free(run->files[i].lot);
        free(run->files[i].error);
    }
    free(run->files);
    free(run->digest);
    flt_volume_free(run->volume);
    json_decref(run->dies);
}

static size_t file_of_die(const flt_lot_run *run, uint64_t die) {
    size_t low = 0, high = run->job->logs.n;
    while (high - low > 1) {
        size_t middle = low + (high - low) / 2;
        *(run->files[middle].first_die <= die ? &low : &high) = middle;
    }
    return low;
}

/* Results. A clue is [defect, likelihood], and that of a bridge goes on with its net and any_partner. */

static json_t *evidence_json(const flt_diagnosis *diagnosis) {
    size_t n_groups = 0;
    const flt_evidence *evidence = diagnosis ? flt_diagnosis_evidence(diagnosis, &n_groups) : NULL;
    json_t *groups = json_array();
    for (size_t g = 0; g < n_groups; g++) {
        json_t *list = json_array();
        for (size_t i = 0; i < evidence[g].n_clues; i++) {
            const flt_clue *clue = &evidence[g].clues[i];
            json_t *entry = json_pack("[o, f]", flt_json_text(clue->defect), clue->likelihood);
            if (clue->net) json_array_append_new(entry, flt_json_text(clue->net));
            if (clue->net) json_array_append_new(entry, json_boolean(clue->any_partner));
            json_array_append_new(list, entry);
        }
        json_array_append_new(groups, json_pack("{s:f, s:b, s:o}", "probability", evidence[g].probability, "in_chain",
                                                evidence[g].in_chain, "clues", list));
    }
    return groups;
}

static flt_status examine(void *context, uint64_t unit, json_t **result, flt_error *err) {
    const flt_lot_run *run = context;
    size_t at = file_of_die(run, unit), index = unit - run->files[at].first_die;
    const flt_lot_file *file = &run->files[at];
    const char *path = run->job->logs.paths[at];
    flt_lot *again = NULL;
    flt_faillog *log = NULL;
    flt_diagnosis *diagnosis = NULL;
    flt_error cause = file->error ? *file->error : (flt_error){0};
    flt_status status = cause.status;
    if (status == FLT_OK && !file->lot)
        status = flt_lot_read(path, flt_tester_program(run->job->tester), &again, &cause);
    const flt_lot *lot = file->lot ? file->lot : again;
    if (status == FLT_OK) status = flt_lot_log(lot, index, &log, &cause);
    if (status == FLT_OK) status = flt_diagnose(run->job->tester, log, &run->params, &diagnosis, &cause);

    flt_reported_die die = {path, lot ? flt_lot_die_name(lot, index) : NULL, log, .diagnosis = diagnosis,
                            .error = status == FLT_OK ? NULL : &cause};
    if (status == FLT_ERR_MEMORY) /* That is no verdict on the log. */
        *err = cause;
    else
        *result = json_pack("{s:o, s:o}", "summary", flt_die_summary_json(&die), "evidence", evidence_json(diagnosis));
    flt_diagnosis_free(diagnosis);
    flt_faillog_free(log);
    flt_lot_free(again);
    return status == FLT_ERR_MEMORY ? status : FLT_OK;
}

/* Release the evidence even if it is damaged. */
static bool read_evidence(json_t *group, flt_evidence *evidence) {
    json_t *list = NULL;
    int in_chain = 0;
    if (json_unpack(group, "{s:F, s:b, s:o}", "probability", &evidence->probability, "in_chain", &in_chain, "clues",
                    &list) ||
        !json_is_array(list))
        return false;
    flt_clue *clues = flt_must_alloc(json_array_size(list), sizeof *clues);
    evidence->in_chain = in_chain;
    evidence->clues = clues;
    for (size_t i = 0; i < json_array_size(list); i++) {
        const json_t *entry = json_array_get(list, i), *net = json_array_get(entry, 2);
        if (!json_is_string(json_array_get(entry, 0)) || !json_is_number(json_array_get(entry, 1)) ||
            (net && !json_is_string(net)))
            return false;
        clues[evidence->n_clues++] =
            (flt_clue){flt_json_bytes(json_array_get(entry, 0)), json_number_value(json_array_get(entry, 1)),
                       net ? flt_json_bytes(net) : NULL, json_is_true(json_array_get(entry, 3))};
    }
    return true;
}

static void release_evidence(const flt_evidence *evidence) {
    for (size_t i = 0; i < evidence->n_clues; i++) {
        free((char *)evidence->clues[i].defect);
        free((char *)evidence->clues[i].net);
    }
    free((flt_clue *)evidence->clues);
}

static flt_status take_in_die(void *context, uint64_t unit, json_t *result, flt_error *err) {
    flt_lot_run *run = context;
    json_t *summary = json_object_get(result, "summary"), *groups = json_object_get(result, "evidence");
    size_t n_groups = json_array_size(groups);
    flt_evidence *evidence = flt_must_alloc(n_groups, sizeof *evidence);
    bool ok = flt_lot_summary_is_sound(summary) && json_is_array(groups);
    for (size_t g = 0; ok && g < n_groups; g++) ok = read_evidence(json_array_get(groups, g), &evidence[g]);
    flt_status status = ok ? FLT_OK : FLT_REFUSE(err, "the result of die %" PRIu64 " is damaged", unit);
    if (status == FLT_OK && !run->volume) status = flt_volume_new(run->job->tester, &run->volume, err);
    if (status == FLT_OK) status = flt_volume_add(run->volume, evidence, n_groups, err);
    if (status == FLT_OK) json_array_append(run->dies, summary);
    for (size_t g = 0; g < n_groups; g++) release_evidence(&evidence[g]);
    free(evidence);
    return status;
}

flt_work flt_lot_work(flt_lot_run *run) {
    run->dies = json_array();
    return (flt_work){"Diagnosing", "die", run->n_dies, true, run, examine, take_in_die};
}
