/* Logic defects on a die, against a sweep of the netlist for one pattern at a time. */
#include "tests/support/oracle.h"
#include "tests/support/trial.h"

#include "sim/tester/die.h"

enum { MAX_DEFECTS = 10, N_PATTERNS = 70, N_STEPS = 12 };

typedef struct {
    trial t;
    flt_circuit *circuit;
    flt_scan *scan;
    flt_tester *tester;
    flt_die die;
    flt_acting_defect defects[MAX_DEFECTS];
    size_t n_defects;
    uint64_t acts[MAX_DEFECTS][FLT_LINE_WORDS];
    flt_fault on_trial; /* a stuck-at fault on top of the defects, or FLT_NONE */
    char *value;        /* at each site */
} bench;

static void bench_begin(bench *b, uint64_t seed) {
    *b = (bench){.t = trial_begin((trial_plan){.recipe = {.seed = seed, .luts = seed % 2, .n_flip_flops = 4},
                                               .n_patterns = N_PATTERNS,
                                               .x_bits = seed % 3 == 0}),
                 .on_trial = FLT_NONE};
    b->circuit = trial_compile(&b->t, NULL);
    flt_scan_params params = {.n_chains = 1};
    REQUIRE_OK(flt_scan_new(b->t.netlist, &params, &b->scan, &test_err));
    REQUIRE_OK(flt_tester_new(b->circuit, b->t.patterns, b->scan, &b->tester, &test_err));
    b->value = calloc(flt_site_limit(b->t.netlist), 1);
    REQUIRE(b->value && flt_die_init(&b->die, b->tester, false), "out of memory");
}

static void bench_end(bench *b) {
    free(b->value);
    flt_die_release(&b->die);
    flt_tester_free(b->tester);
    flt_scan_free(b->scan);
    flt_circuit_free(b->circuit);
    trial_end(&b->t);
}

static uint32_t below(bench *b, uint32_t bound) { return (uint32_t)random_between(&b->t.state, 0, (int)bound - 1); }

static flt_site draw_site(bench *b, uint32_t bound) {
    flt_site site;
    do site = below(b, bound);
    while (!flt_site_exists(b->t.netlist, site));
    return site;
}

/* Unless loops are wanted, a net takes its value only from an earlier one. */
static void draw_defect(bench *b, size_t index, bool loops) {
    static const flt_defect_kind kinds[] = {FLT_DEFECT_ROWS, FLT_DEFECT_FLIP, FLT_DEFECT_STUCK, FLT_DEFECT_BRIDGE,
                                            FLT_DEFECT_OPEN};
    const flt_netlist *nl = b->t.netlist;
    flt_net late = draw_site(b, nl->n_nets), early = draw_site(b, loops ? nl->n_nets : FLT_MAX(late, 1));
    flt_defect d = {.kind = kinds[below(b, FLT_COUNT(kinds))], .nets = {late, early}, .set = random_next(&b->t.state)};
    if (late == early) d.kind = FLT_DEFECT_FLIP;
    d.fault = flt_fault_at(draw_site(b, flt_site_limit(nl)), below(b, 2));
    d.type = below(b, FLT_N_OPEN_TYPES);
    if (d.kind == FLT_DEFECT_BRIDGE) d = flt_bridge_defect(FLT_BRIDGE_DOM, early, late);
    for (size_t w = 0; w < FLT_LINE_WORDS; w++) b->acts[index][w] = random_next(&b->t.state);
    b->defects[index] = (flt_acting_defect){d, below(b, 2) ? b->acts[index] : NULL};
}

static char in_rows(const bench *b, const flt_defect *d) {
    flt_site inputs[FLT_MAX_ROW_INPUTS];
    uint32_t n = flt_gate_input_sites(b->t.netlist, d->nets[0], inputs);
    char answer = 0;
    for (uint32_t row = 0; row < 1U << n; row++) {
        bool fits = true;
        for (uint32_t i = 0; i < n; i++) fits &= !oracle_differ(b->value[inputs[i]], "01"[row >> i & 1]);
        char bit = "01"[d->set >> row & 1];
        if (fits) answer = (char)(answer && answer != bit ? 'X' : bit);
    }
    return answer;
}

static bool cuts(const flt_netlist *nl, const flt_defect *d, flt_site site) {
    for (uint32_t i = 0; i < FLT_MIN(flt_reader_count(nl, d->nets[0]), 64); i++)
        if (d->set >> i & 1 && flt_pin_site(nl, nl->readers[nl->reader_at[d->nets[0]] + i]) == site) return true;
    return false;
}

