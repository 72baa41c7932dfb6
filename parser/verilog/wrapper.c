#include "parser/verilog/wrapper.h"

#include "parser/verilog/codec.h"
#include "parser/verilog/connections.h"

#include <inttypes.h>
#include <string.h>

typedef enum { CHAIN_IN, CHAIN_OUT, CORE_IN, CORE, CODEC, N_LOCALS } local;

enum { LOCAL_SIZE = sizeof "chain_out_4294967295" };

typedef struct {
    FILE *out;
    const flt_scan *scan;
    flt_pinout outer_pins, core_pins;
    flt_vl_connections outer, core;
    char locals[N_LOCALS][LOCAL_SIZE]; /* the names of its wires and instances */
} wrapper;

static bool has_own_chains(const wrapper *w) { return w->scan->netlist->test_access.n_chains; }

static bool name_locals(wrapper *w) {
    static const char *const wanted[N_LOCALS] = {"chain_in", "chain_out", "core_in", "core", "codec"};
    flt_names taken = {0};
    bool ok = true;
    for (const flt_vl_connection *c = w->outer.of; ok && c < w->outer.of + w->outer_pins.names.n; c++) {
        const char *names[] = {c->bus ? c->bus->name : c->port, c->reading_side};
        for (size_t i = 0; i < FLT_COUNT(names); i++)
            ok = ok && (!names[i] || flt_names_add(&taken, names[i], strlen(names[i])) != FLT_NONE);
    }
    for (local i = 0; ok && i < N_LOCALS; i++) {
        char *name = w->locals[i];
        snprintf(name, LOCAL_SIZE, "%s", wanted[i]);
        for (uint32_t n = 2; flt_names_find(&taken, name, strlen(name)) != FLT_NONE; n++)
            snprintf(name, LOCAL_SIZE, "%s_%" PRIu32, wanted[i], n);
    }
    flt_names_release(&taken);
    return ok;
}

enum { IS_READ = 1, IS_DRIVEN = 2 };

static unsigned use_of(const flt_vl_connection *c) {
    return (c->input != FLT_NONE && !c->reading_side ? IS_READ : 0) | (c->output != FLT_NONE ? IS_DRIVEN : 0);
}

static void declare(FILE *out, const char **separator, unsigned use, const flt_bus *bus, const char *name) {
    fprintf(out, "%s  %s ", *separator, use == IS_READ ? "input" : use == IS_DRIVEN ? "output" : "inout");
    if (bus) fprintf(out, "[%" PRId32 ":%" PRId32 "] ", bus->left, bus->right);
    flt_put_verilog_name(out, "", name, "");
    *separator = ",\n";
}

static void put_ports(const wrapper *w) {
    const flt_test_access *access = &w->scan->netlist->test_access;
    const char *separator = "";
    const uint32_t *bit = w->outer.bus_bits.at;
    for (uint32_t i = 0; i < access->n_buses; i++) {
        unsigned use = 0;
        for (const uint32_t *end = bit + flt_bus_width(&access->buses[i]); bit < end; bit++)
            if (*bit != FLT_NONE && w->outer.of[*bit].bus) use |= use_of(&w->outer.of[*bit]);
        if (use) declare(w->out, &separator, use, &access->buses[i], access->buses[i].name);
    }
    for (const flt_vl_connection *c = w->outer.of; c < w->outer.of + w->outer_pins.names.n; c++) {
        if (c->port && !c->bus) declare(w->out, &separator, use_of(c), NULL, c->port);
        if (c->reading_side) declare(w->out, &separator, IS_READ, NULL, c->reading_side);
    }
    fputs("\n);\n", w->out);
}

static void put_port(FILE *out, const char *before, const flt_vl_connection *c, const char *after) {
    if (c->bus) flt_put_verilog_name(out, before, c->bus->name, c->port + strlen(c->bus->name));
    if (!c->bus) flt_put_verilog_name(out, before, c->port, "");
    fputs(after, out);
}

static void put_input(const wrapper *w, const char *before, uint32_t input, const char *after) {
    put_port(w->out, before, &w->outer.of[w->outer_pins.inputs.at[input].name], after);
}

/* All the design's ports but those of its chains lead straight to the wrapper's. */
static void put_core_wire(FILE *out, const flt_vl_connection *c, const void *context) {
    const wrapper *w = context;
    uint32_t loads = c->input == FLT_NONE ? FLT_NONE : w->core_pins.inputs.at[c->input].scan_pin;
    uint32_t unloads = c->output == FLT_NONE ? FLT_NONE : w->core_pins.outputs.at[c->output].scan_pin;
    if (loads != FLT_NONE && w->scan->edt)
        fprintf(out, "%s[%" PRIu32 "]", w->locals[has_own_chains(w) ? CORE_IN : CHAIN_IN], loads);
    else if (loads != FLT_NONE)
        put_input(w, "", w->outer_pins.scan_in[loads], "");
    else if (unloads != FLT_NONE && !has_own_chains(w))
        fprintf(out, "%s[%" PRIu32 "]", w->locals[CHAIN_OUT], unloads);
    else
        put_port(out, "", c, "");
}

