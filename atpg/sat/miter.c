/* The good and the faulty circuit side by side, with a path of differences from the fault to a sink (Larrabee, "Test
 * pattern generation using Boolean satisfiability", 1992). Such a path exists in three values too: a gate shows 0
 * against 1 only if one of its inputs does.
 *
 * Most redundancy is local, so windows around the fault come first. In a window, a path need only reach the edge, and
 * what comes in from outside is free. That loses no test, since giving an X a value undoes no difference. Most tests
 * are easy, so the paths to one sink come next, and the whole cone only after those. */
#include "atpg/sat/miter.h"

#include "atpg/sat/signal.h"
#include "base/search_limits.h"
#include "sim/logic/queue.h"

enum {
    NEEDS_0 = 1, /* every test gives the good node this value */
    NEEDS_1 = 2,
    IN_CONE = 4,    /* the fault can reach it */
    ON_PATHS = 8,   /* in the cone and in the window */
    IN_WINDOW = 16, /* it is encoded in the formula */
    EXPANDED = 32,  /* its inputs are encoded too */
    DOMINATOR = 64  /* every path goes through it */
};

typedef struct {
    flt_signal good, faulty;
    flt_term active;   /* the path goes through it */
    uint32_t distance; /* from the fault, in gates */
} node_terms;

typedef struct {
    flt_node *at; /* [n_nodes] */
    uint32_t n;
} node_list;

typedef enum {
    RELAXED,  /* the window loses no test, so it can prove that there is none */
    NARROWED, /* the window has only some paths, and each solution is a test */
    EXACT
} window_kind;

struct flt_sat {
    const flt_circuit *c;
    const flt_sat_query *query;
    bool frees_x;
    flt_node root;     /* the node that the fault acts on */
    uint8_t *marks;    /* [n_nodes] zero between queries */
    node_terms *terms; /* [n_nodes] */
    flt_term *clause;  /* room for a node and its readers */
    node_list cone, window;
    flt_queue queue;
    flt_formula formula;
};

flt_sat *flt_sat_new(const flt_circuit *circuit) {
    flt_sat *s = FLT_NEW(flt_sat, 1);
    if (!s) return NULL;
    uint32_t n = circuit->n_nodes, widest = 0;
    for (flt_node node = 0; node < n; node++) widest = FLT_MAX(widest, (uint32_t)circuit->gates[node].n_fanout);
    s->c = circuit;
    s->marks = FLT_NEW(uint8_t, n);
    s->terms = FLT_NEW(node_terms, n);
    s->clause = FLT_NEW(flt_term, widest + 1);
    s->cone.at = FLT_NEW(flt_node, n);
    s->window.at = FLT_NEW(flt_node, n);
    if (!(s->marks && s->terms && s->clause && s->cone.at && s->window.at && flt_queue_init(&s->queue, n))) {
        flt_sat_free(s);
        return NULL;
    }
    return s;
}

void flt_sat_free(flt_sat *sat) {
    if (!sat) return;
    free(sat->marks);
    free(sat->terms);
    free(sat->clause);
    free(sat->cone.at);
    free(sat->window.at);
    free(sat->queue.bits);
    flt_formula_release(&sat->formula);
    free(sat);
}

static flt_signal evaluate(flt_formula *f, bool is_xor, const flt_signal in[2]) {
    const flt_term *a = in[0].is, *b = in[1].is;
    if (flt_signal_is_binary(in[0]) && flt_signal_is_binary(in[1]))
        return flt_signal_binary(is_xor ? flt_formula_xor(f, a[1], b[1]) : flt_formula_and(f, a[1], b[1]));
    flt_signal out;
    for (unsigned v = 0; v < 2; v++)
        if (is_xor) {
            flt_term first = flt_formula_and(f, a[0], b[v]);
            out.is[v] = flt_formula_or(f, first, flt_formula_and(f, a[1], b[!v]));
        } else {
            out.is[v] = v ? flt_formula_and(f, a[1], b[1]) : flt_formula_or(f, a[0], b[0]);
        }
    return out;
}

static const flt_node *readers(const flt_sat *s, flt_node node) { return s->c->fanout + s->c->gates[node].fanout_at; }

