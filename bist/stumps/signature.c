/* Computes the signature without clocking the MISR through the test.
 *
 * Each lane of a block has a MISR of its own, a plane for each stage, which takes the unload of one pattern. By
 * linearity, the signature is the sum of those states, each advanced by the shifts that follow its pattern. */
#include "base/threads.h"
#include "bist/stumps/stumps.h"
#include "bist/stumps/x_source.h"
#include "sim/logic/good.h"
#include "sim/tester/inject.h"
#include "sim/tester/unload.h"

#include <stdatomic.h>

struct flt_stumps_result {
    uint64_t signature;
    flt_stumps_unknown *unknowns; /* one for each column until the end, and then those that have an X */
    size_t n_unknowns;
};

typedef struct {
    const flt_stumps *stumps;
    flt_tester *tester;
    flt_compactor misr; /* output e has the bits that weigh x^e */
    flt_injected defects;
    flt_shape shape; /* of a block */
    size_t n_blocks;
    /* Pattern p has the weight x^(-n_shifts * p). This table has the sum of the weights for each value of each byte of
     * the first word. */
    uint64_t byte_weights[8][256];
    uint64_t word_leap; /* what 64 patterns multiply a weight by */
    flt_stumps_result *result;
    omp_lock_t unknowns_lock;
    flt_progress_fn *on_progress;
    void *context;
    atomic_bool is_cancelled;
} misr_run;

static uint32_t exponent_of(const void *context, const flt_compactor_input *input) {
    const flt_stumps *s = context;
    return s->masked[input->column] ? FLT_NONE : flt_stumps_exponent(s, input->column);
}

static void tabulate(misr_run *k) {
    const flt_stumps *s = k->stumps;
    uint64_t leap = flt_ring_rewind(s->misr, 1, s->n_shifts), weight = 1;
    for (unsigned byte = 0; byte < 8; byte++)
        for (unsigned bit = 1; bit < 256; bit *= 2, weight = flt_ring_multiply(s->misr, weight, leap))
            for (unsigned low = 0; low < bit; low++)
                k->byte_weights[byte][bit + low] = k->byte_weights[byte][low] ^ weight;
    k->word_leap = weight;
}

static void note_x(misr_run *k, uint32_t column, const uint64_t *row, size_t first_word) {
    uint32_t n_patterns = 0, first = FLT_NONE;
    for (size_t w = k->shape.n_words; w-- > 0;) {
        flt_rails bits = flt_row_get(row, w, k->shape);
        uint64_t lanes = ~(bits.ones | bits.zeros) & flt_prefix_word(k->stumps->n_patterns, first_word + w);
        n_patterns += flt_popcount(lanes);
        if (lanes) first = (uint32_t)(64 * (first_word + w) + flt_lowest_bit(lanes));
    }
    if (!n_patterns) return;
    flt_stumps_unknown *unknown = &k->result->unknowns[column];
    omp_set_lock(&k->unknowns_lock);
    unknown->first_pattern = unknown->n_patterns ? FLT_MIN(unknown->first_pattern, first) : first;
    unknown->n_patterns += n_patterns;
    omp_unset_lock(&k->unknowns_lock);
}

static bool has_x(const uint64_t *row, flt_shape shape) {
    uint64_t known = UINT64_MAX;
    for (size_t w = 0; shape.ternary && w < shape.n_words; w++) known &= row[w] | row[shape.n_words + w];
    return known != UINT64_MAX;
}

