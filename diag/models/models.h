/* The models of defects that diagnosis knows, and the proposals that they make together. */
#ifndef FLT_DIAG_MODELS_MODELS_H
#define FLT_DIAG_MODELS_MODELS_H

#include "diag/models/proposal.h"
#include <faultline/diagnose.h>

/* The name of the model that a kind of defect belongs to. */
static inline const char *flt_model_of(flt_defect_kind kind) { return flt_defect_kinds[kind].model; }
/* The share of all defects that a kind is taken to have before a log is seen, from 0 to 1. */
double flt_model_prior(const flt_netlist *nl, flt_defect_kind kind, bool intermittent);

/* It can be released even if this fails. */
bool flt_proposer_init(flt_proposer *p, const flt_tester *tester, const flt_faillog *log,
                       const flt_diagnose_params *params);
void flt_proposer_release(flt_proposer *p);

/* Each makes a whole proposal, and leaves it in the proposer. */
void flt_propose_in_logic(flt_proposer *p, const flt_explanation *given);
/* On one chain, or on any for FLT_NONE. */
void flt_propose_in_chain(flt_proposer *p, const flt_explanation *given, uint32_t chain);
/* On the chain of a defect. Its type is always among those tried, and a permanent one gets only permanent rivals. */
void flt_propose_instead_of(flt_proposer *p, const flt_explanation *given, const flt_defect *defect);
/* See flt_lone_proposer. */
void flt_propose_alone(flt_proposer *p, const flt_defect *near);

/* The chain whose proposals a defect comes from, or FLT_NONE for the logic. */
uint32_t flt_proposing_chain(const flt_proposer *p, const flt_defect *defect);

#endif
