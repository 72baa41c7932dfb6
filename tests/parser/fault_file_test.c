/* Reading and writing fault lists. */
#include "model/faults.h"
#include "netlist/build/builder.h"
#include "tests/support/harness.h"
#include "tests/support/text_buffer.h"

#include <string.h>

static flt_netlist *load(void) {
    const char *path = test_file("small.bench", "INPUT(a)\nINPUT(b)\nOUTPUT(y)\nn = NAND(a, b)\ny = OR(n, b)\n");
    flt_netlist *nl;
    REQUIRE_OK(flt_netlist_read(path, NULL, &nl, &test_err));
    return nl;
}

static flt_faults *read_list(const flt_netlist *nl, const char *text) {
    flt_faults *faults;
    REQUIRE_OK(flt_faults_read(test_file("list.faults", text), nl, &faults, &test_err));
    return faults;
}

static const char *written(const flt_faults *faults) {
    text_buffer text;
    REQUIRE_OK(flt_faults_write(faults, text_begin(&text), &test_err));
    const char *copy = test_format("%s", text_end(&text));
    free(text.bytes);
    return copy;
}

static const char three[] = "b->n/0\na/1\ny/1\n";
static const char three_unsimulated[] = "# 3 stuck-at faults, 0 detected; collapsed: 2, 0 detected\n"
                                        "# fault status first_pattern\n"
                                        "b->n/0 undetected -\na/1 undetected -\ny/1 undetected -\n";

static void every_way_to_save_a_list_gives_the_same_faults(void) {
    static const char *const variants[] = {
        three,
        three_unsimulated,
        "\357\273\277b->n/0\r\n\r\n  a/1\t\r\ny/1",
        "# note\n* note\n*note\nb@n/0 # note\na/1#note\ny/1 * note\n",
        "b->n /0 detected\na /1 UNDETECTED\ny\t/1 detected\n",
        "b->n/0 detected 7 2\na/1 undetected - 0\nb@n/0\na->n/1\ny/1 detected 7\n",
    };
    flt_netlist *nl = load();
    for (size_t i = 0; i < FLT_COUNT(variants); i++) {
        flt_faults *faults = read_list(nl, variants[i]);
        REQUIRE(strcmp(written(faults), three_unsimulated) == 0, "variant %zu gives %s", i, written(faults));
        flt_faults_free(faults);
    }
    flt_netlist_free(nl);
}

static void results_are_written_beside_each_fault(void) {
    flt_netlist *nl = load();
    flt_faults *faults = read_list(nl, three);
    faults->first[0] = 12;
    CU_ASSERT_STRING_EQUAL(written(faults), "# 3 stuck-at faults, 2 detected; collapsed: 2, 1 detected\n"
                                            "# fault status first_pattern\n"
                                            "b->n/0 detected 12\na/1 undetected -\ny/1 detected 12\n");
    faults->n_detections = FLT_NEW(uint32_t, faults->n_classes);
    REQUIRE(faults->n_detections, "out of memory");
    faults->n_detections[0] = 5;
    CU_ASSERT_STRING_EQUAL(written(faults), "# 3 stuck-at faults, 2 detected; collapsed: 2, 1 detected\n"
                                            "# fault status first_pattern detections\n"
                                            "b->n/0 detected 12 5\na/1 undetected - 0\ny/1 detected 12 5\n");
    flt_faults_free(faults);
    flt_netlist_free(nl);
}

static void statuses_survive_a_list(void) {
    static const char expected[] = "# 4 stuck-at faults, 0 detected; collapsed: 4, 0 detected\n"
                                   "# 2 untestable, 1 aborted; collapsed: 2, 1\n"
                                   "# fault status first_pattern\n"
                                   "a/1 untestable -\nb/0 untestable - constrained\nb/1 aborted -\ny/1 undetected -\n";
    static const char *const variants[] = {
        expected,
        "a /1 REDUNDANT\r\nb /0 Untestable CONSTRAINED\r\nb /1 aborted\r\ny /1 detected\r\n",
        "a/1 untestable - 0\nb/0 untestable - 0 constrained # held\nb/1 aborted - 0\ny/1\n",
    };
    flt_netlist *nl = load();
    for (size_t i = 0; i < FLT_COUNT(variants); i++) {
        flt_faults *faults = read_list(nl, variants[i]);
        REQUIRE(strcmp(written(faults), expected) == 0, "variant %zu gives %s", i, written(faults));
        flt_faults_free(faults);
    }
    flt_netlist_free(nl);
}

static flt_fault_status first_status(const flt_faults *faults) {
    flt_fault_info info = {0};
    REQUIRE(flt_faults_get(faults, 0, &info), "the list is empty");
    return info.status;
}

/* b->n/0 and y/1 are equivalent. */
static void a_class_takes_the_most_cautious_status_of_its_lines(void) {
    static const struct {
        const char *text;
        flt_fault_status status;
    } cases[] = {
        {"b->n/0 undetected\ny/1 untestable\n", FLT_FAULT_UNTESTABLE},
        {"b->n/0 redundant\ny/1 aborted\n", FLT_FAULT_UNTESTABLE},
        {"b->n/0 untestable constrained\ny/1 untestable\n", FLT_FAULT_CONSTRAINED},
        {"b->n/0 untestable\ny/1 detected 3\n", FLT_FAULT_UNDETECTED},
        {"y/1 detected 3\ny/1 untestable\n", FLT_FAULT_UNDETECTED},
    };
    flt_netlist *nl = load();
    for (size_t i = 0; i < FLT_COUNT(cases); i++) {
        flt_faults *faults = read_list(nl, cases[i].text);
        REQUIRE(first_status(faults) == cases[i].status, "%s gives %d", cases[i].text, (int)first_status(faults));
        flt_faults_free(faults);
    }
    flt_netlist_free(nl);
}

