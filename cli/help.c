#include "cli/help.h"

#include "cli/report/table.h"

#include <inttypes.h>
#include <stdlib.h>

enum { INDENT = 2, OPTION_WIDTH = 22 };

/* Groups that many commands share get headings of their own, after the command's own options. */
static const struct {
    unsigned group;
    const char *heading;
} shared_groups[] = {
    {FLT_GROUP_PATTERNS, "Patterns"},         {FLT_GROUP_SCAN, "Scan chains"},
    {FLT_GROUP_STUMPS, "Self-test hardware"}, {FLT_GROUP_SHARE, "Long runs and many machines"},
    {FLT_GROUP_NETLIST, "Netlist"},           {FLT_GROUP_GENERAL, "General options"},
};
enum { N_SHARED_GROUPS = sizeof shared_groups / sizeof *shared_groups };

char *flt_option_synopsis(const flt_option *option) {
    flt_memstream memstream;
    FILE *out = flt_memstream_open(&memstream);
    if (option->letter) fprintf(out, "-%c, ", option->letter);
    fprintf(out, "--%s", option->name);
    if (option->placeholder) fprintf(out, " %s", option->placeholder);
    return flt_memstream_close(&memstream);
}

char *flt_option_help(const flt_option *option) {
    flt_memstream memstream;
    FILE *out = flt_memstream_open(&memstream);
    fputs(option->help, out);
    if (option->choice) {
        char *choices = flt_choices_list(option->choice);
        fprintf(out, ": %s", choices);
        free(choices);
    }
    if (option->has_preset) fprintf(out, " (default: %" PRIu64 ")", option->preset);
    if (option->repeatable) fputs(" (repeatable)", out);
    return flt_memstream_close(&memstream);
}

static void add_option(flt_table *table, const flt_option *option) {
    char *synopsis = flt_option_synopsis(option), *help = flt_option_help(option);
    flt_table_add_fact(table, synopsis, "%s", help);
    free(synopsis);
    free(help);
}

/* With the options that `borrower` borrows, unless that is NULL. */
static void print_options(const char *heading, unsigned groups, const flt_command *borrower, FILE *out) {
    flt_table table = {.layout = "<<", .indent = INDENT, .first_width = OPTION_WIDTH};
    for (int id = OPT_FIRST; id < FLT_N_OPTIONS; id++)
        if (flt_options[id].groups & groups || (borrower && flt_command_borrows(borrower, &flt_options[id])))
            add_option(&table, &flt_options[id]);
    if (table.n_entries) fprintf(out, "\n%s:\n", heading);
    flt_table_flush(&table, out);
}

char *flt_command_usage(const flt_command *command) {
    flt_memstream memstream;
    FILE *out = flt_memstream_open(&memstream);
    fprintf(out, "faultline %s", command->name);
    for (const char *const *operand = command->operands; *operand; operand++)
        fprintf(out, command->last_operand_optional && !operand[1] ? " [%s]" : " %s", *operand);
    if (command->last_operand_repeats) fputs("...", out);
    if (command->groups & FLT_GROUP_PATTERNS) fputs(" (--patterns FILE | --random N)", out);
    for (const flt_option_id *id = command->required; *id != OPT_NONE; id++) {
        char *usage = flt_option_usage(&flt_options[*id]);
        fprintf(out, " %s", usage);
        free(usage);
    }
    fputs(" [OPTION]...", out);
    return flt_memstream_close(&memstream);
}

static void print_example(const flt_command *command, FILE *out) {
    fprintf(out, "%*sfaultline %s %s\n", INDENT, "", command->name, command->example);
}

static void print_command_help(const flt_command *command, FILE *out) {
    char *usage = flt_command_usage(command);
    fprintf(out, "Usage: %s\n\n", usage);
    free(usage);
    flt_print_wrapped(out, 0, command->description);

    unsigned groups = command->groups | FLT_GROUP_GENERAL;
    unsigned own = groups;
    for (size_t i = 0; i < N_SHARED_GROUPS; i++) own &= ~shared_groups[i].group;
    print_options("Options", own, command, out);
    for (size_t i = 0; i < N_SHARED_GROUPS; i++)
        print_options(shared_groups[i].heading, groups & shared_groups[i].group, NULL, out);

    fputs("\nExample:\n", out);
    print_example(command, out);
}

static void print_program_help(FILE *out) {
    fputs("Usage: faultline COMMAND [ARGUMENT]...\n\n"
          "Fault simulation, test generation, self-test and defect diagnosis for gate-level netlists.\n\n"
          "Commands:\n",
          out);
    flt_table table = {.layout = "<<", .indent = INDENT};
    for (const flt_command *const *command = flt_commands; *command; command++)
        flt_table_add_fact(&table, (*command)->name, "%s", (*command)->summary);
    flt_table_flush(&table, out);
    print_options("General options", FLT_GROUP_GENERAL, NULL, out);

    fputs("\nExamples:\n", out);
    for (const flt_command *const *command = flt_commands; *command; command++) print_example(*command, out);
    fputs("\nAny input file may be gzipped, and '-' is standard input or output.\n"
          "Exit status: 0 done, 1 a check failed, 2 bad input or usage.\n"
          "'faultline COMMAND --help' describes a command and its options.\n",
          out);
}

void flt_help_print(const flt_command *command, FILE *out) {
    if (command)
        print_command_help(command, out);
    else
        print_program_help(out);
}

void flt_version_print(FILE *out) {
    char *kernels = flt_choices_list(flt_options[OPT_KERNEL].choice);
    fprintf(out, "faultline %s\nkernels: %s\n", flt_version(), kernels);
    free(kernels);
}
