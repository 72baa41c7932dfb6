/* The test matrix: the distinct vectors of a test set and their good responses, as '0', '1' and 'X'. */
#ifndef FLT_BIST_MONITOR_TABLE_H
#define FLT_BIST_MONITOR_TABLE_H

#include "model/patterns.h"
#include <faultline/sim.h>

typedef struct {
    const flt_netlist *netlist;
    uint32_t n_rows;
    bool has_x; /* in some vector, so that one input may match several rows */
    flt_names vectors;
    FLT_VEC(char) responses;  /* [row][response column] */
    FLT_VEC(uint32_t) row_of; /* [pattern] */
} flt_test_table;

/* Release the table even after a failure. */
flt_status flt_test_table_init(flt_test_table *table, const flt_circuit *circuit, const flt_patterns *patterns,
                               flt_error *err);
void flt_test_table_release(flt_test_table *table);

static inline const char *flt_test_vector(const flt_test_table *table, uint32_t row) {
    return flt_names_get(&table->vectors, row);
}

static inline const char *flt_test_response(const flt_test_table *table, uint32_t row) {
    return table->responses.at + (size_t)row * table->netlist->n_responses;
}

/* The rows as patterns for any netlist with as many stimulus columns. */
flt_status flt_test_table_patterns(const flt_test_table *table, const flt_netlist *nl, flt_patterns **patterns,
                                   flt_error *err);

/* See flt_monitor_info. Exact if no input matches two rows, and otherwise an upper bound. */
flt_status flt_test_table_latency(const flt_test_table *table, double *log2_cycles, flt_error *err);

#endif
