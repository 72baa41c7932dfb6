#include "netlist/codec.h"

flt_codec *flt_codec_new(const flt_codec *sizes, uint32_t max_gates, uint32_t n_outlets) {
    flt_codec *codec = FLT_NEW(flt_codec, 1);
    if (!codec) return NULL;
    *codec = (flt_codec){.n_chains = sizes->n_chains,
                         .n_inputs = sizes->n_inputs,
                         .n_outputs = sizes->n_outputs,
                         .n_quiet = sizes->n_quiet,
                         .n_cycles = sizes->n_cycles,
                         .scan_in = FLT_NEW(flt_xag_term, (size_t)sizes->n_chains * flt_codec_shift_count(sizes)),
                         .shows = FLT_NEW(flt_xag_term, sizes->n_chains),
                         .outlet_at = FLT_NEW(uint32_t, (size_t)sizes->n_chains + 1),
                         .outlets = FLT_NEW(uint32_t, n_outlets),
                         .inverts = FLT_NEW(bool, sizes->n_outputs)};
    uint32_t first_gate = 1 + flt_stream_length(codec);
    if (!flt_xag_init(&codec->logic, first_gate, first_gate + max_gates) || !codec->scan_in || !codec->shows ||
        !codec->outlet_at || !codec->outlets || !codec->inverts) {
        flt_codec_free(codec);
        return NULL;
    }
    for (uint32_t chain = 0; chain < codec->n_chains; chain++) codec->shows[chain] = FLT_XAG_ONE;
    return codec;
}

void flt_codec_free(flt_codec *codec) {
    if (!codec) return;
    flt_xag_release(&codec->logic);
    free(codec->scan_in);
    free(codec->shows);
    free(codec->mask_bits);
    free(codec->outlet_at);
    free(codec->outlets);
    free(codec->inverts);
    free(codec->input_ports);
    free(codec->output_ports);
    free(codec);
}
