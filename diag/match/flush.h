/* Flush analysis: which chains are faulty, and which types of defect fit. Every bit of the flush test meets a defect
 * once, so it says nothing of the cell. Types are those of path defects, in the polarity of scan-in. */
#ifndef FLT_DIAG_MATCH_FLUSH_H
#define FLT_DIAG_MATCH_FLUSH_H

#include "diag/match/match.h"

/* A bit for each flt_chain_type. */
typedef uint32_t flt_type_set;

enum { FLT_ALL_TYPES = (1 << FLT_N_RULED_CHAIN_TYPES) - 1 };

/* The types that read a neighbour, and so depend on the bits beyond the ends of a shift. */
flt_type_set flt_timing_types(void);

/* Whether all the rows fail that show a chain. */
bool flt_flush_fails(const flt_faillog *log, uint32_t chain);

/* Whether a cell's bit fails in the first of them. */
static inline bool flt_flush_cell_fails(const flt_faillog *log, uint32_t chain, uint32_t cell) {
    return flt_faillog_flush_fails(log, flt_chain_flush_row(log->program->scan, chain, 0), cell);
}

/* The types of which one defect gives a chain's flush. Several often do, and all of them if there was no flush test. */
flt_type_set flt_flush_types(flt_match *match, uint32_t chain, flt_activity activity);

/* The permanent types that come closest to it; never empty. */
flt_type_set flt_flush_closest_types(flt_match *match, uint32_t chain);

#endif
