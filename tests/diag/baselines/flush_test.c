/* What the chain-only method makes of the flush test, on logs that are written by hand.
 *
 * Every cell captures itself and every load is X, so the scan patterns say nothing. The flush expects 1 at cells 0, 1,
 * 4, 5, ..., and 0 at the others. */
#include "tests/support/diag_fixture.h"

#include <string.h>

/* The fail log and its diagnosis, with all that they borrow. */
typedef struct {
    diag_fixture bench;
    flt_faillog *log;
    flt_diagnosis *diagnosis;
} result;

/* `failing` has a character for each cell of the last chain, from cell 0: 'F' where the flush fails. */
static result diagnose_flush(const char *failing, uint32_t n_chains, uint32_t n_channels) {
    uint32_t length = (uint32_t)strlen(failing), last = n_chains - 1;
    const char *text = "INPUT(a)\nOUTPUT(a)\n", *row = "0", *lines = "faillog 1\n";
    for (uint32_t i = 0; i < n_chains * length; i++) {
        text = test_format("%sq%u = DFF(q%u)\n", text, i, i);
        row = test_format("%sX", row);
    }
    const char *pin =
        n_channels ? test_format("%u channel%u", last / n_channels, last % n_channels) : test_format("0 chain%u", last);
    for (uint32_t cell = 0; cell < length; cell++)
        if (failing[cell] == 'F')
            lines = test_format("%sflush %s %u %s\n", lines, pin, cell, cell % 4 < 2 ? "1 0" : "0 1");

    flt_netlist *netlist;
    flt_patterns *patterns;
    REQUIRE_OK(flt_netlist_read(test_file("cells.bench", text), NULL, &netlist, &test_err));
    REQUIRE_OK(flt_patterns_read(test_file("cells.patterns", row), netlist, &patterns, &test_err));
    result r = {.bench = bench_borrow(netlist, patterns, n_chains, n_channels)};
    r.bench.own_netlist = netlist;
    r.bench.own_patterns = patterns;
    const char *path = test_file("flush.log", lines);
    REQUIRE_OK(flt_faillog_read(path, flt_tester_program(r.bench.tester), &r.log, &test_err));
    r.diagnosis = bench_diagnose(&r.bench, r.log, FLT_METHOD_CHAIN_ONLY);
    return r;
}

static void release(result *r) {
    flt_diagnosis_free(r->diagnosis);
    flt_faillog_free(r->log);
    bench_close(&r->bench);
}

static void the_last_cell_alone_can_fail_the_flush(void) {
    result r = diagnose_flush("..F", 2, 0);
    CU_ASSERT_EQUAL(diagnosis_info(r.diagnosis).verdict, FLT_VERDICT_CHAIN);
    CU_ASSERT_EQUAL(rank_of(r.diagnosis, "chain1:0:sa1"), 1);
    release(&r);
}

static void the_probability_is_the_share_of_flush_bits_that_fail(void) {
    result r = diagnose_flush("FF...F..........", 1, 0);
    CU_ASSERT_EQUAL(rank_of(r.diagnosis, "chain0:0:sa0@0.37"), 1); /* three of the eight ones */
    release(&r);
}

/* No timing defect changes both bits of a pair, and no stuck cell changes both values. Stuck at 0 comes closest. */
static void a_flush_that_no_type_gives_gets_the_closest_and_its_residue(void) {
    result r = diagnose_flush("FFFFFF..FF..", 6, 2);
    CU_ASSERT_EQUAL(diagnosis_info(r.diagnosis).verdict, FLT_VERDICT_UNEXPLAINED);
    CU_ASSERT_EQUAL(rank_of(r.diagnosis, "chain5:0:sa0"), 1);
    CU_ASSERT_EQUAL(diagnosis_info(r.diagnosis).n_unexplained_bits, 2);
    for (uint32_t i = 0; i < 2; i++) {
        flt_unexplained_bit bit = {0};
        REQUIRE(flt_diagnosis_get_unexplained(r.diagnosis, i, &bit), "bit %u is not listed", i);
        CU_ASSERT(bit.in_flush && bit.tester_fails && bit.pattern == 2 && bit.cell == 2 + i);
        CU_ASSERT_STRING_EQUAL(bit.pin, "channel1");
    }
    release(&r);
}

TEST_MAIN(TEST(the_last_cell_alone_can_fail_the_flush), TEST(the_probability_is_the_share_of_flush_bits_that_fail),
          TEST(a_flush_that_no_type_gives_gets_the_closest_and_its_residue))
