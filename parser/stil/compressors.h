/* What a protocol says of compressed scan: chains without ports, and the CompressorStructures of DFTMAX. */
#ifndef FLT_PARSER_STIL_COMPRESSORS_H
#define FLT_PARSER_STIL_COMPRESSORS_H

#include "netlist/protocol.h"
#include "parser/stil/stil.h"

/* Fills the connections and the modes, once the chains are read. Chain i of the protocol has name i of `chain_names`.
 */
flt_status flt_stil_read_compressors(flt_stil_reader *r, const flt_names *chain_names, flt_protocol *protocol);

#endif
