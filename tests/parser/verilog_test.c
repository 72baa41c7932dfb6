/* The Verilog reader, against netlists worked out by hand, the .bench twins of public circuits, and Icarus Verilog. */
#include "base/random.h"
#include "netlist/netlist.h"
#include "tests/support/harness.h"
#include "tests/support/oracle.h"
#include "tests/support/text_buffer.h"

#include <string.h>
#include <sys/wait.h>

static flt_netlist *read_file(const char *path, const flt_netlist_params *params) {
    flt_netlist *nl = NULL;
    REQUIRE_OK(flt_netlist_read(path, params, &nl, &test_err));
    return nl;
}

static flt_netlist *read_text(const char *text) { return read_file(test_file("design.v", text), NULL); }

/* A net as its driver, such as "y=AND(a,b)". */
static const char *describe(const flt_netlist *nl, flt_net net) {
    static const char *const kinds[] = {"INPUT", "DFF",  "0",  "1",   "X",   "BUF", "NOT",
                                        "AND",   "NAND", "OR", "NOR", "XOR", "XNOR"};
    const char *text = test_format("%s=%s", flt_net_name(nl, net), kinds[nl->kind[net]]);
    if (nl->kind[net] == FLT_GATE_FLIP_FLOP) {
        flt_net d = nl->fanin[flt_response_pin(nl, nl->n_outputs + net - nl->n_inputs)];
        return test_format("%s(%s)", text, flt_net_name(nl, d));
    }
    for (flt_pin pin = nl->fanin_at[net]; pin < nl->fanin_at[net + 1]; pin++)
        text = test_format("%s%c%s", text, pin == nl->fanin_at[net] ? '(' : ',', flt_net_name(nl, nl->fanin[pin]));
    return flt_fanin_count(nl, net) ? test_format("%s)", text) : text;
}

/* Compares a whole netlist with "inputs > nets at the outputs : every other net, in any order", and frees it. */
static void require_netlist(flt_netlist *nl, const char *expected) {
    const char *ports = "", *padded = test_format("%s ", expected);
    for (flt_net i = 0; i < nl->n_inputs; i++) ports = test_format("%s%s ", ports, flt_net_name(nl, i));
    ports = test_format("%s>", ports);
    for (uint32_t i = 0; i < nl->n_outputs; i++)
        ports = test_format("%s %s", ports, flt_net_name(nl, nl->fanin[flt_response_pin(nl, i)]));
    REQUIRE(strstr(expected, test_format("%s :", ports)) == expected, "the ports are %s", ports);
    uint32_t n_expected = 0;
    for (const char *c = expected; *c; c++) n_expected += *c == '=';
    for (flt_net net = nl->n_inputs; net < nl->n_nets; net++)
        REQUIRE(strstr(padded, test_format(" %s ", describe(nl, net))), "unexpected %s", describe(nl, net));
    REQUIRE(nl->n_nets - nl->n_inputs == n_expected, "nets are missing from %s", expected);
    flt_netlist_free(nl);
}

static flt_netlist *warned(flt_netlist *nl, const char *words) {
    REQUIRE(nl->warnings.n == 1 && strstr(nl->warnings.at[0].message, words), "no lone warning with '%s'", words);
    return nl;
}

static void require_error(const char *text, uint32_t line, const char *words) {
    flt_netlist *nl = NULL;
    flt_status st = flt_netlist_read(test_file("bad.v", text), NULL, &nl, &test_err);
    REQUIRE(st == FLT_ERR_INPUT && !nl, "accepted, where '%s' was due", words);
    REQUIRE(test_err.line == line && strstr(test_err.message, words) && strstr(test_err.file, "bad.v"),
            "expected line %u: '%s', got line %u: %s", line, words, test_err.line, test_err.message);
}

/* The body begins on line 2. */
static const char *in_module(const char *body) {
    return test_format("module m(input a, b, c, output y);\n%s\nendmodule\n", body);
}

