#include "diag/result/bits.h"

#include "base/lower_bound.h"
#include "diag/match/residue.h"

#include <inttypes.h>

/* The unexplained bits, in the order of a fail log. */

enum { MAX_BITS = 10000, PIN_BYTES = sizeof "channel4294967295" };

typedef struct {
    flt_diagnosis *diagnosis;
    const flt_faillog *log, *residue;
    const char **pins; /* [n_channels] made on first use */
} lister;

static bool is_full(const lister *l) { return l->diagnosis->unexplained.n == MAX_BITS; }

static const char *channel_pin(lister *l, uint32_t channel) {
    if (l->pins[channel]) return l->pins[channel];
    char *pin = flt_arena_alloc(&l->diagnosis->arena, PIN_BYTES, 1);
    if (pin) snprintf(pin, PIN_BYTES, "%s%" PRIu32, l->diagnosis->scan->compacted ? "channel" : "chain", channel);
    return l->pins[channel] = pin;
}

static bool list_flush(lister *l) {
    const flt_scan *scan = l->diagnosis->scan;
    size_t n_words = flt_flush_words(l->residue), n_bits = flt_flush_bit_count(scan);
    for (size_t i = 0; (i = flt_next_bit(l->residue->flush_fails, n_words, i)) < n_bits && !is_full(l); i++) {
        uint32_t row = flt_flush_row_of_bit(scan, i);
        flt_unexplained_bit bit = {.in_flush = true,
                                   .pattern = flt_flush_row_number(scan, row),
                                   .pin = channel_pin(l, flt_flush_row_channel(scan, row)),
                                   .cell = (uint32_t)i - scan->flush_at[row],
                                   .tester_fails = flt_bit(l->log->flush_fails, i)};
        if (!bit.pin || !FLT_PUSH(l->diagnosis->unexplained, bit)) return false;
    }
    return true;
}

static bool list_bit(lister *l, uint32_t point, uint32_t pattern) {
    const flt_faillog *log = l->log;
    const flt_program *program = log->program;
    uint32_t channel = program->point_channel[point];
    bool is_output = channel == FLT_NONE;
    flt_unexplained_bit bit = {
        .pattern = pattern,
        .pin = is_output ? flt_names_get(&program->output_names, point) : channel_pin(l, channel),
        .cell = is_output ? FLT_NONE : point - program->channel_at[channel],
        .tester_fails = log->fails[point] && flt_bit(log->fails[point], pattern),
    };
    return bit.pin && FLT_PUSH(l->diagnosis->unexplained, bit);
}

static bool list_patterns(lister *l) {
    const flt_program *program = l->log->program;
    FLT_VEC(uint32_t) points = {0};
    bool ok = true;
    for (uint32_t point = 0; ok && point < program->n_points; point++)
        if (l->residue->fails[point]) ok = FLT_PUSH(points, point);
    for (uint32_t pattern = 0; ok && points.n && pattern < program->n_patterns && !is_full(l); pattern++)
        for (size_t i = 0; ok && i < points.n && !is_full(l); i++)
            if (flt_bit(l->residue->fails[points.at[i]], pattern)) ok = list_bit(l, points.at[i], pattern);
    free(points.at);
    return ok;
}

bool flt_diagnosis_keep_residue(flt_diagnosis *diagnosis, const flt_faillog *log, const flt_faillog *residue) {
    lister l = {diagnosis, log, residue, FLT_NEW(const char *, diagnosis->scan->n_channels)};
    diagnosis->unexplained.n = 0;
    diagnosis->info.n_unexplained_bits = flt_mismatches(flt_residue_fit(log, residue));
    bool ok = l.pins && (!diagnosis->info.n_unexplained_bits || (list_flush(&l) && list_patterns(&l)));
    free(l.pins);
    return ok;
}

bool flt_diagnosis_get_unexplained(const flt_diagnosis *diagnosis, size_t index, flt_unexplained_bit *bit) {
    if (index >= diagnosis->unexplained.n) return false;
    if (bit) *bit = diagnosis->unexplained.at[index];
    return true;
}

/* The owners of the failing bits. */

static int by_point(const void *left, const void *right) {
    const flt_owned_bits *a = left, *b = right;
    if (a->point != b->point) return a->point < b->point ? -1 : 1;
    return (a->group > b->group) - (a->group < b->group);
}

/* The first n_earlier entries are sorted. */
static bool assign(flt_diagnosis *d, size_t n_earlier, flt_owned_bits given, const uint64_t *fails, uint64_t *n_bits) {
    if (!fails || !given.bits) return true;
    uint64_t *bits = flt_arena_alloc(&d->arena, given.n_words, sizeof *bits);
    if (!bits) return false;
    for (size_t w = 0; w < given.n_words; w++) bits[w] = given.bits[w] & fails[w];
    const flt_owned_bits *owned = d->owned.at;
    for (size_t i = FLT_LOWER_BOUND(owned, n_earlier, point, given.point);
         i < n_earlier && owned[i].point == given.point; i++)
        for (size_t w = 0; w < given.n_words; w++) bits[w] &= ~owned[i].bits[w];
    for (size_t w = 0; w < given.n_words; w++) *n_bits += flt_popcount(bits[w]);
    given.bits = bits;
    return FLT_PUSH(d->owned, given);
}

bool flt_diagnosis_assign_bits(flt_diagnosis *diagnosis, const flt_faillog *log, const flt_faillog *residue,
                               uint32_t group, uint64_t *n_bits) {
    const flt_program *program = log->program;
    size_t n_earlier = diagnosis->owned.n;
    flt_owned_bits flush = {FLT_NONE, group, residue->flush_fails, flt_flush_words(log)};
    bool ok = assign(diagnosis, n_earlier, flush, log->flush_fails, n_bits);
    for (uint32_t point = 0; ok && point < program->n_points; point++)
        ok = assign(diagnosis, n_earlier, (flt_owned_bits){point, group, residue->fails[point], program->n_words},
                    log->fails[point], n_bits);
    if (diagnosis->owned.n) qsort(diagnosis->owned.at, diagnosis->owned.n, sizeof *diagnosis->owned.at, by_point);
    return ok;
}

static uint32_t owner(const flt_diagnosis *d, uint32_t point, size_t bit) {
    const flt_owned_bits *owned = d->owned.at;
    for (size_t i = FLT_LOWER_BOUND(owned, d->owned.n, point, point); i < d->owned.n && owned[i].point == point; i++)
        if (bit < 64 * owned[i].n_words && flt_bit(owned[i].bits, bit)) return owned[i].group;
    return d->owner_of_rest;
}

uint32_t flt_diagnosis_group_of_bit(const flt_diagnosis *diagnosis, uint32_t point, uint32_t pattern) {
    return point == FLT_NONE ? 0 : owner(diagnosis, point, pattern);
}

uint32_t flt_diagnosis_group_of_flush_bit(const flt_diagnosis *diagnosis, uint32_t row, uint32_t cell) {
    const flt_scan *scan = diagnosis->scan;
    if (row >= scan->n_flush_rows || cell >= flt_flush_row_length(scan, row)) return 0;
    return owner(diagnosis, FLT_NONE, scan->flush_at[row] + cell);
}
