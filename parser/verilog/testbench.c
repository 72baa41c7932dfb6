/* A Verilog testbench that applies a tester's cycles, counts the outputs that differ, and can record all that it saw.
 */
#include "parser/patterns/cycles.h"
#include "parser/verilog/connections.h"

#include <inttypes.h>
#include <string.h>

/* Some simulators take no longer number. */
enum { LITERAL_BITS = 1024 };

static void put_bits(FILE *out, const char *levels, size_t n, char for_x) {
    fputs(n > LITERAL_BITS ? "{" : n ? "" : "1'b0", out);
    for (size_t i = 0; i < n; i++) {
        if (i % LITERAL_BITS == 0) fprintf(out, "%s%zu'b", i ? ", " : "", FLT_MIN(n - i, LITERAL_BITS));
        putc(levels[i] == 'X' ? for_x : levels[i], out);
    }
    if (n > LITERAL_BITS) putc('}', out);
}

static void put_cycle(flt_pattern_writer *writer) {
    const flt_cycles *c = writer->state;
    for (size_t i = 0; i < c->pins.inputs.n; i++) /* A pulse is given as the level that it takes. */
        if (c->inputs[i] == 'P') c->inputs[i] = c->pins.inputs.at[i].shift == '1' ? '0' : '1';
    fputs("    cycle(", writer->out);
    put_bits(writer->out, c->inputs, c->pins.inputs.n, '0');
    fputs(", ", writer->out);
    put_bits(writer->out, c->outputs, c->pins.outputs.n, 'x');
    fputs(");\n", writer->out);
}

/* A pad is on the output's wire, which the input drives too. */
static void put_wire(FILE *out, const flt_vl_connection *c, const void *context) {
    (void)context;
    if (c->output != FLT_NONE)
        fprintf(out, "outputs[%" PRIu32 "]", c->output);
    else
        fprintf(out, "inputs[%" PRIu32 "]", c->input);
}

static bool put_instance(FILE *out, const flt_vl_connections *ports) {
    if (!flt_put_module_name(out, "  ", ports->design, ports->pins->is_wrapped ? FLT_WRAPPER_SUFFIX : "", " dut ("))
        return false;
    flt_vl_put_connections(out, ports, put_wire, NULL);
    fputs(");\n", out);
    return true;
}

/* Whether `convert` drops a clock, or takes an inout or a bus apart. A new name alone does not count, as only a name
 * that Verilog cannot spell gets one. */
static bool has_other_ports(const flt_vl_connections *ports) {
    const flt_test_access *test_access = &ports->pins->scan->netlist->test_access;
    for (const flt_vl_connection *c = ports->of; c < ports->of + ports->pins->names.n; c++) {
        if (!c->port || c->reading_side) return true;
        for (uint32_t i = 0; c->is_apart && i < test_access->n_buses; i++) {
            size_t length = strlen(test_access->buses[i].name);
            if (strncmp(c->port, test_access->buses[i].name, length) == 0 && c->port[length] == '[') return true;
        }
    }
    return false;
}

/* Where no one instance fits the design both before and after `convert`, a macro chooses. */
static bool put_instances(FILE *out, const flt_vl_connections *ports) {
    if (ports->pins->scan->n_chains || !has_other_ports(ports)) return put_instance(out, ports);
    flt_vl_connections own = {0};
    fputs("`ifdef CONVERTED // define it for the netlist that faultline convert writes\n", out);
    bool ok = put_instance(out, ports);
    fputs("`else\n", out);
    ok = ok && flt_vl_connections_init(&own, ports->pins, NULL) && put_instance(out, &own);
    fputs("`endif\n", out);
    flt_vl_connections_release(&own);
    return ok;
}

/* The task's gates turn a Z into an X. */
static void drive_pads(FILE *out, const flt_pinout *pins) {
    for (size_t i = 0; i < pins->outputs.n; i++) {
        uint32_t twin = pins->outputs.at[i].twin;
        if (twin != FLT_NONE)
            fprintf(out, "  assign outputs[%zu] = inputs[%" PRIu32 "] === 1'bx ? 1'bz : inputs[%" PRIu32 "];\n", i,
                    twin, twin);
    }
}

static const char comparison[] =
    "\n"
    "  task cycle(input [0:N_INPUTS-1] given, input [0:N_OUTPUTS-1] expected);\n"
    "    integer i;\n"
    "    begin\n"
    "      driven = given & ~CLOCKS | RESTS;\n"
    "      #40 if (observed) $fdisplay(observed, \"%b\", outputs);\n"
    "      for (i = 0; i < N_OUTPUTS; i = i + 1)\n"
    "        if (expected[i] !== 1'bx && outputs[i] !== expected[i]) begin\n"
    "          if (mismatches < 20)\n"
    "            $display(\"cycle %0d, output %0d: expected %b, observed %b\", cycles, i, expected[i], outputs[i]);\n"
    "          mismatches = mismatches + 1;\n"
    "        end\n";

