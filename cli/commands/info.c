/* faultline info: the size of a netlist, its faults and its scan chains. */
#include "cli/job/facts.h"
#include "cli/job/load.h"
#include "cli/report/design.h"

static flt_status run(flt_job *job, flt_error *err) {
    bool wants_scan = flt_has_scan_options(job);
    flt_status status = flt_load_netlist(job, err);
    if (status == FLT_OK && (wants_scan || job->netlist_info.n_chains)) status = flt_load_scan(job, err);
    if (status != FLT_OK) return status;

    flt_design design = {job->netlist, job->scan};
    if (job->json) {
        flt_design_put(&design, job->json);
    } else {
        flt_table facts = {.layout = "<<"};
        flt_add_netlist_facts(job, &facts);
        flt_design_print(&design, &facts, job->text);
    }
    return FLT_OK;
}

const flt_command flt_command_info = {
    .name = "info",
    .summary = "count a netlist's pins, gates and faults, and list its scan chains",
    .description = "Reads a netlist (.bench, .isc, structural Verilog, BLIF or AIGER), and counts its pins, "
                   "flip-flops, gates and faults. It lists its own scan chains or those of --chains, and with --json "
                   "also the flip-flop in every cell. Cell 0 is nearest scan-out.",
    .example = "s5378.bench --chains 8",
    .operands = {"NETLIST"},
    .groups = FLT_GROUP_NETLIST | FLT_GROUP_SCAN,
    .run = run,
};
