/* Numbers the points of a test program. */
#include "model/program.h"

#include "base/bits.h"

#include <string.h>

static bool number_outputs(flt_program *program) {
    const flt_netlist *nl = program->netlist;
    for (uint32_t output = 0; output < nl->n_outputs; output++) {
        const char *name = flt_names_get(&nl->names, nl->output_name[output]);
        uint32_t point = flt_names_add(&program->output_names, name, strlen(name));
        if (point == FLT_NONE) return false;
        program->output_point[output] = point;
        program->first_output[point] = FLT_NONE;
    }
    program->n_output_points = program->output_names.n;
    for (uint32_t output = nl->n_outputs; output-- > 0;) {
        uint32_t *first = &program->first_output[program->output_point[output]];
        program->next_output[output] = *first;
        *first = output;
    }
    return true;
}

static bool number_channels(flt_program *program) {
    const flt_scan *scan = program->scan;
    for (uint32_t channel = 0; channel <= scan->n_channels; channel++)
        program->channel_at[channel] = program->n_output_points + scan->unload_at[channel];
    program->n_points = program->channel_at[scan->n_channels];

    program->point_channel = FLT_NEW(uint32_t, program->n_points);
    if (!program->point_channel) return false;
    uint32_t point = 0;
    while (point < program->n_output_points) program->point_channel[point++] = FLT_NONE;
    for (uint32_t channel = 0; channel < scan->n_channels; channel++)
        while (point < program->channel_at[channel + 1]) program->point_channel[point++] = channel;
    return true;
}

static bool lay_out(flt_program *program) {
    uint32_t n_outputs = program->netlist->n_outputs;
    program->channel_at = FLT_NEW(uint32_t, (size_t)program->scan->n_channels + 1);
    program->output_point = FLT_NEW(uint32_t, n_outputs);
    program->first_output = FLT_NEW(uint32_t, n_outputs);
    program->next_output = FLT_NEW(uint32_t, n_outputs);
    if (!program->channel_at || !program->output_point || !program->first_output || !program->next_output) return false;
    if (!number_outputs(program) || !number_channels(program)) return false;
    if (!flt_compactor_init_channels(&program->compactor, program->scan, program->n_output_points)) return false;

    size_t n_words;
    if (__builtin_mul_overflow(program->n_words, program->n_points, &n_words)) return false;
    program->expected = flt_array_new(n_words, 2 * sizeof(uint64_t));
    if (!program->expected) return false;
    program->compared = program->expected + n_words;
    flt_prefer_huge_pages(program->expected, 2 * n_words * sizeof(uint64_t));
    return true;
}

flt_status flt_program_new(const flt_scan *scan, uint32_t n_patterns, size_t n_words, flt_program **program,
                           flt_error *err) {
    *program = NULL;
    flt_program *made = FLT_NEW(flt_program, 1);
    if (!made) return flt_fail_memory(err);
    *made = (flt_program){.netlist = scan->netlist, .scan = scan, .n_patterns = n_patterns, .n_words = n_words};
    if (!lay_out(made)) {
        flt_program_free(made);
        return flt_fail_memory(err);
    }
    *program = made;
    return FLT_OK;
}

void flt_program_free(flt_program *program) {
    if (!program) return;
    free(program->channel_at);
    free(program->output_point);
    free(program->first_output);
    free(program->next_output);
    free(program->point_channel);
    flt_names_release(&program->output_names);
    flt_compactor_release(&program->compactor);
    free(program->expected);
    free(program);
}

bool flt_flush_row_expected(const flt_patterns *patterns, const flt_scan *scan, uint32_t row, uint32_t cell) {
    bool sum = scan->codec && scan->codec->inverts[flt_flush_row_channel(scan, row)];
    for (uint32_t i = 0; i < flt_flush_row_chain_count(scan, row); i++) {
        uint32_t chain = flt_flush_row_chain(scan, row, i), length = flt_chain_length(scan, chain);
        bool overruns = scan->codec && cell >= length;
        sum ^= overruns ? flt_codec_scan_in(scan->codec, chain)[cell - length] == FLT_XAG_ONE
                        : flt_patterns_flush_bit(patterns, scan, chain, cell);
        sum ^= flt_chain_inverts(scan, chain);
    }
    return sum;
}

uint32_t flt_program_point_count(const flt_program *program) { return program->n_points; }

bool flt_program_get_point(const flt_program *program, uint32_t point, flt_point_info *info) {
    if (point >= program->n_points) return false;
    flt_point_info ours = {.channel = program->point_channel[point], .cell = FLT_NONE};
    if (ours.channel == FLT_NONE)
        ours.output = flt_names_get(&program->output_names, point);
    else
        ours.cell = point - program->channel_at[ours.channel];
    if (info) *info = ours;
    return true;
}

char flt_program_expected(const flt_program *program, uint32_t point, uint32_t pattern) {
    size_t plane = point * program->n_words;
    if (point >= program->n_points || pattern >= program->n_patterns || !flt_bit(program->compared + plane, pattern))
        return 'X';
    return flt_bit(program->expected + plane, pattern) ? '1' : '0';
}
