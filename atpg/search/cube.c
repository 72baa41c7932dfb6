#include "atpg/search/cube.h"

#include "atpg/search/fault_cone.h"
#include "base/random.h"
#include "base/search_limits.h"

#include <assert.h>
#include <string.h>

/* What a value costs more if the completion has its opposite. The same holds for a model that is to be kept close. */
enum { OPPOSITE_COST = 1000 };
/* What every choice weighs where costs are ignored: enough that the noise seldom ties. */
enum { EVEN_WEIGHT = 1 << 16 };

/* What an equation weighs in the count of work. */
enum { EQUATION_VISITS = 16 };

/* Where the search stood before a decision. */
struct flt_decision {
    flt_completion_mark completion;
    flt_node head;
    uint32_t n_needs, n_equations;
};

typedef struct {
    flt_cube *cube;
    flt_implier *m;
    flt_completion *completion;
    const flt_circuit *c;
    const flt_truth *known; /* the implier's values, or those of a model that leaves nothing to decide */
    const flt_truth *liked;
    flt_node head; /* of the path; FLT_NONE once that is observed */
    uint32_t n_decisions, n_conflicts;
    uint32_t n_unavoidable; /* the length of the trail before the first decision */
    bool is_stuck;          /* in a conflict that cannot be analysed */
    bool path_first;        /* it justifies nothing until the path is whole */
    bool lost_tests;        /* it has ruled out more than it can prove */
} search;

bool flt_cube_init(flt_cube *cube, const flt_guide *guide) {
    const flt_circuit *circuit = guide->circuit;
    size_t n = circuit->n_nodes;
    *cube = (flt_cube){.model = FLT_NEW(flt_truth, 6 * n),
                       .decisions = FLT_NEW(flt_decision, 3 * n),
                       .decided_at = FLT_NEW(uint32_t, 3 * n),
                       .is_empty = true,
                       .needs = FLT_NEW(flt_lit, n),
                       .is_needed = FLT_NEW(bool, n)};
    flt_implier *m = &cube->implier;
    if (!cube->model || !cube->decisions || !cube->decided_at || !cube->needs || !cube->is_needed ||
        !flt_implier_init(m, guide) || !flt_completion_init(&cube->completion, m) ||
        !flt_learner_init(&cube->learner, m))
        return false;
    for (uint32_t i = 0; i < circuit->n_required; i++) flt_require(m, circuit->required[i]);
    flt_imply(m);
    cube->n_base = m->n_trail;
    return true;
}

void flt_cube_release(flt_cube *cube) {
    flt_implier_release(&cube->implier);
    flt_completion_release(&cube->completion);
    flt_learner_release(&cube->learner);
    flt_encoder_release(&cube->encoder);
    free(cube->model);
    free(cube->decisions);
    free(cube->decided_at);
    free(cube->needs);
    free(cube->is_needed);
}

static void undo_trail(flt_cube *cube, uint32_t n_trail) {
    flt_implier_undo(&cube->implier, n_trail);
    cube->learner.n_placed = FLT_MIN(cube->learner.n_placed, n_trail);
}

static void note_need(flt_cube *cube, flt_lit lit) {
    if (cube->is_needed[flt_lit_node(lit)]) return;
    cube->is_needed[flt_lit_node(lit)] = true;
    cube->needs[cube->n_needs++] = lit;
}

static void undo_needs(flt_cube *cube, uint32_t n_needs) {
    while (cube->n_needs > n_needs) cube->is_needed[flt_lit_node(cube->needs[--cube->n_needs])] = false;
}

void flt_cube_clear(flt_cube *cube) {
    undo_trail(cube, cube->n_base);
    undo_needs(cube, 0);
    flt_completion_clear(&cube->completion);
    flt_gf2_system_undo(&cube->encoder.system, 0);
    cube->is_empty = true;
}

static void evaluate_model(flt_cube *cube, uint32_t gate) {
    flt_truth_set(cube->model, 2 * gate, flt_gate_truth(&cube->implier, cube->model, gate));
}

