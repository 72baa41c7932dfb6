#include "sim/tester/die.h"

#include "sim/logic/compile.h"
#include "sim/logic/good.h"

struct flt_tapped_tester {
    flt_tester tester; /* borrows all but its circuit */
    flt_circuit *circuit;
    flt_site_vec sites;
};

static void free_tapped(flt_tapped_tester *tapped) {
    if (!tapped) return;
    flt_circuit_free(tapped->circuit);
    free(tapped->sites.at);
    free(tapped);
}

static uint32_t point_count(const flt_tester *tester) { return tester->program ? tester->program->n_points : 0; }

static uint64_t shown_from(const flt_patterns *patterns, uint32_t chain, int64_t first) {
    if (first < 0) return first <= -64 ? UINT64_MAX : ~(~flt_patterns_shown(patterns, chain, 0) << -first);
    size_t word = (size_t)first / 64, offset = (size_t)first % 64;
    uint64_t low = flt_patterns_shown(patterns, chain, word) >> offset;
    return offset ? low | flt_patterns_shown(patterns, chain, word + 1) << (64 - offset) : low;
}

void flt_die_take_masks(flt_die *die, int64_t first) {
    for (uint32_t chain = 0; die->tester->scan->codec && chain < die->tester->scan->n_chains; chain++) {
        uint64_t *shown = die->shown + chain * die->shape.n_words, always = UINT64_MAX;
        for (size_t w = 0; w < die->shape.n_words; w++)
            always &= shown[w] = shown_from(die->tester->patterns, chain, first + 64 * (int64_t)w);
        die->chains[chain].is_masked = always != UINT64_MAX;
    }
}

static bool init(flt_die *die, const flt_tester *tester, flt_shape shape, bool shares_values) {
    const flt_scan *scan = tester->scan;
    *die = (flt_die){.tester = tester,
                     .shape = shape,
                     .values = shares_values ? NULL : flt_scratch_rows_new(tester->circuit->n_nodes, shape),
                     .chains = FLT_NEW(flt_die_chain, scan->n_chains),
                     .shown = FLT_NEW(uint64_t, scan->codec ? scan->n_chains * shape.n_words : 0),
                     .touched = FLT_NEW(uint32_t, point_count(tester)),
                     .is_touched = FLT_NEW(bool, point_count(tester)),
                     .stream = flt_rows_new(scan->max_length + (scan->codec ? 2 * (size_t)FLT_END_REACH : 0), shape),
                     .seen = flt_rows_new(2, shape),
                     .faulty = FLT_NEW(flt_faulty_chain, scan->n_chains),
                     .flush_errors = FLT_NEW(flt_rails, scan->max_length)};
    const uint64_t *good = shares_values ? flt_tester_good(tester, shape.ternary) : die->values;
    if (!good || !die->chains || !die->shown || !die->touched || !die->is_touched || !die->stream || !die->seen ||
        !die->faulty || !die->flush_errors)
        return false;
    flt_die_take_masks(die, 0);
    return flt_overlay_init(&die->overlay, tester->circuit, good, shape);
}

bool flt_die_init(flt_die *die, const flt_tester *tester, bool ternary) {
    return init(die, tester, (flt_shape){tester->shape.n_words, ternary || tester->shape.ternary}, true);
}

bool flt_die_init_blocks(flt_die *die, const flt_tester *tester, flt_shape block) {
    return init(die, tester, block, tester->program && block.n_words == tester->shape.n_words);
}

bool flt_die_init_for(flt_die *die, const flt_tester *tester, flt_shape block, flt_injected defects) {
    if (!flt_has_frames(&tester->scan->netlist->test_access.procedure)) return flt_die_init_blocks(die, tester, block);
    *die = (flt_die){0};
    flt_tapped_tester *own = FLT_NEW(flt_tapped_tester, 1);
    bool ok = own && flt_logic_defects_list_sites(tester->scan, defects.at, defects.n, &own->sites);
    if (!ok || !own->sites.n) {
        free_tapped(own);
        return ok && flt_die_init_blocks(die, tester, block);
    }
    own->circuit = flt_circuit_new_tapped(tester->circuit, tester->scan,
                                          (flt_tapped_sites){own->sites.at, (uint32_t)own->sites.n});
    own->tester = *tester;
    own->tester.circuit = own->circuit;
    ok = own->circuit && init(die, &own->tester, block, false);
    die->tapped = own;
    return ok;
}

void flt_die_release(flt_die *die) {
    for (uint32_t chain = 0; die->chains && chain < die->tester->scan->n_chains; chain++) {
        free(die->chains[chain].path_defects.at);
        free(die->chains[chain].loads);
    }
    flt_overlay_release(&die->overlay);
    flt_logic_defects_release(&die->logic);
    flt_scratch_rows_free(die->values);
    free(die->injected);
    free(die->chains);
    free(die->touched);
    free(die->is_touched);
    free(die->stream);
    free(die->seen);
    free(die->shown);
    free(die->faulty);
    free(die->flush_errors);
    free_tapped(die->tapped);
}

