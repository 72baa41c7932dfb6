/* The module of a codec, as model/edt.h describes it. Without a decompressor it is a compactor with a mask pin for each
 * chain. An always block has no operators, so that the design can be read back as a netlist. */
#include "parser/verilog/codec.h"

#include "netlist/bypass.h"

#include <inttypes.h>

enum { TERMS_PER_LINE = 8 };

static void put_bus(FILE *out, const char *kind, uint32_t width, const char *name, const char *after) {
    fprintf(out, "  %s [%" PRIu32 ":0] %s%s\n", kind, width - 1, name, after);
}

static void put_ports(FILE *out, const flt_scan *scan) {
    if (scan->edt) {
        fputs("  input edt_clock,\n  input edt_update,\n  input edt_bypass,\n", out);
        put_bus(out, "input", scan->edt->n_inputs, "channel_in", ",");
        put_bus(out, "output", scan->n_chains, "chain_in", ",");
    } else {
        put_bus(out, "input", scan->n_chains, "chain_mask", ",");
    }
    put_bus(out, "input", scan->n_chains, "chain_out", ",");
    put_bus(out, "output", scan->n_channels, "channel_out", "\n);");
}

static void put_stage(FILE *out, const flt_edt *edt, uint32_t stage) {
    uint32_t n = edt->polynomial.degree;
    fprintf(out, "  assign ring_next[%" PRIu32 "] = ring[%" PRIu32 "]", stage, (stage + n - 1) % n);
    for (const flt_edt_feedback *f = edt->feedbacks; f < edt->feedbacks + FLT_COUNT(edt->feedbacks); f++)
        if (f->to == stage) fprintf(out, " ^ ring[%" PRIu32 "]", f->from);
    for (uint32_t channel = 0; channel < edt->n_inputs; channel++)
        for (uint32_t i = 0; i < FLT_EDT_INJECTORS; i++)
            if (edt->injectors[channel][i] == stage) fprintf(out, " ^ channel_in[%" PRIu32 "]", channel);
    fputs(";\n", out);
}

static void put_ring(FILE *out, const flt_edt *edt) {
    uint32_t n = edt->polynomial.degree;
    fprintf(out, "\n  // Ring generator, for x^%" PRIu32, n);
    for (uint32_t power = n; --power > 0;)
        if (flt_bit(edt->polynomial.low.word, power)) fprintf(out, " + x^%" PRIu32, power);
    fputs(" + 1. An update clears it.\n", out);
    put_bus(out, "reg", n, "ring", ";");
    put_bus(out, "wire", n, "ring_next", ";");
    for (uint32_t stage = 0; stage < n; stage++) put_stage(out, edt, stage);
    fprintf(out, "  wire [%" PRIu32 ":0] ring_d = ring_next & {%" PRIu32 "{~edt_update}};\n", n - 1, n);
    fputs("  always @(posedge edt_clock) ring <= ring_d;\n", out);
}

static void put_phase_shifter(FILE *out, const flt_edt *edt) {
    fputs("\n  // Phase shifter\n", out);
    put_bus(out, "wire", edt->n_chains, "expanded", ";");
    for (uint32_t chain = 0; chain < edt->n_chains; chain++) {
        fprintf(out, "  assign expanded[%" PRIu32 "] =", chain);
        for (uint32_t i = 0; i < FLT_EDT_TAPS; i++)
            fprintf(out, "%s ring[%" PRIu32 "]", i ? " ^" : "", edt->taps[chain][i]);
        fputs(";\n", out);
    }
}

static void put_masks(FILE *out, const flt_edt *edt) {
    uint32_t n = edt->n_chains;
    fputs(
        "\n  // The mask register keeps the last bits of a load, and an update holds them for the unload that follows."
        "\n  // Bit 0 turns masking on, and bit 1 + i then hides chain i.\n",
        out);
    put_bus(out, "reg", n + 1, "mask, hold", ";");
    fprintf(out,
            "  always @(posedge edt_clock) mask <= {mask[%" PRIu32 ":0], channel_in};\n"
            "  wire [%" PRIu32 ":0] hold_d = edt_update ? mask : hold;\n"
            "  always @(posedge edt_clock) hold <= hold_d;\n"
            "  wire [%" PRIu32 ":0] chain_mask = hold[%" PRIu32 ":1] & {%" PRIu32 "{hold[0]}};\n",
            n - edt->n_inputs, n, n - 1, n, n);
}

static void put_compactor(FILE *out, const flt_scan *scan, const char *sums) {
    fprintf(out, "  wire [%" PRIu32 ":0] shown = chain_out & ~chain_mask;\n", scan->n_chains - 1);
    for (uint32_t channel = 0; channel < scan->n_channels; channel++) {
        fprintf(out, "  assign %s[%" PRIu32 "] =", sums, channel);
        for (uint32_t i = 0; i < flt_channel_chain_count(scan, channel); i++) {
            if (i) fputs(i % TERMS_PER_LINE ? " ^" : " ^\n     ", out);
            fprintf(out, " shown[%" PRIu32 "]", flt_channel_chain(scan, channel, i));
        }
        fputs(";\n", out);
    }
}

/* A netlist's own chains may differ in their clocks and edges, so a lock-up stands between each two. */
static void put_bypass(FILE *out, const flt_scan *scan) {
    uint32_t n_joined = FLT_MIN(scan->edt->n_inputs, scan->n_channels);
    bool locks_up = scan->netlist->test_access.n_chains;
    fputs("\n  // Bypass: the chains in series, from channel to channel\n", out);
    if (locks_up) {
        put_bus(out, "reg", scan->n_chains, "lock_up", ";");
        fputs("  always @(posedge edt_clock) lock_up <= chain_out;\n", out);
    }
    for (uint32_t channel = 0; channel < n_joined; channel++) {
        uint32_t first = flt_bypass_first_chain(scan->n_chains, n_joined, channel);
        uint32_t end = flt_bypass_first_chain(scan->n_chains, n_joined, channel + 1);
        for (uint32_t chain = end; chain-- > first;) {
            bool is_head = chain + 1 == end;
            const char *source = is_head ? "channel_in" : locks_up ? "lock_up" : "chain_out";
            fprintf(out, "  assign chain_in[%" PRIu32 "] = edt_bypass ? %s[%" PRIu32 "] : expanded[%" PRIu32 "];\n",
                    chain, source, is_head ? channel : chain + 1, chain);
        }
        fprintf(out,
                "  assign channel_out[%" PRIu32 "] = edt_bypass ? chain_out[%" PRIu32 "] : compacted[%" PRIu32 "];\n",
                channel, first, channel);
    }
    for (uint32_t channel = n_joined; channel < scan->n_channels; channel++)
        fprintf(out, "  assign channel_out[%" PRIu32 "] = ~edt_bypass & compacted[%" PRIu32 "];\n", channel, channel);
}

void flt_write_codec(FILE *out, const flt_scan *scan) {
    put_ports(out, scan);
    if (scan->edt) {
        put_ring(out, scan->edt);
        put_phase_shifter(out, scan->edt);
        put_masks(out, scan->edt);
        fputs("\n  // Compactor\n", out);
        put_bus(out, "wire", scan->n_channels, "compacted", ";");
        put_compactor(out, scan, "compacted");
        put_bypass(out, scan);
    } else {
        put_compactor(out, scan, "channel_out");
    }
    fputs("endmodule\n", out);
}
