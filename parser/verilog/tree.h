/* The syntax tree of a Verilog design.
 *
 * Each kind of record has one arena, a growing array, and records refer to each other by 32-bit index. The parts of a
 * module or a statement are adjacent, so a list is a span. An expression is a span of nodes in postfix order: a loop
 * forwards meets operands before their operator, and a loop backwards the reverse, so no walk needs to recurse. */
#ifndef FLT_PARSER_VERILOG_TREE_H
#define FLT_PARSER_VERILOG_TREE_H

#include "base/limits.h"
#include "netlist/netlist.h"
#include "parser/verilog/macros.h"

/* Yosys's look-up table. The cell for one table is called $lut:0100, with the last row first. */
#define FLT_LUT_CELL "$lut"

/* An identifier: an index in the design's `symbols`. */
typedef uint32_t flt_vl_symbol;

typedef struct {
    uint32_t first, end;
} flt_vl_span;

typedef struct {
    uint32_t file, line, column;
} flt_vl_place;

/* From `line` of a preprocessed text on, lines count up from `place`. */
typedef struct {
    uint32_t line;
    flt_vl_place place;
} flt_vl_origin;

/* Preprocessed text. */
typedef struct {
    flt_vl_chars text;
    FLT_VEC(flt_vl_origin) origins;
} flt_vl_source;

/* The value of a constant expression. Only whole numbers of under 64 bits are known. */
typedef struct {
    int64_t value;
    uint32_t width;
    bool is_signed, is_known;
    uint32_t literal; /* of a plain number that is not known: its index in `numbers`, plus one */
} flt_vl_constant;

#define FLT_VL_NO_VALUE ((flt_vl_constant){0})

/* A parameter of a module, or an instance's value for one. */
typedef struct {
    flt_vl_symbol name; /* FLT_NONE if it goes by position */
    bool is_local;
    flt_vl_constant value;
} flt_vl_parameter;

typedef struct {
    flt_vl_symbol instance; /* FLT_NONE if the path has more than one */
    flt_vl_place place;
    flt_vl_parameter setting;
    uint32_t order; /* in the source */
} flt_vl_defparam;

typedef enum { FLT_VL_INTERNAL, FLT_VL_INPUT, FLT_VL_OUTPUT, FLT_VL_INOUT } flt_vl_direction;
typedef enum { FLT_VL_WIRE, FLT_VL_SUPPLY0, FLT_VL_SUPPLY1, FLT_VL_TRIREG, FLT_VL_TRI0, FLT_VL_TRI1 } flt_vl_net_type;

typedef struct {
    flt_vl_symbol name;
    int32_t left, right; /* the range as written; both 0 for a scalar */
    uint32_t first_bit;  /* among the bits of its module */
    flt_vl_place place;
    uint8_t direction, type;
    bool is_bus : 1, is_signed : 1, is_reg : 1, in_port_list : 1, is_delayed_copy : 1;
} flt_vl_net;

/* Digits are '0', '1', 'x' and 'z', most significant first. There may be more or fewer of them than `width`. */
typedef struct {
    flt_vl_span digits;
    uint32_t width;
    bool is_sized, is_signed;
} flt_vl_number;

/* `left` and `right` are the root nodes of the operands, except in a select. */
typedef enum {
    FLT_VL_NET,       /* nets[value] */
    FLT_VL_SELECT,    /* nets[value][left:right] */
    FLT_VL_NUMBER,    /* numbers[value] */
    FLT_VL_CONCAT,    /* left, right */
    FLT_VL_REPEAT,    /* {value{left}}; plain braces repeat once */
    FLT_VL_NOT,       /* ~left; this and all later ones make gates */
    FLT_VL_LOGIC_NOT, /* !left */
    FLT_VL_REDUCE,    /* `gate` over the bits of left */
    FLT_VL_BITWISE,   /* `gate` on each pair of bits */
    FLT_VL_LOGIC,     /* `gate` on two truth values */
    FLT_VL_LOOKUP,    /* the number left >> right, which is a truth table */
    FLT_VL_CHOICE     /* the node `value` ? left : right */
} flt_vl_op;

