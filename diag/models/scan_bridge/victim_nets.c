#include "diag/models/scan_bridge/victim_nets.h"

#include "base/random.h"
#include "diag/match/trace.h"
#include "sim/tester/conflicts.h"

enum { N_SAMPLES = 16, LEAST_VOTES = 4, MAX_VICTIMS = 512 };

enum {
    PLANE_FAILING, /* the patterns that fail in the log */
    PLANE_MENDED,  /* those of them that the inverted net explains */
    PLANE_SPOILED, /* passing patterns that the inverted net would fail */
    N_PLANES
};

typedef struct {
    flt_match match;
    const flt_tester *tester;
    flt_bridge_candidates *candidates;
    bool overriding_only;
    uint8_t *votes; /* [flt_line_count] the sampled failing bits that a line can change */
    uint64_t *planes, *row;
    uint64_t n_failing;
} victim_search;

static uint64_t *plane(const victim_search *h, size_t which) { return h->planes + which * h->match.die.shape.n_words; }

static uint64_t count_common(const victim_search *h, const uint64_t *a, const uint64_t *b) {
    return h->tester->circuit->kernel->tally(a, b, h->match.die.shape.n_words).tfsf;
}

/* Samples failing bits by pattern first, so that one corrupted load with many failing bits does not dominate the
 * vote. */
static bool vote(victim_search *h) {
    const flt_match *match = &h->match;
    size_t n_words = match->die.shape.n_words;
    flt_tracer tracer;
    bool ok = flt_tracer_init(&tracer, h->tester->circuit);
    for (uint32_t sample = 0; ok && sample < N_SAMPLES; sample++) {
        size_t pattern = flt_next_bit(plane(h, PLANE_FAILING), n_words, 0);
        for (uint64_t skip = h->n_failing * sample / N_SAMPLES; skip > 0; skip--)
            pattern = flt_next_bit(plane(h, PLANE_FAILING), n_words, pattern + 1);
        uint32_t at = flt_random_below(flt_splitmix(0, sample), match->n_wrong);
        while (!flt_bit(match->log->fails[match->wrong[at]], pattern)) at = (at + 1) % match->n_wrong;
        flt_trace(&tracer, &match->die, match->wrong[at], (uint32_t)pattern);
        for (uint32_t i = 0; i < tracer.n_lines; i++) h->votes[tracer.lines[i]]++;
    }
    flt_tracer_release(&tracer);
    return ok;
}

/* Fills the planes, and leaves the inverse of the net's good value in `row`. */
static bool invert(victim_search *h, flt_net net) {
    flt_match *match = &h->match;
    flt_die *die = &match->die;
    uint64_t *mended = plane(h, PLANE_MENDED), *wrong = plane(h, PLANE_SPOILED);
    flt_overlay_read(&die->overlay, net, 0, h->row);
    flt_row_copy(h->row, h->row, true, die->shape);
    if (!flt_overlay_force(&die->overlay, net, h->row)) return false;
    flt_die_settle(die);
    memset(wrong, 0, die->shape.n_words * sizeof *wrong);
    for (uint32_t i = 0; i < die->n_touched + match->n_wrong; i++) {
        bool touched = i < die->n_touched;
        uint32_t point = touched ? die->touched[i] : match->wrong[i - die->n_touched];
        if (!touched && die->is_touched[point]) continue;
        const uint64_t *residue = touched ? flt_match_residue(match, point) : match->log->fails[point];
        for (size_t w = 0; w < die->shape.n_words; w++) wrong[w] |= residue[w];
    }
    flt_match_discard(match);
    for (size_t w = 0; w < die->shape.n_words; w++) {
        mended[w] = plane(h, PLANE_FAILING)[w] & ~wrong[w];
        wrong[w] &= ~plane(h, PLANE_FAILING)[w];
    }
    return true;
}

/* The patterns on which a bridge would leave the wrong value on the net, counted until they pass a limit. */
static uint64_t count_errors(const victim_search *h, const uint64_t *path, uint32_t type, uint64_t limit) {
    flt_shape shape = h->match.die.shape;
    uint64_t n = 0;
    for (size_t w = 0; w < shape.n_words && n <= limit; w++) {
        flt_rails bit = flt_row_get(path, w, shape), inverse = flt_row_get(h->row, w, shape);
        uint64_t inverts = (type == FLT_BRIDGE_AND ? 0 : bit.ones & inverse.ones) |
                           (type == FLT_BRIDGE_OR ? 0 : bit.zeros & inverse.zeros);
        n += flt_popcount((plane(h, PLANE_MENDED)[w] & ~inverts) | (plane(h, PLANE_SPOILED)[w] & inverts));
    }
    return n;
}

