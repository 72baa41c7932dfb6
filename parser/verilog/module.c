/* The end of a module: its ports are checked, and its bits are numbered. */
#include "parser/verilog/parse.h"

static flt_status check_port(flt_vl_parser *p, flt_vl_span expr) {
    flt_vl_design *d = p->design;
    for (uint32_t i = expr.first; i < expr.end; i++) {
        flt_vl_node node = d->nodes.at[i];
        if (node.op != FLT_VL_NET && node.op != FLT_VL_SELECT) continue;
        flt_vl_net *net = &d->nets.at[node.value];
        if (net->direction == FLT_VL_INTERNAL)
            return flt_vl_fail(p, p->module->place, "port '%s' is declared neither as an input nor as an output",
                               flt_vl_name(d, net->name));
        net->in_port_list = true;
    }
    return FLT_OK;
}

static flt_status lay_out_nets(flt_vl_parser *p) {
    flt_vl_module *module = p->module;
    for (uint32_t i = module->nets.first; i < module->nets.end; i++) {
        flt_vl_net *net = &p->design->nets.at[i];
        if (net->direction != FLT_VL_INTERNAL && !net->in_port_list)
            return flt_vl_fail(p, net->place, "'%s' is declared as a port, but is not in the port list of '%s'",
                               flt_vl_name(p->design, net->name), flt_vl_name(p->design, module->name));
        net->first_bit = module->n_bits;
        uint32_t width = (uint32_t)flt_vl_range_width(net->left, net->right);
        module->n_bits += width;
        module->n_port_bits += net->in_port_list ? width : 0;
        module->n_name_bytes += width * flt_names_length(&p->design->symbols, net->name);
        if (module->n_bits > FLT_MAX_NETS)
            return flt_vl_fail(p, net->place, "the module has more than the limit of %u nets", FLT_MAX_NETS);
    }
    return FLT_OK;
}

flt_status flt_vl_end_module(flt_vl_parser *p) {
    flt_vl_design *d = p->design;
    flt_vl_module *module = p->module;
    module->port_nets.end = (uint32_t)d->port_nets.n;
    module->nets.end = (uint32_t)d->nets.n;
    module->items.end = (uint32_t)d->items.n;
    module->rows.end = (uint32_t)d->rows.n;
    module->parameters.end = (uint32_t)d->parameters.n;
    module->defparams.end = (uint32_t)d->defparams.n;
    if (p->needs_source && flt_vl_count(module->parameters) && !p->settings) FLT_TRY(flt_vl_keep_source(p));
    if (!module->refusal) {
        for (uint32_t i = module->ports.first; i < module->ports.end; i++) FLT_TRY(check_port(p, d->pins.at[i].expr));
        FLT_TRY(lay_out_nets(p));
        FLT_TRY(module->is_primitive ? flt_vl_check_primitive(p) : flt_vl_replace_switches(p));
    }
    p->module = NULL;
    return FLT_OK;
}
