/* Memory for the commands. A command that runs out has nothing left to do, so these calls end the process, with a
 * message and status 2, and never return NULL. */
#ifndef FLT_CLI_OS_ALLOC_H
#define FLT_CLI_OS_ALLOC_H

#include <stdarg.h>
#include <stdio.h>

#define FLT_PRINTF(format_at, args_at) __attribute__((format(printf, format_at, args_at)))

_Noreturn void flt_out_of_memory(void);
/* For the Python module, which shares the reports but must not end the process. `way_out` does not return. */
void flt_out_of_memory_divert(void (*way_out)(void));
/* Passes on the result of an allocation, unless it is NULL. */
void *flt_must(void *allocated) __attribute__((returns_nonnull));
/* A zeroed array. */
void *flt_must_alloc(size_t count, size_t size) __attribute__((returns_nonnull));

/* A new string, in the manner of printf. */
char *flt_format(const char *format, ...) FLT_PRINTF(1, 2);
char *flt_vformat(const char *format, va_list args) FLT_PRINTF(1, 0);

/* A string that is written as a stream. */
typedef struct {
    FILE *stream;
    struct flt_memstream_text *text;
} flt_memstream;

FILE *flt_memstream_open(flt_memstream *memstream);
/* Closes the stream and hands over the string. */
char *flt_memstream_close(flt_memstream *memstream);

#endif
