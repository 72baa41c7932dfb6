/* From a file to a netlist: the reader of its format fills a builder, and then the netlist is set up for its test. */
#include "netlist/bypass.h"
#include "parser/netlist/format.h"
#include "parser/stil/protocol.h"

static flt_status parse(const flt_netlist_job *job) {
    const flt_netlist_params *params = job->params;
    const flt_netlist_format *format;
    FLT_TRY(flt_netlist_format_of(job->text, &format, job->err));
    if (!format->has_modules &&
        (params->top || params->n_sources || params->n_libraries || params->n_black_boxes || params->n_defines))
        return flt_fail(job->err, FLT_ERR_INPUT, (flt_loc){.file = job->text->name},
                        "a top module, further sources, macros and cells need a Verilog netlist or BLIF, not %s",
                        format->name);
    flt_span name = flt_netlist_file_stem(job->text->name);
    FLT_TRY(flt_builder_name(job->builder, name.at, name.length));
    flt_builder_configure(job->builder, params);
    return format->read(job);
}

static flt_status finish(flt_builder *builder, const char *protocol_path, flt_names *included, flt_netlist **nl,
                         flt_error *err) {
    flt_protocol protocol = {0};
    flt_status status = protocol_path ? flt_stil_read_protocol(protocol_path, &protocol, err) : FLT_OK;
    for (size_t i = 0; status == FLT_OK && i < protocol.included.n; i++)
        if (flt_names_add(included, protocol.included.at[i], strlen(protocol.included.at[i])) == FLT_NONE)
            status = flt_fail_memory(err);
    if (protocol_path) flt_builder_follow_protocol(builder, &protocol);
    if (status == FLT_OK) status = flt_builder_finish(builder, nl);
    flt_protocol_release(&protocol);
    return status;
}

/* Finds the output by its own name, not by its net, which other outputs may share. */
static flt_status mask_output(flt_netlist *nl, const char *pin, flt_error *err) {
    uint32_t name = flt_names_find(&nl->names, pin, strlen(pin));
    bool found = false;
    for (uint32_t column = 0; column < nl->n_outputs; column++)
        if (nl->output_name[column] == name) nl->masked[column] = found = true;
    if (found) return FLT_OK;
    return flt_refuse(err, "cannot mask '%s': %s has no primary output of that name", pin, nl->name);
}

static flt_status set_up_test(flt_netlist *nl, const flt_netlist_params *params, const char *file, flt_error *err) {
    if (!nl->n_responses)
        return flt_fail(err, FLT_ERR_INPUT, (flt_loc){.file = file},
                        "the netlist has no outputs and no flip-flops, so nothing can be observed");
    for (size_t i = 0; i < params->n_masks; i++) FLT_TRY(mask_output(nl, params->masks[i], err));
    flt_test_access *access = &nl->test_access;
    if (params->n_bypass_chains && params->n_bypass_chains <= access->n_chains && !access->copies && !access->codec)
        flt_bypass_join_chains(access, params->n_bypass_chains);
    return FLT_OK;
}

/* Long opening comments may leave too little to judge by. */
static flt_status check_start(const flt_text *start, flt_error *err) {
    const flt_netlist_format *format;
    const char *first_word = flt_skip_comments(start->bytes);
    bool has_begun = first_word < start->bytes + start->length / 2 && !flt_starts_with(first_word, "/*");
    return has_begun ? flt_netlist_format_of(start, &format, err) : FLT_OK;
}

flt_status flt_netlist_read(const char *path, const flt_netlist_params *params, flt_netlist **netlist, flt_error *err) {
    *netlist = NULL;
    flt_netlist_params ours = params ? *params : (flt_netlist_params){0};

    flt_text text;
    flt_builder *builder = NULL;
    flt_netlist *nl = NULL;
    flt_names included = {0};
    flt_plain_instances plain_instances = {0};
    char sha256[sizeof nl->sha256];
    FLT_TRY(flt_text_read_checked(path, (flt_text_checks){check_start, flt_aiger_is_binary}, &text, sha256, err));
    const char *file = text.name;
    flt_status status = flt_builder_new(&builder, err);
    if (status == FLT_OK) status = parse(&(flt_netlist_job){&text, &ours, builder, &included, &plain_instances, err});
    flt_text_release(&text); /* to make room for the finished netlist */
    if (status == FLT_OK) status = finish(builder, ours.protocol, &included, &nl, err);
    flt_builder_free(builder);
    if (status == FLT_OK) status = set_up_test(nl, &ours, file, err);
    if (status != FLT_OK) {
        flt_names_release(&included);
        flt_plain_instances_release(&plain_instances);
        flt_netlist_free(nl);
        return status;
    }
    nl->included = included;
    nl->plain_instances = plain_instances;
    memcpy(nl->sha256, sha256, sizeof sha256);
    *netlist = nl;
    return FLT_OK;
}
