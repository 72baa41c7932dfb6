/* Random patterns, and reading and writing pattern files. */
#include "model/patterns.h"
#include "tests/support/harness.h"

#include <string.h>

/* A stimulus is a, b, c, q and a response is y, d. */
static flt_netlist *netlist_with(const char *constraint) {
    const char *path = test_file("n.bench", "INPUT(a)\nINPUT(b)\nINPUT(c)\nOUTPUT(y)\n"
                                            "q = DFF(d)\nd = AND(a, b)\ny = OR(c, q)\n");
    flt_netlist_params params = {.constraints = &constraint, .n_constraints = !!constraint};
    flt_netlist *nl;
    REQUIRE_OK(flt_netlist_read(path, &params, &nl, &test_err));
    return nl;
}

static char value_at(flt_rails rails, uint32_t pattern) {
    return "X10?"[(rails.ones >> pattern % 64 & 1) + 2 * (rails.zeros >> pattern % 64 & 1)];
}

static void pattern_is(const flt_patterns *patterns, uint32_t pattern, const char *wanted) {
    char found[] = "ssss rr";
    for (uint32_t c = 0; c < 4; c++) found[c] = value_at(flt_patterns_stimulus(patterns, c, pattern / 64), pattern);
    for (uint32_t c = 0; c < 2; c++) found[5 + c] = value_at(flt_patterns_response(patterns, c, pattern / 64), pattern);
    REQUIRE(strcmp(found, wanted) == 0, "pattern %u is %s, not %s", pattern, found, wanted);
}

static flt_patterns *read_text(const flt_netlist *nl, const char *text) {
    flt_patterns *patterns;
    REQUIRE_OK(flt_patterns_read(test_file("p", text), nl, &patterns, &test_err));
    return patterns;
}

static void random_words_are_the_outputs_of_splitmix64_in_turn(void) {
    static const uint64_t outputs[] = {6457827717110365317U, 3203168211198807973U, 9817491932198370423U,
                                       4593380528125082431U, 16408922859458223821U};
    flt_netlist *nl = netlist_with(NULL);
    flt_patterns *patterns;
    REQUIRE_OK(flt_patterns_random(nl, 100, 1234567, &patterns, &test_err));
    for (uint32_t i = 0; i < FLT_COUNT(outputs); i++) {
        CU_ASSERT_EQUAL(flt_patterns_stimulus(patterns, i % 4, i / 4).ones, outputs[i]);
        CU_ASSERT_EQUAL(flt_patterns_stimulus(patterns, i % 4, i / 4).zeros, ~outputs[i]);
    }
    flt_patterns_free(patterns);
    CU_ASSERT_EQUAL(flt_patterns_random(nl, 0, 1, &patterns, NULL), FLT_ERR_INPUT);
    CU_ASSERT_EQUAL(flt_patterns_random(nl, FLT_MAX_PATTERNS + 1, 1, &patterns, NULL), FLT_ERR_INPUT);
    flt_netlist_free(nl);
}

static void a_held_input_overrides_its_column_and_no_other(void) {
    flt_netlist *nl = netlist_with("b=1");
    flt_patterns *patterns = read_text(nl, "0X00\n1001\n");
    pattern_is(patterns, 0, "0100 XX");
    pattern_is(patterns, 1, "1101 XX");
    CU_ASSERT_FALSE(patterns->has_x);
    flt_patterns_free(patterns);
    REQUIRE_OK(flt_patterns_random(nl, 64, 1234567, &patterns, &test_err));
    CU_ASSERT_EQUAL(flt_patterns_stimulus(patterns, 1, 0).ones, UINT64_MAX);
    CU_ASSERT_EQUAL(flt_patterns_stimulus(patterns, 2, 0).ones, 9817491932198370423U);
    flt_patterns_free(patterns);
    flt_netlist_free(nl);
}

static void comments_blanks_and_letter_case_do_not_matter(void) {
    flt_netlist *nl = netlist_with(NULL);
    flt_patterns *patterns = read_text(nl, "# abcq\r\n\r\n  01x1\t1X # first\r\n1X00#second\r\n1110 x0");
    CU_ASSERT_EQUAL(flt_patterns_count(patterns), 3);
    CU_ASSERT_TRUE(patterns->has_x);
    pattern_is(patterns, 0, "01X1 1X");
    pattern_is(patterns, 1, "1X00 XX");
    pattern_is(patterns, 2, "1110 X0");
    pattern_is(patterns, 3, "0000 XX");
    pattern_is(patterns, 6400, "0000 XX");
    flt_patterns_free(patterns);
    flt_netlist_free(nl);
}

static void the_first_response_may_come_late(void) {
    flt_netlist *nl = netlist_with(NULL);
    flt_patterns *patterns;
    REQUIRE_OK(flt_patterns_new(nl, &patterns, &test_err));
    for (uint32_t p = 0; p < 200; p++) {
        CU_ASSERT_EQUAL(flt_patterns_have_responses(patterns), p > 130);
        REQUIRE_OK(flt_patterns_append(patterns, "1010", p == 130 ? "10" : NULL, &test_err));
    }
    for (uint32_t p = 0; p < 200; p++) pattern_is(patterns, p, p == 130 ? "1010 10" : "1010 XX");
    flt_patterns_free(patterns);
    flt_netlist_free(nl);
}

