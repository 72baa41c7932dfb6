/* The structural search on circuits too wide to exhaust: its proofs against the SAT solver's, and its cubes against the
 * oracle. Behind a decompressor it is held to all streams. */
#include "atpg/sat/miter.h"
#include "atpg/search/cube.h"
#include "atpg/search/unconstrained.h"
#include "atpg/search/x_paths.h"
#include "model/fault_name.h"
#include "tests/support/oracle.h"
#include "tests/support/trial.h"

enum { MAX_CONFLICTS = 1000000 };

typedef struct {
    trial t;
    flt_circuit *circuit;
    oracle_faults *faults;
    flt_guide guide;
    flt_cube cube;
    flt_sat *sat;
} subject;

static flt_lit draw_lit(subject *s) {
    return (flt_lit)random_between(&s->t.state, 2 * FLT_FIRST_SOURCE, 2 * (int)s->circuit->first_sink - 1);
}

/* Stand-ins for the launches of transition faults, and for the restrictions that keep patterns safe. Any literal will
 * do for those, so long as all that is required is possible. */
static void add_conditions(subject *s, bool launches, bool requires) {
    enum { N_TRIES = 6 };
    flt_circuit *c = s->circuit;
    if (launches) c->launch = FLT_NEW(flt_lit, c->n_nodes);
    for (flt_node node = 0; c->launch && node < c->n_nodes; node++) c->launch[node] = draw_lit(s);
    if (requires) c->required = FLT_NEW(flt_lit, N_TRIES);
    for (unsigned i = 0; requires && c->required && i < N_TRIES; i++) {
        c->required[c->n_required] = draw_lit(s);
        flt_sat_goal goal = {c->required, c->n_required + 1, false, MAX_CONFLICTS};
        c->n_required += flt_sat_satisfy(s->sat, goal, NULL) == FLT_SAT_TEST;
    }
}

static void begin(subject *s, uint64_t seed, bool constrained) {
    trial_plan plan = {.recipe = {seed, 12, 8, 150, .luts = seed % 3 == 0, .undriven = constrained && seed % 2},
                       .x_masks = constrained && seed % 5 < 2,
                       .held_inputs = constrained && seed % 7 < 4,
                       .ignored_outputs = constrained && seed % 11 < 6};
    *s = (subject){.t = trial_begin(plan)};
    s->circuit = trial_compile(&s->t, NULL);
    s->faults = oracle_faults_new(s->t.circuit);
    s->sat = flt_sat_new(s->circuit);
    REQUIRE(s->sat, "out of memory");
    if (constrained) add_conditions(s, seed % 3 == 1, seed % 8 > 3);
    REQUIRE(flt_guide_init(&s->guide, s->circuit) && flt_cube_init(&s->cube, &s->guide), "out of memory");
}

static void end(subject *s) {
    flt_sat_free(s->sat);
    flt_cube_release(&s->cube);
    flt_guide_release(&s->guide);
    free(s->faults);
    flt_circuit_free(s->circuit);
    trial_end(&s->t);
}

static flt_fault fault_of(const subject *s, const oracle_fault *f) {
    flt_fault fault = 0;
    REQUIRE_OK(flt_fault_parse(s->t.netlist, f->name.text, strlen(f->name.text), FLT_NOWHERE, &fault, &test_err));
    return fault;
}

static uint32_t target_of(const subject *s, const oracle_fault *f) {
    return flt_fault_target(s->circuit, fault_of(s, f));
}

