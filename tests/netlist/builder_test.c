/* The builder, driven directly: order, aliases, clocks, checks, sizes and truth tables. */
#include "base/bits.h"
#include "base/random.h"
#include "netlist/build/builder.h"
#include "netlist/build/draft.h"
#include "tests/support/netlist_checks.h"

#include <stdio.h>

static const flt_loc HERE = {"design", 1, 1};

static flt_builder *start(void) {
    flt_builder *b;
    REQUIRE_OK(flt_builder_new(&b, &test_err));
    return b;
}

static flt_netlist *finish(flt_builder *b) {
    flt_netlist *nl;
    REQUIRE_OK(flt_builder_finish(b, &nl));
    flt_builder_free(b);
    require_well_formed(nl);
    return nl;
}

/* Finishes a netlist that must have one warning. */
static void require_warning(flt_builder *b, const char *words) {
    flt_netlist *nl = finish(b);
    REQUIRE(nl->warnings.n == 1 && flt_netlist_get_warning(nl, 0, &test_err), "%zu warnings", nl->warnings.n);
    REQUIRE(test_err.line == HERE.line && strstr(test_err.message, words), "%s", test_err.message);
    flt_netlist_free(nl);
}

static flt_wire wire(flt_builder *b, const char *name) {
    flt_wire found;
    REQUIRE_OK(flt_builder_wire(b, name, strlen(name), HERE, &found));
    return found;
}

static flt_wire numbered(flt_builder *b, size_t number) {
    char name[32];
    snprintf(name, sizeof name, "n%zu", number);
    return wire(b, name);
}

static void input(flt_builder *b, const char *name) { REQUIRE_OK(flt_builder_input(b, wire(b, name), HERE)); }
static void output(flt_builder *b, const char *name) { REQUIRE_OK(flt_builder_output(b, wire(b, name), HERE)); }

static void clocked(flt_builder *b, const char *q, const char *clock) {
    flt_wire state = wire(b, q);
    REQUIRE_OK(flt_builder_flip_flop(b, state, state, HERE));
    flt_builder_clock(b, wire(b, clock), false);
}

static void alias(flt_builder *b, const char *out, const char *source) {
    flt_wire first = wire(b, out);
    REQUIRE_OK(flt_builder_alias(b, first, wire(b, source), HERE));
}

/* `second` may be NULL. */
static void gate(flt_builder *b, flt_gate_kind kind, const char *out, const char *first, const char *second) {
    flt_wire driven = wire(b, out), inputs[2] = {wire(b, first)};
    if (second) inputs[1] = wire(b, second);
    REQUIRE_OK(flt_builder_gate(b, kind, driven, inputs, second ? 2 : 1, HERE));
}

static void require_order(const flt_netlist *nl, const char *expected) {
    const char *order = "";
    for (flt_net net = 0; net < nl->n_nets; net++)
        order = test_format("%s%s%s", order, net ? " " : "", flt_net_name(nl, net));
    REQUIRE(strcmp(order, expected) == 0, "the nets are %s", order);
}

static void nets_go_stimuli_first_then_depth_first_then_the_rest(void) {
    flt_builder *b = start();
    gate(b, FLT_GATE_NOT, "dead", "y", NULL);
    REQUIRE_OK(flt_builder_flip_flop(b, wire(b, "q"), wire(b, "d"), HERE));
    gate(b, FLT_GATE_OR, "d", "left", "q");
    gate(b, FLT_GATE_NOT, "right", "a", NULL);
    gate(b, FLT_GATE_NAND, "left", "b", NULL);
    gate(b, FLT_GATE_AND, "y", "left", "right");
    input(b, "b");
    input(b, "a");
    output(b, "y");
    wire(b, "unused");
    flt_netlist *nl = finish(b);
    require_order(nl, "b a q left right y d dead");
    CU_ASSERT(nl->n_gates == 5 && nl->depth == 3 && nl->warnings.n == 0);
    CU_ASSERT_EQUAL(nl->kind[net_called(nl, "left")], FLT_GATE_NOT);
    CU_ASSERT_EQUAL(flt_net_find(nl, "unused", 6), FLT_NONE);
    flt_netlist_free(nl);
}

