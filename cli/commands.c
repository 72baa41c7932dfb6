#include "cli/commands.h"

#include "cli/os/message.h"
#include "cli/suggest.h"

#include <stdlib.h>
#include <string.h>

#define LIST_COMMAND(id) &flt_command_##id,
const flt_command *const flt_commands[] = {FLT_COMMANDS(LIST_COMMAND) NULL};

/* How many words spell the name, or 0 if they do not. */
static size_t match(const char *name, const char *const *words, size_t n_words) {
    for (size_t i = 0; i < n_words; i++) {
        size_t length = strcspn(name, " ");
        if (strncmp(name, words[i], length) != 0 || words[i][length]) return 0;
        if (!name[length]) return i + 1;
        name += length + 1;
    }
    return 0;
}

/* What follows the word in a name such as "bist run", or NULL. */
static const char *subcommand(const char *name, const char *word) {
    size_t length = strlen(word);
    return strncmp(name, word, length) == 0 && name[length] == ' ' ? name + length + 1 : NULL;
}

bool flt_command_has_subcommands(const char *word) {
    for (const flt_command *const *known = flt_commands; *known; known++)
        if (subcommand((*known)->name, word)) return true;
    return false;
}

static flt_status refuse_subcommand(const char *word, const char *typed, flt_error *err) {
    flt_memstream memstream;
    FILE *out = flt_memstream_open(&memstream);
    size_t n_listed = 0;
    for (const flt_command *const *known = flt_commands; *known; known++)
        if (subcommand((*known)->name, word))
            fprintf(out, "%s%s", n_listed++ ? ", " : "", subcommand((*known)->name, word));
    char *list = flt_memstream_close(&memstream);
    flt_status status = typed ? FLT_REFUSE(err, "%s has no subcommand '%s'; it has %s", word, typed, list)
                              : FLT_REFUSE(err, "%s needs a subcommand: %s", word, list);
    free(list);
    return status;
}

flt_status flt_command_find(const char *const *words, size_t n_words, const flt_command **command, size_t *n_used,
                            flt_error *err) {
    flt_suggestion suggestion = {.typed = words[0]};
    for (const flt_command *const *known = flt_commands; *known; known++) {
        *n_used = match((*known)->name, words, n_words);
        if (*n_used) {
            *command = *known;
            return FLT_OK;
        }
        flt_suggestion_consider(&suggestion, (*known)->name);
    }
    if (flt_command_has_subcommands(words[0])) return refuse_subcommand(words[0], n_words > 1 ? words[1] : NULL, err);
    if (!suggestion.best) return FLT_REFUSE(err, "unknown command '%s'", words[0]);
    return FLT_REFUSE(err, "unknown command '%s'; did you mean '%s'?", words[0], suggestion.best);
}