static void primitives_take_every_form(void) {
    require_netlist(
        read_text(in_module("nand #(1:2:3, 4) g1(n, a, b, c), (p, a, a); buf (strong0, weak1) #1.5 (q, r, n);"
                            "xnor #d (y, p, ~q, 1'b1); supply0 gnd; supply1 unused; nor (s, r, gnd);")),
        "a b c > y : n=NAND(a,b,c) p=NAND(a,a) q=BUF(n) r=BUF(n) y.1=NOT(q) y.2=1 y=XNOR(p,y.1,y.2) "
        "gnd=0 s=NOR(r,gnd)");
}

static void comments_attributes_and_harmless_directives_are_skipped(void) {
    require_netlist(
        read_text("`timescale 1 ns / 10ps // module x;\r\n`default_nettype none\n`celldefine\n"
                  "(* src = \"a*)b\" *) module/* **/m(\\a+b , \\wire\t, y);input \\a+b\n, \\wire ;output \\y ;"
                  "specify (a *> y) = (1, 2); endspecify (* keep *) or(y, \\a+b , \\wire );endmodule"),
        "a+b wire > y : y=OR(a+b,wire)");
}

static void columns_follow_the_declarations(void) {
    require_netlist(read_text("module m(z, y, b, a); input [0:1] a; output [3-1:1] y; input [0:-1] b; output z;"
                              "wire [2:1] y; assign {z, y} = {a, b[-1]}; endmodule"),
                    "a[0] a[1] b[0] b[-1] > a[1] b[-1] a[0] :");
}

static void operators_become_the_gates_that_they_spell(void) {
    require_netlist(read_text(in_module("assign y = ~(a & b & (c | !a)); wire p = a ^ b ^ c, q = !(a || b);")),
                    "a b c > y : y.1=NOT(a) y.2=OR(c,y.1) y=NAND(a,b,y.2) p=XOR(a,b,c) q=NOR(a,b)");
    require_netlist(read_text(in_module("wire [1:0] w = {a & 1, ~&{a, b, c}}; assign y = {a | b, w[0]};")),
                    "a b c > w[0] : w[0]=NAND(a,b,c) w[1].1=1 w[1]=AND(a,w[1].1)");
}

static void nets_go_by_their_outermost_names(void) {
    require_netlist(read_text("module leaf(output o, input [1:0] i, output spare); and (t, i[1], i[0]); not (o, t);"
                              "buf (spare, t); endmodule\n"
                              "module top(input a, b, output y); mid u(.o(y), .p({a, b})); endmodule\n"
                              "module mid(.p({l, r}), o); input l, r; output o; leaf v(w, {r, l}, ),"
                              "x(.i({w, 1'b1}), .o(o), .spare()); endmodule"),
                    "a b > y : u/v/t=AND(b,a) u/w=NOT(u/v/t) u/v/spare=BUF(u/v/t) u/x/i[1].1=1 "
                    "u/x/t=AND(u/w,u/x/i[1].1) y=NOT(u/x/t) u/x/spare=BUF(u/x/t)");
}

static void a_port_of_another_width_is_extended_with_a_warning(void) {
    require_netlist(warned(read_text("module s(input i, output o); not (o, i); endmodule\n"
                                     "module m(input a, output [1:0] y); s u(a, y); endmodule"),
                           "port 'o' of module 's' has width 1"),
                    "a > y[1] y[0] : y[1]=0 y[0]=NOT(a)");
}

static void an_escaped_name_is_not_the_bit_that_it_spells(void) {
    require_netlist(warned(read_text("module m(input [0:0] a, output y); not (\\a[0] , a[0]); and (y, a, \\a[0] );"
                                     "endmodule"),
                           "two different nets"),
                    "a[0] > y : a[0]$1=NOT(a[0]) y=AND(a[0],a[0]$1)");
}

