#include "atpg/search/cube.h"

#include "base/random.h"

#include <assert.h>
#include <string.h>

/* One alternative of a decision: its cost in the high half and its number in the low half, so the cheapest is tried
 * first. */
typedef uint64_t option;
#define NO_OPTION UINT64_MAX

/* What a value costs more if the liked ones leave it open, or have its opposite. */
enum { UNTRIED_COST = 100, OPPOSITE_COST = 1000 };

/* How far the trail is justified: the search's own part first, and then the part that was deferred before it. */
typedef struct {
    uint32_t own, deferred;
} progress;

struct flt_decision {
    bool on_path;     /* it extends the path from `node`; otherwise it justifies the gate `node` */
    uint32_t node;    /* a node of the faulty circuit too, when justifying */
    uint32_t n_trail; /* the length of the trail before this decision */
    progress justified;
    option next; /* all options below this one have been tried */
};

typedef struct {
    flt_cube *cube;
    flt_implier *m;
    const flt_circuit *c;
    uint32_t target;
    const flt_truth *model; /* NULL if the search is free */
    flt_node head;          /* of the path; FLT_NONE once that is observed */
    progress justified;
    uint32_t n_deferred;    /* the end of the deferred part of the trail, if this search is to justify it */
    bool defers;            /* it justifies the faulty circuit alone */
    const flt_truth *liked; /* values to prefer, or NULL */
} search;

bool flt_cube_init(flt_cube *cube, const flt_circuit *circuit, const flt_measures *measures) {
    size_t n = circuit->n_nodes;
    *cube = (flt_cube){
        .model = FLT_NEW(flt_truth, 4 * n), .leads_out = FLT_NEW(bool, n), .decisions = FLT_NEW(flt_decision, 3 * n)};
    cube->completion = FLT_NEW(flt_truth, 2 * n);
    flt_implier *m = &cube->implier;
    if (!cube->model || !cube->leads_out || !cube->decisions || !cube->completion ||
        !flt_implier_init(m, circuit, measures))
        return false;
    for (uint32_t i = 0; i < circuit->n_required; i++) flt_require(m, circuit->required[i]);
    flt_imply(m);
    cube->n_deferred = cube->n_base = m->n_trail;
    return true;
}

void flt_cube_release(flt_cube *cube) {
    flt_implier_release(&cube->implier);
    free(cube->model);
    free(cube->leads_out);
    free(cube->decisions);
    free(cube->completion);
}

static void evaluate_model(flt_cube *cube, uint32_t gate) {
    const flt_implier *m = &cube->implier;
    const flt_lit *in = m->inputs[gate].in;
    flt_truth_set(cube->model, 2 * gate, flt_truth_of(m->is_xor[gate], cube->model[in[0]], cube->model[in[1]]));
}

void flt_cube_set_model(flt_cube *cube, const uint8_t *pattern) {
    static const flt_truth truth[] = {[FLT_ZERO] = -1, [FLT_ONE] = 1, [FLT_X] = 0};
    const flt_circuit *c = cube->implier.circuit;
    flt_truth_set(cube->model, FLT_LIT_ONE, 1);
    for (uint32_t column = 0; column < c->netlist->n_stimuli; column++)
        flt_truth_set(cube->model, 2 * flt_source(column), truth[pattern[column]]);
    for (flt_node node = c->first_gate; node < c->first_sink; node++) evaluate_model(cube, node);
}

/* The cost of making a literal true. */
static uint32_t cost_of(const search *s, flt_lit lit) {
    if (s->m->value[lit]) return s->m->value[lit] > 0 ? 0 : FLT_IMPOSSIBLE;
    if (s->model && s->model[lit] <= 0) return FLT_IMPOSSIBLE;
    flt_lit good = flt_good_lit(s->m, lit);
    uint32_t cost = s->m->measures->control[good];
    if (s->liked && s->liked[good] <= 0) cost = flt_cost_add(cost, s->liked[good] ? OPPOSITE_COST : UNTRIED_COST);
    return good == lit ? cost : FLT_MIN(cost, FLT_IMPOSSIBLE - 1);
}

static void offer(const search *s, const flt_decision *d, uint32_t cost, uint32_t number, option *best) {
    if (cost == FLT_IMPOSSIBLE) return;
    uint64_t weight = 4 * (uint64_t)FLT_MIN(cost, FLT_IMPOSSIBLE / 4);
    if (s->cube->noise) weight += flt_random_below(flt_random(s->cube->noise, d->node, number), (uint32_t)weight + 4);
    option one = weight << 32 | number;
    if (one >= d->next && one < *best) *best = one;
}

