/* Each test runs twice, on a good chip and on the faulty one, and the pins are compared bit by bit. The contents of all
 * chains are one string, in the netlist order of the flip-flops. */
#include "tests/support/oracle_tester.h"

#include "tests/support/text_buffer.h"

#include <string.h>

enum { MAX_DEFECTS = 32, SHIFTING = -1 };

typedef struct {
    const oracle_tester *tester;
    oracle_defect defects[MAX_DEFECTS];
    int n_defects;
} die;

typedef enum { SHIFT_LOAD, SHIFT_UNLOAD, SHIFT_FLUSH } shift_kind;

typedef struct {
    FILE *out;
    int n_scan_lines, fail_limit;
    bool x_fails;
} logger;

int oracle_chain_length(const oracle_tester *t, int chain) {
    return t->circuit->n_flip_flops / t->n_chains + (chain < t->circuit->n_flip_flops % t->n_chains);
}

static int flip_flop_at(const oracle_tester *t, int chain, int cell) {
    int end = 0;
    for (int i = 0; i <= chain; i++) end += oracle_chain_length(t, i);
    return end - 1 - cell;
}

static die die_with(const oracle_tester *t, const oracle_defect *defects, int n_defects) {
    die chip = {.tester = t, .n_defects = n_defects};
    for (int i = 0; i < n_defects; i++) {
        oracle_defect *d = &chip.defects[i];
        *d = defects[i];
        if (!oracle_is_cell(d)) continue;
        d->net = t->circuit->n_inputs + flip_flop_at(t, d->chain, d->cell);
        d->other = d->cell + 1 < oracle_chain_length(t, d->chain) ? d->net - 1 : d->net;
    }
    return chip;
}

/* Decides which defects in the logic act in the capture cycle of a pattern, or while SHIFTING. */
static void set_time(oracle_defect *defects, int n_defects, int pattern) {
    for (oracle_defect *d = defects; d < defects + n_defects; d++)
        if (pattern == SHIFTING)
            d->idle = d->acts || d->kind == ORACLE_ROWS || d->kind == ORACLE_OPEN || d->value == ORACLE_INVERSE;
        else
            d->idle = d->acts && !(d->acts[pattern / 64] >> pattern % 64 & 1);
}

bool oracle_is_on_path(const oracle_defect *d) { return oracle_is_chain(d) || d->kind == ORACLE_CELL_STUCK; }

char oracle_corrupt(const oracle_defect *d, char before, char bit, char after) {
    switch (d->kind) {
    case ORACLE_CELL_STUCK: return d->value;
    case ORACLE_CHAIN_FLIP: return oracle_not(bit);
    case ORACLE_CHAIN_SA0: return '0';
    case ORACLE_CHAIN_SA1: return '1';
    case ORACLE_CHAIN_SLOW_RISE: return oracle_and(bit, before);
    case ORACLE_CHAIN_SLOW_FALL: return oracle_or(bit, before);
    case ORACLE_CHAIN_SLOW: return before;
    case ORACLE_CHAIN_FAST_RISE: return oracle_or(bit, after);
    case ORACLE_CHAIN_FAST_FALL: return oracle_and(bit, after);
    case ORACLE_CHAIN_HOLD: return after;
    default: abort();
    }
}

static void pass_through(const oracle_tester *t, const oracle_defect *d, shift_kind shift, char *state) {
    int length = oracle_chain_length(t, d->chain);
    int first = shift == SHIFT_UNLOAD ? d->cell : 0, end = shift == SHIFT_LOAD ? d->cell : length;
    char v[RANDOM_MAX_NETS] = {0};
    for (int cell = 0; cell < length; cell++) v[cell] = state[flip_flop_at(t, d->chain, cell)];
    /* A bit that stands in for its own missing neighbour comes out unchanged. */
    for (int cell = first; cell < end; cell++)
        state[flip_flop_at(t, d->chain, cell)] =
            oracle_corrupt(d, v[cell == first ? cell : cell - 1], v[cell], v[cell == length - 1 ? cell : cell + 1]);
}

static void shift_chains(const die *chip, shift_kind shift, char *state) {
    for (int cell = chip->tester->circuit->n_flip_flops; cell >= 0; cell--)
        for (int i = 0; i < chip->n_defects; i++)
            if (oracle_is_on_path(&chip->defects[i]) && chip->defects[i].cell == cell)
                pass_through(chip->tester, &chip->defects[i], shift, state);
}

