/* What the scanner and the grammar share, and the actions with which the grammar grows the tree. */
#ifndef FLT_PARSER_VERILOG_PARSE_H
#define FLT_PARSER_VERILOG_PARSE_H

#include "parser/text/scanner.h"
#include "parser/verilog/tree.h"

/* A text is Verilog if its first words after the comments are Verilog's, or if one of its lines ends a module. */
bool flt_vl_recognize(const flt_text *text);
bool flt_vl_opens(const char *at);
bool flt_vl_ends_module(const char *at);

/* Adds the modules of a file. The design borrows the file's name, but not its bytes. */
flt_status flt_vl_read_text(flt_vl_design *design, const flt_text *text, flt_error *err);

/* Parses a module's kept `source` again with other parameter values, and adds that version, which lookup by name does
 * not find. */
flt_status flt_vl_read_version(flt_vl_design *design, const flt_vl_source *source, const flt_vl_parameter *settings,
                               size_t n_settings, flt_error *err);

#define FLT_VL_SYNTHESIZE "; synthesize the design to gates first"
#define FLT_VL_NOT_A_REGISTER                                                                                          \
    "this always block is behavioural code, and more than a flip-flop or a latch" FLT_VL_SYNTHESIZE

/* An entry in the sensitivity list of an always block. */
typedef struct {
    flt_vl_span signal;
    bool is_edge, is_falling;
} flt_vl_event;

/* "if (expr) then else otherwise" or, where `then` is FLT_NONE, "target <= expr". */
typedef struct {
    flt_vl_span target, expr;
    uint32_t then, otherwise;
} flt_vl_statement;

typedef struct {
    flt_vl_design *design;
    flt_error *err;
    flt_status status;                /* once it is not FLT_OK, the scanner gives no more tokens */
    const flt_vl_parameter *settings; /* of the version that is being read; the last of a name wins */
    size_t n_settings;

    flt_scanner scanner;
    const flt_vl_origin *origin, *last_origin;
    flt_span token;   /* the latest */
    flt_vl_chars row; /* of a table */
    bool in_celldefine;
    struct {
        const char *at;
        uint32_t line;
        const flt_vl_origin *origin;
    } module_start;

    flt_vl_module *module;  /* NULL between modules */
    bool needs_source;      /* an index or an expression of it may depend on a parameter */
    flt_vl_net declaration; /* what the names of this declaration have in common */
    bool is_local_parameter;
    flt_vl_item item;   /* what the items of this statement have in common */
    uint32_t first_pin; /* of the port list or item under way */

    bool in_always, in_initial;
    bool has_blocking; /* the always block has a '=', so the order of its statements matters */
    FLT_VEC(flt_vl_event) events;
    FLT_VEC(flt_vl_statement) statements;
} flt_vl_parser;

flt_status flt_vl_run_grammar(flt_vl_parser *p, const flt_text *text);

/* Ends the parse with an error, and yields its status. */
#define flt_vl_fail(p, place, ...)                                                                                     \
    ((p)->status = flt_fail((p)->err, FLT_ERR_INPUT, flt_vl_loc((p)->design, place), __VA_ARGS__))

#define flt_vl_refuse(p, place, ...) flt_vl_refuse_module((p)->module, place, (p)->err, __VA_ARGS__)

flt_status flt_vl_begin_module(flt_vl_parser *p, flt_vl_symbol name, flt_vl_place place);
/* Makes the pins added so far the module's ports. */
flt_status flt_vl_end_ports(flt_vl_parser *p);
flt_status flt_vl_end_module(flt_vl_parser *p);
/* Gives the current module its text, which ends with the latest token. */
flt_status flt_vl_keep_source(flt_vl_parser *p);

/* Declares a net in the manner of p->declaration. */
flt_status flt_vl_declare(flt_vl_parser *p, flt_vl_symbol name, flt_vl_place place);

flt_status flt_vl_add_pin(flt_vl_parser *p, flt_vl_symbol name, flt_vl_span expr);
/* Adds an item like p->item, with the pins added since the last one. */
flt_status flt_vl_add_item(flt_vl_parser *p, flt_vl_symbol name, flt_vl_place place);

