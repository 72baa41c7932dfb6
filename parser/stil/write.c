/* Writes STIL in the shape that TetraMAX gives it, with its names for procedures, by which some readers find the
 * patterns. A first load with the label "chain test" is the flush test, and "chain_pattern K" are further flushes.
 *
 * As in Tessent's files, a channel is declared as if it were a chain. A block of our own says what lies behind it. */
#include "model/pulses.h"
#include "parser/patterns/cycles.h"

#include <inttypes.h>
#include <string.h>

enum { NAMES_PER_LINE = 6 };

/* The first three groups share out all signals, so a pad takes one character for its drive or its comparison. */
typedef enum { INPUTS, OUTPUTS, PADS, SCAN_INS, SCAN_OUTS, N_GROUPS } group;

static const char *const group_names[N_GROUPS] = {"_pi", "_po", "_io", "_si", "_so"};

/* Steps through the pins of a group, from NULL to NULL. A pad comes as its input. */
static const flt_tester_pin *next_in(const flt_pinout *pins, group g, const flt_tester_pin *pin) {
    bool is_out = g == OUTPUTS || g == SCAN_OUTS;
    const flt_tester_pin *list = is_out ? pins->outputs.at : pins->inputs.at;
    for (size_t i = pin ? (size_t)(pin - list) + 1 : 0; i < (is_out ? pins->outputs.n : pins->inputs.n); i++)
        if (g >= SCAN_INS ? list[i].scan_pin != FLT_NONE : (list[i].twin != FLT_NONE) == (g == PADS)) return &list[i];
    return NULL;
}

static size_t count_in(const flt_pinout *pins, group g) {
    size_t n_pads = pins->scan->netlist->n_pads, n = 0;
    for (const flt_tester_pin *p = NULL; g >= SCAN_INS && (p = next_in(pins, g, p));) n++;
    if (g >= SCAN_INS) return n;
    return g == PADS ? n_pads : (g == INPUTS ? pins->inputs.n : pins->outputs.n) - n_pads;
}

static bool is_scan_out_pad(const flt_pinout *pins, const flt_tester_pin *input) {
    return input->twin != FLT_NONE && pins->outputs.at[input->twin].scan_pin != FLT_NONE;
}

static void put_group(FILE *out, const flt_pinout *pins, group g) {
    size_t n_written = 0;
    for (const flt_tester_pin *p = NULL; (p = next_in(pins, g, p)); n_written++) {
        if (n_written)
            fputs(n_written % NAMES_PER_LINE ? " + " : " +\n        ", out);
        else
            fprintf(out, "    \"%s\" = '", group_names[g]);
        fprintf(out, "\"%s\"", flt_pin_name(pins, p));
    }
    if (n_written) fputs("';\n", out);
}

static void put_signals(FILE *out, const flt_pinout *pins) {
    static const char drives[] = "01ZN { '0ns' D/U/Z/N; }";
    fputs("Signals {\n", out);
    for (const flt_tester_pin *p = pins->inputs.at; p < pins->inputs.at + pins->inputs.n; p++)
        fprintf(out, "    \"%s\" %s%s\n", flt_pin_name(pins, p), p->twin == FLT_NONE ? "In" : "InOut",
                p->scan_pin != FLT_NONE    ? " { ScanIn; }"
                : is_scan_out_pad(pins, p) ? " { ScanOut; }"
                                           : ";");
    for (const flt_tester_pin *p = NULL; (p = next_in(pins, OUTPUTS, p));)
        fprintf(out, "    \"%s\" Out%s\n", flt_pin_name(pins, p), p->scan_pin == FLT_NONE ? ";" : " { ScanOut; }");
    fputs("}\nSignalGroups {\n", out);
    for (group g = 0; g < N_GROUPS; g++) put_group(out, pins, g);
    fputs("}\nTiming {\n    WaveformTable \"_default_WFT_\" {\n        Period '100ns';\n        Waveforms {\n", out);
    if (count_in(pins, INPUTS)) fprintf(out, "            \"_pi\" { %s }\n", drives);
    if (count_in(pins, OUTPUTS)) fputs("            \"_po\" { XLHT { '0ns' X; '40ns' X/L/H/T; } }\n", out);
    if (count_in(pins, PADS))
        fprintf(out, "            \"_io\" { %s XLHT { '0ns' Z; '0ns' X; '40ns' X/L/H/T; } }\n", drives);
    for (const flt_tester_pin *p = pins->inputs.at; p < pins->inputs.at + pins->inputs.n; p++)
        if (p->is_clock)
            fprintf(out, "            \"%s\" { P { %s } }\n", flt_pin_name(pins, p),
                    p->shift == '1' ? "'0ns' U; '50ns' D; '75ns' U;" : "'0ns' D; '50ns' U; '75ns' D;");
    if (pins->updates)
        fprintf(out, "            \"%s\" { P { '0ns' D; '90ns' U; '95ns' D; } }\n",
                flt_pin_name(pins, &pins->inputs.at[pins->edt_clock]));
    fputs("        }\n    }\n}\n", out);
}