static void aliases_share_a_net_but_outputs_keep_their_names(void) {
    flt_builder *b = start();
    alias(b, "y", "middle");
    alias(b, "middle", "g");
    alias(b, "also_a", "a");
    alias(b, "loose", "nowhere");
    gate(b, FLT_GATE_NOT, "g", "also_a", NULL);
    input(b, "a");
    output(b, "y");
    output(b, "also_a");
    flt_netlist *nl = finish(b);
    require_order(nl, "a g");
    CU_ASSERT(net_called(nl, "y") == 1 && net_called(nl, "middle") == 1 && nl->warnings.n == 0);
    CU_ASSERT_STRING_EQUAL(flt_netlist_output_name(nl, 0), "y");
    CU_ASSERT_STRING_EQUAL(flt_netlist_output_name(nl, 1), "also_a");
    CU_ASSERT_EQUAL(flt_reader_count(nl, 0), 2);
    flt_netlist_free(nl);
}

static void a_loop_of_aliases_has_no_driver(void) {
    flt_builder *b = start();
    alias(b, "tail", "p");
    alias(b, "p", "q");
    alias(b, "q", "p");
    output(b, "tail");
    require_warning(b, "never driven");
}

static void only_what_serves_clocks_alone_is_dropped(void) {
    flt_builder *b = start();
    input(b, "clk");
    input(b, "shared");
    input(b, "idle");
    gate(b, FLT_GATE_BUF, "trunk", "clk", NULL);
    gate(b, FLT_GATE_NOT, "leaf", "trunk", NULL);
    alias(b, "twig", "leaf");
    gate(b, FLT_GATE_BUF, "shared_leaf", "shared", NULL);
    clocked(b, "p", "trunk");
    clocked(b, "q", "twig");
    clocked(b, "r", "twig");
    clocked(b, "s", "shared_leaf");
    output(b, "shared");
    flt_netlist *nl = finish(b);
    CU_ASSERT(nl->n_inputs == 1 && nl->n_gates == 0 && flt_net_find(nl, "twig", 4) == FLT_NONE);
    CU_ASSERT_STRING_EQUAL(flt_net_name(nl, 0), "idle");
    CU_ASSERT_EQUAL(nl->kind[nl->fanin[flt_response_pin(nl, 0)]], FLT_GATE_UNKNOWN); /* a clock is no data */
    flt_netlist_free(nl);
}

static void a_second_driver_names_the_file_of_the_first(void) {
    flt_builder *b = start();
    REQUIRE_OK(flt_builder_gate(b, FLT_GATE_ONE, wire(b, "y"), NULL, 0, (flt_loc){"cells.v", 70000, 1}));
    require_error(flt_builder_alias(b, wire(b, "y"), wire(b, "a"), HERE), 1, "on line 70000 of cells.v");
    flt_builder_free(b);
}

static void warnings_of_undriven_nets_end_with_a_count(void) {
    flt_builder *b = start();
    for (size_t i = 0; i < 500; i++) REQUIRE_OK(flt_builder_output(b, numbered(b, i), HERE));
    flt_netlist *nl = finish(b);
    CU_ASSERT(nl->warnings.n == 21 && nl->kind[499] == FLT_GATE_UNKNOWN);
    CU_ASSERT(flt_netlist_get_warning(nl, 20, &test_err) && strstr(test_err.message, "500 violations"));
    CU_ASSERT_FALSE(flt_netlist_get_warning(nl, 21, &test_err));
    flt_netlist_free(nl);
}

/* n0 reads n1, and so on to n<length>, and each reads the input too. */
static flt_builder *start_ladder(size_t length) {
    flt_builder *b = start();
    input(b, "a");
    output(b, "n0");
    for (size_t i = 0; i < length; i++) {
        flt_wire inputs[] = {numbered(b, i + 1), wire(b, "a")};
        REQUIRE_OK(flt_builder_gate(b, FLT_GATE_XOR, numbered(b, i), inputs, 2, HERE));
    }
    return b;
}

static void a_path_can_be_a_million_deep_and_a_net_have_a_million_readers(void) {
    flt_builder *b = start_ladder(1000000);
    input(b, "n1000000");
    flt_netlist *nl = finish(b);
    CU_ASSERT(nl->depth == 1000000 && flt_reader_count(nl, 0) == 1000000);
    flt_netlist_free(nl);
}

