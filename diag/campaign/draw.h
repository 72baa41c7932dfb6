/* Drawing the defects of a die from a recipe. */
#ifndef FLT_DIAG_CAMPAIGN_DRAW_H
#define FLT_DIAG_CAMPAIGN_DRAW_H

#include "diag/campaign/recipe.h"
#include "diag/result/diagnosis.h"

enum { FLT_CASE_CAPACITY = 2 * FLT_MAX_CASE_DEFECTS };

/* Start with the first three fields, and zeros. */
typedef struct {
    const flt_recipe *recipe;
    uint64_t seed;   /* of the case */
    flt_names *used; /* the defects that may not come again, to which the new ones are added; or NULL */

    flt_defect defects[FLT_CASE_CAPACITY]; /* those in the chains first */
    uint64_t n_attempts[FLT_CASE_CAPACITY];
    size_t n_defects;
} flt_draw;

flt_status flt_draw_defects(flt_draw *draw, flt_error *err);
/* Replaces one defect with another of the same ingredient and probability. */
flt_status flt_draw_again(flt_draw *draw, size_t which, flt_error *err);
/* The seed that decides when the intermittent defects of a case act. */
uint64_t flt_draw_defect_seed(uint64_t case_seed);

/* Writes a text that is the same for two defects if only their probabilities, or the order of a wired bridge, differ.
 * Gives its length. */
enum { FLT_DEFECT_KEY_SIZE = 128 };
size_t flt_defect_key(const flt_defect *d, char key[FLT_DEFECT_KEY_SIZE]);

#endif
