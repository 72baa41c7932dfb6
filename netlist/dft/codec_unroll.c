/* Runs the gates of a codec through a load, a capture and the next load, from a state that is all X.
 *
 * In the first load the channels carry variables, so the heads take in logic of the stream. In the second they carry X,
 * and the tails variables, so the output channels give logic of those and of the first stream. An X that reaches either
 * result means that a pattern would depend on more than its own stream, and such a codec is refused. */
#include "base/limits.h"
#include "netlist/dft/codec_sim.h"

#include <inttypes.h>
#include <string.h>

typedef struct {
    flt_dft *dft;
    flt_builder *b;
    flt_codec_gates gates;
    flt_codec_sim sim;
    flt_codec_value *bits; /* [n_inputs] */
    flt_xag_term *outputs; /* [n_outputs] */
    uint32_t *overruns;    /* [n_chains] the bits of the next load that reach a channel while it is compared */
    uint32_t longest, n_declared;
    flt_codec *draft; /* its logic has the tails for further inputs, and all that the simulation made */
} unroller;

static uint32_t length_of(const unroller *u, uint32_t chain) { return u->b->test_access.chains[chain].n_cells; }

static flt_status refuse_size(const unroller *u) {
    return flt_fail(u->b->err, FLT_ERR_INPUT, flt_draft_loc(u->b, u->b->outputs.at[u->dft->codec.outputs.at[0]]),
                    "the codec, unrolled over a load, has more than the limit of %d gates", FLT_MAX_CODEC_GATES);
}

/* The source or register that a node has its X from; or the gate at which the circuit ends. */
static flt_wire source_of_x(const unroller *u, uint32_t node, flt_wire otherwise) {
    const flt_codec_gates *g = &u->gates;
    while (node >= FLT_FIRST_CODEC_NODE) {
        uint32_t pin = g->pin_at.at[node], end = g->pin_at.at[node + 1];
        otherwise = g->nodes.at[node].wire;
        while (pin < end && !flt_codec_is_x(u->sim.values[g->pins.at[pin]])) pin++;
        node = pin < end ? g->pins.at[pin] : FLT_NODE_X;
    }
    return otherwise;
}

static flt_status name_of(const unroller *u, flt_wire wire, const char **name) {
    bool is_storage = u->dft->index[wire] != FLT_NONE && !flt_dft_is_port(u->dft, wire);
    if (is_storage) *name = flt_draft_storage_name(u->b, &u->b->storage.at[u->dft->index[wire]]);
    return is_storage ? FLT_OK : flt_draft_blame_name(u->b, wire, name);
}

static flt_status refuse_load(const unroller *u, uint32_t chain, uint32_t shift, flt_wire cause) {
    const flt_draft_storage *head = &u->b->storage.at[flt_dft_chain_head(u->dft, chain)];
    const char *name;
    FLT_TRY(name_of(u, cause, &name));
    return flt_fail(u->b->err, FLT_ERR_INPUT, flt_draft_loc(u->b, cause),
                    "'%s' is X in shift %" PRIu32 " of a load, and so is what the decompressor gives '%s'; %s", name,
                    shift + 1, flt_draft_storage_name(u->b, head),
                    flt_dft_is_port(u->dft, cause) ? "hold it with --constrain"
                    : u->b->protocol ? "load_unload must clear every flip-flop of the decompressor, pipeline stages too"
                                     : "give the cycle that clears the decompressor with --protocol");
}

static flt_status take_heads(unroller *u, uint32_t shift) {
    flt_codec *codec = u->draft;
    for (uint32_t chain = 0; chain < codec->n_chains; chain++) {
        flt_codec_value taken = u->sim.taken[chain];
        bool matters = shift < u->overruns[chain] || shift + length_of(u, chain) >= flt_codec_shift_count(codec);
        if (!flt_codec_is_x(taken)) {
            flt_codec_scan_in(codec, chain)[shift] = flt_codec_term_of(taken);
        } else if (matters) {
            flt_wire head = u->b->storage.at[flt_dft_chain_head(u->dft, chain)].next;
            return refuse_load(u, chain, shift, source_of_x(u, u->gates.chains[chain].head, head));
        }
    }
    return FLT_OK;
}

