/* A test program is a table of named behaviours, run by CUnit. */
#ifndef FLT_TESTS_SUPPORT_HARNESS_H
#define FLT_TESTS_SUPPORT_HARNESS_H

#include <CUnit/CUnit.h>
#include <faultline/faultline.h>

typedef struct {
    const char *name;
    void (*run)(void);
} test_case;

#define TEST(function)                                                                                                 \
    { #function, function }

/* Runs the tests whose names contain argv[1], or all of them, and reports in the Test Anything Protocol. */
int test_main(int argc, char **argv, const test_case *cases, size_t n_cases);

#define TEST_MAIN(...)                                                                                                 \
    int main(int argc, char **argv) {                                                                                  \
        static const test_case cases[] = {__VA_ARGS__};                                                                \
        return test_main(argc, argv, cases, sizeof cases / sizeof *cases);                                             \
    }

/* Ends the running test, as failed or as skipped. */
_Noreturn void test_abort(const char *file, int line, const char *format, ...) __attribute__((format(printf, 3, 4)));
_Noreturn void test_skip(const char *reason);

/* Ends the test, with a message in the manner of printf, unless the condition holds. */
#define REQUIRE(condition, ...)                                                                                        \
    ((condition) ? (void)CU_assertImplementation(CU_TRUE, __LINE__, #condition, __FILE__, "", CU_FALSE)                \
                 : test_abort(__FILE__, __LINE__, __VA_ARGS__))

/* An error struct for any call, and a check that shows it: REQUIRE_OK(flt_faults_new(nl, &faults, &test_err)). */
extern flt_error test_err;
#define REQUIRE_OK(call) REQUIRE((call) == FLT_OK, "%s:%u: %s", test_err.file, test_err.line, test_err.message)

/* The strings below last until the test ends. */

/* Writes a scratch file and gives its path. */
const char *test_file(const char *name, const char *text);
const char *test_file_bytes(const char *name, const void *bytes, size_t n_bytes);
/* The path of a public circuit, such as "iscas85/c17.bench". Skips the test unless FAULTLINE_CIRCUITS is set. */
const char *test_public_circuit(const char *name);
/* Formats in the manner of printf. */
const char *test_format(const char *format, ...) __attribute__((format(printf, 1, 2)));

#endif