static bool is_exposed(const flt_sat *s, flt_node node) {
    return s->query->unconstrained && s->c->gates[node].is_exposed;
}

/* Whether a node can have either value, whatever its inputs are. */
static bool is_free(const flt_sat *s, flt_node node) { return s->query->unconstrained && s->c->gates[node].is_assumed; }

static bool is_observed(const flt_sat *s, flt_node node) {
    if (node < s->c->first_sink) return is_exposed(s, node);
    uint32_t column = node - s->c->first_sink;
    return s->query->unconstrained || column >= s->c->netlist->n_outputs || !s->c->netlist->masked[column];
}

static bool is_stuck_input(const flt_sat *s, flt_node node, unsigned input) {
    return s->query->target >> 1 == flt_output_line(node) + 1 + input;
}

static void find_cone(flt_sat *s) {
    bool may_have_ended = false;
    s->cone.n = 0;
    flt_queue_push(&s->queue, s->root);
    for (flt_node node = s->root; s->queue.count;) {
        node = s->cone.at[s->cone.n++] = flt_queue_pop(&s->queue, node);
        s->marks[node] = s->queue.count || may_have_ended ? IN_CONE : IN_CONE | DOMINATOR;
        may_have_ended |= node >= s->c->first_sink || is_exposed(s, node);
        for (uint32_t i = 0; i < s->c->gates[node].n_fanout; i++) flt_queue_push(&s->queue, readers(s, node)[i]);
    }
}

static void include(flt_sat *s, flt_node node, unsigned marks) {
    if (!(s->marks[node] & IN_WINDOW)) s->window.at[s->window.n++] = node;
    s->marks[node] |= IN_WINDOW | marks;
}

static uint32_t count_required(const flt_sat *s) { return s->query->unconstrained ? 0 : s->c->n_required; }

static void include_lits(flt_sat *s, const flt_lit *lits, uint32_t n) {
    for (uint32_t i = 0; i < n; i++) include(s, flt_lit_node(lits[i]), 0);
}

/* A fault that only lacks a launch is not redundant, so a query without constraints needs none. */
static void include_launch(flt_sat *s) {
    if (!s->c->launch || s->query->unconstrained) return;
    flt_lit lit = flt_launching_lit(s->c, s->query->target);
    include(s, flt_lit_node(lit), flt_lit_inverted(lit) ? NEEDS_0 : NEEDS_1);
}

/* The literal whose load a source shares, or FLT_NONE. */
static flt_lit leader_of(const flt_sat *s, flt_node node) {
    const flt_netlist *nl = s->c->netlist;
    if (!nl->test_access.copies || node < flt_source(nl->n_inputs) || node >= s->c->first_gate ||
        s->query->unconstrained)
        return FLT_NONE;
    flt_load_copy copy = nl->test_access.copies[node - flt_source(nl->n_inputs)];
    return copy.leader == FLT_NONE ? FLT_NONE : 2 * flt_source(nl->n_inputs + copy.leader) + copy.inverts;
}

/* Grows the window backwards, breadth first, and sorts it. True if that reached the sources everywhere. */
static bool add_support(flt_sat *s, uint32_t max_nodes) {
    node_list *w = &s->window;
    uint32_t n_seeds = w->n, k = 0;
    for (; k < w->n && (k < n_seeds || w->n < max_nodes); k++) {
        flt_node node = w->at[k];
        /* The whole launch frame lies behind free nodes, and matters only where the fault reaches it. */
        if (node < s->c->first_gate || (s->c->launch && is_free(s, node) && !(s->marks[node] & IN_CONE))) continue;
        s->marks[node] |= EXPANDED;
        for (unsigned i = 0; i < 2; i++) include(s, flt_lit_node(s->c->gates[node].in[i]), 0);
    }
    bool complete = k == w->n;
    for (k = 0; k < w->n; k++)
        if (leader_of(s, w->at[k]) != FLT_NONE) include(s, flt_lit_node(leader_of(s, w->at[k])), 0);
    for (k = 0; k < w->n; k++) flt_queue_push(&s->queue, w->at[k]);
    for (k = 0; k < w->n; k++) w->at[k] = flt_queue_pop(&s->queue, k ? w->at[k - 1] : 0);
    return complete;
}

