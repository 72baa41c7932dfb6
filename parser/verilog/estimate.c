/* Each node counts with the width that it has by itself, whatever its context will want. A number without a size counts
 * as one bit, since its other 31 are nearly always cut off. */
#include "parser/verilog/estimate.h"

static uint64_t width_of(const flt_vl_design *d, flt_vl_node node, const uint64_t *widths, uint32_t first) {
    switch (node.op) {
    case FLT_VL_NET: return flt_vl_range_width(d->nets.at[node.value].left, d->nets.at[node.value].right);
    case FLT_VL_SELECT: return flt_vl_range_width(node.left, node.right);
    case FLT_VL_NUMBER: return d->numbers.at[node.value].is_sized ? d->numbers.at[node.value].width : 1;
    case FLT_VL_CONCAT: return widths[node.left - first] + widths[node.right - first];
    case FLT_VL_REPEAT: return widths[node.left - first] * node.value;
    case FLT_VL_NOT: return widths[node.left - first];
    case FLT_VL_BITWISE:
    case FLT_VL_CHOICE: return FLT_MAX(widths[node.left - first], widths[node.right - first]);
    default: return 1;
    }
}

bool flt_vl_estimate(const flt_vl_design *design, flt_vl_span expr, flt_vl_widths *scratch, flt_vl_cost *cost) {
    if (!FLT_RESERVE(*scratch, flt_vl_count(expr))) return false;
    flt_vl_cost own = {0};
    for (uint32_t i = expr.first; i < expr.end; i++) {
        flt_vl_node node = design->nodes.at[i];
        uint64_t width = scratch->at[i - expr.first] = width_of(design, node, scratch->at, expr.first);
        own.n_bits += node.op == FLT_VL_CONCAT ? 1 : FLT_MAX(width, 1);
        if (node.op >= FLT_VL_NOT)
            own.n_gates += node.op == FLT_VL_REDUCE ? scratch->at[node.left - expr.first] : width;
        /* The evaluator has a better message for an expression that is too large by itself. */
        if (width > FLT_MAX_BUS_BITS || own.n_bits > FLT_MAX_EXPRESSION_BITS) return true;
    }
    cost->n_bits += own.n_bits;
    cost->n_gates += own.n_gates;
    return true;
}
