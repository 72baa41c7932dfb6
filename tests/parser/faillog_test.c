/* Reading, writing and cutting fail logs, on test programs whose expected values are made up. */
#include "base/bits.h"
#include "base/random.h"
#include "model/faillog.h"
#include "tests/support/harness.h"

#include <string.h>

enum { N_PATTERNS = 150, N_FLIP_FLOPS = 101, N_CHAINS = 5 }; /* chain 0 has 21 cells, the others 20 */

/* Point 0 is y, which has two OUTPUT lines; point 1 is an output named chain1; point 2 is masked. Every point expects
 * 1 in pattern 0, 0 in pattern 1, X in pattern 2, and random values from there on. */
static flt_program *program_with(uint32_t n_channels) {
    const char *text = "INPUT(a)\nOUTPUT(y)\nOUTPUT(chain1)\nOUTPUT(y)\nOUTPUT(noisy)\n"
                       "y = NOT(a)\nchain1 = NOT(y)\nnoisy = NOT(y)\n";
    for (int i = 0; i < N_FLIP_FLOPS; i++) text = test_format("%sq%d = DFF(y)\n", text, i);
    flt_netlist_params masks = {.masks = (const char *[]){"noisy"}, .n_masks = 1};
    flt_scan_params chains = {.n_chains = N_CHAINS, .n_channels = n_channels};
    flt_netlist *nl;
    flt_scan *scan;
    flt_program *program;
    REQUIRE_OK(flt_netlist_read(test_file("n.bench", text), &masks, &nl, &test_err));
    REQUIRE_OK(flt_scan_new(nl, &chains, &scan, &test_err));
    REQUIRE_OK(flt_program_new(scan, N_PATTERNS, 4, &program, &test_err));
    for (size_t i = 0; i < program->n_points * program->n_words; i++) {
        size_t word = i % program->n_words;
        program->expected[i] = word ? flt_splitmix(1, i) : flt_splitmix(1, i) << 3 | 1;
        if (i / program->n_words != 2) program->compared[i] = flt_prefix_word(N_PATTERNS, word) ^ (word ? 0 : 4);
    }
    return program;
}

static void release(flt_program *program) {
    flt_scan *scan = (flt_scan *)program->scan;
    flt_netlist *nl = (flt_netlist *)program->netlist;
    flt_program_free(program);
    flt_scan_free(scan);
    flt_netlist_free(nl);
}

static flt_faillog *log_of(const flt_program *program, const char *text) {
    flt_faillog *log;
    REQUIRE_OK(flt_faillog_read(test_file("die.log", text), program, &log, &test_err));
    return log;
}

static const char *text_of(const flt_faillog *log) {
    char *bytes;
    size_t n_bytes;
    FILE *out = open_memstream(&bytes, &n_bytes);
    REQUIRE(out, "no stream");
    REQUIRE_OK(flt_faillog_write(log, out, &test_err));
    fclose(out);
    const char *text = test_format("%s", bytes);
    free(bytes);
    return text;
}

static void is_rewritten_as(const flt_program *program, const char *text, const char *wanted) {
    flt_faillog *log = log_of(program, text);
    const char *found = text_of(log);
    flt_faillog_free(log);
    REQUIRE(strcmp(found, wanted) == 0, "wrote\n%s", found);
}

static void is_refused(const flt_program *program, const char *text, uint32_t line, const char *cause) {
    flt_faillog *log;
    flt_status status = flt_faillog_read(test_file("die.log", text), program, &log, &test_err);
    REQUIRE(status == FLT_ERR_INPUT && !log, "accepted '%.200s'", text);
    REQUIRE(strstr(test_err.message, cause) && (line == FLT_NONE || test_err.line == line), "'%.200s' gave line %u: %s",
            text, test_err.line, test_err.message);
}

/* About half the bits fail, as behind stuck chains. */
static flt_faillog *random_log(const flt_program *program, uint64_t seed) {
    flt_faillog *log;
    REQUIRE_OK(flt_faillog_new(program, &log, &test_err));
    for (uint32_t point = 0; point < program->n_points; point++)
        for (size_t w = 0; w < program->n_words && flt_random(seed, point, 99) % 4; w++) {
            uint64_t bits = flt_random(seed, point, w) & program->compared[point * program->n_words + w];
            if (bits) flt_faillog_plane(log, point)[w] = bits;
        }
    return log;
}

