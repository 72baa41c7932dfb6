#include "diag/models/scan_bridge/shift_samples.h"

#include "diag/match/flush.h"
#include "sim/tester/unload.h"

enum {
    PLANES_PER_SAMPLE = 3,
    MAX_PENALTY = 14 * 16,
    MAX_CAUTIOUS_PENALTY = 60 * 16,
    STRAY_PENALTY = 4 * 16, /* for a sample that shows changes without passing the defect */
    QUIET_PENALTY = 6 * 16, /* at most, for one that passes it and shows none */
    RATE_UNIT = 1 << 16
};

typedef struct {
    flt_shift_samples *samples;
    flt_die die;
    const flt_program *program;
    uint32_t lowest, highest; /* the cells that are not yet ruled out */
    bool safe[2];             /* bits of this value arrive unchanged, unlike those of the other */
    uint64_t *loads;          /* a row for each cell */
    uint64_t *unknown;        /* a plane for each point: the logged bits that the masked loads make X */
    uint64_t *spare;          /* two planes */
} gatherer;

static uint64_t logged_word(const flt_faillog *log, uint32_t point, size_t word) {
    const flt_program *program = log->program;
    return program->compared[point * program->n_words + word] & flt_prefix_word(log->truncated, word);
}

static void flip_lanes(uint64_t *row, const uint64_t *lanes, flt_shape shape) {
    for (size_t w = 0; w < shape.n_words; w++) {
        flt_rails bits = flt_row_get(row, w, shape);
        flt_row_put(row, w, flt_rails_select(lanes[w], flt_rails_invert(bits, true), bits), shape);
    }
}

/* The good patterns and captures; `log`, if not NULL, corrects the captures where it tells which chain failed. */
static void fill_buffers(flt_shift_buffers *buffers, const flt_faillog *log, uint32_t faulty, uint64_t *spare) {
    const flt_tester *tester = buffers->tester;
    const flt_scan *scan = tester->scan;
    flt_shift_buffers_feed_patterns(buffers);
    for (uint32_t i = 0; i < scan->n_cells; i++) {
        const flt_scan_cell *cell = &scan->cells[i];
        uint32_t c = i - scan->chain_at[cell->chain], point = flt_program_point(tester->program, cell->chain, c);
        flt_node sink = flt_sink(tester->circuit, scan->netlist->n_outputs + cell->flip_flop);
        uint64_t *row = flt_shift_buffer_row(buffers, cell->chain, c);
        flt_row_copy(row, buffers->good + sink * flt_stride(buffers->shape), false, buffers->shape);
        if (log && log->fails[point] && (!scan->compacted || cell->chain == faulty)) {
            for (size_t w = 0; w < buffers->shape.n_words; w++)
                spare[w] = log->fails[point][w] & flt_patterns_shown(tester->patterns, faulty, w);
            flip_lanes(row, spare, buffers->shape);
        }
        flt_row_delay(row, FLT_ZERO, tester->program->n_patterns, row, buffers->shape);
        flt_row_copy(row, row, cell->load_inverts, buffers->shape);
    }
}

static void add_sample(flt_shift_samples *samples, uint32_t row, const uint64_t *known) {
    size_t n_words = samples->sent.shape.n_words;
    uint64_t *planes = samples->planes + (size_t)samples->n_samples * PLANES_PER_SAMPLE * n_words;
    flt_shift_sample sample = {.row = row, .known = {planes, planes + n_words}, .arrived = planes + 2 * n_words};
    for (size_t w = 0; w < n_words; w++) {
        flt_rails sent = flt_row_get(flt_shift_buffer_row(&samples->sent, samples->chain, row), w, samples->sent.shape);
        sample.arrived[w] = flt_shift_buffer_row(&samples->arrived, samples->chain, row)[w];
        for (unsigned value = 0; value < 2; value++) {
            sample.known[value][w] = known[w] & (value ? sent.ones : sent.zeros);
            sample.n_known[value] += flt_popcount(sample.known[value][w]);
            sample.n_changed[value] += flt_popcount(sample.known[value][w] & (sample.arrived[w] ^ sent.ones));
        }
    }
    if (sample.n_known[0] || sample.n_known[1]) samples->samples[samples->n_samples++] = sample;
}

static const flt_scan_cell *cell_at(const gatherer *g, uint32_t cell) {
    return flt_chain_cells(g->program->scan, g->samples->chain) + cell;
}