/* Whether three-valued simulation of a stimulus gives the launch of a target, and all that is required. */
static bool meets_conditions(const subject *s, const char *stimulus, uint32_t target) {
    const flt_circuit *c = s->circuit;
    bool *is_true = FLT_NEW(bool, 2 * (size_t)c->n_nodes);
    REQUIRE(is_true, "out of memory");
    is_true[FLT_LIT_ONE] = true;
    for (uint32_t i = 0; i < c->netlist->n_stimuli; i++)
        is_true[2 * flt_source(i) + (stimulus[i] == '0')] = stimulus[i] != 'X';
    for (flt_lit out = 2 * c->first_gate; out < 2 * c->first_sink; out += 2) {
        const flt_gate *gate = &c->gates[flt_lit_node(out)];
        bool a = is_true[gate->in[0]], not_a = is_true[gate->in[0] ^ 1];
        bool b = is_true[gate->in[1]], not_b = is_true[gate->in[1] ^ 1];
        is_true[out] = gate->is_xor ? (a && not_b) || (not_a && b) : a && b;
        is_true[out ^ 1] = gate->is_xor ? (a && b) || (not_a && not_b) : not_a || not_b;
    }
    bool met = !c->launch || is_true[flt_launching_lit(c, target)];
    for (uint32_t i = 0; i < c->n_required; i++) met &= is_true[c->required[i]];
    free(is_true);
    return met;
}

static bool detects(const subject *s, const char *stimulus, const oracle_fault *f) {
    char good[RANDOM_MAX_COLUMNS + 1], faulty[RANDOM_MAX_COLUMNS + 1];
    oracle_simulate(s->t.circuit, stimulus, NULL, 0, good);
    oracle_simulate(s->t.circuit, stimulus, &f->defect, 1, faulty);
    bool detected = false;
    for (size_t i = 0; good[i]; i++) detected |= oracle_differ(good[i], faulty[i]);
    return detected && meets_conditions(s, stimulus, target_of(s, f));
}

/* With its free bits left at X. */
static bool cube_detects(const subject *s, const oracle_fault *f) {
    char stimulus[RANDOM_MAX_NETS + 1] = "";
    for (uint32_t i = 0; i < s->t.netlist->n_stimuli; i++) stimulus[i] = "01X"[flt_cube_bit(&s->cube, i)];
    return detects(s, stimulus, f);
}

static bool sat_finds_test(const subject *s, uint32_t target, bool unconstrained) {
    return flt_sat_test(s->sat, &(flt_sat_query){target, unconstrained, MAX_CONFLICTS, NULL}, NULL) == FLT_SAT_TEST;
}

static const oracle_fault *draw_fault(subject *s) {
    return &s->faults->fault[random_between(&s->t.state, 0, s->faults->n_faults - 1)];
}

static void tests_work_and_proofs_agree_with_sat(void) {
    unsigned n_beside_x = 0, n_given_up = 0, n_missed = 0;
    for (uint64_t seed = 1; seed <= trial_count(24); seed++) {
        subject s;
        begin(&s, seed, seed % 4 > 1);
        for (unsigned i = 0; i < 100; i++) {
            const oracle_fault *f = draw_fault(&s);
            bool is_narrow = i % 4 == 0;
            flt_cube_limits limits = {MAX_CONFLICTS, is_narrow ? 3 : UINT32_MAX, i % 3 == 0};
            flt_cube_clear(&s.cube);
            flt_cube_result result = flt_cube_add(&s.cube, target_of(&s, f), limits);
            bool holds = result == FLT_CUBE_GROWN     ? cube_detects(&s, f)
                         : result == FLT_CUBE_NO_TEST ? !sat_finds_test(&s, target_of(&s, f), false)
                                                      : is_narrow || s.guide.reads_x;
            TRIAL_REQUIRE(&s.t, holds, "%s gives %d", f->name.text, result);
            if (is_narrow || !s.guide.reads_x) continue;
            n_beside_x++;
            n_given_up += result == FLT_CUBE_GAVE_UP;
            n_missed += result == FLT_CUBE_GAVE_UP && sat_finds_test(&s, target_of(&s, f), false);
        }
        end(&s);
    }
    /* What an X makes it leave to the SAT solver costs only time, but must stay the exception. */
    REQUIRE(5 * n_given_up < n_beside_x && 50 * n_missed < n_beside_x, "of %u, it gives up on %u, and %u have a test",
            n_beside_x, n_given_up, n_missed);
}

