/* The virtual tester's logs against the oracle's, byte for byte, and against chains worked by hand. */
#include "tests/support/oracle_tester.h"
#include "tests/support/text_buffer.h"
#include "tests/support/trial.h"

#include "base/bits.h"
#include "model/faillog.h"
#include "model/patterns.h"
#include "sim/tester/compare.h"
#include "sim/tester/injected.h"

#include <string.h>

enum { MAX_DEFECTS = 13 };

typedef struct {
    oracle_defect at[MAX_DEFECTS];
    int n;
    uint64_t intermittent; /* a bit for each; it counts only in the logic */
} defect_set;

/* Defects are drawn by sort, which is finer than the oracle's kind. */
typedef enum { STUCK, BRIDGE, FLIP, ROWS, OPEN, CHAIN, CELL_STUCK, CELL_SE1, CELL_SE0, N_SORTS } sort;

/* The most defects of each kind on one die, and the options of the test. */
typedef struct {
    int n_stuck, n_bridges, n_chain;
    bool channels, fail_limit, x, constraints, scan_bridge;
    unsigned sorts; /* a bit for each that may be drawn beside those */
    int n_sorted;
} mix;

static char *library_log(const flt_tester *tester, const char *const *names, size_t n_names,
                         const flt_inject_params *params) {
    flt_faillog *log = NULL;
    REQUIRE(flt_tester_inject(tester, names, n_names, params, &log, &test_err) == FLT_OK, "%s", test_err.message);
    text_buffer text;
    REQUIRE_OK(flt_faillog_write(log, text_begin(&text), &test_err));
    flt_faillog_free(log);
    return text_end(&text);
}

static bool share_place(const oracle_defect *d, const oracle_defect *e) {
    if ((oracle_is_chain(d) || oracle_is_cell(d)) && (oracle_is_chain(e) || oracle_is_cell(e)))
        return e->chain == d->chain && e->cell == d->cell;
    if (e->kind != d->kind || e->net != d->net) return false;
    if (oracle_is_stuck(e))
        return e->other == d->other && e->pin == d->pin && (e->value == ORACLE_INVERSE) == (d->value == ORACLE_INVERSE);
    for (int i = 0; i < d->n_cut; i++)
        for (int k = 0; k < e->n_cut; k++)
            if (d->cut[i].gate == e->cut[k].gate && d->cut[i].pin == e->cut[k].pin) return true;
    return d->rows & e->rows;
}

static void add_unless_site_is_taken(defect_set *set, oracle_defect d) {
    for (const oracle_defect *e = set->at; e < set->at + set->n; e++)
        if (share_place(&d, e)) return;
    set->at[set->n++] = d;
}

static oracle_defect draw_bridge(trial *t) {
    oracle_defect d = {.kind = (oracle_kind)random_between(&t->state, ORACLE_BRIDGE_AND, ORACLE_BRIDGE_DOM)};
    d.net = random_between(&t->state, 0, t->circuit->n_nets - 1);
    d.other = random_between(&t->state, 0, t->circuit->n_nets - 1);
    return d;
}

static oracle_defect draw_chain_defect(trial *t, const oracle_tester *reference) {
    oracle_defect d = {.kind = (oracle_kind)random_between(&t->state, ORACLE_CHAIN_SA0, ORACLE_CHAIN_HOLD)};
    d.chain = random_between(&t->state, 0, reference->n_chains - 1);
    d.cell = random_between(&t->state, 0, oracle_chain_length(reference, d.chain));
    return d;
}

/* Adds one that no defect so far rules out, if it finds any. */
static void add_scan_bridge(trial *t, const oracle_tester *reference, defect_set *set) {
    for (int tries = 0, n = set->n; set->n == n && tries < 20; tries++) {
        oracle_defect d = draw_chain_defect(t, reference);
        d.kind = (oracle_kind)random_between(&t->state, ORACLE_PATH_AND, ORACLE_PATH_NET_DOM);
        d.net = random_between(&t->state, 0, t->circuit->n_nets - 1);
        int own = t->circuit->n_inputs - 1 - d.cell;
        for (int chain = 0; chain <= d.chain; chain++) own += oracle_chain_length(reference, chain);
        bool taken = d.net == own;
        for (const oracle_defect *e = set->at; e < set->at + n; e++)
            taken |= oracle_is_bridge(e) && (e->net == d.net || e->other == d.net);
        if (!taken) add_unless_site_is_taken(set, d);
    }
}

/* Often one that the die has a defect on already, as that is where the order of defects shows. */
static int draw_net(trial *t, const defect_set *set) {
    if (!set->n || random_chance(&t->state, 60)) return random_between(&t->state, 0, t->circuit->n_nets - 1);
    const oracle_defect *d = &set->at[random_between(&t->state, 0, set->n - 1)];
    return random_chance(&t->state, 50) ? d->net : d->other;
}

static oracle_defect draw_site(trial *t, const oracle_faults *faults, int net) {
    const oracle_fault *f;
    do f = &faults->fault[random_between(&t->state, 0, faults->n_faults - 1)];
    while (f->defect.net != net);
    return f->defect;
}

