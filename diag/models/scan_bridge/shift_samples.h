/* Samples of shifting, recovered from a fail log: for one chain, which bits were sent and which arrived, whatever the
 * defect.
 *
 * With the loads that may be corrupted set to X, a capture that is still known tells what was sent to scan-out, and the
 * log what arrived. And a load is known wherever setting it to the other value would contradict the log. Planes are in
 * the lanes and the polarity of sim/tester/shift_buffers.h. */
#ifndef FLT_DIAG_MODELS_SCAN_BRIDGE_SHIFT_SAMPLES_H
#define FLT_DIAG_MODELS_SCAN_BRIDGE_SHIFT_SAMPLES_H

#include "sim/tester/shift_buffers.h"

/* One row of the chain's buffer. The arrays are by the value that was sent. */
typedef struct {
    uint32_t row;
    uint32_t n_known[2], n_changed[2];
    uint64_t *known[2];
    uint64_t *arrived;
} flt_shift_sample;

typedef struct {
    const flt_faillog *log;
    uint32_t chain, length;
    bool cautious;
    flt_shift_buffers sent, arrived; /* best guesses, before and after the defect */
    flt_shift_sample *samples;       /* the most informative come first */
    uint32_t n_samples;
    uint32_t *penalty;    /* [length + 1] how much less likely the defect is at a cell than at the best, in 1/16 nat */
    uint32_t max_penalty; /* of a cell that is not ruled out */
    uint64_t *planes;
} flt_shift_samples;

/* Cautious gathering assumes less and rules out fewer cells. False when memory runs out; release the samples either
 * way. */
bool flt_shift_samples_gather(flt_shift_samples *samples, const flt_tester *tester, const flt_faillog *log,
                              uint32_t chain, bool cautious);
void flt_shift_samples_release(flt_shift_samples *samples);

/* Whether the bits of a sample pass a defect at a cell. They do so on cycle row - cell. */
static inline bool flt_shift_sample_passes(const flt_shift_samples *samples, const flt_shift_sample *sample,
                                           uint32_t cell) {
    return sample->row >= cell && sample->row - cell < samples->sent.tester->scan->max_length;
}

static inline uint32_t flt_shift_sample_changes(const flt_shift_sample *sample) {
    return sample->n_changed[0] + sample->n_changed[1];
}

/* The informative bits of a sample: those that a bridge to a constant net cannot explain. */
static inline uint32_t flt_shift_sample_informative(const flt_shift_sample *sample) {
    return FLT_MIN(sample->n_changed[0], sample->n_known[0] - sample->n_changed[0]) +
           FLT_MIN(sample->n_changed[1], sample->n_known[1] - sample->n_changed[1]);
}

#endif
