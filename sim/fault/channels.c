#include "sim/fault/channels.h"

#include "model/streams.h"

bool flt_channel_view_init(flt_channel_view *view, const flt_patterns *patterns, flt_shape widest) {
    uint32_t n_bits = flt_unload_length(patterns->scan);
    flt_shape plane = {widest.n_words, false};
    *view = (flt_channel_view){.patterns = patterns,
                               .responses = FLT_NEW(flt_rails, patterns->netlist->n_responses),
                               .shown = flt_rows_new(patterns->scan->n_chains, plane),
                               .compared = flt_rows_new(n_bits, plane),
                               .odd = flt_rows_new(n_bits, plane),
                               .lost = flt_rows_new(n_bits, plane),
                               .changed = FLT_NEW(uint32_t, n_bits),
                               .is_changed = FLT_NEW(bool, n_bits)};
    return view->responses && view->shown && view->compared && view->odd && view->lost && view->changed &&
           view->is_changed;
}

void flt_channel_view_release(flt_channel_view *view) {
    free(view->responses);
    free(view->shown);
    free(view->compared);
    free(view->odd);
    free(view->lost);
    free(view->changed);
    free(view->is_changed);
}

/* Only whether a response is known matters, so the row of its driver serves. */
static void find_compared(flt_channel_view *view, const flt_circuit *c, const uint64_t *good, size_t w, size_t word) {
    const flt_patterns *patterns = view->patterns;
    flt_shape shape = view->shape;
    for (uint32_t column = c->netlist->n_outputs; shape.ternary && column < c->netlist->n_responses; column++) {
        flt_node driver = flt_lit_node(c->gates[flt_sink(c, column)].in[0]);
        view->responses[column] = flt_row_get(good + driver * flt_stride(shape), w, shape);
    }
    for (uint32_t bit = 0; bit < flt_unload_length(patterns->scan); bit++) {
        flt_rails sum =
            shape.ternary ? flt_patterns_compact(patterns, bit, word, view->responses) : flt_rails_of(FLT_ZERO);
        view->compared[bit * shape.n_words + w] =
            (sum.ones | sum.zeros) &
            flt_patterns_unload_strobes(patterns, bit, flt_compactor_inputs_of(&patterns->compactor, bit), word);
    }
}

void flt_channel_view_begin(flt_channel_view *view, const flt_circuit *circuit, const uint64_t *good, flt_shape shape,
                            size_t first_word, uint64_t *strobes) {
    const flt_scan *scan = view->patterns->scan;
    size_t n_words = shape.n_words;
    view->shape = shape;
    for (size_t w = 0; w < n_words; w++) {
        for (uint32_t chain = 0; chain < scan->n_chains; chain++)
            view->shown[chain * n_words + w] = flt_patterns_shown(view->patterns, chain, first_word + w);
        find_compared(view, circuit, good, w, first_word + w);
    }
    memset(strobes + scan->netlist->n_outputs * n_words, 0, scan->netlist->n_flip_flops * n_words * sizeof *strobes);
    for (uint32_t bit = 0; bit < flt_unload_length(scan); bit++) {
        flt_compactor_inputs inputs = flt_compactor_inputs_of(&view->patterns->compactor, bit);
        for (const flt_compactor_input *input = inputs.at; input < inputs.at + inputs.n; input++)
            for (size_t w = 0; input->column != FLT_NONE && w < n_words; w++)
                strobes[input->column * n_words + w] |=
                    view->compared[bit * n_words + w] & view->shown[input->chain * n_words + w];
    }
}

static void add_to_bit(flt_channel_view *view, uint32_t bit, const uint64_t *shown, const uint64_t *now,
                       const uint64_t *old) {
    flt_shape shape = view->shape;
    uint64_t *odd = view->odd + bit * shape.n_words, *lost = view->lost + bit * shape.n_words;
    if (!view->is_changed[bit]) {
        view->is_changed[bit] = true;
        view->changed[view->n_changed++] = bit;
        memset(odd, 0, shape.n_words * sizeof *odd);
        memset(lost, 0, shape.n_words * sizeof *lost);
    }
    /* Where the good value is X, or this one is, the parity does not count. */
    for (size_t w = 0; w < shape.n_words; w++) odd[w] ^= (now[w] ^ old[w]) & shown[w];
    for (size_t w = 0; shape.ternary && w < shape.n_words; w++)
        lost[w] |= ~(now[w] | now[shape.n_words + w]) & shown[w];
}

void flt_channel_view_change(flt_channel_view *view, uint32_t flip_flop, const uint64_t *now, const uint64_t *old) {
    const flt_scan *scan = view->patterns->scan;
    uint32_t index = scan->cell_of[flip_flop];
    if (index == FLT_NONE) return;
    uint32_t chain = scan->cells[index].chain, cell = index - scan->chain_at[chain];
    for (uint32_t i = 0; i < flt_chain_channel_count(scan, chain); i++)
        add_to_bit(view, scan->unload_at[flt_chain_channels(scan, chain)[i]] + cell,
                   view->shown + chain * view->shape.n_words, now, old);
}

void flt_channel_view_end(flt_channel_view *view, const uint64_t *active, uint64_t *seen) {
    size_t n_words = view->shape.n_words;
    while (view->n_changed) {
        uint32_t bit = view->changed[--view->n_changed];
        view->is_changed[bit] = false;
        for (size_t w = 0, at = bit * n_words; w < n_words; w++, at++)
            seen[w] |= active[w] & view->odd[at] & ~view->lost[at] & view->compared[at];
    }
}