/* It cuts nothing if the net has no readers. */
static oracle_defect draw_open(trial *t, int net, int other) {
    const random_circuit *c = t->circuit;
    oracle_defect d = {
        .kind = ORACLE_OPEN, .net = net, .other = other, .value = "01!~~"[random_between(&t->state, 0, 4)]};
    for (int gate = -1; gate < c->n_nets; gate++)
        for (int pin = 0; pin < (gate < 0 ? c->n_outputs : c->net[gate].n_pins); pin++)
            if ((gate < 0 ? c->output : c->net[gate].pin)[pin] == net && d.n_cut < ORACLE_MAX_CUT &&
                random_chance(&t->state, 60))
                d.cut[d.n_cut++] = (oracle_reader){gate, pin};
    return d;
}

/* False if the draw makes no defect. */
static bool draw_sort(trial *t, const oracle_tester *reference, const oracle_faults *faults, const defect_set *set,
                      sort s, oracle_defect *d) {
    int net = draw_net(t, set), other = draw_net(t, set), n_pins = t->circuit->net[net].n_pins;
    *d = s < CHAIN ? draw_site(t, faults, net) : draw_chain_defect(t, reference);
    switch (s) {
    case BRIDGE: *d = (oracle_defect){.kind = draw_bridge(t).kind, .net = net, .other = other}; return true;
    case FLIP: d->value = ORACLE_INVERSE; return true;
    case OPEN: *d = draw_open(t, net, other); return d->n_cut;
    case ROWS:
        if (t->circuit->net[net].kind < NET_BUF || n_pins > FLT_MAX_ROW_INPUTS) return false;
        *d = (oracle_defect){.kind = ORACLE_ROWS, .net = net};
        for (int i = 0; i < 3; i++) d->rows |= UINT64_C(1) << random_between(&t->state, 0, (1 << n_pins) - 1);
        return true;
    case CHAIN: d->kind = random_chance(&t->state, 40) ? ORACLE_CHAIN_FLIP : d->kind; return true;
    case STUCK: return true;
    default:
        d->kind = s == CELL_STUCK ? ORACLE_CELL_STUCK : s == CELL_SE0 ? ORACLE_CELL_SE0 : ORACLE_CELL_SE1;
        d->value = "01"[net % 2];
        return d->cell < oracle_chain_length(reference, d->chain);
    }
}

static int draw_count(trial *t, int most) { return most ? random_between(&t->state, 1, most) : 0; }

static defect_set draw_defects(trial *t, const oracle_tester *reference, const oracle_faults *faults, mix m) {
    defect_set set = {.intermittent = m.sorts ? random_next(&t->state) : 0};
    for (int left = draw_count(t, m.n_stuck); left > 0; left--)
        add_unless_site_is_taken(&set, faults->fault[random_between(&t->state, 0, faults->n_faults - 1)].defect);
    for (int left = draw_count(t, m.n_bridges), tries = 0; left > 0 && tries < 20; tries++) {
        set.at[set.n] = draw_bridge(t);
        if (!oracle_bridges_allowed(t->circuit, set.at, set.n + 1)) continue;
        set.n++;
        left--;
    }
    for (int left = reference->n_chains ? draw_count(t, m.n_chain) : 0; left > 0; left--)
        add_unless_site_is_taken(&set, draw_chain_defect(t, reference));
    for (int n = set.n + draw_count(t, m.n_sorted), tries = 0; set.n < n && tries < 200; tries++) {
        sort s = (sort)random_between(&t->state, 0, N_SORTS - 1);
        if (m.sorts >> s & 1 && draw_sort(t, reference, faults, &set, s, &set.at[set.n]) &&
            oracle_bridges_allowed(t->circuit, set.at, set.n + 1))
            add_unless_site_is_taken(&set, set.at[set.n]);
    }
    if (m.scan_bridge) add_scan_bridge(t, reference, &set);
    return set;
}

enum { MAX_WORDS = 80 };

/* Gives some defects in the logic a probability. The oracle is told the patterns in which the library lets them act. */
static const char *name_defect(const trial *t, const flt_tester *tester, oracle_defect *d, bool may_rest,
                               uint64_t *acts) {
    const char *name = test_format("%s", oracle_defect_name(t->circuit, d).text);
    if (oracle_is_chain(d) || oracle_is_cell(d)) return name;
    if (may_rest) name = test_format("%s@0.4", name);
    flt_defect parsed;
    TRIAL_REQUIRE_OK(t, flt_defect_parse(tester->scan, name, &parsed, &test_err));
    flt_acting_defect *drawn = flt_draw_activity((flt_injected){&parsed, 1, 0}, 0, MAX_WORDS);
    REQUIRE(drawn && t->rows.n_patterns <= 64 * MAX_WORDS, "no room for the draws");
    if (drawn->acts) d->acts = memcpy(acts, drawn->acts, MAX_WORDS * sizeof *acts);
    free(drawn);
    return name;
}