static void touch(flt_die *die, uint32_t point) {
    if (die->is_touched[point]) return;
    die->is_touched[point] = true;
    die->touched[die->n_touched++] = point;
}

static void touch_cells(flt_die *die, uint32_t chain, flt_cell_range span) {
    const flt_program *program = die->tester->program;
    for (uint32_t i = 0; program && i < flt_chain_channel_count(program->scan, chain); i++) {
        const uint32_t *points = program->channel_at + flt_chain_channels(program->scan, chain)[i];
        for (uint32_t point = *points + span.first; point < FLT_MIN(*points + span.end, points[1]); point++)
            touch(die, point);
    }
}

void flt_die_forget_touched(flt_die *die) {
    while (die->n_touched) die->is_touched[die->touched[--die->n_touched]] = false;
}

static uint32_t load_column(const flt_die *die, const flt_scan_cell *cell) {
    return die->tester->circuit->netlist->n_inputs + cell->flip_flop;
}

static const uint64_t *good_load(const flt_die *die, const flt_scan_cell *cell) {
    return die->overlay.good + flt_source(load_column(die, cell)) * flt_stride(die->shape);
}

/* A die that simulates its own blocks can put a faulty chain's loads straight into its values, and simulate them once.
 * But which pads the tester drives follows from the good loads, so with pads those are simulated first. */
static bool loads_in_place(const flt_die *die) { return die->values && !die->tester->circuit->netlist->n_pads; }

/* Shifts the patterns in again, for a span of cells, and tells the overlay of the flip-flops that differ. */
static void reload(flt_die *die, uint32_t chain, flt_cell_range span) {
    const flt_scan_cell *cells = flt_chain_cells(die->tester->scan, chain);
    size_t stride = flt_stride(die->shape);
    flt_path path = flt_die_path(die, chain);
    uint32_t length = flt_chain_length(die->tester->scan, chain), n_lead = flt_ends_lead(&die->tester->ends, chain);
    path.n_lead = n_lead;
    path.length = n_lead + length;
    span.end = FLT_MIN(span.end, length);
    flt_cell_range reach = flt_path_reach(&path, (flt_cell_range){n_lead + span.first, n_lead + span.end});
    for (uint32_t i = reach.first; i < reach.end; i++)
        if (i < n_lead)
            flt_die_put_end_bit(die, chain, i, die->stream + i * stride);
        else
            flt_row_copy(die->stream + i * stride, good_load(die, &cells[i - n_lead]), cells[i - n_lead].load_inverts,
                         die->shape);
    flt_path_shift(&path, FLT_PHASE_LOAD, reach, die->stream, die->shape);
    for (uint32_t c = span.first; c < span.end; c++) {
        uint32_t column = load_column(die, &cells[c]);
        uint64_t *load =
            loads_in_place(die) ? die->values + flt_source(column) * stride : die->chains[chain].loads + c * stride;
        flt_row_copy(load, die->stream + (n_lead + c) * stride, cells[c].load_inverts, die->shape);
        if (!loads_in_place(die)) flt_overlay_load(&die->overlay, column, load);
    }
}

bool flt_die_path_defects_differ_in_kind(const flt_die *die, uint32_t chain, const flt_path_defect *path_defects,
                                         size_t n_path_defects) {
    flt_path path = flt_die_path(die, chain);
    if (path.n_path_defects != n_path_defects) return true;
    for (size_t i = 0; i < n_path_defects; i++)
        if (path.path_defects[i].type != path_defects[i].type ||
            path.path_defects[i].activity != path_defects[i].activity || path_defects[i].activity == FLT_ACTS_AT_RANDOM)
            return true;
    return false;
}

/* The cells whose load or unload can depend on which of two sets of path defects a chain has. */
static flt_cell_range changed_cells(const flt_die *die, uint32_t chain, const flt_path_defect *path_defects,
                                    size_t n_path_defects) {
    flt_path path = flt_die_path(die, chain);
    if (flt_die_path_defects_differ_in_kind(die, chain, path_defects, n_path_defects))
        return (flt_cell_range){0, path.length};
    flt_cell_range span = {path.length, 0};
    for (size_t i = 0; i < n_path_defects; i++) {
        if (path.path_defects[i].cell == path_defects[i].cell) continue;
        span.first = FLT_MIN(span.first, FLT_MIN(path.path_defects[i].cell, path_defects[i].cell));
        span.end = FLT_MAX(span.end, FLT_MAX(path.path_defects[i].cell, path_defects[i].cell));
    }
    return span.first < span.end ? flt_path_reach(&path, span) : (flt_cell_range){0, 0};
}

