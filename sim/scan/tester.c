#include "sim/scan/tester.h"

#include "sim/logic/good.h"
#include "sim/scan/die.h"
#include <omp.h>

/* The one part of a tester that changes while threads share it. */
struct flt_good_cache {
    omp_lock_t lock;
    uint64_t *values[2]; /* two-valued and three-valued rows for all nodes, each made on first use */
};

const uint64_t *flt_tester_good(const flt_tester *tester, bool ternary) {
    flt_shape shape = {tester->shape.n_words, ternary || tester->shape.ternary};
    uint64_t **slot = &tester->good->values[shape.ternary];
    omp_set_lock(&tester->good->lock);
    if (!*slot) {
        *slot = flt_rows_new(tester->circuit->n_nodes, shape);
        if (*slot) flt_good_simulate(tester->circuit, tester->patterns, 0, NULL, *slot, shape);
    }
    const uint64_t *values = *slot;
    omp_unset_lock(&tester->good->lock);
    return values;
}

/* The patterns of a word on which the tester looks at a point. */
static uint64_t strobed_lanes(const flt_program *program, uint32_t point, size_t word) {
    const flt_patterns *patterns = program->patterns;
    const flt_scan *scan = program->scan;
    uint64_t lanes = flt_prefix_word(program->n_patterns, word);
    if (!patterns->has_masks) return lanes;
    uint32_t channel = program->point_channel[point];
    if (channel == FLT_NONE) return lanes & flt_patterns_strobes(patterns, program->first_output[point], word);
    uint32_t cell = point - program->channel_at[channel];
    for (uint32_t chain = channel; chain < scan->n_chains; chain += scan->n_channels)
        if (cell < flt_chain_length(scan, chain))
            lanes &= flt_patterns_strobes(
                patterns, program->netlist->n_outputs + flt_chain_cells(scan, chain)[cell].flip_flop, word);
    return lanes;
}

/* The program expects what a die without defects shows. */
static bool expect_good_die(flt_tester *tester) {
    flt_program *program = tester->program;
    flt_die die;
    bool ok = flt_die_init(&die, tester, false);
    for (uint32_t point = 0; ok && point < program->n_points; point++) {
        if (point < program->n_output_points && program->netlist->masked[program->first_output[point]]) continue;
        const uint64_t *row = flt_die_observe(&die, point);
        for (size_t w = 0; w < program->n_words; w++) {
            flt_rails value = flt_row_get(row, w, die.shape);
            uint64_t valid = strobed_lanes(program, point, w);
            program->expected[point * program->n_words + w] = value.ones & valid;
            program->compared[point * program->n_words + w] = (value.ones | value.zeros) & valid;
        }
    }
    flt_die_release(&die);
    return ok;
}

flt_status flt_tester_new(const flt_circuit *circuit, const flt_patterns *patterns, const flt_scan *scan,
                          flt_tester **tester, flt_error *err) {
    *tester = NULL;
    FLT_TRY(flt_check_patterns(circuit, patterns, err));
    if (scan->netlist != circuit->netlist)
        return flt_refuse(err, "the scan chains belong to another netlist than the circuit");
    flt_tester *t = FLT_NEW(flt_tester, 1);
    if (!t) return flt_fail_memory(err);
    *t = (flt_tester){.circuit = circuit,
                      .patterns = patterns,
                      .scan = scan,
                      .shape = {flt_plane_words(patterns->n_patterns), flt_needs_x(circuit, patterns)},
                      .good = FLT_NEW(flt_good_cache, 1)};
    if (t->good) omp_init_lock(&t->good->lock);
    flt_status status = flt_program_new(scan, patterns->n_patterns, t->shape.n_words, &t->program, err);
    if (status == FLT_OK) t->program->patterns = patterns;
    if (status == FLT_OK && !(t->good && flt_fault_index_init(&t->faults, circuit) && expect_good_die(t)))
        status = flt_fail(err, FLT_ERR_MEMORY, FLT_NOWHERE,
                          "out of memory: the tester keeps a bit for each of %u gates and %u patterns",
                          circuit->n_nodes, patterns->n_patterns);
    if (status == FLT_OK)
        *tester = t;
    else
        flt_tester_free(t);
    return status;
}

void flt_tester_free(flt_tester *tester) {
    if (!tester) return;
    if (tester->good) {
        omp_destroy_lock(&tester->good->lock);
        free(tester->good->values[false]);
        free(tester->good->values[true]);
    }
    free(tester->good);
    flt_fault_index_release(&tester->faults);
    flt_program_free(tester->program);
    free(tester);
}

const flt_program *flt_tester_program(const flt_tester *tester) { return tester->program; }
