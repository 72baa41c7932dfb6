/* The result of a part names the first fault of each class that it detects. Tens of millions of JSON numbers would
 * take gigabytes, so they are one string: "FAULT FIRST_PATTERN DETECTIONS " for each. Without scan, a second
 * string has "FAULT " for each class that is possibly detected. */
#include "cli/job/fault_parts.h"

#include "cli/job/share.h"

#include <ctype.h>
#include <inttypes.h>

typedef struct {
    flt_job *job;
    const flt_fsim_params *params;
    flt_fsim_stats *stats;
    const flt_work *work;
} simulation;

static char *list_detections(const flt_faults *faults, bool possible) {
    flt_faults_info counts = {0};
    flt_faults_get_info(faults, &counts);
    bool *listed = flt_must_alloc(counts.n_collapsed, sizeof *listed);
    flt_memstream memstream;
    FILE *out = flt_memstream_open(&memstream);
    flt_fault_info fault = {0};
    for (uint64_t i = 0; flt_faults_get(faults, i, &fault); i++) {
        if (!(possible ? fault.is_possibly_detected : fault.first_pattern != FLT_NONE) || listed[fault.class_index])
            continue;
        listed[fault.class_index] = true;
        fprintf(out, "%" PRIu64 " ", i);
        if (!possible) fprintf(out, "%" PRIu32 " %" PRIu32 " ", fault.first_pattern, fault.n_detections);
    }
    free(listed);
    return flt_memstream_close(&memstream);
}

static flt_status simulate_part(void *context, uint64_t part, json_t **result, flt_error *err) {
    const simulation *s = context;
    const flt_job *job = s->job;
    flt_fsim_stats stats = {0};
    flt_status status = flt_fsim_run_part(job->circuit, job->patterns, job->faults, (uint32_t)part,
                                          (uint32_t)s->work->n_units, s->params, &stats, err);
    if (status != FLT_OK) return status;
    char *detected = list_detections(job->faults, false);
    *result = json_pack("{s:I, s:s}", "gate_evaluations", (json_int_t)stats.n_gate_evals, "detected", detected);
    free(detected);
    if (!job->is_sequential) return FLT_OK;
    char *possible = list_detections(job->faults, true);
    flt_json_put_text(*result, "possibly_detected", possible);
    free(possible);
    return FLT_OK;
}

static bool read_number(const char **text, uint64_t limit, uint32_t *number) {
    if (!isdigit((unsigned char)**text)) return false;
    char *end = NULL;
    unsigned long long value = strtoull(*text, &end, 10);
    *number = (uint32_t)value;
    *text = end + (*end == ' ');
    return value < limit;
}

static flt_status take_in_part(void *context, uint64_t part, json_t *result, flt_error *err) {
    const simulation *s = context;
    uint64_t n_patterns = flt_patterns_count(s->job->patterns);
    json_int_t n_evals = 0;
    const char *text = NULL, *possible = "";
    bool ok = !json_unpack(result, "{s:I, s:s, s?s}", "gate_evaluations", &n_evals, "detected", &text,
                           "possibly_detected", &possible);
    s->stats->n_gate_evals += (uint64_t)n_evals;
    flt_status status = FLT_OK;
    while (ok && *text && status == FLT_OK) {
        uint32_t index = 0;
        flt_fault_info fault = {0};
        ok = read_number(&text, FLT_NONE, &index) && read_number(&text, n_patterns, &fault.first_pattern) &&
             read_number(&text, n_patterns + 1, &fault.n_detections);
        if (ok) status = flt_faults_credit(s->job->faults, index, &fault, err);
    }
    while (ok && *possible && status == FLT_OK) {
        uint32_t index = 0;
        flt_fault_info fault = {.first_pattern = FLT_NONE, .is_possibly_detected = true};
        ok = read_number(&possible, FLT_NONE, &index);
        if (ok) status = flt_faults_credit(s->job->faults, index, &fault, err);
    }
    return ok ? status : FLT_REFUSE(err, "the result of part %" PRIu64 " is damaged", part);
}

flt_status flt_fault_parts_run(flt_job *job, const flt_fsim_params *params, flt_fsim_stats *stats, bool *whole,
                               flt_error *err) {
    flt_work work = {
        .activity = "Simulating faults", .noun = "part", .compute = simulate_part, .take_in = take_in_part};
    simulation s = {job, params, stats, &work};
    work.context = &s;
    return flt_share_run(job, &work, whole, err);
}
