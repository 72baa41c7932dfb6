/* The state of converting one Liberty `cell` group into a cell type. cell.c runs the steps: pins.c lists the pins,
 * storage.c reads the flip-flops and latches, and statetable.c those that a table describes.
 *
 * A bus, a bundle and a bank of storage are all vectors. Their functions are read once for each position, from the
 * left, and a name in them stands for the member at that position. */
#ifndef FLT_PARSER_LIBERTY_CELL_H
#define FLT_PARSER_LIBERTY_CELL_H

#include "parser/liberty/formula.h"
#include "parser/liberty/liberty.h"

/* A `pin` or `pg_pin`, or a member of a bus or a bundle. */
typedef struct {
    flt_span name;
    const flt_statement *own;    /* its group; NULL for a member that has none */
    const flt_statement *vector; /* its bus or bundle, which gives the attributes that it lacks; or NULL */
    flt_member member;
    uint32_t index; /* among the pins of the type; FLT_NONE for an internal pin */
} flt_liberty_pin;

/* Where a storage element of the type is described. */
typedef struct {
    const flt_statement *group;
    const flt_liberty_pin *pin; /* the one that shows this node of a state table, or NULL */
    flt_member member;
} flt_liberty_state;

typedef struct {
    const flt_statement_tree *tree;
    const flt_liberty_types *types;
    const flt_statement *group;
    flt_formula_scope scope;
    flt_cell_type type;
    FLT_VEC(flt_liberty_pin) pins;
    FLT_VEC(flt_liberty_state) states;
    bool counts_down; /* its buses have their highest index on the left */
    flt_error *err;
} flt_liberty_cell;

#define flt_liberty_refuse(c, statement, ...)                                                                          \
    flt_fail((c)->err, FLT_ERR_INPUT, flt_statement_loc((c)->tree, statement), __VA_ARGS__)

/* Without the blanks after it; empty if `attribute` is NULL. */
static inline flt_span flt_liberty_value(const flt_statement_tree *tree, const flt_statement *attribute) {
    flt_span value = attribute ? flt_statement_word(tree, attribute, 1) : FLT_EMPTY_SPAN;
    while (value.length && strchr(" \t", value.at[value.length - 1])) value.length--;
    return value;
}

static inline flt_span flt_liberty_attribute(const flt_statement_tree *tree, const flt_statement *group,
                                             const char *name) {
    return flt_liberty_value(tree, flt_statement_find(tree, group, name));
}

/* Parses an attribute. If that is NULL, the function stays as it is. */
static inline flt_status flt_liberty_function(flt_liberty_cell *c, const flt_statement *attribute, flt_function *f) {
    if (!attribute) return FLT_OK;
    return flt_formula_parse(&c->scope, flt_statement_word(c->tree, attribute, 1),
                             flt_statement_loc(c->tree, attribute), f, c->err);
}

/* Fills `pins`. With `whole_buses`, a bus is one pin, and there is no limit. */
flt_status flt_liberty_list_pins(flt_liberty_cell *c, bool whole_buses);
/* Fails unless the cell has room for so many more pins or states. */
flt_status flt_liberty_check_room(const flt_liberty_cell *c, uint64_t n_more);
/* NULL if neither the pin nor its vector has the attribute. */
const flt_statement *flt_liberty_pin_find(const flt_liberty_cell *c, const flt_liberty_pin *pin, const char *attribute);
bool flt_liberty_pin_says(const flt_liberty_cell *c, const flt_liberty_pin *pin, const char *attribute,
                          const char *value);
/* The same for what the cell's `test_cell` has as the pin's `signal_type`. */
bool flt_liberty_pin_tests_as(const flt_liberty_cell *c, const flt_liberty_pin *pin, const char *signal_type);
/* Defines the pin's name, and that of its vector at its position. */
void flt_liberty_define_pin(flt_liberty_cell *c, const flt_liberty_pin *pin, flt_function value);

/* Fills `states`, and defines their names. Outputs can be read after this. */
flt_status flt_liberty_name_states(flt_liberty_cell *c);
/* Reads the rest of each storage element, which may refer to outputs. */
flt_status flt_liberty_read_states(flt_liberty_cell *c);

/* The place of a name among the nodes of a `statetable` group, or FLT_NONE. */
uint32_t flt_liberty_table_node(const flt_liberty_cell *c, const flt_statement *table, flt_span name);
/* Reads the storage element with this index from its table. */
flt_status flt_liberty_read_table(flt_liberty_cell *c, uint32_t index);

#endif