/* The clock of our decompressor pulses last. */
static void put_task(FILE *out, const flt_pinout *pins) {
    fputs(comparison, out);
    if (pins->updates)
        fputs("      #10 driven = given & ~EDT_CLOCK;\n"
              "      #25 driven = given & ~CLOCKS | RESTS;\n"
              "      #15 driven = driven | given & EDT_CLOCK;\n"
              "      #5 driven = given & ~CLOCKS | RESTS;\n"
              "      #5",
              out);
    else
        fputs("      #10 driven = given;\n"
              "      #25 driven = given & ~CLOCKS | RESTS;\n"
              "      #25",
              out);
    fputs(" cycles = cycles + 1;\n"
          "    end\n"
          "  endtask\n\n"
          "  initial begin\n"
          "    if ($value$plusargs(\"observed=%s\", path)) observed = $fopen(path, \"w\");\n",
          out);
}

/* No parameter has a range, as Icarus Verilog 11 would pass that on to the `specparam`s of a cell library, and crash.
 */
static void put_head(FILE *out, flt_cycles *c, const char *design) {
    fprintf(out,
            "// With +observed=FILE, this records the outputs of each cycle for faultline compare.\n"
            "`timescale 1ns / 1ps\nmodule %s;\n  localparam N_INPUTS = %zu, N_OUTPUTS = %zu;\n"
            "  localparam CLOCKS = ",
            strcmp(design, "testbench") == 0 ? "testbench_2" : "testbench", FLT_MAX(c->pins.inputs.n, 1),
            c->pins.outputs.n);
    for (size_t i = 0; i < c->pins.inputs.n; i++)
        c->inputs[i] = c->pins.inputs.at[i].is_clock || i == c->pins.edt_clock ? '1' : '0';
    put_bits(out, c->inputs, c->pins.inputs.n, '0');
    fputs(", RESTS = ", out);
    for (size_t i = 0; i < c->pins.inputs.n; i++)
        if (c->inputs[i] == '1') c->inputs[i] = c->pins.inputs.at[i].shift;
    put_bits(out, c->inputs, c->pins.inputs.n, '0');
    if (c->pins.updates) {
        fputs(", EDT_CLOCK = ", out);
        for (size_t i = 0; i < c->pins.inputs.n; i++) c->inputs[i] = i == c->pins.edt_clock ? '1' : '0';
        put_bits(out, c->inputs, c->pins.inputs.n, '0');
    }
    fputs(";\n  reg [0:N_INPUTS-1] driven;\n  wire [0:N_INPUTS-1] inputs = driven;\n  wire [0:N_OUTPUTS-1] outputs;\n"
          "  reg [8*1024-1:0] path;\n  integer observed = 0, cycles = 0, mismatches = 0;\n\n",
          out);
}

/* A design without chains of its own is instantiated as `convert` writes it. */
static flt_status put_design(FILE *out, flt_cycles *c, flt_error *err) {
    const flt_scan *scan = c->pins.scan;
    bool is_converted = !scan->netlist->test_access.n_chains;
    flt_write_params params = {.format = FLT_WRITE_VERILOG, .scan = scan, .keep_buses = true};
    flt_write_plan plan = {0};
    flt_vl_connections ports = {0};
    flt_status status = is_converted ? flt_write_plan_init(&plan, scan->netlist, params, err) : FLT_OK;
    if (status == FLT_OK && !flt_vl_connections_init(&ports, &c->pins, is_converted ? &plan.labels : NULL))
        status = flt_fail_memory(err);
    if (status == FLT_OK) {
        put_head(out, c, ports.design);
        if (!put_instances(out, &ports)) status = flt_fail_memory(err);
        drive_pads(out, &c->pins);
    }
    flt_vl_connections_release(&ports);
    flt_write_plan_release(&plan);
    return status;
}

static flt_status begin(flt_pattern_writer *writer, flt_error *err) {
    FLT_TRY(flt_cycles_begin(writer, put_cycle, err));
    flt_cycles *c = writer->state;
    FLT_TRY(put_design(writer->out, c, err));
    put_task(writer->out, &c->pins);
    flt_cycles_put_flush(writer);
    return FLT_OK;
}

static void add(flt_pattern_writer *writer, const char *stimulus, const char *response) {
    fprintf(writer->out, "    // pattern %" PRIu32 "\n", writer->n_written);
    flt_cycles_put_pattern(writer, stimulus, response);
}

static void end(flt_pattern_writer *writer) {
    flt_cycles_put_last_unload(writer);
    fputs("    if (observed) $fclose(observed);\n"
          "    $display(\"%s: %0d mismatches in %0d cycles\", mismatches ? \"FAIL\" : \"PASS\", mismatches, cycles);\n"
          "    $finish;\n  end\nendmodule\n",
          writer->out);
}

const flt_pattern_printer flt_testbench_printer = {.name = "testbench",
                                                   .suffix = ".v",
                                                   .shifts = true,
                                                   .begin = begin,
                                                   .add = add,
                                                   .end = end,
                                                   .release = flt_cycles_free};
