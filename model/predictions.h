/* The suspects that a method gave elsewhere, in memory. */
#ifndef FLT_MODEL_PREDICTIONS_H
#define FLT_MODEL_PREDICTIONS_H

#include "model/defect.h"
#include <faultline/dataset.h>

typedef struct {
    uint32_t case_index, line;
    flt_defect defect;
    uint32_t rank;      /* 0 if the file gives none */
    double score;       /* which orders the suspects if it does not, the highest first */
    double probability; /* NAN if there is none */
    bool callout;
} flt_prediction;

struct flt_predictions {
    const flt_scan *scan;
    FLT_VEC(flt_prediction) rows; /* by case, and then best first */
    bool states_callout;
};

#endif
