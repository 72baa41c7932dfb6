/* A chip under self-test, one block of patterns at a time, so that a long test takes no more memory than a short one.
 */
#ifndef FLT_SIM_BIST_STUMPS_CHIP_H
#define FLT_SIM_BIST_STUMPS_CHIP_H

#include "sim/bist/stumps/stumps.h"
#include "sim/scan/logic_defects.h"
#include "sim/scan/shift.h"

/* What all blocks and threads share. */
typedef struct {
    const flt_stumps *stumps;
    const flt_circuit *circuit;
    flt_shape shape;
    flt_defect *defects;
    size_t n_defects;
    flt_break *breaks;
    flt_path *paths; /* [stumps->n_chains] */
    bool has_breaks, has_forces;
} flt_stumps_lot;

typedef struct {
    const flt_stumps_lot *lot;
    uint64_t *values;    /* a row for each node, under the corrupted loads */
    flt_overlay overlay; /* over those, if the lot has forces */
    flt_logic_defects logic;
    flt_acting_defect *acting;
    uint64_t *stream; /* a row for each cell of the longest chain */
} flt_stumps_chip;

/* A lot or a chip that is all zeros, or failed here, can be released. `params` is whole. */
flt_status flt_stumps_lot_init(flt_stumps_lot *lot, const flt_stumps *stumps, const flt_circuit *circuit,
                               const flt_stumps_run_params *params, flt_error *err);
void flt_stumps_lot_release(flt_stumps_lot *lot);
bool flt_stumps_chip_init(flt_stumps_chip *chip, const flt_stumps_lot *lot);
void flt_stumps_chip_release(flt_stumps_chip *chip);

/* Loads and captures a block. False when memory runs out. */
bool flt_stumps_chip_capture(flt_stumps_chip *chip, size_t first_word);
/* Fills `stream` with the cells of a chain that captures, as they leave scan-out. */
void flt_stumps_chip_unload(flt_stumps_chip *chip, uint32_t chain);
/* Finds the source of the X that the unknown's column has captured on a lane. It has none if it has captured no X. */
void flt_stumps_chip_x_source(const flt_stumps_chip *chip, size_t lane, flt_stumps_unknown *unknown);

#endif
