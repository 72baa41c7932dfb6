#include "cli/os/alloc.h"

#include "cli/os/message.h"

#include <stdatomic.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static void (*escape)(void);

void flt_out_of_memory_divert(void (*way_out)(void)) { escape = way_out; }

_Noreturn void flt_out_of_memory(void) {
    if (escape) escape();
    /* Only one thread may call exit. Any other waits for the end. */
    static atomic_flag exiting = ATOMIC_FLAG_INIT;
    while (atomic_flag_test_and_set(&exiting)) pause();
    fputs("faultline: error: out of memory\n", stderr);
    exit(FLT_EXIT_ERROR);
}

void *flt_must(void *allocated) {
    if (!allocated) flt_out_of_memory();
    return allocated;
}

void *flt_must_alloc(size_t count, size_t size) { return flt_must(calloc(count ? count : 1, size)); }

char *flt_vformat(const char *format, va_list args) {
    char *text = NULL;
    if (vasprintf(&text, format, args) < 0) flt_out_of_memory();
    return text;
}

char *flt_format(const char *format, ...) {
    va_list args;
    va_start(args, format);
    char *text = flt_vformat(format, args);
    va_end(args);
    return text;
}

/* It is on the heap, and appending does not escape, so that a stream which an escape leaves open does no harm. */
struct flt_memstream_text {
    char *at; /* NULL once memory has run out */
    size_t length, capacity;
};

/* Not open_memstream, which drops text silently when it cannot grow. */
static ssize_t append(void *cookie, const char *bytes, size_t n_bytes) {
    struct flt_memstream_text *text = cookie;
    if (text->at && text->length + n_bytes >= text->capacity) {
        text->capacity = 2 * (text->length + n_bytes) + 1;
        char *grown = realloc(text->at, text->capacity);
        if (!grown) free(text->at);
        text->at = grown;
    }
    if (!text->at) return 0;
    memcpy(text->at + text->length, bytes, n_bytes);
    text->length += n_bytes;
    text->at[text->length] = '\0';
    return (ssize_t)n_bytes;
}

FILE *flt_memstream_open(flt_memstream *memstream) {
    memstream->text = flt_must_alloc(1, sizeof *memstream->text);
    *memstream->text = (struct flt_memstream_text){.at = flt_must_alloc(1, 1), .capacity = 1};
    memstream->stream = flt_must(fopencookie(memstream->text, "w", (cookie_io_functions_t){.write = append}));
    return memstream->stream;
}

char *flt_memstream_close(flt_memstream *memstream) {
    fclose(memstream->stream);
    char *text = memstream->text->at;
    free(memstream->text);
    return flt_must(text);
}
