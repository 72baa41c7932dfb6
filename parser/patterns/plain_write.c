/* Writes our own pattern files (plain.h), and responses alone. */
#include "model/streams.h"
#include "parser/patterns/codec_line.h"
#include "parser/patterns/formats.h"
#include "parser/patterns/plain.h"
#include "parser/patterns/pulse_field.h"

/* NULL unless the patterns are compressed. */
static const flt_codec *codec_of(const flt_pattern_writer *writer) {
    return writer->source && writer->source->scan ? writer->source->scan->codec : NULL;
}

/* With a codec, the writer's state has room for the unload bits. */
static flt_status begin_responses(flt_pattern_writer *writer, flt_error *err) {
    if (!codec_of(writer)) return FLT_OK;
    writer->state = FLT_NEW(char, flt_unload_length(writer->source->scan));
    return writer->state ? FLT_OK : flt_fail_memory(err);
}

static void add_response(flt_pattern_writer *writer, const char *stimulus, const char *response) {
    (void)stimulus;
    const flt_netlist *nl = writer->netlist;
    fwrite(response, 1, nl->n_outputs + (writer->state ? 0 : flt_loaded_count(nl)), writer->out);
    if (writer->state) {
        if (!writer->unload) flt_patterns_spell_unload(writer->source, writer->n_written, response, writer->state);
        fwrite(writer->unload ? writer->unload : writer->state, 1, flt_unload_length(writer->source->scan),
               writer->out);
    }
    putc('\n', writer->out);
}

static void put_stream(const flt_pattern_writer *writer) {
    const flt_codec *codec = codec_of(writer);
    const uint64_t *stream = flt_patterns_streams(writer->source, writer->n_written / 64);
    for (uint32_t channel = 0; channel < codec->n_inputs; channel++)
        for (uint32_t bit = channel; bit < flt_stream_length(codec); bit += codec->n_inputs)
            putc(stream[bit] >> writer->n_written % 64 & 1 ? '1' : '0', writer->out);
}

static void put_launch(FILE *out, const flt_netlist *nl, const char *stimulus) {
    const flt_procedure *p = &nl->test_access.procedure;
    for (uint32_t i = 0; i < p->n_launch_inputs; i++) putc(stimulus[flt_launch_column(nl, i)], out);
    if (p->has_launch_pulse) putc(stimulus[flt_launch_pulse_column(nl)], out);
    putc(' ', out);
}

void flt_plain_add(flt_pattern_writer *writer, const char *stimulus, const char *response) {
    const flt_netlist *nl = writer->netlist;
    if (nl->test_access.procedure.n_clocks) flt_pulse_field_write(writer->out, nl, stimulus);
    if (writer->spells_launch) put_launch(writer->out, nl, stimulus);
    fwrite(stimulus, 1, flt_data_input_count(nl), writer->out);
    if (writer->state)
        put_stream(writer);
    else
        fwrite(stimulus + nl->n_inputs, 1, flt_loaded_count(nl), writer->out);
    putc(' ', writer->out);
    add_response(writer, stimulus, response);
}

static flt_status begin(flt_pattern_writer *writer, flt_error *err) {
    FLT_TRY(begin_responses(writer, err));
    bool has_clocks = writer->netlist->test_access.procedure.n_clocks;
    if (codec_of(writer)) {
        fprintf(writer->out, "patterns %d\n", FLT_PLAIN_CODEC_VERSION);
        flt_codec_line_write(writer->out, writer->source->scan);
    } else if (has_clocks || writer->spells_launch || writer->has_masks) {
        fprintf(writer->out, "patterns %d\n", FLT_PLAIN_CLOCKS_VERSION);
    }
    if (writer->has_masks) fputs("masks\n", writer->out);
    if (has_clocks) flt_clock_list_write(writer->out, writer->netlist);
    if (writer->spells_launch) fputs("launch\n", writer->out);
    return FLT_OK;
}

const flt_pattern_printer flt_plain_printer = {
    .name = "plain", .declares_masks = true, .begin = begin, .add = flt_plain_add, .release = free};
const flt_pattern_printer flt_response_printer = {
    .name = "responses", .begin = begin_responses, .add = add_response, .release = free};
