/* How each kind of defect acts on the logic: the sites that it forces, those that it reads, and the value that it makes
 * of them. The tester, its twin for SAT and the models of diagnosis all work from this one table. */
#ifndef FLT_SIM_TESTER_ACTIONS_H
#define FLT_SIM_TESTER_ACTIONS_H

#include "model/defect.h"
#include "sim/logic/row.h"

enum { FLT_MAX_FORCED_SITES = 64 };

typedef struct {
    uint32_t n_sites, n_inputs;
    flt_site sites[FLT_MAX_FORCED_SITES]; /* that it forces */
    flt_site inputs[FLT_MAX_ROW_INPUTS];  /* that it reads; FLT_NONE is the bit on a scan path */
    bool setting;                         /* the constant that it forces, or whatever else its value needs to know */
} flt_footprint;

/* What the value of a site is made from, in 64 patterns. */
typedef struct {
    const flt_defect *defect;
    bool setting;
    uint32_t n_inputs;
    flt_rails driven; /* what the site would carry without the defect */
    flt_rails inputs[FLT_MAX_ROW_INPUTS];
} flt_operands;

/* Which other defects have acted on its inputs when a defect reads them. */
typedef enum {
    FLT_SEES_EARLIER_ROWS, /* those of the rows above its own */
    FLT_SEES_FIRST_ROW,    /* only stuck scan cells */
    FLT_SEES_ALL_ROWS
} flt_sight;

typedef struct {
    flt_defect_kind kind;
    void (*place)(const flt_scan *scan, const flt_defect *defect, flt_footprint *at);
    flt_rails (*value)(const flt_operands *of); /* of each site, while the defect acts; NULL for a constant */
    uint32_t only_types;                        /* by their bits, the types that the row is for; 0 for all */
    uint32_t constant_types;                    /* and those that force a constant, though it has a value */
    flt_sight sees;
    bool while_shifting; /* if permanent, it also acts on what the logic gives a scan path during a shift */
} flt_action;

/* Defects that share a site act in this order, from the site's driver towards its readers. */
extern const flt_action flt_actions[];
extern const size_t flt_n_actions;

static inline bool flt_action_is_for(const flt_action *action, const flt_defect *defect) {
    return action->kind == defect->kind && (!action->only_types || action->only_types >> defect->type & 1);
}

/* NULL for a defect that forces nothing in the logic. */
const flt_action *flt_action_of(const flt_defect *defect);

/* Whether the value that a defect forces depends on others. */
static inline bool flt_action_is_dependent(const flt_action *action, const flt_defect *defect) {
    return action->value && !(action->constant_types >> defect->type & 1);
}

static inline void flt_action_place(const flt_action *action, const flt_scan *scan, const flt_defect *defect,
                                    flt_footprint *at) {
    at->n_sites = at->n_inputs = 0;
    at->setting = false;
    action->place(scan, defect, at);
}

/* The value as a truth table, for each value that drives the site: bit i is for the inputs that spell i, the first
 * lowest. Only the defect, the setting and the count of inputs are taken from `of`. */
void flt_action_tabulate(const flt_action *action, flt_operands of, uint64_t tables[2]);

#endif
