#include "sim/tester/tester.h"

#include "sim/logic/good.h"
#include <omp.h>
#include <stdatomic.h>

/* The one part of a tester that changes while threads share it. Only making the values takes the lock, so a process
 * may fork while another of its threads reads them. */
struct flt_good_cache {
    omp_lock_t lock;
    uint64_t *_Atomic values[2]; /* two-valued and three-valued rows for all nodes, each made on first use */
};

const uint64_t *flt_tester_good(const flt_tester *tester, bool ternary) {
    flt_shape shape = {tester->shape.n_words, ternary || tester->shape.ternary};
    uint64_t *_Atomic *slot = &tester->good->values[shape.ternary];
    if (*slot) return *slot;
    omp_set_lock(&tester->good->lock);
    uint64_t *values = *slot;
    if (!values) {
        values = flt_rows_new(tester->circuit->n_nodes, shape);
        if (values) flt_good_simulate(tester->circuit, tester->patterns, 0, NULL, values, shape);
        *slot = values;
    }
    omp_unset_lock(&tester->good->lock);
    return values;
}

flt_status flt_tester_fail_memory(const flt_tester *tester, flt_error *err) {
    return flt_fail(err, FLT_ERR_MEMORY, FLT_NOWHERE,
                    "out of memory: the tester keeps a bit for each of %u gates and %u patterns",
                    tester->circuit->n_nodes, tester->patterns->n_patterns);
}

flt_shape flt_tester_block(const flt_tester *tester) {
    if (tester->good->values[false] || tester->good->values[true]) return tester->shape;
    /* A wide block makes fewer visits to the planes of the program and the log, which lie far apart. */
    flt_shape block = {FLT_WIDE_WORDS, tester->shape.ternary};
    bool fits = tester->circuit->n_nodes * flt_stride(block) * sizeof(uint64_t) <= FLT_MAX_PRIVATE_BYTES;
    if (!fits || block.n_words >= tester->shape.n_words) block.n_words = FLT_LINE_WORDS;
    return block;
}

flt_status flt_tester_new_bare(const flt_circuit *circuit, const flt_patterns *patterns, const flt_scan *scan,
                               flt_tester **tester, flt_error *err) {
    *tester = NULL;
    FLT_TRY(flt_check_patterns(circuit, patterns, err));
    if (scan->netlist != circuit->netlist)
        return flt_refuse(err, "the scan chains belong to another netlist than the circuit");
    FLT_TRY(flt_patterns_check_scan(patterns, scan, err));
    if (circuit->launch && !circuit->for_tester)
        return flt_refuse(err, "a tester needs a netlist with a launch to be compiled with for_tester");
    flt_tester *t = FLT_NEW(flt_tester, 1);
    if (!t) return flt_fail_memory(err);
    *t = (flt_tester){.circuit = circuit,
                      .patterns = patterns,
                      .scan = scan,
                      .shape = {flt_plane_words(patterns->n_patterns), flt_needs_x(circuit, patterns)},
                      .good = FLT_NEW(flt_good_cache, 1)};
    if (!t->good) {
        free(t);
        return flt_fail_memory(err);
    }
    omp_init_lock(&t->good->lock);
    if (!flt_chain_ends_init(&t->ends, scan, patterns)) {
        flt_tester_free(t);
        return flt_fail_memory(err);
    }
    *tester = t;
    return FLT_OK;
}

void flt_tester_free(flt_tester *tester) {
    if (!tester) return;
    omp_destroy_lock(&tester->good->lock);
    free(tester->good->values[false]);
    free(tester->good->values[true]);
    free(tester->good);
    flt_fault_index_release(&tester->faults);
    flt_chain_ends_release(&tester->ends);
    flt_program_free(tester->program);
    free(tester);
}

const flt_program *flt_tester_program(const flt_tester *tester) { return tester->program; }