static void the_top_is_found_or_named_across_files(void) {
    const char *sources[] = {test_file("cells.v", "module inv(input i, output o); not (o, i); endmodule\n"
                                                  "module unused; initial $finish; endmodule\n"
                                                  "primitive u(o, i); table 0 : 1; (01) : ?; endtable endprimitive")};
    flt_netlist_params params = {.sources = sources, .n_sources = 1};
    const char *path = test_file("main.v", "module m(input a, output y); inv u(a, y); endmodule");
    flt_netlist *nl = read_file(path, &params);
    CU_ASSERT_STRING_EQUAL(nl->name, "m");
    require_netlist(nl, "a > y : y=NOT(a)");
    params.top = "inv";
    require_netlist(read_file(path, &params), "i > o : o=NOT(i)");
    params.top = "unused";
    CU_ASSERT(flt_netlist_read(path, &params, &nl, &test_err) == FLT_ERR_INPUT);
    CU_ASSERT(strstr(test_err.file, "cells.v") && test_err.line == 2);
    params.top = "a";
    CU_ASSERT(flt_netlist_read(path, &params, &nl, &test_err) == FLT_ERR_INPUT);
    CU_ASSERT(strstr(test_err.message, "no module 'a', only 'm', 'inv'") != NULL);
}

static const char *with_dff(const char *body) {
    return test_format("module dff(d, q, k); input k, d; output q;\n%s\nendmodule\n%s", body,
                       in_module("dff f(a, y, c);"));
}

static const char *with_switches(const char *storage, const char *first, const char *second) {
    return with_dff(
        test_format("%s m, s; not (q, s), (n, m), (kb, k); nmos (s, n, %s), (m, d, %s);", storage, second, first));
}

static void flip_flops_are_known_by_their_structure(void) {
    require_netlist(read_text(with_dff("reg q; always @(posedge k) begin q <= #1 d; end")), "a b > y : y=DFF(a)");
    require_netlist(read_text(with_switches("trireg", "kb", "k")), "a b > y : y=DFF(a)");
    require_netlist(read_text("module pair(output reg [1:0] o, input [1:0] i, input t); always @(negedge t) o = i;"
                              "endmodule module m(input k, a, output y); pair p({y, n}, {n, a}, k); endmodule"),
                    "a > y : y=DFF(n) n=DFF(a)");
    flt_netlist_free(
        warned(read_text(in_module("always @(posedge c) n <= a; always @(negedge c) y <= n;")), "falling edge"));
}

static void other_modules_called_dff_are_not_flip_flops(void) {
    require_netlist(read_text(with_dff("and (q, d, k);")), "a b c > y : y=AND(a,c)");
    require_error(with_dff("always @(posedge k) q <= ~d;"), 2, "synthesize");
    flt_netlist_free(warned(read_text(with_dff("always @(k or d) if (k) q = d;")), "latch"));
    require_error(with_dff("always @(posedge k or posedge d)\nq <= d;"), 2, "synthesize");
    require_error(with_switches("trireg", "k", "k"), 2, "'nmos' is read only");
    require_error(with_switches("trireg", "k", "kb"), 2, "'nmos' is read only");
    require_error(with_switches("wire", "kb", "k"), 2, "'nmos' is read only");
}

static void an_undefined_dff_is_assumed_aloud(void) {
    require_netlist(warned(read_text(in_module("dff f(c, n, a), g(c, y, n);")), "(clock, Q, D)"),
                    "a b > y : n=DFF(a) y=DFF(n)");
    require_netlist(warned(read_text(in_module("dff f(y, a);")), "(Q, D)"), "a b c > y : y=DFF(a)");
    require_error(in_module("dff f(c, n, a);\ndff g(y, n);"), 3, "2 pins here but 3");
    require_error(in_module("dff f(c, y, a, b);"), 2, "unknown module 'dff'");
    require_error(in_module("dff f(.D(a), .Q(y));"), 2, "unknown module 'dff'");
}