/* Loads a cell from a buffer, with X for the bits of the values that are masked. */
static void load(gatherer *g, uint32_t cell, const uint64_t *from, flt_shape shape, bool mask_zeros, bool mask_ones) {
    uint64_t *row = g->loads + cell * flt_stride(g->die.shape);
    for (size_t w = 0; w < shape.n_words; w++) {
        flt_rails bits = flt_row_get(from, w, shape);
        bits = (flt_rails){mask_ones ? 0 : bits.ones, mask_zeros ? 0 : bits.zeros};
        flt_row_put(row, w, flt_rails_invert(bits, cell_at(g, cell)->load_inverts), g->die.shape);
    }
    flt_overlay_load(&g->die.overlay, g->program->netlist->n_inputs + cell_at(g, cell)->flip_flop, row);
}

static uint64_t *load_row(const gatherer *g, const flt_shift_buffers *buffers, uint32_t cell) {
    return flt_shift_buffer_row(buffers, g->samples->chain, g->samples->sent.n_cycles + cell);
}

static void load_masked(gatherer *g, uint32_t cell) {
    const flt_shift_buffers *sent = &g->samples->sent;
    bool exposed = cell < g->highest;
    load(g, cell, load_row(g, sent, cell), sent->shape, exposed && !g->safe[0], exposed && !g->safe[1]);
}

static void commit(gatherer *g) {
    flt_die_forget_touched(&g->die);
    flt_die_settle(&g->die);
    flt_overlay_commit(&g->die.overlay);
}

static void read_unloads(gatherer *g) {
    flt_shift_samples *samples = g->samples;
    size_t n_words = g->program->n_words;
    for (uint32_t c = 0; c < samples->length; c++) load_masked(g, c);
    commit(g);
    for (uint32_t point = 0; point < g->program->n_points; point++) {
        const uint64_t *row = flt_die_observe(&g->die, point);
        for (size_t w = 0; w < n_words; w++)
            g->unknown[point * n_words + w] = logged_word(samples->log, point, w) & ~(row[w] | row[n_words + w]);
    }
    samples->n_samples = 0;
    for (uint32_t c = 0; c < samples->length; c++) {
        uint32_t point = flt_program_point(g->program, samples->chain, c);
        for (size_t w = 0; w < n_words; w++)
            g->spare[w] = logged_word(samples->log, point, w) & ~g->unknown[point * n_words + w] &
                          flt_patterns_shown(g->program->patterns, samples->chain, w);
        flt_row_delay(g->spare, FLT_ZERO, g->program->n_patterns, g->spare, (flt_shape){n_words, false});
        add_sample(samples, c, g->spare);
    }
}

/* Whether a point has a bit that may pass the defect on its way out. */
static bool may_be_disturbed(const gatherer *g, uint32_t point) {
    const flt_scan *scan = g->program->scan;
    uint32_t channel = g->program->point_channel[point];
    if (channel == FLT_NONE || !flt_chain_enters(scan, g->samples->chain, channel)) return false;
    uint32_t cell = point - g->program->channel_at[channel];
    return cell >= g->lowest && (cell < g->samples->length || scan->codec);
}

/* The patterns on which a masked cell cannot have held a value, judged by the points that unload undisturbed. */
static void refute(gatherer *g, uint32_t cell, bool value, uint64_t *lanes) {
    const flt_program *program = g->program;
    load(g, cell, flt_overlay_constant(&g->die.overlay, value ? FLT_ONE : FLT_ZERO), g->die.shape, false, false);
    commit(g);
    memset(lanes, 0, program->n_words * sizeof *lanes);
    for (uint32_t i = 0; i < g->die.n_touched; i++) {
        uint32_t point = g->die.touched[i];
        if (may_be_disturbed(g, point)) continue;
        const uint64_t *row = flt_die_observe(&g->die, point);
        for (size_t w = 0; w < program->n_words; w++) {
            flt_rails seen = flt_row_get(row, w, g->die.shape);
            uint64_t wrong = flt_failing_lanes(program, point, w, seen) ^ flt_log_lanes(g->samples->log, point, w);
            lanes[w] |= wrong & (seen.ones | seen.zeros) & g->unknown[point * program->n_words + w];
        }
    }
    load_masked(g, cell);
    commit(g);
}

/* How often the bits of a value change once they pass the defect, in the flush and in the samples that show changes. */
static uint64_t passing_rate(const flt_shift_samples *samples, unsigned value) {
    const flt_faillog *log = samples->log;
    uint64_t n_known = 1, n_changed = 0;
    for (const flt_shift_sample *sample = samples->samples; sample < samples->samples + samples->n_samples; sample++) {
        n_known += flt_shift_sample_changes(sample) ? sample->n_known[value] : 0;
        n_changed += sample->n_changed[value];
    }
    for (uint32_t c = 0; log->has_flush && c < samples->length; c++) {
        if (flt_flush_bit(log->program, samples->chain, c) != value) continue;
        n_known++;
        n_changed += flt_flush_cell_fails(log, samples->chain, c);
    }
    return RATE_UNIT * n_changed / n_known;
}