static void a_long_loop_is_named_by_its_start(void) {
    flt_builder *b = start_ladder(100000);
    gate(b, FLT_GATE_NOT, "n100000", "n0", NULL);
    require_warning(b, "n0 -> n100000 -> n99999 -> n99998 -> n99997 -> n99996 -> ... -> n0");
}

static void a_gate_can_have_70000_inputs_through_a_chain_of_aliases(void) {
    enum { N = 70000 };
    static flt_wire inputs[N];
    flt_builder *b = start();
    for (size_t i = 0; i < N; i++) {
        inputs[i] = numbered(b, i);
        REQUIRE_OK(flt_builder_alias(b, inputs[i], numbered(b, i + 1), HERE));
    }
    input(b, "n70000");
    REQUIRE_OK(flt_builder_gate(b, FLT_GATE_AND, wire(b, "y"), inputs, N, HERE));
    flt_netlist *nl = finish(b);
    CU_ASSERT(nl->n_nets == 2 && flt_fanin_count(nl, 1) == N && flt_reader_count(nl, 0) == N);
    flt_netlist_free(nl);
}

static flt_netlist *build_table(const uint64_t *table, size_t n_inputs) {
    flt_builder *b = start();
    flt_wire inputs[FLT_MAX_TABLE_INPUTS];
    for (size_t i = 0; i < n_inputs; i++) {
        inputs[i] = numbered(b, i);
        REQUIRE_OK(flt_builder_input(b, inputs[i], HERE));
    }
    REQUIRE_OK(flt_builder_table(b, table, wire(b, "y"), inputs, n_inputs, HERE));
    output(b, "y");
    return finish(b);
}

/* By trying every row that the stimulus allows. */
static char exact_value(const uint64_t *table, const char *stimulus, size_t n_inputs) {
    size_t known = 0, ones = 0;
    for (size_t i = 0; i < n_inputs; i++) {
        known |= (size_t)(stimulus[i] != 'X') << i;
        ones |= (size_t)(stimulus[i] == '1') << i;
    }
    for (size_t row = 0; row < (size_t)1 << n_inputs; row++)
        if ((row & known) == ones && flt_bit(table, row) != flt_bit(table, ones)) return 'X';
    return "01"[flt_bit(table, ones)];
}

/* Tries every `step`-th of the stimuli made of 0, 1 and X. */
static void require_exact(const uint64_t *table, size_t n_inputs, size_t step) {
    flt_netlist *nl = build_table(table, n_inputs);
    size_t n_stimuli = 1;
    for (size_t i = 0; i < n_inputs; i++) n_stimuli *= 3;
    for (size_t code = 0; code < n_stimuli; code += step) {
        char stimulus[FLT_MAX_TABLE_INPUTS + 1] = "", response[2] = "";
        for (size_t i = 0, rest = code; i < n_inputs; i++, rest /= 3) stimulus[i] = "01X"[rest % 3];
        respond(nl, stimulus, response);
        REQUIRE(response[0] == exact_value(table, stimulus, n_inputs), "table %#llx gives %s for %s",
                (unsigned long long)table[0], response, stimulus);
    }
    for (flt_net net = 0; net < n_inputs; net++) CU_ASSERT_EQUAL(flt_reader_count(nl, net), 1);
    CU_ASSERT_EQUAL(nl->n_gates, n_inputs > 0);
    flt_netlist_free(nl);
}

static void every_table_of_up_to_three_inputs_is_exact_under_x(void) {
    for (size_t n_inputs = 0; n_inputs <= 3; n_inputs++)
        for (uint64_t table = 0; table < 1u << (1u << n_inputs); table++) require_exact(&table, n_inputs, 1);
}

static void wider_tables_are_exact_under_x(void) {
    static uint64_t table[(1 << FLT_MAX_TABLE_INPUTS) / 64];
    for (uint64_t seed = 0; seed < 60; seed++) {
        for (size_t i = 0; i < 2; i++)
            table[i] = flt_splitmix(seed, i) & (seed % 3 ? flt_splitmix(seed, i + 2) : ~0ull);
        require_exact(table, 4 + seed % 4, 1);
    }
    for (size_t i = 0; i < FLT_COUNT(table); i++) table[i] = flt_splitmix(1, flt_popcount(i) / 3);
    require_exact(table, FLT_MAX_TABLE_INPUTS, 100003);
}

