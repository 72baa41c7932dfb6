/* Our own pattern files: on each line a stimulus, and perhaps the response that it should give. They are written with
 * no heading, so line n + 1 is pattern n, and may be read with the heading "patterns 1". Each pulses all
 * clocks once. Version 2 is for patterns that choose their clocks, and has a further field before the stimulus:
 *
 *     patterns 2
 *     clocks clka clkb
 *     00,10 0110 101      a 1 for each clock that pulses, cycle by cycle
 *
 * With a line "masks", before any list of clocks, only the bits that a response expects are compared.
 * With a line "launch", after any list of clocks, the launch columns are a field just before the stimulus.
 *
 * Version 3 is for compressed patterns. A line that names the codec comes first. In place of the flip-flops, a stimulus
 * then has the bits of each input channel, and a response those of each output channel, in the order of the shifts. */
#ifndef FLT_PARSER_PATTERNS_PLAIN_H
#define FLT_PARSER_PATTERNS_PLAIN_H

enum { FLT_PLAIN_CLOCKS_VERSION = 2, FLT_PLAIN_CODEC_VERSION = 3 };

#endif
