#include "diag/match/trace.h"

bool flt_tracer_init(flt_tracer *tracer, const flt_circuit *circuit) {
    *tracer = (flt_tracer){.stamps = FLT_NEW(uint32_t, flt_line_count(circuit)),
                           .lines = reallocarray(NULL, flt_line_count(circuit), sizeof *tracer->lines)};
    return tracer->stamps && tracer->lines;
}

void flt_tracer_release(flt_tracer *tracer) {
    free(tracer->stamps);
    free(tracer->lines);
}

static void reach_line(flt_tracer *tracer, flt_line line) {
    if (flt_traced(tracer, line)) return;
    tracer->stamps[line] = tracer->n_traces;
    tracer->lines[tracer->n_lines++] = line;
}

static void reach_input(flt_tracer *tracer, const flt_circuit *c, flt_node node, unsigned input) {
    flt_node driver = flt_lit_node(c->gates[node].in[input]);
    if (driver < FLT_FIRST_SOURCE) return;
    reach_line(tracer, flt_input_line(c, node, input));
    reach_line(tracer, flt_output_line(driver));
}

static bool ignores_its_input(uint32_t type) {
    flt_chain_effect effect = flt_path_defect_effect(type);
    return effect == FLT_BECOMES_0 || effect == FLT_BECOMES_1 || effect == FLT_BECOMES_X;
}

/* Whether unloading overwrites what a cell captured. */
static bool is_overwritten(const flt_path *path, uint32_t cell) {
    for (size_t i = 0; i < path->n_path_defects; i++) {
        const flt_path_defect *b = &path->path_defects[i];
        if (ignores_its_input(b->type) && b->activity == FLT_ACTS_ALWAYS && b->cell <= cell) return true;
    }
    return false;
}

/* Starts from every response column that has a part in a point, and is not masked. */
static void reach_sinks(flt_tracer *tracer, const flt_die *die, uint32_t point, uint32_t pattern) {
    const flt_circuit *c = die->tester->circuit;
    const flt_program *program = die->tester->program;
    const flt_scan *scan = program->scan;
    if (point < program->n_output_points) {
        for (uint32_t column = program->first_output[point]; column != FLT_NONE; column = program->next_output[column])
            reach_input(tracer, c, flt_sink(c, column), 0);
        return;
    }
    uint32_t channel = program->point_channel[point];
    uint32_t cell = point - program->channel_at[channel];
    for (uint32_t i = 0; i < flt_channel_chain_count(scan, channel); i++) {
        uint32_t chain = flt_channel_chain(scan, channel, i);
        flt_path path = flt_die_path(die, chain);
        if (cell >= path.length || !flt_die_shows(die, chain, pattern)) continue;
        flt_cell_range reach = flt_path_reach(&path, (flt_cell_range){cell, cell + 1});
        reach.end = FLT_MIN(reach.end, flt_chain_length(scan, chain));
        for (uint32_t from = reach.first; from < reach.end && !is_overwritten(&path, from); from++)
            reach_input(tracer, c, flt_sink(c, c->netlist->n_outputs + flt_chain_cells(scan, chain)[from].flip_flop),
                        0);
    }
}

static bool controls(const flt_die *die, flt_lit lit, uint32_t pattern) {
    flt_value value = flt_row_value(die->overlay.wave.row[flt_lit_node(lit)], pattern, die->shape);
    return value == (flt_lit_inverted(lit) ? FLT_ONE : FLT_ZERO);
}

