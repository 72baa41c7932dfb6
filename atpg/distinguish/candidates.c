#include "atpg/distinguish/candidates.h"

#include "base/random.h"
#include "model/pulses.h"
#include "model/streams.h"

enum { FOR_FILL, FOR_ORDER, FOR_STREAM };

/* Merging is dear behind a decompressor. Unless there are more cubes, so many merges are each filled in several ways.
 */
enum { FEWEST_MERGES = 64 };

bool flt_sparse_cube_set(flt_sparse_cube *sparse, const uint8_t *cube, uint32_t n_columns) {
    sparse->n = 0;
    for (uint32_t column = 0; cube && column < n_columns; column++)
        if (cube[column] != FLT_X && !FLT_PUSH(*sparse, 2 * column + cube[column])) return false;
    return true;
}

typedef struct {
    const flt_scan *scan;
    const flt_sparse_cube *cubes;
    uint32_t n_cubes;
    flt_fill fill;
    uint64_t seed;
    char *merged; /* a stimulus; another and its scratch follow, and then a stream */

    flt_stream_solver solver; /* has the equations of the merged cubes */
    size_t *form_at;          /* [n_cubes] where the forms of each cube's vertices start */
    uint64_t *forms, *streams;
} merger;

/* The bits of the stimulus columns come first. */
static size_t count_column_bits(const merger *m, const flt_sparse_cube *cube) {
    size_t n = cube->n;
    while (n && cube->at[n - 1] / 2 >= m->scan->netlist->n_stimuli) n--;
    return n;
}

static bool prepare_streams(merger *m) {
    m->form_at = FLT_NEW(size_t, m->n_cubes);
    m->streams = FLT_NEW(uint64_t, flt_stream_length(m->scan->codec));
    if (!m->form_at || !m->streams || !flt_stream_solver_init(&m->solver, m->scan->codec)) return false;
    size_t n_words = m->solver.system.n_words, n_forms = 0;
    for (uint32_t k = 0; k < m->n_cubes; k++) {
        m->form_at[k] = n_forms * n_words;
        n_forms += m->cubes[k].n - count_column_bits(m, &m->cubes[k]);
    }
    uint64_t *form = m->forms = FLT_NEW(uint64_t, n_forms * n_words);
    for (const flt_sparse_cube *cube = m->cubes; form && cube < m->cubes + m->n_cubes; cube++)
        for (size_t i = count_column_bits(m, cube); i < cube->n; i++, form += n_words)
            flt_stream_solver_form(&m->solver, cube->at[i] / 2 - m->scan->netlist->n_stimuli, form);
    return m->forms;
}

static void merge_if_it_fits(merger *m, uint32_t index) {
    const flt_sparse_cube *cube = &m->cubes[index];
    flt_gf2_system *system = &m->solver.system;
    size_t n_columns = count_column_bits(m, cube);
    for (size_t i = 0; i < n_columns; i++)
        if (m->merged[cube->at[i] / 2] == "10"[cube->at[i] % 2]) return;
    uint32_t rank = system->rank;
    for (size_t i = n_columns; m->forms && i < cube->n; i++) {
        const uint64_t *form = m->forms + m->form_at[index] + (i - n_columns) * system->n_words;
        if (flt_gf2_system_add(system, form, cube->at[i] % 2) != FLT_GF2_CONTRADICTED) continue;
        flt_gf2_system_undo(system, rank);
        return;
    }
    for (size_t i = 0; i < n_columns; i++) m->merged[cube->at[i] / 2] = "01"[cube->at[i] % 2];
}