/* Leaves the stages in the first planes of `terms`, which has one for each power of x that a cell can reach. */
static void compact(misr_run *k, flt_die *die, uint64_t *terms) {
    flt_ring ring = k->stumps->misr;
    flt_shape plane = {FLT_LINE_WORDS, false};
    for (uint32_t e = 0; e < k->misr.n_outputs; e++) {
        flt_compactor_inputs inputs = flt_compactor_inputs_of(&k->misr, e);
        const uint64_t *term = flt_die_compact(die, inputs);
        flt_row_copy(terms + e * plane.n_words, term, false, plane);
        if (!has_x(term, k->shape)) continue;
        for (const flt_compactor_input *input = inputs.at; input < inputs.at + inputs.n; input++)
            note_x(k, input->column, flt_die_compact(die, (flt_compactor_inputs){input, 1}), die->first_word);
    }
    for (size_t e = k->misr.n_outputs; e-- > ring.width;)
        for (uint64_t taps = ring.taps; taps; taps &= taps - 1)
            flt_row_xor(terms + (e - ring.width + flt_lowest_bit(taps)) * plane.n_words, terms + e * plane.n_words,
                        false, plane);
}

/* The weighted sum of the states on all lanes. */
static uint64_t weigh(const misr_run *k, size_t first_word, const uint64_t *stages) {
    const flt_stumps *s = k->stumps;
    size_t n_words = k->shape.n_words;
    uint64_t sum = 0;
    for (size_t w = n_words; w-- > 0;) {
        uint64_t valid = flt_prefix_word(s->n_patterns, first_word + w), of_word = 0;
        for (size_t stage = s->misr.width; stage-- > 0;) {
            uint64_t lanes = stages[stage * n_words + w] & valid;
            of_word = flt_ring_step(s->misr, of_word);
            for (unsigned byte = 0; byte < 8; byte++) of_word ^= k->byte_weights[byte][lanes >> 8 * byte & 0xff];
        }
        sum = flt_ring_multiply(s->misr, sum, k->word_leap) ^ of_word;
    }
    return flt_ring_multiply(s->misr, sum, flt_ring_power(s->misr, k->word_leap, first_word));
}

static int count_threads(const misr_run *k, uint32_t threads_wanted) {
    bool is_large = k->tester->circuit->n_nodes * flt_stride(k->shape) * sizeof(uint64_t) > FLT_MAX_PRIVATE_BYTES;
    return is_large ? 1 : (int)FLT_MIN((size_t)flt_thread_count(threads_wanted), k->n_blocks);
}

static bool goes_on(misr_run *k, size_t block) {
    bool reports = k->on_progress && omp_get_thread_num() == 0 && !k->is_cancelled;
    if (reports && !k->on_progress(k->context, 64 * block * k->shape.n_words, k->stumps->n_patterns))
        k->is_cancelled = true;
    return !k->is_cancelled;
}

static bool sign(misr_run *k, uint32_t threads_wanted) {
    const flt_stumps *s = k->stumps;
    flt_shape shape = k->shape;
    uint64_t sum = 0;
    bool ok = true;
    int n_threads = count_threads(k, threads_wanted);
    flt_responder responder = {0};
    if (!k->defects.n) flt_responder_init(&responder, k->tester->circuit, &s->patterns, n_threads);
    omp_init_lock(&k->unknowns_lock);
#pragma omp parallel num_threads(n_threads) reduction(^ : sum) reduction(&& : ok)
    {
        flt_die die;
        uint64_t *terms = flt_rows_new(k->misr.n_outputs, (flt_shape){shape.n_words, false});
        ok = flt_die_init_for(&die, k->tester, k->shape, k->defects) && terms;
        if (responder.is_compiled) die.responder = &responder;
#pragma omp for schedule(dynamic) nowait
        for (size_t block = 0; block < k->n_blocks; block++) {
            ok = ok && goes_on(k, block) && flt_die_run_block(&die, k->defects, block * shape.n_words);
            if (!ok) continue;
            compact(k, &die, terms);
            sum ^= weigh(k, block * shape.n_words, terms);
        }
        flt_die_release(&die);
        free(terms);
    }
    omp_destroy_lock(&k->unknowns_lock);
    flt_responder_release(&responder);
    k->result->signature = flt_ring_advance(s->misr, sum, (uint64_t)(s->n_patterns - 1) * s->n_shifts);
    return ok;
}

