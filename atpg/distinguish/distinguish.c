/* A miter of two dies. Their differences are followed forwards from the defects, so the formula has only the cones of
 * the points that they reach. As in atpg/sat/miter.c, a difference must have a path, which keeps most proofs local.
 *
 * Narrower questions come first, as they are cheaper and their patterns are better. */
#include "atpg/distinguish/distinguish.h"

#include "atpg/distinguish/symbolic_die.h"
#include "base/search_limits.h"
#include "model/pulses.h"
#include "sim/logic/compile.h"
#include "sim/logic/restricted.h"

/* The dies on one circuit. */
typedef struct {
    const flt_circuit *circuit;
    flt_circuit *own; /* if it has taps */
    flt_symbolic_die dies[2], good;
    flt_queue queue;
    flt_term *active;   /* [n_nodes] the path of the difference goes through it; false between questions */
    uint32_t *distance; /* [n_nodes] from the defects, for a node in the queue or the cone */
} miter;

/* A point at which the dies may differ. */
typedef struct {
    uint32_t point, distance;
    bool in_unload; /* the difference may arise as the bit is shifted out */
    flt_term differs;
} exit_point;

typedef struct {
    uint32_t n_fixed_cycles, pulses; /* of those first cycles, cycle c pulses all clocks if bit c is set, else none */
    bool is_shortcut;                /* a later question has all its patterns too */
    bool nearest_only;               /* of the points */
    bool safe_on_dies;
    bool counts_x; /* any difference in the logs will do */
} question;

enum { MAX_WAYS = FLT_MAX_CAPTURES };

struct flt_distinguisher {
    const flt_circuit *circuit;
    const flt_safety *safety;
    const flt_scan *scan;
    flt_program *program;
    flt_symbolic_pattern pattern;
    miter plain;
    uint64_t work;

    const flt_distinguish_query *query;
    flt_defect_vec parts[2];
    flt_site_vec tapped;
    bool has_undecided_bits; /* of an intermittent chain defect */
    miter *miter;

    question question;
    FLT_VEC(flt_node) origins, cone;
    FLT_VEC(exit_point) exits;
    FLT_VEC(uint32_t) points; /* scratch */
    uint32_t *exit_of;        /* [n_points] one more than the index in `exits`, or 0 */
    FLT_VEC(flt_term) clause, goals;
    bool has_x; /* at some exit */
};

/* Setting up. */

static bool miter_init(miter *m, flt_symbolic_pattern *pattern, const flt_circuit *c) {
    m->circuit = c;
    m->active = FLT_NEW(flt_term, c->n_nodes);
    m->distance = FLT_NEW(uint32_t, c->n_nodes);
    return m->active && m->distance && flt_queue_init(&m->queue, c->n_nodes) &&
           flt_symbolic_die_init(&m->dies[0], pattern, c) && flt_symbolic_die_init(&m->dies[1], pattern, c) &&
           flt_symbolic_die_init(&m->good, pattern, c);
}

static void miter_release(miter *m) {
    for (unsigned side = 0; side < 2; side++) flt_symbolic_die_release(&m->dies[side]);
    flt_symbolic_die_release(&m->good);
    free(m->queue.bits);
    free(m->active);
    free(m->distance);
    flt_circuit_free(m->own);
}

flt_distinguisher *flt_distinguisher_new(const flt_circuit *circuit, const flt_safety *safety, const flt_scan *scan) {
    flt_distinguisher *d = FLT_NEW(flt_distinguisher, 1);
    if (!d) return NULL;
    d->circuit = circuit;
    d->safety = safety;
    d->scan = scan;
    if (flt_program_new(scan, 0, 0, &d->program, NULL) == FLT_OK) {
        d->pattern.program = d->program;
        d->pattern.columns = FLT_NEW(flt_term, scan->netlist->n_stimuli);
        d->exit_of = FLT_NEW(uint32_t, d->program->n_points);
        bool has_stream =
            !scan->codec || flt_symbolic_stream_init(&d->pattern.stream, scan->codec, &d->pattern.signals);
        if (has_stream && d->pattern.columns && d->exit_of && miter_init(&d->plain, &d->pattern, safety->circuit))
            return d;
    }
    flt_distinguisher_free(d);
    return NULL;
}

