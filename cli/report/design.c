#include "cli/report/design.h"

#include "cli/os/alloc.h"

#include <inttypes.h>

static uint32_t chain_count(const flt_design *design) { return design->scan ? flt_scan_chain_count(design->scan) : 0; }

static const char *flip_flop_in(const flt_design *design, uint32_t chain, uint32_t cell) {
    return flt_netlist_flip_flop_name(design->netlist, flt_scan_flip_flop(design->scan, chain, cell));
}

/* Chains that --chains makes have no ports in the netlist, so they go by the names that a fail log uses. */
typedef struct {
    const char *in, *out;
    char made_in[32], made_out[32];
} ports;

static void find_ports(const flt_scan *scan, uint32_t chain, ports *names) {
    uint32_t n_channels = flt_scan_channel_count(scan);
    snprintf(names->made_in, sizeof names->made_in, "chain%" PRIu32, chain);
    snprintf(names->made_out, sizeof names->made_out, "%s%" PRIu32, n_channels ? "channel" : "chain",
             n_channels ? flt_scan_chain_channel(scan, chain) : chain);
    names->in = flt_scan_input_channel_count(scan) ? "decompressor"
                : flt_scan_in_port(scan, chain)    ? flt_scan_in_port(scan, chain)
                                                   : names->made_in;
    names->out = flt_scan_out_port(scan, chain) && !n_channels ? flt_scan_out_port(scan, chain) : names->made_out;
}

static const char *const role_names[] = {"data", "clock", "scan-enable", "scan-in"};

/* A protocol often gives every input a level, so these share a line. */
static void add_shift_levels(const flt_design *design, flt_table *facts) {
    flt_memstream memstream;
    FILE *out = flt_memstream_open(&memstream);
    flt_port_info port = {0};
    for (uint32_t i = 0, n = 0; flt_netlist_get_port(design->netlist, i, &port); i++)
        if (port.role == FLT_PORT_DATA && port.shift != 'X' && !port.is_held)
            fprintf(out, "%s%s=%c", n++ ? " " : "", port.name, port.shift);
    char *levels = flt_memstream_close(&memstream);
    if (*levels) flt_table_add_fact(facts, "In shift", "%s", levels);
    free(levels);
}

/* The ports that a shift needs at some level. */
static void add_controls(const flt_design *design, flt_table *facts) {
    flt_port_info port = {0};
    for (uint32_t i = 0; flt_netlist_get_port(design->netlist, i, &port); i++) {
        if (port.role == FLT_PORT_CLOCK)
            flt_table_add_fact(facts, "Clock", "%s%s", port.name, port.shift == '1' ? ", which rests at 1" : "");
        else if (port.shift != 'X' && (port.is_held || port.role != FLT_PORT_DATA))
            flt_table_add_fact(facts, port.is_held ? "Held" : "Scan-enable", "%s=%c", port.name, port.shift);
    }
    add_shift_levels(design, facts);
}

static void put_controls(const flt_design *design, json_t *report) {
    json_t *controls = flt_json_put(report, "controls", json_array());
    flt_port_info port = {0};
    for (uint32_t i = 0; flt_netlist_get_port(design->netlist, i, &port); i++) {
        if (port.shift == 'X') continue;
        json_t *entry = json_object();
        flt_json_put_text(entry, "port", port.name);
        flt_json_put_text(entry, "role", role_names[port.role]);
        flt_json_put_count(entry, "shift", port.shift == '1');
        flt_json_put(entry, "held", json_boolean(port.is_held));
        json_array_append_new(controls, entry);
    }
}

typedef const char *port_getter(const flt_scan *scan, uint32_t channel);

static void add_channel_ports(const flt_scan *scan, port_getter *port_of, const char *label, flt_table *facts) {
    if (!port_of(scan, 0)) return;
    flt_memstream list;
    FILE *out = flt_memstream_open(&list);
    for (uint32_t i = 0; port_of(scan, i); i++) fprintf(out, "%s%s", i ? " " : "", port_of(scan, i));
    char *text = flt_memstream_close(&list);
    flt_table_add_fact(facts, label, "%s", text);
    free(text);
}

void flt_add_codec_facts(const flt_scan *scan, flt_table *facts) {
    if (!scan || !flt_scan_input_channel_count(scan)) return;
    flt_table_add_fact(facts, "Codec", "%" PRIu32 " input and %" PRIu32 " output channels, %" PRIu32 " shifts a load",
                       flt_scan_input_channel_count(scan), flt_scan_channel_count(scan), flt_scan_shift_count(scan));
    add_channel_ports(scan, flt_scan_input_channel_port, "Channels in", facts);
    add_channel_ports(scan, flt_scan_output_channel_port, "Channels out", facts);
    if (flt_scan_input_channel_port(scan, 0))
        flt_table_add_fact(facts, "Masks", "%s", flt_scan_has_masks(scan) ? "set by each pattern" : "none");
}

static void put_channel_ports(const flt_scan *scan, port_getter *port_of, const char *key, json_t *report) {
    json_t *list = flt_json_put(report, key, json_array());
    for (uint32_t i = 0; port_of(scan, i); i++) json_array_append_new(list, flt_json_text(port_of(scan, i)));
}

