/* A stuck clock or reset that freezes several scan cells. */
#ifndef FLT_DIAG_MODELS_FROZEN_H
#define FLT_DIAG_MODELS_FROZEN_H

#include "diag/models/proposal.h"

/* Makes a whole proposal for the one defect of a die, near the cells that the best explanation so far blames. */
void flt_propose_frozen_cells(flt_proposer *p, const flt_explanation *best);

#endif
