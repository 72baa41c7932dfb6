#include "atpg/generator.h"

#include "base/threads.h"

enum { PHASE_STEPS = 1000, MAX_WORKERS = 64 };

static bool add_codec(flt_generator *g) {
    if (!flt_encoding_init(&g->encoding, g->params.scan, g->simulated)) return false;
    g->width += g->encoding.n_bits;
    g->circuit = g->encoding.circuit;
    return true;
}

static bool init_workers(flt_generator *g) {
    g->n_workers = (uint32_t)FLT_MIN(flt_thread_count(g->params.n_threads), MAX_WORKERS);
    g->workers = FLT_NEW(flt_worker, g->n_workers);
    bool ok = g->workers;
    for (uint32_t i = 0; ok && i < g->n_workers; i++) {
        flt_cube *cube = &g->workers[i].cube;
        ok = flt_cube_init(cube, &g->guide) && (!g->params.scan || flt_encoder_init(&cube->encoder, &g->encoding));
    }
    return ok;
}

bool flt_generator_init(flt_generator *g, const flt_circuit *circuit, flt_faults *faults,
                        const flt_atpg_params *params) {
    *g = (flt_generator){.simulated = circuit,
                         .circuit = circuit,
                         .faults = faults,
                         .params = *params,
                         .width = circuit->netlist->n_stimuli,
                         .n_members = FLT_NEW(uint32_t, faults->n_classes),
                         .need = FLT_NEW(uint8_t, faults->n_classes),
                         .n_random_detections = FLT_NEW(uint8_t, faults->n_classes),
                         .witness = FLT_NEW(uint32_t, faults->n_classes),
                         .clashes = FLT_NEW(flt_clash, faults->n_classes)};
    if (params->scan && !add_codec(g)) return false;
    g->text = FLT_NEW(char, (size_t)g->width + (params->scan ? params->scan->n_chains : 0));
    return g->text && g->n_members && g->need && g->n_random_detections && g->witness && g->clashes &&
           flt_guide_init(&g->guide, g->circuit) && init_workers(g);
}

void flt_generator_release(flt_generator *g) {
    for (uint32_t i = 0; g->workers && i < g->n_workers; i++) flt_cube_release(&g->workers[i].cube);
    free(g->workers);
    flt_guide_release(&g->guide);
    flt_encoding_release(&g->encoding);
    flt_patterns_free(g->witnesses);
    free(g->text);
    free(g->n_members);
    free(g->need);
    free(g->n_random_detections);
    free(g->witness);
    free(g->clashes);
}

bool flt_generator_report(flt_generator *g, uint64_t done, uint64_t total) {
    uint64_t steps = (uint64_t)g->phase * PHASE_STEPS + done * PHASE_STEPS / FLT_MAX(total, 1);
    if (g->params.on_progress && !g->stats.interrupted)
        g->stats.interrupted = !g->params.on_progress(g->params.context, steps, (uint64_t)g->n_phases * PHASE_STEPS);
    return !flt_generator_stopped(g);
}
