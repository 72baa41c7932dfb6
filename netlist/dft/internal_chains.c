/* Traces the chains behind a codec. A tail is a scan cell that reaches a scan-out through logic. From there a chain
 * goes back for as long as each cell copies another, to its head, which must take its bits from ports and from
 * flip-flops that are no scan cells.
 *
 * A plain chain that is merely broken must not pass for that. So there have to be signs of a codec: a scan-out that
 * takes the parity of several tails, fewer scan-ins than chains, or a protocol that says so. */
#include "netlist/cells/pin_name_hints.h"
#include "netlist/dft/own_codec.h"
#include "netlist/dft/protocol.h"
#include "netlist/dft/test_mode.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

/* The ways in which a wire reaches the root of a cone. Each is a bit of `ways`. */
enum { INVERTED = 1, DELAYED = 2 };
enum { AS_IS = 1 << 0 | 1 << DELAYED, AS_INVERSE = 1 << INVERTED | 1 << (INVERTED | DELAYED) };

typedef struct {
    flt_wire wire;
    uint8_t way;
} visit;

enum { IS_TAIL = 1, IS_CLAIMED = 2 };

typedef struct {
    flt_dft *dft;
    uint8_t *ways; /* [n_wires] */
    FLT_VEC(visit) cone;
    uint8_t *roles;   /* [n_storage] */
    bool *feeds;      /* [n_ports] it reaches a head */
    bool *is_channel; /* [n_outputs] */
    flt_chain_ends *ends;
    uint32_t n_chains, n_cells;
    bool has_parity, has_logic_at_head;
    bool needs_mode; /* a free input steers a scan-out, so other levels may give plain chains */
    bool failed;
} tracer;

static const flt_draft_storage *storage_of(const tracer *t, uint32_t index) { return &t->dft->b->storage.at[index]; }

static const char *name_of(const tracer *t, uint32_t index) {
    return flt_draft_storage_name(t->dft->b, storage_of(t, index));
}

/* The first one counts. */
__attribute__((format(printf, 3, 4))) static void note_flaw(const tracer *t, uint32_t index, const char *format, ...) {
    flt_codec_notes *codec = &t->dft->codec;
    if (*codec->flaw) return;
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(codec->flaw, sizeof codec->flaw, format, arguments);
    va_end(arguments);
    codec->blame = storage_of(t, index)->state;
}

/* The flip-flop whose state a wire is, or FLT_NONE. */
static uint32_t flip_flop_at(const flt_dft *dft, flt_wire wire) {
    uint32_t index = wire == FLT_NONE || flt_dft_is_port(dft, wire) ? FLT_NONE : dft->index[wire];
    return index != FLT_NONE && dft->b->storage.at[index].flip_flop != FLT_NONE ? index : FLT_NONE;
}

static uint32_t copied_by(const tracer *t, uint32_t index) {
    uint32_t copied = flip_flop_at(t->dft, t->dft->scan_trace[storage_of(t, index)->next].source);
    return copied == index ? FLT_NONE : copied;
}

/* A stage of a shift register needs no multiplexer to be a scan cell. */
static bool is_cell(const tracer *t, uint32_t index) {
    for (size_t n_steps = 0; index != FLT_NONE && n_steps < t->dft->b->q.n; n_steps++, index = copied_by(t, index))
        if (flt_dft_is_muxed(t->dft, storage_of(t, index))) return true;
    return false;
}

static void reach(tracer *t, flt_wire wire, uint8_t way) {
    const flt_dft *dft = t->dft;
    if (dft->graph.level[wire] != FLT_LEVEL_X || dft->b->wires.at[wire].traits & FLT_WIRE_SPARE) return;
    if (t->ways[wire] >> way & 1) return;
    if (FLT_PUSH(t->cone, (visit){wire, way}))
        t->ways[wire] |= 1 << way;
    else
        t->failed = true;
}