bool flt_die_set_path_defects(flt_die *die, uint32_t chain, const flt_path_defect *path_defects,
                              size_t n_path_defects) {
    flt_die_chain *state = &die->chains[chain];
    if (!state->loads) state->loads = flt_rows_new(flt_chain_length(die->tester->scan, chain), die->shape);
    if (!state->loads || !FLT_RESERVE(state->path_defects, n_path_defects)) return false;
    flt_cell_range span = changed_cells(die, chain, path_defects, n_path_defects);
    for (state->path_defects.n = 0; state->path_defects.n < n_path_defects; state->path_defects.n++)
        state->path_defects.at[state->path_defects.n] = path_defects[state->path_defects.n];
    if (span.first < span.end) reload(die, chain, span);
    touch_cells(die, chain, span);
    return true;
}

static void touch_response(flt_die *die, uint32_t column) {
    const flt_scan *scan = die->tester->scan;
    if (column < scan->netlist->n_outputs) {
        touch(die, die->tester->program->output_point[column]);
        return;
    }
    uint32_t index = scan->cell_of[column - scan->netlist->n_outputs];
    if (index == FLT_NONE) return;
    uint32_t chain = scan->cells[index].chain;
    uint32_t cell = index - scan->chain_at[chain];
    flt_path path = flt_die_path(die, chain);
    touch_cells(die, chain, flt_path_reach(&path, (flt_cell_range){cell, cell + 1}));
}

void flt_die_settle(flt_die *die) {
    flt_overlay_settle(&die->overlay);
    const flt_wave *wave = &die->overlay.wave;
    for (uint32_t i = 0; die->tester->program && i < wave->n_changes; i++)
        if (wave->changes[i].node >= wave->circuit->first_sink)
            touch_response(die, wave->changes[i].node - wave->circuit->first_sink);
}

bool flt_die_set_logic(flt_die *die, const flt_acting_defect *defects, size_t n_defects) {
    if (die->logic.n_forces) flt_overlay_lift(&die->overlay, die->logic.first_force);
    if (!flt_logic_defects_force(&die->logic, &die->overlay, die->tester->scan, defects, n_defects)) return false;
    /* Update before settling. The values are still those under the former defects, so a defect that is in both sets
     * gets its old force and causes no events. That can take several passes, as defects on one line see each other's
     * forces. */
    size_t n_passes = die->logic.dependent.n;
    while (n_passes && flt_logic_defects_update(&die->logic, &die->overlay)) n_passes--;
    flt_die_resolve(die);
    flt_die_settle(die);
    return true;
}

/* Converts the chain defects to path defects, and loads each faulty chain through them. */
static bool set_chain_defects(flt_die *die, flt_injected defects) {
    if (!defects.n) return true;
    flt_path_defect *path_defects = FLT_NEW(flt_path_defect, defects.n);
    bool ok = path_defects;
    for (size_t i = 0; ok && i < defects.n; i++) {
        uint32_t chain = defects.at[i].chain;
        if (defects.at[i].kind != FLT_DEFECT_CHAIN || die->chains[chain].path_defects.n) continue;
        ok = flt_die_set_path_defects(die, chain, path_defects,
                                      flt_path_defects_on(die->tester->scan, chain, defects, path_defects));
    }
    free(path_defects);
    return ok;
}

/* Simulates a block from the source of loads, which is cheaper than event-driven simulation of a faulty chain's loads.
 * With such a chain there are no good values to tell which points have changed, so all count as touched. */
static bool simulate_block(flt_die *die, flt_injected defects) {
    const flt_tester *tester = die->tester;
    flt_overlay_discard(&die->overlay);
    flt_die_forget_touched(die);
    die->logic.n_forces = 0;
    for (uint32_t chain = 0; chain < tester->scan->n_chains; chain++) die->chains[chain].path_defects.n = 0;
    flt_good_load(tester->circuit, tester->patterns, die->first_word, NULL, die->values, die->shape);
    if (loads_in_place(die) && !set_chain_defects(die, defects)) return false;
    if (die->responder)
        flt_responder_run(die->responder, die->values);
    else
        tester->circuit->kernel->simulate(tester->circuit, NULL, 0, die->values, die->shape);
    if (!loads_in_place(die) && !set_chain_defects(die, defects)) return false;
    if (die->n_touched)
        for (uint32_t point = 0; point < point_count(tester); point++) touch(die, point);
    return true;
}

bool flt_die_run_block(flt_die *die, flt_injected defects, size_t first_word) {
    die->first_word = first_word;
    flt_die_take_masks(die, 64 * (int64_t)first_word);
    if (!(die->values ? simulate_block : set_chain_defects)(die, defects)) return false;
    free(die->injected);
    die->injected = flt_draw_activity(defects, first_word, die->shape.n_words);
    return die->injected && flt_die_set_logic(die, die->injected, defects.n);
}
