/* A wave: the changes of one event-driven simulation, kept apart from base values that other threads may share.
 *
 * Every node is read through a pointer. A node that changes gets the next free scratch row and its pointer is
 * redirected there, so a wave costs only what it touches, and undoing it only restores pointers. */
#ifndef FLT_SIM_LOGIC_WAVE_H
#define FLT_SIM_LOGIC_WAVE_H

#include "sim/logic/kernel.h"
#include "sim/logic/queue.h"

typedef struct {
    flt_node node;
    const uint64_t *before;
} flt_change;

typedef struct {
    const flt_circuit *circuit;
    flt_shape shape;
    const uint64_t **row; /* [n_nodes] each node's present value */
    uint64_t *scratch;    /* row i holds the value of changes[i].node */
    flt_change *changes;
    uint32_t n_changes;
    flt_queue queue;
} flt_wave;

/* Makes room for rows up to the given shape. Releasing is safe after a failure, and on a zeroed struct. */
bool flt_wave_init(flt_wave *wave, const flt_circuit *circuit, flt_shape widest);
void flt_wave_release(flt_wave *wave);
/* Starts the wave, with no changes, on an array with a row for each node. */
void flt_wave_attach(flt_wave *wave, const uint64_t *values, flt_shape shape);

static inline void flt_wave_undo(flt_wave *wave) {
    for (uint32_t i = 0; i < wave->n_changes; i++) wave->row[wave->changes[i].node] = wave->changes[i].before;
    wave->n_changes = 0;
}

/* Points a node at the next free scratch row, which holds its new value already. */
static inline void flt_wave_change(flt_wave *wave, flt_node node, const uint64_t *value) {
    wave->changes[wave->n_changes++] = (flt_change){node, wave->row[node]};
    wave->row[node] = value;
}

static inline void flt_wave_wake_readers(flt_wave *wave, const flt_gate *gate) {
    const flt_node *readers = wave->circuit->fanout + gate->fanout_at;
    for (uint32_t i = 0, n = gate->n_fanout; i < n; i++) flt_queue_push(&wave->queue, readers[i]);
}

#endif
