#include "cli/job/tested_die.h"

#include "cli/job/load.h"
#include "cli/os/input.h"

static flt_status diagnose(const flt_tester *tester, const char *path, flt_tested_die *die, flt_error *err) {
    flt_status status = flt_faillog_read(path, flt_tester_program(tester), &die->log, err);
    if (status == FLT_OK) status = flt_diagnose(tester, die->log, NULL, &die->diagnosis, err);
    if (status == FLT_OK) flt_diagnosis_get_info(die->diagnosis, &die->diagnosed);
    return status;
}

static bool has_two_tests(const flt_job *job) {
    uint32_t n_usual_cycles = job->netlist_info.launch == FLT_LAUNCH_ON_CAPTURE ? 2 : 1;
    return job->option[OPT_RANDOM].given && job->netlist_info.n_captures > n_usual_cycles;
}

/* The log of another test is mostly refused for the values that it expects. A short one may pass by chance, and is then
 * explained less well, or by more defects. */
static bool fits_better(const flt_diagnosis_info *a, const flt_diagnosis_info *b) {
    if (a->exact != b->exact) return a->exact;
    if (a->n_unexplained_bits != b->n_unexplained_bits) return a->n_unexplained_bits < b->n_unexplained_bits;
    return a->n_groups < b->n_groups;
}

/* The job has the test with --captures, which must fit better to stay. If neither fits, the other gives the error. */
static flt_status choose_test(flt_job *job, const char *path, flt_tested_die *die, flt_error *err) {
    flt_patterns *patterns = NULL;
    flt_tester *tester = NULL;
    flt_tested_die rival = {.test = FLT_RANDOM_WITH_CAPTURES};
    die->test = FLT_RANDOM_WITHOUT_CAPTURES;
    flt_status status =
        flt_patterns_random_one_capture(job->netlist, flt_patterns_count(job->patterns), job->seed, &patterns, err);
    if (status == FLT_OK) status = flt_tester_new(job->circuit, patterns, job->scan, &tester, err);
    if (status == FLT_OK) status = diagnose(tester, path, die, err);
    flt_status rival_status = FLT_ERR_INPUT;
    if ((status == FLT_OK || status == FLT_ERR_INPUT) && flt_input_can_be_reread(path))
        rival_status = diagnose(job->tester, path, &rival, NULL);
    if (rival_status == FLT_ERR_MEMORY) flt_out_of_memory();

    if (rival_status == FLT_OK && (status != FLT_OK || fits_better(&rival.diagnosed, &die->diagnosed))) {
        flt_tested_die_release(die);
        flt_tester_free(tester);
        flt_patterns_free(patterns);
        *die = rival;
        return FLT_OK;
    }
    flt_tested_die_release(&rival);
    flt_tester_free(job->tester);
    flt_patterns_free(job->patterns);
    job->tester = tester;
    job->patterns = patterns;
    return status;
}

flt_status flt_tested_die_load(flt_job *job, const char *log_path, flt_tested_die *die, flt_error *err) {
    *die = (flt_tested_die){0};
    flt_status status = flt_load_tester(job, err);
    if (status != FLT_OK) return status;
    return has_two_tests(job) ? choose_test(job, log_path, die, err) : diagnose(job->tester, log_path, die, err);
}

void flt_tested_die_release(flt_tested_die *die) {
    flt_diagnosis_free(die->diagnosis);
    flt_faillog_free(die->log);
}
