#include "diag/signature/dictionary.h"

#include "base/random.h"
#include "base/threads.h"
#include "sim/tester/unload.h"

static uint64_t digest_word(size_t index, uint32_t bits) {
    return bits ? flt_splitmix(0, index << FLT_WORD_BITS | bits) : 0;
}

static uint64_t digest_of(const uint32_t *syndrome, size_t n_words) {
    uint64_t digest = 0;
    for (size_t i = 0; i < n_words; i++) digest ^= digest_word(i, syndrome[i]);
    return digest;
}

/* The taps as [word of a pattern][pattern][n_xors], since a fault fails a few points on many patterns. A shorter list
 * ends with FLT_NONE. */
static uint32_t *taps_by_point(const flt_matrix *matrix) {
    const flt_word_store *s = &matrix->storage;
    uint32_t *taps = FLT_NEW(uint32_t, matrix->n_words * s->n_xors), *to = taps;
    for (size_t first = 0; taps && first < s->n_pattern_words; first++)
        for (size_t word = first; word < matrix->n_words; word += s->n_pattern_words)
            for (unsigned i = 0; i < s->n_xors; i++)
                *to++ = i < matrix->n_taps[word] ? flt_matrix_taps(matrix, word)[i] : FLT_NONE;
    return taps;
}

/* The storage grows with the circuit, and the errors of a fault do not. So the counts follow each stored bit that an
 * error flips, and only the words with such flips are cleared. */
typedef struct {
    const flt_matrix *matrix;
    const uint32_t *taps;     /* by point */
    const uint32_t *observed; /* zeros, if the dictionary has no syndrome */
    flt_die die;
    uint32_t *syndrome; /* zeros between faults */
    uint32_t *flipped;  /* the word of each flip, until there are more than `max_flips` */
    size_t n_flips, max_flips;
    uint64_t *any_fails; /* a plane over the patterns */
} worker;

static bool worker_init(worker *w, const flt_tester *tester) {
    enum { WORDS_CLEARED_AT_ONCE = 16 };
    const flt_word_store *s = &w->matrix->storage;
    w->max_flips = s->n_words / WORDS_CLEARED_AT_ONCE;
    w->syndrome = FLT_NEW(uint32_t, s->n_words);
    w->flipped = FLT_NEW(uint32_t, w->max_flips + 1 + 64 * (size_t)s->n_xors);
    w->any_fails = FLT_NEW(uint64_t, s->program->n_words);
    return flt_die_init(&w->die, tester, false) && w->syndrome && w->flipped && w->any_fails;
}

static void worker_release(worker *w) {
    flt_die_release(&w->die);
    free(w->syndrome);
    free(w->flipped);
    free(w->any_fails);
}

/* Adds the errors of a point on 64 patterns to the syndrome, and to the two counts of its bits in the tally. */
static void add_errors(worker *w, uint32_t point, size_t first_pattern, uint64_t lanes, flt_tally *tally) {
    const flt_word_store *s = &w->matrix->storage;
    uint32_t position = w->matrix->position[point], n_xors = s->n_xors;
    const uint32_t *taps =
        w->taps + ((size_t)position / FLT_WORD_BITS * s->program->n_patterns + first_pattern) * n_xors;
    uint32_t *flipped = w->flipped + FLT_MIN(w->n_flips, w->max_flips + 1);
    int64_t n_more = 0, n_more_observed = 0;
    for (; lanes; lanes &= lanes - 1) {
        const uint32_t *tap = taps + (size_t)flt_lowest_bit(lanes) * n_xors, *end = tap + n_xors;
        for (; tap < end && *tap != FLT_NONE; tap++) {
            uint32_t word = *flipped++ = *tap / FLT_WORD_BITS, bit = 1U << (position + *tap) % FLT_WORD_BITS;
            int64_t change = (w->syndrome[word] ^= bit) & bit ? 1 : -1;
            n_more += change;
            n_more_observed += change * ((w->observed[word] & bit) != 0);
        }
    }
    w->n_flips = (size_t)(flipped - w->flipped);
    tally->tfsf += (uint64_t)n_more_observed;
    tally->tpsf += (uint64_t)(n_more - n_more_observed);
}

/* Returns the digest of what it clears, if that is wanted. */
static uint64_t clear_syndrome(worker *w, bool digests) {
    size_t n_words = w->matrix->storage.n_words;
    uint64_t digest = 0;
    if (w->n_flips > w->max_flips) {
        if (digests) digest = digest_of(w->syndrome, n_words);
        memset(w->syndrome, 0, n_words * sizeof *w->syndrome);
    } else {
        for (const uint32_t *word = w->flipped; word < w->flipped + w->n_flips; word++) {
            if (digests) digest ^= digest_word(*word, w->syndrome[*word]);
            w->syndrome[*word] = 0;
        }
    }
    w->n_flips = 0;
    return digest;
}

