#include "tests/support/harness.h"

#include "base/memory.h"

#include <CUnit/TestRun.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

flt_error test_err = {0};

static const test_case *running;
static const char *skipped;
static jmp_buf leave_test;
static char *scratch;
static FLT_VEC(char *) strings;
static FLT_VEC(const char *) files;

void test_abort(const char *file, int line, const char *format, ...) {
    char message[4096];
    va_list args;
    va_start(args, format);
    vsnprintf(message, sizeof message, format, args);
    va_end(args);
    CU_assertImplementation(CU_FALSE, (unsigned)line, message, file, "", CU_FALSE);
    longjmp(leave_test, 1);
}

void test_skip(const char *reason) {
    skipped = reason;
    longjmp(leave_test, 1);
}

const char *test_format(const char *format, ...) {
    char *text = NULL;
    va_list args;
    va_start(args, format);
    int length = vasprintf(&text, format, args);
    va_end(args);
    if (length < 0 || !FLT_PUSH(strings, text)) abort();
    return text;
}

const char *test_file_bytes(const char *name, const void *bytes, size_t n_bytes) {
    const char *path = test_format("%s/%s", scratch, name);
    FILE *out = fopen(path, "wb");
    if (!out || fwrite(bytes, 1, n_bytes, out) != n_bytes || fclose(out) != 0 || !FLT_PUSH(files, path)) abort();
    return path;
}

const char *test_file(const char *name, const char *text) { return test_file_bytes(name, text, strlen(text)); }

const char *test_public_circuit(const char *name) {
    const char *folder = getenv("FAULTLINE_CIRCUITS");
    if (!folder || !*folder) test_skip("FAULTLINE_CIRCUITS is not set");
    return test_format("%s/%s", folder, name);
}

static void run_and_tidy(void) {
    skipped = NULL;
    if (!setjmp(leave_test)) running->run();
    while (files.n) unlink(files.at[--files.n]);
    while (strings.n) free(strings.at[--strings.n]);
}

static bool run_case(CU_pSuite suite, const test_case *test, size_t number) {
    running = test;
    CU_pTest added = CU_add_test(suite, test->name, run_and_tidy);
    bool ok = added && CU_run_test(suite, added) == CUE_SUCCESS && CU_get_number_of_failures() == 0;
    for (CU_pFailureRecord failure = CU_get_failure_list(); failure; failure = failure->pNext)
        printf("# %s:%u: %s\n", failure->strFileName, failure->uiLineNumber, failure->strCondition);
    if (ok && !skipped && CU_get_number_of_asserts() == 0) {
        puts("# the test asserts nothing");
        ok = false;
    }
    printf("%s %zu - %s%s%s\n", ok ? "ok" : "not ok", number, test->name, ok && skipped ? " # SKIP " : "",
           ok && skipped ? skipped : "");
    fflush(stdout);
    return ok;
}

int test_main(int argc, char **argv, const test_case *cases, size_t n_cases) {
    const char *temporary = getenv("TMPDIR");
    if (asprintf(&scratch, "%s/faultline-test-XXXXXX", temporary ? temporary : "/tmp") < 0 || !mkdtemp(scratch) ||
        CU_initialize_registry() != CUE_SUCCESS)
        return 2;
    CU_pSuite suite = CU_add_suite(argv[0], NULL, NULL);
    size_t n_run = 0;
    bool ok = true;
    for (size_t i = 0; i < n_cases; i++)
        if (argc < 2 || strstr(cases[i].name, argv[1])) ok &= run_case(suite, &cases[i], ++n_run);
    printf("1..%zu\n", n_run);
    CU_cleanup_registry();
    rmdir(scratch);
    free(scratch);
    free(strings.at);
    free(files.at);
    return ok ? 0 : 1;
}
