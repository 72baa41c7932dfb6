#include "sim/fault/plan.h"

#include "sim/fault/observation.h"

typedef struct {
    flt_plan *plan;
    uint32_t *class_at; /* by target */
    uint32_t n_steps;
    bool has_strobes;
    FLT_VEC(flt_step) stack; /* until the first pruning, n_below holds the line of any step but a root */
} planner;

/* A node that is its own launch never has a transition. */
static bool push_line(planner *p, flt_line line, flt_step step) {
    const flt_lit *launch = p->plan->circuit->launch;
    step.n_below = line;
    step.class_of[0] = p->class_at[2 * (size_t)line];
    step.class_of[1] = p->class_at[2 * (size_t)line + 1];
    if (launch && launch[step.node] == 2 * step.node) step.class_of[0] = step.class_of[1] = FLT_NONE;
    return FLT_PUSH(p->stack, step);
}

/* Lists every line under a root. */
static bool add_region(planner *p, flt_node stem, flt_line root) {
    flt_plan *plan = p->plan;
    const flt_circuit *c = plan->circuit;
    uint32_t first = p->n_steps;
    if (!push_line(p, root, (flt_step){.node = flt_line_driver(c, root)})) return false;
    while (p->stack.n) {
        flt_step step = p->stack.at[--p->stack.n];
        uint32_t index = p->n_steps++;
        plan->steps[index] = step;
        if (step.n_below != flt_output_line(step.node) || step.node < c->first_gate) continue;
        const flt_gate *gate = &c->gates[step.node];
        for (unsigned i = 0; i < 2; i++) {
            flt_step input = {flt_lit_node(gate->in[i]), gate->in[!i], index - first, gate->is_xor, 0, {0}};
            if (input.node >= FLT_FIRST_SOURCE && !push_line(p, flt_input_line(c, step.node, i), input)) return false;
        }
    }
    plan->steps[first].n_below = p->n_steps - first - 1;
    plan->largest = FLT_MAX(plan->largest, p->n_steps - first);
    plan->regions[plan->n_regions++] = (flt_region){stem, first, flt_line_node(root)};
    return true;
}

static bool add_regions(planner *p) {
    const flt_circuit *c = p->plan->circuit;
    const flt_netlist *nl = c->netlist;
    for (uint32_t column = 0; column < nl->n_responses; column++) {
        flt_node sink = flt_sink(c, column);
        flt_line line = flt_input_line(c, sink, 0);
        bool masked = (column < nl->n_outputs && nl->masked[column]) || flt_observation_hides(c, sink);
        if (flt_line_node(line) == sink && !masked && !add_region(p, FLT_NONE, line)) return false;
    }
    for (flt_node node = c->first_sink; node-- > FLT_FIRST_SOURCE;) {
        bool always_seen = c->gates[node].observed && !p->has_strobes;
        if (flt_is_stem(c, node) && !add_region(p, always_seen ? FLT_NONE : node, flt_output_line(node))) return false;
    }
    return true;
}

bool flt_plan_init(flt_plan *plan, const flt_circuit *circuit, const flt_faults *faults, bool has_strobes) {
    size_t n_regions = circuit->netlist->n_responses;
    size_t n_steps = n_regions + 2 * (size_t)(circuit->first_sink - circuit->first_gate);
    for (flt_node node = FLT_FIRST_SOURCE; node < circuit->first_sink; node++) n_regions += flt_is_stem(circuit, node);
    *plan = (flt_plan){.circuit = circuit,
                       .regions = FLT_NEW(flt_region, n_regions),
                       .steps = FLT_NEW(flt_step, n_steps + n_regions),
                       .cone.nodes = FLT_NEW(flt_node, circuit->n_nodes),
                       .marks = FLT_NEW(bool, circuit->n_nodes)};
    planner p = {plan, .class_at = flt_merge_classes(circuit, faults, false, &plan->duplicates),
                 .has_strobes = has_strobes};
    bool ok = plan->regions && plan->steps && plan->cone.nodes && plan->marks && p.class_at && add_regions(&p);
    free(p.class_at);
    free(p.stack.at);
    plan->work = ok ? FLT_NEW(uint32_t, plan->largest) : NULL;
    if (plan->work) flt_plan_drop(plan, faults->first);
    return plan->work;
}

void flt_plan_release(flt_plan *plan) {
    free(plan->regions);
    free(plan->steps);
    free(plan->cone.nodes);
    free(plan->duplicates.at);
    free(plan->work);
    free(plan->marks);
}

/* Moves the steps of a region that lead to live faults down to `to`, and returns their number. */
static uint32_t prune_region(flt_step *from, flt_step *to, const uint32_t *first, uint32_t *work) {
    uint32_t n = from->n_below + 1;
    memset(work, 0, n * sizeof *work);
    /* Upwards, work[i] becomes the number of steps that stay in the subtree of step i. */
    for (uint32_t i = n; i-- > 0;) {
        uint32_t *class_of = from[i].class_of;
        for (unsigned value = 0; value < 2; value++)
            if (class_of[value] != FLT_NONE && first[class_of[value]] != FLT_NONE) class_of[value] = FLT_NONE;
        work[i] += work[i] > 0 || (class_of[0] & class_of[1]) != FLT_NONE;
        if (i > 0) work[from[i].parent] += work[i];
    }
    /* Downwards, it becomes the step's new index. */
    uint32_t kept = 0;
    for (uint32_t i = 0; i < n; i++) {
        if (!work[i]) continue;
        flt_step step = from[i];
        step.n_below = work[i] - 1;
        work[i] = kept;
        step.parent = work[step.parent];
        to[kept++] = step;
    }
    return kept;
}

/* The good values that are needed: the nodes downstream of the live stems, and all that those nodes and the live
 * regions read or are launched by. */
static void find_cone(flt_plan *plan) {
    const flt_circuit *c = plan->circuit;
    bool *marks = plan->marks;
    memset(marks, 0, c->n_nodes);
    for (uint32_t r = 0; r < plan->n_regions; r++)
        if (plan->regions[r].stem != FLT_NONE) marks[plan->regions[r].stem] = true;
    for (flt_node node = c->first_gate; node < c->first_sink; node++)
        marks[node] |= marks[flt_lit_node(c->gates[node].in[0])] | marks[flt_lit_node(c->gates[node].in[1])];
    for (uint32_t r = 0; r < plan->n_regions; r++) marks[plan->steps[plan->regions[r].first_step].node] = true;
    for (uint32_t r = 0; c->launch && r < plan->n_regions; r++) {
        const flt_step *root = plan->steps + plan->regions[r].first_step;
        for (const flt_step *step = root; step <= root + root->n_below; step++)
            if ((step->class_of[0] & step->class_of[1]) != FLT_NONE) marks[flt_lit_node(c->launch[step->node])] = true;
    }
    flt_cone_gather(&plan->cone, c, marks);
}

void flt_plan_drop(flt_plan *plan, const uint32_t *first) {
    uint32_t n_regions = 0;
    uint32_t n_steps = 0;
    for (uint32_t r = 0; r < plan->n_regions; r++) {
        flt_region region = plan->regions[r];
        uint32_t kept = prune_region(plan->steps + region.first_step, plan->steps + n_steps, first, plan->work);
        if (kept) plan->regions[n_regions++] = (flt_region){region.stem, n_steps, region.root};
        n_steps += kept;
    }
    plan->n_regions = n_regions;
    find_cone(plan);
}
