/* The reader of STIL. include.c puts the files together, and signals.c, wfc_map.c, timing.c, chains.c and channels.c
 * read the declarations. run.c carries out the statements of the patterns, with the values that data.c and spelling.c
 * give them. capture.c takes the cycles and shift.c the loads, of which pattern.c makes patterns. Without scan,
 * cycles.c takes their place. protocol.c runs procedures instead, with no netlist at hand.
 *
 * Tessent's ASCII patterns have the same signals, chains, loads and cycles, so their reader drives this one. */
#ifndef FLT_PARSER_STIL_STIL_H
#define FLT_PARSER_STIL_STIL_H

#include "base/limits.h"
#include "model/scan.h"
#include "parser/patterns/columns.h"
#include "parser/text/statement_tree.h"

#include <inttypes.h>

/* Release the tree even after a failure. */
flt_status flt_stil_parse_tree(const flt_text *text, flt_statement_tree *tree, flt_error *err);

typedef FLT_VEC(uint32_t) flt_stil_list;

/* The data that a call gives a signal: every `stride`th character from `first`. */
typedef struct {
    size_t first, stride, n, n_used;
    size_t n_seen;  /* a `%` shows a character without using it up */
    size_t n_marks; /* in a call that shifts: the `#` marks beside the Shift */
} flt_stil_argument;

/* The characters of a load or an unload, in the order of time. */
typedef struct {
    const char *at;
    size_t stride, n;
} flt_stil_bits;

typedef struct {
    const flt_statement *declaration;
    uint32_t name;
    uint32_t port, output; /* of the netlist; either may be FLT_NONE */
    uint32_t chain_length; /* of a scan signal */
    bool is_output;        /* a pad is one only if it is a scan-out */
    bool is_scan, is_pad;
    bool is_added; /* a pin of our wrapper */
    bool clocks_codec;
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
    const flt_statement *declaration;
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
    flt_span name, timing;                   /* its own, and that of its block */
    uint8_t (*waves)[FLT_STIL_N_CHARACTERS]; /* [n_signals] */
    double first_pulse, last_strobe;         /* seconds */
} flt_stil_table;

typedef struct {
    uint32_t scan_in, scan_out; /* signals */
    size_t first_cell, n_cells;
} flt_stil_chain;

typedef struct {
    const flt_statement *place;
    flt_span name;
    bool load_inverts, unload_inverts;
} flt_stil_declared_cell;

/* A chain as a file gives it. */
typedef struct {
    const flt_statement *place;
    flt_span name;
    uint32_t scan_in, scan_out;        /* signals */
    const flt_statement *length_place; /* NULL if it gives no length */
    flt_span length;
    FLT_VEC(flt_stil_declared_cell) cells; /* from cell 0; there may be none */
} flt_stil_declared_chain;

/* The pins of a codec or a compactor, with the pattern under way as they see it. */
typedef struct {
    const flt_scan *scan;          /* NULL if the file's ScanStructures give the chains */
    flt_scan *bypass;              /* which the reader owns; the patterns own any other */
    flt_stil_list inputs, outputs; /* signals, as the scan-ins and scan-outs of a flt_pinout */
    char *unload, *stream;
    bool remembers;      /* the decompressor has state, so it needs its quiet shifts */
    uint64_t n_overruns; /* expected bits that depend on the next pattern, and are dropped */
} flt_stil_channels;

/* What a load is for. */
typedef enum {
    FLT_STIL_NUMBERED,
    FLT_STIL_OWN_FLUSH,  /* the one that faultline writes */
    FLT_STIL_CHAIN_TEST, /* another that has no pattern's number */
    FLT_STIL_CLOSING     /* it only shifts the last response out, unless it expects something after all */
} flt_stil_purpose;

typedef struct flt_stil_reader flt_stil_reader;
typedef flt_status flt_stil_vector_fn(flt_stil_reader *r, const flt_statement *vector);

struct flt_stil_reader {
    flt_statement_tree tree;
    FLT_VEC(flt_text) texts; /* of the included files */
    uint64_t n_bytes;        /* of all files */
    flt_patterns *patterns;
    const flt_netlist *netlist;
    flt_columns columns;
    flt_error *err;
    uint64_t n_characters_left; /* that repeats, ranges, loops and calls may still spell out */

    flt_names names;
    FLT_VEC(flt_stil_group) groups; /* by name */
    flt_stil_list members, selection;
    const flt_statement *attributes; /* the declaration of the selection, if that is one name and has any */
    FLT_VEC(flt_stil_signal) signals;
    flt_names map_keys;       /* of all WFCMap entries; see wfc_map.c */
    FLT_VEC(char) map_values; /* by key */
    FLT_VEC(flt_stil_table) tables;
    FLT_VEC(flt_stil_chain) chains;
    FLT_VEC(flt_scan_cell) cells; /* chain by chain, from cell 0 */
    flt_stil_channels channels;

