#include "cli/report/floating.h"

#include "cli/os/message.h"

#include <inttypes.h>

/* A dead die may have thousands. The JSON report has them all. */
enum { MAX_PINS = 10 };

uint64_t flt_unknown_bits(const flt_faillog *log) {
    flt_faillog_info info = {0};
    flt_faillog_get_info(log, &info);
    return info.n_unknown_bits;
}

/* The pin of a chain that --chains made has the name that it has in the vectors. */
static char *name_of(const flt_floating_pin *pin) {
    if (pin->port) return flt_format("%s", pin->port);
    if (pin->chain != FLT_NONE) return flt_format("scan_out%" PRIu32, pin->chain);
    return flt_format("channel%" PRIu32, pin->channel);
}

void flt_floating_add_facts(const flt_faillog *log, flt_table *facts) {
    uint64_t n_bits = flt_unknown_bits(log);
    if (n_bits) flt_table_add_fact(facts, "X or Z", "%" PRIu64 " of the failing bits", n_bits);
    flt_floating_pin pin = {0};
    size_t n_pins = 0;
    for (uint32_t cursor = 0; flt_faillog_next_floating(log, &cursor, &pin);) {
        if (n_pins++ >= MAX_PINS) continue;
        const char *label = n_pins == 1 ? "Floating" : "";
        char *name = name_of(&pin);
        if (pin.chain == FLT_NONE)
            flt_table_add_fact(facts, label, "%s reads %c throughout", name, pin.observed);
        else
            flt_table_add_fact(facts, label, "%s (chain%" PRIu32 ") reads %c throughout", name, pin.chain,
                               pin.observed);
        free(name);
    }
    if (n_pins > MAX_PINS)
        flt_table_add_fact(facts, "", "and %zu more pin%s", n_pins - MAX_PINS, flt_plural(n_pins - MAX_PINS));
}

void flt_floating_put(const flt_faillog *log, json_t *report) {
    json_t *list = flt_json_put(report, "floating_pins", json_array());
    flt_floating_pin pin = {0};
    for (uint32_t cursor = 0; log && flt_faillog_next_floating(log, &cursor, &pin);) {
        json_t *entry = json_object();
        char *name = name_of(&pin);
        flt_json_put_text(entry, "pin", name);
        free(name);
        flt_json_put_index(entry, "chain", pin.chain);
        flt_json_put_text(entry, "observed", pin.observed == 'Z' ? "Z" : "X");
        json_array_append_new(list, entry);
    }
}