/* Goes back from the visits that follow `first`, as far as ports and cells, and through other flip-flops. */
static void fill_cone(tracer *t, size_t first) {
    const flt_builder *b = t->dft->b;
    for (size_t next = first; next < t->cone.n; next++) {
        visit v = t->cone.at[next];
        const flt_draft_wire *w = &b->wires.at[v.wire];
        uint32_t index = flip_flop_at(t->dft, v.wire);
        flt_scan_trace copy = t->dft->scan_trace[v.wire];
        if (index != FLT_NONE) {
            if (!is_cell(t, index)) reach(t, storage_of(t, index)->next, v.way | DELAYED);
        } else if (copy.source != FLT_NONE) {
            reach(t, copy.source, v.way ^ copy.inverted);
        } else {
            for (uint32_t i = 0; i < w->n_pins; i++) {
                uint8_t way = v.way ^ flt_gate_inverts(w->kind);
                reach(t, flt_draft_input(b, v.wire, i), way);
                if (flt_gate_traits[w->kind].op == FLT_OP_XOR) reach(t, flt_draft_input(b, v.wire, i), way ^ INVERTED);
            }
        }
    }
}

static void clear_cone(tracer *t) {
    while (t->cone.n) t->ways[t->cone.at[--t->cone.n].wire] = 0;
}

static bool is_scan_in(const flt_dft *dft, uint32_t port) {
    const flt_sequence *sequence = &dft->b->test_access.sequence;
    if (!dft->b->protocol) return flt_named_like_scan_in(flt_dft_port_name(dft, port)) != FLT_HINT_NONE;
    return flt_sequence_row(sequence, flt_sequence_shift_row(sequence))[port] == FLT_ROW_SCAN_BIT;
}

static void find_tails(tracer *t, uint32_t output) {
    flt_dft *dft = t->dft;
    uint32_t n_binate = 0;
    reach(t, dft->b->observed.at[output], 0);
    fill_cone(t, 0);
    for (size_t i = 0; i < t->cone.n; i++) {
        visit v = t->cone.at[i];
        uint32_t index = flip_flop_at(dft, v.wire);
        if (flt_dft_is_port(dft, v.wire)) t->needs_mode |= !is_scan_in(dft, dft->index[v.wire]);
        if (index == FLT_NONE || !is_cell(t, index)) continue;
        t->roles[index] |= IS_TAIL;
        t->is_channel[output] = true;
        n_binate += t->ways[v.wire] & AS_IS && t->ways[v.wire] & AS_INVERSE;
        if (v.way & DELAYED)
            note_flaw(t, index,
                      "flip-flops that are no scan cells lie between '%s' and channel '%s'; a MISR or a pipelined "
                      "compactor is not supported",
                      name_of(t, index), flt_builder_wire_name(dft->b, dft->b->outputs.at[output]));
        t->ways[v.wire] = 0; /* so that it counts once */
    }
    t->has_parity |= n_binate > 1;
    clear_cone(t);
}

static void follow_chain(tracer *t, uint32_t tail) {
    flt_chain_ends ends = {tail, tail, storage_of(t, tail)->state};
    for (uint32_t index = tail; index != FLT_NONE && is_cell(t, index); index = copied_by(t, index)) {
        if (t->roles[index] & IS_CLAIMED || (t->roles[index] & IS_TAIL && index != tail)) {
            note_flaw(t, index, "the internal chain to '%s' branches at '%s'", name_of(t, tail), name_of(t, index));
            break;
        }
        flt_obstacle obstacle = flt_dft_obstacle(t->dft, index);
        if (obstacle.text && obstacle.wire != storage_of(t, index)->next)
            note_flaw(t, index, "the internal chain to '%s' breaks at '%s': %s", name_of(t, tail), name_of(t, index),
                      obstacle.text);
        t->roles[index] |= IS_CLAIMED;
        t->n_cells++;
        ends.head = index;
    }
    t->ends[t->n_chains++] = ends;
}

