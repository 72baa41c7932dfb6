/* What the flush test is sure to catch in a design with a codec.
 *
 * A fault on a scan path or a clock makes some chains unload constants. On a channel of their own that always shows,
 * but behind a compactor the errors of several chains can cancel. They cannot if the flush gives the chains bits that
 * are linearly independent, which is checked here.
 *
 * Faults in the codec are simulated on its gates, 63 at a time beside the good circuit, with delay lines for chains.
 * One counts only if a channel gives 0 for 1 or 1 for 0, whatever the registers started with. */
#include "base/search_limits.h"
#include "netlist/dft/codec_sim.h"
#include "netlist/flush.h"

#include <string.h>

/* A fault is twice a place, plus its value. The places are the nodes, and then the pins. */
typedef struct {
    flt_dft *dft;
    const flt_test_access *access;
    const flt_codec *codec;
    flt_codec_gates gates;
    flt_codec_sim sim;
    flt_flush_streams flush;
    uint32_t longest;
    uint32_t *chain_at, *flush_of; /* [n_chains + 1] */
    uint32_t *n_compared;          /* [n_outputs] the bits of each channel in the flush at hand */
    flt_codec_value *bits;         /* [n_inputs] */
    flt_codec_value *history;      /* [2 * longest][n_chains] what the heads took, from the last `longest` of a load */
    bool *is_shared;               /* [n_nodes] it also controls logic outside the codec, which is not simulated */
    uint32_t *stand_in;            /* [n_faults] the equivalent fault that is simulated */
    bool *is_caught;               /* [n_faults] */
    flt_index_vec live;
} grader;

static uint32_t length_of(const grader *k, uint32_t chain) { return k->access->chains[chain].n_cells; }

static size_t count_faults(const grader *k) { return 2 * (k->gates.nodes.n + k->gates.pins.n); }

/* What leaves a chain in a shift of the unload. */
static flt_codec_value tail_at(const grader *k, uint32_t chain, uint32_t shift) {
    size_t taken_in = k->longest - length_of(k, chain) + shift;
    return flt_codec_invert(k->history[taken_in * k->codec->n_chains + chain],
                            k->access->cells[k->chain_at[chain]].load_inverts);
}

static void note_heads(grader *k, uint32_t index) {
    memcpy(k->history + (size_t)index * k->codec->n_chains, k->sim.taken, k->codec->n_chains * sizeof *k->history);
}

static void load_flush(grader *k, flt_load load, uint32_t number) {
    const flt_codec *codec = k->codec;
    uint32_t first_kept = flt_codec_shift_count(codec) - k->longest;
    for (uint32_t cycle = 0, shift = 0, row; (row = flt_codec_sim_advance(&k->sim, load, &cycle)) != FLT_NONE;
         shift++) {
        for (uint32_t i = 0; i < codec->n_inputs; i++)
            k->bits[i] = flt_codec_term(
                shift >= codec->n_quiet &&
                flt_flush_stream_bit(&k->flush, codec, number, (shift - codec->n_quiet) * codec->n_inputs + i));
        flt_codec_sim_apply(&k->sim, row, k->bits);
        flt_codec_sim_pulse(&k->sim, row, k->bits);
        if (shift >= first_kept) note_heads(k, shift - first_kept);
    }
}

/* Returns the lanes that differ from lane 0 for sure. It may stop once all of `wanted` do. */
static uint64_t run_flush(grader *k, uint32_t number, uint64_t wanted) {
    const flt_codec *codec = k->codec;
    flt_load load = flt_sequence_load(&k->access->sequence, FLT_WHOLE_LOAD, flt_codec_shift_count(codec));
    uint64_t failing = 0;
    flt_codec_sim_reset(&k->sim);
    load_flush(k, load, number);
    for (uint32_t cycle = 0, shift = 0; shift < k->longest && wanted & ~failing; shift++) {
        uint32_t row = flt_codec_sim_advance(&k->sim, load, &cycle);
        for (uint32_t i = 0; i < codec->n_inputs; i++)
            k->bits[i] = shift < codec->n_quiet ? flt_codec_term(FLT_XAG_ZERO) : FLT_CODEC_X;
        for (uint32_t chain = 0; chain < codec->n_chains; chain++)
            flt_codec_sim_set_tail(&k->sim, chain, tail_at(k, chain, shift));
        flt_codec_sim_apply(&k->sim, row, k->bits);
        for (uint32_t channel = 0; channel < codec->n_outputs; channel++) {
            flt_codec_value shown = k->sim.values[k->gates.outputs[channel]];
            if (shift < k->n_compared[channel]) failing |= shown.one & 1 ? shown.zero : shown.zero & 1 ? shown.one : 0;
        }
        flt_codec_sim_pulse(&k->sim, row, k->bits);
        note_heads(k, k->longest + shift);
    }
    return failing;
}

