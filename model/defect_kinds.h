/* The kinds of defects and their types, as the tables defect_kinds.def and chain_types.def give them.
 *
 * Code that names, draws, locates or counts defects goes by the locus of a kind, and so serves a kind that it has never
 * heard of. */
#ifndef FLT_MODEL_DEFECT_KINDS_H
#define FLT_MODEL_DEFECT_KINDS_H

#include "base/span.h"

/* Probabilities are in millionths. */
#define FLT_ALWAYS UINT32_C(1000000)

/* The sort of place on which a kind lies. It decides the form of the name, and the fields of flt_defect in use. */
typedef enum {
    FLT_LIES_ON_PATH,         /* chain3:17:TYPE, on the path that leaves `cell` of `chain` */
    FLT_LIES_IN_CELL,         /* chain3:17:TYPE, in the flip-flop itself */
    FLT_LIES_ON_PATH_AND_NET, /* chain3:17~n7:TYPE, between that path and nets[0] */
    FLT_LIES_AT_FAULT,        /* n4/0 or n4/str: `fault`, which has equivalents. Its value stands for the type. */
    FLT_LIES_AT_SITE,         /* n4:TYPE, on the site of `fault`, whose value is 0 */
    FLT_LIES_IN_GATE,         /* n9:TYPE=01+10: the gate of nets[0], in the rows of `set`, first input lowest */
    FLT_LIES_ON_BRANCHES,     /* n4->g1+g2:TYPE: reader 64 * `window` + i of nets[0], for each bit i of `set` */
    FLT_LIES_ON_TWO_NETS      /* n4~n7:TYPE: nets[0] acts on nets[1], and unless it is mutual stays as it is */
} flt_locus;

enum { FLT_N_LOCI = FLT_LIES_ON_TWO_NETS + 1 };

typedef enum {
#define KIND(identifier, ...) FLT_DEFECT_##identifier,
#include "model/defect_kinds.def"
#undef KIND
    FLT_N_DEFECT_KINDS
} flt_defect_kind;

typedef struct {
    const char *word;
    const char *description;    /* NULL for that of its kind */
    uint32_t usual_probability; /* of a defect whose name gives none; 0 for FLT_ALWAYS */
    bool is_mutual;             /* on two nets: it changes both, and their order means nothing */
    bool follows_net;           /* on branches: it reads nets[1] */
} flt_type_traits;

typedef struct { /* NOLINT(clang-analyzer-optin.performance.Padding): few rows, whose first fields go by position */
    flt_locus locus;
    const char *model, *description; /* in reports */
    const flt_type_traits *types;
    uint32_t n_types;

    const char *campaign_word; /* in --chain-defect or --logic-defect */
    uint32_t n_drawn_types;    /* that word draws one of the first so many; 0 for the first alone */
    bool among_any;            /* --logic-defect any draws it */

    bool needs_launch;            /* it acts only in the last cycle of a transition test */
    const char *always_permanent; /* if it takes no probability, what a message calls it */
    const char *clash; /* why two cannot share a place, as it follows a name in a message; NULL if they can */
} flt_kind_traits;

extern const flt_kind_traits flt_defect_kinds[FLT_N_DEFECT_KINDS];

static inline flt_locus flt_locus_of(flt_defect_kind kind) { return flt_defect_kinds[kind].locus; }

/* A bridge to a scan path lies in both. */
static inline bool flt_kind_is_in_chain(flt_defect_kind kind) { return flt_locus_of(kind) <= FLT_LIES_ON_PATH_AND_NET; }
static inline bool flt_kind_is_in_logic(flt_defect_kind kind) { return flt_locus_of(kind) >= FLT_LIES_ON_PATH_AND_NET; }

/* Whether a kind is one of the netlist's faults, and so has a class of equivalents. */
static inline bool flt_kind_is_fault(flt_defect_kind kind) { return flt_locus_of(kind) == FLT_LIES_AT_FAULT; }