/* `met` has each net as the defects of the earlier kinds have left it. */
static char pass_defect(const bench *b, const flt_defect *d, flt_site site, char value, const char *met) {
    bool at_fault = flt_fault_site(d->fault) == site;
    if (d->kind == FLT_DEFECT_ROWS && d->nets[0] == site) return oracle_xor(value, in_rows(b, d));
    if (d->kind == FLT_DEFECT_FLIP && at_fault) return oracle_not(value);
    if (d->kind == FLT_DEFECT_STUCK && at_fault) return "01"[flt_fault_value(d->fault)];
    if (d->kind == FLT_DEFECT_BRIDGE && d->nets[1] == site) return *met;
    if (d->kind == FLT_DEFECT_OPEN && cuts(b->t.netlist, d, site))
        return (char[]){'0', '1', oracle_not(value), *met}[d->type];
    return value;
}

/* Each defect notes in met[] the other net that it reads, as that stands when its kind's turn comes. */
static void pass_site(bench *b, flt_site site, char value, uint32_t pattern, char met[MAX_DEFECTS]) {
    static const flt_defect_kind order[] = {FLT_DEFECT_ROWS, FLT_DEFECT_FLIP, FLT_DEFECT_STUCK, FLT_DEFECT_BRIDGE,
                                            FLT_DEFECT_OPEN};
    for (size_t k = 0; k < FLT_COUNT(order); k++) {
        char before = value;
        for (size_t i = 0; i < b->n_defects; i++) {
            const flt_acting_defect *d = &b->defects[i];
            if (d->defect.kind != order[k]) continue;
            if (site == d->defect.nets[d->defect.kind == FLT_DEFECT_OPEN]) met[i] = before;
            if (!d->acts || flt_bit(d->acts, pattern)) value = pass_defect(b, &d->defect, site, value, &met[i]);
        }
    }
    bool on_trial = b->on_trial != FLT_NONE && flt_fault_site(b->on_trial) == site;
    b->value[site] = (char)(on_trial ? "01"[flt_fault_value(b->on_trial)] : value);
}

static char drive(const bench *b, flt_net net, uint32_t pattern) {
    const flt_netlist *nl = b->t.netlist;
    flt_gate_kind kind = nl->kind[net];
    if (net < nl->n_stimuli) return random_pattern(&b->t.rows, (int)pattern)[net];
    if (kind < FLT_GATE_BUF) return "01X"[kind - FLT_GATE_ZERO];
    char value = b->value[flt_pin_site(nl, nl->fanin_at[net])];
    for (flt_pin pin = nl->fanin_at[net] + 1; pin < nl->fanin_at[net + 1]; pin++)
        value = (kind >= FLT_GATE_XOR  ? oracle_xor
                 : kind >= FLT_GATE_OR ? oracle_or
                                       : oracle_and)(value, b->value[flt_pin_site(nl, pin)]);
    return (char)(flt_gate_inverts(kind) ? oracle_not(value) : value);
}

static void check_responses(bench *b) {
    const flt_netlist *nl = b->t.netlist;
    for (uint32_t pattern = 0; pattern < N_PATTERNS; pattern++) {
        char met[MAX_DEFECTS] = {0};
        for (flt_net net = 0; net < nl->n_nets; net++) {
            pass_site(b, net, drive(b, net, pattern), pattern, met);
            for (uint32_t r = nl->reader_at[net]; flt_has_branches(nl, net) && r < nl->reader_at[net + 1]; r++)
                pass_site(b, nl->n_nets + nl->readers[r], b->value[net], pattern, met);
        }
        for (uint32_t column = 0; column < nl->n_responses; column++) {
            const uint64_t *row = b->die.overlay.wave.row[flt_sink(b->circuit, column)];
            char found = "01X"[flt_row_value(row, pattern, b->die.shape)];
            TRIAL_REQUIRE(&b->t, found == b->value[flt_pin_site(nl, flt_response_pin(nl, column))],
                          "column %u is %c in pattern %u", column, found, pattern);
        }
    }
}

static void set_logic(bench *b) {
    REQUIRE(flt_die_set_logic(&b->die, b->defects, b->n_defects), "out of memory");
    flt_overlay_commit(&b->die.overlay);
}

static void defects_of_all_kinds_come_and_go(void) {
    for (uint64_t seed = 1; seed <= trial_count(40); seed++) {
        bench b;
        bench_begin(&b, seed);
        for (size_t i = 0; i < MAX_DEFECTS; i++) draw_defect(&b, i, false);
        for (int step = 0; step < N_STEPS; step++) {
            draw_defect(&b, below(&b, MAX_DEFECTS), false);
            b.n_defects = below(&b, MAX_DEFECTS + 1);
            set_logic(&b);
            check_responses(&b);
            REQUIRE(flt_die_set_logic(&b.die, b.defects, b.n_defects), "out of memory");
            TRIAL_REQUIRE(&b.t, !b.die.overlay.wave.n_changes, "the same defects start a wave");
            flt_overlay_commit(&b.die.overlay);
        }
        bench_end(&b);
    }
}

