/* A better pairing of columns in NEMO's decoder tree than the paper's, by local search: two subtrees trade places, and
 * stay there unless that costs gates. Columns that agree on many rows end up together, where they show few tuples. Only
 * the nodes from the two places up to their common ancestor change. The search is bounded by its work, never by
 * time. */
#include "bist/monitor/tree.h"

#include "base/random.h"
#include "base/search_limits.h"

typedef struct {
    flt_decoder_tree *tree;
    uint64_t *marked_in; /* [n_nodes] the last trial that found the node above its first subtree */
    uint64_t n_rows_visited;
} search;

/* The lowest node that is at or above both. */
static uint32_t common_ancestor(search *s, uint32_t a, uint32_t b, uint64_t trial) {
    const flt_tree_node *nodes = s->tree->nodes;
    for (; a != FLT_NONE; a = nodes[a].parent) s->marked_in[a] = trial;
    while (s->marked_in[b] != trial) b = nodes[b].parent;
    return b;
}

static void update_below(search *s, uint32_t node, uint32_t top) {
    for (; node != top; node = s->tree->nodes[node].parent) {
        flt_decoder_tree_update(s->tree, node);
        s->n_rows_visited += s->tree->n_rows;
    }
}

static void trade_places(search *s, uint32_t a, uint32_t b, uint32_t ancestor) {
    flt_tree_node *nodes = s->tree->nodes;
    uint32_t above_a = nodes[a].parent, above_b = nodes[b].parent;
    nodes[above_a].child[nodes[above_a].child[1] == a] = b;
    nodes[above_b].child[nodes[above_b].child[1] == b] = a;
    nodes[a].parent = above_b;
    nodes[b].parent = above_a;
    update_below(s, above_a, ancestor);
    update_below(s, above_b, nodes[ancestor].parent);
}

bool flt_decoder_tree_improve(flt_decoder_tree *tree, uint64_t seed) {
    search s = {.tree = tree, .marked_in = FLT_NEW(uint64_t, tree->n_nodes)};
    if (!s.marked_in) return false;
    uint64_t n_trials = (uint64_t)FLT_PAIRING_TRIALS_PER_LEAF * tree->n_leaves;
    for (uint64_t trial = 1; trial <= n_trials && s.n_rows_visited < FLT_PAIRING_ROW_VISITS; trial++) {
        uint32_t a = flt_random_below(flt_random(seed, FLT_DRAW_FIRST_SUBTREE, trial), tree->n_nodes);
        uint32_t b = flt_random_below(flt_random(seed, FLT_DRAW_SECOND_SUBTREE, trial), tree->n_nodes);
        uint32_t ancestor = common_ancestor(&s, a, b, trial);
        if (ancestor == a || ancestor == b || tree->nodes[a].parent == tree->nodes[b].parent) continue;
        uint64_t before = tree->n_gates;
        trade_places(&s, a, b, ancestor);
        if (tree->n_gates > before) trade_places(&s, a, b, ancestor);
    }
    free(s.marked_in);
    return true;
}
