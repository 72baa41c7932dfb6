/* A site that is slow to rise or to fall: it flips where it has changed that way since the launch frame. */
#include "diag/models/proposers.h"

void flt_propose_slow(flt_proposer *p, flt_site site, const flt_flip *flip) {
    uint64_t *lanes = flt_scratch_planes(p, 1);
    for (unsigned value = 0; lanes && value < 2; value++) {
        flt_defect slow = {.kind = FLT_DEFECT_SLOW, .fault = flt_fault_at(site, value)};
        flt_lanes_flipped_by(p, &slow, site, lanes);
        flt_offer_rule(p, slow, p->likelihood.place_cost + flt_cost_of_choice(2), flip, lanes);
    }
}
