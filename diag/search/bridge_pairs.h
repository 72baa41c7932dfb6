/* The pairs of nets that a search for bridges has found, on their way into the findings. */
#ifndef FLT_DIAG_SEARCH_BRIDGE_PAIRS_H
#define FLT_DIAG_SEARCH_BRIDGE_PAIRS_H

#include "diag/search/search.h"

/* `net` names the class that the bridge belongs to; see flt_bridge_class. */
typedef struct {
    flt_bridge_type type;
    flt_net net, partner;
} flt_bridge_pair;

/* Notes bridges that each leave no mismatch on the committed die. They may come in any order, and more than once. */
void flt_note_bridge_pairs(flt_search *search, flt_bridge_pair *pairs, size_t n_pairs);

#endif
