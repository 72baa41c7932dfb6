#include "sim/fault/sliced.h"

#include "base/threads.h"
#include "sim/fault/slice.h"
#include "sim/logic/good.h"

/* Slicing pays if the circuit has room for this many slices, and none of them is a large share of it. */
enum { MIN_SLICES = 8, MIN_TIMES_LARGEST = 4 };

/* A slice has one thread. If that would leave most threads idle, and they can each take blocks of patterns through the
 * whole circuit instead, they do better that way. */
static bool idles_threads(const flt_slicing *slicing, const flt_patterns *patterns, uint32_t threads_wanted) {
    const flt_circuit *c = slicing->circuit;
    uint32_t n_threads = (uint32_t)flt_thread_count(threads_wanted);
    size_t line_bytes = flt_stride((flt_shape){FLT_LINE_WORDS, c->has_x}) * sizeof(uint64_t);
    return (uint64_t)slicing->largest * n_threads > 2 * (uint64_t)c->n_nodes &&
           c->n_nodes * line_bytes <= FLT_MAX_PRIVATE_BYTES && patterns->n_patterns / FLT_LINE_PATTERNS >= n_threads;
}

typedef struct {
    flt_fsim_fn *simulate;
    flt_slicing slicing;
    const flt_patterns *patterns;
    flt_faults *faults;
    flt_fsim_params params;
    omp_lock_t results; /* over the first detections and the count of evaluations */
    uint64_t n_gate_evals;
    uint32_t n_done;
    flt_status status; /* the first failure, which stops all threads */
} job;

static bool goes_on(void *context, uint64_t n_done, uint64_t n_patterns) {
    job *j = context;
    (void)n_done, (void)n_patterns;
    return __atomic_load_n(&j->status, __ATOMIC_RELAXED) == FLT_OK;
}

/* For the caller's thread. Progress counts patterns, so each finished slice stands for its share of them. */
static bool report_progress(void *context, uint64_t n_done, uint64_t n_patterns) {
    job *j = context;
    uint64_t share = n_patterns * __atomic_load_n(&j->n_done, __ATOMIC_RELAXED) / j->slicing.ends.n;
    return goes_on(j, n_done, n_patterns) && j->params.on_progress(j->params.context, share, n_patterns);
}

static flt_status simulate_slice(job *j, flt_slice *slice, uint32_t index) {
    if (!flt_slice_load(slice, index)) return FLT_ERR_MEMORY;
    bool reports = j->params.on_progress && omp_get_thread_num() == 0;
    flt_fsim_params params = j->params;
    params.n_threads = 1;
    params.on_progress = reports ? report_progress : goes_on;
    params.context = j;
    flt_fsim_stats stats;
    flt_faults_forget(&slice->faults);
    FLT_TRY(j->simulate(&slice->circuit, &slice->patterns, &slice->faults, &params, &stats, NULL));
    omp_set_lock(&j->results);
    for (uint32_t k = 0; k < slice->faults.n_classes; k++) {
        uint32_t *first = &j->faults->first[slice->whole_class[k]];
        *first = FLT_MIN(*first, slice->faults.first[k]);
    }
    j->n_gate_evals += stats.n_gate_evals;
    omp_unset_lock(&j->results);
    __atomic_fetch_add(&j->n_done, 1, __ATOMIC_RELAXED);
    return FLT_OK;
}

static void note_status(job *j, flt_status status) {
    flt_status none = FLT_OK;
    __atomic_compare_exchange_n(&j->status, &none, status, false, __ATOMIC_RELAXED, __ATOMIC_RELAXED);
}

static flt_status simulate_slices(job *j, flt_error *err) {
    if (!flt_slicing_add_faults(&j->slicing, j->faults)) return flt_fail_memory(err);
    uint32_t n_slices = (uint32_t)j->slicing.ends.n;
    omp_init_lock(&j->results);
#pragma omp parallel num_threads(flt_thread_count(j->params.n_threads))
    {
        flt_slice slice;
        if (!flt_slice_init(&slice, &j->slicing, j->patterns)) note_status(j, FLT_ERR_MEMORY);
#pragma omp for schedule(dynamic) nowait
        for (uint32_t i = 0; i < n_slices; i++)
            if (goes_on(j, 0, 0)) note_status(j, simulate_slice(j, &slice, i));
        flt_slice_release(&slice);
    }
    omp_destroy_lock(&j->results);
    if (j->status == FLT_OK) return FLT_OK;
    flt_faults_forget(j->faults);
    return j->status == FLT_ERR_CANCELLED ? flt_fail_cancelled(err) : flt_fail_memory(err);
}

flt_status flt_fsim_sliced(flt_fsim_fn *simulate, uint32_t min_nodes, const flt_circuit *circuit,
                           const flt_patterns *patterns, flt_faults *faults, const flt_fsim_params *params,
                           flt_fsim_stats *stats, flt_error *err) {
    job j = {.simulate = simulate, .patterns = patterns, .faults = faults};
    if (params) j.params = *params;
    bool pays = circuit->n_nodes / MIN_SLICES >= min_nodes && !j.params.no_drop && !patterns->has_x &&
                !patterns->has_masks && !patterns->scan && !patterns->source.context;
    flt_status status = !pays || flt_slicing_init(&j.slicing, circuit, min_nodes) ? FLT_OK : flt_fail_memory(err);
    pays = pays && j.slicing.largest <= circuit->n_nodes / MIN_TIMES_LARGEST &&
           !idles_threads(&j.slicing, patterns, j.params.n_threads);
    if (status == FLT_OK && pays) status = simulate_slices(&j, err);
    flt_slicing_release(&j.slicing);
    if (status == FLT_OK && !pays) return simulate(circuit, patterns, faults, params, stats, err);
    if (stats) *stats = (flt_fsim_stats){.n_gate_evals = status == FLT_OK ? j.n_gate_evals : 0};
    return status;
}
