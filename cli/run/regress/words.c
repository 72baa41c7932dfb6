/* wordexp searches for files without bound, and glob can be told to stop. So wildcards are hidden from the first, each
 * quoted behind a mark, and the words that it gives are made into patterns for the second. */
#include "cli/run/regress/words.h"

#include "cli/os/message.h"

#include <dirent.h>
#include <glob.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <wordexp.h>

enum { MARK = '\1' };

void flt_words_add(flt_words *words, char *const *more, size_t n_more) {
    words->at = flt_must(reallocarray(words->at, words->n + n_more + 1, sizeof *words->at));
    for (size_t i = 0; i < n_more; i++) words->at[words->n++] = flt_must(strdup(more[i]));
}

void flt_words_release(flt_words *words) {
    for (size_t i = 0; i < words->n; i++) free(words->at[i]);
    free(words->at);
    *words = (flt_words){0};
}

/* Those in quotes are no wildcards, nor those of $?, ${NAME%.*} and $((2*3)). */
static char *hide_wildcards(const char *text) {
    char *hidden = flt_must_alloc(3 * strlen(text) + 1, 1), *out = hidden, quote = '\0';
    size_t depth = 0;
    for (const char *c = text; *c; *out++ = *c++) {
        if (*c == '\\' && quote != '\'' && c[1]) {
            *out++ = *c++;
        } else if (quote || *c == '"' || *c == '\'') {
            if (!quote || *c == quote) quote = (char)(quote ^ *c);
        } else if (strchr("{(", *c)) {
            depth++;
        } else if (depth) {
            depth -= strchr("})", *c) != NULL;
        } else if (strchr("*?[", *c) && (c == text || c[-1] != '$')) {
            *out++ = MARK;
            *out++ = '\\';
        }
    }
    return hidden;
}

/* Takes the marks out of a word. In a pattern, what had none is quoted. */
static char *unmark(const char *word, bool as_pattern) {
    char *result = flt_must_alloc(2 * strlen(word) + 1, 1), *out = result;
    for (const char *c = word; *c; *out++ = *c++) {
        if (*c == MARK && c[1])
            c++;
        else if (as_pattern && strchr("*?[\\", *c))
            *out++ = '\\';
    }
    return result;
}

/* glob gives its callbacks no context. */
static size_t n_searched;

static void *open_folder(const char *path) { return n_searched > FLT_MAX_SUITE_SEARCH ? NULL : opendir(path); }
static struct dirent *read_folder(void *folder) { return ++n_searched > FLT_MAX_SUITE_SEARCH ? NULL : readdir(folder); }
static void close_folder(void *folder) { closedir(folder); }

static bool is_too_deep(const char *word) {
    size_t n_slashes = 0;
    for (const char *c = word; (c = strchr(c, '/')); c++) n_slashes++;
    return n_slashes > FLT_MAX_SUITE_DEPTH && strchr(word, MARK);
}

/* A pattern that matches nothing stays as it is. */
static void add_matches(flt_words *words, const char *word) {
    char *pattern = unmark(word, true), *literal = unmark(word, false);
    glob_t found = {.gl_opendir = open_folder,
                    .gl_readdir = read_folder,
                    .gl_closedir = close_folder,
                    .gl_stat = stat,
                    .gl_lstat = lstat};
    int result = strchr(word, MARK) ? glob(pattern, GLOB_ALTDIRFUNC, NULL, &found) : GLOB_NOMATCH;
    if (result == GLOB_NOSPACE) flt_out_of_memory();
    if (result == 0)
        flt_words_add(words, found.gl_pathv, found.gl_pathc);
    else
        flt_words_add(words, &literal, 1);
    globfree(&found);
    free(pattern);
    free(literal);
}

#define REFUSE(...) FLT_REFUSE_AT(err, path, line, __VA_ARGS__)

flt_status flt_words_expand(flt_words *words, const char *text, const char *path, uint32_t line, flt_error *err) {
    char *hidden = hide_wildcards(text);
    wordexp_t split;
    int result = wordexp(hidden, &split, WRDE_NOCMD | WRDE_UNDEF);
    free(hidden);
    switch (result) {
    case 0: break;
    case WRDE_BADVAL: return REFUSE("a variable is not set in: %s", text);
    case WRDE_BADCHAR: return REFUSE("put | & ; < > ( ) { } in quotes, as a job is no shell command");
    case WRDE_CMDSUB: return REFUSE("a suite cannot take words from a command's output");
    case WRDE_NOSPACE: flt_out_of_memory();
    default: return REFUSE("a quote or a bracket is not closed, or a '\\' ends the line");
    }
    n_searched = 0;
    size_t i = 0;
    for (; i < split.we_wordc && !is_too_deep(split.we_wordv[i]); i++) add_matches(words, split.we_wordv[i]);
    bool took_all = i == split.we_wordc;
    wordfree(&split);
    if (!took_all) return REFUSE("a file pattern is deeper than the limit of %d folders", FLT_MAX_SUITE_DEPTH);
    if (n_searched <= FLT_MAX_SUITE_SEARCH) return FLT_OK;
    return REFUSE("the file patterns search more than the limit of %d files and folders", FLT_MAX_SUITE_SEARCH);
}
