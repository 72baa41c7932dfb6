/* Shifting cycle by cycle, on a die whose logic reaches into its chains: by a bridge between a scan path and a net, or
 * by cells that take their data inputs while the others shift. It can have any other defects too. */
#ifndef FLT_SIM_TESTER_SHIFTER_H
#define FLT_SIM_TESTER_SHIFTER_H

#include "sim/tester/injected.h"
#include "sim/tester/probe.h"
#include "sim/tester/shift_buffers.h"

/* A defect on a scan path. A cell that never shifts overrides the path that leads into it. */
typedef struct {
    const flt_defect *defect;
    flt_path_defect at; /* only its cell, unless the defect is a chain defect */
    flt_probe probe;    /* of the others: on the bridged net, or on the cell's data input */
} flt_path_site;

typedef struct {
    const flt_defect *bridge;            /* or NULL */
    FLT_VEC(flt_acting_defect) in_logic; /* the defects that act there while the chains shift */
    size_t first_word;                   /* of the block */
    flt_shift_buffers buffers;           /* three-valued if asked, or if an X can reach a chain */
    FLT_VEC(flt_path_site) sites;        /* from the highest cell down */
    uint64_t *rows;     /* for each site: the bit that reached a chain defect a cycle ago, or what a probe has read */
    uint64_t *stream;   /* a row for each bit that a chain can have in one shift */
    uint64_t *path_bit; /* the row on the bridge's path */
    uint64_t *scan_in;  /* a row for the port of each chain */
} flt_shifter;

/* For one block, whose stimuli the caller gives to the buffers. The defects are borrowed. `block` must be three-valued
 * if a cell never shifts. Releasing is safe after a failure. */
bool flt_shifter_init(flt_shifter *shifter, const flt_tester *tester, flt_injected defects, size_t first_word,
                      flt_shape block);
void flt_shifter_release(flt_shifter *shifter);

/* Runs the buffers through one shift, and leaves `path_bit` as it is in the capture cycle after that. */
void flt_shifter_shift(flt_shifter *shifter);
/* Runs the buffers through one or two shifts, once they are fed with the flush stream. */
void flt_shifter_flush(flt_shifter *shifter, uint32_t n_shifts);

#endif