void flt_cube_set_model(flt_cube *cube, const uint8_t *pattern) {
    static const flt_truth truth[] = {[FLT_ZERO] = -1, [FLT_ONE] = 1, [FLT_X] = 0};
    const flt_implier m = cube->implier; /* a copy, which the stores below cannot be thought to change */
    flt_truth *model = cube->model;
    cube->model_pattern = pattern;
    flt_truth_set(model, FLT_LIT_ONE, 1);
    for (uint32_t column = 0; column < m.circuit->netlist->n_stimuli; column++)
        flt_truth_set(model, 2 * flt_source(column), truth[pattern[column]]);
    for (flt_node node = m.circuit->first_gate, end = m.circuit->first_sink; node < end; node++)
        flt_truth_set(model, 2 * node, flt_gate_truth(&m, model, node));
}

bool flt_cube_get_bits(const flt_cube *cube, flt_cube_bits *bits) {
    const flt_completion *completion = &cube->completion;
    bits->n = 0;
    for (uint32_t i = 0; i < completion->n_nodes; i++) {
        flt_lit lit = 2 * completion->nodes[i];
        if (lit >= 2 * cube->implier.circuit->first_gate || !completion->value[lit]) continue;
        if (!FLT_PUSH(*bits, lit ^ (completion->value[lit] < 0))) return false;
    }
    const flt_encoder *encoder = &cube->encoder;
    for (uint32_t i = 0; i < encoder->system.rank; i++)
        if (flt_bit_column(encoder->lits[i]) >= encoder->encoding->first_bit && !FLT_PUSH(*bits, encoder->lits[i]))
            return false;
    return true;
}

/* Choosing. */

static bool follows_model(const search *s) { return s->known == s->cube->model; }

/* The cost of making a literal true. */
static uint32_t cost_of(const search *s, flt_lit lit) {
    if (s->known[lit] < 0 || (follows_model(s) && !s->known[lit])) return FLT_IMPOSSIBLE;
    if (s->completion->value[lit] > 0) return 0;
    flt_lit good = flt_good_lit(s->m, lit);
    uint32_t cost = s->m->guide->measures.control[good];
    if (cost == FLT_IMPOSSIBLE) return FLT_IMPOSSIBLE - 1;
    if (s->m->value[lit]) return 0;
    return s->liked[good] < 0 ? flt_cost_add(cost, OPPOSITE_COST) : cost;
}

/* A cost as a key to compare, with the cube's noise in it. */
static uint64_t weigh(const search *s, uint32_t cost, flt_lit option) {
    if (cost >= FLT_IMPOSSIBLE - 1) return (uint64_t)cost << 4;
    uint32_t weight = s->cube->ignores_costs ? EVEN_WEIGHT : 4 * FLT_MIN(cost, FLT_IMPOSSIBLE / 4);
    return weight + (s->cube->noise ? flt_random_below(flt_splitmix(s->cube->noise, option), weight + 4) : 0);
}

static flt_lit cheaper(const search *s, flt_lit a, uint32_t cost_of_a, flt_lit b, uint32_t cost_of_b) {
    return weigh(s, cost_of_a, a) <= weigh(s, cost_of_b, b) ? a : b;
}

static flt_lit true_lit(const search *s, flt_lit lit) { return lit ^ (s->known[lit] < 0); }
static void want(search *s, flt_lit lit) { flt_completion_want(s->completion, s->m, lit); }

static void need(search *s, flt_lit lit) {
    note_need(s->cube, lit);
    want(s, lit);
}

static void open_decision(search *s) {
    s->cube->decided_at[s->n_decisions] = s->m->n_trail;
    s->cube->decisions[s->n_decisions++] =
        (flt_decision){s->completion->now, s->head, s->cube->n_needs, s->cube->encoder.system.rank};
}

static bool decide(search *s, flt_lit lit) {
    open_decision(s);
    flt_require(s->m, lit);
    return flt_imply(s->m);
}