/* Each adds a node, and gives the expression that it ends. A name that is not declared is an implicit wire. */
flt_status flt_vl_add_net(flt_vl_parser *p, flt_vl_node node, flt_vl_symbol name, flt_vl_place place,
                          flt_vl_span *expr);
static inline flt_status flt_vl_add_operator(flt_vl_parser *p, flt_vl_node node, flt_vl_span leftmost,
                                             flt_vl_span *expr) {
    if (p->design->nodes.n >= INT32_MAX || !FLT_PUSH(p->design->nodes, node)) return flt_fail_memory(p->err);
    *expr = (flt_vl_span){leftmost.first, (uint32_t)p->design->nodes.n};
    return FLT_OK;
}

flt_status flt_vl_add_number(flt_vl_parser *p, flt_span word, flt_vl_place place, flt_vl_span *expr);
/* `value` must be known. */
flt_status flt_vl_add_constant(flt_vl_parser *p, flt_vl_constant value, flt_vl_span *expr);

/* Removes the latest expression, the count of a replication. If it is no count, gives -1 and refuses the module. */
flt_status flt_vl_take_count(flt_vl_parser *p, flt_vl_span expr, flt_vl_place place, int32_t *count);
flt_status flt_vl_read_constant(flt_vl_parser *p, flt_span word, flt_vl_place place, flt_vl_constant *value);
flt_status flt_vl_note_initial_value(flt_vl_parser *p, flt_span word, flt_vl_place place);
flt_vl_constant flt_vl_number_value(const flt_vl_design *design, const flt_vl_number *number);
/* Whether a number can be a truth table: it has no x or z, and is not negative. */
bool flt_vl_is_table(const flt_vl_design *design, const flt_vl_number *number);
/* The operator is one of + - * / %, or < or > for a shift. Any other gives an unknown value. */
flt_vl_constant flt_vl_compute(int op, flt_vl_constant a, flt_vl_constant b);
flt_vl_constant flt_vl_choose(flt_vl_constant condition, flt_vl_constant if_true, flt_vl_constant if_false);

/* NULL, or an unknown value, if the current module has no such parameter. */
const flt_vl_parameter *flt_vl_find_parameter(const flt_vl_parser *p, flt_vl_symbol name);
flt_vl_constant flt_vl_parameter_value(const flt_vl_parser *p, flt_vl_symbol name);
/* Its type is that of p->declaration. */
flt_status flt_vl_add_parameter(flt_vl_parser *p, flt_vl_symbol name, flt_vl_constant value);
flt_status flt_vl_add_override(flt_vl_parser *p, flt_vl_symbol name, flt_vl_constant value);
flt_status flt_vl_add_defparam(flt_vl_parser *p, flt_vl_symbol instance, flt_vl_place place, flt_vl_symbol name,
                               flt_vl_constant value);

flt_status flt_vl_add_event(flt_vl_parser *p, flt_vl_event event);
flt_status flt_vl_add_statement(flt_vl_parser *p, flt_vl_statement statement, uint32_t *index);
/* Adds the flip-flop or latch that p->events and the statement `root` describe, or refuses the module. */
flt_status flt_vl_add_always(flt_vl_parser *p, uint32_t root, flt_vl_place place);
/* For a block of several statements, as ABC writes all its flip-flops. */
flt_status flt_vl_add_always_list(flt_vl_parser *p, flt_vl_place place);

flt_status flt_vl_add_row(flt_vl_parser *p, const char *text, flt_vl_place place);
flt_status flt_vl_check_primitive(flt_vl_parser *p);

/* Assigns the delayed copies that a $setuphold or $recrem names. */
flt_status flt_vl_add_timing_check(flt_vl_parser *p, flt_span check, flt_vl_place place);

/* If the current module is a flip-flop made of switches, puts one flip-flop in their place. Refuses any other use of
 * switches. */
flt_status flt_vl_replace_switches(flt_vl_parser *p);

#endif