static window_kind open_around_fault(flt_sat *s, uint32_t max_forward, uint32_t max_nodes) {
    node_list *w = &s->window;
    include(s, s->root, ON_PATHS);
    for (uint32_t k = 0; k < w->n && w->n < max_forward; k++)
        for (uint32_t i = 0; i < s->c->gates[w->at[k]].n_fanout; i++) include(s, readers(s, w->at[k])[i], ON_PATHS);
    bool whole_cone = w->n == s->cone.n;
    bool is_local = max_nodes < UINT32_MAX;
    include_launch(s);
    if (!is_local) include_lits(s, s->c->required, count_required(s));
    return add_support(s, max_nodes) && whole_cone && !(is_local && count_required(s)) ? EXACT : RELAXED;
}

/* Opens a window on the fan-in cone of the observed node that is fewest gates from the fault. */
static window_kind open_nearest_sink(flt_sat *s) {
    flt_node nearest = FLT_NONE;
    uint32_t n_sinks = 0;
    for (uint32_t k = 0; k < s->cone.n; k++) {
        flt_node node = s->cone.at[k];
        uint32_t distance = k ? UINT32_MAX : 0;
        for (unsigned i = 0; i < 2 && k; i++) {
            flt_node input = flt_lit_node(s->c->gates[node].in[i]);
            if (s->marks[input] & IN_CONE) distance = FLT_MIN(distance, s->terms[input].distance + 1);
        }
        s->terms[node].distance = distance;
        if (is_observed(s, node) && (!n_sinks++ || distance < s->terms[nearest].distance)) nearest = node;
    }
    if (n_sinks < 2) return open_around_fault(s, UINT32_MAX, UINT32_MAX);
    include(s, nearest, 0);
    include_launch(s);
    include_lits(s, s->c->required, count_required(s));
    add_support(s, UINT32_MAX);
    for (uint32_t k = 0; k < s->cone.n; k++)
        if (s->marks[s->cone.at[k]] & IN_WINDOW) s->marks[s->cone.at[k]] |= ON_PATHS;
    return NARROWED;
}

static void close_window(flt_sat *s) {
    while (s->window.n) s->marks[s->window.at[--s->window.n]] &= IN_CONE | DOMINATOR;
}

/* Marks the value that excites the fault, the side inputs of its dominators, and what those imply backwards. */
static void find_needs(flt_sat *s) {
    s->marks[flt_line_driver(s->c, s->query->target >> 1)] |= s->query->target & 1 ? NEEDS_0 : NEEDS_1;
    for (uint32_t k = s->window.n; k-- > 0;) {
        flt_node node = s->window.at[k];
        const flt_gate *gate = &s->c->gates[node];
        if (!(s->marks[node] & EXPANDED) || gate->is_xor || is_free(s, node)) continue;
        for (unsigned i = 0; i < 2; i++) {
            if (flt_lit_node(gate->in[i]) == FLT_NODE_X && s->frees_x) continue;
            uint8_t *input = &s->marks[flt_lit_node(gate->in[i])];
            bool side = node == s->root ? is_stuck_input(s, node, !i) : !(*input & IN_CONE);
            if (s->marks[node] & NEEDS_1 || (s->marks[node] & DOMINATOR && side))
                *input |= flt_lit_inverted(gate->in[i]) ? NEEDS_0 : NEEDS_1;
        }
    }
}

/* A constant, a source, or a gate at the edge of the window. */
static flt_signal leaf_signal(flt_sat *s, flt_node node) {
    const flt_netlist *nl = s->c->netlist;
    if (node == FLT_NODE_ZERO) return flt_signal_binary(FLT_TERM_FALSE);
    if (node == FLT_NODE_X) return flt_signal_of(FLT_X);
    uint32_t column = node - FLT_FIRST_SOURCE;
    bool held = !s->query->unconstrained && column < nl->n_inputs && nl->held[column] != FLT_NOT_HELD;
    return flt_signal_binary(held ? nl->held[column] : flt_formula_variable(&s->formula));
}

