/* The pins of a design as a tester sees them. Where --chains made the chains, it has the ports that `convert` would
 * give it: a clock, scan_en, and scan_inN and scan_outN for each chain.
 *
 * Channels that the netlist lacks are those of the wrapper that `convert` puts around it (parser/verilog/wrapper.c).
 * Its pins follow the design's, which keeps its own scan ports, but not those that --chains made. */
#ifndef FLT_PARSER_PATTERNS_PINOUT_H
#define FLT_PARSER_PATTERNS_PINOUT_H

#include "model/patterns.h"
#include "model/scan.h"

typedef struct {
    uint32_t name;
    uint32_t column;     /* or FLT_NONE */
    uint32_t scan_pin;   /* its place in `scan_in` or `scan_out`, or FLT_NONE */
    uint32_t twin;       /* of a pad, which is in both lists: its place in the other; or FLT_NONE */
    char shift, capture; /* of an input, as in flt_port; a pad that shifting does not need is Z then */
    bool is_clock;       /* of the design */
    bool only_shifts;    /* as in flt_port */
} flt_tester_pin;

typedef struct {
    const flt_scan *scan;
    flt_names names;
    FLT_VEC(flt_tester_pin) inputs, outputs;

    /* The pins with a new bit at each shift, as places in those lists. A decompressor has a scan-in for each channel.
     * Otherwise there is one for each chain, and behind those, with a compactor, the mask of each chain. */
    uint32_t *scan_in, *scan_out;
    uint32_t n_scan_ins, n_scan_outs;
    uint32_t enable; /* scan_en, where --chains made the chains; or FLT_NONE */

    bool is_wrapped;
    uint32_t first_wrapper_name; /* this name and the later ones are not the design's */
    /* Of our decompressor, or FLT_NONE. Its clock pulses after the design's have ended, so that no bit can race from
     * one to the other. Where `updates` is set, each load opens with a cycle in which it alone pulses. */
    uint32_t edt_clock, edt_update, edt_bypass;
    bool updates;
} flt_pinout;

/* Release the pinout even after a failure. */
flt_status flt_pinout_init(flt_pinout *pins, const flt_scan *scan, flt_error *err);
/* The same for the design inside a wrapper, which has pins for each chain. */
flt_status flt_pinout_init_unwrapped(flt_pinout *pins, const flt_scan *scan, flt_error *err);
void flt_pinout_release(flt_pinout *pins);

static inline const char *flt_pin_name(const flt_pinout *pins, const flt_tester_pin *pin) {
    return flt_names_get(&pins->names, pin->name);
}

static inline bool flt_scan_is_wrapped(const flt_scan *scan) {
    return scan->params.n_channels || scan->params.n_input_channels;
}

/* The flushes with which a test starts, but for one that is among its patterns. `patterns` may be NULL. */
static inline uint32_t flt_own_flush_count(const flt_scan *scan, const flt_patterns *patterns) {
    if (scan->compacted) return scan->n_flushes;
    return scan->n_chains && !(patterns && patterns->chain_test && patterns->chain_test_number != FLT_CHAIN_TEST);
}

#endif
