/* The pins of a design as a tester sees them. Where --chains made the chains, it has the ports that `convert` would
 * give it: a clock, scan_en, and scan_inN and scan_outN for each chain. */
#ifndef FLT_PARSER_PATTERNS_PINOUT_H
#define FLT_PARSER_PATTERNS_PINOUT_H

#include "model/patterns.h"
#include "model/scan.h"

typedef struct {
    uint32_t name;
    uint32_t column, chain; /* either may be FLT_NONE */
    uint32_t twin;          /* of a pad, which is in both lists: its place in the other; or FLT_NONE */
    char shift, capture;    /* of an input, as in flt_port; a pad that shifting does not need is Z then */
    bool is_clock;
} flt_tester_pin;

typedef struct {
    const flt_scan *scan;
    flt_names names;
    FLT_VEC(flt_tester_pin) inputs, outputs;
    uint32_t *scan_in, *scan_out; /* [n_chains] in those lists */
} flt_pinout;

/* Refuses chains behind a compactor. Release the pinout even after a failure. */
flt_status flt_pinout_init(flt_pinout *pins, const flt_scan *scan, flt_error *err);
void flt_pinout_release(flt_pinout *pins);

static inline const char *flt_pin_name(const flt_pinout *pins, const flt_tester_pin *pin) {
    return flt_names_get(&pins->names, pin->name);
}

/* Whether a test starts with a flush that is not one of its patterns. `patterns` may be NULL. */
static inline bool flt_has_own_flush(const flt_scan *scan, const flt_patterns *patterns) {
    return scan->n_chains && !(patterns && patterns->chain_test && patterns->chain_test_number != FLT_CHAIN_TEST);
}

#endif
