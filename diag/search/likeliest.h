/* The likeliest explanations of a search, whose members are rank 1.
 *
 * They are the exact sets if there are any, unless a likelier explanation gives the log with fewer defects, or with
 * as many of which one is slow. Otherwise they are the best optimum, and what it becomes with any one hypothesis
 * swapped for a rival that ties. */
#ifndef FLT_DIAG_SEARCH_LIKELIEST_H
#define FLT_DIAG_SEARCH_LIKELIEST_H

#include "diag/result/diagnosis.h"
#include "diag/search/beam.h"

/* Adds them to the diagnosis, and gives the first. `classes` gets the hash of each member's flt_class_of. The beam's
 * optima end up sorted, the best first, and with each of those members among their rivals. */
flt_explanation flt_list_likeliest(flt_beam *beam, flt_diagnosis *diagnosis, flt_key_set *classes,
                                   bool *are_exact_sets);
/* Lists the exact sets anew, from the one with this index on to all others, and gives that one. */
flt_explanation flt_lead_with_exact_set(flt_proposer *p, flt_diagnosis *diagnosis, size_t index);

#endif