/* Justifying. An AND has an option for each input that can be false, and an XOR one for each value of its first. */

static bool is_justified(const search *s, flt_lit lit) {
    uint32_t gate = flt_lit_node(lit);
    if (gate < s->c->first_gate) return true;
    const flt_lit *in = s->m->inputs[gate].in;
    return flt_truth_of(s->m->is_xor[gate], s->m->value[in[0]], s->m->value[in[1]]) != 0;
}

static flt_lit justifying_lit(const search *s, uint32_t gate, uint32_t number) {
    const flt_lit *in = s->m->inputs[gate].in;
    return s->m->is_xor[gate] ? in[0] ^ number : in[number] ^ 1;
}

static option best_justification(const search *s, const flt_decision *d) {
    option best = NO_OPTION;
    for (uint32_t number = 0; number < 2; number++) {
        uint32_t cost = cost_of(s, justifying_lit(s, d->node, number));
        if (s->m->is_xor[d->node]) {
            bool differ = s->m->value[2 * (size_t)d->node] > 0;
            cost = flt_cost_add(cost, cost_of(s, s->m->inputs[d->node].in[1] ^ number ^ differ));
        }
        offer(s, d, cost, number, &best);
    }
    return best;
}

/* Extending the path. An option is twice a reader's place in the fan-out, plus one if its good value is to be 0. */

static bool is_at_branch(const search *s, flt_node node) {
    flt_line line = s->target >> 1;
    return line % 3 && node == flt_line_driver(s->c, line);
}

static uint32_t cost_of_step(const search *s, flt_node from, flt_lit out) {
    flt_node reader = flt_lit_node(out);
    flt_lit faulty_out = flt_faulty_lit(s->m, out) ^ 1;
    if (s->m->value[out] < 0 || s->m->value[faulty_out] < 0) return FLT_IMPOSSIBLE;
    if (s->model && (s->model[out] <= 0 || s->model[faulty_out] <= 0)) return FLT_IMPOSSIBLE;
    const flt_lit *in = s->m->inputs[reader].in;
    unsigned pin = is_at_branch(s, from) ? (s->target >> 1) % 3 - 1 : flt_lit_node(in[0]) != from;
    bool keeps_value = (s->m->value[in[pin]] > 0) != flt_lit_inverted(out);
    if (!s->m->is_xor[reader] && !keeps_value) return FLT_IMPOSSIBLE;
    uint32_t side = cost_of(s, in[!pin] ^ (s->m->is_xor[reader] && keeps_value));
    return flt_cost_add(s->m->measures->observe[reader], side == FLT_IMPOSSIBLE ? 0 : side);
}

static flt_lit stepping_lit(const search *s, flt_node from, uint32_t number) {
    return 2 * s->c->fanout[s->c->gates[from].fanout_at + number / 2] + number % 2;
}

static option best_step(const search *s, const flt_decision *d) {
    option best = NO_OPTION;
    flt_node only = is_at_branch(s, d->node) ? flt_line_node(s->target >> 1) : FLT_NONE;
    for (uint32_t number = 0; number < 2 * (uint32_t)s->c->gates[d->node].n_fanout; number++) {
        flt_lit out = stepping_lit(s, d->node, number);
        flt_node reader = flt_lit_node(out);
        if (s->m->in_cone[reader] && s->cube->leads_out[reader] && (only == FLT_NONE || reader == only))
            offer(s, d, cost_of_step(s, d->node, out), number, &best);
    }
    return best;
}

static void advance_head(search *s, flt_node node) { s->head = s->c->gates[node].observed ? FLT_NONE : node; }

static bool take(search *s, flt_decision *d, option chosen) {
    d->next = chosen + 1;
    s->justified = d->justified;
    if (!d->on_path) return flt_require(s->m, justifying_lit(s, d->node, (uint32_t)chosen)) && flt_imply(s->m);
    flt_lit out = stepping_lit(s, d->node, (uint32_t)chosen);
    advance_head(s, flt_lit_node(out));
    return flt_require(s->m, out) && flt_require(s->m, flt_faulty_lit(s->m, out) ^ 1) && flt_imply(s->m);
}

