/* Tells two dies apart: a scan pattern on which their fail logs differ, or a proof that there is none.
 *
 * The dies may have any defects that the tester takes, and the pattern reaches them as it would there: through any
 * decompressor and their chain defects, with the netlist's capture cycles, and past the masks and the compactor. The
 * flush test is no part of this. */
#ifndef FLT_ATPG_DISTINGUISH_DISTINGUISH_H
#define FLT_ATPG_DISTINGUISH_DISTINGUISH_H

#include "atpg/distinguish/rival.h"
#include "atpg/distinguish/stream_solver.h"
#include "atpg/safety.h"
#include "atpg/sat/solver.h"

/* One thread's scratch space. A result never depends on earlier queries. */
typedef struct flt_distinguisher flt_distinguisher;

typedef struct {
    flt_defect_list dies[2];
    uint64_t max_conflicts; /* after which it gives up */
    const flt_stop *stop;   /* may be NULL */
    const uint8_t *given;   /* may be NULL: values for the stimulus columns, but those of a decompressor. A proof then
                               holds only within it. */
    /* For dies that differ only in the cell of one defect on this chain, the second's being the higher: the second
     * stands for every cell above the first's, up to its own. A pattern then parts the first from some of those, and a
     * proof holds for all. */
    bool any_cell_between;
    uint32_t chain;
} flt_distinguish_query;

typedef enum {
    FLT_PARTED,
    FLT_PROVED_ALIKE, /* no safe pattern parts them */
    /* The solver gave up, or it found no pattern and that proves nothing. It does not if a defect is simulated cycle by
     * cycle, feeds itself, or is intermittent, unless each die has just one such, in the logic. */
    FLT_NOT_PROVED,
    FLT_PARTING_NO_MEMORY
} flt_parting;

/* The circuit is a tester's, and the safety is its own. All three are borrowed. NULL when memory runs out. */
flt_distinguisher *flt_distinguisher_new(const flt_circuit *circuit, const flt_safety *safety, const flt_scan *scan);
void flt_distinguisher_free(flt_distinguisher *distinguisher);

/* The cube has flt_cube_width values, and some stream fits it. However its FLT_X are filled with 0 and 1, and after
 * flt_stimulus_share_loads, the pattern is safe on a good die, and gives different logs while intermittent defects in
 * the logic act. With an intermittent chain defect, one die can show a bit that the other cannot.
 *
 * It prefers few capture cycles, a pattern that is safe on these two dies as well, and 0 against 1 to a failing bit
 * against X. */
flt_parting flt_distinguish(flt_distinguisher *distinguisher, const flt_distinguish_query *query, uint8_t *cube);

/* The effort of all queries so far, as the literals that the solver was given and an allowance where it gave up. */
uint64_t flt_distinguisher_work(const flt_distinguisher *distinguisher);

#endif
