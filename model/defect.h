/* Defects that a chip can have, and their names. */
#ifndef FLT_MODEL_DEFECT_H
#define FLT_MODEL_DEFECT_H

#include "model/scan.h"
#include "netlist/fault.h"

typedef enum {
    FLT_DEFECT_CHAIN,       /* chain3:17:sa0 */
    FLT_DEFECT_STUCK,       /* n4->n9/1 */
    FLT_DEFECT_BRIDGE,      /* n4~n7:and */
    FLT_DEFECT_SCAN_BRIDGE, /* chain3:17~n7:and, between the path that leaves a cell and nets[0] */
    FLT_DEFECT_ROWS,        /* inverts nets[0] where the inputs of its gate spell a row in `set`, first input lowest */
    FLT_DEFECT_OPEN,        /* cuts reader 64 * window + i off nets[0], for each bit i of `set` */
    FLT_DEFECT_FLIP         /* inverts the site of `fault` */
} flt_defect_kind;

/* Each has a row in flt_chain_models. */
typedef enum {
    FLT_CHAIN_SA0,
    FLT_CHAIN_SA1,
    FLT_CHAIN_SLOW_RISE,
    FLT_CHAIN_SLOW_FALL,
    FLT_CHAIN_SLOW,
    FLT_CHAIN_FAST_RISE,
    FLT_CHAIN_FAST_FALL,
    FLT_CHAIN_HOLD,
    FLT_N_CHAIN_TYPES
} flt_chain_type;

/* What becomes of a bit v[c] on its way through a chain defect, given its neighbour n. */
typedef enum {
    FLT_BECOMES_0,
    FLT_BECOMES_1,
    FLT_BECOMES_X,
    FLT_BECOMES_AND,      /* v[c] & n */
    FLT_BECOMES_OR,       /* v[c] | n */
    FLT_BECOMES_NEIGHBOUR /* n */
} flt_chain_effect;

typedef struct {
    const char *name;
    flt_chain_effect effect;
    int side;            /* n is v[c + side]: -1 for the bit that went through before, 1 for the next, 0 for none */
    flt_chain_type dual; /* the type that does the same to inverted bits */
} flt_chain_model;

extern const flt_chain_model flt_chain_models[FLT_N_CHAIN_TYPES];

typedef enum { FLT_BRIDGE_AND, FLT_BRIDGE_OR, FLT_BRIDGE_DOM, FLT_N_BRIDGE_TYPES } flt_bridge_type;

/* In a scan-path bridge, FLT_BRIDGE_DOM is the path overriding the net. This one more type is the reverse. */
enum { FLT_BRIDGE_NET_DOM = FLT_N_BRIDGE_TYPES, FLT_N_SCAN_BRIDGE_TYPES };

/* What the branches behind an open carry: 0, 1, the inverse of their net, or nets[1]. */
typedef enum { FLT_OPEN_LOW, FLT_OPEN_HIGH, FLT_OPEN_FLOATS, FLT_OPEN_FOLLOWS, FLT_N_OPEN_TYPES } flt_open_type;

/* Probabilities are in millionths. */
#define FLT_ALWAYS UINT32_C(1000000)

/* Fields that a kind does not use are zero. */
typedef struct {
    flt_defect_kind kind;
    uint32_t type;        /* flt_chain_type, flt_bridge_type, FLT_BRIDGE_NET_DOM or flt_open_type */
    uint32_t chain, cell; /* on the path that leaves `cell`; the chain's length stands for the scan-in wire */
    uint32_t probability; /* that it acts: on a bit in a chain, or in a pattern in the logic */
    flt_fault fault;
    flt_net nets[2]; /* of a bridge; the first overrides the second in FLT_BRIDGE_DOM */
    uint32_t window;
    uint64_t set;
} flt_defect;

typedef struct {
    flt_defect defect;
    const uint64_t *acts; /* a borrowed plane of the patterns in which it acts; NULL for all */
} flt_acting_defect;

static inline flt_defect flt_stuck_defect(flt_fault fault) {
    return (flt_defect){.kind = FLT_DEFECT_STUCK, .probability = FLT_ALWAYS, .fault = fault};
}

static inline flt_defect flt_bridge_defect(flt_bridge_type type, flt_net first, flt_net second) {
    return (flt_defect){.kind = FLT_DEFECT_BRIDGE, .type = type, .probability = FLT_ALWAYS, .nets = {first, second}};
}

/* A truth table of so many inputs fills the `set` of a defect. */
enum { FLT_MAX_ROW_INPUTS = 6 };

/* Lists and counts the sites at the input pins of the gate or library cell that drives a net. 0 if there is no such
 * gate, or if it has more inputs. */
uint32_t flt_gate_input_sites(const flt_netlist *nl, flt_net net, flt_site sites[FLT_MAX_ROW_INPUTS]);

/* Whether a defect is a stuck-at fault on the path of one of the netlist's own chains, and if so the chain defect that
 * it is as well. */
bool flt_defect_in_chain(const flt_netlist *nl, const flt_defect *defect, flt_defect *in_chain);
/* Whether a stuck-at fault disturbs shifting in some other way, which the tester cannot simulate. */
bool flt_defect_is_intractable(const flt_netlist *nl, const flt_defect *defect);

static inline const char *flt_chain_type_name(flt_chain_type type) { return flt_chain_models[type].name; }
/* Writes "sa0, sa1, ..." for a message, and returns `text`. */
enum { FLT_CHAIN_LIST_SIZE = 32 * FLT_N_CHAIN_TYPES };
const char *flt_chain_type_list(char text[FLT_CHAIN_LIST_SIZE]);
/* For any kind: "sa0" or "sa1" for a stuck-at fault, and otherwise the type that the defect's name ends in. */
const char *flt_defect_type_name(const flt_defect *defect);

/* Writes the name and returns its whole length, as snprintf does. */
size_t flt_defect_format(const flt_netlist *nl, const flt_defect *defect, char *buffer, size_t capacity);
/* Reads a name, and checks that its nets and cells exist. */
flt_status flt_defect_parse(const flt_scan *scan, const char *name, flt_defect *defect, flt_error *err);

#endif