    /* The state of the tester. */
    const flt_stil_table *table;     /* NULL for the usual meanings */
    char *value;                     /* [n_signals] waveform characters */
    FLT_VEC(char) data;              /* the arguments of the call at hand */
    flt_stil_list given;             /* the signals that have an argument */
    FLT_VEC(char) row;               /* the data of one assignment */
    bool row_joins, row_maps;        /* it has a \j, or a \m */
    flt_span label;                  /* the latest */
    const flt_statement *place;      /* the statement of the pattern block at hand */
    flt_stil_vector_fn *take_vector; /* if set, it gets each vector, and capture.c does not */
    bool in_shift;                   /* for that function */
    bool in_call, in_scan_call;
    bool is_setting_up;                 /* the label "pattern 0" is still to come */
    bool is_strobe;                     /* the vector at hand has a `#` for an output, whose data may yet be X */
    bool in_chain_tests;                /* between the annotations that say so */
    bool has_begun;                     /* some pattern has, so the set-up is over */
    const flt_statement *set_up_strobe; /* the first vector of the set-up that expects a value */

    /* The shift under way. */
    bool shifts_by_vectors; /* the file has no Shift */
    FLT_VEC(char) gathered; /* the scan data of such vectors */
    flt_cycle_place unload; /* of the next bit to come out */
    size_t shift_run;       /* of the call's Shift in the timeline, or SIZE_MAX */

    /* The pattern under way. */
    char *stimulus, *response, *inputs;
    uint32_t n_cycles;                /* that pulse or measure */
    bool has_pulsed;                  /* in the last of them: a clock or a reset */
    uint8_t pauses[FLT_MAX_CAPTURES]; /* after the pulse of each of those cycles, the vectors that do neither */
    uint32_t n_masked_strobes; /* among those since the last cycle, the ones with data for outputs, all of it X */
    flt_stil_purpose purpose;
    bool has_forced; /* inputs have had values since the load, though they may yet change */
    bool is_loaded, has_inputs, has_measured, has_reset, is_labelled;
    bool captures_shifting; /* it pulses while scan is enabled, so it is skipped */
    bool drops_outputs;     /* it measures them in a state that is not simulated */

    uint32_t n_captured;                /* patterns that pulse, and are not skipped */
    const flt_statement *first_skipped; /* where the first that is pulses */
};

#define flt_stil_fail(r, statement, ...)                                                                               \
    flt_fail((r)->err, FLT_ERR_INPUT, flt_statement_loc(&(r)->tree, statement), __VA_ARGS__)

#define flt_stil_refuse(r, format, ...)                                                                                \
    flt_stil_fail(r, (r)->place, "pattern %" PRIu32 " " format, (r)->patterns->n_patterns, __VA_ARGS__)

#define flt_stil_fail_long_data(r, statement)                                                                          \
    flt_stil_fail(r, statement, "the data is longer than the limit of %d characters", FLT_MAX_STIL_DATA)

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

/* Parses a file with all that it includes. */
flt_status flt_stil_open(flt_stil_reader *r, const flt_text *text);
/* Prepares for the declarations of a pattern file, with room for what its n_statements of patterns may spell out. */
flt_status flt_stil_begin_declarations(flt_stil_reader *r, uint64_t n_statements);
/* Prepares for its patterns, once the signals and chains are known. */
flt_status flt_stil_begin_patterns(flt_stil_reader *r);
/* Warns of the patterns that were skipped, and of the inputs and flip-flops that the file never names. */
flt_status flt_stil_end_patterns(flt_stil_reader *r);
void flt_stil_close(flt_stil_reader *r);

/* Whether a label is these words, in either case and with blanks or underscores. A last blank stands for any rest. */
bool flt_stil_label_is(flt_span label, const char *words);

flt_status flt_stil_read_signals(flt_stil_reader *r);
typedef enum { FLT_STIL_NO_PIN, FLT_STIL_IN, FLT_STIL_OUT, FLT_STIL_IN_OUT } flt_stil_direction;
/* Declares a signal, and selects it. */
flt_status flt_stil_add_signal(flt_stil_reader *r, const flt_statement *s, flt_span name, flt_stil_direction direction);
/* Leaves in r->selection the signals of a name, or of an expression such as '"a" + "b"[3..0]'. */
flt_status flt_stil_select(flt_stil_reader *r, const flt_statement *s, flt_span expression);

/* Gives the selection the WFCMap of a declaration, if it has one. */
flt_status flt_stil_read_map(flt_stil_reader *r, const flt_statement *declaration);
/* What a signal's map makes of two characters, or of one if `second` is NUL. NUL if it has no such entry. */
char flt_stil_mapped(const flt_stil_reader *r, uint32_t signal, char first, char second);