static flt_status run_load(unroller *u, flt_load load) {
    const flt_codec *codec = u->draft;
    for (uint32_t cycle = 0, shift = 0, row; (row = flt_codec_sim_advance(&u->sim, load, &cycle)) != FLT_NONE;
         shift++) {
        for (uint32_t i = 0; i < codec->n_inputs; i++)
            u->bits[i] = flt_codec_term(shift < codec->n_quiet
                                            ? FLT_XAG_ZERO
                                            : flt_stream_term((shift - codec->n_quiet) * codec->n_inputs + i));
        flt_codec_sim_apply(&u->sim, row, u->bits);
        flt_codec_sim_pulse(&u->sim, row, u->bits);
        FLT_TRY(take_heads(u, shift));
    }
    return FLT_OK;
}

static flt_status refuse_unload(const unroller *u, uint32_t channel, uint32_t shift) {
    flt_wire output = u->b->outputs.at[u->dft->codec.outputs.at[channel]];
    uint32_t node = u->gates.outputs[channel];
    if (!flt_codec_is_x(u->sim.values[node]))
        return flt_fail(u->b->err, FLT_ERR_INPUT, flt_draft_loc(u->b, output),
                        "the masks of channel '%s' change in shift %" PRIu32
                        "; masks that change within an unload are not supported",
                        flt_builder_wire_name(u->b, output), shift + 1);
    flt_wire cause = source_of_x(u, node, output);
    bool is_port = flt_dft_is_port(u->dft, cause);
    bool changes = shift || (is_port && u->dft->ports[u->dft->index[cause]].role == FLT_PORT_SCAN_IN);
    const char *name;
    FLT_TRY(name_of(u, cause, &name));
    return flt_fail(u->b->err, FLT_ERR_INPUT, flt_draft_loc(u->b, cause), "channel '%s' depends on '%s', which %s",
                    flt_builder_wire_name(u->b, output), name,
                    changes   ? "follows the next load; masks that change within an unload are not supported"
                    : is_port ? "is free in shifts; hold it with --constrain"
                              : "is X as an unload starts; a mask must be set by its pattern's load, and outlast the "
                                "capture; see --protocol and --constrain");
}

static flt_status run_unload(unroller *u, flt_load load) {
    const flt_codec *codec = u->draft;
    for (uint32_t chain = 0; chain < codec->n_chains; chain++)
        flt_codec_sim_set_tail(&u->sim, chain, flt_codec_term(flt_stream_term(flt_stream_length(codec) + chain)));
    memset(u->bits, 0, codec->n_inputs * sizeof *u->bits); /* X */
    for (uint32_t cycle = 0, shift = 0; shift < u->longest; shift++) {
        uint32_t row = flt_codec_sim_advance(&u->sim, load, &cycle);
        flt_codec_sim_apply(&u->sim, row, u->bits);
        for (uint32_t channel = 0; channel < codec->n_outputs; channel++) {
            flt_codec_value shown = u->sim.values[u->gates.outputs[channel]];
            if (!shift) u->outputs[channel] = flt_codec_term_of(shown);
            if (flt_codec_is_x(shown) || flt_codec_term_of(shown) != u->outputs[channel])
                return refuse_unload(u, channel, shift);
        }
        flt_codec_sim_pulse(&u->sim, row, u->bits);
    }
    return FLT_OK;
}

/* The tails stand still in that unload, so it cannot show a latch that delays one. */
static flt_status check_latches(const unroller *u) {
    flt_dft *dft = u->dft;
    for (size_t i = 0; i < u->gates.registers.n; i++) {
        flt_wire state = u->gates.nodes.at[u->gates.registers.at[i].state].wire, source = dft->scan_trace[state].source;
        if (!u->gates.registers.at[i].is_latch || !(dft->graph.from[state] & FLT_FROM_PROBE)) continue;
        if (source != FLT_NONE && !flt_dft_mistiming(dft, state, NULL)) continue;
        return flt_fail(u->b->err, FLT_ERR_INPUT, flt_draft_loc(u->b, state),
                        "latch '%s' may delay a chain's bits; a pipelined compactor is not supported",
                        flt_draft_storage_name(u->b, &u->b->storage.at[dft->index[state]]));
    }
    return FLT_OK;
}

