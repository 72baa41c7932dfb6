/* faultline campaign: inject random defects into many dies, and count how often each method finds them. */
#include "cli/commands/replay.h"
#include "cli/job/dataset.h"
#include "cli/job/facts.h"
#include "cli/job/load.h"
#include "cli/job/page.h"
#include "cli/job/share.h"
#include "cli/report/html/figures.h"
#include "cli/report/percent.h"
#include "cli/report/recipe.h"
#include "cli/report/table.h"

#include <inttypes.h>
#include <string.h>

static flt_campaign_params recipe_of(const flt_job *job) {
    const flt_option_value *option = job->option;
    return (flt_campaign_params){.seed = job->defect_seed,
                                 .chain_defect = option[OPT_CHAIN_DEFECT].text,
                                 .logic_defect = option[OPT_LOGIC_DEFECT].text,
                                 .n_chain_defects = (uint32_t)option[OPT_CHAIN_DEFECT_COUNT].number,
                                 .n_logic_defects = (uint32_t)option[OPT_LOGIC_DEFECT_COUNT].number,
                                 .one_chain = option[OPT_ONE_CHAIN].given,
                                 .fail_limit = option[OPT_FAIL_LIMIT].number,
                                 .no_flush = option[OPT_NO_FLUSH].given,
                                 .branches = option[OPT_BRANCHES].given,
                                 .faults = job->faults,
                                 .weak = option[OPT_WEAK].text,
                                 .weak_share = option[OPT_WEAK_SHARE].real,
                                 .detected_only = option[OPT_DETECTED_ONLY].given,
                                 .n_distinct_cases = option[OPT_NO_REPEATS].given ? option[OPT_CASES].number : 0};
}

static void add_defects(flt_table *facts, const char *label, const char *type, uint32_t count, const char *place) {
    if (flt_defect_count(type, count) > 1)
        flt_table_add_fact(facts, label, "%" PRIu32 " of type %s%s", count, type, place);
    else
        flt_table_add_fact(facts, label, "%s", type);
}

static void report_text(const flt_job *job, const flt_campaign_params *recipe, const flt_case_run *run,
                        const flt_data_plan *data, FILE *out) {
    flt_table facts = {.layout = "<<"};
    flt_add_netlist_facts(job, &facts);
    flt_table_add_fact(&facts, "Patterns", "%" PRIu32, flt_patterns_count(job->patterns));
    flt_table_add_fact(&facts, "Chains", "%" PRIu32, flt_scan_chain_count(job->scan));
    if (flt_scan_channel_count(job->scan))
        flt_table_add_fact(&facts, "Channels", "%" PRIu32, flt_scan_channel_count(job->scan));
    if (flt_scan_input_channel_count(job->scan))
        flt_table_add_fact(&facts, "Input channels", "%" PRIu32, flt_scan_input_channel_count(job->scan));
    flt_table_add_fact(&facts, "Cases", "%" PRIu64 ", from seed %" PRIu64, job->option[OPT_CASES].number, recipe->seed);
    add_defects(&facts, "Chain defect", recipe->chain_defect, recipe->n_chain_defects,
                recipe->one_chain ? ", on one chain" : ", on different chains");
    add_defects(&facts, "Logic defect", recipe->logic_defect, recipe->n_logic_defects, "");
    if (recipe->branches) flt_table_add_fact(&facts, "Sites", "gate outputs and branches");
    if (recipe->faults) flt_table_add_fact(&facts, "Sites", "those of %s", job->option[OPT_FAULTS].text);
    if (recipe->weak) flt_table_add_fact(&facts, "Weak", "%s, in %g%% of dies", recipe->weak, recipe->weak_share);
    if (recipe->detected_only) flt_table_add_fact(&facts, "Undetected", "left out");
    if (recipe->n_distinct_cases) flt_table_add_fact(&facts, "Repeats", "none");
    if (recipe->fail_limit) flt_table_add_fact(&facts, "Fail limit", "%" PRIu64, recipe->fail_limit);
    if (recipe->no_flush) flt_table_add_fact(&facts, "Flush test", "not applied");
    flt_data_plan_add_facts(job, data, &facts);
    if (run->n_with_logic) {
        flt_table_add(&facts, "Logic visible");
        flt_table_add_percent(&facts, flt_percent(run->n_visible, run->n_cases), "% of cases");
    }
    if (run->methods.has_before) flt_retests_add_facts(&run->retests, run->retest.max_rounds, &facts);
    flt_table_flush(&facts, out);
    flt_hit_rates_print(run->methods.at, run->methods.n, out);
}

