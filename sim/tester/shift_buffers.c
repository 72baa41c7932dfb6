#include "sim/tester/shift_buffers.h"

#include "model/pulses.h"

bool flt_shift_buffers_init_block(flt_shift_buffers *buffers, const flt_tester *tester, flt_shape shape) {
    const flt_scan *scan = tester->scan;
    uint32_t n_cycles = flt_scan_shift_count(scan);
    size_t n_rows = 2 * (size_t)n_cycles + scan->max_length;
    size_t n_spare = scan->codec ? scan->codec->logic.n_vertices / flt_stride(shape) + 1 : 0;
    *buffers = (flt_shift_buffers){.tester = tester,
                                   .shape = shape,
                                   .n_rows = n_rows,
                                   .rows = flt_rows_new(scan->n_chains * n_rows + n_spare, shape),
                                   .n_cycles = n_cycles};
    return buffers->rows;
}

bool flt_shift_buffers_init(flt_shift_buffers *buffers, const flt_tester *tester, flt_shape shape) {
    if (flt_shift_buffers_init_block(buffers, tester, shape)) buffers->good = flt_tester_good(tester, shape.ternary);
    return buffers->good;
}

static const uint64_t *stimulus(const flt_shift_buffers *buffers, uint32_t column) {
    return buffers->good + flt_source(column) * flt_stride(buffers->shape);
}

/* A word for each vertex of the decompressor, in the spare rows after the last chain's. */
static uint64_t *codec_values(const flt_shift_buffers *buffers) {
    return flt_shift_buffer_row(buffers, buffers->tester->scan->n_chains, 0);
}

static void feed_codec_values(flt_shift_buffers *buffers, size_t w) {
    const flt_scan *scan = buffers->tester->scan;
    for (uint32_t chain = 0; chain < scan->n_chains; chain++)
        for (uint32_t cycle = 0; cycle < buffers->n_cycles; cycle++) {
            uint64_t ones = flt_xag_value(codec_values(buffers), flt_codec_scan_in(scan->codec, chain)[cycle]);
            flt_row_put(flt_shift_buffer_row(buffers, chain, flt_chain_length(scan, chain) + cycle), w,
                        (flt_rails){ones, ~ones}, buffers->shape);
        }
}

void flt_shift_buffers_feed_codec_flush(flt_shift_buffers *buffers, uint32_t number) {
    flt_decompress_flush(buffers->tester->patterns, number, codec_values(buffers));
    for (size_t w = 0; w < buffers->shape.n_words; w++) feed_codec_values(buffers, w);
}

static void feed_streams(flt_shift_buffers *buffers) {
    for (size_t w = 0; w < buffers->shape.n_words; w++) {
        flt_decompress_word(buffers->tester->patterns, buffers->first_word + w, codec_values(buffers));
        feed_codec_values(buffers, w);
    }
}

static void feed_loads(flt_shift_buffers *buffers) {
    const flt_scan *scan = buffers->tester->scan;
    for (uint32_t chain = 0; chain < scan->n_chains; chain++) {
        const flt_scan_cell *cells = flt_chain_cells(scan, chain);
        uint32_t length = flt_chain_length(scan, chain);
        for (uint32_t i = length; i < scan->max_length; i++)
            flt_row_fill(flt_shift_buffer_row(buffers, chain, i), FLT_ZERO, buffers->shape);
        for (uint32_t c = 0; c < length; c++)
            flt_row_copy(flt_shift_buffer_row(buffers, chain, scan->max_length + c),
                         stimulus(buffers, scan->netlist->n_inputs + cells[c].flip_flop), cells[c].load_inverts,
                         buffers->shape);
    }
}

void flt_shift_buffers_feed_patterns(flt_shift_buffers *buffers) {
    (buffers->tester->scan->codec ? feed_streams : feed_loads)(buffers);
}

void flt_shift_buffers_feed_flush(flt_shift_buffers *buffers) {
    const flt_scan *scan = buffers->tester->scan;
    for (uint32_t chain = 0; chain < scan->n_chains; chain++) {
        uint32_t length = flt_chain_length(scan, chain);
        for (uint32_t i = 0; i < buffers->n_rows; i++) {
            uint32_t cell = i - scan->max_length;
            bool bit = i < length ? flt_chain_cells(scan, chain)[i].load_inverts
                                  : cell < length && flt_flush_bit(buffers->tester->program, chain, cell);
            flt_row_fill(flt_shift_buffer_row(buffers, chain, i), bit ? FLT_ONE : FLT_ZERO, buffers->shape);
        }
    }
}

void flt_shift_buffers_read(const flt_shift_buffers *buffers, uint32_t column, size_t cycle, uint64_t *row) {
    const flt_scan *scan = buffers->tester->scan;
    if (flt_is_pulse_column(scan->netlist, column)) {
        flt_row_fill(row, flt_pulse_of_all(scan->netlist, column) == '1' ? FLT_ONE : FLT_ZERO, buffers->shape);
        return;
    }
    uint32_t index = column < scan->netlist->n_inputs ? FLT_NONE : scan->cell_of[column - scan->netlist->n_inputs];
    if (index == FLT_NONE) {
        flt_row_copy(row, stimulus(buffers, column), false, buffers->shape);
        return;
    }
    const flt_scan_cell *cell = &scan->cells[index];
    flt_row_copy(row, flt_shift_buffer_row(buffers, cell->chain, index - scan->chain_at[cell->chain] + cycle),
                 cell->load_inverts, buffers->shape);
}

void flt_row_delay(const uint64_t *from, flt_value first, uint32_t n_patterns, uint64_t *to, flt_shape shape) {
    flt_rails before = flt_rails_of(first);
    for (size_t w = 0; w < shape.n_words; w++) {
        flt_rails word = flt_row_get(from, w, shape);
        flt_rails moved = {word.ones << 1 | before.ones >> 63, word.zeros << 1 | before.zeros >> 63};
        uint64_t valid = flt_prefix_word(n_patterns, w);
        flt_row_put(to, w, flt_rails_select(valid, moved, flt_rails_of(FLT_ZERO)), shape);
        before = word;
    }
}