/* Wires that an earlier head has reached are not visited again. */
static void find_feeds(tracer *t, flt_chain_ends ends) {
    flt_dft *dft = t->dft;
    flt_wire taken = storage_of(t, ends.head)->next, source = dft->scan_trace[taken].source;
    size_t first = t->cone.n;
    t->has_logic_at_head |= source == FLT_NONE || !flt_dft_is_port(dft, source);
    reach(t, taken, 0);
    fill_cone(t, first);
    for (size_t i = first; i < t->cone.n; i++) {
        flt_wire wire = t->cone.at[i].wire;
        uint32_t index = flip_flop_at(dft, wire);
        if (flt_dft_is_port(dft, wire)) t->feeds[dft->index[wire]] = true;
        if (index != FLT_NONE && is_cell(t, index))
            note_flaw(t, ends.head,
                      "the internal chain to '%s' breaks at '%s': its input depends on cell '%s', but is no copy of it",
                      name_of(t, ends.tail), name_of(t, ends.head), name_of(t, index));
    }
}

static bool is_input_channel(const tracer *t, uint32_t port) {
    const flt_dft *dft = t->dft;
    return dft->ports[port].role != FLT_PORT_CLOCK && (is_scan_in(dft, port) || (!dft->b->protocol && t->feeds[port]));
}

static bool has_signs_of_codec(const tracer *t) {
    const flt_builder *b = t->dft->b;
    uint32_t n_feeds = 0;
    bool are_scan_ins = true;
    for (uint32_t port = 0; port < b->inputs.n; port++) {
        n_feeds += t->feeds[port];
        are_scan_ins &= !t->feeds[port] || is_scan_in(t->dft, port);
    }
    if (b->protocol && b->protocol->has_codec)
        return t->has_parity || t->has_logic_at_head || n_feeds < t->n_chains || *t->dft->codec.flaw;
    if (t->needs_mode) return false;
    return t->has_parity ||
           (t->has_logic_at_head && are_scan_ins && n_feeds && n_feeds < t->n_chains && !*t->dft->codec.flaw);
}

/* Functional logic can take the parity of cells too, at an output that happens to have the name of a scan-out. */
static bool holds_most_cells(const tracer *t) {
    const flt_builder *b = t->dft->b;
    uint32_t n_muxed = 0;
    for (uint32_t i = 0; i < b->storage.n; i++) n_muxed += flt_dft_is_muxed(t->dft, storage_of(t, i));
    return b->protocol || (2 * t->n_cells > n_muxed && t->n_cells > b->test_access.n_cells);
}

/* A chain's scan-in is the input of its head. What inverts behind its tail is found with the compactor. */
static void add_chain(const tracer *t, flt_chain_ends ends) {
    flt_dft *dft = t->dft;
    flt_test_access *access = &dft->b->test_access;
    flt_scan_cell *cells = access->cells + access->n_cells;
    uint32_t length = 0;
    bool inverts = false;
    for (uint32_t index = ends.tail;; index = copied_by(t, index)) {
        const flt_draft_storage *s = storage_of(t, index);
        dft->notes[index].is_chained = true;
        cells[length++] = (flt_scan_cell){s->flip_flop, access->n_chains, .unload_inverts = inverts};
        if (index == ends.head) break;
        inverts ^= dft->scan_trace[s->next].inverted;
    }
    for (uint32_t cell = 0; cell < length; cell++) cells[cell].load_inverts = cells[cell].unload_inverts != inverts;
    access->chains[access->n_chains] =
        (flt_own_chain){dft->codec.inputs.at[0], dft->codec.outputs.at[0], access->n_cells, length, access->n_chains};
    access->n_chains++;
    access->n_cells += length;
}

/* A pulse in a capture would shift the masks on. So a clock rests then unless a cell or a test controller needs it. */
static void find_codec_clocks(tracer *t) {
    flt_dft *dft = t->dft;
    const flt_builder *b = dft->b;
    clear_cone(t);
    for (uint32_t i = 0; i < b->storage.n; i++)
        if (storage_of(t, i)->clock != FLT_NONE && (dft->notes[i].is_chained || flt_dft_is_mode_register(dft, i)))
            reach(t, storage_of(t, i)->clock, 0);
    fill_cone(t, 0);
    for (uint32_t port = 0; port < b->inputs.n; port++)
        dft->ports[port].only_shifts = dft->ports[port].role == FLT_PORT_CLOCK && !t->ways[b->inputs.at[port]];
}