static bool try_override(victim_search *h, const flt_defect *bridge, const uint64_t *path) {
    flt_fit fit;
    if (flt_inject_check(h->tester->scan, bridge, 1, NULL) != FLT_OK) return true;
    if (!flt_overlay_force(&h->match.die.overlay, bridge->nets[0], path)) return false;
    bool perfect = flt_match_is_perfect(&h->match, &fit);
    flt_match_discard(&h->match);
    return !perfect || FLT_PUSH(*h->candidates, (flt_bridge_candidate){.bridge = *bridge});
}

/* Pairs the net with every path. A wired bridge is only of interest if the net seldom changes the bit on the path. */
static bool try_paths(victim_search *h, flt_net net, uint64_t n_mended) {
    const flt_scan *scan = h->tester->scan;
    flt_shape shape = h->match.die.shape;
    uint64_t n_zeros = count_common(h, h->row, h->row), n_lanes = 64 * shape.n_words, limit = n_mended / 8;
    uint32_t wired = 8 * n_zeros < n_lanes ? FLT_BRIDGE_AND : 8 * n_zeros > 7 * n_lanes ? FLT_BRIDGE_OR : FLT_NONE;
    if (h->overriding_only) wired = FLT_NONE;
    bool may_override = n_mended == h->n_failing && !flt_mismatches(h->match.flush_fit), ok = true;
    uint64_t *path = h->row + flt_stride(shape);
    for (uint32_t chain = 0; (may_override || wired != FLT_NONE) && chain < scan->n_chains; chain++)
        for (uint32_t cell = 0, length = flt_chain_length(scan, chain); ok && cell <= length; cell++) {
            const flt_scan_cell *holder = flt_chain_cells(scan, chain) + FLT_MIN(cell, length - 1);
            flt_node source = flt_source(scan->netlist->n_inputs + holder->flip_flop);
            flt_row_copy(path, h->match.die.overlay.wave.row[source], cell == length && holder->load_inverts, shape);
            flt_bridge_candidate candidate = {.bridge = flt_scan_bridge(chain, cell, net, FLT_BRIDGE_DOM)};
            if (may_override && !count_errors(h, path, FLT_BRIDGE_DOM, 0))
                ok = try_override(h, &candidate.bridge, path);
            uint64_t n_errors = wired == FLT_NONE ? UINT64_MAX : count_errors(h, path, wired, limit);
            if (n_errors > limit) continue;
            candidate.bridge.type = wired;
            candidate.cost = h->n_failing - n_mended + n_errors;
            ok = ok && FLT_PUSH(*h->candidates, candidate);
        }
    return ok;
}

static bool try_nets(victim_search *h) {
    const flt_circuit *circuit = h->tester->circuit;
    const flt_netlist *nl = circuit->netlist;
    uint32_t n_tried = 0;
    /* A net that explains the whole log gets every vote, and those are always tried. */
    for (unsigned votes = N_SAMPLES; votes >= (h->overriding_only ? N_SAMPLES : LEAST_VOTES); votes--)
        for (flt_net net = 0; net < nl->n_nets && (votes == N_SAMPLES || n_tried < MAX_VICTIMS); net++) {
            if (nl->flags[net] & FLT_NET_HIDDEN || h->votes[flt_site_line(circuit, net)] != votes) continue;
            n_tried++;
            if (!invert(h, net)) return false;
            uint64_t n_mended = count_common(h, plane(h, PLANE_MENDED), plane(h, PLANE_MENDED));
            if (8 * n_mended > h->n_failing && !try_paths(h, net, n_mended)) return false;
        }
    return true;
}

bool flt_find_victims(const flt_tester *tester, const flt_faillog *log, bool overriding_only,
                      flt_bridge_candidates *candidates) {
    victim_search h = {.tester = tester,
                       .candidates = candidates,
                       .overriding_only = overriding_only,
                       .votes = FLT_NEW(uint8_t, flt_line_count(tester->circuit)),
                       .planes = FLT_NEW(uint64_t, N_PLANES * tester->shape.n_words),
                       .row = flt_rows_new(2, tester->shape)};
    bool ok = h.votes && h.planes && h.row && flt_match_init(&h.match, tester, log, FLT_MATCH_EXACT);
    if (ok && h.match.n_wrong) {
        uint64_t *failing = plane(&h, PLANE_FAILING);
        for (uint32_t i = 0; i < h.match.n_wrong; i++)
            for (size_t w = 0; w < tester->shape.n_words; w++) failing[w] |= log->fails[h.match.wrong[i]][w];
        h.n_failing = count_common(&h, failing, failing);
        ok = vote(&h) && try_nets(&h);
    }
    flt_match_release(&h.match);
    free(h.votes);
    free(h.planes);
    free(h.row);
    return ok;
}