/* A channel counts for as long as a chain that the flush is meant to show has cells left. */
static void choose_compared(const grader *k, uint32_t number) {
    const flt_codec *codec = k->codec;
    memset(k->n_compared, 0, codec->n_outputs * sizeof *k->n_compared);
    for (uint32_t chain = 0; chain < codec->n_chains; chain++)
        for (uint32_t i = codec->outlet_at[chain]; k->flush_of[chain] == number && i < codec->outlet_at[chain + 1]; i++)
            k->n_compared[codec->outlets[i]] = FLT_MAX(k->n_compared[codec->outlets[i]], length_of(k, chain));
}

/* The edges that a chain adds to each channel in the flush that has just run. A constant has none, and an X
 * makes none. */
static bool list_edges(const grader *k, uint32_t chain, uint64_t *edges) {
    const flt_codec *codec = k->codec;
    bool any = false;
    for (uint32_t i = codec->outlet_at[chain]; i < codec->outlet_at[chain + 1]; i++)
        for (uint32_t shift = 1; shift < k->n_compared[codec->outlets[i]]; shift++) {
            flt_codec_value before = tail_at(k, chain, shift - 1), now = tail_at(k, chain, shift);
            if (!(((before.one & now.zero) | (before.zero & now.one)) & 1)) continue;
            flt_bit_set(edges, (size_t)codec->outlets[i] * k->longest + shift);
            any = true;
        }
    return any;
}

/* Gaussian elimination. Sets shows[i] if chain i has edges, and shows[n_chains] if no set of chains cancels. */
static bool check_edges(grader *k, bool *shows) {
    const flt_codec *codec = k->codec;
    size_t n_words = flt_words_for((size_t)codec->n_outputs * k->longest);
    uint64_t *rows = FLT_NEW(uint64_t, n_words * codec->n_chains);
    size_t *pivots = FLT_NEW(size_t, codec->n_chains);
    shows[codec->n_chains] = k->flush.n_flushes;
    for (uint32_t number = 0; rows && pivots && number < k->flush.n_flushes; number++) {
        choose_compared(k, number);
        run_flush(k, number, UINT64_MAX);
        for (uint32_t chain = 0, rank = 0; chain < codec->n_chains; chain++) {
            if (k->flush_of[chain] != number) continue;
            uint64_t *row = memset(rows + rank * n_words, 0, n_words * sizeof *rows);
            shows[chain] = list_edges(k, chain, row);
            for (uint32_t i = 0; i < rank; i++)
                for (size_t word = 0, n = flt_bit(row, pivots[i]) ? n_words : 0; word < n; word++)
                    row[word] ^= rows[i * n_words + word];
            pivots[rank] = flt_next_bit(row, n_words, 0);
            if (pivots[rank] < 64 * n_words)
                rank++;
            else
                shows[codec->n_chains] = false;
        }
    }
    bool ok = rows && pivots;
    free(rows);
    free(pivots);
    return ok;
}

static bool review_path_marks(grader *k) {
    const flt_builder *b = k->dft->b;
    bool *shows = FLT_NEW(bool, k->codec->n_chains + (size_t)1), ok = shows && check_edges(k, shows);
    for (size_t i = 0; ok && i < b->marks.n; i++) {
        flt_draft_mark *mark = &b->marks.at[i];
        if (shows[FLT_MIN(mark->path.chain, k->codec->n_chains)]) continue;
        for (unsigned value = 0; value < 2; value++) mark->harm[value] = FLT_MIN(mark->harm[value], FLT_HARM_POSSIBLE);
    }
    free(shows);
    return ok;
}

