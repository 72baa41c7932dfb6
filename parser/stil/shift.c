/* Loads and unloads. A procedure that holds a Shift is not run cycle by cycle: its caller's scan data is a whole unload
 * and a whole load, and its cycles are only counted. A file without any Shift has a vector for each bit, and those are
 * gathered until they fill the longest chain. */
#include "parser/stil/stil.h"

flt_status flt_stil_move_bits(flt_stil_reader *r, const flt_stil_chain *chain, flt_stil_bits bits, bool loads) {
    uint32_t signal = loads ? chain->scan_in : chain->scan_out;
    if (bits.n && bits.n < chain->n_cells)
        return flt_stil_fail(r, r->place, "'%s' is given %zu bits, but its chain has %zu cells",
                             flt_stil_signal_name(r, signal), bits.n, chain->n_cells);
    for (size_t c = 0; bits.n && c < chain->n_cells; c++) {
        flt_scan_cell cell = r->cells.at[chain->first_cell + c];
        flt_stil_wave wave;
        FLT_TRY(flt_stil_scan_wave(r, signal, bits.at[(loads ? bits.n - chain->n_cells + c : c) * bits.stride], &wave));
        if (loads)
            r->stimulus[r->netlist->n_inputs + cell.flip_flop] =
                flt_invert_if(flt_stil_driven_level(wave), cell.load_inverts);
        else if (r->is_loaded)
            r->response[r->netlist->n_outputs + cell.flip_flop] =
                flt_invert_if(flt_stil_expected_level(wave), cell.unload_inverts);
        else if (wave != FLT_WAVE_NOTHING)
            return flt_stil_fail(r, r->place, "this unload expects values, but nothing was loaded before it");
    }
    return FLT_OK;
}

/* The gathered vectors have two characters for each chain: that of its scan-out, and that of its scan-in. */
static flt_stil_bits bits_of(const flt_stil_reader *r, size_t chain, bool loads) {
    size_t width = 2 * r->chains.n;
    if (!r->shifts_by_vectors)
        return flt_stil_argument_bits(r, loads ? r->chains.at[chain].scan_in : r->chains.at[chain].scan_out);
    return (flt_stil_bits){r->gathered.n ? r->gathered.at + 2 * chain + loads : NULL, width, r->gathered.n / width};
}

void flt_stil_take_inputs_of_shift(flt_stil_reader *r) {
    const flt_procedure *p = &r->netlist->test_access.procedure;
    if (p->launch != FLT_LAUNCH_ON_SHIFT) return;
    flt_stil_read_inputs(r);
    for (uint32_t i = 0; i < r->signals.n; i++) {
        const flt_stil_signal *signal = &r->signals.at[i];
        uint32_t column = signal->port == FLT_NONE ? FLT_NONE : r->netlist->test_access.ports[signal->port].column;
        if (column >= p->n_launch_inputs || !signal->argument.n) continue;
        char last = r->data.at[signal->argument.first + (signal->argument.n - 1) * signal->argument.stride];
        r->inputs[column] = flt_stil_driven_level(flt_stil_wave_of(r, i, last));
    }
    memcpy(r->stimulus + p->n_launch_inputs, r->inputs, p->n_launch_inputs);
}

static flt_status unload_and_load(flt_stil_reader *r) {
    FLT_TRY(flt_stil_spend(r, r->place, r->cells.n + r->chains.n));
    bool loads = false;
    if (flt_stil_is_compacted(r)) FLT_TRY(flt_stil_unload_channels(r));
    for (size_t i = 0; i < r->chains.n; i++) {
        if (!flt_stil_is_compacted(r)) FLT_TRY(flt_stil_move_bits(r, &r->chains.at[i], bits_of(r, i, false), false));
        loads |= bits_of(r, i, true).n > 0;
    }
    FLT_TRY(flt_stil_end_pattern(r));
    if (!loads) return FLT_OK;
    flt_stil_begin_pattern(r);
    flt_stil_take_inputs_of_shift(r);
    if (r->channels.stream) return flt_stil_load_stream(r);
    for (size_t i = 0; i < r->chains.n; i++)
        FLT_TRY(flt_stil_move_bits(r, &r->chains.at[i], bits_of(r, i, true), true));
    return FLT_OK;
}