static void bad_lines_get_a_place_and_a_cause(void) {
    static const struct {
        const char *text;
        uint32_t line, column;
        const char *cause;
    } cases[] = {
        {"0000\n\n01Z1\n", 3, 3, "'Z' in a stimulus"},
        {"0000 1\xc3\xa9\n", 1, 7, "byte 0xc3 in a response"},
        {" 00000\n", 1, 2, "width 5, but the netlist needs 4"},
        {"000 1\n", 1, 1, "flip-flops must follow"},
        {"000011\n", 1, 1, "a blank must part"},
        {"0000 110\n", 1, 6, "response has width 3, but the netlist needs 2"},
        {"0000 11 ok\n", 1, 9, "'ok' follows the response"},
        {"# nothing\n\n", 0, 0, "no patterns"},
        {"", 0, 0, "no patterns"},
    };
    flt_netlist *nl = netlist_with(NULL);
    for (size_t i = 0; i < FLT_COUNT(cases); i++) {
        flt_patterns *patterns;
        CU_ASSERT_EQUAL(flt_patterns_read(test_file("p", cases[i].text), nl, &patterns, &test_err), FLT_ERR_INPUT);
        CU_ASSERT_PTR_NULL(patterns);
        REQUIRE(test_err.line == cases[i].line && test_err.column == cases[i].column &&
                    strstr(test_err.message, cases[i].cause),
                "case %zu gave %u:%u: %s", i, test_err.line, test_err.column, test_err.message);
    }
    flt_netlist_free(nl);
}

static flt_status write_two(char *buffer, size_t capacity, flt_pattern_format format) {
    flt_netlist *nl = netlist_with(NULL);
    FILE *out = fmemopen(buffer, capacity, "w");
    REQUIRE(out, "no stream");
    flt_pattern_writer *writer;
    flt_pattern_writer_params params = {.format = format};
    REQUIRE_OK(flt_pattern_writer_new(out, nl, &params, &writer, &test_err));
    flt_status status = flt_pattern_writer_add(writer, "01X1", "10", &test_err);
    if (status == FLT_OK) status = flt_pattern_writer_add(writer, "1X00", "0X", &test_err);
    if (status == FLT_OK) status = flt_pattern_writer_finish(writer, &test_err);
    flt_pattern_writer_free(writer);
    fclose(out);
    flt_netlist_free(nl);
    return status;
}

static void the_writer_gives_one_line_a_pattern_or_an_error(void) {
    char text[64];
    REQUIRE_OK(write_two(text, sizeof text, FLT_PATTERNS_PLAIN));
    CU_ASSERT_STRING_EQUAL(text, "01X1 10\n1X00 0X\n");
    REQUIRE_OK(write_two(text, sizeof text, FLT_PATTERNS_RESPONSES));
    CU_ASSERT_STRING_EQUAL(text, "10\n0X\n");
    CU_ASSERT_EQUAL(write_two(text, 10, FLT_PATTERNS_PLAIN), FLT_ERR_IO);
}

static void the_writer_refuses_other_values_and_short_strings(void) {
    flt_netlist *netlist = NULL;
    flt_pattern_writer *writer = NULL;
    FILE *out = tmpfile();
    REQUIRE_OK(flt_netlist_read("circuits/tiny.bench", NULL, &netlist, &test_err));
    REQUIRE_OK(flt_pattern_writer_new(out, netlist, NULL, &writer, &test_err));
    CU_ASSERT_EQUAL(flt_pattern_writer_add(writer, "x01X01", "00000", NULL), FLT_ERR_INPUT);
    CU_ASSERT_EQUAL(flt_pattern_writer_add(writer, "001X01", "000", NULL), FLT_ERR_INPUT);
    CU_ASSERT_EQUAL(ftell(out), 0);
    CU_ASSERT_EQUAL(flt_pattern_writer_add(writer, "001X01", "0001X", NULL), FLT_OK);
    flt_pattern_writer_free(writer);
    flt_netlist_free(netlist);
    fclose(out);
}

/* The patterns are only counted, as so many would take gigabytes. */
static void a_full_set_takes_no_further_pattern(void) {
    flt_netlist *nl = netlist_with(NULL);
    flt_patterns *patterns;
    REQUIRE_OK(flt_patterns_new(nl, &patterns, &test_err));
    patterns->n_patterns = FLT_MAX_PATTERNS;
    CU_ASSERT_EQUAL(flt_patterns_append(patterns, "0101", NULL, &test_err), FLT_ERR_INPUT);
    CU_ASSERT_STRING_EQUAL(test_err.message, "there are more than 4000000000 patterns");
    CU_ASSERT_EQUAL(flt_patterns_count(patterns), FLT_MAX_PATTERNS);
    flt_patterns_free(patterns);
    flt_netlist_free(nl);
}

TEST_MAIN(TEST(a_full_set_takes_no_further_pattern), TEST(the_writer_refuses_other_values_and_short_strings),
          TEST(random_words_are_the_outputs_of_splitmix64_in_turn),
          TEST(a_held_input_overrides_its_column_and_no_other), TEST(comments_blanks_and_letter_case_do_not_matter),
          TEST(the_first_response_may_come_late), TEST(bad_lines_get_a_place_and_a_cause),
          TEST(the_writer_gives_one_line_a_pattern_or_an_error))
