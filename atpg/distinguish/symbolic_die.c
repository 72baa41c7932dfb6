/* A bridge makes a node depend on a later one, so nodes are evaluated on demand and not in order. A node that finds an
 * input missing puts it on a stack, and is tried again after it. */
#include "atpg/distinguish/symbolic_die.h"

#include "atpg/distinguish/truth_table.h"
#include "sim/tester/chain_ends.h"

enum { UNSEEN, WAITING, KNOWN };

/* What the decompressor gives a chain for a cell. Those below 0 are the lead, and those past the last the trail. */
static flt_term decompressed(flt_symbolic_pattern *pattern, uint32_t chain, int64_t cell) {
    const flt_scan *scan = pattern->program->scan;
    uint32_t length = flt_chain_length(scan, chain);
    if (cell < length)
        return flt_symbolic_stream_term(&pattern->stream, FLT_OWN_LOAD,
                                        flt_codec_load(scan->codec, chain, length)[cell]);
    return flt_symbolic_stream_term(&pattern->stream, FLT_NEXT_LOAD,
                                    flt_codec_scan_in(scan->codec, chain)[cell - length]);
}

flt_term flt_symbolic_column(flt_symbolic_pattern *pattern, uint32_t column) {
    const flt_scan *scan = pattern->program->scan;
    const flt_netlist *nl = scan->netlist;
    if (scan->codec && column >= nl->n_inputs) {
        uint32_t index = scan->cell_of[column - nl->n_inputs];
        if (index == FLT_NONE) return FLT_TERM_FALSE;
        flt_scan_cell cell = scan->cells[index];
        return decompressed(pattern, cell.chain, index - scan->chain_at[cell.chain]) ^ cell.load_inverts;
    }
    bool inverts = false;
    if (flt_is_copied_column(nl, column)) {
        flt_load_copy copy = nl->test_access.copies[column - nl->n_inputs];
        column = nl->n_inputs + copy.leader;
        inverts = copy.inverts;
    }
    flt_term *term = &pattern->columns[column];
    if (*term == FLT_NONE) *term = flt_formula_variable(&pattern->signals.formula);
    return *term ^ inverts;
}

static const flt_scan *scan_of(const flt_symbolic_die *die) { return die->pattern->program->scan; }

bool flt_symbolic_die_init(flt_symbolic_die *die, flt_symbolic_pattern *pattern, const flt_circuit *circuit) {
    flt_shape shape = {FLT_LINE_WORDS, false};
    *die = (flt_symbolic_die){.pattern = pattern,
                              .circuit = circuit,
                              .no_values = flt_rows_new(circuit->n_nodes, shape),
                              .path_at = FLT_NEW(uint32_t, (size_t)pattern->program->scan->n_chains + 1),
                              .values = FLT_NEW(flt_signal, circuit->n_nodes),
                              .states = FLT_NEW(uint8_t, circuit->n_nodes)};
    return die->no_values && die->path_at && die->values && die->states &&
           flt_overlay_init(&die->forces, circuit, die->no_values, shape);
}

void flt_symbolic_die_release(flt_symbolic_die *die) {
    flt_overlay_release(&die->forces);
    flt_logic_defects_release(&die->logic);
    free(die->no_values);
    free(die->path_defects.at);
    free(die->path_at);
    free(die->lies_above.at);
    free(die->values);
    free(die->states);
    free(die->stack.at);
}

bool flt_symbolic_die_set_defects(flt_symbolic_die *die, const flt_defect *parts, size_t n_parts) {
    const flt_scan *scan = scan_of(die);
    flt_injected injected = {.at = parts, .n = n_parts};
    flt_acting_defect *acting = flt_draw_activity(injected, 0, 0);
    flt_overlay_discard(&die->forces);
    bool ok = acting && FLT_RESERVE(die->path_defects, n_parts + 1) &&
              flt_logic_defects_force(&die->logic, &die->forces, scan, acting, n_parts);
    free(acting);
    for (uint32_t chain = 0; ok && chain < scan->n_chains; chain++) {
        uint32_t first = die->path_at[chain];
        die->path_at[chain + 1] =
            first + (uint32_t)flt_path_defects_on(scan, chain, injected, die->path_defects.at + first);
    }
    die->has_loop = false;
    return ok;
}

void flt_symbolic_die_forget(flt_symbolic_die *die) {
    memset(die->states, UNSEEN, die->circuit->n_nodes);
    die->open_chain = FLT_NONE;
}

