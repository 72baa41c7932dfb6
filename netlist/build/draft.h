/* The inside of a builder: a netlist as its statements gave it, unordered and unchecked.
 *
 * builder.c, instance.c and bus.c record the statements. Finishing joins the drivers of each bus, makes it a frame of
 * the capture (netlist/dft) and notes what that leaves out (exposed.c), removes aliases, clocks and unused wires
 * (prune.c), and puts the rest in order (finish.c, sites.c). A wire has the index of its name; a hidden one has a blank
 * name. */
#ifndef FLT_NETLIST_BUILD_DRAFT_H
#define FLT_NETLIST_BUILD_DRAFT_H

#include "netlist/build/builder.h"
#include "netlist/cells/cover.h"

typedef enum {
    FLT_WIRE_UNDRIVEN, /* `kind` is the value that it takes if it stays so */
    FLT_WIRE_DRIVEN,
    FLT_WIRE_ALIAS,  /* another name of `source` */
    FLT_WIRE_DROPPED /* left out of the netlist */
} flt_wire_state;

enum {
    FLT_WIRE_SPARE = 1,    /* a product term that matters only under X; it does not count as a dependency */
    FLT_WIRE_CUTTABLE = 2, /* a buffer that becomes X if it lies on a loop: a latch, or an asynchronous control */
    FLT_WIRE_QUIET = 4,    /* it gets no warning for being undriven */
    FLT_WIRE_FLOATS = 8,   /* it has tri-state drivers */
    FLT_WIRE_CLOCK_PORT = 16,
    FLT_WIRE_OPEN_PIN = 128 /* made for an input pin with no connection, and named after it with this suffix: */
};

#define FLT_OPEN_PIN_SUFFIX ".open"

typedef struct {
    union {
        uint32_t first_pin;
        flt_wire source;
    };
    uint32_t n_pins;
    uint32_t file, line, column; /* of the driver, or of the first mention while there is none */
    uint8_t state, kind;
    uint8_t flags;  /* those of its net */
    uint8_t traits; /* FLT_WIRE_SPARE and so on */
} flt_draft_wire;

typedef FLT_VEC(flt_wire) flt_wire_vec;

/* A fault site: input `position` of the gate that drives the wire `owner`, or one of these special positions. */
#define FLT_AT_STEM UINT32_MAX
#define FLT_AT_OUTPUT (UINT32_MAX - 1) /* `owner` is a primary output */
#define FLT_AT_D (UINT32_MAX - 2)      /* `owner` is an entry of `storage`, for a flip-flop that is no cell */

typedef struct {
    uint32_t owner, position;
} flt_draft_site;

/* A flip-flop or a latch. Wires that it lacks are FLT_NONE. */
typedef struct {
    flt_wire state; /* a flip-flop's source; for a latch, a buffer of `next` */
    flt_wire value; /* the state, once `clear` and `preset` have acted */
    flt_wire next, clock, clear, preset;
    flt_wire scan_enable; /* the wire behind the scan-enable pin */
    flt_wire d_tap;       /* the hidden buffer that has taken the place of a plain flip-flop's D pin */
    uint32_t flip_flop;   /* FLT_NONE for a latch */
    uint32_t name;        /* in `instances`; FLT_NONE for a flip-flop that is named after its net */
    bool on_falling_edge, shifts_when_low, controls_may_clash;
    bool clear_wins, preset_wins; /* at most one; it then keeps the other control off */
    flt_wire overruled;           /* if so, what that other control would be without it */
} flt_draft_storage;

/* The controls as the pins ask for them, before one overrules the other. */
static inline flt_wire flt_draft_clear_request(const flt_draft_storage *s) {
    return s->preset_wins ? s->overruled : s->clear;
}

static inline flt_wire flt_draft_preset_request(const flt_draft_storage *s) {
    return s->clear_wins ? s->overruled : s->preset;
}

typedef struct {
    flt_wire wire, data, enable;
} flt_draft_driver;

