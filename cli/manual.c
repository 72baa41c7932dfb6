/* A program for the build: it writes the man page or the bash completion, from the tables of commands and options. */
#include "cli/help.h"
#include "cli/os/message.h"

#include <faultline/diagnose.h>
#include <stdlib.h>
#include <string.h>

/* A line of text for troff. */
static void write_prose(const char *text) {
    fputs("\\&", stdout);
    for (; *text; text++) {
        if (*text == '-' || *text == '\\') putchar('\\');
        putchar(*text == '\\' ? 'e' : *text);
    }
    putchar('\n');
}

static void write_option(const flt_option *option) {
    char *usage = flt_option_synopsis(option), *help = flt_option_help(option);
    fputs(".TP\n.B ", stdout);
    write_prose(usage);
    write_prose(help);
    free(usage);
    free(help);
}

static void write_group(const char *heading, unsigned group) {
    printf(".SH %s\n", heading);
    for (int id = OPT_FIRST; id < FLT_N_OPTIONS; id++)
        if (flt_options[id].groups & group) write_option(&flt_options[id]);
}

static void write_command(const flt_command *command) {
    char *usage = flt_command_usage(command);
    printf(".SS %s\n.B ", command->name);
    write_prose(usage);
    free(usage);
    puts(".PP");
    write_prose(command->description);
    for (int id = OPT_FIRST; id < FLT_N_OPTIONS; id++) {
        const flt_option *option = &flt_options[id];
        if (flt_command_takes(command, option) && !(option->groups & (FLT_GROUP_GENERAL | FLT_GROUP_NETLIST)))
            write_option(option);
    }
    printf(".PP\nExample:\n.IP\nfaultline %s\n", command->name);
    write_prose(command->example);
}

static void write_man_page(void) {
    printf(".TH FAULTLINE 1 \"\" \"faultline %s\"\n.nh\n.ad l\n", flt_version());
    puts(".SH NAME\nfaultline \\- fault simulation, test generation, self-test and defect diagnosis\n"
         ".SH SYNOPSIS\n.B faultline\n.I COMMAND\n.RI [ ARGUMENT ]...\n.br\n"
         ".B mpirun faultline\\-mpi\n.RB ( sim \" | \" campaign \" | \" \"diagnose \\-\\-lot\" )\n.RI [ ARGUMENT ]...\n"
         ".SH DESCRIPTION\nfaultline reads a gate-level netlist, such as .bench or structural Verilog.\n"
         "It grades and generates patterns, models self-test, and tells from a fail log where a chip's defects are.\n"
         ".PP\nAny input file may be gzipped, and \\- is standard input or output.\n"
         "Results depend on the inputs and the seed alone, never on threads, kernel or machine.\n"
         ".SH COMMANDS");
    for (const flt_command *const *command = flt_commands; *command; command++) write_command(*command);
    write_group("NETLIST OPTIONS", FLT_GROUP_NETLIST);
    write_group("GENERAL OPTIONS", FLT_GROUP_GENERAL);
    puts(".SH EXIT STATUS\n.TP\n0\ndone\n.TP\n1\na check failed\n.TP\n2\nbad input or usage\n"
         ".SH SEE ALSO\nThe manual, with a tutorial and the file formats, starts at\n.IR " FLT_DOC_DIR "/README.md .");
}

/* The kernels are those of the machine that runs the command, which need not be the one that builds it. */
static void write_choices(void) {
    puts("    case $previous in\n"
         "    --kernel) words=$(\"$1\" --version | sed -n 's/,//g; s/^kernels: //p') ;;");
    for (int id = OPT_FIRST; id < FLT_N_OPTIONS; id++) {
        const flt_option *option = &flt_options[id];
        if (id == OPT_KERNEL || option->type == FLT_FLAG) continue;
        if (option->type == FLT_NUMBER || option->type == FLT_REAL) {
            printf("    --%s) compopt +o default 2>/dev/null; return ;;\n", option->name);
            continue;
        }
        printf("    --%s) words='", option->name);
        for (size_t i = 0; option->choice && option->choice(i); i++) printf("%s ", option->choice(i));
        for (flt_method method = 0; id == OPT_METHOD && flt_method_name(method); method++)
            printf("%s ", flt_method_name(method));
        puts("' ;;");
    }
    puts("    esac");
}

/* `word` is the first word of the commands to list, or "" for all first words. */
static void write_names(const char *word) {
    size_t length = strlen(word);
    for (const flt_command *const *command = flt_commands; *command; command++) {
        const char *rest = (*command)->name + length;
        if (strncmp((*command)->name, word, length) == 0) printf("%.*s ", (int)strcspn(rest, " "), rest);
    }
}

static void write_completion(void) {
    puts("# Bash completion for faultline. Where it offers nothing, bash offers files.\n"
         "_faultline() {\n"
         "    local current=$2 previous=$3 words='' options=''\n"
         "    case \" ${COMP_WORDS[*]:1:COMP_CWORD-1} \" in");
    /* Backwards, so that "bist diagnose" is tried before "diagnose". */
    size_t n_commands = 0;
    while (flt_commands[n_commands]) n_commands++;
    while (n_commands--) {
        printf("    *' %s '*) options='", flt_commands[n_commands]->name);
        for (int id = OPT_FIRST; id < FLT_N_OPTIONS; id++)
            if (flt_command_takes(flt_commands[n_commands], &flt_options[id])) printf("--%s ", flt_options[id].name);
        puts("' ;;");
    }
    fputs("    *' bist ') options=--help words='", stdout);
    write_names("bist ");
    fputs("' ;;\n    *) options='--help --version' words='", stdout);
    write_names("");
    puts("' ;;\n    esac\n    if [[ $current == -* ]]; then words=$options; fi");
    write_choices();
    puts("    mapfile -t COMPREPLY < <(compgen -W \"$words\" -- \"$current\")\n"
         "}\n"
         "complete -o default -F _faultline faultline faultline-mpi");
}

int main(int argc, char **argv) {
    if (argc != 2) return FLT_EXIT_ERROR;
    (strcmp(argv[1], "man") == 0 ? write_man_page : write_completion)();
    return fflush(stdout) == 0 && !ferror(stdout) ? FLT_EXIT_DONE : FLT_EXIT_ERROR;
}
