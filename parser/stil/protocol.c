/* Reads a protocol by running three procedures of a STIL file and recording their vectors: test_setup, the one that
 * shifts, and the first one for captures. Patterns in the file are ignored. */
#include "parser/stil/protocol.h"

#include "parser/patterns/formats.h"
#include "parser/stil/compressors.h"

typedef struct {
    flt_stil_reader r; /* first, so that a vector's hook can get from it to the rest */
    flt_protocol *protocol;
    uint32_t n_rows;
    bool has_shift;
    bool *has_data; /* [n_signals] some vector of the capture gives it a `#` */
    uint32_t n_capture_pulses;
    flt_names chain_names; /* of the chains that have a port */
} recorder;

static char letter_of(const flt_stil_reader *r, uint32_t signal) {
    static const char letters[] = {[FLT_WAVE_DRIVE_0] = '0',
                                   [FLT_WAVE_DRIVE_1] = '1',
                                   [FLT_WAVE_PULSE] = FLT_ROW_PULSE,
                                   [FLT_WAVE_LOW_PULSE] = FLT_ROW_LOW_PULSE,
                                   [FLT_WAVE_ODD_PULSE] = '\0'};
    char letter = letters[flt_stil_wave_of(r, signal, r->value[signal])];
    return (char)(letter && !r->signals.at[signal].is_output ? letter : 'X');
}

static bool is_pulse(char letter) { return letter == FLT_ROW_PULSE || letter == FLT_ROW_LOW_PULSE; }

static flt_status add_row(recorder *k, const flt_statement *vector, char **row) {
    flt_stil_reader *r = &k->r;
    if (++k->n_rows > FLT_MAX_PROTOCOL_CYCLES || (uint64_t)k->n_rows * r->signals.n > FLT_MAX_PROTOCOL_LETTERS)
        return flt_stil_fail(r, vector, "the protocol is longer than the limit of %d cycles, or %d values in all",
                             FLT_MAX_PROTOCOL_CYCLES, FLT_MAX_PROTOCOL_LETTERS);
    *row = flt_sequence_add_row(&k->protocol->sequence);
    if (!*row) return flt_fail_memory(r->err);
    for (uint32_t i = 0; i < r->signals.n; i++) {
        if (flt_stil_wave_of(r, i, r->value[i]) == FLT_WAVE_ODD_PULSE)
            return flt_stil_fail(r, vector, "the waveform of '%s' is neither a level nor one pulse",
                                 flt_stil_signal_name(r, i));
        (*row)[i] = letter_of(r, i);
    }
    return FLT_OK;
}

static flt_status record_set_up(flt_stil_reader *r, const flt_statement *vector) {
    recorder *k = (recorder *)r;
    char *row;
    if (r->in_shift) return flt_stil_fail(r, vector, "a Shift in test_setup is not supported; write out its vectors");
    k->protocol->sequence.n_set_up++;
    return add_row(k, vector, &row);
}

/* A `#` is a bit of the load only in a vector that pulses. */
static flt_status record_load(flt_stil_reader *r, const flt_statement *vector) {
    recorder *k = (recorder *)r;
    flt_sequence *sequence = &k->protocol->sequence;
    bool pulses = false;
    char *row;
    FLT_TRY(add_row(k, vector, &row));
    for (uint32_t i = 0; i < r->signals.n; i++) pulses |= is_pulse(row[i]);
    for (uint32_t i = 0; i < r->signals.n; i++) {
        if (!r->signals.at[i].lacks_data) continue;
        r->value[i] = 'X';
        row[i] = pulses && !r->signals.at[i].is_output ? FLT_ROW_SCAN_BIT : 'X';
        k->protocol->signals[i].is_scan_out |= r->signals.at[i].is_output && !k->protocol->chains.n;
    }
    if (r->in_shift && (k->has_shift || !flt_sequence_shifts_in(sequence, k->n_rows - 1)))
        return flt_stil_fail(r, vector, "a Shift must be one vector, which pulses a clock and gives each scan-in a #");
    if (!r->in_shift) ++*(k->has_shift ? &sequence->n_after : &sequence->n_before);
    k->has_shift |= r->in_shift;
    if (sequence->n_before + sequence->n_after <= FLT_MAX_PROTOCOL_STEPS) return FLT_OK;
    return flt_stil_fail(r, vector, "a load has more than the limit of %d vectors beside its Shift",
                         FLT_MAX_PROTOCOL_STEPS);
}

/* The levels that count are those of the vector that pulses, or else of the last one that takes data. */
static flt_status record_capture(flt_stil_reader *r, const flt_statement *vector) {
    recorder *k = (recorder *)r;
    bool pulses = false, takes_data = false;
    for (uint32_t i = 0; i < r->signals.n; i++) {
        pulses |= is_pulse(letter_of(r, i));
        takes_data |= r->signals.at[i].lacks_data;
        k->has_data[i] |= r->signals.at[i].lacks_data && !r->signals.at[i].is_fixed;
    }
    if (pulses && k->n_capture_pulses++)
        return flt_stil_fail(r, vector,
                             "a capture may pulse in one vector only; steps of a test controller belong "
                             "before or after the Shift");
    for (uint32_t i = 0; (pulses || (takes_data && !k->n_capture_pulses)) && i < r->signals.n; i++) {
        char letter = letter_of(r, i);
        k->protocol->signals[i].capture = (char)(k->has_data[i] || is_pulse(letter) ? 'X' : letter);
    }
    return FLT_OK;
}

