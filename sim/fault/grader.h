/* One thread's share of a fault simulation. The kernel's `grade` simulates the live faults in some regions of a plan,
 * for one block of patterns. */
#ifndef FLT_SIM_FAULT_GRADER_H
#define FLT_SIM_FAULT_GRADER_H

#include "sim/fault/care.h"
#include "sim/fault/channels.h"
#include "sim/fault/cones.h"
#include "sim/fault/parity.h"
#include "sim/fault/plan.h"
#include "sim/logic/wave.h"

/* The stem and the block that a memo belongs to. */
typedef struct {
    flt_node stem;
    uint32_t first_pattern;
} flt_memo_key;

/* The classes that a block detects, each with the plane of the patterns that do. It has room for all. */
typedef struct {
    uint32_t *classes;
    uint64_t *planes;
    uint32_t n;
} flt_detections;

struct flt_grader {
    _Alignas(128) flt_wave wave; /* aligned, so that threads share no cache line */
    const flt_plan *plan;
    const uint64_t *good; /* a row for each node */
    uint32_t first_pattern;
    const uint32_t *numbers; /* of the patterns on the lanes, none below the first; NULL if they follow it in order */
    uint32_t *first;         /* [n_classes] shared by all graders, and only ever lowered */
    uint32_t *n_detections;  /* [n_classes] this grader's own; NULL when faults are dropped */
    flt_detections *detections; /* if not NULL, takes the results, and `first` is only read */
    uint64_t n_gate_evals;
    flt_notes *notes; /* takes what the waves change, as long as it has room; or NULL */

    const flt_care_map *care_map;
    const uint64_t *cares; /* the map's planes for this block, or NULL if they were not worth finding */

    /* Planes over the block. */
    uint64_t *valid;   /* the lanes that hold a pattern */
    uint64_t *active;  /* the lanes on which the present flip is still undecided */
    uint64_t *paths;   /* for each step of a region: where its line reaches the stem */
    uint32_t *excited; /* the steps whose live faults flip the stem */

    /* The memos: results for recent stems, indexed by node modulo n_memos. Each has two planes: the lanes on which the
     * result of a flip is known, and those on which it is observed. */
    flt_memo_key *memo_keys;
    uint64_t *memos;
    uint32_t n_memos; /* a power of two */

    /* A tester's program compares only some bits, and a compactor hides some. With neither, both are NULL. */
    const flt_patterns *program;
    uint64_t *strobes; /* for each response column, a plane of the lanes on which it is compared */
    flt_channel_view channels;

    /* With parity checks (parity.h), parities replace detections, and a memo is a plane for each check. */
    const flt_checks *checks;
    uint64_t *check_planes; /* for the block */
    uint8_t *parities;      /* [n_classes] this grader's share: a bit for each check */
};

/* Releasing is safe after a failure, and on a zeroed struct. */
bool flt_grader_init(flt_grader *grader, const flt_plan *plan, flt_faults *faults, bool count, flt_shape widest);
bool flt_grader_add_checks(flt_grader *grader, const flt_checks *checks, uint32_t n_classes, flt_shape widest);
/* Does nothing if the tester sees all that the patterns capture. */
bool flt_grader_add_strobes(flt_grader *grader, const flt_patterns *program, flt_shape widest);
void flt_grader_release(flt_grader *grader);
/* Starts on the block at `first_pattern`, of a run of n_patterns, with these good values. */
void flt_grader_begin(flt_grader *grader, const uint64_t *good, flt_shape shape, uint32_t first_pattern,
                      uint32_t n_patterns);
/* For a block at the number of an earlier one, with other patterns or cares. */
static inline void flt_grader_forget_memos(flt_grader *grader) {
    memset(grader->memo_keys, 0, grader->n_memos * sizeof *grader->memo_keys);
}

#endif