static void bad_and_unsupported_lines_are_named(void) {
    static const char *const cases[][2] = {
        {"NAND2 u(n, a, b);\nINV v(y, n); NAND2 w(p, a, b);", "unknown modules 'NAND2', 'INV';"},
        {"A u1(a); B u2(a); C u3(a); D u4(a); E u5(a); F u6(a); G u7(a); H u8(a); I u9(a); J u10(a);",
         "'G', 'H' and 2 more; give cells with --lib"},
        {"m again(a, b, c, y);", "recursive"},
        {"assign y = a + b;", "'+' is an operator of behavioural code; synthesize"},
        {"always @(*) y = a;", "synthesize"},
        {"initial y = 0;", "'initial'"},
        {"assign y = a ? b : 1'bz; not (y, c);", "driven twice"},
        {"wand w;", "'wand' is not supported"},
        {"buf (highz1, strong0) (y, a);", "'highz1'"},
        {"`ifdef A", "`ifdef"},
        {"`default_nettype tri1", "tri1"},
        {"not g[1:0] (y, a);", "driven twice"},
        {"assign y = u.n;", "hierarchical"},
        {"assign y = a[b];", "an index must be"},
        {"assign y = a[0];", "not declared as a bus"},
        {"wire [3:0] w; assign y = w[4];", "no bit 4"},
        {"wire [3:0] w; assign y = w[0:1];", "runs against"},
        {"wire [3:0] w; not (y, w);", "pin 2 takes one bit"},
        {"wire [3:0] w; wire [0:3] w;", "both as"},
        {"wire [99999999:0] w;", "wider than"},
        {"assign y = {9999{{9999{a}}}};", "wider than"},
        {"assign y = 2'b12;", "digit"},
        {"assign y = 0'b1;", "no bits"},
        {"not (1'b0, a);", "cannot be driven"},
        {"and (y);", "at least one input"},
        {"and (y, , a);", "left open"},
        {"input d;", "not in the port list"},
        {"output a;", "declared twice"},
        {"not (y, a) not (n, b);", "syntax error at 'not'; expected"},
        {"not (y, a); not (y, b);", "'y'"},
        {"/* not (y, a);", "never closed"},
        {"(* keep", "never closed"},
        {"\x1b[0m", "control character"},
        {"module n;", "no endmodule"},
    };
    for (size_t i = 0; i < FLT_COUNT(cases); i++) require_error(in_module(cases[i][0]), 2, cases[i][1]);
}

static void bad_hierarchies_are_named(void) {
    static const char *const cases[][2] = {
        {"s u(a, y, b);", "has 2 ports"},    {"s u(.x(a));", "no port 'x'"},
        {"s u(.i(a), y);", "all by name"},   {"s u(.i(a), .i(b));", "connected twice"},
        {"s u(a, ~y);", "cannot be driven"},
    };
    static const char sub[] = "module s(input i, output o); not (o, i); endmodule\n";
    for (size_t i = 0; i < FLT_COUNT(cases); i++)
        require_error(test_format("%s%s", sub, in_module(cases[i][0])), 3, cases[i][1]);
    require_error(test_format("%s%s", sub, in_module("not (y, a);")), 2, "any of 's', 'm'");
    require_error(test_format("%s%s", sub, sub), 2, "defined twice");
    require_error("module m; p u(); endmodule\nmodule p; q u(); endmodule\nmodule q; p u(); endmodule", 3, "recursive");
    require_error("module m; u g(y); endmodule\nprimitive u(o); output o; table endtable endprimitive", 2,
                  "needs a table");
    require_error("module m(a); endmodule", 1, "neither");
    require_error("module m(a);\ninput a;\nnot (", 3, "ends inside module 'm'");
    require_error("module m;\ninitial begin $finish;", 1, "no endmodule");
    require_error("module m;\ninitial begin", 2, "ends inside module 'm'");
}