static void the_unconstrained_circuit_agrees_with_sat(void) {
    for (uint64_t seed = 1; seed <= trial_count(16); seed++) {
        subject s;
        begin(&s, seed, true);
        /* Only cell libraries give such nodes otherwise. */
        for (flt_node node = FLT_FIRST_SOURCE; node < s.circuit->first_sink; node++) {
            s.circuit->gates[node].is_assumed |= !random_between(&s.t.state, 0, 30);
            s.circuit->gates[node].is_exposed |= !random_between(&s.t.state, 0, 30);
        }
        flt_unconstrained lifted;
        flt_cube cube;
        REQUIRE(flt_unconstrained_init(&lifted, s.circuit) && flt_cube_init(&cube, &lifted.guide), "out of memory");
        for (unsigned i = 0; i < 100; i++) {
            const oracle_fault *f = draw_fault(&s);
            uint32_t target = target_of(&s, f);
            flt_cube_clear(&cube);
            flt_cube_result result = flt_cube_add(&cube, flt_unconstrained_target(&lifted, target),
                                                  (flt_cube_limits){MAX_CONFLICTS, UINT32_MAX, i % 2});
            TRIAL_REQUIRE(&s.t, result == (sat_finds_test(&s, target, true) ? FLT_CUBE_GROWN : FLT_CUBE_NO_TEST),
                          "%s gives %d", f->name.text, result);
        }
        flt_cube_release(&cube);
        flt_unconstrained_release(&lifted);
        end(&s);
    }
}

static void a_mended_completion_keeps_the_earlier_faults(void) {
    enum { N_OFFERS = 60, N_DEFERRED = 40 };
    for (uint64_t seed = 1; seed <= trial_count(24); seed++) {
        subject s;
        begin(&s, seed, seed % 4 > 1);
        for (unsigned turn = 0; turn < 10; turn++) {
            const oracle_fault *taken[N_OFFERS];
            unsigned n_taken = 0;
            flt_cube_clear(&s.cube);
            s.cube.noise = turn;
            for (unsigned i = 0; i < N_OFFERS; i++) {
                if (i == N_DEFERRED) flt_cube_justify(&s.cube);
                uint32_t target = target_of(&s, taken[n_taken] = draw_fault(&s));
                flt_cube_limits limits = {30, i % 2 ? 5 : UINT32_MAX, turn % 2};
                n_taken += (i < N_DEFERRED ? flt_cube_defer : flt_cube_add)(&s.cube, target, limits) == FLT_CUBE_GROWN;
            }
            for (unsigned i = 0; i < n_taken; i++)
                TRIAL_REQUIRE(&s.t, cube_detects(&s, taken[i]), "%s is lost", taken[i]->name.text);
        }
        end(&s);
    }
}

/* Compaction relies on this: a pattern can always be cut down to the bits for any of the faults that it detects. */
static void the_faults_of_a_model_always_fit_one_cube(void) {
    enum { N_OFFERS = 30 };
    for (uint64_t seed = 1; seed <= trial_count(24); seed++) {
        subject s;
        begin(&s, seed, seed % 4 > 1);
        const oracle_fault *taken[N_OFFERS];
        unsigned n_taken = 0;
        for (unsigned i = 0; i < N_OFFERS; i++) {
            uint32_t target = target_of(&s, taken[n_taken] = draw_fault(&s));
            n_taken += flt_cube_add(&s.cube, target, (flt_cube_limits){30, UINT32_MAX, false}) == FLT_CUBE_GROWN;
        }
        uint8_t model[RANDOM_MAX_NETS];
        for (uint32_t i = 0; i < s.t.netlist->n_stimuli; i++) {
            flt_value bit = flt_cube_bit(&s.cube, i);
            model[i] = (uint8_t)(bit == FLT_X ? random_between(&s.t.state, FLT_ZERO, FLT_X) : (int)bit);
        }
        flt_cube_clear(&s.cube);
        flt_cube_set_model(&s.cube, model);
        s.cube.noise = seed;
        for (unsigned i = n_taken; i-- > 0;) flt_cube_defer_from_model(&s.cube, target_of(&s, taken[i]));
        for (unsigned i = 0; i < N_OFFERS; i++)
            flt_cube_defer(&s.cube, target_of(&s, draw_fault(&s)), (flt_cube_limits){5, 5, false});
        if (n_taken) flt_cube_justify(&s.cube);
        for (unsigned i = 0; i < n_taken; i++)
            TRIAL_REQUIRE(&s.t, cube_detects(&s, taken[i]), "%s is lost", taken[i]->name.text);
        end(&s);
    }
}