/* Tracing has shown that the chains shift whatever the unknown wires carry. So only levels and clocks can harm them. */
static void find_shared(grader *k) {
    flt_dft *dft = k->dft;
    const flt_builder *b = dft->b;
    const flt_dft_graph *graph = &dft->graph;
    const flt_codec_gates *g = &k->gates;
    flt_dft_spread(dft, FLT_FROM_CLOCK);
    FLT_FOR_STORAGE(s, b) {
        const flt_wire pins[] = {s->next, s->clock, s->clear, s->preset};
        for (size_t i = 0; !dft->notes[s - b->storage.at].is_in_codec && i < FLT_COUNT(pins); i++)
            if (pins[i] != FLT_NONE) k->is_shared[g->node_of[pins[i]]] = true;
    }
    for (uint32_t node = FLT_FIRST_CODEC_NODE; node < g->nodes.n; node++) {
        flt_wire wire = g->nodes.at[node].wire;
        for (uint32_t i = graph->reader_at[wire]; i < graph->reader_at[wire + 1]; i++)
            k->is_shared[g->node_of[wire]] |=
                !g->node_of[graph->readers[i]] && !(b->wires.at[graph->readers[i]].traits & FLT_WIRE_SPARE);
        k->is_shared[g->node_of[wire]] &= graph->level[wire] != FLT_LEVEL_X || graph->from[wire] & FLT_FROM_CLOCK;
    }
    for (bool has_grown = true; has_grown;) {
        has_grown = false;
        for (size_t node = g->nodes.n; node-- > g->first_gate;)
            for (uint32_t pin = g->pin_at.at[node]; k->is_shared[node] && pin < g->pin_at.at[node + 1]; pin++)
                k->is_shared[g->pins.at[pin]] = true;
        for (size_t i = 0; i < g->registers.n; i++) {
            const flt_codec_register *r = &g->registers.at[i];
            const uint32_t pins[] = {r->next, r->clock, r->clear, r->preset};
            for (size_t pin = 0; k->is_shared[r->state] && pin < FLT_COUNT(pins); pin++)
                if (!k->is_shared[pins[pin]]) has_grown = k->is_shared[pins[pin]] = true;
        }
    }
}

static bool add_fault(grader *k, uint32_t fault, uint32_t stand_in, bool is_shared) {
    k->stand_in[fault] = stand_in == FLT_NONE || is_shared ? fault : k->stand_in[stand_in];
    return is_shared || stand_in != FLT_NONE || FLT_PUSH(k->live, fault);
}

/* The fault on the one pin that reads a node, or FLT_NONE. */
static uint32_t fault_past(const grader *k, const bool *is_register_pin, uint32_t node, bool value) {
    const flt_codec_gates *g = &k->gates;
    if (g->reader_at[node + 1] - g->reader_at[node] != 1 || is_register_pin[node]) return FLT_NONE;
    uint32_t pin = g->pin_at.at[g->readers[g->reader_at[node]]];
    while (g->pins.at[pin] != node) pin++;
    return 2 * ((uint32_t)g->nodes.n + pin) + value;
}

/* From the outputs back, so that a fault finds the stand-in of its successor. */
static bool list_faults(grader *k) {
    const flt_codec_gates *g = &k->gates;
    bool *has_end = FLT_NEW(bool, g->nodes.n), ok = has_end;
    for (size_t i = 0; ok && i < g->registers.n; i++) {
        const flt_codec_register *r = &g->registers.at[i];
        has_end[r->state] = has_end[r->next] = has_end[r->clock] = has_end[r->clear] = has_end[r->preset] = true;
    }
    for (uint32_t chain = 0; ok && chain < k->codec->n_chains; chain++) has_end[g->chains[chain].head] = true;
    for (uint32_t node = (uint32_t)g->nodes.n; ok && node-- > FLT_FIRST_CODEC_NODE;) {
        flt_gate_kind kind = g->nodes.at[node].kind;
        for (unsigned value = 0; ok && value < 2; value++)
            ok = add_fault(k, 2 * node + value, fault_past(k, has_end, node, value), k->is_shared[node]);
        for (uint32_t i = 2 * g->pin_at.at[node]; ok && i < 2 * g->pin_at.at[node + 1]; i++) {
            bool merges = flt_gate_traits[kind].merged >> i % 2 & 1;
            ok = add_fault(k, 2 * (uint32_t)g->nodes.n + i,
                           merges ? 2 * node + (i % 2 != flt_gate_inverts(kind)) : FLT_NONE, k->is_shared[node]);
        }
    }
    free(has_end);
    return ok;
}

static void toggle_faults(grader *k, const uint32_t *faults, size_t n) {
    for (size_t i = 0; i < n; i++) {
        flt_codec_value *stuck = &k->sim.stuck[faults[i] / 2];
        *(faults[i] % 2 ? &stuck->one : &stuck->zero) ^= UINT64_C(2) << i;
    }
}

static void simulate_faults(grader *k, uint32_t number) {
    size_t n_left = 0;
    choose_compared(k, number);
    for (size_t first = 0; first < k->live.n && k->sim.work < FLT_CODEC_FAULT_WORK; first += 63) {
        const uint32_t *faults = k->live.at + first;
        size_t n = FLT_MIN(k->live.n - first, 63);
        toggle_faults(k, faults, n);
        uint64_t failing = run_flush(k, number, flt_prefix_word(n, 0) << 1);
        toggle_faults(k, faults, n);
        for (size_t i = 0; i < n; i++) {
            k->is_caught[faults[i]] = failing >> (i + 1) & 1;
            if (!k->is_caught[faults[i]]) k->live.at[n_left++] = faults[i];
        }
    }
    k->live.n = n_left;
}

