/* The concurrent test latency is the expected time until every test vector has appeared: the coupon collector's
 * problem. A row with k bits to match turns up with chance p = 2^-k a cycle, and the expected wait for all rows is the
 * integral over t of 1 - prod(1 - exp(-p t)). For T rows without X that is 2^n (1 + 1/2 + ... + 1/T). Time is scaled by
 * the rarest row, since 2^n may overflow a double. */
#include "bist/monitor/table.h"

#include <math.h>

/* The integrand is smooth in ln t and negligible outside these bounds, so the trapezoid rule is right to 12 digits. */
enum { FIRST_LN = -32, LAST_LN = 5, STEPS_PER_LN = 32 };

static uint32_t bits_to_match(const flt_test_table *table, uint32_t row) {
    const flt_netlist *nl = table->netlist;
    uint32_t n_bits = 0;
    for (uint32_t i = 0; i < nl->n_stimuli; i++)
        n_bits += flt_test_vector(table, row)[i] != 'X' && (i >= nl->n_inputs || nl->held[i] == FLT_NOT_HELD);
    return n_bits;
}

flt_status flt_test_table_latency(const flt_test_table *table, double *log2_cycles, flt_error *err) {
    uint32_t *n_rows_with = FLT_NEW(uint32_t, (size_t)table->netlist->n_stimuli + 1), most = 0;
    if (!n_rows_with) return flt_fail_memory(err);
    for (uint32_t row = 0; row < table->n_rows; row++) {
        uint32_t n_bits = bits_to_match(table, row);
        n_rows_with[n_bits]++;
        most = FLT_MAX(most, n_bits);
    }
    double integral = 0;
    for (int step = FIRST_LN * STEPS_PER_LN; step <= LAST_LN * STEPS_PER_LN; step++) {
        double t = exp((double)step / STEPS_PER_LN), all_seen = 1;
        for (uint32_t k = 0; k <= most; k++)
            if (n_rows_with[k]) all_seen *= pow(-expm1(-ldexp(t, (int)(most - k))), n_rows_with[k]);
        integral += (1 - all_seen) * t / STEPS_PER_LN;
    }
    free(n_rows_with);
    *log2_cycles = most + log2(integral);
    return FLT_OK;
}