/* A literal cannot serve, as when supporting it would take an X, unless the false literal `way_out` were true. Calling
 * that a conflict may lose the tests in which the literal is true but is not relied on. */
static bool rule_out(search *s, flt_lit lit, flt_lit way_out) {
    s->lost_tests = true;
    return flt_force(s->m, lit ^ 1, s->known[way_out] < 0 ? way_out : FLT_LIT_ZERO, FLT_LIT_ZERO);
}

/* Whether the tester sees a sink, under masks that this sets. */
static bool show_sink(const search *s, flt_node sink) {
    flt_encoder *encoder = &s->cube->encoder;
    if (!encoder->encoding) return true;
    uint32_t response = sink - s->c->first_sink;
    if (response < s->c->netlist->n_outputs) return !s->c->netlist->masked[response];
    return flt_encoder_show(encoder, response, follows_model(s) ? s->cube->model_pattern : NULL);
}

/* The same for any node, by one of the sinks that read it. */
static bool show(const search *s, flt_node node) {
    const flt_gate *gate = &s->c->gates[node];
    if (!gate->observed || !s->cube->encoder.encoding) return gate->observed;
    const flt_node *readers = flt_readers(s->c, node);
    for (uint32_t i = 0; i < gate->n_fanout; i++)
        if (readers[i] >= s->c->first_sink && show_sink(s, readers[i])) return true;
    return false;
}

static bool can_show(const search *s, flt_node node) {
    flt_gf2_system *system = &s->cube->encoder.system;
    uint32_t rank = system->rank;
    bool shows = show(s, node);
    if (system->rank > rank) flt_gf2_system_undo(system, rank);
    return shows;
}

/* Extending the path. Each of the steps below returns false on a conflict. */

static uint32_t cost_of_step(const search *s, flt_node reader) {
    const flt_lit *in = s->m->inputs[reader].in;
    flt_lit side = in[flt_lit_node(in[0]) == s->head];
    uint32_t cost = cost_of(s, side);
    if (s->m->is_xor[reader]) cost = FLT_MIN(cost, cost_of(s, side ^ 1));
    /* A side input with the wrong good value carries the fault effect too. */
    return flt_cost_add(s->m->guide->measures.observe[reader], cost == FLT_IMPOSSIBLE ? 0 : cost);
}

static flt_node best_reader(const search *s) {
    const flt_node *readers = flt_readers(s->c, s->head);
    flt_node best = FLT_NONE;
    uint64_t least = UINT64_MAX;
    for (uint32_t i = 0; i < s->c->gates[s->head].n_fanout; i++) {
        flt_truth on_path = s->known[flt_path_lit(s->m, readers[i])];
        if (s->m->role[readers[i]] != FLT_IN_CONE || on_path < 0) continue;
        if (on_path > 0 && !follows_model(s)) return readers[i];
        uint64_t weight = weigh(s, cost_of_step(s, readers[i]), flt_path_lit(s->m, readers[i]));
        if (weight < least) best = readers[i];
        least = FLT_MIN(least, weight);
    }
    return best;
}

/* The good value to try for the head, where implication leaves it open. */
static flt_lit best_polarity(const search *s) {
    const flt_lit *in = s->m->inputs[s->head].in;
    flt_lit out = 2 * s->head;
    unsigned pin = !s->known[in[0]];
    bool is_0 = s->known[in[pin]] < 0;
    if (!s->m->is_xor[s->head]) return out ^ is_0;
    return cheaper(s, out ^ is_0, cost_of(s, in[!pin] ^ 1), out ^ !is_0, cost_of(s, in[!pin]));
}

static bool extend_path(search *s) {
    flt_lit good = 2 * s->head;
    if (!s->known[good]) return decide(s, best_polarity(s));
    need(s, true_lit(s, good));
    want(s, true_lit(s, flt_faulty_lit(s->m, good)));
    if (show(s, s->head)) {
        s->head = FLT_NONE;
        return true;
    }
    flt_node reader = best_reader(s);
    if (reader == FLT_NONE) return !follows_model(s) && rule_out(s, flt_path_lit(s->m, s->head), FLT_LIT_ZERO);
    bool consistent = s->known[flt_path_lit(s->m, reader)] || decide(s, flt_path_lit(s->m, reader));
    s->head = reader;
    return consistent;
}