void flt_distinguisher_free(flt_distinguisher *distinguisher) {
    flt_distinguisher *d = distinguisher;
    if (!d) return;
    miter_release(&d->plain);
    flt_signals_release(&d->pattern.signals);
    flt_symbolic_stream_release(&d->pattern.stream);
    flt_program_free(d->program);
    void *blocks[] = {d->pattern.columns, d->parts[0].at, d->parts[1].at, d->tapped.at, d->origins.at, d->cone.at,
                      d->exits.at,        d->exit_of,     d->clause.at,   d->goals.at,  d->points.at};
    for (size_t i = 0; i < FLT_COUNT(blocks); i++) free(blocks[i]);
    free(d);
}

/* A defect that depends on other values needs taps to act in every time frame. */
static flt_circuit *compile_with_taps(const flt_distinguisher *d) {
    const flt_safety *safety = d->safety;
    flt_circuit *tapped =
        flt_circuit_new_tapped(d->circuit, d->scan, (flt_tapped_sites){d->tapped.at, (uint32_t)d->tapped.n});
    if (!tapped || !safety->circuit->n_required) return tapped;
    flt_circuit *c = flt_restricted_circuit_new(tapped);
    flt_circuit_free(tapped);
    if (!c) return NULL;
    c->n_required = safety->circuit->n_required;
    for (uint32_t i = 0; i < c->n_required; i++) c->required[i] = c->required[safety->restriction[i]];
    return c;
}

/* Where the dies differ. */

static flt_signals *signals_of(flt_distinguisher *d) { return &d->pattern.signals; }

static void check(flt_distinguisher *d, bool allocated) { d->pattern.signals.formula.no_memory |= !allocated; }

static void reach_node(miter *m, flt_node node, uint32_t distance) {
    if (!flt_bit(m->queue.bits, node) || distance < m->distance[node]) m->distance[node] = distance;
    flt_queue_push(&m->queue, node);
}

static void add_origin(flt_distinguisher *d, flt_node node) {
    check(d, FLT_PUSH(d->origins, node));
    reach_node(d->miter, node, 0);
}

static void reach_point(flt_distinguisher *d, uint32_t point, uint32_t distance, bool in_unload) {
    if (!d->exit_of[point]) {
        bool added = FLT_PUSH(d->exits, (exit_point){.point = point, .distance = distance});
        check(d, added);
        if (!added) return;
        d->exit_of[point] = (uint32_t)d->exits.n;
    }
    exit_point *at = &d->exits.at[d->exit_of[point] - 1];
    at->distance = FLT_MIN(at->distance, distance);
    at->in_unload |= in_unload;
}

/* Adds the cells that a span can influence on either die. */
static flt_cell_range widen(const miter *m, uint32_t chain, flt_cell_range span) {
    for (unsigned side = 0; side < 2; side++) {
        flt_path path = flt_symbolic_die_path(&m->dies[side], chain);
        span = flt_path_reach(&path, span);
    }
    return span;
}

/* The cells that a chain of the one die may shift otherwise than that of the other. */
static flt_cell_range shifted_differently(const miter *m, uint32_t chain) {
    flt_path a = flt_symbolic_die_path(&m->dies[0], chain), b = flt_symbolic_die_path(&m->dies[1], chain);
    flt_cell_range whole = {0, a.length}, span = {a.length, 0};
    if (a.n_path_defects != b.n_path_defects) return whole;
    for (size_t i = 0; i < a.n_path_defects; i++) {
        const flt_path_defect *x = &a.path_defects[i], *y = &b.path_defects[i];
        if (x->type != y->type || x->activity != y->activity) return whole;
        if (x->cell == y->cell) continue;
        span.first = FLT_MIN(span.first, FLT_MIN(x->cell, y->cell));
        span.end = FLT_MAX(span.end, FLT_MAX(x->cell, y->cell));
    }
    return span.first < span.end ? widen(m, chain, span) : span;
}

