/* The names under which a netlist is written: legal in the format, distinct, and the user's own wherever possible. */
#ifndef FLT_PARSER_NETLIST_LABELS_H
#define FLT_PARSER_NETLIST_LABELS_H

#include "netlist/netlist.h"
#include <faultline/write.h>

/* A label is an index in `names`. */
typedef struct {
    const flt_netlist *netlist;
    flt_write_format format;
    flt_names names;
    uint32_t *net;       /* [n_nets] */
    uint32_t *output;    /* [n_outputs] the label of its net, unless the output needs its own */
    uint32_t *instance;  /* [n_flip_flops] in Verilog */
    uint32_t clock;      /* in Verilog, if there are flip-flops */
    const flt_bus **bus; /* [n_bus_entries] by label: the bus of a port that is written as one of its bits, or NULL */
    uint32_t n_bus_entries;
    /* Modules have a name space of their own. */
    flt_names modules;
    uint32_t design, flip_flop_module;
} flt_labels;

/* `params` has its defaults filled in. Release the labels even after a failure. */
flt_status flt_labels_init(flt_labels *labels, const flt_netlist *nl, const flt_write_params *params, flt_error *err);
void flt_labels_release(flt_labels *labels);

/* A new label: the stem and the suffix, numbered if need be. FLT_NONE when memory runs out. */
uint32_t flt_labels_add(flt_labels *labels, const char *stem, const char *suffix);

static inline const char *flt_label_text(const flt_labels *labels, uint32_t label) {
    return flt_names_get(&labels->names, label);
}

static inline const flt_bus *flt_label_bus(const flt_labels *labels, uint32_t label) {
    return label < labels->n_bus_entries ? labels->bus[label] : NULL;
}

/* The inputs are numbered first, and then the outputs. */
static inline uint32_t flt_port_label(const flt_labels *labels, uint32_t port) {
    uint32_t n_inputs = labels->netlist->n_inputs;
    return port < n_inputs ? labels->net[port] : labels->output[port - n_inputs];
}

static inline uint32_t flt_bus_width(const flt_bus *bus) {
    return (uint32_t)llabs((long long)bus->left - bus->right) + 1;
}

static inline flt_net flt_response_net(const flt_netlist *nl, uint32_t column) {
    return nl->fanin[flt_response_pin(nl, column)];
}

#endif
