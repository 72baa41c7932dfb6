/* The start and the end of a pattern, and what becomes of it: a numbered pattern, a chain test, or nothing, as with the
 * load that Tessent repeats to shift the last response out. */
#include "parser/stil/stil.h"

#include "model/pulses.h"
#include "model/streams.h"

#include <ctype.h>

bool flt_stil_label_is(flt_span label, const char *words) {
    size_t n = strlen(words);
    if (words[n - 1] == ' ' ? label.length < n : label.length != n) return false;
    for (size_t i = 0; i < n; i++)
        if ((label.at[i] == '_' || label.at[i] == '\t' ? ' ' : tolower((unsigned char)label.at[i])) != words[i])
            return false;
    return true;
}

static flt_stil_purpose purpose_of(const flt_stil_reader *r) {
    if (!r->netlist->n_flip_flops) return FLT_STIL_NUMBERED;
    if (flt_stil_label_is(r->label, "chain test") && !memchr(r->label.at, '_', r->label.length))
        return FLT_STIL_OWN_FLUSH;
    if (r->in_chain_tests || flt_stil_label_is(r->label, "chain pattern ")) return FLT_STIL_CHAIN_TEST;
    bool closes = flt_stil_label_is(r->label, "last unload") || flt_stil_label_is(r->label, "end ");
    return closes ? FLT_STIL_CLOSING : FLT_STIL_NUMBERED;
}

void flt_stil_begin_pattern(flt_stil_reader *r) {
    memset(r->stimulus, 'X', r->netlist->n_stimuli);
    memset(r->response, 'X', r->netlist->n_responses);
    if (r->channels.unload) memset(r->channels.unload, 'X', flt_unload_length(r->channels.scan));
    r->is_loaded = r->has_begun = true;
    flt_pulses_reset(r->netlist, r->stimulus, false);
    r->n_cycles = r->n_masked_strobes = 0;
    r->has_forced = r->has_inputs = r->has_pulsed = r->has_measured = r->has_reset = r->captures_shifting = false;
    r->drops_outputs = false;
    memset(r->pauses, 0, sizeof r->pauses);
    r->purpose = purpose_of(r);
    r->is_labelled = r->label.length > 0;
    r->label = FLT_EMPTY_SPAN;
}

bool flt_stil_read_inputs(flt_stil_reader *r) {
    const flt_netlist *nl = r->netlist;
    uint32_t n_inputs = flt_data_input_count(nl);
    bool shifts = false;
    memset(r->inputs, 'X', n_inputs);
    for (uint32_t i = 0; i < r->signals.n; i++) {
        if (r->signals.at[i].port == FLT_NONE) continue;
        const flt_port *port = &nl->test_access.ports[r->signals.at[i].port];
        char level = flt_stil_resting_level(r, flt_stil_wave_of(r, i, r->value[i]), port);
        if (port->column < n_inputs) r->inputs[port->column] = level;
        shifts |= port->role == FLT_PORT_SCAN_ENABLE && level == port->shift;
    }
    return shifts;
}

static bool is_chain_test(const flt_stil_reader *r) {
    return r->purpose == FLT_STIL_OWN_FLUSH || r->purpose == FLT_STIL_CHAIN_TEST;
}

flt_cycle_place flt_stil_place(const flt_stil_reader *r, flt_cycle_kind kind) {
    return (flt_cycle_place){.kind = r->is_loaded ? kind : FLT_CYCLE_IDLE,
                             .pattern = r->patterns->n_patterns,
                             .chain_test = r->is_loaded && is_chain_test(r) ? r->patterns->n_chain_tests : FLT_NONE};
}

flt_status flt_stil_note_cycle(flt_stil_reader *r, flt_cycle_place place) {
    flt_timeline *timeline = &r->patterns->timeline;
    return FLT_PUSH(timeline->runs, (flt_cycle_run){timeline->n_cycles, 1, 1, place}) ? FLT_OK
                                                                                      : flt_fail_memory(r->err);
}

/* Whether a string of the flip-flops' values has one for each cell. */
static bool covers_cells(const flt_stil_reader *r, const char *values) {
    const flt_netlist *nl = r->netlist;
    for (size_t i = 0; i < r->cells.n; i++)
        if (values[r->cells.at[i].flip_flop] == 'X') return false;
    return r->cells.n >= (nl->test_access.n_chains ? nl->test_access.n_cells : nl->n_flip_flops);
}

/* How many of 00, 01, 10 and 11 each chain is loaded with, summed. Each shows other defects. */
static size_t count_transitions(const flt_stil_reader *r, const char *stimulus) {
    size_t count = 0;
    for (const flt_stil_chain *chain = r->chains.at; chain < r->chains.at + r->chains.n; chain++) {
        unsigned pair = 0, seen = 0;
        for (size_t c = 0; c < chain->n_cells; c++) {
            flt_scan_cell cell = r->cells.at[chain->first_cell + c];
            pair = (pair << 1 & 2) | ((stimulus[r->netlist->n_inputs + cell.flip_flop] == '1') != cell.load_inverts);
            if (c) seen |= 1U << pair;
        }
        count += (size_t)__builtin_popcount(seen);
    }
    return count;
}

