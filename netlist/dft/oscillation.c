/* A loop that inverts runs while none of its side inputs settles a gate. That is forbidden only where it costs nothing:
 * where one side input is a port with no other use. All nets of a running loop are X, so no test is lost by stopping
 * it with that port. */
#include "netlist/dft/oscillation.h"

static bool is_own_port(const flt_dft_graph *g, flt_wire wire) {
    for (uint32_t n_steps = 0; wire < g->n_wires && n_steps < g->n_wires; n_steps++) {
        const flt_draft_wire *w = &g->b->wires.at[wire];
        bool has_other_use = g->reader_at[wire + 1] - g->reader_at[wire] > 1 || g->from[wire] & FLT_FROM_PROBE ||
                             w->flags & FLT_NET_EXPOSED;
        if (has_other_use || g->level[wire] != FLT_LEVEL_X) return false;
        if (w->n_pins != 1) return w->kind == FLT_GATE_INPUT;
        wire = flt_draft_input(g->b, wire, 0);
    }
    return false;
}

flt_status flt_draft_restrict_oscillation(flt_builder *b, const flt_dft_graph *g, const flt_wire *loop, uint32_t length,
                                          flt_wire name) {
    flt_restriction r = {.danger = "a loop may oscillate at", .subject = name};
    bool inverts = false, has_xor = false, can_stop = false;
    for (uint32_t i = 0; i < length; i++) {
        const flt_draft_wire *gate = &b->wires.at[loop[i]];
        uint8_t controlling = flt_controlling_level(gate->kind);
        inverts ^= flt_gate_inverts(gate->kind);
        has_xor |= flt_gate_traits[gate->kind].op == FLT_OP_XOR;
        for (uint32_t k = 0; controlling != FLT_NO_CONTROLLING_LEVEL && k < gate->n_pins; k++) {
            flt_wire side = flt_draft_input(b, loop[i], k);
            if (side == loop[(i + 1) % length]) continue;
            if (r.n_terms == FLT_MAX_RESTRICTION_TERMS) return FLT_OK;
            r.terms[r.n_terms++] = (flt_restriction_term){.net = side, .value = !controlling};
            can_stop |= is_own_port(g, side);
        }
    }
    return can_stop && (inverts || has_xor) ? flt_draft_restrict(b, r) : FLT_OK;
}
