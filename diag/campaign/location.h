/* Judges where an answer points, whatever types it names: its callout, its order and its probabilities. */
#ifndef FLT_DIAG_CAMPAIGN_LOCATION_H
#define FLT_DIAG_CAMPAIGN_LOCATION_H

#include "diag/campaign/campaign.h"

/* A place that one name of a suspect points to. */
typedef struct {
    uint32_t place;         /* a net, or a cell in a numbering of all chains that counts their scan-in wires */
    uint64_t candidate;     /* equal for the mentions that count as one answer */
    uint32_t rank;          /* of the suspect */
    bool callout;           /* as the suspect says */
    flt_defect_set located; /* the defects of the die that lie there */
} flt_mention;

/* Start with the die, and zeros. */
typedef struct {
    const flt_case *die;
    FLT_VEC(flt_mention) mentions[2]; /* by flt_suspect_kind */
    bool states_callout;              /* otherwise the callout is rank 1 */
    flt_calibration_bin calibration[FLT_N_CALIBRATION_BINS];
} flt_locations;

/* `names` are the suspect's defect and its equivalents. False when memory runs out. */
bool flt_locations_add(flt_locations *locations, flt_suspect_kind kind, const flt_suspect *suspect,
                       const flt_defect *names, size_t n_names);
/* Fills in `location` and `calibration`. */
void flt_locations_judge(flt_locations *locations, flt_record *record);
void flt_locations_release(flt_locations *locations);

#endif
