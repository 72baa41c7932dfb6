/* The design rules that a netlist breaks. They are found as it is read, and docs/check.md lists them. */
#ifndef FAULTLINE_CHECK_H
#define FAULTLINE_CHECK_H

#include <faultline/netlist.h>

FLT_BEGIN_DECLS

typedef enum {
    FLT_SEVERITY_NOTE = 0, /* normal in a chip, but worth knowing */
    FLT_SEVERITY_WARNING,  /* costs coverage */
    FLT_SEVERITY_ERROR     /* there can be no scan test, or a good chip may fail it */
} flt_severity;

/* All that one pin or net does against one rule. */
typedef struct {
    const char *rule;  /* such as "broken-chain" */
    const char *title; /* what the rule is about */
    flt_severity severity;
    const char *blame; /* the pin, net or cell at the root of it, such as "u7/RN" */
    const char *message, *remedy;
    const char *file; /* empty if no file is to blame */
    uint32_t line;    /* 0 if unknown */
    uint32_t n_cells; /* that suffer from it */
} flt_violation_info;

/* Errors come first, and the violations of a rule stand together. False past the last. */
FLT_API bool flt_netlist_get_violation(const flt_netlist *netlist, uint32_t index, flt_violation_info *info);
/* The name of a flip-flop, latch or other instance; NULL past the last. */
FLT_API const char *flt_netlist_violation_cell(const flt_netlist *netlist, uint32_t violation, uint32_t cell);
/* Counts the faults that no capture can detect, as far as the structure shows. n_lost[i] becomes the cost of violation
 * i with all others mended, and n_violations must be their number. n_lost_in_all, which may be NULL, gets the cost of
 * all together. */
FLT_API flt_status flt_netlist_count_lost_faults(const flt_netlist *netlist, uint64_t *n_lost, size_t n_violations,
                                                 uint64_t *n_lost_in_all, flt_error *err);

FLT_END_DECLS

#endif
