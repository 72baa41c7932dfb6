#include "diag/match/residue.h"

#include "sim/tester/inject.h"

static void add_flush(flt_match *match, uint32_t row, flt_faillog *residue) {
    const flt_scan *scan = residue->program->scan;
    const flt_rails *failing = flt_die_flush(&match->die, row, flt_die_faulty_chains(&match->die, row, NULL));
    for (uint32_t cell = 0; cell < flt_flush_row_length(scan, row); cell++) {
        uint32_t index = scan->flush_at[row] + cell;
        if (flt_bit(match->log->flush_fails, index) ? failing[cell].zeros : failing[cell].ones)
            flt_bit_set(residue->flush_fails, index);
    }
}

flt_faillog *flt_residue_of_match(flt_match *match) {
    const flt_program *program = match->log->program;
    flt_faillog *residue;
    if (flt_faillog_new(program, &residue, NULL) != FLT_OK) return NULL;
    for (uint32_t row = 0; row < program->scan->n_flush_rows; row++)
        if (flt_mismatches(match->row_fit[row])) add_flush(match, row, residue);
    for (uint32_t i = 0; i < match->n_wrong; i++) {
        uint64_t *plane = flt_faillog_plane(residue, match->wrong[i]);
        if (!plane) {
            flt_faillog_free(residue);
            return NULL;
        }
        memcpy(plane, flt_match_residue(match, match->wrong[i]), program->n_words * sizeof *plane);
    }
    return residue;
}

bool flt_residue_from_log(const flt_faillog *log, flt_faillog *simulated) {
    const flt_program *program = log->program;
    for (size_t w = 0; w < flt_flush_words(log); w++)
        simulated->flush_fails[w] = log->has_flush ? simulated->flush_fails[w] ^ log->flush_fails[w] : 0;
    for (uint32_t point = 0; point < program->n_points; point++) {
        if (!log->fails[point] && !simulated->fails[point]) continue;
        uint64_t *plane = flt_faillog_plane(simulated, point);
        if (!plane) return false;
        for (size_t w = 0; w < program->n_words; w++) {
            uint64_t fails = flt_log_lanes(log, point, w);
            plane[w] = (plane[w] ^ fails) & (flt_prefix_word(log->truncated, w) | fails);
        }
    }
    return true;
}

flt_status flt_residue_by_injection(const flt_tester *tester, const flt_faillog *log, const flt_defect *defects,
                                    size_t n_defects, uint64_t defect_seed, flt_faillog **residue) {
    flt_inject_params test = {.defect_seed = defect_seed, .no_flush = !log->has_flush};
    FLT_TRY(flt_inject(tester, defects, n_defects, &test, residue, NULL));
    if (flt_residue_from_log(log, *residue)) return FLT_OK;
    flt_faillog_free(*residue);
    *residue = NULL;
    return FLT_ERR_MEMORY;
}

static uint64_t drop_bits(uint64_t *plane, const uint64_t *dropped, size_t n_words) {
    uint64_t n = 0;
    for (size_t w = 0; dropped && w < n_words; w++) {
        n += flt_popcount(dropped[w]);
        plane[w] &= ~dropped[w];
    }
    return n;
}

uint64_t flt_residue_drop_unknown(flt_faillog *residue) {
    const flt_program *program = residue->program;
    uint64_t n = drop_bits(residue->flush_fails, residue->unknown.flush, flt_flush_words(residue));
    for (uint32_t point = 0; residue->unknown.scan && point < program->n_points; point++)
        n += drop_bits(residue->fails[point], residue->unknown.scan[point], program->n_words);
    return n;
}

static void add_word(flt_fit *fit, uint64_t fails, uint64_t differs) {
    if (!(fails | differs)) return;
    fit->tfsf += flt_popcount(fails & ~differs);
    fit->tfsp += flt_popcount(fails & differs);
    fit->tpsf += flt_popcount(~fails & differs);
}

flt_fit flt_residue_fit(const flt_faillog *log, const flt_faillog *residue) {
    const flt_program *program = log->program;
    flt_fit fit = {0};
    for (size_t w = 0; w < flt_flush_words(log); w++) add_word(&fit, log->flush_fails[w], residue->flush_fails[w]);
    for (uint32_t point = 0; point < program->n_points; point++)
        for (size_t w = 0; (log->fails[point] || residue->fails[point]) && w < program->n_words; w++)
            add_word(&fit, flt_log_lanes(log, point, w), flt_log_lanes(residue, point, w));
    return fit;
}