/* Tells whether the die fails a scan pattern. */
static bool check_die(const trial *t, const flt_tester *tester, const oracle_tester *reference, const defect_set *set) {
    const char *names[MAX_DEFECTS];
    oracle_defect defects[MAX_DEFECTS];
    uint64_t acts[MAX_DEFECTS][MAX_WORDS];
    const char *subject = test_format("%d chains, %d channels, limit %d,", reference->n_chains, reference->n_channels,
                                      reference->fail_limit);
    for (int i = 0; i < set->n; i++) {
        defects[i] = set->at[i];
        names[i] = name_defect(t, tester, &defects[i], set->intermittent >> i & 1, acts[i]);
        subject = test_format("%s %s", subject, names[i]);
    }
    flt_inject_params params = {.fail_limit = (uint64_t)reference->fail_limit, .no_flush = reference->no_flush};
    char *expected = oracle_tester_log(reference, defects, set->n);
    trial_require_same_text(t, subject, library_log(tester, names, (size_t)set->n, &params), expected);
    bool fails = strstr(expected, "\nscan ") != NULL;
    free(expected);
    return fails;
}

typedef struct {
    flt_circuit *circuit;
    flt_scan *scan;
    flt_tester *tester;
} fixture;

static fixture fixture_new(flt_circuit *circuit, const flt_netlist *netlist, const flt_patterns *patterns, int n_chains,
                           int n_channels) {
    fixture r = {.circuit = circuit};
    flt_scan_params params = {.n_chains = (uint32_t)n_chains, .n_channels = (uint32_t)n_channels};
    REQUIRE_OK(flt_scan_new(netlist, &params, &r.scan, &test_err));
    REQUIRE_OK(flt_tester_new(circuit, patterns, r.scan, &r.tester, &test_err));
    return r;
}

static void fixture_free(fixture *r) {
    flt_tester_free(r->tester);
    flt_scan_free(r->scan);
    flt_circuit_free(r->circuit);
}

static const char *draw_kernel(trial *t) {
    int n_kernels = 0;
    while (flt_kernel_name((size_t)n_kernels)) n_kernels++;
    return flt_kernel_name((size_t)random_between(&t->state, 0, n_kernels - 1));
}

enum { DIES_PER_CIRCUIT = 6 };

/* Gives the number of dies that fail. */
static int check_circuit(uint64_t seed, mix m) {
    trial_plan plan = {.recipe = {.seed = seed, .luts = seed % 3 == 0, .undriven = m.x && seed % 4 == 0}};
    if (m.n_chain || m.channels || m.sorts) plan.recipe.n_flip_flops = 1 + (int)(seed * 7 % (seed % 8 ? 24 : 150));
    /* The oracle simulates the whole circuit on every cycle. */
    bool is_clocked = m.scan_bridge || m.sorts >> CELL_SE0 & 1;
    if (is_clocked) plan.recipe.n_flip_flops = 1 + (int)(seed * 7 % 16);
    if (is_clocked) plan.n_patterns = seed % 10 ? 1 + (int)(seed * 13 % 70) : 512 + (int)(seed / 10 % 2);
    plan.x_bits = m.x && seed % 5;
    plan.x_masks = m.x && seed % 5 < 2;
    plan.held_inputs = plan.ignored_outputs = m.constraints;
    trial t = trial_begin(plan);
    oracle_tester reference = {.circuit = t.circuit, .patterns = &t.rows};
    reference.n_chains = draw_count(&t, t.circuit->n_flip_flops < 6 ? t.circuit->n_flip_flops : 6);
    reference.n_channels = m.channels ? draw_count(&t, reference.n_chains) : 0;
    fixture r = fixture_new(trial_compile(&t, draw_kernel(&t)), t.netlist, t.patterns, reference.n_chains,
                            reference.n_channels);
    oracle_faults *faults = oracle_faults_new(t.circuit);
    int n_failing = 0;
    for (int die = 0; die < DIES_PER_CIRCUIT; die++) {
        defect_set set = draw_defects(&t, &reference, faults, m);
        reference.no_flush = reference.n_chains && random_chance(&t.state, 10);
        reference.fail_limit = m.fail_limit ? draw_count(&t, die % 2 ? 8 : 1000) : 0;
        n_failing += check_die(&t, r.tester, &reference, &set);
    }
    free(faults);
    fixture_free(&r);
    trial_end(&t);
    return n_failing;
}

static void check_seeds(uint64_t first_seed, mix m) {
    uint64_t n_circuits = trial_count(30), n_failing = 0;
    for (uint64_t i = 0; i < n_circuits; i++) n_failing += (uint64_t)check_circuit(first_seed + i, m);
    REQUIRE(3 * n_failing > n_circuits * DIES_PER_CIRCUIT, "too few dies fail for their logs to prove anything");
}

