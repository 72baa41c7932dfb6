#include "cli/report/failures.h"

#include "cli/os/message.h"

#include <inttypes.h>

static flt_faillog_info figures_of(const flt_faillog *log) {
    flt_faillog_info info = {0};
    flt_faillog_get_info(log, &info);
    return info;
}

void flt_failures_add_facts(const flt_faillog *log, flt_table *facts) {
    flt_faillog_info info = figures_of(log);
    if (info.n_flush_bits)
        flt_table_add_fact(facts, "Flush test", "%" PRIu64 " failing bit%s", info.n_flush_bits,
                           flt_plural(info.n_flush_bits));
    else
        flt_table_add_fact(facts, "Flush test", "%s", info.has_flush ? "passes" : "not applied");

    if (info.n_scan_bits)
        flt_table_add_fact(facts, "Scan test", "%" PRIu64 " failing bit%s in %" PRIu32 " pattern%s", info.n_scan_bits,
                           flt_plural(info.n_scan_bits), info.n_failing_patterns, flt_plural(info.n_failing_patterns));
    else
        flt_table_add_fact(facts, "Scan test", "no failing bits");

    flt_unused_bits unused = {0};
    flt_faillog_get_unused(log, &unused);
    if (unused.n_bits)
        flt_table_add_fact(facts, "Left out", "%" PRIu64 " more failing bit%s, which diagnosis cannot use",
                           unused.n_bits, flt_plural(unused.n_bits));
    if (unused.n_shift_bits)
        flt_table_add_fact(facts, "", "%" PRIu64 " of them failed in shifting alone, the first in chain%" PRIu32,
                           unused.n_shift_bits, unused.chain);

    if (info.truncated != FLT_NONE) flt_table_add_fact(facts, "Truncated", "during pattern %" PRIu32, info.truncated);
}

void flt_failures_put(const flt_faillog *log, json_t *report) {
    flt_faillog_info info = figures_of(log);
    flt_json_put(report, "failures.flush_bits",
                 info.has_flush ? json_integer((json_int_t)info.n_flush_bits) : json_null());
    flt_json_put_count(report, "failures.scan_bits", info.n_scan_bits);
    flt_json_put_count(report, "failures.patterns", info.n_failing_patterns);
    flt_json_put_index(report, "failures.truncated", info.truncated);
}