flt_status flt_stil_read_timing(flt_stil_reader *r);
flt_stil_wave flt_stil_wave_of(const flt_stil_reader *r, uint32_t signal, char character);

flt_status flt_stil_read_chains(flt_stil_reader *r);
/* For chains that are declared in another way: all scan-outs, then each chain, and then the check of the signals. */
flt_status flt_stil_note_scan_out(flt_stil_reader *r, uint32_t signal);
flt_status flt_stil_add_chain(flt_stil_reader *r, const flt_stil_declared_chain *chain);
flt_status flt_stil_end_chains(flt_stil_reader *r);
/* The signal of a chain's SCANIN or SCANOUT. */
flt_status flt_stil_read_scan_port(flt_stil_reader *r, const flt_statement *chain, const char *keyword,
                                   uint32_t *signal);

/* Gives the reader its chains if the file has channels, and then sets r->channels.scan. */
flt_status flt_stil_read_channels(flt_stil_reader *r);
static inline bool flt_stil_is_compacted(const flt_stil_reader *r) {
    return r->channels.scan && r->channels.scan->compacted;
}
/* These take the data of the call at hand, for the pattern under way. */
flt_status flt_stil_unload_channels(flt_stil_reader *r);
flt_status flt_stil_load_stream(flt_stil_reader *r);
/* Notes whether that pattern, a chain test, is the next flush of the architecture. */
flt_status flt_stil_count_flush(flt_stil_reader *r);
flt_stil_bits flt_stil_argument_bits(const flt_stil_reader *r, uint32_t signal);
/* Refuses a character that is no scan data of its signal. */
flt_status flt_stil_scan_wave(flt_stil_reader *r, uint32_t signal, char character, flt_stil_wave *wave);

/* Leaves in r->row the characters that an assignment gives the selection. */
flt_status flt_stil_spell(flt_stil_reader *r, const flt_statement *s, bool is_argument);
/* Gives the signals the values of a block. *takes_scan_data is set if a chain's input gets a `#`. */
flt_status flt_stil_assign(flt_stil_reader *r, const flt_statement *block, bool *takes_scan_data);
flt_status flt_stil_take_arguments(flt_stil_reader *r, const flt_statement *call);
void flt_stil_drop_arguments(flt_stil_reader *r);

void flt_stil_begin_pattern(flt_stil_reader *r);
/* Fills the reader's `inputs` from the signals' values, and tells whether scan is enabled. */
bool flt_stil_read_inputs(flt_stil_reader *r);
/* Masks the outputs that it has measured so far. A fail log may still have them. */
void flt_stil_drop_outputs(flt_stil_reader *r);
/* These end the pattern under way, if there is one. */
flt_status flt_stil_end_pattern(flt_stil_reader *r);
flt_status flt_stil_end_last_pattern(flt_stil_reader *r);
/* The place of a cycle that compares something of that pattern. */
flt_cycle_place flt_stil_place(const flt_stil_reader *r, flt_cycle_kind kind);
/* Enters the vector at hand in the timeline. */
flt_status flt_stil_note_cycle(flt_stil_reader *r, flt_cycle_place place);

/* Loads or unloads a chain of the pattern under way. The bits of a chain that is shorter than its data come out first,
 * and go in last. */
flt_status flt_stil_move_bits(flt_stil_reader *r, const flt_stil_chain *chain, flt_stil_bits bits, bool loads);
/* If the last shift launches, it does so under the inputs that the file has during the load, or gives with it. */
void flt_stil_take_inputs_of_shift(flt_stil_reader *r);
/* A call that shifts: its start, a vector that takes a bit of the unload, its Shift, and its end. */
void flt_stil_begin_scan_call(flt_stil_reader *r);
flt_status flt_stil_note_unloaded_bit(flt_stil_reader *r);
flt_status flt_stil_shift(flt_stil_reader *r, const flt_statement *shift);
void flt_stil_end_scan_call(flt_stil_reader *r);
/* A vector that shifts once, and the check that such vectors have made whole loads. */
flt_status flt_stil_gather_shift(flt_stil_reader *r);
flt_status flt_stil_end_gathering(flt_stil_reader *r);

/* A cycle with the signals' values. */
flt_status flt_stil_cycle(flt_stil_reader *r);
/* The same for a file that itself says where each pattern begins. */
flt_status flt_stil_event(flt_stil_reader *r);

/* Without scan, each vector is a pattern. */
flt_status flt_stil_take_cycle(flt_stil_reader *r, const flt_statement *vector);

flt_status flt_stil_run(flt_stil_reader *r);
flt_status flt_stil_run_procedure(flt_stil_reader *r, const flt_statement *body);

#endif
