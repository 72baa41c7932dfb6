/* The virtual tester behind a codec, against a reference that moves every bit, byte for byte. */
#include "tests/support/codec_trial.h"
#include "tests/support/text_buffer.h"

#include "sim/tester/compare.h"

#include <string.h>

enum { MAX_DEFECTS = 5, DIES_PER_CIRCUIT = 8 };

typedef enum { PLAIN, SCAN_BRIDGE, NEVER_SHIFTS } shifting;

typedef struct {
    oracle_defect at[MAX_DEFECTS];
    int n;
} defect_set;

/* Defects crowd on the last chain, which is short, and at the ends. */
static void add_in_chain(codec_trial *c, defect_set *set, oracle_kind first, oracle_kind last) {
    uint64_t *state = &c->t.state;
    oracle_defect d = {.kind = (oracle_kind)random_between(state, (int)first, (int)last),
                       .value = "01"[random_chance(state, 50)]};
    d.chain = random_chance(state, 60) ? c->plan.n_chains - 1 : random_between(state, 0, c->plan.n_chains - 1);
    int top = codec_chain_length(c, d.chain) - oracle_is_cell(&d);
    d.cell = random_chance(state, 40) ? top * random_chance(state, 50) : random_between(state, 0, top);
    if (oracle_is_path_bridge(&d))
        d.net = random_between(state, random_stimulus_width(c->t.circuit), c->t.circuit->n_nets - 1);
    for (const oracle_defect *e = set->at; e < set->at + set->n; e++)
        if (e->chain == d.chain && e->cell == d.cell) return;
    set->at[set->n++] = d;
}

static defect_set draw_defects(codec_trial *c, shifting how) {
    defect_set set = {0};
    if (how == SCAN_BRIDGE) add_in_chain(c, &set, ORACLE_PATH_AND, ORACLE_PATH_NET_DOM);
    if (how == NEVER_SHIFTS) add_in_chain(c, &set, ORACLE_CELL_SE0, ORACLE_CELL_SE0);
    for (int n = random_between(&c->t.state, 0, how == PLAIN ? 3 : 1); n > 0; n--)
        add_in_chain(c, &set, ORACLE_CHAIN_SA0, ORACLE_CHAIN_FLIP);
    if (random_chance(&c->t.state, 20)) add_in_chain(c, &set, ORACLE_CELL_STUCK, ORACLE_CELL_STUCK);
    if (set.n && random_chance(&c->t.state, 60)) return set;
    int net = random_between(&c->t.state, random_stimulus_width(c->t.circuit), c->t.circuit->n_nets - 1);
    set.at[set.n++] = (oracle_defect){.kind = ORACLE_STEM, .net = net, .value = "01"[random_chance(&c->t.state, 50)]};
    return set;
}

/* Tells whether the die fails a scan pattern. */
static bool check_die(codec_trial *c, const flt_tester *tester, shifting how) {
    defect_set set = draw_defects(c, how);
    const char *names[MAX_DEFECTS], *subject = test_format("%d chains:", c->plan.n_chains);
    for (int i = 0; i < set.n; i++) {
        names[i] = test_format("%s", oracle_defect_name(c->t.circuit, &set.at[i]).text);
        subject = test_format("%s %s", subject, names[i]);
    }
    flt_inject_params params = {.no_flush = random_chance(&c->t.state, 10)};
    flt_faillog *log = NULL;
    TRIAL_REQUIRE_OK(&c->t, flt_tester_inject(tester, names, (size_t)set.n, &params, &log, &test_err));
    text_buffer text;
    REQUIRE_OK(flt_faillog_write(log, text_begin(&text), &test_err));
    char *expected = codec_oracle_log(c, set.at, set.n, !params.no_flush);
    trial_require_same_text(&c->t, subject, text_end(&text), expected);

    flt_faillog *again = NULL;
    REQUIRE_OK(flt_faillog_read(test_file("die.log", expected), flt_tester_program(tester), &again, &test_err));
    TRIAL_REQUIRE(&c->t, flt_faillog_equal(log, again), "%s reads back as another log", subject);
    bool fails = strstr(expected, "\nscan ") != NULL;
    flt_faillog_free(again);
    flt_faillog_free(log);
    free(expected);
    return fails;
}

static void check_seeds(uint64_t n_circuits, bool is_ours, shifting how) {
    uint64_t n_failing = 0;
    for (uint64_t seed = 1; seed <= trial_count(n_circuits); seed++) {
        int n_chains = 3 + (int)(seed * 5 % 8), n_flip_flops = n_chains + (int)(seed * 7 % 23);
        bool is_long = seed % 8 == 0; /* more than one block */
        codec_plan plan = {
            .circuit = {.recipe = {seed, 3, n_flip_flops, 25}, .n_patterns = 1, .x_masks = seed % 3 == 0},
            .n_chains = n_chains,
            .n_inputs = is_ours ? 1 + (int)(seed % 3) : 0,
            .n_outputs = is_ours ? 1 + (int)(seed / 3 % 3) : 0,
            .n_patterns = is_long ? 512 + (int)(seed / 8 % 2) : 1 + (int)(seed * 13 % 70)};
        codec_trial c = codec_trial_begin(plan);
        flt_tester *in_blocks = NULL;
        REQUIRE_OK(flt_tester_new_within(c.bench.circuit, c.patterns, c.bench.scan, 0, &in_blocks, &test_err));
        for (int die = 0; die < DIES_PER_CIRCUIT; die++)
            n_failing += check_die(&c, die % 2 ? in_blocks : c.bench.tester, how);
        flt_tester_free(in_blocks);
        codec_trial_end(&c);
    }
    REQUIRE(2 * n_failing > trial_count(n_circuits) * DIES_PER_CIRCUIT,
            "too few dies fail for their logs to prove anything");
}

static void defects_pass_our_codec(void) { check_seeds(40, true, PLAIN); }
static void defects_pass_a_codec_without_masks(void) { check_seeds(40, false, PLAIN); }

static void a_scan_path_bridge_sees_all_that_a_decompressor_gives(void) {
    check_seeds(9, true, SCAN_BRIDGE);
    check_seeds(9, false, SCAN_BRIDGE);
}

static void a_cell_that_never_shifts_gets_the_flushes_in_turn(void) {
    check_seeds(9, true, NEVER_SHIFTS);
    check_seeds(9, false, NEVER_SHIFTS);
}

TEST_MAIN(TEST(defects_pass_our_codec), TEST(defects_pass_a_codec_without_masks),
          TEST(a_scan_path_bridge_sees_all_that_a_decompressor_gives),
          TEST(a_cell_that_never_shifts_gets_the_flushes_in_turn))
