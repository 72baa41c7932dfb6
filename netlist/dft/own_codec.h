/* A netlist's own codec (netlist/codec.h), worked out from its gates.
 *
 *   internal_chains.c  the chains between a decompressor and a compactor, and the ports that are channels
 *   codec_gates.c      the gates and flip-flops of the codec, copied out as a small circuit
 *   codec_sim.c        that circuit, cycle by cycle
 *   codec_unroll.c     a load with the stream as variables, which gives the decompressor's logic and the masks
 *   compactor_proof.c  that each output channel is an XOR of chains, each perhaps behind a mask
 *   codec_check.c      whether a protocol describes that codec
 *   codec_faults.c     the faults that the chain test is sure to show */
#ifndef FLT_NETLIST_DFT_OWN_CODEC_H
#define FLT_NETLIST_DFT_OWN_CODEC_H

#include "netlist/dft/dft.h"

/* Seeks internal chains on the scan paths as last traced. If there are any, they replace the chains of the test access,
 * and dft->codec.is_traced is set. If not, dft->codec.flaw may say why something that looks like a codec is none. */
flt_status flt_dft_find_internal_chains(flt_dft *dft);
/* Reports that flaw, unless plain chains have been found that make it beside the point. */
flt_status flt_dft_report_codec_flaw(flt_dft *dft);

/* The entry of `storage` for the cell of a chain that is nearest the decompressor, or the compactor. */
static inline uint32_t flt_dft_chain_head(const flt_dft *dft, uint32_t chain) { return dft->codec.ends[chain].head; }
static inline uint32_t flt_dft_chain_tail(const flt_dft *dft, uint32_t chain) { return dft->codec.ends[chain].tail; }

/* Once the ports are held: makes the codec of the test access, if internal chains were found. Leaves the graph in shift
 * mode. */
flt_status flt_dft_unroll_codec(flt_dft *dft);

typedef struct {
    flt_xag *logic;
    uint32_t first_tail;         /* the vertex of chain 0's last cell; lower inputs are bits of the stream */
    const flt_xag_term *outputs; /* [n_outputs] */
} flt_compactor_logic;

/* Fills the outlets, `inverts` and `shows` of a codec, the last with terms of the given logic. Adds to the cells the
 * inversions on their way into the compactor. */
flt_status flt_dft_prove_compactor(flt_dft *dft, flt_compactor_logic compactor, flt_codec *codec);

/* The shifts of a load as the protocol declares them, or 0. */
flt_status flt_dft_declared_shifts(const flt_dft *dft, uint32_t longest, uint32_t *n_shifts);
flt_status flt_dft_check_codec(flt_dft *dft);

/* Once the scan paths are marked: takes back the credit that the chain test does not earn, and marks the faults in the
 * codec. */
flt_status flt_dft_mark_codec_faults(flt_dft *dft);

#endif