static void list_unknowns(const flt_stumps *s, flt_stumps_result *result) {
    for (uint32_t column = 0; column < s->netlist->n_responses; column++) {
        flt_stumps_unknown unknown = result->unknowns[column];
        unknown.column = column;
        unknown.chain = s->exits[column].chain;
        unknown.cell = s->exits[column].cycle;
        if (unknown.n_patterns) result->unknowns[result->n_unknowns++] = unknown;
    }
}

/* Captures again each block in which some cell has its first X. */
static bool find_sources(const misr_run *k) {
    const flt_stumps_result *result = k->result;
    size_t n_lanes = 64 * k->shape.n_words;
    flt_die die;
    bool ok = flt_die_init_for(&die, k->tester, k->shape, k->defects);
    for (size_t block = 0; ok && block < k->n_blocks; block++) {
        bool captured = false;
        for (flt_stumps_unknown *u = result->unknowns; ok && u < result->unknowns + result->n_unknowns; u++) {
            if (u->first_pattern / n_lanes != block) continue;
            ok = captured = captured || flt_die_run_block(&die, k->defects, block * k->shape.n_words);
            if (ok) flt_stumps_x_source(&die, u->first_pattern % n_lanes, u);
        }
    }
    flt_die_release(&die);
    return ok;
}

static bool run(misr_run *k, uint32_t n_threads) {
    const flt_stumps *s = k->stumps;
    k->shape = (flt_shape){FLT_LINE_WORDS, k->tester->shape.ternary};
    k->n_blocks = (flt_words_for(s->n_patterns) + k->shape.n_words - 1) / k->shape.n_words;
    k->result = FLT_NEW(flt_stumps_result, 1);
    if (!k->result || !flt_compactor_init(&k->misr, s->scan, flt_stumps_exponent_limit(s), exponent_of, s))
        return false;
    k->result->unknowns = FLT_NEW(flt_stumps_unknown, s->netlist->n_responses);
    tabulate(k);
    if (!k->result->unknowns || !sign(k, n_threads)) return false;
    list_unknowns(s, k->result);
    return !k->result->n_unknowns || find_sources(k);
}

flt_status flt_stumps_run(const flt_stumps *stumps, const flt_circuit *circuit, const flt_stumps_run_params *params,
                          flt_stumps_result **result, flt_error *err) {
    *result = NULL;
    flt_stumps_run_params p = params ? *params : (flt_stumps_run_params){0};
    misr_run k = {.stumps = stumps, .defects.seed = p.defect_seed, .on_progress = p.on_progress, .context = p.context};
    flt_defect *defects = NULL;
    flt_status status = flt_tester_new_bare(circuit, &stumps->patterns, stumps->scan, &k.tester, err);
    if (status == FLT_OK)
        status = flt_self_test_defects(stumps->scan, p.defects, p.n_defects, &defects, &k.defects.n, err);
    k.defects.at = defects;
    if (status == FLT_OK && !run(&k, p.n_threads))
        status = k.is_cancelled ? flt_fail_cancelled(err) : flt_fail_memory(err);
    flt_compactor_release(&k.misr);
    flt_tester_free(k.tester);
    free(defects);
    *result = status == FLT_OK ? k.result : NULL;
    if (status != FLT_OK) flt_stumps_result_free(k.result);
    return status;
}

void flt_stumps_result_free(flt_stumps_result *result) {
    if (!result) return;
    free(result->unknowns);
    free(result);
}

bool flt_stumps_result_signature(const flt_stumps_result *result, uint64_t *signature) {
    *signature = result->n_unknowns ? 0 : result->signature;
    return !result->n_unknowns;
}

bool flt_stumps_result_get_unknown(const flt_stumps_result *result, size_t index, flt_stumps_unknown *unknown) {
    if (index >= result->n_unknowns) return false;
    if (unknown) *unknown = result->unknowns[index];
    return true;
}