/* The scan lines of a log, found bit by bit, with at most `limit` of them. */
static const char *plain_text_of(const flt_faillog *log, uint64_t limit) {
    const flt_program *program = log->program;
    static char text[1 << 19];
    char *end = text + sprintf(text, "faillog 1\n");
    for (uint32_t p = 0; p < N_PATTERNS; p++)
        for (uint32_t point = 0; point < program->n_points; point++) {
            if (!log->fails[point] || !flt_bit(log->fails[point], p)) continue;
            if (limit-- == 0) return test_format("%struncated %u\n", text, p);
            uint32_t channel = program->point_channel[point];
            const char *pin = program->scan->compacted ? "channel" : "chain";
            int expected = flt_bit(program->expected + point * program->n_words, p);
            end += point < 2 ? sprintf(end, "scan %u %s -", p, point ? "chain1" : "y")
                             : sprintf(end, "scan %u %s%u %u", p, pin, channel, point - program->channel_at[channel]);
            end += sprintf(end, " %d %d\n", expected, !expected);
        }
    return test_format("%s", text);
}

static void order_case_comments_and_repeats_do_not_matter(void) {
    flt_program *program = program_with(0);
    const char *text = "# wafer 7\r\nTRUNCATED 1\r\nscan 1 chain0 20 0 1\r\n\tScan\t0 CHAIN1 3 1 0# again below\r\n\r\n"
                       "scan 0 chain1 - 1 0\r\nFaillog 1\r\nscan 0 y - 1 0\r\nscan 0 chain1 3 1 0\r\n"
                       "scan 1 noisy - 1 0\r\nflush 0 chain4 2 0 1\r\nflush 0 chain0 1 1 0";
    is_rewritten_as(program, text,
                    "faillog 1\nflush 0 chain0 1 1 0\nflush 0 chain4 2 0 1\nscan 0 y - 1 0\nscan 0 chain1 - 1 0\n"
                    "scan 0 chain1 3 1 0\nscan 1 chain0 20 0 1\ntruncated 1\n");
    flt_faillog *log = log_of(program, text);
    flt_faillog_info info = {0};
    flt_faillog_get_info(log, &info);
    CU_ASSERT(info.n_flush_bits == 2 && info.n_scan_bits == 4 && info.n_failing_patterns == 2);
    CU_ASSERT(info.truncated == 1 && info.has_flush);
    flt_faillog_free(log);
    is_rewritten_as(program, "flush NONE\nfaillog 1\n", "faillog 1\nflush none\n");
    is_rewritten_as(program, "faillog 1", "faillog 1\n");
    is_refused(program, "faillog 1\nscan 0 y - 1 0\nfaillog 1\n", 3, "a second log begins here");
    release(program);
}

static void each_flush_shows_one_chain_of_a_channel(void) {
    flt_program *program = program_with(2);
    const char *text = "faillog 1\nflush 1 channel1 5 1 0\nflush 2 channel0 19 0 1\nscan 0 channel0 20 1 0\n";
    flt_faillog *log = log_of(program, text);
    CU_ASSERT_TRUE(flt_bit(log->flush_fails, 21 + 20 + 20 + 5));
    CU_ASSERT_TRUE(flt_bit(log->flush_fails, N_FLIP_FLOPS - 1));
    CU_ASSERT_STRING_EQUAL(text_of(log), text);
    flt_faillog_free(log);
    is_refused(program, "faillog 1\nflush 2 channel1 0 1 0\n", 2, "channel1 has no flush 2: its last is 1");
    is_refused(program, "faillog 1\nflush 1 channel0 20 1 0\n", 2, "no cell 20: its last is 19");
    is_refused(program, "faillog 1\nscan 0 channel2 0 1 0\n", 2, "more --channels");
    is_refused(program, "faillog 1\nscan 0 chain0 0 1 0\n", 2, "leave out --channels");
    release(program);
}

static void logs_are_cut_and_written_as_a_bit_by_bit_walk_would(void) {
    for (uint64_t seed = 0; seed < 40; seed++) {
        flt_program *program = program_with(seed % 2 * 2);
        flt_faillog *log = random_log(program, seed);
        flt_faillog_info info = {0};
        flt_faillog_get_info(log, &info);
        uint64_t edges[] = {0, 1, info.n_scan_bits - 1, info.n_scan_bits};
        uint64_t limit = seed < 8 ? edges[seed / 2] : flt_splitmix(seed, 0) % info.n_scan_bits;
        const char *wanted = plain_text_of(log, limit);
        REQUIRE_OK(flt_faillog_truncate(log, limit, &test_err));
        REQUIRE(strcmp(text_of(log), wanted) == 0, "seed %d: another text", (int)seed);
        flt_faillog *again = log_of(program, wanted);
        REQUIRE(flt_faillog_equal(log, again), "seed %d: read back another log", (int)seed);
        for (uint32_t point = 0; point < program->n_points; point++)
            REQUIRE(!log->fails[point] == !again->fails[point], "seed %d: an empty plane", (int)seed);
        flt_faillog_free(again);
        flt_faillog_free(log);
        release(program);
    }
}

