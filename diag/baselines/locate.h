/* Chain diagnosis that trusts the logic, after Guo and Venkataraman as Huang et al. describe it (section 2.1): bounds
 * from loading the chain with X, then a score for each cell between them. The search must not count a simulated X as a
 * mismatch. */
#ifndef FLT_DIAG_BASELINES_LOCATE_H
#define FLT_DIAG_BASELINES_LOCATE_H

#include "diag/baselines/baseline.h"
#include "diag/match/flush.h"

/* Masks the loads of the cells below `load_end`, and the unloads from `unload_first` up. The chain's length and 0
 * mask all of it. */
void flt_chain_mask(flt_baseline *search, uint32_t chain, uint32_t load_end, uint32_t unload_first);

/* The cells at which a defect of one type agrees with every unloaded bit that does not depend on the chain's load.
 * Where a logic defect leaves no such cell, those that disagree least. The chain ends up fully masked. */
flt_cell_range flt_chain_bounds(flt_baseline *search, uint32_t chain, flt_path_defect defect);

/* A path defect at cell 0. An intermittent one gets the probability with which it acted in the flush test. */
flt_path_defect flt_chain_path_defect(flt_baseline *search, uint32_t chain, uint32_t type, flt_activity activity);

/* Records a finding for each type at each cell within the bounds. The chain ends up fully masked. */
void flt_chain_locate(flt_baseline *search, uint32_t chain, flt_type_set types, flt_activity activity);

#endif