/* The next gate to justify, or FLT_NONE. */
static uint32_t find_unjustified(search *s) {
    const flt_implier *m = s->m;
    for (; s->justified.own < m->n_trail; s->justified.own++) {
        flt_lit lit = m->trail[s->justified.own];
        if (!(s->defers && lit == flt_good_lit(m, lit)) && !is_justified(s, lit)) return flt_lit_node(lit);
    }
    for (; s->justified.deferred < s->n_deferred; s->justified.deferred++)
        if (!is_justified(s, m->trail[s->justified.deferred])) return flt_lit_node(m->trail[s->justified.deferred]);
    return FLT_NONE;
}

/* False if there is nothing left to decide. */
static bool open_decision(search *s, flt_decision *d) {
    bool on_path = s->head != FLT_NONE;
    uint32_t node = on_path ? s->head : find_unjustified(s);
    if (node != FLT_NONE) *d = (flt_decision){on_path, node, s->m->n_trail, s->justified, 0};
    return node != FLT_NONE;
}

static flt_cube_result decide(search *s, uint32_t max_backtracks) {
    flt_decision *first = s->cube->decisions;
    for (flt_decision *d = first; open_decision(s, d); d++)
        for (;;) {
            option chosen = d->on_path ? best_step(s, d) : best_justification(s, d);
            if (chosen != NO_OPTION && take(s, d, chosen)) break;
            if (chosen == NO_OPTION && d == first) return FLT_CUBE_NO_TEST;
            if (chosen == NO_OPTION) d--;
            if (!max_backtracks--) return FLT_CUBE_GAVE_UP;
            flt_implier_undo(s->m, d->n_trail);
        }
    return FLT_CUBE_GROWN;
}

/* Makes the mandatory assignments: launches and excites the fault, and sensitizes its only path to the stem of its
 * region. */
static bool require_the_unavoidable(search *s) {
    const flt_circuit *c = s->c;
    flt_line line = s->target >> 1;
    if (!flt_require(s->m, flt_exciting_lit(c, s->target))) return false;
    if (c->launch && !flt_require(s->m, flt_launching_lit(c, s->target))) return false;
    flt_node node = flt_line_node(line);
    if (line % 3 && !c->gates[node].is_xor && !flt_require(s->m, c->gates[node].in[2 - line % 3])) return false;
    while (c->gates[node].n_fanout == 1) {
        flt_node reader = c->fanout[c->gates[node].fanout_at];
        const flt_gate *gate = &c->gates[reader];
        if (!gate->is_xor && !flt_require(s->m, gate->in[flt_lit_node(gate->in[0]) == node])) return false;
        node = reader;
    }
    return flt_imply(s->m);
}

/* Finds the nodes from which the fault effect can still reach an observed node. False if it cannot be observed at
 * all. */
static bool find_ways_out(search *s) {
    flt_implier *m = s->m;
    bool *leads_out = s->cube->leads_out;
    for (uint32_t i = 0; i < m->n_cone; i++) {
        leads_out[m->cone[i]] = s->c->gates[m->cone[i]].observed;
        if (s->model) evaluate_model(s->cube, m->cone[i] + m->n_nodes);
    }
    for (uint32_t i = m->n_cone; i-- > 0;) {
        flt_lit lit = 2 * m->cone[i];
        if (s->model && s->model[lit] * s->model[flt_faulty_lit(m, lit)] >= 0) leads_out[m->cone[i]] = false;
        for (unsigned pin = 0; pin < 2 && leads_out[m->cone[i]]; pin++)
            leads_out[flt_lit_node(m->inputs[m->cone[i]].in[pin])] = true;
    }
    return m->n_cone && leads_out[m->cone[0]];
}

static flt_cube_result search_for(search *s, uint32_t max_backtracks) {
    flt_line line = s->target >> 1;
    flt_node node = flt_line_node(line);
    if (s->m->measures->observe[node] == FLT_IMPOSSIBLE || !require_the_unavoidable(s)) return FLT_CUBE_NO_TEST;
    if (node < s->c->first_sink) advance_head(s, node);
    if (node < s->c->first_sink && line % 3) s->head = flt_line_driver(s->c, line);
    if (s->head != FLT_NONE) {
        flt_implier_add_faulty(s->m, s->target);
        if (!find_ways_out(s)) return FLT_CUBE_NO_TEST;
    }
    return decide(s, max_backtracks);
}

/* A search for what is new on the trail from here on. */
static search begin(flt_cube *cube) {
    flt_implier *m = &cube->implier;
    return (search){cube, m, m->circuit, .head = FLT_NONE, .justified.own = m->n_trail};
}