typedef bool procedure_test(const flt_stil_reader *r, const flt_statement *body);

static bool is_set_up(const flt_stil_reader *r, const flt_statement *body) {
    return flt_span_spells(flt_stil_word(r, body, 0), "TEST_SETUP");
}

static bool is_load_unload(const flt_stil_reader *r, const flt_statement *body) {
    return flt_span_spells(flt_stil_word(r, body, 0), "LOAD_UNLOAD");
}

static bool has_shift(const flt_stil_reader *r, const flt_statement *body) {
    return flt_statement_find(&r->tree, body, "SHIFT");
}

static bool is_capture(const flt_stil_reader *r, const flt_statement *body) {
    static const char word[] = "CAPTURE";
    flt_span name = flt_stil_word(r, body, 0);
    for (size_t at = 0; !has_shift(r, body) && at + sizeof word - 1 <= name.length; at++)
        if (flt_span_spells((flt_span){name.at + at, sizeof word - 1}, word)) return true;
    return false;
}

/* The first such procedure or macro, or NULL. */
static const flt_statement *find_procedure(const flt_stil_reader *r, procedure_test *is_sought) {
    FLT_FOR_BLOCK(block, r->tree.statements.at) {
        if (!flt_statement_is(&r->tree, block, "PROCEDURES") && !flt_statement_is(&r->tree, block, "MACRODEFS"))
            continue;
        FLT_FOR_BLOCK(body, block)
        if (is_sought(r, body)) return body;
    }
    return NULL;
}

/* With `keeps_levels`, the inputs start as the last procedure left them, but with the clocks at rest. */
static flt_status record(recorder *k, const flt_statement *body, flt_stil_vector_fn *take, bool keeps_levels) {
    flt_stil_reader *r = &k->r;
    for (uint32_t i = 0; i < r->signals.n; i++) {
        char letter = (char)(keeps_levels ? letter_of(r, i) : 'X');
        r->value[i] = (char)(letter == FLT_ROW_PULSE ? '0' : letter == FLT_ROW_LOW_PULSE ? '1' : letter);
        r->signals.at[i].is_fixed = false;
    }
    r->take_vector = take;
    return body ? flt_stil_run_procedure(r, body) : FLT_OK;
}

static flt_status copy_signals(recorder *k) {
    const flt_stil_reader *r = &k->r;
    for (uint32_t i = 0; i < r->signals.n; i++) {
        const flt_stil_signal *signal = &r->signals.at[i];
        const char *name = flt_stil_signal_name(r, i);
        if (flt_names_add(&k->protocol->names, name, strlen(name)) != i) return flt_fail_memory(r->err);
        k->protocol->signals[i].capture = 'X';
        if (!signal->declaration) continue;
        k->protocol->signals[i].loc = flt_statement_loc(&r->tree, signal->declaration);
        k->protocol->signals[i].is_input = flt_span_spells(flt_stil_word(r, signal->declaration, 1), "IN");
    }
    return FLT_OK;
}

/* A name that comes again stands for the first chain that had it. */
static flt_status add_chain(recorder *k, const flt_statement *s, flt_protocol_chain chain) {
    flt_protocol *p = k->protocol;
    flt_span name = flt_stil_word(&k->r, s, 1);
    bool is_internal = chain.scan_in == FLT_NONE && chain.scan_out == FLT_NONE;
    flt_names *names = is_internal ? &p->internal_names : &k->chain_names;
    bool is_new = flt_names_find(names, name.at, name.length) == FLT_NONE;
    if (is_internal && !is_new) return flt_stil_fail(&k->r, s, "chain '%.*s' is declared twice", FLT_SHOW(name));
    if (is_internal && names->n == FLT_MAX_INTERNAL_CHAINS)
        return flt_stil_fail(&k->r, s, "there are more than the limit of %d internal chains", FLT_MAX_INTERNAL_CHAINS);
    p->has_codec |= chain.scan_in == FLT_NONE || chain.scan_out == FLT_NONE;
    bool ok = (is_new ? flt_names_add(names, name.at, name.length) : flt_names_add_blank(names)) != FLT_NONE &&
              (is_internal ? FLT_PUSH(p->internal_chains, chain) : FLT_PUSH(p->chains, chain));
    return ok ? FLT_OK : flt_fail_memory(k->r.err);
}

