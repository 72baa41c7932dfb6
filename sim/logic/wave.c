#include "sim/logic/wave.h"

bool flt_wave_init(flt_wave *wave, const flt_circuit *circuit, flt_shape widest) {
    *wave = (flt_wave){.circuit = circuit,
                       .row = reallocarray(NULL, circuit->n_nodes, sizeof *wave->row),
                       .scratch = flt_scratch_rows_new(circuit->n_nodes + 1, widest),
                       .changes = reallocarray(NULL, circuit->n_nodes, sizeof *wave->changes)};
    return wave->row && wave->scratch && wave->changes && flt_queue_init(&wave->queue, circuit->n_nodes);
}

void flt_wave_release(flt_wave *wave) {
    free(wave->row);
    flt_scratch_rows_free(wave->scratch);
    free(wave->changes);
    free(wave->queue.bits);
}

void flt_wave_attach(flt_wave *wave, const uint64_t *values, flt_shape shape) {
    wave->shape = shape;
    wave->n_changes = 0;
    for (flt_node node = 0; node < wave->circuit->n_nodes; node++) wave->row[node] = values + node * flt_stride(shape);
}
