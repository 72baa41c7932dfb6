/* Writes STIL in the shape that TetraMAX gives it. A first load with the label "chain test" is the flush test. */
#include "parser/patterns/cycles.h"

#include <inttypes.h>
#include <string.h>

enum { NAMES_PER_LINE = 6 };

static void put_group(FILE *out, const char *name, const flt_pinout *pins, const flt_tester_pin *list, size_t n,
                      bool only_scan) {
    size_t n_written = 0;
    for (size_t i = 0; i < n; i++) {
        if (only_scan && list[i].chain == FLT_NONE) continue;
        if (n_written)
            fputs(n_written % NAMES_PER_LINE ? " + " : " +\n        ", out);
        else
            fprintf(out, "    \"%s\" = '", name);
        fprintf(out, "\"%s\"", flt_pin_name(pins, &list[i]));
        n_written++;
    }
    if (n_written) fputs("';\n", out);
}

static void put_signals(FILE *out, const flt_pinout *pins) {
    fputs("Signals {\n", out);
    for (const flt_tester_pin *p = pins->inputs.at; p < pins->inputs.at + pins->inputs.n; p++)
        fprintf(out, "    \"%s\" In%s\n", flt_pin_name(pins, p), p->chain == FLT_NONE ? ";" : " { ScanIn; }");
    for (const flt_tester_pin *p = pins->outputs.at; p < pins->outputs.at + pins->outputs.n; p++)
        fprintf(out, "    \"%s\" Out%s\n", flt_pin_name(pins, p), p->chain == FLT_NONE ? ";" : " { ScanOut; }");
    fputs("}\nSignalGroups {\n", out);
    put_group(out, "_pi", pins, pins->inputs.at, pins->inputs.n, false);
    put_group(out, "_po", pins, pins->outputs.at, pins->outputs.n, false);
    put_group(out, "_si", pins, pins->inputs.at, pins->inputs.n, true);
    put_group(out, "_so", pins, pins->outputs.at, pins->outputs.n, true);
    fputs("}\nTiming {\n    WaveformTable \"_default_WFT_\" {\n        Period '100ns';\n        Waveforms {\n"
          "            \"_pi\" { 01ZN { '0ns' D/U/Z/N; } }\n"
          "            \"_po\" { XLHT { '0ns' X; '40ns' X/L/H/T; } }\n",
          out);
    for (const flt_tester_pin *p = pins->inputs.at; p < pins->inputs.at + pins->inputs.n; p++)
        if (p->is_clock)
            fprintf(out, "            \"%s\" { P { %s } }\n", flt_pin_name(pins, p),
                    p->shift == '1' ? "'0ns' U; '50ns' D; '75ns' U;" : "'0ns' D; '50ns' U; '75ns' D;");
    fputs("        }\n    }\n}\n", out);
}

static void put_chain(FILE *out, const flt_pinout *pins, uint32_t chain) {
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
    fprintf(out, "%s;\n        ScanMasterClock", cells->unload_inverts ? " !" : "");
    for (const flt_tester_pin *p = pins->inputs.at; p < pins->inputs.at + pins->inputs.n; p++)
        if (p->is_clock) fprintf(out, " \"%s\"", flt_pin_name(pins, p));
    fputs(";\n    }\n", out);
}

static void put_procedures(FILE *out, const flt_pinout *pins) {
    fputs("Procedures {\n", out);
    if (pins->scan->n_chains) {
        fputs("    \"load_unload\" {\n        W \"_default_WFT_\";\n        C { \"_pi\"=", out);
        for (size_t i = 0; i < pins->inputs.n; i++) putc(pins->inputs.at[i].shift == '1' ? '1' : '0', out);
        fprintf(out, "; \"_po\"=\\r%zu X ; }\n        Shift { V {", pins->outputs.n);
        for (const flt_tester_pin *p = pins->inputs.at; p < pins->inputs.at + pins->inputs.n; p++)
            if (p->is_clock) fprintf(out, " \"%s\"=P;", flt_pin_name(pins, p));
        fputs(" \"_si\"=#; \"_so\"=#; } }\n    }\n", out);
    }
    fprintf(out,
            "    \"capture\" {\n        W \"_default_WFT_\";\n        V { \"_pi\"=\\r%zu # ; \"_po\"=\\r%zu # ; }\n    "
            "}\n}\n",
            pins->inputs.n, pins->outputs.n);
}

