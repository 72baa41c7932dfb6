/* Proves that each output channel is an XOR of tails, each behind a mask that the stream sets.
 *
 * The channel becomes a decision diagram over the tails and the mask signals, which are the vertices where logic of the
 * stream alone meets that of the tails. With all other tails at 0, what a tail changes is its mask. The sum of the
 * masked tails must then be the channel's own diagram, but for inversions. */
#include "base/bdd.h"
#include "base/search_limits.h"
#include "netlist/dft/own_codec.h"

#include <string.h>

typedef struct {
    uint32_t chain, channel;
} outlet;

typedef struct {
    flt_dft *dft;
    flt_compactor_logic compactor;
    flt_codec *codec;
    flt_bdd bdd;
    bool *has_tail;          /* [n_vertices] it depends on one */
    flt_bdd_node *diagram;   /* [n_vertices] FLT_NONE until it is made */
    flt_index_vec vertex_of; /* for each variable */
    flt_index_vec stack;
    uint32_t *memo, *stamps, stamp; /* [max_nodes] a result for each node that has the stamp of the walk at hand */
    flt_bdd_node *masks;            /* [n_chains] 0 until the chain is met */
    flt_bdd_node *rests;            /* [n_outputs] what a channel gives with all tails at 0 */
    bool *inverts;                  /* [n_chains] between the tail and its mask */
    FLT_VEC(outlet) outlets;
} prover;

static bool is_tail(const prover *p, uint32_t vertex) {
    return vertex >= p->compactor.first_tail && vertex < p->compactor.logic->first_gate;
}

static flt_bdd_node diagram_of(prover *p, flt_xag_term term) {
    return flt_bdd_xor(&p->bdd, p->diagram[term / 2], term & 1);
}

static void note_mask_gate(const prover *p, flt_vertex vertex) {
    for (unsigned i = 0; !flt_vertex_is_xor(vertex) && i < 2; i++)
        if (is_tail(p, vertex.in[i] / 2) && !p->has_tail[vertex.in[!i] / 2])
            p->inverts[vertex.in[i] / 2 - p->compactor.first_tail] = vertex.in[i] & 1;
}

/* Variables are numbered depth first, which keeps each mask beside its tail. False when memory runs out. */
static bool make_diagram(prover *p, uint32_t root) {
    const flt_xag *logic = p->compactor.logic;
    if (!FLT_PUSH(p->stack, root)) return false;
    while (p->stack.n) {
        uint32_t v = p->stack.at[p->stack.n - 1];
        flt_vertex vertex = logic->vertices[v];
        if (p->diagram[v] != FLT_NONE) {
            p->stack.n--;
        } else if (v < logic->first_gate || !p->has_tail[v]) {
            p->bdd.is_full |= p->vertex_of.n > FLT_COMPACTOR_VARIABLES;
            p->diagram[v] = flt_bdd_choose(&p->bdd, (uint32_t)p->vertex_of.n, 0, 1);
            if (!FLT_PUSH(p->vertex_of, v)) return false;
        } else if (p->diagram[vertex.in[0] / 2] == FLT_NONE || p->diagram[vertex.in[1] / 2] == FLT_NONE) {
            if (!FLT_PUSH(p->stack, vertex.in[p->diagram[vertex.in[0] / 2] != FLT_NONE] / 2)) return false;
        } else {
            flt_bdd_node a = diagram_of(p, vertex.in[0]), b = diagram_of(p, vertex.in[1]);
            p->diagram[v] = flt_vertex_is_xor(vertex) ? flt_bdd_xor(&p->bdd, a, b) : flt_bdd_and(&p->bdd, a, b);
            note_mask_gate(p, vertex);
        }
    }
    return true;
}

static bool is_new(prover *p, flt_bdd_node node) {
    if (node < 2 || p->stamps[node] == p->stamp) return false;
    p->stamps[node] = p->stamp;
    return true;
}

/* The function with one tail at 1, if `raised` is its vertex, and all others at 0. */
// NOLINTNEXTLINE(misc-no-recursion): once for each variable
static flt_bdd_node with_tails(prover *p, flt_bdd_node node, uint32_t raised) {
    if (!is_new(p, node)) return node < 2 ? node : p->memo[node];
    flt_bdd_choice choice = p->bdd.nodes[node];
    uint32_t vertex = p->vertex_of.at[choice.variable];
    if (is_tail(p, vertex)) return p->memo[node] = with_tails(p, choice.branch[vertex == raised], raised);
    flt_bdd_node if_0 = with_tails(p, choice.branch[0], raised), if_1 = with_tails(p, choice.branch[1], raised);
    return p->memo[node] = flt_bdd_choose(&p->bdd, choice.variable, if_0, if_1);
}

