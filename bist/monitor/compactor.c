/* A space compactor of XOR trees that loses no detected fault. Each response column joins the first tree that can take
 * it; failing that, two trees, so that errors that cancel in one still show in the other; failing that it starts a new
 * one. A tree shows a fault on a row if an odd number of its columns flip there and none is X, so the columns' errors,
 * simulated once, tell exactly what a merge would hide. */
#include "bist/monitor/design.h"
#include "bist/monitor/table_sim.h"

#include <assert.h>
#include <string.h>

/* What one class of faults does to a tree's output on 64 rows. */
typedef struct {
    uint32_t class_index, word;
    uint64_t flipped, unknown;
} effect;

typedef FLT_VEC(effect) effect_vec;

typedef struct {
    effect_vec effects; /* ascending by class, then by word */
    uint64_t *known;    /* [n_words] the rows on which the good output is not X */
} xor_tree;

typedef struct {
    size_t n_words;
    xor_tree *trees;    /* [n_responses] each begins as one column */
    uint64_t *known;    /* their planes */
    uint32_t *n_shown;  /* [n_classes] how many effects, over all trees, show the class */
    uint32_t *saved;    /* a copy of those counts, to undo a trial */
    uint32_t *standing; /* [n_responses] the columns whose trees became outputs */
    effect_vec merged;
} compactor;

/* Whether a column that is merged into a tree is still observed by itself (COPY) or not (MOVE). */
typedef enum { COPY, MOVE } merger;

static bool shows(effect e, uint64_t known) { return (e.flipped & ~e.unknown & known) != 0; }

static bool note_effects(compactor *c, const flt_table_sim *simulation, uint32_t class_index) {
    const flt_wave *wave = &simulation->overlay.wave;
    for (uint32_t i = 0; i < wave->n_changes; i++) {
        flt_change change = wave->changes[i];
        if (change.node < wave->circuit->first_sink) continue;
        xor_tree *tree = &c->trees[change.node - wave->circuit->first_sink];
        assert(tree->known);
        for (uint32_t w = 0; w < c->n_words; w++) {
            flt_rails difference = flt_rails_xor(flt_row_get(change.before, w, simulation->shape),
                                                 flt_row_get(wave->row[change.node], w, simulation->shape));
            uint64_t known = tree->known[w];
            effect e = {class_index, w, difference.ones & known, ~(difference.ones | difference.zeros) & known};
            if ((e.flipped | e.unknown) && !FLT_PUSH(tree->effects, e)) return false;
            c->n_shown[class_index] += shows(e, known);
        }
    }
    return true;
}

static flt_status simulate_faults(compactor *c, const flt_monitor *m, flt_error *err) {
    flt_table_sim simulation;
    flt_status status = flt_table_sim_init(&simulation, m->circuit, &m->table, err);
    for (uint32_t i = 0; status == FLT_OK && i < m->faults->n_classes; i++) {
        if (m->faults->first[i] == FLT_NONE) continue;
        bool forced = flt_overlay_stick(&simulation.overlay, m->faults->leader[i]);
        flt_overlay_settle(&simulation.overlay);
        if (!forced || !note_effects(c, &simulation, i)) status = flt_fail_memory(err);
        flt_overlay_discard(&simulation.overlay);
    }
    flt_table_sim_release(&simulation);
    return status;
}

static uint64_t key_at(const xor_tree *tree, size_t i) {
    return i < tree->effects.n ? (uint64_t)tree->effects.at[i].class_index << 32 | tree->effects.at[i].word
                               : UINT64_MAX;
}

/* Whether XORing column b into tree a would hide no fault. The sum is left in `merged`, and `commit` updates the
 * counts. */
static bool merge(compactor *c, const xor_tree *a, const xor_tree *b, merger how, bool commit) {
    size_t i = 0, j = 0;
    c->merged.n = 0;
    for (uint64_t key = FLT_MIN(key_at(a, 0), key_at(b, 0)); key != UINT64_MAX;) {
        uint32_t class_index = (uint32_t)(key >> 32), n_shown = c->n_shown[class_index];
        for (; key >> 32 == class_index; key = FLT_MIN(key_at(a, i), key_at(b, j))) {
            uint32_t w = (uint32_t)key;
            effect from_a = key_at(a, i) == key ? a->effects.at[i++] : (effect){0};
            effect from_b = key_at(b, j) == key ? b->effects.at[j++] : (effect){0};
            effect sum = {class_index, w, from_a.flipped ^ from_b.flipped, from_a.unknown | from_b.unknown};
            n_shown += shows(sum, a->known[w] & b->known[w]);
            n_shown -= shows(from_a, a->known[w]) + (how == MOVE && shows(from_b, b->known[w]));
            c->merged.at[c->merged.n++] = sum;
        }
        if (!n_shown) return false;
        if (commit) c->n_shown[class_index] = n_shown;
    }
    return true;
}