/* Where only shifts matter, it does no harm for a wire to be stuck at the level that it has in them. */
static bool mark_place(const grader *k, size_t place, flt_draft_site site, flt_wire wire, bool only_in_shifts) {
    flt_builder *b = k->dft->b;
    uint8_t harmless = only_in_shifts ? k->dft->graph.level[wire] : FLT_LEVEL_X;
    flt_draft_mark mark = {.site = site, .path = {.chain = FLT_NONE}};
    for (unsigned value = 0; value < 2; value++)
        if (value != harmless)
            mark.harm[value] = k->is_caught[k->stand_in[2 * place + value]] ? FLT_HARM_CAUGHT : FLT_HARM_POSSIBLE;
    return b->wires.at[wire].flags & FLT_NET_HIDDEN || FLT_PUSH(b->marks, mark);
}

static bool mark_faults(const grader *k) {
    const flt_codec_gates *g = &k->gates;
    bool ok = true;
    for (uint32_t node = FLT_FIRST_CODEC_NODE; ok && node < g->nodes.n; node++) {
        flt_codec_node n = g->nodes.at[node];
        if (n.is_blocked) continue;
        ok = mark_place(k, node, n.site, n.wire, n.only_in_shifts);
        for (uint32_t i = 0; ok && n.site.position == FLT_AT_STEM && i < g->pin_at.at[node + 1] - g->pin_at.at[node];
             i++)
            if (n.only_pin == FLT_NONE || n.only_pin == i)
                ok = mark_place(k, g->nodes.n + g->pin_at.at[node] + i, (flt_draft_site){n.wire, i},
                                flt_draft_input(k->dft->b, n.wire, i), n.only_in_shifts);
    }
    return ok;
}

static bool plan_flushes(grader *k) {
    for (uint32_t chain = 0; chain < k->codec->n_chains; chain++) {
        k->chain_at[chain + 1] = k->chain_at[chain] + length_of(k, chain);
        k->longest = FLT_MAX(k->longest, length_of(k, chain));
    }
    if (flt_test_access_steps(k->access)) return true; /* a codec behind a controller has no flush */
    flt_flush_streams flush;
    bool ok = flt_flush_streams_init(&flush, k->codec, k->chain_at, k->flush_of);
    k->flush = flush;
    return ok;
}

static bool grade(grader *k) {
    k->history = FLT_NEW(flt_codec_value, 2 * (size_t)k->longest * k->codec->n_chains);
    k->is_shared = FLT_NEW(bool, k->gates.nodes.n);
    k->stand_in = FLT_NEW(uint32_t, count_faults(k));
    k->is_caught = FLT_NEW(bool, count_faults(k));
    if (!k->history || !k->is_shared || !k->stand_in || !k->is_caught || !review_path_marks(k)) return false;
    find_shared(k);
    if (!list_faults(k)) return false;
    for (uint32_t number = 0; number < k->flush.n_flushes; number++) simulate_faults(k, number);
    return mark_faults(k);
}

flt_status flt_dft_mark_codec_faults(flt_dft *dft) {
    const flt_codec *codec = dft->b->test_access.codec;
    if (!codec) return FLT_OK;
    grader k = {.dft = dft,
                .access = &dft->b->test_access,
                .codec = codec,
                .chain_at = FLT_NEW(uint32_t, codec->n_chains + (size_t)1),
                .flush_of = FLT_NEW(uint32_t, codec->n_chains),
                .n_compared = FLT_NEW(uint32_t, codec->n_outputs),
                .bits = FLT_NEW(flt_codec_value, codec->n_inputs)};
    bool ok = k.chain_at && k.flush_of && k.n_compared && k.bits && plan_flushes(&k) &&
              flt_codec_gates_init(&k.gates, dft) && flt_codec_sim_init(&k.sim, &k.gates) && grade(&k);
    flt_codec_sim_release(&k.sim);
    flt_codec_gates_release(&k.gates);
    flt_flush_streams_release(&k.flush);
    void *blocks[] = {k.chain_at,  k.flush_of, k.n_compared, k.bits,   k.history,
                      k.is_shared, k.stand_in, k.is_caught,  k.live.at};
    for (size_t i = 0; i < FLT_COUNT(blocks); i++) free(blocks[i]);
    return ok ? FLT_OK : flt_fail_memory(dft->b->err);
}
