/* Holds what a protocol says of a codec to its gates. The protocol names the internal chains but none of their cells,
 * so each is matched with a traced chain that has its length and its connections. */
#include "netlist/dft/own_codec.h"

#include <inttypes.h>
#include <string.h>

typedef struct {
    flt_dft *dft;
    const flt_protocol *protocol;
    const flt_codec *codec;
    uint32_t *feeds;      /* [n_chains][n_modes] the port that a chain copies, or FLT_NONE */
    uint32_t *first;      /* [n_internal + 1] in the protocol's connections, which are sorted by chain */
    uint32_t *partners;   /* [n_internal] a traced chain, or FLT_NONE */
    bool *is_matched;     /* [n_chains] */
    uint8_t *levels_at_0; /* [n_chains] scratch */
} checker;

static const char *signal_name(const checker *c, uint32_t signal) { return flt_names_get(&c->protocol->names, signal); }

flt_status flt_dft_declared_shifts(const flt_dft *dft, uint32_t longest, uint32_t *n_shifts) {
    const flt_protocol *p = dft->b->protocol;
    *n_shifts = 0;
    for (size_t i = 0; p && i < p->chains.n; i++) *n_shifts = FLT_MAX(*n_shifts, p->chains.at[i].length);
    for (size_t i = 0; p && *n_shifts && *n_shifts < longest && i < p->chains.n; i++)
        if (p->chains.at[i].length == *n_shifts)
            return flt_fail(dft->b->err, FLT_ERR_INPUT, p->chains.at[i].loc,
                            "a load has %" PRIu32 " shifts here, but an internal chain of the netlist has %" PRIu32
                            " cells",
                            *n_shifts, longest);
    return FLT_OK;
}

static uint32_t position_in(const uint32_t *list, uint32_t n, uint32_t item) {
    for (uint32_t i = 0; i < n; i++)
        if (list[i] == item) return i;
    return FLT_NONE;
}

static uint32_t output_channel(const checker *c, uint32_t signal) {
    return position_in(c->codec->output_ports, c->codec->n_outputs, c->dft->protocol.output_of[signal]);
}

static flt_status check_channels(const checker *c) {
    const flt_protocol *p = c->protocol;
    for (size_t i = 0; i < p->chains.n; i++) {
        uint32_t in = p->chains.at[i].scan_in;
        if (in != FLT_NONE &&
            position_in(c->codec->input_ports, c->codec->n_inputs, c->dft->protocol.port_of[in]) == FLT_NONE)
            return flt_fail(c->dft->b->err, FLT_ERR_INPUT, p->chains.at[i].loc, "the Shift gives scan-in '%s' no #",
                            signal_name(c, in));
    }
    for (uint32_t signal = 0; signal < p->names.n; signal++)
        if (p->signals[signal].is_scan_out && output_channel(c, signal) == FLT_NONE)
            return flt_fail(c->dft->b->err, FLT_ERR_INPUT, p->signals[signal].loc,
                            "no internal chain of the netlist reaches scan-out '%s'", signal_name(c, signal));
    return FLT_OK;
}

static uint8_t head_level(const checker *c, uint32_t chain) {
    return c->dft->graph.level[c->dft->b->storage.at[flt_dft_chain_head(c->dft, chain)].next];
}

static void probe_channel(const checker *c, uint32_t mode, uint32_t port) {
    flt_dft_graph *g = &c->dft->graph;
    for (uint32_t value = 0, n_known = g->n_known; value < 2; value++) {
        flt_dft_graph_assign(g, c->dft->b->inputs.at[port], value);
        for (uint32_t chain = 0; chain < c->codec->n_chains; chain++) {
            if (!value) c->levels_at_0[chain] = head_level(c, chain);
            if ((c->levels_at_0[chain] ^ head_level(c, chain)) == 1)
                c->feeds[(size_t)chain * c->protocol->n_modes + mode] = port;
        }
        flt_dft_graph_undo(g, n_known);
    }
}

static flt_status find_feeds(const checker *c, uint32_t mode) {
    flt_dft *dft = c->dft;
    uint32_t n_known = dft->graph.n_known;
    for (size_t i = 0; i < c->protocol->mode_controls.n; i++) {
        const flt_mode_control *control = &c->protocol->mode_controls.at[i];
        uint32_t port = dft->protocol.port_of[control->signal];
        if (control->mode != mode) continue;
        if (port == FLT_NONE || dft->graph.level[dft->b->inputs.at[port]] == !control->level)
            return flt_fail(dft->b->err, FLT_ERR_INPUT, control->loc, "'%s' is no input that can be %d in a shift",
                            signal_name(c, control->signal), control->level);
        flt_dft_graph_assign(&dft->graph, dft->b->inputs.at[port], control->level);
    }
    for (uint32_t chain = 0; chain < c->codec->n_chains; chain++)
        c->feeds[(size_t)chain * c->protocol->n_modes + mode] = FLT_NONE;
    for (uint32_t i = 0; i < c->codec->n_inputs; i++) probe_channel(c, mode, c->codec->input_ports[i]);
    flt_dft_graph_undo(&dft->graph, n_known);
    return FLT_OK;
}

static bool has_connection(const checker *c, uint32_t chain, const flt_connection *wanted) {
    const flt_codec *codec = c->codec;
    if (wanted->mode != FLT_NONE)
        return c->feeds[(size_t)chain * c->protocol->n_modes + wanted->mode] ==
               c->dft->protocol.port_of[wanted->signal];
    uint32_t first = codec->outlet_at[chain];
    return position_in(codec->outlets + first, codec->outlet_at[chain + 1] - first,
                       output_channel(c, wanted->signal)) != FLT_NONE;
}

