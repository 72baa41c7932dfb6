/* Connects an expression to a port of a gate, a cell or a module, also in an array of instances. */
#include "parser/verilog/flattener.h"

typedef flt_vl_flattener flattener;

/* Leaves the current element's share of a connection in f->target, if it is wide enough to be divided among the
 * array. */
static flt_status deal(flattener *f, const flt_vl_scope *scope, flt_vl_span expr, uint32_t width, bool *is_dealt) {
    uint64_t n_needed = (uint64_t)width * f->n_elements;
    uint32_t n_given = 0;
    if (n_needed <= FLT_MAX_BUS_BITS)
        FLT_TRY(flt_vl_target_part(&f->scopes, scope, expr, f->element * width, width, &f->target, &n_given));
    *is_dealt = n_given == n_needed;
    return FLT_OK;
}

static inline flt_status take_target_wires(flattener *f, flt_vl_wires *wires) {
    wires->n = f->target.n;
    if (!FLT_RESERVE(*wires, wires->n)) return flt_fail_memory(f->scopes.err);
    for (size_t i = 0; i < wires->n; i++) FLT_TRY(flt_vl_wire(&f->scopes, f->target.at[i], &wires->at[i]));
    return FLT_OK;
}

flt_status flt_vl_drive_port(flattener *f, const flt_vl_scope *scope, flt_vl_span expr, uint32_t width) {
    bool is_dealt = false;
    if (f->n_elements > 1) FLT_TRY(deal(f, scope, expr, width, &is_dealt));
    if (!is_dealt) FLT_TRY(flt_vl_target(&f->scopes, scope, expr, &f->target));
    flt_vl_name_after(&f->evaluator, f->target.at[0]);
    return take_target_wires(f, &f->outputs);
}

/* Plain nets are divided without evaluating the other elements' bits, which would take quadratic time in a wide
 * array. */
static flt_status read_share(flattener *f, const flt_vl_scope *scope, flt_vl_span expr, uint32_t width,
                             const flt_wire **wires) {
    if (!flt_vl_is_wiring(f->design, expr))
        return flt_vl_scopes_fail(&f->scopes,
                                  "an array of instances cannot share out an expression; assign it to a bus first");
    for (uint32_t i = expr.first; i < expr.end; i++)
        if (!flt_vl_can_be_driven(f->design->nodes.at[i]))
            return flt_vl_evaluate_part(&f->evaluator, width * f->n_elements, f->element * width, width, wires);
    FLT_TRY(deal(f, scope, expr, width, &(bool){false}));
    FLT_TRY(take_target_wires(f, &f->share));
    *wires = f->share.at;
    return FLT_OK;
}

flt_status flt_vl_read_port(flattener *f, const flt_vl_scope *scope, flt_vl_span expr, uint32_t width,
                            const flt_wire **wires, uint32_t *n_given) {
    uint32_t net = flt_vl_sole_net(f->design, expr);
    if (width == 1 && net != FLT_NONE && !f->design->nets.at[net].is_bus) { /* most pins of a netlist */
        *wires = &f->scalar;
        *n_given = 1;
        return flt_vl_wire(&f->scopes, (flt_vl_bit){scope, &f->design->nets.at[net], 0}, &f->scalar);
    }
    FLT_TRY(flt_vl_measure(&f->evaluator, scope, expr, n_given));
    if (f->n_elements == 1 || *n_given != (uint64_t)width * f->n_elements)
        return flt_vl_evaluate(&f->evaluator, width, wires);
    *n_given = width;
    return read_share(f, scope, expr, width, wires);
}
