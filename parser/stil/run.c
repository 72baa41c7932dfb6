/* Carries out the statements of the patterns, and counts their cycles. */
#include "parser/stil/stil.h"

typedef enum { PROCEDURES, MACROS, PATTERNS, N_NAME_SPACES } name_space;

typedef struct {
    flt_names names;
    flt_stil_list statements; /* by name */
} statement_index;

typedef struct {
    flt_stil_reader *r;
    statement_index named[N_NAME_SPACES];
    flt_span timing; /* the block that the PatternExec names */
    unsigned depth;
    bool has_stopped;
    char *saved; /* the caller's values */
} runner;

/* A vector of a procedure that shifts. A protocol's steps are not simulated. */
static flt_status take_vector_beside_shift(flt_stil_reader *r, const flt_statement *s, bool takes_scan_data) {
    bool may_pulse = takes_scan_data || flt_sequence_steps(&r->netlist->test_access.sequence);
    for (uint32_t i = 0; !may_pulse && i < r->signals.n; i++)
        if (flt_stil_wave_of(r, i, r->value[i]) >= FLT_WAVE_PULSE && !r->signals.at[i].clocks_codec)
            return flt_stil_fail(
                r, s, "'%s' pulses beside the shift, which cannot be simulated without a --protocol that does so",
                flt_stil_signal_name(r, i));
    return r->is_strobe ? flt_stil_note_unloaded_bit(r) : FLT_OK;
}

static flt_status run_vector(flt_stil_reader *r, const flt_statement *s) {
    bool takes_scan_data = false;
    r->is_strobe = false;
    FLT_TRY(flt_stil_spend(r, s, r->signals.n));
    for (size_t i = 0; r->take_vector && i < r->signals.n; i++) r->signals.at[i].lacks_data = false;
    FLT_TRY(flt_stil_assign(r, s, &takes_scan_data));
    if (r->take_vector) return r->take_vector(r, s);
    FLT_TRY(r->in_scan_call ? take_vector_beside_shift(r, s, takes_scan_data) : flt_stil_cycle(r));
    r->patterns->timeline.n_cycles++;
    return FLT_OK;
}

static bool index_one(statement_index *index, flt_span name, const flt_statement_tree *o, const flt_statement *s) {
    uint32_t at = flt_names_add(&index->names, name.at, name.length);
    return at < index->statements.n ||
           (at != FLT_NONE && FLT_PUSH(index->statements, (uint32_t)(s - o->statements.at)));
}

static bool labels_first_pattern(const flt_stil_reader *r, const flt_statement *s) {
    return s->form == ':' && flt_stil_label_is(flt_stil_word(r, s, 0), "pattern 0");
}

/* NULL if there is none. */
static const flt_statement *find_named(const runner *run, name_space space, flt_span name) {
    uint32_t at = flt_names_find(&run->named[space].names, name.at, name.length);
    return at >= run->named[space].statements.n ? NULL
                                                : &run->r->tree.statements.at[run->named[space].statements.at[at]];
}

/* The name that a statement of a block gives, as in `Timing slow;`. Empty if the block is NULL or has none. */
static flt_span choice_of(const flt_stil_reader *r, const flt_statement *block, const char *keyword) {
    const flt_statement *s = block ? flt_statement_find(&r->tree, block, keyword) : NULL;
    return s ? flt_stil_word(r, s, 1) : FLT_EMPTY_SPAN;
}

/* If a name is defined twice, the block that the burst chooses wins, and otherwise the first. */
static bool index_bodies(runner *run, name_space space, const char *keyword, const flt_statement *burst) {
    const flt_stil_reader *r = run->r;
    flt_span chosen = choice_of(r, burst, keyword);
    bool ok = true;
    for (int takes_all = 0; takes_all <= 1; takes_all++) {
        FLT_FOR_BLOCK(block, r->tree.statements.at) {
            if (!flt_statement_is(&r->tree, block, keyword)) continue;
            if (!takes_all && !flt_span_equals(flt_stil_word(r, block, 1), chosen)) continue;
            FLT_FOR_BLOCK(s, block) ok = ok && index_one(&run->named[space], flt_stil_word(r, s, 0), &r->tree, s);
        }
    }
    return ok;
}

static bool index_all(runner *run) {
    const flt_statement_tree *o = &run->r->tree;
    bool ok = true;
    FLT_FOR_BLOCK(block, o->statements.at) {
        if (flt_statement_is(o, block, "PATTERN") ||
            (flt_statement_is(o, block, "PATTERNBURST") && flt_statement_find(o, block, "PATLIST")))
            ok = ok && index_one(&run->named[PATTERNS], flt_stil_word(run->r, block, 1), o, block);
    }
    const flt_statement *exec = flt_statement_find(o, o->statements.at, "PATTERNEXEC");
    const flt_statement *burst = ok ? find_named(run, PATTERNS, choice_of(run->r, exec, "PATTERNBURST")) : NULL;
    run->timing = choice_of(run->r, exec, "TIMING");
    return ok && index_bodies(run, PROCEDURES, "PROCEDURES", burst) && index_bodies(run, MACROS, "MACRODEFS", burst);
}

