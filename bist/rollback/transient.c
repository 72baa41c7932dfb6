#include "bist/rollback/transient.h"

#include "base/random.h"
#include "base/search_limits.h"

#include <math.h>

const char *flt_transient_site_name(size_t site) {
    static const char *const names[] = {"any", "net", "cell"};
    return site < FLT_COUNT(names) ? names[site] : NULL;
}

static uint64_t draw(flt_trial *trial) { return flt_splitmix(trial->seed, trial->n_draws++); }

bool flt_cell_flip(const flt_stumps *stumps, uint32_t chain, uint32_t cell, uint32_t pattern, uint32_t phase,
                   flt_transient *flip) {
    const flt_stumps_chain *c = &stumps->chains[chain];
    uint32_t n_shifted = phase ? phase - 1 : stumps->n_shifts;
    if (cell + n_shifted < c->length) {
        *flip = (flt_transient){pattern, FLT_NONE, c->cells[cell + n_shifted].response};
        return flip->column != FLT_NONE;
    }
    /* A short chain passes some bits right through before those of its load arrive. */
    if (cell + n_shifted < stumps->n_shifts) return false;
    *flip = (flt_transient){pattern + (phase > 0), c->cells[cell + n_shifted - stumps->n_shifts].stimulus, FLT_NONE};
    if (flip->net < stumps->netlist->n_inputs) return stumps->netlist->held[flip->net] == FLT_NOT_HELD;
    return flip->net != FLT_NONE;
}

static double draw_gap(flt_trial *trial) { return -log1p(-ldexp((double)(draw(trial) >> 11), -53)); }

uint32_t flt_draw_count(flt_trial *trial) {
    uint32_t n = 0;
    double left = flt_run_exposure(&trial->runner->plan) - draw_gap(trial);
    for (; left > 0; n++) left -= draw_gap(trial);
    return n;
}

bool flt_draw_flip(flt_trial *trial, uint32_t session, flt_transient *flip) {
    const flt_trial_runner *runner = trial->runner;
    const flt_stumps *s = runner->stumps;
    uint32_t n_patterns = flt_session_patterns(&runner->plan);
    uint32_t pattern = session * n_patterns + flt_random_below(draw(trial), n_patterns);
    uint32_t site = flt_random_below(draw(trial), runner->n_cells + (uint32_t)runner->nets.n);
    if (site >= runner->n_cells) {
        *flip = (flt_transient){pattern, runner->nets.at[site - runner->n_cells], FLT_NONE};
        return true;
    }
    uint32_t chain = 0;
    while (site >= s->chains[chain].length) site -= s->chains[chain++].length;
    return flt_cell_flip(s, chain, site, pattern, flt_random_below(draw(trial), s->n_shifts + 1), flip);
}

flt_status flt_draw_hit(flt_trial *trial, uint32_t session, flt_hit *hit) {
    const flt_stumps *s = trial->runner->stumps;
    for (*hit = (flt_hit){.n_drawn = 1}; hit->n_drawn <= FLT_TRANSIENT_DRAWS; hit->n_drawn++) {
        if (!flt_draw_flip(trial, session, &hit->flip)) continue;
        if (hit->flip.pattern / flt_session_patterns(&trial->runner->plan) != session) continue;
        if (!flt_rollback_die_flip(trial->dut, &hit->flip, 1)) return FLT_ERR_MEMORY;
        for (uint32_t cycle = 0; cycle < s->n_shifts; cycle++)
            hit->error = flt_ring_step(s->misr, hit->error) ^ trial->dut->inputs[cycle];
        if (hit->error) return FLT_OK;
    }
    return FLT_ERR_INPUT;
}
