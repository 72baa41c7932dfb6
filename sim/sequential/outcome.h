/* What an upset comes to. */
#ifndef FLT_SIM_SEQUENTIAL_OUTCOME_H
#define FLT_SIM_SEQUENTIAL_OUTCOME_H

#include <faultline/sequential.h>

typedef struct {
    bool has_failed;
    bool is_open;       /* it hit an X, or an output was X in just one of the two circuits */
    bool state_opposes; /* at the end, some flip-flop has 0 against 1 */
    bool state_differs; /* or at least X against a value */
} flt_upset_signs;

static inline flt_upset_outcome flt_upset_outcome_of(flt_upset_signs signs) {
    if (signs.has_failed) return FLT_UPSET_FAILED;
    if (signs.is_open) return FLT_UPSET_UNKNOWN;
    return signs.state_opposes ? FLT_UPSET_LATENT : signs.state_differs ? FLT_UPSET_UNKNOWN : FLT_UPSET_MASKED;
}

#endif
