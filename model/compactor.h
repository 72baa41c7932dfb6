/* A linear compactor. Each of its outputs is the XOR of some bits of a pattern's response, as they leave the chains.
 *
 * Plain scan is the compactor with one bit in each output. With XOR channels, an output has one cell position of a
 * channel's chains. With a MISR, it has the bits that weigh the same power of x in the signature. */
#ifndef FLT_MODEL_COMPACTOR_H
#define FLT_MODEL_COMPACTOR_H

#include "model/scan.h"

typedef struct {
    uint32_t column;      /* of the response; FLT_NONE for a constant 0, such as the overrun of a chain (codec.h) */
    uint32_t chain, cell; /* the chain is FLT_NONE for what passes no scan chain, such as a primary output */
    bool inverts;         /* on its way to scan-out */
} flt_compactor_input;

typedef struct {
    const flt_compactor_input *at;
    uint32_t n;
} flt_compactor_inputs;

typedef struct {
    uint32_t n_outputs;
    uint32_t *inputs_at; /* [n_outputs + 1]; output i has inputs[inputs_at[i] .. inputs_at[i + 1]) */
    flt_compactor_input *inputs;
} flt_compactor;

/* The output that a bit goes to, or FLT_NONE if it is masked. */
typedef uint32_t flt_compactor_rule(const void *context, const flt_compactor_input *input);

/* Applies the rule to each primary output and scan cell. False when memory runs out; release the compactor anyway. */
bool flt_compactor_init(flt_compactor *compactor, const flt_scan *scan, uint32_t n_outputs, flt_compactor_rule *rule,
                        const void *context);
/* The compactor of a scan architecture. Its first outputs have no inputs, and the unload bits follow them. */
bool flt_compactor_init_channels(flt_compactor *compactor, const flt_scan *scan, uint32_t n_first);
void flt_compactor_release(flt_compactor *compactor);

static inline flt_compactor_inputs flt_compactor_inputs_of(const flt_compactor *compactor, uint32_t output) {
    uint32_t first = compactor->inputs_at[output];
    return (flt_compactor_inputs){compactor->inputs + first, compactor->inputs_at[output + 1] - first};
}

#endif
