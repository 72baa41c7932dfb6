/* Takes the chains that a netlist has, or else cuts its flip-flops into chains of nearly equal length. */
#include "model/scan.h"

#include "model/flush_rows.h"
#include "netlist/bypass.h"

#include <inttypes.h>
#include <string.h>

static flt_status check_params(uint32_t n_flip_flops, const flt_scan_params *params, flt_error *err) {
    if (n_flip_flops == 0 && (params->n_chains || params->n_channels))
        return flt_refuse(err,
                          "the netlist has no flip-flops to make scan chains of; leave out --chains and --channels");
    if (n_flip_flops && params->n_chains == 0)
        return flt_refuse(err,
                          "the netlist has flip-flops but no scan chains; give --chains from 1 to %" PRIu32
                          " to assume some, or --scan-enable or --protocol if it has its own",
                          n_flip_flops);
    if (params->n_chains > n_flip_flops)
        return flt_refuse(
            err, "%" PRIu32 " chains need more flip-flops than the netlist has; give --chains from 1 to %" PRIu32,
            params->n_chains, n_flip_flops);
    uint32_t most_inputs = FLT_MIN(params->n_chains, FLT_MAX_INPUT_CHANNELS);
    if (params->n_input_channels > most_inputs)
        return flt_refuse(err,
                          "%" PRIu32 " input channels are too many for %" PRIu32
                          " chain%s; give --input-channels from 1 to %" PRIu32,
                          params->n_input_channels, params->n_chains, params->n_chains == 1 ? "" : "s", most_inputs);
    if (params->n_channels > params->n_chains)
        return flt_refuse(err, "%" PRIu32 " channels need at least as many chains; give --channels from 1 to %" PRIu32,
                          params->n_channels, params->n_chains);
    return FLT_OK;
}

/* The first flip-flop of each chain is nearest scan-in, so it gets the highest cell number. */
static void cut(flt_scan *scan) {
    for (uint32_t chain = 0; chain < scan->n_chains; chain++) {
        uint32_t length = scan->n_cells / scan->n_chains + (chain < scan->n_cells % scan->n_chains);
        uint32_t first = scan->chain_at[chain];
        scan->chain_at[chain + 1] = first + length;
        scan->max_length = FLT_MAX(scan->max_length, length);
        for (uint32_t cell = 0; cell < length; cell++) {
            uint32_t flip_flop = first + length - 1 - cell;
            scan->cells[first + cell] = (flt_scan_cell){.flip_flop = flip_flop, .chain = chain};
            scan->cell_of[flip_flop] = first + cell;
        }
    }
}

static void join_for_bypass(flt_scan *scan) {
    for (uint32_t run = 0; run < scan->n_channels; run++) {
        scan->chain_at[run + 1] = scan->chain_at[flt_bypass_first_chain(scan->n_chains, scan->n_channels, run + 1)];
        scan->max_length = FLT_MAX(scan->max_length, flt_chain_length(scan, run));
        for (uint32_t i = scan->chain_at[run]; i < scan->chain_at[run + 1]; i++) scan->cells[i].chain = run;
    }
    scan->n_chains = scan->n_channels;
}

static void copy_own_chains(flt_scan *scan) {
    const flt_test_access *test_access = &scan->netlist->test_access;
    for (uint32_t i = 0; i < scan->netlist->n_flip_flops; i++) scan->cell_of[i] = FLT_NONE;
    for (uint32_t i = 0; i < scan->n_cells; i++) {
        scan->cells[i] = test_access->cells[i];
        scan->cell_of[test_access->cells[i].flip_flop] = i;
    }
    for (uint32_t chain = 0; chain < scan->n_chains; chain++) {
        scan->chain_at[chain + 1] = scan->chain_at[chain] + test_access->chains[chain].n_cells;
        scan->max_length = FLT_MAX(scan->max_length, test_access->chains[chain].n_cells);
    }
}

/* Unless the netlist has a codec, chain i goes to channel i mod n_channels. Only this function knows that rule; other
 * code reads the lists. */
