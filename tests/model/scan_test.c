/* Cutting flip-flops into chains, and numbering the points of a test program. */
#include "model/program.h"
#include "tests/support/harness.h"

#include <string.h>

static flt_netlist *netlist_with(uint32_t n_flip_flops) {
    const char *text = "INPUT(a)\nOUTPUT(y)\nOUTPUT(a)\nOUTPUT(y)\ny = NOT(a)\n";
    for (uint32_t i = 0; i < n_flip_flops; i++) text = test_format("%sq%u = DFF(y)\n", text, i);
    flt_netlist *nl;
    REQUIRE_OK(flt_netlist_read(test_file("n.bench", text), NULL, &nl, &test_err));
    return nl;
}

static flt_status scan_of(const flt_netlist *nl, uint32_t n_chains, uint32_t n_channels, flt_scan **scan) {
    flt_scan_params params = {.n_chains = n_chains, .n_channels = n_channels};
    return flt_scan_new(nl, &params, scan, &test_err);
}

static void longer_runs_come_first_and_start_at_scan_in(void) {
    static const uint32_t wanted[3][4] = {{2, 1, 0, FLT_NONE}, {5, 4, 3, FLT_NONE}, {7, 6, FLT_NONE, FLT_NONE}};
    flt_netlist *nl = netlist_with(8);
    flt_scan *scan;
    REQUIRE_OK(scan_of(nl, 3, 0, &scan));
    for (uint32_t chain = 0; chain < 3; chain++)
        for (uint32_t cell = 0; cell < 4; cell++)
            CU_ASSERT_EQUAL(flt_scan_flip_flop(scan, chain, cell), wanted[chain][cell]);
    for (uint32_t i = 0; i < 8; i++) CU_ASSERT_EQUAL(scan->cells[scan->cell_of[i]].flip_flop, i);
    CU_ASSERT_EQUAL(scan->max_length, 3);
    CU_ASSERT_EQUAL(flt_scan_chain_count(scan), 3);
    CU_ASSERT_EQUAL(flt_scan_chain_length(scan, 3), 0);
    CU_ASSERT_EQUAL(flt_scan_channel_count(scan), 0);
    flt_scan_free(scan);
    flt_netlist_free(nl);
}

static void impossible_counts_are_told_what_would_work(void) {
    static const struct {
        uint32_t n_flip_flops, n_chains, n_channels;
        const char *advice; /* NULL if the counts are good */
    } cases[] = {
        {5, 0, 0, "--chains from 1 to 5"},
        {5, 6, 0, "--chains from 1 to 5"},
        {5, 3, 4, "--channels from 1 to 3"},
        {0, 1, 0, "leave out"},
        {0, 0, 1, "leave out"},
        {5, 5, 5, NULL},
        {0, 0, 0, NULL},
    };
    for (size_t i = 0; i < FLT_COUNT(cases); i++) {
        flt_netlist *nl = netlist_with(cases[i].n_flip_flops);
        flt_scan *scan;
        flt_status status = scan_of(nl, cases[i].n_chains, cases[i].n_channels, &scan);
        REQUIRE(cases[i].advice ? !scan && strstr(test_err.message, cases[i].advice) : status == FLT_OK, "case %zu: %s",
                i, test_err.message);
        flt_scan_free(scan);
        flt_netlist_free(nl);
    }
}

static void points_are_distinct_outputs_then_cells_of_channels(void) {
    flt_netlist *nl = netlist_with(11); /* chains of 3, 2, 2, 2 and 2 cells */
    flt_scan *scan;
    flt_program *program;
    REQUIRE_OK(scan_of(nl, 5, 2, &scan));
    REQUIRE_OK(flt_program_new(scan, 10, 1, &program, &test_err));
    REQUIRE(program->n_points == 7 && program->n_output_points == 2, "%u points", program->n_points);
    CU_ASSERT_FALSE(memcmp(program->output_point, (uint32_t[]){0, 1, 0}, 3 * sizeof(uint32_t)));
    CU_ASSERT_FALSE(memcmp(program->first_output, (uint32_t[]){0, 1}, 2 * sizeof(uint32_t)));
    CU_ASSERT_FALSE(memcmp(program->next_output, (uint32_t[]){2, FLT_NONE, FLT_NONE}, 3 * sizeof(uint32_t)));
    static const uint32_t channels[] = {FLT_NONE, FLT_NONE, 0, 0, 0, 1, 1};
    CU_ASSERT_FALSE(memcmp(program->point_channel, channels, sizeof channels));
    CU_ASSERT_EQUAL(flt_program_point(program, 3, 1), 6);
    CU_ASSERT_EQUAL(flt_program_point(program, 4, 1), 3);
    flt_program_free(program);
    flt_scan_free(scan);
    flt_netlist_free(nl);
}

TEST_MAIN(TEST(longer_runs_come_first_and_start_at_scan_in), TEST(impossible_counts_are_told_what_would_work),
          TEST(points_are_distinct_outputs_then_cells_of_channels))
