/* Reads our own pattern files. */
#include "parser/patterns/plain.h"

#include "model/streams.h"
#include "parser/patterns/codec_line.h"
#include "parser/patterns/formats.h"
#include "parser/patterns/pulse_field.h"
#include "parser/patterns/values.h"

#include <inttypes.h>
#include <string.h>

/* One of the two strings on a line. */
typedef struct {
    const char *name, *ports; /* for messages */
    uint32_t n_ports, width;
    bool has_channels; /* after the ports, and not the flip-flops */
    char *values;      /* [width] */
} part;

/* Where a line has a bit of the stream, after the inputs. */
static uint32_t stream_place(const flt_codec *codec, uint32_t bit) {
    return bit % codec->n_inputs * codec->n_cycles + bit / codec->n_inputs;
}

static const char *width_hint(const flt_netlist *nl, const part *p, size_t width) {
    if (p->has_channels) return "";
    if (nl->sequential)
        return width == (size_t)p->n_ports + nl->n_flip_flops ? "; without scan, a pattern has no flip-flops" : "";
    if (width == p->n_ports)
        return "; the values of the flip-flops must follow, with no blank between, except under --sequential";
    if (width == (size_t)flt_data_input_count(nl) + nl->n_flip_flops + nl->n_responses)
        return "; a blank must part the stimulus from the response";
    if (width > p->width && nl->instance_pins.n) return "; for a file from release 0.1.0, try --cells-as-written";
    return "";
}

static flt_status read_part(const flt_lines *lines, flt_span field, const flt_netlist *nl, const part *p,
                            flt_error *err) {
    FLT_TRY(flt_values_read(lines, field, p->name, p->values, p->width, err));
    if (field.length == p->width) return FLT_OK;
    return flt_fail(err, FLT_ERR_INPUT, flt_lines_loc(lines, field.at),
                    "the %s has width %zu, but the netlist needs %" PRIu32 " (%s: %" PRIu32 ", %s: %" PRIu32 ")%s",
                    p->name, field.length, p->width, p->ports, p->n_ports,
                    p->has_channels ? "bits of the channels" : "flip-flops", p->width - p->n_ports,
                    width_hint(nl, p, field.length));
}

/* What the lines before the patterns say. */
typedef struct {
    flt_clock_list clocks;
    bool has_launch;
    const flt_codec *codec;
    char *stream; /* scratch, with a codec */
} heading;

static flt_status take_stream(const flt_lines *lines, flt_span field, const heading *h, const part *stimulus,
                              flt_error *err) {
    const char *bits = stimulus->values + stimulus->n_ports;
    const char *x = memchr(bits, 'X', flt_stream_length(h->codec));
    if (x)
        return flt_fail(err, FLT_ERR_INPUT, flt_lines_loc(lines, field.at + (x - stimulus->values)),
                        "an X on an input channel would spread over the chains; give 0 or 1");
    for (uint32_t bit = 0; bit < flt_stream_length(h->codec); bit++) h->stream[bit] = bits[stream_place(h->codec, bit)];
    return FLT_OK;
}

static flt_status append(const flt_lines *lines, const heading *h, const char *stimulus, const char *response,
                         flt_patterns *patterns, flt_error *err) {
    if (h->codec) {
        const char *unload = response ? response + patterns->netlist->n_outputs : NULL;
        return flt_patterns_append_stream(patterns, (flt_pin_pattern){stimulus, h->stream, response, unload}, err);
    }
    FLT_TRY(flt_patterns_check_load(patterns, stimulus, (flt_loc){lines->text->name, lines->number, 1}, err));
    return flt_patterns_append(patterns, stimulus, response, err);
}

static flt_status read_launch(const flt_lines *lines, flt_span field, const flt_patterns *patterns, char *stimulus,
                              flt_error *err) {
    const flt_netlist *nl = patterns->netlist;
    uint32_t width = flt_launch_column_count(&nl->test_access.procedure);
    flt_loc loc = flt_lines_loc(lines, field.at);
    FLT_TRY(flt_values_read(lines, field, "launch", stimulus + flt_data_input_count(nl), width, err));
    if (field.length == width) return flt_patterns_check_launch(patterns, stimulus, loc, err);
    return flt_fail(err, FLT_ERR_INPUT, loc,
                    "the launch has width %zu, but the netlist needs %" PRIu32 " (its inputs%s)", field.length, width,
                    nl->test_access.procedure.has_launch_pulse ? ", and then the pulse" : "");
}

static flt_status read_line(flt_lines *lines, const heading *h, const part *stimulus, const part *response,
                            flt_patterns *patterns, flt_error *err) {
    const flt_clock_list *clocks = &h->clocks;
    flt_span pulses = FLT_EMPTY_SPAN, launch = {lines->cursor, 0}, field = {lines->cursor, 0};
    bool is_idle = false;
    if (clocks->n) flt_lines_field(lines, &pulses);
    if (h->has_launch) flt_lines_field(lines, &launch);
    /* A netlist of constants has an empty stimulus. */
    if (stimulus->width) flt_lines_field(lines, &field);
    FLT_TRY(read_part(lines, field, patterns->netlist, stimulus, err));
    if (h->codec) FLT_TRY(take_stream(lines, field, h, stimulus, err));
    flt_pulses_insert(patterns->netlist, stimulus->values);
    if (clocks->n) FLT_TRY(flt_pulse_field_read(lines, pulses, clocks, stimulus->values, &is_idle, err));
    if (is_idle && patterns->netlist->sequential)
        return flt_fail(err, FLT_ERR_INPUT, flt_lines_loc(lines, pulses.at), FLT_NEEDS_PULSE);
    if (h->has_launch) FLT_TRY(read_launch(lines, launch, patterns, stimulus->values, err));
    bool has_response = flt_lines_field(lines, &field);
    if (has_response) FLT_TRY(read_part(lines, field, patterns->netlist, response, err));
    if (flt_lines_field(lines, &field))
        return flt_fail(err, FLT_ERR_INPUT, flt_lines_loc(lines, field.at),
                        "'%.*s' follows the response; open a comment with #", FLT_SHOW(field));
    FLT_TRY(append(lines, h, stimulus->values, has_response ? response->values : NULL, patterns, err));
    return is_idle ? flt_patterns_mark_idle(patterns, err) : FLT_OK;
}