/* Marks the nodes from which some path to an observed one passes no AND whose other input is 0. */
static void find_open_nodes(const subject *s, bool *is_open) {
    const flt_circuit *c = s->circuit;
    for (flt_node node = 0; node < c->first_sink; node++) is_open[node] = c->gates[node].observed;
    for (flt_node node = c->first_sink; node-- > c->first_gate;) {
        const flt_gate *gate = &c->gates[node];
        unsigned n_drivers = flt_lit_node(gate->in[0]) == flt_lit_node(gate->in[1]) ? 1 : 2;
        for (unsigned pin = 0; is_open[node] && pin < n_drivers; pin++)
            if (gate->is_xor || s->cube.implier.value[gate->in[!pin]] >= 0) is_open[flt_lit_node(gate->in[pin])] = true;
    }
}

static void the_x_path_check_agrees_with_a_pass_over_all_nodes(void) {
    for (uint64_t seed = 1; seed <= trial_count(8); seed++) {
        subject s;
        begin(&s, seed, false);
        const flt_implier *m = &s.cube.implier;
        flt_x_paths x_paths;
        bool *is_open = FLT_NEW(bool, s.circuit->n_nodes);
        REQUIRE(is_open && flt_x_paths_init(&x_paths, s.circuit), "out of memory");
        for (unsigned i = 0; i < 10; i++) {
            flt_cube_add(&s.cube, target_of(&s, draw_fault(&s)), (flt_cube_limits){30, UINT32_MAX, false});
            find_open_nodes(&s, is_open);
            for (flt_node node = FLT_FIRST_SOURCE; node < s.circuit->first_sink; node++) {
                uint32_t target = 2 * flt_output_line(node) + i % 2;
                bool can_excite = m->value[flt_exciting_lit(s.circuit, target)] >= 0;
                TRIAL_REQUIRE(&s.t, flt_x_paths_admit(&x_paths, m, target) == (can_excite && is_open[node]), "node %u",
                              node);
            }
        }
        flt_x_paths_release(&x_paths);
        free(is_open);
        end(&s);
    }
}

/* Behind a decompressor. A pattern is a number, with the bits of the stream and then those of the inputs. */

enum { N_INPUTS = 2, N_CHAINS = 5, N_SHIFTS = 2, N_CHANNELS = 3 };
enum { N_CELLS = N_CHAINS * N_SHIFTS, N_BITS = N_CHANNELS * N_SHIFTS, N_PATTERNS = 1 << (N_BITS + N_INPUTS) };

/* Each cell takes the XOR of a bit of the stream with the AND or the XOR of two others, and may invert that. */
typedef struct {
    unsigned bits[3];
    bool has_and, inverts;
} cell_logic;

