#include "atpg/search/encoder.h"

#include "base/random.h"

#include <string.h>

bool flt_encoder_init(flt_encoder *encoder, const flt_encoding *encoding) {
    uint32_t n_unknowns = encoding->forms ? encoding->n_bits : 0;
    *encoder = (flt_encoder){encoding, .lits = FLT_NEW(flt_lit, n_unknowns), .scratch = FLT_NEW(uint64_t, n_unknowns),
                             .form = FLT_NEW(uint64_t, flt_gf2_form_words(n_unknowns))};
    return encoder->lits && encoder->scratch && encoder->form && flt_gf2_system_init(&encoder->system, n_unknowns);
}

void flt_encoder_release(flt_encoder *encoder) {
    flt_gf2_system_release(&encoder->system);
    free(encoder->lits);
    free(encoder->scratch);
    free(encoder->form);
}

bool flt_encoder_add(flt_encoder *encoder, flt_lit bit) {
    if (!flt_encoder_solves(encoder) || flt_lit_node(bit) < flt_source(encoder->encoding->first_cell)) return true;
    flt_encoding_get_form(encoder->encoding, flt_bit_column(bit), encoder->form);
    flt_gf2_verdict verdict = flt_gf2_system_add(&encoder->system, encoder->form, !flt_lit_inverted(bit));
    if (verdict == FLT_GF2_INDEPENDENT) encoder->lits[encoder->system.rank - 1] = bit;
    return verdict != FLT_GF2_CONTRADICTED;
}

static bool set_mask(flt_encoder *encoder, uint32_t column, bool value, const uint8_t *model) {
    return !(model && model[column] == !value) && flt_encoder_add(encoder, flt_column_bit(column, value));
}

/* With the masks off, one equation shows every chain. So they stay off if the first response allows it. */
bool flt_encoder_show(flt_encoder *encoder, uint32_t response, const uint8_t *model) {
    const flt_encoding *e = encoder->encoding;
    uint32_t blinder = e->blinders_at[response], end = e->blinders_at[response + 1];
    if (encoder->avoidance_seed && flt_splitmix(encoder->avoidance_seed, response) % 2) return false;
    if (e->mask_of[response] == FLT_NONE) return blinder == end || encoder->risks_x;
    if (blinder == end && !encoder->wants_masks && set_mask(encoder, e->mask_enable, false, model)) return true;
    uint32_t rank = encoder->system.rank;
    bool shows =
        set_mask(encoder, e->mask_enable, true, model) && set_mask(encoder, e->mask_of[response], false, model);
    for (; shows && blinder < end; blinder++) shows = set_mask(encoder, e->blinders.at[blinder], true, model);
    if (!shows) flt_gf2_system_undo(&encoder->system, rank);
    return shows;
}

static void show_clean_chains(flt_encoder *encoder) {
    const flt_encoding *e = encoder->encoding;
    if (set_mask(encoder, e->mask_enable, false, NULL)) return;
    for (size_t i = 0; i < e->clean_masks.n; i++) set_mask(encoder, e->clean_masks.at[i], false, NULL);
}

void flt_encoder_draw(flt_encoder *encoder, const uint8_t *cube, uint64_t seed, uint64_t *stream) {
    const flt_encoding *e = encoder->encoding;
    for (uint32_t bit = 0; bit < e->n_bits; bit++) {
        flt_value value = cube[e->first_bit + bit];
        stream[bit] = value == FLT_X ? flt_splitmix(seed, e->first_bit + bit) : flt_spread(value == FLT_ONE);
    }
    if (!flt_encoder_solves(encoder)) return;
    flt_gf2_system_undo(&encoder->system, 0);
    for (uint32_t column = e->first_cell; column < e->first_bit + e->n_bits; column++)
        if (cube[column] != FLT_X) flt_encoder_add(encoder, flt_column_bit(column, cube[column]));
    flt_gf2_system_solve(&encoder->system, stream);
    if (e->mask_enable == FLT_NONE) return;

    uint32_t rank = encoder->system.rank;
    show_clean_chains(encoder);
    if (encoder->system.rank == rank) return;
    uint64_t *showing = memcpy(encoder->scratch, stream, e->n_bits * sizeof *stream);
    flt_gf2_system_solve(&encoder->system, showing);
    for (uint32_t bit = 0; bit < e->n_bits; bit++)
        stream[bit] ^= (stream[bit] ^ showing[bit]) & flt_prefix_word(FLT_SHOWING_LANES, 0);
}
