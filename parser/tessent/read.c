/* The sections CHAIN_TEST and SCAN_TEST of an ASCII pattern file. Each pattern has its own load and unload, and its
 * events come in the order of their times. */
#include "parser/patterns/formats.h"
#include "parser/tessent/tessent.h"

#include <ctype.h>

bool flt_tessent_recognize(const flt_text *text) {
    flt_span word = flt_first_word(text);
    flt_span_cut(&(flt_span){word.at, word.length}, '=', &word);
    return flt_span_spells(word, "ASCII_PATTERN_FILE_VERSION") || flt_span_spells(word, "SETUP");
}

/* Leaves in r->row the values in the quoted words after the second, as waveform characters. A backslash may
 * come before a break in the line. */
static flt_status read_values(flt_stil_reader *r, const flt_statement *s, bool are_expected) {
    static const char values[] = "01XZxz";
    const char *characters = are_expected ? "LHXTXT" : "01NZNZ";
    r->row.n = 0;
    for (uint32_t i = 2; i < s->n_words && *flt_statement_word(&r->tree, s, i).at == '"'; i++) {
        flt_span word = flt_stil_word(r, s, i);
        for (const char *at = word.at; at < flt_span_end(word); at++) {
            if (isspace((unsigned char)*at) || (*at == '\\' && isspace((unsigned char)at[1]))) continue;
            const char *value = strchr(values, *at);
            if (!value) return flt_stil_fail(r, s, "'%c' is no value; they are 0, 1, X and Z", *at);
            if (!FLT_PUSH(r->row, characters[value - values])) return flt_fail_memory(r->err);
        }
    }
    return FLT_OK;
}

/* force "PI" "0110" 1; or measure "PO" "10" 2; *first gets the start of the bus in `bus_signals`. */
static flt_status read_bus_values(flt_tessent_reader *t, const flt_statement *s, bool are_expected, size_t *first) {
    flt_stil_reader *r = &t->r;
    flt_span name = flt_stil_word(r, s, 1);
    uint32_t index = flt_names_find(&t->bus_names, name.at, name.length);
    if (index == FLT_NONE) return flt_stil_fail(r, s, "SETUP declares no bus '%.*s'", FLT_SHOW(name));
    flt_stil_group bus = t->buses.at[index];
    if (flt_span_spells(flt_stil_word(r, bus.declaration, 1), "output") != are_expected)
        return flt_stil_fail(r, s, "'%.*s' is a bus of %s", FLT_SHOW(name), are_expected ? "inputs" : "outputs");
    FLT_TRY(read_values(r, s, are_expected));
    if (r->row.n != bus.n)
        return flt_stil_fail(r, s, "'%.*s' has %zu pins, but is given %zu values", FLT_SHOW(name), bus.n, r->row.n);
    *first = bus.first;
    return FLT_OK;
}

static flt_status force(flt_tessent_reader *t, const flt_statement *s) {
    flt_stil_reader *r = &t->r;
    size_t first = 0;
    FLT_TRY(read_bus_values(t, s, false, &first));
    for (size_t i = 0; i < r->row.n; i++) r->value[t->bus_signals.at[first + i]] = r->row.at[i];
    return flt_stil_event(r);
}

/* A pad that the tester drives keeps its drive. */
static void expect(flt_stil_reader *r, uint32_t signal, char character) {
    if (r->value[signal] != '0' && r->value[signal] != '1') r->value[signal] = character;
}

static flt_status measure(flt_tessent_reader *t, const flt_statement *s) {
    flt_stil_reader *r = &t->r;
    size_t first = 0;
    FLT_TRY(read_bus_values(t, s, true, &first));
    for (size_t i = 0; i < r->row.n; i++) expect(r, t->bus_signals.at[first + i], r->row.at[i]);
    FLT_TRY(flt_stil_event(r));
    for (size_t i = 0; i < r->row.n; i++) expect(r, t->bus_signals.at[first + i], 'X');
    return FLT_OK;
}

static bool pulses_with(const flt_stil_reader *r, const flt_statement *s, const flt_statement *first) {
    return flt_statement_is(&r->tree, s, "pulse") &&
           flt_span_equals(flt_stil_word(r, s, 2), flt_stil_word(r, first, 2));
}

/* pulse "/clk" 3; Pulses with the same time are one cycle, so this moves *s to the last of them. */
static flt_status pulse(flt_tessent_reader *t, const flt_statement **s, const flt_statement *end) {
    flt_stil_reader *r = &t->r;
    r->row.n = 0;
    if (!FLT_RESERVE(r->row, r->signals.n + 1)) return flt_fail_memory(r->err);
    memcpy(r->row.at, r->value, r->signals.n);
    for (const flt_statement *first = *s, *next = first; next < end && pulses_with(r, next, first); next++) {
        uint32_t signal;
        FLT_TRY(flt_tessent_find_pin(t, next, 1, &signal));
        r->value[signal] = 'P';
        *s = next;
    }
    FLT_TRY(flt_stil_event(r));
    memcpy(r->value, r->row.at, r->signals.n);
    return FLT_OK;
}