/* How a declared chain differs from a traced one. */
typedef struct {
    uint32_t n_differences;
    const flt_connection *missing; /* the first that the gates lack */
    const flt_connection *outlet;  /* its last to an output channel, if the gates have more of those */
} comparison;

/* It stops once there are `enough` differences. */
static comparison compare(const checker *c, uint32_t declared, uint32_t chain, uint32_t enough) {
    uint32_t length = c->protocol->internal_chains.at[declared].length, n_outlets = 0;
    comparison result = {length && length != c->dft->b->test_access.chains[chain].n_cells, NULL, NULL};
    for (uint32_t i = c->first[declared]; result.n_differences < enough && i < c->first[declared + 1]; i++) {
        const flt_connection *connection = &c->protocol->connections.at[i];
        if (connection->mode == FLT_NONE) result.outlet = connection, n_outlets++;
        if (has_connection(c, chain, connection)) continue;
        if (!result.missing) result.missing = connection;
        result.n_differences++;
    }
    if (n_outlets >= c->codec->outlet_at[chain + 1] - c->codec->outlet_at[chain]) result.outlet = NULL;
    result.n_differences += result.outlet != NULL;
    return result;
}

/* The unmatched chain with the fewest differences, if that is below `limit`; or FLT_NONE. */
static uint32_t find_closest(const checker *c, uint32_t declared, uint32_t limit) {
    uint32_t closest = FLT_NONE;
    for (uint32_t chain = 0; limit && chain < c->codec->n_chains; chain++) {
        uint32_t n = c->is_matched[chain] ? limit : compare(c, declared, chain, limit).n_differences;
        if (n < limit) closest = chain, limit = n;
    }
    return closest;
}

static flt_status refuse_chain(const checker *c, uint32_t declared) {
    const flt_builder *b = c->dft->b;
    uint32_t chain = find_closest(c, declared, UINT32_MAX);
    comparison found = compare(c, declared, chain, UINT32_MAX);
    const char *name = flt_names_get(&c->protocol->internal_names, declared);
    const char *tail = flt_draft_storage_name(b, &b->storage.at[flt_dft_chain_tail(c->dft, chain)]);
    if (found.missing)
        return flt_fail(b->err, FLT_ERR_INPUT, found.missing->loc,
                        "chain '%s' %s '%s' here, but not in the netlist, where it ends at '%s'", name,
                        found.missing->mode == FLT_NONE ? "unloads through" : "is loaded from",
                        signal_name(c, found.missing->signal), tail);
    if (found.outlet)
        return flt_fail(b->err, FLT_ERR_INPUT, found.outlet->loc,
                        "chain '%s' unloads through fewer channels here than in the netlist, where it ends at '%s'",
                        name, tail);
    const flt_protocol_chain *said = &c->protocol->internal_chains.at[declared];
    return flt_fail(b->err, FLT_ERR_INPUT, said->loc,
                    "chain '%s' has %" PRIu32 " cells here, but %" PRIu32 " in the netlist, where it ends at '%s'",
                    name, said->length, b->test_access.chains[chain].n_cells, tail);
}

static flt_status match_chains(const checker *c) {
    const flt_protocol *p = c->protocol;
    if (p->internal_chains.n != c->codec->n_chains)
        return flt_fail(c->dft->b->err, FLT_ERR_INPUT, p->internal_chains.at->loc,
                        "the protocol has %zu internal chains, but the netlist has %" PRIu32, p->internal_chains.n,
                        c->codec->n_chains);
    for (uint32_t mode = 0; mode < p->n_modes; mode++) FLT_TRY(find_feeds(c, mode));
    for (size_t i = 0; i < p->connections.n; i++) c->first[p->connections.at[i].chain + 1]++;
    for (uint32_t i = 0; i < c->codec->n_chains; i++) {
        c->first[i + 1] += c->first[i];
        c->partners[i] = find_closest(c, i, 1);
        if (c->partners[i] != FLT_NONE) c->is_matched[c->partners[i]] = true;
    }
    for (uint32_t i = 0; i < c->codec->n_chains; i++)
        if (c->partners[i] == FLT_NONE) return refuse_chain(c, i);
    return FLT_OK;
}

flt_status flt_dft_check_codec(flt_dft *dft) {
    checker c = {.dft = dft, .protocol = dft->b->protocol, .codec = dft->b->test_access.codec};
    if (!c.protocol || !c.codec) return FLT_OK;
    FLT_TRY(check_channels(&c));
    if (!c.protocol->internal_chains.n) return FLT_OK;
    size_t n = c.codec->n_chains;
    c.feeds = FLT_NEW(uint32_t, n * c.protocol->n_modes);
    c.first = FLT_NEW(uint32_t, n + 1);
    c.partners = FLT_NEW(uint32_t, n);
    c.is_matched = FLT_NEW(bool, n);
    c.levels_at_0 = FLT_NEW(uint8_t, n);
    bool ok = c.feeds && c.first && c.partners && c.is_matched && c.levels_at_0;
    flt_status status = ok ? match_chains(&c) : flt_fail_memory(dft->b->err);
    void *blocks[] = {c.feeds, c.first, c.partners, c.is_matched, c.levels_at_0};
    for (size_t i = 0; i < FLT_COUNT(blocks); i++) free(blocks[i]);
    return status;
}
