/* The bits that an explanation leaves unexplained, in the order of a fail log. */
#include "diag/search/diagnosis.h"

#include <inttypes.h>

enum { MAX_BITS = 10000, PIN_BYTES = sizeof "channel4294967295" };

typedef struct {
    flt_diagnosis *diagnosis;
    flt_match *match;
    const char **pins; /* [n_channels] made on first use */
} lister;

static bool is_full(const lister *l) { return l->diagnosis->unexplained.n == MAX_BITS; }

static const char *channel_pin(lister *l, uint32_t channel) {
    if (l->pins[channel]) return l->pins[channel];
    char *pin = flt_diagnosis_alloc(l->diagnosis, PIN_BYTES, 1);
    if (pin) snprintf(pin, PIN_BYTES, "%s%" PRIu32, l->diagnosis->scan->compacted ? "channel" : "chain", channel);
    return l->pins[channel] = pin;
}

static bool list_flush(lister *l, uint32_t chain) {
    const flt_scan *scan = l->diagnosis->scan;
    flt_path path = flt_die_path(&l->match->die, chain);
    const flt_rails *bits = flt_die_flush(&l->match->die, chain, path.path_defects, path.n_path_defects);
    for (uint32_t cell = 0; cell < path.length && !is_full(l); cell++) {
        bool tester = flt_bit(l->match->log->flush_fails, scan->chain_at[chain] + cell);
        flt_rails failing = flt_rails_invert(bits[cell], flt_flush_expected(l->match->log->program, chain, cell));
        if (!(tester ? failing.zeros : failing.ones)) continue;
        flt_unexplained_bit bit = {.in_flush = true,
                                   .pattern = flt_chain_flush(scan, chain),
                                   .pin = channel_pin(l, flt_chain_channel(scan, chain)),
                                   .cell = cell,
                                   .tester_fails = tester};
        if (!bit.pin || !FLT_PUSH(l->diagnosis->unexplained, bit)) return false;
    }
    return true;
}

static bool list_bit(lister *l, uint32_t point, uint32_t pattern) {
    const flt_faillog *log = l->match->log;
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
    flt_match *match = l->match;
    const flt_program *program = match->log->program;
    uint32_t *points = FLT_NEW(uint32_t, match->n_wrong);
    uint64_t *words = FLT_NEW(uint64_t, match->n_wrong);
    bool ok = points && words;
    uint32_t n = 0;
    for (uint32_t point = 0; ok && point < program->n_points; point++)
        if (flt_mismatches(match->point_fit[point])) points[n++] = point;
    for (size_t w = 0; ok && w < flt_words_for(program->n_patterns) && !is_full(l); w++) {
        for (uint32_t i = 0; i < n; i++) words[i] = flt_match_residue(match, points[i])[w];
        for (unsigned lane = 0; lane < 64; lane++)
            for (uint32_t i = 0; ok && i < n && !is_full(l); i++)
                if (words[i] >> lane & 1) ok = list_bit(l, points[i], (uint32_t)(64 * w + lane));
    }
    free(points);
    free(words);
    return ok;
}

bool flt_diagnosis_keep_residue(flt_diagnosis *diagnosis, flt_match *match) {
    lister l = {diagnosis, match, FLT_NEW(const char *, diagnosis->scan->n_channels)};
    diagnosis->unexplained.n = 0;
    diagnosis->info.n_unexplained_bits = flt_mismatches(match->fit);
    bool ok = l.pins;
    for (uint32_t chain = 0; ok && chain < diagnosis->scan->n_chains; chain++)
        if (flt_mismatches(match->chain_fit[chain])) ok = list_flush(&l, chain);
    ok = ok && (!match->n_wrong || list_patterns(&l));
    free(l.pins);
    return ok;
}

bool flt_diagnosis_get_unexplained(const flt_diagnosis *diagnosis, size_t index, flt_unexplained_bit *bit) {
    if (index >= diagnosis->unexplained.n) return false;
    if (bit) *bit = diagnosis->unexplained.at[index];
    return true;
}
