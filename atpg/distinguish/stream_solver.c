#include "atpg/distinguish/stream_solver.h"

#include <string.h>

bool flt_stream_solver_init(flt_stream_solver *solver, const flt_codec *codec) {
    *solver = (flt_stream_solver){.logic = &codec->logic, .is_odd = FLT_NEW(bool, codec->logic.n_vertices)};
    return solver->is_odd && flt_gf2_system_init(&solver->system, flt_stream_length(codec));
}

void flt_stream_solver_release(flt_stream_solver *solver) {
    flt_gf2_system_release(&solver->system);
    free(solver->is_odd);
}

/* An input is in the sum if an odd number of paths lead from it to the vertex. */
void flt_stream_solver_form(flt_stream_solver *solver, uint32_t vertex, uint64_t *form) {
    memset(form, 0, solver->system.n_words * sizeof *form);
    solver->is_odd[vertex] = true;
    for (uint32_t v = vertex; v > 0; v--) {
        if (!solver->is_odd[v]) continue;
        solver->is_odd[v] = false;
        if (v < solver->logic->first_gate) flt_bit_set(form, v);
        for (unsigned i = 0; v >= solver->logic->first_gate && i < 2; i++) {
            flt_xag_term in = solver->logic->vertices[v].in[i];
            solver->is_odd[in / 2] ^= true;
            form[0] ^= in % 2;
        }
    }
}