typedef struct {
    uint8_t op, gate;
    uint32_t value;
    int32_t left, right;
} flt_vl_node;

/* A connection of an instance, a port of a module, or an operand of a statement. */
typedef struct {
    flt_vl_symbol name; /* FLT_NONE if it goes by position */
    flt_vl_span expr;   /* empty if it is open */
} flt_vl_pin;

typedef enum {
    FLT_VL_GATE,      /* pins: outputs, inputs */
    FLT_VL_NMOS,      /* pins: drain, source, gate */
    FLT_VL_TRISTATE,  /* pins: output, data, enable; `gate` is a buffer or an inverter */
    FLT_VL_PULL,      /* pins: the net; `gate` is FLT_GATE_ZERO or FLT_GATE_ONE */
    FLT_VL_ASSIGN,    /* pins: target, value. The delayed copies that timing checks make are assignments too. */
    FLT_VL_FLIP_FLOP, /* pins: clock, Q, D */
    FLT_VL_REGISTER,  /* a flip-flop with controls, or a latch. Pins: clock, Q, D; see flt_vl_control */
    FLT_VL_INSTANCE
} flt_vl_item_kind;

enum { FLT_VL_MAX_CONTROLS = 3 }; /* a reset, a set and an enable */

/* While its signal is active, a control gives a register a constant or keeps its value. The first active one wins. */
typedef struct {
    flt_vl_span signal;
    uint32_t number; /* the constant, in `numbers`; FLT_NONE to keep the value */
    bool is_active_low, is_asynchronous;
} flt_vl_control;

typedef struct {
    uint8_t kind, gate;
    bool on_falling_edge : 1; /* of a flip-flop or register; a latch is then open while its clock is low */
    bool is_active_low : 1;   /* bufif0 and notif0 */
    bool is_latch : 1, is_array : 1;
    flt_vl_symbol module; /* of an instance */
    flt_vl_symbol name;   /* of an instance or a gate; FLT_NONE if it has none */
    int32_t left, right;  /* the range of an array */
    flt_vl_span pins;
    union {
        flt_vl_span controls;  /* of a register */
        flt_vl_span overrides; /* of an instance */
    };
    flt_vl_place place;
} flt_vl_item;

/* The levels that an entry of a primitive's table matches are a set of these. */
enum { FLT_VL_LEVEL_0 = 1, FLT_VL_LEVEL_1 = 2, FLT_VL_LEVEL_X = 4, FLT_VL_LEVEL_ANY = 7 };

/* An edge matches a change from a level in `from` to another in `to`. A level has `from` 0, and matches `to`. */
typedef struct {
    uint8_t from, to;
} flt_vl_entry;

typedef struct {
    flt_vl_span entries; /* one for each input, in the order of the ports; at most one is an edge */
    uint8_t state;       /* the levels of the output that it matches; any, in a combinational table */
    char next;           /* '0', '1', 'x', or '-' for no change */
} flt_vl_row;

typedef struct {
    flt_vl_symbol name;
    flt_vl_place place;
    flt_vl_span ports, sorted_ports; /* in `pins`: as listed, and ascending by symbol */
    flt_vl_span port_nets;           /* in the order of their input and output declarations */
    flt_vl_span nets, items;
    uint32_t n_bits, n_port_bits; /* of all its nets, and of those that are ports */
    uint64_t n_name_bytes;        /* of those bits, without their indices */
    bool is_cell;                 /* it lies within `celldefine */
    bool is_primitive;        /* it has `rows` and no items. Its ports are scalar nets: the output, then the inputs. */
    bool is_sequential;       /* a primitive whose output is a reg */
    flt_vl_constant initial;  /* of that reg */
    flt_vl_place starts_at_1; /* in another module, the first initial value that has a 1; its line is 0 if none has */
    flt_vl_span rows, parameters, defparams;
    flt_vl_source *source; /* its text, if its structure depends on parameters; or else NULL */
    /* Why the module cannot be read, or NULL. That is an error only once the design uses the module, so a file may
     * hold a test bench or unused models. Nothing but the name and the places of a refused module is valid. */
    char *refusal;
    flt_vl_place refusal_place;
} flt_vl_module;

