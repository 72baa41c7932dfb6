/* A stuck clock or reset that freezes several scan cells. The other models see it as a stuck cell with more defects
 * around it, so it is sought up the trees of the cells that they blame. A fault that freezes one cell needs no search:
 * it is an equivalent of that stuck cell. */
#include "diag/models/frozen.h"

#include "diag/match/residue.h"
#include "diag/models/chain.h"
#include "model/frozen.h"

enum {
    CELLS_AROUND = 2,    /* on each side of a blamed one */
    MAX_INJECTIONS = 512 /* for one die */
};

typedef struct {
    flt_proposer *p;
    const flt_explanation *best; /* so far */
    flt_key_set tried;
    flt_defect_vec cells; /* of the fault on trial */
    uint32_t n_injections;
} seeker;

static flt_fit fit_of(seeker *s, const flt_defect *defect) {
    flt_likelihood *l = &s->p->likelihood;
    flt_faillog *residue = NULL;
    s->n_injections++;
    flt_check(l, flt_residue_by_injection(l->tester, l->log, defect, 1, 0, &residue) != FLT_ERR_MEMORY);
    flt_fit fit = residue ? flt_residue_fit(l->log, residue) : (flt_fit){.tfsp = l->n_failing};
    flt_faillog_free(residue);
    return fit;
}

/* Cells without a clock hold whatever they powered up with. Each value is turned in turn, for as long as that helps. */
static flt_fit fit_values(seeker *s, flt_defect *defect, flt_fit fit) {
    flt_defect trial = *defect;
    trial.window = (uint32_t)FLT_MIN(s->cells.n, FLT_MAX_HELD_VALUES);
    for (uint32_t i = 0; i < trial.window; i++) trial.set |= (uint64_t)(s->cells.at[i].type == FLT_CELL_SA1) << i;
    for (uint32_t i = 0, n_in_vain = 0; n_in_vain < trial.window; i = (i + 1) % trial.window, n_in_vain++) {
        if (!flt_mismatches(fit) || s->n_injections >= MAX_INJECTIONS) break;
        trial.set ^= UINT64_C(1) << i;
        flt_fit turned = fit_of(s, &trial);
        if (flt_mismatches(turned) < flt_mismatches(fit)) {
            *defect = trial;
            fit = turned;
            n_in_vain = 0;
        } else {
            trial.set ^= UINT64_C(1) << i;
        }
    }
    return fit;
}

/* Each chain that the fault reaches must fail its flush test, if that was logged. */
static bool flush_agrees(const seeker *s) {
    const flt_likelihood *l = &s->p->likelihood;
    for (size_t i = 0; l->log->has_flush && !l->flush_is_silent && i < s->cells.n; i++) {
        uint32_t chain = s->cells.at[i].chain;
        if (i && chain == s->cells.at[i - 1].chain) continue;
        if (!flt_flush_mismatches(s->p, &s->p->given, chain)) return false;
    }
    return true;
}

/* Faults that freeze the same cells in the same way are tried once, and so are named by the one nearest the cells. */
static void try_fault(seeker *s, flt_fault fault) {
    flt_proposer *p = s->p;
    flt_defect defect;
    s->cells.n = 0;
    if (!flt_check(&p->likelihood, flt_fault_frozen_cells(p->netlist, fault, &s->cells, &defect)) || s->cells.n < 2)
        return;
    flt_defect like = defect;
    like.fault = (uint32_t)s->cells.n;
    if (!flt_claim(p, &s->tried, flt_defect_hash(&like))) return;

    flt_cost cost = p->priors[FLT_DEFECT_SCAN_CELL].permanent + flt_cost_of_choice(p->scan->n_cells);
    /* Where both fit, a reset says more than a clock, as it leaves the cells no choice. */
    if (defect.type == FLT_CELL_NO_CLOCK) cost += flt_cost_of_choice(2 * (double)s->cells.n);
    if (cost > s->best->cost + FLT_RIVAL_MARGIN || !flush_agrees(s)) return;
    flt_fit fit = fit_of(s, &defect);
    if (defect.type == FLT_CELL_NO_CLOCK) fit = fit_values(s, &defect, fit);
    flt_offer_alone(p, (flt_hypothesis){defect, cost, NULL}, fit);
}

static void try_around(seeker *s, const flt_defect *blamed) {
    flt_proposer *p = s->p;
    flt_fault_vec faults = {0};
    uint32_t end = FLT_MIN(blamed->cell + CELLS_AROUND + 1, flt_chain_length(p->scan, blamed->chain));
    for (uint32_t cell = blamed->cell - FLT_MIN(blamed->cell, CELLS_AROUND); cell < end; cell++)
        flt_check(&p->likelihood, flt_freezing_faults(p->netlist, blamed->chain, cell, &faults));
    for (size_t i = 0; i < faults.n && s->n_injections < MAX_INJECTIONS && !p->likelihood.failed; i++)
        try_fault(s, faults.at[i]);
    free(faults.at);
}

void flt_propose_frozen_cells(flt_proposer *p, const flt_explanation *best) {
    seeker s = {.p = p, .best = best};
    flt_proposal_begin(p, &(flt_explanation){0});
    for (const flt_hypothesis *h = best->at; h < best->at + best->n; h++) {
        flt_defect blamed = h->defect;
        if (flt_defect_on_path(p->scan, &h->defect, &blamed) || blamed.kind == FLT_DEFECT_SCAN_CELL)
            try_around(&s, &blamed);
    }
    flt_proposal_end(p);
    free(s.tried.at);
    free(s.cells.at);
}