static void logs_are_equal_only_if_they_say_the_same(void) {
    static const char *const lines[] = {
        "", "flush none", "truncated 3", "flush 0 chain4 19 0 1", "scan 0 y - 1 0", "scan 1 y - 0 1"};
    flt_program *program = program_with(0);
    for (size_t i = 0; i < FLT_COUNT(lines); i++)
        for (size_t j = 0; j < FLT_COUNT(lines); j++) {
            flt_faillog *a = log_of(program, test_format("faillog 1\n%s\n", lines[i]));
            flt_faillog *b = log_of(program, test_format("faillog 1\n%s\n", lines[j]));
            CU_ASSERT_PTR_NOT_NULL(flt_faillog_plane(a, 7));
            CU_ASSERT_EQUAL(flt_faillog_equal(a, b), i == j);
            flt_faillog_free(a);
            flt_faillog_free(b);
        }
    release(program);
}

static void a_bad_line_is_refused_with_its_number_and_cause(void) {
    static const char *const cases[][2] = {
        {"scan 0 z - 1 0", "no output 'z'; the log is likely for another netlist"},
        {"scan 0 chain5 0 1 0", "the last scan pin is chain4; the log was likely made with more --chains"},
        {"scan 0 channel0 0 1 0", "give --channels"},
        {"scan 0 chain1 20 1 0", "no cell 20: its last is 19; the log was likely made with fewer --chains"},
        {"scan 150 y - 1 0", "no pattern 150: the last is 149"},
        {"truncated 150", "no pattern 150"},
        {"scan 1 chain2 4 1 0", "expects 1 at chain2 cell 4 in pattern 1, but the good circuit gives 0"},
        {"scan 2 y - 1 0", "gives X"},
        {"flush 0 chain0 2 1 0", "wrong end"},
        {"flush 1 chain0 0 1 0", "no flush 1"},
        {"flush 0 y - 1 0", "chainN or channelN"},
        {"flush none", "both 'flush none' and"},
        {"truncated 8", "truncated at pattern 9"},
        {"scan 0 y - 1 1", "both 1"},
        {"scan 0 y - 1 U", "0, 1, X or Z as the observed value, found 'U'"},
        {"scan 0 y 3 1 0", "'-' for the cell"},
        {"scan 0 y - 1", "ends too soon"},
        {"scan 0 y - 1 0 0", "the end of the line"},
        {"scan 4294967296 y - 1 0", "a pattern number"},
        {"INPUT(a)", "a line of a fail log"},
        {"faillog 2", "newer release"},
    };
    flt_program *program = program_with(0);
    for (size_t i = 0; i < FLT_COUNT(cases); i++)
        is_refused(program, test_format("faillog 1\nflush 0 chain0 0 1 0\ntruncated 9\n%s\n", cases[i][0]), 4,
                   cases[i][1]);
    is_refused(program, "", 0, "empty");
    is_refused(program, "scan 0 y - 1 0\n", 0, "version line is missing");
    release(program);
}

static void a_log_that_stops_inside_a_line_is_refused(void) {
    flt_program *program = program_with(0);
    const char *line = "scan 0 chain1 13 1 0";
    for (int kept = 1; line[kept]; kept++)
        is_refused(program, test_format("faillog 1\n%.*s", kept, line), 2, "middle of a line");
    flt_faillog *log = random_log(program, 1);
    const char *text = plain_text_of(log, 1000);
    is_refused(program, test_format("%.*s", (int)strlen(text) - 2, text), 1002, "middle of a line");
    flt_faillog_free(log);
    release(program);
}

typedef struct {
    uint32_t pattern_offset, chain_offset, cell_offset;
    bool reversed;
    uint32_t cell_turn, n_flipped; /* rotates the chains; inverts the first values of the output */
    const char *cause;
} mistake;

