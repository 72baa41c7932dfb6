/* Simulates a die cycle by cycle. Each load overlaps the unload before it, and the logic lets them disturb each other,
 * so every pattern depends on all earlier ones. They are still simulated side by side: guess the captures, shift,
 * capture, and repeat until nothing changes. Round n gets at least the first n patterns right, and as errors mostly die
 * out, a few rounds get them all.
 *
 * A lane is a shift: it loads its own pattern, and unloads the one before. One more shift unloads the last.
 *
 * A die with a cell that never shifts gets the very cycles of the testbench: one run from power-up at X, in which an X
 * stimulus is driven as 0 and an X that comes out fails. With only a scan-path bridge, the flip-flops start at 0, the
 * flush is a run of its own, and the last shift loads the first pattern again. Behind a decompressor each flush is such
 * a run, and the last shift has 0 on all channels. */
#include "sim/tester/clocked.h"

#include "sim/tester/compare.h"
#include "sim/tester/shifter.h"
#include "sim/tester/unload.h"

typedef struct {
    const flt_tester *tester;
    flt_injected defects;
    bool as_testbench;
    flt_shape block;
    flt_shifter shifter;
    flt_die die;               /* with the logic defects, and no path defects */
    flt_acting_defect *acting; /* in this block */
    uint64_t *driven;          /* as the testbench: a row for each node up to the last source */
    uint64_t *loads;           /* a row for each cell */
    uint64_t *delayed;         /* and another: its captures, in the lanes of the shifts that unload them */
    flt_value *carried;        /* for each cell, what it holds before the block */
    uint64_t n_shifts;
} clocked_die;

static uint32_t lane_count(const clocked_die *c) {
    return (uint32_t)FLT_MIN(64 * c->block.n_words, c->tester->program->n_patterns - 64 * c->die.first_word);
}

static uint64_t *buffer_row(const clocked_die *c, uint32_t index, uint32_t cycle) {
    const flt_scan *scan = c->tester->scan;
    uint32_t chain = scan->cells[index].chain;
    return flt_shift_buffer_row(&c->shifter.buffers, chain, index - scan->chain_at[chain] + cycle);
}

/* What a cell holds after the capture cycle. The row lasts until the next call. */
static uint64_t *captured(const clocked_die *c, uint32_t index) {
    const flt_scan *scan = c->tester->scan;
    const flt_patterns *patterns = c->tester->patterns;
    flt_shape shape = c->die.shape;
    uint64_t *row = c->die.seen;
    flt_row_copy(row, flt_die_response(&c->die, scan->netlist->n_outputs + scan->cells[index].flip_flop), false, shape);
    for (size_t w = 0; c->as_testbench && !patterns->pulses_idle && w < shape.n_words; w++) {
        flt_rails load = flt_row_get(c->loads + index * flt_stride(shape), w, shape);
        uint64_t idle = flt_patterns_idle(patterns, c->die.first_word + w);
        flt_row_put(row, w, flt_rails_select(idle, load, flt_row_get(row, w, shape)), shape);
    }
    return row;
}

/* Takes the captures for the next round, and tells whether they have changed. */
static bool delay_captures(clocked_die *c) {
    flt_shape shape = c->die.shape;
    bool changed = false;
    for (uint32_t i = 0; i < c->tester->scan->n_cells; i++) {
        uint64_t *row = captured(c, i), *known = c->delayed + i * flt_stride(shape);
        flt_row_delay(row, c->carried[i], lane_count(c), row, shape);
        changed |= !flt_row_equal(row, known, shape);
        flt_row_copy(known, row, false, shape);
    }
    return changed;
}

static void shift(clocked_die *c) {
    const flt_scan *scan = c->tester->scan;
    flt_shift_buffers_feed_patterns(&c->shifter.buffers);
    for (uint32_t i = 0; i < scan->n_cells; i++)
        flt_row_copy(buffer_row(c, i, 0), c->delayed + i * flt_stride(c->die.shape), scan->cells[i].load_inverts,
                     c->die.shape);
    flt_shifter_shift(&c->shifter);
    c->n_shifts++;
}

static void capture(clocked_die *c) {
    const flt_scan *scan = c->tester->scan;
    flt_overlay *overlay = &c->die.overlay;
    for (uint32_t i = 0; i < scan->n_cells; i++) {
        uint64_t *load = c->loads + i * flt_stride(c->die.shape);
        flt_row_copy(load, buffer_row(c, i, c->shifter.buffers.n_cycles), scan->cells[i].load_inverts, c->die.shape);
        flt_overlay_load(overlay, scan->netlist->n_inputs + scan->cells[i].flip_flop, load);
    }
    flt_die_resolve(&c->die);
}

