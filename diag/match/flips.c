#include "diag/match/flips.h"

enum { MAX_DEPTH = 32, MENDED = 0, SPOILED = 1 };

static uint64_t *new_planes(flt_flips *flips, size_t n_planes) {
    uint64_t *planes = flt_arena_alloc(&flips->arena, n_planes * flips->shape.n_words, sizeof *planes);
    flips->failed |= !planes;
    return planes;
}

/* A flip with room for its three planes, which `*planes` gives, and then for its counts. */
static flt_flip *new_flip(flt_flips *flips, uint32_t depth, uint64_t **planes) {
    size_t n_words = flips->shape.n_words;
    flt_flip *flip = flt_arena_alloc(&flips->arena, 1, sizeof *flip);
    uint64_t *at = *planes = new_planes(flips, 3 + 2 * (size_t)depth);
    flips->failed |= !flip;
    if (!flip || !at) return NULL;
    *flip = (flt_flip){at, at + n_words, at + 2 * n_words, at + 3 * n_words, depth, 0};
    return flip;
}

bool flt_flips_reset(flt_flips *flips, flt_match *match) {
    size_t n_words = match->die.shape.n_words;
    while (flips->known.n) flips->of_line[flips->known.at[--flips->known.n]] = NULL;
    flt_arena_release(&flips->arena);
    if (!flips->of_line) flips->of_line = FLT_NEW(const flt_flip *, flt_line_count(match->die.tester->circuit));
    flips->match = match;
    flips->shape = match->die.shape;
    flips->counters = new_planes(flips, (size_t)2 * MAX_DEPTH);
    flips->spare = new_planes(flips, 2);
    uint64_t *unused, *wrong = new_planes(flips, 1), *residues = new_planes(flips, match->n_wrong);
    flips->no_effect = new_flip(flips, 0, &unused);
    if (!flips->of_line || flips->failed) return false;
    for (uint32_t i = 0; i < match->n_wrong; i++) {
        const uint64_t *residue = flt_match_residue(match, match->wrong[i]);
        for (size_t w = 0; w < n_words; w++) wrong[w] |= residues[i * n_words + w] = residue[w];
    }
    flips->residues = residues;
    flips->wrong = wrong;
    return true;
}

void flt_flips_release(flt_flips *flips) {
    free(flips->of_line);
    free(flips->known.at);
    flt_arena_release(&flips->arena);
}

static int64_t gain_where_it_helps(const flt_flip *flip, size_t n_words) {
    int64_t gain = 0;
    for (size_t w = 0; w < n_words; w++) gain += flt_flip_word_gain(flip, flip->helps[w], w, n_words);
    return gain;
}

/* Adds 1 to the counts of some lanes of a word, and gives the number of digits that this touched. */
static uint32_t count(flt_flips *flips, unsigned which, size_t word, uint64_t carry) {
    uint32_t depth = 0;
    for (; carry; depth++) {
        uint64_t *digit = &flips->counters[(2 * depth + which) * flips->shape.n_words + word];
        *digit ^= carry;
        carry &= ~*digit;
    }
    return depth;
}

/* Settles the die's trial, notes what it does, and discards it. */
static const flt_flip *measure(flt_flips *flips) {
    flt_match *match = flips->match;
    size_t n_words = flips->shape.n_words;
    uint32_t depth = 0;
    flt_die_settle(&match->die);
    for (uint32_t i = 0; i < match->die.n_touched; i++) {
        uint32_t point = match->die.touched[i];
        bool was_wrong = flt_mismatches(match->point_fit[point]);
        const uint64_t *before =
            was_wrong ? flips->residues + match->wrong_at[point] * n_words : flips->no_effect->shows;
        const uint64_t *after = flt_match_residue(match, point);
        for (size_t w = 0; w < n_words; w++) {
            uint32_t mended = count(flips, MENDED, w, before[w] & ~after[w]);
            uint32_t spoiled = count(flips, SPOILED, w, after[w] & ~before[w]);
            depth = FLT_MAX(depth, FLT_MAX(mended, spoiled));
        }
    }
    flt_match_discard(match);

    uint64_t *planes;
    flt_flip *flip = new_flip(flips, depth, &planes);
    size_t n_bytes = 2 * n_words * depth * sizeof *planes;
    if (flip) memcpy(planes + 3 * n_words, flips->counters, n_bytes);
    memset(flips->counters, 0, n_bytes);
    if (!flip) return flips->no_effect;
    for (size_t w = 0; w < n_words; w++) {
        uint64_t any[2] = {0, 0}, more = 0;
        for (size_t d = 0; d < depth; d++) {
            uint64_t mended = flip->counts[(2 * d + MENDED) * n_words + w];
            uint64_t spoiled = flip->counts[(2 * d + SPOILED) * n_words + w];
            more = (mended & ~spoiled) | (more & ~(mended ^ spoiled)); /* A higher digit overrules the lower. */
            any[MENDED] |= mended;
            any[SPOILED] |= spoiled;
        }
        planes[w] = any[MENDED] | any[SPOILED];
        planes[n_words + w] = more;
        planes[2 * n_words + w] = any[MENDED] & ~any[SPOILED];
    }
    flip->best_gain = gain_where_it_helps(flip, n_words);
    return flip;
}