/* Lists the points of some cells of a chain, on all its channels. */
static void list_cell_points(flt_distinguisher *d, uint32_t chain, flt_cell_range span) {
    d->points.n = 0;
    for (uint32_t i = 0; i < flt_chain_channel_count(d->scan, chain); i++) {
        uint32_t channel = flt_chain_channels(d->scan, chain)[i];
        for (uint32_t cell = span.first; cell < FLT_MIN(span.end, flt_channel_length(d->program, channel)); cell++)
            check(d, FLT_PUSH(d->points, d->program->channel_at[channel] + cell));
    }
}

static void find_origins(flt_distinguisher *d) {
    miter *m = d->miter;
    for (const flt_symbolic_die *die = m->dies; die < m->dies + 2; die++)
        for (size_t i = 0; i < die->forces.forces.n; i++)
            add_origin(d, flt_line_node(flt_site_line(m->circuit, die->forces.forces.at[i].site)));
    for (uint32_t chain = 0; chain < d->scan->n_chains; chain++) {
        flt_cell_range span = shifted_differently(m, chain);
        for (uint32_t cell = span.first; cell < FLT_MIN(span.end, flt_chain_length(d->scan, chain)); cell++)
            add_origin(d, flt_source(d->scan->netlist->n_inputs + flt_chain_cells(d->scan, chain)[cell].flip_flop));
        list_cell_points(d, chain, span);
        for (size_t i = 0; i < d->points.n; i++) reach_point(d, d->points.at[i], 0, true);
    }
}

/* Lists the points that a node shows at, if it is a sink. */
static void list_points(flt_distinguisher *d, flt_node node) {
    const flt_netlist *nl = d->scan->netlist;
    d->points.n = 0;
    if (node < d->miter->circuit->first_sink) return;
    uint32_t column = node - d->miter->circuit->first_sink;
    if (column < nl->n_outputs) {
        uint32_t point = d->program->output_point[column];
        if (!nl->masked[d->program->first_output[point]]) check(d, FLT_PUSH(d->points, point));
        return;
    }
    uint32_t index = d->scan->cell_of[column - nl->n_outputs];
    if (index == FLT_NONE) return;
    uint32_t chain = d->scan->cells[index].chain, cell = index - d->scan->chain_at[chain];
    list_cell_points(d, chain, widen(d->miter, chain, (flt_cell_range){cell, cell + 1}));
}

static void follow_differences(flt_distinguisher *d) {
    miter *m = d->miter;
    for (flt_node node = 0; m->queue.count;) {
        node = flt_queue_pop(&m->queue, node);
        flt_signal first = flt_symbolic_node(&m->dies[0], node);
        if (flt_signal_same(first, flt_symbolic_node(&m->dies[1], node))) continue;
        check(d, FLT_PUSH(d->cone, node));
        const flt_gate *gate = &m->circuit->gates[node];
        for (uint32_t i = 0; i < gate->n_fanout; i++)
            reach_node(m, m->circuit->fanout[gate->fanout_at + i], m->distance[node] + 1);
        list_points(d, node);
        for (size_t i = 0; i < d->points.n; i++) reach_point(d, d->points.at[i], m->distance[node], false);
    }
}

/* The formula. */

/* The tester does not look at a pad that it drives. */
static flt_term is_strobed(flt_distinguisher *d, uint32_t point) {
    const flt_netlist *nl = d->scan->netlist;
    flt_term strobed = FLT_TERM_TRUE;
    for (uint32_t pad = 0; point < d->program->n_output_points && pad < nl->n_pads; pad++) {
        if (nl->pads[pad].output == FLT_NONE || d->program->output_point[nl->pads[pad].output] != point) continue;
        flt_signal drives = flt_symbolic_lit(&d->miter->good, d->miter->circuit->tester_drives[pad]);
        strobed = flt_term_and(signals_of(d), strobed, drives.is[1] ^ 1);
    }
    return strobed;
}

static flt_term values_differ(flt_distinguisher *d, flt_signal a, flt_signal b) {
    return (d->question.counts_x ? flt_signal_differ : flt_signal_opposed)(signals_of(d), a, b);
}

