#include "netlist/violations.h"

#include "netlist/rules.h"

const flt_rule_trait flt_rule_traits[FLT_N_RULES] = {
#define RULE(identifier, name, severity, effects, title, remedy)                                                       \
    {name, FLT_SEVERITY_##severity, effects, title, remedy},
#include "netlist/rules.def"
#undef RULE
};

void flt_violations_release(flt_violations *violations) {
    for (size_t i = 0; i < violations->list.n; i++) {
        free(violations->list.at[i].cells.at);
        free(violations->list.at[i].uncaptured.at);
        free(violations->list.at[i].unknowns.at);
        free(violations->list.at[i].unread.at);
    }
    free(violations->list.at);
    flt_names_release(&violations->texts);
}

static int by_urgency(const void *left, const void *right) {
    const flt_violation *a = left, *b = right;
    flt_severity of_a = flt_rule_traits[a->rule].severity, of_b = flt_rule_traits[b->rule].severity;
    if (of_a != of_b) return of_a > of_b ? -1 : 1;
    if (a->rule != b->rule) return a->rule < b->rule ? -1 : 1;
    if (a->stops_test != b->stops_test) return a->stops_test ? -1 : 1;
    return (a->arrival > b->arrival) - (a->arrival < b->arrival);
}

void flt_violations_sort(flt_violations *violations) {
    if (violations->list.n) qsort(violations->list.at, violations->list.n, sizeof *violations->list.at, by_urgency);
}