/* Intermittent chain defects too, which the oracle cannot draw. */
static void blocks_give_the_log_of_all_patterns_at_once(void) {
    int n_failing = 0, n_dies = 0;
    for (uint64_t seed = 1; seed <= trial_count(24); seed++) {
        static const int lengths[] = {513, 1024, 2049, 4200};
        trial t = trial_begin((trial_plan){.recipe = {.seed = seed, .n_flip_flops = 9, .undriven = seed % 5 == 0},
                                           .n_patterns = lengths[seed % 4],
                                           .x_bits = seed % 3 == 0});
        oracle_tester reference = {.circuit = t.circuit, .patterns = &t.rows, .n_chains = draw_count(&t, 4)};
        fixture r =
            fixture_new(trial_compile(&t, NULL), t.netlist, t.patterns, reference.n_chains, (int)(seed / 4 % 2));
        flt_tester *in_blocks = NULL;
        REQUIRE_OK(flt_tester_new_within(r.circuit, t.patterns, r.scan, 0, &in_blocks, &test_err));
        oracle_faults *faults = oracle_faults_new(t.circuit);
        for (int die = 0; die < DIES_PER_CIRCUIT; die++, n_dies++) {
            mix m = {.n_stuck = 2, .n_bridges = 2, .n_chain = die % 3, .scan_bridge = die % 2};
            if (die >= 4) m.sorts = ~0U, m.n_sorted = 6;
            defect_set set = draw_defects(&t, &reference, faults, m);
            const char *names[MAX_DEFECTS];
            for (int i = 0; i < set.n; i++) {
                bool at_random = oracle_is_chain(&set.at[i]) && !oracle_is_path_bridge(&set.at[i]) && i % 2;
                names[i] = test_format("%s%s", oracle_defect_name(t.circuit, &set.at[i]).text, at_random ? "@0.4" : "");
            }
            char *whole = library_log(r.tester, names, (size_t)set.n, NULL);
            trial_require_same_text(&t, "in blocks", library_log(in_blocks, names, (size_t)set.n, NULL), whole);
            n_failing += strstr(whole, "\nscan ") != NULL;
            free(whole);
        }
        CU_ASSERT(flt_tester_block(in_blocks).n_words < flt_tester_block(r.tester).n_words);
        free(faults);
        flt_tester_free(in_blocks);
        fixture_free(&r);
        trial_end(&t);
    }
    CU_ASSERT(2 * n_failing > n_dies);
}

static void one_stuck_at_defect(void) { check_seeds(1000, (mix){.n_stuck = 1}); }

static void several_stuck_at_defects(void) { check_seeds(2000, (mix){.n_stuck = 6}); }

static void bridges(void) { check_seeds(3000, (mix){.n_bridges = 3}); }

static void bridges_among_stuck_nets(void) { check_seeds(4000, (mix){.n_stuck = 6, .n_bridges = 4}); }

static void one_chain_defect_of_any_type(void) { check_seeds(5000, (mix){.n_chain = 1}); }

static void several_chain_defects(void) { check_seeds(6000, (mix){.n_chain = 6}); }

static void chain_and_logic_defects(void) { check_seeds(7000, (mix){.n_stuck = 2, .n_bridges = 1, .n_chain = 2}); }

static void channels_xor_their_chains(void) { check_seeds(8000, (mix){.n_stuck = 2, .n_chain = 3, .channels = true}); }

static void a_fail_limit_cuts_the_log(void) {
    check_seeds(9000, (mix){.n_stuck = 2, .n_chain = 1, .fail_limit = true});
}

static void x_is_never_logged(void) {
    check_seeds(10000, (mix){.n_stuck = 3, .n_bridges = 2, .x = true});
    check_seeds(11000, (mix){.n_chain = 3, .x = true});
}

static void every_option_works_with_the_others(void) {
    check_seeds(12000, (mix){3, 2, 3, true, true, true, true, false, 0, 0});
}

static void a_scan_path_bridge_acts_on_every_cycle(void) {
    check_seeds(14000, (mix){.scan_bridge = true});
    check_seeds(15000, (mix){.scan_bridge = true, .x = true});
}

static void a_scan_path_bridge_works_with_other_defects(void) {
    check_seeds(16000, (mix){.n_stuck = 3, .n_bridges = 2, .scan_bridge = true});
    check_seeds(17000, (mix){.n_chain = 4, .scan_bridge = true});
    check_seeds(18000, (mix){2, 2, 3, true, true, true, true, true, 0, 0});
}

static void each_sort_of_defect_alone(void) {
    for (sort s = 0; s < N_SORTS; s++)
        check_seeds(20000 + 1000 * s, (mix){.sorts = 1U << s, .n_sorted = 1, .channels = s % 2});
}

static void up_to_ten_defects_of_any_sorts(void) {
    check_seeds(30000, (mix){.sorts = (1U << CHAIN) - 1, .n_sorted = 10});
    check_seeds(31000, (mix){.sorts = (1U << CELL_SE0) - 1, .n_sorted = 10, .channels = true});
    check_seeds(32000, (mix){.sorts = (1U << CELL_SE0) - 1, .n_sorted = 10, .x = true, .constraints = true});
}

static void the_same_cycle_by_cycle(void) {
    check_seeds(33000, (mix){.sorts = ~0U, .n_sorted = 10});
    check_seeds(34000, (mix){.sorts = (1U << CELL_SE0) - 1, .n_sorted = 9, .scan_bridge = true});
    check_seeds(
        35000,
        (mix){.sorts = ~0U, .n_sorted = 9, .channels = true, .fail_limit = true, .x = true, .scan_bridge = true});
}