static flt_status check_tails(const unroller *u) {
    for (uint32_t chain = 0; chain < u->b->test_access.n_chains; chain++)
        flt_dft_graph_spread(&u->dft->graph, u->b->storage.at[flt_dft_chain_tail(u->dft, chain)].state, FLT_FROM_PROBE);
    flt_status status = check_latches(u);
    flt_dft_graph_clear(&u->dft->graph, FLT_FROM_PROBE);
    return status;
}

/* Follows a tail for as long as it has one reader in the codec, which copies it. */
static void find_exit(const unroller *u, uint32_t chain) {
    const flt_codec_gates *g = &u->gates;
    flt_chain_ends *ends = &u->dft->codec.ends[chain];
    flt_wire state = u->b->storage.at[ends->tail].state;
    for (uint32_t node = g->chains[chain].tail; g->reader_at[node + 1] - g->reader_at[node] == 1;) {
        node = g->readers[g->reader_at[node]];
        if (u->dft->scan_trace[g->nodes.at[node].wire].source != state) return;
        ends->exit = g->nodes.at[node].wire;
    }
}

/* Unless the protocol says how long a load is, it has time to fill the registers first. */
static flt_status make_draft(unroller *u, uint32_t n_quiet) {
    const flt_codec_notes *notes = &u->dft->codec;
    flt_codec sizes = {.n_chains = u->b->test_access.n_chains,
                       .n_inputs = (uint32_t)notes->inputs.n,
                       .n_outputs = (uint32_t)notes->outputs.n,
                       .n_quiet = n_quiet};
    uint32_t n_filling = u->n_declared ? 0 : (uint32_t)((u->gates.registers.n + sizes.n_inputs - 1) / sizes.n_inputs);
    sizes.n_cycles = FLT_MAX(u->n_declared, n_quiet + u->longest + n_filling) - n_quiet;
    uint64_t a_cycle = u->gates.pins.n + u->gates.nodes.n + sizes.n_inputs;
    if ((a_cycle + sizes.n_chains) * flt_codec_shift_count(&sizes) > FLT_MAX_CODEC_GATES) return refuse_size(u);
    flt_codec_free(u->draft);
    u->draft = flt_codec_new(&sizes, 0, 0);
    if (!u->draft) return flt_fail_memory(u->b->err);
    uint32_t first_gate = u->draft->logic.first_gate + sizes.n_chains;
    uint64_t n_gates = a_cycle * (flt_codec_shift_count(&sizes) + 2 * FLT_MAX_PROTOCOL_STEPS);
    flt_xag_release(&u->draft->logic);
    u->sim.logic = &u->draft->logic;
    bool ok = flt_xag_init(u->sim.logic, first_gate, first_gate + (uint32_t)FLT_MIN(n_gates, FLT_MAX_CODEC_GATES));
    return ok ? FLT_OK : flt_fail_memory(u->b->err);
}

static flt_status unroll(unroller *u, uint32_t n_quiet) {
    FLT_TRY(make_draft(u, n_quiet));
    flt_load load = flt_sequence_load(&u->b->test_access.sequence, FLT_WHOLE_LOAD, flt_codec_shift_count(u->draft));
    flt_codec_sim_reset(&u->sim);
    flt_status status = run_load(u, load);
    if (status == FLT_OK) {
        flt_codec_sim_capture(&u->sim);
        status = run_unload(u, load);
    }
    flt_compactor_logic compactor = {u->sim.logic, 1 + flt_stream_length(u->draft), u->outputs};
    if (status == FLT_OK && !u->sim.logic->is_full) status = flt_dft_prove_compactor(u->dft, compactor, u->draft);
    return u->sim.logic->is_full ? refuse_size(u) : status;
}

