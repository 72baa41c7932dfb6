/* Writes pattern files. A format is one entry in the table of printers. */
#include "base/bits.h"
#include "base/span.h"
#include "model/masks.h"
#include "model/pulses.h"
#include "model/streams.h"
#include "parser/patterns/formats.h"

#include <string.h>

static const flt_pattern_printer *const printers[] = {
    [FLT_PATTERNS_PLAIN] = &flt_plain_printer,       [FLT_PATTERNS_RESPONSES] = &flt_response_printer,
    [FLT_PATTERNS_ATALANTA] = &flt_atalanta_printer, [FLT_PATTERNS_STIL] = &flt_stil_printer,
    [FLT_PATTERNS_VECTORS] = &flt_vector_printer,    [FLT_PATTERNS_TESTBENCH] = &flt_testbench_printer,
};

enum { N_FORMATS = FLT_COUNT(printers) }; // NOLINT(bugprone-sizeof-expression): an array of pointers

static const flt_pattern_printer *printer_of(size_t format) { return format < N_FORMATS ? printers[format] : NULL; }

const char *flt_pattern_format_name(size_t format) { return printer_of(format) ? printers[format]->name : NULL; }

bool flt_pattern_format_shifts(flt_pattern_format format) { return printer_of(format) && printers[format]->shifts; }

flt_pattern_format flt_pattern_format_of(const char *path) {
    const char *dot = strrchr(path, '.');
    for (size_t format = 0; dot && format < N_FORMATS; format++)
        if (printers[format]->suffix && flt_span_spells(flt_span_of(dot), printers[format]->suffix))
            return (flt_pattern_format)format;
    return FLT_PATTERNS_PLAIN;
}

static flt_status take_scan(flt_pattern_writer *writer, const flt_scan *scan, flt_error *err) {
    if (!scan && writer->source) scan = writer->source->scan;
    if (!scan) FLT_TRY(flt_scan_new(writer->netlist, NULL, &writer->own_scan, err));
    writer->scan = scan ? scan : writer->own_scan;
    if (writer->scan->netlist != writer->netlist) return flt_refuse(err, "the scan chains belong to another netlist");
    if (writer->source) return flt_patterns_check_scan(writer->source, writer->scan, err);
    return writer->scan->codec ? flt_refuse(err, "a decompressor takes its streams from a source, which is missing")
                               : FLT_OK;
}

static bool spells_launch(const flt_netlist *nl, const flt_patterns *source) {
    const flt_procedure *p = &nl->test_access.procedure;
    if (!source || !flt_launch_column_count(p)) return flt_launch_column_count(p);
    for (size_t w = 0; w < flt_words_for(source->n_patterns); w++) {
        uint64_t odd = p->has_launch_pulse ? ~flt_patterns_stimulus(source, flt_launch_pulse_column(nl), w).ones : 0;
        for (uint32_t i = 0; i < p->n_launch_inputs; i++) {
            flt_rails a = flt_patterns_stimulus(source, i, w),
                      b = flt_patterns_stimulus(source, flt_launch_column(nl, i), w);
            odd |= (a.ones ^ b.ones) | (a.zeros ^ b.zeros);
        }
        if (odd & flt_prefix_word(source->n_patterns, w)) return true;
    }
    return false;
}

/* Most programs mask only what is unknown anyway, and their files need no masks. So the heading has to wait. */
static flt_status wait_for_masks(flt_pattern_writer *writer, flt_error *err) {
    const flt_scan *scan = writer->source->scan;
    writer->masked = FLT_NEW(char, (size_t)writer->netlist->n_responses + (scan ? flt_unload_length(scan) : 0));
    if (!writer->masked) return flt_fail_memory(err);
    writer->unload = writer->masked + writer->netlist->n_responses;
    writer->is_waiting = true;
    return FLT_OK;
}

static bool apply_masks(flt_pattern_writer *writer, const char *response) {
    memcpy(writer->masked, response, writer->netlist->n_responses);
    return flt_masks_apply(writer->source, writer->n_written, writer->masked, writer->unload);
}

static void put(flt_pattern_writer *writer, const char *stimulus, const char *response) {
    if (writer->masked) apply_masks(writer, response);
    writer->printer->add(writer, stimulus, writer->masked ? writer->masked : response);
    writer->n_written++;
}

