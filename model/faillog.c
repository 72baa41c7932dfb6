/* Counting, comparing and cutting fail logs, a word of patterns at a time. */
#include "model/faillog.h"

#include "base/bits.h"

#include <string.h>

static uint64_t count_bits(const uint64_t *plane, size_t n_words) {
    uint64_t n = 0;
    for (size_t w = 0; w < n_words; w++) n += flt_popcount(plane[w]);
    return n;
}

static bool is_clear(const uint64_t *plane, size_t n_words) {
    return !plane || flt_next_bit(plane, n_words, 0) == n_words * 64;
}

flt_status flt_faillog_new(const flt_program *program, flt_faillog **log, flt_error *err) {
    *log = NULL;
    flt_faillog *made = FLT_NEW(flt_faillog, 1);
    if (!made) return flt_fail_memory(err);
    *made = (flt_faillog){.program = program, .has_flush = program->scan->n_flushes > 0, .truncated = FLT_NONE};
    made->fails = FLT_NEW(uint64_t *, program->n_points);
    made->flush_fails = FLT_NEW(uint64_t, flt_flush_words(made));
    if (!made->fails || !made->flush_fails) {
        flt_faillog_free(made);
        return flt_fail_memory(err);
    }
    *log = made;
    return FLT_OK;
}

static void free_planes(const flt_program *program, uint64_t **scan, uint64_t *flush) {
    for (uint32_t point = 0; scan && point < program->n_points; point++) free(scan[point]);
    free(scan);
    free(flush);
}

void flt_faillog_free(flt_faillog *log) {
    if (!log) return;
    free_planes(log->program, log->fails, log->flush_fails);
    free_planes(log->program, log->unknown.scan, log->unknown.flush);
    free_planes(log->program, log->undriven.scan, log->undriven.flush);
    free(log);
}

uint64_t *flt_faillog_plane(flt_faillog *log, uint32_t point) {
    if (!log->fails[point]) log->fails[point] = FLT_NEW(uint64_t, log->program->n_words);
    return log->fails[point];
}

/* Makes the plane if it is missing. */
static bool set_bit(uint64_t **plane, size_t n_words, size_t bit) {
    if (!*plane) *plane = FLT_NEW(uint64_t, n_words);
    if (*plane) flt_bit_set(*plane, bit);
    return *plane;
}

static bool add_to_subset(flt_log_subset *subset, const flt_program *program, uint32_t point, uint32_t pattern) {
    if (!subset->scan) subset->scan = FLT_NEW(uint64_t *, program->n_points);
    return subset->scan && set_bit(&subset->scan[point], program->n_words, pattern);
}

bool flt_faillog_add(flt_faillog *log, uint32_t point, uint32_t pattern, char observed) {
    bool is_z = observed == 'Z', is_unknown = is_z || observed == 'X';
    return set_bit(&log->fails[point], log->program->n_words, pattern) &&
           (!is_unknown || add_to_subset(&log->unknown, log->program, point, pattern)) &&
           (!is_z || add_to_subset(&log->undriven, log->program, point, pattern));
}

bool flt_faillog_add_flush(flt_faillog *log, uint32_t row, uint32_t cell, char observed) {
    bool is_z = observed == 'Z', is_unknown = is_z || observed == 'X';
    size_t bit = log->program->scan->flush_at[row] + cell;
    flt_bit_set(log->flush_fails, bit);
    return (!is_unknown || set_bit(&log->unknown.flush, flt_flush_words(log), bit)) &&
           (!is_z || set_bit(&log->undriven.flush, flt_flush_words(log), bit));
}

static uint64_t count_subset(const flt_faillog *log, const flt_log_subset *subset) {
    uint64_t n = subset->flush ? count_bits(subset->flush, flt_flush_words(log)) : 0;
    for (uint32_t point = 0; subset->scan && point < log->program->n_points; point++)
        if (subset->scan[point]) n += count_bits(subset->scan[point], log->program->n_words);
    return n;
}

void flt_faillog_get_info(const flt_faillog *log, flt_faillog_info *info) {
    const flt_program *program = log->program;
    flt_faillog_info ours = {
        .n_flush_bits = count_bits(log->flush_fails, flt_flush_words(log)),
        .truncated = log->truncated,
        .has_flush = log->has_flush,
        .n_unknown_bits = count_subset(log, &log->unknown),
    };
    /* The union of the planes is taken in pieces that fit on the stack, since this call cannot fail. */
    enum { PIECE = 256 };
    for (size_t first = 0; first < program->n_words; first += PIECE) {
        uint64_t failing[PIECE] = {0};
        size_t n_words = FLT_MIN(PIECE, program->n_words - first);
        for (uint32_t point = 0; point < program->n_points; point++) {
            if (!log->fails[point]) continue;
            const uint64_t *piece = log->fails[point] + first;
            ours.n_scan_bits += count_bits(piece, n_words);
            for (size_t w = 0; w < n_words; w++) failing[w] |= piece[w];
        }
        ours.n_failing_patterns += (uint32_t)count_bits(failing, n_words);
    }
    if (info) *info = ours;
}

void flt_faillog_get_unused(const flt_faillog *log, flt_unused_bits *unused) {
    if (unused) *unused = log->unused;
}

