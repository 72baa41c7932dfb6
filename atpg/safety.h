/* Safe patterns: those that keep the netlist's restrictions (netlist/restriction.h).
 *
 * The searches take a circuit that says what is required, so each cube and each solution is safe however it is filled.
 * Patterns that come from no search, such as random ones, are repaired (repair.h). */
#ifndef FLT_ATPG_SAFETY_H
#define FLT_ATPG_SAFETY_H

#include "model/patterns.h"
#include "sim/logic/circuit.h"
#include <faultline/atpg.h>

typedef struct flt_safety {
    /* The circuit to search. It requires neither the restrictions that always hold, nor those that are waived because
     * no pattern is sure to keep them. If that leaves none, it is the caller's own. */
    const flt_circuit *circuit;
    flt_circuit *restricted; /* NULL if the netlist has no restrictions */
    uint32_t *restriction;   /* [n_required] the one behind each required literal */
    uint8_t *safe_cube;      /* [n_stimuli] one way to keep all that is required, with FLT_X for the free bits */
    flt_dangers waived;
} flt_safety;

/* False when memory runs out. Releasing is safe after that, and on a zeroed struct. */
bool flt_safety_init(flt_safety *safety, const flt_circuit *circuit);
void flt_safety_release(flt_safety *safety);

/* Counts a restriction that is not kept, and describes the first. */
void flt_dangers_note(flt_dangers *dangers, const flt_netlist *nl, uint32_t restriction);

#endif
