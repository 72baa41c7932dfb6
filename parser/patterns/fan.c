/* FAN_ATPG's .pat files. A heading names the columns, and bars part the seven fields of a pattern:
 *
 *     a b |
 *     r0 r1 r2 |
 *     y
 *     BASIC_SCAN
 *     _num_of_pattern_1
 *     _pattern_1 10 |  | 011 |  | 1 |  | 001
 *
 * Under LAUNCH_ON_CAPTURE and LAUNCH_ON_SHIFT the inputs and the outputs have a second field each, for the second
 * cycle. Under the latter the flip-flops are given as they are before the last shift, and the bit that it brings in
 * follows them. */
#include "model/pulses.h"
#include "parser/patterns/columns.h"
#include "parser/patterns/formats.h"
#include "parser/patterns/values.h"

#include <inttypes.h>

typedef enum { INPUTS, FLIP_FLOPS, OUTPUTS, N_LISTS, UNUSED = N_LISTS, SCAN_IN } list_id;

typedef struct {
    flt_patterns *patterns;
    flt_columns columns;
    flt_lines lines;
    flt_span token;                   /* empty at the end of the text */
    FLT_VEC(uint32_t) lists[N_LISTS]; /* the index of each name among its kind; FLT_NONE for a port with no column */
    char *stimulus, *response;
    char *first_cycle; /* its inputs and then its outputs, in a pattern with two */
    flt_launch launch;
    flt_error *err;
} reader;

static const char COUNT_PREFIX[] = "_num_of_pattern_", PATTERN_PREFIX[] = "_pattern_";

/* A bar is a token even with no blank beside it. */
static void advance(reader *r) {
    r->token = (flt_span){r->lines.cursor, 0};
    if (!(r->lines.number && flt_lines_more(&r->lines)) && !flt_lines_next(&r->lines)) return;
    const char *at = r->lines.cursor;
    r->token = (flt_span){at, *at == '|' ? 1 : strcspn(at, "| \t\f\v\n")};
    r->lines.cursor += r->token.length;
}

static bool at_bar(const reader *r) { return flt_span_spells(r->token, "|"); }

static flt_loc here(const reader *r) { return flt_lines_loc(&r->lines, r->token.at); }

static flt_status unexpected(const reader *r, const char *wanted) {
    if (!r->token.length)
        return flt_fail(r->err, FLT_ERR_INPUT, here(r), "the file ends too soon: expected %s", wanted);
    return flt_fail(r->err, FLT_ERR_INPUT, here(r), "expected %s, found '%.*s'", wanted, FLT_SHOW(r->token));
}

bool flt_fan_recognize(const flt_text *text) {
    flt_lines lines = flt_lines_of(text);
    flt_span field;
    for (int i = 0; i < 2 && flt_lines_next(&lines); i++)
        while (flt_lines_name(&lines, &field))
            if (field.at[field.length - 1] == '|') return true;
    return false;
}

/* By flt_launch. */
static const struct {
    const char *word, *use;
} modes[] = {{"basic_scan", "has one pulse, and so cannot launch on capture"},
             {"launch_on_capture", "is a transition test, which needs --fault-model transition, launched on capture"},
             {"launch_on_shift", "is a transition test, which needs --fault-model transition and --launch shift"}};

/* Notes the mode if the token is one. */
static bool at_mode(reader *r) {
    for (size_t i = 0; i < FLT_COUNT(modes); i++)
        if (flt_span_spells(r->token, modes[i].word)) {
            r->launch = (flt_launch)i;
            return true;
        }
    return false;
}

/* Any pattern with one pulse can be the second frame of a launch on shift. */
static flt_status check_mode(const reader *r) {
    flt_launch wanted = r->patterns->netlist->test_access.procedure.launch;
    if (r->launch == wanted || (!r->launch && wanted == FLT_LAUNCH_ON_SHIFT)) return FLT_OK;
    return flt_fail(r->err, FLT_ERR_INPUT, here(r), "a pattern of '%.*s' %s", FLT_SHOW(r->token), modes[r->launch].use);
}

