/* Truth tables over 0, 1 and X, as terms and as rails, against trying every value of each X. */
#include "atpg/distinguish/truth_table.h"
#include "base/random.h"
#include "sim/tester/actions.h"
#include "sim/tester/rails_table.h"
#include "tests/support/harness.h"

/* The last of the values is that of the first signal. */
static flt_value by_trying(const uint64_t tables[2], const flt_value *values, uint32_t n_inputs) {
    bool gives[2] = {false, false};
    for (unsigned row = 0; row < 2U << n_inputs; row++) {
        bool fits = true;
        for (uint32_t i = 0; i <= n_inputs; i++) fits &= values[i] == FLT_X || values[i] == (row >> i & 1);
        if (fits) gives[tables[row >> n_inputs] >> (row & ((1U << n_inputs) - 1)) & 1] = true;
    }
    return gives[0] && gives[1] ? FLT_X : gives[1] ? FLT_ONE : FLT_ZERO;
}

static void try_all_values(flt_signals *s, const uint64_t tables[2], uint32_t n_inputs) {
    unsigned n_cases = 1;
    for (uint32_t i = 0; i <= n_inputs; i++) n_cases *= 3;
    for (unsigned number = 0; number < n_cases; number++) {
        flt_value values[FLT_MAX_ROW_INPUTS + 1];
        flt_signal signals[FLT_MAX_ROW_INPUTS + 1];
        flt_rails rails[FLT_MAX_ROW_INPUTS + 1];
        for (unsigned i = 0, rest = number; i <= n_inputs; i++, rest /= 3) {
            values[i] = (flt_value)(rest % 3);
            signals[i] = flt_signal_of(values[i]);
            rails[i] = flt_rails_of(values[i]);
        }
        flt_value expected = by_trying(tables, values, n_inputs);
        flt_signal got = flt_signal_by_tables(s, tables, signals[n_inputs], signals, n_inputs);
        bool rails_differ =
            values[n_inputs] != FLT_X &&
            flt_rails_differ(flt_rails_by_table(tables[values[n_inputs]], rails, n_inputs), flt_rails_of(expected));
        REQUIRE(flt_signal_same(got, flt_signal_of(expected)) && !rails_differ, "tables %llx and %llx, case %u",
                (unsigned long long)tables[0], (unsigned long long)tables[1], number);
    }
}

static void a_table_is_x_just_where_its_xs_matter(void) {
    flt_signals s = {0};
    flt_signals_reset(&s);
    for (uint32_t n_inputs = 0; n_inputs <= 2; n_inputs++)
        for (uint64_t both = 0, n_tables = 1U << (1U << n_inputs); both < n_tables * n_tables; both++)
            try_all_values(&s, (uint64_t[]){both % n_tables, both / n_tables}, n_inputs);
    for (uint32_t n_inputs = 3; n_inputs <= FLT_MAX_ROW_INPUTS; n_inputs++) {
        uint64_t table = flt_splitmix(n_inputs, 0);
        try_all_values(&s, (uint64_t[]){table, flt_splitmix(n_inputs, 1)}, n_inputs);
        try_all_values(&s, (uint64_t[]){table, ~table}, n_inputs);
        try_all_values(&s, (uint64_t[]){0, 1U << 5}, n_inputs);
    }
    flt_signals_release(&s);
}

static void an_action_gives_its_truth_table(void) {
    flt_defect rows = {.kind = FLT_DEFECT_ROWS, .set = UINT64_C(0x8123456789abcdef)};
    flt_defect bridge = flt_bridge_defect(FLT_BRIDGE_OR, 0, 1);
    uint64_t tables[2];
    flt_action_tabulate(flt_action_of(&rows), (flt_operands){.defect = &rows, .n_inputs = 6}, tables);
    CU_ASSERT(tables[0] == rows.set && tables[1] == ~rows.set);
    flt_action_tabulate(flt_action_of(&bridge), (flt_operands){.defect = &bridge, .n_inputs = 2}, tables);
    CU_ASSERT((tables[0] & 0xf) == 0xe && (tables[1] & 0xf) == 0xe);
}

TEST_MAIN(TEST(a_table_is_x_just_where_its_xs_matter), TEST(an_action_gives_its_truth_table))
