/* Runs a job: opens its outputs, calls the command, prints the report, and publishes the files. */
#include "cli/job/digests.h"
#include "cli/job/load.h"
#include "cli/job/log_files.h"
#include "cli/os/progress.h"
#include "cli/run/work.h"

#include <omp.h>
#include <unistd.h>

static flt_status check_output(const flt_job *job, int id, flt_error *err) {
    const flt_output *output = &job->output[id];
    for (int earlier = OPT_FIRST; earlier < id; earlier++)
        if (flt_outputs_collide(&job->output[earlier], output))
            return FLT_REFUSE_AT(err, output->name, 0, "--%s and --%s cannot write to the same file",
                                 flt_options[earlier].name, flt_options[id].name);
    return FLT_OK;
}

static flt_status check_replaced_kind(const flt_job *job, int id, flt_error *err) {
    const flt_output *output = &job->output[id];
    if (!output->target || access(output->target, F_OK) != 0) return FLT_OK;
    flt_file_kind written = id == OPT_OUTPUT || id == OPT_CSV ? job->args->command->writes : flt_options[id].writes;
    return flt_file_kind_check(output->name, flt_options[id].name, written, err);
}

static flt_status open_outputs(flt_job *job, flt_error *err) {
    flt_status status = FLT_OK;
    for (int id = OPT_FIRST; id < FLT_N_OPTIONS && status == FLT_OK; id++) {
        if (flt_options[id].type != FLT_OUTPUT_FILE || !job->option[id].given) continue;
        status = flt_output_open(&job->output[id], job->option[id].text, err);
        if (status == FLT_OK) status = check_output(job, id, err);
    }
    for (size_t i = 0; i < job->args->n_inputs && status == FLT_OK; i++)
        status = flt_job_protect(job, job->args->inputs[i], err);
    for (int id = OPT_FIRST; id < FLT_N_OPTIONS && status == FLT_OK; id++) status = check_replaced_kind(job, id, err);
    return status;
}

static flt_status for_each_output(flt_job *job, flt_status (*step)(flt_output *, flt_error *), flt_error *err) {
    flt_status status = FLT_OK;
    for (int id = OPT_FIRST; id < FLT_N_OPTIONS && status == FLT_OK; id++) status = step(&job->output[id], err);
    return status;
}

/* The report goes to standard error if an output file goes to standard output. */
static FILE *report_stream(const flt_job *job) {
    for (int id = OPT_FIRST; id < FLT_N_OPTIONS; id++)
        if (job->output[id].stream == stdout) return stderr;
    return stdout;
}

static void write_json(const flt_job *job, double seconds, FILE *out) {
    const flt_json_seed seeds[] = {{"seed", job->seed}, {"defect_seed", job->defect_seed}};
    bool injects = job->args->command->groups & (FLT_GROUP_INJECT | FLT_GROUP_CAMPAIGN | FLT_GROUP_UPSET) ||
                   job->option[OPT_DEFECT].given;
    flt_json_put_seconds(job->json, "seconds.total", seconds);
    flt_json_print(out, seeds, injects ? 2 : 1, job->json);
}

static flt_status run_and_report(flt_job *job, flt_error *err) {
    double started = flt_clock();
    flt_memstream memstream;
    FILE *report = flt_memstream_open(&memstream);
    if (job->option[OPT_JSON].given) {
        job->json = json_object();
        flt_json_put_text(job->json, "command", job->args->command->name);
    } else {
        job->text = report;
    }

    flt_status status = open_outputs(job, err);
    FILE *out = report_stream(job);
    if (status == FLT_OK) status = job->args->command->run(job, err);
    if (status == FLT_OK) status = for_each_output(job, flt_output_close, err);
    double seconds = flt_clock() - started;
    if (status == FLT_OK && job->json && job->option[OPT_DIGESTS].given) status = flt_digests_put(job, err);
    if (status == FLT_OK && job->json) write_json(job, seconds, report);
    json_decref(job->json);

    char *text = flt_memstream_close(&memstream);
    if (status == FLT_OK) {
        fputs(text, out);
        status = flt_stream_flush(out, FLT_STDOUT_NAME, err);
    }
    free(text);
    if (status == FLT_OK) status = flt_file_set_publish(&job->file_set, err);
    return status == FLT_OK ? for_each_output(job, flt_output_publish, err) : status;
}

/* Runs a rank other than 0. Only rank 0 reports: it learns of another rank's failure when it hands out work. */
static void assist(flt_job *job) {
    flt_error err = {0};
    job->args->command->run(job, &err);
    if (!job->dismissed) flt_mpi_ranks_serve(job->ranks, NULL, NULL, &err);
}

flt_exit_status flt_job_run(const flt_arguments *args, const flt_mpi_ranks *ranks) {
    const flt_option_value *option = args->option;
    flt_job job = {.args = args,
                   .option = option,
                   .ranks = ranks,
                   .is_sequential = option[OPT_SEQUENTIAL].given,
                   .seed = option[OPT_SEED].number,
                   .defect_seed = option[option[OPT_DEFECT_SEED].given ? OPT_DEFECT_SEED : OPT_SEED].number};
    /* Every call of the library follows this default. */
    if (option[OPT_THREADS].given) omp_set_num_threads((int)option[OPT_THREADS].number);

    flt_error err = {0};
    flt_json_start();
    if (ranks->rank) {
        assist(&job);
    } else if (run_and_report(&job, &err) != FLT_OK) {
        flt_print_error(&err);
        job.exit_status = FLT_EXIT_ERROR;
    }
    if (!ranks->rank) flt_mpi_ranks_dismiss(ranks);
    for (int id = OPT_FIRST; id < FLT_N_OPTIONS; id++) flt_output_release(&job.output[id]);
    flt_file_set_release(&job.file_set);
    flt_log_files_release(&job.logs);
    flt_unload(&job);
    return job.exit_status;
}
