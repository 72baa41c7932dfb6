#include "tests/diag/search/random_die.h"

#include "sim/tester/bridge.h"
#include "sim/tester/inject.h"
#include "tests/support/random_circuit.h"

#include <string.h>

enum { MAX_DRAWS = 200 };

static uint32_t below(uint64_t *state, uint64_t limit) { return (uint32_t)(random_next(state) % limit); }

static flt_net draw_net(const flt_netlist *nl, uint64_t *state) {
    for (;;) {
        flt_net net = below(state, nl->n_nets);
        if (flt_site_exists(nl, net)) return net;
    }
}

static bool draw_rows(const flt_netlist *nl, flt_defect *d, uint64_t *state) {
    flt_site inputs[FLT_MAX_ROW_INPUTS];
    d->nets[0] = draw_net(nl, state);
    uint32_t n_inputs = flt_gate_input_sites(nl, d->nets[0], inputs);
    for (unsigned i = 0; i < 2; i++) d->set |= UINT64_C(1) << below(state, 1U << n_inputs);
    return n_inputs > 1;
}

/* Some readers are cut off, and some are not. */
static bool draw_open(const flt_netlist *nl, flt_defect *d, uint64_t *state) {
    d->type = below(state, FLT_N_OPEN_TYPES);
    d->nets[0] = draw_net(nl, state);
    uint32_t n_readers = flt_reader_count(nl, d->nets[0]);
    d->set = random_next(state) & flt_prefix_word(n_readers, 0);
    if (flt_popcount(d->set) < 2 || flt_popcount(d->set) == n_readers) return false;
    if (d->type != FLT_OPEN_FOLLOWS) return true;
    d->nets[1] = draw_net(nl, state);
    flt_defect like = flt_bridge_defect(FLT_BRIDGE_AND, d->nets[0], d->nets[1]);
    return d->nets[0] != d->nets[1] && flt_bridges_check(nl, &like, 1, NULL) == FLT_OK;
}

static bool draw_cell(const flt_scan *scan, flt_defect *d, uint32_t n_types, uint64_t *state) {
    if (!scan->n_cells) return false;
    d->type = below(state, n_types);
    d->chain = below(state, scan->n_chains);
    d->cell = below(state, flt_chain_length(scan, d->chain) + (d->kind != FLT_DEFECT_SCAN_CELL));
    return true;
}

static bool draw(const diag_fixture *bench, flt_defect *d, uint64_t *state) {
    const flt_netlist *nl = bench->netlist;
    switch (flt_locus_of(d->kind)) {
    case FLT_LIES_ON_PATH: return draw_cell(bench->scan, d, FLT_N_RULED_CHAIN_TYPES, state);
    case FLT_LIES_IN_CELL: return draw_cell(bench->scan, d, FLT_N_CELL_DEFECT_TYPES, state);
    case FLT_LIES_ON_PATH_AND_NET:
        d->nets[0] = draw_net(nl, state);
        return draw_cell(bench->scan, d, FLT_N_SCAN_BRIDGE_TYPES, state);
    case FLT_LIES_IN_GATE: return draw_rows(nl, d, state);
    case FLT_LIES_ON_BRANCHES: return draw_open(nl, d, state);
    case FLT_LIES_ON_TWO_NETS:
        d->type = below(state, FLT_N_BRIDGE_TYPES);
        for (unsigned side = 0; side < 2; side++) d->nets[side] = draw_net(nl, state);
        return d->type == FLT_BRIDGE_DOM ? d->nets[0] != d->nets[1] : d->nets[0] < d->nets[1];
    case FLT_LIES_AT_FAULT:
    case FLT_LIES_AT_SITE:
        d->fault = below(state, UINT64_C(2) * flt_site_limit(nl));
        if (d->kind == FLT_DEFECT_FLIP) d->fault = flt_fault_at(flt_fault_site(d->fault), 0);
        return flt_site_exists(nl, flt_fault_site(d->fault));
    }
    return false;
}

static bool has_cell(const flt_defect *d) {
    return d->kind == FLT_DEFECT_CHAIN || d->kind == FLT_DEFECT_SCAN_CELL || d->kind == FLT_DEFECT_SCAN_BRIDGE;
}

static bool lies_on(const flt_netlist *nl, const flt_defect *d, flt_net net) {
    if (d->kind == FLT_DEFECT_STUCK || d->kind == FLT_DEFECT_FLIP)
        return flt_site_net(nl, flt_fault_site(d->fault)) == net;
    if (d->kind == FLT_DEFECT_CHAIN || d->kind == FLT_DEFECT_SCAN_CELL) return false;
    return d->nets[0] == net || (d->kind == FLT_DEFECT_BRIDGE && d->nets[1] == net);
}