/* apply "grp1_load" 0 = chain "chain1" = "0110"; end; */
static flt_status apply(flt_tessent_reader *t, const flt_statement *block) {
    flt_stil_reader *r = &t->r;
    flt_span name = flt_stil_word(r, block, 1);
    bool unloads = flt_span_ends_with(name, "unload");
    if (block->size == 1 || !flt_span_ends_with(name, "load"))
        return flt_stil_refuse(r, "applies '%.*s', but only a load and an unload can be simulated", FLT_SHOW(name));
    if (!unloads && r->n_cycles)
        return flt_stil_refuse(r, "%s", "loads again after a capture, which cannot be simulated");
    t->has_unloaded = unloads;
    if (!unloads) flt_stil_take_inputs_of_shift(r);
    FLT_FOR_BLOCK(s, block) {
        uint32_t chain;
        r->place = s;
        FLT_TRY(flt_tessent_find_chain(t, s, &chain));
        FLT_TRY(read_values(r, s, unloads));
        if (!r->row.n) return flt_stil_fail(r, s, "expected chain \"name\" = \"values\";");
        FLT_TRY(flt_stil_move_bits(r, &r->chains.at[chain], (flt_stil_bits){r->row.at, 1, r->row.n}, !unloads));
    }
    return FLT_OK;
}

/* A fail log goes by these numbers, so they must be ours. */
static flt_status begin_pattern(flt_stil_reader *r, const flt_statement *s) {
    FLT_TRY(flt_stil_end_pattern(r));
    uint32_t number, wanted = r->in_chain_tests ? r->patterns->n_chain_tests : r->patterns->n_patterns;
    if (!flt_span_index(flt_stil_word(r, s, 1), &number) || number != wanted)
        return flt_stil_fail(r, s, "expected pattern = %" PRIu32 "; each section counts its patterns from 0", wanted);
    flt_stil_begin_pattern(r);
    return FLT_OK;
}

static flt_status take_event(flt_tessent_reader *t, const flt_statement **at, const flt_statement *end) {
    flt_stil_reader *r = &t->r;
    const flt_statement *s = r->place = *at;
    FLT_TRY(flt_stil_spend(r, s, r->signals.n));
    if (flt_statement_is(&r->tree, s, "pattern")) {
        t->has_unloaded = false;
        return begin_pattern(r, s);
    }
    if (flt_statement_is(&r->tree, s, "apply") && flt_span_spells(flt_stil_word(r, s, 1), "test_setup")) return FLT_OK;
    if (!r->is_loaded) return flt_stil_fail(r, s, "expected pattern = 0; before this");
    if (t->has_unloaded && !flt_span_ends_with(flt_stil_word(r, s, 1), "unload"))
        return flt_stil_refuse(r, "%s", "goes on after its unload, which cannot be simulated");
    if (flt_statement_is(&r->tree, s, "apply")) return apply(t, s);
    if (flt_statement_is(&r->tree, s, "force")) return force(t, s);
    if (flt_statement_is(&r->tree, s, "measure")) return measure(t, s);
    if (flt_statement_is(&r->tree, s, "pulse")) return pulse(t, at, end);
    return flt_stil_fail(r, s, "'%.*s' is no event of a pattern: expected apply, force, measure or pulse",
                         FLT_SHOW(flt_stil_word(r, s, 0)));
}

static flt_status read_section(flt_tessent_reader *t, const flt_statement *section) {
    const flt_statement *end = section + section->size;
    for (const flt_statement *s = section + 1; s < end; s += s->size) FLT_TRY(take_event(t, &s, end));
    return flt_stil_end_pattern(&t->r);
}

static flt_status read_all(flt_tessent_reader *t, const flt_text *text) {
    flt_stil_reader *r = &t->r;
    FLT_TRY(flt_tessent_parse_tree(text, &r->tree, r->err));
    const flt_statement *top = r->tree.statements.at, *cycles = flt_statement_find(&r->tree, top, "cycle_test");
    if (cycles || r->netlist->sequential)
        return flt_stil_fail(r, cycles ? cycles : top,
                             "only scan patterns can be read in this format; write a sequence of cycles as STIL");
    r->n_bytes = text->length;
    FLT_TRY(flt_stil_begin_declarations(r, r->tree.statements.n));
    FLT_TRY(flt_tessent_read_setup(t));
    FLT_TRY(flt_stil_begin_patterns(r));
    FLT_FOR_BLOCK(section, top) {
        r->in_chain_tests = flt_statement_is(&r->tree, section, "chain_test");
        if (r->in_chain_tests || flt_statement_is(&r->tree, section, "scan_test")) FLT_TRY(read_section(t, section));
    }
    r->patterns->timeline.runs.n = 0; /* the file does not say what a tester makes of its events */
    return flt_stil_end_patterns(r);
}

flt_status flt_tessent_read(const flt_text *text, flt_patterns *patterns, flt_error *err) {
    flt_tessent_reader t = {.r = {.patterns = patterns, .netlist = patterns->netlist, .err = err, .label = {"", 0}}};
    flt_status status = read_all(&t, text);
    flt_stil_close(&t.r);
    flt_names_release(&t.bus_names);
    flt_names_release(&t.chain_names);
    for (size_t i = 0; i < t.chains.n; i++) free(t.chains.at[i].cells.at);
    free(t.chains.at);
    free(t.buses.at);
    free(t.bus_signals.at);
    return status;
}
