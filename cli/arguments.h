/* A command line, parsed and checked against the tables of options and commands. */
#ifndef FLT_CLI_ARGUMENTS_H
#define FLT_CLI_ARGUMENTS_H

#include "cli/commands.h"

typedef struct {
    const flt_command *command; /* NULL if none was named, which only --help and --version allow */
    char *const *words;         /* all of them, the program first; NULL ends them */
    flt_option_value option[FLT_N_OPTIONS];
    const char **operands;
    size_t n_operands;
    const char **inputs; /* every file to be read: the operands, and those of options */
    size_t n_inputs;
    /* flt_command_find, for a command that runs others. It is passed in because the list of commands is in a higher
     * layer. */
    flt_status (*find_command)(const char *const *words, size_t n_words, const flt_command **command, size_t *n_used,
                               flt_error *err);
} flt_arguments;

/* After a failure `command` is still set if it could be told, and the arguments must still be released. */
flt_status flt_arguments_parse(flt_arguments *args, int argc, char **argv, flt_error *err);
void flt_arguments_release(flt_arguments *args);

#endif
