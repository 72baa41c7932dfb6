/* Puts machines into lanes, and takes them out again. lanes_tmpl.c has the cycles between. */
#include "sim/sequential/lanes.h"

/* A node costs about this many times as much in a wave as in a sweep. */
enum { WAVE_COST = 5 };

bool flt_lanes_init(flt_lanes *l, const flt_circuit *c, const flt_sweep *sweep, const flt_window *window) {
    *l = (flt_lanes){.circuit = c, .sweep = sweep, .window = window, .max_wave = c->n_nodes / WAVE_COST};
    l->first_force_row = FLT_MAX(sweep->n_rows, flt_first_work_row(c) + l->max_wave);
    size_t n_rows = (size_t)l->first_force_row + FLT_N_LANES + 2;
    l->rows = n_rows <= FLT_MAX_ROWS ? flt_rows_new(n_rows, FLT_LANE_SHAPE) : NULL;
    l->differing = FLT_NEW(uint32_t, c->n_states);
    l->row_of = FLT_NEW(uint32_t, c->n_nodes);
    l->changed = FLT_NEW(flt_node, l->max_wave);
    if (!l->rows || !l->differing || !l->row_of || !l->changed) return false;
    l->live = flt_lanes_row(l, (size_t)l->first_force_row + FLT_N_LANES);
    l->lost = l->live + FLT_LINE_WORDS;
    l->gained = l->lost + FLT_LINE_WORDS;
    for (flt_value value = FLT_ZERO; value <= FLT_X; value++)
        flt_row_fill(flt_lanes_row(l, value), value, FLT_LANE_SHAPE);
    return flt_agenda_init(&l->agenda, c);
}

void flt_lanes_release(flt_lanes *l) {
    free(l->rows);
    free(l->differing);
    free(l->row_of);
    free(l->changed);
    flt_agenda_release(&l->agenda);
}

static void load_forces(flt_lanes *l, uint32_t n_machines) {
    uint32_t n_forced = 0, n_rows = l->first_force_row;
    for (uint32_t lane = 0; lane < n_machines; lane++) {
        uint32_t target = l->machines[lane].target;
        if (target == FLT_NONE) continue;
        flt_line line = target / 2;
        flt_node node = flt_line_node(line);
        if (!n_forced || l->forced[n_forced - 1].node != node)
            l->forced[n_forced++] = (flt_forced_node){node, l->sweep->position[node], {FLT_X, FLT_X, FLT_X}};
        uint32_t *row = &l->forced[n_forced - 1].row[line % 3];
        if (*row == FLT_X) flt_row_fill(flt_lanes_row(l, *row = n_rows++), FLT_X, FLT_LANE_SHAPE);
        bool value = (target & 1) != (line % 3 && flt_lit_inverted(l->circuit->gates[node].in[line % 3 - 1]));
        flt_bit_set(flt_lanes_row(l, *row) + (value ? 0 : FLT_LINE_WORDS), lane);
    }
    for (uint32_t i = 0; i < n_forced; i++) flt_agenda_add_forced(&l->agenda, l->forced[i].node, i);
    l->forced[n_forced].position = l->sweep->n_operations;
}

static void load(flt_lanes *l, uint32_t n_machines) {
    for (size_t w = 0; w < FLT_LINE_WORDS; w++) {
        l->live[w] = flt_prefix_word(n_machines, w);
        l->lost[w] = l->gained[w] = 0;
    }
    flt_snapshot start = flt_snapshot_at(l->window->good, l->window->first_cycle, 0);
    memset(l->first_upset, 0xff, sizeof l->first_upset); /* FLT_NONE */
    for (uint32_t lane = 0; lane < n_machines; lane++) {
        const flt_machine *m = &l->machines[lane];
        for (uint32_t i = 0; i < m->n_differences; i++)
            flt_lanes_set(l, start, m->differences[i].flip_flop, lane, m->differences[i].value);
        if (m->upset_at == FLT_NONE || m->upset_at < l->window->first_cycle) continue;
        uint32_t *first = &l->first_upset[m->upset_at - l->window->first_cycle];
        l->next_upset[lane] = *first;
        *first = lane;
    }
    load_forces(l, n_machines);
}

/* Counts the differences of each live lane. With a `list`, the counts are the places at which to write them. */
static void visit_differences(const flt_lanes *l, size_t *counts, flt_difference *list) {
    flt_snapshot good = flt_snapshot_after(l->window->good, flt_window_end(l->window) - 1);
    flt_node first_state = flt_state_sink(l->circuit, 0);
    for (const uint32_t *flip_flop = l->differing; flip_flop < l->differing + l->n_differing; flip_flop++) {
        const uint64_t *row = flt_lanes_row(l, flt_state_row(l->circuit, *flip_flop));
        flt_rails expected = flt_rails_of(flt_good_value(good, first_state + *flip_flop));
        for (size_t w = 0; w < l->n_words; w++) {
            uint64_t lanes = l->live[w] & flt_rails_differ(flt_row_get(row, w, FLT_LANE_SHAPE), expected);
            for (; lanes; lanes &= lanes - 1) {
                size_t lane = 64 * w + flt_lowest_bit(lanes), at = counts[lane]++;
                if (list) list[at] = (flt_difference){*flip_flop, flt_row_value(row, lane, FLT_LANE_SHAPE)};
            }
        }
    }
}

static flt_difference *unload(flt_lanes *l, uint32_t n_machines) {
    size_t counts[FLT_N_LANES] = {0}, total = 0;
    visit_differences(l, counts, NULL);
    for (uint32_t lane = 0; lane < n_machines; lane++) total += counts[lane];
    flt_difference *list = FLT_NEW(flt_difference, total);
    if (!list) return NULL;
    for (size_t lane = 0, at = 0; lane < n_machines; lane++) {
        flt_machine *m = &l->machines[lane];
        m->lost_output |= flt_bit(l->lost, lane);
        m->gained_output |= flt_bit(l->gained, lane);
        m->differences = list + at;
        m->n_differences = (uint32_t)counts[lane];
        counts[lane] = at;
        at += m->n_differences;
    }
    visit_differences(l, counts, list);
    return list;
}

flt_difference *flt_lanes_run(flt_lanes *l, flt_machine *machines, uint32_t n_machines) {
    l->machines = machines;
    l->n_words = flt_words_for(n_machines);
    load(l, n_machines);
    l->circuit->kernel->run_window(l);
    flt_difference *list = unload(l, n_machines);
    flt_lanes_unlist_all(l);
    for (const flt_forced_node *f = l->forced; f->position < l->sweep->n_operations; f++)
        flt_agenda_remove_forced(&l->agenda, f->node);
    return list;
}