/* Counts the nodes, and flags the chains whose tails they test unless `is_met` is NULL. */
// NOLINTNEXTLINE(misc-no-recursion): once for each variable
static uint32_t measure(prover *p, flt_bdd_node node, bool *is_met) {
    if (!is_new(p, node)) return 0;
    flt_bdd_choice choice = p->bdd.nodes[node];
    uint32_t vertex = p->vertex_of.at[choice.variable];
    if (is_met && is_tail(p, vertex)) is_met[vertex - p->compactor.first_tail] = true;
    return 1 + measure(p, choice.branch[0], is_met) + measure(p, choice.branch[1], is_met);
}

static uint32_t size_of(prover *p, flt_bdd_node node, bool *is_met) {
    p->stamp++;
    return measure(p, node, is_met);
}

// NOLINTNEXTLINE(misc-no-recursion): once for each variable
static flt_xag_term term_of(prover *p, flt_bdd_node node) {
    if (!is_new(p, node)) return node < 2 ? node : p->memo[node];
    flt_xag *logic = p->compactor.logic;
    flt_bdd_choice choice = p->bdd.nodes[node];
    flt_xag_term select = 2 * p->vertex_of.at[choice.variable];
    flt_xag_term if_0 = term_of(p, choice.branch[0]), if_1 = term_of(p, choice.branch[1]);
    bool is_dual = if_0 == FLT_XAG_ONE || if_1 == FLT_XAG_ONE; /* so that a plain OR is one gate too */
    flt_xag_term on = flt_xag_and(logic, select, if_1 ^ is_dual), off = flt_xag_and(logic, select ^ 1, if_0 ^ is_dual);
    return p->memo[node] = flt_xag_or(logic, on, off) ^ is_dual;
}

static const char *tail_name(const prover *p, uint32_t chain) {
    return flt_draft_storage_name(p->dft->b, &p->dft->b->storage.at[flt_dft_chain_tail(p->dft, chain)]);
}

static flt_status refuse(const prover *p, uint32_t channel, const char *why, const char *cell) {
    const flt_builder *b = p->dft->b;
    flt_wire output = b->outputs.at[p->dft->codec.outputs.at[channel]];
    if (p->bdd.is_full) why = "has logic that is too large to be proved an XOR of chains", cell = NULL;
    return flt_fail(b->err, FLT_ERR_INPUT, flt_draft_loc(b, output), "channel '%s' %s%s%s%s",
                    flt_builder_wire_name(b, output), why, cell ? " '" : "", cell ? cell : "", cell ? "'" : "");
}

static flt_status prove_channel(prover *p, uint32_t channel, bool *is_met) {
    flt_bdd *bdd = &p->bdd;
    if (!make_diagram(p, p->compactor.outputs[channel] / 2)) return flt_fail_memory(p->dft->b->err);
    flt_bdd_node whole = diagram_of(p, p->compactor.outputs[channel]), sum = 0;
    size_t n_before = p->outlets.n;
    memset(is_met, 0, p->codec->n_chains * sizeof *is_met);
    size_of(p, whole, is_met);
    p->stamp++;
    p->rests[channel] = with_tails(p, whole, FLT_NONE);
    for (size_t variable = 1; !bdd->is_full && variable < p->vertex_of.n; variable++) {
        uint32_t tail = p->vertex_of.at[variable], chain = tail - p->compactor.first_tail;
        if (!is_tail(p, tail) || !is_met[chain]) continue;
        p->stamp++;
        flt_bdd_node mask = flt_bdd_xor(bdd, with_tails(p, whole, tail), p->rests[channel]);
        if (mask && p->masks[chain] && p->masks[chain] != mask)
            return refuse(p, channel,
                          "has another mask than the other channels, which is not supported, for the chain to",
                          tail_name(p, chain));
        p->masks[chain] = mask;
        sum = flt_bdd_xor(bdd, sum, flt_bdd_and(bdd, mask, p->diagram[tail]));
        if (!FLT_PUSH(p->outlets, (outlet){chain, channel})) return flt_fail_memory(p->dft->b->err);
    }
    bool is_sum = flt_bdd_xor(bdd, sum, p->rests[channel]) == whole && !bdd->is_full && p->outlets.n > n_before;
    return is_sum ? FLT_OK : refuse(p, channel, "is no XOR of chains, with or without masks", NULL);
}

static int by_chain(const void *left, const void *right) {
    const outlet *a = left, *b = right;
    if (a->chain != b->chain) return a->chain < b->chain ? -1 : 1;
    return (a->channel > b->channel) - (a->channel < b->channel);
}

static bool list_outlets(prover *p) {
    flt_codec *codec = p->codec;
    free(codec->outlets);
    codec->outlets = FLT_NEW(uint32_t, p->outlets.n);
    if (!codec->outlets) return false;
    if (p->outlets.n) qsort(p->outlets.at, p->outlets.n, sizeof *p->outlets.at, by_chain);
    for (size_t i = 0; i < p->outlets.n; i++) {
        codec->outlets[i] = p->outlets.at[i].channel;
        codec->outlet_at[p->outlets.at[i].chain + 1]++;
    }
    for (uint32_t chain = 0; chain < codec->n_chains; chain++) codec->outlet_at[chain + 1] += codec->outlet_at[chain];
    return true;
}

