/* Writes one flat module of gate primitives, and the module of its flip-flops. */
#include "parser/netlist/writers.h"

#include <inttypes.h>
#include <string.h>

#define LETTERS "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ_"

/* Those of Verilog, SystemVerilog and Icarus, each between blanks. */
static const char keywords[] =
    " accept_on alias always always_comb always_ff always_latch and assert assign assume automatic before begin bind"
    " bins binsof bit bool break buf bufif0 bufif1 byte case casex casez cell chandle checker class clocking cmos"
    " config const constraint context continue cover covergroup coverpoint cross deassign default defparam design"
    " disable dist do edge else end endcase endchecker endclass endclocking endconfig endfunction endgenerate endgroup"
    " endinterface endmodule endpackage endprimitive endprogram endproperty endsequence endspecify endtable endtask"
    " enum event eventually expect export extends extern final first_match for force foreach forever fork forkjoin"
    " function generate genvar global highz0 highz1 if iff ifnone ignore_bins illegal_bins implements implies import"
    " incdir include initial inout input inside instance int integer interconnect interface intersect join join_any"
    " join_none large let liblist library local localparam logic longint macromodule matches medium modport module"
    " nand negedge nettype new nexttime nmos nor noshowcancelled not notif0 notif1 null or output package packed"
    " parameter pmos posedge primitive priority program property protected pull0 pull1 pulldown pullup"
    " pulsestyle_ondetect pulsestyle_onevent pure rand randc randcase randsequence rcmos real realtime ref reg"
    " reject_on release repeat restrict return rnmos rpmos rtran rtranif0 rtranif1 s_always s_eventually s_nexttime"
    " s_until s_until_with scalared sequence shortint shortreal showcancelled signed small soft solve specify"
    " specparam static string strong strong0 strong1 struct super supply0 supply1 sync_accept_on sync_reject_on table"
    " tagged task this throughout time timeprecision timeunit tran tranif0 tranif1 tri tri0 tri1 triand trior trireg"
    " type typedef union unique unique0 unsigned until until_with untyped use uwire var vectored virtual void wait"
    " wait_order wand weak weak0 weak1 while wildcard wire with within wone wor wreal xnor xor ";

static const char *const constants[] = {[FLT_GATE_ZERO] = "1'b0", [FLT_GATE_ONE] = "1'b1", [FLT_GATE_UNKNOWN] = "1'bx"};

static bool is_keyword(const char *name) {
    char word[sizeof " pulsestyle_ondetect "];
    size_t n_letters = strspn(name, "abcdefghijklmnopqrstuvwxyz_");
    if (n_letters < 2 || strlen(name) > n_letters + 1) return false;
    return snprintf(word, sizeof word, " %s ", name) < (int)sizeof word && strstr(keywords, word);
}

void flt_put_verilog_name(FILE *out, const char *before, const char *name, const char *after) {
    bool is_plain = strspn(name, LETTERS) && !name[strspn(name, LETTERS "0123456789$")] && !is_keyword(name);
    fprintf(out, is_plain ? "%s%s%s" : "%s\\%s %s", before, name, after);
}

static void put(FILE *out, const flt_labels *labels, const char *before, uint32_t label, const char *after) {
    const char *name = flt_label_text(labels, label);
    const flt_bus *bus = flt_label_bus(labels, label);
    if (bus) {
        flt_put_verilog_name(out, before, bus->name, name + strlen(bus->name));
        fputs(after, out);
    } else {
        flt_put_verilog_name(out, before, name, after);
    }
}

static void write_ports(FILE *out, const flt_labels *labels) {
    const flt_netlist *nl = labels->netlist;
    uint32_t n_ports = nl->n_inputs + nl->n_outputs;
    flt_put_verilog_name(out, "module ", flt_names_get(&labels->modules, labels->design), " (\n");
    if (nl->n_flip_flops) put(out, labels, "  input ", labels->clock, n_ports ? ",\n" : "\n");
    for (uint32_t port = 0; port < n_ports;) {
        uint32_t label = flt_port_label(labels, port);
        const flt_bus *bus = flt_label_bus(labels, label);
        fputs(port < nl->n_inputs ? "  input " : "  output ", out);
        if (bus) fprintf(out, "[%" PRId32 ":%" PRId32 "] ", bus->left, bus->right);
        port += bus ? flt_bus_width(bus) : 1;
        flt_put_verilog_name(out, "", bus ? bus->name : flt_label_text(labels, label), port < n_ports ? ",\n" : "\n");
    }
    fputs(");\n", out);
}

static bool is_port(const flt_labels *labels, flt_net net) {
    const flt_netlist *nl = labels->netlist;
    for (uint32_t i = nl->reader_at[net]; i < nl->reader_at[net + 1]; i++) {
        if (nl->pin_gate[nl->readers[i]] != FLT_NONE) continue;
        uint32_t column = nl->readers[i] - flt_response_pin(nl, 0);
        if (column < nl->n_outputs && labels->output[column] == labels->net[net]) return true;
    }
    return net < nl->n_inputs;
}

static void write_gate(FILE *out, const flt_labels *labels, flt_net gate) {
    const flt_netlist *nl = labels->netlist;
    if (!flt_fanin_count(nl, gate)) {
        put(out, labels, "  assign ", labels->net[gate], " = ");
        fprintf(out, "%s;\n", constants[nl->kind[gate]]);
        return;
    }
    fprintf(out, "  %s", flt_gate_traits[nl->kind[gate]].name);
    put(out, labels, " (", labels->net[gate], "");
    for (flt_pin pin = nl->fanin_at[gate]; pin < nl->fanin_at[gate + 1]; pin++)
        put(out, labels, ", ", labels->net[nl->fanin[pin]], "");
    fputs(");\n", out);
}

static void write_flip_flop(FILE *out, const flt_labels *labels, uint32_t index) {
    const flt_netlist *nl = labels->netlist;
    flt_put_verilog_name(out, "  ", flt_names_get(&labels->modules, labels->flip_flop_module), " ");
    put(out, labels, "", labels->instance[index], " (");
    put(out, labels, "", labels->clock, ", ");
    put(out, labels, "", labels->net[nl->n_inputs + index], ", ");
    put(out, labels, "", labels->net[flt_response_net(nl, nl->n_outputs + index)], ");\n");
}

void flt_write_verilog(FILE *out, const flt_labels *labels, const flt_write_params *params) {
    const flt_netlist *nl = labels->netlist;
    write_ports(out, labels);
    for (flt_net net = 0; net < nl->n_nets; net++)
        if (!is_port(labels, net)) put(out, labels, "  wire ", labels->net[net], ";\n");
    putc('\n', out);
    for (uint32_t i = 0; i < nl->n_flip_flops; i++) write_flip_flop(out, labels, i);
    for (flt_net gate = nl->n_stimuli; gate < nl->n_nets; gate++) write_gate(out, labels, gate);
    for (uint32_t i = 0; i < nl->n_outputs; i++) {
        uint32_t source = labels->net[flt_response_net(nl, i)];
        if (labels->output[i] == source) continue;
        put(out, labels, "  assign ", labels->output[i], " = ");
        put(out, labels, "", source, ";\n");
    }
    fputs("endmodule\n", out);
    if (!nl->n_flip_flops || params->omit_flip_flop_module) return;
    flt_put_verilog_name(out, "\nmodule ", flt_names_get(&labels->modules, labels->flip_flop_module),
                         " (input CK, output reg Q, input D);\n  always @(posedge CK) Q <= D;\nendmodule\n");
}