/* Whether it lies on the site of `fault`. */
static inline bool flt_kind_is_at_site(flt_defect_kind kind) {
    return flt_kind_is_fault(kind) || flt_locus_of(kind) == FLT_LIES_AT_SITE;
}

static inline bool flt_kind_joins_nets(flt_defect_kind kind) { return flt_locus_of(kind) == FLT_LIES_ON_TWO_NETS; }
static inline bool flt_kind_cuts_branches(flt_defect_kind kind) { return flt_locus_of(kind) == FLT_LIES_ON_BRANCHES; }

/* The first type of a kind that a word stands for, or FLT_NONE. */
uint32_t flt_kind_find_type(flt_defect_kind kind, flt_span word);

/* The types, by their numbers in the table. */

typedef enum {
#define CHAIN_TYPE(identifier, ...) FLT_CHAIN_##identifier,
#include "model/chain_types.def"
#undef CHAIN_TYPE
    FLT_N_CHAIN_TYPES,
    FLT_N_RULED_CHAIN_TYPES = FLT_CHAIN_FLIP /* all but the last, which follows no rule */
} flt_chain_type;

/* What becomes of a bit v on its way through a chain defect, given its neighbour n. It is a truth table, whose bit
 * v + 2n is the result. Any other table will do too. */
typedef enum {
    FLT_BECOMES_0 = 0x0,
    FLT_BECOMES_1 = 0xf,
    FLT_BECOMES_INVERSE = 0x5,
    FLT_BECOMES_AND = 0x8,
    FLT_BECOMES_OR = 0xe,
    FLT_BECOMES_NEIGHBOUR = 0xc,
    FLT_BECOMES_X = 0x10 /* no table, and the effect of no type: how diagnosis masks cells */
} flt_chain_effect;

typedef struct {
    flt_chain_effect effect;
    int side;            /* the neighbour: -1 for the bit that went through before, 1 for the next, 0 for none */
    flt_chain_type dual; /* the type that does the same to inverted bits */
} flt_chain_rule;

extern const flt_chain_rule flt_chain_rules[FLT_N_CHAIN_TYPES];

static inline const char *flt_chain_type_name(flt_chain_type type) {
    return flt_defect_kinds[FLT_DEFECT_CHAIN].types[type].word;
}

typedef enum { FLT_BRIDGE_AND, FLT_BRIDGE_OR, FLT_BRIDGE_DOM, FLT_N_BRIDGE_TYPES } flt_bridge_type;

/* In a scan-path bridge, FLT_BRIDGE_DOM is the path overriding the net. This one more type is the reverse. */
enum { FLT_BRIDGE_NET_DOM = FLT_N_BRIDGE_TYPES, FLT_N_SCAN_BRIDGE_TYPES };

/* What the branches behind an open carry: 0, 1, the inverse of their net, or nets[1]. */
typedef enum { FLT_OPEN_LOW, FLT_OPEN_HIGH, FLT_OPEN_FLOATS, FLT_OPEN_FOLLOWS, FLT_N_OPEN_TYPES } flt_open_type;

typedef enum {
    FLT_CELL_SA0, /* the state is stuck, for the logic and the scan path alike */
    FLT_CELL_SA1,
    FLT_CELL_SE0, /* scan-enable is stuck off: the cell takes its data input while the chain shifts */
    FLT_CELL_SE1, /* stuck on: it captures the cell before it */
    FLT_N_CELL_DEFECT_TYPES,
    /* Two further types are named by a stuck-at `fault`, and stand for all the cells that it freezes (frozen.h). They
     * lie at the first of those. Bit i of `set` is what the i-th holds, for i below `window`. */
    FLT_CELL_NO_CLOCK = FLT_N_CELL_DEFECT_TYPES,
    FLT_CELL_IN_RESET
} flt_cell_defect_type;

/* Words for a message, with commas between them. It starts as all zeros, and drops what does not fit. */
typedef struct {
    char text[512];
} flt_word_list;

void flt_word_list_add(flt_word_list *list, const char *word);
/* Adds the words of all types of a kind. */
void flt_word_list_add_types(flt_word_list *list, flt_defect_kind kind);

#endif
