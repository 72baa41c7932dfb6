/* The one loop that propagates a wave of changes: take the lowest node in the queue, evaluate it, and pass a change on.
 *
 * Its users differ in what a change means to them. So the file that includes this one defines `struct wave_context` and
 * `on_change`, which is inlined into the loop. */
#ifndef FLT_SIM_LOGIC_WAVE_TMPL_H
#define FLT_SIM_LOGIC_WAVE_TMPL_H

#include "sim/logic/drain.h"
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
 * add the node's readers to the drain. False ends the wave. */
FLT_INLINE bool on_change(wave_context *context, flt_wave *wave, flt_drain *drain, flt_node node, const flt_gate *gate,
                          const uint64_t *now, const uint64_t *old, flt_shape shape);

FLT_INLINE void add_readers(flt_drain *drain, const flt_circuit *c, const flt_gate *gate) {
    const flt_node *readers = c->fanout + gate->fanout_at;
    for (uint32_t i = 0, n = gate->n_fanout; i < n; i++) flt_drain_add(drain, readers[i]);
}

/* Runs until the drain of the wave's queue is empty, and ends it. */
FLT_INLINE void propagate(flt_wave *wave, flt_drain drain, wave_options options, wave_context *context,
                          flt_shape shape) {
    const flt_circuit *c = wave->circuit;
    while (!flt_drain_is_empty(&drain)) {
        flt_node node = flt_drain_take(&drain);
        if (options.skips_sinks && node >= c->first_sink) break;
        if (options.n_evals) ++*options.n_evals;
        const flt_gate *gate = &c->gates[node];
        const uint64_t *old = wave->row[node];
        uint64_t *now = wave->scratch + wave->n_changes * flt_stride(shape);
        if (options.overlay && (node < c->first_chip_gate || options.overlay->last_force[node])) {
            flt_overlay_evaluate(options.overlay, node, now);
            if (flt_row_equal(now, old, shape)) continue;
        } else if (!evaluate(now, old, options.lanes, wave->row[flt_lit_node(gate->in[0])],
                             wave->row[flt_lit_node(gate->in[1])], *gate, shape)) {
            continue;
        }
        if (!on_change(context, wave, &drain, node, gate, now, old, shape)) break;
    }
    flt_drain_end(&drain);
}

#endif
