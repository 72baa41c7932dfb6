/* Grades a fault list: without scan, slice by slice, or on the whole circuit.
 *
 *   1. A plan (plan.h) lists the live faults by fan-out-free region, and the cone of good logic that they need. Nothing
 *      else is simulated, and random bits are drawn only for the inputs of that cone.
 *   2. Tracing back through a region finds the patterns on which a live fault flips its stem (trace_tmpl.h).
 *   3. The stem is flipped on those patterns alone (grade_tmpl.c). While waves are costly, a backward pass first rules
 *      out the patterns on which it cannot be observed (care.h). A pattern is retired once it is observed, or once
 *      earlier ones have detected every fault that it could. A flip that reaches a bit which the tester does not
 *      compare is followed further.
 *   4. When a wave narrows to one stem that has been simulated already, the rest is looked up. This keeps ladders of
 *      reconverging gates linear.
 *   5. Between rounds (rounds.h) the plan drops the detected faults. Blocks start at 512 patterns, and widen to 2,048
 *      if the circuit is small enough for the cache. A fault's first detection is a minimum, so the order in which
 *      threads do the work does not show in the result.
 *
 * From half a million nodes on, a run that drops faults is cut into slices (slicing.h). The circuit stays whole if its
 * sinks share most of their logic, as they do with a launch on shift, if the patterns have X, masks or a source, or if
 * slices would leave most threads idle. */
#include "base/threads.h"
#include "sim/fault/rounds.h"
#include "sim/fault/sliced.h"
#include "sim/sequential/grade.h"

/* Moves the graders' counts into the fault list, and copies results to the classes that were merged into another. */
static void collect(const flt_fsim_workers *s, flt_fsim_stats *stats) {
    flt_faults *faults = s->faults;
    faults->n_detections = s->at[0].grader.n_detections;
    s->at[0].grader.n_detections = NULL;
    flt_engine_work work = flt_fsim_workers_work(s);
    stats->n_gate_evals = work.n_good_evals + work.n_wave_evals;
    for (int t = 0; t < s->n_threads; t++) {
        const uint32_t *counts = s->at[t].grader.n_detections;
        for (uint32_t k = 0; counts && faults->n_detections && k < faults->n_classes; k++)
            faults->n_detections[k] += counts[k];
    }
    for (size_t i = 0; i < s->plan.duplicates.n; i++) {
        flt_duplicate pair = s->plan.duplicates.at[i];
        faults->first[pair.duplicate] = faults->first[pair.simulated];
        if (faults->n_detections) faults->n_detections[pair.duplicate] = faults->n_detections[pair.simulated];
    }
}

static flt_status simulate_whole(const flt_circuit *circuit, const flt_patterns *patterns, flt_faults *faults,
                                 const flt_fsim_params *params, flt_fsim_stats *stats, flt_error *err) {
    flt_fsim_workers s = {circuit, patterns, faults, params->no_drop, .n_threads = flt_thread_count(params->n_threads)};
    flt_fsim_stats ours = {0};
    flt_status status = flt_fsim_run_rounds(&s, params, err);
    if (status == FLT_OK)
        collect(&s, &ours);
    else
        flt_faults_forget(faults);
    if (stats) *stats = ours;
    flt_fsim_workers_release(&s);
    return status;
}

flt_status flt_fsim_run(const flt_circuit *circuit, const flt_patterns *patterns, flt_faults *faults,
                        const flt_fsim_params *params, flt_fsim_stats *stats, flt_error *err) {
    FLT_TRY(flt_check_patterns(circuit, patterns, err));
    FLT_TRY(flt_check_faults(circuit, faults, err));
    flt_fsim_params p = params ? *params : (flt_fsim_params){0};
    flt_faults_forget(faults);
    if (circuit->netlist->sequential) return flt_sequential_grade(circuit, patterns, faults, p, stats, err);
    return flt_fsim_sliced(simulate_whole, FLT_SLICE_NODES, circuit, patterns, faults, &p, stats, err);
}
