/* What comes out of a die: its captures, shifted out past its chain defects, and then masked and compacted. */
#ifndef FLT_SIM_TESTER_UNLOAD_H
#define FLT_SIM_TESTER_UNLOAD_H

#include "sim/tester/die.h"

/* Row c is what cell c of a chain seems to have captured, once it has been shifted out. NULL if that is just its
 * response, because the chain has no path defects or is no scan chain. The rows last until the die is next used. */
const uint64_t *flt_die_unload(flt_die *die, uint32_t chain);
/* The XOR of some inputs of a compactor, once they have been shifted out. The row lasts until the die is next used. */
const uint64_t *flt_die_compact(flt_die *die, flt_compactor_inputs inputs);
/* The value at a point, after unloading and compaction. The row lasts until the next call. */
const uint64_t *flt_die_observe(flt_die *die, uint32_t point);
/* Whether some bits of a point pass a path defect that only perhaps acts. */
bool flt_die_point_is_exposed(const flt_die *die, uint32_t point);

#endif
