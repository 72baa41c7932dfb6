/* The methods of Savir and of Ghosh-Dastidar, the two baselines in Table 1 of Balakrishnan and Touba.
 * docs/bist-diagnose.md says what is assumed about them.
 *
 * Point i belongs to group i mod n_groups. Each group has two cyclic registers of lengths m and m + 1, and an error of
 * pattern p flips stage p mod m of the one and stage p mod (m + 1) of the other. */
#ifndef FLT_DIAG_SIGNATURE_CYCLIC_H
#define FLT_DIAG_SIGNATURE_CYCLIC_H

#include "diag/signature/matrix.h"

typedef struct {
    uint32_t n_patterns, n_groups, m;
    bool *wrong; /* [n_groups][2 m + 1] */
} flt_cyclic;

/* Compacts a log into registers of at most n_bits in all, which must be 3 or more. The caller frees `wrong`. */
bool flt_cyclic_init(flt_cyclic *cyclic, const flt_faillog *log, uint64_t n_bits);

/* Both set the suspects in a plane over the patterns. The second gives false when memory runs out. */
void flt_decode_savir(const flt_cyclic *cyclic, uint64_t *suspects);
bool flt_decode_ghosh_dastidar(const flt_cyclic *cyclic, uint64_t *suspects);

#endif
