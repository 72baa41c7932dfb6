/* Follows single circuits through a sequence: the good one as it leaves X, and one upset beside it. */
#include "sim/logic/good.h"
#include "sim/logic/stepper.h"
#include "sim/sequential/outcome.h"
#include "sim/sequential/stretch.h"

#include <inttypes.h>

/* The number of cycles after which a flip-flop first has a value within a stretch, or FLT_NONE. */
static uint32_t first_known_in(const flt_stretch *s, uint32_t flip_flop) {
    uint32_t first = FLT_NONE;
    for (uint32_t i = 0; i < s->length; i++) {
        uint32_t step = (i + 1) * flt_steps_a_cycle(s) - 1;
        flt_rails value = flt_states_after(s, step)[flip_flop];
        uint64_t lanes = (value.ones | value.zeros) & flt_stretch_lanes(s, step);
        if (lanes) first = FLT_MIN(first, s->first_cycle + flt_lowest_bit(lanes) * s->length + i + 1);
    }
    return first;
}

flt_status flt_sequence_first_known(const flt_circuit *circuit, const flt_patterns *patterns, uint32_t *n_pulses,
                                    flt_error *err) {
    FLT_TRY(flt_check_sequence(circuit, patterns, err));
    uint32_t n_flip_flops = circuit->netlist->n_flip_flops, n_unknown = n_flip_flops;
    for (uint32_t i = 0; i < n_flip_flops; i++) n_pulses[i] = circuit->starts_at_zero ? 0 : FLT_NONE;
    if (circuit->starts_at_zero) return FLT_OK;
    flt_stretch good;
    bool ok = flt_stretch_init(&good, circuit, patterns);
    while (ok && n_unknown && flt_stretch_next(&good))
        for (uint32_t i = 0; i < n_flip_flops; i++) {
            if (n_pulses[i] != FLT_NONE) continue;
            n_pulses[i] = first_known_in(&good, i);
            n_unknown -= n_pulses[i] != FLT_NONE;
        }
    flt_stretch_release(&good);
    return ok ? FLT_OK : flt_fail_memory(err);
}

/* Writes the stimulus and the response of the last cycle as two strings, and returns their end. */
static char *spell_cycle(const flt_stepper *s, char *text, flt_cycle_values *values) {
    const flt_netlist *nl = s->circuit->netlist;
    values->stimulus = text;
    for (uint32_t i = 0; i < nl->n_stimuli; i++) *text++ = "01X"[flt_stepper_stimulus(s, i)];
    values->response = ++text;
    for (uint32_t i = 0; i < nl->n_responses; i++) *text++ = "01X"[flt_stepper_response(s, i)];
    return text + 1;
}

/* Tells whether this cycle fails. */
static bool compare_outputs(const flt_stepper *good, const flt_stepper *hit, flt_upset_signs *signs) {
    const flt_circuit *c = good->circuit;
    uint32_t cycle = good->cycle - 1;
    bool fails = false;
    for (uint32_t i = 0; i < c->netlist->n_outputs; i++) {
        flt_value a = flt_stepper_response(good, i), b = flt_stepper_response(hit, i);
        if (a == b || !(flt_patterns_strobes(good->patterns, i, cycle / 64) >> cycle % 64 & 1)) continue;
        *(a == FLT_X || b == FLT_X ? &signs->is_open : &fails) = true;
    }
    signs->has_failed |= fails;
    return fails;
}

static void replay(flt_stepper *good, flt_stepper *hit, char *text, flt_upset *upset, flt_cycle_fn *on_cycle,
                   void *context) {
    flt_upset_signs signs = {0};
    upset->failed_at = FLT_NONE;
    for (uint32_t cycle = 0; cycle < good->patterns->n_patterns; cycle++) {
        if (cycle == upset->cycle) {
            signs.is_open = hit->state[upset->flip_flop] == FLT_X;
            hit->state[upset->flip_flop] = flt_value_invert(hit->state[upset->flip_flop]);
        }
        flt_stepper_run_cycle(good);
        flt_stepper_run_cycle(hit);
        bool fails = compare_outputs(good, hit, &signs);
        if (fails && upset->failed_at == FLT_NONE) upset->failed_at = cycle;
        if (!on_cycle) continue;
        flt_cycle_values values[2] = {{.fails = false}, {.fails = fails}};
        spell_cycle(hit, spell_cycle(good, text, &values[0]), &values[1]);
        on_cycle(context, cycle, &values[0], &values[1]);
    }
    for (uint32_t i = 0; i < good->circuit->n_states; i++) {
        signs.state_differs |= good->state[i] != hit->state[i];
        signs.state_opposes |= good->state[i] != FLT_X && hit->state[i] == flt_value_invert(good->state[i]);
    }
    upset->outcome = flt_upset_outcome_of(signs);
}

flt_status flt_upset_replay(const flt_circuit *circuit, const flt_patterns *patterns, flt_upset *upset,
                            flt_cycle_fn *on_cycle, void *context, flt_error *err) {
    FLT_TRY(flt_check_sequence(circuit, patterns, err));
    const flt_netlist *nl = circuit->netlist;
    if (upset->flip_flop >= nl->n_flip_flops)
        return flt_refuse(err, "there is no flip-flop %" PRIu32, upset->flip_flop);
    if (upset->cycle >= patterns->n_patterns)
        return flt_refuse(err, "there is no cycle %" PRIu32 ": the sequence has cycles 0 to %" PRIu32, upset->cycle,
                          patterns->n_patterns - 1);
    flt_stepper good = {0}, hit = {0};
    char *text = FLT_NEW(char, 2 * ((size_t)nl->n_stimuli + nl->n_responses + 2));
    bool ok = text && flt_stepper_init(&good, circuit, patterns) && flt_stepper_init(&hit, circuit, patterns);
    if (ok) replay(&good, &hit, text, upset, on_cycle, context);
    flt_stepper_release(&good);
    flt_stepper_release(&hit);
    free(text);
    return ok ? FLT_OK : flt_fail_memory(err);
}
