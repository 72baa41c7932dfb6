/* Replays the fuzzer's seeds. Those named bad-* once did harm, and must be refused. The others must be accepted. */
#include "tests/fuzz/readers.h"
#include "tests/support/harness.h"

#include <glob.h>
#include <string.h>

static void replay(const fuzzed_reader *reader, const char *path) {
    test_err = (flt_error){0};
    flt_status status = reader->read(path, &test_err);
    if (strstr(path, "/bad-"))
        REQUIRE(status != FLT_OK && status != FLT_ERR_MEMORY && *test_err.message, "%s gives status %d", path, status);
    else
        REQUIRE(status == FLT_OK, "%s:%u: %s", path, test_err.line, test_err.message);
}

static void each_reader_takes_or_refuses_its_seeds(void) {
    REQUIRE_OK(fuzzed_readers_start(&test_err));
    for (const fuzzed_reader *reader = fuzzed_readers; reader->name; reader++) {
        glob_t seeds;
        REQUIRE(glob(test_format("tests/fuzz/seeds/%s/*", reader->name), 0, NULL, &seeds) == 0, "%s has no seed",
                reader->name);
        for (size_t i = 0; i < seeds.gl_pathc; i++) replay(reader, seeds.gl_pathv[i]);
        globfree(&seeds);
    }
}

TEST_MAIN(TEST(each_reader_takes_or_refuses_its_seeds))
