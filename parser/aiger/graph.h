/* An and-inverter graph, as an AIGER file gives it.
 *
 * A literal is twice a variable, plus one if it is inverted. Variable 0 is the constant 0. */
#ifndef FLT_PARSER_AIGER_GRAPH_H
#define FLT_PARSER_AIGER_GRAPH_H

#include "base/memory.h"
#include "base/span.h"
#include "parser/text/text.h"

/* In the order of the file. Those from the outputs to the fairness constraints are observed. */
typedef enum {
    FLT_AIGER_INPUTS,
    FLT_AIGER_LATCHES,
    FLT_AIGER_OUTPUTS,
    FLT_AIGER_BAD,
    FLT_AIGER_CONSTRAINTS,
    FLT_AIGER_JUSTICE,
    FLT_AIGER_FAIRNESS,
    FLT_AIGER_ANDS,
    FLT_AIGER_N_SECTIONS
} flt_aiger_section;

/* The letter with which the symbol table refers to each section but the last. */
#define FLT_AIGER_LETTERS "ilobcjf"

typedef struct {
    uint32_t literal;  /* that it defines or observes; for a justice property, its number of literals */
    uint32_t reads[2]; /* the inputs of an AND; the next state of a latch, and its initial value */
    uint32_t line;     /* 0 in the binary part */
    flt_span symbol;   /* empty if it has none */
} flt_aiger_item;

typedef FLT_VEC(flt_aiger_item) flt_aiger_items;

typedef struct {
    uint32_t max_variable;
    flt_aiger_items sections[FLT_AIGER_N_SECTIONS];
    flt_aiger_items justice_literals; /* of one property after the other */
} flt_aiger_graph;

/* Every literal of the graph is within max_variable. Release the graph even after a failure. It borrows the text. */
flt_status flt_aiger_parse(const flt_text *text, flt_aiger_graph *graph, flt_error *err);
void flt_aiger_release(flt_aiger_graph *graph);

#endif
