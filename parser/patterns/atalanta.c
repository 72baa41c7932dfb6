/* The pattern files of Atalanta, FSIM and HOPE. A colon opens a pattern, whose bits may go on over several lines:
 *
 *     * Primary inputs :
 *       a b c
 *        1: 011 10
 *
 * The pin names of the heading have no `*` before them, and mean nothing. Nor does the number before a colon. */
#include "model/fault_name.h"
#include "model/pulses.h"
#include "parser/patterns/formats.h"
#include "parser/patterns/values.h"

#include <inttypes.h>

typedef struct {
    flt_patterns *patterns;
    flt_lines lines;
    flt_loc opened; /* the pattern being read; no line before the first */
    char *values;   /* its stimulus, then its response */
    size_t n_values;
    flt_error *err;
} reader;

/* Moves past a number and its colon, if the line opens with them. */
static bool take_opening(flt_lines *lines) {
    const char *at = lines->cursor + strspn(lines->cursor, "0123456789");
    at += strspn(at, " \t");
    if (*at == ':') lines->cursor = at + 1;
    return *at == ':';
}

/* Atalanta can name the fault that a pattern is for, on a line of its own. */
static bool names_fault(flt_lines lines) {
    flt_span field, last = {0};
    while (flt_lines_field(&lines, &field)) last = field;
    return flt_ends_in_value(last.at, last.length);
}

bool flt_atalanta_recognize(const flt_text *text) {
    flt_lines lines = flt_lines_of(text);
    if (flt_lines_next(&lines) && names_fault(lines) && !flt_lines_next(&lines)) return false;
    return *lines.cursor == '*' || take_opening(&lines);
}

/* The format has no pulses. */
static uint32_t stimulus_width(const flt_netlist *nl) { return flt_data_input_count(nl) + flt_loaded_count(nl); }
static uint32_t response_width(const flt_netlist *nl) { return nl->n_outputs + flt_loaded_count(nl); }

static flt_status refuse_width(const reader *r, size_t width) {
    const flt_netlist *nl = r->patterns->netlist;
    if (flt_loaded_count(nl) &&
        (width == flt_data_input_count(nl) || width == (size_t)flt_data_input_count(nl) + nl->n_outputs))
        return flt_fail(r->err, FLT_ERR_INPUT, r->opened,
                        "the pattern sets only the %" PRIu32
                        " inputs, as in a sequential test for HOPE; those need --sequential, "
                        "since with scan every pattern must load the %" PRIu32 " flip-flops too",
                        flt_data_input_count(nl), nl->n_flip_flops);
    return flt_fail(r->err, FLT_ERR_INPUT, r->opened,
                    "the pattern has %zu bits, but the netlist needs a stimulus of %" PRIu32
                    ", and then a blank and a response of %" PRIu32 " or none",
                    width, stimulus_width(nl), response_width(nl));
}

static flt_status close_pattern(reader *r) {
    const flt_netlist *nl = r->patterns->netlist;
    if (!r->opened.line) return FLT_OK;
    bool has_response = r->n_values == (size_t)stimulus_width(nl) + response_width(nl);
    if (!has_response && r->n_values != stimulus_width(nl)) return refuse_width(r, r->n_values);
    memmove(r->values + nl->n_stimuli, r->values + stimulus_width(nl), nl->n_responses);
    flt_pulses_insert(nl, r->values);
    return flt_patterns_append(r->patterns, r->values, has_response ? r->values + nl->n_stimuli : NULL, r->err);
}

/* A line with as many bits as a stimulus may instead hold the inputs and outputs of a sequential test. Only the
 * position of the blank tells. */
static bool splits_like_sequential(const reader *r) {
    const flt_netlist *nl = r->patterns->netlist;
    return flt_loaded_count(nl) && r->n_values == flt_data_input_count(nl) && r->n_values;
}

static flt_status read_bits(reader *r) {
    const flt_netlist *nl = r->patterns->netlist;
    size_t width = (size_t)stimulus_width(nl) + response_width(nl);
    for (flt_span field; flt_lines_field(&r->lines, &field);) {
        const char *comment = memchr(field.at, '*', field.length);
        if (comment) field.length = (size_t)(comment - field.at);
        size_t room = (r->n_values < stimulus_width(nl) ? stimulus_width(nl) : width) - r->n_values;
        FLT_TRY(flt_values_read(&r->lines, field, "pattern", r->values + r->n_values, room, r->err));
        if (field.length > room || (field.length == nl->n_outputs && splits_like_sequential(r)))
            return refuse_width(r, r->n_values + field.length);
        r->n_values += field.length;
        if (comment) break;
    }
    return FLT_OK;
}

static flt_status read_lines(reader *r) {
    while (flt_lines_next(&r->lines)) {
        flt_loc loc = flt_lines_loc(&r->lines, r->lines.cursor);
        if (take_opening(&r->lines)) {
            FLT_TRY(close_pattern(r));
            r->opened = loc;
            r->n_values = 0;
        } else if (!r->opened.line || names_fault(r->lines)) {
            continue;
        }
        FLT_TRY(read_bits(r));
    }
    return close_pattern(r);
}

flt_status flt_atalanta_read(const flt_text *text, flt_patterns *patterns, flt_error *err) {
    const flt_netlist *nl = patterns->netlist;
    reader r = {.patterns = patterns, .lines = flt_lines_of(text), .err = err};
    r.values = FLT_NEW(char, (size_t)nl->n_stimuli + nl->n_responses);
    flt_status status = r.values ? read_lines(&r) : flt_fail_memory(err);
    free(r.values);
    return status;
}

static flt_status begin(flt_pattern_writer *writer, flt_error *err) {
    const flt_netlist *nl = writer->netlist;
    if (nl->test_access.procedure.n_clocks)
        return flt_refuse(err, "Atalanta's format cannot say which clocks a pattern pulses; write another format");
    if (writer->source && writer->source->streams.n)
        return flt_refuse(err, "Atalanta's format cannot hold the streams of a decompressor; write another format");
    if (writer->has_masks)
        return flt_refuse(err, "Atalanta's format cannot keep the masks of these patterns; write another format");
    if (writer->spells_launch)
        return flt_refuse(err, "Atalanta's format cannot say that inputs change; write another format");
    fprintf(writer->out, "* Patterns for %s, with their fault-free responses\n", nl->name);
    fprintf(writer->out, "* %" PRIu32 " inputs and %" PRIu32 " outputs, each followed by %" PRIu32 " flip-flops\n",
            flt_data_input_count(nl), nl->n_outputs, flt_loaded_count(nl));
    return FLT_OK;
}

static void add(flt_pattern_writer *writer, const char *stimulus, const char *response) {
    fprintf(writer->out, "%4" PRIu32 ": ", writer->n_written + 1);
    flt_plain_add(writer, stimulus, response);
}

const flt_pattern_printer flt_atalanta_printer = {
    .name = "atalanta", .suffix = ".test", .declares_masks = true, .begin = begin, .add = add};
