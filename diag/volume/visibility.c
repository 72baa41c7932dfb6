/* Every site of a good die is flipped once, as diagnosis flips it. So masks, compactors and time frames count here just
 * as they do there. */
#include "diag/volume/visibility.h"

#include "diag/match/flips.h"
#include "diag/match/likelihood.h"
#include "sim/logic/frames.h"

/* Flips are kept until a reset, and the sites of a region share that of their stem. This bounds the words of a plane
 * times the flips that are kept. */
enum { KEPT_WORDS = 1 << 18, LEAST_KEPT_FLIPS = 1 << 10 };

static uint64_t lanes_at(const flt_flips *flips, flt_site_values signal, size_t word, bool value) {
    return flt_rails_invert(flt_values_word(flips, signal, word), !value).ones;
}

static uint8_t count_detections(flt_flips *flips, flt_fault fault, bool slow) {
    const flt_circuit *c = flips->match->die.tester->circuit;
    flt_site site = flt_fault_site(fault), acting = slow ? site : flt_acting_site(c, fault);
    const uint64_t *shows = flt_flip_site(flips, acting)->shows;
    flt_site_values now = flt_values_at(flips, site), before = now;
    if (slow) before = flt_values_at(flips, flt_launch_site(c->netlist, flt_site_net(c->netlist, site)));
    uint32_t n = 0;
    for (size_t w = 0; w < flips->shape.n_words && n < UINT8_MAX; w++) {
        uint64_t lanes = shows[w];
        if (acting == site) lanes &= lanes_at(flips, now, w, !flt_fault_value(fault));
        if (slow) lanes &= lanes_at(flips, before, w, flt_fault_value(fault));
        n += flt_popcount(lanes);
    }
    return (uint8_t)FLT_MIN(n, UINT8_MAX);
}

static uint8_t count_rows(flt_flips *flips, const flt_netlist *nl, flt_net net) {
    flt_site sites[FLT_MAX_ROW_INPUTS];
    flt_site_values inputs[FLT_MAX_ROW_INPUTS];
    uint32_t n_inputs = flt_gate_input_sites(nl, net, sites);
    if (!n_inputs) return 0;
    for (uint32_t i = 0; i < n_inputs; i++) inputs[i] = flt_values_at(flips, sites[i]);
    const uint64_t *shows = flt_flip_site(flips, net)->shows;
    uint64_t shown = 0, all = ~UINT64_C(0) >> (64 - (1U << n_inputs));
    for (size_t w = 0; w < flips->shape.n_words && shown != all; w++) {
        uint64_t lanes[1 << FLT_MAX_ROW_INPUTS]; /* in which the inputs spell each row */
        lanes[0] = shows[w];
        if (!shows[w]) continue;
        for (uint32_t i = 0; i < n_inputs; i++) {
            flt_rails value = flt_values_word(flips, inputs[i], w);
            for (unsigned row = 0, half = 1U << i; row < half; row++) {
                lanes[row + half] = lanes[row] & value.ones;
                lanes[row] &= value.zeros;
            }
        }
        for (unsigned row = 0; row < 1U << n_inputs; row++) shown |= (uint64_t)(lanes[row] != 0) << row;
    }
    return (uint8_t)flt_popcount(shown);
}

static void measure_site(flt_visibility *v, flt_flips *flips, flt_site site) {
    for (flt_fault fault = flt_fault_at(site, false); fault <= flt_fault_at(site, true); fault++) {
        v->n_stuck[fault] = count_detections(flips, fault, false);
        if (v->n_slow) v->n_slow[fault] = count_detections(flips, fault, true);
    }
}

static void measure_net(flt_visibility *v, flt_flips *flips, const flt_netlist *nl, flt_net net) {
    measure_site(v, flips, net);
    v->n_rows[net] = count_rows(flips, nl, net);
    for (uint32_t at = nl->reader_at[net]; flt_has_branches(nl, net) && at < nl->reader_at[net + 1]; at++)
        measure_site(v, flips, nl->n_nets + nl->readers[at]);
}

static bool measure_nets(flt_visibility *v, flt_match *good, const flt_netlist *nl) {
    flt_flips flips = {0};
    bool ok = flt_flips_reset(&flips, good);
    size_t most_kept = FLT_MAX(KEPT_WORDS / FLT_MAX(flips.shape.n_words, 1), LEAST_KEPT_FLIPS);
    for (flt_net net = 0; ok && net < nl->n_nets; net++) {
        if (flt_site_exists(nl, net)) measure_net(v, &flips, nl, net);
        ok = !flips.failed && (flips.known.n < most_kept || flt_flips_reset(&flips, good));
    }
    flt_flips_release(&flips);
    return ok;
}

bool flt_visibility_measure(flt_visibility *visibility, const flt_tester *tester) {
    const flt_netlist *nl = tester->circuit->netlist;
    size_t n_faults = 2 * (size_t)flt_site_limit(nl);
    *visibility = (flt_visibility){.n_stuck = FLT_NEW(uint8_t, n_faults),
                                   .n_slow = flt_launch_of(nl) ? FLT_NEW(uint8_t, n_faults) : NULL,
                                   .n_rows = FLT_NEW(uint8_t, nl->n_nets)};
    flt_faillog *passing = NULL;
    if (!visibility->n_stuck || !visibility->n_rows || (flt_launch_of(nl) && !visibility->n_slow) ||
        flt_faillog_new(tester->program, &passing, NULL) != FLT_OK)
        return false;
    flt_likelihood *good = FLT_NEW(flt_likelihood, 1);
    bool ok = good && flt_likelihood_init(good, tester, passing) && measure_nets(visibility, good->match, nl);
    if (good) flt_likelihood_release(good);
    free(good);
    flt_faillog_free(passing);
    return ok;
}

void flt_visibility_release(flt_visibility *visibility) {
    free(visibility->n_stuck);
    free(visibility->n_slow);
    free(visibility->n_rows);
}
