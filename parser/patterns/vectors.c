/* A line for each cycle of a tester: its inputs, a blank, and the outputs that it expects. */
#include "parser/patterns/cycles.h"

#include <inttypes.h>

/* A tester must drive something, so an input that does not matter is 0. */
static void put_cycle(flt_pattern_writer *writer) {
    const flt_cycles *c = writer->state;
    for (size_t i = 0; i < c->pins.inputs.n; i++) putc(c->inputs[i] == 'X' ? '0' : c->inputs[i], writer->out);
    fprintf(writer->out, " %.*s\n", (int)c->pins.outputs.n, c->outputs);
}

static flt_status begin(flt_pattern_writer *writer, flt_error *err) {
    FLT_TRY(flt_cycles_begin(writer, put_cycle, err));
    const flt_pinout *pins = &((flt_cycles *)writer->state)->pins;
    fputs("# vectors 1\n# inputs", writer->out);
    for (size_t i = 0; i < pins->inputs.n; i++) fprintf(writer->out, " %s", flt_pin_name(pins, &pins->inputs.at[i]));
    fputs("\n# outputs", writer->out);
    for (size_t i = 0; i < pins->outputs.n; i++) fprintf(writer->out, " %s", flt_pin_name(pins, &pins->outputs.at[i]));
    for (size_t i = 0; i < pins->inputs.n; i++)
        if (pins->inputs.at[i].is_clock && pins->inputs.at[i].shift == '1')
            fprintf(writer->out, "\n# rests-at-1 %s", flt_pin_name(pins, &pins->inputs.at[i]));
    if (pins->updates)
        fprintf(writer->out, "\n# pulses-last %s", flt_pin_name(pins, &pins->inputs.at[pins->edt_clock]));
    putc('\n', writer->out);
    flt_cycles_put_flush(writer);
    return FLT_OK;
}

static void add(flt_pattern_writer *writer, const char *stimulus, const char *response) {
    fprintf(writer->out, "# pattern %" PRIu32 "\n", writer->n_written);
    flt_cycles_put_pattern(writer, stimulus, response);
}

const flt_pattern_printer flt_vector_printer = {.name = "vectors",
                                                .suffix = ".vectors",
                                                .shifts = true,
                                                .begin = begin,
                                                .add = add,
                                                .end = flt_cycles_put_last_unload,
                                                .release = flt_cycles_free};
