/* The arrays that all the dies of a data set share: the graph, the scan chains, the test and the candidates.
 *
 * The candidates are the classes of faults, in their order, and then each cell stuck at 0 and at 1. */
#ifndef FLT_DIAG_DATASET_DESIGN_H
#define FLT_DIAG_DATASET_DESIGN_H

#include "model/dataset.h"
#include "model/defect.h"
#include <faultline/graph.h>

/* How the arrays number things. */
typedef struct {
    const flt_scan *scan;
    flt_faults *faults;
    flt_graph *graph;
    uint32_t *class_of; /* by flt_fault; FLT_NONE for a number that is no fault */
} flt_numbering;

/* Release it even after a failure. */
flt_status flt_numbering_init(flt_numbering *numbering, const flt_scan *scan, flt_error *err);
void flt_numbering_release(flt_numbering *numbering);

flt_status flt_dataset_add_design(flt_dataset *set, const flt_numbering *numbering, const flt_tester *tester,
                                  flt_error *err);

static inline uint32_t flt_node_of(const flt_numbering *numbering, flt_net net) {
    return flt_graph_node_of(numbering->graph, net);
}

/* Among the cells of all chains. FLT_NONE for no chain, and for a scan-in wire. */
static inline uint32_t flt_cell_number(const flt_scan *scan, uint32_t chain, uint32_t cell) {
    return chain != FLT_NONE && cell < flt_chain_length(scan, chain) ? scan->chain_at[chain] + cell : FLT_NONE;
}

static inline uint32_t flt_cell_candidate(const flt_numbering *numbering, uint32_t cell, bool value) {
    return numbering->faults->n_classes + 2 * cell + value;
}

/* The candidate that a defect is, however often it acts; or FLT_NONE. */
uint32_t flt_candidate_of(const flt_numbering *numbering, const flt_defect *defect);

#endif
