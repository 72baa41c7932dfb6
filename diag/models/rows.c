/* A defect inside a gate or library cell: its output is wrong in some rows of its truth table. */
#include "diag/models/proposers.h"

/* Fills a plane for each row of the truth table with the patterns of `lanes` in which the inputs may spell it. */
static void split_by_row(flt_proposer *p, const flt_site *inputs, uint32_t n_inputs, const uint64_t *lanes,
                         uint64_t *planes) {
    size_t n_words = p->flips.shape.n_words;
    memcpy(planes, lanes, n_words * sizeof *planes);
    for (uint32_t i = 0; i < n_inputs; i++) {
        flt_site_values signal = flt_values_at(&p->flips, inputs[i]);
        for (size_t w = 0; w < n_words; w++) {
            flt_rails value = flt_values_word(&p->flips, signal, w);
            for (size_t row = 0, half = (size_t)1 << i; row < half; row++) {
                planes[(row + half) * n_words + w] = planes[row * n_words + w] & ~value.zeros;
                planes[row * n_words + w] &= ~value.ones;
            }
        }
    }
}

/* How a defect in some rows fares. It flips the output where the inputs can spell no other row. */
static flt_rule_fit fit_of(uint64_t set, const flt_flip *flip, uint64_t *planes, unsigned n_rows, size_t n_words) {
    uint64_t *lanes = planes + n_rows * n_words, *acts = lanes + n_words;
    flt_rule_fit fit = {0};
    for (size_t w = 0; set && w < n_words; w++) {
        lanes[w] = ~UINT64_C(0);
        acts[w] = 0;
        for (unsigned row = 0; row < n_rows; row++) lanes[w] &= ~planes[row * n_words + w] | flt_spread(set >> row & 1);
    }
    if (set) flt_rule_fit_add(&fit, flip, lanes, acts, n_words);
    return fit;
}

/* Most defects spoil a row or two, and the rest any number. Rows that never show may be either, and cost nothing. */
static flt_cost choice_of(const flt_proposer *p, uint64_t set, unsigned n_rows, unsigned n_shown_rows) {
    unsigned n_wrong = flt_popcount(set);
    double rate = 1.2 / n_rows;
    flt_cost few =
        n_wrong * flt_cost_of_choice(1 / rate) + (n_shown_rows - n_wrong) * flt_cost_of_choice(1 / (1 - rate));
    flt_cost any = flt_cost_of_choice(3) + flt_cost_of_chance(n_shown_rows, n_wrong);
    return p->gate_cost + FLT_MIN(few, any);
}

void flt_propose_rows(flt_proposer *p, flt_site site, const flt_flip *flip) {
    flt_site inputs[FLT_MAX_ROW_INPUTS];
    uint32_t n_inputs = site < p->netlist->n_nets ? flt_gate_input_sites(p->netlist, site, inputs) : 0;
    if (n_inputs < 2) return; /* A buffer can only stick or invert. */
    size_t n_words = p->flips.shape.n_words;
    unsigned n_rows = 1U << n_inputs, n_shown_rows = 0;
    uint64_t *planes = flt_scratch_planes(p, n_rows + 2);
    if (!planes) return;
    uint64_t *acts = planes + (n_rows + 1) * n_words;
    split_by_row(p, inputs, n_inputs, flip->shows, planes);
    flt_defect always = {.kind = FLT_DEFECT_ROWS, .nets = {site}}, sometimes = always;
    for (unsigned row = 0; row < n_rows; row++) {
        flt_rule_fit fit = {0};
        flt_rule_fit_add(&fit, flip, planes + row * n_words, acts, n_words);
        n_shown_rows += fit.n_shown > 0;
        always.set |= (uint64_t)(fit.gain > 0) << row;
        sometimes.set |= (uint64_t)(fit.n_helped > 0) << row;
    }
    flt_rule_fit fit = fit_of(always.set, flip, planes, n_rows, n_words);
    flt_offer(p, flt_permanent_rival(p, always, choice_of(p, always.set, n_rows, n_shown_rows), fit));
    fit = fit_of(sometimes.set, flip, planes, n_rows, n_words);
    flt_offer(p, flt_intermittent_rival(p, sometimes, choice_of(p, sometimes.set, n_rows, n_shown_rows), fit, acts));
}
