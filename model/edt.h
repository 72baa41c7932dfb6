/* Our decompressor, after Rajski, Tyszer, Kassab and Mukherjee, "Embedded Deterministic Test", 2004: a ring generator
 * that takes in the input channels at every shift, and a phase shifter from its stages to the chains.
 *
 * An update cycle before each load clears the ring. At a shift, each chain takes the XOR of its three stages as they
 * stand. Then stage i takes stage i - 1, around the ring, XORed with the feedback and the channels that enter it.
 *
 * The mask register is a shift register on each channel, beside the ring, so it is left with the last bits of a load.
 * The next update copies it to a register that holds it through the unload. Its bit 0 turns masking on, and bit 1 + i
 * then hides chain i. Bit b is stage b / n_inputs of channel b mod n_inputs, where stage 0 is the newest. */
#ifndef FLT_MODEL_EDT_H
#define FLT_MODEL_EDT_H

#include "base/gf2/gf2.h"
#include "netlist/codec.h"
#include <faultline/scan.h>

enum { FLT_EDT_FEEDBACKS = 3, FLT_EDT_INJECTORS = 2, FLT_EDT_TAPS = 3 };

typedef struct {
    uint32_t from, to; /* stages */
} flt_edt_feedback;

typedef struct {
    uint32_t n_inputs, n_chains;
    flt_gf2_poly polynomial; /* of the ring; its degree is the number of stages */
    flt_edt_feedback feedbacks[FLT_EDT_FEEDBACKS];
    uint32_t injectors[FLT_MAX_INPUT_CHANNELS][FLT_EDT_INJECTORS]; /* the stages that each channel enters */
    uint32_t (*taps)[FLT_EDT_TAPS];                                /* [n_chains] the stages that each chain reads */
    flt_codec *codec;                                              /* all that, unrolled over a load */
} flt_edt;

/* Designs the codec for some chains, chain i having chain_at[i + 1] - chain_at[i] cells. It depends on nothing else, so
 * stored streams keep their meaning. Its outlets are left for the caller to wire, one for each chain. */
flt_status flt_edt_new(const flt_scan_params *params, const uint32_t *chain_at, flt_edt **edt, flt_error *err);
void flt_edt_free(flt_edt *edt);

#endif
