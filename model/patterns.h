/* Patterns as bit planes, 64 patterns a word. A value has two rails, "is 1" and "is 0"; an X is on neither. */
#ifndef FLT_MODEL_PATTERNS_H
#define FLT_MODEL_PATTERNS_H

#include "base/memory.h"
#include "model/compactor.h"
#include "model/timeline.h"
#include "netlist/netlist.h"
#include <faultline/patterns.h>

typedef struct {
    uint64_t ones, zeros;
} flt_rails;

static inline char flt_rails_letter(flt_rails rails, unsigned lane) {
    return "X10"[(rails.ones >> lane & 1) | (rails.zeros >> lane & 1) << 1];
}

static inline void flt_rails_put(flt_rails *rails, uint64_t lanes, char letter) {
    rails->ones = (rails->ones & ~lanes) | (lanes & flt_spread(letter == '1'));
    rails->zeros = (rails->zeros & ~lanes) | (lanes & flt_spread(letter == '0'));
}

/* A generator of stimuli, such as the hardware of a self-test. Held inputs keep their value whatever it gives,
 * and the clocks pulse in turn (model/pulses.h). */
typedef struct {
    const void *context;
    bool (*drives)(const void *context, uint32_t column); /* the other columns are X */
    uint64_t (*word)(const void *context, uint32_t column, size_t word);
    /* Some cache lines of words for every column that it drives, column c going to planes + c * stride. */
    void (*fill)(const void *context, size_t first_word, size_t n_words, uint64_t *planes, size_t stride);
} flt_pattern_source;

/* What a file that was refused would need of the netlist: values for these fields of flt_netlist_params. */
typedef struct {
    uint32_t n_captures;
    bool has_other_scan_out;     /* than the netlist's chains end in */
    FLT_VEC(uint32_t) scan_outs; /* all the outputs at which the file unloads */
} flt_pattern_needs;

struct flt_patterns {
    const flt_netlist *netlist;
    uint32_t n_patterns;
    bool has_x;         /* in some stimulus */
    bool random;        /* a word is flt_splitmix of the seed and its flt_random_position, and nothing is stored */
    bool captures_once; /* if random, the cycles before the last and its launch pulse nothing */
    uint64_t seed;
    flt_pattern_source source;    /* if it has a context, nothing is stored either */
    FLT_VEC(flt_rails) stimuli;   /* [word][column] */
    FLT_VEC(flt_rails) responses; /* [word][column]; empty if no pattern has one, X where none is expected */

    /* Set only if the patterns are bound to a scan architecture with a compactor; see streams.h. */
    flt_scan *scan;
    flt_compactor compactor;    /* its outputs are the unload bits */
    FLT_VEC(flt_rails) unloads; /* [word][unload bit] expected, in place of the responses of the cells; or empty */
    FLT_VEC(uint64_t) streams;  /* [word][bit]; empty without a decompressor */
    FLT_VEC(uint64_t) shown;    /* [word][chain] not masked; empty likewise */
    uint64_t *codec_values;     /* scratch: a word for each vertex of the decompressor */

    /* The fields from here on are set only by tester formats, such as STIL. */
    bool has_masks;
    FLT_VEC(uint64_t) idle; /* a plane of the patterns that do not capture, as far as the last of them */
    /* A copy in which no pattern is idle, sharing every array; NULL if none is idle here. */
    flt_patterns *all_capturing;
    bool pulses_idle;           /* true only in that copy */
    char *chain_test;           /* its stimulus and then its response, or NULL */
    uint32_t chain_test_number; /* its pattern number, or FLT_CHAIN_TEST */
    /* The chain tests that have no pattern's number. All but the one that is `chain_test` only serve to check logs. */
    uint32_t n_chain_tests, flush_chain_test;
    uint32_t n_flushes; /* behind a compactor: the first so many of them are the flushes of its architecture */
    FLT_VEC(char) chain_responses; /* [n_chain_tests][n_responses] */
    FLT_VEC(uint32_t) skipped;     /* ascending: patterns that cannot be simulated, and so are masked whole */
    FLT_VEC(uint32_t) unmeasured;  /* ascending: the same for the outputs alone */
    flt_timeline timeline;         /* empty unless the file spells out a tester's cycles */
    flt_names included;            /* paths */
    flt_pattern_needs needs;
    flt_names chain_names;
    FLT_VEC(uint32_t) named_chain; /* the chain that each of those names stands for */