/* Justifying. */

static flt_lit best_input(const search *s, flt_lit lit) {
    const flt_lit *in = s->m->inputs[flt_lit_node(lit)].in;
    if (!s->m->is_xor[flt_lit_node(lit)])
        return cheaper(s, in[0] ^ 1, cost_of(s, in[0] ^ 1), in[1] ^ 1, cost_of(s, in[1] ^ 1));
    flt_lit partner = in[1] ^ !flt_lit_inverted(lit);
    return cheaper(s, in[0], flt_cost_add(cost_of(s, in[0]), cost_of(s, partner)), in[0] ^ 1,
                   flt_cost_add(cost_of(s, in[0] ^ 1), cost_of(s, partner ^ 1)));
}

static bool is_impossible(const search *s, flt_lit lit) {
    const flt_guide *guide = s->m->guide;
    return guide->reads_x && flt_is_good_lit(s->m, lit) && guide->measures.control[lit] == FLT_IMPOSSIBLE;
}

/* Gives the encoder a bit. The conflict, if there is one, is between the bits whose equations add up to its opposite.
 * Leaving the masks out of that may lose tests. */
static bool encode(search *s, flt_lit bit) {
    flt_encoder *encoder = &s->cube->encoder;
    flt_learner *learner = &s->cube->learner;
    s->m->n_visits += EQUATION_VISITS;
    if (flt_encoder_add(encoder, bit)) return true;
    const uint64_t *sum = flt_gf2_system_explain(&encoder->system);
    learner->lits[0] = bit ^ 1;
    learner->n_lits = 1;
    for (uint32_t i = 0; i < encoder->system.rank; i++) {
        if (!flt_bit(sum, i)) continue;
        if (flt_bit_column(encoder->lits[i]) < encoder->encoding->first_bit)
            learner->lits[learner->n_lits++] = encoder->lits[i] ^ 1;
        else
            s->lost_tests = true;
    }
    s->is_stuck = !flt_learner_pose(learner, s->m);
    return false;
}

/* Supports the newest value on the agenda. Going depth first reaches the sources soon, and what those imply forwards
 * settles much of the rest. */
static bool justify_next(search *s) {
    flt_completion *completion = s->completion;
    flt_lit lit = flt_completion_next(completion);
    uint32_t gate = flt_lit_node(lit);
    const flt_lit *in = s->m->inputs[gate].in;
    flt_lit first = FLT_LIT_ONE, second = FLT_LIT_ONE;
    s->m->n_visits += 2;
    if (is_impossible(s, lit)) return rule_out(s, lit, FLT_LIT_ZERO);
    if (gate < s->c->first_gate) {
        if (flt_encoder_solves(&s->cube->encoder) && !encode(s, lit)) return false;
        first = flt_next_in_load(s->c, lit);
    } else if (flt_gate_truth(s->m, completion->value, gate) != completion->value[2 * (size_t)gate]) {
        bool needs_both = s->m->is_xor[gate] || !flt_lit_inverted(lit);
        first = needs_both && s->known[in[0]] ? true_lit(s, in[0]) : best_input(s, lit);
        if (!needs_both && is_impossible(s, first)) return rule_out(s, lit, in[0] ^ in[1] ^ first);
        if (!s->known[first] && !decide(s, first)) return false;
        if (needs_both) second = true_lit(s, in[1]);
    }
    flt_completion_tick_off(completion);
    want(s, first);
    want(s, second);
    return true;
}

/* The search. */

static void go_back(search *s, uint32_t n_decisions) {
    if (n_decisions == s->n_decisions) return;
    const flt_decision *d = &s->cube->decisions[s->n_decisions = n_decisions];
    undo_trail(s->cube, s->cube->decided_at[n_decisions]);
    undo_needs(s->cube, d->n_needs);
    flt_completion_undo(s->completion, d->completion);
    flt_gf2_system_undo(&s->cube->encoder.system, d->n_equations);
    s->head = d->head;
}