static void the_table_of_a_primitive_gives_that_primitive(void) {
    static const struct {
        uint64_t table;
        size_t n_inputs;
        flt_gate_kind kind;
    } cases[] = {{0x0, 0, FLT_GATE_ZERO}, {0x1, 0, FLT_GATE_ONE},  {0x2, 1, FLT_GATE_BUF},   {0x1, 1, FLT_GATE_NOT},
                 {0x80, 3, FLT_GATE_AND}, {0x7, 2, FLT_GATE_NAND}, {0xfffe, 4, FLT_GATE_OR}, {0x1, 2, FLT_GATE_NOR},
                 {0x96, 3, FLT_GATE_XOR}, {0x9, 2, FLT_GATE_XNOR}};
    for (size_t i = 0; i < FLT_COUNT(cases); i++) {
        flt_netlist *nl = build_table(&cases[i].table, cases[i].n_inputs);
        flt_net y = net_called(nl, "y");
        CU_ASSERT(nl->n_nets == cases[i].n_inputs + 1 && nl->kind[y] == cases[i].kind && nl->flags[y] == 0);
        flt_netlist_free(nl);
    }
}

static void a_cell_has_a_pin_even_for_an_input_that_it_ignores(void) {
    flt_netlist *nl = build_table(&(uint64_t){0x50}, 3); /* not n0, and n2 */
    flt_net y = net_called(nl, "y");
    CU_ASSERT(nl->n_complex_pins == 3 && nl->flags[y] == FLT_NET_COMPLEX_GATE && nl->depth == 1);
    for (flt_net net = 0; net < 3; net++) {
        const flt_complex_pin *pin = flt_complex_pin_find(nl, nl->pin_gate[nl->readers[nl->reader_at[net]]]);
        CU_ASSERT(pin && pin->output == y && pin->position == net && !flt_net_name(nl, pin->buffer));
    }
    CU_ASSERT_PTR_NULL(flt_complex_pin_find(nl, y));
    flt_netlist_free(nl);
}

/* The pins are only counted, as so many would take a gigabyte. */
static void pins_of_every_kind_count_towards_their_limit(void) {
    flt_builder *b = start();
    flt_wire a = wire(b, "a"), y = wire(b, "y");
    CU_ASSERT_EQUAL(flt_builder_gate(b, FLT_GATE_AND, y, &a, (size_t)FLT_MAX_PINS + 1, HERE), FLT_ERR_INPUT);
    b->pins.n = FLT_MAX_PINS - 2;
    REQUIRE_OK(flt_builder_output(b, a, HERE));
    REQUIRE_OK(flt_builder_flip_flop(b, wire(b, "q"), a, HERE));
    CU_ASSERT_EQUAL(flt_builder_output(b, y, HERE), FLT_ERR_INPUT);
    CU_ASSERT_EQUAL(flt_builder_flip_flop(b, y, a, HERE), FLT_ERR_INPUT);
    CU_ASSERT_EQUAL(flt_builder_gate(b, FLT_GATE_NOT, y, &a, 1, HERE), FLT_ERR_INPUT);
    CU_ASSERT(test_err.line == HERE.line && strstr(test_err.message, "limit of 268435456 pins"));
    flt_builder_free(b);
}

TEST_MAIN(TEST(pins_of_every_kind_count_towards_their_limit),
          TEST(nets_go_stimuli_first_then_depth_first_then_the_rest),
          TEST(aliases_share_a_net_but_outputs_keep_their_names), TEST(a_loop_of_aliases_has_no_driver),
          TEST(only_what_serves_clocks_alone_is_dropped), TEST(a_second_driver_names_the_file_of_the_first),
          TEST(warnings_of_undriven_nets_end_with_a_count),
          TEST(a_path_can_be_a_million_deep_and_a_net_have_a_million_readers), TEST(a_long_loop_is_named_by_its_start),
          TEST(a_gate_can_have_70000_inputs_through_a_chain_of_aliases),
          TEST(every_table_of_up_to_three_inputs_is_exact_under_x), TEST(wider_tables_are_exact_under_x),
          TEST(the_table_of_a_primitive_gives_that_primitive), TEST(a_cell_has_a_pin_even_for_an_input_that_it_ignores))
