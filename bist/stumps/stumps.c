/* Lays out the hardware: the registers, the scan chains, and the wrapper chains around the inputs and outputs. */
#include "base/gf2/gf2.h"
#include "base/random.h"
#include "bist/stumps/prpg.h"
#include "model/pulses.h"

#include <inttypes.h>
#include <string.h>

enum { MIN_WIDTH = 2, LONE_WRAPPER_LENGTH = 32 /* where there are no scan chains to match */ };

static flt_status choose_polynomial(const char *what, uint32_t width, const char *given, flt_ring *ring, char **text,
                                    flt_error *err) {
    flt_gf2_poly poly = {.degree = width ? width : FLT_DEFAULT_STUMPS_WIDTH};
    if (given) FLT_TRY(flt_gf2_poly_parse(given, &poly, err));
    if (width && poly.degree != width)
        return flt_refuse(err, "the %s has %" PRIu32 " stages, but its polynomial has degree %" PRIu32, what, width,
                          poly.degree);
    if (poly.degree < MIN_WIDTH || poly.degree > FLT_MAX_STUMPS_WIDTH)
        return flt_refuse(err, "the %s must have from %d to %d stages, not %" PRIu32, what, MIN_WIDTH,
                          FLT_MAX_STUMPS_WIDTH, poly.degree);
    if (!given) FLT_TRY(flt_gf2_builtin(poly.degree, &poly, err));
    *ring = (flt_ring){poly.degree, poly.low.word[0]};
    char buffer[FLT_GF2_TEXT_SIZE];
    *text = strdup(flt_gf2_poly_format(&poly, buffer));
    return *text ? FLT_OK : flt_fail_memory(err);
}

static flt_status choose_registers(flt_stumps *s, const flt_stumps_params *p, flt_error *err) {
    FLT_TRY(choose_polynomial("PRPG", p->prpg_width, p->prpg_polynomial, &s->prpg, &s->prpg_polynomial, err));
    FLT_TRY(choose_polynomial("MISR", p->misr_width, p->misr_polynomial, &s->misr, &s->misr_polynomial, err));
    if (p->prpg_state > flt_ring_mask(s->prpg))
        return flt_refuse(err, "the state 0x%" PRIx64 " does not fit a PRPG of %" PRIu32 " stages", p->prpg_state,
                          s->prpg.width);
    s->prpg_state = p->prpg_state;
    s->prpg_xnor = p->prpg_xnor;
    if (s->prpg_xnor && s->prpg_state == flt_ring_mask(s->prpg))
        return flt_refuse(err, "a PRPG with XNOR feedback never leaves the all-ones state");
    for (uint64_t i = 0; !s->prpg_state && !s->prpg_xnor; i++)
        s->prpg_state = flt_splitmix(p->seed, i) & flt_ring_mask(s->prpg);
    return FLT_OK;
}

static void place_scan_cells(flt_stumps *s) {
    const flt_scan *scan = s->scan;
    for (uint32_t i = 0; i < scan->n_cells; i++) {
        flt_scan_cell cell = scan->cells[i];
        s->cells[i] = (flt_stumps_cell){s->netlist->n_inputs + cell.flip_flop, s->netlist->n_outputs + cell.flip_flop,
                                        cell.load_inverts, cell.unload_inverts};
    }
    for (uint32_t i = 0; i < scan->n_chains; i++)
        s->chains[i] = (flt_stumps_chain){.cells = s->cells + scan->chain_at[i],
                                          .length = flt_chain_length(scan, i),
                                          .misr_input = flt_chain_channel(scan, i) % s->misr.width};
}

/* Ports are cut into chains as --chains cuts flip-flops: longer runs first, and a run's first port nearest scan-in. */
static void place_wrapper_cells(flt_stumps *s, bool outputs) {
    uint32_t n_ports = outputs ? s->netlist->n_outputs : flt_first_pulse_column(s->netlist);
    uint32_t n_chains = outputs ? s->n_output_chains : s->n_input_chains;
    flt_stumps_chain *chains = s->chains + s->scan->n_chains + (outputs ? s->n_input_chains : 0);
    flt_stumps_cell *cells = s->cells + s->scan->n_cells + (outputs ? flt_first_pulse_column(s->netlist) : 0);
    for (uint32_t i = 0, port = 0; i < n_chains; i++) {
        uint32_t length = n_ports / n_chains + (i < n_ports % n_chains);
        chains[i] = (flt_stumps_chain){.cells = cells + port,
                                       .length = length,
                                       .misr_input = outputs ? (s->scan->n_channels + i) % s->misr.width : FLT_NONE};
        for (uint32_t cell = length; cell-- > 0; port++)
            chains[i].cells[cell] =
                (flt_stumps_cell){.stimulus = outputs ? FLT_NONE : port, .response = outputs ? port : FLT_NONE};
    }
}

