/* The errors that rollback follows through the MISR, against hardware that is clocked one cycle at a time. That
 * hardware has real chains and a real MISR, and the oracle for its logic. */
#include "bist/rollback/transient.h"
#include "tests/support/oracle.h"
#include "tests/support/trial.h"

enum { MAX_CELLS = 256, MAX_SESSIONS = 5, MAX_DEFECTS = 2, N_UPSETS = 12 };

typedef struct {
    trial t;
    flt_circuit *circuit;
    flt_scan *scan;
    flt_stumps *stumps;
    flt_rollback_plan plan;
    oracle_defect defects[MAX_DEFECTS];
    const char *names[MAX_DEFECTS];
    int n_defects;
} bench;

typedef struct {
    uint32_t pattern;
    int net; /* whose driver is inverted during the capture; or -1, and a cell flips */
    uint32_t chain, cell, phase;
} upset;

/* The state at the end of each session, and its latest parities, the last in bit 0. */
typedef struct {
    uint64_t signature[MAX_SESSIONS], parities[MAX_SESSIONS];
} record;

typedef struct {
    const bench *b;
    int n_defects;
    bool cells[MAX_CELLS];
    uint64_t misr, parities;
} hardware;

static bool *cells_of(hardware *h, uint32_t chain) {
    return h->cells + (h->b->stumps->chains[chain].cells - h->b->stumps->cells);
}

static bool scan_in(const flt_stumps *s, const flt_stumps_chain *chain, uint32_t pattern, uint32_t cycle) {
    uint32_t n_early = s->n_shifts - chain->length;
    if (cycle < n_early || chain->cells[cycle - n_early].stimulus == FLT_NONE) return false;
    return flt_patterns_stimulus(&s->patterns, chain->cells[cycle - n_early].stimulus, pattern / 64).ones >>
               pattern % 64 &
           1;
}

static bool leave_cell(const hardware *h, uint32_t chain, uint32_t cell, bool bit) {
    for (const oracle_defect *d = h->b->defects; d < h->b->defects + h->n_defects; d++)
        if (oracle_is_chain(d) && d->chain == (int)chain && d->cell == (int)cell) return d->kind == ORACLE_CHAIN_SA1;
    return bit;
}

static void clock_shift(hardware *h, uint32_t next_pattern, uint32_t cycle) {
    const flt_stumps *s = h->b->stumps;
    h->misr <<= 1;
    if (h->misr >> s->misr.width) h->misr ^= UINT64_C(1) << s->misr.width | s->misr.taps;
    for (uint32_t chain = 0; chain < s->n_chains; chain++) {
        bool *cells = cells_of(h, chain);
        uint32_t length = s->chains[chain].length;
        if (flt_stumps_column(s, chain, cycle) != FLT_NONE && leave_cell(h, chain, 0, cells[0]))
            h->misr ^= UINT64_C(1) << s->chains[chain].misr_input;
        for (uint32_t c = 1; c <= length; c++)
            cells[c - 1] =
                leave_cell(h, chain, c, c < length ? cells[c] : scan_in(s, &s->chains[chain], next_pattern, cycle));
    }
    h->parities = h->parities << 1 | (uint64_t)__builtin_parityll(h->misr);
}

static void invert_driver(random_circuit *c, char *stimulus, int net) {
    static const net_kind opposite[] = {
        [NET_ZERO] = NET_ONE, [NET_ONE] = NET_ZERO, [NET_BUF] = NET_NOT, [NET_NOT] = NET_BUF,
        [NET_AND] = NET_NAND, [NET_NAND] = NET_AND, [NET_OR] = NET_NOR,  [NET_NOR] = NET_OR,
        [NET_XOR] = NET_XNOR, [NET_XNOR] = NET_XOR, [NET_LUT] = NET_LUT};
    random_net *driver = &c->net[net];
    if (driver->held)
        driver->held = oracle_not(driver->held);
    else if (net < random_stimulus_width(c))
        stimulus[net] = oracle_not(stimulus[net]);
    else
        driver->kind = opposite[driver->kind];
    driver->table = ~driver->table;
}

