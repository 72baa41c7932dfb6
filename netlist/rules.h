/* The table of design rules, which rules.def fills. */
#ifndef FLT_NETLIST_RULES_H
#define FLT_NETLIST_RULES_H

#include <faultline/check.h>

typedef enum {
#define RULE(identifier, ...) FLT_RULE_##identifier,
#include "netlist/rules.def"
#undef RULE
    FLT_N_RULES
} flt_design_rule;

/* What breaking a rule does. */
enum {
    FLT_STOPS_TEST = 1,    /* the netlist is refused, unless it is read to be checked */
    FLT_LOSES_LOAD = 2,    /* a pattern cannot set the violation's flip-flops */
    FLT_LOSES_CAPTURE = 4, /* nor see what they capture */
    FLT_LOSES_CELL = FLT_LOSES_LOAD | FLT_LOSES_CAPTURE
};

typedef struct {
    const char *name;
    flt_severity severity;
    unsigned effects;
    const char *title, *remedy;
} flt_rule_trait;

extern const flt_rule_trait flt_rule_traits[FLT_N_RULES];

#endif
