/* The rows that one die adds to a data set. */
#ifndef FLT_DIAG_DATASET_DIES_H
#define FLT_DIAG_DATASET_DIES_H

#include "diag/campaign/campaign.h"
#include "diag/dataset/design.h"

typedef struct {
    flt_case *die;
    flt_defect_set visible;   /* of its chain defects too */
    flt_diagnosis *diagnosis; /* or NULL */
} flt_tested_case;

/* Comes before the first die. */
void flt_dataset_begin_dies(flt_dataset *set, const flt_campaign *campaign, const flt_dataset_params *params);
/* Its log, its labels and its suspects. */
flt_status flt_dataset_add_die(flt_dataset *set, const flt_numbering *numbering, const flt_tested_case *tested,
                               flt_error *err);

#endif