/* Gives the shifter the stimuli of the block, or else X for all. An X is 0 at the port by which it enters,
 * unless that port is held. */
static void drive(clocked_die *c, bool has_patterns) {
    const flt_scan *scan = c->tester->scan;
    const flt_netlist *nl = scan->netlist;
    flt_shape shape = c->die.shape;
    for (uint32_t column = 0; column < nl->n_stimuli; column++) {
        uint32_t index = column < nl->n_inputs ? FLT_NONE : scan->cell_of[column - nl->n_inputs];
        bool is_1 = column < nl->n_inputs ? nl->held[column] == FLT_HELD_1
                                          : index != FLT_NONE && scan->cells[index].load_inverts;
        flt_rails filler = flt_rails_of(is_1 ? FLT_ONE : FLT_ZERO);
        size_t at = flt_source(column) * flt_stride(shape);
        for (size_t w = 0; w < shape.n_words; w++) {
            flt_rails given = flt_row_get(c->die.overlay.good + at, w, shape);
            uint64_t known = has_patterns ? given.ones | given.zeros : 0;
            flt_row_put(c->driven + at, w, flt_rails_select(known, given, filler), shape);
        }
    }
    c->shifter.buffers.good = c->driven;
}

/* Gives the die the good values of a block, and the shifter its stimuli. Only the shifter knows whether they need X. */
static bool start_block(clocked_die *c, size_t first_word) {
    flt_shifter_release(&c->shifter);
    if (!flt_shifter_init(&c->shifter, c->tester, c->defects, first_word, c->block)) return false;
    if (!c->die.tester && !flt_die_init_blocks(&c->die, c->tester, c->shifter.buffers.shape)) return false;
    c->die.shifted = &c->shifter.buffers;
    c->die.logic.path_bit = c->shifter.path_bit;
    c->shifter.buffers.good = c->die.overlay.good;
    if (!flt_die_run_block(&c->die, (flt_injected){0}, first_word)) return false;
    flt_die_take_masks(&c->die, 64 * (int64_t)first_word - 1);
    return true;
}

static bool run_block(clocked_die *c) {
    const flt_scan *scan = c->tester->scan;
    flt_overlay *overlay = &c->die.overlay;
    free(c->acting);
    c->acting = flt_draw_activity(c->defects, c->die.first_word, c->block.n_words);
    if (!c->acting || !flt_logic_defects_force(&c->die.logic, overlay, scan, c->acting, c->defects.n)) return false;
    if (c->as_testbench) drive(c, true);
    for (uint32_t column = 0; c->as_testbench && column < scan->netlist->n_inputs; column++)
        flt_overlay_load(overlay, column, c->driven + flt_source(column) * flt_stride(c->die.shape));
    delay_captures(c);
    do {
        shift(c);
        capture(c);
    } while (delay_captures(c));
    for (uint32_t i = 0; i < scan->n_cells; i++)
        c->carried[i] = flt_row_value(captured(c, i), lane_count(c) - 1, c->die.shape);
    return true;
}

/* Logs some lanes of a word. */
static bool log_lanes(const clocked_die *c, flt_faillog *log, uint32_t point, size_t word, flt_rails seen,
                      uint64_t lanes) {
    const flt_program *program = log->program;
    uint64_t unknown = lanes & ~(seen.ones | seen.zeros) & program->compared[point * program->n_words + word];
    for (; c->as_testbench && unknown; unknown &= unknown - 1)
        if (!flt_faillog_add(log, point, (uint32_t)(64 * word + flt_lowest_bit(unknown)), 'X')) return false;
    return flt_log_word(log, point, word, (flt_rails){seen.ones & lanes, seen.zeros & lanes});
}

/* Logs the outputs of each lane under its own pattern, and the unloads under the one before. */
static bool log_block(clocked_die *c, flt_faillog *log) {
    const flt_program *program = log->program;
    bool ok = true;
    for (uint32_t point = 0; ok && point < program->n_points; point++) {
        const uint64_t *row = flt_die_observe(&c->die, point);
        for (size_t w = 0, word = c->die.first_word; ok && w < flt_die_word_count(&c->die); w++, word++) {
            uint64_t lanes = flt_prefix_word(program->n_patterns, word);
            flt_rails seen = flt_row_get(row, w, c->die.shape);
            flt_rails rest = {seen.ones >> 1, seen.zeros >> 1}, first = {seen.ones << 63, seen.zeros << 63};
            if (point < program->n_output_points)
                ok = log_lanes(c, log, point, word, seen, lanes);
            else
                ok = log_lanes(c, log, point, word, rest, lanes >> 1) &&
                     (!word || log_lanes(c, log, point, word - 1, first, lanes << 63));
        }
    }
    return ok;
}

