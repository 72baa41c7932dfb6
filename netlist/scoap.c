#include "netlist/scoap.h"

#include <math.h>

/* Reconvergence can double a measure at every level. This keeps the sums of finite ones finite. */
static double capped(double effort) { return isinf(effort) ? effort : fmin(effort, 1e290); }

static void control_source(const flt_netlist *nl, flt_net net, double *control) {
    unsigned held = net < nl->n_inputs ? nl->held[net] : FLT_NOT_HELD;
    if (nl->kind[net] == FLT_GATE_ZERO || nl->kind[net] == FLT_GATE_ONE) held = nl->kind[net] == FLT_GATE_ONE;
    for (unsigned value = 0; value < 2; value++)
        control[value] = nl->kind[net] != FLT_GATE_UNKNOWN && held != !value ? 1 : INFINITY;
}

/* A gate takes in one pin after another, as a chain of two-input gates would. */
static void control_gate(const flt_netlist *nl, flt_net gate, flt_scoap *of) {
    const flt_gate_trait *trait = &flt_gate_traits[nl->kind[gate]];
    const double *first = of[nl->fanin[nl->fanin_at[gate]]].control;
    double so_far[2] = {first[0], first[1]};
    for (flt_pin pin = nl->fanin_at[gate] + 1; pin < nl->fanin_at[gate + 1]; pin++) {
        const double *next = of[nl->fanin[pin]].control;
        if (trait->op == FLT_OP_XOR) {
            double even = fmin(so_far[0] + next[0], so_far[1] + next[1]);
            so_far[1] = fmin(so_far[0] + next[1], so_far[1] + next[0]);
            so_far[0] = even;
        } else {
            so_far[trait->controlling] = fmin(so_far[trait->controlling], next[trait->controlling]);
            so_far[!trait->controlling] += next[!trait->controlling];
        }
    }
    for (unsigned value = 0; value < 2; value++)
        of[gate].control[value != trait->inverts] = capped(so_far[value] + flt_is_named_gate(nl, gate));
}

/* The effort to keep a pin from hiding the others of its gate. */
static double side_effort(const flt_netlist *nl, flt_pin pin, const flt_scoap *of) {
    const double *control = of[nl->fanin[pin]].control;
    uint8_t controlling = flt_controlling_level(nl->kind[nl->pin_gate[pin]]);
    return controlling == FLT_NO_CONTROLLING_LEVEL ? fmin(control[0], control[1]) : control[!controlling];
}

/* `before` has room for a sum for each pin. */
static void observe_pins(const flt_netlist *nl, flt_net gate, flt_scoap *of, double *before) {
    double sum = of[gate].observe + flt_is_named_gate(nl, gate);
    for (flt_pin pin = nl->fanin_at[gate]; pin < nl->fanin_at[gate + 1]; pin++) {
        before[pin] = sum;
        sum += side_effort(nl, pin, of);
    }
    double after = 0;
    for (flt_pin pin = nl->fanin_at[gate + 1]; pin-- > nl->fanin_at[gate];) {
        double *observe = &of[nl->fanin[pin]].observe;
        *observe = fmin(*observe, capped(before[pin] + after));
        after += side_effort(nl, pin, of);
    }
}

flt_scoap *flt_scoap_measure(const flt_netlist *nl) {
    flt_scoap *of = FLT_NEW(flt_scoap, nl->n_nets);
    double *before = FLT_NEW(double, nl->n_pins);
    if (!of || !before) {
        free(of);
        free(before);
        return NULL;
    }
    for (flt_net net = 0; net < nl->n_nets; net++) {
        of[net].observe = INFINITY;
        if (flt_fanin_count(nl, net))
            control_gate(nl, net, of);
        else
            control_source(nl, net, of[net].control);
    }
    for (uint32_t column = 0; column < nl->n_responses; column++)
        if (column >= nl->n_outputs || !nl->masked[column]) of[nl->fanin[flt_response_pin(nl, column)]].observe = 0;
    for (flt_net net = nl->n_nets; net-- > 0;) observe_pins(nl, net, of, before);
    free(before);
    return of;
}
