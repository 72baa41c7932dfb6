#include "atpg/search/x_paths.h"

#include <string.h>

bool flt_x_paths_init(flt_x_paths *x_paths, const flt_implier *m) {
    const flt_circuit *c = m->circuit;
    size_t n_lines = flt_line_count(c);
    *x_paths = (flt_x_paths){FLT_NEW(uint32_t, n_lines), FLT_NEW(uint32_t, n_lines), FLT_NEW(flt_line, n_lines), 0};
    if (!x_paths->n_open || !x_paths->at_start || !x_paths->closing) return false;
    uint32_t *n_open = x_paths->at_start;
    for (flt_node node = c->n_nodes; node-- > c->first_gate;) {
        const flt_gate *gate = &c->gates[node];
        bool open = node >= c->first_sink ? m->measures->observe[node] == 0 : n_open[flt_output_line(node)] > 0;
        for (unsigned i = 0; i < 2; i++) {
            n_open[3 * node + 1 + i] = open && (gate->is_xor || m->value[gate->in[!i]] >= 0);
            n_open[flt_output_line(flt_lit_node(gate->in[i]))] += n_open[3 * node + 1 + i];
        }
    }
    return true;
}

void flt_x_paths_release(flt_x_paths *x_paths) {
    free(x_paths->n_open);
    free(x_paths->at_start);
    free(x_paths->closing);
}

void flt_x_paths_reset(flt_x_paths *x_paths, const flt_implier *m) {
    memcpy(x_paths->n_open, x_paths->at_start, flt_line_count(m->circuit) * sizeof *x_paths->n_open);
    x_paths->n_seen = 0;
}

static void close_input(flt_x_paths *x_paths, const flt_circuit *c, flt_line first) {
    size_t n = 0;
    x_paths->closing[n++] = first;
    while (n) {
        flt_line line = x_paths->closing[--n];
        if (!x_paths->n_open[line]) continue;
        x_paths->n_open[line] = 0;
        flt_node driver = flt_line_driver(c, line);
        if (--x_paths->n_open[flt_output_line(driver)] || driver < c->first_gate) continue;
        x_paths->closing[n++] = 3 * driver + 1;
        x_paths->closing[n++] = 3 * driver + 2;
    }
}

void flt_x_paths_update(flt_x_paths *x_paths, const flt_implier *m) {
    const flt_circuit *c = m->circuit;
    while (x_paths->n_seen < m->n_trail) {
        flt_lit false_lit = m->trail[x_paths->n_seen++] ^ 1;
        const flt_gate *driver = &c->gates[flt_lit_node(false_lit)];
        for (uint32_t r = 0; r < driver->n_fanout; r++) {
            flt_node reader = c->fanout[driver->fanout_at + r];
            const flt_gate *gate = &c->gates[reader];
            for (unsigned i = 0; i < 2 && !gate->is_xor; i++)
                if (gate->in[!i] == false_lit) close_input(x_paths, c, 3 * reader + 1 + i);
        }
    }
}
