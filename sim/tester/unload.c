#include "sim/tester/unload.h"

static const uint64_t *capture(const flt_die *die, const flt_scan_cell *cell) {
    return flt_die_response(die, die->tester->circuit->netlist->n_outputs + cell->flip_flop);
}

/* A pin that stands for several OUTPUT lines fails if any of them does. */
static const uint64_t *observe_output(flt_die *die, uint32_t point) {
    const flt_program *program = die->tester->program;
    uint32_t column = program->first_output[point];
    const uint64_t *row = flt_die_response(die, column);
    const uint64_t *expected = program->expected + point * program->n_words + die->first_word;
    while ((column = program->next_output[column]) != FLT_NONE) {
        for (size_t w = 0; w < flt_die_word_count(die); w++) {
            flt_rails a = flt_row_get(row, w, die->shape);
            flt_rails b = flt_row_get(flt_die_response(die, column), w, die->shape);
            flt_row_put(die->seen, w, flt_rails_select(expected[w], flt_rails_and(a, b), flt_rails_or(a, b)),
                        die->shape);
        }
        row = die->seen;
    }
    return row;
}

/* Shifts the captures of a span of cells out into their rows of the stream, in the polarity of scan-in. */
static void shift_out(flt_die *die, uint32_t chain, flt_cell_range span) {
    const flt_scan_cell *cells = flt_chain_cells(die->tester->scan, chain);
    flt_path path = flt_die_path(die, chain);
    flt_cell_range reach = flt_path_reach(&path, span);
    uint32_t length = flt_chain_length(die->tester->scan, chain);
    for (uint32_t c = reach.first; c < reach.end; c++) {
        uint64_t *row = die->stream + c * flt_stride(die->shape);
        if (c < length)
            flt_row_copy(row, capture(die, &cells[c]), cells[c].load_inverts, die->shape);
        else
            flt_die_put_end_bit(die, chain, flt_ends_lead(&die->tester->ends, chain) + c - length, row);
    }
    flt_path_shift(&path, FLT_PHASE_UNLOAD, reach, die->stream, die->shape);
}

const uint64_t *flt_die_unload(flt_die *die, uint32_t chain) {
    const flt_scan *scan = die->tester->scan;
    if (chain >= scan->n_chains || !die->chains[chain].path_defects.n) return NULL;
    shift_out(die, chain, (flt_cell_range){0, flt_chain_length(scan, chain)});
    for (uint32_t c = 0; c < flt_chain_length(scan, chain); c++) {
        uint64_t *row = die->stream + c * flt_stride(die->shape);
        if (flt_chain_cells(scan, chain)[c].load_inverts) flt_row_copy(row, row, true, die->shape);
    }
    return die->stream;
}

/* The bits that enter a compactor, or their inverse if *inverted comes back true. */
static inline const uint64_t *unload(flt_die *die, const flt_compactor_input *input, bool *inverted) {
    uint32_t chain = input->chain, cell = input->cell;
    *inverted = input->inverts;
    if (chain == FLT_NONE || (!die->chains[chain].path_defects.n && !die->shifted))
        return input->column == FLT_NONE ? flt_overlay_constant(&die->overlay, FLT_ZERO)
                                         : flt_die_response(die, input->column);
    *inverted = flt_chain_inverts(die->tester->scan, chain);
    if (die->shifted) return flt_shift_buffer_row(die->shifted, chain, cell);
    shift_out(die, chain, (flt_cell_range){cell, cell + 1});
    return die->stream + cell * flt_stride(die->shape);
}

/* A mask turns what leaves a chain into 0. */
static const uint64_t *pass_mask(flt_die *die, uint32_t chain, const uint64_t *row, bool inverted) {
    flt_shape shape = die->shape;
    const uint64_t *shown = die->shown + chain * shape.n_words;
    uint64_t *passed = die->seen + flt_stride(shape);
    flt_row_copy(passed, row, inverted, shape);
    for (size_t w = 0; w < shape.n_words; w++) passed[w] &= shown[w];
    for (size_t w = 0; shape.ternary && w < shape.n_words; w++) passed[shape.n_words + w] |= ~shown[w];
    return passed;
}

const uint64_t *flt_die_compact(flt_die *die, flt_compactor_inputs inputs) {
    flt_shape shape = die->shape;
    if (!inputs.n) flt_row_fill(die->seen, FLT_ZERO, shape);
    for (uint32_t i = 0; i < inputs.n; i++) {
        bool inverted;
        const uint64_t *row = unload(die, &inputs.at[i], &inverted);
        if (inputs.at[i].chain != FLT_NONE && die->chains[inputs.at[i].chain].is_masked) {
            row = pass_mask(die, inputs.at[i].chain, row, inverted);
            inverted = false;
        }
        if (inputs.n == 1 && !inverted) return row;
        if (i == 0)
            flt_row_copy(die->seen, row, inverted, shape);
        else
            flt_row_xor(die->seen, row, inverted, shape);
    }
    return die->seen;
}

const uint64_t *flt_die_observe(flt_die *die, uint32_t point) {
    const flt_program *program = die->tester->program;
    if (point < program->n_output_points) return observe_output(die, point);
    return flt_die_compact(die, flt_compactor_inputs_of(&program->compactor, point));
}

bool flt_die_point_is_exposed(const flt_die *die, uint32_t point) {
    const flt_program *program = die->tester->program;
    uint32_t channel = program->point_channel[point];
    for (uint32_t i = 0; channel != FLT_NONE && i < flt_channel_chain_count(program->scan, channel); i++) {
        flt_path path = flt_die_path(die, flt_channel_chain(program->scan, channel, i));
        for (const flt_path_defect *d = path.path_defects; d && d < path.path_defects + path.n_path_defects; d++)
            if (d->activity == FLT_ACTS_PERHAPS && d->cell <= point - program->channel_at[channel]) return true;
    }
    return false;
}