void flt_symbolic_die_free_cell(flt_symbolic_die *die, uint32_t chain, uint32_t lowest_cell) {
    flt_signals *s = &die->pattern->signals;
    uint32_t n = die->path_defects.at[die->path_at[chain]].cell - lowest_cell;
    s->formula.no_memory |= !FLT_RESERVE(die->lies_above, n);
    if (s->formula.no_memory) return;
    die->open_chain = chain;
    die->lowest_cell = lowest_cell;
    flt_term above = FLT_TERM_TRUE;
    for (uint32_t i = 0; i < n; i++)
        die->lies_above.at[i] = above = flt_term_and(s, above, flt_formula_variable(&s->formula));
}

/* NOLINTBEGIN(misc-no-recursion): calls nest only as deep as there are defects on one chain or line */

/* Chains. */

flt_path flt_symbolic_die_path(const flt_symbolic_die *die, uint32_t chain) {
    size_t n = die->path_at[chain + 1] - die->path_at[chain];
    return (flt_path){.path_defects = n ? die->path_defects.at + die->path_at[chain] : NULL,
                      .n_path_defects = n,
                      .length = flt_chain_length(scan_of(die), chain) + flt_chain_trail_length(scan_of(die), chain)};
}

/* The bits of one load or unload, in the polarity of scan-in. */
typedef struct {
    flt_symbolic_die *die;
    const flt_scan_cell *cells;
    flt_path path;
    flt_phase phase;
    int64_t first, end; /* the cells that it has, counting any lead and trail */
} stream;

static flt_signal bit_before_defects(const stream *s, int64_t cell) {
    const flt_netlist *nl = s->die->circuit->netlist;
    if (cell < 0 || cell >= flt_chain_length(scan_of(s->die), s->cells->chain))
        return flt_signal_binary(decompressed(s->die->pattern, s->cells->chain, cell));
    uint32_t flip_flop = s->cells[cell].flip_flop;
    flt_signal bit = s->phase == FLT_PHASE_LOAD
                         ? flt_signal_binary(flt_symbolic_column(s->die->pattern, nl->n_inputs + flip_flop))
                         : flt_symbolic_node(s->die, flt_sink(s->die->circuit, nl->n_outputs + flip_flop));
    return flt_signal_invert(bit, s->cells[cell].load_inverts);
}

static flt_signal corrupt(flt_signals *s, flt_chain_effect effect, flt_signal bit, flt_signal neighbour) {
    const uint64_t by_neighbour[2] = {effect & 3U, effect >> 2 & 3U};
    return flt_signal_by_tables(s, by_neighbour, neighbour, &bit, 1);
}

static flt_term lies_above(const stream *s, const flt_path_defect *d, int64_t cell) {
    const flt_symbolic_die *die = s->die;
    if (cell >= d->cell) return FLT_TERM_FALSE;
    if (s->cells->chain != die->open_chain || cell < die->lowest_cell) return FLT_TERM_TRUE;
    return die->lies_above.at[cell - die->lowest_cell];
}

/* Whether a defect acts on the bit of a cell. The first or last bit to pass has no neighbour, and is spared. */
static flt_term acts_on(const stream *s, const flt_path_defect *d, int64_t cell) {
    int side = flt_path_defect_side(d->type);
    if (side < 0 ? cell == s->first : side > 0 && cell + 1 == s->end) return FLT_TERM_FALSE;
    return s->phase == FLT_PHASE_LOAD ? lies_above(s, d, cell) : lies_above(s, d, cell - (side < 0)) ^ 1;
}

/* The bit of a cell, as the first n path defects leave it. */
static flt_signal bit_after(const stream *s, size_t n, int64_t cell) {
    if (!n) return bit_before_defects(s, cell);
    const flt_path_defect *d = &s->path.path_defects[n - 1];
    const flt_chain_rule *rule = &flt_chain_rules[d->type];
    flt_term acts = acts_on(s, d, cell);
    if (acts == FLT_TERM_FALSE) return bit_after(s, n - 1, cell);
    bool is_sure = acts == FLT_TERM_TRUE && d->activity == FLT_ACTS_ALWAYS;
    bool is_lost = is_sure && (rule->effect == FLT_BECOMES_0 || rule->effect == FLT_BECOMES_1);
    flt_signals *signals = &s->die->pattern->signals;
    flt_signal bit = is_lost ? flt_signal_of(FLT_X) : bit_after(s, n - 1, cell);
    flt_signal out = corrupt(signals, rule->effect, bit, rule->side ? bit_after(s, n - 1, cell + rule->side) : bit);
    if (d->activity != FLT_ACTS_ALWAYS) out = flt_signal_either(signals, out, bit);
    return flt_signal_select(signals, acts, out, bit);
}