static void apply_pattern(die *chip, int pattern, char *response) {
    const random_circuit *c = chip->tester->circuit;
    char stimulus[RANDOM_MAX_NETS];
    memcpy(stimulus, random_pattern(chip->tester->patterns, pattern), (size_t)random_stimulus_width(c));
    shift_chains(chip, SHIFT_LOAD, stimulus + c->n_inputs);
    set_time(chip->defects, chip->n_defects, pattern);
    oracle_simulate(c, stimulus, chip->defects, chip->n_defects, response);
    shift_chains(chip, SHIFT_UNLOAD, response + c->n_outputs);
}

/* With a scan-path bridge or a cell that never shifts, the test is one run of clock cycles, in which every bit really
 * moves. */

/* A bit in a chain knows the stream that it is part of, and its cell there. Filler has the cell -1. */
typedef struct {
    char value;
    int stream, cell;
} moving_bit;

typedef struct {
    const oracle_tester *tester;
    oracle_defect defects[MAX_DEFECTS];
    int n_defects;
    oracle_defect *bridge;
    bool as_testbench;                /* it has such a cell */
    moving_bit held[RANDOM_MAX_NETS]; /* by each flip-flop */
    moving_bit before[MAX_DEFECTS];   /* what reached each defect a cycle ago */
    int n_streams;
} clocked_die;

/* False if the chip has neither. */
static bool power_up(clocked_die *d, const die *chip) {
    *d = (clocked_die){.tester = chip->tester, .n_defects = chip->n_defects};
    for (int i = 0; i < chip->n_defects; i++) {
        d->defects[i] = chip->defects[i];
        if (oracle_is_path_bridge(&d->defects[i])) d->bridge = &d->defects[i];
        d->as_testbench |= d->defects[i].kind == ORACLE_CELL_SE0;
    }
    for (int i = 0; i < RANDOM_MAX_NETS; i++) d->held[i] = (moving_bit){d->as_testbench ? 'X' : '0', 0, -1};
    return d->bridge || d->as_testbench;
}

static char driven(const clocked_die *d, char level) { return (char)(d->as_testbench && level == 'X' ? '0' : level); }

/* What scan-in carries on a cycle, so that a shift leaves `state` in the chains. */
static moving_bit scan_in(const clocked_die *d, const char *state, int chain, int cycle) {
    int length = oracle_chain_length(d->tester, chain), cell = cycle - (oracle_chain_length(d->tester, 0) - length);
    if (!state || cell < 0 || cell >= length) return (moving_bit){'0', 0, -1};
    return (moving_bit){driven(d, state[flip_flop_at(d->tester, chain, cell)]), d->n_streams, cell};
}

/* On a cycle of the shift that loads `state`. Without `inputs`, all are 0. */
static char settle_logic(clocked_die *d, const char *inputs, const char *state, int cycle, char *response) {
    const random_circuit *c = d->tester->circuit;
    char stimulus[RANDOM_MAX_NETS];
    for (int i = 0; i < c->n_inputs; i++) stimulus[i] = (char)(inputs ? driven(d, inputs[i]) : '0');
    for (int i = 0; i < c->n_flip_flops; i++) stimulus[c->n_inputs + i] = d->held[i].value;
    oracle_defect *bridge = d->bridge;
    if (bridge && bridge->cell < oracle_chain_length(d->tester, bridge->chain))
        bridge->value = d->held[flip_flop_at(d->tester, bridge->chain, bridge->cell)].value;
    else if (bridge)
        bridge->value = scan_in(d, state, bridge->chain, cycle).value;
    return oracle_simulate_bridged(c, stimulus, d->defects, d->n_defects, response);
}

static bool never_shifts(const clocked_die *d, int chain, int cell) {
    for (const oracle_defect *at = d->defects; at < d->defects + d->n_defects; at++)
        if (at->kind == ORACLE_CELL_SE0 && at->chain == chain && at->cell == cell) return true;
    return false;
}

static char neighbour(moving_bit bit, moving_bit other) {
    return (char)(bit.cell >= 0 && other.cell >= 0 && other.stream == bit.stream ? other.value : bit.value);
}

