#include "diag/signature/dictionary.h"

#include "base/random.h"
#include "base/threads.h"

static uint64_t digest_of(const uint32_t *syndrome, size_t n_words) {
    uint64_t digest = 0;
    for (size_t i = 0; i < n_words; i++)
        if (syndrome[i]) digest ^= flt_splitmix(0, i << FLT_WORD_BITS | syndrome[i]);
    return digest;
}

static flt_tally tally_of(const uint32_t *observed, const uint32_t *simulated, size_t n_words) {
    flt_tally tally = {0};
    for (size_t i = 0; i < n_words; i++) {
        if (!(observed[i] | simulated[i])) continue;
        tally.tfsf += flt_popcount(observed[i] & simulated[i]);
        tally.tfsp += flt_popcount(observed[i] & ~simulated[i]);
        tally.tpsf += flt_popcount(~observed[i] & simulated[i]);
    }
    return tally;
}

typedef struct {
    flt_die die;
    uint32_t *syndrome;
    uint64_t *fails, *any_fails; /* planes over the patterns */
} worker;

static bool fill_entry(worker *w, const flt_matrix *matrix, const uint32_t *observed, flt_entry *entry) {
    const flt_program *program = matrix->storage.program;
    flt_die *die = &w->die;
    if (!flt_overlay_stick(&die->overlay, entry->leader)) return false;
    flt_die_settle(die);
    memset(w->syndrome, 0, matrix->storage.n_words * sizeof *w->syndrome);
    memset(w->any_fails, 0, program->n_words * sizeof *w->any_fails);
    for (uint32_t i = 0; i < die->n_touched; i++) {
        const uint64_t *row = flt_die_observe(die, die->touched[i]);
        for (size_t word = 0; word < program->n_words; word++) {
            w->fails[word] = flt_failing_lanes(program, die->touched[i], word, flt_row_get(row, word, die->shape));
            w->any_fails[word] |= w->fails[word];
        }
        flt_matrix_add_plane(matrix, die->touched[i], w->fails, w->syndrome);
    }
    flt_overlay_discard(&die->overlay);
    flt_die_forget_touched(die);

    for (size_t word = 0; word < program->n_words; word++)
        entry->n_failing_patterns += flt_popcount(w->any_fails[word]);
    entry->digest = digest_of(w->syndrome, matrix->storage.n_words);
    if (observed) entry->tally = tally_of(observed, w->syndrome, matrix->storage.n_words);
    return true;
}

bool flt_dictionary_init(flt_dictionary *dictionary, const flt_tester *tester, const flt_matrix *matrix,
                         const uint32_t *syndrome, uint32_t n_threads) {
    uint32_t n = tester->faults.at[flt_line_count(tester->circuit)];
    flt_entry *entries = FLT_NEW(flt_entry, n);
    *dictionary = (flt_dictionary){tester, matrix, entries, n};
    if (!entries) return false;
    bool ok = true;
#pragma omp parallel num_threads(flt_thread_count(n_threads)) reduction(&& : ok)
    {
        worker w = {.syndrome = FLT_NEW(uint32_t, matrix->storage.n_words),
                    .fails = FLT_NEW(uint64_t, tester->program->n_words),
                    .any_fails = FLT_NEW(uint64_t, tester->program->n_words)};
        ok = flt_die_init(&w.die, tester, false) && w.syndrome && w.fails && w.any_fails;
#pragma omp for schedule(dynamic, 64)
        for (uint32_t i = 0; i < n; i++) {
            entries[i].leader = tester->faults.leaders[i];
            ok = ok && fill_entry(&w, matrix, syndrome, &entries[i]);
        }
        flt_die_release(&w.die);
        free(w.syndrome);
        free(w.fails);
        free(w.any_fails);
    }
    return ok;
}

static void intersect(flt_reading *reading, const flt_faillog *other) {
    flt_faillog *log = reading->log;
    for (uint32_t point = 0; point < log->program->n_points; point++) {
        if (!log->fails[point] && !other->fails[point]) continue;
        for (size_t w = 0; w < log->program->n_words; w++) {
            reading->ambiguous |= flt_log_lanes(log, point, w) != flt_log_lanes(other, point, w);
            if (log->fails[point]) log->fails[point][w] &= flt_log_lanes(other, point, w);
        }
    }
}

/* A matching digest only proposes a fault. This confirms it on the whole syndrome. */
static bool confirm(const flt_dictionary *dictionary, flt_fault leader, const uint32_t *syndrome, uint32_t *scratch,
                    flt_reading *reading) {
    flt_defect defect = flt_stuck_defect(leader);
    flt_faillog *log;
    if (flt_inject(dictionary->tester, &defect, 1, &(flt_inject_params){.no_flush = true}, &log, NULL) != FLT_OK)
        return false;
    if (!flt_unexplained_bits(dictionary->matrix, syndrome, log, scratch)) {
        if (!reading->log) {
            reading->log = log;
            return true;
        }
        intersect(reading, log);
    }
    flt_faillog_free(log);
    return true;
}

bool flt_dictionary_look_up(const flt_dictionary *dictionary, const uint32_t *syndrome, uint32_t *scratch,
                            flt_reading *reading) {
    uint64_t digest = digest_of(syndrome, dictionary->matrix->storage.n_words);
    for (uint32_t i = 0; i < dictionary->n_entries; i++) {
        const flt_entry *entry = &dictionary->entries[i];
        if (entry->digest == digest && !confirm(dictionary, entry->leader, syndrome, scratch, reading)) return false;
    }
    return true;
}