static bool step(search *s) {
    bool follows_conflicts = s->n_conflicts >= FLT_ATPG_GUIDED_CONFLICTS;
    flt_lit lit = follows_conflicts ? flt_learner_suggest(&s->cube->learner, s->m) : FLT_NONE;
    if (lit != FLT_NONE) return decide(s, lit);
    bool extends = s->head != FLT_NONE && (s->path_first || flt_completion_is_done(s->completion));
    return extends ? extend_path(s) : justify_next(s);
}

static flt_cube_result solve(search *s, uint32_t max_conflicts) {
    flt_cube *cube = s->cube;
    const flt_completion *completion = s->completion;
    s->n_unavoidable = s->m->n_trail;
    while (!completion->overflowed) {
        if (s->head == FLT_NONE && flt_completion_is_done(completion)) return FLT_CUBE_GROWN;
        for (bool consistent = step(s); !consistent; consistent = flt_imply(s->m)) {
            if (s->is_stuck || follows_model(s)) return FLT_CUBE_GAVE_UP;
            uint32_t n_kept = flt_learner_analyse(&cube->learner, s->m, cube->decided_at, s->n_decisions);
            if (n_kept == FLT_NONE) return FLT_CUBE_NO_TEST;
            if (s->n_conflicts++ == max_conflicts) return FLT_CUBE_GAVE_UP;
            go_back(s, n_kept);
            if (!flt_learner_keep(&cube->learner, s->m)) return FLT_CUBE_GAVE_UP;
        }
    }
    return FLT_CUBE_GAVE_UP;
}

static bool require_need(search *s, flt_lit lit) {
    if (s->m->guide->measures.control[lit] == FLT_IMPOSSIBLE || !flt_require(s->m, lit)) return false;
    note_need(s->cube, lit);
    return true;
}

/* Makes the mandatory assignments: launches and excites the fault, and sensitizes its only path to the stem of its
 * region. */
static bool require_the_unavoidable(search *s, uint32_t target) {
    const flt_circuit *c = s->c;
    flt_line line = target >> 1;
    flt_node node = flt_line_node(line);
    if (s->m->guide->measures.observe[node] == FLT_IMPOSSIBLE) return false;
    if (!require_need(s, flt_exciting_lit(c, target))) return false;
    if (c->launch && !require_need(s, flt_launching_lit(c, target))) return false;
    if (line % 3 && !c->gates[node].is_xor && !require_need(s, c->gates[node].in[2 - line % 3])) return false;
    while (c->gates[node].n_fanout == 1 && !c->gates[node].observed) {
        flt_node reader = *flt_readers(c, node);
        const flt_gate *gate = &c->gates[reader];
        if (!gate->is_xor && !require_need(s, gate->in[flt_lit_node(gate->in[0]) == node])) return false;
        node = reader;
    }
    return flt_imply(s->m);
}

/* Puts the model's paths in place of the implier's: those on which it shows a difference up to an observed node. */
static void find_paths_of_model(search *s) {
    const flt_implier *m = s->m;
    flt_truth *model = s->cube->model;
    for (uint32_t i = 0; i < m->n_cone; i++) {
        evaluate_model(s->cube, m->cone[i] + m->n_nodes);
        model[flt_path_lit(m, m->cone[i])] = can_show(s, m->cone[i]) ? 1 : -1;
    }
    for (uint32_t i = m->n_cone; i-- > 0;) {
        flt_lit lit = 2 * m->cone[i];
        flt_truth *on_path = &model[flt_path_lit(m, m->cone[i])];
        if (model[lit] * model[flt_faulty_lit(m, lit)] >= 0) *on_path = -1;
        for (unsigned pin = 0; pin < 2 && *on_path > 0; pin++)
            model[flt_path_lit(m, flt_lit_node(m->inputs[m->cone[i]].in[pin]))] = 1;
    }
}

