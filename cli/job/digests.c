#include "cli/job/digests.h"

#include "cli/job/load.h"
#include "cli/os/input.h"
#include "cli/report/fault_words.h"

#include <inttypes.h>
#include <zlib.h>

/* Baselines hold the responses to these patterns, so neither number may change. */
enum { N_RANDOM_PATTERNS = 4096, RANDOM_SEED = 1 };
/* More would swell a baseline by megabytes for each job. */
enum { MAX_MISSED_FAULTS = 500000 };

static flt_status put_responses(const flt_job *job, const char *key, const flt_patterns *patterns, flt_error *err) {
    flt_lsim_params params = {.digest = true};
    flt_lsim_stats stats = {0};
    flt_status status = flt_lsim_run(job->circuit, patterns, &params, &stats, err);
    char *digest = flt_format("%016" PRIx64, stats.digest);
    flt_json_put_text(job->json, key, digest);
    free(digest);
    return status;
}

/* Digests the responses to fixed random patterns, since the job itself may have few patterns, or none. */
static flt_status put_random_responses(const flt_job *job, flt_error *err) {
    flt_patterns *patterns = NULL;
    flt_status status = flt_patterns_random(job->netlist, N_RANDOM_PATTERNS, RANDOM_SEED, &patterns, err);
    if (status == FLT_OK) status = put_responses(job, "digests.random_responses", patterns, err);
    flt_patterns_free(patterns);
    return status;
}

/* A pipe cannot be read again. A log that cannot be read at all has its own error in the report. */
static void add_file(json_t *files, const char *role, const char *path) {
    char sha256[FLT_SHA256_SIZE];
    flt_error ignored;
    if (flt_input_digest(path, sha256, &ignored) != FLT_OK) return;
    json_array_append_new(files,
                          json_pack("{s:s, s:o, s:s}", "role", role, "file", flt_json_text(path), "sha256", sha256));
}

static void put_files(const flt_job *job) {
    json_t *files = flt_json_put(job->json, "digests.files", json_array());
    for (uint32_t i = 0; flt_job_included_file(job, i); i++) add_file(files, "include", flt_job_included_file(job, i));
    for (flt_option_id id = OPT_FIRST; id < FLT_N_OPTIONS; id++)
        for (size_t i = 0; flt_options[id].type == FLT_INPUT_FILE && i < job->option[id].n_texts; i++)
            add_file(files, flt_options[id].name, job->option[id].texts[i]);
    for (size_t i = 0; i < job->logs.n; i++) add_file(files, "operand", job->logs.paths[i]);
    /* The journals of --merge hold times, and so differ in each run. */
    for (size_t i = 1; i < job->args->n_operands && !job->logs.n && !job->option[OPT_MERGE].given; i++)
        add_file(files, "operand", job->args->operands[i]);
}

/* The digest is a sum, so that the order of the netlist's lines does not show in it. */
static void put_faults(const flt_job *job) {
    flt_faults_info counts = {0};
    flt_faults_get_info(job->faults, &counts);
    if (counts.n_faults - counts.n_detected > MAX_MISSED_FAULTS) return;
    json_t *missed = flt_json_put(job->json, "digests.faults.missed", json_object());
    uint64_t sum = 0;
    flt_fault_info info = {0};
    for (uint64_t i = 0; flt_faults_get(job->faults, i, &info); i++) {
        char *name = flt_fault_name_of(job->faults, i);
        uint64_t crc = crc32_z(0, (const Bytef *)name, strlen(name));
        sum += crc * crc; /* CRCs are linear, and those of similar names could cancel. */
        if (info.status != FLT_FAULT_DETECTED) {
            const char *status = flt_fault_status_word(&info);
            if (!json_object_get(missed, status)) json_object_set_new(missed, status, json_array());
            json_array_append_new(json_object_get(missed, status), flt_json_text(name));
        }
        free(name);
    }
    char *digest = flt_format("%016" PRIx64, sum);
    flt_json_put_text(job->json, "digests.faults.names", digest);
    free(digest);
}

static bool reports_coverage(const flt_job *job) {
    return job->faults && json_object_get(json_object_get(job->json, "faults"), "detected");
}

flt_status flt_digests_put(flt_job *job, flt_error *err) {
    if (!job->netlist) return FLT_OK;
    flt_status status = job->circuit ? FLT_OK : flt_load_circuit(job, err);
    if (status == FLT_OK) status = put_random_responses(job, err);
    if (status == FLT_OK && job->patterns) status = put_responses(job, "digests.responses", job->patterns, err);
    if (status == FLT_OK) put_files(job);
    if (status == FLT_OK && reports_coverage(job)) put_faults(job);
    return status;
}
