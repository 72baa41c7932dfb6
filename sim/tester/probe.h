/* Evaluates one site of a faulty die for many states of the flip-flops, by simulating only its fan-in cone. */
#ifndef FLT_SIM_TESTER_PROBE_H
#define FLT_SIM_TESTER_PROBE_H

#include "sim/logic/good.h"
#include "sim/tester/logic_defects.h"
#include "sim/tester/tester.h"

typedef struct {
    flt_site site;
    const flt_acting_defect *defects; /* borrowed */
    size_t n_defects;
    flt_shape shape; /* three-valued if asked, or if an X can reach the site */
    flt_cone cone;
    uint64_t *values; /* a row for each node */

    flt_overlay forces; /* over `values`, and never settled */
    flt_logic_defects logic;
    uint64_t *sources; /* a row for each source of the cone */
} flt_probe;

/* Only the defects in the logic are used. Releasing is safe after a failure. */
bool flt_probe_init(flt_probe *probe, const flt_tester *tester, flt_shape shape, flt_site site,
                    const flt_acting_defect *defects, size_t n_defects);
/* Adds the forces of those defects, after any forces that the user has added. `path_bit` is that of
 * flt_logic_defects. */
bool flt_probe_add_defects(flt_probe *probe, const flt_scan *scan, const uint64_t *path_bit);
void flt_probe_release(flt_probe *probe);

/* The row, for the user to fill, of the source cone.nodes[i]. */
static inline uint64_t *flt_probe_source(const flt_probe *probe, uint32_t i) {
    return probe->sources + i * flt_stride(probe->shape);
}

/* The value at the site, from the present sources. */
void flt_probe_read(flt_probe *probe, uint64_t *row);

#endif
