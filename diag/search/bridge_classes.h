/* The classes of bridges as they are reported. */
#ifndef FLT_DIAG_SEARCH_BRIDGE_CLASSES_H
#define FLT_DIAG_SEARCH_BRIDGE_CLASSES_H

#include "diag/search/posterior.h"

/* Gives each candidate its `bridges`, and joins the candidates that then make up one class. `first_are_exact_sets`
 * tells that those in the likeliest explanations come from the proposer's exact sets. */
void flt_form_bridge_classes(flt_posterior *posterior, flt_proposer *p, bool first_are_exact_sets);

#endif
