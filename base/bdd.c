#include "base/bdd.h"

#include "base/random.h"

/* Memos can be lost, so the nodes alone do not bound the work. */
enum { STEPS_A_NODE = 64 };

bool flt_bdd_init(flt_bdd *bdd, uint32_t max_nodes) {
    *bdd = (flt_bdd){.nodes = FLT_NEW(flt_bdd_choice, max_nodes),
                     .n_nodes = 2,
                     .max_nodes = max_nodes,
                     .slots = FLT_NEW(flt_bdd_node, 2 * (size_t)max_nodes),
                     .memos = FLT_NEW(flt_bdd_memo, max_nodes),
                     .steps_left = (uint64_t)STEPS_A_NODE * max_nodes};
    return bdd->nodes && bdd->slots && bdd->memos;
}

void flt_bdd_release(flt_bdd *bdd) {
    free(bdd->nodes);
    free(bdd->slots);
    free(bdd->memos);
}

static uint32_t hash(uint32_t a, uint32_t b, uint32_t c) { return (uint32_t)flt_splitmix((uint64_t)a << 32 | b, c); }

flt_bdd_node flt_bdd_choose(flt_bdd *bdd, uint32_t variable, flt_bdd_node if_0, flt_bdd_node if_1) {
    if (if_0 == if_1) return if_0;
    uint32_t mask = 2 * bdd->max_nodes - 1, at = hash(if_0, if_1, variable) & mask;
    for (; bdd->slots[at]; at = (at + 1) & mask) {
        flt_bdd_choice known = bdd->nodes[bdd->slots[at]];
        if (known.variable == variable && known.branch[0] == if_0 && known.branch[1] == if_1) return bdd->slots[at];
    }
    bdd->is_full |= bdd->n_nodes == bdd->max_nodes;
    if (bdd->is_full) return 0;
    bdd->nodes[bdd->n_nodes] = (flt_bdd_choice){variable, {if_0, if_1}};
    return bdd->slots[at] = bdd->n_nodes++;
}

static flt_bdd_node branch_of(const flt_bdd *bdd, flt_bdd_node node, uint32_t variable, unsigned value) {
    return bdd->nodes[node].variable == variable ? bdd->nodes[node].branch[value] : node;
}

/* A memo of an AND has the lower node first, and one of an XOR the higher. */
// NOLINTNEXTLINE(misc-no-recursion): once for each variable
static flt_bdd_node apply(flt_bdd *bdd, bool is_xor, flt_bdd_node left, flt_bdd_node right) {
    flt_bdd_node low = FLT_MIN(left, right), high = FLT_MAX(left, right);
    if (low == high) return is_xor ? 0 : low;
    if (low == 0) return is_xor ? high : 0;
    if (low == 1 && !is_xor) return high;
    flt_bdd_node a = is_xor ? high : low, b = is_xor ? low : high;
    flt_bdd_memo *memo = &bdd->memos[hash(a, b, 0) & (bdd->max_nodes - 1)];
    if (memo->a == a && memo->b == b) return memo->result;
    bdd->is_full = bdd->is_full || !bdd->steps_left--;
    if (bdd->is_full) return 0;
    uint32_t top = FLT_MAX(bdd->nodes[a].variable, bdd->nodes[b].variable);
    flt_bdd_node if_0 = apply(bdd, is_xor, branch_of(bdd, a, top, 0), branch_of(bdd, b, top, 0));
    flt_bdd_node if_1 = apply(bdd, is_xor, branch_of(bdd, a, top, 1), branch_of(bdd, b, top, 1));
    *memo = (flt_bdd_memo){a, b, flt_bdd_choose(bdd, top, if_0, if_1)};
    return memo->result;
}

flt_bdd_node flt_bdd_and(flt_bdd *bdd, flt_bdd_node a, flt_bdd_node b) { return apply(bdd, false, a, b); }

flt_bdd_node flt_bdd_xor(flt_bdd *bdd, flt_bdd_node a, flt_bdd_node b) { return apply(bdd, true, a, b); }
