/* Patterns as the cycles of a tester. In a cycle the inputs are driven, then the outputs are measured, and then the
 * clocks pulse. With T the longest chain, a test is T cycles that load the flush; for each pattern, T that load it
 * while they unload what came before, and the capture cycles; and T for the last unload. A protocol adds its
 * cycles to these; see netlist/sequence.h. */
#ifndef FLT_PARSER_PATTERNS_CYCLES_H
#define FLT_PARSER_PATTERNS_CYCLES_H

#include "parser/patterns/formats.h"
#include "parser/patterns/pinout.h"

/* Writes the cycle at hand. */
typedef void flt_cycle_fn(flt_pattern_writer *writer);

/* The state of a writer. */
typedef struct {
    flt_pinout pins;
    flt_cycle_fn *put;
    char *inputs, *outputs; /* of the cycle at hand: 0, 1, X, P for a pulse, or Z for a pad that is not driven */
    char *flush;            /* as a stimulus */
    char *held;             /* [n_flip_flops] the values that the next unload should show */
    bool has_unload;
    flt_load_kind next_load;
    const flt_patterns *masks; /* the writer's source, if its masks are to be kept */
} flt_cycles;

/* Gives the writer its state. */
flt_status flt_cycles_begin(flt_pattern_writer *writer, flt_cycle_fn *put, flt_error *err);
void flt_cycles_free(void *state);

/* The bits at the ends of a chain in cycle t of a shift. */
char flt_cycles_scan_in(const flt_cycles *c, const char *stimulus, uint32_t chain, uint32_t t);
char flt_cycles_scan_out(const flt_cycles *c, uint32_t chain, uint32_t t);
/* Sets the next unload to expect this load, unchanged by any capture. */
void flt_cycles_expect_load(flt_cycles *c, const char *stimulus);
/* Makes one of the capture cycles of a pattern the current cycle. Only the last expects any output. */
void flt_cycles_capture(flt_pattern_writer *writer, uint32_t cycle, const char *stimulus, const char *response);

/* Puts a row of the protocol's sequence into `inputs`, over the levels that are there. */
void flt_cycles_take_row(flt_cycles *c, uint32_t row);

/* These write each cycle of their part through `put`. */
void flt_cycles_put_flush(flt_pattern_writer *writer); /* with the set-up before it */
void flt_cycles_put_pattern(flt_pattern_writer *writer, const char *stimulus, const char *response);
void flt_cycles_put_last_unload(flt_pattern_writer *writer);

#endif
