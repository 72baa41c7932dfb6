/* faultline convert: write a netlist as .bench or as Verilog. */
#include "cli/job/load.h"
#include "cli/report/table.h"

static flt_status choose_format(const flt_job *job, flt_write_format *format, flt_error *err) {
    const flt_option_value *given = &job->option[OPT_NETLIST_FORMAT];
    *format = (flt_write_format)given->number;
    if (given->given || flt_write_format_of(job->option[OPT_OUTPUT].text, format)) return FLT_OK;
    return FLT_REFUSE(err, "end the output's name in .bench or .v, or give --netlist-format");
}

static void report(const flt_job *job, flt_write_format format) {
    if (job->json) {
        flt_json_put_text(job->json, "output", job->option[OPT_OUTPUT].text);
        flt_json_put_text(job->json, "format", flt_write_format_name(format));
        return;
    }
    flt_table facts = {.layout = "<<"};
    flt_table_add_fact(&facts, "Netlist", "%s", job->netlist_info.name);
    flt_table_add_fact(&facts, "Written", "%s, as %s", job->output[OPT_OUTPUT].name, flt_write_format_name(format));
    if (job->scan && flt_scan_channel_count(job->scan) && job->netlist_info.n_chains)
        flt_table_add_fact(&facts, "Holds", "the codec and a top module; compile it with the netlist");
    flt_table_flush(&facts, job->text);
}

static flt_status run(flt_job *job, flt_error *err) {
    const flt_output *output = &job->output[OPT_OUTPUT];
    flt_write_params params = {.cut_flip_flops = job->option[OPT_CUT].given, .keep_buses = true};
    flt_status status = choose_format(job, &params.format, err);
    bool keeps_chains = flt_has_scan_options(job) && !job->option[OPT_CHAINS].given;
    if (status == FLT_OK) status = (keeps_chains ? flt_load_netlist : flt_load_netlist_as_logic)(job, err);
    if (status == FLT_OK && flt_has_scan_options(job)) status = flt_load_scan(job, err);
    params.scan = job->scan;
    if (status == FLT_OK)
        status = flt_output_blame(output, flt_netlist_write(job->netlist, output->stream, &params, err), err);
    if (status == FLT_OK) report(job, params.format);
    return status;
}

const flt_command flt_command_convert = {
    .name = "convert",
    .summary = "write a netlist as .bench or Verilog, with its flip-flops kept, cut or stitched",
    .description =
        "Writes a flat netlist of gate primitives and plain flip-flops on one clock. Library cells become the "
        "gates that model them. With --cut each flip-flop becomes an input and an output, and with --chains "
        "the flip-flops get multiplexers that stitch them into scan chains. With --input-channels or --channels, the "
        "modules of a codec and of a top level follow; for a netlist with chains of its own, they are all that is "
        "written.",
    .example = "s5378.bench --chains 8 -o s5378_scan.v",
    .operands = {"NETLIST"},
    .groups = FLT_GROUP_NETLIST | FLT_GROUP_CONVERT,
    .borrowed = {OPT_CHAINS, OPT_CHANNELS, OPT_INPUT_CHANNELS, OPT_OUTPUT},
    .required = {OPT_OUTPUT},
    .writes = FLT_FILE_NETLIST,
    .run = run,
};
