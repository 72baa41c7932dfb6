/* The meaning of .bench files, and the errors for bad ones. */
#include "tests/support/netlist_checks.h"

#define PORTS "INPUT(a)\nINPUT(b)\nOUTPUT(y)\n"

/* `expected` has the output for ab = 00, 01, 10 and 11. */
static void require_function(const char *text, const char *expected) {
    static const char *const stimuli[] = {"00", "01", "10", "11"};
    flt_netlist *nl = read_text(text);
    REQUIRE(nl->n_stimuli == 2 && nl->n_responses == 1 && !nl->warnings.n, "wrong columns, or a warning: %s", text);
    char got[5];
    for (size_t i = 0; i < 4; i++) respond(nl, stimuli[i], got + i);
    flt_netlist_free(nl);
    REQUIRE(strcmp(got, expected) == 0, "%s gives %s, not %s", text, got, expected);
}

static void every_gate_type_has_its_function(void) {
    static const char *const cases[][2] = {
        {"AND(a, b)", "0001"},
        {"nand(a, b)", "1110"},
        {"Or(a, b)", "0111"},
        {"NOR(a, b)", "1000"},
        {"XOR(a, b)", "0110"},
        {"XNOR(a, b)", "1001"},
        {"NXOR(a, b)", "1001"},
        {"XOR(a, b, a)", "0101"},
        {"NOT(a)", "1100"},
        {"inv(b)", "1010"},
        {"BUF(a)", "0011"},
        {"BUFF(b)", "0101"},
        {"IFF(a)", "0011"},
        {"NOR(a)", "1100"},
        {"gnd", "0000"},
        {"vdd", "1111"},
        {"VDD()", "1111"},
        {"ALWAYS_FALSE()", "0000"},
        {"ALWAYS_TRUE()", "1111"},
        {"ALWAYS_TRUE(a, b)", "1111"},
        {"GT(a, b)", "0010"},
        {"LT(a, b)", "0100"},
        {"GEQ(a, b)", "1011"},
        {"LEQ(a, b)", "1101"},
        {"LIFF(a, b)", "0011"},
        {"RIFF(a, b)", "0101"},
        {"LNOT(a, b)", "1100"},
        {"RNOT(a, b)", "1010"},
        {"LUT 0x2 (a, b)", "0010"},
        {"lut 0X0D(a, b)", "1101"},
        {"LUT 0x1 ()", "1111"},
        {"LUT 0xe4 (a, b, gnd)", "0100"},
        {"AND(a, vdd)", "0011"},
        {"LUT 0x20000000000000000 (a, gnd, gnd, gnd, gnd, gnd, b)", "0001"},
    };
    for (size_t i = 0; i < FLT_COUNT(cases); i++)
        require_function(test_format(PORTS "y = %s\n", cases[i][0]), cases[i][1]);
}

static void layout_changes_nothing(void) {
    require_function("\xef\xbb\xbf# title\r\n\r\n\tinput ( a )  # first\r\nInput(b)\r\noutput(y)\r\ny=AND(a,b)",
                     "0001");
    require_function("y = AND(a, # more below\n\n        b)\n" PORTS "\x1a", "0001");
}

static void nets_may_be_named_like_keywords(void) {
    require_function("module = NOT(INPUT)\nINPUT(INPUT)\nINPUT(gnd)\nOUTPUT(OUTPUT)\n"
                     "AND = AND(module, gnd)\nLUT = LUT 0x1 (AND)\nOUTPUT = BUFF(LUT)\n",
                     "1011");
    require_function("INPUT(u/a[0].q)\nINPUT(U/A<0>$)\nOUTPUT(22)\n22 = OR(u/a[0].q, U/A<0>$)\n", "0111");
}

static void flip_flops_cut_the_circuit(void) {
    flt_netlist *nl = read_text("q1 = DFF(d)\nINPUT(a)\nq0 = DFFRSE(q1, gnd, gnd, low, gnd)\nd = NOR(a, q0)\n"
                                "low = gnd\nOUTPUT(a)\nOUTPUT(a)\n");
    char response[5];
    respond(nl, "001", response);
    CU_ASSERT_STRING_EQUAL(response, "0000");
    respond(nl, "010", response);
    CU_ASSERT_STRING_EQUAL(response, "0011");
    CU_ASSERT_STRING_EQUAL(flt_netlist_flip_flop_name(nl, 0), "q1");
    CU_ASSERT(!flt_netlist_flip_flop_name(nl, 2) && !flt_netlist_input_name(nl, 1) && !flt_netlist_output_name(nl, 2));
    CU_ASSERT_EQUAL(flt_net_find(nl, "gnd", 3), FLT_NONE);
    flt_netlist_free(nl);
}