/* The model detects the fault somewhere, but perhaps not at one of the nearest nodes. False if the encoder can show
 * none. */
static bool widen_to_path_of_model(search *s, uint32_t target, uint32_t max_cone) {
    for (find_paths_of_model(s); s->known[flt_path_lit(s->m, s->m->cone[0])] < 0; find_paths_of_model(s)) {
        if (max_cone >= s->m->n_nodes) return false;
        max_cone = (uint32_t)FLT_MIN(4 * (uint64_t)max_cone, UINT32_MAX);
        flt_fault_cone_drop(s->m, s->n_unavoidable);
        flt_fault_cone_add(s->m, target, max_cone);
    }
    return true;
}

static void want_the_required(search *s) {
    for (uint32_t i = 0; s->cube->is_empty && i < s->c->n_required; i++) want(s, s->c->required[i]);
}

static flt_cube_result refuse(search *s, uint32_t first_assigned) {
    if (s->m->conflict.lit != FLT_NONE) s->cube->blame = flt_learner_blame(&s->cube->learner, s->m, first_assigned);
    return FLT_CUBE_NO_TEST;
}

static flt_cube_result search_for(search *s, uint32_t target, flt_cube_limits limits) {
    uint32_t first_need = s->cube->n_needs, first_assigned = s->m->n_trail;
    s->cube->blame = (flt_blame){.shut = FLT_NONE};
    s->m->conflict.lit = FLT_NONE;
    s->path_first = limits.path_first || follows_model(s);
    if (!require_the_unavoidable(s, target)) return refuse(s, first_assigned);
    if (flt_line_node(target >> 1) < s->c->first_sink) {
        s->n_unavoidable = s->m->n_trail;
        s->lost_tests = !flt_fault_cone_add(s->m, target, limits.max_cone);
        if (!s->m->n_cone) return FLT_CUBE_NO_TEST;
        if (follows_model(s) && !widen_to_path_of_model(s, target, limits.max_cone)) return FLT_CUBE_GAVE_UP;
        if (!follows_model(s) && !flt_fault_cone_require_path(s->m)) return refuse(s, first_assigned);
        s->head = s->m->cone[0];
    } else if (!show_sink(s, flt_line_node(target >> 1))) {
        return FLT_CUBE_GAVE_UP;
    }
    for (uint32_t i = first_need; i < s->cube->n_needs; i++) want(s, s->cube->needs[i]);
    want_the_required(s);
    return solve(s, limits.max_conflicts);
}

static search begin(flt_cube *cube) {
    flt_implier *m = &cube->implier;
    return (search){cube, m, &cube->completion, m->circuit, m->value, cube->completion.value, .head = FLT_NONE};
}

/* The good values that support faulty ones are needed too. With those, any completion detects the fault. */
static void note_needs_of_cone(search *s) {
    const flt_completion *completion = s->completion;
    for (uint32_t i = 0; i < completion->now.n_agenda; i++) {
        if (flt_is_good_lit(s->m, completion->agenda[i])) continue;
        flt_inputs support = flt_completion_support(completion, s->m, completion->agenda[i]);
        for (unsigned k = 0; k < 2; k++)
            if (flt_is_good_lit(s->m, support.in[k])) note_need(s->cube, support.in[k]);
    }
}

/* What the completion has cannot conflict with what was implied from the needs. */
static void expect(bool consistent) {
    assert(consistent);
    (void)consistent;
}