/* The value at a point. Behind a decompressor it leaves out the chains that are the same on another die, unless the
 * question is which die fails. */
static flt_signal seen_beside(flt_distinguisher *d, flt_symbolic_die *die, flt_symbolic_die *other, uint32_t point) {
    if (d->scan->codec && point >= d->program->n_output_points && !d->question.counts_x)
        return flt_symbolic_point_beside(die, other, point);
    return flt_symbolic_point(die, &d->miter->good, point);
}

static flt_term logs_differ(flt_distinguisher *d, uint32_t point) {
    miter *m = d->miter;
    flt_signals *s = signals_of(d);
    flt_signal a = seen_beside(d, &m->dies[0], &m->dies[1], point);
    flt_signal b = seen_beside(d, &m->dies[1], &m->dies[0], point);
    if (flt_signal_same(a, b)) return FLT_TERM_FALSE;
    bool has_x = !flt_signal_is_binary(a) || !flt_signal_is_binary(b);
    d->has_x |= has_x;
    flt_term differs = values_differ(d, a, b);
    if (m->circuit->has_x) {
        flt_signal expected = seen_beside(d, &m->good, &m->good, point);
        if (has_x && d->question.counts_x && !d->has_undecided_bits) {
            flt_term a_fails = flt_signal_opposed(s, a, expected);
            differs = flt_term_xor(s, a_fails, flt_signal_opposed(s, b, expected));
        }
        differs = flt_term_and(s, differs, flt_term_or(s, expected.is[0], expected.is[1]));
    }
    return flt_term_and(s, differs, is_strobed(d, point));
}

static flt_term any_exit(flt_distinguisher *d) {
    flt_term any = FLT_TERM_FALSE;
    const exit_point *nearest = NULL;
    for (size_t i = 0; i < d->exits.n; i++) {
        exit_point *at = &d->exits.at[i];
        at->differs = logs_differ(d, at->point);
        if (at->differs == FLT_TERM_FALSE) continue;
        if (!nearest || at->distance < nearest->distance) nearest = at;
        any = flt_term_or(signals_of(d), any, at->differs);
    }
    if (!nearest || !d->question.nearest_only) return any;
    return nearest->differs == any ? FLT_TERM_FALSE : nearest->differs; /* The next question would be the same. */
}

static void add_to_clause(flt_distinguisher *d, flt_term term) {
    if (term != FLT_TERM_FALSE) check(d, FLT_PUSH(d->clause, term));
}

static void end_clause(flt_distinguisher *d) {
    flt_formula_clause(&signals_of(d)->formula, d->clause.at, d->clause.n);
    d->clause.n = 0;
}

/* An active node differs, and so does one of its readers or points. */
static flt_term encode_step(flt_distinguisher *d, flt_node node) {
    miter *m = d->miter;
    const flt_gate *gate = &m->circuit->gates[node];
    for (uint32_t i = 0; i < gate->n_fanout; i++) add_to_clause(d, m->active[m->circuit->fanout[gate->fanout_at + i]]);
    list_points(d, node);
    for (size_t i = 0; i < d->points.n && !signals_of(d)->formula.no_memory; i++)
        add_to_clause(d, d->exits.at[d->exit_of[d->points.at[i]] - 1].differs);
    if (!d->clause.n) return FLT_TERM_FALSE;
    flt_formula *f = &signals_of(d)->formula;
    flt_term active = flt_formula_variable(f);
    add_to_clause(d, active ^ 1);
    end_clause(d);
    flt_signal a = m->dies[0].values[node], b = m->dies[1].values[node];
    if (d->question.counts_x)
        flt_formula_clause(f, (flt_term[]){active ^ 1, values_differ(d, a, b)}, 2);
    else
        for (unsigned v = 0; v < 2; v++) flt_formula_clause(f, (flt_term[]){active ^ 1, a.is[v], b.is[v]}, 3);
    return active;
}

