#include "sim/tester/flush_test.h"

flt_faulty_chains flt_die_faulty_chains(flt_die *die, uint32_t row, const flt_faulty_chain *instead) {
    const flt_scan *scan = die->tester->scan;
    size_t n = 0;
    for (uint32_t i = 0; i < flt_flush_row_chain_count(scan, row); i++) {
        uint32_t chain = flt_flush_row_chain(scan, row, i);
        flt_faulty_chain own = {chain, die->chains[chain].path_defects.at, die->chains[chain].path_defects.n};
        die->faulty[n] = instead && instead->chain == chain ? *instead : own;
        n += die->faulty[n].n_path_defects > 0;
    }
    return (flt_faulty_chains){die->faulty, n};
}

/* A bit of the stream that a chain gets in its flush: the lead, the load and the trail, in one run. */
static bool flush_stream_bit(const flt_tester *tester, uint32_t chain, uint32_t index) {
    uint32_t length = flt_chain_length(tester->scan, chain), n_lead = flt_ends_lead(&tester->ends, chain);
    if (index >= n_lead && index < n_lead + length) return flt_flush_bit(tester->program, chain, index - n_lead);
    return tester->ends.in_flush[tester->ends.at[chain] + (index < n_lead ? index : index - length)];
}

static void add_flush_errors(flt_die *die, const flt_faulty_chain *faulty, uint32_t n_cells) {
    flt_path path = flt_die_path(die, faulty->chain);
    path.path_defects = faulty->path_defects;
    path.n_path_defects = faulty->n_path_defects;
    path.first_word = 0;
    path.n_lead = flt_ends_lead(&die->tester->ends, faulty->chain);
    path.length += path.n_lead;
    flt_rails *bits = (flt_rails *)die->stream;
    for (uint32_t i = 0; i < path.length; i++)
        bits[i] = flt_rails_of(flush_stream_bit(die->tester, faulty->chain, i) ? FLT_ONE : FLT_ZERO);
    flt_path_shift(&path, FLT_PHASE_FLUSH, (flt_cell_range){0, path.length}, die->stream, (flt_shape){1, true});
    for (uint32_t c = 0; c < n_cells; c++) {
        bool sent = flush_stream_bit(die->tester, faulty->chain, path.n_lead + c);
        die->flush_errors[c] = flt_rails_xor(die->flush_errors[c], flt_rails_invert(bits[path.n_lead + c], sent));
    }
}

const flt_rails *flt_die_flush(flt_die *die, uint32_t row, flt_faulty_chains faulty) {
    uint32_t n_cells = flt_flush_row_length(die->tester->scan, row);
    for (uint32_t c = 0; c < n_cells; c++) die->flush_errors[c] = flt_rails_of(FLT_ZERO);
    for (size_t i = 0; i < faulty.n; i++)
        if (flt_flush_row_shows(die->tester->scan, row, faulty.at[i].chain))
            add_flush_errors(die, &faulty.at[i], n_cells);
    return die->flush_errors;
}
