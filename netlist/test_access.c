#include "netlist/test_access.h"

#include <stdlib.h>

void flt_test_access_release(flt_test_access *test_access) {
    for (uint32_t i = 0; i < test_access->n_buses; i++) free(test_access->buses[i].name);
    free(test_access->ports);
    free(test_access->buses);
    free(test_access->chains);
    free(test_access->cells);
    free(test_access->shift_sites);
    free(test_access->flip_flop_sites);
    free(test_access->freezing_pins);
    flt_codec_free(test_access->codec);
    free(test_access->harm);
    free(test_access->copies);
    free(test_access->sequence.letters.at);
    free(test_access->procedure.clocks);
    free(test_access->procedure.crosses);
    free(test_access->procedure.in_group);
    free(test_access->procedure.end_races);
    free(test_access->procedure.links);
}

int flt_shift_site_compare(const void *a, const void *b) {
    uint32_t left = ((const flt_shift_site *)a)->site, right = ((const flt_shift_site *)b)->site;
    return (left > right) - (left < right);
}

bool flt_test_access_steps(const flt_test_access *test_access) {
    const flt_sequence *s = &test_access->sequence;
    if (!test_access->codec || !flt_sequence_steps(s)) return flt_sequence_steps(s);
    for (uint32_t row = s->n_set_up; row < flt_sequence_end(s); row++)
        for (uint32_t port = 0; row != flt_sequence_shift_row(s) && port < s->width; port++)
            if (flt_sequence_row(s, row)[port] == FLT_ROW_PULSE && !test_access->ports[port].only_shifts) return true;
    return false;
}

flt_load flt_test_access_load(const flt_test_access *test_access, flt_load_kind kind, uint32_t n_bits) {
    return flt_sequence_load(&test_access->sequence, flt_test_access_steps(test_access) ? kind : FLT_WHOLE_LOAD,
                             n_bits);
}
