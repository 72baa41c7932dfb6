/* How a tester drives a design, worked out from its logic. The steps, in their order:
 *
 *   clocks.c    which ports are clocks, and which latches are open while those are off
 *   shift.c     the scan-enable, and the values of the other ports under which the chains shift
 *   echo.c      which flip-flop feeds which
 *   chains.c    the chains that this makes
 *   marks.c     the faults that disturb shifting
 *   glitch.c    the gated clocks whose enable can change during a pulse
 *   capture.c   what each flip-flop holds after the one pulse of a capture */
#ifndef FLT_CORE_VIEW_VIEW_H
#define FLT_CORE_VIEW_VIEW_H

#include "core/view/graph.h"

typedef enum { FLT_MODE_FREE, FLT_MODE_HELD, FLT_MODE_SHIFT, FLT_MODE_CAPTURE } flt_mode;

/* A wire that repeats a port or a flip-flop while the chains shift. */
typedef struct {
    flt_wire source; /* that port, or that flip-flop's state; FLT_NONE for any other wire */
    bool inverted;
    bool is_tangled; /* its gate repeats the source only by way of other unknown signals */
} flt_echo;

typedef struct {
    uint8_t off, on;      /* the level of its clock wire in the mode last measured, with the clocks off and on */
    uint8_t off_in_shift; /* `off` while the chains shift, once the capture has been measured */
    bool is_chained;
    bool may_glitch; /* its clock is gated by a value that changes during the pulse */
} flt_storage_notes;

typedef struct {
    flt_builder *b;
    flt_graph graph;
    flt_port *ports;          /* those of b->wiring, in the order of b->inputs */
    char *held;               /* [n_ports] by a constraint: '0', '1' or 'X' */
    uint32_t *index;          /* [n_wires] the port that a wire is, or the storage whose state it is; or FLT_NONE */
    flt_storage_notes *notes; /* [n_storage] */
    flt_echo *echo;           /* [n_wires]; NULL until chains are sought */
    bool knows_free_ports;    /* the graph has what they reach in this mode */
} flt_view;

static inline bool flt_view_is_port(const flt_view *v, flt_wire wire) {
    return v->b->wires.at[wire].kind == FLT_GATE_INPUT;
}

/* Whether a storage element is a flip-flop that can change before the pulse ends. */
static inline bool flt_view_may_change_early(const flt_view *v, size_t index) {
    return v->b->storage.at[index].flip_flop != FLT_NONE && (v->notes[index].off != 1 || v->notes[index].may_glitch);
}

static inline const char *flt_view_port_name(const flt_view *v, uint32_t port) {
    return flt_builder_wire_name(v->b, v->ports[port].name);
}

/* FLT_NONE if there is none. */
uint32_t flt_view_find_port(const flt_view *v, const char *name, size_t length);

/* Gives the graph the ports' values in a mode. The clocks stay unknown. */
void flt_view_enter(flt_view *v, flt_mode mode);
void flt_view_set_clocks(flt_view *v, bool on);
/* Marks anew what some of the free ports, the clocks and the storage reach. */
void flt_view_spread(flt_view *v, uint8_t origins);
/* As flt_graph_justify, but quick where only buffers lie between the wire and a port. */
bool flt_view_justify(flt_view *v, flt_wire wire, bool value);

/* Storage elements that share a trouble, for one warning. */
typedef struct {
    uint32_t n;
    const flt_draft_storage *first;
} flt_trouble;

static inline void flt_trouble_add(flt_trouble *trouble, const flt_draft_storage *storage) {
    if (!trouble->n++) trouble->first = storage;
}

/* Warns of "KIND 'NAME' and 3 more: TEXT", if there are any. */
flt_status flt_trouble_warn(const flt_view *v, flt_trouble trouble, const char *text);

/* The wire that this one copies or inverts. */
flt_wire flt_view_behind_buffers(const flt_view *v, flt_wire wire);

flt_status flt_view_find_clocks(flt_view *v);
flt_status flt_view_open_latches(flt_view *v);
/* Fills `notes` for the mode that the graph is in. */
void flt_view_measure_clocks(flt_view *v);

/* Leaves the chains, if there are any, in b->wiring. */
flt_status flt_view_find_scan(flt_view *v);
/* False when memory runs out. */
bool flt_view_find_echoes(flt_view *v);
/* Lists in the graph's queue an unknown wire and the unknown ones that it depends on, nearest first. 0 if they are
 * many. */
uint32_t flt_view_list_tangle(flt_view *v, flt_wire apex);
/* Traces chains in shift mode. `is_certain` says that the design has some, so that finding none is an error. Where it
 * is not, a broken chain is no error either. */
flt_status flt_view_trace_chains(flt_view *v, bool is_certain);

flt_status flt_view_mark_faults(flt_view *v);
/* Sets `may_glitch`, once the clocks are measured in capture mode. False when memory runs out. */
bool flt_view_find_glitches(flt_view *v);
flt_status flt_view_capture(flt_view *v);

#endif
