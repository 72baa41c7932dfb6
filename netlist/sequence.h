/* The cycles that a protocol puts around the shifts: those that set the chip up once, and those before and after the
 * shifts of each load, which walk a test controller to its state for shifting and on to its state for a capture.
 *
 * A cycle is a row with a letter for each input: '0', '1', 'X' for any level, or one of those below. */
#ifndef FLT_NETLIST_SEQUENCE_H
#define FLT_NETLIST_SEQUENCE_H

#include "base/memory.h"
#include <faultline/base.h>

enum {
    FLT_ROW_PULSE = 'P',     /* a pulse from 0; in a netlist's sequence, a clock's pulse from its level of rest */
    FLT_ROW_LOW_PULSE = 'Q', /* a pulse from 1 */
    FLT_ROW_SCAN_BIT = '#'   /* the next bit of the load; a row that has one is a shift */
};

/* The rows are in this order: the set-up, those before, the plain shift that is repeated, and those after. Without a
 * protocol there are none. */
typedef struct {
    FLT_VEC(char) letters;
    uint32_t width;
    uint32_t n_set_up, n_before, n_after;
} flt_sequence;

static inline char *flt_sequence_row(const flt_sequence *s, uint32_t row) {
    return s->letters.at + (size_t)row * s->width;
}
static inline uint32_t flt_sequence_shift_row(const flt_sequence *s) { return s->n_set_up + s->n_before; }
static inline uint32_t flt_sequence_end(const flt_sequence *s) { return flt_sequence_shift_row(s) + 1 + s->n_after; }

/* Whether each load steps a controller. Then one capture, with all clocks, must lie between two whole loads. */
static inline bool flt_sequence_steps(const flt_sequence *s) { return s->n_before || s->n_after; }

/* Appends a row of X. NULL when memory runs out. */
char *flt_sequence_add_row(flt_sequence *s);
bool flt_sequence_shifts_in(const flt_sequence *s, uint32_t row);

/* No capture follows a flush, so the controller stays in its state for shifting until a pattern's load ends. */
typedef enum { FLT_WHOLE_LOAD, FLT_FLUSH_LOAD, FLT_LOAD_AFTER_FLUSH, FLT_LOAD_BETWEEN_FLUSHES } flt_load_kind;

/* The cycles of a load, of which `n_bits` shift. */
typedef struct {
    uint32_t n_before, n_plain, n_cycles;
} flt_load;

flt_load flt_sequence_load(const flt_sequence *s, flt_load_kind kind, uint32_t n_bits);
/* The row of one of those cycles; FLT_NONE for a plain shift. */
uint32_t flt_load_row(const flt_sequence *s, flt_load load, uint32_t cycle);

#endif
