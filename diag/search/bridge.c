/* Some mismatches are drawn and traced. Each must be the work of one of the two nets, so one of them, the anchor, lies
 * on at least half of the traces, and its partner on all the rest. Only such pairs meet the signatures. */
#include "diag/search/bridge.h"

#include "diag/search/bridge_pairs.h"
#include "diag/search/bridge_signature.h"
#include "sim/tester/bridge.h"

enum { N_SAMPLES = 32 };
typedef uint32_t sample_set;

typedef struct {
    flt_net net;
    sample_set samples; /* whose traces it lies on */
} traced_net;

/* The values of a net on the committed die. */
typedef struct {
    flt_net net;
    const uint64_t *row;
    bool inverted;
} net_view;

typedef struct {
    flt_search *search;
    const flt_circuit *circuit;
    flt_shape shape;
    uint32_t patterns[N_SAMPLES];
    FLT_VEC(traced_net) traced;
    uint64_t *spare;           /* a row for the anchor and one for its partner */
    flt_signatures signatures; /* all zeros until an anchor needs them */
    uint8_t *loops;            /* [n_nets] nonzero for those that cannot be bridged to `loops_of` */
    flt_net loops_of;
    FLT_VEC(flt_bridge_pair) pairs;
} hunt;

static bool trace_samples(hunt *h) {
    flt_search *s = h->search;
    sample_set *samples = FLT_NEW(sample_set, flt_line_count(h->circuit));
    if (!samples) return false;
    for (uint32_t k = 0; k < N_SAMPLES; k++) {
        const uint64_t *residue;
        flt_bit_position bit = flt_search_sample(s, k, &residue);
        h->patterns[k] = bit.pattern;
        flt_trace(&s->tracer, &s->match.die, bit.point, bit.pattern);
        for (uint32_t i = 0; i < s->tracer.n_lines; i++) samples[s->tracer.lines[i]] |= (sample_set)1 << k;
    }
    const flt_netlist *nl = h->circuit->netlist;
    bool ok = true;
    for (flt_net net = 0; ok && net < nl->n_nets; net++) {
        sample_set on = samples[flt_site_line(h->circuit, net)];
        if (on && flt_site_exists(nl, net)) ok = FLT_PUSH(h->traced, (traced_net){net, on});
    }
    free(samples);
    return ok;
}

static net_view view_net(const hunt *h, flt_net net, uint64_t *spare) {
    const flt_overlay *overlay = &h->search->match.die.overlay;
    flt_line line = flt_site_line(h->circuit, net);
    if (!overlay->last_force[flt_line_node(line)])
        return (net_view){net, overlay->wave.row[flt_line_driver(h->circuit, line)],
                          flt_site_inverted(h->circuit, net)};
    flt_overlay_read(overlay, net, overlay->forces.n, spare);
    return (net_view){net, spare, false};
}

static flt_rails view_word(const hunt *h, const net_view *view, size_t word) {
    return flt_rails_invert(flt_row_get(view->row, word, h->shape), view->inverted);
}

static uint64_t lanes_at(flt_rails a, flt_value value) {
    if (value == FLT_X) return ~(a.ones | a.zeros);
    return value == FLT_ONE ? a.ones : a.zeros;
}

static uint64_t lanes_apart(flt_rails a, flt_rails b) { return (a.ones ^ b.ones) | (a.zeros ^ b.zeros); }

static flt_value last_value(const hunt *h) { return h->shape.ternary ? FLT_X : FLT_ONE; }

/* A wired AND never changes a 0, nor a wired OR a 1. */
static bool can_change(const hunt *h, flt_bridge_type type, const net_view *view, uint32_t pattern) {
    if (type == FLT_BRIDGE_DOM) return true;
    uint64_t safe = lanes_at(view_word(h, view, pattern / 64), type == FLT_BRIDGE_AND ? FLT_ZERO : FLT_ONE);
    return !flt_bit(&safe, pattern % 64);
}

/* Whether a bridge of this type could give a net some value that leaves a pattern without a mismatch. */
static bool can_mend(hunt *h, flt_bridge_type type, flt_net net, uint32_t pattern) {
    for (flt_value value = FLT_ZERO; value <= last_value(h); value++) {
        if ((type == FLT_BRIDGE_AND && value == FLT_ONE) || (type == FLT_BRIDGE_OR && value == FLT_ZERO)) continue;
        if (!flt_bit(flt_signature(&h->signatures, net, value), pattern)) return true;
    }
    return false;
}

/* Whether the bridge changes something on every wrong pattern, and leaves no mismatch where it changes pair[side].
 * The second of the pair is the one that dominates. */