static void put_levels(FILE *out, const char *levels, size_t n, const char *spelling) {
    for (size_t i = 0; i < n; i++) putc(levels[i] == 'P' ? 'P' : spelling[levels[i] == 'X' ? 2 : levels[i] - '0'], out);
}

/* `stimulus` is NULL for the last unload. */
static void put_shift(flt_pattern_writer *writer, const char *stimulus) {
    flt_cycles *c = writer->state;
    const flt_scan *scan = writer->scan;
    fputs(" Call \"load_unload\" {\n", writer->out);
    for (uint32_t chain = 0; chain < scan->n_chains; chain++) {
        if (c->has_unload) {
            fprintf(writer->out,
                    "        \"%s\"=", flt_pin_name(&c->pins, &c->pins.outputs.at[c->pins.scan_out[chain]]));
            for (uint32_t t = 0; t < scan->max_length; t++)
                put_levels(writer->out, &(char){flt_cycles_scan_out(c, chain, t)}, 1, "LHX");
            fputs(";\n", writer->out);
        }
        if (!stimulus) continue;
        fprintf(writer->out, "        \"%s\"=", flt_pin_name(&c->pins, &c->pins.inputs.at[c->pins.scan_in[chain]]));
        for (uint32_t t = 0; t < scan->max_length; t++)
            put_levels(writer->out, &(char){flt_cycles_scan_in(c, stimulus, chain, t)}, 1, "01N");
        fputs(";\n", writer->out);
    }
    fputs("    }\n   ", writer->out);
}

static flt_status check_names(const flt_pinout *pins, flt_error *err) {
    const flt_netlist *nl = pins->scan->netlist;
    if (!pins->inputs.n) return flt_refuse(err, "STIL needs a netlist with inputs");
    for (const flt_tester_pin *p = pins->outputs.at; p < pins->outputs.at + pins->outputs.n; p++)
        if (p->input != FLT_NONE)
            return flt_refuse(err,
                              "STIL cannot drive port '%s' weakly and measure it at once; write vectors or a testbench",
                              flt_pin_name(pins, p));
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
    if (writer->scan->n_chains) fputs("ScanStructures {\n", out);
    for (uint32_t chain = 0; chain < writer->scan->n_chains; chain++) put_chain(out, &c->pins, chain);
    if (writer->scan->n_chains) fputs("}\n", out);
    fputs("PatternBurst \"_burst_\" { PatList { \"_pattern_\"; } }\nPatternExec { PatternBurst \"_burst_\"; }\n", out);
    put_procedures(out, &c->pins);
    fputs("Pattern \"_pattern_\" {\n    W \"_default_WFT_\";\n   ", out);
    if (!flt_has_own_flush(writer->scan, writer->source)) return FLT_OK;
    fputs(" \"chain test\":", out);
    put_shift(writer, c->flush);
    flt_cycles_expect_load(c, c->flush);
    return FLT_OK;
}

static void add(flt_pattern_writer *writer, const char *stimulus, const char *response) {
    flt_cycles *c = writer->state;
    fprintf(writer->out, " \"pattern %" PRIu32 "\":", writer->n_written);
    if (writer->scan->n_chains) put_shift(writer, stimulus);
    for (uint32_t cycle = 0; cycle < writer->netlist->test_access.procedure.n_cycles; cycle++) {
        flt_cycles_capture(writer, cycle, stimulus, response);
        fputs(" Call \"capture\" {\n        \"_pi\"=", writer->out);
        put_levels(writer->out, c->inputs, c->pins.inputs.n, "01N");
        fputs(";\n        \"_po\"=", writer->out);
        put_levels(writer->out, c->outputs, c->pins.outputs.n, "LHX");
        fputs(";\n    }\n   ", writer->out);
    }
}

static void end(flt_pattern_writer *writer) {
    if (writer->scan->n_chains) {
        fputs(" \"last unload\":", writer->out);
        put_shift(writer, NULL);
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