static void require_path(flt_distinguisher *d) {
    miter *m = d->miter;
    for (size_t i = d->cone.n; i-- > 0;) m->active[d->cone.at[i]] = encode_step(d, d->cone.at[i]);
    for (size_t i = 0; i < d->origins.n; i++) add_to_clause(d, m->active[d->origins.at[i]]);
    for (size_t i = 0; i < d->exits.n; i++)
        if (d->exits.at[i].in_unload) add_to_clause(d, d->exits.at[i].differs);
    end_clause(d);
    for (size_t i = 0; i < d->cone.n; i++) m->active[d->cone.at[i]] = FLT_TERM_FALSE;
}

static void add_goal(flt_distinguisher *d, flt_term term) {
    check(d, FLT_PUSH(d->goals, term));
    flt_formula_require(&signals_of(d)->formula, term);
}

static void require_safety(flt_distinguisher *d, flt_symbolic_die *die) {
    for (uint32_t i = 0; i < die->circuit->n_required; i++)
        add_goal(d, flt_symbolic_lit(die, die->circuit->required[i]).is[1]);
}

static void begin_formula(flt_distinguisher *d) {
    const flt_netlist *nl = d->scan->netlist;
    flt_term *columns = d->pattern.columns;
    flt_signals_reset(signals_of(d));
    if (d->scan->codec) flt_symbolic_stream_begin(&d->pattern.stream);
    memset(columns, 0xff, nl->n_stimuli * sizeof *columns); /* FLT_NONE */
    for (uint32_t cycle = 0; cycle < d->question.n_fixed_cycles; cycle++)
        for (uint32_t clock = 0; clock < nl->test_access.procedure.n_clocks; clock++)
            columns[flt_pulse_column(nl, cycle, clock)] =
                flt_pulse_letter(nl, clock, d->question.pulses >> cycle & 1) == '1';
    for (uint32_t column = 0; d->query->given && column < (d->scan->codec ? nl->n_inputs : nl->n_stimuli); column++)
        if (d->query->given[column] != FLT_X) columns[column] = d->query->given[column];
    for (uint32_t column = 0; column < nl->n_inputs; column++)
        if (nl->held[column] != FLT_NOT_HELD) columns[column] = nl->held[column];
    for (unsigned side = 0; side < 2; side++) flt_symbolic_die_forget(&d->miter->dies[side]);
    flt_symbolic_die_forget(&d->miter->good);
    if (d->query->any_cell_between) {
        flt_path first = flt_symbolic_die_path(&d->miter->dies[0], d->query->chain);
        flt_symbolic_die_free_cell(&d->miter->dies[1], d->query->chain, first.path_defects->cell + 1);
    }
    while (d->exits.n) d->exit_of[d->exits.at[--d->exits.n].point] = 0;
    d->origins.n = d->cone.n = d->goals.n = d->clause.n = 0;
    d->has_x = false;
}

static flt_solver_result solve(flt_distinguisher *d, question q, uint64_t max_conflicts) {
    flt_formula *f = &signals_of(d)->formula;
    d->question = q;
    begin_formula(d);
    find_origins(d);
    follow_differences(d);
    add_goal(d, any_exit(d));
    if (!f->no_memory && !f->contradictory) {
        if (!q.nearest_only) require_path(d);
        require_safety(d, &d->miter->good);
        for (unsigned side = 0; q.safe_on_dies && side < 2; side++) require_safety(d, &d->miter->dies[side]);
    }
    max_conflicts = FLT_MIN(max_conflicts, d->query->max_conflicts);
    flt_solver_result result = flt_formula_solve(f, max_conflicts, d->query->stop);
    uint64_t n_wasted = result == FLT_SOLVER_GAVE_UP ? FLT_MIN(max_conflicts, UINT32_MAX) : 0;
    d->work += f->literals.n * (1 + n_wasted / FLT_CONFLICTS_A_SET_UP);
    return result;
}

