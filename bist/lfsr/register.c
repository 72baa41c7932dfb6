/* Checks a register's parameters and builds it. */
#include "bist/lfsr/register.h"

#include <inttypes.h>
#include <string.h>

const char *flt_polynomial_class_name(size_t polynomial_class) {
    static const char *const names[] = {"reducible", "irreducible", "primitive"};
    return polynomial_class < FLT_COUNT(names) ? names[polynomial_class] : NULL;
}

static flt_status choose_polynomial(const flt_lfsr_params *params, flt_gf2_poly *poly, flt_error *err) {
    if (params->kind == FLT_LFSR_CSTP && (params->polynomial || params->reciprocal || params->type || params->xnor))
        return flt_refuse(err, "a circular path is a plain ring, with no polynomial or type to choose");
    if (!params->polynomial && !params->width) return flt_refuse(err, "a register needs a width or a polynomial");
    FLT_TRY(params->polynomial ? flt_gf2_poly_parse(params->polynomial, poly, err)
                               : flt_gf2_builtin(params->width, poly, err));
    if (params->width && params->width != poly->degree)
        return flt_refuse(err, "polynomial '%s' has degree %" PRIu32 ", but the width is %" PRIu32, params->polynomial,
                          poly->degree, params->width);
    if (params->kind == FLT_LFSR_CSTP) poly->low = (flt_gf2){{1}};
    if (params->reciprocal) *poly = flt_gf2_reciprocal(poly);
    return FLT_OK;
}

static flt_status count_inputs(flt_lfsr *lfsr, uint32_t wanted, flt_error *err) {
    uint32_t width = lfsr->reg.width;
    if (wanted && lfsr->kind != FLT_LFSR_MISR) return flt_refuse(err, "only a MISR has a choice of inputs");
    if (wanted > width)
        return flt_refuse(err, "a MISR has at most one input a stage: %" PRIu32 ", not %" PRIu32, width, wanted);
    if (lfsr->kind == FLT_LFSR_SISR)
        lfsr->n_inputs = 1;
    else if (flt_lfsr_has_mode(lfsr, FLT_LFSR_COMPACT))
        lfsr->n_inputs = wanted ? wanted : width;
    return FLT_OK;
}

/* Type 1 has one gate, before stage 0. Type 2 has one before each other stage that the last one feeds. */
static flt_status invert_feedback(flt_lfsr *lfsr, flt_error *err) {
    flt_gf2 stage_0 = {{1}};
    if (flt_gf2_equal(lfsr->poly.low, stage_0))
        return flt_refuse(err, "the polynomial is that of a plain ring, which has no gate to make an XNOR of");
    lfsr->xnor = true;
    lfsr->inverted = lfsr->reg.type == 1 ? stage_0 : flt_gf2_add(lfsr->reg.taps, stage_0);
    return FLT_OK;
}

static flt_status classify(flt_lfsr *lfsr, flt_error *err) {
    flt_gf2_poly_format(&lfsr->poly, lfsr->poly_text);
    if (flt_gf2_is_irreducible(&lfsr->poly)) {
        flt_gf2 period = flt_gf2_period(&lfsr->poly);
        bool maximal = flt_gf2_equal(period, lfsr->reg.mask);
        lfsr->poly_class = maximal ? FLT_POLYNOMIAL_PRIMITIVE : FLT_POLYNOMIAL_IRREDUCIBLE;
        if (flt_lfsr_has_mode(lfsr, FLT_LFSR_GENERATE)) flt_gf2_format_decimal(period, lfsr->period_text);
    }
    if (lfsr->kind != FLT_LFSR_COMPLETE) return FLT_OK;
    if (lfsr->poly_class != FLT_POLYNOMIAL_PRIMITIVE)
        return flt_refuse(err, "a complete LFSR needs a primitive polynomial, which %s is not", lfsr->poly_text);
    lfsr->period_text[strlen(lfsr->period_text) - 1]++; /* 2^n - 1 never ends in 9. */
    return FLT_OK;
}

static flt_status set_up(flt_lfsr *lfsr, const flt_lfsr_params *params, flt_error *err) {
    if (!flt_lfsr_kind_name(params->kind)) return flt_refuse(err, "unknown kind of register");
    if (params->type > 2) return flt_refuse(err, "an LFSR is of type 1 or 2, not %" PRIu32, params->type);
    lfsr->kind = params->kind;
    lfsr->scan = params->scan || params->kind == FLT_LFSR_BILBO;
    FLT_TRY(choose_polynomial(params, &lfsr->poly, err));
    lfsr->reg = flt_gf2_register_of(&lfsr->poly, params->type ? params->type : 2);
    if (params->xnor) FLT_TRY(invert_feedback(lfsr, err));
    FLT_TRY(count_inputs(lfsr, params->n_inputs, err));
    FLT_TRY(classify(lfsr, err));

    lfsr->state.word[0] = !lfsr->xnor && lfsr->kind != FLT_LFSR_SISR && lfsr->kind != FLT_LFSR_MISR;
    if (params->seed) FLT_TRY(flt_gf2_parse(params->seed, lfsr->reg.width, &lfsr->state, err));
    flt_gf2_format(lfsr->state, lfsr->reg.width, lfsr->seed_text);
    flt_gf2_format(lfsr->state, lfsr->reg.width, lfsr->state_text);
    return flt_lfsr_set_mode(lfsr, lfsr->n_inputs ? FLT_LFSR_COMPACT : FLT_LFSR_GENERATE, err);
}

flt_status flt_lfsr_new(const flt_lfsr_params *params, flt_lfsr **lfsr, flt_error *err) {
    flt_lfsr_params ours = params ? *params : (flt_lfsr_params){0};
    *lfsr = FLT_NEW(flt_lfsr, 1);
    if (!*lfsr) return flt_fail_memory(err);
    flt_status status = set_up(*lfsr, &ours, err);
    if (status != FLT_OK) {
        flt_lfsr_free(*lfsr);
        *lfsr = NULL;
    }
    return status;
}

void flt_lfsr_free(flt_lfsr *lfsr) { free(lfsr); }

void flt_lfsr_get_info(const flt_lfsr *lfsr, flt_lfsr_info *info) {
    flt_lfsr_info ours = {.kind = lfsr->kind,
                          .mode = lfsr->mode,
                          .width = lfsr->reg.width,
                          .type = lfsr->reg.type,
                          .n_inputs = lfsr->n_inputs,
                          .polynomial_class = lfsr->poly_class,
                          .polynomial = lfsr->poly_text,
                          .period = *lfsr->period_text ? lfsr->period_text : NULL,
                          .seed = lfsr->seed_text,
                          .state = lfsr->state_text,
                          .scan = lfsr->scan,
                          .xnor = lfsr->xnor};
    if (info) *info = ours;
}

bool flt_lfsr_stage(const flt_lfsr *lfsr, uint32_t stage) {
    return stage < lfsr->reg.width && flt_bit(lfsr->state.word, stage);
}