static moving_bit leave_cell(clocked_die *d, int chain, int cell, moving_bit bit, moving_bit after, char bridged) {
    for (int i = 0; i < d->n_defects; i++) {
        const oracle_defect *at = &d->defects[i];
        if (!oracle_is_on_path(at) || at->chain != chain || at->cell != cell) continue;
        moving_bit before = d->before[i];
        d->before[i] = bit;
        bit.value =
            (char)(at == d->bridge ? bridged
                                   : oracle_corrupt(at, neighbour(bit, before), bit.value, neighbour(bit, after)));
    }
    return bit;
}

/* Shifts `state` in, or filler if that is NULL, and what the chains held out. */
static void clock_shift(clocked_die *d, const char *inputs, const char *state, char *out) {
    const oracle_tester *t = d->tester;
    d->n_streams++;
    set_time(d->defects, d->n_defects, SHIFTING);
    for (int cycle = 0; cycle < oracle_chain_length(t, 0); cycle++) {
        char response[RANDOM_MAX_COLUMNS];
        char bridged = settle_logic(d, inputs, state, cycle, response);
        for (int chain = 0; chain < t->n_chains; chain++) {
            int length = oracle_chain_length(t, chain);
            moving_bit arriving = leave_cell(d, chain, length, scan_in(d, state, chain, cycle),
                                             scan_in(d, state, chain, cycle + 1), bridged);
            for (int cell = length - 1; cell >= 0; cell--) {
                moving_bit *held = &d->held[flip_flop_at(t, chain, cell)], leaving = *held;
                if (never_shifts(d, chain, cell))
                    arriving.value = response[t->circuit->n_outputs + flip_flop_at(t, chain, cell)];
                *held = arriving;
                arriving = leave_cell(d, chain, cell, leaving, arriving, bridged);
            }
            if (cycle < length) out[flip_flop_at(t, chain, cycle)] = arriving.value;
        }
    }
}

/* What the flip-flops hold becomes a stream of its own. */
static void start_stream(clocked_die *d, const char *captured) {
    d->n_streams++;
    for (int i = 0; i < d->tester->circuit->n_flip_flops; i++)
        d->held[i] = (moving_bit){(char)(captured ? captured[i] : d->held[i].value), d->n_streams, 0};
}

/* Loads the first pattern, after a flush test of `state` unless that is NULL. */
static void clock_start(clocked_die *d, char *state) {
    const char *first = random_pattern(d->tester->patterns, 0);
    char ignored[RANDOM_MAX_NETS];
    if (state && d->as_testbench) {
        clock_shift(d, NULL, state, ignored);
        start_stream(d, NULL);
    } else if (state) {
        clocked_die alone = *d;
        alone.bridge = alone.defects + (d->bridge - d->defects);
        clock_shift(&alone, first, state, ignored);
        clock_shift(&alone, first, NULL, state);
    }
    clock_shift(d, first, first + d->tester->circuit->n_inputs, state && d->as_testbench ? state : ignored);
}

/* Captures a pattern, and unloads it while the next is loaded. */
static void clock_pattern(clocked_die *d, int pattern, char *response) {
    const oracle_tester *t = d->tester;
    const random_circuit *c = t->circuit;
    const char *now = random_pattern(t->patterns, pattern);
    const char *next = random_pattern(t->patterns, (pattern + 1) % t->patterns->n_patterns);
    if (d->as_testbench && pattern + 1 == t->patterns->n_patterns) next = NULL;
    set_time(d->defects, d->n_defects, pattern);
    settle_logic(d, now, now + c->n_inputs, oracle_chain_length(t, 0) - 1, response);
    start_stream(d, response + c->n_outputs);
    clock_shift(d, next, next ? next + c->n_inputs : NULL, response + c->n_outputs);
}

static int count_pins(const oracle_tester *t) { return t->n_channels ? t->n_channels : t->n_chains; }

static char pin_bit(const oracle_tester *t, const char *state, int pin, int cell) {
    char bit = '0';
    for (int chain = pin; chain < t->n_chains; chain += count_pins(t))
        if (cell < oracle_chain_length(t, chain)) bit = oracle_xor(bit, state[flip_flop_at(t, chain, cell)]);
    return bit;
}

static const char *pin_word(const oracle_tester *t) { return t->n_channels ? "channel" : "chain"; }