static void encode_gate(flt_sat *s, flt_node node) {
    const flt_gate *gate = &s->c->gates[node];
    flt_signal good[2], faulty[2];
    for (unsigned i = 0; i < 2; i++) {
        node_terms in = s->terms[flt_lit_node(gate->in[i])];
        if (flt_lit_node(gate->in[i]) == FLT_NODE_X && s->frees_x)
            in.good = in.faulty = flt_signal_binary(flt_formula_variable(&s->formula));
        if (is_stuck_input(s, node, i)) in.faulty = flt_signal_binary(s->query->target & 1);
        good[i] = flt_signal_invert(in.good, flt_lit_inverted(gate->in[i]));
        faulty[i] = flt_signal_invert(in.faulty, flt_lit_inverted(gate->in[i]));
    }
    node_terms *t = &s->terms[node];
    t->good = t->faulty = evaluate(&s->formula, gate->is_xor, good);
    if (!flt_signal_same(good[0], faulty[0]) || !flt_signal_same(good[1], faulty[1]))
        t->faulty = evaluate(&s->formula, gate->is_xor, faulty);
}

/* Lets the solver invert a node or not, in both circuits alike. So it can take any value, and still passes a fault
 * effect on. */
static void set_free(flt_sat *s, node_terms *t) {
    flt_term inverts = flt_formula_variable(&s->formula);
    flt_signal good = flt_signal_binary(flt_formula_xor(&s->formula, t->good.is[1], inverts));
    t->faulty = flt_signal_same(t->good, t->faulty)
                    ? good
                    : flt_signal_binary(flt_formula_xor(&s->formula, t->faulty.is[1], inverts));
    t->good = good;
}

static void encode_node(flt_sat *s, flt_node node) {
    node_terms *t = &s->terms[node];
    if (s->marks[node] & EXPANDED) {
        encode_gate(s, node);
        if (is_free(s, node)) set_free(s, t);
    } else {
        t->good = leaf_signal(s, node);
        t->faulty = s->marks[node] & IN_CONE ? flt_signal_binary(flt_formula_variable(&s->formula)) : t->good;
    }
    /* A value that every test needs is a constant to the node's readers. */
    for (unsigned value = 0; value < 2; value++) {
        if (!(s->marks[node] & NEEDS_0 << value)) continue;
        flt_formula_require(&s->formula, t->good.is[value]);
        if (flt_signal_same(t->good, t->faulty)) t->faulty = flt_signal_binary(value);
        t->good = flt_signal_binary(value);
    }
    if (s->query->target >> 1 == flt_output_line(node)) t->faulty = flt_signal_binary(s->query->target & 1);
}

/* An active node shows 0 against 1, and has an active reader unless the path may end there. */
static flt_term encode_path(flt_sat *s, flt_node node, window_kind kind) {
    const node_terms *t = &s->terms[node];
    if (flt_signal_same(t->good, t->faulty)) return FLT_TERM_FALSE;
    bool may_end = is_observed(s, node);
    size_t n = 0;
    for (uint32_t i = 0; i < s->c->gates[node].n_fanout && !may_end; i++) {
        flt_node reader = readers(s, node)[i];
        if (!(s->marks[reader] & ON_PATHS))
            may_end = kind == RELAXED;
        else if (s->terms[reader].active != FLT_TERM_FALSE)
            s->clause[n++] = s->terms[reader].active;
    }
    if (!may_end && !n) return FLT_TERM_FALSE;
    flt_term active = s->marks[node] & DOMINATOR ? FLT_TERM_TRUE : flt_formula_variable(&s->formula);
    s->clause[n++] = active ^ 1;
    if (!may_end) flt_formula_clause(&s->formula, s->clause, n);
    for (unsigned v = 0; v < 2; v++)
        flt_formula_clause(&s->formula, (flt_term[]){active ^ 1, t->good.is[v], t->faulty.is[v]}, 3);
    return active;
}

static void require_lits(flt_sat *s, const flt_lit *lits, uint32_t n) {
    for (uint32_t i = 0; i < n; i++)
        flt_formula_require(&s->formula, s->terms[flt_lit_node(lits[i])].good.is[!flt_lit_inverted(lits[i])]);
}