/* The first pattern that loads every cell and does not capture serves as the flush test. Among several chain tests
 * without a number, it is the first with the most transitions. */
static flt_status offer_as_flush(flt_stil_reader *r, uint32_t number) {
    const flt_netlist *nl = r->netlist;
    flt_patterns *patterns = r->patterns;
    if (!covers_cells(r, r->stimulus + nl->n_inputs)) return FLT_OK;
    if (patterns->chain_test && (number != FLT_CHAIN_TEST || patterns->chain_test_number != FLT_CHAIN_TEST ||
                                 count_transitions(r, r->stimulus) <= count_transitions(r, patterns->chain_test)))
        return FLT_OK;
    if (!patterns->chain_test) patterns->chain_test = FLT_NEW(char, (size_t)nl->n_stimuli + nl->n_responses);
    if (!patterns->chain_test) return flt_fail_memory(r->err);
    memcpy(patterns->chain_test, r->stimulus, nl->n_stimuli);
    memcpy(patterns->chain_test + nl->n_stimuli, r->response, nl->n_responses);
    patterns->chain_test_number = number;
    patterns->flush_chain_test = number == FLT_CHAIN_TEST ? patterns->n_chain_tests : FLT_NONE;
    return FLT_OK;
}

/* A chain test whose unload is masked in part would pass for a flush that shows nothing wrong. */
static flt_status add_chain_test(flt_stil_reader *r, bool is_idle) {
    const flt_netlist *nl = r->netlist;
    flt_patterns *patterns = r->patterns;
    if (flt_stil_is_compacted(r)) FLT_TRY(flt_stil_count_flush(r));
    if (is_idle && (r->purpose == FLT_STIL_OWN_FLUSH || covers_cells(r, r->response + nl->n_outputs)))
        FLT_TRY(offer_as_flush(r, FLT_CHAIN_TEST));
    if (!FLT_RESERVE(patterns->chain_responses, patterns->chain_responses.n + nl->n_responses))
        return flt_fail_memory(r->err);
    memcpy(patterns->chain_responses.at + patterns->chain_responses.n, r->response, nl->n_responses);
    patterns->chain_responses.n += nl->n_responses;
    patterns->n_chain_tests++;
    return FLT_OK;
}

void flt_stil_drop_outputs(flt_stil_reader *r) {
    for (uint32_t i = 0; i < r->netlist->n_outputs; i++) r->drops_outputs |= r->response[i] != 'X';
    memset(r->response, 'X', r->netlist->n_outputs);
}

/* Puts a cycle without a pulse at `cycle`, and moves what was there and before it up. */
static void insert_pause(flt_stil_reader *r, uint32_t cycle) {
    const flt_netlist *nl = r->netlist;
    uint32_t n_clocks = nl->test_access.procedure.n_clocks;
    char *pulses = r->stimulus + flt_first_pulse_column(nl);
    memmove(pulses, pulses + n_clocks, (size_t)cycle * n_clocks);
    for (uint32_t clock = 0; clock < n_clocks; clock++)
        r->stimulus[flt_pulse_column(nl, cycle, clock)] = flt_pulse_letter(nl, clock, false);
}

/* Pauses become cycles, from the last back, while the procedure has room. One before the last cycle gives slow nets
 * time to settle, so a launch cannot do without it. After the last pulse, only a masked measurement is a cycle. */
static flt_status keep_pauses(flt_stil_reader *r) {
    const flt_procedure *p = &r->netlist->test_access.procedure;
    uint32_t room = p->n_clocks && p->n_cycles > r->n_cycles ? p->n_cycles - r->n_cycles : 0;
    uint32_t n_last = FLT_MIN(r->n_masked_strobes, room), cycle = p->n_cycles - 2 - n_last;
    for (uint32_t n = 0; n < n_last; n++, room--) insert_pause(r, p->n_cycles - 1);
    if (r->n_cycles < 2) return FLT_OK;
    if (!room && !n_last && r->pauses[r->n_cycles - 2] && p->launch == FLT_LAUNCH_ON_CAPTURE)
        return flt_stil_refuse(r, "pauses before its last cycle, and so launches nothing; give --captures %" PRIu32,
                               r->n_cycles + 1);
    for (uint32_t i = r->n_cycles - 1; i-- > 0; cycle--)
        for (uint32_t n = r->pauses[i]; n && room; n--, room--) insert_pause(r, cycle--);
    return FLT_OK;
}

/* Where no column can say otherwise, a test that launches on capture pulses twice. One that does not pulse at all would
 * be measured in the wrong state, so its outputs are not compared. */