static void clock_capture(hardware *h, int flipped_net) {
    const flt_stumps *s = h->b->stumps;
    size_t n_cells = s->scan->n_cells + s->netlist->n_inputs + s->netlist->n_outputs;
    char stimulus[MAX_CELLS] = {0};
    char response[MAX_CELLS];
    for (size_t i = 0; i < n_cells; i++)
        if (s->cells[i].stimulus != FLT_NONE) stimulus[s->cells[i].stimulus] = h->cells[i] ? '1' : '0';
    random_circuit *c = h->b->t.circuit;
    if (flipped_net >= 0) invert_driver(c, stimulus, flipped_net);
    oracle_simulate(c, stimulus, h->b->defects, h->n_defects, response);
    if (flipped_net >= 0) invert_driver(c, stimulus, flipped_net);
    for (size_t i = 0; i < n_cells; i++)
        if (s->cells[i].response != FLT_NONE) h->cells[i] = response[s->cells[i].response] == '1';
}

static record run_hardware(const bench *b, int n_defects, const upset *u) {
    hardware h = {.b = b, .n_defects = n_defects};
    record r = {0};
    for (uint32_t cycle = 0; cycle < b->stumps->n_shifts; cycle++) clock_shift(&h, 0, cycle);
    h.misr = 0;
    for (uint32_t pattern = 0; pattern < b->plan.n_patterns; pattern++) {
        bool struck = u && u->pattern == pattern;
        for (uint32_t phase = 0; phase <= b->stumps->n_shifts; phase++) {
            if (struck && u->net < 0 && u->phase == phase) cells_of(&h, u->chain)[u->cell] ^= true;
            if (phase)
                clock_shift(&h, pattern + 1, phase - 1);
            else
                clock_capture(&h, struck ? u->net : -1);
        }
        r.signature[pattern / flt_session_patterns(&b->plan)] = h.misr;
        r.parities[pattern / flt_session_patterns(&b->plan)] = h.parities;
    }
    return r;
}

static oracle_defect draw_defect(bench *b, bool in_chain) {
    uint64_t *state = &b->t.state;
    const random_circuit *c = b->t.circuit;
    if (in_chain) {
        int chain = random_between(state, 0, (int)b->scan->n_chains - 1);
        return (oracle_defect){.kind = random_chance(state, 50) ? ORACLE_CHAIN_SA0 : ORACLE_CHAIN_SA1,
                               .chain = chain,
                               .cell = random_between(state, 0, (int)flt_chain_length(b->scan, chain))};
    }
    oracle_defect defect = {.kind = random_between(state, ORACLE_BRIDGE_AND, ORACLE_BRIDGE_DOM)};
    defect.net = random_between(state, 0, c->n_nets - 1);
    defect.other = random_between(state, 0, c->n_nets - 1);
    if (random_chance(state, 50) && oracle_bridges_allowed(c, &defect, 1)) return defect;
    oracle_faults *faults = oracle_faults_new(c);
    defect = faults->fault[random_between(state, 0, faults->n_faults - 1)].defect;
    free(faults);
    const random_net *gate = &c->net[defect.net];
    int sort = random_between(state, 0, 3);
    if (sort == 0) defect.value = ORACLE_INVERSE;
    if (sort == 1 && gate->kind >= NET_BUF && gate->n_pins <= 4)
        return (oracle_defect){.kind = ORACLE_ROWS, .net = defect.net, .rows = 2};
    if (sort == 2 && defect.kind == ORACLE_BRANCH)
        return (oracle_defect){.kind = ORACLE_OPEN,
                               .net = defect.net,
                               .value = defect.value,
                               .n_cut = 1,
                               .cut = {{defect.other, defect.pin}}};
    return defect;
}

static void add_defect(bench *b, bool in_chain) {
    b->defects[b->n_defects] = draw_defect(b, in_chain);
    b->names[b->n_defects] = test_format("%s", oracle_defect_name(b->t.circuit, &b->defects[b->n_defects]).text);
    b->n_defects++;
}