static void wire_outlets(flt_scan *scan) {
    const flt_codec *own = scan->netlist->test_access.codec;
    for (uint32_t chain = 0; chain < scan->n_chains; chain++)
        scan->outlet_at[chain + 1] = own ? own->outlet_at[chain + 1] : chain + 1;
    for (uint32_t i = 0; i < scan->outlet_at[scan->n_chains]; i++)
        scan->outlets[i] = own ? own->outlets[i] : i % scan->n_channels;
}

/* A counting sort of the outlets by their channel. */
static void list_channels(flt_scan *scan) {
    uint32_t *at = scan->channel_at;
    for (uint32_t i = 0; i < scan->outlet_at[scan->n_chains]; i++) at[scan->outlets[i]]++;
    for (uint32_t channel = 0; channel < scan->n_channels; channel++) at[channel + 1] += at[channel];
    for (uint32_t chain = scan->n_chains; chain-- > 0;)
        for (uint32_t i = 0; i < flt_chain_channel_count(scan, chain); i++)
            scan->channel_chains[--at[flt_chain_channels(scan, chain)[i]]] = chain;
    scan->n_flushes = 1;
    for (uint32_t channel = 0; channel < scan->n_channels; channel++) {
        uint32_t length = 0;
        for (uint32_t i = 0; i < flt_channel_chain_count(scan, channel); i++) {
            uint32_t chain = flt_channel_chain(scan, channel, i);
            length = FLT_MAX(length, flt_chain_length(scan, chain));
            if (flt_chain_channel(scan, chain) == channel) scan->flush_of[chain] = i;
        }
        scan->unload_at[channel + 1] = scan->unload_at[channel] + length;
        scan->n_flushes = FLT_MAX(scan->n_flushes, flt_channel_chain_count(scan, channel));
    }
}

static flt_status add_codec(flt_scan *scan, const flt_scan_params *given, flt_error *err) {
    scan->codec = scan->netlist->test_access.codec;
    if (given->n_input_channels && !given->bypass) {
        FLT_TRY(flt_edt_new(given, scan->chain_at, &scan->edt, err));
        flt_codec *ours = scan->edt->codec;
        memcpy(ours->outlet_at, scan->outlet_at, (scan->n_chains + (size_t)1) * sizeof *ours->outlet_at);
        memcpy(ours->outlets, scan->outlets, scan->n_chains * sizeof *ours->outlets);
        scan->codec = ours;
    }
    if (!scan->codec) return FLT_OK;
    bool ok = flt_flush_streams_init(&scan->flush, scan->codec, scan->chain_at, scan->flush_of);
    /* Without a capture, a controller takes no steps between two loads, and so may not update a netlist's codec. */
    scan->n_flushes = !scan->edt && flt_test_access_steps(&scan->netlist->test_access) ? 0 : scan->flush.n_flushes;
    return ok ? FLT_OK : flt_fail_memory(err);
}

static flt_status number_flush_bits(flt_scan *scan, flt_error *err) {
    scan->n_flush_rows = scan->flush.shows_all ? scan->n_channels : scan->n_chains;
    scan->flush_at = FLT_NEW(uint32_t, (size_t)scan->n_flush_rows + 1);
    if (!scan->flush_at) return flt_fail_memory(err);
    for (uint32_t row = 0; row < scan->n_flush_rows; row++)
        scan->flush_at[row + 1] =
            scan->flush_at[row] + (scan->codec ? flt_scan_channel_length(scan, flt_flush_row_channel(scan, row))
                                               : flt_chain_length(scan, row));
    return FLT_OK;
}