static bool list_channels(const tracer *t) {
    const flt_builder *b = t->dft->b;
    flt_codec_notes *codec = &t->dft->codec;
    codec->inputs.n = codec->outputs.n = 0;
    for (uint32_t port = 0; port < b->inputs.n; port++)
        if (is_input_channel(t, port) && !FLT_PUSH(codec->inputs, port)) return false;
    for (uint32_t output = 0; output < b->outputs.n; output++)
        if (t->is_channel[output] && !FLT_PUSH(codec->outputs, output)) return false;
    return true;
}

static void adopt(tracer *t) {
    flt_dft *dft = t->dft;
    flt_test_access *access = &dft->b->test_access;
    flt_own_chain *chains = FLT_NEW(flt_own_chain, FLT_MAX(t->n_chains, dft->b->outputs.n));
    t->failed |= !chains;
    if (!chains) return;
    flt_dft_forget_chains(dft);
    free(access->chains);
    access->chains = chains;
    for (uint32_t chain = 0; chain < t->n_chains; chain++) add_chain(t, t->ends[chain]);
    for (size_t i = 0; i < dft->codec.inputs.n; i++) dft->ports[dft->codec.inputs.at[i]].role = FLT_PORT_SCAN_IN;
    find_codec_clocks(t);
    dft->codec.is_traced = true;
}

static void trace(tracer *t) {
    flt_dft *dft = t->dft;
    const flt_builder *b = dft->b;
    for (uint32_t output = 0; output < b->outputs.n; output++)
        if (flt_dft_is_scan_out(dft, output)) find_tails(t, output);
    for (uint32_t i = 0; i < b->storage.n; i++)
        if (t->roles[i] & IS_TAIL) follow_chain(t, i);
    for (uint32_t chain = 0; chain < t->n_chains; chain++) find_feeds(t, t->ends[chain]);
    if (!has_signs_of_codec(t)) {
        *dft->codec.flaw = '\0';
        return;
    }
    t->failed |= !list_channels(t);
    if (!dft->codec.inputs.n)
        note_flaw(t, t->ends->head, "no input reaches '%s' while the chains shift", name_of(t, t->ends->head));
    if (!t->failed && !*dft->codec.flaw && holds_most_cells(t)) adopt(t);
}

flt_status flt_dft_find_internal_chains(flt_dft *dft) {
    const flt_builder *b = dft->b;
    flt_dft_forget_codec(dft);
    if (b->params.cells_as_written) return FLT_OK; /* release 0.1.0 knew no codec */
    if (!dft->codec.ends) dft->codec.ends = FLT_NEW(flt_chain_ends, b->q.n);
    tracer t = {.dft = dft,
                .ways = FLT_NEW(uint8_t, dft->graph.n_wires),
                .roles = FLT_NEW(uint8_t, b->storage.n),
                .feeds = FLT_NEW(bool, b->inputs.n),
                .is_channel = FLT_NEW(bool, b->outputs.n),
                .ends = dft->codec.ends};
    t.failed = !t.ways || !t.roles || !t.feeds || !t.is_channel || !t.ends;
    if (!t.failed) trace(&t);
    void *blocks[] = {t.ways, t.cone.at, t.roles, t.feeds, t.is_channel};
    for (size_t i = 0; i < FLT_COUNT(blocks); i++) free(blocks[i]);
    return t.failed ? flt_fail_memory(b->err) : FLT_OK;
}

flt_status flt_dft_report_codec_flaw(flt_dft *dft) {
    flt_builder *b = dft->b;
    const flt_test_access *access = &b->test_access;
    bool is_moot = !*dft->codec.flaw;
    for (uint32_t chain = 0; !b->protocol && chain < access->n_chains; chain++)
        is_moot |= flt_dft_is_scan_out(dft, access->chains[chain].scan_out);
    if (is_moot) return FLT_OK;
    flt_finding finding = {FLT_RULE_BROKEN_CHAIN, dft->codec.blame,
                           .remedy = "mend the scan path, or select a mode that bypasses the codec with --constrain"};
    dft->codec.is_refused = true;
    return flt_draft_report(b, finding, "%s", dft->codec.flaw);
}
