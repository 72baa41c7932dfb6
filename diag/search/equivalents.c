#include "diag/search/equivalents.h"

#include "model/fault_name.h"

/* Adds the other names that a fault on a library cell has. */
static bool add_aliases(flt_diagnosis *diagnosis, flt_fault fault, const char **names, size_t *n) {
    for (flt_alias_kind kind = 0; kind < FLT_N_ALIASES; kind++) {
        size_t length = flt_fault_format_alias(diagnosis->scan->netlist, fault, kind, NULL, 0);
        char *name = length ? flt_diagnosis_alloc(diagnosis, length + 1, 1) : NULL;
        if (length && !name) return false;
        if (length) flt_fault_format_alias(diagnosis->scan->netlist, fault, kind, name, length + 1);
        if (length) names[(*n)++] = name;
    }
    return true;
}

bool flt_name_fault_class(flt_diagnosis *diagnosis, flt_fault leader, flt_suspect *suspect) {
    flt_fault_vec followers = {0};
    bool ok = flt_fault_followers(diagnosis->scan->netlist, leader, &followers);
    const char **names =
        ok ? flt_diagnosis_alloc(diagnosis, (followers.n + 1) * (1 + FLT_N_ALIASES), sizeof *names) : NULL;
    size_t n = 0;
    ok = names && add_aliases(diagnosis, leader, names, &n);
    for (size_t i = 0; ok && i < followers.n; i++) {
        names[n] = flt_diagnosis_name(
            diagnosis, &(flt_defect){.kind = FLT_DEFECT_STUCK, .probability = FLT_ALWAYS, .fault = followers.at[i]});
        ok = names[n++] && add_aliases(diagnosis, followers.at[i], names, &n);
    }
    suspect->equivalents = names;
    suspect->n_equivalents = n;
    free(followers.at);
    return ok;
}

bool flt_name_bridge_class(flt_diagnosis *diagnosis, const flt_bridge_class *bridges, flt_suspect *suspect) {
    const char **names = flt_diagnosis_alloc(diagnosis, bridges->n_partners - 1, sizeof *names);
    bool ok = names;
    for (uint32_t i = 1; ok && i < bridges->n_partners; i++) {
        flt_defect member = flt_bridge_class_member(bridges, i);
        names[i - 1] = flt_diagnosis_name(diagnosis, &member);
        ok = names[i - 1];
    }
    suspect->net = flt_net_name(diagnosis->scan->netlist, bridges->net);
    suspect->equivalents = names;
    suspect->n_equivalents = bridges->n_partners - 1;
    return ok;
}
