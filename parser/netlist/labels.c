/* Chooses the labels in two passes: the names that can stay are claimed first, so that no made-up name takes the place
 * of a user's. */
#include "parser/netlist/labels.h"

#include <inttypes.h>
#include <string.h>
#include <strings.h>

typedef struct {
    flt_labels *labels;
    FLT_VEC(char) text;
    uint32_t *last_number; /* [names of the netlist] where the search for a free suffix resumes */
} labeller;

static bool is_legal_at(flt_write_format format, const char *at) {
    unsigned char c = (unsigned char)*at;
    if (c <= ' ' || c == 0x7f) return false;
    if (format == FLT_WRITE_BENCH) return !strchr("(),=#", c);
    /* Preprocessors see macros, strings and comments even inside an escaped name. */
    return c < 0x7f && c != '`' && c != '"' && !(c == '/' && (at[1] == '/' || at[1] == '*'));
}

static bool is_legal(flt_write_format format, const char *name) {
    for (const char *at = name; *at; at++)
        if (!is_legal_at(format, at)) return false;
    return *name;
}

/* Adds the first free one of STEM+SUFFIX, STEM+SUFFIX_2 and so on. FLT_NONE when memory runs out. */
static uint32_t invent(labeller *l, flt_names *names, const char *stem, const char *suffix, uint32_t *last_number) {
    size_t length = strlen(stem) + strlen(suffix), room = length + sizeof "_4294967295";
    if (!FLT_RESERVE(l->text, room) || !l->text.at) return FLT_NONE;
    char *text = l->text.at;
    snprintf(text, room, "%s%s", stem, suffix);
    for (size_t i = 0; i < length; i++)
        if (!is_legal_at(l->labels->format, text + i)) text[i] = '_';
    uint32_t number = last_number ? FLT_MAX(*last_number, 1) : 1;
    while (flt_names_find(names, text, strlen(text)) != FLT_NONE)
        snprintf(text + length, room - length, "_%" PRIu32, ++number);
    if (last_number) *last_number = number;
    return flt_names_add(names, text, strlen(text));
}

uint32_t flt_labels_add(flt_labels *labels, const char *stem, const char *suffix) {
    labeller l = {.labels = labels};
    uint32_t label = invent(&l, &labels->names, stem, suffix, NULL);
    free(l.text.at);
    return label;
}

/* Leaves the label at FLT_NONE if the name cannot stay. False when memory runs out. */
static bool keep(flt_labels *labels, const char *name, uint32_t *label) {
    *label = FLT_NONE;
    if (!name || !is_legal(labels->format, name)) return true;
    if (flt_names_find(&labels->names, name, strlen(name)) != FLT_NONE) return true;
    *label = flt_names_add(&labels->names, name, strlen(name));
    return *label != FLT_NONE;
}

/* In .bench, an undriven net named GND or VDD would be read back as a constant. */
static bool reads_as_rail(const flt_labels *labels, flt_net net) {
    const char *name = flt_net_name(labels->netlist, net);
    return labels->format == FLT_WRITE_BENCH && labels->netlist->kind[net] == FLT_GATE_UNKNOWN && name &&
           (strcasecmp(name, "gnd") == 0 || strcasecmp(name, "vdd") == 0);
}

/* A clock net that cells read is a constant, at the level of its pulse. Its name goes to the clock port, not to the
 * net. */
static bool is_clock(const flt_netlist *nl, flt_net net) {
    bool is_constant = nl->kind[net] == FLT_GATE_ONE || nl->kind[net] == FLT_GATE_ZERO;
    for (uint32_t i = 0; is_constant && nl->flags[net] & FLT_NET_ASSUMED && i < nl->test_access.n_ports; i++)
        if (nl->test_access.ports[i].role == FLT_PORT_CLOCK && nl->test_access.ports[i].name == nl->net_name[net])
            return true;
    return false;
}

static bool keep_names(flt_labels *labels) {
    const flt_netlist *nl = labels->netlist;
    for (flt_net net = 0; net < nl->n_nets; net++)
        if (!keep(labels, reads_as_rail(labels, net) || is_clock(nl, net) ? NULL : flt_net_name(nl, net),
                  &labels->net[net]))
            return false;
    for (uint32_t i = 0; i < nl->n_outputs; i++) {
        bool is_alias = nl->output_name[i] != nl->net_name[flt_response_net(nl, i)];
        if (!keep(labels, is_alias ? flt_netlist_output_name(nl, i) : NULL, &labels->output[i])) return false;
    }
    return true;
}

static bool label_nets(labeller *l) {
    flt_labels *labels = l->labels;
    for (flt_net net = 0; net < labels->netlist->n_nets; net++) {
        if (labels->net[net] != FLT_NONE) continue;
        char hidden[sizeof "cell_4294967295"];
        const char *name = flt_net_name(labels->netlist, net);
        if (!name || !*name) {
            snprintf(hidden, sizeof hidden, "cell_%" PRIu32, net);
            name = hidden;
        }
        labels->net[net] = invent(l, &labels->names, name,
                                  reads_as_rail(labels, net)       ? "_x"
                                  : is_clock(labels->netlist, net) ? "_on"
                                                                   : "",
                                  NULL);
        if (labels->net[net] == FLT_NONE) return false;
    }
    return true;
}

