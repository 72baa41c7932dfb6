#include "cli/report/responses.h"

#include "cli/os/alloc.h"
#include "cli/os/message.h"
#include "cli/os/progress.h"
#include "cli/report/table.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

typedef struct {
    const flt_output *output;
    flt_pattern_format format;
    flt_pattern_writer *writer;
} sink;

enum { N_SINKS = 2 };

typedef struct {
    const flt_response_task *task;
    const flt_patterns *patterns;
    flt_netlist_info netlist;
    sink sinks[N_SINKS];
    char *stimulus;        /* as the patterns have it, with the levels of pads that the tester does not drive */
    char *expected;        /* a response, as the file has it */
    uint64_t *n_at_column; /* mismatches */
    flt_response_check *check;
    flt_progress progress;
    flt_error write_err; /* kept apart, as the simulator describes a cancelled run in its own words */
} run;

static bool precedes(flt_mismatch a, flt_mismatch b) {
    /* FLT_CHAIN_TEST wraps around to come first. */
    return a.pattern != b.pattern ? a.pattern + 1 < b.pattern + 1 : a.column < b.column;
}

/* The simulator promises no order, so this keeps the earliest by insertion. */
static void note_mismatch(void *context, uint32_t pattern, uint32_t column, bool expected) {
    run *r = context;
    flt_response_check *check = r->check;
    check->n_mismatches++;
    check->n_pins += !r->n_at_column[column]++;
    uint64_t n_here = r->n_at_column[column];
    if (n_here > check->n_at_worst || (n_here == check->n_at_worst && column < check->worst_column)) {
        check->n_at_worst = n_here;
        check->worst_column = column;
    }

    flt_mismatch found = {pattern, column, expected};
    if (check->n_named < FLT_MISMATCHES_NAMED)
        check->n_named++;
    else if (!precedes(found, check->named[check->n_named - 1]))
        return;
    size_t at = check->n_named - 1;
    for (; at && precedes(found, check->named[at - 1]); at--) check->named[at] = check->named[at - 1];
    check->named[at] = found;
}

/* With no capture, the chains give back what they were loaded with. */
static void check_unload(run *r, uint32_t pattern, const char *stimulus) {
    for (uint32_t i = 0; i < r->netlist.n_flip_flops; i++) {
        char loaded = stimulus[r->netlist.n_inputs + i], expected = r->expected[r->netlist.n_outputs + i];
        if (expected == 'X' || expected == loaded) continue;
        if (loaded == 'X')
            r->check->n_unconfirmed++;
        else
            note_mismatch(r, pattern, r->netlist.n_outputs + i, expected == '1');
    }
}

static void check_unnumbered_chain_test(run *r) {
    if (flt_patterns_get(r->patterns, FLT_CHAIN_TEST, r->stimulus, r->expected))
        check_unload(r, FLT_CHAIN_TEST, r->stimulus);
}

static bool take_response(void *context, uint32_t pattern, const char *stimulus, const char *response) {
    run *r = context;
    if (flt_patterns_have_masks(r->patterns) && !flt_patterns_has_capture(r->patterns, pattern)) {
        flt_patterns_get(r->patterns, pattern, NULL, r->expected);
        check_unload(r, pattern, stimulus);
    }
    for (sink *s = r->sinks; s < r->sinks + N_SINKS; s++) {
        if (!s->writer) continue;
        bool is_restored = !flt_pattern_format_shifts(s->format) && strchr(stimulus, 'X');
        if (is_restored) flt_patterns_get(r->patterns, pattern, r->stimulus, NULL);
        flt_status status =
            flt_pattern_writer_add(s->writer, is_restored ? r->stimulus : stimulus, response, &r->write_err);
        if (flt_output_blame(s->output, status, &r->write_err) != FLT_OK) return false;
    }
    return true;
}

static bool show_progress(void *context, uint64_t done, uint64_t total) {
    run *r = context;
    return r->task->on_progress ? r->task->on_progress(r->task->context, done, total)
                                : flt_progress_update(&r->progress, done, total);
}

static flt_status simulate(const flt_response_task *task, run *r, bool writes, flt_error *err) {
    flt_lsim_params params = {.on_response = writes || flt_patterns_have_masks(r->patterns) ? take_response : NULL,
                              .on_mismatch = note_mismatch,
                              .on_progress = show_progress,
                              .context = r};
    flt_lsim_stats stats = {0};
    flt_netlist_get_info(task->netlist, &r->netlist);
    size_t n_columns = (size_t)r->netlist.n_outputs + r->netlist.n_flip_flops;
    r->stimulus = flt_must_alloc((size_t)r->netlist.n_inputs + r->netlist.n_flip_flops + 1, 1);
    r->expected = flt_must_alloc(n_columns + 1, 1);
    const flt_scan *scan = r->check->scan;
    for (uint32_t i = 0; scan && i < flt_scan_channel_count(scan); i++) n_columns += flt_scan_channel_length(scan, i);
    r->n_at_column = flt_must_alloc(n_columns + 1, sizeof *r->n_at_column);
    check_unnumbered_chain_test(r);
    r->progress = flt_progress_begin("Simulating responses");
    flt_status status = flt_lsim_run(task->circuit, r->patterns, &params, &stats, err);
    flt_progress_end(&r->progress);
    free(r->stimulus);
    free(r->expected);
    free(r->n_at_column);
    r->check->n_unconfirmed += stats.n_unconfirmed;
    r->check->n_masked = stats.n_masked;
    if (status != FLT_ERR_CANCELLED || r->write_err.status == FLT_OK) return status;
    *err = r->write_err;
    return err->status;
}

