/* A system of linear equations over GF(2) that grows by one equation at a time, and can take back its last ones.
 *
 * A *form* is a sum, as a plane of bits: bit 0 is the constant 1, and bit u + 1 is unknown u. An equation is reduced
 * only by earlier ones, until its highest unknown is one that leads no other. So the earlier rows never change, and
 * undoing costs nothing. */
#ifndef FLT_BASE_GF2_SYSTEM_H
#define FLT_BASE_GF2_SYSTEM_H

#include "base/bits.h"

typedef struct {
    uint32_t n_unknowns, n_words;
    uint32_t rank;    /* the equations that are kept, which are numbered in the order in which they came */
    uint64_t *rows;   /* [n_unknowns + 1][n_words] forms that equal 0; the one after the last is scratch */
    uint64_t *parts;  /* the same shape: the earlier rows that were added to an equation to make its row */
    uint32_t *lead;   /* [n_unknowns] by row: its highest bit */
    uint32_t *row_of; /* [n_unknowns + 1] by bit: one more than the row that it leads, or 0 */
} flt_gf2_system;

typedef enum { FLT_GF2_INDEPENDENT, FLT_GF2_IMPLIED, FLT_GF2_CONTRADICTED } flt_gf2_verdict;

static inline size_t flt_gf2_form_words(uint32_t n_unknowns) { return flt_words_for((size_t)n_unknowns + 1); }

/* False when memory runs out. Releasing is safe after that, and on a zeroed struct. */
bool flt_gf2_system_init(flt_gf2_system *system, uint32_t n_unknowns);
void flt_gf2_system_release(flt_gf2_system *system);

/* What the system says of the equation form = value. */
flt_gf2_verdict flt_gf2_system_try(flt_gf2_system *system, const uint64_t *form, bool value);
/* The same, but an independent equation is kept. */
flt_gf2_verdict flt_gf2_system_add(flt_gf2_system *system, const uint64_t *form, bool value);
/* Goes back to an earlier rank. */
void flt_gf2_system_undo(flt_gf2_system *system, uint32_t rank);

/* Right after an equation was found implied or contradicted: the kept equations whose sum shows that, as a plane. */
const uint64_t *flt_gf2_system_explain(flt_gf2_system *system);

/* Makes 64 solutions, one in each lane of `values`, which has a word for each unknown. The unknowns that lead no row
 * keep their values, so random words give solutions that are drawn evenly from all. */
void flt_gf2_system_solve(const flt_gf2_system *system, uint64_t *values);

#endif
