#include "diag/search/every_frame.h"

#include "diag/models/chain.h"
#include "diag/models/models.h"

/* Each injection compiles the circuit again, so a large one gets fewer. */
enum { MAX_INJECTIONS = 256, MAX_NODES = 1 << 23, MAX_PARTNERS = 4, MAX_NEIGHBOURS = 16 };

typedef struct {
    flt_proposer *p;
    flt_key_set tried;
    uint32_t n_left;
} injector;

static void try_permanent(injector *in, flt_defect defect) {
    flt_proposer *p = in->p;
    defect.probability = FLT_ALWAYS;
    if (!in->n_left || !flt_claim(p, &in->tried, flt_defect_hash(&defect))) return;
    in->n_left--;
    flt_cost choice = (flt_locus_of(defect.kind) == FLT_LIES_AT_SITE ? 1 : 2) * p->likelihood.place_cost;
    flt_try_alone(p, (flt_hypothesis){defect, p->priors[defect.kind].permanent + choice, NULL});
}

static void try_flip(injector *in, flt_site site) {
    try_permanent(in, (flt_defect){.kind = FLT_DEFECT_FLIP, .fault = flt_fault_at(site, false)});
}

/* A flip passes an XOR or an inverter unchanged, so one that gives the log can have its equals on either side. */
static void try_neighbours(injector *in, flt_site site) {
    const flt_netlist *nl = in->p->netlist;
    flt_site inputs[FLT_MAX_ROW_INPUTS];
    if (site >= nl->n_nets) return;
    for (uint32_t i = flt_gate_input_sites(nl, site, inputs); i-- > 0;) try_flip(in, inputs[i]);
    flt_net gate = flt_reader_count(nl, site) == 1 ? nl->pin_gate[nl->readers[nl->reader_at[site]]] : FLT_NONE;
    if (gate != FLT_NONE && flt_site_exists(nl, gate)) try_flip(in, gate);
}

/* A flip in every frame can look like any other defect of its site in one. */
static void try_rival(injector *in, const flt_rival *rival) {
    const flt_defect *d = &rival->hypothesis.defect;
    if (flt_defect_site(d) != FLT_NONE) try_flip(in, flt_defect_site(d));
    /* A stuck-at fault has acted in every frame all along. */
    if (d->kind == FLT_DEFECT_STUCK || flt_kind_is_in_chain(d->kind)) return;
    try_permanent(in, *d);
    for (uint32_t i = 0; i < FLT_MIN(rival->bridges.n_partners, MAX_PARTNERS); i++)
        try_permanent(in, flt_bridge_between(*d, rival->bridges.net, rival->bridges.partners[i]));
}

void flt_try_in_every_frame(flt_beam *beam) {
    flt_proposer *p = &beam->proposer;
    const flt_optimum *o = beam->best;
    if (!flt_has_frames(&p->netlist->test_access.procedure) || flt_explanation_is_exact(&o->explanation) ||
        flt_is_lone(&o->explanation) || flt_chain_part(p, &o->explanation).n)
        return;
    injector in = {.p = p, .n_left = FLT_MIN(MAX_NODES / p->likelihood.tester->circuit->n_nodes, MAX_INJECTIONS)};
    flt_proposal_begin(p, &(flt_explanation){.is_injected = true});
    for (size_t rank = 0; rank < MAX_INJECTIONS; rank++)
        for (uint32_t i = 0; i < o->explanation.n; i++)
            if (rank < o->of[i].rivals.n) try_rival(&in, &o->of[i].rivals.at[rank]);
    in.n_left += MAX_NEIGHBOURS;
    for (size_t i = 0; i < p->rivals.n; i++)
        if (p->rivals.at[i].hypothesis.defect.kind == FLT_DEFECT_FLIP && !p->rivals.at[i].leaves_mismatches)
            try_neighbours(&in, flt_fault_site(p->rivals.at[i].hypothesis.defect.fault));
    flt_proposal_end(p);
    free(in.tried.at);
    if (p->best.cost < FLT_IMPOSSIBLE && !p->best.leaves_mismatches) flt_beam_add_lone_optimum(beam);
}
