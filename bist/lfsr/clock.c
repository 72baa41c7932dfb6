/* What a register does in each of its modes. */
#include "bist/lfsr/register.h"

#include <math.h>

const char *flt_lfsr_kind_name(size_t kind) {
    static const char *const names[] = {"lfsr", "complete", "sisr", "misr", "bilbo", "cstp"};
    return kind < FLT_COUNT(names) ? names[kind] : NULL;
}

const char *flt_lfsr_mode_name(size_t mode) {
    static const char *const names[] = {"shift", "generate", "compact", "load"};
    return mode < FLT_COUNT(names) ? names[mode] : NULL;
}

bool flt_lfsr_has_mode(const flt_lfsr *lfsr, flt_lfsr_mode mode) {
    bool only_generates = lfsr->kind == FLT_LFSR_PLAIN || lfsr->kind == FLT_LFSR_COMPLETE;
    switch (mode) {
    case FLT_LFSR_SHIFT: return lfsr->scan;
    case FLT_LFSR_GENERATE: return only_generates || lfsr->kind == FLT_LFSR_BILBO;
    case FLT_LFSR_COMPACT: return !only_generates;
    case FLT_LFSR_LOAD: return lfsr->kind == FLT_LFSR_BILBO || lfsr->kind == FLT_LFSR_CSTP;
    }
    return false;
}

static flt_gf2 step(const flt_lfsr *lfsr, flt_gf2 state) {
    return flt_gf2_add(flt_gf2_step(&lfsr->reg, state), lfsr->inverted);
}

/* The state from which a plain LFSR does not move: all zeros, or with XNORs all ones. */
static flt_gf2 lock_up_state(const flt_lfsr *lfsr) { return lfsr->xnor ? lfsr->reg.mask : (flt_gf2){0}; }

static bool is_locked_up(const flt_lfsr *lfsr) {
    return flt_gf2_equal(lfsr->state, lock_up_state(lfsr)) && flt_gf2_equal(step(lfsr, lfsr->state), lfsr->state);
}

flt_status flt_lfsr_set_mode(flt_lfsr *lfsr, flt_lfsr_mode mode, flt_error *err) {
    if (!flt_lfsr_mode_name(mode)) return flt_refuse(err, "unknown mode of a register");
    if (!flt_lfsr_has_mode(lfsr, mode))
        return flt_refuse(err, "this register (%s) has no %s mode%s", flt_lfsr_kind_name(lfsr->kind),
                          flt_lfsr_mode_name(mode), mode == FLT_LFSR_SHIFT ? " without scan" : "");
    if (mode == FLT_LFSR_GENERATE && lfsr->kind != FLT_LFSR_COMPLETE && is_locked_up(lfsr))
        return flt_refuse(err, "an LFSR %s seed; take another seed, or a complete LFSR",
                          lfsr->xnor ? "with XNOR feedback never leaves an all-ones" : "never leaves an all-zero");
    lfsr->mode = mode;
    return FLT_OK;
}

/* A complete LFSR inverts its feedback while all stages before the last are 0, which puts 0 after 10...0. With
 * XNORs the same holds for the complement of the state. */
static flt_gf2 generate(const flt_lfsr *lfsr) {
    const flt_gf2_register *reg = &lfsr->reg;
    flt_gf2 next = step(lfsr, lfsr->state), plain = flt_gf2_add(lfsr->state, lock_up_state(lfsr));
    if (lfsr->kind != FLT_LFSR_COMPLETE || !flt_gf2_is_zero(flt_gf2_shift(reg, plain, false))) return next;
    return flt_gf2_add(next, reg->type == 1 ? (flt_gf2){{1}} : reg->taps);
}

static void set_state(flt_lfsr *lfsr, flt_gf2 state) {
    lfsr->state = state;
    flt_gf2_format(state, lfsr->reg.width, lfsr->state_text);
}

void flt_lfsr_step(flt_lfsr *lfsr, flt_gf2 inputs) {
    switch (lfsr->mode) {
    case FLT_LFSR_SHIFT: set_state(lfsr, flt_gf2_shift(&lfsr->reg, lfsr->state, flt_bit(inputs.word, 0))); break;
    case FLT_LFSR_GENERATE: set_state(lfsr, generate(lfsr)); break;
    case FLT_LFSR_COMPACT:
        set_state(lfsr, flt_gf2_misr_step(&lfsr->reg, lfsr->state, flt_gf2_add(inputs, lfsr->inverted)));
        break;
    case FLT_LFSR_LOAD: set_state(lfsr, inputs); break;
    }
}

flt_status flt_lfsr_clock(flt_lfsr *lfsr, const char *inputs, flt_error *err) {
    flt_gf2 bits = {0};
    if (inputs && lfsr->mode == FLT_LFSR_GENERATE) return flt_refuse(err, "a generator takes no inputs");
    if (inputs) FLT_TRY(flt_gf2_parse(inputs, lfsr->mode == FLT_LFSR_SHIFT ? 1 : lfsr->n_inputs, &bits, err));
    flt_lfsr_step(lfsr, bits);
    return FLT_OK;
}

/* The state that so many clocks make of all zeros. Doubling the clocks adds to it what they make of it. */
static flt_gf2 drift(const flt_lfsr *lfsr, uint64_t n_clocks) {
    flt_gf2 state = {0};
    for (unsigned bit = 64; lfsr->xnor && bit-- > 0;) {
        state = flt_gf2_add(state, flt_gf2_jump(&lfsr->poly, lfsr->reg.type, state, n_clocks >> bit >> 1));
        if (n_clocks >> bit & 1) state = step(lfsr, state);
    }
    return state;
}

flt_status flt_lfsr_skip(flt_lfsr *lfsr, uint64_t n_clocks, flt_error *err) {
    if (lfsr->kind == FLT_LFSR_COMPLETE) return flt_refuse(err, "a complete LFSR cannot skip, as it is not linear");
    if (lfsr->mode == FLT_LFSR_SHIFT || lfsr->mode == FLT_LFSR_LOAD)
        return flt_refuse(err, "a register cannot skip in the %s mode", flt_lfsr_mode_name(lfsr->mode));
    set_state(lfsr,
              flt_gf2_add(flt_gf2_jump(&lfsr->poly, lfsr->reg.type, lfsr->state, n_clocks), drift(lfsr, n_clocks)));
    return FLT_OK;
}

/* (2^(L - R) - 1) / (2^L - 1) for L bits and the R stages that they reach, in a form that cannot overflow. */
double flt_lfsr_aliasing(const flt_lfsr *lfsr, uint64_t n_clocks) {
    double n_bits = (double)n_clocks * lfsr->n_inputs;
    double n_reached = fmin(lfsr->reg.width, (double)n_clocks + lfsr->n_inputs - 1);
    return n_bits > 0 ? (exp2(-n_reached) - exp2(-n_bits)) / (1 - exp2(-n_bits)) : 0;
}
