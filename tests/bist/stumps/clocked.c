#include "tests/bist/stumps/clocked.h"

#include <string.h>

enum { NONE = -1, MAX_LENGTH = 64 };

typedef struct {
    int length, misr_input;
    int stimulus[MAX_LENGTH], response[MAX_LENGTH];
    char value[MAX_LENGTH];
} chain;

typedef struct {
    const clocked_design *design;
    const oracle_defect *defects;
    int n_defects, n_chains, n_shifts;
    chain chains[CLOCKED_MAX_CHAINS];
    bool prpg[CLOCKED_MAX_WIDTH], misr[CLOCKED_MAX_WIDTH];
    clocked_result result;
} machine;

/* Adds chains for a run of cells, whose columns start at those given. */
static void cut(machine *m, int n_cells, int n_chains, int stimulus, int response) {
    for (int i = 0, at = 0; i < n_chains; i++) {
        chain *c = &m->chains[m->n_chains++];
        c->length = n_cells / n_chains + (i < n_cells % n_chains);
        c->misr_input = NONE;
        memset(c->value, 'X', sizeof c->value);
        for (int cell = c->length - 1; cell >= 0; cell--, at++) {
            c->stimulus[cell] = stimulus == NONE ? NONE : stimulus + at;
            c->response[cell] = response == NONE ? NONE : response + at;
        }
        if (c->length > m->n_shifts) m->n_shifts = c->length;
    }
}

static void assemble(machine *m) {
    const clocked_design *d = m->design;
    const random_circuit *c = d->circuit;
    cut(m, c->n_flip_flops, d->n_scan_chains, c->n_inputs, c->n_outputs);
    int longest = m->n_shifts ? m->n_shifts : 32, n_channels = d->n_channels ? d->n_channels : d->n_scan_chains;
    for (int i = 0; i < d->n_scan_chains; i++) m->chains[i].misr_input = i % n_channels % d->misr.width;
    cut(m, c->n_inputs, (c->n_inputs + longest - 1) / longest, 0, NONE);
    int first = m->n_chains;
    cut(m, c->n_outputs, (c->n_outputs + longest - 1) / longest, NONE, 0);
    for (int i = first; i < m->n_chains; i++) m->chains[i].misr_input = (n_channels + i - first) % d->misr.width;
    for (int i = 0; i < d->prpg.width; i++) m->prpg[i] = d->prpg_state >> i & 1;
}

static void step(clocked_register r, bool *stages) {
    bool top = stages[r.width - 1];
    for (int i = r.width - 1; i >= 0; i--) stages[i] = (i > 0 && stages[i - 1]) != (top && r.taps >> i & 1);
}

static char leaving(const machine *m, int index, int cell, char bit) {
    for (size_t i = 0; i < (size_t)m->n_defects; i++) {
        const oracle_defect *d = &m->defects[i];
        if (d->chain != index || d->cell != cell) continue;
        if (d->kind == ORACLE_CELL_STUCK) return d->value;
        if (oracle_is_chain(d)) return d->kind == ORACLE_CHAIN_SA0 ? '0' : '1';
    }
    return bit;
}

static char shift_chain(machine *m, int index) {
    chain *c = &m->chains[index];
    bool in = false;
    for (int i = 0; i < m->design->prpg.width; i++) in ^= m->prpg[i] && m->design->phase_taps[index] >> i & 1;
    char bit = leaving(m, index, c->length, in ? '1' : '0');
    for (int cell = c->length - 1; cell >= 0; cell--) {
        char old = c->value[cell];
        c->value[cell] = bit;
        bit = leaving(m, index, cell, old);
    }
    return bit;
}

/* `unloaded` is the pattern that is leaving, or NONE. */
static void shift(machine *m, int cycle, int unloaded) {
    if (unloaded != NONE) step(m->design->misr, m->misr);
    for (int i = 0; i < m->n_chains; i++) {
        const chain *c = &m->chains[i];
        char out = shift_chain(m, i);
        if (unloaded == NONE || c->misr_input == NONE || cycle >= c->length) continue;
        int column = c->response[cycle];
        if (m->design->masked[column]) continue;
        m->misr[c->misr_input] ^= out == '1';
        if (out != 'X') continue;
        m->result.is_known = false;
        if (!m->result.n_unknown[column]++) m->result.first_unknown[column] = unloaded;
    }
    step(m->design->prpg, m->prpg);
}

static void capture(machine *m, int pattern, clocked_observer *observe, void *context) {
    char stimulus[RANDOM_MAX_NETS] = {0}, response[RANDOM_MAX_COLUMNS];
    for (const chain *c = m->chains; c < m->chains + m->n_chains; c++)
        for (int cell = 0; cell < c->length; cell++)
            if (c->stimulus[cell] != NONE) stimulus[c->stimulus[cell]] = c->value[cell];
    oracle_simulate(m->design->circuit, stimulus, m->defects, m->n_defects, response);
    if (observe) observe(context, pattern, stimulus, response);
    for (chain *c = m->chains; c < m->chains + m->n_chains; c++)
        for (int cell = 0; cell < c->length; cell++)
            if (c->response[cell] != NONE) c->value[cell] = response[c->response[cell]];
}

clocked_result clocked_run(const clocked_design *design, const oracle_defect *defects, int n_defects,
                           clocked_observer *observe, void *context) {
    machine m = {.design = design, .defects = defects, .n_defects = n_defects, .result.is_known = true};
    assemble(&m);
    for (int pattern = 0; pattern <= design->n_patterns; pattern++) {
        for (int cycle = 0; cycle < m.n_shifts; cycle++, m.result.n_cycles++) shift(&m, cycle, pattern - 1);
        if (pattern == design->n_patterns) break;
        capture(&m, pattern, observe, context);
        m.result.n_cycles++;
    }
    for (int i = 0; i < design->misr.width; i++) m.result.signature |= (uint64_t)m.misr[i] << i;
    return m.result;
}