static flt_signal shift(flt_symbolic_die *die, flt_phase phase, uint32_t chain, uint32_t cell) {
    const flt_scan *scan = scan_of(die);
    stream s = {
        .die = die, .cells = flt_chain_cells(scan, chain), .path = flt_symbolic_die_path(die, chain), .phase = phase};
    s.first = phase == FLT_PHASE_LOAD ? -(int64_t)flt_chain_lead_length(scan, chain) : 0;
    s.end = phase == FLT_PHASE_LOAD ? flt_chain_length(scan, chain) : s.path.length;
    return bit_after(&s, s.path.n_path_defects, cell);
}

static flt_signal load(flt_symbolic_die *die, uint32_t column) {
    const flt_scan *scan = scan_of(die);
    uint32_t n_inputs = scan->netlist->n_inputs,
             index = column < n_inputs ? FLT_NONE : scan->cell_of[column - n_inputs];
    if (index == FLT_NONE) return flt_signal_binary(flt_symbolic_column(die->pattern, column));
    const flt_scan_cell *cell = &scan->cells[index];
    return flt_signal_invert(shift(die, FLT_PHASE_LOAD, cell->chain, index - scan->chain_at[cell->chain]),
                             cell->load_inverts);
}

/* Logic. */

static flt_signal read_line(flt_symbolic_die *die, flt_line line, uint64_t up_to);

static flt_signal close_loop(flt_symbolic_die *die) {
    die->has_loop = true;
    return flt_signal_of(FLT_X);
}

static flt_signal read_node(flt_symbolic_die *die, flt_node node) {
    if (die->states[node] == KNOWN) return die->values[node];
    if (die->states[node] == WAITING) return close_loop(die);
    die->pattern->signals.formula.no_memory |= !FLT_PUSH(die->stack, node);
    die->lacks_input = true;
    return flt_signal_of(FLT_X);
}

/* The tester's own gates read the pattern, and not the load that arrives. */
static flt_signal read_input(flt_symbolic_die *die, flt_node node, unsigned input) {
    const flt_circuit *c = die->circuit;
    flt_node driver = flt_lit_node(c->gates[node].in[input]);
    if (node < c->first_chip_gate && driver >= FLT_FIRST_SOURCE && driver < c->first_gate)
        return flt_signal_binary(flt_symbolic_column(die->pattern, driver - FLT_FIRST_SOURCE));
    return die->forces.last_force[node] ? read_line(die, flt_output_line(node) + 1 + input, UINT64_MAX)
                                        : read_node(die, driver);
}

/* What a node would put on its output line. */
static flt_signal drive(flt_symbolic_die *die, flt_node node) {
    if (node < FLT_FIRST_SOURCE) return flt_signal_of(node == FLT_NODE_X ? FLT_X : FLT_ZERO);
    if (node < die->circuit->first_gate) return load(die, node - FLT_FIRST_SOURCE);
    const flt_gate *gate = &die->circuit->gates[node];
    flt_signal in[2];
    for (unsigned i = 0; i < 2; i++) {
        in[i] = flt_signal_invert(read_input(die, node, i), flt_lit_inverted(gate->in[i]));
    }
    if (die->lacks_input) return in[0];
    return (gate->is_xor ? flt_signal_xor : flt_signal_and)(&die->pattern->signals, in[0], in[1]);
}

/* As flt_overlay_read. */
static flt_signal read_site(flt_symbolic_die *die, flt_site site, size_t n_forces) {
    const flt_circuit *c = die->circuit;
    flt_line line = flt_site_line(c, site);
    flt_node node = flt_line_node(line);
    bool is_plain = line == flt_output_line(node) && !die->forces.last_force[node];
    flt_signal value =
        is_plain ? read_node(die, node) : read_line(die, line, flt_force_rank(c->netlist, site, n_forces));
    return flt_signal_invert(value, flt_site_inverted(c, site));
}

/* What a force puts on its site. */
static flt_signal forced(flt_symbolic_die *die, uint32_t index) {
    const flt_force *force = &die->forces.forces.at[index];
    for (flt_value value = FLT_ZERO; value < FLT_X; value++)
        if (force->row == flt_overlay_constant(&die->forces, value)) return flt_signal_of(value);
    if (die->has_loop || die->depth > die->forces.forces.n) return close_loop(die);
    const flt_dependent_defect *d = die->logic.dependent.at;
    while (index >= d->first_force + d->n_forces) d++;
    flt_signal inputs[FLT_MAX_ROW_INPUTS] = {0};
    die->depth++;
    for (uint32_t i = 0; i < d->n_inputs; i++) inputs[i] = read_site(die, d->inputs[i], d->n_seen);
    flt_signal driven = read_site(die, force->site, d->first_force);
    die->depth--;
    uint64_t tables[2];
    flt_action_tabulate(d->action, flt_operands_of(d), tables);
    return flt_signal_by_tables(&die->pattern->signals, tables, driven, inputs, d->n_inputs);
}