/* Some builds of Atalanta write bare stimuli, and END after them. */
static bool is_closing_line(flt_lines lines) {
    flt_span field;
    flt_lines_field(&lines, &field);
    return flt_span_spells(field, "end") && !flt_lines_more(&lines) && !flt_lines_next(&lines);
}

bool flt_plain_recognize(const flt_text *text) { return flt_text_has_version(text, "patterns"); }

/* 1 if the file does not say. */
static uint32_t version_of(const flt_text *text) {
    flt_lines lines = flt_lines_of(text);
    flt_span field;
    uint32_t version = 0;
    if (!flt_plain_recognize(text)) return 1;
    flt_lines_next(&lines);
    flt_lines_field(&lines, &field);
    return flt_lines_field(&lines, &field) && flt_span_number(field, &version) ? version : 1;
}

/* Moves past the next line if that is just the word. */
static bool take_line(flt_lines *lines, const char *word) {
    flt_lines ahead = *lines;
    flt_span field;
    if (!flt_lines_next(&ahead) || !flt_lines_field(&ahead, &field) || !flt_span_spells(field, word) ||
        flt_lines_more(&ahead))
        return false;
    *lines = ahead;
    return true;
}

static bool clock_list_follows(flt_lines lines) {
    flt_span field;
    return flt_lines_next(&lines) && flt_lines_field(&lines, &field) && flt_span_spells(field, "clocks");
}

static flt_status read_heading(flt_lines *lines, uint32_t version, heading *h, flt_patterns *patterns, flt_error *err) {
    if (version >= FLT_PLAIN_CODEC_VERSION) {
        FLT_TRY(flt_codec_line_read(lines, patterns, err));
        h->codec = patterns->scan->codec;
    }
    patterns->has_masks = take_line(lines, "masks");
    h->has_launch = take_line(lines, "launch");
    if (!h->has_launch && (!(h->codec || patterns->has_masks) || clock_list_follows(*lines))) {
        FLT_TRY(flt_clock_list_read(lines, &h->clocks, err));
        h->has_launch = take_line(lines, "launch");
    }
    if (!h->has_launch || flt_launch_column_count(&h->clocks.netlist->test_access.procedure)) return FLT_OK;
    return flt_fail(err, FLT_ERR_INPUT, (flt_loc){lines->text->name, lines->number, 1},
                    "these patterns change their inputs after a launch; give --fault-model transition and "
                    "--change-inputs");
}

static flt_status read_patterns(flt_lines *lines, heading *h, flt_patterns *patterns, flt_error *err) {
    const flt_netlist *nl = patterns->netlist;
    uint32_t n_inputs = flt_data_input_count(nl),
             n_loaded = h->codec ? flt_stream_length(h->codec) : flt_loaded_count(nl);
    uint32_t n_unloaded = h->codec ? flt_unload_length(patterns->scan) : flt_loaded_count(nl);
    size_t stimulus_room = (size_t)nl->n_stimuli + n_loaded, response_room = (size_t)nl->n_responses + n_unloaded;
    char *values = FLT_NEW(char, stimulus_room + response_room + n_loaded);
    if (!values) return flt_fail_memory(err);
    part stimulus = {"stimulus", "inputs", n_inputs, n_inputs + n_loaded, h->codec, values};
    part response = {
        "response", "outputs", nl->n_outputs, nl->n_outputs + n_unloaded, h->codec, values + stimulus_room};
    h->stream = response.values + response_room;
    flt_status status = FLT_OK;
    while (status == FLT_OK && flt_lines_next(lines) && !is_closing_line(*lines))
        status = read_line(lines, h, &stimulus, &response, patterns, err);
    free(values);
    if (status != FLT_OK || patterns->n_patterns) return status;
    return flt_fail(err, FLT_ERR_INPUT, (flt_loc){.file = lines->text->name},
                    "the file has no patterns; each is a line of 0, 1 and X, of width %" PRIu32, stimulus.width);
}

flt_status flt_plain_read(const flt_text *text, flt_patterns *patterns, flt_error *err) {
    flt_lines lines = flt_lines_of(text);
    FLT_TRY(flt_lines_optional_version(&lines, "patterns", FLT_PLAIN_CODEC_VERSION, err));
    uint32_t version = version_of(text);
    heading h = {.clocks.netlist = patterns->netlist};
    flt_status status = version >= FLT_PLAIN_CLOCKS_VERSION ? read_heading(&lines, version, &h, patterns, err) : FLT_OK;
    if (status == FLT_OK) status = read_patterns(&lines, &h, patterns, err);
    if (status == FLT_ERR_INPUT && version >= FLT_PLAIN_CLOCKS_VERSION)
        patterns->needs.n_captures = flt_pulse_fields_need_captures(text, patterns->netlist);
    return status;
}