/* A chain names its clock only if the design has no other. */
static const flt_tester_pin *master_clock(const flt_pinout *pins) {
    const flt_tester_pin *clock = NULL;
    for (const flt_tester_pin *p = pins->inputs.at; p < pins->inputs.at + pins->inputs.n; p++) {
        if (p->is_clock && clock) return NULL;
        if (p->is_clock) clock = p;
    }
    return clock;
}

static void put_chain(FILE *out, const flt_pinout *pins, uint32_t chain, const flt_tester_pin *clock) {
    const flt_scan *scan = pins->scan;
    const flt_scan_cell *cells = flt_chain_cells(scan, chain);
    fprintf(out,
            "    ScanChain \"chain%" PRIu32 "\" {\n        ScanLength %" PRIu32
            ";\n        ScanIn \"%s\";\n        ScanOut \"%s\";\n"
            "        ScanInversion %d;\n        ScanCells",
            chain, flt_chain_length(scan, chain), flt_pin_name(pins, &pins->inputs.at[pins->scan_in[chain]]),
            flt_pin_name(pins, &pins->outputs.at[pins->scan_out[chain]]), flt_chain_inverts(scan, chain));
    bool inverted = false;
    for (uint32_t cell = flt_chain_length(scan, chain), n = 1; cell-- > 0; n++) {
        fprintf(out, "%s%s\"%s\"", n % NAMES_PER_LINE ? " " : "\n            ",
                cells[cell].load_inverts == inverted ? "" : "! ",
                flt_netlist_flip_flop_name(scan->netlist, cells[cell].flip_flop));
        inverted = cells[cell].load_inverts;
    }
    fprintf(out, "%s;\n", cells->unload_inverts ? " !" : "");
    if (clock) fprintf(out, "        ScanMasterClock \"%s\";\n", flt_pin_name(pins, clock));
    fputs("    }\n", out);
}

static void put_channel(FILE *out, const flt_pinout *pins, uint32_t channel) {
    fprintf(out, "    ScanChain \"channel%" PRIu32 "\" {\n        ScanLength %" PRIu32 ";\n", channel,
            flt_scan_shift_count(pins->scan));
    if (channel < pins->n_scan_ins)
        fprintf(out, "        ScanIn \"%s\";\n", flt_pin_name(pins, &pins->inputs.at[pins->scan_in[channel]]));
    if (channel < pins->n_scan_outs)
        fprintf(out, "        ScanOut \"%s\";\n", flt_pin_name(pins, &pins->outputs.at[pins->scan_out[channel]]));
    fputs("    }\n", out);
}

/* A netlist knows its own codec. */
static void put_architecture(FILE *out, const flt_scan *scan) {
    const flt_scan_params *p = &scan->params;
    if (!flt_scan_is_wrapped(scan)) return;
    fputs("UserKeywords ScanArchitecture;\nScanArchitecture {\n", out);
    if (p->n_chains) fprintf(out, "    Chains %" PRIu32 ";\n", p->n_chains);
    if (p->n_input_channels) fprintf(out, "    InputChannels %" PRIu32 ";\n", p->n_input_channels);
    fprintf(out, "    OutputChannels %" PRIu32 ";\n%s}\n", p->n_channels, p->bypass ? "    Bypass;\n" : "");
}

static void put_scan_structures(FILE *out, const flt_pinout *pins) {
    const flt_scan *scan = pins->scan;
    const flt_tester_pin *clock = master_clock(pins);
    fputs("ScanStructures {\n", out);
    for (uint32_t i = 0; i < FLT_MAX(pins->n_scan_ins, pins->n_scan_outs); i++)
        if (scan->compacted)
            put_channel(out, pins, i);
        else
            put_chain(out, pins, i, clock);
    fputs("}\n", out);
    put_architecture(out, scan);
}

static const char *const load_names[] = {[FLT_WHOLE_LOAD] = "load_unload",
                                         [FLT_FLUSH_LOAD] = "load_flush",
                                         [FLT_LOAD_AFTER_FLUSH] = "unload_flush",
                                         [FLT_LOAD_BETWEEN_FLUSHES] = "next_flush"};

