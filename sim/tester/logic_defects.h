/* Defects in the logic, as forces on an overlay. What each kind does is in actions.h.
 *
 * A stuck-at fault is a constant. Any other defect is dependent: what it puts on its sites depends on values in the
 * circuit, so its forces must be resolved whenever those have changed. Such a force holds only the lanes in which it
 * changes its site. In a circuit with time frames it acts in each, if its sites are tapped, and otherwise in one. */
#ifndef FLT_SIM_TESTER_LOGIC_DEFECTS_H
#define FLT_SIM_TESTER_LOGIC_DEFECTS_H

#include "sim/logic/overlay.h"
#include "sim/tester/actions.h"

/* A defect whose forces depend on other values. */
typedef struct {
    flt_defect defect;
    const flt_action *action;
    const uint64_t *acts;
    uint32_t first_force, n_forces; /* in the overlay */
    uint32_t n_inputs;
    flt_site inputs[FLT_MAX_ROW_INPUTS]; /* the sites that decide it */
    size_t n_seen;                       /* how many of the overlay's forces act on its inputs before it reads them */
    bool setting;                        /* of its footprint */
} flt_dependent_defect;

/* Its operands, with no values yet. */
static inline flt_operands flt_operands_of(const flt_dependent_defect *d) {
    return (flt_operands){.defect = &d->defect, .setting = d->setting, .n_inputs = d->n_inputs};
}

/* It starts as all zeros, and serves overlays of one shape. */
typedef struct {
    size_t first_force, n_forces; /* in the overlay */
    FLT_VEC(flt_dependent_defect) dependent;
    FLT_VEC(uint64_t) rows;   /* spare ones, and then the value and the lanes of each dependent force */
    const uint64_t *path_bit; /* borrowed: the row on the path of a scan-path bridge, which is left out without it */
} flt_logic_defects;

void flt_logic_defects_release(flt_logic_defects *logic);

/* Marks the nodes that a defect of any kind reads, if its forces depend on other values. */
void flt_logic_defect_mark_reads(const flt_circuit *circuit, const flt_scan *scan, const flt_defect *defect,
                                 bool *marked);

typedef FLT_VEC(flt_site) flt_site_vec;

/* Lists, once each, the sites that dependent defects force or read. False when memory runs out. */
bool flt_logic_defects_list_sites(const flt_scan *scan, const flt_defect *defects, size_t n_defects,
                                  flt_site_vec *sites);

/* Adds the forces of the logic defects and scan-cell defects in a list to the trial, the dependent ones on no lanes
 * yet. Those of an earlier call must be gone from the overlay. False when memory runs out. */
bool flt_logic_defects_force(flt_logic_defects *logic, flt_overlay *overlay, const flt_scan *scan,
                             const flt_acting_defect *defects, size_t n_defects);
/* Sets each dependent force from the present values, and tells whether any has changed. */
bool flt_logic_defects_update(flt_logic_defects *logic, flt_overlay *overlay);
/* Settles and updates in turn, up to the fixed point. Defects that form a loop may have none, and stop short of it. */
void flt_logic_defects_resolve(flt_logic_defects *logic, flt_overlay *overlay);

#endif
