/* Places chain defects by trying them at every cell.
 *
 * Once a defect has a cell, the corrupted loads are known, and the rest of the die can be simulated exactly. Moving it
 * to the next cell reloads one flip-flop, so a sweep over a whole chain costs about as much as a few simulations. */
#ifndef FLT_DIAG_SEARCH_SWEEP_H
#define FLT_DIAG_SEARCH_SWEEP_H

#include "diag/search/flush.h"
#include "diag/search/search.h"

/* A defect that is believed to be on a chain, and where it is being tried. */
typedef struct {
    uint32_t chain;
    flt_type_set types;
    flt_path_defect at;
} flt_slot;

enum { FLT_MAX_SLOTS_A_CHAIN = 3 };

/* Some slots. The functions here take the placing that the die has, and change the two in step. */
typedef FLT_VEC(flt_slot) flt_placing;

/* Adds a slot, at some first type and cell, and gives it to the die. False when memory runs out. */
bool flt_placing_add(flt_search *search, flt_placing *placing, flt_slot slot);
/* Takes the die from one placing to another, which is copied. `slots` may be NULL if n_slots is 0. */
void flt_placing_become(flt_search *search, flt_placing *placing, const flt_slot *slots, size_t n_slots);

/* Moves each slot in turn to where the fewest mismatches are left, until none gains. With n_steps above 0, a slot tries
 * only about so many cells, evenly spaced. */
void flt_placing_descend(flt_search *search, flt_placing *placing, uint32_t n_steps);

/* Notes every logic defect that completes the committed die to a perfect fit, and tells whether there is one. */
typedef bool flt_partner_fn(flt_search *search);

/* Notes the placings that leave no mismatch, alone or with a partner, and the closest others. With one slot, or few
 * cells, it tries them all. Otherwise it descends, and sweeps each slot from the best placing and from each that fits.
 * It ends at the placing that is closest on its own. */
void flt_placing_explore(flt_search *search, flt_placing *placing, flt_partner_fn *find_partner);
/* The same without the descent, and with partners only for placings that leave at most `reach` mismatches. */
void flt_placing_explore_from(flt_search *search, flt_placing *placing, flt_partner_fn *find_partner, uint64_t reach);

#endif
