/* Our own pattern files: on each line a stimulus, and perhaps the response that it should give. They are written with
 * no heading, so line n + 1 is pattern n, and may be read with the heading "patterns 1". */
#include "parser/patterns/formats.h"
#include "parser/patterns/values.h"

#include <inttypes.h>

enum { VERSION = 1 };

/* One of the two strings on a line. */
typedef struct {
    const char *name, *ports; /* for messages */
    uint32_t n_ports, width;
    char *values; /* [width] */
} part;

static const char *width_hint(const flt_netlist *nl, const part *p, size_t width) {
    if (width == p->n_ports) return "; the values of the flip-flops must follow, with no blank between";
    if (width == (size_t)nl->n_stimuli + nl->n_responses) return "; a blank must part the stimulus from the response";
    if (width > p->width && nl->instance_pins.n) return "; for a file from release 0.1.0, try --cells-as-written";
    return "";
}

static flt_status read_part(const flt_lines *lines, flt_span field, const flt_netlist *nl, const part *p,
                            flt_error *err) {
    FLT_TRY(flt_values_read(lines, field, p->name, p->values, p->width, err));
    if (field.length == p->width) return FLT_OK;
    return flt_fail(
        err, FLT_ERR_INPUT, flt_lines_loc(lines, field.at),
        "the %s has width %zu, but the netlist needs %" PRIu32 " (%s: %" PRIu32 ", flip-flops: %" PRIu32 ")%s", p->name,
        field.length, p->width, p->ports, p->n_ports, nl->n_flip_flops, width_hint(nl, p, field.length));
}

static flt_status read_line(flt_lines *lines, const part *stimulus, const part *response, flt_patterns *patterns,
                            flt_error *err) {
    flt_span field;
    /* A netlist of constants has an empty stimulus. */
    if (stimulus->width && flt_lines_field(lines, &field))
        FLT_TRY(read_part(lines, field, patterns->netlist, stimulus, err));
    bool has_response = flt_lines_field(lines, &field);
    if (has_response) FLT_TRY(read_part(lines, field, patterns->netlist, response, err));
    if (flt_lines_field(lines, &field))
        return flt_fail(err, FLT_ERR_INPUT, flt_lines_loc(lines, field.at),
                        "'%.*s' follows the response; open a comment with #", FLT_SHOW(field));
    return flt_patterns_append(patterns, stimulus->values, has_response ? response->values : NULL, err);
}

/* Some builds of Atalanta write bare stimuli, and END after them. */
static bool is_closing_line(flt_lines lines) {
    flt_span field;
    flt_lines_field(&lines, &field);
    return flt_span_spells(field, "end") && !flt_lines_more(&lines) && !flt_lines_next(&lines);
}

bool flt_plain_recognize(const flt_text *text) { return flt_text_has_version(text, "patterns"); }

flt_status flt_plain_read(const flt_text *text, flt_patterns *patterns, flt_error *err) {
    const flt_netlist *nl = patterns->netlist;
    char *values = FLT_NEW(char, (size_t)nl->n_stimuli + nl->n_responses);
    if (!values) return flt_fail_memory(err);
    part stimulus = {"stimulus", "inputs", nl->n_inputs, nl->n_stimuli, values};
    part response = {"response", "outputs", nl->n_outputs, nl->n_responses, values + nl->n_stimuli};

    flt_lines lines = flt_lines_of(text);
    flt_status status = flt_lines_optional_version(&lines, "patterns", VERSION, err);
    while (status == FLT_OK && flt_lines_next(&lines) && !is_closing_line(lines))
        status = read_line(&lines, &stimulus, &response, patterns, err);
    free(values);
    if (status == FLT_OK && patterns->n_patterns == 0)
        return flt_fail(err, FLT_ERR_INPUT, (flt_loc){.file = text->name},
                        "the file has no patterns; each is a line of 0, 1 and X, of width %" PRIu32, nl->n_stimuli);
    return status;
}

static void add_response(flt_pattern_writer *writer, const char *stimulus, const char *response) {
    (void)stimulus;
    fwrite(response, 1, writer->netlist->n_responses, writer->out);
    putc('\n', writer->out);
}

void flt_plain_add(flt_pattern_writer *writer, const char *stimulus, const char *response) {
    fwrite(stimulus, 1, writer->netlist->n_stimuli, writer->out);
    putc(' ', writer->out);
    add_response(writer, stimulus, response);
}

const flt_pattern_printer flt_plain_printer = {.name = "plain", .add = flt_plain_add};
const flt_pattern_printer flt_response_printer = {.name = "responses", .add = add_response};
