/* Shifting cycle by cycle, on a chip with a bridge between a scan path and a net, and any other defects. */
#ifndef FLT_SIM_SCAN_SHIFTER_H
#define FLT_SIM_SCAN_SHIFTER_H

#include "sim/scan/probe.h"
#include "sim/scan/shift.h"
#include "sim/scan/tape.h"

/* A defect on a scan path. */
typedef struct {
    uint32_t chain;
    bool is_bridge;
    flt_break at; /* of the bridge, only the cell */
} flt_hurdle;

typedef struct {
    const flt_defect *bridge;
    flt_acting_defect *defects;
    size_t n_defects;
    flt_tapes tapes;
    flt_probe probe;
    FLT_VEC(flt_hurdle) hurdles; /* from the highest cell down */
    uint64_t *before;            /* for each hurdle, the bit that reached it a cycle ago */
    uint64_t *stream;            /* a row for each cell of the longest chain */
    uint64_t *net;               /* the row of the bridged net */
    uint64_t n_shifts;           /* so far, as a measure of effort */
} flt_shifter;

/* The defects are borrowed, and `bridge` is one of them. A shifter that failed here can be released. */
bool flt_shifter_init(flt_shifter *shifter, const flt_tester *tester, const flt_defect *bridge,
                      const flt_defect *defects, size_t n_defects, uint64_t seed);
void flt_shifter_release(flt_shifter *shifter);

/* Runs the tapes through one shift. `net` becomes what the readers of the net see in the capture cycle after it. */
void flt_shifter_shift(flt_shifter *shifter);
/* Runs the flush test. Its bits come out in the first lane, on the rows that a shift loads. */
void flt_shifter_flush(flt_shifter *shifter);

#endif
