#include "netlist/dft/ports.h"

#include <string.h>

char flt_split_level(const char *option, size_t *name_length) {
    size_t length = strlen(option);
    bool has_level = length > 2 && option[length - 2] == '=' && strchr("01", option[length - 1]);
    *name_length = has_level ? length - 2 : length;
    return (char)(has_level ? option[length - 1] : 'X');
}

flt_wire flt_draft_find_input(const flt_builder *b, const char *name, size_t length) {
    flt_wire wire = flt_names_find(&b->names, name, length);
    if (wire == FLT_NONE) return FLT_NONE;
    wire = flt_draft_root(b, wire);
    const flt_pad *pad = flt_draft_pad_at(b, wire);
    if (pad) return pad->input;
    return b->wires.at[wire].kind == FLT_GATE_INPUT ? wire : FLT_NONE;
}

static flt_status refuse_both_levels(const flt_builder *b, const flt_port *port) {
    return flt_refuse(b->err, "cannot hold '%s' at both 0 and 1", flt_builder_wire_name(b, port->name));
}

static flt_status take_constraint(flt_builder *b, const char *given) {
    size_t length;
    char level = flt_split_level(given, &length);
    if (level == 'X') return flt_refuse(b->err, "a constraint is PIN=0 or PIN=1, got '%s'", given);
    flt_wire input = flt_draft_find_input(b, given, length);
    if (input == FLT_NONE)
        return flt_refuse(b->err, "cannot hold '%.*s': %s has no primary input of that name", (int)length, given,
                          b->name ? b->name : "the netlist");
    flt_port *port = b->test_access.ports;
    while (port->input != input) port++;
    if (port->constraint != 'X' && port->constraint != level) return refuse_both_levels(b, port);
    port->constraint = level;
    return FLT_OK;
}

flt_status flt_draft_list_ports(flt_builder *b) {
    flt_port *ports = b->test_access.ports = FLT_NEW(flt_port, b->inputs.n);
    if (!ports) return flt_fail_memory(b->err);
    b->test_access.n_ports = (uint32_t)b->inputs.n;
    for (uint32_t i = 0, k = 0; i < b->inputs.n; i++) {
        flt_wire input = b->inputs.at[i];
        ports[i] =
            (flt_port){.name = input, .input = input, .column = i, .shift = 'X', .capture = 'X', .constraint = 'X'};
        while (k < b->inouts.n && b->inouts.at[k].tester_side == FLT_NONE) k++;
        if (k < b->inouts.n && b->inouts.at[k].tester_side == input) ports[i].name = b->inouts.at[k++].wire;
    }
    for (size_t i = 0; i < b->params.n_constraints; i++) FLT_TRY(take_constraint(b, b->params.constraints[i]));
    return FLT_OK;
}

flt_status flt_draft_check_constraints(const flt_builder *b) {
    for (uint32_t i = 0; i < b->test_access.n_ports; i++) {
        const flt_port *port = &b->test_access.ports[i];
        if (port->constraint == 'X') continue;
        const char *name = flt_builder_wire_name(b, port->name);
        if (port->role == FLT_PORT_CLOCK) return flt_refuse(b->err, "cannot hold '%s': it is a clock", name);
        if (port->column == FLT_NONE && port->capture != port->constraint)
            return flt_refuse(
                b->err, "cannot hold '%s': it is a scan port; --scan-enable none makes it an ordinary input", name);
        if (port->is_held && port->shift != port->constraint) return refuse_both_levels(b, port);
    }
    return FLT_OK;
}