/* Records a value that always arrives unchanged. If bits of a value mostly change, guesses that its loads have changed
 * too. */
static void learn_changed_values(gatherer *g) {
    flt_shift_buffers *arrived = &g->samples->arrived;
    const uint64_t rates[2] = {passing_rate(g->samples, 0), passing_rate(g->samples, 1)};
    for (unsigned value = 0; value < 2; value++) g->safe[value] = 64 * rates[value] < rates[!value];
    for (uint32_t c = 0; c < (g->lowest + g->highest) / 2; c++) {
        uint64_t *row = load_row(g, arrived, c);
        for (size_t w = 0; w < arrived->shape.n_words; w++)
            g->spare[w] = (2 * rates[1] > RATE_UNIT ? row[w] : 0) | (2 * rates[0] > RATE_UNIT ? ~row[w] : 0);
        flip_lanes(row, g->spare, arrived->shape);
    }
}

/* What the chain captured is better guessed from the loads that arrived than from the patterns. */
static void guess_captures(gatherer *g) {
    flt_shift_samples *samples = g->samples;
    flt_shape shape = samples->sent.shape;
    for (uint32_t c = 0; c < samples->length; c++) load(g, c, load_row(g, &samples->arrived, c), shape, false, false);
    commit(g);
    for (uint32_t c = 0; c < samples->length; c++) {
        flt_node sink = flt_sink(g->die.tester->circuit, g->program->netlist->n_outputs + cell_at(g, c)->flip_flop);
        uint64_t *row = flt_shift_buffer_row(&samples->sent, samples->chain, c);
        flt_row_delay(g->die.overlay.wave.row[sink], FLT_ZERO, g->program->n_patterns, row, shape);
        flt_row_copy(row, row, cell_at(g, c)->load_inverts, shape);
    }
}

static void read_loads(gatherer *g) {
    flt_shift_samples *samples = g->samples;
    flt_shape shape = samples->arrived.shape;
    uint64_t *known = g->spare, *zeros = g->spare + shape.n_words;
    for (uint32_t c = 0; c < g->highest; c++) {
        uint32_t index = g->samples->sent.n_cycles + c;
        uint64_t *row = flt_shift_buffer_row(&samples->arrived, samples->chain, index);
        refute(g, c, false, known);
        refute(g, c, true, zeros);
        for (size_t w = 0; w < shape.n_words; w++) {
            known[w] ^= zeros[w];
            flt_rails value = {~zeros[w], zeros[w]};
            flt_row_put(row, w, flt_rails_select(known[w], value, flt_row_get(row, w, shape)), shape);
        }
        add_sample(samples, index, known);
    }
}

static uint64_t change_rate(const flt_shift_sample *sample) {
    return (uint64_t)RATE_UNIT * flt_shift_sample_changes(sample) / (sample->n_known[0] + sample->n_known[1]);
}

static int by_change_rate(const void *left, const void *right) {
    const flt_shift_sample *a = left, *b = right;
    if (change_rate(a) != change_rate(b)) return change_rate(a) > change_rate(b) ? -1 : 1;
    return (a->row > b->row) - (a->row < b->row);
}

static int by_information(const void *left, const void *right) {
    const flt_shift_sample *a = left, *b = right;
    if (flt_shift_sample_informative(a) != flt_shift_sample_informative(b))
        return flt_shift_sample_informative(a) > flt_shift_sample_informative(b) ? -1 : 1;
    return (a->row < b->row) - (a->row > b->row);
}

/* Drops samples that change far more often than the rest: the bridged net has corrupted those captures, not the
 * shifting. */
static void drop_outliers(flt_shift_samples *samples) {
    qsort(samples->samples, samples->n_samples, sizeof *samples->samples, by_change_rate);
    uint32_t n_changed = 0, kept = 0;
    while (n_changed < samples->n_samples && flt_shift_sample_changes(&samples->samples[n_changed])) n_changed++;
    if (!n_changed) return;
    uint64_t limit = 6 * change_rate(&samples->samples[n_changed / 2]);
    for (uint32_t i = 0; i < samples->n_samples; i++)
        if (flt_shift_sample_changes(&samples->samples[i]) < 8 || change_rate(&samples->samples[i]) <= limit)
            samples->samples[kept++] = samples->samples[i];
    samples->n_samples = kept;
}

