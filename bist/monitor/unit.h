/* A monitor under construction. Its input side says which row of the table is at the circuit's inputs, and its output
 * side judges the response. Any input side fits any output side. */
#ifndef FLT_BIST_MONITOR_UNIT_H
#define FLT_BIST_MONITOR_UNIT_H

#include "bist/monitor/design.h"
#include "bist/schematic.h"

typedef struct {
    flt_schematic schematic;
    const flt_monitor *monitor;
    flt_wire *stimulus, *response; /* a wire for each column */
    flt_wire *row;                 /* [n_rows] the row's vector is at the inputs, provided that `confirmed` is 1 */
    flt_wire confirmed;            /* FLT_NONE if `row` needs no confirmation */
    char *values;                  /* [n_rows] a column for flt_unit_recall */
} flt_unit;

/* The input sides: NEMO's, BICST's and MICSET's. */
void flt_unit_decode_tree(flt_unit *u, const flt_decoder_tree *tree);
void flt_unit_decode_flat(flt_unit *u);
void flt_unit_decode_selected(flt_unit *u);

/* The output sides, which give the error signal. */
flt_wire flt_unit_compare(flt_unit *u, bool compact);
flt_wire flt_unit_accumulate(flt_unit *u, flt_wire reset);

/* One column of an OR plane: the entry of `values` for the row that is active. */
flt_wire flt_unit_recall(flt_unit *u);
/* 1 if a row is active whose entry in `values` is one of these characters. */
flt_wire flt_unit_any_row(flt_unit *u, const char *among);

#endif
