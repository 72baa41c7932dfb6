/* The open instances of a design that is being flattened, and the builder's wire for each bit of their nets.
 *
 * A connected port has no wire of its own but shares that of the parent, so a net goes by its outermost name. Every
 * other wire is made on first use, and is named by its instance path. */
#ifndef FLT_PARSER_VERILOG_SCOPE_H
#define FLT_PARSER_VERILOG_SCOPE_H

#include "netlist/build/builder.h"
#include "parser/verilog/hierarchy.h"

typedef struct {
    const flt_vl_module *module;
    uint32_t next_item, next_element;
    size_t first_wire;  /* in `wires` */
    size_t path_length; /* its prefix of `path` */
} flt_vl_scope;

/* One bit of a net in an open instance. */
typedef struct {
    const flt_vl_scope *scope;
    const flt_vl_net *net;
    uint32_t offset; /* from the left end */
} flt_vl_bit;

typedef FLT_VEC(flt_vl_bit) flt_vl_bits;
typedef FLT_VEC(flt_wire) flt_vl_wires;

typedef struct {
    const flt_vl_design *design;
    flt_builder *builder;
    flt_error *err;
    flt_loc loc; /* of the item at hand */

    flt_vl_scope open[FLT_MAX_MODULE_DEPTH];
    uint32_t depth;
    flt_vl_wires wires; /* FLT_NONE until a bit is used */
    flt_vl_chars path;  /* "core/alu/" */
    flt_vl_chars name;
    FLT_VEC(uint64_t) taken; /* a bit plane of the wires handed out */
    uint32_t n_renamed;
    uint64_t n_bits_connected;
} flt_vl_scopes;

#define flt_vl_scopes_fail(s, ...) flt_fail((s)->err, FLT_ERR_INPUT, (s)->loc, __VA_ARGS__)

/* Counts, towards the limit, work that depends on the widths of expressions and so was not known from the modules'
 * sizes. */
static inline flt_status flt_vl_count_bits(flt_vl_scopes *s, uint64_t n_bits) {
    s->n_bits_connected += n_bits;
    return s->n_bits_connected <= FLT_MAX_FLAT_BITS
               ? FLT_OK
               : flt_vl_scopes_fail(s, FLT_VL_TOO_LARGE "%d " FLT_VL_FLAT_BITS, FLT_MAX_FLAT_BITS);
}

void flt_vl_scopes_release(flt_vl_scopes *s);

/* Opens an instance inside the innermost one; `instance` is NULL for the top. */
flt_status flt_vl_enter(flt_vl_scopes *s, const flt_vl_module *module, const flt_vl_item *instance, uint32_t element);
void flt_vl_leave(flt_vl_scopes *s);
/* Replaces `name` by the full name of an instance inside the innermost one. A NUL follows it. */
flt_status flt_vl_spell_instance(flt_vl_scopes *s, const flt_vl_item *instance, uint32_t element, flt_vl_chars *name);

/* The bits that a net or select node stands for, from left to right, begin at *first. */
flt_status flt_vl_select(flt_vl_scopes *s, const flt_vl_scope *scope, flt_vl_node node, flt_vl_bit *first,
                         uint32_t *width);
/* Replaces `bits` by those of an expression that can be driven: up to `n`, from the one that is `first` from the left.
 */
flt_status flt_vl_target_part(flt_vl_scopes *s, const flt_vl_scope *scope, flt_vl_span expr, uint32_t first, uint32_t n,
                              flt_vl_bits *bits, uint32_t *n_in_all);

static inline flt_status flt_vl_target(flt_vl_scopes *s, const flt_vl_scope *scope, flt_vl_span expr,
                                       flt_vl_bits *bits) {
    return flt_vl_target_part(s, scope, expr, 0, FLT_MAX_BUS_BITS, bits, &(uint32_t){0});
}

static inline bool flt_vl_can_be_driven(flt_vl_node node) {
    return node.op <= FLT_VL_SELECT || node.op == FLT_VL_CONCAT || (node.op == FLT_VL_REPEAT && node.value == 1);
}

flt_status flt_vl_wire(flt_vl_scopes *s, flt_vl_bit bit, flt_wire *wire);
/* Joins a port of the innermost instance to a wire of its parent. */
flt_status flt_vl_connect(flt_vl_scopes *s, flt_vl_bit port, flt_wire wire);
/* A wire that the source does not name: "y.2" for the stem y and the number 2. */
flt_status flt_vl_extra_wire(flt_vl_scopes *s, flt_vl_bit stem, uint32_t number, flt_wire *wire);
/* The same for the pin of a cell: "core/u7/A.2". */
flt_status flt_vl_extra_pin_wire(flt_vl_scopes *s, const char *instance, const char *pin, uint32_t number,
                                 flt_wire *wire);

#endif