/* Leaves the good values that the target needs on the trail, or nothing. */
static flt_cube_result extend(search s, uint32_t target, uint32_t max_backtracks) {
    uint32_t before = s.m->n_trail;
    s.target = target;
    flt_cube_result result = search_for(&s, max_backtracks);
    if (result != FLT_CUBE_GROWN) flt_implier_undo(s.m, before);
    flt_implier_drop_faulty(s.m, before);
    return result;
}

/* Completing. */

static void keep_completion(flt_cube *cube, const flt_truth *values) {
    memcpy(cube->completion, values, 2 * (size_t)cube->implier.n_nodes * sizeof *values);
    cube->has_completion = true;
}

/* Whether the bits that the cube has gained since the trail was `from` long leave its completion as it is. */
static bool completion_fits(const flt_cube *cube, uint32_t from) {
    const flt_implier *m = &cube->implier;
    for (uint32_t i = from; cube->has_completion && i < m->n_trail; i++)
        if (flt_lit_node(m->trail[i]) < m->circuit->first_gate && cube->completion[m->trail[i]] < 0) return false;
    return cube->has_completion;
}

/* Justifies the trail from `from` on, and all that is deferred. If it cannot, it keeps the old completion and cuts the
 * trail back to `from`. */
static bool complete(flt_cube *cube, uint32_t from, const flt_truth *liked, uint32_t max_backtracks) {
    search s = begin(cube);
    uint32_t end = s.m->n_trail;
    s.justified.own = from;
    s.n_deferred = cube->n_deferred;
    s.liked = liked;
    bool found = decide(&s, max_backtracks) == FLT_CUBE_GROWN;
    if (found) keep_completion(cube, s.m->value);
    flt_implier_undo(s.m, found ? end : from);
    return found;
}

static const flt_truth *last_completion(const flt_cube *cube) { return cube->has_completion ? cube->completion : NULL; }

bool flt_cube_complete_near_model(flt_cube *cube, uint32_t max_backtracks) {
    return complete(cube, cube->implier.n_trail, cube->model, max_backtracks);
}

/* Adding a target. A test with no completion proves nothing, since another test of the fault may have one. */

flt_cube_result flt_cube_add(flt_cube *cube, uint32_t target, uint32_t max_backtracks) {
    uint32_t before = cube->implier.n_trail;
    flt_cube_result result = extend(begin(cube), target, max_backtracks);
    if (result != FLT_CUBE_GROWN || !cube->n_deferred || completion_fits(cube, before)) return result;
    return complete(cube, before, last_completion(cube), max_backtracks) ? FLT_CUBE_GROWN : FLT_CUBE_GAVE_UP;
}

flt_cube_result flt_cube_defer(flt_cube *cube, uint32_t target, uint32_t max_backtracks) {
    search s = begin(cube);
    s.defers = true;
    flt_cube_result result = extend(s, target, max_backtracks);
    if (result != FLT_CUBE_GROWN) return result;
    if (!complete(cube, cube->n_deferred, last_completion(cube), max_backtracks)) return FLT_CUBE_GAVE_UP;
    cube->n_deferred = s.m->n_trail;
    return FLT_CUBE_GROWN;
}

/* A model shows a way at every decision, so a search that follows one cannot fail. */
static void expect_grown(flt_cube_result result) {
    assert(result == FLT_CUBE_GROWN);
    (void)result;
}

void flt_cube_defer_from_model(flt_cube *cube, uint32_t target) {
    search s = begin(cube);
    s.defers = true;
    s.model = cube->model;
    expect_grown(extend(s, target, UINT32_MAX));
    cube->n_deferred = s.m->n_trail;
    if (!cube->has_completion) keep_completion(cube, cube->model);
}

void flt_cube_justify(flt_cube *cube) {
    search s = begin(cube);
    s.model = cube->completion;
    s.justified.own = cube->n_base;
    expect_grown(decide(&s, UINT32_MAX));
    uint32_t end = s.m->n_trail;
    s.n_deferred = cube->n_deferred = cube->n_base;
    cube->has_completion = false;
    if (!cube->n_base) return;
    /* Cut the completion down to the bits for what the circuit requires. */
    expect_grown(decide(&s, UINT32_MAX));
    keep_completion(cube, s.m->value);
    flt_implier_undo(s.m, end);
}
