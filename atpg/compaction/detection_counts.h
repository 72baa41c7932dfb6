/* Which patterns of a set detect each fault, and so what each pattern is worth. The calls that make a set give NULL
 * when memory runs out. */
#ifndef FLT_ATPG_COMPACTION_DETECTION_COUNTS_H
#define FLT_ATPG_COMPACTION_DETECTION_COUNTS_H

#include "atpg/compaction/set.h"

typedef struct {
    uint8_t *count;  /* [n_classes] of detecting patterns, up to the limit */
    uint32_t *first; /* [n_classes][n_detect] the first of them */
} flt_detection_counts;

/* Counts for the classes that still need detections. Releasing is safe after a failure, and on a zeroed struct. */
bool flt_detection_counts_init(flt_generator *g, const flt_patterns *set, uint32_t limit,
                               flt_detection_counts *detections);
void flt_detection_counts_release(flt_detection_counts *detections);

static inline const uint32_t *flt_detection_counts_first(const flt_generator *g, const flt_detection_counts *detections,
                                                         uint32_t class_index) {
    return detections->first + (size_t)class_index * g->params.n_detect;
}

/* Drops the patterns that give no needed detection, simulating the set forwards or in reverse. */
flt_patterns *flt_set_prune(flt_generator *g, const flt_patterns *set, bool reverse);
/* The patterns sorted by how many detections each adds to those before it, most first. */
flt_patterns *flt_set_sort_by_gain(flt_generator *g, const flt_patterns *set);
/* How many needed detections, over all faults, the first n patterns give. */
uint64_t flt_set_gain(flt_generator *g, const flt_patterns *set, uint32_t n);

#endif
