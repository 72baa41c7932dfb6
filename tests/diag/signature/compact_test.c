/* The compaction, and its file. */
#include "tests/diag/signature/oracle_compactor.h"
#include "tests/support/text_buffer.h"

#include <ctype.h>
#include <string.h>

static char *oracle_words(const oracle_compactor *o, const oracle_defect *defects, int n_defects) {
    char *response = oracle_errors_of_defects(o, defects, n_defects);
    for (int j = 0; j < o->n_columns; j++) response[j] = (char)(response[j] != (o->good[j] == '1'));
    char *rows = oracle_compact(o, response);
    text_buffer text;
    int n_words = o->n_rows / 32;
    fprintf(text_begin(&text), "words %d\n", n_words);
    for (int word = 0; word < n_words; word++) {
        unsigned value = 0;
        for (int bit = 0; bit < 32; bit++) value |= (unsigned)rows[word * 32 + bit] << bit;
        fprintf(text.out, "%08x%c", value, word % 8 == 7 || word == n_words - 1 ? '\n' : ' ');
    }
    fputs("end\n", text.out);
    free(rows);
    free(response);
    return text_end(&text);
}

static char *reread(const flt_tester *tester, const char *text) {
    flt_compacted *compacted = NULL;
    REQUIRE_OK(flt_compacted_read(test_file("die", text), flt_tester_program(tester), &compacted, &test_err));
    char *again = compacted_text(compacted);
    flt_compacted_free(compacted);
    return again;
}

static void the_file_holds_the_words_of_the_oracle_and_reads_back(void) {
    for (uint64_t seed = 1; seed <= trial_count(120); seed++) {
        oracle_compactor *o = oracle_compactor_new((trial_plan){
            .recipe = {seed, .n_flip_flops = seed % 3 ? 0 : 25 + (int)(seed % 50), .undriven = seed % 5 == 0},
            .x_bits = seed % 4 == 0,
            .ignored_outputs = seed % 7 == 0});
        const oracle_defect *fault = &o->faults->fault[seed % o->faults->n_faults].defect;
        for (int n_defects = 0; n_defects <= 1; n_defects++) {
            flt_compacted *compacted = library_compact(o, fault, n_defects);
            char *text = compacted_text(compacted);
            trial_require_same_text(&o->trial, "words", oracle_words(o, fault, n_defects), strstr(text, "words"));
            trial_require_same_text(&o->trial, "read back", reread(o->bench.tester, text), text);
            free(text);
            flt_compacted_free(compacted);
        }
        oracle_compactor_free(o);
    }
}

/* 200 patterns of 5 bits. */
static diag_fixture open_tiny(void) { return bench_open("circuits/tiny.bench", 200, 2, 0); }

static flt_status compact_good_chip(const diag_fixture *bench, flt_compaction_params params,
                                    flt_compacted **compacted) {
    flt_faillog *log = bench_inject(bench, NULL, 0);
    flt_status status = flt_compacted_new(log, &params, compacted, &test_err);
    flt_faillog_free(log);
    return status;
}

static void the_prefix_counts_in_the_ratio(void) {
    static const struct {
        flt_compaction_params params;
        uint32_t n_stored_bits, n_prefix;
    } cases[] = {{{.ratio = 1}, 992, 3},
                 {{.ratio = 1, .no_prefix = true}, 992, 0},
                 {{.ratio = 1, .n_prefix = 30}, 992, 30},
                 {{.ratio = 10}, 96, 0},
                 {{0}, 32, 0}};
    diag_fixture bench = open_tiny();
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        flt_compacted *compacted = NULL;
        REQUIRE_OK(compact_good_chip(&bench, cases[i].params, &compacted));
        flt_compacted_info info = {0};
        flt_compacted_get_info(compacted, &info);
        CU_ASSERT_EQUAL(info.n_response_bits, 1000);
        CU_ASSERT_EQUAL(info.n_stored_bits, cases[i].n_stored_bits);
        CU_ASSERT_EQUAL(info.n_prefix, cases[i].n_prefix);
        flt_compacted_free(compacted);
    }
    bench_close(&bench);
}

static void what_cannot_be_stored_is_refused(void) {
    static const flt_compaction_params bad[] = {
        {.ratio = 1, .n_prefix = 31}, {.n_xors = FLT_MAX_XORS + 1}, {.seed = UINT32_MAX}, {.ratio = UINT32_MAX}};
    diag_fixture bench = open_tiny();
    flt_compacted *compacted = NULL;
    for (size_t i = 0; i < sizeof bad / sizeof *bad; i++)
        REQUIRE(compact_good_chip(&bench, bad[i], &compacted) == FLT_ERR_INPUT && !compacted, "case %zu", i);
    bench.inject.fail_limit = 1;
    flt_faillog *log = bench_inject(&bench, (const char *[]){"z/1"}, 1);
    CU_ASSERT_EQUAL(flt_compacted_new(log, NULL, &compacted, &test_err), FLT_ERR_INPUT);
    CU_ASSERT_EQUAL(flt_faillog_scatter(log, 1.5, 1, &test_err), FLT_ERR_INPUT);
    flt_faillog_free(log);
    bench_close(&bench);
}

