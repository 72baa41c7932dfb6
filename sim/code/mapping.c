/* Each vertex gets one cut: the leaves that its operation would read. With three inputs, a cut may swallow the cuts of
 * its fan-in, and area flow (Manohararajah, Brown and Vranesic) picks among those. A walk from the wanted terms then
 * lists the operations that are needed, and a backward pass gives their values slots. */
#include "sim/code/mapping.h"

#include "base/bits.h"

#include <string.h>

enum { ONE_OPERATION = 64, TOO_MUCH = 1 << 30 }; /* flows */

typedef struct {
    uint32_t leaves[3];   /* those not used are 0 */
    uint32_t leaves_flow; /* the sum of their flows */
    uint32_t flow;        /* the operations that the vertex needs, divided among its readers */
    uint32_t depth;       /* in gates; 0 once its operation is listed */
    uint8_t table;
    bool inverted; /* the operation gives the vertex's inverse */
} cut;

typedef struct {
    const flt_xag *xag;
    cut *cuts;      /* [n_vertices] */
    uint32_t *work; /* [n_vertices] the count of readers; then the walk's stack; then the slots */
    uint32_t *used; /* [n_vertices] ends with the n_used gates that some wanted term needs; then the free slots */
    uint32_t n_used;
} mapper;

/* Which way most choices go here cannot be foreseen, so they are made without branches. */
static inline uint32_t either(bool condition, uint32_t if_true, uint32_t if_false) {
    return if_false ^ ((if_true ^ if_false) & -(uint32_t)condition);
}

static void count_readers(mapper *k, const flt_xag_term *wanted, uint32_t n_wanted) {
    const flt_xag *xag = k->xag;
    for (uint32_t i = 0; i < n_wanted; i++) k->work[wanted[i] >> 1]++;
    for (uint32_t v = xag->n_vertices; v-- > xag->first_gate;) {
        uint32_t is_used = k->work[v] > 0;
        k->work[xag->vertices[v].in[0] >> 1] += is_used;
        k->work[xag->vertices[v].in[1] >> 1] += is_used;
        k->used[xag->n_vertices - 1 - k->n_used] = v;
        k->n_used += is_used;
    }
}

/* An AND of two inverses is the inverse of an OR, so no operation is spent on inverting. */
static inline void choose_plain(const mapper *k, flt_vertex vertex, cut *c) {
    static const uint8_t tables[2][4] = {
        {FLT_TABLE_A & FLT_TABLE_B, ~FLT_TABLE_A & FLT_TABLE_B, ~FLT_TABLE_A & FLT_TABLE_B, FLT_TABLE_A | FLT_TABLE_B},
        {FLT_TABLE_A ^ FLT_TABLE_B, FLT_TABLE_A ^ FLT_TABLE_B, FLT_TABLE_A ^ FLT_TABLE_B, FLT_TABLE_A ^ FLT_TABLE_B}};
    uint32_t a = vertex.in[0] >> 1, b = vertex.in[1] >> 1;
    unsigned not_a = (vertex.in[0] & 1) ^ k->cuts[a].inverted, not_b = (vertex.in[1] & 1) ^ k->cuts[b].inverted;
    unsigned is_xor = flt_vertex_is_xor(vertex);
    c->leaves[0] = either(not_b, b, a);
    c->leaves[1] = either(not_b, a, b);
    c->leaves[2] = 0;
    c->leaves_flow = 0;
    c->table = tables[is_xor][2 * not_b + not_a];
    c->inverted = either(is_xor, not_a ^ not_b, not_a & not_b);
}

/* The table of a leaf's place in a cut, or 0 if it has none. */
static inline unsigned place_in(const uint32_t leaves[3], uint32_t leaf) {
    return (leaves[0] == leaf) * FLT_TABLE_A | (leaves[1] == leaf) * FLT_TABLE_B | (leaves[2] == leaf) * FLT_TABLE_C;
}

static inline unsigned combine(flt_vertex vertex, unsigned a, unsigned b) {
    unsigned is_xor = -(unsigned)flt_vertex_is_xor(vertex);
    return ((a ^ b) & is_xor) | ((a ^ -(vertex.in[0] & 1)) & (b ^ -(vertex.in[1] & 1)) & ~is_xor);
}