static flt_status build(flt_scan *scan, const flt_scan_params *given, flt_error *err) {
    const flt_netlist *nl = scan->netlist;
    const flt_codec *own = nl->test_access.codec;
    scan->n_chains = nl->test_access.n_chains ? nl->test_access.n_chains : given->n_chains;
    scan->n_cells = nl->test_access.n_chains ? nl->test_access.n_cells : nl->n_flip_flops;
    scan->compacted = own || (given->n_channels && !given->bypass);
    scan->n_channels = own ? own->n_outputs : given->n_channels ? given->n_channels : given->n_chains;
    if (given->bypass) scan->n_channels = FLT_MIN(scan->n_channels, given->n_input_channels);
    uint32_t n_outlets = own ? own->outlet_at[own->n_chains] : scan->n_chains;
    scan->chain_at = FLT_NEW(uint32_t, (size_t)scan->n_chains + 1);
    scan->cells = FLT_NEW(flt_scan_cell, nl->n_flip_flops);
    scan->cell_of = FLT_NEW(uint32_t, nl->n_flip_flops);
    scan->channel_at = FLT_NEW(uint32_t, (size_t)scan->n_channels + 1);
    scan->channel_chains = FLT_NEW(uint32_t, n_outlets);
    scan->outlet_at = FLT_NEW(uint32_t, (size_t)scan->n_chains + 1);
    scan->outlets = FLT_NEW(uint32_t, n_outlets);
    scan->flush_of = FLT_NEW(uint32_t, scan->n_chains);
    scan->unload_at = FLT_NEW(uint32_t, (size_t)scan->n_channels + 1);
    if (!scan->chain_at || !scan->cells || !scan->cell_of || !scan->channel_at || !scan->channel_chains ||
        !scan->outlet_at || !scan->outlets || !scan->flush_of || !scan->unload_at)
        return flt_fail_memory(err);
    (nl->test_access.n_chains ? copy_own_chains : cut)(scan);
    if (given->bypass && !nl->test_access.n_chains) join_for_bypass(scan);
    wire_outlets(scan);
    list_channels(scan);
    FLT_TRY(add_codec(scan, given, err));
    return number_flush_bits(scan, err);
}

/* A netlist's own chains are joined as it is read. */
static flt_status check_bypass(const flt_test_access *access, const flt_scan_params *params, flt_error *err) {
    if (params->bypass && !params->n_input_channels)
        return flt_refuse(err, "only a decompressor has a bypass; give --input-channels too");
    if (!params->bypass && access->n_bypassed_chains)
        return flt_refuse(err, "the netlist's chains were joined for a bypass; leave out --bypass");
    if (params->bypass && access->n_chains && access->n_chains != FLT_MIN(params->n_channels, params->n_input_channels))
        return flt_refuse(err,
                          "the netlist's chains were not joined for this bypass; give --input-channels %" PRIu32
                          " --channels %" PRIu32 " --bypass",
                          params->n_input_channels, params->n_channels);
    return FLT_OK;
}

flt_status flt_scan_new(const flt_netlist *netlist, const flt_scan_params *params, flt_scan **scan, flt_error *err) {
    *scan = NULL;
    FLT_TRY(flt_require_scan(netlist, "shifting", err));
    flt_scan_params given = params ? *params : (flt_scan_params){0};
    uint32_t n_own = netlist->test_access.n_chains;
    if (n_own && given.n_chains)
        return flt_refuse(
            err, "the netlist has scan chains of its own; leave out --chains, or ignore them with --scan-enable none");
    if (netlist->test_access.codec && (given.n_channels || given.n_input_channels))
        return flt_refuse(err, "the netlist has a codec of its own; leave out --channels and --input-channels");
    if (netlist->test_access.copies && given.n_input_channels)
        return flt_refuse(
            err, "some chains share a scan-in, so a decompressor cannot feed them; leave out --input-channels");
    if (!given.n_channels) given.n_channels = given.n_input_channels;
    flt_scan wanted = {.netlist = netlist, .params = given};
    if (n_own) given.n_chains = FLT_MAX(n_own, netlist->test_access.n_bypassed_chains);
    FLT_TRY(check_params(netlist->n_flip_flops, &given, err));
    FLT_TRY(check_bypass(&netlist->test_access, &given, err));

    flt_scan *made = FLT_NEW(flt_scan, 1);
    if (!made) return flt_fail_memory(err);
    *made = wanted;
    flt_status status = build(made, &given, err);
    if (status == FLT_OK)
        *scan = made;
    else
        flt_scan_free(made);
    return status;
}

flt_scan *flt_scan_share(const flt_scan *scan) {
    flt_scan *shared = (flt_scan *)scan;
    atomic_fetch_add(&shared->n_shares, 1);
    return shared;
}

