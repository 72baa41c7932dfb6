/* A campaign and its cases in memory. */
#ifndef FLT_DIAG_CAMPAIGN_CAMPAIGN_H
#define FLT_DIAG_CAMPAIGN_CAMPAIGN_H

#include "diag/result/diagnosis.h"
#include "sim/tester/inject.h"
#include <faultline/campaign.h>

enum { FLT_CASE_CAPACITY = 2 * FLT_MAX_CASE_DEFECTS };

/* What is fixed about the defects of one side, chains or logic. */
typedef struct {
    uint32_t count;
    flt_defect_kind kind;
    uint32_t type; /* as in flt_defect, or the stuck value; FLT_NONE to draw it */
    uint32_t probability;
} flt_defect_spec;

struct flt_campaign {
    const flt_tester *tester;
    uint64_t seed;
    flt_defect_spec chain, logic;
    bool one_chain;
    flt_inject_params test; /* but for the defect seed */
    FLT_VEC(flt_net) gate_outputs;
};

struct flt_case {
    const flt_tester *tester;
    flt_defect defects[FLT_CASE_CAPACITY];
    char *names[FLT_CASE_CAPACITY];
    size_t n_defects;
    flt_inject_params test;
    flt_faillog *log;
    bool logic_visible;
};

/* Fills in the defects of a case, and how it is tested. */
flt_status flt_case_draw(const flt_campaign *campaign, uint64_t index, flt_case *die, flt_error *err);

#endif
