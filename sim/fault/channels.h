/* What a grader sees of a block of patterns through masks and a compactor.
 *
 * A flip that reaches a scan cell is not seen yet: another cell of the same unload bit may flip too, or turn X. So a
 * wave runs to its end, while its changes are summed for each unload bit. */
#ifndef FLT_SIM_FAULT_CHANNELS_H
#define FLT_SIM_FAULT_CHANNELS_H

#include "sim/logic/circuit.h"
#include "sim/logic/row.h"

typedef struct {
    const flt_patterns *patterns; /* bound to a scan architecture; NULL if the grader has none */
    flt_shape shape;              /* of the block */
    flt_rails *responses;         /* [n_responses] scratch */

    /* Planes over the block. */
    uint64_t *shown;    /* for each chain */
    uint64_t *compared; /* for each unload bit: it is known in the good circuit, and the tester looks at it */
    uint64_t *odd;      /* for each unload bit: the present wave has flipped an odd number of its cells */
    uint64_t *lost;     /* or has turned one of them X */

    uint32_t *changed; /* the unload bits that the wave has reached */
    uint32_t n_changed;
    bool *is_changed;
} flt_channel_view;

/* Releasing is safe after a failure, and on a zeroed struct. */
bool flt_channel_view_init(flt_channel_view *view, const flt_patterns *patterns, flt_shape widest);
void flt_channel_view_release(flt_channel_view *view);

/* Starts on a block. Under X, `good` must have the drivers of all sinks. `strobes` has a plane for each response
 * column; those of the flip-flops get the lanes on which a flip of that one alone is seen. */
void flt_channel_view_begin(flt_channel_view *view, const flt_circuit *circuit, const uint64_t *good, flt_shape shape,
                            size_t first_word, uint64_t *strobes);
/* Notes that a flip-flop captures `now` in place of `old`. */
void flt_channel_view_change(flt_channel_view *view, uint32_t flip_flop, const uint64_t *now, const uint64_t *old);
/* Ends a wave, and adds to `seen` the active lanes on which an unload bit fails. */
void flt_channel_view_end(flt_channel_view *view, const uint64_t *active, uint64_t *seen);

#endif
