/* Extreme circuits, on which recursion, narrow counters and quadratic work would show. Their totals follow from the
 * arguments in the comments. A site is a net or a branch, and has two faults. */
#include "tests/support/text_buffer.h"
#include "tests/support/totals.h"
#include "tests/support/trial.h"

static flt_faults_info totals(uint64_t n_sites, uint64_t n_classes, uint64_t n_detected, uint64_t n_detected_classes,
                              uint64_t n_detections) {
    return (flt_faults_info){.n_faults = 2 * n_sites,
                             .n_collapsed = n_classes,
                             .n_detected = n_detected,
                             .n_detected_collapsed = n_detected_classes,
                             .n_detections = n_detections};
}

static flt_netlist *read_bench(text_buffer *bench) {
    flt_netlist *netlist = NULL;
    REQUIRE_OK(flt_netlist_read(trial_file("shape.bench", text_end(bench)), NULL, &netlist, &test_err));
    return netlist;
}

static void check_patterns(const flt_netlist *netlist, const char *rows, flt_faults_info expected) {
    flt_patterns *patterns = NULL;
    REQUIRE_OK(flt_patterns_read(test_file("shape.patterns", rows), netlist, &patterns, &test_err));
    uint64_t n_evals = totals_require("no dropping", netlist, patterns, expected);
    expected.n_detections = 0;
    n_evals += totals_require("dropping", netlist, patterns, expected);
    REQUIRE(n_evals < 50 * expected.n_faults, "%llu gate evaluations is not linear", (unsigned long long)n_evals);
    flt_patterns_free(patterns);
}

static void check_shape(text_buffer *bench, const char *rows, flt_faults_info expected) {
    flt_netlist *netlist = read_bench(bench);
    check_patterns(netlist, rows, expected);
    flt_netlist_free(netlist);
}

/* All faults fall into two classes, and each pattern detects one. The text starts at the output. */
static void a_path_of_200000_inverters(void) {
    enum { N = 200000 };
    text_buffer bench;
    FILE *out = text_begin(&bench);
    fprintf(out, "INPUT(g0)\nOUTPUT(g%d)\n", N);
    for (int i = N; i > 0; i--) fprintf(out, "g%d = NOT(g%d)\n", i, i - 1);
    check_shape(&bench, "0\n1\nX\n", totals(N + 1, 2, 2 * N + 2, 2, 2 * N + 2));
}

/* The sites are N + 1 nets of the path, `enable` and its N branches. Pattern 11 detects all 2N + 2 faults at 0, which
 * form two classes; 01 the path at 1; 10 `enable` and the output at 1; 00 the output at 1. No branch at 1 shows. */
static void a_path_of_200000_and_gates(void) {
    enum { N = 200000 };
    text_buffer bench;
    FILE *out = text_begin(&bench);
    fprintf(out, "INPUT(g0)\nINPUT(enable)\nOUTPUT(g%d)\n", N);
    for (int i = 1; i <= N; i++) fprintf(out, "g%d = AND(g%d, enable)\n", i, i - 1);
    check_shape(&bench, "11\n01\n10\n00\n", totals(2 * N + 2, 2 * N + 4, 3 * N + 4, N + 4, 3 * N + 6));
}

/* The sites are two stems, 2N branches and N gates. Pattern 11 detects them all at 0; 01 and 10 each detect a stem,
 * its branches and the gates at 1; 00 the gates at 1. */
static void nets_with_100000_readers(void) {
    enum { N = 100000 };
    text_buffer bench;
    FILE *out = text_begin(&bench);
    fputs("INPUT(a)\nINPUT(b)\n", out);
    for (int i = 0; i < N; i++) fprintf(out, "OUTPUT(g%d)\ng%d = AND(a, b)\n", i, i);
    check_shape(&bench, "11\n01\n10\n00\n", totals(3 * N + 2, 4 * N + 4, 6 * N + 4, 4 * N + 4, 8 * N + 4));
}

enum { WIDE = 70000 };

static flt_netlist *wide_gate(const char *kind) {
    text_buffer bench;
    FILE *out = text_begin(&bench);
    for (int i = 0; i < WIDE; i++) fprintf(out, "INPUT(i%d)\n", i);
    fprintf(out, "OUTPUT(y)\ny = %s(i0", kind);
    for (int i = 1; i < WIDE; i++) fprintf(out, ", i%d", i);
    fputs(")\n", out);
    return read_bench(&bench);
}

/* A pattern of ones, but for a 0 in up to two columns and an X in one; -1 is no column. */
static const char *ones_except(int width, int zero, int other_zero, int x) {
    text_buffer text;
    FILE *out = text_begin(&text);
    for (int i = 0; i < width; i++) fputc(i == zero || i == other_zero ? '0' : i == x ? 'X' : '1', out);
    char *bits = text_end(&text);
    const char *row = test_format("%s\n", bits);
    free(bits);
    return row;
}

