/* Patterns as the cycles of a tester. In a cycle the inputs are driven, then the outputs are measured, and then the
 * clocks pulse. A load is as many shifts as the longest chain has cells, or as a decompressor takes, and unloads what
 * came before it. A test is a load for each flush; for each pattern a load and the capture cycles; and a last load that
 * only unloads. A protocol adds its cycles to these (netlist/sequence.h), and our decompressor an update to each load.
 */
#ifndef FLT_PARSER_PATTERNS_CYCLES_H
#define FLT_PARSER_PATTERNS_CYCLES_H

#include "parser/patterns/formats.h"
#include "parser/patterns/pinout.h"

/* Writes the cycle at hand. */
typedef void flt_cycle_fn(flt_pattern_writer *writer);

/* The state of a writer. */
typedef struct {
    flt_pinout pins;
    flt_compactor compactor; /* its outputs are the unload bits */
    flt_cycle_fn *put;
    char *inputs, *outputs;    /* of the cycle at hand: 0, 1, X, P for a pulse, or Z for a pad that is not driven */
    char *flush;               /* as a stimulus */
    const flt_patterns *masks; /* the writer's source, if its masks are to be kept */

    /* The load at hand. */
    flt_load_kind kind;
    const char *stimulus;  /* NULL for the last unload */
    char *stream;          /* with a decompressor */
    char *unload;          /* what it should show, by unload bit */
    bool has_unload;       /* all but the first do */
    uint32_t flush_number; /* of the flush that it unloads, or FLT_NONE */
} flt_cycles;

/* Gives the writer its state. */
flt_status flt_cycles_begin(flt_pattern_writer *writer, flt_cycle_fn *put, flt_error *err);
void flt_cycles_free(void *state);

/* These choose the load at hand. A NULL stimulus stands for the last unload. */
void flt_cycles_load_flush(flt_pattern_writer *writer, uint32_t number);
void flt_cycles_load_pattern(flt_pattern_writer *writer, const char *stimulus);
/* Whether a scan-in of the pinout has bits of its own in that load, from which shift on, and its bit in shift t. */
bool flt_cycles_drives(const flt_cycles *c, uint32_t scan_in);
uint32_t flt_cycles_first_shift(const flt_cycles *c, uint32_t scan_in);
char flt_cycles_scan_in(const flt_cycles *c, uint32_t scan_in, uint32_t t);
char flt_cycles_scan_out(const flt_cycles *c, uint32_t scan_out, uint32_t t);
/* Sets the next unload to expect a flush that has been loaded. */
void flt_cycles_expect_flush(flt_pattern_writer *writer, uint32_t number);
/* Makes one of the capture cycles of a pattern the current cycle. Only the last expects any output, and sets what the
 * next unload should show. */
void flt_cycles_capture(flt_pattern_writer *writer, uint32_t cycle, const char *stimulus, const char *response);

/* These change `inputs`, over the levels for shifting that are there: to a row of the protocol's sequence, or to a
 * plain shift if that is FLT_NONE; and to the update cycle. */
void flt_cycles_take_row(flt_cycles *c, uint32_t row);
void flt_cycles_take_update(flt_cycles *c);

/* These write each cycle of their part through `put`. */
void flt_cycles_put_flush(flt_pattern_writer *writer); /* with the set-up before it */
void flt_cycles_put_pattern(flt_pattern_writer *writer, const char *stimulus, const char *response);
void flt_cycles_put_last_unload(flt_pattern_writer *writer);

#endif
