/* Defects that break a chain and upset the logic at once: a scan cell that is stuck as a whole, one whose scan-enable
 * is stuck on, and a stuck net on the path of one of the netlist's own chains.
 *
 * A stuck cell or net does to shifting what a stuck path does, at its own cell or the next. So they are tried near the
 * best of the rivals that the plain chain defects have found. */
#include "diag/models/aggressors.h"
#include "diag/models/chain.h"
#include "diag/models/proposers.h"
#include "diag/models/stuck.h"

enum {
    N_NEAR = 6,      /* of the best stuck paths, beside all that tie for the first place */
    CELLS_AROUND = 2 /* on each side of a garbled path */
};

/* A cell at which the path may be stuck, at the value that it has there. */
typedef FLT_VEC(flt_defect) stuck_paths;

static void add_once(flt_proposer *p, stuck_paths *paths, uint32_t chain, uint32_t cell, uint32_t type) {
    if (cell > flt_chain_length(p->scan, chain)) return;
    flt_defect path = flt_chain_hypothesis(p, chain, cell, type, true).defect;
    for (size_t i = paths->n; i-- > 0;)
        if (flt_defect_compare(&paths->at[i], &path) == 0) return;
    flt_check(&p->likelihood, FLT_PUSH(*paths, path));
}

static stuck_paths likely_stuck_paths(flt_proposer *p) {
    stuck_paths paths = {0};
    flt_proposal_end(p);
    for (size_t i = 0, n = 0; i < p->rivals.n && (n < N_NEAR || p->rivals.at[i].cost == p->best.cost); i++) {
        const flt_defect *d = &p->rivals.at[i].hypothesis.defect;
        if (d->kind != FLT_DEFECT_CHAIN || d->type > FLT_CHAIN_SA1 || !flt_is_permanent(d)) continue;
        uint32_t type = flt_type_at_scan_in(p->scan, d->chain, d->cell, d->type);
        add_once(p, &paths, d->chain, d->cell - 1, type);
        add_once(p, &paths, d->chain, d->cell, type);
        if (!n++) add_once(p, &paths, d->chain, flt_chain_length(p->scan, d->chain), type);
    }
    return paths;
}

static flt_cost choice_of_cell(const flt_proposer *p) {
    return flt_cost_of_choice((double)p->scan->n_cells * FLT_N_CELL_DEFECT_TYPES);
}

static flt_hypothesis cell_hypothesis(const flt_proposer *p, uint32_t chain, uint32_t cell, uint32_t type) {
    return (flt_hypothesis){flt_scan_cell_defect(type, chain, cell),
                            p->priors[FLT_DEFECT_SCAN_CELL].permanent + choice_of_cell(p), NULL};
}

void flt_propose_scan_cells(flt_proposer *p, uint32_t chain) {
    (void)chain;
    stuck_paths paths = likely_stuck_paths(p);
    for (const flt_defect *d = paths.at; d < paths.at + paths.n; d++)
        if (d->cell < flt_chain_length(p->scan, d->chain))
            flt_try_in_chain(
                p, cell_hypothesis(p, d->chain, d->cell, d->type == FLT_CHAIN_SA1 ? FLT_CELL_SA1 : FLT_CELL_SA0));
    free(paths.at);
}

void flt_propose_path_faults(flt_proposer *p, uint32_t chain) {
    (void)chain;
    const flt_test_access *access = &p->netlist->test_access;
    stuck_paths paths = access->n_shift_sites ? likely_stuck_paths(p) : (stuck_paths){0};
    for (const flt_defect *d = paths.at; d < paths.at + paths.n; d++)
        for (const flt_shift_site *at = access->shift_sites; at < access->shift_sites + access->n_shift_sites; at++) {
            if (at->chain != d->chain || at->cell != d->cell) continue;
            flt_fault fault = flt_fault_at(at->site, (d->type == FLT_CHAIN_SA1) != at->inverted);
            if (flt_fault_successor(p->netlist, fault) != FLT_NONE) continue;
            if (flt_try_in_chain(p, flt_stuck_hypothesis(p, fault)) < FLT_IMPOSSIBLE) flt_complete_with_fault(p);
        }
    free(paths.at);
}

/* The scan cell whose D pin alone a site feeds, as an index in the scan's cells, or FLT_NONE. */
static uint32_t cell_behind(const flt_proposer *p, flt_site site) {
    const flt_netlist *nl = p->netlist;
    if (site < nl->n_nets && (flt_has_branches(nl, site) || !flt_reader_count(nl, site))) return FLT_NONE;
    flt_pin pin = site < nl->n_nets ? nl->readers[nl->reader_at[site]] : site - nl->n_nets;
    flt_pin first_d = flt_response_pin(nl, nl->n_outputs);
    return pin < first_d ? FLT_NONE : p->scan->cell_of[pin - first_d];
}

/* Such a cell shifts well, and captures the cell before it, so its D pin seems to flip. In a netlist with chains of its
 * own, this is a stuck-at fault like any other. */
void flt_propose_scan_enable_on(flt_proposer *p, flt_site site, const flt_flip *flip) {
    const flt_scan *scan = p->scan;
    uint32_t index = p->netlist->test_access.n_chains ? FLT_NONE : cell_behind(p, site);
    uint64_t *lanes = index == FLT_NONE ? NULL : flt_scratch_planes(p, 2);
    if (!lanes) return;
    uint32_t chain = scan->cells[index].chain, cell = index - scan->chain_at[chain];
    /* The scan-in wire still carries the last bit of the load. */
    uint32_t source = cell + 1 == flt_chain_length(scan, chain) ? index : index + 1;
    size_t n_words = p->flips.shape.n_words;
    flt_site_values before = flt_values_at(&p->flips, p->netlist->n_inputs + scan->cells[source].flip_flop);
    flt_pulled_lanes(&p->flips, flt_values_at(&p->flips, site), before, 3, lanes);
    flt_rule_fit fit = {0};
    flt_rule_fit_add(&fit, flip, lanes, lanes + n_words, n_words);
    flt_offer(p, flt_permanent_rival(p, cell_hypothesis(p, chain, cell, FLT_CELL_SE1).defect, choice_of_cell(p), fit));
}

void flt_try_scan_enable_off(flt_proposer *p, uint32_t chain, uint32_t cell) {
    if (cell < flt_chain_length(p->scan, chain)) flt_try_alone(p, cell_hypothesis(p, chain, cell, FLT_CELL_SE0));
}

/* A cell that takes D while the chain shifts garbles all that passes it, as a defect on the path into it would that
 * flips bits at random, or sticks them nearly always. */
void flt_propose_scan_enable_off(flt_proposer *p, const flt_defect *near) {
    if (!near || (near->type != FLT_CHAIN_FLIP && near->probability < FLT_ALWAYS / 4 * 3)) return;
    for (uint32_t cell = near->cell - FLT_MIN(near->cell, CELLS_AROUND); cell <= near->cell + CELLS_AROUND; cell++)
        flt_try_scan_enable_off(p, near->chain, cell);
}
