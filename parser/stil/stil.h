/* The reader of STIL. signals.c, timing.c and chains.c read the declarations, run.c carries out the statements of the
 * patterns, data.c spells out their data, and capture.c makes patterns of the cycles and shifts that those give.
 * Without scan, cycles.c takes its place. protocol.c runs procedures instead, with no netlist at hand. */
#ifndef FLT_PARSER_STIL_STIL_H
#define FLT_PARSER_STIL_STIL_H

#include "base/limits.h"
#include "parser/patterns/columns.h"
#include "parser/text/statement_tree.h"

/* Release the tree even after a failure. */
flt_status flt_stil_parse_tree(const flt_text *text, flt_statement_tree *tree, flt_error *err);

typedef FLT_VEC(uint32_t) flt_stil_list;

/* The data that a call gives a signal: every `stride`th character from `first`. */
typedef struct {
    size_t first, stride, n, n_used;
} flt_stil_argument;

typedef struct {
    const flt_statement *declaration;
    uint32_t name;
    uint32_t port, output; /* of the netlist; either may be FLT_NONE */
    bool is_output;        /* a pad is one only if it is a scan-out */
    bool is_scan, is_pad;
    bool is_excluded; /* from the selection at hand */
    bool is_fresh;    /* has had pattern data since the last vector, inside a call or not */
    char applied;     /* the value that pattern data gave it in the current pattern, or 0 */
    bool lacks_data;  /* the vector at hand gives it a `#` for which there is no argument */
    bool is_fixed;    /* by an F statement */
    flt_stil_argument argument;
    flt_stil_argument next_argument; /* of a pad that is in two of the call's groups */
} flt_stil_signal;

/* A signal or a group: a run of `members`. */
typedef struct {
    size_t first, n;
} flt_stil_group;

/* What a waveform character does in a cycle. */
typedef enum {
    FLT_WAVE_UNDEFINED,
    FLT_WAVE_NOTHING, /* no known drive, and no comparison */
    FLT_WAVE_DRIVE_0,
    FLT_WAVE_DRIVE_1,
    FLT_WAVE_EXPECT_0,
    FLT_WAVE_EXPECT_1,
    FLT_WAVE_PULSE,
    FLT_WAVE_LOW_PULSE, /* one that starts from 1 */
    FLT_WAVE_ODD_PULSE  /* a single edge, or several pulses */
} flt_stil_wave;

enum { FLT_STIL_N_CHARACTERS = 128 };

typedef struct {
    flt_span name;
    uint8_t (*waves)[FLT_STIL_N_CHARACTERS]; /* [n_signals] */
    double first_pulse, last_strobe;         /* seconds */
} flt_stil_table;

typedef struct {
    uint32_t scan_in, scan_out; /* signals */
    size_t first_cell, n_cells;
} flt_stil_chain;

typedef struct flt_stil_reader flt_stil_reader;
typedef flt_status flt_stil_vector_fn(flt_stil_reader *r, const flt_statement *vector);

struct flt_stil_reader {
    flt_statement_tree tree;
    flt_patterns *patterns;
    const flt_netlist *netlist;
    flt_columns columns;
    flt_error *err;
    uint64_t n_characters_left; /* that repeats, ranges, loops and calls may still spell out */

    flt_names names;
    FLT_VEC(flt_stil_group) groups; /* by name */
    flt_stil_list members, selection;
    FLT_VEC(flt_stil_signal) signals;
    FLT_VEC(flt_stil_table) tables;
    FLT_VEC(flt_stil_chain) chains;
    FLT_VEC(flt_scan_cell) cells; /* chain by chain, from cell 0 */

    /* The state of the tester. */
    const flt_stil_table *table;     /* NULL for the usual meanings */
    char *value;                     /* [n_signals] waveform characters */
    FLT_VEC(char) data;              /* the arguments of the call at hand */
    flt_stil_list given;             /* the signals that have an argument */
    FLT_VEC(char) row;               /* the data of one assignment */
    bool row_joins;                  /* it has a \j */
    flt_span label;                  /* the latest */
    const flt_statement *place;      /* the statement of the pattern block at hand */
    flt_stil_vector_fn *take_vector; /* if set, it gets each vector, and capture.c does not */
    bool in_shift;                   /* for that function */
    bool in_call, in_scan_call;
    bool is_setting_up; /* the label "pattern 0" is still to come */
    bool is_strobe;     /* the vector at hand has a `#` for an output, whose data may yet be X */