/* Each chain has an output channel of its own, so nothing cancels. */
static flt_codec *draw_codec(uint64_t *state, bool is_linear, cell_logic *cells) {
    flt_codec sizes = {.n_chains = N_CHAINS, .n_inputs = N_CHANNELS, .n_outputs = N_CHAINS, .n_cycles = N_SHIFTS};
    flt_codec *codec = flt_codec_new(&sizes, 2 * N_CELLS, N_CHAINS);
    REQUIRE(codec, "out of memory");
    for (uint32_t chain = 0; chain < N_CHAINS; chain++) {
        codec->outlets[chain] = chain;
        codec->outlet_at[chain + 1] = chain + 1;
    }
    for (uint32_t i = 0; i < N_CELLS; i++) {
        flt_xag_term in[3];
        cells[i].has_and = !is_linear && i % 2;
        cells[i].inverts = random_chance(state, 50);
        for (unsigned k = 0; k < 3; k++)
            in[k] = flt_stream_term(cells[i].bits[k] = (unsigned)random_between(state, 0, N_BITS - 1));
        flt_xag_term pair =
            cells[i].has_and ? flt_xag_and(&codec->logic, in[1], in[2]) : flt_xag_xor(&codec->logic, in[1], in[2]);
        flt_codec_scan_in(codec, i / N_SHIFTS)[i % N_SHIFTS] =
            flt_xag_xor(&codec->logic, in[0], pair) ^ cells[i].inverts;
    }
    return codec;
}

/* A pattern as its stimulus, which ends in a NUL, and as the columns of a cube, which go on with the stream. */
typedef struct {
    char stimulus[N_INPUTS + N_CELLS + 1];
    bool columns[N_INPUTS + N_CELLS + N_BITS];
} spelled_pattern;

static spelled_pattern spell(const flt_scan *scan, const cell_logic *cells, unsigned pattern) {
    spelled_pattern p = {0};
    bool *stream = p.columns + N_INPUTS + N_CELLS;
    for (unsigned i = 0; i < N_INPUTS; i++) p.columns[i] = pattern >> (N_BITS + i) & 1;
    for (unsigned i = 0; i < N_BITS; i++) stream[i] = pattern >> i & 1;
    for (uint32_t i = 0; i < N_CELLS; i++) {
        bool a = stream[cells[i].bits[0]], b = stream[cells[i].bits[1]], c = stream[cells[i].bits[2]];
        p.columns[N_INPUTS + flt_scan_flip_flop(scan, i / N_SHIFTS, i % N_SHIFTS)] =
            a ^ (cells[i].has_and ? b && c : b != c) ^ cells[i].inverts;
    }
    for (unsigned i = 0; i < N_INPUTS + N_CELLS; i++) p.stimulus[i] = "01"[p.columns[i]];
    return p;
}

/* As add_conditions, with restrictions that one pattern is known to meet. */
static void add_conditions_that_allow(subject *s, const char *stimulus, bool launches) {
    enum { N_TRIES = 3 };
    flt_circuit *c = s->circuit;
    c->required = FLT_NEW(flt_lit, N_TRIES);
    for (unsigned i = 0; c->required && i < N_TRIES; i++) {
        c->required[c->n_required++] = draw_lit(s);
        c->n_required -= !meets_conditions(s, stimulus, 0);
    }
    add_conditions(s, launches, false);
}

static bool fits_cube(const flt_cube *cube, const spelled_pattern *p) {
    for (uint32_t i = 0; i < cube->implier.circuit->netlist->n_stimuli; i++)
        if (flt_cube_bit(cube, i) == (p->columns[i] ? FLT_ZERO : FLT_ONE)) return false;
    return true;
}

/* A cube has a stream, and each of those detects the fault. Without a cube, no stream does. */
static bool agrees_with_all_streams(const subject *s, const oracle_fault *f, flt_cube_result result,
                                    const spelled_pattern *all) {
    bool has_stream = false, has_cube = result == FLT_CUBE_GROWN;
    for (const spelled_pattern *p = all; p < all + N_PATTERNS; p++) {
        if (!fits_cube(&s->cube, p)) continue;
        has_stream = true;
        if (detects(s, p->stimulus, f) != has_cube) return false;
    }
    return has_stream && result != FLT_CUBE_GAVE_UP;
}