/* Sets `overruns`, and returns whether there are any. */
static bool find_overruns(const unroller *u) {
    const flt_codec *codec = u->draft;
    uint32_t *lengths = u->outputs; /* which have served */
    bool any = false;
    memset(lengths, 0, codec->n_outputs * sizeof *lengths);
    for (uint32_t chain = 0; chain < codec->n_chains; chain++)
        for (uint32_t i = codec->outlet_at[chain]; i < codec->outlet_at[chain + 1]; i++)
            lengths[codec->outlets[i]] = FLT_MAX(lengths[codec->outlets[i]], length_of(u, chain));
    for (uint32_t chain = 0; chain < codec->n_chains; chain++) {
        for (uint32_t i = codec->outlet_at[chain]; i < codec->outlet_at[chain + 1]; i++)
            u->overruns[chain] = FLT_MAX(u->overruns[chain], lengths[codec->outlets[i]] - length_of(u, chain));
        any |= u->overruns[chain] > 0;
    }
    return any;
}

/* The further quiet shifts that it takes to make the overruns constants. */
static uint32_t count_missing_quiet(const unroller *u) {
    uint32_t n_missing = 0;
    for (uint32_t chain = 0; chain < u->draft->n_chains; chain++) {
        uint32_t n_constant = 0;
        while (n_constant < u->overruns[chain] && flt_codec_scan_in(u->draft, chain)[n_constant] <= FLT_XAG_ONE)
            n_constant++;
        n_missing = FLT_MAX(n_missing, u->overruns[chain] - n_constant);
    }
    return n_missing;
}

/* Copies the logic that the chains and the masks need. `image` is scratch, for each vertex of the draft. */
static flt_codec *copy_needed(const flt_codec *draft, flt_xag_term *image) {
    const flt_xag *from = &draft->logic;
    size_t n_taken = (size_t)draft->n_chains * flt_codec_shift_count(draft);
    uint32_t n_gates = 0;
    for (size_t i = 0; i < n_taken; i++) image[draft->scan_in[i] / 2] = true;
    for (uint32_t chain = 0; chain < draft->n_chains; chain++) image[draft->shows[chain] / 2] = true;
    for (uint32_t v = from->n_vertices; v-- > from->first_gate;)
        if (image[v]) image[from->vertices[v].in[0] / 2] = image[from->vertices[v].in[1] / 2] = true, n_gates++;
    flt_codec *codec = flt_codec_new(draft, n_gates, draft->outlet_at[draft->n_chains]);
    if (!codec) return NULL;
    for (uint32_t v = 0; v < from->n_vertices; v++) {
        if (v < from->first_gate) image[v] = 2 * v;
        if (v < from->first_gate || !image[v]) continue;
        flt_vertex vertex = from->vertices[v];
        flt_xag_term a = image[vertex.in[0] / 2] ^ (vertex.in[0] & 1), b = image[vertex.in[1] / 2] ^ (vertex.in[1] & 1);
        image[v] = flt_vertex_is_xor(vertex) ? flt_xag_xor(&codec->logic, a, b) : flt_xag_and(&codec->logic, a, b);
    }
    for (size_t i = 0; i < n_taken; i++) codec->scan_in[i] = image[draft->scan_in[i] / 2] ^ (draft->scan_in[i] & 1);
    for (uint32_t i = 0; i < draft->n_chains; i++) codec->shows[i] = image[draft->shows[i] / 2] ^ (draft->shows[i] & 1);
    memcpy(codec->outlet_at, draft->outlet_at, (draft->n_chains + (size_t)1) * sizeof *codec->outlet_at);
    memcpy(codec->outlets, draft->outlets, draft->outlet_at[draft->n_chains] * sizeof *codec->outlets);
    memcpy(codec->inverts, draft->inverts, draft->n_outputs * sizeof *codec->inverts);
    return codec;
}

/* The bit of the stream that hides a chain together with `enable`, or FLT_NONE. */
static uint32_t mask_bit_of(const flt_codec *codec, uint32_t chain, flt_xag_term enable) {
    const flt_xag *logic = &codec->logic;
    flt_xag_term hides = codec->shows[chain] ^ 1;
    if (hides & 1 || hides / 2 < logic->first_gate || flt_vertex_is_xor(logic->vertices[hides / 2])) return FLT_NONE;
    const flt_xag_term *in = logic->vertices[hides / 2].in;
    flt_xag_term other = in[0] == enable ? in[1] : in[1] == enable ? in[0] : FLT_XAG_ONE;
    return (other | enable) & 1 || FLT_MAX(other, enable) / 2 >= logic->first_gate ? FLT_NONE : other / 2 - 1;
}

