/* The inner loops, compiled once for each instruction set from the *_tmpl files and chosen at run time. */
#ifndef FLT_SIM_LOGIC_KERNEL_H
#define FLT_SIM_LOGIC_KERNEL_H

#include "sim/logic/circuit.h"
#include "sim/logic/row.h"

typedef struct flt_overlay flt_overlay;
typedef struct flt_grader flt_grader;
typedef struct flt_care_map flt_care_map;
typedef struct flt_lanes flt_lanes;
typedef struct flt_mapping flt_mapping;
typedef struct flt_sifter flt_sifter;
typedef struct flt_counter_part flt_counter_part;

/* A subset of the nodes, ascending, that includes the whole fan-in of each. */
typedef struct {
    flt_node *nodes;
    uint32_t n_sources, n_nodes; /* the sources come first */
} flt_cone;

/* How a simulated die's failing bits overlap with those of a log. */
typedef struct {
    uint64_t tfsf, tfsp, tpsf;
} flt_tally;

/* Word w of row r is the SplitMix64 output for the state `first` + r * FLT_SPLITMIX_STEP + w * word_step. */
typedef struct {
    uint64_t first, word_step;
} flt_draws;

struct flt_kernel {
    const char *name;
    unsigned vector_words;
    bool has_machine_code; /* see sim/code/routine.h */
    /* Draws the rows of the listed nodes, or of consecutive ones if `nodes` is NULL. Row 0 is that of the first. */
    void (*draw)(flt_draws draws, const flt_node *nodes, size_t n_nodes, uint64_t *values, flt_shape shape);
    /* Evaluates the listed nodes, or every gate and sink if `nodes` is NULL, in an array with a row for each node. */
    void (*simulate)(const flt_circuit *c, const flt_node *nodes, size_t n_nodes, uint64_t *values, flt_shape shape);
    /* See flt_overlay_settle. */
    void (*settle)(flt_overlay *overlay);
    /* Fills the planes of the cone's stems from a block's good values. See sim/fault/care.h. */
    void (*find_cares)(const flt_care_map *map, const flt_cone *cone, const uint64_t *good, uint64_t *planes,
                       flt_shape shape);
    /* See flt_grader. */
    void (*grade)(flt_grader *grader, uint32_t first_region, uint32_t end_region);
    /* Runs the operations on their slots. See sim/code/mapping.h. */
    void (*interpret)(const flt_mapping *mapping, uint64_t *slots);
    /* Copies the results from their slots to consecutive lines, inverting those that need it. */
    void (*copy_results)(const flt_mapping *mapping, const uint64_t *slots, uint64_t *lines);
    /* Takes the line of patterns at a word through a sieve. See sim/fault/sieve.h. */
    void (*sift)(flt_sifter *sifter, size_t first_word);
    /* Has the engine grade what the sieve has left so far. */
    void (*grade_packed)(flt_sifter *sifter);
    /* Credits the detections that a part has left in its slots. See sim/fault/counter.h. */
    void (*count)(flt_grader *grader, const flt_counter_part *part, const uint64_t *slots, uint32_t first_pattern);
    /* Counts the bits of two planes of failures. */
    flt_tally (*tally)(const uint64_t *tester, const uint64_t *simulated, size_t n_words);
    /* See sim/sequential/lanes.h. */
    void (*run_window)(flt_lanes *lanes);
};

extern const flt_kernel flt_kernel_portable, flt_kernel_avx2, flt_kernel_avx512;

/* NULL names the fastest. */
flt_status flt_kernel_choose(const char *name, const flt_kernel **kernel, flt_error *err);

#endif
