/* Residues: the bits on which a simulated die and a fail log differ, held as the failing bits of another log. */
#ifndef FLT_DIAG_MATCH_RESIDUE_H
#define FLT_DIAG_MATCH_RESIDUE_H

#include "diag/match/match.h"

/* Of a committed die. NULL when memory runs out. */
flt_faillog *flt_residue_of_match(flt_match *match);

/* Of a die that the tester gives these defects, and tests as it did the log's. FLT_ERR_INPUT if no die can have them.
 */
flt_status flt_residue_by_injection(const flt_tester *tester, const flt_faillog *log, const flt_defect *defects,
                                    size_t n_defects, uint64_t defect_seed, flt_faillog **residue);
/* Turns the log of a simulated die into its residue. False when memory runs out. */
bool flt_residue_from_log(const flt_faillog *log, flt_faillog *simulated);

/* Takes out the bits on which the simulated die was X, and gives the number of those. */
uint64_t flt_residue_drop_unknown(flt_faillog *residue);

flt_fit flt_residue_fit(const flt_faillog *log, const flt_faillog *residue);

#endif