/* Adds what a settled die fails among the first n_patterns. Its block must start at pattern 0. */
static void add_die(worker *w, flt_die *die, uint32_t n_patterns, flt_tally *tally) {
    const flt_program *program = w->matrix->storage.program;
    size_t n_words = FLT_MIN(flt_words_for(n_patterns), die->shape.n_words);
    for (uint32_t i = 0; i < die->n_touched; i++) {
        const uint64_t *row = flt_die_observe(die, die->touched[i]);
        for (size_t word = 0; word < n_words; word++) {
            uint64_t fails = flt_failing_lanes(program, die->touched[i], word, flt_row_get(row, word, die->shape));
            if (!fails) continue;
            w->any_fails[word] |= fails;
            add_errors(w, die->touched[i], 64 * word, fails & flt_prefix_word(n_patterns, word), tally);
        }
    }
}

static bool fill_for_logic(worker *w, bool digests, flt_dictionary_entry *entry) {
    const flt_program *program = w->matrix->storage.program;
    flt_die *die = &w->die;
    if (!flt_overlay_stick(&die->overlay, entry->leader)) return false;
    flt_die_settle(die);
    memset(w->any_fails, 0, program->n_words * sizeof *w->any_fails);
    add_die(w, die, program->n_patterns, &entry->tally);
    flt_overlay_discard(&die->overlay);
    flt_die_forget_touched(die);
    for (size_t word = 0; word < program->n_words; word++)
        entry->n_failing_patterns += flt_popcount(w->any_fails[word]);
    entry->digest = clear_syndrome(w, digests);
    return true;
}

/* A fault on a scan path spoils the loads, and so fails a good part of all bits. That is dear to compact. So it is
 * tried on the prefix first, and keeps its blank entry if it fails a bit there that the die passes. */
static bool fill_for_scan_path(worker *w, const flt_tester *tester, const flt_defect parts[2],
                               flt_dictionary_entry *entry) {
    flt_injected defects = {parts, 2, 0};
    flt_tally on_prefix = {0};
    flt_die die;
    bool ok = flt_die_init_for(&die, tester, (flt_shape){FLT_LINE_WORDS, tester->shape.ternary}, defects) &&
              flt_die_run_block(&die, defects, 0);
    if (ok) add_die(w, &die, w->matrix->storage.n_prefix, &on_prefix);
    flt_die_release(&die);
    clear_syndrome(w, false);
    if (!ok || on_prefix.tpsf) return ok;

    ok = flt_die_init_for(&die, tester, tester->shape, defects) && flt_die_run_block(&die, defects, 0);
    if (ok) add_die(w, &die, tester->program->n_patterns, &entry->tally);
    flt_die_release(&die);
    clear_syndrome(w, false);
    return ok;
}

static bool fill_entry(worker *w, const flt_dictionary *dictionary, flt_dictionary_entry *entry) {
    const flt_tester *tester = dictionary->tester;
    flt_defect parts[2] = {flt_stuck_defect(entry->leader)};
    if (flt_defect_in_chain(tester->scan, &parts[0], &parts[1]))
        return !dictionary->has_syndrome || fill_for_scan_path(w, tester, parts, entry);
    return flt_defect_is_intractable(tester->scan->netlist, &parts[0]) ||
           fill_for_logic(w, !dictionary->has_syndrome, entry);
}

static bool fill_entries(flt_dictionary *dictionary, const uint32_t *taps, const uint32_t *observed,
                         uint32_t n_threads) {
    uint64_t n_observed = flt_stored_weight(observed, dictionary->matrix->storage.n_words);
    bool ok = true;
#pragma omp parallel num_threads(flt_thread_count(n_threads)) reduction(&& : ok)
    {
        worker w = {.matrix = dictionary->matrix, .taps = taps, .observed = observed};
        ok = worker_init(&w, dictionary->tester);
#pragma omp for schedule(dynamic, 64)
        for (uint32_t i = 0; i < dictionary->n_entries; i++) {
            flt_dictionary_entry *entry = &dictionary->entries[i];
            entry->leader = dictionary->tester->faults.leaders[i];
            ok = ok && fill_entry(&w, dictionary, entry);
            entry->tally.tfsp = n_observed - entry->tally.tfsf;
        }
        worker_release(&w);
    }
    return ok;
}

bool flt_dictionary_init(flt_dictionary *dictionary, const flt_tester *tester, const flt_matrix *matrix,
                         const uint32_t *syndrome, uint32_t n_threads) {
    uint32_t n = tester->faults.at[flt_line_count(tester->circuit)];
    *dictionary = (flt_dictionary){tester, matrix, FLT_NEW(flt_dictionary_entry, n), n, syndrome != NULL};
    uint32_t *taps = taps_by_point(matrix), *zeros = FLT_NEW(uint32_t, matrix->storage.n_words);
    bool ok =
        dictionary->entries && taps && zeros && fill_entries(dictionary, taps, syndrome ? syndrome : zeros, n_threads);
    free(taps);
    free(zeros);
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
        const flt_dictionary_entry *entry = &dictionary->entries[i];
        bool matches = dictionary->has_syndrome ? !entry->tally.tfsp && !entry->tally.tpsf : entry->digest == digest;
        if (matches && !confirm(dictionary, entry->leader, syndrome, scratch, reading)) return false;
    }
    return true;
}
