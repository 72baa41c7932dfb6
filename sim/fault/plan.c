#include "sim/fault/plan.h"

#include "sim/fault/observation.h"

typedef struct {
    flt_plan *plan;
    uint32_t *class_at; /* by target */
    uint32_t n_steps;
} planner;

/* Completes a step, and tells whether its line is the output of a gate, whose inputs then belong to the region. A node
 * that is its own launch never has a transition. */
static bool place_step(const planner *p, flt_step *step, flt_node node, flt_line line) {
    const flt_circuit *c = p->plan->circuit;
    uint32_t never = c->launch && c->launch[node] == 2 * node ? FLT_NONE : 0;
    step->node = node;
    step->class_of[0] = p->class_at[2 * (size_t)line] | never;
    step->class_of[1] = p->class_at[2 * (size_t)line + 1] | never;
    return line == flt_output_line(node) && node >= c->first_gate;
}

/* Lists every line under a root. The stack holds twice a step, plus one of its gate's inputs. */
static void add_region(planner *p, flt_node stem, flt_line root) {
    flt_plan *plan = p->plan;
    const flt_circuit *c = plan->circuit;
    flt_step *steps = plan->steps + p->n_steps;
    uint32_t *stack = plan->cone.nodes, depth = 0, n = 1;
    for (bool opens = place_step(p, steps, flt_line_driver(c, root), root);;) {
        stack[depth] = 2 * (n - 1);
        stack[depth + 1] = 2 * (n - 1) + 1;
        depth += 2 * opens;
        if (!depth) break;
        uint32_t parent = stack[--depth] / 2, input = stack[depth] % 2;
        const flt_gate *gate = &c->gates[steps[parent].node];
        flt_node node = flt_lit_node(gate->in[input]);
        opens = false;
        if (node < FLT_FIRST_SOURCE) continue;
        steps[n] = (flt_step){.side = gate->in[!input], .parent = parent, .feeds_xor = gate->is_xor};
        opens = place_step(p, &steps[n++], node, flt_input_line(c, steps[parent].node, input));
    }
    steps->n_below = n - 1; /* pruning counts the others */
    plan->largest = FLT_MAX(plan->largest, n);
    plan->regions[plan->n_regions++] = (flt_region){stem, p->n_steps, flt_line_node(root)};
    p->n_steps += n;
}

static void add_regions(planner *p) {
    const flt_circuit *c = p->plan->circuit;
    const flt_netlist *nl = c->netlist;
    for (uint32_t column = 0; column < nl->n_responses; column++) {
        flt_node sink = flt_sink(c, column);
        flt_line line = flt_input_line(c, sink, 0);
        bool masked = (column < nl->n_outputs && nl->masked[column]) || flt_observation_hides(c, sink);
        if (flt_line_node(line) == sink && !masked) add_region(p, FLT_NONE, line);
    }
    for (flt_node node = c->first_sink; node-- > FLT_FIRST_SOURCE;) {
        bool always_seen = c->gates[node].observed && p->plan->sight == FLT_SEES_ALL;
        if (flt_is_stem(c, node)) add_region(p, always_seen ? FLT_NONE : node, flt_output_line(node));
    }
}

bool flt_plan_init(flt_plan *plan, const flt_circuit *circuit, const flt_faults *faults, flt_sight sight) {
    size_t n_regions = circuit->netlist->n_responses;
    size_t n_steps = n_regions + 2 * (size_t)(circuit->first_sink - circuit->first_gate);
    for (flt_node node = FLT_FIRST_SOURCE; node < circuit->first_sink; node++) n_regions += flt_is_stem(circuit, node);
    *plan = (flt_plan){.circuit = circuit,
                       .sight = sight,
                       .regions = FLT_NEW(flt_region, n_regions),
                       .steps = FLT_NEW(flt_step, n_steps + n_regions),
                       .cone.nodes = FLT_NEW(flt_node, circuit->n_nodes + 2),
                       .marks = FLT_NEW(bool, circuit->n_nodes)};
    planner p = {plan, .class_at = flt_merge_classes(circuit, faults, false, &plan->duplicates)};
    bool ok = plan->regions && plan->steps && plan->cone.nodes && plan->marks && p.class_at;
    if (ok) add_regions(&p);
    free(p.class_at);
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
            class_of[value] |= -(uint32_t)(first[class_of[value] == FLT_NONE ? 0 : class_of[value]] != FLT_NONE);
        work[i] += (work[i] > 0) | ((class_of[0] & class_of[1]) != FLT_NONE);
        if (i > 0) work[from[i].parent] += work[i];
    }
    /* Downwards, it becomes the step's new index. A step that goes is overwritten by the next. */
    uint32_t kept = 0;
    for (uint32_t i = 0, n_staying = *work; kept < n_staying; i++) {
        uint32_t n_in_subtree = work[i], parent = from[i].parent;
        work[i] = kept;
        to[kept] = from[i];
        to[kept].n_below = n_in_subtree - 1;
        to[kept].parent = work[parent];
        kept += n_in_subtree > 0;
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
    for (flt_node sink = c->first_sink; plan->sight == FLT_SEES_CHANNELS && sink < c->n_nodes; sink++)
        marks[flt_lit_node(c->gates[sink].in[0])] = true;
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