/* A line, after its forces up to a rank. */
static flt_signal read_line(flt_symbolic_die *die, flt_line line, uint64_t up_to) {
    const flt_circuit *c = die->circuit;
    const flt_force *forces = die->forces.forces.at;
    flt_node node = flt_line_node(line);
    uint32_t last = FLT_NONE;
    uint64_t last_rank = 0;
    for (uint32_t i = die->forces.last_force[node] - 1; i != FLT_NONE; i = forces[i].next) {
        uint64_t rank = flt_force_rank(c->netlist, forces[i].site, i + 1);
        if (flt_site_line(c, forces[i].site) == line && rank > last_rank && rank <= up_to) last = i, last_rank = rank;
    }
    if (last != FLT_NONE) return flt_signal_invert(forced(die, last), flt_site_inverted(c, forces[last].site));
    return line == flt_output_line(node) ? drive(die, node) : read_node(die, flt_line_driver(c, line));
}

flt_signal flt_symbolic_node(flt_symbolic_die *die, flt_node node) {
    die->stack.n = 0;
    read_node(die, node);
    while (die->stack.n && !die->pattern->signals.formula.no_memory) {
        flt_node top = die->stack.at[die->stack.n - 1];
        if (die->states[top] != KNOWN) {
            die->states[top] = WAITING;
            die->lacks_input = false;
            die->values[top] = read_line(die, flt_output_line(top), UINT64_MAX);
            if (die->lacks_input) continue;
            die->states[top] = KNOWN;
        }
        die->stack.n--;
    }
    return die->states[node] == KNOWN ? die->values[node] : flt_signal_of(FLT_X);
}

/* NOLINTEND(misc-no-recursion) */

/* Points. */

/* A pin that stands for several OUTPUT lines fails if any of them does. */
static flt_signal observe_output(flt_symbolic_die *die, flt_symbolic_die *good, uint32_t point) {
    const flt_program *program = die->pattern->program;
    flt_signals *s = &die->pattern->signals;
    uint32_t column = program->first_output[point];
    flt_signal seen = flt_symbolic_node(die, flt_sink(die->circuit, column));
    while ((column = program->next_output[column]) != FLT_NONE) {
        flt_term expected = flt_symbolic_node(good, flt_sink(good->circuit, column)).is[1];
        flt_signal other = flt_symbolic_node(die, flt_sink(die->circuit, column));
        if (flt_signal_same(seen, other)) continue;
        flt_signal both = flt_signal_and(s, seen, other);
        seen = flt_signal_select(s, expected, both, flt_signal_or(s, seen, other));
    }
    return seen;
}

/* What an input of the compactor gets, past its mask. */
static flt_signal unload(flt_symbolic_die *die, const flt_compactor_input *in) {
    const flt_scan *scan = scan_of(die);
    if (in->chain == FLT_NONE) return flt_signal_of(in->inverts ? FLT_ONE : FLT_ZERO);
    flt_signal bit =
        flt_signal_invert(shift(die, FLT_PHASE_UNLOAD, in->chain, in->cell), flt_chain_inverts(scan, in->chain));
    if (!scan->codec) return bit;
    flt_term shows = flt_symbolic_stream_term(&die->pattern->stream, FLT_OWN_LOAD, scan->codec->shows[in->chain]);
    return flt_signal_and(&die->pattern->signals, bit, flt_signal_binary(shows));
}

flt_signal flt_symbolic_point_beside(flt_symbolic_die *die, flt_symbolic_die *other, uint32_t point) {
    flt_signals *s = &die->pattern->signals;
    flt_compactor_inputs inputs = flt_compactor_inputs_of(&die->pattern->program->compactor, point);
    flt_signal sum = flt_signal_of(FLT_ZERO);
    for (const flt_compactor_input *in = inputs.at; in < inputs.at + inputs.n; in++) {
        flt_signal bit = unload(die, in);
        if (other && flt_signal_same(bit, unload(other, in)))
            bit = (flt_signal){{flt_term_or(s, bit.is[0], bit.is[1]), FLT_TERM_FALSE}};
        sum = flt_signal_xor(s, sum, bit);
    }
    return sum;
}

flt_signal flt_symbolic_point(flt_symbolic_die *die, flt_symbolic_die *good, uint32_t point) {
    if (point < die->pattern->program->n_output_points) return observe_output(die, good, point);
    return flt_symbolic_point_beside(die, NULL, point);
}