/* The flow of a cut with one more leaf, which may be in it already. */
static inline uint32_t flow_with(const cut *base, unsigned place, uint32_t leaf_flow) {
    return base->leaves_flow + (-(uint32_t)!place & (base->leaves[2] ? TOO_MUCH : leaf_flow));
}

/* Tries to swallow the cuts of both inputs. That needs them to share leaves, as in a multiplexer. */
static inline void try_both(const mapper *k, flt_vertex vertex, cut *best) {
    const cut *a = &k->cuts[vertex.in[0] >> 1], *b = &k->cuts[vertex.in[1] >> 1];
    unsigned places[3], n_leaves = 2 + (a->leaves[2] != 0);
    uint32_t extra = 0;
    for (unsigned i = 0; i < 3; i++) {
        places[i] = place_in(a->leaves, b->leaves[i]);
        uint32_t is_new = !places[i] & (b->leaves[i] != 0);
        n_leaves += is_new;
        extra |= b->leaves[i] & -is_new;
    }
    if ((n_leaves > 3) | ((a->leaves_flow | b->leaves_flow) >= TOO_MUCH)) return;
    uint32_t flow = a->leaves_flow + k->cuts[extra].flow;
    if (flow >= best->leaves_flow) return;
    for (unsigned i = 0; i < 3; i++) places[i] = places[i] ? places[i] : FLT_TABLE_C;
    unsigned table = combine(vertex, a->table, flt_table_compose(b->table, places[0], places[1], places[2]));
    best->leaves[0] = a->leaves[0];
    best->leaves[1] = a->leaves[1];
    best->leaves[2] = a->leaves[2] | extra;
    best->leaves_flow = flow;
    best->table = (uint8_t)table;
}

static inline void choose_best(const mapper *k, flt_vertex vertex, cut *c) {
    uint32_t first = vertex.in[0] >> 1, second = vertex.in[1] >> 1;
    const cut *a = &k->cuts[first], *b = &k->cuts[second];
    unsigned b_in_a = place_in(a->leaves, second), a_in_b = place_in(b->leaves, first);
    uint32_t flow_a = flow_with(a, b_in_a, b->flow), flow_b = flow_with(b, a_in_b, a->flow);

    /* Swallow the cut of one input, and keep the other as a leaf. Or else keep both. */
    bool takes_b = flow_b < flow_a, swallows = FLT_MIN(flow_a, flow_b) < a->flow + b->flow;
    const cut *base = &k->cuts[either(takes_b, second, first)];
    unsigned place = either(takes_b, a_in_b, b_in_a), kept = either(place, place, FLT_TABLE_C);
    uint32_t third = base->leaves[2] | either(place, 0, either(takes_b, first, second));
    c->leaves[0] = either(swallows, base->leaves[0], first);
    c->leaves[1] = either(swallows, base->leaves[1], second);
    c->leaves[2] = either(swallows, third, 0);
    c->leaves_flow = FLT_MIN(FLT_MIN(flow_a, flow_b), a->flow + b->flow);
    c->table = (uint8_t)combine(vertex, either(swallows, either(takes_b, kept, a->table), FLT_TABLE_A),
                                either(swallows, either(takes_b, b->table, kept), FLT_TABLE_B));
    c->inverted = false;
    try_both(k, vertex, c);
}

static void choose_cuts(mapper *k, flt_operation_set set) {
    const flt_xag *xag = k->xag;
    for (uint32_t v = 0; v < xag->first_gate; v++) k->cuts[v] = (cut){.leaves_flow = TOO_MUCH};
    for (uint32_t i = xag->n_vertices - k->n_used; i < xag->n_vertices; i++) {
        uint32_t v = k->used[i];
        flt_vertex vertex = xag->vertices[v];
        cut *c = &k->cuts[v];
        if (set == FLT_ANY_OF_THREE)
            choose_best(k, vertex, c);
        else
            choose_plain(k, vertex, c);
        c->depth = 1 + FLT_MAX(k->cuts[vertex.in[0] >> 1].depth, k->cuts[vertex.in[1] >> 1].depth);
        c->flow = FLT_MIN(c->leaves_flow + ONE_OPERATION, TOO_MUCH / 4) / k->work[v];
    }
}

