/* A die that is to be told from others. */
#ifndef FLT_ATPG_DISTINGUISH_RIVAL_H
#define FLT_ATPG_DISTINGUISH_RIVAL_H

#include "model/defect.h"

/* Its defects, which must pass flt_inject_check. With none, it is the good die. */
typedef struct {
    const flt_defect *at;
    size_t n;
} flt_defect_list;

/* Whether the logic disturbs its shifting, so that it is tested cycle by cycle. */
bool flt_rival_needs_cycles(flt_defect_list die);
/* Whether it has an intermittent chain defect. */
bool flt_rival_shifts_by_chance(flt_defect_list die);
/* Whether it has a chain defect that passes on a bit too early. */
bool flt_rival_has_fast_path(flt_defect_list die);

/* Whether the second die is the first with one permanent chain defect moved a cell towards scan-in. If so, gives the
 * chain. */
bool flt_rival_is_next_cell(const flt_scan *scan, flt_defect_list first, flt_defect_list second, uint32_t *chain);

/* Lists the defects as patterns are planned for them, with all that they imply. An intermittent one always acts if it
 * is in the logic. In a chain, each bit that it could change becomes X. False when memory runs out. */
bool flt_rival_list_parts(const flt_scan *scan, flt_defect_list die, flt_defect_vec *parts);

#endif