/* A solution comes justified, and is one that a stream can deliver. The relations last for one question. */
static flt_solver_result ask(flt_distinguisher *d, question q, uint64_t max_conflicts) {
    d->pattern.stream.relations.n = 0;
    for (unsigned n_left = q.nearest_only ? 1 : FLT_PARTING_STREAM_TRIES; n_left > 0; n_left--) {
        flt_solver_result result = solve(d, q, max_conflicts);
        if (result != FLT_SOLVER_SAT) return result;
        if (!flt_signals_justify(signals_of(d), d->goals.at, d->goals.n)) return FLT_SOLVER_NO_MEMORY;
        if (!d->scan->codec || flt_symbolic_stream_delivers(&d->pattern.stream)) return result;
        if (signals_of(d)->formula.no_memory) return FLT_SOLVER_NO_MEMORY;
    }
    return FLT_SOLVER_GAVE_UP;
}

/* Queries. */

static bool is_open(flt_solver_result result) { return result == FLT_SOLVER_UNSAT || result == FLT_SOLVER_GAVE_UP; }

/* The ways to pulse in the cycles before the last, which together leave no pattern out. With one clock and few cycles
 * each has constants there, which let the constants of a stuck chain through too. Otherwise the first ways are only
 * shortcuts, with the earliest cycles at rest. Those with few pulses come first. */
static uint32_t list_ways(const flt_procedure *p, question ways[MAX_WAYS]) {
    uint32_t n_early = p->n_clocks ? p->n_cycles - (p->launch == FLT_LAUNCH_ON_CAPTURE ? 2 : 1) : 0, n = 0;
    if (p->n_clocks != 1 || 1U << n_early > MAX_WAYS) {
        for (; n <= n_early; n++) ways[n] = (question){.n_fixed_cycles = n_early - n, .is_shortcut = n < n_early};
        return n;
    }
    for (uint32_t n_pulses = 0; n_pulses <= n_early; n_pulses++)
        for (uint32_t pulses = 1U << n_early; pulses-- > 0;)
            if (flt_popcount(pulses) == n_pulses) ways[n++] = (question){.n_fixed_cycles = n_early, .pulses = pulses};
    return n;
}

/* The questions that settle a way. */
static flt_solver_result ask_in_full(flt_distinguisher *d, question way, uint64_t max_conflicts) {
    flt_solver_result result = ask(d, way, max_conflicts);
    way.counts_x = true;
    return is_open(result) && d->has_x ? ask(d, way, max_conflicts) : result;
}

/* A proof for few pulses can be far harder than a pattern with more. So each way gets a short trial first. */
static flt_solver_result ask_in_turn(flt_distinguisher *d) {
    question ways[MAX_WAYS];
    uint32_t n_ways = list_ways(&d->scan->netlist->test_access.procedure, ways), n_left = 0;
    uint64_t n_conflicts = n_ways > 1 ? FLT_PARTING_FIRST_CONFLICTS : UINT64_MAX;
    bool has_restrictions = d->miter->circuit->n_required;
    for (const question *way = ways; way < ways + n_ways; way++) {
        question q = *way;
        q.nearest_only = q.safe_on_dies = true;
        flt_solver_result result = ask(d, q, FLT_SAT_TRIAL_CONFLICTS);
        q.nearest_only = false;
        if (is_open(result) && (way->is_shortcut || has_restrictions)) result = ask(d, q, FLT_PARTING_TRIAL_CONFLICTS);
        if (is_open(result) && !way->is_shortcut) result = ask_in_full(d, *way, n_conflicts);
        if (!is_open(result)) return result;
        if (result == FLT_SOLVER_GAVE_UP && !way->is_shortcut) ways[n_left++] = *way;
    }
    if (n_left && n_conflicts >= d->query->max_conflicts) return FLT_SOLVER_GAVE_UP;
    /* Those with most pulses can do most, and once one is undecided there will be no proof. */
    flt_solver_result result = FLT_SOLVER_UNSAT;
    while (n_left && result == FLT_SOLVER_UNSAT) result = ask_in_full(d, ways[--n_left], UINT64_MAX);
    return result;
}

