/* A scan-path bridge that looks promising, and has yet to be simulated exactly. */
#ifndef FLT_DIAG_MODELS_SCAN_BRIDGE_CANDIDATE_H
#define FLT_DIAG_MODELS_SCAN_BRIDGE_CANDIDATE_H

#include "model/defect.h"

typedef struct {
    flt_defect bridge;
    uint64_t cost;    /* what it leaves unexplained, in bits or patterns, by who proposed it */
    uint32_t penalty; /* of its cell; breaks ties */
} flt_bridge_candidate;

typedef FLT_VEC(flt_bridge_candidate) flt_bridge_candidates;

static inline flt_defect flt_scan_bridge(uint32_t chain, uint32_t cell, flt_net net, uint32_t type) {
    return (flt_defect){.kind = FLT_DEFECT_SCAN_BRIDGE,
                        .probability = FLT_ALWAYS,
                        .type = type,
                        .chain = chain,
                        .cell = cell,
                        .nets = {net}};
}

#endif
