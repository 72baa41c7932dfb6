/* faultline check: every design rule that a netlist breaks. */
#include "cli/job/facts.h"
#include "cli/job/load.h"
#include "cli/job/page.h"
#include "cli/report/design.h"
#include "cli/report/html/figures.h"
#include "cli/report/html/page.h"
#include "cli/report/percent.h"

#include <inttypes.h>
#include <string.h>

/* IEEE 1149.1 fixes these names, though a design may add to them, as in jtag_tms_i. */
static bool has_jtag_port(const flt_netlist *netlist) {
    bool has_tck = false, has_tms = false, has_tdi = false;
    flt_port_info port = {0};
    for (uint32_t i = 0; flt_netlist_get_port(netlist, i, &port); i++) {
        has_tck |= strcasestr(port.name, "tck") != NULL;
        has_tms |= strcasestr(port.name, "tms") != NULL;
        has_tdi |= strcasestr(port.name, "tdi") != NULL;
    }
    return has_tck && has_tms && has_tdi;
}

static void print_facts(const flt_job *job, const flt_check_result *result, FILE *out) {
    flt_table facts = {.layout = "<<"};
    flt_add_netlist_facts(job, &facts);
    if (flt_assumes_full_scan(job) && has_jtag_port(job->netlist))
        flt_table_add_fact(&facts, "JTAG port", "if the chains lie behind it, first give its sequence with --protocol");
    if (job->netlist_info.n_chains) flt_table_add_fact(&facts, "Chains", "%" PRIu32, job->netlist_info.n_chains);
    flt_add_codec_facts(job->scan, &facts);
    char *summary = flt_check_summary(result);
    flt_table_add_fact(&facts, "Violations", "%s", result->n ? summary : "none");
    free(summary);
    if (result->n_lost_in_all)
        flt_table_add_fact(&facts, "Faults lost", "%" PRIu64 " of %" PRIu64 " (%.2f%%)", result->n_lost_in_all,
                           result->n_faults, flt_percent_shown(flt_percent(result->n_lost_in_all, result->n_faults)));
    flt_table_flush(&facts, out);
}

static void report_page(const flt_job *job, const flt_check_result *result) {
    FILE *page = flt_page_begin(job, "Design rules");
    flt_memstream facts;
    print_facts(job, result, flt_memstream_open(&facts));
    char *text = flt_memstream_close(&facts);
    flt_html_element("pre", text, page);
    free(text);
    flt_draw_violations(result, page);
    flt_page_end(job, NULL);
}

static void report(flt_job *job, const flt_check_result *result) {
    if (result->n_by_severity[FLT_SEVERITY_ERROR]) job->exit_status = FLT_EXIT_CHECK_FAILED;
    if (job->option[OPT_HTML].given) report_page(job, result);
    if (job->json) {
        flt_check_put(result, job->json);
        flt_put_codec(job->scan, job->json);
    } else {
        print_facts(job, result, job->text);
        flt_check_print(result, job->text);
    }
}

static flt_status run(flt_job *job, flt_error *err) {
    flt_check_result result = {0};
    flt_status status = flt_load_netlist_to_check(job, err);
    if (status == FLT_OK && job->netlist_info.n_chains) status = flt_scan_new(job->netlist, NULL, &job->scan, err);
    if (status == FLT_OK) status = flt_check_result_init(&result, job->netlist, err);
    if (status == FLT_OK) report(job, &result);
    flt_check_result_release(&result);
    return status;
}

const flt_command flt_command_check = {
    .name = "check",
    .summary = "list what keeps a netlist from being tested well",
    .description = "Checks a netlist against the design rules of scan test: its chains, clocks, resets and buses, and "
                   "its sources of X. Each violation names the pin or net to blame, the cells that suffer, the faults "
                   "that it costs and a remedy. An error makes the exit status 1.",
    .example = "s5378.bench --html rules.html",
    .operands = {"NETLIST"},
    .groups = FLT_GROUP_NETLIST | FLT_GROUP_HTML,
    .run = run,
};
