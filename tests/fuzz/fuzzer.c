/* libFuzzer's entry points. FAULTLINE_READER names the reader; scripts/fuzz runs them all. */
#include "tests/fuzz/readers.h"

#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t n_bytes);

static const fuzzed_reader *reader;
static int file;
static char path[64];

static void start(void) {
    const char *name = getenv("FAULTLINE_READER");
    for (reader = fuzzed_readers; name && reader->name && strcmp(reader->name, name) != 0;) reader++;
    flt_error err = {.message = "FAULTLINE_READER names no reader"};
    file = memfd_create("input", MFD_CLOEXEC);
    if (!name || !reader->name || file < 0 || fuzzed_readers_start(&err) != FLT_OK) {
        fprintf(stderr, "fuzzer: %s\n", err.message);
        exit(2);
    }
    snprintf(path, sizeof path, "/proc/self/fd/%d", file);
}

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t n_bytes) {
    if (!reader) start();
    if (ftruncate(file, 0) != 0 || pwrite(file, bytes, n_bytes, 0) != (ssize_t)n_bytes) abort();
    flt_error err = {0};
    flt_status status = reader->read(path, &err);
    if (status != FLT_OK && (err.status != status || !*err.message)) abort(); /* A refusal must give its cause. */
    return 0;
}