flt_status flt_responses_run(const flt_response_task *task, flt_response_check *check, flt_error *err) {
    *check = (flt_response_check){.scan = flt_patterns_scan(task->patterns)};
    bool writes = task->pattern_file->stream || task->response_file->stream;
    if (!writes && !flt_patterns_have_responses(task->patterns)) return FLT_OK;

    run r = {.task = task,
             .patterns = task->patterns,
             .netlist = {0},
             .sinks = {{task->pattern_file, task->format, NULL}, {task->response_file, FLT_PATTERNS_RESPONSES, NULL}},
             .check = check,
             .write_err = {0}};
    flt_status status = FLT_OK;
    for (sink *s = r.sinks; s < r.sinks + N_SINKS && status == FLT_OK; s++) {
        flt_pattern_writer_params params = {.format = s->format, .scan = task->scan, .source = task->patterns};
        if (s->output->stream)
            status = flt_pattern_writer_new(s->output->stream, task->netlist, &params, &s->writer, err);
        flt_output_blame(s->output, status, err);
    }
    if (status == FLT_OK) status = simulate(task, &r, writes, err);
    for (sink *s = r.sinks; s < r.sinks + N_SINKS; s++) {
        if (s->writer && status == FLT_OK)
            status = flt_output_blame(s->output, flt_pattern_writer_finish(s->writer, err), err);
        flt_pattern_writer_free(s->writer);
    }
    return status;
}

typedef struct {
    const char *kind, *name;
    char cell[sizeof "4294967295:4294967295"]; /* of a channel, which has no name */
} pin;

static const char *name_of(const pin *where) { return where->name ? where->name : where->cell; }

static pin pin_of(const flt_response_check *check, const flt_netlist *netlist, uint32_t column) {
    flt_netlist_info info = {0};
    flt_netlist_get_info(netlist, &info);
    if (column < info.n_outputs) return (pin){"output", flt_netlist_output_name(netlist, column), ""};
    column -= info.n_outputs;
    if (column < info.n_flip_flops) return (pin){"flip-flop", flt_netlist_flip_flop_name(netlist, column), ""};
    uint32_t channel = 0, cell = column - info.n_flip_flops;
    while (cell >= flt_scan_channel_length(check->scan, channel))
        cell -= flt_scan_channel_length(check->scan, channel++);
    pin where = {.kind = "channel"};
    snprintf(where.cell, sizeof where.cell, "%" PRIu32 ":%" PRIu32, channel, cell);
    return where;
}

void flt_response_check_print(const flt_response_check *check, const flt_netlist *netlist, FILE *out) {
    fprintf(out, "Response mismatches: %" PRIu64 "\n", check->n_mismatches);
    if (!check->n_named) return;
    flt_table table = {.layout = "><>>", .indent = 2};
    flt_table_add_row(&table, "Pattern|Pin|Expected|Simulated");
    for (const flt_mismatch *m = check->named; m < check->named + check->n_named; m++) {
        pin where = pin_of(check, netlist, m->column);
        if (m->pattern == FLT_CHAIN_TEST)
            flt_table_add(&table, "chain test");
        else
            flt_table_add_count(&table, m->pattern);
        flt_table_add(&table, "%s %s", where.kind, name_of(&where));
        flt_table_add_count(&table, m->expected);
        flt_table_add_count(&table, !m->expected);
    }
    flt_table_flush(&table, out);
    if (check->n_mismatches == check->n_named) return;
    fprintf(out, "  and %" PRIu64 " more\n", check->n_mismatches - check->n_named);
    pin worst = pin_of(check, netlist, check->worst_column);
    if (check->n_pins == 1)
        fprintf(out, "All are at %s %s.\n", worst.kind, name_of(&worst));
    else
        fprintf(out, "They are at %" PRIu32 " pins; %s %s has the most, %" PRIu64 ".\n", check->n_pins, worst.kind,
                name_of(&worst), check->n_at_worst);
}

void flt_response_check_put(const flt_response_check *check, const flt_netlist *netlist, json_t *report) {
    flt_json_put_count(report, "response_mismatches", check->n_mismatches);
    flt_json_put_count(report, "response_unconfirmed", check->n_unconfirmed);
    flt_json_put_count(report, "response_masked", check->n_masked);
    flt_json_put_count(report, "mismatching_pins", check->n_pins);
    json_t *first = flt_json_put(report, "first_mismatches", json_array());
    for (const flt_mismatch *m = check->named; m < check->named + check->n_named; m++) {
        pin where = pin_of(check, netlist, m->column);
        json_t *entry = json_object();
        flt_json_put(entry, "pattern", m->pattern == FLT_CHAIN_TEST ? json_null() : json_integer(m->pattern));
        flt_json_put_text(entry, "pin", name_of(&where));
        flt_json_put_text(entry, "kind", where.kind);
        flt_json_put_count(entry, "expected", m->expected);
        flt_json_put_count(entry, "simulated", !m->expected);
        json_array_append_new(first, entry);
    }
}