void flt_scan_free(flt_scan *scan) {
    if (!scan || atomic_fetch_sub(&scan->n_shares, 1)) return;
    flt_flush_streams_release(&scan->flush);
    flt_edt_free(scan->edt);
    free(scan->channel_at);
    free(scan->channel_chains);
    free(scan->outlet_at);
    free(scan->outlets);
    free(scan->flush_of);
    free(scan->flush_at);
    free(scan->unload_at);
    free(scan->chain_at);
    free(scan->cells);
    free(scan->cell_of);
    free(scan);
}

void flt_scan_get_params(const flt_scan *scan, flt_scan_params *params) { *params = scan->params; }

uint32_t flt_scan_chain_count(const flt_scan *scan) { return scan->n_chains; }

uint32_t flt_scan_channel_count(const flt_scan *scan) { return scan->compacted ? scan->n_channels : 0; }

uint32_t flt_scan_input_channel_count(const flt_scan *scan) { return scan->codec ? scan->codec->n_inputs : 0; }

uint32_t flt_scan_shift_count(const flt_scan *scan) {
    return scan->codec ? flt_codec_shift_count(scan->codec) : scan->max_length;
}

uint32_t flt_scan_channel_length(const flt_scan *scan, uint32_t channel) {
    return channel < scan->n_channels ? scan->unload_at[channel + 1] - scan->unload_at[channel] : 0;
}

uint32_t flt_scan_chain_channel(const flt_scan *scan, uint32_t chain) {
    return scan->compacted && chain < scan->n_chains ? flt_chain_channel(scan, chain) : FLT_NONE;
}

uint32_t flt_scan_flush_row_channel(const flt_scan *scan, uint32_t row) {
    return row < scan->n_flush_rows ? flt_flush_row_channel(scan, row) : FLT_NONE;
}

uint32_t flt_scan_chain_outlet(const flt_scan *scan, uint32_t chain, uint32_t index) {
    bool exists = scan->compacted && chain < scan->n_chains && index < flt_chain_channel_count(scan, chain);
    return exists ? flt_chain_channels(scan, chain)[index] : FLT_NONE;
}

bool flt_scan_has_masks(const flt_scan *scan) {
    for (uint32_t chain = 0; scan->codec && chain < scan->n_chains; chain++)
        if (scan->codec->shows[chain] != FLT_XAG_ONE) return true;
    return false;
}

const char *flt_scan_input_channel_port(const flt_scan *scan, uint32_t channel) {
    const flt_netlist *nl = scan->netlist;
    const flt_codec *own = nl->test_access.codec;
    if (!own || channel >= own->n_inputs) return NULL;
    return flt_names_get(&nl->names, nl->test_access.ports[own->input_ports[channel]].name);
}

const char *flt_scan_output_channel_port(const flt_scan *scan, uint32_t channel) {
    const flt_codec *own = scan->netlist->test_access.codec;
    return own && channel < own->n_outputs ? flt_netlist_output_name(scan->netlist, own->output_ports[channel]) : NULL;
}

uint32_t flt_scan_chain_length(const flt_scan *scan, uint32_t chain) {
    return chain < scan->n_chains ? flt_chain_length(scan, chain) : 0;
}

uint32_t flt_scan_flip_flop(const flt_scan *scan, uint32_t chain, uint32_t cell) {
    return cell < flt_scan_chain_length(scan, chain) ? flt_chain_cells(scan, chain)[cell].flip_flop : FLT_NONE;
}

const char *flt_scan_in_port(const flt_scan *scan, uint32_t chain) {
    const flt_test_access *test_access = &scan->netlist->test_access;
    return chain < test_access->n_chains && !test_access->codec
               ? flt_names_get(&scan->netlist->names, test_access->ports[test_access->chains[chain].scan_in].name)
               : NULL;
}

const char *flt_scan_out_port(const flt_scan *scan, uint32_t chain) {
    const flt_test_access *test_access = &scan->netlist->test_access;
    return chain < test_access->n_chains ? flt_netlist_output_name(scan->netlist, test_access->chains[chain].scan_out)
                                         : NULL;
}

bool flt_scan_cell_inverted(const flt_scan *scan, uint32_t chain, uint32_t cell) {
    return cell < flt_scan_chain_length(scan, chain) && flt_chain_cells(scan, chain)[cell].load_inverts;
}
