/* Files as people save them, and the splitting of lines into fields. */
#include "base/memory.h"
#include "parser/text/lines.h"
#include "tests/support/harness.h"

#include <string.h>
#include <zlib.h>

#define BYTES(literal) literal, sizeof(literal) - 1

static void reads_as(const void *bytes, size_t n_bytes, const char *wanted) {
    flt_text text;
    REQUIRE_OK(flt_text_read(test_file_bytes("in", bytes, n_bytes), &text, NULL, &test_err));
    REQUIRE(strcmp(text.bytes, wanted) == 0, "read '%.80s' for '%.80s'", text.bytes, wanted);
    CU_ASSERT_EQUAL(text.length, strlen(wanted));
    CU_ASSERT_EQUAL(text.bytes[text.length + 1], '\0');
    flt_text_release(&text);
}

static void path_is_refused(const char *path, const char *cause) {
    flt_text text;
    REQUIRE(flt_text_read(path, &text, NULL, &test_err) != FLT_OK, "accepted a file that is %s", cause);
    REQUIRE(strstr(test_err.message, cause), "'%s' lacks '%s'", test_err.message, cause);
    CU_ASSERT_STRING_EQUAL(test_err.file, path);
    CU_ASSERT_PTR_NULL(text.bytes);
}

static void is_refused(const void *bytes, size_t n_bytes, const char *cause) {
    path_is_refused(test_file_bytes("in", bytes, n_bytes), cause);
}

/* Gives the size of the gzip member. */
static size_t pack(const char *text, uint8_t *out, size_t capacity) {
    z_stream z = {.next_in = (Bytef *)text, .avail_in = (uInt)strlen(text), .avail_out = (uInt)capacity};
    z.next_out = out;
    REQUIRE(deflateInit2(&z, 6, Z_DEFLATED, 16 + MAX_WBITS, 8, Z_DEFAULT_STRATEGY) == Z_OK, "no deflater");
    REQUIRE(deflate(&z, Z_FINISH) == Z_STREAM_END, "no room");
    deflateEnd(&z);
    return z.total_out;
}

static void every_line_end_becomes_one_newline(void) {
    reads_as(BYTES("a\r\nb\rc\n\r\nd"), "a\nb\nc\n\nd\n");
    reads_as(BYTES("\r\ra\r"), "\n\na\n");
    reads_as(BYTES("a\r\n\x1a"), "a\n");
    reads_as(BYTES(""), "");
}

static void unicode_files_become_utf8_without_a_mark(void) {
    reads_as(BYTES("\357\273\277a\n"), "a\n");
    reads_as(BYTES("\377\376a\0\r\0\n\0"), "a\n");
    reads_as(BYTES("\376\377\0a\0\n"), "a\n");
    reads_as(BYTES("\xff\xfe"), "");
    reads_as(BYTES("\xfe\xff\x00\xb5\x20\xac\xd8\x3d\xde\x00"), "\u00b5\u20ac\U0001f600\n");
}

static void other_bytes_pass_through(void) { reads_as(BYTES("# 5 \xb5m \xe9\n"), "# 5 \xb5m \xe9\n"); }

static void damaged_utf16_is_refused(void) {
    is_refused(BYTES("\377\376a\0b"), "damaged or cut short");
    is_refused(BYTES("\xfe\xff\xd8\x3d"), "damaged or cut short");
    is_refused(BYTES("\xfe\xff\xde\x00\xde\x00"), "damaged or cut short");
}

static void concatenated_and_padded_gzip_is_read_whole(void) {
    uint8_t packed[4096] = {0};
    const char *wide = test_format("%*s\n", 500000, "two");
    size_t n = pack("one\r\n", packed, sizeof packed);
    n += pack("", packed + n, sizeof packed - n);
    n += pack(wide, packed + n, sizeof packed - n);
    reads_as(packed, n, test_format("one\n%s", wide));
    reads_as(packed, sizeof packed, test_format("one\n%s", wide));
}

static void gzip_cut_or_damaged_anywhere_is_refused(void) {
    uint8_t packed[256];
    size_t first = pack("INPUT(a)\n", packed, sizeof packed);
    size_t n = first + pack("OUTPUT(a)\n", packed + first, sizeof packed - first);
    for (size_t kept = 2; kept < n; kept++)
        if (kept != first) is_refused(packed, kept, "cut short");
    packed[n - 6] ^= 1; /* in the checksum */
    is_refused(packed, n, "damaged");
    packed[n - 6] ^= 1;
    packed[first] ^= 1;
    is_refused(packed, n, "damaged");
}

/* Many blocks, whose text outgrows the first buffer. Damage that the checksum cannot see must not change the text. */
static void no_cut_or_flipped_bit_in_a_longer_member_gives_other_text(void) {
    uint8_t packed[4096];
    const char *plain = "";
    for (unsigned i = 0; i < 100; i++) plain = test_format("%sn%u = NOT(n%u)%*s\n", plain, i * i, i, 700, "");
    size_t n = pack(plain, packed, sizeof packed);
    for (size_t at = 2; at < n; at++) {
        is_refused(packed, at, "cut short");
        packed[at] ^= (uint8_t)(1U << at % 8);
        flt_text text;
        if (flt_text_read(test_file_bytes("in", packed, n), &text, NULL, NULL) == FLT_OK)
            REQUIRE(strcmp(text.bytes, plain) == 0, "a flip in byte %zu changes the text", at);
        flt_text_release(&text);
        packed[at] ^= (uint8_t)(1U << at % 8);
    }
}

