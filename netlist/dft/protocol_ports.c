/* Matches a protocol with the ports of a design, and turns its vectors into cycles in which only clocks pulse. */
#include "netlist/dft/protocol.h"

#include <string.h>

static bool is_level(char letter) { return letter == '0' || letter == '1'; }
static bool is_pulse(char letter) { return letter == FLT_ROW_PULSE || letter == FLT_ROW_LOW_PULSE; }

/* The level at which a cycle starts and ends, or 'X'. */
static char resting_level(char letter) {
    return (char)(is_level(letter) ? letter : !is_pulse(letter) ? 'X' : letter == FLT_ROW_PULSE ? '0' : '1');
}

static char opposite(char level) { return level == '0' ? '1' : '0'; }

static uint32_t find_signal(const flt_dft *dft, flt_wire wire) {
    const char *name = flt_builder_wire_name(dft->b, wire);
    return flt_names_find(&dft->b->protocol->names, name, strlen(name));
}

static flt_status match_names(flt_dft *dft) {
    const flt_builder *b = dft->b;
    const flt_protocol *p = b->protocol;
    flt_protocol_notes *notes = &dft->protocol;
    memset(notes->port_of, 0xff, 2 * (size_t)p->names.n * sizeof *notes->port_of); /* FLT_NONE */
    for (uint32_t i = 0; i < b->inputs.n; i++) {
        uint32_t signal = find_signal(dft, dft->ports[i].name);
        if (signal != FLT_NONE) notes->port_of[signal] = i;
    }
    for (uint32_t i = (uint32_t)b->outputs.n; i-- > 0;) {
        uint32_t signal = find_signal(dft, b->outputs.at[i]);
        if (signal == FLT_NONE) continue;
        notes->output_of[signal] = i;
        notes->is_scan_out[i] = p->signals[signal].is_scan_out;
    }
    for (uint32_t i = 0; i < p->names.n; i++) {
        const flt_protocol_signal *s = &p->signals[i];
        notes->n_scan_outs += s->is_scan_out;
        if (s->is_scan_out ? notes->output_of[i] == FLT_NONE : s->is_input && notes->port_of[i] == FLT_NONE)
            return flt_fail(b->err, FLT_ERR_INPUT, s->loc, "the design has no %s '%s'",
                            s->is_scan_out ? "output" : "input", flt_names_get(&p->names, i));
    }
    return FLT_OK;
}

static flt_status take_port(flt_dft *dft, uint32_t signal, char in_shift) {
    const flt_protocol_signal *s = &dft->b->protocol->signals[signal];
    uint32_t i = dft->protocol.port_of[signal];
    flt_port *port = &dft->ports[i];
    if (in_shift == FLT_ROW_SCAN_BIT) return FLT_OK;
    if (is_pulse(in_shift)) {
        port->role = FLT_PORT_CLOCK;
        port->shift = port->capture = resting_level(in_shift);
        port->has_fixed_rest = true;
    } else if (is_level(in_shift) && s->capture != in_shift && (s->is_scan_enable || s->capture != 'X')) {
        port->role = FLT_PORT_SCAN_ENABLE;
        port->shift = in_shift;
        port->capture = opposite(in_shift);
    } else if (s->capture != 'X') {
        if (dft->held[i] == opposite(s->capture))
            return flt_fail(dft->b->err, FLT_ERR_INPUT, s->loc, "the protocol holds '%s' at %c, and a constraint at %c",
                            flt_dft_port_name(dft, i), s->capture, dft->held[i]);
        port->shift = dft->protocol.levels[i] = dft->held[i] = s->capture;
    } else {
        port->shift = dft->protocol.levels[i] = in_shift;
    }
    return FLT_OK;
}

void flt_dft_release_protocol(flt_dft *dft) {
    const flt_protocol_notes *p = &dft->protocol;
    void *blocks[] = {p->port_of, p->is_scan_out, p->levels, p->may_stay, p->states, p->moves_early, p->after_set_up};
    for (size_t i = 0; i < FLT_COUNT(blocks); i++) free(blocks[i]);
}

