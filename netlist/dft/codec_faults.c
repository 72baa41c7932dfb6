/* A fault in a codec may show while the chains shift, so none of them is redundant. */
#include "netlist/dft/codec_gates.h"

static bool mark(flt_builder *b, flt_draft_site site, flt_wire wire) {
    flt_draft_mark made = {site, {FLT_HARM_POSSIBLE, FLT_HARM_POSSIBLE}, {.chain = FLT_NONE}};
    return b->wires.at[wire].flags & FLT_NET_HIDDEN || FLT_PUSH(b->marks, made);
}

flt_status flt_dft_mark_codec_faults(flt_dft *dft) {
    flt_builder *b = dft->b;
    if (!b->test_access.codec) return FLT_OK;
    flt_codec_gates g;
    bool ok = flt_codec_gates_init(&g, dft);
    for (uint32_t node = FLT_FIRST_CODEC_NODE; ok && node < g.nodes.n; node++) {
        flt_codec_node n = g.nodes.at[node];
        ok = mark(b, n.site, n.wire);
        for (uint32_t i = 0; ok && n.site.position == FLT_AT_STEM && i < g.pin_at.at[node + 1] - g.pin_at.at[node]; i++)
            ok = mark(b, (flt_draft_site){n.wire, i}, flt_draft_input(b, n.wire, i));
    }
    flt_codec_gates_release(&g);
    return ok ? FLT_OK : flt_fail_memory(b->err);
}