    flt_warnings warnings;
};

/* An empty set, to append to. */
flt_status flt_patterns_new(const flt_netlist *nl, flt_patterns **patterns, flt_error *err);
/* A stored copy of any set, to append to and then to seal. Free it even after a failure. */
flt_status flt_patterns_copy(const flt_patterns *from, flt_patterns **copy, flt_error *err);
/* The strings have a '0', '1' or 'X' for each column; `response` may be NULL. Held inputs take their held value. */
flt_status flt_patterns_append(flt_patterns *patterns, const char *stimulus, const char *response, flt_error *err);
/* The same with only the first columns of each string. The rest of the stimulus is 0, and of the response X. */
flt_status flt_patterns_append_part(flt_patterns *patterns, const char *stimulus, uint32_t n_stimuli,
                                    const char *response, uint32_t n_responses, flt_error *err);
/* Gives a set a share in a scan architecture of its netlist, which must have a compactor. With a decompressor, the
 * streams of any patterns that the set already has are left to the caller. */
flt_status flt_patterns_bind(flt_patterns *patterns, const flt_scan *scan, flt_error *err);
/* The same with an architecture that is made from `params`, as by flt_scan_new. */
flt_status flt_patterns_bind_new(flt_patterns *patterns, const flt_scan_params *params, flt_error *err);
void flt_patterns_unbind(flt_patterns *patterns);
/* Gives each cell of a stimulus that shares its load the value that its leader implies. */
void flt_stimulus_share_loads(const flt_netlist *nl, char *stimulus);
/* Refuses a stimulus that needs two values at once on a shared scan-in. Appending does so too, with no place to name.
 */
flt_status flt_patterns_check_load(const flt_patterns *patterns, const char *stimulus, flt_loc loc, flt_error *err);
/* Refuses a stimulus in which a pad changes between launch and capture. */
flt_status flt_patterns_check_launch(const flt_patterns *patterns, const char *stimulus, flt_loc loc, flt_error *err);
/* Refuses a set of no patterns, or of more than FLT_MAX_PATTERNS. */
flt_status flt_check_pattern_count(size_t n_patterns, flt_error *err);
/* Notes that the pattern appended last does not capture. */
flt_status flt_patterns_mark_idle(flt_patterns *patterns, flt_error *err);
flt_status flt_patterns_warn(flt_patterns *patterns, flt_loc loc, flt_error *err, const char *format, ...)
    __attribute__((format(printf, 4, 5)));
/* Notes what the file calls a chain, for the fail logs that go with it. */
flt_status flt_patterns_name_chain(flt_patterns *patterns, const char *name, size_t length, uint32_t chain,
                                   flt_error *err);
/* Finishes a set after the last append. Needed if any pattern is idle. */
flt_status flt_patterns_seal(flt_patterns *patterns, flt_error *err);

/* The bit that the flush test shifts in for a cell: that of a codec's flush, of the patterns' chain test, or else of
 * ...00110011. `patterns` may be NULL. */
bool flt_patterns_flush_bit(const flt_patterns *patterns, const flt_scan *scan, uint32_t chain, uint32_t cell);

/* One word of a column, for any `word`. Past the last pattern a stimulus is 0 or 1, and a response is X. So is the
 * response of a flip-flop in a pattern that does not capture. */
flt_rails flt_patterns_stimulus(const flt_patterns *patterns, uint32_t column, size_t word);
flt_rails flt_patterns_response(const flt_patterns *patterns, uint32_t column, size_t word);
/* Whether some pattern has an X in a stimulus column. */
bool flt_patterns_column_has_x(const flt_patterns *patterns, uint32_t column);
/* The patterns of a word on which the tester looks at a response column. Fault simulation and the tester both use this
 * mask, so that a fault is detected exactly where a die that has it fails. */
uint64_t flt_patterns_strobes(const flt_patterns *patterns, uint32_t column, size_t word);

/* Whether a column repeats another, because their chains share a scan-in. */
static inline bool flt_is_copied_column(const flt_netlist *nl, uint32_t column) {
    return nl->test_access.copies && column >= nl->n_inputs &&
           nl->test_access.copies[column - nl->n_inputs].leader != FLT_NONE;
}

static inline uint64_t flt_patterns_idle(const flt_patterns *patterns, size_t word) {
    return word < patterns->idle.n ? patterns->idle.at[word] : 0;
}

#endif
