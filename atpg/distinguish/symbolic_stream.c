#include "atpg/distinguish/symbolic_stream.h"

bool flt_symbolic_stream_init(flt_symbolic_stream *stream, const flt_codec *codec, flt_signals *signals) {
    const flt_xag *logic = &codec->logic;
    *stream =
        (flt_symbolic_stream){.signals = signals,
                              .is_linear = FLT_NEW(bool, logic->n_vertices),
                              .terms = {FLT_NEW(flt_term, logic->n_vertices), FLT_NEW(flt_term, logic->n_vertices)},
                              .equations = FLT_NEW(flt_xag_term, flt_stream_length(codec)),
                              .form = FLT_NEW(uint64_t, flt_gf2_form_words(flt_stream_length(codec)))};
    if (!stream->is_linear || !stream->terms[0] || !stream->terms[1] || !stream->equations || !stream->form)
        return false;
    for (uint32_t v = 1; v < logic->n_vertices; v++) {
        const flt_vertex *gate = &logic->vertices[v];
        stream->is_linear[v] =
            v < logic->first_gate ||
            (flt_vertex_is_xor(*gate) && stream->is_linear[gate->in[0] / 2] && stream->is_linear[gate->in[1] / 2]);
    }
    return flt_stream_solver_init(&stream->solver, codec);
}

void flt_symbolic_stream_release(flt_symbolic_stream *stream) {
    flt_stream_solver_release(&stream->solver);
    void *blocks[] = {stream->is_linear,    stream->terms[0],  stream->terms[1], stream->stack.at,
                      stream->relations.at, stream->equations, stream->form};
    for (size_t i = 0; i < FLT_COUNT(blocks); i++) free(blocks[i]);
}

static bool check(flt_symbolic_stream *stream, bool allocated) {
    stream->signals->formula.no_memory |= !allocated;
    return allocated;
}

/* Gives FLT_NONE for a gate with an input that has no term yet, and puts that on the stack. */
static flt_term build(flt_symbolic_stream *stream, const flt_term *terms, uint32_t vertex) {
    if (stream->is_linear[vertex]) return flt_formula_variable(&stream->signals->formula);
    flt_vertex gate = stream->solver.logic->vertices[vertex];
    flt_term in[2];
    for (unsigned i = 0; i < 2; i++) {
        if (terms[gate.in[i] / 2] == FLT_NONE)
            return check(stream, FLT_PUSH(stream->stack, gate.in[i] / 2)) ? FLT_NONE : FLT_TERM_FALSE;
        in[i] = terms[gate.in[i] / 2] ^ gate.in[i] % 2;
    }
    return (flt_vertex_is_xor(gate) ? flt_term_xor : flt_term_and)(stream->signals, in[0], in[1]);
}

flt_term flt_symbolic_stream_term(flt_symbolic_stream *stream, flt_load_turn turn, flt_xag_term term) {
    flt_term *terms = stream->terms[turn];
    while (terms[term / 2] == FLT_NONE) {
        uint32_t vertex = stream->stack.n ? stream->stack.at[stream->stack.n - 1] : term / 2;
        terms[vertex] = build(stream, terms, vertex);
        if (terms[vertex] != FLT_NONE && stream->stack.n) stream->stack.n--;
    }
    return terms[term / 2] ^ term % 2;
}

void flt_symbolic_stream_begin(flt_symbolic_stream *stream) {
    for (unsigned turn = 0; turn < 2; turn++) {
        memset(stream->terms[turn], 0xff, stream->solver.logic->n_vertices * sizeof(flt_term)); /* FLT_NONE */
        stream->terms[turn][0] = FLT_TERM_FALSE;
    }
    flt_term sum = FLT_TERM_FALSE;
    for (size_t i = 0; i < stream->relations.n; i++) {
        flt_xag_term term = stream->relations.at[i];
        sum = flt_term_xor(stream->signals, sum, flt_symbolic_stream_term(stream, FLT_OWN_LOAD, term));
        if (term != FLT_XAG_ZERO) continue;
        flt_formula_require(&stream->signals->formula, sum ^ 1);
        sum = FLT_TERM_FALSE;
    }
}

flt_value flt_symbolic_stream_needed(const flt_symbolic_stream *stream, uint32_t vertex) {
    flt_term term = stream->terms[FLT_OWN_LOAD][vertex];
    return stream->is_linear[vertex] && term != FLT_NONE ? flt_signals_needed(stream->signals, term) : FLT_X;
}

/* Where the earlier equations hold, the contradicted term is false. So it equals the sum of their inverses. */
static void note_relation(flt_symbolic_stream *stream, flt_xag_term contradicted) {
    flt_gf2_system *system = &stream->solver.system;
    const uint64_t *causes = flt_gf2_system_explain(system);
    bool ok = FLT_PUSH(stream->relations, contradicted);
    for (uint32_t i = 0; ok && i < system->rank; i++)
        ok = !flt_bit(causes, i) || FLT_PUSH(stream->relations, stream->equations[i] ^ 1);
    check(stream, ok && FLT_PUSH(stream->relations, FLT_XAG_ZERO));
}

bool flt_symbolic_stream_delivers(flt_symbolic_stream *stream) {
    flt_gf2_system *system = &stream->solver.system;
    bool delivers = true;
    flt_gf2_system_undo(system, 0);
    for (uint32_t vertex = 1; vertex < stream->solver.logic->n_vertices; vertex++) {
        flt_value value = flt_symbolic_stream_needed(stream, vertex);
        if (value == FLT_X) continue;
        flt_xag_term term = 2 * vertex + (value == FLT_ZERO);
        flt_stream_solver_form(&stream->solver, vertex, stream->form);
        flt_gf2_verdict verdict = flt_gf2_system_add(system, stream->form, value == FLT_ONE);
        if (verdict == FLT_GF2_INDEPENDENT) stream->equations[system->rank - 1] = term;
        if (verdict == FLT_GF2_CONTRADICTED) note_relation(stream, term);
        delivers &= verdict != FLT_GF2_CONTRADICTED;
    }
    return delivers;
}