flt_status flt_dft_take_protocol(flt_dft *dft) {
    const flt_builder *b = dft->b;
    const flt_protocol *p = b->protocol;
    flt_protocol_notes *notes = &dft->protocol;
    if (!p) return FLT_OK;
    if (b->params.scan_enable && strcmp(b->params.scan_enable, "none") == 0)
        return flt_refuse(b->err, "the scan chains are taken for logic here, so a protocol has no use; leave it out");
    notes->port_of = FLT_NEW(uint32_t, 2 * (size_t)p->names.n);
    notes->is_scan_out = FLT_NEW(bool, b->outputs.n);
    notes->may_stay = FLT_NEW(bool, b->inputs.n);
    notes->levels = FLT_NEW(char, b->inputs.n);
    if (!notes->port_of || !notes->is_scan_out || !notes->may_stay || !notes->levels) return flt_fail_memory(b->err);
    notes->output_of = notes->port_of + p->names.n;
    memset(notes->levels, 'X', b->inputs.n);
    FLT_TRY(match_names(dft));
    const char *shift = flt_sequence_row(&p->sequence, flt_sequence_shift_row(&p->sequence));
    for (uint32_t signal = 0; signal < p->names.n; signal++)
        if (notes->port_of[signal] != FLT_NONE) FLT_TRY(take_port(dft, signal, shift[signal]));
    return FLT_OK;
}

/* Most protocols have vectors beside the Shift that only set its levels, or that are one more such shift. */
static bool load_has_steps(const flt_sequence *given) {
    uint32_t plain = flt_sequence_shift_row(given);
    for (uint32_t row = given->n_set_up; row < flt_sequence_end(given); row++) {
        const char *letters = flt_sequence_row(given, row);
        bool pulses = memchr(letters, FLT_ROW_PULSE, given->width) || memchr(letters, FLT_ROW_LOW_PULSE, given->width);
        if (pulses && memcmp(letters, flt_sequence_row(given, plain), given->width) != 0) return true;
    }
    return false;
}

static bool moves_in_set_up(const flt_sequence *given, uint32_t signal) {
    bool has[2] = {false, false};
    for (uint32_t row = 0; row < given->n_set_up; row++) {
        char letter = flt_sequence_row(given, row)[signal];
        if (is_pulse(letter)) return true;
        if (is_level(letter)) has[letter == '1'] = true;
    }
    return has[0] && has[1];
}

static void stop_clock(flt_dft *dft, uint32_t i) {
    flt_port *port = &dft->ports[i];
    if (dft->protocol.levels[i] != 'X') port->shift = dft->protocol.levels[i];
    dft->held[i] = dft->protocol.levels[i] = port->shift;
    port->role = FLT_PORT_DATA;
    port->capture = 'X';
}

/* A clock of the design that the Shift does not pulse stands still if the protocol holds it, or if its pulses could
 * upset a test controller: it served to set the chip up, or each load steps the controller. */
static void settle_clocks(flt_dft *dft, bool has_steps) {
    const flt_protocol *p = dft->b->protocol;
    const char *shift = flt_sequence_row(&p->sequence, flt_sequence_shift_row(&p->sequence));
    for (uint32_t i = 0; i < dft->b->inputs.n; i++) {
        flt_port *port = &dft->ports[i];
        uint32_t signal = find_signal(dft, port->name);
        if (port->role != FLT_PORT_CLOCK || (signal != FLT_NONE && is_pulse(shift[signal]))) continue;
        if (has_steps ||
            (signal != FLT_NONE && (p->signals[signal].capture != 'X' || moves_in_set_up(&p->sequence, signal))))
            stop_clock(dft, i);
        else
            dft->protocol.levels[i] = 'X';
    }
}

/* Adds a vector as a cycle. Pulses of ports that are no clocks are at rest, or with `in_pulse` at their other level.
 * A clock that the vectors toggle by levels pulses in the first one that has it on. */
