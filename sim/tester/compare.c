#include "sim/tester/compare.h"

#include "sim/logic/good.h"
#include "sim/tester/unload.h"

/* The patterns of a word on which the tester compares a point. */
static uint64_t strobed_lanes(const flt_program *program, uint32_t point, size_t word) {
    const flt_patterns *patterns = program->patterns;
    uint64_t lanes = flt_prefix_word(program->n_patterns, word);
    if (!patterns->has_masks) return lanes;
    if (point < program->n_output_points)
        return lanes & flt_patterns_strobes(patterns, program->first_output[point], word);
    flt_compactor_inputs inputs = flt_compactor_inputs_of(&program->compactor, point);
    return lanes & flt_patterns_unload_strobes(patterns, point - program->n_output_points, inputs, word);
}

/* The tester does not look at a pad that it drives. */
static void skip_driven_pads(flt_program *program, const flt_die *die) {
    const flt_netlist *nl = program->netlist;
    for (uint32_t pad = 0; pad < nl->n_pads; pad++) {
        if (nl->pads[pad].output == FLT_NONE) continue;
        flt_lit drives = die->tester->circuit->tester_drives[pad];
        size_t at = program->output_point[nl->pads[pad].output] * program->n_words + die->first_word;
        for (size_t w = 0; w < flt_die_word_count(die); w++) {
            flt_rails node = flt_row_get(die->overlay.wave.row[flt_lit_node(drives)], w, die->shape);
            program->compared[at + w] &= ~(flt_lit_inverted(drives) ? node.zeros : node.ones);
            program->expected[at + w] &= program->compared[at + w];
        }
    }
}

static void expect_block(flt_program *program, flt_die *die) {
    flt_shape shape = die->shape;
    size_t first = die->first_word, n_words = flt_die_word_count(die);
    bool all_strobed = !program->patterns->has_masks && 64 * (first + n_words) <= program->n_patterns;
    for (uint32_t point = 0; point < program->n_points; point++) {
        if (point < program->n_output_points && program->netlist->masked[program->first_output[point]]) continue;
        const uint64_t *row = flt_die_observe(die, point);
        uint64_t *expected = program->expected + point * program->n_words + first;
        uint64_t *compared = program->compared + point * program->n_words + first;
        for (size_t w = 0; w < n_words; w++) {
            flt_rails value = flt_row_get(row, w, shape);
            expected[w] = value.ones;
            compared[w] = value.ones | value.zeros;
        }
        for (size_t w = 0; !all_strobed && w < n_words; w++) {
            compared[w] &= strobed_lanes(program, point, first + w);
            expected[w] &= compared[w];
        }
    }
    skip_driven_pads(program, die);
}

/* The program expects what a die without defects shows. */
static bool expect_good_die(flt_tester *tester, size_t max_bytes) {
    bool is_small = tester->circuit->n_nodes * flt_stride(tester->shape) <= max_bytes / sizeof(uint64_t);
    if ((is_small || tester->shape.n_words == FLT_LINE_WORDS) && !flt_tester_good(tester, false)) return false;
    flt_die die;
    bool ok = flt_die_init_blocks(&die, tester, flt_tester_block(tester));
    for (size_t word = 0; ok && word < tester->shape.n_words; word += die.shape.n_words) {
        ok = flt_die_run_block(&die, (flt_injected){0}, word);
        if (ok) expect_block(tester->program, &die);
    }
    flt_die_release(&die);
    return ok;
}

flt_status flt_tester_new_within(const flt_circuit *circuit, const flt_patterns *patterns, const flt_scan *scan,
                                 size_t max_bytes, flt_tester **tester, flt_error *err) {
    FLT_TRY(flt_tester_new_bare(circuit, patterns, scan, tester, err));
    flt_tester *t = *tester;
    flt_status status = flt_program_new(scan, patterns->n_patterns, t->shape.n_words, &t->program, err);
    if (status == FLT_OK) t->program->patterns = patterns;
    if (status == FLT_OK && !(flt_fault_index_init(&t->faults, circuit) && expect_good_die(t, max_bytes)))
        status = flt_fail_memory(err);
    if (status == FLT_OK) return FLT_OK;
    flt_tester_free(t);
    *tester = NULL;
    return status;
}

flt_status flt_tester_new(const flt_circuit *circuit, const flt_patterns *patterns, const flt_scan *scan,
                          flt_tester **tester, flt_error *err) {
    return flt_tester_new_within(circuit, patterns, scan, FLT_MAX_PRIVATE_BYTES, tester, err);
}

bool flt_log_word(flt_faillog *log, uint32_t point, size_t word, flt_rails seen) {
    uint64_t fails = flt_failing_lanes(log->program, point, word, seen);
    if (!fails) return true;
    uint64_t *plane = flt_faillog_plane(log, point);
    if (plane) plane[word] |= fails;
    return plane;
}

bool flt_log_touched(flt_faillog *log, flt_die *die) {
    const flt_program program = *log->program; /* a copy, which no store to the log can change */
    flt_shape shape = die->shape;
    size_t first = die->first_word, n_words = flt_die_word_count(die);
    for (uint32_t i = 0; i < die->n_touched; i++) {
        uint32_t point = die->touched[i];
        const uint64_t *row = flt_die_observe(die, point);
        uint64_t any = 0;
        for (size_t w = 0; w < n_words; w++)
            any |= flt_failing_lanes(&program, point, first + w, flt_row_get(row, w, shape));
        if (!any) continue;
        uint64_t *plane = flt_faillog_plane(log, point);
        if (!plane) return false;
        for (size_t w = 0; w < n_words; w++)
            plane[first + w] = flt_failing_lanes(&program, point, first + w, flt_row_get(row, w, shape));
    }
    return true;
}