/* What a row of the flush test shows, once its chains have been shifted out in a lane of the buffers. */
static flt_value flush_seen(const clocked_die *c, uint32_t row, size_t lane, uint32_t index) {
    const flt_scan *scan = c->tester->scan;
    bool sum = scan->codec && scan->codec->inverts[flt_flush_row_channel(scan, row)];
    for (uint32_t i = 0; i < flt_flush_row_chain_count(scan, row); i++) {
        uint32_t chain = flt_flush_row_chain(scan, row, i);
        flt_value bit = flt_row_value(flt_shift_buffer_row(&c->shifter.buffers, chain, index), lane, c->die.shape);
        if (bit == FLT_X) return FLT_X;
        sum ^= (bit == FLT_ONE) != flt_chain_inverts(scan, chain);
    }
    return sum ? FLT_ONE : FLT_ZERO;
}

/* A flush has come out in a lane of the buffers, from some cycle on. Without a decompressor, one stands for all. */
static bool log_flush(const clocked_die *c, flt_faillog *log, uint32_t number, size_t lane, uint32_t cycle) {
    const flt_scan *scan = c->tester->scan;
    for (uint32_t row = 0; row < scan->n_flush_rows; row++) {
        if (scan->codec && flt_flush_row_number(scan, row) != number) continue;
        for (uint32_t cell = 0; cell < flt_flush_row_length(scan, row); cell++) {
            flt_value seen = flush_seen(c, row, lane, cycle + cell);
            bool is_right =
                seen == FLT_X ? !c->as_testbench : (seen == FLT_ONE) == flt_flush_expected(log->program, row, cell);
            char letter = (char)(seen == FLT_X ? 'X' : seen == FLT_ONE ? '1' : '0');
            if (!is_right && !flt_faillog_add_flush(log, row, cell, letter)) return false;
        }
    }
    return true;
}

/* The shift of the testbench that unloads the flush: the first, unless one of the patterns is the flush. */
static size_t flush_shift(const flt_program *program) {
    uint32_t number = program->patterns->chain_test_number;
    return number != FLT_CHAIN_TEST && flt_program_flushes_in(program, number) ? (size_t)number + 1 : 0;
}

/* Logs the flush test if it is among some shifts, which the lanes of the buffers hold. */
static bool log_flush_among(const clocked_die *c, flt_faillog *log, size_t first_shift, size_t n_shifts) {
    if (!c->as_testbench || !log->has_flush) return true;
    size_t lane = flush_shift(log->program) - first_shift;
    return lane >= n_shifts || log_flush(c, log, c->tester->scan->n_flushes - 1, lane, 0);
}

static bool log_last_unload(clocked_die *c, flt_faillog *log) {
    const flt_program *program = log->program;
    uint32_t last = program->n_patterns - 1;
    if (c->die.first_word && !start_block(c, 0)) return false;
    if (c->as_testbench) drive(c, false);
    c->shifter.buffers.first_word = program->n_words;
    flt_die_take_masks(&c->die, last);
    for (uint32_t i = 0; i < program->scan->n_cells; i++)
        flt_row_fill(c->delayed + i * flt_stride(c->die.shape), c->carried[i], c->die.shape);
    shift(c);
    for (uint32_t point = program->n_output_points; program->n_patterns && point < program->n_points; point++) {
        flt_rails seen = flt_rails_of(flt_row_value(flt_die_observe(&c->die, point), 0, c->die.shape));
        if (!log_lanes(c, log, point, last / 64, seen, UINT64_C(1) << last % 64)) return false;
    }
    return log_flush_among(c, log, program->n_patterns, 1);
}

/* Shifts out what the chains were left with, and shifts in a load of flt_decompress_flush. */
static void shift_codec_flush(clocked_die *c, uint32_t number) {
    flt_shift_buffers *buffers = &c->shifter.buffers;
    for (uint32_t i = 0; i < c->tester->scan->n_cells; i++)
        flt_row_copy(buffer_row(c, i, 0), buffer_row(c, i, buffers->n_cycles), false, c->die.shape);
    flt_shift_buffers_feed_codec_flush(buffers, number);
    flt_shifter_shift(&c->shifter);
}

/* Leaves the chains with one value in all flip-flops. */
static void fill_chains(clocked_die *c, flt_value value) {
    const flt_scan *scan = c->tester->scan;
    for (uint32_t i = 0; i < scan->n_cells; i++) {
        uint64_t *row = buffer_row(c, i, c->shifter.buffers.n_cycles);
        flt_row_fill(row, value, c->die.shape);
        flt_row_copy(row, row, scan->cells[i].load_inverts, c->die.shape);
    }
}