/* Each of n_levels modules has n_copies of the next, all on line 1. */
static const char *nested(int n_levels, int n_copies) {
    const char *text = "module m1(input a, output y); not (y, a); endmodule ";
    for (int i = 2; i <= n_levels; i++)
        text = test_format("%smodule m%d(input a, output y); m%d u(a, y)%s; endmodule ", text, i, i - 1,
                           n_copies == 2 ? ", v(a, )" : "");
    return text;
}

static void nesting_and_growth_are_bounded(void) {
    require_netlist(read_text(nested(256, 1)), "a > y : y=NOT(a)");
    require_error(nested(257, 1), 1, "limit of 256 levels");
    require_error(nested(64, 2), 1, "flattens to more than");
}

static void expressions_can_be_very_long_and_deep(void) {
    enum { N = 200000 };
    text_buffer text;
    FILE *out = text_begin(&text);
    fputs("module m(input a, output y, z); assign y = a", out);
    for (int i = 1; i < N; i++) fputs(" & a", out);
    fputs(", z = ", out);
    for (int i = 0; i < N; i++) fputs("~(", out);
    for (int i = 0; i <= N; i++) fputc(i ? ')' : 'a', out);
    fputs("; endmodule", out);
    flt_netlist *nl = read_text(text_end(&text));
    free(text.bytes);
    CU_ASSERT(nl->depth == N && flt_fanin_count(nl, flt_net_find(nl, "y", 1)) == N);
    flt_netlist_free(nl);
}

static void public_circuits_match_their_bench_twins(void) {
    /* The a files, s298 and s953 have GND and VDD inputs, and c7552.v has a buffer between an input and an output. */
    static const struct {
        const char *verilog, *bench;
        uint32_t more_inputs, more_gates;
    } twins[] = {
        {"c17", "85/c17", 0, 0},         {"c432", "85/c432", 0, 0},        {"c880", "85/c880", 0, 0},
        {"c6288", "85/c6288", 0, 0},     {"c7552", "85/c7552", 0, 1},      {"s27", "89/s27", 0, 0},
        {"s298", "89/s298", 2, 0},       {"s953", "89/s953", 2, 0},        {"s1196", "89/s1196", 0, 0},
        {"s1423", "89/s1423", 0, 0},     {"s1423a", "89/s1423", 2, 0},     {"s5378", "89/s5378", 0, 0},
        {"s5378a", "89/s5378", 2, 0},    {"s9234", "89/s9234.1", 0, 0},    {"s9234a", "89/s9234.1", 2, 0},
        {"s13207", "89/s13207.1", 0, 0}, {"s13207a", "89/s13207.1", 2, 0}, {"s38417", "89/s38417", 0, 0},
    };
    for (size_t i = 0; i < FLT_COUNT(twins); i++) {
        flt_netlist *v = read_file(test_public_circuit(test_format("verilog/%s.v", twins[i].verilog)), NULL);
        flt_netlist *b = read_file(test_public_circuit(test_format("iscas%s.bench", twins[i].bench)), NULL);
        REQUIRE(v->n_inputs == b->n_inputs + twins[i].more_inputs && v->n_outputs == b->n_outputs &&
                    v->n_flip_flops == b->n_flip_flops && v->n_gates == b->n_gates + twins[i].more_gates &&
                    v->n_pins == b->n_pins + twins[i].more_gates && v->depth == b->depth,
                "%s has %u inputs, %u outputs, %u flip-flops, %u gates", twins[i].verilog, v->n_inputs, v->n_outputs,
                v->n_flip_flops, v->n_gates);
        bool is_c432 = strcmp(twins[i].verilog, "c432") == 0;
        for (flt_net net = 0; (is_c432 || strcmp(twins[i].verilog, "s27") == 0) && net < v->n_nets; net++)
            CU_ASSERT_STRING_EQUAL(flt_net_name(v, net) + is_c432, flt_net_name(b, net)); /* c432.v says N1 for 1 */
        flt_netlist_free(v);
        flt_netlist_free(b);
    }
}

