/* What chain defects do to the bits that are shifted through them.
 *
 * A stream is a row for each cell of a chain. Streams and path defects are in the polarity of scan-in: behind an
 * inversion, a stuck-at-0 defect is a stuck-at-1 path defect. Behind a decompressor a stream has further rows, for the
 * lead before a load and the trail after an unload (chain_ends.h). */
#ifndef FLT_SIM_TESTER_SHIFT_H
#define FLT_SIM_TESTER_SHIFT_H

#include "model/defect.h"
#include "sim/logic/row.h"

/* An extra type, beyond those of flt_chain_type: every bit becomes X. This is how diagnosis masks cells. */
enum { FLT_PATH_DEFECT_MASK = FLT_N_CHAIN_TYPES };

typedef enum {
    FLT_ACTS_ALWAYS,
    FLT_ACTS_AT_RANDOM, /* as an injected intermittent defect does */
    FLT_ACTS_PERHAPS    /* diagnosis's model of an intermittent defect: a bit that it could change becomes X */
} flt_activity;

/* A chain defect in the polarity of scan-in, with the rule for when it acts. */
typedef struct {
    uint32_t cell;
    uint32_t type; /* flt_chain_type or FLT_PATH_DEFECT_MASK */
    flt_activity activity;
    uint32_t probability; /* in millionths */
    uint64_t seed;        /* of the draws for FLT_ACTS_AT_RANDOM */
} flt_path_defect;

typedef enum { FLT_PHASE_LOAD, FLT_PHASE_UNLOAD, FLT_PHASE_FLUSH } flt_phase;

typedef struct {
    const flt_path_defect *path_defects; /* from the highest cell down */
    size_t n_path_defects;
    uint32_t length;   /* of the stream */
    bool open_ends;    /* the bits before and after the stream are X, instead of leaving their neighbours unchanged */
    size_t first_word; /* of the block of patterns, for the draws */
    bool at_rest;      /* path defects with FLT_ACTS_PERHAPS are taken not to act */
    uint32_t n_lead;   /* the rows before that of cell 0 */
} flt_path;

/* The cells first .. end - 1. */
typedef struct {
    uint32_t first, end;
} flt_cell_range;

/* The neighbour that a type of path defect reads, as in flt_chain_rule. 0 is none. */
static inline int flt_path_defect_side(uint32_t type) {
    return type == FLT_PATH_DEFECT_MASK ? 0 : flt_chain_rules[type].side;
}

static inline flt_chain_effect flt_path_defect_effect(uint32_t type) {
    return type == FLT_PATH_DEFECT_MASK ? FLT_BECOMES_X : flt_chain_rules[type].effect;
}

/* Whether the path that leaves a cell carries the inverse of what entered scan-in. */
static inline bool flt_path_inverts(const flt_scan *scan, uint32_t chain, uint32_t cell) {
    return cell < flt_chain_length(scan, chain) && flt_chain_cells(scan, chain)[cell].load_inverts;
}

/* The patterns of a word in which something acts at random. */
uint64_t flt_draw_lanes(uint64_t seed, uint32_t probability, size_t word);

/* Converts between a defect's type and its path defect's, in either direction. */
uint32_t flt_type_at_scan_in(const flt_scan *scan, uint32_t chain, uint32_t cell, uint32_t type);

/* The cells that can influence those of a span. They are also the cells that the span can influence. */
flt_cell_range flt_path_reach(const flt_path *path, flt_cell_range span);

/* Shifts part of a stream along the path, in place; row n_lead + c of `stream` is cell c. To get some rows right, pass
 * their reach as the span. */
void flt_path_shift(const flt_path *path, flt_phase phase, flt_cell_range span, uint64_t *stream, flt_shape shape);

#endif