/* Such ports may have other uses, so they stay. The design's pins come first in both pinouts. */
static void share_own_scan_ports(const wrapper *w) {
    const flt_pinout *pins = &w->core_pins;
    if (w->scan->edt)
        fputs("\n  // The design has its scan-ins to itself while edt_update is high, as in a capture.\n", w->out);
    for (uint32_t chain = 0; w->scan->edt && chain < w->scan->n_chains; chain++) {
        fprintf(w->out, "  assign %s[%" PRIu32 "] =", w->locals[CORE_IN], chain);
        put_input(w, " ", w->outer_pins.edt_update, " ?");
        put_input(w, " ", pins->scan_in[chain], " :");
        fprintf(w->out, " %s[%" PRIu32 "];\n", w->locals[CHAIN_IN], chain);
    }
    for (uint32_t chain = 0; chain < w->scan->n_chains; chain++) {
        fprintf(w->out, "  assign %s[%" PRIu32 "] =", w->locals[CHAIN_OUT], chain);
        put_port(w->out, " ", &w->outer.of[pins->outputs.at[pins->scan_out[chain]].name], ";\n");
    }
}

/* Connects a bus of the codec to a run of the wrapper's pins. */
static void put_pin_bus(const wrapper *w, const char *bus, const flt_tester_pin *pins, const uint32_t *at, uint32_t n) {
    fprintf(w->out, "    .%s({", bus);
    while (n--) put_port(w->out, "", &w->outer.of[pins[at[n]].name], !n ? "}),\n" : n % 8 ? ", " : ",\n      ");
}

static void put_codec_connections(const wrapper *w) {
    const flt_pinout *pins = &w->outer_pins;
    if (w->scan->edt) {
        put_input(w, "    .edt_clock(", pins->edt_clock, "),\n");
        put_input(w, "    .edt_update(", pins->edt_update, "),\n");
        put_input(w, "    .edt_bypass(", pins->edt_bypass, "),\n");
        put_pin_bus(w, "channel_in", pins->inputs.at, pins->scan_in, pins->n_scan_ins);
    } else {
        put_pin_bus(w, "chain_mask", pins->inputs.at, pins->scan_in + w->scan->n_chains, w->scan->n_chains);
    }
    put_pin_bus(w, "channel_out", pins->outputs.at, pins->scan_out, pins->n_scan_outs);
    if (w->scan->edt) fprintf(w->out, "    .chain_in(%s),\n", w->locals[CHAIN_IN]);
    fprintf(w->out, "    .chain_out(%s));\n", w->locals[CHAIN_OUT]);
}

static bool put_wrapper(const wrapper *w) {
    FILE *out = w->out;
    if (!flt_put_module_name(out, "\nmodule ", w->core.design, FLT_WRAPPER_SUFFIX, " (\n")) return false;
    put_ports(w);
    fprintf(out, "  wire [%" PRIu32 ":0] %s", w->scan->n_chains - 1, w->locals[CHAIN_OUT]);
    if (w->scan->edt) fprintf(out, ", %s", w->locals[CHAIN_IN]);
    if (w->scan->edt && has_own_chains(w)) fprintf(out, ", %s", w->locals[CORE_IN]);
    fputs(";\n", out);
    if (has_own_chains(w)) share_own_scan_ports(w);
    if (!flt_put_module_name(out, "\n  ", w->core.design, FLT_CODEC_SUFFIX, " ")) return false;
    fprintf(out, "%s (\n", w->locals[CODEC]);
    put_codec_connections(w);
    flt_put_verilog_name(out, "\n  ", w->core.design, " ");
    fprintf(out, "%s (", w->locals[CORE]);
    flt_vl_put_connections(out, &w->core, put_core_wire, w);
    fputs(");\nendmodule\n", out);
    return true;
}

static bool put_modules(const wrapper *w) {
    if (has_own_chains(w))
        fputs("// A codec, and a top module that adds it to a design. Compile this with the netlist.\n", w->out);
    if (w->scan->edt)
        fputs("\n// In each cycle, edt_clock must rise after the design's clocks have come to rest.", w->out);
    if (!flt_put_module_name(w->out, "\nmodule ", w->core.design, FLT_CODEC_SUFFIX, " (\n")) return false;
    flt_write_codec(w->out, w->scan);
    return put_wrapper(w);
}

flt_status flt_write_wrapper(FILE *out, const flt_scan *scan, const flt_labels *labels, flt_error *err) {
    wrapper w = {.out = out, .scan = scan};
    flt_status status = flt_pinout_init(&w.outer_pins, scan, err);
    if (status == FLT_OK) status = flt_pinout_init_unwrapped(&w.core_pins, scan, err);
    if (status == FLT_OK &&
        !(flt_vl_connections_init(&w.outer, &w.outer_pins, labels) &&
          flt_vl_connections_init(&w.core, &w.core_pins, labels) && name_locals(&w) && put_modules(&w)))
        status = flt_fail_memory(err);
    flt_vl_connections_release(&w.outer);
    flt_vl_connections_release(&w.core);
    flt_pinout_release(&w.outer_pins);
    flt_pinout_release(&w.core_pins);
    return status;
}