static bool share_a_place(const flt_netlist *nl, const flt_defect *a, const flt_defect *b) {
    for (flt_net net = 0; net < nl->n_nets; net++)
        if (lies_on(nl, a, net) && lies_on(nl, b, net)) return true;
    return has_cell(a) && has_cell(b) && a->chain == b->chain && a->cell == b->cell;
}

bool die_add(random_die *die, const diag_fixture *bench, flt_defect_kind kind, bool intermittent, uint64_t *state) {
    REQUIRE(die->n < DIE_MAX_DEFECTS, "the die is full");
    flt_defect *d = &die->at[die->n];
    intermittent &= kind != FLT_DEFECT_SCAN_CELL && kind != FLT_DEFECT_SCAN_BRIDGE;
    for (unsigned i = 0; i < MAX_DRAWS; i++) {
        *d = (flt_defect){kind, .probability = intermittent ? (2 + below(state, 5)) * (FLT_ALWAYS / 10) : FLT_ALWAYS};
        bool fits = draw(bench, d, state);
        for (size_t k = 0; fits && k < die->n; k++) fits = !share_a_place(bench->netlist, d, &die->at[k]);
        if (!fits || flt_inject_check(bench->scan, die->at, die->n + 1, NULL) != FLT_OK) continue;
        die->n++;
        return true;
    }
    return false;
}

flt_faillog *die_test(const random_die *die, const diag_fixture *bench) {
    flt_faillog *log;
    REQUIRE_OK(flt_inject(bench->tester, die->at, die->n, &bench->inject, &log, &test_err));
    return log;
}

bool die_shows(const random_die *die, size_t index, const diag_fixture *bench, const flt_faillog *log) {
    random_die others = *die;
    others.at[index] = others.at[--others.n];
    flt_faillog *without = die_test(&others, bench);
    bool differs = !flt_faillog_equal(without, log);
    flt_faillog_free(without);
    return differs;
}

const char *defect_name(const diag_fixture *bench, const flt_defect *defect) {
    char name[4096];
    flt_defect_format(bench->netlist, defect, name, sizeof name);
    return test_format("%s", name);
}

const char *die_name(const random_die *die, const diag_fixture *bench) {
    const char *text = "";
    for (size_t i = 0; i < die->n; i++)
        text = test_format("%s%s%s", text, i ? " " : "", defect_name(bench, die->at + i));
    return text;
}

bool suspect_lies_at(const diag_fixture *bench, const flt_suspect *suspect, const flt_defect *defect) {
    for (size_t i = 0; i < suspect->n_nets; i++)
        if (lies_on(bench->netlist, defect, flt_net_find(bench->netlist, suspect->nets[i], strlen(suspect->nets[i]))))
            return true;
    return has_cell(defect) && suspect->chain == defect->chain && suspect->cell == defect->cell;
}

bool callout_has(const diag_fixture *bench, const flt_diagnosis *diagnosis, const flt_defect *defect) {
    flt_suspect suspect = {0};
    for (flt_suspect_kind kind = FLT_SUSPECT_CHAIN; kind <= FLT_SUSPECT_LOGIC; kind++)
        for (size_t i = 0; flt_diagnosis_get_suspect(diagnosis, kind, i, &suspect); i++)
            if (suspect.callout && suspect_lies_at(bench, &suspect, defect)) return true;
    return false;
}

static size_t add_once(const char **names, size_t n, const char *name) {
    for (size_t i = 0; i < n; i++)
        if (strcmp(names[i], name) == 0) return n;
    names[n] = name;
    return n + 1;
}

size_t callout_size(const flt_diagnosis *diagnosis, flt_suspect_kind kind) {
    FLT_VEC(const char *) places = {0};
    flt_suspect s = {0};
    for (size_t i = 0; flt_diagnosis_get_suspect(diagnosis, kind, i, &s); i++) {
        if (!s.callout) continue;
        REQUIRE(FLT_RESERVE(places, places.n + s.n_nets + 1) && places.at, "out of memory");
        if (kind == FLT_SUSPECT_CHAIN) places.n = add_once(places.at, places.n, test_format("%u:%u", s.chain, s.cell));
        for (size_t k = 0; kind == FLT_SUSPECT_LOGIC && k < s.n_nets; k++)
            places.n = add_once(places.at, places.n, s.nets[k]);
    }
    free(places.at);
    return places.n;
}
