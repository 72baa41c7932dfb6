/* The options of all commands, and their values. options.def lists them. */
#ifndef FLT_CLI_OPTIONS_H
#define FLT_CLI_OPTIONS_H

#include "cli/os/file_kind.h"

#include <faultline/base.h>
#include <stdio.h>

typedef enum {
    OPT_NONE, /* ends a list */
#define OPTION(id, ...) OPT_##id,
#include "cli/options.def"
#undef OPTION
    FLT_N_OPTIONS,
    OPT_FIRST = OPT_NONE + 1
} flt_option_id;

/* Options that belong together. An option may be in several groups. */
enum {
    FLT_GROUP_GENERAL = 1 << 0, /* every command takes these */
    FLT_GROUP_NETLIST = 1 << 1,
    FLT_GROUP_PATTERNS = 1 << 2,
    FLT_GROUP_SCAN = 1 << 3,
    FLT_GROUP_SIM = 1 << 4, /* sim and bist run */
    FLT_GROUP_INJECT = 1 << 5,
    FLT_GROUP_METHOD = 1 << 6,
    FLT_GROUP_CAMPAIGN = 1 << 7,
    FLT_GROUP_ATPG = 1 << 8,
    FLT_GROUP_STUMPS = 1 << 9,
    FLT_GROUP_BIST_LFSR = 1 << 10,
    FLT_GROUP_BIST_RUN = 1 << 11,
    FLT_GROUP_BIST_DIAGNOSE = 1 << 12,
    FLT_GROUP_COMPACTION = 1 << 13,
    FLT_GROUP_BIST_ROLLBACK = 1 << 14,
    FLT_GROUP_BIST_MONITOR = 1 << 15,
    FLT_GROUP_CONVERT = 1 << 16,
    FLT_GROUP_SIM_ONLY = 1 << 17, /* further reports of sim, which change nothing in its journal */
    FLT_GROUP_SHARE = 1 << 18,
    FLT_GROUP_HTML = 1 << 19,
    FLT_GROUP_REGRESS = 1 << 20,
    FLT_GROUP_UPSET = 1 << 21,
    FLT_GROUP_FAULT_MODEL = 1 << 22,
    FLT_GROUP_DIAGNOSE = 1 << 23,
    FLT_GROUP_SEQUENTIAL = 1 << 24,
};

/* The choices of --fault-model and of --launch. */
enum { FLT_CHOICE_STUCK_AT, FLT_CHOICE_TRANSITION };
enum { FLT_CHOICE_CAPTURE, FLT_CHOICE_SHIFT };

typedef enum { FLT_FLAG, FLT_NUMBER, FLT_REAL, FLT_TEXT, FLT_CHOICE, FLT_INPUT_FILE, FLT_OUTPUT_FILE } flt_option_type;

typedef struct {
    const char *name, *help;
    const char *placeholder;             /* for the value, in help */
    const char *(*choice)(size_t index); /* the allowed words, then NULL */
    uint64_t min, max, preset;
    unsigned groups;
    flt_option_type type;
    flt_file_kind writes; /* for an output file; each command declares that of -o */
    char letter;
    bool repeatable, has_preset;
} flt_option;

extern const flt_option flt_options[FLT_N_OPTIONS];

typedef struct {
    bool given;
    uint64_t number;    /* a number, or the index of a choice */
    double real;        /* a real number */
    const char *text;   /* the last value as it was typed, a choice as it is listed, or NULL */
    const char **texts; /* all of them */
    size_t n_texts;
} flt_option_value;

/* Checks and stores one use of an option. `text` is NULL for a flag, and is borrowed otherwise. */
flt_status flt_option_set(const flt_option *option, const char *text, flt_option_value *value, flt_error *err);

/* Refuses the first of these options that was given, with a reason such as "needs a NETLIST". The list ends with
 * OPT_NONE, which the macro adds. */
flt_status flt_options_forbid(const flt_option_value *values, const flt_option_id *ids, const char *reason,
                              flt_error *err);
#define FLT_FORBID(values, err, reason, ...)                                                                           \
    flt_options_forbid(values, (const flt_option_id[]){__VA_ARGS__, OPT_NONE}, reason, err)
/* The same for all the options of some groups. */
flt_status flt_groups_forbid(const flt_option_value *values, unsigned groups, const char *reason, flt_error *err);

/* New strings: "--chains N" or "-o FILE", and "avx2, portable". */
char *flt_option_usage(const flt_option *option);
char *flt_choices_list(const char *(*choice)(size_t index));

#endif
