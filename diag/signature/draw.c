/* Draws the defects of an experiment. A draw that fails no pattern, or too many, is made again. */
#include "base/random.h"
#include "base/search_limits.h"
#include "diag/signature/experiment.h"

#include <inttypes.h>

const char *flt_experiment_source_name(size_t source) {
    static const char *const names[] = {"faults", "bridges", "doubles", "random"};
    return source < FLT_COUNT(names) ? names[source] : NULL;
}

enum { FIRST, SECOND, TYPE };

static uint32_t pick(uint64_t seed, unsigned what, size_t bound) {
    return flt_random_below(flt_splitmix(seed, what), (uint32_t)bound);
}

static bool fails_few(const flt_experiment *e, uint32_t n_patterns) {
    return n_patterns && n_patterns <= e->params.max_failing;
}

/* False if the draw names no defect. */
static bool propose(const flt_experiment *e, const flt_fault_vec *faults, uint64_t seed, flt_experiment_die *s) {
    if (e->params.source == FLT_ERRORS_DOUBLE) {
        if (faults->n < 2) return false;
        s->n_defects = 2;
        for (unsigned i = FIRST; i <= SECOND; i++)
            s->defects[i] = flt_stuck_defect(faults->at[pick(seed, i, faults->n)]);
        return s->defects[FIRST].fault != s->defects[SECOND].fault;
    }
    const flt_netlist *nl = e->tester->scan->netlist;
    flt_net a = pick(seed, FIRST, nl->n_nets), b = pick(seed, SECOND, nl->n_nets);
    s->n_defects = 1;
    s->defects[0] = flt_bridge_defect(pick(seed, TYPE, FLT_N_BRIDGE_TYPES), a, b);
    return a != b && flt_site_exists(nl, a) && flt_site_exists(nl, b);
}

/* Leaves the die without defects if every attempt fails. False when memory runs out. */
static bool search(const flt_experiment *e, const flt_fault_vec *faults, uint64_t seed, flt_experiment_die *s) {
    for (uint32_t attempt = 0; attempt < FLT_EXPERIMENT_DRAWS; attempt++) {
        if (!propose(e, faults, flt_splitmix(seed, attempt), s)) continue;
        flt_faillog *log;
        flt_status status =
            flt_inject(e->tester, s->defects, s->n_defects, &(flt_inject_params){.no_flush = true}, &log, NULL);
        if (status == FLT_ERR_INPUT) continue;
        if (status != FLT_OK) return false;
        flt_faillog_info info = {0};
        flt_faillog_get_info(log, &info);
        flt_faillog_free(log);
        if (fails_few(e, info.n_failing_patterns)) return true;
    }
    s->n_defects = 0;
    return true;
}

static void take_fault(flt_fault_vec *faults, uint64_t seed, flt_experiment_die *s) {
    if (!faults->n) return;
    flt_fault *taken = &faults->at[pick(seed, FIRST, faults->n)];
    s->defects[s->n_defects++] = flt_stuck_defect(*taken);
    *taken = faults->at[--faults->n];
}

static bool name(const flt_netlist *nl, flt_experiment_die *s) {
    for (size_t i = 0; i < s->n_defects; i++) {
        size_t size = flt_defect_format(nl, &s->defects[i], NULL, 0) + 1;
        s->names[i] = FLT_NEW(char, size);
        if (!s->names[i]) return false;
        flt_defect_format(nl, &s->defects[i], s->names[i], size);
    }
    return true;
}

flt_status flt_experiment_draw(flt_experiment *experiment, const flt_dictionary *dictionary, flt_error *err) {
    const flt_experiment_params *p = &experiment->params;
    flt_fault_vec faults = {0};
    bool ok = true;
    for (uint32_t i = 0; ok && i < dictionary->n_entries; i++)
        if (fails_few(experiment, dictionary->entries[i].n_failing_patterns))
            ok = FLT_PUSH(faults, dictionary->entries[i].leader);
    for (uint32_t i = 0; ok && i < p->n_cases; i++) {
        flt_experiment_die s = {0};
        if (p->source == FLT_ERRORS_FAULT)
            take_fault(&faults, flt_splitmix(p->seed, i), &s);
        else if (p->source != FLT_ERRORS_RANDOM)
            ok = search(experiment, &faults, flt_splitmix(p->seed, i), &s);
        if (!s.n_defects && p->source != FLT_ERRORS_RANDOM) break;
        ok = ok && FLT_PUSH(experiment->dies, s) && name(experiment->tester->scan->netlist, &experiment->dies.at[i]);
    }
    free(faults.at);
    if (!ok) return flt_fail_memory(err);
    if (experiment->dies.n) return FLT_OK;
    return flt_refuse(err, "found no %s that fail from 1 to %" PRIu32 " patterns",
                      flt_experiment_source_name(p->source), p->max_failing);
}
