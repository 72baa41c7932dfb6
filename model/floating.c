/* Finds the pins of a fail log that never show a 0 or a 1. */
#include "base/bits.h"
#include "model/faillog.h"

/* What a pin showed where it was compared. */
typedef struct {
    bool value; /* a 0 or a 1; counting stops there */
    uint64_t n_unknown, n_undriven;
} readings;

static void read_point(const flt_faillog *log, uint32_t point, readings *seen) {
    const flt_program *program = log->program;
    /* The unload of a chain test is logged as the flush test. */
    uint32_t flush = program->patterns ? program->patterns->chain_test_number : FLT_NONE;
    bool skips_flush = point >= program->n_output_points && flt_program_flushes_in(program, flush);
    for (size_t w = 0; w < program->n_words && !seen->value; w++) {
        uint64_t logged = program->compared[point * program->n_words + w] & flt_prefix_word(log->truncated, w);
        if (skips_flush && w == flush / 64) logged &= ~(UINT64_C(1) << flush % 64);
        if (log->fails[point]) logged |= log->fails[point][w];
        uint64_t unknown = flt_subset_lanes(&log->unknown, point, w);
        seen->value |= (logged & ~unknown) != 0;
        seen->n_unknown += flt_popcount(unknown);
        seen->n_undriven += flt_popcount(flt_subset_lanes(&log->undriven, point, w));
    }
}

static void read_channel(const flt_faillog *log, uint32_t channel, readings *seen) {
    const flt_program *program = log->program;
    const flt_scan *scan = program->scan;
    for (uint32_t point = program->channel_at[channel]; point < program->channel_at[channel + 1]; point++)
        read_point(log, point, seen);
    for (uint32_t i = 0; log->has_flush && i < flt_channel_flush_count(scan, channel); i++) {
        uint32_t row = flt_channel_flush_row(scan, channel, i);
        for (uint32_t cell = 0; cell < flt_flush_row_length(scan, row) && !seen->value; cell++) {
            char observed = flt_faillog_flush_observed(log, row, cell);
            seen->value |= observed != 'X' && observed != 'Z';
            seen->n_unknown += !seen->value;
            seen->n_undriven += observed == 'Z';
        }
    }
}

/* The primary output that is also a channel's pin, or FLT_NONE. */
static uint32_t output_of(const flt_program *program, uint32_t channel) {
    const flt_test_access *test_access = &program->netlist->test_access;
    if (program->scan->compacted || channel >= test_access->n_chains) return FLT_NONE;
    return program->output_point[test_access->chains[channel].scan_out];
}

static bool is_scan_out(const flt_program *program, uint32_t point) {
    for (uint32_t channel = 0; channel < program->scan->n_channels; channel++)
        if (output_of(program, channel) == point) return true;
    return false;
}

static bool floats(readings seen) { return !seen.value && seen.n_unknown; }

/* Pins are numbered as the outputs and then the channels. A port that is both counts once, as the channel. */
static bool describe(const flt_faillog *log, uint32_t number, flt_floating_pin *pin) {
    const flt_program *program = log->program;
    readings seen = {0};
    *pin = (flt_floating_pin){.chain = FLT_NONE, .channel = FLT_NONE};
    if (number < program->n_output_points) {
        read_point(log, number, &seen);
        if (!floats(seen) || is_scan_out(program, number)) return false;
        pin->port = flt_names_get(&program->output_names, number);
    } else {
        uint32_t channel = number - program->n_output_points, output = output_of(program, channel);
        read_channel(log, channel, &seen);
        if (output != FLT_NONE) {
            read_point(log, output, &seen);
            pin->port = flt_names_get(&program->output_names, output);
        }
        *(program->scan->compacted ? &pin->channel : &pin->chain) = channel;
    }
    pin->n_bits = seen.n_unknown;
    pin->observed = seen.n_undriven == seen.n_unknown ? 'Z' : 'X';
    return floats(seen);
}

bool flt_faillog_next_floating(const flt_faillog *log, uint32_t *cursor, flt_floating_pin *pin) {
    if (!log->unknown.scan && !log->unknown.flush) return false;
    while (*cursor < log->program->n_output_points + log->program->scan->n_channels) {
        flt_floating_pin ours;
        if (!describe(log, (*cursor)++, &ours)) continue;
        if (pin) *pin = ours;
        return true;
    }
    return false;
}
