/* A simulated die held against a fail log. The counts follow each change of the die at the cost of what it touches. */
#ifndef FLT_DIAG_MATCH_MATCH_H
#define FLT_DIAG_MATCH_MATCH_H

#include "diag/match/cost.h"
#include "sim/tester/flush_test.h"

/* How closely a simulation is held to the log. */
typedef enum {
    FLT_MATCH_EXACT,     /* the die must give this very log, so a failing bit that simulates to X is unexplained */
    FLT_MATCH_MASKED,    /* three-valued, and an X matches anything */
    FLT_MATCH_OPEN_ENDS, /* and the bits beyond the ends of a shift are X */
    FLT_MATCH_CHANCE     /* as FLT_MATCH_MASKED, and the fit tells what the unknown bits cost */
} flt_strictness;

/* Bits that the log says nothing of are in none of these. */
typedef struct {
    uint64_t tfsf, tfsp, tpsf;
    uint64_t unknown; /* bits that were forgiven as X */

    /* The unknown bits under FLT_MATCH_CHANCE are of two sorts. An exposed bit is known until it passes an intermittent
     * defect on its way out, so all those change at one rate. An open bit depends on loads that may have changed, and
     * fails at a rate that is particular to its point. */
    uint64_t exposed, exposed_changed;
    uint64_t n_exposed_points, n_changed_points; /* that have such bits */
    uint64_t n_open_points, lively;              /* the points at which some open bit fails, and all their open bits */
    flt_cost open_cost;
} flt_fit;

flt_fit flt_fit_less(flt_fit whole, flt_fit part);

static inline uint64_t flt_mismatches(flt_fit fit) { return fit.tfsp + fit.tpsf; }

static inline double flt_score(flt_fit fit) {
    return flt_mismatches(fit) ? 100.0 * (double)fit.tfsf / (double)(fit.tfsf + flt_mismatches(fit)) : 100;
}

typedef struct {
    flt_die die;
    const flt_faillog *log;
    flt_strictness strictness;

    /* All of these describe the committed die. */
    flt_fit fit;        /* the flush test included */
    flt_fit flush_fit;  /* the flush test alone */
    flt_fit *point_fit; /* [n_points] */
    flt_fit *row_fit;   /* [n_flush_rows] */
    uint32_t *wrong;    /* the points with a mismatch, in no order */
    uint32_t n_wrong;
    uint32_t *wrong_at; /* [n_points] where a point stands in `wrong` */

    uint64_t work;    /* the nodes simulated, lines traced and points compared so far, in rough proportion to time */
    uint64_t *planes; /* see match.c */
} flt_match;

/* Starts from a die without defects. A match that is all zeros, or failed here, can be released. */
bool flt_match_init(flt_match *match, const flt_tester *tester, const flt_faillog *log, flt_strictness strictness);
void flt_match_release(flt_match *match);

/* As flt_die_set_path_defects; the trial must then be committed. */
bool flt_match_set_path_defects(flt_match *match, uint32_t chain, const flt_path_defect *path_defects,
                                size_t n_path_defects);

/* Each of these settles the die's trial. The first two leave it open. */
flt_fit flt_match_measure(flt_match *match);
/* True, with the fit, only if the trial has no mismatch; and quick to say no. */
bool flt_match_is_perfect(flt_match *match, flt_fit *fit);
void flt_match_commit(flt_match *match);
/* Drops a settled trial. */
void flt_match_discard(flt_match *match);

/* The patterns on which the die, with its settled trial, mismatches at a point. It lasts until the match is next used.
 */
const uint64_t *flt_match_residue(flt_match *match, uint32_t point);

/* A bit of the scan patterns. */
typedef struct {
    uint32_t point, pattern;
} flt_bit_position;

/* Draws one of the committed die's mismatches in the scan patterns, of which there must be some. *residue becomes
 * flt_match_residue of its point. */
flt_bit_position flt_match_sample(flt_match *match, uint32_t draw, const uint64_t **residue);

/* The fit of one row of the flush test, if just these chains were faulty. */
flt_fit flt_match_flush_row(flt_match *match, uint32_t row, flt_faulty_chains faulty);
/* The fit of the rows that show a chain, if it had these path defects. The die does not change. */
flt_fit flt_match_flush(flt_match *match, uint32_t chain, const flt_path_defect *path_defects, size_t n_path_defects);

#endif
