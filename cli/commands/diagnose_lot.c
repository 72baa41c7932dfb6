#include "cli/commands/diagnose_lot.h"

#include "cli/job/facts.h"
#include "cli/job/load.h"
#include "cli/job/lot_dies.h"
#include "cli/job/page.h"
#include "cli/job/share.h"
#include "cli/report/html/figures.h"

static void report_text(const flt_job *job, const flt_lot_report *lot, FILE *out) {
    flt_table facts = {.layout = "<<"};
    flt_add_netlist_facts(job, &facts);
    flt_add_pattern_facts(job, &facts);
    flt_lot_add_facts(lot, &facts);
    flt_table_flush(&facts, out);
    flt_lot_print(lot, out);
}

static void report(flt_job *job, const flt_lot_report *lot) {
    if (flt_lot_print_errors(lot)) job->exit_status = FLT_EXIT_ERROR;
    if (job->option[OPT_CSV].given) flt_lot_write_csv(lot, job->output[OPT_CSV].stream);
    if (job->option[OPT_HTML].given) {
        flt_draw_pareto(lot, flt_page_begin(job, "Lot"));
        flt_memstream text;
        report_text(job, lot, flt_memstream_open(&text));
        flt_page_end(job, &text);
    }
    if (job->json)
        flt_lot_put(lot, job->json);
    else
        report_text(job, lot, job->text);
}

static flt_status check_options(const flt_job *job, const flt_diagnose_params *params, flt_error *err) {
    if (params->method != FLT_METHOD_JOINT)
        return FLT_REFUSE(err, "--lot needs --method joint, as the baselines give no likelihoods");
    if (job->option[OPT_MERGE].given && job->option[OPT_LOGS].given)
        return FLT_REFUSE(err, "--merge only reads journals; leave out --logs");
    flt_status status = FLT_FORBID(job->option, err, "does not go with --lot, which lists callouts", OPT_RUNNERS_UP);
    return status == FLT_OK ? flt_share_check(job, err) : status;
}

flt_status flt_diagnose_lot(flt_job *job, const flt_diagnose_params *params, flt_error *err) {
    flt_lot_run run = {.job = job, .params = *params};
    run.params.keep_evidence = run.params.no_runners_up = true;
    bool reads_logs = !job->option[OPT_MERGE].given, whole = false;
    flt_status status = check_options(job, params, err);
    if (status == FLT_OK && reads_logs) status = flt_log_files_find(job, err);
    if (status == FLT_OK && reads_logs) status = flt_log_files_refuse_repeats(&job->logs, err);
    if (status == FLT_OK) status = flt_load_tester(job, err);
    if (status == FLT_OK && reads_logs) status = flt_lot_run_open(&run, err);
    flt_work work = flt_lot_work(&run);
    if (status == FLT_OK) status = flt_share_run_on_files(job, &work, run.digest ? run.digest : "", &whole, err);
    flt_volume_params learning = {.n_picks = (uint32_t)job->option[OPT_PICKS].number};
    if (status == FLT_OK && whole) status = flt_volume_learn(run.volume, &learning, err);
    if (status == FLT_OK && whole) report(job, &(flt_lot_report){run.volume, run.dies});
    flt_lot_run_release(&run);
    return status;
}