static void encode_window(flt_sat *s) {
    for (uint32_t k = 0; k < s->window.n; k++) encode_node(s, s->window.at[k]);
    for (uint32_t k = 0; k < s->window.n; k++) {
        flt_lit leader = leader_of(s, s->window.at[k]);
        if (leader == FLT_NONE) continue;
        flt_signal own = s->terms[s->window.at[k]].good,
                   other = flt_signal_invert(s->terms[flt_lit_node(leader)].good, flt_lit_inverted(leader));
        for (unsigned v = 0; v < 2; v++) flt_formula_clause(&s->formula, (flt_term[]){own.is[v], other.is[!v]}, 2);
    }
}

static flt_solver_result solve_window(flt_sat *s, window_kind kind, uint64_t max_conflicts) {
    flt_formula_reset(&s->formula);
    find_needs(s);
    encode_window(s);
    for (uint32_t k = s->cone.n; k-- > 0;)
        if (s->marks[s->cone.at[k]] & ON_PATHS) s->terms[s->cone.at[k]].active = encode_path(s, s->cone.at[k], kind);
    flt_formula_require(&s->formula, s->terms[s->root].active);
    if (kind != RELAXED) require_lits(s, s->c->required, count_required(s));
    return flt_formula_solve(&s->formula, max_conflicts, s->query->stop);
}

static void read_test(const flt_sat *s, uint8_t *stimulus) {
    for (uint32_t column = 0; column < s->c->netlist->n_stimuli; column++) {
        flt_node node = flt_source(column);
        stimulus[column] =
            s->marks[node] & IN_WINDOW ? flt_formula_value(&s->formula, s->terms[node].good.is[1]) : FLT_X;
    }
}

/* Solves and closes the open window. True if that ends the search. */
static bool settle(flt_sat *s, window_kind kind, uint8_t *stimulus, flt_solver_result *result) {
    uint64_t limit = s->query->max_conflicts;
    *result = solve_window(s, kind, kind == EXACT ? limit : FLT_MIN(limit, FLT_SAT_TRIAL_CONFLICTS));
    bool found = *result == FLT_SOLVER_SAT && kind != RELAXED;
    bool refuted = *result == FLT_SOLVER_UNSAT && kind != NARROWED;
    if (found && stimulus) read_test(s, stimulus);
    close_window(s);
    return found || refuted || kind == EXACT || *result == FLT_SOLVER_NO_MEMORY;
}

static const flt_sat_result results[] = {[FLT_SOLVER_SAT] = FLT_SAT_TEST,
                                         [FLT_SOLVER_UNSAT] = FLT_SAT_NO_TEST,
                                         [FLT_SOLVER_GAVE_UP] = FLT_SAT_GAVE_UP,
                                         [FLT_SOLVER_NO_MEMORY] = FLT_SAT_NO_MEMORY};

flt_sat_result flt_sat_satisfy(flt_sat *sat, flt_sat_goal goal, uint8_t *stimulus) {
    static const flt_sat_query no_fault = {.target = FLT_NONE};
    sat->query = &no_fault;
    sat->frees_x = goal.frees_x;
    include_lits(sat, goal.lits, goal.n_lits);
    add_support(sat, UINT32_MAX);
    flt_formula_reset(&sat->formula);
    encode_window(sat);
    require_lits(sat, goal.lits, goal.n_lits);
    flt_solver_result result = flt_formula_solve(&sat->formula, goal.max_conflicts, NULL);
    if (result == FLT_SOLVER_SAT && stimulus) read_test(sat, stimulus);
    close_window(sat);
    return results[result];
}

flt_sat_result flt_sat_test(flt_sat *sat, const flt_sat_query *query, uint8_t *stimulus) {
    sat->query = query;
    sat->frees_x = query->unconstrained;
    sat->root = flt_line_node(query->target >> 1);
    find_cone(sat);
    flt_solver_result result;
    if (!settle(sat, open_around_fault(sat, FLT_SAT_LOCAL_FORWARD, FLT_SAT_LOCAL_NODES), stimulus, &result) &&
        !settle(sat, open_nearest_sink(sat), stimulus, &result))
        settle(sat, open_around_fault(sat, UINT32_MAX, UINT32_MAX), stimulus, &result);
    for (uint32_t k = 0; k < sat->cone.n; k++) sat->marks[sat->cone.at[k]] = 0;
    return results[result];
}
