#include "netlist/sequence.h"

#include <string.h>

char *flt_sequence_add_row(flt_sequence *s) {
    if (!FLT_RESERVE(s->letters, s->letters.n + s->width + 1)) return NULL;
    s->letters.n += s->width;
    return memset(s->letters.at + s->letters.n - s->width, 'X', s->width);
}

bool flt_sequence_shifts_in(const flt_sequence *s, uint32_t row) {
    return row == FLT_NONE || memchr(flt_sequence_row(s, row), FLT_ROW_SCAN_BIT, s->width);
}

flt_load flt_sequence_load(const flt_sequence *s, flt_load_kind kind, uint32_t n_bits) {
    uint32_t n_before = kind == FLT_WHOLE_LOAD || kind == FLT_FLUSH_LOAD ? s->n_before : 0;
    uint32_t n_after = kind == FLT_WHOLE_LOAD || kind == FLT_LOAD_AFTER_FLUSH ? s->n_after : 0;
    uint32_t plain = flt_sequence_shift_row(s);
    for (uint32_t row = plain - n_before; row <= plain + n_after; row++)
        n_bits -= n_bits && row != plain && flt_sequence_shifts_in(s, row);
    return (flt_load){n_before, n_bits, n_before + n_bits + n_after};
}

uint32_t flt_load_row(const flt_sequence *s, flt_load load, uint32_t cycle) {
    if (cycle < load.n_before) return s->n_set_up + cycle;
    cycle -= load.n_before;
    return cycle < load.n_plain ? FLT_NONE : flt_sequence_shift_row(s) + 1 + cycle - load.n_plain;
}
