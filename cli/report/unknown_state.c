#include "cli/report/unknown_state.h"

#include "cli/report/table.h"

#include <inttypes.h>
#include <stdlib.h>

enum { MAX_NAMED = 10 };

flt_status flt_unknown_state_find(const flt_netlist *netlist, const flt_circuit *circuit, const flt_patterns *patterns,
                                  flt_unknown_state *state, flt_error *err) {
    flt_netlist_info info = {0};
    flt_netlist_get_info(netlist, &info);
    *state = (flt_unknown_state){flt_must_alloc(info.n_flip_flops, sizeof *state->names), 0, info.n_flip_flops};
    uint32_t *n_pulses = flt_must_alloc(info.n_flip_flops, sizeof *n_pulses);
    flt_status status = flt_sequence_first_known(circuit, patterns, n_pulses, err);
    for (uint32_t i = 0; status == FLT_OK && i < info.n_flip_flops; i++)
        if (n_pulses[i] == FLT_NONE) state->names[state->n_names++] = flt_netlist_flip_flop_name(netlist, i);
    free(n_pulses);
    return status;
}

void flt_unknown_state_print(const flt_unknown_state *state, FILE *out) {
    if (!state->n_names) return;
    flt_memstream memstream;
    FILE *line = flt_memstream_open(&memstream);
    fprintf(line, "%" PRIu32 " of %" PRIu32 " flip-flops never leave%s X:", state->n_names, state->n_flip_flops,
            state->n_names == 1 ? "s" : "");
    for (uint32_t i = 0; i < state->n_names && i < MAX_NAMED; i++) fprintf(line, " %s", state->names[i]);
    if (state->n_names > MAX_NAMED) fprintf(line, " and %" PRIu32 " more", state->n_names - MAX_NAMED);
    char *text = flt_memstream_close(&memstream);
    fputc('\n', out);
    flt_print_wrapped(out, 0, text);
    free(text);
}

void flt_unknown_state_put(const flt_unknown_state *state, json_t *report) {
    flt_json_put(report, "never_known", flt_json_texts(state->names, state->n_names));
}