static xor_tree *tree_of(const compactor *c, uint32_t output) { return &c->trees[c->standing[output]]; }

/* The first output from this one on that can take the column; FLT_NONE if there is none. */
static uint32_t find_output(compactor *c, const flt_monitor *m, uint32_t column, uint32_t output, merger how) {
    for (; output < m->info.n_compacted; output++)
        if (merge(c, tree_of(c, output), &c->trees[column], how, false)) return output;
    return FLT_NONE;
}

static flt_feeds find_two_outputs(compactor *c, const flt_monitor *m, uint32_t column) {
    size_t n_bytes = m->faults->n_classes * sizeof *c->saved;
    memcpy(c->saved, c->n_shown, n_bytes);
    for (uint32_t first = 0; (first = find_output(c, m, column, first, COPY)) != FLT_NONE; first++) {
        merge(c, tree_of(c, first), &c->trees[column], COPY, true);
        uint32_t second = find_output(c, m, column, first + 1, MOVE);
        memcpy(c->n_shown, c->saved, n_bytes);
        if (second != FLT_NONE) return (flt_feeds){second, first};
    }
    return (flt_feeds){FLT_NONE, FLT_NONE};
}

static bool absorb(compactor *c, uint32_t output, uint32_t column, merger how) {
    xor_tree *tree = tree_of(c, output);
    merge(c, tree, &c->trees[column], how, true);
    if (!FLT_RESERVE(tree->effects, c->merged.n + 1)) return false;
    memcpy(tree->effects.at, c->merged.at, c->merged.n * sizeof *c->merged.at);
    tree->effects.n = c->merged.n;
    for (size_t w = 0; w < c->n_words; w++) tree->known[w] &= c->trees[column].known[w];
    return true;
}

static bool place_column(compactor *c, flt_monitor *m, uint32_t column) {
    flt_feeds *feeds = &m->feeds[column];
    *feeds = (flt_feeds){FLT_NONE, FLT_NONE};
    if (flt_next_bit(c->trees[column].known, c->n_words, 0) >= m->table.n_rows) return true;
    size_t longest = 0;
    for (uint32_t i = 0; i < m->info.n_compacted; i++) longest = FLT_MAX(longest, tree_of(c, i)->effects.n);
    if (!FLT_RESERVE(c->merged, longest + c->trees[column].effects.n + 1)) return false;

    feeds->output = find_output(c, m, column, 0, MOVE);
    if (feeds->output == FLT_NONE) *feeds = find_two_outputs(c, m, column);
    if (feeds->also != FLT_NONE && !absorb(c, feeds->also, column, COPY)) return false;
    if (feeds->output != FLT_NONE) return absorb(c, feeds->output, column, MOVE);
    feeds->output = m->info.n_compacted++;
    c->standing[feeds->output] = column;
    return true;
}

static flt_status choose(compactor *c, flt_monitor *m, flt_error *err) {
    for (uint32_t column = 0; column < m->netlist->n_responses; column++) {
        c->trees[column].known = c->known + column * c->n_words;
        for (uint32_t row = 0; row < m->table.n_rows; row++)
            if (flt_test_response(&m->table, row)[column] != 'X') flt_bit_set(c->trees[column].known, row);
    }
    FLT_TRY(simulate_faults(c, m, err));
    for (uint32_t column = 0; column < m->netlist->n_responses; column++)
        if (!place_column(c, m, column)) return flt_fail_memory(err);
    return FLT_OK;
}

flt_status flt_monitor_choose_compactor(flt_monitor *monitor, flt_error *err) {
    size_t n_columns = monitor->netlist->n_responses, n_words = flt_words_for(monitor->table.n_rows);
    compactor c = {.n_words = n_words,
                   .trees = FLT_NEW(xor_tree, n_columns),
                   .known = FLT_NEW(uint64_t, n_columns * n_words),
                   .n_shown = FLT_NEW(uint32_t, monitor->faults->n_classes),
                   .saved = FLT_NEW(uint32_t, monitor->faults->n_classes),
                   .standing = FLT_NEW(uint32_t, n_columns)};
    bool allocated = c.trees && c.known && c.n_shown && c.saved && c.standing;
    flt_status status = allocated ? choose(&c, monitor, err) : flt_fail_memory(err);
    for (size_t i = 0; c.trees && i < n_columns; i++) free(c.trees[i].effects.at);
    free(c.trees);
    free(c.known);
    free(c.n_shown);
    free(c.saved);
    free(c.standing);
    free(c.merged.at);
    return status;
}