/* A tail that is inverted before its mask leaves that mask in the rest of its channels. */
static void take_out_mask(prover *p, uint32_t chain) {
    const flt_codec *codec = p->codec;
    for (uint32_t i = codec->outlet_at[chain]; i < codec->outlet_at[chain + 1]; i++)
        p->rests[codec->outlets[i]] = flt_bdd_xor(&p->bdd, p->rests[codec->outlets[i]], p->masks[chain]);
}

/* Where the gates did not show it, the inversion is the one that makes the rest simpler. */
static void settle_inversion(prover *p, uint32_t chain) {
    const flt_test_access *access = &p->dft->b->test_access;
    flt_bdd_node rest = p->rests[p->codec->outlets[p->codec->outlet_at[chain]]];
    if (size_of(p, flt_bdd_xor(&p->bdd, rest, p->masks[chain]), NULL) < size_of(p, rest, NULL)) {
        take_out_mask(p, chain);
        p->inverts[chain] ^= true;
    }
    flt_scan_cell *cells = access->cells + access->chains[chain].first_cell;
    bool differs = cells->unload_inverts != p->inverts[chain];
    for (uint32_t cell = 0; cell < access->chains[chain].n_cells; cell++) cells[cell].unload_inverts ^= differs;
}

static flt_status prove(prover *p, bool *is_met) {
    const flt_builder *b = p->dft->b;
    const flt_xag *logic = p->compactor.logic;
    flt_codec *codec = p->codec;
    memset(p->diagram + 1, 0xff, (logic->n_vertices - 1) * sizeof *p->diagram); /* FLT_NONE */
    for (uint32_t v = p->compactor.first_tail; v < logic->n_vertices; v++)
        p->has_tail[v] =
            is_tail(p, v) || p->has_tail[logic->vertices[v].in[0] / 2] || p->has_tail[logic->vertices[v].in[1] / 2];
    for (uint32_t channel = 0; channel < codec->n_outputs; channel++) FLT_TRY(prove_channel(p, channel, is_met));
    if (!list_outlets(p)) return flt_fail_memory(b->err);
    for (uint32_t chain = 0; chain < codec->n_chains; chain++) {
        if (!p->masks[chain])
            return flt_fail(b->err, FLT_ERR_INPUT,
                            flt_draft_loc(b, b->storage.at[flt_dft_chain_tail(p->dft, chain)].state),
                            "no channel ever shows the internal chain to '%s'", tail_name(p, chain));
        if (p->inverts[chain]) take_out_mask(p, chain);
    }
    for (uint32_t chain = 0; chain < codec->n_chains; chain++) settle_inversion(p, chain);
    for (uint32_t channel = 0; channel < codec->n_outputs; channel++) {
        if (p->rests[channel] > 1 || p->bdd.is_full)
            return refuse(p, channel, "adds bits of the load to the XOR of its chains, which is not supported", NULL);
        codec->inverts[channel] = p->rests[channel];
    }
    p->stamp++;
    for (uint32_t chain = 0; chain < codec->n_chains; chain++) codec->shows[chain] = term_of(p, p->masks[chain]);
    return FLT_OK;
}

flt_status flt_dft_prove_compactor(flt_dft *dft, flt_compactor_logic compactor, flt_codec *codec) {
    uint32_t max_nodes = FLT_COMPACTOR_NODES_A_CHAIN;
    while (max_nodes < FLT_COMPACTOR_NODES && max_nodes / FLT_COMPACTOR_NODES_A_CHAIN < codec->n_chains) max_nodes *= 2;
    prover p = {.dft = dft,
                .compactor = compactor,
                .codec = codec,
                .has_tail = FLT_NEW(bool, compactor.logic->n_vertices),
                .diagram = FLT_NEW(flt_bdd_node, compactor.logic->n_vertices),
                .memo = FLT_NEW(uint32_t, max_nodes),
                .stamps = FLT_NEW(uint32_t, max_nodes),
                .masks = FLT_NEW(flt_bdd_node, codec->n_chains),
                .inverts = FLT_NEW(bool, codec->n_chains),
                .rests = FLT_NEW(flt_bdd_node, codec->n_outputs)};
    bool *is_met = FLT_NEW(bool, codec->n_chains);
    bool ok = flt_bdd_init(&p.bdd, max_nodes) && p.has_tail && p.diagram && p.memo && p.stamps && p.masks && p.rests &&
              p.inverts && is_met && FLT_PUSH(p.vertex_of, 0);
    flt_status status = ok ? prove(&p, is_met) : flt_fail_memory(dft->b->err);
    flt_bdd_release(&p.bdd);
    void *blocks[] = {p.has_tail, p.diagram, p.memo,         p.stamps,   p.masks,     p.rests,
                      p.inverts,  is_met,    p.vertex_of.at, p.stack.at, p.outlets.at};
    for (size_t i = 0; i < FLT_COUNT(blocks); i++) free(blocks[i]);
    return status;
}