static flt_status check_launch(flt_stil_reader *r, bool is_idle) {
    const flt_procedure *p = &r->netlist->test_access.procedure;
    FLT_TRY(flt_patterns_check_launch(r->patterns, r->stimulus, flt_statement_loc(&r->tree, r->place), r->err));
    if (p->launch != FLT_LAUNCH_ON_CAPTURE || p->n_clocks || !r->netlist->n_flip_flops) return FLT_OK;
    if (is_idle && !p->has_launch_pulse) flt_stil_drop_outputs(r);
    if (!is_idle && !r->has_pulsed)
        return flt_stil_refuse(r, "%s", "launches, but has no pulse to capture; give --captures 2");
    if (!is_idle && r->n_cycles < 2 && !p->has_launch_pulse)
        return flt_stil_refuse(r, "%s", "has no pulse to launch; give --change-inputs");
    return FLT_OK;
}

static flt_status append(flt_stil_reader *r) {
    if (!flt_stil_is_compacted(r)) return flt_patterns_append(r->patterns, r->stimulus, r->response, r->err);
    flt_pin_pattern pattern = {r->stimulus, r->channels.stream, r->response, r->channels.unload};
    return flt_patterns_append_stream(r->patterns, pattern, r->err);
}

/* The netlist is the logic with scan disabled. A pattern that captures otherwise keeps its number, and compares
 * nothing. */
static flt_status add_skipped(flt_stil_reader *r) {
    if (!FLT_PUSH(r->patterns->skipped, r->patterns->n_patterns)) return flt_fail_memory(r->err);
    memset(r->response, 'X', r->netlist->n_responses);
    if (r->channels.unload) memset(r->channels.unload, 'X', flt_unload_length(r->channels.scan));
    return append(r);
}

static bool expects_nothing(const flt_stil_reader *r) {
    for (uint32_t i = 0; r->channels.unload && i < flt_unload_length(r->channels.scan); i++)
        if (r->channels.unload[i] != 'X') return false;
    for (uint32_t i = 0; i < r->netlist->n_responses; i++)
        if (r->response[i] != 'X') return false;
    return true;
}

flt_status flt_stil_end_pattern(flt_stil_reader *r) {
    if (!r->is_loaded) return FLT_OK;
    r->is_loaded = false;
    FLT_TRY(flt_stil_spend(r, r->place, (uint64_t)r->netlist->n_stimuli + r->netlist->n_responses));
    if (r->purpose == FLT_STIL_CLOSING && expects_nothing(r)) return FLT_OK;
    flt_columns_repeat_outputs(&r->columns, r->netlist, r->response);
    bool is_idle = r->netlist->n_flip_flops && !r->has_pulsed && r->n_cycles < 2,
         had_chain_test = r->patterns->chain_test;
    if (is_chain_test(r)) return add_chain_test(r, is_idle);
    if (r->captures_shifting) return add_skipped(r);
    r->n_captured += r->has_pulsed;
    FLT_TRY(keep_pauses(r));
    FLT_TRY(check_launch(r, is_idle));
    if (is_idle) FLT_TRY(offer_as_flush(r, r->patterns->n_patterns));
    /* Pulse columns can say that nothing pulses, so with them only the chain test is set apart. */
    if (r->netlist->test_access.procedure.n_clocks) is_idle &= !had_chain_test && r->patterns->chain_test;
    if (r->drops_outputs && !FLT_PUSH(r->patterns->unmeasured, r->patterns->n_patterns)) return flt_fail_memory(r->err);
    FLT_TRY(append(r));
    return is_idle ? flt_patterns_mark_idle(r->patterns, r->err) : FLT_OK;
}

/* Whether the load under way is that of the last pattern again, and that pattern's unload was compared. */
static bool repeats_last_load(const flt_stil_reader *r) {
    const flt_netlist *nl = r->netlist;
    if (!r->patterns->n_patterns) return false;
    uint32_t last = r->patterns->n_patterns - 1;
    bool was_compared = false;
    for (size_t i = 0; i < r->cells.n; i++) {
        uint32_t flip_flop = r->cells.at[i].flip_flop;
        flt_rails loaded = flt_patterns_stimulus(r->patterns, nl->n_inputs + flip_flop, last / 64);
        if (flt_rails_letter(loaded, last % 64) != r->stimulus[nl->n_inputs + flip_flop]) return false;
        was_compared |= flt_patterns_strobes(r->patterns, nl->n_outputs + flip_flop, last / 64) >> last % 64 & 1;
    }
    return was_compared;
}

flt_status flt_stil_end_last_pattern(flt_stil_reader *r) {
    if (r->is_loaded && r->purpose == FLT_STIL_NUMBERED && !r->is_labelled &&
        (r->shifts_by_vectors ? !r->n_cycles : repeats_last_load(r)))
        r->purpose = FLT_STIL_CLOSING;
    return flt_stil_end_pattern(r);
}
