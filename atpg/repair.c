#include "atpg/repair.h"

#include "atpg/compaction/set.h"
#include "atpg/search/cube.h"
#include "base/search_limits.h"
#include "sim/fault/checker.h"

/* Finding the unsafe patterns of a set, a block at a time. */

static const flt_shape block_shape = {FLT_LINE_WORDS, true};

typedef struct {
    const flt_circuit *c;
    const flt_patterns *patterns;
    flt_cone cone;
    uint64_t *values;
} inspector;

static bool inspector_init(inspector *in, const flt_circuit *c, const flt_patterns *patterns) {
    *in = (inspector){c, patterns, {.nodes = FLT_NEW(flt_node, c->n_nodes)}, flt_rows_new(c->n_nodes, block_shape)};
    bool *marked = FLT_NEW(bool, c->n_nodes), ok = marked && in->cone.nodes && in->values;
    for (uint32_t i = 0; ok && i < c->n_required; i++) marked[flt_lit_node(c->required[i])] = true;
    if (ok) flt_cone_gather(&in->cone, c, marked);
    free(marked);
    return ok;
}

static void inspector_release(inspector *in) {
    free(in->cone.nodes);
    free(in->values);
}

/* The first required literal that a pattern does not make true, or FLT_NONE. Take the patterns in order, from 0. */
static uint32_t find_unmet(inspector *in, uint32_t pattern) {
    const flt_circuit *c = in->c;
    uint32_t lane = pattern % FLT_BLOCK_PATTERNS;
    if (!lane) flt_good_simulate(c, in->patterns, pattern / 64, &in->cone, in->values, block_shape);
    for (uint32_t i = 0; i < c->n_required; i++) {
        const uint64_t *row = in->values + flt_lit_node(c->required[i]) * flt_stride(block_shape);
        if (flt_row_value(row, lane, block_shape) != (flt_lit_inverted(c->required[i]) ? FLT_ZERO : FLT_ONE)) return i;
    }
    return FLT_NONE;
}

/* Repairing. */

typedef struct {
    const flt_safety *safety;
    flt_encoding encoding; /* all zeros without a decompressor */
    flt_guide guide;
    flt_cube cube;
    uint32_t n_stimuli, width;
    uint8_t *pattern, *bits; /* [width] */
    char *text;              /* [width] */
    uint64_t *stream;
} repairer;

static bool repairer_init(repairer *r, const flt_safety *safety, const flt_scan *scan) {
    const flt_circuit *c = safety->circuit;
    *r = (repairer){safety, .n_stimuli = c->netlist->n_stimuli};
    bool has_streams = scan && scan->codec;
    if (has_streams && !flt_encoding_init(&r->encoding, scan, c)) return false;
    if (has_streams) c = r->encoding.circuit;
    r->width = r->n_stimuli + r->encoding.n_bits;
    r->pattern = FLT_NEW(uint8_t, r->width);
    r->bits = FLT_NEW(uint8_t, r->width);
    r->text = FLT_NEW(char, r->width);
    r->stream = FLT_NEW(uint64_t, r->encoding.n_bits);
    return r->pattern && r->bits && r->text && r->stream && flt_guide_init(&r->guide, c) &&
           flt_cube_init(&r->cube, &r->guide) && (!has_streams || flt_encoder_init(&r->cube.encoder, &r->encoding));
}

static void repairer_release(repairer *r) {
    flt_cube_release(&r->cube);
    flt_guide_release(&r->guide);
    flt_encoding_release(&r->encoding);
    free(r->pattern);
    free(r->bits);
    free(r->text);
    free(r->stream);
}

/* Looks for bits that make the pattern safe, and changes it to have them. */
static bool take_safe_bits(repairer *r) {
    flt_cube_clear(&r->cube);
    flt_cube_set_model(&r->cube, r->pattern);
    bool found = flt_cube_complete_near_model(&r->cube, FLT_ATPG_CONFLICTS);
    if (!found && r->encoding.n_bits) return false;
    memset(r->bits, FLT_X, r->width);
    for (uint32_t i = 0; i < r->guide.circuit->netlist->n_stimuli; i++) {
        r->bits[i] = found ? flt_cube_bit(&r->cube, i) : r->safety->safe_cube[i];
        if (r->bits[i] != FLT_X) r->pattern[i] = r->bits[i];
    }
    return true;
}

/* The bits of a linear decompressor's cells take a whole new stream. */
static bool repair(repairer *r, uint32_t index) {
    bool found = false;
    for (uint32_t n_tries = 0; !found && n_tries < FLT_ATPG_RETRIES; n_tries++) {
        r->cube.noise = n_tries;
        found = take_safe_bits(r);
    }
    if (!found || !r->encoding.forms) return found;
    flt_encoder_draw(&r->cube.encoder, r->bits, index, r->stream);
    for (uint32_t bit = 0; bit < r->encoding.n_bits; bit++) r->pattern[r->n_stimuli + bit] = r->stream[bit] & 1;
    return true;
}

flt_patterns *flt_safety_repair(const flt_safety *safety, const flt_patterns *patterns) {
    repairer r;
    inspector in;
    flt_patterns *repaired = NULL;
    bool ok = inspector_init(&in, safety->circuit, patterns);
    ok = repairer_init(&r, safety, patterns->scan) && ok &&
         flt_patterns_new(patterns->netlist, &repaired, NULL) == FLT_OK &&
         (!patterns->scan || flt_patterns_bind(repaired, patterns->scan, NULL) == FLT_OK);
    for (uint32_t i = 0; ok && i < patterns->n_patterns; i++) {
        flt_set_get(patterns, i, r.pattern);
        if (find_unmet(&in, i) == FLT_NONE || repair(&r, i)) ok = flt_set_append(repaired, r.pattern, r.text);
    }
    inspector_release(&in);
    repairer_release(&r);
    if (ok) return repaired;
    flt_patterns_free(repaired);
    return NULL;
}

/* The public call. */

static bool find_unsafe(const flt_safety *safety, const flt_patterns *patterns, flt_safety_stats *stats) {
    inspector in;
    bool ok = inspector_init(&in, safety->circuit, patterns);
    for (uint32_t i = 0; ok && i < patterns->n_patterns; i++) {
        uint32_t unmet = find_unmet(&in, i);
        if (unmet == FLT_NONE) continue;
        if (!stats->unsafe.n) stats->first_unsafe = i;
        flt_dangers_note(&stats->unsafe, patterns->netlist, safety->restriction[unmet]);
    }
    inspector_release(&in);
    return ok;
}

flt_status flt_safety_check(const flt_circuit *circuit, const flt_patterns *patterns, flt_patterns **repaired,
                            flt_safety_stats *stats, flt_error *err) {
    if (repaired) *repaired = NULL;
    FLT_TRY(flt_require_scan(circuit->netlist, "a check of safety", err));
    FLT_TRY(flt_check_patterns(circuit, patterns, err));
    flt_safety safety;
    bool ok = flt_safety_init(&safety, circuit);
    flt_safety_stats found = {.waived = safety.waived};
    if (ok && safety.circuit->n_required) ok = find_unsafe(&safety, patterns, &found);
    if (ok && repaired && found.unsafe.n) {
        *repaired = flt_safety_repair(&safety, patterns);
        ok = *repaired;
    }
    flt_safety_release(&safety);
    if (stats) *stats = found;
    return ok ? FLT_OK : flt_fail_memory(err);
}
