/* Reporting what a draft does against the design rules of netlist/rules.def. Findings with the same rule and the same
 * pin or net to blame make one violation, which has the place, message and remedy of the first. */
#ifndef FLT_NETLIST_BUILD_FINDINGS_H
#define FLT_NETLIST_BUILD_FINDINGS_H

#include "netlist/build/draft.h"
#include "netlist/rules.h"

typedef struct {
    flt_design_rule rule;
    /* The root cause, which gives the violation its place. A wire inside a cell stands for the pin that it comes from,
     * or else for the cell. */
    flt_wire blame;
    const char *blame_name;           /* optional: another name for the root cause */
    const flt_draft_storage *storage; /* optional: the flip-flop or latch that suffers */
    const char *cell;                 /* optional: another cell to list, before that one */
    const char *remedy;               /* optional: in place of the rule's */
    bool lets_test_go_on;             /* though its rule has FLT_STOPS_TEST */
} flt_finding;

/* The message gives the cause and its effect. */
flt_status flt_draft_report(flt_builder *builder, flt_finding finding, const char *format, ...)
    __attribute__((format(printf, 3, 4)));
/* Lists another cell with the last finding. */
flt_status flt_draft_report_cell(flt_builder *builder, const char *cell);
/* Notes that the last finding does to another flip-flop what its rule does, without listing it. */
flt_status flt_draft_report_lost(flt_builder *builder, const flt_draft_storage *storage);
/* Notes that the last finding makes a wire X. What its rule does to flip-flops needs no such note. */
flt_status flt_draft_report_unknown(flt_builder *builder, flt_wire wire);
/* Notes that the last finding keeps a wire's value from a pin that could pass it on. */
flt_status flt_draft_report_unread(flt_builder *builder, flt_wire wire);

/* The name under which a wire is blamed. It lasts until the next call, or the next finding. */
flt_status flt_draft_blame_name(flt_builder *builder, flt_wire wire, const char **name);
/* The instance that a wire lies in, or that drives it. NULL if there is none. */
flt_status flt_draft_instance_of(flt_builder *builder, flt_wire wire, const char **name);

/* Sorts the violations and adds them to the warnings, after which there can be no more. Fails if one stops the test. */
flt_status flt_draft_close_findings(flt_builder *builder);

#endif