static void a_detection_overrules_the_listed_status(void) {
    flt_netlist *nl = load();
    flt_faults *faults = read_list(nl, "a/1 untestable\nb->n/0 untestable constrained\ny/1\nb/1 aborted\n");
    flt_faults_info info = {0};
    flt_faults_get_info(faults, &info);
    CU_ASSERT(info.n_untestable == 3 && info.n_untestable_collapsed == 2);
    CU_ASSERT(info.n_constrained == 2 && info.n_constrained_collapsed == 1);
    CU_ASSERT(info.n_aborted == 1 && info.n_aborted_collapsed == 1);
    faults->first[0] = 4;
    flt_faults_get_info(faults, &info);
    CU_ASSERT(info.n_detected == 1 && info.n_untestable == 2);
    CU_ASSERT_EQUAL(first_status(faults), FLT_FAULT_DETECTED);
    flt_faults_free(faults);
    flt_netlist_free(nl);
}

static void a_bad_list_is_refused_with_its_place(void) {
    static const struct {
        const char *text, *cause;
        uint32_t line, column;
    } cases[] = {
        {"# nothing\n\n* here\n", "empty", 0, 0},
        {"a/0\n\n  z/1\n", "no net 'z'", 3, 3},
        {"a/0\nb-", "is not a fault", 2, 1},
        {"a 0\n", "is not a fault", 1, 1},
        {"a /2\n", "is not a fault", 1, 1},
        {"a/0 a/1\n", "a line holds one fault", 1, 5},
        {"a/0 /1\n", "no net 'a/0'", 1, 1},
        {"a/0 detected soon\n", "first detecting pattern", 1, 14},
        {"a/0 detected 1 -\n", "number of detections", 1, 16},
        {"a/0 detected 1 2 3\n", "end of the line", 1, 18},
        {"a/0 aborted constrained\n", "first detecting pattern", 1, 13},
        {"a/0 untestable constrained -\n", "end of the line", 1, 28},
    };
    flt_netlist *nl = load();
    for (size_t i = 0; i < FLT_COUNT(cases); i++) {
        const char *path = test_file("bad.faults", cases[i].text);
        flt_faults *faults;
        REQUIRE(flt_faults_read(path, nl, &faults, &test_err) == FLT_ERR_INPUT && !faults, "took %s", cases[i].text);
        REQUIRE(strstr(test_err.message, cases[i].cause) && strcmp(test_err.file, path) == 0 &&
                    test_err.line == cases[i].line && test_err.column == cases[i].column,
                "%s gives %u:%u: %s", cases[i].text, test_err.line, test_err.column, test_err.message);
    }
    flt_netlist_free(nl);
}

/* A netlist of inputs alone. */
static flt_netlist *build_inputs(const char *const *names, size_t n_names) {
    flt_builder *builder;
    REQUIRE_OK(flt_builder_new(&builder, &test_err));
    for (size_t i = 0; i < n_names; i++) {
        flt_wire wire;
        REQUIRE_OK(flt_builder_wire(builder, names[i], strlen(names[i]), FLT_NOWHERE, &wire));
        REQUIRE_OK(flt_builder_input(builder, wire, FLT_NOWHERE));
        REQUIRE_OK(flt_builder_output(builder, wire, FLT_NOWHERE));
    }
    flt_netlist *nl;
    REQUIRE_OK(flt_builder_finish(builder, &nl));
    flt_builder_free(builder);
    return nl;
}

static void nets_that_look_like_comments_survive_a_list(void) {
    static const char *const names[] = {"#a", "*b", "FRAME#", "c", "c/0#d"};
    flt_netlist *nl = build_inputs(names, FLT_COUNT(names));
    flt_faults *all;
    REQUIRE_OK(flt_faults_new(nl, &all, &test_err));
    flt_faults *again = read_list(nl, written(all));
    CU_ASSERT_EQUAL(again->n_faults, 10);
    CU_ASSERT_STRING_EQUAL(written(again), written(all));
    flt_faults_free(again);
    flt_faults_free(all);
    flt_netlist_free(nl);
}

static void a_full_disk_is_an_error(void) {
    char room[80];
    FILE *out = fmemopen(room, sizeof room, "w");
    REQUIRE(out, "cannot open a stream in memory");
    flt_netlist *nl = load();
    flt_faults *faults = read_list(nl, three);
    CU_ASSERT_EQUAL(flt_faults_write(faults, out, &test_err), FLT_ERR_IO);
    fclose(out);
    flt_faults_free(faults);
    flt_netlist_free(nl);
}

TEST_MAIN(TEST(every_way_to_save_a_list_gives_the_same_faults), TEST(results_are_written_beside_each_fault),
          TEST(statuses_survive_a_list), TEST(a_class_takes_the_most_cautious_status_of_its_lines),
          TEST(a_detection_overrules_the_listed_status), TEST(a_bad_list_is_refused_with_its_place),
          TEST(nets_that_look_like_comments_survive_a_list), TEST(a_full_disk_is_an_error))