static void a_trial_passes_through_the_idle_lanes_of_a_force(void) {
    for (uint64_t seed = 100; seed < 100 + trial_count(20); seed++) {
        bench b;
        bench_begin(&b, seed);
        for (; b.n_defects < MAX_DEFECTS; b.n_defects++) {
            draw_defect(&b, b.n_defects, false);
            flt_fault fault = flt_fault_at(draw_site(&b, flt_site_limit(b.t.netlist)), below(&b, 2));
            b.defects[b.n_defects] = (flt_acting_defect){flt_stuck_defect(fault), b.acts[b.n_defects]};
        }
        set_logic(&b);
        for (int step = 0; step < N_STEPS; step++) {
            b.on_trial = flt_fault_at(draw_site(&b, flt_site_limit(b.t.netlist)), below(&b, 2));
            REQUIRE(flt_overlay_stick(&b.die.overlay, b.on_trial), "out of memory");
            flt_die_settle(&b.die);
            check_responses(&b);
            flt_overlay_discard(&b.die.overlay);
        }
        bench_end(&b);
    }
}

static void a_loop_of_defects_ends_and_leaves_no_trace(void) {
    for (uint64_t seed = 200; seed < 200 + trial_count(40); seed++) {
        bench b;
        bench_begin(&b, seed);
        for (; b.n_defects < MAX_DEFECTS; b.n_defects++) draw_defect(&b, b.n_defects, true);
        set_logic(&b);
        b.n_defects = 0;
        set_logic(&b);
        check_responses(&b);
        bench_end(&b);
    }
}

static void a_gate_has_its_input_sites_in_order(void) {
    for (uint64_t seed = 301; seed < 301 + trial_count(20); seed += 2) {
        bench b;
        bench_begin(&b, seed);
        const flt_netlist *nl = b.t.netlist;
        for (int i = 0; i < b.t.circuit->n_nets; i++) {
            const random_net *gate = &b.t.circuit->net[i];
            const char *name = test_format("n%d", i);
            flt_net net = flt_net_find(nl, name, strlen(name));
            flt_site sites[FLT_MAX_ROW_INPUTS];
            uint32_t n = net == FLT_NONE ? 0 : flt_gate_input_sites(nl, net, sites);
            int wanted = gate->kind >= NET_BUF && gate->n_pins <= FLT_MAX_ROW_INPUTS ? gate->n_pins : 0;
            TRIAL_REQUIRE(&b.t, (int)n == wanted, "%s has %u inputs", name, n);
            for (uint32_t k = 0; k < n; k++)
                CU_ASSERT_STRING_EQUAL(flt_net_name(nl, flt_site_net(nl, sites[k])), test_format("n%d", gate->pin[k]));
        }
        bench_end(&b);
    }
}

static void a_library_cell_has_its_pins_for_inputs_unless_it_is_a_flip_flop(void) {
    const char *library = test_file(
        "cells.lib",
        "library(l) {\n"
        " cell(HA) { pin(A) { direction: input; } pin(B) { direction: input; }\n"
        "  pin(S) { direction: output; function: \"A^B\"; } pin(C) { direction: output; function: \"A&B\"; } }\n"
        " cell(AO) { pin(A) { direction: input; } pin(B) { direction: input; } pin(C) { direction: input; }\n"
        "  pin(Y) { direction: output; function: \"(A&B)|C\"; } }\n"
        " cell(FF) { ff(IQ, IQN) { clocked_on: \"CK\"; next_state: \"D\"; } pin(D) { direction: input; }\n"
        "  pin(CK) { direction: input; } pin(Q) { direction: output; function: \"IQ\"; } } }\n");
    const char *design = test_file("top.v", "module top(ck, a, b, q); input ck, a, b; output q; wire s, c, y;\n"
                                            " HA u1(.B(a), .A(b), .S(s), .C(c)); AO u2(.C(s), .A(c), .B(a), .Y(y));\n"
                                            " FF u3(.CK(ck), .D(y), .Q(q));\nendmodule\n");
    flt_netlist *nl = NULL;
    REQUIRE_OK(
        flt_netlist_read(design, &(flt_netlist_params){.libraries = &library, .n_libraries = 1}, &nl, &test_err));
    static const char *const inputs_of[][2] = {{"s", "ba"}, {"c", "ba"}, {"y", "cas"}, {"q", ""}, {"a", ""}};
    for (size_t i = 0; i < FLT_COUNT(inputs_of); i++) {
        flt_site sites[FLT_MAX_ROW_INPUTS];
        char found[FLT_MAX_ROW_INPUTS + 1] = "";
        for (uint32_t n = flt_gate_input_sites(nl, flt_net_find(nl, inputs_of[i][0], 1), sites); n-- > 0;)
            found[n] = *flt_net_name(nl, flt_site_net(nl, sites[n]));
        CU_ASSERT_STRING_EQUAL(found, inputs_of[i][1]);
    }
    flt_netlist_free(nl);
}

TEST_MAIN(TEST(a_library_cell_has_its_pins_for_inputs_unless_it_is_a_flip_flop), TEST(defects_of_all_kinds_come_and_go),
          TEST(a_trial_passes_through_the_idle_lanes_of_a_force), TEST(a_loop_of_defects_ends_and_leaves_no_trace),
          TEST(a_gate_has_its_input_sites_in_order))
