#include "parser/verilog/connections.h"

#include <inttypes.h>
#include <string.h>

static void take_own_names(flt_vl_connections *ports) {
    const flt_pinout *pins = ports->pins;
    ports->design = pins->scan->netlist->name;
    for (uint32_t name = 0; name < pins->names.n; name++)
        ports->of[name] =
            (flt_vl_connection){.port = flt_names_get(&pins->names, name), .input = FLT_NONE, .output = FLT_NONE};
    for (uint32_t i = 0; i < pins->inputs.n; i++) ports->of[pins->inputs.at[i].name].input = i;
    for (uint32_t i = 0; i < pins->outputs.n; i++) ports->of[pins->outputs.at[i].name].output = i;
}

static void take_label(flt_vl_connection *c, const flt_labels *labels, uint32_t label) {
    c->port = label == FLT_NONE ? NULL : flt_label_text(labels, label);
    c->is_apart = !flt_label_bus(labels, label);
}

/* Stitching leaves one clock, and puts scan_en, the scan-ins and the scan-outs after the ports that have columns. */
static void take_written_names(flt_vl_connections *ports, const flt_labels *labels) {
    const flt_pinout *pins = ports->pins;
    const flt_netlist *nl = pins->scan->netlist;
    bool is_stitched = pins->scan->n_chains, has_clock = false;
    ports->design = flt_names_get(&labels->modules, labels->design);
    for (uint32_t i = 0; i < pins->inputs.n; i++) {
        const flt_tester_pin *pin = &pins->inputs.at[i];
        /* With several captures, the copy has an input for each pulse. `convert` is run without them. */
        if (pin->name >= pins->first_wrapper_name || (is_stitched && pin->is_clock && pin->column != FLT_NONE))
            continue;
        uint32_t label = FLT_NONE;
        if (pin->column != FLT_NONE)
            label = labels->net[pin->column];
        else if (is_stitched && i >= pins->enable)
            label = labels->net[nl->n_inputs + i - pins->enable];
        else if (is_stitched && pin->is_clock && !has_clock)
            label = labels->clock;
        has_clock |= pin->is_clock;
        take_label(&ports->of[pin->name], labels, label);
    }
    for (const flt_tester_pin *pin = pins->outputs.at; pin && pin < pins->outputs.at + pins->outputs.n; pin++) {
        if (pin->name >= pins->first_wrapper_name) continue;
        flt_vl_connection *c = &ports->of[pin->name];
        if (pin->twin != FLT_NONE) c->reading_side = c->port;
        take_label(c, labels, labels->output[pin->column != FLT_NONE ? pin->column : nl->n_outputs + pin->scan_pin]);
    }
}

/* A bus whose bits have become separate ports takes none of them. */
static bool find_bits(flt_vl_connections *ports, const flt_bus *bus) {
    bool is_apart = false;
    for (int32_t index = bus->left;; index += index < bus->right ? 1 : -1) {
        char *name;
        int length = asprintf(&name, "%s[%" PRId32 "]", bus->name, index);
        if (length < 0) return false;
        uint32_t found = flt_names_find(&ports->pins->names, name, (size_t)length);
        free(name);
        if (index == bus->left) is_apart = found != FLT_NONE && ports->of[found].is_apart;
        if (found != FLT_NONE && !is_apart) ports->of[found].bus = bus;
        if (!FLT_PUSH(ports->bus_bits, found)) return false;
        if (index == bus->right) return true;
    }
}

bool flt_vl_connections_init(flt_vl_connections *ports, const flt_pinout *pins, const flt_labels *labels) {
    const flt_test_access *access = &pins->scan->netlist->test_access;
    *ports = (flt_vl_connections){.pins = pins, .of = FLT_NEW(flt_vl_connection, pins->names.n)};
    if (!ports->of) return false;
    take_own_names(ports);
    if (labels) take_written_names(ports, labels);
    for (uint32_t i = 0; i < access->n_buses; i++)
        if (!find_bits(ports, &access->buses[i])) return false;
    return true;
}

void flt_vl_connections_release(flt_vl_connections *ports) {
    free(ports->of);
    free(ports->bus_bits.at);
}

typedef struct {
    FILE *out;
    flt_wire_fn *put_wire;
    const void *context;
    const char *separator;
} connector;

static void open_port(connector *k, const char *name) {
    fputs(k->separator, k->out);
    flt_put_verilog_name(k->out, "\n    .", name, "(");
    k->separator = ",";
}

static void connect_bus(connector *k, const flt_vl_connections *ports, const flt_bus *bus, const uint32_t *bits) {
    if (*bits != FLT_NONE && !ports->of[*bits].bus) return;
    open_port(k, bus->name);
    for (uint32_t i = 0; i < flt_bus_width(bus); i++) {
        fputs(i ? ", " : "{", k->out);
        if (bits[i] != FLT_NONE) k->put_wire(k->out, &ports->of[bits[i]], k->context);
    }
    fputs("})", k->out);
}

static void connect_bit(connector *k, const flt_vl_connection *c) {
    if (c->bus || !c->port) return;
    open_port(k, c->port);
    k->put_wire(k->out, c, k->context);
    putc(')', k->out);
}

void flt_vl_put_connections(FILE *out, const flt_vl_connections *ports, flt_wire_fn *put_wire, const void *context) {
    const flt_test_access *access = &ports->pins->scan->netlist->test_access;
    connector k = {out, put_wire, context, ""};
    for (size_t i = 0, first = 0; i < access->n_buses; first += flt_bus_width(&access->buses[i++]))
        connect_bus(&k, ports, &access->buses[i], ports->bus_bits.at + first);
    for (const flt_vl_connection *c = ports->of; c < ports->of + ports->pins->names.n; c++) {
        connect_bit(&k, c);
        connect_bit(&k, &(flt_vl_connection){.port = c->reading_side, .input = c->input, .output = FLT_NONE});
    }
}

bool flt_put_module_name(FILE *out, const char *before, const char *design, const char *suffix, const char *after) {
    char *name;
    if (asprintf(&name, "%s%s", design, suffix) < 0) return false;
    flt_put_verilog_name(out, before, name, after);
    free(name);
    return true;
}
