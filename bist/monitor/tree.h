/* The shape of NEMO's decoder: a binary tree whose leaves are the stimulus columns.
 *
 * A node stands for the columns below it, and has a signal for each distinct tuple that the rows show there. The tuple
 * of nothing but X always matches, and needs none. A signal costs an AND gate unless one of its halves is that tuple.
 */
#ifndef FLT_BIST_MONITOR_TREE_H
#define FLT_BIST_MONITOR_TREE_H

#include "bist/monitor/table.h"

/* The purposes of a monitor's random draws: the two subtrees that trade places, and the probes for false alarms. */
enum { FLT_DRAW_FIRST_SUBTREE, FLT_DRAW_SECOND_SUBTREE, FLT_DRAW_PROBE_FILL, FLT_DRAW_PROBE_FLIP };

/* The tuples of a leaf. */
enum { FLT_TUPLE_X, FLT_TUPLE_0, FLT_TUPLE_1 };

typedef struct {
    uint32_t parent, child[2]; /* FLT_NONE where there is none */
    uint32_t n_gates;
} flt_tree_node;

typedef struct {
    uint64_t halves, stamp;
    uint32_t tuple;
} flt_tuple_slot;

typedef struct {
    uint32_t n_rows, n_leaves, n_nodes; /* the leaves come first, and the root last */
    uint64_t n_gates;
    flt_tree_node *nodes;
    uint32_t *tuples;      /* [node][row]; above the leaves, numbered from 1 in the order of the rows */
    flt_tuple_slot *slots; /* a hash table, in which only the slots with the latest stamp are taken */
    size_t n_slots;
    uint64_t stamp;
} flt_decoder_tree;

/* The paper's tree: consecutive pairs, level by level. Release it even after a failure. */
bool flt_decoder_tree_init(flt_decoder_tree *tree, const flt_test_table *table);
void flt_decoder_tree_release(flt_decoder_tree *tree);

static inline uint32_t *flt_tuples_of(const flt_decoder_tree *tree, uint32_t node) {
    return tree->tuples + (size_t)node * tree->n_rows;
}

/* Works out a node's tuples and gates from those of its children. */
void flt_decoder_tree_update(flt_decoder_tree *tree, uint32_t node);

/* Reshapes the tree to need fewer gates, and never more. False when memory runs out. */
bool flt_decoder_tree_improve(flt_decoder_tree *tree, uint64_t seed);

#endif
