/* How each model proposes its hypotheses. The table in models.c calls these. */
#ifndef FLT_DIAG_MODELS_PROPOSERS_H
#define FLT_DIAG_MODELS_PROPOSERS_H

#include "diag/models/proposal.h"

/* A site whose flip helps in some pattern. */
typedef struct {
    flt_site site;
    const flt_flip *flip;
} flt_helpful_site;

/* The most helpful come first. */
typedef FLT_VEC(flt_helpful_site) flt_helpful_sites;

/* A model in the logic offers what it can make of one site, or of all of them together. */
typedef void flt_site_proposer(flt_proposer *p, flt_site site, const flt_flip *flip);
typedef void flt_sites_proposer(flt_proposer *p, const flt_helpful_sites *sites);

flt_site_proposer flt_propose_stuck, flt_propose_slow, flt_propose_flip, flt_propose_rows, flt_propose_scan_enable_on;
flt_sites_proposer flt_propose_bridges, flt_propose_opens, flt_propose_unknown_rules;

/* A model in the chains offers its defects of one chain, or of all for FLT_NONE. They run in the order of the table,
 * and a later one may build on the rivals so far. */
typedef void flt_chain_proposer(flt_proposer *p, uint32_t chain);

flt_chain_proposer flt_propose_chain_defects, flt_propose_scan_cells, flt_propose_path_faults;

/* A model that lets the logic disturb shifting is simulated cycle by cycle, and offered only as the one defect of a
 * die. `near` is the plain chain defect that comes closest, or NULL. */
typedef void flt_lone_proposer(flt_proposer *p, const flt_defect *near);

flt_lone_proposer flt_propose_scan_enable_off;
/* Offers that defect of one cell, if there is such a cell. */
void flt_try_scan_enable_off(flt_proposer *p, uint32_t chain, uint32_t cell);

#endif