static bool side_fits(hunt *h, flt_bridge_type type, const net_view pair[2], unsigned side) {
    for (size_t w = 0; w < h->shape.n_words; w++) {
        const flt_rails before[2] = {view_word(h, &pair[0], w), view_word(h, &pair[1], w)};
        if (h->signatures.wrong[w] & ~lanes_apart(before[0], before[1])) return false;
        flt_rails after = flt_bridge_resolve(type, before[1], before[0]);
        for (flt_value value = FLT_ZERO; value <= last_value(h); value++) {
            uint64_t lanes = lanes_apart(before[side], after) & lanes_at(after, value);
            if (lanes && lanes & flt_signature(&h->signatures, pair[side].net, value)[w]) return false;
        }
    }
    return true;
}

/* The net that changes on the first wrong pattern names the class. Few nets can mend that pattern, so there are few
 * classes, and they do not depend on the draws. */
static unsigned naming_side(const hunt *h, flt_bridge_type type, const net_view pair[2]) {
    size_t pattern = flt_next_bit(h->signatures.wrong, h->shape.n_words, 0);
    flt_rails second = view_word(h, &pair[1], pattern / 64);
    uint64_t changes = lanes_apart(second, flt_bridge_resolve(type, second, view_word(h, &pair[0], pattern / 64)));
    return flt_bit(&changes, pattern % 64);
}

static void try_pair(hunt *h, flt_bridge_type type, const net_view *anchor, flt_net partner) {
    const net_view pair[2] = {*anchor, view_net(h, partner, h->spare + flt_stride(h->shape))};
    if (!side_fits(h, type, pair, 0) || !side_fits(h, type, pair, 1)) return;
    if (h->loops_of != anchor->net) flt_bridge_mark_loops(h->circuit->netlist, h->loops_of = anchor->net, h->loops);
    if (h->loops[partner]) return;
    unsigned side = naming_side(h, type, pair);
    flt_search_check(h->search, FLT_PUSH(h->pairs, (flt_bridge_pair){type, pair[side].net, pair[!side].net}));
}

/* Whether it is possible that a partner accounts for these samples. One that dominates never changes. */
static bool partner_can_take(const hunt *h, flt_bridge_type type, sample_set left) {
    if (!left) return true;
    for (size_t i = 0; type != FLT_BRIDGE_DOM && i < h->traced.n; i++)
        if (!(left & ~h->traced.at[i].samples)) return true;
    return false;
}

static void try_anchor(hunt *h, flt_bridge_type type, traced_net traced) {
    net_view anchor = view_net(h, traced.net, h->spare);
    sample_set left = ~traced.samples;
    for (unsigned k = 0; k < N_SAMPLES; k++) left |= (sample_set)!can_change(h, type, &anchor, h->patterns[k]) << k;
    if (flt_popcount(left) > N_SAMPLES / 2 || !partner_can_take(h, type, left)) return;
    if (!h->signatures.search && !flt_search_check(h->search, flt_signatures_init(&h->signatures, h->search))) return;
    for (unsigned k = 0; k < N_SAMPLES; k++) left |= (sample_set)!can_mend(h, type, anchor.net, h->patterns[k]) << k;
    if (flt_popcount(left) > N_SAMPLES / 2 || !partner_can_take(h, type, left)) return;

    const flt_netlist *nl = h->circuit->netlist;
    for (flt_net net = 0; !left && net < nl->n_nets; net++)
        if (flt_site_exists(nl, net)) try_pair(h, type, &anchor, net);
    for (size_t i = 0; left && i < h->traced.n; i++)
        if (!(left & ~h->traced.at[i].samples)) try_pair(h, type, &anchor, h->traced.at[i].net);
}

bool flt_find_bridge(flt_search *search) {
    if (!flt_search_logic_may_help(search)) return false;
    const flt_die *die = &search->match.die;
    hunt h = {.search = search,
              .circuit = die->tester->circuit,
              .shape = die->shape,
              .spare = flt_rows_new(2, die->shape),
              .loops = FLT_NEW(uint8_t, die->tester->circuit->netlist->n_nets),
              .loops_of = FLT_NONE};
    flt_search_check(search, h.spare && h.loops && trace_samples(&h));
    for (size_t i = 0; i < h.traced.n; i++) {
        if (flt_popcount(h.traced.at[i].samples) < N_SAMPLES / 2) continue;
        for (flt_bridge_type type = 0; type < FLT_N_BRIDGE_TYPES && !search->failed; type++)
            try_anchor(&h, type, h.traced.at[i]);
    }
    if (h.pairs.n) flt_note_bridge_pairs(search, h.pairs.at, h.pairs.n);
    flt_signatures_release(&h.signatures);
    free(h.traced.at);
    free(h.spare);
    free(h.loops);
    free(h.pairs.at);
    return h.pairs.n > 0;
}
