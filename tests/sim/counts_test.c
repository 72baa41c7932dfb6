/* The public benchmarks against the counts of another simulator, which tests/reference/README.md describes. */
#include "tests/support/totals.h"

#include <stdlib.h>
#include <string.h>

typedef struct {
    uint64_t n_faults, n_collapsed;
    uint64_t detected[2][2]; /* by run; faults, then classes */
} counts;

static void check_circuit(const char *name, counts row) {
    static const uint32_t run_lengths[] = {1000, 32768};
    flt_netlist *netlist = NULL;
    REQUIRE_OK(flt_netlist_read(test_public_circuit(name), NULL, &netlist, &test_err));
    for (int run = 0; run < 2; run++) {
        flt_patterns *patterns = NULL;
        REQUIRE_OK(flt_patterns_random(netlist, run_lengths[run], 1, &patterns, &test_err));
        totals_require(name, netlist, patterns,
                       (flt_faults_info){.n_faults = row.n_faults,
                                         .n_collapsed = row.n_collapsed,
                                         .n_detected = row.detected[run][0],
                                         .n_detected_collapsed = row.detected[run][1]});
        flt_patterns_free(patterns);
    }
    flt_netlist_free(netlist);
}

static void check_row(char *line) {
    const char *name = strsep(&line, "\t");
    uint64_t field[6];
    for (int i = 0; i < 6; i++) {
        REQUIRE(line, "the row of %s is too short", name);
        field[i] = strtoull(strsep(&line, "\t"), NULL, 10);
    }
    check_circuit(name, (counts){field[0], field[1], {{field[2], field[3]}, {field[4], field[5]}}});
}

static void every_count_holds_on_every_kernel_and_thread_count(void) {
    test_public_circuit(""); /* Skips the test before there is a file to close. */
    FILE *table = fopen("tests/reference/counts.tsv", "r");
    REQUIRE(table, "cannot open the table of counts");
    char line[512];
    int n_lines = 0;
    while (fgets(line, sizeof line, table))
        if (n_lines++) check_row(line);
    fclose(table);
    REQUIRE(n_lines > 1, "the table has no rows");
}

static void c432_gives_the_same_counts_in_bench_and_verilog(void) {
    const counts c432 = {864, 524, {{854, 520}, {854, 520}}};
    check_circuit("iscas85/c432.bench", c432);
    check_circuit("verilog/c432.v", c432);
}

TEST_MAIN(TEST(every_count_holds_on_every_kernel_and_thread_count),
          TEST(c432_gives_the_same_counts_in_bench_and_verilog))
