/* Splits the dies of a campaign into parts, so that nothing in one part gives an answer of another away. */
#ifndef FLT_DIAG_DATASET_SPLIT_H
#define FLT_DIAG_DATASET_SPLIT_H

#include "diag/campaign/campaign.h"
#include <faultline/dataset.h>

/* What the split needs of the dies. It starts as all zeros. */
typedef struct {
    size_t n_per_die;             /* defects */
    FLT_VEC(uint32_t) class_of;   /* for each defect of each die */
    FLT_VEC(uint32_t) log_of;     /* for each die: equal for equal logs, and FLT_NONE if it passes */
    FLT_VEC(flt_defect_set) held; /* for each die: the defects whose classes must stay in one part */
    flt_defect_vec members;       /* the first defect of each class */
    flt_names class_keys, log_keys;
} flt_splitter;

/* Refuses shares that are no percentages, and a kind of defect that the campaign does not draw. */
flt_status flt_split_check(const flt_campaign *campaign, const flt_dataset_params *params, flt_error *err);
/* False when memory runs out. */
bool flt_splitter_add(flt_splitter *splitter, const flt_case *die, flt_split_by split_by);
/* After the last die: joins the classes that give the same log, and fills in the part of each die. */
flt_status flt_splitter_run(flt_splitter *splitter, const flt_tester *tester, const flt_dataset_params *params,
                            flt_part *parts, flt_error *err);
void flt_splitter_release(flt_splitter *splitter);

#endif
