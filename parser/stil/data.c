/* The data of assignments: what a vector puts on its signals, and what a call hands to the `#` marks of its body. */
#include "parser/stil/stil.h"

#include <ctype.h>

static bool is_data(char c) { return isalnum((unsigned char)c) || c == '#' || c == '%'; }

static const char *skip_filler(const char *at, const char *end) {
    for (;;) {
        while (at < end && isspace((unsigned char)*at)) at++;
        if (at + 1 >= end || at[0] != '/') return at;
        at = at[1] == '/' ? strchr(at, '\n') : strstr(at + 2, "*/") + 2; /* the scanner has seen its end */
    }
}

static flt_status fail_long_data(flt_stil_reader *r, const flt_statement *s) {
    return flt_stil_fail(r, s, "the data is longer than the limit of %d characters", FLT_MAX_STIL_DATA);
}

/* Spells out the data of an assignment, in which "\r3 01 " stands for 010101. */
static flt_status expand(flt_stil_reader *r, const flt_statement *s) {
    flt_span data = flt_statement_word(&r->tree, s, s->n_words - 1);
    const char *end = data.at + data.length;
    r->row.n = 0;
    r->row_joins = false;
    FLT_TRY(flt_stil_spend(r, s, FLT_STIL_STATEMENT_COST + data.length));
    for (const char *at = data.at; (at = skip_filler(at, end)) < end;) {
        uint64_t n_times = 1;
        if (at[0] == '\\' && at[1] == 'j') {
            r->row_joins = true;
            at += 2;
            continue;
        }
        if (at[0] == '\\' && at[1] == 'r') {
            for (at += 2, n_times = 0; isdigit((unsigned char)*at) && n_times <= FLT_MAX_STIL_DATA; at++)
                n_times = 10 * n_times + (uint64_t)(*at - '0');
            at = skip_filler(at, end);
        }
        size_t length = 0;
        while (at + length < end && is_data(at[length])) length++;
        if (!length)
            return flt_stil_fail(r, s, "'%.*s' is not supported in data, only waveform characters, \\r and \\j",
                                 (int)FLT_MIN(end - at, 2), at);
        if (n_times > FLT_MAX_STIL_DATA || r->row.n + n_times * length > FLT_MAX_STIL_DATA) return fail_long_data(r, s);
        FLT_TRY(flt_stil_spend(r, s, n_times * length));
        if (!FLT_RESERVE(r->row, r->row.n + n_times * length)) return flt_fail_memory(r->err);
        for (; n_times--; r->row.n += length) memcpy(r->row.at + r->row.n, at, length);
        at += length;
    }
    return FLT_OK;
}

static flt_status read_assignment(flt_stil_reader *r, const flt_statement *s, bool is_argument) {
    if (s->form != '=' || s->n_words != 2) return flt_stil_fail(r, s, "expected \"signal\" = data;");
    FLT_TRY(flt_stil_select(r, s, flt_statement_word(&r->tree, s, 0)));
    FLT_TRY(expand(r, s));
    size_t n = r->selection.n;
    if (n > 1 && r->row.n == 1 && r->row.at[0] == '#') { /* which stands for the whole group */
        if (!FLT_RESERVE(r->row, n)) return flt_fail_memory(r->err);
        memset(r->row.at, '#', r->row.n = n);
    }
    if (n && (is_argument ? r->row.n % n == 0 : r->row.n == n)) return FLT_OK;
    return flt_stil_fail(r, s, "'%.*s' has %zu signals, but is given %zu characters", FLT_SHOW(flt_stil_word(r, s, 0)),
                         n, r->row.n);
}

static void use_next_argument(flt_stil_signal *signal) {
    if (signal->argument.n_used < signal->argument.n || !signal->next_argument.n) return;
    signal->argument = signal->next_argument;
    signal->next_argument = (flt_stil_argument){0};
}

/* Joining a comparison to a pad that the tester drives leaves the drive. */
static bool keeps_drive(const flt_stil_reader *r, uint32_t signal, char character) {
    flt_stil_wave now = flt_stil_wave_of(r, signal, r->value[signal]), next = flt_stil_wave_of(r, signal, character);
    bool compares = character == 'X' || character == 'T' || next == FLT_WAVE_EXPECT_0 || next == FLT_WAVE_EXPECT_1;
    return r->row_joins && compares && (now == FLT_WAVE_DRIVE_0 || now == FLT_WAVE_DRIVE_1 || now >= FLT_WAVE_PULSE);
}

flt_status flt_stil_assign(flt_stil_reader *r, const flt_statement *block, bool *takes_scan_data) {
    bool fixes = flt_statement_is(&r->tree, block, "F") || flt_statement_is(&r->tree, block, "FIXED");
    FLT_FOR_BLOCK(s, block) {
        FLT_TRY(read_assignment(r, s, false));
        for (size_t i = 0; i < r->selection.n; i++) {
            uint32_t signal = r->selection.at[i];
            flt_stil_argument *argument = &r->signals.at[signal].argument;
            char character = r->row.at[i];
            r->signals.at[signal].is_fresh |= !r->in_call;
            r->signals.at[signal].is_fixed |= fixes;
            if (character == '#' || character == '%') {
                use_next_argument(&r->signals.at[signal]);
                r->is_strobe |= character == '#' && r->signals.at[signal].is_output;
                *takes_scan_data |= r->signals.at[signal].is_scan && !r->signals.at[signal].is_output;
                r->signals.at[signal].lacks_data = argument->n_used == argument->n;
                if (argument->n_used == argument->n || r->in_scan_call) continue;
                bool advances = character == '#';
                character = r->data.at[argument->first + argument->n_used * argument->stride];
                argument->n_used += advances;
                r->signals.at[signal].is_fresh |= advances;
            }
            if (!flt_stil_wave_of(r, signal, character))
                return flt_stil_fail(r, r->row.at[i] == character ? s : r->place, "'%c' is no waveform of '%s'",
                                     character, flt_stil_signal_name(r, signal));
            if (!keeps_drive(r, signal, character)) r->value[signal] = character;
        }
    }
    return FLT_OK;
}

flt_status flt_stil_take_arguments(flt_stil_reader *r, const flt_statement *call) {
    FLT_FOR_BLOCK(s, call) {
        FLT_TRY(read_assignment(r, s, true));
        size_t n = r->selection.n;
        if (r->data.n + r->row.n > FLT_MAX_STIL_DATA) return fail_long_data(r, s);
        if (!FLT_RESERVE(r->data, r->data.n + r->row.n + 1)) return flt_fail_memory(r->err);
        for (size_t i = 0; i < n; i++) {
            flt_stil_signal *signal = &r->signals.at[r->selection.at[i]];
            bool is_second = signal->argument.n && signal->is_pad;
            *(is_second ? &signal->next_argument : &signal->argument) =
                (flt_stil_argument){r->data.n + i, n, r->row.n / n, 0};
            if (!FLT_PUSH(r->given, r->selection.at[i])) return flt_fail_memory(r->err);
        }
        if (r->row.n) memcpy(r->data.at + r->data.n, r->row.at, r->row.n);
        r->data.n += r->row.n;
    }
    return FLT_OK;
}

void flt_stil_drop_arguments(flt_stil_reader *r) {
    while (r->given.n) {
        flt_stil_signal *signal = &r->signals.at[r->given.at[--r->given.n]];
        signal->argument = signal->next_argument = (flt_stil_argument){0};
    }
    r->data.n = 0;
}