/* How often a bit of that value changes: on the low side, since not all samples pass the defect. */
static uint64_t typical_rate(const flt_shift_samples *samples, unsigned value) {
    uint64_t n_known = 1, n_changed = 0, n_flush = 0;
    for (uint32_t i = 0; i < samples->n_samples; i++) {
        n_known += samples->samples[i].n_known[value];
        n_changed += samples->samples[i].n_changed[value];
    }
    for (uint32_t c = 0; samples->log->has_flush && c < samples->length; c++)
        n_flush += flt_flush_bit(samples->log->program, samples->chain, c) == value &&
                   flt_flush_cell_fails(samples->log, samples->chain, c);
    return FLT_MAX(RATE_UNIT * n_changed / n_known,
                   n_changed ? 0 : RATE_UNIT * n_flush / (4 * (uint64_t)samples->length + 1));
}

static void weigh_cells(gatherer *g) {
    flt_shift_samples *samples = g->samples;
    drop_outliers(samples);
    const uint64_t rates[2] = {typical_rate(samples, 0), typical_rate(samples, 1)};
    uint32_t n_cycles = g->samples->sent.n_cycles, *penalty = samples->penalty;
    /* Computes the differences between neighbouring cells' penalties, modulo 2^32, before summing them. A sample's bits
     * pass either the cells below some position, or all the rest. */
    memset(penalty, 0, (samples->length + 1) * sizeof *penalty);
    for (const flt_shift_sample *sample = samples->samples; sample < samples->samples + samples->n_samples; sample++) {
        uint64_t expected = 16 * (rates[0] * sample->n_known[0] + rates[1] * sample->n_known[1]) / RATE_UNIT;
        uint32_t passing = flt_shift_sample_changes(sample) ? 0 : (uint32_t)FLT_MIN(expected, QUIET_PENALTY);
        uint32_t missing = flt_shift_sample_changes(sample) ? STRAY_PENALTY : 0;
        bool unloaded = sample->row < n_cycles;
        penalty[0] += unloaded ? passing : missing;
        penalty[(unloaded ? sample->row : sample->row - n_cycles) + 1] +=
            unloaded ? missing - passing : passing - missing;
    }
    uint32_t least = penalty[0];
    for (uint32_t c = 1; c <= samples->length; c++) {
        penalty[c] += penalty[c - 1];
        least = FLT_MIN(least, penalty[c]);
    }
    for (uint32_t c = 0; c <= samples->length; c++) penalty[c] -= least;
    for (g->lowest = 0; penalty[g->lowest] > samples->max_penalty;) g->lowest++;
    for (g->highest = samples->length; penalty[g->highest] > samples->max_penalty;) g->highest--;
}

bool flt_shift_samples_gather(flt_shift_samples *samples, const flt_tester *tester, const flt_faillog *log,
                              uint32_t chain, bool cautious) {
    size_t length = flt_chain_length(tester->scan, chain), n_words = tester->shape.n_words;
    *samples = (flt_shift_samples){.log = log,
                                   .chain = chain,
                                   .cautious = cautious,
                                   .length = (uint32_t)length,
                                   .samples = FLT_NEW(flt_shift_sample, 2 * length),
                                   .penalty = FLT_NEW(uint32_t, length + 1),
                                   .max_penalty = cautious ? MAX_CAUTIOUS_PENALTY : MAX_PENALTY,
                                   .planes = flt_rows_new(2 * length * PLANES_PER_SAMPLE, (flt_shape){n_words, false})};
    gatherer g = {.samples = samples,
                  .program = tester->program,
                  .highest = samples->length,
                  .loads = flt_rows_new(length, (flt_shape){n_words, true}),
                  .unknown = FLT_NEW(uint64_t, tester->program->n_points * n_words),
                  .spare = FLT_NEW(uint64_t, 2 * n_words)};
    bool ok = samples->samples && samples->penalty && samples->planes && g.loads && g.unknown && g.spare &&
              flt_shift_buffers_init(&samples->sent, tester, tester->shape) &&
              flt_shift_buffers_init(&samples->arrived, tester, tester->shape) && flt_die_init(&g.die, tester, true);
    if (ok) {
        fill_buffers(&samples->sent, NULL, chain, g.spare);
        fill_buffers(&samples->arrived, log, chain, g.spare);
        /* The first bounds leave fewer loads to mask, and show which unloads can be trusted. */
        read_unloads(&g);
        weigh_cells(&g);
        if (!cautious) learn_changed_values(&g);
        read_unloads(&g);
        weigh_cells(&g);
        read_loads(&g);
        weigh_cells(&g);
        guess_captures(&g);
        qsort(samples->samples, samples->n_samples, sizeof *samples->samples, by_information);
    }
    flt_die_release(&g.die);
    free(g.loads);
    free(g.unknown);
    free(g.spare);
    return ok;
}

void flt_shift_samples_release(flt_shift_samples *samples) {
    free(samples->sent.rows);
    free(samples->arrived.rows);
    free(samples->samples);
    free(samples->penalty);
    free(samples->planes);
}