flt_site_values flt_values_under_forces(flt_flips *flips, flt_site site) {
    const flt_overlay *overlay = &flips->match->die.overlay;
    uint64_t *row = new_planes(flips, 2);
    if (!row) return (flt_site_values){flt_overlay_constant(overlay, FLT_ZERO), false};
    flt_overlay_read(overlay, site, overlay->n_committed, row);
    return (flt_site_values){row, false};
}

const flt_flip *flt_flip_together(flt_flips *flips, const flt_site *sites, size_t n_sites) {
    flt_overlay *overlay = &flips->match->die.overlay;
    size_t stride = flt_stride(flips->shape);
    uint64_t *rows = new_planes(flips, n_sites << flips->shape.ternary);
    if (!rows) return flips->no_effect;
    for (size_t i = 0; i < n_sites; i++) {
        flt_site_values signal = flt_values_at(flips, sites[i]);
        flt_row_copy(rows + i * stride, signal.row, !signal.inverted, flips->shape);
    }
    for (size_t i = 0; i < n_sites; i++) flips->failed |= !flt_overlay_force(overlay, sites[i], rows + i * stride);
    return measure(flips);
}

static const flt_flip *remember(flt_flips *flips, flt_line line, const flt_flip *flip) {
    if (FLT_PUSH(flips->known, line))
        flips->of_line[line] = flip;
    else
        flips->failed = true;
    return flip;
}

static const flt_flip *flip_node(flt_flips *flips, flt_node node) {
    flt_wave *wave = &flips->match->die.overlay.wave;
    if (flips->of_line[flt_output_line(node)]) return flips->of_line[flt_output_line(node)];
    flt_row_copy(wave->scratch, wave->row[node], true, flips->shape);
    flt_wave_change(wave, node, wave->scratch);
    flt_wave_wake_readers(wave, &wave->circuit->gates[node]);
    return remember(flips, flt_output_line(node), measure(flips));
}

/* Narrows `lanes` to those in which a flip of one input flips a node. False, with no change, if a force or an X on the
 * other input could make that untrue. */
static bool pass_node(const flt_flips *flips, flt_node node, unsigned input, uint64_t *lanes) {
    const flt_overlay *overlay = &flips->match->die.overlay;
    const flt_gate *gate = &overlay->wave.circuit->gates[node];
    flt_lit side = gate->in[!input];
    flt_site_values other = {overlay->wave.row[flt_lit_node(side)], flt_lit_inverted(side)};
    if (overlay->last_force[node]) return false;
    for (size_t w = 0; flips->shape.ternary && w < flips->shape.n_words; w++)
        if (lanes[w] & ~(other.row[w] | other.row[flips->shape.n_words + w])) return false;
    for (size_t w = 0; !gate->is_xor && w < flips->shape.n_words; w++)
        lanes[w] &= flt_values_word(flips, other, w).ones;
    return true;
}

/* The same flip, in some lanes only. */
static const flt_flip *narrow(flt_flips *flips, const flt_flip *whole, const uint64_t *lanes) {
    size_t n_words = flips->shape.n_words;
    uint64_t *planes;
    flt_flip *flip = new_flip(flips, 0, &planes);
    if (!flip) return flips->no_effect;
    for (size_t w = 0; w < n_words; w++) {
        planes[w] = whole->shows[w] & lanes[w];
        planes[n_words + w] = whole->helps[w] & lanes[w];
        planes[2 * n_words + w] = whole->mends[w] & lanes[w];
    }
    flip->counts = whole->counts;
    flip->depth = whole->depth;
    flip->best_gain = gain_where_it_helps(flip, n_words);
    return flip;
}

const flt_flip *flt_flip_site(flt_flips *flips, flt_site site) {
    const flt_overlay *overlay = &flips->match->die.overlay;
    const flt_circuit *c = overlay->wave.circuit;
    flt_line line = flt_site_line(c, site);
    flt_node node = flt_line_node(line);
    if (overlay->last_force[node]) return flt_flip_together(flips, &site, 1);
    if (flips->of_line[line]) return flips->of_line[line];

    uint64_t *lanes = flips->spare;
    for (size_t w = 0; w < flips->shape.n_words; w++) {
        flt_rails value = flt_row_get(overlay->wave.row[flt_line_driver(c, line)], w, flips->shape);
        lanes[w] = value.ones | value.zeros;
    }
    if (line != flt_output_line(node) && !pass_node(flips, node, line % 3 - 1, lanes))
        return remember(flips, line, flt_flip_together(flips, &site, 1));
    while (c->gates[node].n_fanout == 1) {
        flt_node reader = c->fanout[c->gates[node].fanout_at];
        if (!pass_node(flips, reader, flt_lit_node(c->gates[reader].in[0]) != node, lanes)) break;
        node = reader;
        if (flips->of_line[flt_output_line(node)]) break;
    }
    const flt_flip *at_stem = flip_node(flips, node);
    return line == flt_output_line(node) ? at_stem : remember(flips, line, narrow(flips, at_stem, lanes));
}
