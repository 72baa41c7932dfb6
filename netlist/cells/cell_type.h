/* What a library cell does, whichever language described it.
 *
 * A cell's signals are its pins, numbered from 0, and then the states of its storage elements. Every function is a
 * truth table over input pins and states, so that it can be made exact under X. */
#ifndef FLT_NETLIST_CELLS_CELL_TYPE_H
#define FLT_NETLIST_CELLS_CELL_TYPE_H

#include <stdbool.h>
#include <stdint.h>

/* The most inputs of a truth table. */
#define FLT_MAX_TABLE_INPUTS 15

typedef struct {
    uint64_t *table; /* a bit plane whose index has signal[0] as its lowest bit; NULL for a function that is absent */
    uint32_t n_signals;
    uint32_t signal[FLT_MAX_TABLE_INPUTS]; /* ascending, and the table depends on each */
} flt_function;

typedef enum {
    FLT_PIN_INPUT,
    FLT_PIN_OUTPUT,
    FLT_PIN_SUPPLY /* may be connected, and is ignored */
} flt_pin_direction;

/* A hint from the library. Chains are traced by function, so all that it settles is which port enables scan. */
typedef enum { FLT_PIN_PLAIN, FLT_PIN_SCAN_ENABLE, FLT_PIN_SCAN_DISABLE } flt_pin_role;

typedef struct {
    char *name;
    flt_pin_direction direction;
    flt_pin_role role;
    flt_function value;  /* of an output; absent if it is X */
    flt_function floats; /* true while an output does not drive; absent if it always does */
} flt_type_pin;

/* `clear` and `preset` act at once while they are true, and may be absent. Both together give X. */
typedef struct {
    bool is_latch;
    flt_function clock; /* a flip-flop takes `next` as this rises, and a latch follows `next` while this is true */
    flt_function next, clear, preset;
} flt_type_storage;

typedef struct {
    char *name;
    flt_type_pin *pins;
    flt_type_storage *storage;
    uint32_t n_pins, n_storage;
    bool has_pin_order; /* so that an instance may connect them by position */
    bool as_written;    /* it is not to be normalized */
    bool is_black_box;  /* it has no functions, and a pin stands for a whole port, of any width */
} flt_cell_type;

#endif
