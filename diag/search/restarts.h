/* Ways out of a local optimum: the explanations that differ from it in more than one hypothesis. */
#ifndef FLT_DIAG_SEARCH_RESTARTS_H
#define FLT_DIAG_SEARCH_RESTARTS_H

#include "diag/search/beam.h"

/* Queues starts near the beam's best optimum. */
void flt_add_restarts(flt_beam *beam);

/* How many more patterns would fail after the last that does, at the rate of those before it. */
double flt_failures_missed(const flt_likelihood *l);

/* Whether an explanation looks pieced together, as one does for a defect that it has no hypothesis for. */
bool flt_is_patchwork(const flt_proposer *p, const flt_explanation *e);

/* Where the flush shows all chains at once, a faulty one may gain nothing until the others on its channels are known.
 * So this starts from all the defects that the flush calls for, if there are several. */
void flt_add_flush_start(flt_beam *beam);

#endif