uint32_t flt_faillog_next_failure(const flt_faillog *log, uint32_t point, uint32_t pattern) {
    const flt_program *program = log->program;
    if (point >= program->n_points || !log->fails[point]) return FLT_NONE;
    size_t next = flt_next_bit(log->fails[point], program->n_words, pattern);
    return next < program->n_patterns ? (uint32_t)next : FLT_NONE;
}

bool flt_faillog_flush_fails(const flt_faillog *log, uint32_t row, uint32_t cell) {
    const flt_scan *scan = log->program->scan;
    return row < scan->n_flush_rows && cell < flt_flush_row_length(scan, row) &&
           flt_bit(log->flush_fails, scan->flush_at[row] + cell);
}

char flt_faillog_observed(const flt_faillog *log, uint32_t point, uint32_t pattern) {
    const flt_program *program = log->program;
    if (point >= program->n_points || pattern >= program->n_patterns) return '\0';
    if (!log->fails[point] || !flt_bit(log->fails[point], pattern)) return '\0';
    if (flt_subset_lanes(&log->unknown, point, pattern / 64) >> pattern % 64 & 1)
        return flt_subset_lanes(&log->undriven, point, pattern / 64) >> pattern % 64 & 1 ? 'Z' : 'X';
    return flt_bit(program->expected + point * program->n_words, pattern) ? '0' : '1';
}

char flt_faillog_flush_observed(const flt_faillog *log, uint32_t row, uint32_t cell) {
    if (!flt_faillog_flush_fails(log, row, cell)) return '\0';
    size_t bit = log->program->scan->flush_at[row] + cell;
    if (log->unknown.flush && flt_bit(log->unknown.flush, bit))
        return log->undriven.flush && flt_bit(log->undriven.flush, bit) ? 'Z' : 'X';
    return flt_flush_expected(log->program, row, cell) ? '0' : '1';
}

static bool planes_equal(const uint64_t *a, const uint64_t *b, size_t n_words) {
    return a && b ? memcmp(a, b, n_words * sizeof *a) == 0 : is_clear(a ? a : b, n_words);
}

static bool subsets_equal(const flt_faillog *log, const flt_log_subset *a, const flt_log_subset *b) {
    for (uint32_t point = 0; (a->scan || b->scan) && point < log->program->n_points; point++)
        if (!planes_equal(a->scan ? a->scan[point] : NULL, b->scan ? b->scan[point] : NULL, log->program->n_words))
            return false;
    return planes_equal(a->flush, b->flush, flt_flush_words(log));
}

bool flt_faillog_equal(const flt_faillog *a, const flt_faillog *b) {
    if (a->program != b->program || a->has_flush != b->has_flush || a->truncated != b->truncated) return false;
    for (uint32_t point = 0; point < a->program->n_points; point++)
        if (!planes_equal(a->fails[point], b->fails[point], a->program->n_words)) return false;
    return planes_equal(a->flush_fails, b->flush_fails, flt_flush_words(a)) &&
           subsets_equal(a, &a->unknown, &b->unknown) && subsets_equal(a, &a->undriven, &b->undriven);
}

/* The first of n counts that *room cannot hold, or n. Those before it are taken from *room. */
static size_t first_overflow(const uint64_t *counts, size_t n, uint64_t *room) {
    size_t i = 0;
    while (i < n && counts[i] <= *room) *room -= counts[i++];
    return i;
}

static void keep_failing(const flt_faillog *log, flt_log_subset *subset, uint32_t point) {
    for (size_t w = 0; subset->scan && subset->scan[point] && w < log->program->n_words; w++)
        subset->scan[point][w] &= log->fails[point][w];
}

/* Keeps the patterns before the given one, and its first `room` failing bits. */
static void cut(flt_faillog *log, size_t pattern, uint64_t room) {
    size_t n_words = log->program->n_words;
    for (uint32_t point = 0; point < log->program->n_points; point++) {
        uint64_t *plane = log->fails[point];
        if (!plane) continue;
        bool kept = room > 0 && flt_bit(plane, pattern);
        room -= kept;
        for (size_t w = pattern / 64; w < n_words; w++) plane[w] &= flt_prefix_word(pattern + kept, w);
        keep_failing(log, &log->unknown, point);
        keep_failing(log, &log->undriven, point);
        if (is_clear(plane, n_words)) {
            free(plane);
            log->fails[point] = NULL;
        }
    }
    log->truncated = FLT_MIN(log->truncated, (uint32_t)pattern);
}

/* Finds the word in which the limit is passed, then the pattern within that word. */
flt_status flt_faillog_truncate(flt_faillog *log, uint64_t limit, flt_error *err) {
    const flt_program *program = log->program;
    uint64_t *in_word = FLT_NEW(uint64_t, program->n_words);
    if (!in_word) return flt_fail_memory(err);
    for (uint32_t point = 0; point < program->n_points; point++)
        for (size_t w = 0; log->fails[point] && w < program->n_words; w++)
            in_word[w] += flt_popcount(log->fails[point][w]);
    size_t word = first_overflow(in_word, program->n_words, &limit);
    free(in_word);
    if (word == program->n_words) return FLT_OK;

    uint64_t in_lane[64] = {0};
    for (uint32_t point = 0; point < program->n_points; point++)
        for (uint64_t bits = log->fails[point] ? log->fails[point][word] : 0; bits; bits &= bits - 1)
            in_lane[flt_lowest_bit(bits)]++;
    size_t lane = first_overflow(in_lane, 64, &limit);
    cut(log, word * 64 + lane, limit);
    return FLT_OK;
}