static void put_repeated(FILE *out, const flt_pinout *pins, group g, char character) {
    if (count_in(pins, g)) fprintf(out, " \"%s\"=\\r%zu %c ;", group_names[g], count_in(pins, g), character);
}

/* The inputs of a cycle of a load, with 0 for those that do not matter. With `unloads` the scan-outs take data, so the
 * pads go one by one. */
static void put_load_inputs(FILE *out, flt_cycles *c, bool unloads) {
    const flt_pinout *pins = &c->pins;
    for (size_t i = 0; i < pins->inputs.n; i++)
        if (c->inputs[i] == 'X' || (c->inputs[i] == FLT_ROW_SCAN_BIT && pins->inputs.at[i].scan_pin == FLT_NONE))
            c->inputs[i] = '0';
    if (count_in(pins, INPUTS)) fputs(" \"_pi\"=", out);
    for (const flt_tester_pin *p = NULL; (p = next_in(pins, INPUTS, p));) putc(c->inputs[p - pins->inputs.at], out);
    if (count_in(pins, INPUTS)) putc(';', out);
    for (const flt_tester_pin *p = NULL; (p = next_in(pins, PADS, p));)
        if (!unloads || !is_scan_out_pad(pins, p))
            fprintf(out, " \"%s\"=%c;", flt_pin_name(pins, p), c->inputs[p - pins->inputs.at]);
    put_repeated(out, pins, unloads ? SCAN_OUTS : OUTPUTS, unloads ? '#' : 'X');
}

static void take_shift_levels(flt_cycles *c) {
    for (size_t i = 0; i < c->pins.inputs.n; i++) c->inputs[i] = c->pins.inputs.at[i].shift;
}

/* A vector of the protocol. Inputs that it leaves open have their levels for shifting. */
static void put_row(FILE *out, flt_cycles *c, uint32_t row) {
    bool shifts = flt_sequence_shifts_in(&c->pins.scan->netlist->test_access.sequence, row);
    take_shift_levels(c);
    flt_cycles_take_row(c, row);
    for (uint32_t i = 0; shifts && c->pins.is_wrapped && i < c->pins.n_scan_ins; i++)
        c->inputs[c->pins.scan_in[i]] = FLT_ROW_SCAN_BIT;
    fputs("        V {", out);
    put_load_inputs(out, c, shifts);
    fputs(" }\n", out);
}

static void put_update(FILE *out, flt_cycles *c) {
    take_shift_levels(c);
    flt_cycles_take_update(c);
    fputs("        V {", out);
    put_load_inputs(out, c, false);
    fputs(" }\n", out);
}

/* If the last shift launches, the inputs that shifting leaves free must have their values by then. */
static bool comes_with_load(const flt_pinout *pins, const flt_tester_pin *pin) {
    return pins->scan->netlist->test_access.procedure.launch == FLT_LAUNCH_ON_SHIFT && pin->shift == 'X' &&
           pin->column != FLT_NONE && pin->scan_pin == FLT_NONE;
}

static void put_early_inputs(FILE *out, const flt_pinout *pins) {
    bool any = false;
    for (const flt_tester_pin *p = pins->inputs.at; p < pins->inputs.at + pins->inputs.n; p++) {
        if (!comes_with_load(pins, p)) continue;
        fprintf(out, "%s \"%s\"=#;", any ? "" : "        V {", flt_pin_name(pins, p));
        any = true;
    }
    if (any) fputs(" }\n", out);
}

static void put_plain_shift(FILE *out, flt_cycles *c) {
    const flt_pinout *pins = &c->pins;
    take_shift_levels(c);
    fputs("        C {", out);
    put_load_inputs(out, c, false);
    fputs(" }\n", out);
    put_early_inputs(out, pins);
    fputs("        Shift { V {", out);
    for (const flt_tester_pin *p = pins->inputs.at; p < pins->inputs.at + pins->inputs.n; p++)
        if (p->is_clock || (pins->updates && p == &pins->inputs.at[pins->edt_clock]))
            fprintf(out, " \"%s\"=P;", flt_pin_name(pins, p));
    for (group g = SCAN_INS; g <= SCAN_OUTS; g++) put_repeated(out, pins, g, '#');
    fputs(" } }\n", out);
}

static void put_load_procedure(FILE *out, flt_cycles *c, flt_load_kind kind) {
    const flt_sequence *sequence = &c->pins.scan->netlist->test_access.sequence;
    flt_load load = flt_sequence_load(sequence, kind, flt_scan_shift_count(c->pins.scan));
    fprintf(out, "    \"%s\" {\n        W \"_default_WFT_\";\n", load_names[kind]);
    if (c->pins.updates) put_update(out, c);
    for (uint32_t cycle = 0; cycle < load.n_cycles; cycle++) {
        uint32_t row = flt_load_row(sequence, load, cycle);
        if (row != FLT_NONE) put_row(out, c, row);
        if (cycle == load.n_before) put_plain_shift(out, c);
    }
    fputs("    }\n", out);
}