enum { N_EXPRESSIONS = 400, N_INPUT_BITS = 12, N_PATTERNS = 40 };

static uint32_t draw(uint64_t *state, size_t bound) { return flt_random_below(flt_splitmix(1, (*state)++), bound); }

/* Each step combines earlier expressions. Unsized numbers come last, as a concatenation may not hold them. */
static const char *random_expression(uint64_t *state) {
    static const char *const leaves[] = {"a",    "b",      "s",      "t",    "a[2]", "b[1:2]", "s[1:0]", "a[3:1]",
                                         "b[0]", "3'b1x0", "2'sb10", "4'hA", "5'o3", "1'b1",   "3'dx",   "6 'd 3_7"};
    static const char *const unary[] = {"~", "~", "!", "&", "|", "^", "~&", "~|", "~^"};
    static const char *const binary[] = {"&", "&", "|", "|", "^", "~^", "^~", "&&", "||", "==", "!="};
    static const char *const tails[] = {"", "", "", "", "", " ^ 5", " & 'hx", " | 'sb010"};
    const char *pool[3];
    for (size_t i = 0; i < FLT_COUNT(pool); i++) pool[i] = leaves[draw(state, FLT_COUNT(leaves))];
    for (uint32_t n_steps = 1 + draw(state, 5); n_steps > 0; n_steps--) {
        const char *x = pool[0], *y = pool[1 + draw(state, 2)], *z = leaves[draw(state, FLT_COUNT(leaves))];
        const char *op = binary[draw(state, FLT_COUNT(binary))];
        pool[1] = draw(state, 2) ? x : pool[1];
        switch (draw(state, 8)) {
        case 0:
        case 1: pool[0] = test_format("%s(%s)", unary[draw(state, FLT_COUNT(unary))], x); break;
        case 2: pool[0] = test_format("{%s, %s}", y, x); break;
        case 3: pool[0] = test_format("{%u{%s, %s}}", 1 + draw(state, 3), x, z); break;
        case 4: pool[0] = test_format("%s ? %s : %s", y, x, z); break;
        case 5: pool[0] = test_format("%s %s (%s)", z, op, x); break;
        default: pool[0] = test_format("%s %s %s", x, op, y);
        }
    }
    return test_format("%s%s", pool[0], tails[draw(state, FLT_COUNT(tails))]);
}

static char gate_value(const flt_netlist *nl, flt_net net, const char *values) {
    flt_gate_kind kind = nl->kind[net];
    if (kind <= FLT_GATE_UNKNOWN) return "01X"[kind - FLT_GATE_ZERO];
    char value = values[nl->fanin[nl->fanin_at[net]]];
    for (flt_pin pin = nl->fanin_at[net] + 1; pin < nl->fanin_at[net + 1]; pin++)
        value = (kind >= FLT_GATE_XOR  ? oracle_xor
                 : kind >= FLT_GATE_OR ? oracle_or
                                       : oracle_and)(value, values[nl->fanin[pin]]);
    if (kind == FLT_GATE_NOT || kind == FLT_GATE_NAND || kind == FLT_GATE_NOR || kind == FLT_GATE_XNOR)
        return oracle_not(value);
    return value;
}

