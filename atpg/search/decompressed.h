/* A circuit with a decompressor's logic in front of it, for one that is not linear, such as a layer of multiplexers.
 *
 * The bits of the stream are further sources, and each scan cell is a buffer behind that logic. The cells' own sources
 * stay, unread, so columns keep their numbers. The searches need to know nothing of this, and their proofs hold for
 * what the decompressor can load. */
#ifndef FLT_ATPG_SEARCH_DECOMPRESSED_H
#define FLT_ATPG_SEARCH_DECOMPRESSED_H

#include "model/scan.h"
#include "sim/logic/circuit.h"

typedef struct {
    flt_circuit circuit;
    flt_netlist netlist; /* a shallow copy, which counts the stream among its stimuli */
} flt_decompressed;

/* What the decompressor leaves in a cell. */
static inline flt_xag_term flt_cell_load(const flt_scan *scan, uint32_t cell) {
    uint32_t chain = scan->cells[cell].chain;
    const flt_xag_term *load = flt_codec_load(scan->codec, chain, flt_chain_length(scan, chain));
    return load[cell - scan->chain_at[chain]] ^ scan->cells[cell].load_inverts;
}

/* It must not be moved in memory. Releasing is safe after a failure, and on a zeroed struct. */
bool flt_decompressed_init(flt_decompressed *d, const flt_circuit *original, const flt_scan *scan);
void flt_decompressed_release(flt_decompressed *d);

#endif
