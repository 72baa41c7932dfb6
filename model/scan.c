/* Takes the chains that a netlist has, or else cuts its flip-flops into chains of nearly equal length. */
#include "model/scan.h"

#include <inttypes.h>

static flt_status check_params(uint32_t n_flip_flops, const flt_scan_params *params, flt_error *err) {
    if (n_flip_flops == 0 && (params->n_chains || params->n_channels))
        return flt_refuse(err,
                          "the netlist has no flip-flops to make scan chains of; leave out --chains and --channels");
    if (n_flip_flops && params->n_chains == 0)
        return flt_refuse(err, "the netlist has flip-flops but no scan chains; give --chains from 1 to %" PRIu32,
                          n_flip_flops);
    if (params->n_chains > n_flip_flops)
        return flt_refuse(
            err, "%" PRIu32 " chains need more flip-flops than the netlist has; give --chains from 1 to %" PRIu32,
            params->n_chains, n_flip_flops);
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

/* Chain i goes to channel i mod n_channels. Only this function knows that rule; other code reads the lists. */
static void wire_channels(flt_scan *scan) {
    for (uint32_t channel = 0, n = 0; channel < scan->n_channels; scan->channel_at[++channel] = n)
        for (uint32_t chain = channel; chain < scan->n_chains; chain += scan->n_channels) {
            scan->channel_of[chain] = channel;
            scan->flush_of[chain] = n - scan->channel_at[channel];
            scan->channel_chains[n++] = chain;
        }
}

flt_status flt_scan_new(const flt_netlist *netlist, const flt_scan_params *params, flt_scan **scan, flt_error *err) {
    *scan = NULL;
    FLT_TRY(flt_require_scan(netlist, "shifting", err));
    flt_scan_params given = params ? *params : (flt_scan_params){0};
    uint32_t n_own = netlist->test_access.n_chains;
    if (n_own && given.n_chains)
        return flt_refuse(
            err, "the netlist has scan chains of its own; leave out --chains, or ignore them with --scan-enable none");
    if (n_own) given.n_chains = n_own;
    FLT_TRY(check_params(netlist->n_flip_flops, &given, err));

    flt_scan *made = FLT_NEW(flt_scan, 1);
    if (!made) return flt_fail_memory(err);
    *made = (flt_scan){
        .netlist = netlist,
        .n_chains = given.n_chains,
        .n_cells = n_own ? netlist->test_access.n_cells : netlist->n_flip_flops,
        .n_channels = given.n_channels ? given.n_channels : given.n_chains,
        .compacted = given.n_channels > 0,
        .chain_at = FLT_NEW(uint32_t, (size_t)given.n_chains + 1),
        .cells = FLT_NEW(flt_scan_cell, netlist->n_flip_flops),
        .cell_of = FLT_NEW(uint32_t, netlist->n_flip_flops),
        .channel_at = FLT_NEW(uint32_t, (size_t)given.n_chains + 1),
        .channel_chains = FLT_NEW(uint32_t, given.n_chains),
        .channel_of = FLT_NEW(uint32_t, given.n_chains),
        .flush_of = FLT_NEW(uint32_t, given.n_chains),
    };
    if (!made->chain_at || !made->cells || !made->cell_of || !made->channel_at || !made->channel_chains ||
        !made->channel_of || !made->flush_of) {
        flt_scan_free(made);
        return flt_fail_memory(err);
    }
    (n_own ? copy_own_chains : cut)(made);
    wire_channels(made);
    *scan = made;
    return FLT_OK;
}

void flt_scan_free(flt_scan *scan) {
    if (!scan) return;
    free(scan->channel_at);
    free(scan->channel_chains);
    free(scan->channel_of);
    free(scan->flush_of);
    free(scan->chain_at);
    free(scan->cells);
    free(scan->cell_of);
    free(scan);
}

uint32_t flt_scan_chain_count(const flt_scan *scan) { return scan->n_chains; }

uint32_t flt_scan_channel_count(const flt_scan *scan) { return scan->compacted ? scan->n_channels : 0; }

uint32_t flt_scan_chain_channel(const flt_scan *scan, uint32_t chain) {
    return scan->compacted && chain < scan->n_chains ? flt_chain_channel(scan, chain) : FLT_NONE;
}

uint32_t flt_scan_chain_length(const flt_scan *scan, uint32_t chain) {
    return chain < scan->n_chains ? flt_chain_length(scan, chain) : 0;
}

uint32_t flt_scan_flip_flop(const flt_scan *scan, uint32_t chain, uint32_t cell) {
    return cell < flt_scan_chain_length(scan, chain) ? flt_chain_cells(scan, chain)[cell].flip_flop : FLT_NONE;
}

const char *flt_scan_in_port(const flt_scan *scan, uint32_t chain) {
    const flt_test_access *test_access = &scan->netlist->test_access;
    return chain < test_access->n_chains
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