/* The deepest leaf that still needs an operation, or 0. Taking it first keeps the fewest values waiting. */
static inline uint32_t next_leaf(const mapper *k, const cut *c) {
    uint64_t deepest = 0;
    for (unsigned i = 0; i < 3; i++)
        deepest = FLT_MAX(deepest, (uint64_t)k->cuts[c->leaves[i]].depth << 32 | c->leaves[i]);
    return deepest >> 32 ? (uint32_t)deepest : 0;
}

/* Appends the operations that a vertex needs, with vertices where the slots will be. */
static void list_operations(mapper *k, uint32_t root, flt_mapping *mapping) {
    if (!k->cuts[root].depth) return;
    uint32_t *stack = k->work, n = 0;
    for (stack[n++] = root; n;) {
        cut *c = &k->cuts[stack[n - 1]];
        uint32_t leaf = next_leaf(k, c);
        if (leaf) {
            stack[n++] = leaf;
            continue;
        }
        c->depth = 0;
        mapping->operations[mapping->n_operations++] =
            (flt_operation){stack[--n], c->table, {c->leaves[0], c->leaves[1], c->leaves[2]}};
    }
}

static void place_results(mapper *k, const flt_xag_term *wanted, uint32_t n_wanted, flt_mapping *mapping) {
    uint32_t *slot = k->work;
    memset(slot, 0, k->xag->n_vertices * sizeof *slot);
    for (mapping->n_slots = 0; mapping->n_slots < k->xag->first_gate; mapping->n_slots++)
        slot[mapping->n_slots] = mapping->n_slots;
    for (uint32_t i = 0; i < n_wanted; i++) {
        uint32_t v = wanted[i] >> 1;
        if (v && !slot[v]) slot[v] = mapping->n_slots++;
        mapping->results[i] = 2 * slot[v] + ((wanted[i] ^ k->cuts[v].inverted) & 1);
    }
    mapping->first_temporary = mapping->n_slots;
}

/* Going backwards, a value takes a slot at its last reader and frees it where it is made. */
static void place_temporaries(mapper *k, flt_mapping *mapping) {
    uint32_t *slot = k->work, n_spare = 0;
    uint32_t *spare = k->used;
    for (uint32_t i = mapping->n_operations; i-- > 0;) {
        flt_operation *op = &mapping->operations[i];
        op->out = spare[n_spare] = slot[op->out];
        n_spare += op->out >= mapping->first_temporary;
        for (unsigned j = 0; j < 3; j++) {
            uint32_t v = op->in[j];
            uint32_t is_new = (v != 0) & (slot[v] == 0);
            if (n_spare < is_new) spare[n_spare++] = mapping->n_slots++;
            n_spare -= is_new;
            op->in[j] = slot[v] |= spare[n_spare] & -is_new;
        }
    }
}

bool flt_mapping_init(flt_mapping *mapping, const flt_xag *xag, const flt_xag_term *wanted, uint32_t n_wanted,
                      flt_operation_set set) {
    *mapping = (flt_mapping){.n_results = n_wanted};
    if (xag->is_full || xag->n_vertices > FLT_MAX_SLOTS) return false;
    mapper k = {xag, reallocarray(NULL, xag->n_vertices, sizeof(cut)), FLT_NEW(uint32_t, xag->n_vertices),
                FLT_NEW(uint32_t, xag->n_vertices), 0};
    bool ok = k.cuts && k.work && k.used;
    if (ok) {
        count_readers(&k, wanted, n_wanted);
        mapping->operations = reallocarray(NULL, k.n_used + 1, sizeof *mapping->operations);
        mapping->results = FLT_NEW(uint32_t, n_wanted);
        mapping->inputs_read = FLT_NEW(uint64_t, flt_words_for(xag->first_gate));
        ok = mapping->operations && mapping->results && mapping->inputs_read;
    }
    if (ok) {
        for (uint32_t v = 1; v < xag->first_gate; v++)
            if (k.work[v]) flt_bit_set(mapping->inputs_read, v);
        choose_cuts(&k, set);
        for (uint32_t i = 0; i < n_wanted; i++) list_operations(&k, wanted[i] >> 1, mapping);
        place_results(&k, wanted, n_wanted, mapping);
        place_temporaries(&k, mapping);
    }
    free(k.cuts);
    free(k.work);
    free(k.used);
    return ok;
}

void flt_mapping_release(flt_mapping *mapping) {
    free(mapping->operations);
    free(mapping->inputs_read);
    free(mapping->results);
}
