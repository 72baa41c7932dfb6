/* Finds a netlist's pins and flip-flops by the names that other tools give them. Those may put `.` between levels where
 * we put `/`, and may keep the backslash and the blank of an escaped Verilog name. */
#ifndef FLT_PARSER_PATTERNS_COLUMNS_H
#define FLT_PARSER_PATTERNS_COLUMNS_H

#include "base/span.h"
#include "model/patterns.h"

typedef enum { FLT_NAMED_INPUT, FLT_NAMED_PORT, FLT_NAMED_OUTPUT, FLT_NAMED_FLIP_FLOP, FLT_N_NAMED } flt_named;

typedef struct {
    struct {
        flt_names names;
        FLT_VEC(uint32_t) index; /* for each name */
    } of[FLT_N_NAMED];
    uint32_t *first_output; /* [n_outputs] the first of the same name */
    char *scratch;          /* as long as the longest name */
    size_t longest;
} flt_columns;

/* Release it even after a failure. */
flt_status flt_columns_init(flt_columns *columns, const flt_netlist *nl, flt_error *err);
void flt_columns_release(flt_columns *columns);

/* The index among the inputs with a column, the ports of the test access, the outputs or the flip-flops; or FLT_NONE.
 */
uint32_t flt_columns_find(const flt_columns *columns, flt_named kind, flt_span name);

/* Gives repeated outputs the value of the first. */
void flt_columns_repeat_outputs(const flt_columns *columns, const flt_netlist *nl, char *response);

/* Warns of the stimulus columns before `end` that a file never sets, which are 'X' in `given`. */
flt_status flt_columns_warn_unset(flt_patterns *patterns, const char *given, uint32_t end, const char *file,
                                  flt_error *err);

#endif
