/* Describing a suspect: its name, its place, and the other members of its class. */
#ifndef FLT_DIAG_RESULT_SUSPECTS_H
#define FLT_DIAG_RESULT_SUSPECTS_H

#include "diag/result/diagnosis.h"

/* Whether a defect belongs in a list. A stuck net on a scan path is in both, as a bridge to one is. */
bool flt_is_listed_as(const flt_scan *scan, const flt_defect *defect, flt_suspect_kind kind);

/* The counts and the score of a fit. */
void flt_suspect_set_fit(flt_suspect *suspect, flt_fit fit);

/* Adds a suspect behind the others of its rank. `judged` has its rank, group, probability and counts. A stuck-at fault
 * must lead its class; `bridges` may be NULL. False when memory runs out. */
bool flt_diagnosis_add_suspect(flt_diagnosis *diagnosis, flt_suspect_kind kind, flt_defect defect,
                               const flt_bridge_class *bridges, flt_suspect judged);

#endif
