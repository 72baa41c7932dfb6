#include "atpg/generator.h"

enum { PHASE_STEPS = 1000 };

bool flt_generator_report(flt_generator *g, uint64_t done, uint64_t total) {
    uint64_t steps = (uint64_t)g->phase * PHASE_STEPS + done * PHASE_STEPS / FLT_MAX(total, 1);
    if (g->params.on_progress && !g->stats.interrupted)
        g->stats.interrupted = !g->params.on_progress(g->params.context, steps, (uint64_t)g->n_phases * PHASE_STEPS);
    return !flt_generator_stopped(g);
}