/* Without LUTs: one that ignores a pin is no path, and the oracle goes by the wiring alone. */
static void a_bridge_or_an_open_is_refused_if_it_closes_a_loop(void) {
    for (uint64_t seed = 13000; seed < 13000 + trial_count(20); seed++) {
        trial t = trial_begin((trial_plan){.recipe = {.seed = seed, .n_flip_flops = 3}, .n_patterns = 4});
        fixture r = fixture_new(trial_compile(&t, NULL), t.netlist, t.patterns, 1, 0);
        for (int i = 0; i < 50; i++) {
            oracle_defect bridge = draw_bridge(&t), open = draw_open(&t, bridge.net, bridge.other);
            if (open.n_cut && oracle_follows(&open)) bridge = open;
            const char *name = test_format("%s", oracle_defect_name(t.circuit, &bridge).text);
            flt_status expected = oracle_bridges_allowed(t.circuit, &bridge, 1) ? FLT_OK : FLT_ERR_INPUT;
            flt_faillog *log = NULL;
            TRIAL_REQUIRE(&t, flt_tester_inject(r.tester, &name, 1, NULL, &log, &test_err) == expected,
                          "%s should be %s", name, expected == FLT_OK ? "accepted" : "refused");
            flt_faillog_free(log);
        }
        fixture_free(&r);
        trial_end(&t);
    }
}

/* In the worked examples, bits are written with cell 11 first. */
enum { CELLS = 12 };

/* One chain whose loaded bits show at the outputs, and whose captured bits come from the inputs. */
static void make_open_chain(random_circuit *c) {
    *c = (random_circuit){.n_inputs = CELLS, .n_flip_flops = CELLS, .n_nets = 2 * CELLS, .n_outputs = CELLS};
    for (int i = 0; i < CELLS; i++) {
        c->net[CELLS + i] = (random_net){.kind = NET_FLIP_FLOP, .n_pins = 1, .pin = {i}};
        c->output[i] = CELLS + i;
    }
}

typedef struct {
    oracle_kind kind;
    int cell;
    const char *load, *loaded, *capture, *unloaded, *flushed;
} example;

static void log_cells(FILE *out, const char *test, const char *expected, const char *observed) {
    for (int cell = 0, i = CELLS - 1; cell < CELLS; cell++, i--)
        if (expected[i] != observed[i]) fprintf(out, "%s 0 chain0 %d %c %c\n", test, cell, expected[i], observed[i]);
}

static char *example_log(const example *e) {
    text_buffer text;
    FILE *out = text_begin(&text);
    fputs("faillog 1\n", out);
    log_cells(out, "flush", "001100110011", e->flushed);
    for (int i = 0; i < CELLS; i++)
        if (e->load[i] != e->loaded[i]) fprintf(out, "scan 0 n%d - %c %c\n", CELLS + i, e->load[i], e->loaded[i]);
    log_cells(out, "scan", e->capture, e->unloaded);
    return text_end(&text);
}

static void check_example(const example *e) {
    static random_circuit chain;
    make_open_chain(&chain);
    char row[2 * CELLS + 1];
    snprintf(row, sizeof row, "%s%s", e->capture, e->load);
    trial t = {.circuit = &chain, .rows = {.n_patterns = 1, .width = 2 * CELLS, .rows = row}};
    REQUIRE_OK(flt_netlist_read(trial_file("chain.bench", random_circuit_bench(&chain)), NULL, &t.netlist, &test_err));
    REQUIRE_OK(flt_patterns_read(test_file("chain.patterns", row), t.netlist, &t.patterns, &test_err));
    fixture r = fixture_new(trial_compile(&t, NULL), t.netlist, t.patterns, 1, 0);
    oracle_tester reference = {.circuit = &chain, .patterns = &t.rows, .n_chains = 1};
    oracle_defect defect = {.kind = e->kind, .cell = e->cell};
    const char *name = test_format("%s", oracle_defect_name(&chain, &defect).text);
    char *expected = example_log(e);
    trial_require_same_text(&t, name, library_log(r.tester, &name, 1, NULL), expected);
    trial_require_same_text(&t, test_format("the oracle, %s", name), oracle_tester_log(&reference, &defect, 1),
                            expected);
    free(expected);
    fixture_free(&r);
    flt_patterns_free(t.patterns);
    flt_netlist_free(t.netlist);
}

