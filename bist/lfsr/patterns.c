/* A register's states as patterns, one a clock. In a circular path each depends on the response to the one before, so
 * these are simulated one at a time. */
#include "model/patterns.h"
#include "bist/column.h"
#include "bist/lfsr/register.h"
#include "model/pulses.h"

#include <inttypes.h>

typedef struct {
    const flt_netlist *nl;
    uint32_t width;
    flt_gf2 inputs;
    const char *unknown; /* the first output or flip-flop that gave an X */
} capture;

static bool take_response(void *context, uint32_t pattern, const char *stimulus, const char *response) {
    (void)pattern, (void)stimulus;
    capture *c = context;
    const flt_netlist *nl = c->nl;
    for (uint32_t column = 0; column < nl->n_responses; column++) {
        if (column < nl->n_outputs && nl->masked[column]) continue;
        uint32_t stage = column < nl->n_outputs ? column % c->width : column - nl->n_outputs + nl->n_inputs;
        c->inputs.word[stage / 64] ^= (uint64_t)(response[column] == '1') << stage % 64;
        if (response[column] == 'X' && !c->unknown) c->unknown = flt_column_name(nl, column);
    }
    return true;
}

static flt_status respond(const flt_circuit *circuit, const char *stimulus, capture *c, flt_error *err) {
    flt_patterns *one = NULL;
    flt_lsim_params params = {.on_response = take_response, .context = c};
    flt_status status = flt_patterns_new(c->nl, &one, err);
    if (status == FLT_OK) status = flt_patterns_append(one, stimulus, NULL, err);
    if (status == FLT_OK) status = flt_lsim_run(circuit, one, &params, NULL, err);
    flt_patterns_free(one);
    return status;
}

/* `circuit` is NULL for a generator. */
static flt_status fill(flt_lfsr *lfsr, const flt_circuit *circuit, uint32_t n_patterns, flt_patterns *patterns,
                       flt_error *err) {
    char stimulus[FLT_MAX_LFSR_WIDTH];
    for (uint32_t pattern = 0; pattern < n_patterns; pattern++) {
        capture c = {.nl = patterns->netlist, .width = lfsr->reg.width};
        for (uint32_t i = 0; i < c.nl->n_stimuli; i++) {
            bool is_pulse = flt_is_pulse_column(c.nl, i);
            bool bit =
                is_pulse ? flt_pulses_in_turn(c.nl, i, pattern / 64) >> pattern % 64 & 1 : flt_lfsr_stage(lfsr, i);
            stimulus[i] = bit ? '1' : '0';
        }
        FLT_TRY(flt_patterns_append(patterns, stimulus, NULL, err));
        if (circuit) FLT_TRY(respond(circuit, stimulus, &c, err));
        if (c.unknown)
            return flt_refuse(err, "an X from '%s' enters the circular path in pattern %" PRIu32, c.unknown, pattern);
        flt_lfsr_step(lfsr, c.inputs);
    }
    return FLT_OK;
}

flt_status flt_lfsr_patterns(flt_lfsr *lfsr, const flt_netlist *netlist, uint32_t n_patterns, flt_patterns **patterns,
                             flt_error *err) {
    *patterns = NULL;
    bool circular = lfsr->kind == FLT_LFSR_CSTP && lfsr->mode == FLT_LFSR_COMPACT;
    if (!circular && lfsr->mode != FLT_LFSR_GENERATE)
        return flt_refuse(err, "only a register that generates, or a circular path that compacts, makes patterns");
    if (lfsr->reg.width < netlist->n_stimuli)
        return flt_refuse(err, "%" PRIu32 " stages cannot drive %" PRIu32 " inputs and flip-flops", lfsr->reg.width,
                          netlist->n_stimuli);
    FLT_TRY(flt_check_pattern_count(n_patterns, err));

    flt_circuit *circuit = NULL;
    flt_patterns *made = NULL;
    flt_status status = flt_patterns_new(netlist, &made, err);
    if (status == FLT_OK && circular)
        status = flt_circuit_new(netlist, &(flt_circuit_params){.weak_pads = true}, &circuit, err);
    if (status == FLT_OK) status = fill(lfsr, circuit, n_patterns, made, err);
    if (status == FLT_OK)
        *patterns = made;
    else
        flt_patterns_free(made);
    flt_circuit_free(circuit);
    return status;
}