/* Gives the path of a file in which each line is a stimulus and its response. */
static const char *run_icarus(const char *design, uint64_t *state) {
    text_buffer text;
    FILE *out = text_begin(&text);
    fprintf(out, "module bench; reg [%d:0] v; m u(.a(v[11:8]), .b(v[7:5]), .s(v[4:2]), .t(v[1:0])); initial begin\n",
            N_INPUT_BITS - 1);
    for (int p = 0; p < N_PATTERNS; p++) {
        fputs("v = 'b0", out);
        for (int i = 0; i < N_INPUT_BITS; i++) fputc("0101x"[draw(state, p % 2 ? 5 : 2)], out);
        fputs("; #1 $display(\"%b\", {v", out);
        for (int i = 0; i < N_EXPRESSIONS; i++) fprintf(out, ", u.y%d", i);
        fputs("});\n", out);
    }
    fputs("end endmodule\n", out);
    const char *bench = test_file("bench.v", text_end(&text)), *program = test_file("bench.vvp", "");
    const char *lines = test_file("lines.txt", "");
    free(text.bytes);
    const char *command = test_format("iverilog -gstrict-expr-width -o '%s' '%s' '%s' && vvp '%s' > '%s'", program,
                                      design, bench, program, lines);
    int status = system(command); /* NOLINT(cert-env33-c): the command is our own */
    if (WEXITSTATUS(status) == 127) test_skip("iverilog is not installed");
    REQUIRE(status == 0, "failed: %s", command);
    return lines;
}

static void random_expressions_agree_with_icarus(void) {
    uint64_t state = 0;
    const char *expressions[N_EXPRESSIONS];
    text_buffer text;
    FILE *out = text_begin(&text);
    fputs("module m(input [3:0] a, input [0:2] b, input signed [2:0] s, input signed [1:0] t", out);
    for (int i = 0; i < N_EXPRESSIONS; i++) fprintf(out, ", output [%u:0] y%d", draw(&state, 9), i);
    fputs(");\n", out);
    for (int i = 0; i < N_EXPRESSIONS; i++) {
        expressions[i] = random_expression(&state);
        fprintf(out, "assign y%d = %s;\n", i, expressions[i]);
    }
    fputs("endmodule\n", out);
    const char *design = test_file("random.v", text_end(&text));
    free(text.bytes);

    FILE *lines = fopen(run_icarus(design, &state), "r");
    flt_netlist *nl = read_file(design, NULL);
    char line[N_INPUT_BITS + 9 * N_EXPRESSIONS + 2], *values = FLT_NEW(char, nl->n_nets);
    for (int p = 0; p < N_PATTERNS; p++) {
        REQUIRE(values && lines && fgets(line, sizeof line, lines), "no line for pattern %d", p);
        for (char *x = line; (x = strchr(x, 'x'));) *x = 'X';
        memcpy(values, line, N_INPUT_BITS);
        for (flt_net net = N_INPUT_BITS; net < nl->n_nets; net++) values[net] = gate_value(nl, net, values);
        for (uint32_t i = 0; i < nl->n_outputs; i++) {
            const char *name = flt_netlist_output_name(nl, i);
            char ours = values[nl->fanin[flt_response_pin(nl, i)]], theirs = line[N_INPUT_BITS + i];
            REQUIRE(ours == theirs, "%s of %s is %c, not %c, for %.12s", name, expressions[strtol(name + 1, NULL, 10)],
                    ours, theirs, line);
        }
    }
    fclose(lines);
    free(values);
    flt_netlist_free(nl);
}

TEST_MAIN(TEST(primitives_take_every_form), TEST(comments_attributes_and_harmless_directives_are_skipped),
          TEST(columns_follow_the_declarations), TEST(operators_become_the_gates_that_they_spell),
          TEST(nets_go_by_their_outermost_names), TEST(a_port_of_another_width_is_extended_with_a_warning),
          TEST(an_escaped_name_is_not_the_bit_that_it_spells), TEST(the_top_is_found_or_named_across_files),
          TEST(flip_flops_are_known_by_their_structure), TEST(other_modules_called_dff_are_not_flip_flops),
          TEST(an_undefined_dff_is_assumed_aloud), TEST(bad_and_unsupported_lines_are_named),
          TEST(bad_hierarchies_are_named), TEST(nesting_and_growth_are_bounded),
          TEST(expressions_can_be_very_long_and_deep), TEST(public_circuits_match_their_bench_twins),
          TEST(random_expressions_agree_with_icarus))
