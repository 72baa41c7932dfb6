#include "atpg/search/cube.h"

#include "base/random.h"

/* One alternative of a decision: its cost in the high half and its number in the low half, so the cheapest is tried
 * first. */
typedef uint64_t option;
#define NO_OPTION UINT64_MAX

struct flt_decision {
    bool on_path;     /* it extends the path from `node`; otherwise it justifies the gate `node` */
    uint32_t node;    /* a node of the faulty circuit too, when justifying */
    uint32_t n_trail; /* the length of the trail before this decision */
    uint32_t n_justified;
    option next; /* all options below this one have been tried */
};

typedef struct {
    flt_cube *cube;
    flt_implier *m;
    const flt_circuit *c;
    uint32_t target;
    const flt_truth *model; /* NULL if the search is free */
    flt_node head;          /* of the path; FLT_NONE once that is observed */
    uint32_t n_justified;   /* the trail is justified up to here */
    uint32_t n_own;         /* in the search for a completion, the cube's own part of the trail ends here */
    const flt_truth *liked; /* values to prefer, or NULL */
} search;

bool flt_cube_init(flt_cube *cube, const flt_circuit *circuit, const flt_measures *measures) {
    size_t n = circuit->n_nodes;
    *cube = (flt_cube){
        .model = FLT_NEW(flt_truth, 4 * n), .leads_out = FLT_NEW(bool, n), .decisions = FLT_NEW(flt_decision, 3 * n)};
    cube->completion = FLT_NEW(flt_truth, circuit->netlist->n_stimuli);
    flt_implier *m = &cube->implier;
    if (!cube->model || !cube->leads_out || !cube->decisions || !cube->completion ||
        !flt_implier_init(m, circuit, measures))
        return false;
    for (uint32_t i = 0; i < circuit->n_required; i++) flt_require(m, circuit->required[i]);
    flt_imply(m);
    cube->n_base = m->n_trail;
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
    if (s->liked && s->liked[lit] > 0) return 0;
    flt_lit good = flt_good_lit(s->m, lit);
    uint32_t cost = s->m->measures->control[good];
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
    s->n_justified = d->n_justified;
    if (!d->on_path) return flt_require(s->m, justifying_lit(s, d->node, (uint32_t)chosen)) && flt_imply(s->m);
    flt_lit out = stepping_lit(s, d->node, (uint32_t)chosen);
    advance_head(s, flt_lit_node(out));
    return flt_require(s->m, out) && flt_require(s->m, flt_faulty_lit(s->m, out) ^ 1) && flt_imply(s->m);
}

/* False if there is nothing left to decide. */
static bool open_decision(search *s, flt_decision *d) {
    bool on_path = s->head != FLT_NONE;
    while (!on_path && s->n_justified < s->m->n_trail && is_justified(s, s->m->trail[s->n_justified]))
        if (++s->n_justified == s->cube->n_base) s->n_justified = s->n_own;
    if (!on_path && s->n_justified == s->m->n_trail) return false;
    uint32_t node = on_path ? s->head : flt_lit_node(s->m->trail[s->n_justified]);
    *d = (flt_decision){on_path, node, s->m->n_trail, s->n_justified, 0};
    return true;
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

/* Makes the mandatory assignments: excites the fault, and sensitizes its only path to the stem of its region. */
static bool require_the_unavoidable(search *s) {
    const flt_circuit *c = s->c;
    flt_line line = s->target >> 1;
    if (!flt_require(s->m, flt_exciting_lit(c, s->target))) return false;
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

/* Completing. */

/* Whether the bits that the cube has gained since the trail was `from` long leave its completion as it is. */
static bool completion_fits(const flt_cube *cube, uint32_t from) {
    const flt_implier *m = &cube->implier;
    for (uint32_t i = from; cube->has_completion && i < m->n_trail; i++) {
        flt_node node = flt_lit_node(m->trail[i]);
        if (node < m->circuit->first_gate && cube->completion[node - FLT_FIRST_SOURCE] == -m->value[2 * (size_t)node])
            return false;
    }
    return cube->has_completion;
}

/* Keeps the old completion if it finds none. */
static bool complete(flt_cube *cube, const flt_truth *model, const flt_truth *liked, uint32_t max_backtracks) {
    flt_implier *m = &cube->implier;
    search s = {cube, m, m->circuit, .model = model, .head = FLT_NONE, .n_own = m->n_trail, .liked = liked};
    bool found = decide(&s, max_backtracks) == FLT_CUBE_GROWN;
    for (uint32_t column = 0; found && column < s.c->netlist->n_stimuli; column++)
        cube->completion[column] = m->value[2 * (size_t)flt_source(column)];
    cube->has_completion |= found;
    flt_implier_undo(m, s.n_own);
    return found;
}

bool flt_cube_complete_near_model(flt_cube *cube, uint32_t max_backtracks) {
    return complete(cube, NULL, cube->model, max_backtracks);
}

static flt_cube_result add(flt_cube *cube, uint32_t target, const flt_truth *model, uint32_t max_backtracks) {
    flt_implier *m = &cube->implier;
    uint32_t before = m->n_trail;
    search s = {cube, m, m->circuit, target, model, .head = FLT_NONE, .n_justified = before};
    flt_cube_result result = search_for(&s, max_backtracks);
    if (result != FLT_CUBE_GROWN) flt_implier_undo(m, before);
    flt_implier_drop_faulty(m, before);
    if (result != FLT_CUBE_GROWN || !cube->n_base || completion_fits(cube, before)) return result;
    if (complete(cube, model, NULL, max_backtracks)) return FLT_CUBE_GROWN;
    flt_implier_undo(m, before);
    return FLT_CUBE_GAVE_UP; /* Another test of the fault may have a completion. */
}

flt_cube_result flt_cube_add(flt_cube *cube, uint32_t target, uint32_t max_backtracks) {
    return add(cube, target, NULL, max_backtracks);
}

flt_cube_result flt_cube_add_from_model(flt_cube *cube, uint32_t target) {
    return add(cube, target, cube->model, UINT32_MAX);
}
