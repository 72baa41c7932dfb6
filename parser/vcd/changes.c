/* Each moment at which clocks leave their rest is a cycle, with the inputs and outputs as they were just before it.
 *
 * That would lose a reset that comes and goes between two pulses. So where the netlist has pulse columns, an input that
 * changes for a second time gives a cycle without a pulse.
 *
 * A pulse is simulated as over before anything else happens. A dump is refused where that can change a result. */
#include "model/pulses.h"
#include "parser/patterns/formats.h"
#include "parser/vcd/vcd.h"

/* Something that happens during a pulse, and that would have another effect after it. */
typedef struct {
    uint32_t line;        /* 0 for none */
    uint32_t clock, port; /* ports; the second is FLT_NONE for a measurement */
} race;

typedef struct {
    flt_vcd_reader r;
    flt_patterns *patterns;
    uint32_t moment_line;
    race race;
    char *before, *now; /* [n_pins] the values before the moment at hand, and in it */
    bool *has_moved;    /* [n_ports] since the last cycle */
    char *stimulus, *response;
} sampler;

bool flt_vcd_recognize(const flt_text *text) { return text->bytes[strspn(text->bytes, " \t\n")] == '$'; }

static bool leaves(const sampler *s, uint32_t pin, char rest) {
    return s->before[pin] == rest && s->now[pin] == (rest == '1' ? '0' : '1');
}

static uint8_t end_race(const flt_test_access *access, uint32_t clock, uint32_t port) {
    return access->procedure.end_races[(size_t)clock * access->n_ports + port];
}

static bool is_on(const sampler *s, const char *levels, uint32_t port) {
    return levels[port] == (s->r.netlist->test_access.ports[port].shift == '1' ? '0' : '1');
}

/* Whether a port's change at this moment races with the end of a pulse. Data that changes with an edge comes too late
 * for it, clocks that start together are one cycle, and their pulses are simulated as ending together. */
static bool races_with_end(const sampler *s, uint32_t clock, uint32_t port) {
    const flt_test_access *access = &s->r.netlist->test_access;
    const flt_pulsed_clock *clocks = access->procedure.clocks;
    uint8_t flags = end_race(access, clock, port);
    if (!flags || s->now[port] == s->before[port]) return false;
    bool stays_on = is_on(s, s->now, clocks[clock].port);
    if (access->ports[port].role != FLT_PORT_CLOCK) return stays_on;
    if (!is_on(s, s->before, clocks[clock].port)) return false;
    if (is_on(s, s->now, port)) return stays_on || flags & FLT_PORT_TAKES_END;
    uint32_t other = 0;
    while (clocks[other].port != port) other++;
    return stays_on && is_on(s, s->before, port) && end_race(access, other, clocks[clock].port) & FLT_PORT_TAKES_END;
}

static void find_race(sampler *s, bool is_cycle) {
    const flt_test_access *access = &s->r.netlist->test_access;
    const flt_procedure *p = &access->procedure;
    for (uint32_t clock = 0; p->end_races && clock < p->n_clocks && !s->race.line; clock++) {
        uint32_t pin = p->clocks[clock].port;
        bool was_on = is_on(s, s->before, pin);
        if (!(was_on ? s->patterns->n_patterns : leaves(s, pin, access->ports[pin].shift))) continue;
        if (was_on && is_cycle && p->clocks[clock].shows_end) s->race = (race){s->moment_line, pin, FLT_NONE};
        for (uint32_t port = 0; port < access->n_ports; port++)
            if (races_with_end(s, clock, port)) s->race = (race){s->moment_line, pin, port};
    }
}

static flt_status refuse_race(sampler *s) {
    const flt_netlist *nl = s->r.netlist;
    const flt_port *ports = nl->test_access.ports;
    const char *clock = flt_names_get(&nl->names, ports[s->race.clock].name);
    s->r.line = s->race.line;
    if (s->race.port == FLT_NONE)
        return flt_vcd_fail(&s->r,
                            "a cycle starts during a pulse of '%s', whose end can change an output; a pulse must end "
                            "before the next cycle",
                            clock);
    return flt_vcd_fail(&s->r,
                        "'%s' changes during a pulse of '%s', and races with its end at a latch, a flip-flop or a "
                        "clock gate; end the pulse first, or give --clock %s=%c if that is its level of rest",
                        flt_names_get(&nl->names, ports[s->race.port].name), clock, clock,
                        ports[s->race.clock].shift == '1' ? '0' : '1');
}

