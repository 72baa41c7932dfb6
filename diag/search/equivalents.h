/* The other names in the class of a logic suspect. Both functions return false when memory runs out. */
#ifndef FLT_DIAG_SEARCH_EQUIVALENTS_H
#define FLT_DIAG_SEARCH_EQUIVALENTS_H

#include "diag/search/diagnosis.h"

bool flt_name_fault_class(flt_diagnosis *diagnosis, flt_fault leader, flt_suspect *suspect);
/* The suspect is the first bridge of the class. This also gives it the net that they share. */
bool flt_name_bridge_class(flt_diagnosis *diagnosis, const flt_bridge_class *bridges, flt_suspect *suspect);

#endif
