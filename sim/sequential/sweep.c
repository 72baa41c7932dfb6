#include "sim/sequential/sweep.h"

/* A row that has just been stored cannot be read for as long as this many operations take. */
enum { LATENCY = 16 };

/* Gaps further back than this stay empty, which keeps nodes near their readers, and the search for a slot short. */
enum { MAX_LEAD = 256 };

/* Puts each node into the first empty slot in which its operands are ready. */
typedef struct {
    const flt_circuit *c;
    uint32_t *slot_of;     /* [n_nodes] from 1, or 0 for none yet */
    FLT_VEC(flt_node) due; /* the node of each slot; the constant 0 leaves it empty */
    uint32_t first_empty;
} scheduler;

static bool place(scheduler *s, flt_node node, uint32_t earliest) {
    if (node < FLT_FIRST_SOURCE || s->slot_of[node]) return true;
    while (s->first_empty < s->due.n && s->due.at[s->first_empty]) s->first_empty++;
    if (s->due.n > s->first_empty + MAX_LEAD) s->first_empty = (uint32_t)s->due.n - MAX_LEAD;
    uint32_t slot = FLT_MAX(earliest, s->first_empty);
    while (slot < s->due.n && s->due.at[slot]) slot++;
    while (s->due.n <= slot)
        if (!FLT_PUSH(s->due, FLT_NODE_ZERO)) return false;
    s->due.at[slot] = node;
    s->slot_of[node] = slot + 1;
    return true;
}

/* A source waits for its first reader, or for the sink that overwrites its row. */
static bool place_gate(scheduler *s, flt_node node) {
    const flt_circuit *c = s->c;
    flt_node first_state = flt_state_sink(c, 0);
    flt_node before[] = {flt_lit_node(c->gates[node].in[0]), flt_lit_node(c->gates[node].in[1]),
                         node < first_state ? FLT_NODE_ZERO : flt_state_source(c, node - first_state)};
    uint32_t earliest = 0;
    for (size_t i = 0; i < FLT_COUNT(before); i++) {
        if (!place(s, before[i], 0)) return false;
        earliest = FLT_MAX(earliest, s->slot_of[before[i]] + LATENCY - 1);
    }
    return place(s, node, earliest);
}

/* The circuit's own order keeps few rows in use, and a sink frees one as soon as it can. */
static bool place_all(scheduler *s) {
    const flt_circuit *c = s->c;
    bool ok = true;
    for (flt_node node = c->first_gate; ok && node < c->n_nodes; node++) {
        ok = place_gate(s, node);
        const flt_node *readers = c->fanout + c->gates[node].fanout_at;
        for (uint32_t i = c->gates[node].n_fanout; ok && i-- > 0 && readers[i] >= c->first_sink;)
            ok = place_gate(s, readers[i]);
    }
    for (flt_node node = FLT_FIRST_SOURCE; ok && node < c->first_gate; node++) ok = place(s, node, 0);
    return ok;
}

typedef struct {
    const flt_circuit *c;
    flt_sweep *sweep;
    uint32_t *n_reads; /* [n_nodes] so far */
    uint32_t *spare;   /* a stack of rows, so that the one used last is used next */
    uint32_t n_spare;
} allocator;

static uint32_t read_operand(allocator *a, flt_lit lit) {
    flt_node node = flt_lit_node(lit);
    if (node < FLT_FIRST_SOURCE) return flt_plane_of(node == FLT_NODE_X ? FLT_X : FLT_ZERO, flt_lit_inverted(lit));
    uint32_t row = a->sweep->operations[a->sweep->position[node]].out / FLT_ROW_WORDS;
    if (++a->n_reads[node] == a->c->gates[node].n_fanout) a->spare[a->n_spare++] = row;
    return flt_plane_of(row, flt_lit_inverted(lit));
}

static uint32_t choose_row(allocator *a, flt_node node) {
    if (node >= flt_state_sink(a->c, 0)) return flt_state_row(a->c, node - flt_state_sink(a->c, 0));
    if (node >= a->c->first_sink) return flt_output_row(a->c, node - a->c->first_sink);
    uint32_t row = a->n_spare ? a->spare[--a->n_spare] : a->sweep->n_rows++;
    if (!a->c->gates[node].n_fanout) a->spare[a->n_spare++] = row;
    return row;
}

static void add_operation(allocator *a, flt_node node) {
    const flt_gate *gate = &a->c->gates[node];
    flt_sweep_operation op = {
        .in = {flt_plane_of(flt_input_row(node - FLT_FIRST_SOURCE), false), flt_plane_of(FLT_ONE, false)},
        .is_xor = gate->is_xor};
    for (unsigned i = 0; i < 2 && node >= a->c->first_gate; i++) op.in[i] = read_operand(a, gate->in[i]);
    op.out = flt_plane_of(choose_row(a, node), false);
    a->sweep->position[node] = a->sweep->n_operations;
    a->sweep->operations[a->sweep->n_operations++] = op;
}

bool flt_sweep_init(flt_sweep *sweep, const flt_circuit *c) {
    *sweep = (flt_sweep){.operations = FLT_NEW(flt_sweep_operation, c->n_nodes),
                         .position = FLT_NEW(uint32_t, c->n_nodes),
                         .n_rows = flt_first_work_row(c)};
    scheduler s = {.c = c, .slot_of = sweep->position};
    allocator a = {c, sweep, FLT_NEW(uint32_t, c->n_nodes), FLT_NEW(uint32_t, c->n_nodes), 0};
    bool ok = sweep->operations && sweep->position && a.n_reads && a.spare && place_all(&s);
    for (size_t slot = 0; ok && slot < s.due.n; slot++)
        if (s.due.at[slot]) add_operation(&a, s.due.at[slot]);
    free(s.due.at);
    free(a.n_reads);
    free(a.spare);
    return ok;
}

void flt_sweep_release(flt_sweep *sweep) {
    free(sweep->operations);
    free(sweep->position);
}
