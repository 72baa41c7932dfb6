/* A test protocol as its file gives it, before its signals are matched with the ports of a design. */
#ifndef FLT_NETLIST_PROTOCOL_H
#define FLT_NETLIST_PROTOCOL_H

#include "base/error.h"
#include "base/names.h"
#include "netlist/sequence.h"

typedef struct {
    flt_loc loc;
    bool is_input, is_scan_enable;
    bool is_scan_out;
    char capture; /* the level that every capture gives it, or 'X' */
} flt_protocol_signal;

/* With a codec, a chain that has ports stands for channels, and its length for the shifts of a load. */
typedef struct {
    flt_loc loc;
    uint32_t scan_in, scan_out; /* signals; with a codec they may be FLT_NONE */
    uint32_t length;            /* 0 if it is not given */
} flt_protocol_chain;

/* A channel that feeds an internal chain in a mode of the decompressor, or that the chain is XORed into. */
typedef struct {
    flt_loc loc;
    uint32_t chain, signal;
    uint32_t mode; /* FLT_NONE for an output channel */
} flt_connection;

typedef struct {
    flt_loc loc;
    uint32_t signal, mode;
    bool level;
} flt_mode_control;

/* It starts as all zeros. */
typedef struct {
    flt_names names; /* of the signals */
    flt_protocol_signal *signals;
    FLT_VEC(flt_protocol_chain) chains;
    flt_sequence sequence;    /* with a letter for each signal */
    flt_loc load_loc;         /* of the procedure that shifts */
    FLT_VEC(char *) included; /* the paths of further files, to which locations may point */

    bool has_codec; /* some chain lacks a port, or a ScanArchitecture has a decompressor */
    FLT_VEC(flt_protocol_chain) internal_chains;
    flt_names internal_names;
    FLT_VEC(flt_connection) connections; /* ascending by chain */
    FLT_VEC(flt_mode_control) mode_controls;
    uint32_t n_modes;
} flt_protocol;

static inline void flt_protocol_release(flt_protocol *protocol) {
    flt_names_release(&protocol->names);
    for (size_t i = 0; i < protocol->included.n; i++) free(protocol->included.at[i]);
    free((void *)protocol->included.at);
    free(protocol->signals);
    free(protocol->chains.at);
    free(protocol->internal_chains.at);
    flt_names_release(&protocol->internal_names);
    free(protocol->connections.at);
    free(protocol->mode_controls.at);
    free(protocol->sequence.letters.at);
}

#endif
