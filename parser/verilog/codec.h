/* The Verilog of our codec. */
#ifndef FLT_PARSER_VERILOG_CODEC_H
#define FLT_PARSER_VERILOG_CODEC_H

#include "model/scan.h"

#include <stdio.h>

/* Writes the codec's module from its list of ports on. Those are chain_out and channel_out; with a decompressor also
 * the edt_ pins, channel_in and chain_in; and without one chain_mask. */
void flt_write_codec(FILE *out, const flt_scan *scan);

#endif