static flt_status read_chain(recorder *k, const flt_statement *s) {
    flt_stil_reader *r = &k->r;
    flt_protocol_chain chain = {flt_statement_loc(&r->tree, s), FLT_NONE, FLT_NONE, 0};
    if (flt_statement_find(&r->tree, s, "SCANIN")) FLT_TRY(flt_stil_read_scan_port(r, s, "SCANIN", &chain.scan_in));
    if (flt_statement_find(&r->tree, s, "SCANOUT")) FLT_TRY(flt_stil_read_scan_port(r, s, "SCANOUT", &chain.scan_out));
    if (chain.scan_out != FLT_NONE) k->protocol->signals[chain.scan_out].is_scan_out = true;
    const flt_statement *length = flt_statement_find(&r->tree, s, "SCANLENGTH");
    if (length && !flt_span_number(flt_stil_word(r, length, 1), &chain.length))
        return flt_stil_fail(r, length, "ScanLength needs a number");
    const flt_statement *enable = flt_statement_find(&r->tree, s, "SCANENABLE");
    for (uint32_t i = 1; enable && i < enable->n_words; i++) {
        flt_span word = flt_statement_word(&r->tree, enable, i);
        uint32_t name = flt_names_find(&k->protocol->names, flt_stil_unquote(word).at, flt_stil_unquote(word).length);
        if (name != FLT_NONE) k->protocol->signals[name].is_scan_enable = true; /* others are nets inside the chip */
    }
    return add_chain(k, s, chain);
}

static flt_status read_chains(recorder *k) {
    const flt_statement_tree *tree = &k->r.tree;
    FLT_FOR_BLOCK(block, tree->statements.at) {
        if (!flt_statement_is(tree, block, "SCANSTRUCTURES")) continue;
        FLT_FOR_BLOCK(s, block) {
            if (flt_statement_is(tree, s, "SCANCHAIN"))
                FLT_TRY(read_chain(k, s));
            else if (!flt_statement_is(tree, s, "SCANCHAINGROUPS"))
                return flt_stil_fail(&k->r, s, "expected a ScanChain, not '%.*s'",
                                     FLT_SHOW(flt_stil_word(&k->r, s, 0)));
        }
    }
    return FLT_OK;
}

static bool declares_decompressor(const flt_statement_tree *tree) {
    const flt_statement *block = flt_statement_find(tree, tree->statements.at, "SCANARCHITECTURE");
    return block && flt_statement_find(tree, block, "INPUTCHANNELS") && !flt_statement_find(tree, block, "BYPASS");
}

static flt_status read_procedures(recorder *k) {
    flt_stil_reader *r = &k->r;
    const flt_statement *load = find_procedure(r, is_load_unload);
    if (!load) load = find_procedure(r, has_shift);
    FLT_TRY(record(k, find_procedure(r, is_set_up), record_set_up, false));
    FLT_TRY(record(k, load, record_load, true));
    if (!k->has_shift)
        return flt_stil_fail(r, load ? load : r->tree.statements.at,
                             "a protocol needs a procedure load_unload with a Shift");
    k->protocol->load_loc = flt_statement_loc(&r->tree, load);
    return record(k, find_procedure(r, is_capture), record_capture, false);
}

static flt_status read_all(recorder *k, const flt_text *text) {
    flt_stil_reader *r = &k->r;
    if (!flt_stil_recognize(text))
        return flt_fail(r->err, FLT_ERR_INPUT, ((flt_loc){text->name, 1, 1}),
                        "a protocol is a STIL file, which begins with 'STIL 1.0'");
    FLT_TRY(flt_stil_open(r, text));
    r->n_characters_left = FLT_MAX_STIL_EXPANSION;
    FLT_TRY(flt_stil_read_signals(r));
    FLT_TRY(flt_stil_read_timing(r));
    r->value = FLT_NEW(char, r->signals.n);
    k->has_data = FLT_NEW(bool, r->signals.n);
    k->protocol->signals = FLT_NEW(flt_protocol_signal, r->signals.n);
    if (!r->value || !k->has_data || !k->protocol->signals) return flt_fail_memory(r->err);
    k->protocol->sequence.width = (uint32_t)r->signals.n;
    FLT_TRY(copy_signals(k));
    k->protocol->has_codec = declares_decompressor(&r->tree);
    FLT_TRY(read_chains(k));
    FLT_TRY(flt_stil_read_compressors(r, &k->chain_names, k->protocol));
    return read_procedures(k);
}

flt_status flt_stil_read_protocol(const char *path, flt_protocol *protocol, flt_error *err) {
    flt_text text;
    FLT_TRY(flt_text_read(path, &text, NULL, err));
    recorder k = {.r = {.err = err, .label = {"", 0}}, .protocol = protocol};
    flt_status status = read_all(&k, &text);
    protocol->included.at = k.r.tree.included.at;
    protocol->included.n = k.r.tree.included.n;
    k.r.tree.included.at = NULL;
    k.r.tree.included.n = 0;
    flt_stil_close(&k.r);
    free(k.has_data);
    flt_names_release(&k.chain_names);
    flt_text_release(&text);
    return status;
}