/* The levels that every capture has, so that the file can serve as a protocol too. */
static void put_fixed_levels(FILE *out, const flt_pinout *pins) {
    const flt_test_access *access = &pins->scan->netlist->test_access;
    bool any = false;
    for (uint32_t i = 0; i < access->n_ports; i++) {
        const flt_port *port = &access->ports[i];
        if (!port->is_held && !(port->role == FLT_PORT_SCAN_ENABLE && access->sequence.width)) continue;
        fprintf(out, "%s \"%s\"=%c;", any ? "" : "        F {", flt_pin_name(pins, &pins->inputs.at[i]),
                port->is_held ? port->shift : port->capture);
        any = true;
    }
    if (any) fputs(" }\n", out);
}

static const char *cycle_name(bool is_last) { return is_last ? "multiclock_capture" : "multiclock_launch"; }

static void put_cycle_procedure(FILE *out, const flt_pinout *pins, bool is_last) {
    fprintf(out, "    \"%s\" {\n        W \"_default_WFT_\";\n", cycle_name(is_last));
    put_fixed_levels(out, pins);
    fputs("        V {", out);
    for (group g = INPUTS; g <= PADS; g++) put_repeated(out, pins, g, '#');
    fputs(" }\n    }\n", out);
}

static void put_procedures(FILE *out, flt_cycles *c) {
    const flt_pinout *pins = &c->pins;
    const flt_sequence *sequence = &pins->scan->netlist->test_access.sequence;
    fputs("Procedures {\n", out);
    if (pins->scan->n_chains) put_load_procedure(out, c, FLT_WHOLE_LOAD);
    if (flt_test_access_steps(&pins->scan->netlist->test_access)) {
        put_load_procedure(out, c, FLT_FLUSH_LOAD);
        put_load_procedure(out, c, FLT_LOAD_AFTER_FLUSH);
        if (pins->scan->n_flushes > 1) put_load_procedure(out, c, FLT_LOAD_BETWEEN_FLUSHES);
    }
    put_cycle_procedure(out, pins, true);
    if (pins->scan->netlist->test_access.procedure.n_cycles > 1) put_cycle_procedure(out, pins, false);
    fputs("}\n", out);
    if (!sequence->n_set_up) return;
    fputs("MacroDefs {\n    \"test_setup\" {\n        W \"_default_WFT_\";\n", out);
    for (uint32_t row = 0; row < sequence->n_set_up; row++) put_row(out, c, row);
    fputs("    }\n}\n", out);
}

static char drive_of(char level) { return (char)(level == 'X' ? 'N' : level); }
static char comparison_of(char level) { return (char)(level == 'X' ? 'X' : "LH"[level - '0']); }

/* The data of a group in the cycle at hand. */
static void put_data(FILE *out, const flt_cycles *c, group g) {
    const flt_pinout *pins = &c->pins;
    if (!count_in(pins, g)) return;
    fprintf(out, "        \"%s\"=", group_names[g]);
    for (const flt_tester_pin *p = NULL; (p = next_in(pins, g, p));)
        if (g == OUTPUTS)
            putc(comparison_of(c->outputs[p - pins->outputs.at]), out);
        else if (g == PADS && c->outputs[p->twin] != 'X')
            putc(comparison_of(c->outputs[p->twin]), out);
        else
            putc(drive_of(c->inputs[p - pins->inputs.at]), out);
    fputs(";\n", out);
}

static void put_scan_data(FILE *out, const flt_cycles *c, uint32_t i) {
    const flt_pinout *pins = &c->pins;
    if (c->has_unload && i < pins->n_scan_outs) {
        fprintf(out, "        \"%s\"=", flt_pin_name(pins, &pins->outputs.at[pins->scan_out[i]]));
        uint32_t n = pins->scan->codec ? flt_scan_shift_count(pins->scan) : flt_scan_channel_length(pins->scan, i);
        for (uint32_t t = 0; t < n; t++) putc(comparison_of(flt_cycles_scan_out(c, i, t)), out);
        fputs(";\n", out);
    }
    if (i >= pins->n_scan_ins || !flt_cycles_drives(c, i)) return;
    fprintf(out, "        \"%s\"=", flt_pin_name(pins, &pins->inputs.at[pins->scan_in[i]]));
    for (uint32_t t = flt_cycles_first_shift(c, i); t < flt_scan_shift_count(pins->scan); t++)
        putc(drive_of(flt_cycles_scan_in(c, i, t)), out);
    fputs(";\n", out);
}