/* Behind a decompressor, it also draws 64 streams that fit. */
static void merge(merger *m, uint32_t number) {
    memset(m->merged, 'X', m->scan->netlist->n_stimuli);
    if (m->scan->codec) flt_gf2_system_undo(&m->solver.system, 0);
    merge_if_it_fits(m, number % m->n_cubes);
    uint32_t start = flt_random_below(flt_random(m->seed, FOR_ORDER, number), m->n_cubes);
    for (uint32_t k = 0; k < m->n_cubes; k++) merge_if_it_fits(m, (start + k) % m->n_cubes);
    if (!m->scan->codec) return;
    uint64_t seed = flt_random(m->seed, FOR_STREAM, number);
    for (uint32_t bit = 0; bit < flt_stream_length(m->scan->codec); bit++)
        m->streams[bit] = m->fill == FLT_FILL_RANDOM ? flt_splitmix(seed, bit) : flt_spread(m->fill == FLT_FILL_ONE);
    flt_gf2_system_solve(&m->solver.system, m->streams);
}

/* Free clocks pulse as in a plain pattern, and free inputs keep their values through a launch. `usual` is scratch. */
static void fill_free_bits(const flt_netlist *nl, char *stimulus, char *usual, flt_fill fill, uint64_t seed) {
    for (uint32_t column = 0; column < nl->n_stimuli; column++) {
        bool drawn = fill == FLT_FILL_RANDOM ? flt_splitmix(seed, column) & 1 : fill == FLT_FILL_ONE;
        usual[column] = (char)(stimulus[column] == 'X' ? "01"[drawn] : stimulus[column]);
    }
    flt_launch_copy_inputs(nl, usual);
    flt_pulses_reset(nl, usual, true);
    for (uint32_t column = 0; column < nl->n_stimuli; column++)
        if (stimulus[column] == 'X') stimulus[column] = usual[column];
    flt_stimulus_share_loads(nl, stimulus);
}

static bool append_filled(const merger *m, flt_patterns *candidates) {
    const flt_netlist *nl = m->scan->netlist;
    uint32_t number = candidates->n_patterns;
    char *stimulus = m->merged + nl->n_stimuli, *stream = stimulus + 2 * (size_t)nl->n_stimuli;
    memcpy(stimulus, m->merged, nl->n_stimuli);
    fill_free_bits(nl, stimulus, stimulus + nl->n_stimuli, m->fill, flt_random(m->seed, FOR_FILL, number));
    if (!m->scan->codec) return flt_patterns_append(candidates, stimulus, NULL, NULL) == FLT_OK;
    for (uint32_t bit = 0; bit < flt_stream_length(m->scan->codec); bit++)
        stream[bit] = "01"[m->streams[bit] >> number % 64 & 1];
    return flt_patterns_append_stream(candidates, (flt_pin_pattern){.stimulus = stimulus, .stream = stream}, NULL) ==
           FLT_OK;
}

flt_patterns *flt_candidates_new(const flt_scan *scan, const flt_sparse_cube *cubes, uint32_t n_cubes, flt_fill fill,
                                 uint64_t seed) {
    flt_patterns *candidates = NULL;
    size_t n_letters = 3 * (size_t)scan->netlist->n_stimuli + (scan->codec ? flt_stream_length(scan->codec) : 0);
    merger m = {scan, cubes, n_cubes, fill, seed, .merged = FLT_NEW(char, n_letters)};
    uint32_t n_fills = scan->codec ? FLT_MAX(FLT_N_CANDIDATES / FLT_MAX(n_cubes, FEWEST_MERGES), 1) : 1;
    bool ok =
        m.merged && (!scan->codec || prepare_streams(&m)) && flt_patterns_new_for(scan, &candidates, NULL) == FLT_OK;
    for (uint32_t i = 0; ok && i < FLT_N_CANDIDATES; i++) {
        if (i % n_fills == 0) merge(&m, i / n_fills);
        ok = append_filled(&m, candidates);
    }
    flt_stream_solver_release(&m.solver);
    free(m.merged);
    free(m.form_at);
    free(m.forms);
    free(m.streams);
    if (ok) return candidates;
    flt_patterns_free(candidates);
    return NULL;
}