void flt_trace(flt_tracer *tracer, const flt_die *die, uint32_t point, uint32_t pattern) {
    const flt_circuit *c = die->tester->circuit;
    if (++tracer->n_traces == 0) {
        memset(tracer->stamps, 0, flt_line_count(c) * sizeof *tracer->stamps);
        tracer->n_traces = 1;
    }
    tracer->n_lines = 0;
    reach_sinks(tracer, die, point, pattern);
    for (uint32_t i = 0; i < tracer->n_lines; i++) {
        flt_node node = flt_line_node(tracer->lines[i]);
        if (tracer->lines[i] != flt_output_line(node) || node < c->first_gate) continue;
        const flt_gate *gate = &c->gates[node];
        /* A force may hide the true value of an input. Where there is a choice, traces take turns, so that they have
         * less in common. */
        bool can_choose = !gate->is_xor && !die->overlay.last_force[node];
        unsigned first = tracer->n_traces & 1;
        bool first_controls = can_choose && controls(die, gate->in[first], pattern);
        bool second_controls = can_choose && !first_controls && controls(die, gate->in[!first], pattern);
        if (!second_controls) reach_input(tracer, c, node, first);
        if (!first_controls) reach_input(tracer, c, node, !first);
    }
}

/* The row that a fault's line carries, or NULL if a force makes that hard to tell. */
static const uint64_t *line_row(const flt_die *die, flt_line line) {
    if (die->overlay.last_force[flt_line_node(line)]) return NULL;
    return die->overlay.wave.row[flt_line_driver(die->tester->circuit, line)];
}

static flt_value stuck_value(const flt_die *die, flt_fault fault) {
    return flt_fault_target(die->tester->circuit, fault) & 1 ? FLT_ONE : FLT_ZERO;
}

static bool add_faults(const flt_tracer *tracer, const flt_die *die, uint32_t pattern, flt_fault_vec *faults) {
    const flt_fault_index *index = &die->tester->faults;
    for (uint32_t i = 0; i < tracer->n_lines; i++) {
        flt_line line = tracer->lines[i];
        const uint64_t *row = line_row(die, line);
        flt_value value = row ? flt_row_value(row, pattern, die->shape) : FLT_X;
        for (uint32_t k = index->at[line]; k < index->at[line + 1]; k++)
            if (stuck_value(die, index->leaders[k]) != value && !FLT_PUSH(*faults, index->leaders[k])) return false;
    }
    return true;
}

/* Whether a fault would change its line on every pattern of a plane. */
static bool is_excited(const flt_die *die, flt_fault fault, const uint64_t *patterns) {
    const uint64_t *row = line_row(die, flt_fault_line(die->tester->circuit, fault));
    bool stuck_at_0 = stuck_value(die, fault) == FLT_ZERO;
    for (size_t w = 0; row && w < die->shape.n_words; w++)
        if (flt_rails_invert(flt_row_get(row, w, die->shape), stuck_at_0).ones & patterns[w]) return false;
    return true;
}

bool flt_trace_sample_faults(flt_tracer *tracer, flt_match *match, uint32_t draw, flt_fault_vec *faults) {
    const uint64_t *residue;
    flt_bit_position bit = flt_match_sample(match, draw, &residue);
    flt_trace(tracer, &match->die, bit.point, bit.pattern);
    match->work += tracer->n_lines;
    return add_faults(tracer, &match->die, bit.pattern, faults);
}

bool flt_trace_common_faults(flt_tracer *tracer, flt_match *match, flt_fault_vec *faults) {
    enum { IDLE_TRACES = 4 }; /* tracing stops when this many in a row have ruled nothing out */
    const flt_circuit *c = match->die.tester->circuit;
    if (!flt_trace_sample_faults(tracer, match, 0, faults)) return false;
    for (uint32_t draw = 0, idle = 0; faults->n && idle < IDLE_TRACES; draw++) {
        const uint64_t *residue;
        flt_bit_position bit = flt_match_sample(match, draw, &residue);
        if (draw > 0) flt_trace(tracer, &match->die, bit.point, bit.pattern);
        size_t kept = 0;
        for (size_t i = 0; i < faults->n; i++)
            if (flt_traced(tracer, flt_fault_line(c, faults->at[i])) && is_excited(&match->die, faults->at[i], residue))
                faults->at[kept++] = faults->at[i];
        idle = kept == faults->n ? idle + 1 : 0;
        faults->n = kept;
    }
    return true;
}