/* All ones detects every fault at 0, one class. A lone 0 detects its input and the output at 1. Two zeros, or a 0 and
 * an X, detect only the output at 1, and a lone X nothing. */
static void an_and_gate_with_70000_inputs(void) {
    flt_netlist *netlist = wide_gate("AND");
    const char *rows = test_format("%s%s%s%s%s", ones_except(WIDE, -1, -1, -1), ones_except(WIDE, 0, -1, -1),
                                   ones_except(WIDE, 65536, -1, -1), ones_except(WIDE, WIDE - 1, -1, -1),
                                   ones_except(WIDE, 1, 65537, -1));
    check_patterns(netlist, rows, totals(WIDE + 1, WIDE + 2, WIDE + 5, 5, WIDE + 8));
    rows = test_format("%s%s%s", rows, ones_except(WIDE, 2, -1, 65538), ones_except(WIDE, -1, -1, 3));
    check_patterns(netlist, rows, totals(WIDE + 1, WIDE + 2, WIDE + 5, 5, WIDE + 9));
    flt_netlist_free(netlist);
}

/* Each pattern detects one fault of every net, unless it has an X. The second differs in one input and the output. */
static void an_xor_gate_with_70000_inputs(void) {
    flt_netlist *netlist = wide_gate("XOR");
    const char *rows = test_format("%s%s%s", ones_except(WIDE, -1, -1, -1), ones_except(WIDE, 65536, -1, -1),
                                   ones_except(WIDE, 5, -1, WIDE - 1));
    check_patterns(netlist, rows, totals(WIDE + 1, 2 * WIDE + 2, WIDE + 3, WIDE + 3, 2 * WIDE + 2));
    flt_netlist_free(netlist);
}

/* Nothing collapses, and each pattern detects one fault of every net. A lone 0 flips the 17 nets above it. */
static void an_xor_tree_of_65536_leaves(void) {
    enum { LEAVES = 65536, NETS = 2 * LEAVES - 1 };
    text_buffer bench;
    FILE *out = text_begin(&bench);
    fputs("OUTPUT(n1)\n", out);
    for (int i = LEAVES; i <= NETS; i++) fprintf(out, "INPUT(n%d)\n", i);
    for (int i = 1; i < LEAVES; i++) fprintf(out, "n%d = %s(n%d, n%d)\n", i, i % 3 ? "XOR" : "XNOR", 2 * i, 2 * i + 1);
    const char *rows = test_format("%s%s", ones_except(LEAVES, -1, -1, -1), ones_except(LEAVES, 12345, -1, -1));
    check_shape(&bench, rows, totals(NETS, 2 * NETS, NETS + 17, NETS + 17, 2 * NETS));
}

/* A rung is s' = OR(AND(s, a), AND(s, b)): three nets and four branches, of whose 14 faults six collapse away.
 *
 *     s a b       detects                                                            faults
 *     110, 101    at 0: s, the high input, and in each rung its AND's 3 sites and s'   4N + 2 each
 *     111         at 0: every s                                                        N + 1
 *     010, 001    at 1: s, and in each rung one branch of s, both ANDs and s'          4N + 1 each
 *     011         at 1: the same with both branches                                    5N + 1
 *     100         at 1: a, b and the last rung's three nets                            5
 *     000         at 1: those three nets                                               3
 *
 * That leaves the 2N branches of a and b at 1, each a class of its own. */
static void a_ladder_of_30000_reconverging_rungs(void) {
    enum { N = 30000 };
    text_buffer bench;
    FILE *out = text_begin(&bench);
    fprintf(out, "INPUT(s0)\nINPUT(a)\nINPUT(b)\nOUTPUT(s%d)\n", N);
    for (int i = 0; i < N; i++)
        fprintf(out, "p%d = AND(s%d, a)\nq%d = AND(s%d, b)\ns%d = OR(p%d, q%d)\n", i, i, i, i, i + 1, i, i);
    check_shape(&bench, "110\n101\n111\n010\n001\n011\n100\n000\n",
                totals(7 * N + 3, 8 * N + 6, 12 * N + 6, 6 * N + 6, 22 * N + 16));
}

TEST_MAIN(TEST(a_path_of_200000_inverters), TEST(a_path_of_200000_and_gates), TEST(nets_with_100000_readers),
          TEST(an_and_gate_with_70000_inputs), TEST(an_xor_gate_with_70000_inputs), TEST(an_xor_tree_of_65536_leaves),
          TEST(a_ladder_of_30000_reconverging_rungs))
