/* A circuit with a decompressor's logic in front of it, for one that is not linear, such as a layer of multiplexers.
 *
 * The bits of the stream are further sources, and each scan cell is a buffer behind that logic. The cells' own sources
 * stay, unread, so columns keep their numbers. The searches need to know nothing of this, and their proofs hold for
 * what the decompressor can load. */
#ifndef FLT_ATPG_SEARCH_DECOMPRESSED_H
#define FLT_ATPG_SEARCH_DECOMPRESSED_H

#include "atpg/search/encoding.h"

typedef struct {
    flt_circuit circuit;
    flt_netlist netlist; /* a shallow copy, which counts the stream among its stimuli */
} flt_decompressed;

/* It must not be moved in memory. Releasing is safe after a failure, and on a zeroed struct. */
bool flt_decompressed_init(flt_decompressed *d, const flt_circuit *original, const flt_scan *scan);
void flt_decompressed_release(flt_decompressed *d);

#endif
