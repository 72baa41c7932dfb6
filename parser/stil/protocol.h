/* The reader of STIL protocol files. */
#ifndef FLT_PARSER_STIL_PROTOCOL_H
#define FLT_PARSER_STIL_PROTOCOL_H

#include "netlist/protocol.h"

/* Release the protocol even after a failure. It borrows the path. */
flt_status flt_stil_read_protocol(const char *path, flt_protocol *protocol, flt_error *err);

#endif
