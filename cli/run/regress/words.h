/* Lists of words, and the expansion of a suite's line into one. */
#ifndef FLT_CLI_RUN_REGRESS_WORDS_H
#define FLT_CLI_RUN_REGRESS_WORDS_H

#include <faultline/base.h>

/* The entries of folders that the file patterns of one line may search. */
enum { FLT_MAX_SUITE_SEARCH = 1 << 18 };
/* The slashes in a file pattern. glob calls itself for each. */
enum { FLT_MAX_SUITE_DEPTH = 100 };

typedef struct {
    char **at;
    size_t n;
} flt_words;

/* Adds copies. */
void flt_words_add(flt_words *words, char *const *more, size_t n_more);
/* Adds the words that a shell would make of the text, but runs no command. `path` and `line` are for messages. */
flt_status flt_words_expand(flt_words *words, const char *text, const char *path, uint32_t line, flt_error *err);
void flt_words_release(flt_words *words);

#endif