static bench bench_begin(uint64_t seed) {
    bench b = {.t = trial_begin((trial_plan){.recipe = {.seed = seed, .luts = seed % 2},
                                             .n_patterns = 1,
                                             .held_inputs = seed % 3 == 0,
                                             .ignored_outputs = seed % 5 == 0})};
    uint64_t *state = &b.t.state;
    int n_flip_flops = b.t.circuit->n_flip_flops;
    b.circuit = trial_compile(&b.t, NULL);
    flt_scan_params scan = {.n_chains = n_flip_flops ? random_between(state, 1, n_flip_flops) : 0};
    TRIAL_REQUIRE_OK(&b.t, flt_scan_new(b.t.netlist, &scan, &b.scan, &test_err));

    b.plan = (flt_rollback_plan){.max_runs = 3, .prpg_width = 32, .mhz = 1};
    b.plan.n_sessions = random_between(state, 1, MAX_SESSIONS);
    b.plan.n_patterns = b.plan.n_sessions * random_between(state, 1, 20);
    b.plan.misr_width = random_between(state, 2, 20);
    flt_stumps_params stumps = {.n_patterns = b.plan.n_patterns, .seed = seed, .misr_width = b.plan.misr_width};
    TRIAL_REQUIRE_OK(&b.t, flt_stumps_new(b.scan, &stumps, &b.stumps, &test_err));
    b.plan.chain_length = b.stumps->n_shifts;
    b.plan.parity_window = random_between(state, 0, (int)flt_widest_window(&b.plan));
    return b;
}

static void bench_end(bench *b) {
    flt_stumps_free(b->stumps);
    flt_scan_free(b->scan);
    flt_circuit_free(b->circuit);
    trial_end(&b->t);
}

static flt_rollback_params params_of(const bench *b) {
    return (flt_rollback_params){.n_trials = 2, .defects = b->names, .n_defects = b->n_defects, .n_threads = 1};
}

static upset draw_upset(bench *b, bool in_cell) {
    uint64_t *state = &b->t.state;
    upset u = {.pattern = random_between(state, 0, (int)b->plan.n_patterns - 1)};
    u.net = in_cell ? -1 : random_between(state, 0, b->t.circuit->n_nets - 1);
    u.chain = random_between(state, 0, (int)b->stumps->n_chains - 1);
    u.cell = random_between(state, 0, (int)b->stumps->chains[u.chain].length - 1);
    u.phase = random_between(state, 0, (int)b->stumps->n_shifts);
    return u;
}

/* Gives whether the upset changed the last signature. */
static bool require_same_errors(const bench *b, const flt_trial_runner *runner, const record *calm, const upset *u) {
    const char *name = test_format("n%d", u->net);
    flt_transient flip = {u->pattern, flt_net_find(b->t.netlist, name, strlen(name)), FLT_NONE};
    bool flips = u->net >= 0 || flt_cell_flip(b->stumps, u->chain, u->cell, u->pattern, u->phase, &flip);
    record struck = run_hardware(b, b->n_defects, u);
    uint32_t n_patterns = flt_session_patterns(&b->plan);
    uint64_t window = (UINT64_C(1) << b->plan.parity_window) - 1;
    flt_misr_trace trace = {0};
    for (uint32_t i = 0; i < b->plan.n_sessions; i++) {
        trace = (flt_misr_trace){.error = trace.error};
        if (flips && flip.pattern / n_patterns == i) {
            REQUIRE(flt_rollback_die_flip(runner->duts, &flip, 1), "out of memory");
            flt_rollback_die_feed(runner->duts, flip.pattern % n_patterns, &runner->timing, &trace);
        }
        flt_misr_trace_finish(&trace, &runner->timing);
        TRIAL_REQUIRE(&b->t,
                      trace.error == (struck.signature[i] ^ calm->signature[i]) &&
                          !((trace.parities ^ struck.parities[i] ^ calm->parities[i]) & window),
                      "session %u differs after a flip of net %d, or of cell %u:%u in phase %u, in pattern %u", i,
                      u->net, u->chain, u->cell, u->phase, u->pattern);
    }
    return trace.error;
}

