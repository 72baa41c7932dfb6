/* The rows serve as the routine's slots: its inputs are the sources, and the others lie over the gates. */
#include "sim/code/responder.h"

#include "sim/code/signal.h"

enum { MOST_VERTICES_A_GATE = 6 }; /* an XOR under X */

static bool pays(const flt_circuit *c, const flt_patterns *patterns, int n_threads) {
    enum { MIN_LINES = 64 };
    static const double KERNEL_NS = 1.5; /* for a node on a line */
    uint32_t n_lines = patterns->n_patterns / FLT_LINE_PATTERNS / (uint32_t)n_threads;
    if (c->compiles != FLT_COMPILE_IF_IT_PAYS || n_lines < MIN_LINES) return c->compiles == FLT_COMPILE_ALWAYS;
    flt_routine_costs costs = flt_routine_costs_on(c->kernel);
    return n_lines * (KERNEL_NS - costs.run) > FLT_PAYOFF_MARGIN * costs.make;
}

static bool compile(flt_responder *k, const flt_patterns *patterns) {
    const flt_circuit *c = k->circuit;
    uint32_t n_terms = (c->n_nodes - c->first_sink) << k->shape.ternary;
    flt_xag xag;
    flt_xag_signal *signals = flt_xag_signals_new(
        &xag, (uint32_t)FLT_MIN((uint64_t)MOST_VERTICES_A_GATE * c->n_nodes, FLT_MAX_SLOTS), c, patterns, NULL);
    flt_xag_term *terms = FLT_NEW(flt_xag_term, n_terms);
    /* Under X a sink has two terms, like its row: "is 1", and then "is 0". */
    for (uint32_t i = 0; signals && terms && i < n_terms; i++)
        terms[i] = flt_xag_signal_invert(signals[c->first_sink + (i >> k->shape.ternary)], i & k->shape.ternary).ones;
    bool ok = signals && terms && flt_routine_init(&k->routine, c->kernel, &xag, terms, n_terms);
    free(terms);
    free(signals);
    flt_xag_release(&xag);
    return ok && k->routine.mapping.n_slots <= c->first_sink << k->shape.ternary;
}

void flt_responder_init(flt_responder *responder, const flt_circuit *circuit, const flt_patterns *patterns,
                        int n_threads) {
    *responder = (flt_responder){circuit, {FLT_LINE_WORDS, flt_needs_x(circuit, patterns)}, false, {0}};
    /* With pads, callers read the tester's gates too. */
    responder->is_compiled = !circuit->netlist->sequential && !circuit->netlist->n_pads &&
                             pays(circuit, patterns, n_threads) && compile(responder, patterns);
}

void flt_responder_release(flt_responder *responder) { flt_routine_release(&responder->routine); }

void flt_responder_run(const flt_responder *responder, uint64_t *values) {
    const flt_circuit *c = responder->circuit;
    if (!responder->is_compiled) {
        c->kernel->simulate(c, NULL, 0, values, responder->shape);
        return;
    }
    flt_routine_run(&responder->routine, values);
    c->kernel->copy_results(&responder->routine.mapping, values, values + c->first_sink * flt_stride(responder->shape));
}