void flt_stil_begin_scan_call(flt_stil_reader *r) {
    r->unload = flt_stil_place(r, FLT_CYCLE_UNLOADS);
    r->shift_run = SIZE_MAX;
}

flt_status flt_stil_note_unloaded_bit(flt_stil_reader *r) {
    FLT_TRY(flt_stil_note_cycle(r, r->unload));
    r->unload.cell++;
    return FLT_OK;
}

flt_status flt_stil_shift(flt_stil_reader *r, const flt_statement *shift) {
    if (!r->chains.n)
        return flt_stil_fail(r, r->place, "this shifts, but neither the file nor the netlist has scan chains");
    uint32_t n_vectors = 0;
    FLT_FOR_BLOCK(s, shift) n_vectors += flt_statement_is(&r->tree, s, "V") || flt_statement_is(&r->tree, s, "VECTOR");
    r->shift_run = r->patterns->timeline.runs.n;
    FLT_TRY(flt_stil_note_cycle(r, r->unload));
    r->patterns->timeline.runs.at[r->shift_run].cycles_per_step = FLT_MAX(n_vectors, 1);
    return unload_and_load(r);
}

static size_t bits_left(const flt_stil_reader *r, uint32_t signal) {
    const flt_stil_argument *argument = &r->signals.at[signal].argument;
    return argument->n - FLT_MIN(argument->n, argument->n_marks);
}

/* A Shift repeats until the longest data is used up, less what the vectors before and after it take. So its length is
 * known only now, and the cycles after it move. */
void flt_stil_end_scan_call(flt_stil_reader *r) {
    flt_timeline *timeline = &r->patterns->timeline;
    if (r->shift_run == SIZE_MAX) return;
    size_t n = 0;
    for (size_t i = 0; i < r->given.n; i++)
        if (r->signals.at[r->given.at[i]].is_scan) n = FLT_MAX(n, bits_left(r, r->given.at[i]));
    flt_cycle_run *shift = &timeline->runs.at[r->shift_run];
    shift->n_steps = (uint32_t)n;
    uint64_t n_cycles = (uint64_t)n * shift->cycles_per_step;
    for (flt_cycle_run *later = shift + 1; later < timeline->runs.at + timeline->runs.n; later++) {
        later->first_cycle += n_cycles;
        later->place.cell += (uint32_t)n;
    }
    timeline->n_cycles += n_cycles;
}

static size_t longest_chain(const flt_stil_reader *r) {
    size_t longest = 0;
    for (size_t i = 0; i < r->chains.n; i++) longest = FLT_MAX(longest, r->chains.at[i].n_cells);
    return longest;
}

flt_status flt_stil_gather_shift(flt_stil_reader *r) {
    if (!r->gathered.n) r->unload = flt_stil_place(r, FLT_CYCLE_UNLOADS);
    FLT_TRY(flt_stil_note_unloaded_bit(r));
    for (const flt_stil_chain *chain = r->chains.at; chain < r->chains.at + r->chains.n; chain++)
        if (!FLT_PUSH(r->gathered, r->value[chain->scan_out]) || !FLT_PUSH(r->gathered, r->value[chain->scan_in]))
            return flt_fail_memory(r->err);
    if (r->unload.cell < longest_chain(r)) return FLT_OK;
    FLT_TRY(unload_and_load(r));
    r->gathered.n = 0;
    return FLT_OK;
}

flt_status flt_stil_end_gathering(flt_stil_reader *r) {
    if (!r->gathered.n) return FLT_OK;
    return flt_stil_fail(r, r->place,
                         "the vectors before this one shift %" PRIu32 " times more than whole loads of %zu bits take",
                         r->unload.cell, longest_chain(r));
}