static void behind_a_decompressor_tests_and_proofs_agree_with_all_streams(void) {
    for (uint64_t seed = 1; seed <= trial_count(12); seed++) {
        subject s = {.t = trial_begin((trial_plan){.recipe = {seed, N_INPUTS, N_CELLS, 50, .rare_faults = true}})};
        cell_logic cells[N_CELLS];
        s.t.netlist->test_access.codec = draw_codec(&s.t.state, seed % 2, cells);
        s.circuit = trial_compile(&s.t, NULL);
        s.faults = oracle_faults_new(s.t.circuit);
        flt_scan *scan;
        REQUIRE_OK(flt_scan_new(s.t.netlist, &(flt_scan_params){.n_chains = N_CHAINS}, &scan, &test_err));
        spelled_pattern all[N_PATTERNS];
        for (unsigned i = 0; i < N_PATTERNS; i++) all[i] = spell(scan, cells, i);
        if (seed % 3) add_conditions_that_allow(&s, all[seed % N_PATTERNS].stimulus, seed % 3 == 1);
        flt_encoding encoding;
        REQUIRE(flt_encoding_init(&encoding, scan, s.circuit) && flt_guide_init(&s.guide, encoding.circuit) &&
                    flt_cube_init(&s.cube, &s.guide) && flt_encoder_init(&s.cube.encoder, &encoding),
                "out of memory");
        for (unsigned i = 0; i < 40; i++) {
            const oracle_fault *f = draw_fault(&s);
            flt_cube_clear(&s.cube);
            flt_cube_result result = flt_cube_add(&s.cube, flt_fault_target(encoding.circuit, fault_of(&s, f)),
                                                  (flt_cube_limits){MAX_CONFLICTS, UINT32_MAX, i % 2});
            TRIAL_REQUIRE(&s.t, agrees_with_all_streams(&s, f, result, all), "%s gives %d", f->name.text, result);
        }
        flt_encoding_release(&encoding);
        flt_scan_free(scan);
        end(&s);
    }
}

static void a_response_that_cannot_be_shown_leaves_no_equation(void) {
    subject s;
    begin(&s, 1, false);
    flt_scan *scan;
    flt_encoding encoding;
    flt_encoder *encoder = &s.cube.encoder;
    REQUIRE_OK(flt_scan_new(s.t.netlist, &(flt_scan_params){.n_chains = 4, .n_input_channels = 1}, &scan, &test_err));
    REQUIRE(flt_encoding_init(&encoding, scan, s.circuit) && flt_encoder_init(encoder, &encoding), "out of memory");
    uint32_t cell = s.t.netlist->n_outputs, room = flt_encoder_room(encoder);
    encoder->wants_masks = true;
    CU_ASSERT(flt_encoder_add(encoder, flt_column_bit(encoding.mask_of[cell], true)));
    CU_ASSERT_FALSE(flt_encoder_show(encoder, cell, NULL));
    CU_ASSERT_EQUAL(flt_encoder_room(encoder), room - 1);
    /* So the masks can still be turned off, which shows every chain. */
    encoder->wants_masks = false;
    CU_ASSERT(flt_encoder_show(encoder, cell, NULL));
    flt_encoding_release(&encoding);
    flt_scan_free(scan);
    end(&s);
}

TEST_MAIN(TEST(tests_work_and_proofs_agree_with_sat), TEST(the_unconstrained_circuit_agrees_with_sat),
          TEST(a_mended_completion_keeps_the_earlier_faults), TEST(the_faults_of_a_model_always_fit_one_cube),
          TEST(the_x_path_check_agrees_with_a_pass_over_all_nodes),
          TEST(behind_a_decompressor_tests_and_proofs_agree_with_all_streams),
          TEST(a_response_that_cannot_be_shown_leaves_no_equation))