static void report_json(const flt_job *job, const flt_campaign_params *recipe, const flt_case_run *run,
                        const flt_data_plan *data) {
    json_t *report = job->json;
    flt_recipe_put(job->scan, recipe, run->n_cases, run->n_visible, report);
    flt_data_plan_put(job, data);
    size_t n_methods = run->methods.n - run->methods.has_before;
    flt_hit_rates_put(run->methods.at, n_methods, report);
    if (run->methods.has_before)
        flt_retests_put(&run->retests, run->retest.max_rounds, &run->methods.at[n_methods], report);
}

static void report_page(const flt_job *job, const flt_campaign_params *recipe, const flt_case_run *run,
                        const flt_data_plan *data) {
    FILE *page = flt_page_begin(job, "Hit rates");
    flt_draw_hit_rates(run->methods.at, run->methods.n, page);
    flt_draw_calibration(run->methods.at, run->methods.n, page);
    flt_memstream text;
    report_text(job, recipe, run, data, flt_memstream_open(&text));
    flt_page_end(job, &text);
}

/* In this process, and with no journal. */
static flt_status work_alone(flt_work work, flt_error *err) {
    return work.n_units ? flt_work_run(&work, (flt_shard){0, 1}, NULL, &(flt_mpi_ranks){.size = 1}, err) : FLT_OK;
}

static flt_status write_logs(flt_case_run *cases, flt_error *err) {
    flt_status status = flt_log_folder_begin(&cases->logs, err);
    return status == FLT_OK ? work_alone(flt_cases_log_work(cases), err) : status;
}

static flt_status open_logs(flt_job *job, flt_case_run *cases, flt_error *err) {
    flt_output *truth = &job->output[OPT_WRITE_LOGS];
    cases->logs = (flt_log_folder){.path = job->option[OPT_WRITE_LOGS].text, .logs = &job->file_set, .truth = truth};
    flt_status status = flt_log_folder_open(&cases->logs, cases->n_cases, err);
    for (flt_option_id id = OPT_FIRST; id < FLT_N_OPTIONS && status == FLT_OK; id++)
        if (id != OPT_WRITE_LOGS && flt_outputs_collide(truth, &job->output[id]))
            status =
                FLT_REFUSE_AT(err, truth->name, 0, "--%s and --write-logs cannot both write it", flt_options[id].name);
    return status == FLT_OK ? work_alone(flt_cases_check_work(cases), err) : status;
}

static flt_status measure(flt_job *job, const flt_campaign_params *recipe, flt_case_run *cases, flt_data_plan *data,
                          flt_error *err) {
    bool logs = job->option[OPT_WRITE_LOGS].given && !job->ranks->rank, whole = false;
    flt_work work = flt_cases_work(cases);
    flt_status status = logs ? open_logs(job, cases, err) : FLT_OK;
    if (status == FLT_OK) status = flt_share_run(job, &work, &whole, err);
    if (status == FLT_OK && logs) status = write_logs(cases, err);
    if (status == FLT_OK && whole) status = flt_data_plan_write(job, data, cases->campaign, err);
    if (status != FLT_OK || !whole) return status;
    if (job->option[OPT_HTML].given) report_page(job, recipe, cases, data);
    if (job->json)
        report_json(job, recipe, cases, data);
    else
        report_text(job, recipe, cases, data, job->text);
    return FLT_OK;
}

static flt_status check_replay(const flt_job *job, flt_error *err) {
    const flt_option_value *option = job->option;
    if (!option[OPT_REPLAY].given) return FLT_OK;
    if (option[OPT_HTML].given || flt_share_wanted(job))
        return FLT_REFUSE(err, "--replay runs no campaign; leave out --html, journals and MPI");
    if (option[OPT_CSV].given || option[OPT_WRITE_LOGS].given || option[OPT_WRITE_DATASET].given)
        return FLT_REFUSE(err, "--replay writes no files; leave out --csv, --write-logs and --write-dataset");
    if (option[OPT_REPLAY].number >= option[OPT_CASES].number)
        return FLT_REFUSE(err, "--replay expects a case from 0 to %" PRIu64 ", got '%s'", option[OPT_CASES].number - 1,
                          option[OPT_REPLAY].text);
    return FLT_OK;
}

