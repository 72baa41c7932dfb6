/* Where to look for one more logic defect. A sample of the die's mismatches is traced, and each trace votes for the
 * lines on it. A site that explains all the mismatches has every vote, and one that explains a part has its share. */
#ifndef FLT_DIAG_MATCH_VOTES_H
#define FLT_DIAG_MATCH_VOTES_H

#include "diag/match/trace.h"

enum { FLT_N_VOTES = 32 };

/* They start as all zeros. */
typedef struct {
    uint8_t *of_line;        /* [flt_line_count] */
    FLT_VEC(flt_line) lines; /* those that have a vote */
    FLT_VEC(flt_site) sites; /* the sites on those, by falling votes */
} flt_votes;

/* The committed die must mismatch in the scan patterns. False when memory runs out. */
bool flt_votes_take(flt_votes *votes, flt_tracer *tracer, flt_match *match);
void flt_votes_release(flt_votes *votes);

#endif
