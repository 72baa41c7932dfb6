/* Reduced ordered binary decision diagrams (Bryant, 1986). Two functions are equal just when their nodes are, which
 * makes for short proofs about logic that has small diagrams, as trees of XORs do.
 *
 * Nodes 0 and 1 are the constants. Variables count from 1, and a higher one lies nearer the root. */
#ifndef FLT_BASE_BDD_H
#define FLT_BASE_BDD_H

#include "base/memory.h"
#include <stdint.h>

typedef uint32_t flt_bdd_node;

typedef struct {
    uint32_t variable; /* 0 for a constant */
    flt_bdd_node branch[2];
} flt_bdd_choice;

typedef struct {
    flt_bdd_node a, b, result;
} flt_bdd_memo;

typedef struct {
    flt_bdd_choice *nodes;
    uint32_t n_nodes, max_nodes;
    flt_bdd_node *slots; /* [2 * max_nodes] open addressing; 0 is free */
    flt_bdd_memo *memos; /* [max_nodes] by hash, the last operation that had it */
    uint64_t steps_left;
    bool is_full; /* it ran out of nodes or of steps, so the results mean nothing */
} flt_bdd;

/* `max_nodes` is a power of two. Releasing is safe after a failure. */
bool flt_bdd_init(flt_bdd *bdd, uint32_t max_nodes);
void flt_bdd_release(flt_bdd *bdd);

/* The variable must be higher than those of the branches. */
flt_bdd_node flt_bdd_choose(flt_bdd *bdd, uint32_t variable, flt_bdd_node if_0, flt_bdd_node if_1);
flt_bdd_node flt_bdd_and(flt_bdd *bdd, flt_bdd_node a, flt_bdd_node b);
flt_bdd_node flt_bdd_xor(flt_bdd *bdd, flt_bdd_node a, flt_bdd_node b);

#endif