static bool fails(const logger *log, char expected, char observed) {
    return oracle_differ(expected, observed) || (log->x_fails && expected != 'X' && observed == 'X');
}

/* A flush sees one chain on each pin, so the chains in order are the flushes and their pins in order. */
static void log_flushes(const logger *log, const die *chip, clocked_die *clocked) {
    const oracle_tester *t = chip->tester;
    char state[RANDOM_MAX_NETS] = {0};
    for (int chain = 0; chain < t->n_chains; chain++)
        for (int cell = 0; cell < oracle_chain_length(t, chain); cell++)
            state[flip_flop_at(t, chain, cell)] = "1100"[cell % 4];
    if (clocked)
        clock_start(clocked, state);
    else
        shift_chains(chip, SHIFT_FLUSH, state);
    for (int chain = 0; chain < t->n_chains; chain++)
        for (int cell = 0; cell < oracle_chain_length(t, chain); cell++) {
            char expected = "1100"[cell % 4], observed = state[flip_flop_at(t, chain, cell)];
            if (fails(log, expected, observed))
                fprintf(log->out, "flush %d %s%d %d %c %c\n", chain / count_pins(t), pin_word(t), chain % count_pins(t),
                        cell, expected, observed);
        }
}

/* Whether the log has room for one more failing bit. */
static bool admit(logger *log, int pattern) {
    int n_before = log->n_scan_lines++;
    if (log->fail_limit && n_before == log->fail_limit) fprintf(log->out, "truncated %d\n", pattern);
    return !log->fail_limit || n_before < log->fail_limit;
}

/* Repeated OUTPUT lines share a pin, which stands where the first does and fails if any of them does. */
static void log_outputs(logger *log, const random_circuit *c, int pattern, const char *good, const char *faulty) {
    char seen[RANDOM_MAX_NETS] = {0}; /* at the pins that fail */
    for (int i = 0; i < c->n_outputs; i++)
        if (fails(log, good[i], faulty[i]) && (faulty[i] != 'X' || !seen[c->output[i]])) seen[c->output[i]] = faulty[i];
    for (int i = 0; i < c->n_outputs; i++) {
        if (seen[c->output[i]] && admit(log, pattern))
            fprintf(log->out, "scan %d n%d - %c %c\n", pattern, c->output[i], good[i], seen[c->output[i]]);
        seen[c->output[i]] = 0;
    }
}

static void log_unload(logger *log, const oracle_tester *t, int pattern, const char *good, const char *faulty) {
    for (int pin = 0; pin < count_pins(t); pin++)
        for (int cell = 0; cell < oracle_chain_length(t, 0); cell++) {
            char expected = pin_bit(t, good, pin, cell), observed = pin_bit(t, faulty, pin, cell);
            if (fails(log, expected, observed) && admit(log, pattern))
                fprintf(log->out, "scan %d %s%d %d %c %c\n", pattern, pin_word(t), pin, cell, expected, observed);
        }
}

char *oracle_tester_log(const oracle_tester *t, const oracle_defect *defects, int n_defects) {
    die good_chip = {.tester = t}, faulty_chip = die_with(t, defects, n_defects);
    clocked_die clocked;
    bool is_clocked = power_up(&clocked, &faulty_chip);
    text_buffer text;
    logger log = {.out = text_begin(&text), .fail_limit = t->fail_limit, .x_fails = clocked.as_testbench};
    fputs("faillog 1\n", log.out);
    if (t->no_flush)
        fputs("flush none\n", log.out);
    else
        log_flushes(&log, &faulty_chip, is_clocked ? &clocked : NULL);
    if (t->no_flush && is_clocked) clock_start(&clocked, NULL);
    for (int p = 0; p < t->patterns->n_patterns; p++) {
        char good[RANDOM_MAX_COLUMNS], faulty[RANDOM_MAX_COLUMNS];
        apply_pattern(&good_chip, p, good);
        if (is_clocked)
            clock_pattern(&clocked, p, faulty);
        else
            apply_pattern(&faulty_chip, p, faulty);
        log_outputs(&log, t->circuit, p, good, faulty);
        log_unload(&log, t, p, good + t->circuit->n_outputs, faulty + t->circuit->n_outputs);
    }
    return text_end(&text);
}
