#include "sim/tester/shift.h"

#include "base/random.h"
#include "sim/tester/rails_table.h"

uint32_t flt_type_at_scan_in(const flt_scan *scan, uint32_t chain, uint32_t cell, uint32_t type) {
    return type != FLT_PATH_DEFECT_MASK && flt_path_inverts(scan, chain, cell) ? flt_chain_rules[type].dual : type;
}

/* The named effects are the common ones, and take a short cut. */
static flt_rails corrupt(flt_chain_effect effect, flt_rails bit, flt_rails neighbour) {
    switch (effect) {
    case FLT_BECOMES_0: return flt_rails_of(FLT_ZERO);
    case FLT_BECOMES_1: return flt_rails_of(FLT_ONE);
    case FLT_BECOMES_INVERSE: return flt_rails_invert(bit, true);
    case FLT_BECOMES_AND: return flt_rails_and(bit, neighbour);
    case FLT_BECOMES_OR: return flt_rails_or(bit, neighbour);
    case FLT_BECOMES_NEIGHBOUR: return neighbour;
    case FLT_BECOMES_X: return flt_rails_of(FLT_X);
    }
    return flt_rails_by_table(effect, (flt_rails[]){bit, neighbour}, 2);
}

uint64_t flt_draw_lanes(uint64_t seed, uint32_t probability, size_t word) {
    uint64_t lanes = 0;
    for (unsigned i = 0; i < 64; i++)
        lanes |= (uint64_t)(flt_random_below(flt_splitmix(seed, 64 * word + i), FLT_ALWAYS) < probability) << i;
    return lanes;
}

/* A NULL neighbour is X. */
__attribute__((nonnull(5))) static void pass_bit(const flt_path *path, const flt_path_defect *b, flt_phase phase,
                                                 uint32_t cell, uint64_t *row, const uint64_t *neighbour,
                                                 flt_shape shape) {
    flt_chain_effect effect = flt_path_defect_effect(b->type);
    for (size_t w = 0; w < shape.n_words; w++) {
        flt_rails bit = flt_row_get(row, w, shape);
        flt_rails out = corrupt(effect, bit, neighbour ? flt_row_get(neighbour, w, shape) : flt_rails_of(FLT_X));
        if (b->activity == FLT_ACTS_AT_RANDOM)
            out = flt_rails_select(
                flt_draw_lanes(flt_random(b->seed, phase, cell), b->probability, path->first_word + w), out, bit);
        if (b->activity == FLT_ACTS_PERHAPS) out = flt_rails_either(out, bit);
        flt_row_put(row, w, out, shape);
    }
}

static void pass_path_defect(const flt_path *path, const flt_path_defect *b, flt_phase phase, flt_cell_range span,
                             uint64_t *stream, flt_shape shape) {
    uint32_t first_through = phase == FLT_PHASE_UNLOAD ? b->cell : 0;
    uint32_t first = FLT_MAX(span.first, first_through);
    uint32_t end = phase == FLT_PHASE_LOAD ? FLT_MIN(span.end, path->n_lead + b->cell) : span.end;
    int side = flt_path_defect_side(b->type);
    ptrdiff_t stride = (ptrdiff_t)flt_stride(shape);
    for (uint32_t i = first; i < end; i++) {
        /* The shift works in place, so each bit is computed before the neighbour that it reads is overwritten. */
        uint32_t cell = side < 0 ? first + (end - 1 - i) : i;
        uint64_t *row = stream + cell * stride;
        bool at_end = side < 0 ? cell == first_through : side > 0 && cell + 1 == path->length;
        bool at_edge = side < 0 ? cell == span.first : side > 0 && cell + 1 == span.end;
        if (at_end ? path->open_ends : !at_edge)
            pass_bit(path, b, phase, cell - path->n_lead, row, at_end ? NULL : row + side * stride, shape);
    }
}

flt_cell_range flt_path_reach(const flt_path *path, flt_cell_range span) {
    for (size_t i = 0; i < path->n_path_defects; i++) {
        if (!flt_path_defect_side(path->path_defects[i].type)) continue;
        span.first -= span.first > 0;
        span.end += span.end < path->length;
    }
    return span;
}

void flt_path_shift(const flt_path *path, flt_phase phase, flt_cell_range span, uint64_t *stream, flt_shape shape) {
    for (size_t i = 0; i < path->n_path_defects; i++)
        if (!path->at_rest || path->path_defects[i].activity != FLT_ACTS_PERHAPS)
            pass_path_defect(path, &path->path_defects[i], phase, span, stream, shape);
}
