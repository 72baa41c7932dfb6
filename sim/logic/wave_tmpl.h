/* The one loop that propagates a wave of changes: take the lowest node in the queue, evaluate it, and pass a change on.
 *
 * Its users differ in what a change means to them. So the file that includes this one defines `struct wave_context` and
 * `on_change`, which is inlined into the loop. */
#ifndef FLT_SIM_LOGIC_WAVE_TMPL_H
#define FLT_SIM_LOGIC_WAVE_TMPL_H

#include "sim/logic/overlay.h"
#include "sim/logic/vector_tmpl.h"

/* Pass constants where possible, so that the compiler removes their tests from the loop. */
typedef struct {
    const flt_overlay *overlay; /* has forces and loads that take the place of gates, or is NULL */
    const uint64_t *lanes;      /* a difference counts only on these; NULL for all */
    uint32_t *n_evals;          /* counts the evaluations, unless it is NULL */
    bool skips_sinks;
} wave_options;

typedef struct wave_context wave_context;

/* A node has the new value `now`, in the next free scratch row. To propagate it, record it with flt_wave_change and
 * queue the node's readers. False ends the wave. */
FLT_INLINE bool on_change(wave_context *context, flt_wave *wave, flt_node node, const flt_gate *gate,
                          const uint64_t *now, const uint64_t *old, flt_shape shape);

/* Runs until the queue is empty. No node in it may be below `node`. */
FLT_INLINE void propagate(flt_wave *wave, flt_node node, wave_options options, wave_context *context, flt_shape shape) {
    const flt_circuit *c = wave->circuit;
    while (wave->queue.count) {
        node = flt_queue_pop(&wave->queue, node);
        if (options.skips_sinks && node >= c->first_sink) break;
        if (options.n_evals) ++*options.n_evals;
        const flt_gate *gate = &c->gates[node];
        const uint64_t *old = wave->row[node];
        uint64_t *now = wave->scratch + wave->n_changes * flt_stride(shape);
        if (options.overlay && (node < c->first_gate || options.overlay->last_force[node])) {
            flt_overlay_evaluate(options.overlay, node, now);
            if (flt_row_equal(now, old, shape)) continue;
        } else if (!evaluate(now, old, options.lanes, wave->row[flt_lit_node(gate->in[0])],
                             wave->row[flt_lit_node(gate->in[1])], *gate, shape)) {
            continue;
        }
        if (!on_change(context, wave, node, gate, now, old, shape)) break;
    }
    while (wave->queue.count) node = flt_queue_pop(&wave->queue, node);
}

#endif