/* What a symbol stands for; each may be FLT_NONE. */
typedef struct {
    uint32_t module;
    uint32_t net, parameter; /* the latest of that name */
} flt_vl_meaning;

/* It starts as all zeros. */
typedef struct {
    bool first_definition_wins; /* or else a second module of one name is an error */
    bool offers_functional;     /* some `ifdef asked for the macro FUNCTIONAL, which was not defined */
    flt_names symbols;
    FLT_VEC(flt_vl_meaning) meanings; /* by symbol */
    FLT_VEC(const char *) files;      /* borrowed; the main file is first */
    FLT_VEC(char *) included_paths;   /* what `files` borrows for `include */
    flt_vl_macros macros;             /* they last from one file to the next */
    FLT_VEC(flt_vl_module) modules;
    FLT_VEC(flt_vl_net) nets;
    FLT_VEC(uint32_t) port_nets;
    FLT_VEC(flt_vl_item) items;
    FLT_VEC(flt_vl_pin) pins;
    FLT_VEC(flt_vl_control) controls;
    FLT_VEC(flt_vl_parameter) parameters, overrides;
    FLT_VEC(flt_vl_defparam) defparams;
    FLT_VEC(flt_vl_row) rows;
    FLT_VEC(flt_vl_entry) entries;
    FLT_VEC(flt_vl_node) nodes;
    FLT_VEC(flt_vl_number) numbers;
    FLT_VEC(char) digits;
} flt_vl_design;

void flt_vl_design_release(flt_vl_design *design);
void flt_vl_source_release(flt_vl_source *source);

/* Adds the path of each file that the design includes. */
flt_status flt_vl_list_included(const flt_vl_design *design, flt_names *included, flt_error *err);

/* Marks a module as unreadable. The first reason stands. */
flt_status flt_vl_refuse_module(flt_vl_module *module, flt_vl_place place, flt_error *err, const char *format, ...)
    __attribute__((format(printf, 4, 5)));

/* FLT_NONE when memory runs out. */
flt_vl_symbol flt_vl_intern(flt_vl_design *design, const char *name, size_t length);

/* The index in `pins` of a module's port, or FLT_NONE. */
uint32_t flt_vl_find_port(const flt_vl_design *design, const flt_vl_module *module, flt_vl_symbol name);

/* Whether an expression has no operator that makes a gate. */
bool flt_vl_is_wiring(const flt_vl_design *design, flt_vl_span expr);

static inline uint32_t flt_vl_count(flt_vl_span span) { return span.end - span.first; }

static inline uint64_t flt_vl_range_width(int32_t left, int32_t right) {
    return (uint64_t)llabs((long long)left - right) + 1;
}

static inline const char *flt_vl_name(const flt_vl_design *design, flt_vl_symbol symbol) {
    return flt_names_get(&design->symbols, symbol);
}

/* NULL if no module has that name. */
static inline const flt_vl_module *flt_vl_find_module(const flt_vl_design *design, flt_vl_symbol name) {
    uint32_t index = design->meanings.at[name].module;
    return index == FLT_NONE ? NULL : &design->modules.at[index];
}

/* The net that is all there is to an expression, or FLT_NONE. */
static inline uint32_t flt_vl_sole_net(const flt_vl_design *design, flt_vl_span expr) {
    if (flt_vl_count(expr) != 1 || design->nodes.at[expr.first].op != FLT_VL_NET) return FLT_NONE;
    return design->nodes.at[expr.first].value;
}

/* Whether a bit of a number is 1, counting from the right. */
static inline bool flt_vl_number_bit(const flt_vl_design *design, const flt_vl_number *number, uint32_t bit) {
    return bit < number->width && bit < flt_vl_count(number->digits) &&
           design->digits.at[number->digits.end - 1 - bit] == '1';
}

static inline flt_loc flt_vl_loc(const flt_vl_design *design, flt_vl_place place) {
    return (flt_loc){design->files.at[place.file], place.line, place.column};
}

#endif