static bool add_cycle(flt_dft *dft, uint32_t vector, bool in_pulse) {
    const flt_sequence *given = &dft->b->protocol->sequence;
    const char *letters = flt_sequence_row(given, vector);
    char *row = flt_sequence_add_row(&dft->b->test_access.sequence);
    if (!row) return false;
    for (uint32_t i = 0; i < dft->b->inputs.n; i++)
        row[i] = (char)(dft->ports[i].role == FLT_PORT_CLOCK ? dft->ports[i].shift : 'X');
    for (uint32_t signal = 0; signal < given->width; signal++) {
        uint32_t i = dft->protocol.port_of[signal];
        char letter = letters[signal];
        if (i == FLT_NONE) continue;
        if (dft->ports[i].role != FLT_PORT_CLOCK) {
            row[i] = (char)(!is_pulse(letter) ? letter : resting_level(letter) ^ in_pulse);
        } else if (in_pulse) {
            bool was_on = vector && flt_sequence_row(given, vector - 1)[signal] == letter;
            if (is_pulse(letter) || (letter == opposite(row[i]) && !was_on)) row[i] = FLT_ROW_PULSE;
        }
    }
    return true;
}

/* The pulse of a port that is no clock, such as a reset, takes three cycles. */
static flt_status add_vector(flt_dft *dft, uint32_t vector, uint32_t *n_cycles) {
    const flt_protocol *p = dft->b->protocol;
    const char *letters = flt_sequence_row(&p->sequence, vector),
               *shift = flt_sequence_row(&p->sequence, flt_sequence_shift_row(&p->sequence));
    bool is_slow = false, shifts = flt_sequence_shifts_in(&p->sequence, vector);
    for (uint32_t signal = 0; signal < p->names.n; signal++) {
        uint32_t i = dft->protocol.port_of[signal];
        if (i == FLT_NONE) continue;
        is_slow |= is_pulse(letters[signal]) && dft->ports[i].role != FLT_PORT_CLOCK;
        if (shifts && is_pulse(letters[signal]) != is_pulse(shift[signal]))
            return flt_fail(dft->b->err, FLT_ERR_INPUT, p->load_loc,
                            "'%s' pulses in some of the vectors that shift, but not in all", flt_dft_port_name(dft, i));
    }
    *n_cycles += is_slow ? 3 : 1;
    bool ok = (!is_slow || add_cycle(dft, vector, false)) && add_cycle(dft, vector, true) &&
              (!is_slow || add_cycle(dft, vector, false));
    return ok ? FLT_OK : flt_fail_memory(dft->b->err);
}

flt_status flt_dft_make_sequence(flt_dft *dft) {
    if (!dft->b->protocol) return FLT_OK;
    const flt_sequence *given = &dft->b->protocol->sequence;
    flt_sequence *made = &dft->b->test_access.sequence;
    uint32_t plain = flt_sequence_shift_row(given), n_plain = 0;
    bool has_steps = load_has_steps(given);
    if (has_steps && dft->b->params.n_captures)
        return flt_refuse(
            dft->b->err, "the protocol steps a test controller, so a pattern has just one pulse; leave out --captures");
    if (has_steps && dft->b->params.launch)
        return flt_refuse(dft->b->err, "the protocol steps a test controller, so no pattern can launch a transition");
    settle_clocks(dft, has_steps);
    made->width = (uint32_t)dft->b->inputs.n;
    for (uint32_t vector = 0; vector < flt_sequence_end(given); vector++) {
        if (vector < given->n_set_up)
            FLT_TRY(add_vector(dft, vector, &made->n_set_up));
        else if (vector == plain)
            FLT_TRY(add_vector(dft, vector, &n_plain));
        else if (has_steps)
            FLT_TRY(add_vector(dft, vector, vector < plain ? &made->n_before : &made->n_after));
    }
    char *shift = flt_sequence_row(made, flt_sequence_shift_row(made));
    for (uint32_t i = 0; i < made->width; i++) {
        dft->ports[i].has_fixed_rest = dft->ports[i].role == FLT_PORT_CLOCK; /* the cycles now depend on it */
        if (dft->ports[i].role == FLT_PORT_CLOCK) shift[i] = FLT_ROW_PULSE;
        dft->protocol.may_stay[i] = dft->protocol.levels[i] != 'X' && dft->held[i] == 'X';
    }
    return FLT_OK;
}
