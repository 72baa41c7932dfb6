/* The names of response columns, for messages. */
#ifndef FLT_BIST_COLUMN_H
#define FLT_BIST_COLUMN_H

#include "netlist/netlist.h"

/* The output or flip-flop of a response column. */
static inline const char *flt_column_name(const flt_netlist *nl, uint32_t column) {
    return column < nl->n_outputs ? flt_netlist_output_name(nl, column)
                                  : flt_netlist_flip_flop_name(nl, column - nl->n_outputs);
}

#endif
