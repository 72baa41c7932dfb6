/* Bridges of one type that share a net. A net that seldom shows can be bridged to most of the circuit with the same
 * log, so diagnosis keeps such classes instead of their members. */
#ifndef FLT_DIAG_SEARCH_BRIDGE_CLASS_H
#define FLT_DIAG_SEARCH_BRIDGE_CLASS_H

#include "model/defect.h"

typedef struct {
    flt_bridge_type type;
    flt_net net;             /* in FLT_BRIDGE_DOM, the one that is overridden */
    const flt_net *partners; /* ascending */
    uint32_t n_partners;
} flt_bridge_class;

/* A wired AND or OR has its lower net first. */
static inline flt_defect flt_bridge_class_member(const flt_bridge_class *bridges, uint32_t index) {
    flt_net partner = bridges->partners[index];
    bool partner_first = bridges->type == FLT_BRIDGE_DOM || partner < bridges->net;
    return flt_bridge_defect(bridges->type, partner_first ? partner : bridges->net,
                             partner_first ? bridges->net : partner);
}

#endif
