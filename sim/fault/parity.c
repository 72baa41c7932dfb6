#include "sim/fault/parity.h"

#include "base/threads.h"
#include "sim/fault/observation.h"
#include "sim/fault/rounds.h"

static void collect_parities(const flt_fsim_workers *s, bool *passes) {
    for (uint32_t k = 0; k < s->faults->n_classes; k++) {
        uint8_t parities = 0;
        for (int t = 0; t < s->n_threads; t++) parities ^= s->at[t].grader.parities[k];
        passes[k] &= !parities;
    }
    for (size_t i = 0; i < s->plan.duplicates.n; i++)
        passes[s->plan.duplicates.at[i].duplicate] = passes[s->plan.duplicates.at[i].simulated];
}

flt_status flt_fsim_check(const flt_circuit *circuit, const flt_patterns *patterns, const flt_faults *faults,
                          const flt_checks *checks, const flt_fsim_params *params, bool *passes, flt_error *err) {
    flt_circuit observed_circuit;
    flt_faults wanted = *faults;
    wanted.first = FLT_NEW(uint32_t, faults->n_classes);
    for (uint32_t k = 0; wanted.first && k < faults->n_classes; k++) wanted.first[k] = passes[k] ? FLT_NONE : 0;
    flt_fsim_params p = params ? *params : (flt_fsim_params){0};
    flt_fsim_workers s = {
        &observed_circuit, patterns, &wanted, true, checks, .n_threads = flt_thread_count(p.n_threads)};

    bool ok = flt_observation_init(&observed_circuit, circuit, NULL, FLT_OBSERVE_AT_SINKS) && wanted.first;
    flt_status status = ok ? flt_fsim_run_rounds(&s, &p, err) : flt_fail_memory(err);
    if (status == FLT_OK) collect_parities(&s, passes);
    flt_fsim_workers_release(&s);
    flt_observation_release(&observed_circuit);
    free(wanted.first);
    return status;
}