static const example examples[] = {
    {ORACLE_CHAIN_SA1, 3, "001110011010", "001110011111", "101011101000", "111111111000", "111111111111"},
    {ORACLE_CHAIN_SA0, 3, "111111111111", "111111111000", "111111111111", "000000000111", "000000000000"},
    {ORACLE_CHAIN_SA0, 0, "111111111111", "111111111111", "111111111111", "000000000000", "000000000000"},
    {ORACLE_CHAIN_SA0, 12, "111111111111", "000000000000", "111111111111", "111111111111", "000000000000"},
    {ORACLE_CHAIN_SLOW_RISE, 6, "001110011011", "001110010011", "101011001000", "000011001000", "001000100011"},
    {ORACLE_CHAIN_SLOW_FALL, 6, "001110011010", "001110111110", "101010101000", "111110101000", "011101110111"},
    {ORACLE_CHAIN_SLOW, 6, "001110011011", "001110110111", "101011001000", "010111001000", "011001100111"},
    {ORACLE_CHAIN_FAST_RISE, 6, "001111001000", "001111101100", "001010001000", "001111001000", "001110111011"},
    {ORACLE_CHAIN_FAST_FALL, 6, "001110111011", "001110011001", "101101101000", "100100101000", "000100010001"},
    {ORACLE_CHAIN_HOLD, 6, "001111011010", "001111101101", "101011101000", "110101101000", "000110011001"},
};

static void chains_worked_by_hand(void) {
    for (size_t i = 0; i < sizeof examples / sizeof *examples; i++) check_example(&examples[i]);
}

/* A design with all that belongs to it. */
typedef struct {
    flt_netlist *netlist;
    flt_patterns *patterns;
    fixture fixture;
} design;

static design design_read(const char *path, flt_netlist_params params, const char *rows) {
    design d = {0};
    REQUIRE_OK(flt_netlist_read(path, &params, &d.netlist, &test_err));
    REQUIRE_OK(flt_patterns_read(test_file("design.patterns", rows), d.netlist, &d.patterns, &test_err));
    return d;
}

static void design_set_up(design *d, int n_chains, int n_channels) {
    flt_circuit *circuit = NULL;
    REQUIRE_OK(flt_circuit_new(d->netlist, NULL, &circuit, &test_err));
    d->fixture = fixture_new(circuit, d->netlist, d->patterns, n_chains, n_channels);
}

static void design_free(design *d) {
    fixture_free(&d->fixture);
    flt_patterns_free(d->patterns);
    flt_netlist_free(d->netlist);
}

static void require_scan_lines(const design *d, const char *first, const char *second, const char *lines) {
    flt_inject_params params = {.no_flush = true};
    char *text = library_log(d->fixture.tester, (const char *[]){first, second}, second ? 2 : 1, &params);
    const char *found = test_format("%s", text);
    free(text);
    REQUIRE(!strcmp(found, test_format("faillog 1\nflush none\n%s", lines)), "%s gives\n%sand not\n%s", first, found,
            lines);
}

/* The chain of the examples in library cells, with an inverter after scan-in and perhaps one before scan-out. */
static const char *inverting_chain(bool inverts_twice) {
    const char *ports = "", *body = "INVX1 first (si, s12);\n";
    for (int cell = CELLS - 1; cell >= 0; cell--) {
        ports = test_format("%s, input d%d, output y%d", ports, cell, cell);
        body = test_format("%sSDFFXL r%d (.D(d%d), .SI(s%d), .SE(se), .CK(clk), .Q(s%d));\nBUFXL u%d (s%d, y%d);\n",
                           body, cell, cell, cell + 1, cell, cell, cell, cell);
    }
    return test_file("chain.v",
                     test_format("module m (input clk, se, si, output so%s);\n%s%s last (s0, so);\nendmodule\n", ports,
                                 body, inverts_twice ? "INVX1" : "BUFXL"));
}

/* A defect acts on the bits that the cells hold, so inverters at the ends change only what the pin shows. */
static void the_examples_hold_in_chains_that_invert(void) {
    flt_netlist_params params = {.libraries = (const char *[]){"tests/netlist/cells/generic.v"},
                                 .n_libraries = 1,
                                 .masks = (const char *[]){"so"},
                                 .n_masks = 1};
    for (const example *e = examples; e < examples + sizeof examples / sizeof *examples; e++)
        for (int way = 0; e->cell < CELLS && way < 4; way++) {
            int twice = way % 2, n_channels = way / 2;
            const char *lines = "";
            for (int i = 0; i < CELLS; i++)
                if (e->load[i] != e->loaded[i])
                    lines = test_format("%sscan 0 y%d - %c %c\n", lines, CELLS - 1 - i, e->load[i], e->loaded[i]);
            for (int cell = 0, i = CELLS - 1; cell < CELLS; cell++, i--)
                if (e->capture[i] != e->unloaded[i])
                    lines = test_format("%sscan 0 %s %d %c %c\n", lines, n_channels ? "channel0" : "chain0", cell,
                                        e->capture[i] ^ twice, e->unloaded[i] ^ twice);
            design d = design_read(inverting_chain(twice), params, test_format("%s%s", e->capture, e->load));
            design_set_up(&d, 0, n_channels);
            oracle_name name = oracle_defect_name(NULL, &(oracle_defect){.kind = e->kind, .cell = e->cell});
            require_scan_lines(&d, name.text, NULL, lines);
            design_free(&d);
        }
}