static bool label_outputs(labeller *l) {
    flt_labels *labels = l->labels;
    const flt_netlist *nl = labels->netlist;
    for (uint32_t i = 0; i < nl->n_outputs; i++) {
        flt_net net = flt_response_net(nl, i);
        uint32_t *last_number = &l->last_number[nl->output_name[i]];
        bool can_share = labels->format == FLT_WRITE_BENCH || (net >= nl->n_inputs && !*last_number);
        if (nl->output_name[i] == nl->net_name[net] && can_share) {
            labels->output[i] = labels->net[net];
            *last_number = 1;
        }
        if (labels->output[i] == FLT_NONE)
            labels->output[i] = invent(l, &labels->names, flt_netlist_output_name(nl, i), "", last_number);
        if (labels->output[i] == FLT_NONE) return false;
    }
    return true;
}

static bool label_flip_flops(labeller *l, const flt_write_params *params) {
    flt_labels *labels = l->labels;
    const flt_netlist *nl = labels->netlist;
    if (labels->format != FLT_WRITE_VERILOG || !nl->n_flip_flops) return true;
    labels->clock = invent(l, &labels->names, params->clock, "", NULL);
    labels->flip_flop_module = invent(l, &labels->modules, params->flip_flop_module, "", NULL);
    for (uint32_t i = 0; i < nl->n_flip_flops; i++) {
        const char *q = flt_label_text(labels, labels->net[nl->n_inputs + i]);
        labels->instance[i] = invent(l, &labels->names, q, "_reg", NULL);
        if (labels->instance[i] == FLT_NONE) return false;
    }
    return labels->clock != FLT_NONE && labels->flip_flop_module != FLT_NONE;
}

static bool is_bit_of(const flt_bus *bus, uint32_t from_left, const char *name) {
    char index[sizeof "[-2147483648]"];
    snprintf(index, sizeof index, "[%" PRId64 "]", bus->left + (bus->left < bus->right ? 1 : -1) * (int64_t)from_left);
    size_t length = strlen(bus->name);
    return strncmp(name, bus->name, length) == 0 && strcmp(name + length, index) == 0;
}

/* Whether the ports from this one on are the bits of the bus, all of one direction and under their own names. */
static bool starts_bus(const flt_labels *labels, uint32_t port, const flt_bus *bus) {
    const flt_netlist *nl = labels->netlist;
    uint32_t end = port < nl->n_inputs ? nl->n_inputs : nl->n_inputs + nl->n_outputs;
    if (flt_bus_width(bus) > end - port) return false;
    for (uint32_t i = 0; i < flt_bus_width(bus); i++)
        if (!is_bit_of(bus, i, flt_label_text(labels, flt_port_label(labels, port + i)))) return false;
    return flt_names_find(&labels->names, bus->name, strlen(bus->name)) == FLT_NONE;
}

/* A design without flip-flops keeps its buses, so that one testbench fits it before and after. */
static bool keep_buses(flt_labels *labels) {
    const flt_netlist *nl = labels->netlist;
    if (labels->format != FLT_WRITE_VERILOG || nl->n_flip_flops || !nl->test_access.n_buses) return true;
    flt_names names = {0};
    bool ok = (labels->bus = FLT_NEW(const flt_bus *, labels->names.n));
    if (ok) labels->n_bus_entries = labels->names.n;
    for (const flt_bus *bus = nl->test_access.buses; ok && bus < nl->test_access.buses + nl->test_access.n_buses; bus++)
        ok = flt_names_add(&names, bus->name, strlen(bus->name)) != FLT_NONE;
    for (uint32_t port = 0; ok && port < nl->n_inputs + nl->n_outputs; port++) {
        const char *name = flt_label_text(labels, flt_port_label(labels, port)), *bracket = strrchr(name, '[');
        uint32_t index = bracket ? flt_names_find(&names, name, (size_t)(bracket - name)) : FLT_NONE;
        if (index == FLT_NONE || !starts_bus(labels, port, &nl->test_access.buses[index])) continue;
        for (uint32_t i = 0; i < flt_bus_width(&nl->test_access.buses[index]); i++)
            labels->bus[flt_port_label(labels, port + i)] = &nl->test_access.buses[index];
    }
    flt_names_release(&names);
    return ok;
}

flt_status flt_labels_init(flt_labels *labels, const flt_netlist *nl, const flt_write_params *params, flt_error *err) {
    *labels = (flt_labels){.netlist = nl,
                           .format = params->format,
                           .net = FLT_NEW(uint32_t, nl->n_nets),
                           .output = FLT_NEW(uint32_t, nl->n_outputs),
                           .instance = FLT_NEW(uint32_t, nl->n_flip_flops)};
    labeller l = {.labels = labels, .last_number = FLT_NEW(uint32_t, nl->names.n)};
    bool done = labels->net && labels->output && labels->instance && l.last_number && keep_names(labels) &&
                label_nets(&l) && label_outputs(&l) && label_flip_flops(&l, params) &&
                (!params->keep_buses || keep_buses(labels));
    labels->design = done ? invent(&l, &labels->modules, params->name, "", NULL) : FLT_NONE;
    free(l.text.at);
    free(l.last_number);
    return labels->design != FLT_NONE ? FLT_OK : flt_fail_memory(err);
}

void flt_labels_release(flt_labels *labels) {
    flt_names_release(&labels->names);
    flt_names_release(&labels->modules);
    free(labels->net);
    free(labels->output);
    free(labels->instance);
    free((void *)labels->bus);
}
