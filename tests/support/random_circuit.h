/* Seeded random circuits and patterns, in plain structures that share nothing with the library.
 *
 * The circuits are awkward on purpose: reconvergence, wide gates, a net on several pins of one gate, runs of buffers
 * and inverters, constants, dangling gates, inputs that are outputs, repeated outputs, flip-flops that feed
 * flip-flops. Values are the characters '0', '1' and 'X'. */
#ifndef FLT_TESTS_SUPPORT_RANDOM_CIRCUIT_H
#define FLT_TESTS_SUPPORT_RANDOM_CIRCUIT_H

#include <stdbool.h>
#include <stdint.h>

enum { RANDOM_MAX_NETS = 512, RANDOM_MAX_PINS = 20, RANDOM_MAX_COLUMNS = 2 * RANDOM_MAX_NETS };

typedef enum {
    NET_INPUT,
    NET_FLIP_FLOP, /* its one pin is D */
    NET_UNDRIVEN,
    NET_ZERO,
    NET_ONE,
    NET_BUF,
    NET_NOT,
    NET_AND,
    NET_NAND,
    NET_OR,
    NET_NOR,
    NET_XOR,
    NET_XNOR,
    NET_LUT
} net_kind;

/* A net with its driver. Net i is named "n<i>". */
typedef struct {
    net_kind kind;
    int n_pins, pin[RANDOM_MAX_PINS];
    uint32_t table; /* of a LUT, which has at most five pins; the first is the lowest bit of the index */
    char held;      /* '0' or '1' on an input that ignores the patterns; otherwise 0 */
    bool x_masked;  /* the driver gives X */
    bool ignored;   /* nothing observes the net's OUTPUT lines */
} random_net;

/* Inputs come first, then flip-flops, so net i is stimulus column i. A gate reads only earlier nets. */
typedef struct {
    uint64_t seed;
    int n_inputs, n_flip_flops, n_nets, n_outputs;
    random_net net[RANDOM_MAX_NETS];
    int output[RANDOM_MAX_COLUMNS];
} random_circuit;

typedef struct {
    uint64_t seed;
    int n_inputs, n_flip_flops, n_gates; /* at least one input; RANDOM_MAX_NETS in all */
    bool luts, undriven;
    bool rare_faults; /* many wide gates on the stimuli, whose faults take thousands of patterns to detect */
} random_recipe;

typedef struct {
    int n_patterns, width;
    char *rows; /* width + 1 bytes each, the last a NUL */
} random_patterns;

/* SplitMix64, one output at a time. */
uint64_t random_next(uint64_t *state);
/* From low to high, both included. */
int random_between(uint64_t *state, int low, int high);
bool random_chance(uint64_t *state, int percent);

/* Release the circuit and its texts with free(). */
random_circuit *random_circuit_new(random_recipe recipe);
/* The lines are shuffled, but inputs, outputs and flip-flops keep their order. */
char *random_circuit_bench(const random_circuit *circuit);
/* Module "top", with inputs CK (if there are flip-flops) and n<i>, outputs o<column>, and instances ff<net> of dff. */
char *random_circuit_verilog(const random_circuit *circuit);

static inline int random_stimulus_width(const random_circuit *c) { return c->n_inputs + c->n_flip_flops; }
static inline int random_response_width(const random_circuit *c) { return c->n_outputs + c->n_flip_flops; }
static inline char *random_pattern(const random_patterns *patterns, int index) {
    return patterns->rows + (long)index * (patterns->width + 1);
}

/* The patterns of `--random n_patterns --seed seed`. Release `rows` with free(). */
random_patterns random_patterns_new(const random_circuit *circuit, int n_patterns, uint64_t seed);
/* Adds X in one of several ways: scattered, down a column, or in one lone bit. */
void random_patterns_add_x(random_patterns *patterns, uint64_t seed);
/* A pattern file. Release it with free(). */
char *random_patterns_text(const random_patterns *patterns);

#endif