static void a_response_with_x_or_z_is_refused(void) {
    diag_fixture bench = open_tiny();
    flt_faillog *log = bench_inject(&bench, (const char *[]){"z/1"}, 1);
    const flt_program *program = flt_tester_program(bench.tester);
    text_buffer text;
    REQUIRE_OK(flt_faillog_write(log, text_begin(&text), &test_err));
    char *lines = text_end(&text);
    flt_faillog_free(log);
    for (const char *level = "1XZ"; *level; level++) {
        lines[strlen(lines) - 2] = *level; /* the last bit that was observed */
        REQUIRE_OK(flt_faillog_parse(lines, strlen(lines), "die", program, &log, &test_err));
        flt_compacted *compacted = NULL;
        CU_ASSERT_EQUAL(flt_compacted_new(log, NULL, &compacted, &test_err), *level == '1' ? FLT_OK : FLT_ERR_INPUT);
        flt_compacted_free(compacted);
        flt_faillog_free(log);
    }
    free(lines);
    bench_close(&bench);
}

static void scattered_errors_spare_what_is_not_compared(void) {
    oracle_compactor *o = oracle_compactor_new((trial_plan){.recipe = {4}, .x_bits = true, .ignored_outputs = true});
    flt_faillog *log = bench_inject(&o->bench, NULL, 0);
    REQUIRE_OK(flt_faillog_scatter(log, 1, 1, &test_err));
    char *errors = oracle_errors_of_log(o, log);
    REQUIRE(memchr(o->good, 'X', o->n_columns), "the trial has no X");
    for (int j = 0; j < o->n_columns; j++) REQUIRE(errors[j] == (o->good[j] != 'X'), "column %d", j);
    free(errors);
    flt_faillog_free(log);
    oracle_compactor_free(o);
}

/* Nine lines of header, one of three words, and "end". */
static const char *sample_file(const diag_fixture *bench) {
    flt_compacted *compacted = NULL;
    REQUIRE_OK(compact_good_chip(bench, (flt_compaction_params){.ratio = 10}, &compacted));
    char *text = compacted_text(compacted);
    const char *kept = test_format("%s", text);
    free(text);
    flt_compacted_free(compacted);
    return kept;
}

static const char *with_line(const char *text, unsigned number, const char *line) {
    const char *start = text;
    while (--number) start = strchr(start, '\n') + 1;
    return test_format("%.*s%s%s", (int)(start - text), text, line, strchr(start, '\n'));
}

static void require_refused(const diag_fixture *bench, const char *text, unsigned line, const char *cause) {
    flt_compacted *compacted = NULL;
    flt_status status =
        flt_compacted_read(test_file("bad", text), flt_tester_program(bench->tester), &compacted, &test_err);
    REQUIRE(status == FLT_ERR_INPUT && !compacted, "this was read:\n%s", text);
    REQUIRE((!line || test_err.line == line) && strstr(test_err.message, cause), "expected '%s', got line %u: %s",
            cause, test_err.line, test_err.message);
}

static void a_bad_line_is_named_with_its_cause(void) {
    static const struct {
        unsigned number;
        const char *line, *cause;
    } cases[] = {{1, "faillog 1", "not a compacted response"},
                 {1, "compacted 2", "version 2"},
                 {2, "patterns 201", "another pattern count"},
                 {3, "width 6", "another netlist"},
                 {4, "test 1", "other patterns"},
                 {5, "ratio 0", "from 1"},
                 {5, "ratio", "one whole number"},
                 {5, "ratio 10 10", "one whole number"},
                 {5, "numxors 5", "expected 'ratio'"},
                 {6, "numxors 33", "to 32"},
                 {7, "seed 99999999999", "one whole number"},
                 {8, "prefix 3", "at most 2"},
                 {9, "words 4", "follows from the ratio"},
                 {10, "00000000 0000000 00000000", "word 2 of 3"},
                 {10, "00000000 00000000 0x000000", "word 3 of 3"},
                 {10, "00000000 00000000 00000000 00000000", "expected 'end'"},
                 {11, "end compacted 1", "one die"}};
    diag_fixture bench = open_tiny();
    const char *text = sample_file(&bench);
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++)
        require_refused(&bench, with_line(text, cases[i].number, cases[i].line), cases[i].number, cases[i].cause);
    bench_close(&bench);
}

static void a_file_that_is_cut_anywhere_is_refused(void) {
    diag_fixture bench = open_tiny();
    const char *text = sample_file(&bench);
    for (int n = 0; text[n + 1]; n++) require_refused(&bench, test_format("%.*s", n, text), 0, "");
    bench_close(&bench);
}

static void layout_and_letter_case_do_not_matter(void) {
    diag_fixture bench = open_tiny();
    const char *text = sample_file(&bench);
    text_buffer untidy;
    fputs("\xef\xbb\xbf# lot 7\r\n", text_begin(&untidy));
    for (const char *c = text; *c; c++) {
        const char *blank = c > strstr(text, "words 3\n") + strlen("words") ? "\r\n" : " \t";
        fputs(*c == '\n' ? " # note\r\n\r\n" : *c == ' ' ? blank : test_format("%c", toupper(*c)), untidy.out);
    }
    char *again = reread(bench.tester, text_end(&untidy));
    CU_ASSERT_STRING_EQUAL(again, text);
    free(again);
    free(untidy.bytes);
    bench_close(&bench);
}

TEST_MAIN(TEST(the_file_holds_the_words_of_the_oracle_and_reads_back), TEST(the_prefix_counts_in_the_ratio),
          TEST(what_cannot_be_stored_is_refused), TEST(a_response_with_x_or_z_is_refused),
          TEST(scattered_errors_spare_what_is_not_compared), TEST(a_bad_line_is_named_with_its_cause),
          TEST(a_file_that_is_cut_anywhere_is_refused), TEST(layout_and_letter_case_do_not_matter))
