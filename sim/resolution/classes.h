/* Response classes, which patterns split a block at a time.
 *
 * They are made of dies: the good one, then one for each fault that the compiled circuit keeps apart, then one for each
 * stuck cell. A die is open while its class has another that it is not proved alike to. Only open dies are simulated.
 */
#ifndef FLT_SIM_RESOLUTION_CLASSES_H
#define FLT_SIM_RESOLUTION_CLASSES_H

#include "model/faults.h"
#include "sim/resolution/walker.h"

enum { FLT_GOOD_DIE };

typedef struct {
    uint32_t same_as;  /* the first die with the same log so far */
    uint32_t alike_to; /* the first that no pattern can part from it, by proof. That one leads it. */
    bool has_x;
} flt_class_member;

/* It must not be moved in memory. */
typedef struct {
    flt_circuit circuit; /* a shallow copy of the caller's */
    flt_scan *own_scan;
    flt_walk_params walk;
    const flt_faults *faults;

    uint32_t n_dies, first_cell;
    uint32_t *die_of;          /* [faults->n_classes] FLT_NONE for a fault that breaks a chain */
    flt_defect *defects;       /* [n_dies] */
    flt_class_member *members; /* [n_dies] */

    uint32_t n_open;
    uint64_t *open; /* [n_dies] keys of base/sort_keys.h: the class, and the die */
} flt_classes;

/* Before any pattern, all faults are in the class of the good die. `scan` may be NULL. Releasing is safe after a
 * failure. */
flt_status flt_classes_init(flt_classes *classes, const flt_circuit *circuit, const flt_faults *faults,
                            const flt_scan *scan, const flt_patterns *patterns, uint32_t n_threads, flt_error *err);
void flt_classes_release(flt_classes *classes);

/* Lists the open dies again, class by class. Call it after setting a leader's `alike_to` to an earlier die. */
void flt_classes_list_open(flt_classes *classes);

static inline uint32_t flt_open_die(const flt_classes *classes, uint32_t i) { return (uint32_t)classes->open[i]; }

static inline const flt_defect *flt_defect_on(const flt_classes *classes, uint32_t die) {
    return die == FLT_GOOD_DIE ? NULL : &classes->defects[die];
}

/* Splits the classes by the logs of further patterns. `on_progress` may be NULL. */
flt_status flt_classes_split(flt_classes *classes, const flt_patterns *patterns, flt_progress_fn *on_progress,
                             void *context, flt_error *err);

#endif
