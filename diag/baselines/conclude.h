/* Makes a diagnosis from suspects that were found under X-masks.
 *
 * Masked bits are not compared, so a perfect score behind one proves little. Here the best suspects are put together on
 * a die without masks, and the verdict, the scores and the unexplained bits all come from that die. No new suspect is
 * looked for. */
#ifndef FLT_DIAG_BASELINES_CONCLUDE_H
#define FLT_DIAG_BASELINES_CONCLUDE_H

#include "diag/baselines/chain_only.h"
#include "diag/result/diagnosis.h"

/* `logic` holds single stuck-at faults, sorted, and may be NULL. If some combinations of the best suspects reproduce
 * the log, they are rank 1; if none does, the suspects keep their ranks. False when memory runs out. */
bool flt_conclude_unmasked(const flt_tester *tester, const flt_faillog *log, flt_chain_reports *chains,
                           flt_findings *logic, flt_diagnosis *diagnosis);

#endif
