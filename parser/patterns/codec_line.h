/* The line of our own pattern files that names the codec which their streams are for:
 *
 *     codec chains 32 input-channels 2 channels 2 */
#ifndef FLT_PARSER_PATTERNS_CODEC_LINE_H
#define FLT_PARSER_PATTERNS_CODEC_LINE_H

#include "model/patterns.h"
#include "parser/text/lines.h"

#include <stdio.h>

/* Reads the next line, and binds an empty set to that codec. */
flt_status flt_codec_line_read(flt_lines *lines, flt_patterns *patterns, flt_error *err);
void flt_codec_line_write(FILE *out, const flt_scan *scan);

#endif