static flt_status hold(flt_pattern_writer *writer, const char *stimulus, const char *response, flt_error *err) {
    const flt_netlist *nl = writer->netlist;
    size_t at = writer->held.n, end = at + nl->n_stimuli + nl->n_responses;
    if (!FLT_RESERVE(writer->held, end)) return flt_fail_memory(err);
    memcpy(writer->held.at + at, stimulus, nl->n_stimuli);
    memcpy(writer->held.at + at + nl->n_stimuli, response, nl->n_responses);
    writer->held.n = end;
    writer->n_written++;
    return FLT_OK;
}

static flt_status stop_waiting(flt_pattern_writer *writer, flt_error *err) {
    const flt_netlist *nl = writer->netlist;
    FLT_TRY(writer->printer->begin(writer, err));
    writer->is_waiting = false;
    writer->n_written = 0;
    for (size_t at = 0; at < writer->held.n; at += (size_t)nl->n_stimuli + nl->n_responses)
        put(writer, writer->held.at + at, writer->held.at + at + nl->n_stimuli);
    return FLT_OK;
}

flt_status flt_pattern_writer_new(FILE *out, const flt_netlist *netlist, const flt_pattern_writer_params *params,
                                  flt_pattern_writer **writer, flt_error *err) {
    *writer = NULL;
    flt_pattern_writer_params given = params ? *params : (flt_pattern_writer_params){0};
    const flt_pattern_printer *printer = printer_of(given.format);
    if (!printer) return flt_refuse(err, "unknown pattern format %d", (int)given.format);
    if (given.source && given.source->netlist != netlist)
        return flt_refuse(err, "the patterns belong to another netlist");
    flt_pattern_writer *made = FLT_NEW(flt_pattern_writer, 1);
    if (!made) return flt_fail_memory(err);
    *made = (flt_pattern_writer){.printer = printer, .out = out, .netlist = netlist, .source = given.source};
    made->spells_launch = spells_launch(netlist, given.source);
    flt_status status = printer->shifts ? take_scan(made, given.scan, err) : FLT_OK;
    if (printer->declares_masks && flt_masks_are_meant(given.source))
        status = wait_for_masks(made, err);
    else if (status == FLT_OK && printer->begin)
        status = printer->begin(made, err);
    if (status == FLT_OK)
        *writer = made;
    else
        flt_pattern_writer_free(made);
    return status;
}

/* The length is checked first, so that the loop needs no early exit and can be vectorized. */
static bool has_values(const char *text, uint32_t n_columns) {
    if (strnlen(text, n_columns) < n_columns) return false;
    uint8_t bad = 0;
    for (uint32_t i = 0; i < n_columns; i++) bad |= (text[i] != '0') & (text[i] != '1') & (text[i] != 'X');
    return !bad;
}

flt_status flt_pattern_writer_add(flt_pattern_writer *writer, const char *stimulus, const char *response,
                                  flt_error *err) {
    if (!has_values(stimulus, writer->netlist->n_stimuli) || !has_values(response, writer->netlist->n_responses))
        return flt_refuse(err, "a stimulus and a response need a 0, 1 or X for each column");
    if (writer->source && writer->source->streams.n && writer->n_written == writer->source->n_patterns)
        return flt_refuse(err, "compressed patterns take their streams from the source, which has no more");
    if (writer->is_waiting) {
        writer->has_masks = apply_masks(writer, response);
        if (!writer->has_masks) return hold(writer, stimulus, response, err);
        FLT_TRY(stop_waiting(writer, err));
    }
    put(writer, stimulus, response);
    return ferror(writer->out) ? flt_finish_writing(writer->out, "the patterns", err) : FLT_OK;
}

flt_status flt_pattern_writer_finish(flt_pattern_writer *writer, flt_error *err) {
    if (writer->is_waiting) FLT_TRY(stop_waiting(writer, err));
    if (writer->printer->end) writer->printer->end(writer);
    return flt_finish_writing(writer->out, "the patterns", err);
}

void flt_pattern_writer_free(flt_pattern_writer *writer) {
    if (!writer) return;
    if (writer->state) writer->printer->release(writer->state);
    flt_scan_free(writer->own_scan);
    free(writer->masked);
    free(writer->held.at);
    free(writer);
}
