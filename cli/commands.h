/* What a command declares about itself. To add one, write its file and list it here. */
#ifndef FLT_CLI_COMMANDS_H
#define FLT_CLI_COMMANDS_H

#include "cli/options.h"

/* clang-format off */
#define FLT_COMMANDS(X) \
    X(info) X(check) X(sim) X(upset) X(atpg) X(inject) X(compare) X(diagnose) X(refine) X(campaign) \
    X(bist_lfsr) X(bist_run) X(bist_diagnose) X(bist_rollback) X(bist_monitor) \
    X(convert) X(regress)
/* clang-format on */

typedef struct flt_job flt_job;

enum { FLT_MAX_OPERANDS = 3, FLT_MAX_REQUIRED = 6, FLT_MAX_BORROWED = 8 };

typedef struct {
    const char *name;        /* one word or several, as in "bist run" */
    const char *summary;     /* a line in the list of commands */
    const char *description; /* a paragraph of help */
    const char *example;     /* the words after the name */

    const char *operands[FLT_MAX_OPERANDS + 1]; /* placeholders for the input files that follow the name */
    bool last_operand_repeats, last_operand_optional;
    unsigned groups;                              /* of the options that it takes, beside the general ones */
    flt_option_id borrowed[FLT_MAX_BORROWED + 1]; /* single options of other groups that it takes too */
    flt_option_id required[FLT_MAX_REQUIRED + 1];
    flt_file_kind writes; /* into the file of -o or --csv */

    flt_status (*run)(flt_job *job, flt_error *err);
} flt_command;

#define FLT_DECLARE_COMMAND(id) extern const flt_command flt_command_##id;
FLT_COMMANDS(FLT_DECLARE_COMMAND)

/* Ends with NULL. */
extern const flt_command *const flt_commands[];

static inline bool flt_command_borrows(const flt_command *command, const flt_option *option) {
    for (const flt_option_id *id = command->borrowed; *id != OPT_NONE; id++)
        if (option == &flt_options[*id]) return true;
    return false;
}

static inline bool flt_command_takes(const flt_command *command, const flt_option *option) {
    return option->groups & (command->groups | FLT_GROUP_GENERAL) || flt_command_borrows(command, option);
}

/* Whether the word only begins the names of commands, as "bist" does. */
bool flt_command_has_subcommands(const char *word);
/* Finds the command that the first words name, and how many of them that takes. There must be a word. */
flt_status flt_command_find(const char *const *words, size_t n_words, const flt_command **command, size_t *n_used,
                            flt_error *err);

#endif
