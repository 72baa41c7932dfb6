/* Shifting cycle by cycle, on a chip with a bridge between a scan path and a net, and any other defects. */
#ifndef FLT_SIM_TESTER_SHIFTER_H
#define FLT_SIM_TESTER_SHIFTER_H

#include "sim/tester/injected.h"
#include "sim/tester/probe.h"
#include "sim/tester/shift_buffers.h"

/* A defect on a scan path. */
typedef struct {
    uint32_t chain;
    bool is_bridge;
    flt_path_defect at; /* of the bridge, only the cell */
} flt_defect_site;

typedef struct {
    const flt_defect *bridge;
    flt_acting_defect *defects;
    size_t first_word; /* of the block */
    flt_shift_buffers buffers;
    flt_probe probe;
    FLT_VEC(flt_defect_site) sites; /* from the highest cell down */
    uint64_t *before;               /* for each site, the bit that reached it a cycle ago */
    uint64_t *stream;               /* a row for each cell of the longest chain */
    uint64_t *net;                  /* the row of the bridged net */
} flt_shifter;

/* For one block, whose values the caller gives to the buffers. `bridge` is borrowed, and is one of the defects. A
 * shifter that failed here can be released. */
bool flt_shifter_init(flt_shifter *shifter, const flt_tester *tester, const flt_defect *bridge, flt_injected defects,
                      size_t first_word, flt_shape block);
void flt_shifter_release(flt_shifter *shifter);

/* Runs the buffers through one shift. `net` becomes what the readers of the net see in the capture cycle after it. */
void flt_shifter_shift(flt_shifter *shifter);
/* Runs the flush test. Its bits come out in the first lane, on the rows that a shift loads. */
void flt_shifter_flush(flt_shifter *shifter);

#endif
