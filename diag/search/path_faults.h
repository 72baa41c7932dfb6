/* On a netlist's own chains, a stuck net can be a chain defect too. */
#ifndef FLT_DIAG_SEARCH_PATH_FAULTS_H
#define FLT_DIAG_SEARCH_PATH_FAULTS_H

#include "diag/search/variants.h"

/* Gives the die the chain defects and stuck-at faults of an explanation, and how many faults it pushed. */
size_t flt_enact(flt_search *search, flt_placing *placing, const flt_explanation *explanation);

/* Puts each net that feeds both a faulty chain and logic in the place of that chain's slot, and looks for one more
 * fault. */
void flt_try_shared_nets(flt_search *search, flt_placing *placing);

/* For each stuck chain defect of the best explanations, notes the faults on its path that fit as well in its place. */
void flt_try_path_faults(flt_search *search, flt_placing *placing);

#endif