static flt_status check_weakness(const flt_job *job, flt_error *err) {
    const flt_option_value *share = &job->option[OPT_WEAK_SHARE];
    if (share->given && (share->real == 0 || share->real > 100))
        return FLT_REFUSE(err, "--weak-share expects a percentage above 0 and up to 100, got '%s'", share->text);
    return job->option[OPT_WEAK].given ? FLT_OK : FLT_FORBID(job->option, err, "needs --weak", OPT_WEAK_SHARE);
}

/* Each die gets patterns of its own, which nothing outside this process sees. */
static flt_status plan_retests(const flt_job *job, flt_case_run *cases, flt_error *err) {
    const flt_method_list *methods = &cases->methods;
    if (!methods->has_before) return FLT_FORBID(job->option, err, "needs --refine", OPT_PAIR_CONFLICTS);
    cases->retest = (flt_retest_params){.max_rounds = (uint32_t)job->option[OPT_REFINE].number,
                                        .diagnose = *(const flt_diagnose_params *)methods->at[methods->n - 1].context,
                                        .refine = {job->seed, job->option[OPT_PAIR_CONFLICTS].number}};
    return FLT_FORBID(job->option, err, "cannot go with --refine, which gives each die its own patterns", OPT_EXTERNAL,
                      OPT_WRITE_LOGS, OPT_WRITE_DATASET, OPT_PREDICTIONS);
}

static flt_status run(flt_job *job, flt_error *err) {
    const flt_option_value *replay = &job->option[OPT_REPLAY];
    flt_campaign *campaign = NULL;
    flt_case_run cases = {.n_cases = job->option[OPT_CASES].number, .csv = job->output[OPT_CSV].stream};
    flt_data_plan data;
    flt_status status = check_replay(job, err);
    if (status == FLT_OK) status = flt_data_plan_read(job, &data, err);
    if (status == FLT_OK && job->option[OPT_PART].given)
        status = FLT_FORBID(job->option, err, "writes all the cases, and cannot go with --part", OPT_WRITE_LOGS);
    if (status == FLT_OK) status = check_weakness(job, err);
    if (status == FLT_OK) status = flt_share_check(job, err);
    if (status == FLT_OK) status = flt_method_list_choose(job, &cases.methods, err);
    if (status == FLT_OK) status = plan_retests(job, &cases, err);
    if (status == FLT_OK) status = flt_load_tester(job, err);
    if (status == FLT_OK && job->option[OPT_FAULTS].given) status = flt_load_faults(job, err);
    flt_campaign_params recipe = recipe_of(job);
    flt_recipe_complete(&recipe, &job->netlist_info);
    if (status == FLT_OK) status = flt_campaign_new(job->tester, &recipe, &campaign, err);
    cases.campaign = campaign;
    if (status == FLT_OK) status = flt_data_plan_select(job, &data, &cases, err);
    if (status == FLT_OK) status = flt_cases_read_predictions(job, &cases, err);
    if (status == FLT_OK)
        status =
            replay->given ? flt_replay(job, campaign, replay->number, err) : measure(job, &recipe, &cases, &data, err);
    flt_log_folder_release(&cases.logs);
    free(cases.selected);
    flt_campaign_free(campaign);
    flt_method_list_release(&cases.methods);
    return status;
}

const flt_command flt_command_campaign = {
    .name = "campaign",
    .summary = "measure how often diagnosis finds random defects",
    .description = "Tests many dies with random defects, diagnoses each fail log, and reports the hit rates of each "
                   "method. By default a die has a stuck-at-0 at a random scan cell and another at a random gate "
                   "output. A hit is the injected defect, or an equivalent, at rank 1. A defect is located if the "
                   "callout has its cell or its net, whatever the type. Cases whose logic defect leaves no trace in "
                   "the log are counted too, unless --detected-only leaves them out.",
    .example = "s5378.bench --random 500 --chains 8 --cases 1000 --method joint,partition",
    .operands = {"NETLIST"},
    .groups = FLT_GROUP_NETLIST | FLT_GROUP_PATTERNS | FLT_GROUP_SCAN | FLT_GROUP_FAULT_MODEL | FLT_GROUP_METHOD |
              FLT_GROUP_CAMPAIGN | FLT_GROUP_HTML | FLT_GROUP_SHARE,
    .required = {OPT_CASES},
    .run = run,
};