/* The call of the load at hand. Each chain's data has its own length; STIL pads it to that of the longest. */
static void put_load(flt_pattern_writer *writer) {
    const flt_cycles *c = writer->state;
    bool steps = flt_test_access_steps(&writer->netlist->test_access);
    fprintf(writer->out, " Call \"%s\" {\n", load_names[steps ? c->kind : FLT_WHOLE_LOAD]);
    for (const flt_tester_pin *p = c->pins.inputs.at; p < c->pins.inputs.at + c->pins.inputs.n; p++)
        if (comes_with_load(&c->pins, p))
            fprintf(writer->out, "        \"%s\"=%c;\n", flt_pin_name(&c->pins, p),
                    c->stimulus ? drive_of(c->stimulus[flt_launch_column(writer->netlist, p->column)]) : 'N');
    for (uint32_t i = 0; i < FLT_MAX(c->pins.n_scan_ins, c->pins.n_scan_outs); i++) put_scan_data(writer->out, c, i);
    fputs("    }\n   ", writer->out);
}

static flt_status check_names(const flt_pinout *pins, flt_error *err) {
    const flt_netlist *nl = pins->scan->netlist;
    if (!pins->inputs.n) return flt_refuse(err, "STIL needs a netlist with inputs");
    for (uint32_t i = 0; i < pins->names.n + nl->n_flip_flops; i++) {
        const char *name =
            i < pins->names.n ? flt_names_get(&pins->names, i) : flt_netlist_flip_flop_name(nl, i - pins->names.n);
        if (strpbrk(name, "\"'")) return flt_refuse(err, "STIL cannot spell the quote in the name %s", name);
    }
    return FLT_OK;
}

static flt_status begin(flt_pattern_writer *writer, flt_error *err) {
    FLT_TRY(flt_cycles_begin(writer, NULL, err));
    flt_cycles *c = writer->state;
    FILE *out = writer->out;
    FLT_TRY(check_names(&c->pins, err));
    fputs("STIL 1.0;\n", out);
    put_signals(out, &c->pins);
    if (writer->scan->n_chains) put_scan_structures(out, &c->pins);
    fputs("PatternBurst \"_burst_\" { PatList { \"_pattern_\"; } }\nPatternExec { PatternBurst \"_burst_\"; }\n", out);
    put_procedures(out, c);
    fputs("Pattern \"_pattern_\" {\n    W \"_default_WFT_\";\n   ", out);
    const flt_sequence *sequence = &writer->netlist->test_access.sequence;
    if (sequence->n_set_up) fputs(" Macro \"test_setup\";\n   ", out);
    for (uint32_t number = 0; number < flt_own_flush_count(writer->scan, writer->source); number++) {
        if (number)
            fprintf(out, " \"chain_pattern %" PRIu32 "\":", number);
        else
            fputs(" \"chain test\":", out);
        flt_cycles_load_flush(writer, number);
        put_load(writer);
        flt_cycles_expect_flush(writer, number);
    }
    return FLT_OK;
}

static void add(flt_pattern_writer *writer, const char *stimulus, const char *response) {
    flt_cycles *c = writer->state;
    fprintf(writer->out, " \"pattern %" PRIu32 "\":", writer->n_written);
    flt_cycles_load_pattern(writer, stimulus);
    if (writer->scan->n_chains) put_load(writer);
    uint32_t n_cycles = writer->netlist->test_access.procedure.n_cycles;
    for (uint32_t cycle = 0; cycle < n_cycles; cycle++) {
        flt_cycles_capture(writer, cycle, stimulus, response);
        fprintf(writer->out, " Call \"%s\" {\n", cycle_name(cycle + 1 == n_cycles));
        for (group g = INPUTS; g <= PADS; g++) put_data(writer->out, c, g);
        fputs("    }\n   ", writer->out);
    }
}

static void end(flt_pattern_writer *writer) {
    if (writer->scan->n_chains) {
        fputs(" \"last unload\":", writer->out);
        flt_cycles_load_pattern(writer, NULL);
        put_load(writer);
    }
    fputs(" Ann {* end of the patterns *}\n}\n", writer->out);
}

const flt_pattern_printer flt_stil_printer = {.name = "stil",
                                              .suffix = ".stil",
                                              .shifts = true,
                                              .begin = begin,
                                              .add = add,
                                              .end = end,
                                              .release = flt_cycles_free};