static void a_flip_leaves_the_error_that_the_clocked_hardware_has(void) {
    uint64_t n_reaching = 0;
    for (uint64_t seed = 1; seed <= trial_count(150); seed++) {
        bench b = bench_begin(seed);
        bool in_chain = b.scan->n_chains && seed % 4 == 0;
        if (in_chain) add_defect(&b, true);
        if (random_chance(&b.t.state, 60)) add_defect(&b, false);
        flt_rollback_params params = params_of(&b);
        flt_trial_runner runner;
        TRIAL_REQUIRE_OK(&b.t, flt_trial_runner_init(&runner, b.circuit, b.stumps, &b.plan, &params, &test_err));
        record calm = run_hardware(&b, b.n_defects, NULL);
        for (int i = 0; i < N_UPSETS; i++) {
            upset u = draw_upset(&b, i % 2);
            if (u.net < 0 && in_chain && (int)u.chain == b.defects[0].chain) continue;
            n_reaching += require_same_errors(&b, &runner, &calm, &u);
        }
        flt_trial_runner_release(&runner);
        bench_end(&b);
    }
    CU_ASSERT(n_reaching > 400);
}

static flt_rollback_stats expected_stats(const bench *b) {
    uint32_t run_cycles = b->plan.n_patterns / b->plan.n_sessions * (b->plan.chain_length + 1);
    record good = run_hardware(b, 0, NULL);
    record bad = run_hardware(b, b->n_defects, NULL);
    flt_rollback_stats stats = {.defect_session = FLT_NONE, .reject_session = FLT_NONE};
    uint64_t window = (UINT64_C(1) << b->plan.parity_window) - 1;
    for (uint32_t i = b->plan.n_sessions; i-- > 0;) {
        bool wrong = good.signature[i] != bad.signature[i];
        bool fails = window && i + 1 < b->plan.n_sessions ? (good.parities[i] ^ bad.parities[i]) & window : wrong;
        if (wrong || fails) stats.defect_session = i;
        if (fails) stats.reject_session = i;
    }
    bool rejected = stats.reject_session != FLT_NONE;
    uint32_t n_rollbacks = rejected ? b->plan.max_runs - 1 : 0;
    uint32_t n_runs = (rejected ? stats.reject_session + 1 : b->plan.n_sessions) + n_rollbacks;
    stats.ms = (n_runs * run_cycles + (1 + n_rollbacks) * b->plan.chain_length) / 1000.0;
    stats.yield = rejected ? 0 : 100;
    return stats;
}

static void a_defect_is_rejected_in_the_session_where_the_clocked_hardware_shows_it(void) {
    uint64_t n_late = 0;
    for (uint64_t seed = 1; seed <= trial_count(300); seed++) {
        bench b = bench_begin(seed);
        if (b.scan->n_chains && seed % 4 == 0) add_defect(&b, true);
        add_defect(&b, false);
        flt_rollback_params params = params_of(&b);
        flt_rollback_stats found = {0};
        TRIAL_REQUIRE_OK(&b.t, flt_rollback_simulate(b.circuit, b.stumps, &b.plan, &params, &found, &test_err));
        flt_rollback_stats expected = expected_stats(&b);
        TRIAL_REQUIRE(&b.t,
                      found.defect_session == expected.defect_session &&
                          found.reject_session == expected.reject_session && found.ms == expected.ms &&
                          found.yield == expected.yield,
                      "%s: sessions %u and %u in %g ms, not %u and %u in %g", b.names[0], found.defect_session,
                      found.reject_session, found.ms, expected.defect_session, expected.reject_session, expected.ms);
        n_late += found.reject_session > found.defect_session;
        bench_end(&b);
    }
    CU_ASSERT(n_late > 0);
}

TEST_MAIN(TEST(a_flip_leaves_the_error_that_the_clocked_hardware_has),
          TEST(a_defect_is_rejected_in_the_session_where_the_clocked_hardware_shows_it))