/* Two dies that differ only in one intermittent defect each are also alike while that rests. */
static bool can_prove(const flt_distinguisher *d) {
    const flt_defect_list *dies = d->query->dies;
    size_t n_intermittent = 0, n_unlike = 0;
    for (unsigned side = 0; side < 2; side++)
        for (size_t i = 0; i < dies[side].n; i++) n_intermittent += dies[side].at[i].probability != FLT_ALWAYS;
    if (d->has_undecided_bits) return false;
    if (!n_intermittent) return true;
    if (n_intermittent != 2 || dies[0].n != dies[1].n) return false;
    for (size_t i = 0; i < dies[0].n; i++) {
        const flt_defect *a = &dies[0].at[i], *b = &dies[1].at[i];
        bool both_rest = a->probability != FLT_ALWAYS && b->probability != FLT_ALWAYS;
        n_unlike += !both_rest && (a->probability != FLT_ALWAYS || !flt_defect_equal(a, b));
    }
    return !n_unlike;
}

static flt_parting decide(flt_distinguisher *d, uint8_t *cube) {
    for (unsigned side = 0; side < 2; side++)
        if (!flt_symbolic_die_set_defects(&d->miter->dies[side], d->parts[side].at, d->parts[side].n))
            return FLT_PARTING_NO_MEMORY;
    /* The defect could otherwise pass another. */
    if (d->query->any_cell_between && flt_symbolic_die_path(&d->miter->dies[0], d->query->chain).n_path_defects != 1)
        return FLT_NOT_PROVED;
    flt_solver_result result = ask_in_turn(d);
    if (result == FLT_SOLVER_NO_MEMORY) return FLT_PARTING_NO_MEMORY;
    if (d->miter->dies[0].has_loop || d->miter->dies[1].has_loop) return FLT_NOT_PROVED;
    if (is_open(result)) return result == FLT_SOLVER_UNSAT && can_prove(d) ? FLT_PROVED_ALIKE : FLT_NOT_PROVED;
    uint32_t n_stimuli = d->scan->netlist->n_stimuli;
    for (uint32_t column = 0; column < n_stimuli; column++) {
        flt_term term = d->pattern.columns[column];
        cube[column] = term == FLT_NONE ? FLT_X : flt_signals_needed(signals_of(d), term);
    }
    for (uint32_t column = n_stimuli; column < flt_cube_width(d->scan); column++)
        cube[column] = flt_symbolic_stream_needed(&d->pattern.stream, column - n_stimuli);
    return FLT_PARTED;
}

/* A slow net that is alone on its die acts in the last cycle, so it needs taps only if its site has several copies. */
static bool is_plain_transition(const flt_distinguisher *d, const flt_defect_vec *parts) {
    return parts->n == 1 && parts->at->kind == FLT_DEFECT_SLOW &&
           flt_acting_site(d->circuit, parts->at->fault) == flt_fault_site(parts->at->fault);
}

flt_parting flt_distinguish(flt_distinguisher *distinguisher, const flt_distinguish_query *query, uint8_t *cube) {
    flt_distinguisher *d = distinguisher;
    d->query = query;
    d->tapped.n = 0;
    d->has_undecided_bits = false;
    bool needs_taps = false;
    for (unsigned side = 0; side < 2; side++) {
        flt_defect_vec *parts = &d->parts[side];
        if (flt_rival_needs_cycles(query->dies[side])) return FLT_NOT_PROVED;
        d->has_undecided_bits |= flt_rival_shifts_by_chance(query->dies[side]);
        if (!flt_rival_list_parts(d->scan, query->dies[side], parts) ||
            !flt_logic_defects_list_sites(d->scan, parts->at, parts->n, &d->tapped))
            return FLT_PARTING_NO_MEMORY;
        needs_taps |= parts->n && !is_plain_transition(d, parts);
    }
    d->miter = &d->plain;
    if (!needs_taps || !d->tapped.n || !flt_has_frames(&d->scan->netlist->test_access.procedure))
        return decide(d, cube);
    miter tapped = {.own = compile_with_taps(d)};
    d->miter = &tapped;
    bool ok = tapped.own && miter_init(&tapped, &d->pattern, tapped.own);
    flt_parting parting = ok ? decide(d, cube) : FLT_PARTING_NO_MEMORY;
    miter_release(&tapped);
    d->miter = NULL;
    return parting;
}

uint64_t flt_distinguisher_work(const flt_distinguisher *distinguisher) { return distinguisher->work; }
