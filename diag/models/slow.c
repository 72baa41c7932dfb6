/* A site that is slow to rise or to fall: it flips where it has changed that way since the launch frame. */
#include "diag/models/proposers.h"
#include "sim/logic/frames.h"

void flt_propose_slow(flt_proposer *p, flt_site site, const flt_flip *flip) {
    flt_signal now = flt_signal_at(&p->flips, site);
    flt_signal before = flt_signal_at(&p->flips, flt_launch_site(p->netlist, flt_site_net(p->netlist, site)));
    for (unsigned value = 0; value < 2; value++) {
        uint64_t *lanes = flt_scratch_planes(p, 1);
        if (!lanes) return;
        for (size_t w = 0; w < p->flips.shape.n_words; w++)
            lanes[w] = flt_rails_invert(flt_signal_word(&p->flips, before, w), value).zeros &
                       flt_rails_invert(flt_signal_word(&p->flips, now, w), value).ones;
        flt_defect slow = {.kind = FLT_DEFECT_SLOW, .fault = flt_fault_at(site, value)};
        flt_offer_rule(p, slow, p->likelihood.place_cost + flt_cost_of_choice(2), flip, lanes);
    }
}
