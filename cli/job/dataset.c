#include "cli/job/dataset.h"

#include "cli/os/progress.h"

#include <ctype.h>
#include <inttypes.h>
#include <math.h>

static flt_status read_shares(const char *text, double *shares, flt_error *err) {
    const char *at = text;
    bool ok = true;
    for (flt_part part = FLT_PART_TRAIN; ok && part < FLT_PART_NONE; part++) {
        char *end = NULL;
        shares[part] = strtod(at, &end);
        ok = isdigit((unsigned char)*at) && *end == (part == FLT_PART_TEST ? '\0' : ',');
        at = end + 1;
    }
    if (ok && fabs(shares[0] + shares[1] + shares[2] - 100) < 1e-6) return FLT_OK;
    return FLT_REFUSE(err, "--split expects three percentages that add up to 100, such as 80,10,10; got '%s'", text);
}

flt_status flt_data_plan_read(const flt_job *job, flt_data_plan *plan, flt_error *err) {
    const flt_option_value *option = job->option, *suspects = &option[OPT_DATASET_SUSPECTS];
    *plan = (flt_data_plan){.params = {.n_dies = option[OPT_CASES].number,
                                       .shares = {80, 10, 10},
                                       .split_by = (flt_split_by)option[OPT_SPLIT_BY].number,
                                       .diagnose = suspects->given ? &plan->diagnose : NULL}};
    bool writes = option[OPT_WRITE_DATASET].given;
    flt_status status = writes ? FLT_OK : FLT_FORBID(option, err, "needs --write-dataset", OPT_DATASET_SUSPECTS);
    if (status == FLT_OK && !writes && !option[OPT_PART].given)
        status = FLT_FORBID(option, err, "needs --write-dataset or --part", OPT_SPLIT, OPT_SPLIT_BY);
    if (status == FLT_OK && option[OPT_SPLIT].given)
        status = read_shares(option[OPT_SPLIT].text, plan->params.shares, err);
    return status == FLT_OK && suspects->given ? flt_method_params(job, suspects->text, &plan->diagnose, err) : status;
}

static flt_dataset_params with_progress(const flt_job *job, const flt_data_plan *plan, flt_progress *progress) {
    flt_dataset_params params = plan->params;
    params.on_progress = job->ranks->rank ? NULL : flt_progress_update;
    params.context = progress;
    return params;
}

flt_status flt_data_plan_select(const flt_job *job, flt_data_plan *plan, flt_case_run *run, flt_error *err) {
    const flt_option_value *wanted = &job->option[OPT_PART];
    if (!wanted->given) return FLT_OK;
    flt_progress progress = flt_progress_begin("Splitting the dies");
    flt_dataset_params params = with_progress(job, plan, &progress);
    flt_part *parts = flt_must_alloc(params.n_dies, sizeof *parts);
    flt_status status = flt_dataset_split(run->campaign, &params, parts, err);
    flt_progress_end(&progress);
    run->selected = flt_must_alloc(params.n_dies, sizeof *run->selected);
    run->n_cases = 0;
    for (uint32_t die = 0; status == FLT_OK && die < params.n_dies; die++) {
        plan->n_in_part[parts[die]]++;
        if (parts[die] == wanted->number) run->selected[run->n_cases++] = die;
    }
    free(parts);
    plan->is_split = true;
    return status == FLT_OK && !run->n_cases ? FLT_REFUSE(err, "the split leaves no die in the %s part", wanted->text)
                                             : status;
}

flt_status flt_dataset_save(flt_dataset *dataset, flt_status status, const flt_output *file, flt_error *err) {
    if (status == FLT_OK) status = flt_output_blame(file, flt_dataset_write(dataset, file->stream, err), err);
    flt_dataset_free(dataset);
    return status;
}

static void count_parts(const flt_dataset *dataset, flt_data_plan *plan) {
    plan->is_split = true;
    plan->n_in_part[FLT_PART_NONE] = plan->params.n_dies;
    flt_dataset_array dies;
    for (flt_part part = FLT_PART_TRAIN; part < FLT_PART_NONE; part++) {
        plan->n_in_part[part] = flt_dataset_find_array(dataset, flt_part_name(part), &dies) ? dies.shape[0] : 0;
        plan->n_in_part[FLT_PART_NONE] -= plan->n_in_part[part];
        if (!plan->n_in_part[part] && plan->params.shares[part] > 0)
            flt_warn("the %s part is empty: too few classes of defects fail the test, or the dies share too many; "
                     "see --split-by",
                     flt_part_name(part));
    }
}

flt_status flt_data_plan_write(const flt_job *job, flt_data_plan *plan, const flt_campaign *campaign, flt_error *err) {
    if (!job->option[OPT_WRITE_DATASET].given) return FLT_OK;
    flt_progress progress = flt_progress_begin("Making the data set");
    flt_dataset_params params = with_progress(job, plan, &progress);
    flt_dataset *dataset = NULL;
    flt_status status = flt_dataset_new(campaign, &params, &dataset, err);
    flt_progress_end(&progress);
    if (status == FLT_OK) count_parts(dataset, plan);
    return flt_dataset_save(dataset, status, &job->output[OPT_WRITE_DATASET], err);
}

void flt_data_plan_add_facts(const flt_job *job, const flt_data_plan *plan, flt_table *facts) {
    const uint64_t *n = plan->n_in_part;
    if (!plan->is_split) return;
    flt_table_add_fact(facts, "Split", "%" PRIu64 " train, %" PRIu64 " validation, %" PRIu64 " test", n[FLT_PART_TRAIN],
                       n[FLT_PART_VALIDATION], n[FLT_PART_TEST]);
    if (n[FLT_PART_NONE])
        flt_table_add_fact(facts, "In no part", "%" PRIu64 ", which pass or would join two parts", n[FLT_PART_NONE]);
    if (job->option[OPT_PART].given) flt_table_add_fact(facts, "Judged", "the %s part", job->option[OPT_PART].text);
}

void flt_data_plan_put(const flt_job *job, const flt_data_plan *plan) {
    if (!plan->is_split) return;
    json_t *split = flt_json_put(job->json, "split", json_object());
    flt_json_put_text(split, "by", flt_split_by_name(plan->params.split_by));
    for (flt_part part = FLT_PART_TRAIN; part <= FLT_PART_NONE; part++)
        flt_json_put_count(split, part == FLT_PART_NONE ? "none" : flt_part_name(part), plan->n_in_part[part]);
    flt_json_put_text(split, "part", job->option[OPT_PART].text);
}