static flt_status read_name(reader *r, list_id list) {
    static const struct {
        flt_named kind;
        const char *word;
    } kinds[] = {{FLT_NAMED_INPUT, "input"}, {FLT_NAMED_FLIP_FLOP, "flip-flop"}, {FLT_NAMED_OUTPUT, "output"}};
    flt_span name = r->token;
    uint32_t index = flt_columns_find(&r->columns, kinds[list].kind, name);
    if (index == FLT_NONE && (list != INPUTS || flt_columns_find(&r->columns, FLT_NAMED_PORT, name) == FLT_NONE))
        return flt_fail(r->err, FLT_ERR_INPUT, here(r),
                        "the netlist has no %s '%.*s'; were the patterns made for another?", kinds[list].word,
                        FLT_SHOW(r->token));
    if (index != FLT_NONE && list != OUTPUTS) {
        char *given = &r->stimulus[index + (list == FLIP_FLOPS ? r->patterns->netlist->n_inputs : 0)];
        if (*given != 'X')
            return flt_fail(r->err, FLT_ERR_INPUT, here(r), "'%.*s' is listed twice", FLT_SHOW(r->token));
        *given = '0';
    }
    return FLT_PUSH(r->lists[list], index) ? FLT_OK : flt_fail_memory(r->err);
}

static flt_status read_heading(reader *r, uint32_t *n_patterns) {
    list_id list = INPUTS;
    for (advance(r); list != OUTPUTS || !at_mode(r); advance(r)) {
        if (!r->token.length || flt_span_starts_with(r->token, COUNT_PREFIX) || (at_bar(r) && list == OUTPUTS))
            return unexpected(r, "the inputs, '|', the flip-flops, '|', the outputs and BASIC_SCAN");
        if (at_bar(r))
            list++;
        else
            FLT_TRY(read_name(r, list));
    }
    FLT_TRY(check_mode(r));
    advance(r);
    if (!flt_span_numbered(r->token, COUNT_PREFIX, n_patterns)) return unexpected(r, "_num_of_pattern_N");
    advance(r);
    return FLT_OK;
}

static flt_status read_field(reader *r, list_id list, char *values) {
    flt_span field = r->token;
    if (at_bar(r) || flt_span_starts_with(field, PATTERN_PREFIX)) field.length = 0;
    if (list == UNUSED)
        return field.length ? unexpected(r, "an empty field, as this one is for another mode of transition test")
                            : FLT_OK;
    if (list == SCAN_IN) {
        if (field.length != 1) return unexpected(r, "the one bit that the last shift brings in");
        FLT_TRY(flt_values_read(&r->lines, field, "pattern", values, 1, r->err));
        advance(r);
        return FLT_OK;
    }
    if (field.length != r->lists[list].n)
        return flt_fail(r->err, FLT_ERR_INPUT, here(r), "the field has %zu bits, but the heading has %zu names for it",
                        field.length, r->lists[list].n);
    for (size_t i = 0; i < field.length; i++) {
        uint32_t index = r->lists[list].at[i];
        char value;
        FLT_TRY(flt_values_read(&r->lines, (flt_span){field.at + i, 1}, "pattern", &value, 1, r->err));
        if (index != FLT_NONE) values[index] = value;
    }
    if (field.length) advance(r);
    return FLT_OK;
}

static flt_status take_launch_inputs(reader *r) {
    const flt_netlist *nl = r->patterns->netlist;
    uint32_t n = flt_data_input_count(nl);
    if (nl->test_access.procedure.n_launch_inputs)
        memcpy(r->stimulus + n, r->first_cycle, n);
    else if (memcmp(r->stimulus, r->first_cycle, n) != 0)
        return flt_fail(r->err, FLT_ERR_INPUT, here(r),
                        "the pattern changes its inputs after the launch; give --change-inputs");
    return flt_patterns_check_launch(r->patterns, r->stimulus, here(r), r->err);
}