void flt_put_codec(const flt_scan *scan, json_t *report) {
    if (!scan || !flt_scan_input_channel_count(scan)) return;
    flt_json_put_count(report, "codec.input_channels", flt_scan_input_channel_count(scan));
    flt_json_put_count(report, "codec.output_channels", flt_scan_channel_count(scan));
    flt_json_put_count(report, "codec.shifts", flt_scan_shift_count(scan));
    flt_json_put(report, "codec.masks", json_boolean(flt_scan_has_masks(scan)));
    put_channel_ports(scan, flt_scan_input_channel_port, "codec.input_ports", report);
    put_channel_ports(scan, flt_scan_output_channel_port, "codec.output_ports", report);
}

/* As in "channel0,2,5". */
static void add_scan_out(const flt_scan *scan, uint32_t chain, const char *first, flt_table *table) {
    flt_memstream list;
    FILE *out = flt_memstream_open(&list);
    fputs(first, out);
    for (uint32_t i = 1, channel; (channel = flt_scan_chain_outlet(scan, chain, i)) != FLT_NONE; i++)
        fprintf(out, ",%" PRIu32, channel);
    char *text = flt_memstream_close(&list);
    flt_table_add(table, "%s", text);
    free(text);
}

static void print_chains(const flt_design *design, FILE *out) {
    flt_table table = {.layout = ">><<<<"};
    flt_table_add_row(&table, "Chain|Length|Scan-in|Scan-out|Cell 0|Last cell");
    for (uint32_t chain = 0; chain < chain_count(design); chain++) {
        uint32_t length = flt_scan_chain_length(design->scan, chain);
        ports names;
        find_ports(design->scan, chain, &names);
        flt_table_add_count(&table, chain);
        flt_table_add_count(&table, length);
        flt_table_add(&table, "%s", names.in);
        add_scan_out(design->scan, chain, names.out, &table);
        flt_table_add(&table, "%s", flip_flop_in(design, chain, 0));
        flt_table_add(&table, "%s", flip_flop_in(design, chain, length - 1));
    }
    fputc('\n', out);
    flt_table_flush(&table, out);
}

void flt_design_print(const flt_design *design, flt_table *facts, FILE *out) {
    flt_netlist_info netlist = {0};
    flt_faults_info faults = {0};
    flt_netlist_get_info(design->netlist, &netlist);
    flt_netlist_count_faults(design->netlist, &faults);
    flt_table_add_fact(facts, "Inputs", "%" PRIu32, netlist.n_inputs - netlist.n_pulse_columns);
    flt_table_add_fact(facts, "Outputs", "%" PRIu32, netlist.n_outputs);
    flt_table_add_fact(facts, "Flip-flops", "%" PRIu32, netlist.n_flip_flops);
    flt_table_add_fact(facts, "Gates", "%" PRIu32, netlist.n_gates);
    flt_table_add_fact(facts, "Depth", "%" PRIu32, netlist.depth);
    flt_table_add_fact(facts, "Faults", "%" PRIu64 " (%" PRIu64 " collapsed)", faults.n_faults, faults.n_collapsed);
    add_controls(design, facts);
    if (netlist.n_set_up_cycles) flt_table_add_fact(facts, "Set-up cycles", "%" PRIu32, netlist.n_set_up_cycles);
    flt_add_codec_facts(design->scan, facts);
    flt_table_flush(facts, out);
    if (chain_count(design)) print_chains(design, out);
}

static json_t *chain_json(const flt_design *design, uint32_t chain) {
    uint32_t length = flt_scan_chain_length(design->scan, chain);
    ports names;
    find_ports(design->scan, chain, &names);
    json_t *entry = json_object();
    flt_json_put_text(entry, "scan_in", names.in);
    flt_json_put_text(entry, "scan_out", names.out);
    flt_json_put_count(entry, "length", length);
    if (flt_scan_input_channel_count(design->scan)) {
        json_t *channels = flt_json_put(entry, "channels", json_array());
        for (uint32_t i = 0, channel; (channel = flt_scan_chain_outlet(design->scan, chain, i)) != FLT_NONE; i++)
            json_array_append_new(channels, json_integer(channel));
    }
    json_t *cells = flt_json_put(entry, "cells", json_array());
    for (uint32_t cell = 0; cell < length; cell++)
        json_array_append_new(cells, flt_json_text(flip_flop_in(design, chain, cell)));
    json_t *inverted = flt_json_put(entry, "inverted_cells", json_array());
    for (uint32_t cell = 0; cell < length; cell++)
        if (flt_scan_cell_inverted(design->scan, chain, cell)) json_array_append_new(inverted, json_integer(cell));
    return entry;
}

void flt_design_put(const flt_design *design, json_t *report) {
    flt_netlist_info netlist = {0};
    flt_faults_info faults = {0};
    flt_netlist_get_info(design->netlist, &netlist);
    flt_netlist_count_faults(design->netlist, &faults);
    flt_json_put_count(report, "inputs", netlist.n_inputs - netlist.n_pulse_columns);
    flt_json_put_count(report, "outputs", netlist.n_outputs);
    flt_json_put_count(report, "flip_flops", netlist.n_flip_flops);
    flt_json_put_count(report, "gates", netlist.n_gates);
    flt_json_put_count(report, "depth", netlist.depth);
    flt_json_put_count(report, "faults.total", faults.n_faults);
    flt_json_put_count(report, "faults.collapsed", faults.n_collapsed);
    put_controls(design, report);
    flt_json_put_count(report, "set_up_cycles", netlist.n_set_up_cycles);
    flt_put_codec(design->scan, report);
    json_t *chains = flt_json_put(report, "chains", json_array());
    for (uint32_t chain = 0; chain < chain_count(design); chain++)
        json_array_append_new(chains, chain_json(design, chain));
}
