/* Our vectors repeat with each pattern, so a cycle's place is computed, and any number of patterns takes no memory. */
#include "parser/faillog/cycles.h"

#include "parser/patterns/pinout.h"

/* The set-up and the first load, then the unload of each flush, and for each pattern its captures and its unload. */
typedef struct {
    const flt_sequence *sequence;
    uint64_t n_opening;
    uint32_t n_flushes, n_captures;
    uint32_t n_updates; /* cycles before each load */
    flt_load flush, last_flush, unload;
} layout;

static layout layout_of(const flt_program *program) {
    const flt_test_access *access = &program->netlist->test_access;
    const flt_sequence *sequence = &access->sequence;
    uint32_t length = flt_scan_shift_count(program->scan);
    layout l = {.sequence = sequence,
                .n_flushes = flt_own_flush_count(program->scan, program->patterns),
                .n_captures = access->procedure.n_cycles,
                .n_updates = flt_scan_updates(program->scan),
                .flush = flt_test_access_load(access, FLT_LOAD_BETWEEN_FLUSHES, length),
                .last_flush = flt_test_access_load(access, FLT_LOAD_AFTER_FLUSH, length),
                .unload = flt_test_access_load(access, FLT_WHOLE_LOAD, length)};
    flt_load first = flt_test_access_load(access, l.n_flushes ? FLT_FLUSH_LOAD : FLT_WHOLE_LOAD, length);
    l.n_opening = (uint64_t)sequence->n_set_up + l.n_updates + first.n_cycles;
    return l;
}

static uint64_t length_of(const layout *l, flt_load load) { return (uint64_t)l->n_updates + load.n_cycles; }

static uint64_t length_of_flushes(const layout *l) {
    return l->n_flushes ? (l->n_flushes - 1) * length_of(l, l->flush) + length_of(l, l->last_flush) : 0;
}

uint64_t flt_vector_count(const flt_program *program) {
    layout l = layout_of(program);
    return l.n_opening + length_of_flushes(&l) + program->n_patterns * (l.n_captures + length_of(&l, l.unload));
}

static flt_cycle_place place_in_load(const layout *l, flt_load load, uint32_t cycle, flt_cycle_place place) {
    if (cycle < l->n_updates) return place;
    cycle -= l->n_updates;
    if (!flt_sequence_shifts_in(l->sequence, flt_load_row(l->sequence, load, cycle))) return place;
    place.kind = FLT_CYCLE_UNLOADS;
    for (uint32_t before = 0; before < cycle;) {
        uint32_t row = flt_load_row(l->sequence, load, before);
        uint32_t n = row == FLT_NONE ? FLT_MIN(cycle - before, load.n_plain) : 1;
        place.cell += flt_sequence_shifts_in(l->sequence, row) ? n : 0;
        before += n;
    }
    return place;
}

flt_cycle_place flt_vector_place(const flt_program *program, uint64_t cycle) {
    layout l = layout_of(program);
    flt_cycle_place place = {.chain_test = l.n_flushes ? 0 : FLT_NONE};
    if (cycle < l.n_opening) return place;
    cycle -= l.n_opening;
    if (cycle < length_of_flushes(&l)) {
        place.chain_test = (uint32_t)FLT_MIN(cycle / length_of(&l, l.flush), l.n_flushes - 1);
        cycle -= place.chain_test * length_of(&l, l.flush);
        return place_in_load(&l, place.chain_test + 1 < l.n_flushes ? l.flush : l.last_flush, (uint32_t)cycle, place);
    }
    cycle -= length_of_flushes(&l);
    uint64_t period = l.n_captures + length_of(&l, l.unload), step = cycle % period;
    place.chain_test = FLT_NONE;
    place.pattern = cycle / period < program->n_patterns ? (uint32_t)(cycle / period) : FLT_NONE;
    if (place.pattern == FLT_NONE) return place;
    if (step + 1 == l.n_captures) place.kind = FLT_CYCLE_MEASURES;
    return step < l.n_captures ? place : place_in_load(&l, l.unload, (uint32_t)(step - l.n_captures), place);
}

bool flt_has_own_cycles(const flt_program *program) {
    return program->patterns && program->patterns->timeline.n_cycles;
}

uint64_t flt_cycle_count(const flt_program *program) {
    return flt_has_own_cycles(program) ? program->patterns->timeline.n_cycles : flt_vector_count(program);
}

flt_cycle_place flt_cycle_place_of(const flt_program *program, uint64_t cycle) {
    return flt_has_own_cycles(program) ? flt_timeline_place(&program->patterns->timeline, cycle)
                                       : flt_vector_place(program, cycle);
}
