#include "bist/monitor/table.h"

#include "sim/logic/circuit.h"
#include <string.h>

typedef struct {
    flt_test_table *table;
    const flt_patterns *patterns;
    char *vector;
} filler;

/* The simulator's stimulus has an X on each pad that a tester would leave alone. But a working circuit reads the pad,
 * and the response may depend on it, so the vector is taken from the patterns. */
static bool add_pattern(void *context, uint32_t pattern, const char *stimulus, const char *response) {
    const filler *f = context;
    flt_test_table *table = f->table;
    size_t width = table->netlist->n_responses;
    (void)stimulus;
    for (uint32_t i = 0; i < table->netlist->n_stimuli; i++)
        f->vector[i] = flt_rails_letter(flt_patterns_stimulus(f->patterns, i, pattern / 64), pattern % 64);
    uint32_t row = flt_names_add(&table->vectors, f->vector, table->netlist->n_stimuli);
    if (row == FLT_NONE || !FLT_PUSH(table->row_of, row)) return false;
    if (row < table->n_rows) return true;
    if (!FLT_RESERVE(table->responses, table->responses.n + width)) return false;
    memcpy(table->responses.at + table->responses.n, response, width);
    table->responses.n += width;
    table->n_rows++;
    return true;
}

flt_status flt_test_table_init(flt_test_table *table, const flt_circuit *circuit, const flt_patterns *patterns,
                               flt_error *err) {
    *table = (flt_test_table){.netlist = circuit->netlist, .has_x = patterns->has_x};
    if (!circuit->netlist->n_stimuli || !circuit->netlist->n_responses || !patterns->n_patterns)
        return flt_refuse(err, "a monitor needs an input, an output and a pattern");
    filler f = {table, patterns, FLT_NEW(char, circuit->netlist->n_stimuli)};
    if (!f.vector) return flt_fail_memory(err);
    flt_lsim_params params = {.on_response = add_pattern, .context = &f};
    flt_status status = flt_lsim_run(circuit, patterns, &params, NULL, err);
    free(f.vector);
    return status == FLT_ERR_CANCELLED ? flt_fail_memory(err) : status;
}

void flt_test_table_release(flt_test_table *table) {
    flt_names_release(&table->vectors);
    free(table->responses.at);
    free(table->row_of.at);
}

flt_status flt_test_table_patterns(const flt_test_table *table, const flt_netlist *nl, flt_patterns **patterns,
                                   flt_error *err) {
    flt_status status = flt_patterns_new(nl, patterns, err);
    for (uint32_t row = 0; status == FLT_OK && row < table->n_rows; row++)
        status = flt_patterns_append(*patterns, flt_test_vector(table, row), NULL, err);
    if (status == FLT_OK) return FLT_OK;
    flt_patterns_free(*patterns);
    *patterns = NULL;
    return status;
}