static void a_live_control_pin_is_refused(void) {
    require_refused(PORTS "y = DFFRSE(a, gnd, b, gnd, gnd)\n", 4, "'y' has 'b' on a set, reset or enable pin");
    require_refused(PORTS "y = DFFRSE(a, gnd, gnd, gnd, gnd)\nINPUT(gnd)\n", 4, "'y' has 'gnd'");
}

static void an_undriven_net_is_a_located_warning_and_an_x(void) {
    flt_netlist *nl = read_text(PORTS "y = AND(a, ghost)\n");
    char response[2];
    respond(nl, "10", response);
    CU_ASSERT_STRING_EQUAL(response, "X");
    CU_ASSERT(nl->warnings.n == 1 && flt_netlist_get_warning(nl, 0, &test_err));
    CU_ASSERT(test_err.line == 4 && test_err.column == 12 && strstr(test_err.message, "'ghost'"));
    flt_netlist_free(nl);
}

static void an_initial_1_is_a_warning_without_scan(void) {
    const char *path = test_file("netlist", PORTS "p = DFF0(a)\nq = DFF1(b)\ny = AND(p, q)\n");
    for (size_t is_sequential = 0; is_sequential < 2; is_sequential++) {
        flt_netlist *nl;
        CU_ASSERT_FATAL(flt_netlist_read(path, &(flt_netlist_params){.sequential = is_sequential}, &nl, NULL) ==
                        FLT_OK);
        CU_ASSERT(nl->warnings.n == is_sequential);
        if (flt_netlist_get_warning(nl, 0, &test_err))
            CU_ASSERT(test_err.line == 5 && strstr(test_err.message, "starts at 1"));
        flt_netlist_free(nl);
    }
}

static void require_loop(const char *text, const char *names) {
    flt_netlist *nl = read_text(text);
    REQUIRE(nl->warnings.n == 1 && flt_netlist_get_warning(nl, 0, &test_err), "%zu warnings", nl->warnings.n);
    REQUIRE(test_err.line == 5 && strstr(test_err.message, names), "%s", test_err.message);
    flt_netlist_free(nl);
}

static void loops_are_named_along_the_signal(void) {
    require_loop(PORTS "y = NOT(p)\np = AND(a, r)\nq = GT(p, b)\nr = NOT(q)\n", ": p -> q -> r -> p");
    require_loop(PORTS "y = NOT(a)\nunseen = NOT(unseen)\n", ": unseen -> unseen");
}

static void a_second_driver_names_both_lines(void) {
    require_refused(PORTS "y = NOT(a)\n\ny = GT(a, b)\n", 6, "'y' is driven twice: on line 4, and again on line 6");
    require_refused(PORTS "b = DFF(a)\n", 4, "'b' is driven twice: as an input on line 2");
}

static void bad_gates_are_located(void) {
    static const char *const cases[][2] = {
        {"MAJ(a, b, a)", "unknown gate 'MAJ' drives 'y'"},
        {"MUX(a, b, a)", "LUT 0xe4"},
        {"NOT(a, b)", "one input, but the one that drives 'y' has 2"},
        {"BUFF()", "has 0"},
        {"NAND", "at least one input"},
        {"gnd(a)", "no inputs"},
        {"DFF(a, b)", "DFF takes 1 input"},
        {"GT(a)", "GT takes 2 inputs"},
        {"LUT(a)", "needs a truth table"},
        {"LUT 8 (a, b)", "hexadecimal"},
        {"LUT 0xg (a, b)", "hexadecimal"},
        {"LUT 0x18 (a, b)", "too wide"},
        {"LUT 0x1 (a,a,a,a,a,a,a,a,a,a,a,a,a,a,a,a)", "at most 15 inputs"},
        {"AND 0x8 (a, b)", "expected '(' after 'AND'"},
        {"AND(a, b", "unexpected end of line"},
        {"AND(a,, b)", "unexpected ','"},
        {"AND(a b)", "unexpected name"},
        {"AND(a, \x01)", "control character"},
    };
    for (size_t i = 0; i < FLT_COUNT(cases); i++)
        require_refused(test_format(PORTS "y = %s\n", cases[i][0]), 4, cases[i][1]);
    require_refused("INPT(c)\n" PORTS, 1, "expected INPUT or OUTPUT, got 'INPT'");
    require_refused(PORTS "y = AND(a,\n", 5, "unexpected end of file");
    require_refused(PORTS "y  =  FOO(a)\n", 4, "unknown gate");
    CU_ASSERT_EQUAL(test_err.column, 7);
}

TEST_MAIN(TEST(every_gate_type_has_its_function), TEST(layout_changes_nothing), TEST(nets_may_be_named_like_keywords),
          TEST(flip_flops_cut_the_circuit), TEST(a_live_control_pin_is_refused),
          TEST(an_undriven_net_is_a_located_warning_and_an_x), TEST(an_initial_1_is_a_warning_without_scan),
          TEST(loops_are_named_along_the_signal), TEST(a_second_driver_names_both_lines), TEST(bad_gates_are_located))
