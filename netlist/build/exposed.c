/* Marks what a frame of the capture leaves out of a design: nets that have other readers (exposed), and nets whose
 * value it takes for granted (assumed). No simulator needs this, but a proof that a fault is redundant does. */
#include "netlist/build/draft.h"

static void expose(flt_builder *b, flt_wire wire) {
    if (wire != FLT_NONE) b->wires.at[flt_draft_root(b, wire)].flags |= FLT_NET_EXPOSED;
}

/* Under other inputs a clock may come or stay away, and a latch may hold what it got earlier. */
static void mark_storage(flt_builder *b) {
    FLT_FOR_STORAGE(s, b) {
        expose(b, s->clock);
        expose(b, s->clear);
        expose(b, s->preset);
        if (s->flip_flop != FLT_NONE) continue;
        expose(b, s->next);
        b->wires.at[s->state].flags |= FLT_NET_ASSUMED;
    }
}

void flt_draft_mark_exposed(flt_builder *builder) {
    mark_storage(builder);
    for (size_t i = 0; i < builder->outputs.n; i++) /* netlist/dft makes an output X if a clock reaches it */
        if (builder->observed.at[i] != flt_draft_root(builder, builder->outputs.at[i]))
            expose(builder, builder->outputs.at[i]);
}
