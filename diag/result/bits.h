/* What became of each bit of a log: which are unexplained, and which group accounts for the others. */
#ifndef FLT_DIAG_RESULT_BITS_H
#define FLT_DIAG_RESULT_BITS_H

#include "diag/result/diagnosis.h"

/* Both take a residue (see diag/match/residue.h), and return false when memory runs out. */

/* Counts its bits as the unexplained ones, and lists the first. */
bool flt_diagnosis_keep_residue(flt_diagnosis *diagnosis, const flt_faillog *log, const flt_faillog *residue);

/* Gives a group, or none for 0, those of its bits that fail in the log and that no earlier call has given away. Adds
 * their number to *n_bits. */
bool flt_diagnosis_assign_bits(flt_diagnosis *diagnosis, const flt_faillog *log, const flt_faillog *residue,
                               uint32_t group, uint64_t *n_bits);

#endif