static flt_status add_cycle(sampler *s) {
    const flt_netlist *nl = s->r.netlist;
    for (uint32_t i = 0; i < nl->test_access.n_ports; i++) {
        const flt_port *port = &nl->test_access.ports[i];
        s->has_moved[i] = false;
        if (port->column == FLT_NONE) continue;
        s->stimulus[port->column] = s->before[i];
        if (port->role == FLT_PORT_CLOCK)
            s->stimulus[port->column] = (char)(leaves(s, i, port->shift) ? s->now[i] : port->shift);
    }
    memcpy(s->response, s->before + nl->test_access.n_ports, nl->n_outputs);
    flt_columns_repeat_outputs(&s->r.columns, nl, s->response);
    return flt_patterns_append(s->patterns, s->stimulus, s->response, s->r.err);
}

static flt_status end_moment(sampler *s) {
    const flt_test_access *access = &s->r.netlist->test_access;
    bool is_cycle = s->r.implied_clock != FLT_NONE && leaves(s, s->r.implied_clock, '0');
    for (uint32_t i = 0; i < access->n_ports; i++)
        is_cycle |= access->ports[i].role == FLT_PORT_CLOCK
                        ? leaves(s, i, access->ports[i].shift)
                        : access->procedure.n_clocks && s->has_moved[i] && s->now[i] != s->before[i];
    find_race(s, is_cycle);
    if (s->race.line) return refuse_race(s);
    if (is_cycle) FLT_TRY(add_cycle(s));
    for (uint32_t i = 0; i < access->n_ports; i++) s->has_moved[i] |= s->now[i] != s->before[i];
    memcpy(s->before, s->now, s->r.n_pins);
    return FLT_OK;
}

/* The weak and unset levels are those of VHDL. NUL for no level. */
static char level_of(char letter) {
    return (char)(strchr("0lL", letter) ? '0' : strchr("1hH", letter) ? '1' : strchr("xXzZuUwW-", letter) ? 'X' : 0);
}

/* A short value is extended to the left with 0, or with X if it starts so. An empty one is no value of bits. */
static flt_status assign(sampler *s, flt_span value, flt_span code) {
    flt_vcd_reader *r = &s->r;
    uint32_t index = flt_names_find(&r->codes, code.at, code.length);
    if (index == FLT_NONE) return flt_vcd_fail(r, "no $var has the code '%.*s'", FLT_SHOW(code));
    for (size_t i = 0; i < value.length; i++)
        if (!level_of(value.at[i])) return flt_vcd_fail(r, "'%.*s' is no value of 0, 1, x and z", FLT_SHOW(value));
    for (uint32_t pin = r->first_pin[index]; pin != FLT_NONE; pin = r->pins[pin].next) {
        if (!value.length) return flt_vcd_fail(r, "the variable '%.*s' is a pin, and so needs bits", FLT_SHOW(code));
        uint32_t position = r->pins[pin].position;
        s->now[pin] = level_of(*value.at) == 'X' ? 'X' : '0';
        if (position < value.length) s->now[pin] = level_of(value.at[value.length - 1 - position]);
    }
    return FLT_OK;
}

static flt_status read_change(sampler *s) {
    flt_vcd_reader *r = &s->r;
    flt_span word = r->word, rest = {word.at + 1, word.length - 1};
    if (level_of(*word.at)) return assign(s, (flt_span){word.at, 1}, rest);
    if (!strchr("bBrRsS", *word.at))
        return flt_vcd_fail(r, "expected a time or a change of value, found '%.*s'", FLT_SHOW(word));
    if (!flt_vcd_advance(r)) return flt_vcd_fail(r, "the file ends too soon: expected the code of a variable");
    return assign(s, strchr("bB", *word.at) ? rest : FLT_EMPTY_SPAN, r->word);
}