/* A log in which y and a cell of chain 1 fail in each pattern, as a tester with that mistake would write it. */
static const char *mistaken_log(const flt_program *program, const mistake *m) {
    const char *text = "faillog 1\n";
    for (uint32_t p = 3; p < 100; p++) {
        uint32_t cell = p % 20, written = ((m->reversed ? 19 - cell : cell) + m->cell_turn) % 20 + m->cell_offset;
        int at_output = flt_bit(program->expected, p) ^ (p - 3 < m->n_flipped);
        int at_cell = flt_bit(program->expected + flt_program_point(program, 1, cell) * program->n_words, p);
        text = test_format("%sscan %u y - %d %d\nscan %u chain%u %u %d %d\n", text, p + m->pattern_offset, at_output,
                           !at_output, p + m->pattern_offset, 1 + m->chain_offset, written, at_cell, !at_cell);
    }
    return text;
}

static void the_whole_log_tells_the_cause_of_a_misfit(void) {
    static const mistake mistakes[] = {
        {.reversed = true, .cause = "fits if its cells are counted from the other end"},
        {.cell_offset = 1, .cause = "fits if its cells count from 1"},
        {.pattern_offset = 1, .cause = "fits if its patterns count from 1"},
        {.chain_offset = 1, .cause = "fits if its chains or channels count from 1"},
        {.cell_turn = 7, .cause = "the primary outputs fit, so the log was likely made with other --chains"},
        {.n_flipped = 50, .cause = "other patterns, another --seed or another netlist"},
        {.n_flipped = 1, .cause = "nearly all other lines fit"},
    };
    flt_program *program = program_with(0);
    flt_faillog_free(log_of(program, mistaken_log(program, &(mistake){0})));
    for (size_t i = 0; i < FLT_COUNT(mistakes); i++)
        is_refused(program, mistaken_log(program, &mistakes[i]), FLT_NONE, mistakes[i].cause);
    release(program);
}

static void x_and_z_are_kept_compared_and_cut(void) {
    flt_program *program = program_with(0);
    const char *text = "faillog 1\nflush 0 chain0 1 1 Z\nflush 0 chain4 2 0 X\nscan 0 y - 1 X\nscan 0 chain1 3 1 0\n"
                       "scan 1 y - 0 Z\n";
    is_rewritten_as(program, text, text);
    flt_faillog *log = log_of(program, text);
    flt_faillog_info info = {0};
    flt_faillog_get_info(log, &info);
    CU_ASSERT(info.n_flush_bits == 2 && info.n_scan_bits == 3 && info.n_unknown_bits == 4);
    REQUIRE_OK(flt_faillog_truncate(log, 2, &test_err));
    flt_faillog_get_info(log, &info);
    CU_ASSERT_EQUAL(info.n_unknown_bits, 3);
    flt_faillog_free(log);
    for (const char *a = "0XZ"; *a; a++)
        for (const char *b = "0XZ"; *b; b++) {
            flt_faillog *one = log_of(program, test_format("faillog 1\nscan 0 y - 1 %c\n", *a));
            flt_faillog *other = log_of(program, test_format("faillog 1\nscan 0 y - 1 %c\n", *b));
            CU_ASSERT_EQUAL(flt_faillog_equal(one, other), *a == *b);
            flt_faillog_free(one);
            flt_faillog_free(other);
        }
    release(program);
}

static void a_lot_is_not_read_as_one_die(void) {
    flt_program *program = program_with(0);
    is_rewritten_as(program, "die,pattern,pin\n4,0,y\n", "faillog 1\nflush none\nscan 0 y - 1 0\n");
    is_refused(program, "die,pattern,pin\n4,0,y\n5,1,y\n", 3, "a second die, '5'");
    release(program);
}

static void a_write_that_fails_is_reported(void) {
    flt_program *program = program_with(0);
    flt_faillog *log = log_of(program, "faillog 1\nscan 0 y - 1 0\n");
    char small[12];
    FILE *out = fmemopen(small, sizeof small, "w");
    REQUIRE(out, "no stream");
    CU_ASSERT_EQUAL(flt_faillog_write(log, out, NULL), FLT_ERR_IO);
    fclose(out);
    flt_faillog_free(log);
    release(program);
}

TEST_MAIN(TEST(order_case_comments_and_repeats_do_not_matter), TEST(each_flush_shows_one_chain_of_a_channel),
          TEST(logs_are_cut_and_written_as_a_bit_by_bit_walk_would), TEST(logs_are_equal_only_if_they_say_the_same),
          TEST(a_bad_line_is_refused_with_its_number_and_cause), TEST(a_log_that_stops_inside_a_line_is_refused),
          TEST(the_whole_log_tells_the_cause_of_a_misfit), TEST(x_and_z_are_kept_compared_and_cut),
          TEST(a_lot_is_not_read_as_one_die), TEST(a_write_that_fails_is_reported))
