/* How a tester must drive a netlist: all its input ports, including those that patterns have no column for, and its own
 * scan chains.
 *
 * The netlist's graph is one time frame of a capture, with scan disabled; netlist/procedure.h says how frames follow
 * each other. A shift cycle gives each port its `shift` value, and pulses all clocks together. */
#ifndef FLT_NETLIST_TEST_ACCESS_H
#define FLT_NETLIST_TEST_ACCESS_H

#include "netlist/codec.h"
#include "netlist/procedure.h"
#include "netlist/sequence.h"
#include <faultline/netlist.h>

/* One bit of an input port. Values are '0', '1', or 'X' for any. Those of a clock are its level while it is off. */
typedef struct {
    uint32_t name;  /* index in the netlist's names */
    uint32_t input; /* the same, for the net that the tester drives; a pad has one of its own */
    flt_port_role role;
    uint32_t
        column; /* FLT_NONE except for a data port, a scan-in that also feeds logic, or a clock with pulse columns */
    char shift;
    char capture;        /* 'X' if the port has a column, and is no clock */
    char constraint;     /* the level at which the user holds it */
    bool is_held;        /* the test mode keeps it at `shift` in captures too, though it may have a column */
    bool has_fixed_rest; /* of a clock whose level the user or its gates have settled */
    bool only_shifts;    /* a clock of the codec: it pulses in shifts, and rests in captures */
} flt_port;

/* A port of the top module that has a range. Its bits are named NAME[left] to NAME[right]. */
typedef struct {
    char *name;
    int32_t left, right;
} flt_bus;

typedef struct {
    uint32_t flip_flop;
    uint32_t chain;
    bool load_inverts;   /* an odd number of inversions lies between scan-in and the flip-flop */
    bool unload_inverts; /* and between the flip-flop and scan-out */
} flt_scan_cell;

/* Behind a codec a chain has no ports of its own. These two are then just one input channel and one of its outlets. */
typedef struct {
    uint32_t scan_in;  /* index in `ports` */
    uint32_t scan_out; /* a primary output */
    uint32_t first_cell, n_cells;
    uint32_t leader; /* the longest chain on its scan-in, whose load it shares; usually itself */
} flt_own_chain;

/* A cell that shares its load with one of its chain's leader. */
typedef struct {
    uint32_t leader; /* that flip-flop; FLT_NONE for a cell with a load of its own */
    uint32_t next;   /* around the ring of the cells with one load, its leader included; FLT_NONE if it is alone */
    bool inverts;
} flt_load_copy;

/* A fault site that shifted data passes, so that a stuck value there is a chain defect too. */
typedef struct {
    uint32_t site;
    uint32_t chain, cell; /* on the path that leaves `cell`; the chain's length stands for the scan-in wire */
    bool inverted;        /* relative to that cell's flip-flop, or to the scan-in port */
} flt_shift_site;

/* Where the defects of a flip-flop as a whole act. */
typedef struct {
    uint32_t value;    /* the net that all its outputs follow: its state, once set and reset have acted */
    uint32_t data;     /* the site of what it takes if it is clocked */
    uint32_t scan_off; /* the fault that turns its scan-enable pin off; FLT_NONE without own chains or such a pin */
} flt_flip_flop_sites;

/* A fault on a pin of a flip-flop cell that keeps it from taking new values: a stuck clock, or a set or reset stuck on.
 */
typedef struct {
    uint32_t fault;
    uint32_t cell; /* index in `cells`; FLT_NONE for a flip-flop in no chain */
    bool is_clock;
    bool value; /* that the set or reset gives; for a clock, 1 if the cell has a set and no reset */
} flt_freezing_pin;

/* What a fault on a scan path, its side inputs, a clock or a reset does to shifting. */
typedef enum {
    FLT_HARM_NONE,
    FLT_HARM_POSSIBLE,
    FLT_HARM_CAUGHT /* the flush test is sure to fail */
} flt_shift_harm;

typedef struct {
    flt_port *ports; /* in netlist order */
    flt_bus *buses;
    flt_own_chain *chains;
    flt_scan_cell *cells;                 /* chain by chain, from cell 0 */
    flt_shift_site *shift_sites;          /* ascending by site */
    flt_flip_flop_sites *flip_flop_sites; /* [n_flip_flops] */
    flt_load_copy *copies;                /* [n_flip_flops]; NULL unless chains share a scan-in */
    flt_freezing_pin *freezing_pins;      /* ascending by fault; none without chains */
    uint32_t n_ports, n_buses, n_chains, n_cells, n_shift_sites, n_freezing_pins;
    flt_codec *codec;           /* between its chains and its ports, or NULL */
    uint32_t n_bypassed_chains; /* those that it had before a bypass joined them (bypass.h), or 0 */
    flt_procedure procedure;
    flt_sequence sequence; /* with a letter for each port */

    uint8_t *harm; /* a flt_shift_harm for each fault that leads its class; NULL if there is none */
} flt_test_access;

/* Whether each load steps a controller (netlist/sequence.h). Cycles that pulse only the clocks of a codec do not. */
bool flt_test_access_steps(const flt_test_access *test_access);
/* The cycles of a load. Without a controller, all loads are whole. */
flt_load flt_test_access_load(const flt_test_access *test_access, flt_load_kind kind, uint32_t n_bits);

void flt_test_access_release(flt_test_access *test_access);
/* The order of `shift_sites`, for qsort and bsearch. */
int flt_shift_site_compare(const void *a, const void *b);

#endif