/* Sets `mask_bits` if each chain has a bit of its own. `is_taken` is scratch. False when memory runs out. */
static bool find_mask_bits(flt_codec *codec, uint32_t *is_taken) {
    codec->mask_bits = FLT_NEW(uint32_t, codec->n_chains);
    for (unsigned side = 0; codec->mask_bits && side < 2; side++) {
        flt_xag_term enable = codec->logic.vertices[codec->shows[0] / 2].in[side];
        uint32_t chain = 0;
        memset(is_taken, 0, flt_stream_length(codec) * sizeof *is_taken);
        for (; chain < codec->n_chains; chain++) {
            uint32_t bit = codec->mask_bits[chain] = mask_bit_of(codec, chain, enable);
            if (bit == FLT_NONE || is_taken[bit]++) break;
        }
        if (chain < codec->n_chains) continue;
        codec->mask_enable = enable / 2 - 1;
        return true;
    }
    bool had_memory = codec->mask_bits;
    free(codec->mask_bits);
    codec->mask_bits = NULL;
    return had_memory;
}

static bool keep_codec(const unroller *u) {
    flt_test_access *access = &u->b->test_access;
    flt_codec_notes *notes = &u->dft->codec;
    uint32_t *scratch = FLT_NEW(uint32_t, u->draft->logic.n_vertices);
    flt_codec *codec = access->codec = scratch ? copy_needed(u->draft, scratch) : NULL;
    bool ok = codec && find_mask_bits(codec, scratch);
    free(scratch);
    if (!ok) return false;
    codec->input_ports = FLT_NEW(uint32_t, codec->n_inputs);
    codec->output_ports = FLT_NEW(uint32_t, codec->n_outputs);
    if (!codec->input_ports || !codec->output_ports) return false;
    memcpy(codec->input_ports, notes->inputs.at, codec->n_inputs * sizeof *codec->input_ports);
    memcpy(codec->output_ports, notes->outputs.at, codec->n_outputs * sizeof *codec->output_ports);
    for (uint32_t chain = 0; chain < codec->n_chains; chain++)
        access->chains[chain].scan_out = codec->output_ports[codec->outlets[codec->outlet_at[chain]]];
    return true;
}

/* The overruns are known only once the compactor is, so it may take another run to meet them. */
static flt_status make_codec(unroller *u) {
    for (uint32_t chain = 0; chain < u->b->test_access.n_chains; chain++) {
        u->longest = FLT_MAX(u->longest, length_of(u, chain));
        find_exit(u, chain);
    }
    FLT_TRY(flt_dft_declared_shifts(u->dft, u->longest, &u->n_declared));
    FLT_TRY(check_tails(u));
    FLT_TRY(unroll(u, 0));
    for (bool again = find_overruns(u); again; again = count_missing_quiet(u))
        FLT_TRY(unroll(u, u->draft->n_quiet + count_missing_quiet(u)));
    return keep_codec(u) ? FLT_OK : flt_fail_memory(u->b->err);
}

flt_status flt_dft_unroll_codec(flt_dft *dft) {
    if (!dft->codec.is_traced) return FLT_OK;
    unroller u = {.dft = dft,
                  .b = dft->b,
                  .bits = FLT_NEW(flt_codec_value, dft->codec.inputs.n),
                  .outputs = FLT_NEW(flt_xag_term, dft->codec.outputs.n),
                  .overruns = FLT_NEW(uint32_t, dft->b->test_access.n_chains)};
    bool ok = u.bits && u.outputs && u.overruns && flt_codec_gates_init(&u.gates, dft) &&
              flt_codec_sim_init(&u.sim, &u.gates);
    flt_status status = ok ? make_codec(&u) : flt_fail_memory(dft->b->err);
    flt_codec_sim_release(&u.sim);
    flt_codec_gates_release(&u.gates);
    flt_codec_free(u.draft);
    free(u.bits);
    free(u.outputs);
    free(u.overruns);
    return status;
}