/* The heading lists the flip-flops from scan-in on. */
static void shift_once(const reader *r, char bit) {
    char *load = r->stimulus + r->patterns->netlist->n_inputs;
    for (size_t i = 0; i < r->lists[FLIP_FLOPS].n; i++) {
        char *cell = &load[r->lists[FLIP_FLOPS].at[i]], held = *cell;
        *cell = bit;
        bit = held;
    }
}

/* The outputs of a launch cycle are not measured, and are read into spare room. */
static flt_status read_pattern(reader *r) {
    const flt_netlist *nl = r->patterns->netlist;
    bool two = r->launch, shifts = r->launch == FLT_LAUNCH_ON_SHIFT;
    char scan_in = 'X';
    const struct {
        list_id list;
        char *values;
    } fields[] = {{INPUTS, two ? r->first_cycle : r->stimulus},
                  {two ? INPUTS : UNUSED, r->stimulus},
                  {FLIP_FLOPS, r->stimulus + nl->n_inputs},
                  {shifts ? SCAN_IN : UNUSED, &scan_in},
                  {OUTPUTS, two ? r->first_cycle + nl->n_inputs : r->response},
                  {two ? OUTPUTS : UNUSED, r->response},
                  {FLIP_FLOPS, r->response + nl->n_outputs}};
    if (!flt_span_starts_with(r->token, PATTERN_PREFIX)) return unexpected(r, "_pattern_N");
    for (size_t i = 0; i < FLT_COUNT(fields); i++) {
        if (i && !at_bar(r)) return unexpected(r, "'|'");
        advance(r);
        FLT_TRY(read_field(r, fields[i].list, fields[i].values));
    }
    if (shifts) shift_once(r, scan_in);
    if (two)
        FLT_TRY(take_launch_inputs(r));
    else
        flt_launch_copy_inputs(nl, r->stimulus);
    flt_pulses_reset(nl, r->stimulus, true);
    flt_columns_repeat_outputs(&r->columns, nl, r->response);
    return flt_patterns_append(r->patterns, r->stimulus, r->response, r->err);
}

static flt_status read_file(reader *r) {
    const flt_netlist *nl = r->patterns->netlist;
    const char *file = r->lines.text->name;
    size_t size = (size_t)nl->n_stimuli + nl->n_responses + nl->n_inputs + nl->n_outputs;
    r->stimulus = FLT_NEW(char, size);
    if (!r->stimulus) return flt_fail_memory(r->err);
    memset(r->stimulus, 'X', size);
    r->response = r->stimulus + nl->n_stimuli;
    r->first_cycle = r->response + nl->n_responses;

    uint32_t n_patterns = 0;
    FLT_TRY(read_heading(r, &n_patterns));
    FLT_TRY(flt_columns_warn_unset(r->patterns, r->stimulus, nl->n_stimuli, file, r->err));
    while (r->token.length) FLT_TRY(read_pattern(r));
    if (r->patterns->n_patterns == n_patterns) return FLT_OK;
    return flt_fail(r->err, FLT_ERR_INPUT, here(r),
                    "the file has %" PRIu32 " patterns, but its _num_of_pattern_ says %" PRIu32,
                    r->patterns->n_patterns, n_patterns);
}

flt_status flt_fan_read(const flt_text *text, flt_patterns *patterns, flt_error *err) {
    FLT_TRY(flt_require_scan(patterns->netlist, "a file of FAN_ATPG", err));
    reader r = {.patterns = patterns, .lines = flt_lines_of(text), .err = err};
    flt_status status = flt_columns_init(&r.columns, patterns->netlist, err);
    if (status == FLT_OK) status = read_file(&r);
    flt_columns_release(&r.columns);
    for (list_id list = INPUTS; list < N_LISTS; list++) free(r.lists[list].at);
    free(r.stimulus);
    return status;
}
