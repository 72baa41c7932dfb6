/* The meaning of .isc files, and the errors for bad ones. */
#include "tests/support/netlist_checks.h"

#define INPUTS "1 a inpt 1 0\n2 b inpt 1 0\n"

static void branches_join_their_stem_and_gates_without_fanout_are_outputs(void) {
    flt_netlist *nl = read_text("* y = a and not b; z = not b\n"
                                "1 a inpt 1 0 >sa0 >sa1\n"
                                "2 2 INPT 1 0\n"
                                "7 y and 0 2 >sa1\n"
                                "   1\n"
                                "  05\n"
                                "4 nb not 2 1\n"
                                "   2\n"
                                "5 f1 from nb >sa0\n"
                                "6 f2 from nb\n"
                                "8 z buff 0 1\n"
                                "   6\n");
    require_well_formed(nl);
    CU_ASSERT(nl->n_inputs == 2 && nl->n_outputs == 2 && nl->n_gates == 3 && nl->warnings.n == 0);
    CU_ASSERT(net_called(nl, "f1") == net_called(nl, "nb") && flt_reader_count(nl, net_called(nl, "nb")) == 2);
    static const char *const cases[][2] = {{"00", "01"}, {"01", "00"}, {"10", "11"}, {"11", "00"}};
    for (size_t i = 0; i < FLT_COUNT(cases); i++) {
        char response[3];
        respond(nl, cases[i][0], response);
        CU_ASSERT_STRING_EQUAL(response, cases[i][1]);
    }
    flt_netlist_free(nl);
}

static void a_file_cut_between_outputs_gets_a_warning(void) {
    flt_netlist *nl = read_text(INPUTS "3 y not 0 1\n1\n");
    CU_ASSERT(flt_netlist_get_warning(nl, 0, &test_err) && test_err.line == 2 && strstr(test_err.message, "'b'"));
    flt_netlist_free(nl);
}

static void bad_lines_are_located(void) {
    require_refused(INPUTS "3 y and 0 2\n1\n", 3, "fan-in of 2, but lists 1");
    require_refused(INPUTS "3 y and 0 99999999999999999999\n1 2\n4 z not 0 1\n1\n", 3, "but lists 2");
    require_refused(INPUTS "3 y and 0 2\n1 2 1\n", 4, "one more than the fan-in");
    require_refused(INPUTS "3 y and 0 2\n1 9\n", 4, "no line has the address 9");
    require_refused(INPUTS "2 y not 0 1\n1\n", 3, "address 2 is defined twice: on line 2");
    require_refused(INPUTS "3 a not 0 1\n2\n", 3, "'a' is driven twice");
    require_refused(INPUTS "3 y maj 0 2\n1 2\n", 3, "unknown gate 'maj'");
    require_refused(INPUTS "3 y inpt 0 1\n1\n", 3, "fan-in of 0");
    require_refused(INPUTS "3 y and 0\n", 3, "unexpected end of line");
}

TEST_MAIN(TEST(branches_join_their_stem_and_gates_without_fanout_are_outputs),
          TEST(a_file_cut_between_outputs_gets_a_warning), TEST(bad_lines_are_located))