static flt_cube_result extend(search s, uint32_t target, flt_cube_limits limits, bool defers) {
    flt_cube *cube = s.cube;
    flt_completion *completion = s.completion;
    uint32_t first_assigned = s.m->n_trail, first_need = cube->n_needs, n_equations = cube->encoder.system.rank;
    flt_cube_result result = search_for(&s, target, limits);
    defers &= !flt_encoder_solves(&cube->encoder);

    bool grown = result == FLT_CUBE_GROWN;
    /* Learnt clauses can imply values that three-valued simulation would not give, so those do not stay. */
    if (!grown || defers || s.n_conflicts) undo_trail(cube, grown ? s.n_unavoidable : first_assigned);
    if (grown) {
        note_needs_of_cone(&s);
    } else {
        undo_needs(cube, first_need);
        flt_gf2_system_undo(&cube->encoder.system, n_equations);
        flt_completion_undo(completion, (flt_completion_mark){0});
    }
    flt_learner_forget(&cube->learner, s.m);
    flt_fault_cone_drop(s.m, first_assigned);
    cube->learner.n_placed = FLT_MIN(cube->learner.n_placed, first_assigned);
    for (uint32_t i = first_need; i < cube->n_needs; i++) expect(flt_require(s.m, cube->needs[i]));
    for (uint32_t i = 0; !defers && i < completion->now.n_agenda; i++)
        if (flt_lit_node(completion->agenda[i]) < s.c->first_gate) expect(flt_require(s.m, completion->agenda[i]));
    expect(flt_imply(s.m));
    flt_completion_commit(completion, s.m);
    cube->is_empty &= !grown;
    return result == FLT_CUBE_NO_TEST && s.lost_tests ? FLT_CUBE_GAVE_UP : result;
}

flt_cube_result flt_cube_add(flt_cube *cube, uint32_t target, flt_cube_limits limits) {
    return extend(begin(cube), target, limits, false);
}

flt_cube_result flt_cube_defer(flt_cube *cube, uint32_t target, flt_cube_limits limits) {
    return extend(begin(cube), target, limits, true);
}

/* A model shows a way at every choice, so a search that follows one meets no conflict in the circuit. */
bool flt_cube_defer_from_model(flt_cube *cube, uint32_t target) {
    search s = begin(cube);
    s.known = cube->model;
    bool grown = extend(s, target, (flt_cube_limits){.max_cone = FLT_PACK_CONE_NODES}, true) == FLT_CUBE_GROWN;
    expect(grown || cube->encoder.encoding);
    return grown;
}

bool flt_cube_complete_near_model(flt_cube *cube, uint32_t max_conflicts) {
    search s = begin(cube);
    s.liked = cube->model;
    want_the_required(&s);
    bool found = solve(&s, max_conflicts) == FLT_CUBE_GROWN;
    undo_trail(cube, cube->n_base);
    flt_learner_forget(&cube->learner, s.m);
    if (!found) flt_completion_undo(s.completion, (flt_completion_mark){0});
    if (!found) flt_gf2_system_undo(&cube->encoder.system, 0);
    flt_completion_commit(s.completion, s.m);
    cube->is_empty = !found;
    return found;
}

/* Adds all that supports the needs from `first` on to the needs. */
static void need_supports(flt_cube *cube, uint32_t first) {
    for (uint32_t i = first; i < cube->n_needs; i++) {
        if (!cube->completion.is_listed[flt_lit_node(cube->needs[i])]) continue; /* a constant */
        flt_inputs support = flt_completion_support(&cube->completion, &cube->implier, cube->needs[i]);
        for (unsigned k = 0; k < 2; k++) note_need(cube, support.in[k]);
    }
}

void flt_cube_justify(flt_cube *cube) {
    flt_implier *m = &cube->implier;
    flt_completion *completion = &cube->completion;
    if (flt_encoder_solves(&cube->encoder)) return;
    need_supports(cube, 0);
    uint32_t n_fixed = cube->n_needs;
    for (uint32_t i = 0; i < m->circuit->n_required; i++) note_need(cube, m->circuit->required[i]);
    need_supports(cube, n_fixed);
    for (uint32_t i = 0; i < completion->n_nodes; i++)
        if (!cube->is_needed[completion->nodes[i]]) flt_truth_set(completion->value, 2 * completion->nodes[i], 0);
    undo_needs(cube, n_fixed);
    for (uint32_t i = 0; i < n_fixed; i++) expect(flt_require(m, cube->needs[i]));
    expect(flt_imply(m));
}
