/* What the tables of kinds and chain types must keep to, so that a mistake in a new row shows here first. */
#include "sim/tester/actions.h"
#include "tests/support/harness.h"
#include <faultline/diagnose.h>

#include <string.h>

static flt_span span_of(const char *text) { return (flt_span){text, strlen(text)}; }

static void no_two_kinds_answer_to_one_word(void) {
    for (flt_defect_kind a = 0; a < FLT_N_DEFECT_KINDS; a++)
        for (flt_defect_kind b = 0; b < a; b++) {
            const flt_kind_traits *ours = &flt_defect_kinds[a], *theirs = &flt_defect_kinds[b];
            REQUIRE(strcmp(ours->model, theirs->model) != 0 && strcmp(ours->campaign_word, theirs->campaign_word) != 0,
                    "%s and %s", ours->model, theirs->model);
            for (uint32_t type = 0; ours->locus == theirs->locus && type < ours->n_types; type++)
                REQUIRE(flt_kind_find_type(b, span_of(ours->types[type].word)) == FLT_NONE, "%s and %s share %s",
                        ours->model, theirs->model, ours->types[type].word);
        }
}

static void every_kind_in_the_logic_acts(void) {
    for (flt_defect_kind kind = 0; kind < FLT_N_DEFECT_KINDS; kind++) {
        const flt_kind_traits *traits = &flt_defect_kinds[kind];
        REQUIRE(traits->n_drawn_types <= traits->n_types, "%s draws a type that it lacks", traits->model);
        for (uint32_t type = 0; !flt_kind_is_in_chain(kind) && type < traits->n_types; type++)
            REQUIRE(flt_action_of(&(flt_defect){.kind = kind, .type = type}), "%s has no action", traits->model);
    }
}

static void the_numbers_of_types_go_with_their_words(void) {
    static const struct {
        flt_defect_kind kind;
        uint32_t type;
        const char *word;
    } known[] = {{FLT_DEFECT_CHAIN, FLT_CHAIN_HOLD, "hold"},    {FLT_DEFECT_BRIDGE, FLT_BRIDGE_DOM, "dom"},
                 {FLT_DEFECT_SCAN_BRIDGE, FLT_BRIDGE_OR, "or"}, {FLT_DEFECT_OPEN, FLT_OPEN_FLOATS, "open"},
                 {FLT_DEFECT_SCAN_CELL, FLT_CELL_SE1, "se1"},   {FLT_DEFECT_SCAN_CELL, FLT_CELL_IN_RESET, "reset"}};
    for (size_t i = 0; i < FLT_COUNT(known); i++)
        CU_ASSERT_EQUAL(flt_kind_find_type(known[i].kind, span_of(known[i].word)), known[i].type);
    CU_ASSERT_EQUAL(FLT_CHAIN_FLIP + 1, FLT_N_CHAIN_TYPES);
}

static void a_dual_does_the_same_to_inverted_bits(void) {
    for (flt_chain_type type = 0; type < FLT_N_CHAIN_TYPES; type++) {
        flt_chain_rule rule = flt_chain_rules[type], dual = flt_chain_rules[rule.dual];
        for (unsigned row = 0; row < 4; row++)
            REQUIRE(dual.side == rule.side && (dual.effect >> (row ^ 3) & 1) != (rule.effect >> row & 1), "%s",
                    flt_chain_type_name(type));
    }
}

static void a_model_is_described_by_its_type_if_that_says_more(void) {
    CU_ASSERT_STRING_EQUAL(flt_model_description("chain", "hold"), "a hold-time violation on a scan path");
    CU_ASSERT_STRING_EQUAL(flt_model_description("chain", NULL), "a defect on a scan path");
    CU_ASSERT_STRING_EQUAL(flt_model_description("bridge", "and"), "a bridge between two nets");
    CU_ASSERT_STRING_EQUAL(flt_model_description("transition", "other"), "a slow net or pin");
    CU_ASSERT(!flt_model_description("other", NULL) && !flt_model_description(NULL, NULL));
}

TEST_MAIN(TEST(no_two_kinds_answer_to_one_word), TEST(every_kind_in_the_logic_acts),
          TEST(the_numbers_of_types_go_with_their_words), TEST(a_dual_does_the_same_to_inverted_bits),
          TEST(a_model_is_described_by_its_type_if_that_says_more))
