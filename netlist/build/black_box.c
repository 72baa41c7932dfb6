/* Instances whose insides are not known. They add nothing to the graph: what they drive is X, and what they read is
 * exposed. */
#include "netlist/build/findings.h"

#include <string.h>

flt_status flt_builder_black_box(flt_builder *builder, const char *name, size_t length, const char *type,
                                 bool is_wanted, flt_loc loc) {
    flt_finding finding = {.rule = is_wanted ? FLT_RULE_BLACK_BOX : FLT_RULE_NO_MODEL};
    FLT_TRY(flt_draft_hidden_wire(builder, loc, &finding.blame)); /* for its place alone */
    char *instance = strndup(name, length);
    if (!instance) return flt_fail_memory(builder->err);
    finding.blame_name = finding.cell = instance;
    flt_status status = flt_draft_report(builder, finding,
                                         is_wanted ? "'%s' is a black box, so its outputs are X"
                                                   : "the library has no function for '%s', so its outputs are X",
                                         type);
    free(instance);
    return status;
}

static flt_status add_pin(flt_builder *b, flt_draft_box_pin pin) {
    return FLT_PUSH(b->black_box_pins, pin) ? FLT_OK : flt_fail_memory(b->err);
}

flt_status flt_builder_black_box_pin(flt_builder *builder, flt_wire wire, bool may_drive) {
    if (may_drive) builder->wires.at[wire].traits |= FLT_WIRE_QUIET;
    return add_pin(builder, (flt_draft_box_pin){wire, builder->findings.last, may_drive});
}

flt_status flt_builder_stub_pin(flt_builder *builder, flt_wire wire) {
    return add_pin(builder, (flt_draft_box_pin){wire, FLT_NONE, true});
}

/* The first pin that may drive a wire with no other driver is taken to do so, and any may drive a bus. All other pins
 * read their wire. */
flt_status flt_draft_settle_black_boxes(flt_builder *builder) {
    for (size_t i = 0; i < builder->black_box_pins.n; i++) {
        flt_draft_box_pin pin = builder->black_box_pins.at[i];
        flt_wire wire = flt_draft_root(builder, pin.wire);
        flt_draft_wire *w = &builder->wires.at[wire];
        bool drives = pin.may_drive && w->state == FLT_WIRE_UNDRIVEN && !(w->flags & FLT_NET_ASSUMED);
        if (drives || (pin.may_drive && w->traits & FLT_WIRE_FLOATS)) w->flags |= FLT_NET_ASSUMED;
        if (!drives) w->flags |= FLT_NET_EXPOSED;
        if (pin.violation == FLT_NONE) continue;
        builder->findings.last = pin.violation;
        FLT_TRY((drives ? flt_draft_report_unknown : flt_draft_report_unread)(builder, wire));
    }
    return FLT_OK;
}