static flt_status read_changes(sampler *s) {
    flt_vcd_reader *r = &s->r;
    for (flt_span time = FLT_EMPTY_SPAN; flt_vcd_advance(r);) {
        if (*r->word.at == '#') {
            if (r->word.length == 1 || strspn(r->word.at + 1, "0123456789.") != r->word.length - 1)
                return flt_vcd_fail(r, "'%.*s' is no time", FLT_SHOW(r->word));
            if (flt_span_equals(time, r->word)) continue;
            FLT_TRY(end_moment(s));
            s->moment_line = r->line;
            time = r->word;
        } else if (flt_span_spells(r->word, "$dumpon") && s->patterns->n_patterns) {
            return flt_vcd_fail(r, "the dump goes on after a gap, but a sequence needs every cycle");
        } else if (flt_span_spells(r->word, "$comment")) {
            FLT_TRY(flt_vcd_skip_command(r));
        } else if (*r->word.at != '$') {
            FLT_TRY(read_change(s));
        }
    }
    FLT_TRY(end_moment(s));
    return s->patterns->n_patterns ? FLT_OK : flt_vcd_fail(r, "no clock pulses in the dump");
}

static flt_status check_pins(sampler *s) {
    flt_vcd_reader *r = &s->r;
    const flt_netlist *nl = r->netlist;
    for (uint32_t i = 0; i < nl->test_access.n_ports; i++) {
        const flt_port *port = &nl->test_access.ports[i];
        bool is_dumped = r->pins[i].code != FLT_NONE;
        if (is_dumped && port->column != FLT_NONE) s->stimulus[port->column] = '0';
        if (port->role != FLT_PORT_CLOCK) continue;
        if (!is_dumped) return flt_vcd_fail(r, "the dump lacks the clock '%s'", flt_names_get(&nl->names, port->name));
    }
    if (r->implied_clock != FLT_NONE && r->pins[r->implied_clock].code == FLT_NONE)
        return flt_vcd_fail(
            r, "the netlist has no clock port, so the dump needs a variable such as 'clk' beside its pins");
    return flt_columns_warn_unset(s->patterns, s->stimulus, nl->n_inputs, r->text->name, r->err);
}

static flt_status read_file(sampler *s) {
    flt_vcd_reader *r = &s->r;
    const flt_netlist *nl = r->netlist;
    FLT_TRY(flt_columns_init(&r->columns, nl, r->err));
    r->n_pins = nl->test_access.n_ports + nl->n_outputs + 1;
    r->implied_clock = r->n_pins - 1;
    for (uint32_t i = 0; i < nl->test_access.n_ports; i++)
        if (nl->test_access.ports[i].role == FLT_PORT_CLOCK) r->implied_clock = FLT_NONE;
    size_t n_letters = 2 * (size_t)r->n_pins + nl->n_stimuli + nl->n_responses;
    r->pins = FLT_NEW(flt_vcd_pin, r->n_pins);
    s->has_moved = FLT_NEW(bool, nl->test_access.n_ports);
    s->before = FLT_NEW(char, n_letters);
    if (!r->pins || !s->has_moved || !s->before) return flt_fail_memory(r->err);
    for (uint32_t i = 0; i < r->n_pins; i++) r->pins[i].code = FLT_NONE;
    memset(s->before, 'X', n_letters);
    s->now = s->before + r->n_pins;
    s->stimulus = s->now + r->n_pins;
    s->response = s->stimulus + nl->n_stimuli;
    FLT_TRY(flt_vcd_read_declarations(r));
    FLT_TRY(check_pins(s));
    return read_changes(s);
}

flt_status flt_vcd_read(const flt_text *text, flt_patterns *patterns, flt_error *err) {
    sampler s = {.r = {.text = text, .cursor = text->bytes, .line = 1, .netlist = patterns->netlist, .err = err},
                 .patterns = patterns,
                 .moment_line = 1};
    if (!patterns->netlist->sequential)
        return flt_vcd_fail(&s.r, "a VCD is a sequence of cycles, which needs --sequential");
    flt_status status = read_file(&s);
    flt_columns_release(&s.r.columns);
    flt_names_release(&s.r.codes);
    free(s.r.first_pin);
    free(s.r.pins);
    free(s.has_moved);
    free(s.before);
    return status;
}
