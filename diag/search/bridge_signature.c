#include "diag/search/bridge_signature.h"

enum { N_VALUES = FLT_X + 1 };

static void merge(uint64_t *plane, const uint64_t *other, size_t n_words) {
    for (size_t w = 0; w < n_words; w++) plane[w] |= other[w];
}

bool flt_signatures_init(flt_signatures *signatures, flt_search *search) {
    flt_match *match = &search->match;
    const flt_circuit *c = match->die.tester->circuit;
    size_t n_nets = c->netlist->n_nets;
    size_t n_words = match->die.shape.n_words;
    flt_shape plane = {n_words, false};
    *signatures = (flt_signatures){.search = search,
                                   .wrong = FLT_NEW(uint64_t, n_words),
                                   .residues = flt_rows_new(match->n_wrong, plane),
                                   .slots = FLT_NEW(uint32_t, N_VALUES * (flt_line_count(c) + n_nets)),
                                   .planes = flt_rows_new(N_VALUES * n_nets, plane)};
    if (!signatures->wrong || !signatures->residues || !signatures->slots || !signatures->planes) return false;
    for (uint32_t i = 0; i < match->n_wrong; i++) {
        uint64_t *residue = signatures->residues + i * n_words;
        flt_row_copy(residue, flt_match_residue(match, match->wrong[i]), false, plane);
        merge(signatures->wrong, residue, n_words);
    }
    return true;
}

void flt_signatures_release(flt_signatures *signatures) {
    free(signatures->wrong);
    free(signatures->residues);
    free(signatures->slots);
    free(signatures->planes);
}

static void simulate(const flt_signatures *signatures, flt_net net, flt_value value, uint64_t *plane) {
    flt_search *search = signatures->search;
    flt_match *match = &search->match;
    flt_die *die = &match->die;
    size_t n_words = die->shape.n_words;
    flt_search_check(search, flt_overlay_force(&die->overlay, net, flt_overlay_constant(&die->overlay, value)));
    flt_die_settle(die);
    search->n_trials++;
    memset(plane, 0, n_words * sizeof *plane);
    for (uint32_t i = 0; i < die->n_touched; i++) merge(plane, flt_match_residue(match, die->touched[i]), n_words);
    for (uint32_t i = 0; i < match->n_wrong; i++)
        if (!die->is_touched[match->wrong[i]]) merge(plane, signatures->residues + i * n_words, n_words);
    flt_match_discard(match);
}

/* A force can come between the nets of a line, so these then keep their own. */
static size_t slot_of(const flt_die *die, flt_net net, flt_value value) {
    const flt_circuit *c = die->tester->circuit;
    flt_line line = flt_site_line(c, net);
    if (die->overlay.last_force[flt_line_node(line)]) return N_VALUES * ((size_t)flt_line_count(c) + net) + value;
    return N_VALUES * (size_t)line + (value == FLT_X ? value : value ^ flt_site_inverted(c, net));
}

const uint64_t *flt_signature(flt_signatures *signatures, flt_net net, flt_value value) {
    const flt_die *die = &signatures->search->match.die;
    uint32_t *slot = &signatures->slots[slot_of(die, net, value)];
    if (!*slot) {
        simulate(signatures, net, value, signatures->planes + signatures->n_planes * die->shape.n_words);
        *slot = ++signatures->n_planes;
    }
    return signatures->planes + (*slot - 1) * die->shape.n_words;
}
