/* A gate-level design with its names, as read from .bench, .isc, BLIF, AIGER or structural Verilog.
 *
 * Designs are full-scan, unless they are read as sequential. A stimulus has a column for each primary input, then one
 * for each flip-flop; a response has one for each primary output, then one for each flip-flop. All four runs are in
 * netlist order.
 *
 * A design with scan chains and several clocks, or with `n_captures`, lets each pattern choose its pulses. Its last
 * inputs are then pulse columns: for each capture cycle, the level of each clock in the middle of that cycle. So 1 is a
 * pulse of a clock that rests at 0.
 *
 * With `change_inputs`, launch columns come before those: each of the other inputs again, as it is in the launch frame.
 * Under launch on capture, a design with flip-flops and no pulse columns has one more, which is 1 if the launch cycle
 * pulses the clocks. */
#ifndef FAULTLINE_NETLIST_H
#define FAULTLINE_NETLIST_H

#include <faultline/base.h>

FLT_BEGIN_DECLS

typedef struct flt_netlist flt_netlist;

#define FLT_MAX_CAPTURES 8

/* How a test makes its nets change. With a launch, the faults of the netlist are transition faults. */
typedef enum {
    FLT_LAUNCH_NONE = 0,   /* a test for stuck-at faults */
    FLT_LAUNCH_ON_CAPTURE, /* by a capture cycle before the last */
    FLT_LAUNCH_ON_SHIFT    /* by the last shift of the load */
} flt_launch;

typedef void flt_warning_fn(void *context, const flt_error *warning);

typedef struct {
    const char *top;            /* the top Verilog module; by default the one that no other instantiates */
    const char *const *sources; /* more Verilog files */
    size_t n_sources;
    const char *const *constraints; /* "PIN=0" or "PIN=1": inputs held at that value, whatever a pattern says */
    size_t n_constraints;
    const char *const *masks; /* primary outputs that nothing observes */
    size_t n_masks;
    const char *const *libraries; /* cells, as Liberty or as Verilog models; the first definition wins */
    size_t n_libraries;
    const char *const *black_boxes; /* unknown cells whose outputs are X, by name or as a pattern with * and ? */
    size_t n_black_boxes;
    const char *const *clocks; /* more inputs to take for clocks: "PIN", or with its resting level "PIN=0" or "PIN=1" */
    size_t n_clocks;
    /* The input that makes the netlist's chains shift: "PIN", "PIN=0" or "PIN=1". It is sought by default, and "none"
     * leaves the chains as ordinary logic. */
    const char *scan_enable;
    bool all_pins;      /* count the faults of a net's only reader apart from those of its driver */
    uint32_t n_threads; /* by default one for each processor */
    /* Do not merge storage elements with the same state, nor split a latch's reset from its gate. Files from release
     * 0.1.0 have the columns that this gives. */
    bool cells_as_written;
    /* Accept a design that cannot be tested, such as one with a broken chain, so that check.h can list what is wrong.
     * Its violations are then not warnings too. */
    bool only_to_check;
    /* Called for each warning, also if the read then fails, since a warning may explain the error. */
    flt_warning_fn *on_warning;
    void *warning_context;
    /* Clocks with no skew between them, which may pulse together though they exchange data: "A,B,C", or "all". */
    const char *const *synchronous;
    size_t n_synchronous;
    uint32_t n_captures;        /* the capture cycles of a pattern, up to FLT_MAX_CAPTURES; by default one */
    const char *protocol;       /* a STIL file with the clocks, scan ports, held inputs and set-up sequence */
    const char *const *defines; /* Verilog macros, as "NAME" or "NAME=TEXT", for the netlist and for cell models */
    size_t n_defines;
    bool sequential; /* use no scan, and let each pattern be a clock cycle; see sequential.h */
    flt_launch launch;
    bool change_inputs;           /* with a launch: the inputs may change between the two frames */
    const char *const *scan_outs; /* the outputs to prefer, where several show the end of a chain */
    size_t n_scan_outs;
    uint32_t n_bypass_chains; /* join its own chains into so many, for flt_scan_params.bypass */
} flt_netlist_params;

typedef struct {
    const char *name;   /* the top module, or the file's name without folder and suffixes */
    const char *sha256; /* of the main file's uncompressed bytes, in hexadecimal */
    uint32_t n_inputs, n_outputs, n_flip_flops;
    uint32_t n_gates; /* inverters and buffers included, flip-flops not */
    uint32_t depth;   /* gates on the longest path */
    uint32_t n_warnings;
    uint32_t n_chains; /* that the netlist has of its own */
    uint32_t n_ports;  /* input ports, with a column or without */
    uint32_t n_violations;
    uint32_t n_pulse_columns; /* the last of the inputs */
    uint32_t n_captures;
    uint32_t n_set_up_cycles; /* that its protocol applies before the first load */
    uint32_t n_launch_columns;
    flt_launch launch;
} flt_netlist_info;

typedef enum { FLT_PORT_DATA = 0, FLT_PORT_CLOCK, FLT_PORT_SCAN_ENABLE, FLT_PORT_SCAN_IN } flt_port_role;

/* One bit of an input port. */
typedef struct {
    const char *name;
    flt_port_role role;
    uint32_t column; /* FLT_NONE except for a data port, a scan-in that also feeds logic, or a clock's last pulse */
    char shift;      /* its level while the chains shift: '0', '1', or 'X' for any; for a clock, where it rests */
    bool is_held;    /* the test mode, or a constraint, keeps it at that level in captures too */
} flt_port_info;

/* The format is recognized by the content. The file may be gzipped, and "-" is standard input. */
FLT_API flt_status flt_netlist_read(const char *path, const flt_netlist_params *params, flt_netlist **netlist,
                                    flt_error *err);
FLT_API void flt_netlist_free(flt_netlist *netlist);

FLT_API void flt_netlist_get_info(const flt_netlist *netlist, flt_netlist_info *info);

/* Something that was accepted but deserves a look, such as an undriven net. False past the last one. */
FLT_API bool flt_netlist_get_warning(const flt_netlist *netlist, uint32_t index, flt_error *warning);

/* The path of each file that its Verilog includes; NULL past the last. */
FLT_API const char *flt_netlist_included_file(const flt_netlist *netlist, uint32_t index);

/* False past the last. */
FLT_API bool flt_netlist_get_port(const flt_netlist *netlist, uint32_t index, flt_port_info *info);

/* Names by position; NULL past the end. A flip-flop is named after its instance if it is a library cell, and otherwise
 * after the net that it drives. */
FLT_API const char *flt_netlist_input_name(const flt_netlist *netlist, uint32_t input);
FLT_API const char *flt_netlist_output_name(const flt_netlist *netlist, uint32_t output);
FLT_API const char *flt_netlist_flip_flop_name(const flt_netlist *netlist, uint32_t flip_flop);

FLT_END_DECLS

#endif
