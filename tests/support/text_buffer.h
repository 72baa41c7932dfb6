/* Builds a string with stdio. */
#ifndef FLT_TESTS_SUPPORT_TEXT_BUFFER_H
#define FLT_TESTS_SUPPORT_TEXT_BUFFER_H

#include <stdio.h>
#include <stdlib.h>

typedef struct {
    FILE *out;
    char *bytes;
    size_t length;
} text_buffer;

static inline FILE *text_begin(text_buffer *text) {
    text->out = open_memstream(&text->bytes, &text->length);
    if (!text->out) abort();
    return text->out;
}

/* Release the result with free(). */
static inline char *text_end(text_buffer *text) {
    if (fclose(text->out) != 0) abort();
    return text->bytes;
}

#endif