typedef struct {
    flt_wire wire;
    flt_wire tester_side; /* the input behind a port that has tri-state drivers, or FLT_NONE */
} flt_draft_inout;

typedef struct {
    uint32_t instance, pin_name;
    flt_draft_site site;
} flt_draft_instance_pin;

/* A pin of a black box or of an empty module. */
typedef struct {
    flt_wire wire;
    uint32_t violation; /* that names the box, or FLT_NONE */
    bool may_drive;
} flt_draft_box_pin;

/* What a stuck value at a site does to shifting. */
typedef struct {
    flt_draft_site site;
    uint8_t harm[2];     /* a flt_shift_harm for each value */
    flt_shift_site path; /* its chain is FLT_NONE unless the site carries shifted data */
} flt_draft_mark;

/* What findings.c needs to merge findings into violations. */
typedef struct {
    flt_names causes;     /* the rule and the blame of each violation */
    flt_names members;    /* each violation with each of its cells */
    uint32_t last;        /* the violation of the last finding */
    flt_index_vec pin_of; /* for each wire, the instance pin that drives it or that it stands behind; or FLT_NONE */
    uint32_t n_indexed_pins;
    char *blame_name;
} flt_draft_findings;

typedef struct flt_draft_type flt_draft_type;

struct flt_builder {
    flt_error *err;
    flt_netlist_params params;
    bool seeks_scan;              /* params were given */
    const flt_protocol *protocol; /* may be NULL */
    flt_names names;
    FLT_VEC(flt_draft_wire) wires;
    flt_wire_vec pins;
    flt_wire_vec inputs, outputs;
    flt_wire_vec observed; /* the wire that each output reads; `outputs` has the wire that names it */
    flt_wire_vec q, d;     /* of each flip-flop */
    FLT_VEC(flt_draft_storage) storage;
    FLT_VEC(flt_complex_pin) complex_pins; /* holding wires in place of nets */
    FLT_VEC(flt_draft_box_pin) black_box_pins;
    uint32_t n_aliases;

    FLT_VEC(flt_draft_driver) drivers;
    FLT_VEC(flt_draft_inout) inouts;
    FLT_VEC(flt_pad) pads; /* ascending by wire */
    FLT_VEC(flt_restriction) restrictions;
    FLT_VEC(flt_draft_type *) types;
    flt_names instances, pin_names, type_names;
    flt_index_vec instance_types; /* in `type_names` */
    FLT_VEC(flt_draft_instance_pin) instance_pins;
    flt_wire_vec signals, products; /* scratch */

    FLT_VEC(flt_bus) buses;
    FLT_VEC(flt_draft_mark) marks;
    flt_test_access test_access; /* as netlist/dft leaves it */

    flt_names files;
    uint32_t last_file;
    flt_warnings warnings;
    flt_violations violations;
    flt_draft_findings findings;
    char *name;
};

/* An empty array is a null pointer, to which not even 0 may be added. */
// NOLINTBEGIN(bugprone-macro-parentheses): `s` is declared here
#define FLT_FOR_STORAGE(s, b)                                                                                          \
    for (flt_draft_storage *s = (b)->storage.at; s && s < (b)->storage.at + (b)->storage.n; s++)
// NOLINTEND(bugprone-macro-parentheses)

flt_loc flt_draft_loc(const flt_builder *builder, flt_wire wire);

static inline flt_status flt_draft_push(flt_builder *builder, flt_wire_vec *list, flt_wire wire) {
    return FLT_PUSH(*list, wire) ? FLT_OK : flt_fail_memory(builder->err);
}

static inline flt_status flt_draft_restrict(flt_builder *builder, flt_restriction restriction) {
    return FLT_PUSH(builder->restrictions, restriction) ? FLT_OK : flt_fail_memory(builder->err);
}