static void only_zeros_and_members_may_follow_a_member(void) {
    uint8_t packed[256] = {0};
    size_t first = pack("one\n", packed, sizeof packed), second = first + 5;
    reads_as(packed, second + pack("two\n", packed + second, sizeof packed - second), "one\ntwo\n");
    for (size_t at = first; at <= second; at += second - first) {
        memset(packed + first, 0, sizeof packed - first);
        snprintf((char *)packed + at, sizeof packed - at, "three\n");
        is_refused(packed, at + strlen("three\n"), "damaged");
        is_refused(packed, sizeof packed, "damaged"); /* Eight zeros are also how an empty member ends. */
        is_refused(packed, at + 1, "cut short");
    }
}

static void the_digest_is_of_the_unpacked_bytes_as_they_were(void) {
    static const char of_abc[] = "ba7816bf8f01cfea414140de5dae2223b00361a396177a9cb410ff61f20015ad";
    uint8_t packed[256];
    const char *paths[] = {test_file("plain", "abc"), test_file_bytes("gz", packed, pack("abc", packed, 256))};
    for (size_t i = 0; i < FLT_COUNT(paths); i++) {
        flt_text text;
        char sha256[65];
        REQUIRE_OK(flt_text_read(paths[i], &text, sha256, &test_err));
        CU_ASSERT_STRING_EQUAL(sha256, of_abc);
        flt_text_release(&text);
    }
}

static void what_is_no_text_is_refused_by_name(void) {
    path_is_refused(".", "a directory");
    path_is_refused("no/such/file", "cannot open");
    is_refused(BYTES("PK\3\4\24\0"), "not text");
    is_refused(BYTES("\3757zXZ\0"), "not text");
    is_refused(BYTES("a\0b\0"), "not text");
    is_refused(BYTES("\377\376\0\0a\0\0\0"), "not text");
    is_refused(BYTES("one\r\ntwo\0\n"), "not text");
    CU_ASSERT_EQUAL(test_err.line, 2);
}

static void a_dash_is_standard_input(void) {
    REQUIRE(freopen(test_file("in", "piped\n"), "r", stdin), "cannot redirect");
    flt_text text;
    REQUIRE_OK(flt_text_read("-", &text, NULL, &test_err));
    CU_ASSERT_STRING_EQUAL(text.name, "<stdin>");
    CU_ASSERT_STRING_EQUAL(text.bytes, "piped\n");
    flt_text_release(&text);
}

/* Lists each field as text@line:column, with a $ after a line that the file leaves open. */
static void splits_into(const char *content, bool (*take)(flt_lines *, flt_span *), const char *wanted) {
    flt_text text;
    REQUIRE_OK(flt_text_read(test_file("in", content), &text, NULL, &test_err));
    const char *found = "";
    flt_lines lines = flt_lines_of(&text);
    while (flt_lines_next(&lines)) {
        for (flt_span field; take(&lines, &field);) {
            flt_loc loc = flt_lines_loc(&lines, field.at);
            found = test_format("%s%.*s@%u:%u ", found, FLT_SHOW(field), loc.line, loc.column);
        }
        if (flt_lines_open_ended(&lines)) found = test_format("%s$", found);
    }
    CU_ASSERT_FALSE(flt_lines_next(&lines));
    flt_text_release(&text);
    REQUIRE(strcmp(found, wanted) == 0, "found '%s'", found);
}

static void fields_are_located_and_comments_passed_over(void) {
    splits_into("\n # note\n a\tbc  # d\n\ne#f\n", flt_lines_field, "a@3:2 bc@3:4 e@5:1 ");
    splits_into("FRAME# 1 #2\nend", flt_lines_name, "FRAME#@1:1 1@1:8 end@2:1 $");
    splits_into("", flt_lines_field, "");
}

static void keywords_and_numbers_must_fill_their_field(void) {
    CU_ASSERT_TRUE(flt_span_spells(flt_span_of("ScAn"), "scan"));
    CU_ASSERT_FALSE(flt_span_spells(flt_span_of("sca"), "scan"));
    CU_ASSERT_FALSE(flt_span_spells(flt_span_of("scans"), "scan"));
    CU_ASSERT_TRUE(flt_span_spells(flt_span_of("scan_1"), "SCAN_1"));
    CU_ASSERT_FALSE(flt_span_spells(flt_span_of("["), "{"));
    CU_ASSERT_FALSE(flt_span_spells(flt_span_of("a "), "a"));
    uint32_t number = 0;
    CU_ASSERT_TRUE(flt_span_index(flt_span_of("04294967294"), &number));
    CU_ASSERT_EQUAL(number, 4294967294U);
    const char *others[] = {"", "-1", "1.0", "12a", "4294967295", "18446744073709551617"};
    for (size_t i = 0; i < FLT_COUNT(others); i++) CU_ASSERT_FALSE(flt_span_index(flt_span_of(others[i]), &number));
}

TEST_MAIN(TEST(every_line_end_becomes_one_newline), TEST(unicode_files_become_utf8_without_a_mark),
          TEST(other_bytes_pass_through), TEST(damaged_utf16_is_refused),
          TEST(concatenated_and_padded_gzip_is_read_whole), TEST(gzip_cut_or_damaged_anywhere_is_refused),
          TEST(no_cut_or_flipped_bit_in_a_longer_member_gives_other_text),
          TEST(only_zeros_and_members_may_follow_a_member), TEST(the_digest_is_of_the_unpacked_bytes_as_they_were),
          TEST(what_is_no_text_is_refused_by_name), TEST(a_dash_is_standard_input),
          TEST(fields_are_located_and_comments_passed_over), TEST(keywords_and_numbers_must_fill_their_field))
