#include "sim/fault/index.h"

#include <string.h>

static bool leads_class(const flt_netlist *nl, flt_fault fault) {
    return flt_site_exists(nl, flt_fault_site(fault)) && flt_fault_successor(nl, fault) == FLT_NONE;
}

bool flt_fault_index_init(flt_fault_index *index, const flt_circuit *circuit) {
    const flt_netlist *nl = circuit->netlist;
    uint32_t n_lines = flt_line_count(circuit);
    *index = (flt_fault_index){.at = FLT_NEW(uint32_t, (size_t)n_lines + 1)};
    if (!index->at) return false;
    for (flt_fault fault = 0; fault < 2 * flt_site_limit(nl); fault++)
        if (leads_class(nl, fault)) index->at[flt_fault_line(circuit, fault)]++;
    for (flt_line line = 0; line < n_lines; line++) index->at[line + 1] += index->at[line];
    index->leaders = FLT_NEW(flt_fault, index->at[n_lines]);
    if (!index->leaders) return false;
    for (flt_fault fault = 2 * flt_site_limit(nl); fault-- > 0;)
        if (leads_class(nl, fault)) index->leaders[--index->at[flt_fault_line(circuit, fault)]] = fault;
    return true;
}

void flt_fault_index_release(flt_fault_index *index) {
    free(index->at);
    free(index->leaders);
}

uint32_t *flt_merge_classes(const flt_circuit *circuit, const flt_faults *faults, bool skips_caught,
                            flt_duplicate_vec *duplicates) {
    size_t n_targets = 2 * (size_t)flt_line_count(circuit);
    uint32_t *class_at = reallocarray(NULL, n_targets, sizeof *class_at);
    if (!class_at) return NULL;
    memset(class_at, 0xff, n_targets * sizeof *class_at);
    for (uint32_t k = 0; k < faults->n_classes; k++) {
        if (skips_caught && flt_class_harm(faults, k) == FLT_HARM_CAUGHT) continue;
        uint32_t *first = &class_at[flt_fault_target(circuit, faults->leader[k])];
        if (*first == FLT_NONE) {
            *first = k;
        } else if (!FLT_PUSH(*duplicates, (flt_duplicate){*first, k})) {
            free(class_at);
            return NULL;
        }
    }
    return class_at;
}