    /* The pattern under way. */
    char *stimulus, *response, *inputs;
    uint32_t n_cycles; /* that pulse or measure */
    bool has_pulsed;   /* in the last of them */
    bool has_forced;   /* inputs have had values since the load, though they may yet change */
    bool is_loaded, has_inputs, has_measured, has_reset, is_unnumbered, is_labelled;
};

#define flt_stil_fail(r, statement, ...)                                                                               \
    flt_fail((r)->err, FLT_ERR_INPUT, flt_statement_loc(&(r)->tree, statement), __VA_ARGS__)

static inline flt_span flt_stil_unquote(flt_span word) {
    bool is_quoted = word.length >= 2 && strchr("\"'", *word.at) && word.at[word.length - 1] == *word.at;
    return is_quoted ? (flt_span){word.at + 1, word.length - 2} : word;
}

static inline flt_span flt_stil_word(const flt_stil_reader *r, const flt_statement *s, uint32_t index) {
    return flt_stil_unquote(flt_statement_word(&r->tree, s, index));
}

static inline const char *flt_stil_signal_name(const flt_stil_reader *r, uint32_t signal) {
    return flt_names_get(&r->names, r->signals.at[signal].name);
}

static inline char flt_stil_driven_level(flt_stil_wave wave) {
    return (char)(wave == FLT_WAVE_DRIVE_0 ? '0' : wave == FLT_WAVE_DRIVE_1 ? '1' : 'X');
}
static inline char flt_stil_expected_level(flt_stil_wave wave) {
    return (char)(wave == FLT_WAVE_EXPECT_0 ? '0' : wave == FLT_WAVE_EXPECT_1 ? '1' : 'X');
}

/* The level from which a wave starts, or 'X'. A P that no table defines leaves whichever level a port rests at. */
static inline char flt_stil_resting_level(const flt_stil_reader *r, flt_stil_wave wave, const flt_port *port) {
    if (wave == FLT_WAVE_PULSE && !r->table) return port->shift;
    return (char)(wave == FLT_WAVE_PULSE ? '0' : wave == FLT_WAVE_LOW_PULSE ? '1' : flt_stil_driven_level(wave));
}

/* The cost of running a statement, on top of the characters that it handles. */
enum { FLT_STIL_STATEMENT_COST = 256 };

/* Counts work against the limit of the file's expansion. */
flt_status flt_stil_spend(flt_stil_reader *r, const flt_statement *s, uint64_t n_characters);

flt_status flt_stil_open(flt_stil_reader *r, const flt_text *text);
void flt_stil_close(flt_stil_reader *r);

flt_status flt_stil_read_signals(flt_stil_reader *r);
/* Leaves in r->selection the signals of a name, or of an expression such as '"a" + "b"[3..0]'. */
flt_status flt_stil_select(flt_stil_reader *r, const flt_statement *s, flt_span expression);

flt_status flt_stil_read_timing(flt_stil_reader *r);
flt_stil_wave flt_stil_wave_of(const flt_stil_reader *r, uint32_t signal, char character);

flt_status flt_stil_read_chains(flt_stil_reader *r);
/* The signal of a chain's SCANIN or SCANOUT. */
flt_status flt_stil_read_scan_port(flt_stil_reader *r, const flt_statement *chain, const char *keyword,
                                   uint32_t *signal);

/* Gives the signals the values of a block. *takes_scan_data is set if a chain's input gets a `#`. */
flt_status flt_stil_assign(flt_stil_reader *r, const flt_statement *block, bool *takes_scan_data);
flt_status flt_stil_take_arguments(flt_stil_reader *r, const flt_statement *call);
void flt_stil_drop_arguments(flt_stil_reader *r);

/* A cycle with the signals' values, and a shift with the call's arguments. */
flt_status flt_stil_cycle(flt_stil_reader *r);
flt_status flt_stil_shift(flt_stil_reader *r);
/* Ends the pattern under way, if there is one. */
flt_status flt_stil_end_pattern(flt_stil_reader *r);

/* Without scan, each vector is a pattern. */
flt_status flt_stil_take_cycle(flt_stil_reader *r, const flt_statement *vector);

flt_status flt_stil_run(flt_stil_reader *r);
flt_status flt_stil_run_procedure(flt_stil_reader *r, const flt_statement *body);

#endif