/* Two chains of one cell share a channel, and the second inverts. It captures b, so the channel gives a XNOR b. */
static void a_channel_takes_the_inverse_from_a_chain_that_inverts(void) {
    const char *path = test_file("two.v", "module m (input clk, se, si0, si1, a, b, output so0, so1);\n"
                                          "SDFFXL r0 (.D(a), .SI(si0), .SE(se), .CK(clk), .Q(so0));\n"
                                          "SDFFXL r1 (.D(b), .SI(si1), .SE(se), .CK(clk), .Q(q));\n"
                                          "INVX1 last (q, so1);\nendmodule\n");
    flt_netlist_params params = {.libraries = (const char *[]){"tests/netlist/cells/generic.v"}, .n_libraries = 1};
    design d = design_read(path, params, "1000\n1100\n");
    design_set_up(&d, 0, 1);
    require_scan_lines(&d, "a/0", NULL, "scan 0 channel0 0 0 1\nscan 1 channel0 0 1 0\n");
    /* Each chain is flushed with the same bit. */
    uint8_t scan_bits[2 * 3], flush_bits[2];
    REQUIRE_OK(flt_program_to_arrays(flt_tester_program(d.fixture.tester), &(flt_array){scan_bits, 2, 3},
                                     &(flt_array){flush_bits, 2, 1}, &test_err));
    CU_ASSERT_EQUAL(flush_bits[0] + flush_bits[1], FLT_BIT_0 + FLT_BIT_1);
    design_free(&d);
}

static void a_stuck_pin_overrides_its_stuck_net(void) {
    const char *path = test_file("pins.bench", "INPUT(a)\nINPUT(b)\nOUTPUT(y)\ny = AND(a, b)\n");
    design d = design_read(path, (flt_netlist_params){.all_pins = true}, "01\n11\n");
    design_set_up(&d, 0, 0);
    require_scan_lines(&d, "a/0", "a->y/1", "scan 0 y - 0 1\n");
    require_scan_lines(&d, "a->y/1", "a/0", "scan 0 y - 0 1\n");
    design_free(&d);
}

/* As in STIL, where an X among the expected values means that the tester does not look. The cells are unloaded
 * together, and the second is masked in pattern 1 and the first in pattern 2. */
static void a_channel_is_masked_by_any_of_its_cells(void) {
    const char *path = test_file("two.bench", "INPUT(a)\nINPUT(b)\nOUTPUT(b)\np = DFF(a)\nq = DFF(b)\n");
    design d = design_read(path, (flt_netlist_params){0}, "1000 010\n1000 01X\n1000 0X0\n1000 X10\n");
    d.patterns->has_masks = true;
    design_set_up(&d, 2, 1);
    require_scan_lines(&d, "a/0", NULL, "scan 0 channel0 0 1 0\nscan 3 channel0 0 1 0\n");
    design_free(&d);
}

/* n3 is an X-masked buffer on one branch of n0. With n1 stuck, its X reaches the output n4. */
static void a_stuck_input_does_not_get_through_an_x_mask(void) {
    static random_circuit c = {.n_inputs = 3, .n_nets = 6, .n_outputs = 2, .output = {4, 5}};
    c.net[3] = (random_net){.kind = NET_BUF, .n_pins = 1, .pin = {0}, .x_masked = true};
    c.net[4] = (random_net){.kind = NET_AND, .n_pins = 2, .pin = {3, 1}};
    c.net[5] = (random_net){.kind = NET_XOR, .n_pins = 3, .pin = {0, 1, 2}};
    trial t = trial_begin((trial_plan){.recipe.seed = 19000, .circuit = &c, .n_patterns = 16});
    fixture r = fixture_new(trial_compile(&t, NULL), t.netlist, t.patterns, 0, 0);
    defect_set set = {
        {{ORACLE_BRANCH, .net = 0, .other = 3, .value = '1'}, {ORACLE_STEM, .net = 1, .value = '1'}}, 2, 0};
    CU_ASSERT(check_die(&t, r.tester, &(oracle_tester){.circuit = &c, .patterns = &t.rows}, &set));
    fixture_free(&r);
    trial_end(&t);
}

/* Each bridge is harmless alone. Together, a feeds b, which is tied to c, which feeds d, which is tied to a. */
static void two_bridges_are_refused_if_they_close_a_loop_together(void) {
    const char *path = test_file("loop.bench", "INPUT(a)\nINPUT(c)\nOUTPUT(b)\nOUTPUT(d)\nb = NOT(a)\nd = NOT(c)\n");
    design d = design_read(path, (flt_netlist_params){0}, "00\n");
    design_set_up(&d, 0, 0);
    require_scan_lines(&d, "a~d:and", NULL, "scan 0 d - 1 0\n");
    require_scan_lines(&d, "b~c:and", NULL, "scan 0 b - 1 0\n");
    flt_faillog *log = NULL;
    CU_ASSERT_EQUAL(
        flt_tester_inject(d.fixture.tester, (const char *[]){"a~d:and", "b~c:and"}, 2, NULL, &log, &test_err),
        FLT_ERR_INPUT);
    CU_ASSERT_PTR_NOT_NULL(strstr(test_err.message, "loop"));
    design_free(&d);
}

