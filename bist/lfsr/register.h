/* One self-test register: what it is built of, and its state. */
#ifndef FLT_BIST_LFSR_REGISTER_H
#define FLT_BIST_LFSR_REGISTER_H

#include "base/gf2/gf2.h"
#include "base/memory.h"

#include <faultline/lfsr.h>

struct flt_lfsr {
    flt_lfsr_kind kind;
    flt_lfsr_mode mode;
    uint32_t n_inputs;
    bool scan, xnor;
    flt_gf2 inverted; /* the stages behind an XNOR, which each step adds to the linear one */
    flt_gf2_poly poly;
    flt_gf2_register reg;
    flt_polynomial_class poly_class;
    flt_gf2 state;
    char poly_text[FLT_GF2_TEXT_SIZE], period_text[FLT_GF2_DECIMAL_SIZE]; /* the period may be empty */
    char seed_text[FLT_GF2_HEX_SIZE], state_text[FLT_GF2_HEX_SIZE];
};

bool flt_lfsr_has_mode(const flt_lfsr *lfsr, flt_lfsr_mode mode);
/* One clock in the present mode. */
void flt_lfsr_step(flt_lfsr *lfsr, flt_gf2 inputs);

#endif