/* Of several tables with one name, it is that of the chosen Timing block, and otherwise the first. */
static flt_status use_table(const runner *run, const flt_statement *s) {
    flt_stil_reader *r = run->r;
    flt_span name = flt_stil_word(r, s, 1);
    FLT_TRY(flt_stil_spend(r, s, r->tables.n * (name.length + run->timing.length + 1)));
    r->table = NULL;
    for (size_t i = 0; i < r->tables.n; i++) {
        const flt_stil_table *table = &r->tables.at[i];
        if (!flt_span_equals(table->name, name)) continue;
        bool is_chosen = flt_span_equals(table->timing, run->timing);
        if (is_chosen || !r->table) r->table = table;
        if (is_chosen) break;
    }
    return r->table || !r->tables.n ? FLT_OK : flt_stil_fail(r, s, "there is no waveform table '%.*s'", FLT_SHOW(name));
}

static flt_status descend(runner *run, const flt_statement *s) {
    if (++run->depth <= FLT_MAX_STIL_CALL_DEPTH) return FLT_OK;
    return flt_stil_fail(run->r, s, "bursts, calls and loops are nested deeper than the limit of %d levels",
                         FLT_MAX_STIL_CALL_DEPTH);
}

// NOLINTBEGIN(misc-no-recursion): descend bounds it
static flt_status run_block(runner *run, const flt_statement *block);

/* Signal values that a procedure sets are restored when it returns; those that a macro sets remain. */
static flt_status run_call(runner *run, const flt_statement *call, bool is_macro) {
    flt_stil_reader *r = run->r;
    const flt_statement *body = find_named(run, is_macro ? MACROS : PROCEDURES, flt_stil_word(r, call, 1));
    if (!body) return flt_stil_fail(r, call, "'%.*s' is not defined", FLT_SHOW(flt_stil_word(r, call, 1)));
    bool shifts = flt_statement_find(&r->tree, body, "SHIFT");
    if (r->in_call && (shifts || call->size > 1))
        return flt_stil_fail(r, call, "a call with data or a shift inside another call is not supported");
    if (r->in_call) return run_block(run, body);

    const flt_stil_table *table = r->table;
    FLT_TRY(flt_stil_spend(r, call, r->signals.n));
    memcpy(run->saved, r->value, r->signals.n);
    FLT_TRY(flt_stil_take_arguments(r, call));
    for (uint32_t i = 0; i < r->signals.n; i++) r->signals.at[i].is_fresh = false;
    r->in_call = true;
    r->in_scan_call = shifts && !r->take_vector;
    if (r->in_scan_call) flt_stil_begin_scan_call(r);
    FLT_TRY(run_block(run, body));
    if (r->in_scan_call) flt_stil_end_scan_call(r);
    r->in_call = r->in_scan_call = false;
    flt_stil_drop_arguments(r);
    if (is_macro) return FLT_OK;
    memcpy(r->value, run->saved, r->signals.n);
    r->table = table;
    return FLT_OK;
}

/* What comes before the label "pattern 0" sets the chip up. */
static flt_status run_pattern_block(runner *run, const flt_statement *block) {
    run->r->is_setting_up = false;
    FLT_FOR_BLOCK(s, block) run->r->is_setting_up |= labels_first_pattern(run->r, s);
    return run_block(run, block);
}

static flt_status run_loop(runner *run, const flt_statement *s) {
    uint32_t n;
    if (!flt_span_number(flt_stil_word(run->r, s, 1), &n)) return flt_stil_fail(run->r, s, "a loop needs a number");
    for (; n && s->size > 1 && !run->has_stopped; n--) FLT_TRY(run_block(run, s));
    return FLT_OK;
}

/* One of the annotations that the scanner lets through, which their first letters tell apart. */
static void take_mark(flt_stil_reader *r, flt_span annotation) {
    const char *text = strchr(annotation.at, '*') + 1;
    int letter = text[strspn(text, " \t\n\f\v\x1a")] | ' ';
    r->in_chain_tests = letter == 'b';
    if (letter == 'l') r->label = flt_span_of("last unload");
}

/* These change nothing that a pattern holds. */
static bool is_remark(flt_span word) {
    static const char *const remarks[] = {"IDDQTESTPOINT",    "BREAKPOINT", "TIMEUNIT",   "SCANCHAIN",
                                          "ACTIVESCANCHAINS", "E",          "EQUIVALENT", "X"};
    for (size_t i = 0; i < FLT_COUNT(remarks); i++)
        if (flt_span_spells(word, remarks[i])) return true;
    return false;
}