/* The wire that stands for this one's net, once aliases are resolved. */
static inline flt_wire flt_draft_root(const flt_builder *builder, flt_wire wire) {
    return builder->wires.at[wire].state == FLT_WIRE_ALIAS ? builder->wires.at[wire].source : wire;
}

static inline bool flt_draft_is_hidden(const flt_builder *builder, flt_wire wire) {
    return builder->wires.at[wire].flags & FLT_NET_HIDDEN;
}

static inline flt_wire flt_draft_input(const flt_builder *builder, flt_wire gate, uint32_t position) {
    return builder->pins.at[builder->wires.at[gate].first_pin + position];
}

/* NULL unless the wire is a pad. It works once the buses are joined. */
const flt_pad *flt_draft_pad_at(const flt_builder *builder, flt_wire wire);

const char *flt_draft_storage_name(const flt_builder *builder, const flt_draft_storage *storage);

/* The insides of cells; see hidden.c. */

flt_status flt_draft_hidden_wire(flt_builder *builder, flt_loc loc, flt_wire *wire);
flt_status flt_draft_hidden_gate(flt_builder *builder, flt_gate_kind kind, const flt_wire *inputs, size_t n_inputs,
                                 flt_loc loc, flt_wire *wire);
/* A stimulus column that has no net in the design: FLT_GATE_INPUT or FLT_GATE_FLIP_FLOP. The caller lists it. */
flt_status flt_draft_hidden_source(flt_builder *builder, flt_gate_kind kind, flt_loc loc, flt_wire *wire);
/* Replaces *wire by a hidden buffer of it. Faults on the buffer's pin are named as input `position` of `sink`. A wire
 * that is hidden already is left alone. */
flt_status flt_draft_tap(flt_builder *builder, flt_wire *wire, flt_wire sink, uint32_t position, flt_loc loc);
/* Drives `out` from hidden inputs. Without its spare products a cover is smaller, but can give X where it need not. */
flt_status flt_draft_cover(flt_builder *builder, const flt_cover *cover, const flt_wire *inputs, bool with_spares,
                           flt_wire out, flt_loc loc);
/* Replaces a hidden wire by its value after the asynchronous set and reset of a storage element have acted. */
flt_status flt_draft_override(flt_builder *builder, const flt_draft_storage *storage, flt_wire *wire, flt_loc loc);
/* Adds a tri-state driver with hidden inputs. */
flt_status flt_draft_driver_add(flt_builder *builder, flt_draft_driver driver);

/* The steps of finishing, in their order. */

/* Gives each wire with tri-state drivers its gate, and each inout port its direction. */
flt_status flt_draft_join_buses(flt_builder *builder);
/* Points every pin and alias straight at the wire with the driver. Outputs keep their own wires, for their names. */
void flt_draft_resolve_aliases(flt_builder *builder);
/* Finds clocks and scan chains, makes the draft one frame of a capture, and fills `test_access` and `marks`. */
flt_status flt_draft_analyze_dft(flt_builder *builder);
/* Reports the buses that can fight or float. See netlist/dft/bus_rules.c. */
flt_status flt_draft_check_buses(flt_builder *builder);
/* Settles which wires the black boxes drive, and which they read. See black_box.c. */
flt_status flt_draft_settle_black_boxes(flt_builder *builder);
/* Sets FLT_NET_EXPOSED and FLT_NET_ASSUMED, except on ports, which netlist/dft marks as it ties them. */
void flt_draft_mark_exposed(flt_builder *builder);
/* Drops clocks and unused wires, and reports the undriven wires that remain. */
flt_status flt_draft_prune(flt_builder *builder);
/* Leaves the draft without loops, by making some wires or pins X. See netlist/dft/loops.c. */
flt_status flt_draft_cut_loops(flt_builder *builder);
/* Adds the instance pins, the test access and the restrictions to a netlist whose graph is complete. `named_net` has
 * the net of each wire. */
bool flt_draft_place_sites(flt_builder *builder, flt_netlist *netlist);

#endif