static void defects_that_contradict_each_other_are_refused(void) {
    static const char *const cases[][3] = {{"a:flip", "a:flip@0.5", "flips the same site"},
                                           {"y:rows=01+10", "y:rows=10", "one of these rows"},
                                           {"a->y+p:open0", "a->p:open1", "one of these readers"},
                                           {"chain0:1:se0", "chain0:1:se1", "can have only one"},
                                           {"q->y:open~b", "a->b:open~y", "close a loop"}};
    const char *text = "INPUT(a)\nOUTPUT(y)\nOUTPUT(b)\np = DFF(a)\nq = DFF(p)\ny = AND(a, q)\nb = NOT(a)\n";
    design d = design_read(test_file("pairs.bench", text), (flt_netlist_params){0}, "000\n");
    design_set_up(&d, 1, 0);
    for (size_t i = 0; i < FLT_COUNT(cases); i++) {
        flt_faillog *log = NULL;
        free(library_log(d.fixture.tester, cases[i], 1, NULL));
        CU_ASSERT_EQUAL(flt_tester_inject(d.fixture.tester, cases[i], 2, NULL, &log, &test_err), FLT_ERR_INPUT);
        REQUIRE(strstr(test_err.message, cases[i][2]), "%s", test_err.message);
    }
    design_free(&d);
}

static bool unload_fails(const flt_faillog *log, int chain, int cell, int pattern) {
    uint32_t point = flt_program_point(log->program, (uint32_t)chain, (uint32_t)cell);
    return log->fails[point] && flt_bit(log->fails[point], (size_t)pattern);
}

/* Two chains unload ones through sa0@0.3, so a bit fails with probability 0.3, and any two bits with 0.09. Over 6,144
 * bits the standard deviations are 0.006 and 0.004. */
static void intermittent_defects_act_on_each_bit_independently(void) {
    enum { N_PATTERNS = 512 };
    static const struct {
        int chain, cell, pattern;
        double share;
    } partners[] = {{0, 0, 0, 0.3}, {1, 0, 0, 0.09}, {0, 1, 0, 0.09}, {0, 0, 1, 0.09}, {0, 0, 64, 0.09}};
    const char *text = "INPUT(a)\nOUTPUT(a)\n";
    for (int i = 0; i < 2 * CELLS; i++) text = test_format("%sq%d = DFF(a)\n", text, i);
    text_buffer rows;
    FILE *out = text_begin(&rows);
    for (int p = 0; p < N_PATTERNS; p++) fprintf(out, "1%0*d\n", 2 * CELLS, 0);
    char *ones = text_end(&rows);
    design d = design_read(test_file("ones.bench", text), (flt_netlist_params){0}, ones);
    free(ones);
    design_set_up(&d, 2, 0);
    flt_faillog *log = NULL;
    REQUIRE_OK(flt_tester_inject(d.fixture.tester, (const char *[]){"chain0:0:sa0@0.3", "chain1:0:sa0@0.3"}, 2, NULL,
                                 &log, &test_err));
    for (size_t i = 0; i < sizeof partners / sizeof *partners; i++) {
        int n_both = 0;
        for (int cell = 0; cell < CELLS; cell++)
            for (int p = 0; p < N_PATTERNS; p++)
                n_both += unload_fails(log, 0, cell, p) &&
                          unload_fails(log, partners[i].chain, (cell + partners[i].cell) % CELLS,
                                       (p + partners[i].pattern) % N_PATTERNS);
        CU_ASSERT_DOUBLE_EQUAL((double)n_both / (CELLS * N_PATTERNS), partners[i].share, 0.025);
    }
    flt_faillog_free(log);
    design_free(&d);
}

TEST_MAIN(TEST(blocks_give_the_log_of_all_patterns_at_once), TEST(chains_worked_by_hand), TEST(one_stuck_at_defect),
          TEST(several_stuck_at_defects), TEST(bridges), TEST(bridges_among_stuck_nets),
          TEST(one_chain_defect_of_any_type), TEST(several_chain_defects), TEST(chain_and_logic_defects),
          TEST(channels_xor_their_chains), TEST(a_fail_limit_cuts_the_log), TEST(x_is_never_logged),
          TEST(every_option_works_with_the_others), TEST(a_scan_path_bridge_acts_on_every_cycle),
          TEST(a_scan_path_bridge_works_with_other_defects), TEST(a_bridge_or_an_open_is_refused_if_it_closes_a_loop),
          TEST(the_examples_hold_in_chains_that_invert), TEST(a_channel_takes_the_inverse_from_a_chain_that_inverts),
          TEST(a_stuck_pin_overrides_its_stuck_net), TEST(a_channel_is_masked_by_any_of_its_cells),
          TEST(a_stuck_input_does_not_get_through_an_x_mask),
          TEST(two_bridges_are_refused_if_they_close_a_loop_together), TEST(each_sort_of_defect_alone),
          TEST(up_to_ten_defects_of_any_sorts), TEST(the_same_cycle_by_cycle),
          TEST(defects_that_contradict_each_other_are_refused),
          TEST(intermittent_defects_act_on_each_bit_independently))