static flt_status run_statement(runner *run, const flt_statement *s) {
    flt_stil_reader *r = run->r;
    flt_span word = flt_statement_word(&r->tree, s, 0);
    if (s->form == '*') return take_mark(r, word), FLT_OK;
    if (s->form == ':') {
        if (!r->in_call) r->label = flt_stil_unquote(word);
        r->is_setting_up &= !labels_first_pattern(r, s);
        return FLT_OK;
    }
    if (flt_span_spells(word, "V") || flt_span_spells(word, "VECTOR")) return run_vector(r, s);
    if (flt_span_spells(word, "CALL") || flt_span_spells(word, "MACRO"))
        return run_call(run, s, flt_span_spells(word, "MACRO"));
    if (flt_span_spells(word, "W") || flt_span_spells(word, "WAVEFORMTABLE")) return use_table(run, s);
    if (flt_span_spells(word, "C") || flt_span_spells(word, "CONDITION") || flt_span_spells(word, "F") ||
        flt_span_spells(word, "FIXED"))
        return flt_stil_assign(r, s, &(bool){false});
    if (flt_span_spells(word, "SHIFT") && r->take_vector) {
        r->in_shift = true;
        FLT_TRY(run_block(run, s));
        r->in_shift = false;
        return FLT_OK;
    }
    if (flt_span_spells(word, "SHIFT") && r->in_scan_call) {
        const flt_statement *table = flt_statement_find(&r->tree, s, "W");
        if (table) FLT_TRY(use_table(run, table));
        return flt_stil_shift(r, s);
    }
    if (flt_span_spells(word, "LOOP")) return run_loop(run, s);
    if (flt_span_spells(word, "STOP")) return run->has_stopped = true, FLT_OK;
    if (is_remark(word)) return run_block(run, s);
    return flt_stil_fail(r, s, "the statement '%.*s' is not supported here", FLT_SHOW(word));
}

static flt_status run_block(runner *run, const flt_statement *block) {
    FLT_TRY(descend(run, block));
    FLT_FOR_BLOCK(s, block) {
        if (run->has_stopped) break;
        if (!run->r->in_call) run->r->place = s;
        FLT_TRY(flt_stil_spend(run->r, s, FLT_STIL_STATEMENT_COST + s->size + flt_stil_word(run->r, s, 1).length));
        FLT_TRY(run_statement(run, s));
    }
    run->depth--;
    return FLT_OK;
}

/* Runs the Pattern or the PatternBurst of a name. */
static flt_status run_named(runner *run, const flt_statement *user, flt_span name) {
    const flt_statement_tree *o = &run->r->tree;
    const flt_statement *block = find_named(run, PATTERNS, name);
    if (!block) return flt_stil_fail(run->r, user, "there is no Pattern or PatternBurst '%.*s'", FLT_SHOW(name));
    FLT_TRY(flt_stil_spend(run->r, user, FLT_STIL_STATEMENT_COST + block->size + name.length));
    if (flt_statement_is(o, block, "PATTERN")) return run_pattern_block(run, block);
    FLT_TRY(descend(run, user));
    const flt_statement *list = flt_statement_find(o, block, "PATLIST");
    FLT_FOR_BLOCK(entry, list) FLT_TRY(run_named(run, entry, flt_stil_word(run->r, entry, 0)));
    run->depth--;
    return FLT_OK;
}
// NOLINTEND(misc-no-recursion)

static flt_status run_all(runner *run) {
    const flt_statement_tree *o = &run->r->tree;
    const flt_statement *exec = flt_statement_find(o, o->statements.at, "PATTERNEXEC");
    const flt_statement *burst = exec ? flt_statement_find(o, exec, "PATTERNBURST") : NULL;
    if (burst) FLT_TRY(run_named(run, burst, flt_stil_word(run->r, burst, 1)));
    FLT_FOR_BLOCK(block, o->statements.at)
    if (!burst && flt_statement_is(o, block, "PATTERN")) FLT_TRY(run_pattern_block(run, block));
    FLT_TRY(flt_stil_end_gathering(run->r));
    return flt_stil_end_last_pattern(run->r);
}

/* Runs a procedure, or all patterns if `body` is NULL. */
static flt_status start(flt_stil_reader *r, const flt_statement *body) {
    runner run = {.r = r, .saved = FLT_NEW(char, r->signals.n)};
    flt_status status = run.saved && index_all(&run) ? FLT_OK : flt_fail_memory(r->err);
    if (status == FLT_OK) status = body ? run_block(&run, body) : run_all(&run);
    for (name_space space = 0; space < N_NAME_SPACES; space++) {
        flt_names_release(&run.named[space].names);
        free(run.named[space].statements.at);
    }
    free(run.saved);
    return status;
}

flt_status flt_stil_run(flt_stil_reader *r) { return start(r, NULL); }

flt_status flt_stil_run_procedure(flt_stil_reader *r, const flt_statement *body) { return start(r, body); }