static void index_columns(flt_stumps *s) {
    const flt_netlist *nl = s->netlist;
    memset(s->entries, 0xff, nl->n_stimuli * sizeof *s->entries);
    memset(s->exits, 0xff, nl->n_responses * sizeof *s->exits);
    for (uint32_t chain = 0; chain < s->n_chains; chain++) {
        s->n_shifts = FLT_MAX(s->n_shifts, s->chains[chain].length);
        for (uint32_t c = 0; c < s->chains[chain].length; c++) {
            flt_stumps_cell cell = s->chains[chain].cells[c];
            if (cell.stimulus != FLT_NONE) s->entries[cell.stimulus] = (flt_stumps_place){chain, c};
            if (cell.response != FLT_NONE) s->exits[cell.response] = (flt_stumps_place){chain, c};
        }
    }
    for (uint32_t column = 0; column < nl->n_responses; column++)
        s->masked[column] = column < nl->n_outputs ? nl->masked[column] : s->exits[column].chain == FLT_NONE;
}

static bool lay_out(flt_stumps *s) {
    const flt_netlist *nl = s->netlist;
    uint32_t longest = s->scan->max_length ? s->scan->max_length : LONE_WRAPPER_LENGTH;
    s->n_input_chains = (flt_first_pulse_column(nl) + longest - 1) / longest;
    s->n_output_chains = (nl->n_outputs + longest - 1) / longest;
    s->n_chains = s->scan->n_chains + s->n_input_chains + s->n_output_chains;
    s->chains = FLT_NEW(flt_stumps_chain, s->n_chains);
    s->cells = FLT_NEW(flt_stumps_cell, (size_t)s->scan->n_cells + nl->n_inputs + nl->n_outputs);
    s->entries = FLT_NEW(flt_stumps_place, nl->n_stimuli);
    s->exits = FLT_NEW(flt_stumps_place, nl->n_responses);
    s->masked = FLT_NEW(bool, nl->n_responses);
    if (!s->chains || !s->cells || !s->entries || !s->exits || !s->masked) return false;
    place_scan_cells(s);
    place_wrapper_cells(s, false);
    place_wrapper_cells(s, true);
    index_columns(s);
    return flt_prpg_connect(s);
}

flt_status flt_stumps_new(const flt_scan *scan, const flt_stumps_params *params, flt_stumps **stumps, flt_error *err) {
    *stumps = NULL;
    flt_stumps_params p = params ? *params : (flt_stumps_params){0};
    FLT_TRY(flt_check_pattern_count(p.n_patterns, err));
    if (scan->netlist->test_access.procedure.launch) return flt_refuse(err, "self-test is for stuck-at faults only");
    if (scan->codec)
        return flt_refuse(err, "a self-test loads its chains from the PRPG, not through a decompressor; %s",
                          scan->edt ? "leave out --input-channels" : "choose a test mode without compression");
    flt_stumps *s = FLT_NEW(flt_stumps, 1);
    if (!s) return flt_fail_memory(err);
    s->netlist = scan->netlist;
    s->scan = scan;
    s->n_patterns = p.n_patterns;
    flt_status status = choose_registers(s, &p, err);
    if (status == FLT_OK && !lay_out(s)) status = flt_fail_memory(err);
    if (status == FLT_OK)
        *stumps = s;
    else
        flt_stumps_free(s);
    return status;
}

void flt_stumps_free(flt_stumps *stumps) {
    if (!stumps) return;
    free(stumps->chains);
    free(stumps->cells);
    free(stumps->entries);
    free(stumps->exits);
    free(stumps->masked);
    free(stumps->prpg_polynomial);
    free(stumps->misr_polynomial);
    free(stumps);
}

void flt_stumps_get_info(const flt_stumps *stumps, flt_stumps_info *info) {
    flt_stumps_info ours = {.n_patterns = stumps->n_patterns,
                            .n_scan_chains = stumps->scan->n_chains,
                            .n_input_chains = stumps->n_input_chains,
                            .n_output_chains = stumps->n_output_chains,
                            .n_shifts = stumps->n_shifts,
                            .n_cycles = (uint64_t)stumps->n_patterns * (stumps->n_shifts + 1) + stumps->n_shifts,
                            .prpg_width = stumps->prpg.width,
                            .misr_width = stumps->misr.width,
                            .prpg_polynomial = stumps->prpg_polynomial,
                            .misr_polynomial = stumps->misr_polynomial,
                            .prpg_state = stumps->prpg_state,
                            .chains_overlap = stumps->chains_overlap,
                            .prpg_xnor = stumps->prpg_xnor};
    for (uint32_t column = 0; column < stumps->netlist->n_responses; column++) ours.n_masked += stumps->masked[column];
    if (info) *info = ours;
}

uint64_t flt_stumps_phase_taps(const flt_stumps *stumps, uint32_t chain) {
    return chain < stumps->n_chains ? stumps->chains[chain].taps : 0;
}

const flt_patterns *flt_stumps_patterns(const flt_stumps *stumps) { return &stumps->patterns; }

flt_status flt_stumps_mask(flt_stumps *stumps, uint32_t column, flt_error *err) {
    if (column >= stumps->netlist->n_responses)
        return flt_refuse(err, "cannot mask column %" PRIu32 " of a response that has %" PRIu32, column,
                          stumps->netlist->n_responses);
    stumps->masked[column] = true;
    return FLT_OK;
}