/* The last flush is left in the chains. */
static bool power_up_with_codec(clocked_die *c, flt_faillog *log) {
    fill_chains(c, FLT_X);
    for (uint32_t number = 0; number < c->tester->scan->n_flushes; number++) {
        shift_codec_flush(c, number);
        if (number && !log_flush(c, log, number - 1, 0, 0)) return false;
    }
    return true;
}

static void power_up_without_codec(clocked_die *c) {
    flt_shift_buffers_feed_flush(&c->shifter.buffers);
    for (uint32_t i = 0; i < c->tester->scan->n_cells; i++) flt_row_fill(buffer_row(c, i, 0), FLT_X, c->die.shape);
    flt_shifter_flush(&c->shifter, 1);
}

/* Leaves in `carried` what the cells hold when the first pattern comes: X, or what the flush has made of that. */
static bool power_up(clocked_die *c, flt_faillog *log) {
    const flt_scan *scan = c->tester->scan;
    for (uint32_t i = 0; i < scan->n_cells; i++) c->carried[i] = FLT_X;
    if (!log->has_flush || flush_shift(log->program)) return true;
    drive(c, false);
    if (!scan->codec)
        power_up_without_codec(c);
    else if (!power_up_with_codec(c, log))
        return false;
    for (uint32_t i = 0; i < scan->n_cells; i++) {
        flt_row_copy(c->die.seen, buffer_row(c, i, c->shifter.buffers.n_cycles), scan->cells[i].load_inverts,
                     c->die.shape);
        c->carried[i] = flt_row_value(c->die.seen, 0, c->die.shape);
    }
    return true;
}

static bool run_patterns(clocked_die *c, flt_faillog *log) {
    size_t n_cells = c->tester->scan->n_cells, stride = flt_stride(c->die.shape);
    c->driven = flt_rows_new(c->as_testbench ? flt_source(c->tester->scan->netlist->n_stimuli) : 0, c->die.shape);
    c->loads = flt_rows_new(n_cells, c->die.shape);
    c->delayed = FLT_NEW(uint64_t, n_cells * stride);
    c->carried = FLT_NEW(flt_value, n_cells);
    bool ok = c->driven && c->loads && c->delayed && c->carried;
    if (ok) memset(c->loads, 0, n_cells * stride * sizeof *c->loads); /* the first guess reads them */
    if (ok && c->as_testbench) ok = power_up(c, log);
    for (size_t word = 0; ok && 64 * word < log->program->n_patterns; word += c->block.n_words)
        ok = (!word || start_block(c, word)) && run_block(c) && log_block(c, log) &&
             log_flush_among(c, log, 64 * word, lane_count(c));
    return ok && log_last_unload(c, log);
}

static bool flush_shows_a_defect(const clocked_die *c, uint32_t number) {
    for (size_t i = 0; i < c->shifter.sites.n; i++)
        if (flt_chain_flush(c->tester->scan, c->shifter.sites.at[i].defect->chain) == number) return true;
    return false;
}

static bool run_codec_flushes_alone(clocked_die *c, flt_faillog *log) {
    for (uint32_t number = 0; number < c->tester->scan->n_flushes; number++) {
        if (!flush_shows_a_defect(c, number)) continue;
        fill_chains(c, FLT_ZERO);
        shift_codec_flush(c, number);
        shift_codec_flush(c, number + 1);
        if (!log_flush(c, log, number, 0, 0)) return false;
    }
    return true;
}

static bool run_flush_alone(clocked_die *c, flt_faillog *log) {
    if (c->tester->scan->codec) return run_codec_flushes_alone(c, log);
    flt_shift_buffers_feed_flush(&c->shifter.buffers);
    flt_shifter_flush(&c->shifter, 2);
    return log_flush(c, log, 0, 0, c->tester->scan->max_length);
}

bool flt_clocked_test(const flt_tester *tester, const flt_defect *defects, size_t n_defects, uint64_t seed,
                      flt_faillog *log, uint64_t *n_shifts) {
    clocked_die c = {.tester = tester, .defects = {defects, n_defects, seed}, .block = flt_tester_block(tester)};
    for (size_t i = 0; i < n_defects; i++) c.as_testbench |= flt_is_cell_defect(&defects[i], FLT_CELL_SE0);
    c.block.ternary |= c.as_testbench;
    bool ok = start_block(&c, 0) && run_patterns(&c, log);
    if (ok && log->has_flush && !c.as_testbench) ok = run_flush_alone(&c, log);
    if (n_shifts) *n_shifts += c.n_shifts;
    flt_die_release(&c.die);
    flt_shifter_release(&c.shifter);
    free(c.acting);
    free(c.driven);
    free(c.loads);
    free(c.delayed);
    free(c.carried);
    return ok;
}
