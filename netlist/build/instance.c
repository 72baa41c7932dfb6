/* Instances of library cells. A cell that is one primitive becomes that gate, so its faults collapse. Any other gets
 * a hidden buffer behind each input pin, and hidden gates behind those. */
#include "netlist/build/draft_type.h"
#include "netlist/build/findings.h"

#include <stdio.h>
#include <string.h>

typedef struct {
    flt_builder *b;
    const flt_draft_type *type;
    uint32_t name;
    const flt_wire *wires;
    flt_wire *signals; /* hidden: behind each input pin, and then for each state */
    flt_loc loc;
} instance;

/* Keeps `instance_types` in step with `instances`. */
static flt_status add_name(flt_builder *b, const flt_draft_type *type, const char *name, size_t length, flt_loc loc,
                           uint32_t *index) {
    *index = flt_names_add(&b->instances, name, length);
    if (*index < b->instance_types.n)
        return flt_fail(b->err, FLT_ERR_INPUT, loc, "two instances are called '%.*s'", (int)length, name);
    return *index != FLT_NONE && FLT_PUSH(b->instance_types, type->name) ? FLT_OK : flt_fail_memory(b->err);
}

static flt_status add_instance_pin(const instance *in, uint32_t pin, flt_wire owner, uint32_t position) {
    flt_draft_instance_pin instance_pin = {in->name, in->type->pins[pin].name, {owner, position}};
    return FLT_PUSH(in->b->instance_pins, instance_pin) ? FLT_OK : flt_fail_memory(in->b->err);
}

/* An open input reads a net of its own that nothing drives. */
static flt_status input_wire(const instance *in, uint32_t pin, flt_wire *wire) {
    flt_builder *b = in->b;
    *wire = in->wires[pin];
    if (*wire != FLT_NONE) return FLT_OK;
    char *name;
    int length = asprintf(&name, "%s/%s" FLT_OPEN_PIN_SUFFIX, flt_names_get(&b->instances, in->name),
                          flt_names_get(&b->pin_names, in->type->pins[pin].name));
    if (length < 0) return flt_fail_memory(b->err);
    flt_status status = flt_builder_wire(b, name, (size_t)length, in->loc, wire);
    if (status == FLT_OK) b->wires.at[*wire].traits |= FLT_WIRE_OPEN_PIN;
    free(name);
    return status;
}

static flt_status add_primitive(const instance *in) {
    uint32_t output = in->type->primitive_output;
    const flt_draft_function *f = &in->type->pins[output].value;
    flt_wire inputs[FLT_MAX_TABLE_INPUTS], out = in->wires[output];
    for (uint32_t i = 0; i < f->cover.n_inputs; i++) {
        FLT_TRY(input_wire(in, f->signal[i], &inputs[i]));
        FLT_TRY(add_instance_pin(in, f->signal[i], out, i));
    }
    FLT_TRY(add_instance_pin(in, output, out, FLT_AT_STEM));
    return flt_builder_gate(in->b, f->cover.kind, out, inputs, f->cover.n_inputs, in->loc);
}

static flt_status drive(const instance *in, const flt_draft_function *f, bool with_spares, flt_wire out) {
    static const flt_cover unknown = {.kind = FLT_GATE_UNKNOWN};
    flt_wire inputs[FLT_MAX_TABLE_INPUTS] = {0};
    for (uint32_t i = 0; i < f->cover.n_inputs; i++) inputs[i] = in->signals[f->signal[i]];
    return flt_draft_cover(in->b, f->is_present ? &f->cover : &unknown, inputs, with_spares, out, in->loc);
}

static flt_status compute(const instance *in, const flt_draft_function *f, bool with_spares, flt_wire *wire) {
    if (f->is_present && f->cover.kind == FLT_GATE_BUF) {
        *wire = in->signals[f->signal[0]];
        return FLT_OK;
    }
    FLT_TRY(flt_draft_hidden_wire(in->b, in->loc, wire));
    return drive(in, f, with_spares, *wire);
}

static flt_status compute_control(const instance *in, const flt_draft_function *f, flt_wire *wire) {
    *wire = FLT_NONE;
    if (!f->is_present) return FLT_OK;
    FLT_TRY(flt_draft_hidden_wire(in->b, in->loc, wire));
    in->b->wires.at[*wire].traits |= FLT_WIRE_CUTTABLE;
    return drive(in, f, true, *wire);
}

/* The flip-flops of a cell that has several are NAME.0, NAME.1 and so on. */
static flt_status name_storage(const instance *in, uint32_t index, uint32_t *name) {
    *name = in->name;
    uint32_t n_flip_flops = 0;
    for (uint32_t i = 0; i < in->type->n_storage; i++) n_flip_flops += !in->type->storage[i].is_latch;
    if (n_flip_flops < 2) return FLT_OK;
    char *text;
    int length = asprintf(&text, "%s.%u", flt_names_get(&in->b->instances, in->name), index);
    if (length < 0) return flt_fail_memory(in->b->err);
    flt_status status = add_name(in->b, in->type, text, (size_t)length, in->loc, name);
    free(text);
    return status;
}

static flt_status add_state(const instance *in, bool is_latch, flt_draft_storage *s) {
    flt_builder *b = in->b;
    if (is_latch) {
        s->flip_flop = FLT_NONE;
        b->wires.at[s->state].traits |= FLT_WIRE_CUTTABLE;
        FLT_TRY(flt_builder_gate(b, FLT_GATE_BUF, s->state, &s->next, 1, in->loc));
        return FLT_PUSH(b->storage, *s) ? FLT_OK : flt_fail_memory(b->err);
    }
    s->flip_flop = (uint32_t)b->q.n;
    FLT_TRY(flt_builder_flip_flop(b, s->state, s->next, in->loc));
    b->storage.at[b->storage.n - 1] = *s;
    return FLT_OK;
}

static flt_status add_storage(const instance *in, uint32_t index) {
    const flt_draft_type *type = in->type;
    const flt_draft_type_storage *t = &type->storage[index];
    bool scans = type->scan_enable != FLT_NONE && !t->is_latch;
    flt_draft_storage s = {.value = in->signals[type->n_pins + index],
                           .scan_enable = scans ? in->signals[type->scan_enable] : FLT_NONE,
                           .d_tap = FLT_NONE,
                           .shifts_when_low = type->shifts_when_low,
                           .controls_may_clash = t->controls_may_clash,
                           .clear_wins = t->clear_wins,
                           .preset_wins = t->preset_wins};
    FLT_TRY(name_storage(in, index, &s.name));
    FLT_TRY(compute(in, &t->clock, true, &s.clock));
    /* Scan-enable is never X, so scan cells need no spare products, which would make every capture depend on the scan
     * path. */
    FLT_TRY(compute(in, &t->next, !scans, &s.next));
    FLT_TRY(compute_control(in, &t->clear, &s.clear));
    FLT_TRY(compute_control(in, &t->preset, &s.preset));
    if (t->overruled.is_present) FLT_TRY(compute(in, &t->overruled, true, &s.overruled));
    s.state = s.value;
    if (s.clear != FLT_NONE || s.preset != FLT_NONE) {
        FLT_TRY(flt_draft_hidden_wire(in->b, in->loc, &s.state));
        flt_wire overridden = s.state;
        FLT_TRY(flt_draft_override(in->b, &s, &overridden, in->loc));
        FLT_TRY(flt_builder_gate(in->b, FLT_GATE_BUF, s.value, &overridden, 1, in->loc));
    }
    return add_state(in, t->is_latch, &s);
}

/* An output with no function may show any input, as that of a black box does. A model with no functions at all was
 * written to be one. */
static flt_status report_unknown_output(const instance *in, uint32_t pin) {
    flt_builder *b = in->b;
    const char *name = flt_names_get(&b->instances, in->name);
    bool has_function = false;
    for (uint32_t i = 0; i < in->type->n_pins; i++) has_function |= in->type->pins[i].value.is_present;
    flt_finding finding = {has_function ? FLT_RULE_NO_MODEL : FLT_RULE_BLACK_BOX, in->wires[pin], .blame_name = name,
                           .cell = name};
    FLT_TRY(flt_draft_report(b, finding, "the library has no function for output '%s', so it is X",
                             flt_names_get(&b->pin_names, in->type->pins[pin].name)));
    for (uint32_t i = 0; i < in->type->n_pins; i++)
        if (in->type->pins[i].direction == FLT_PIN_INPUT) FLT_TRY(flt_builder_black_box_pin(b, in->signals[i], false));
    return flt_draft_report_unknown(b, in->wires[pin]);
}

static flt_status add_output(const instance *in, uint32_t pin, bool counts_as_gate) {
    const flt_draft_type_pin *p = &in->type->pins[pin];
    flt_draft_driver driver = {.wire = in->wires[pin]};
    FLT_TRY(add_instance_pin(in, pin, driver.wire, FLT_AT_STEM));
    if (!counts_as_gate) in->b->wires.at[driver.wire].flags |= FLT_NET_NO_GATE;
    if (!p->drives.is_present) return drive(in, &p->value, true, driver.wire);
    FLT_TRY(compute(in, &p->value, true, &driver.data));
    FLT_TRY(compute(in, &p->drives, true, &driver.enable));
    return flt_draft_driver_add(in->b, driver);
}

static flt_status add_insides(const instance *in) {
    const flt_draft_type *type = in->type;
    for (uint32_t pin = 0; pin < type->n_pins; pin++) {
        if (type->pins[pin].direction != FLT_PIN_INPUT) continue;
        flt_wire wire;
        FLT_TRY(input_wire(in, pin, &wire));
        FLT_TRY(flt_draft_hidden_gate(in->b, FLT_GATE_BUF, &wire, 1, in->loc, &in->signals[pin]));
        FLT_TRY(add_instance_pin(in, pin, in->signals[pin], 0));
    }
    bool counts_as_gate = true;
    for (uint32_t i = 0; i < type->n_storage; i++) {
        counts_as_gate &= type->storage[i].is_latch;
        FLT_TRY(flt_draft_hidden_wire(in->b, in->loc, &in->signals[type->n_pins + i]));
    }
    for (uint32_t i = 0; i < type->n_storage; i++) FLT_TRY(add_storage(in, i));
    for (uint32_t pin = 0; pin < type->n_pins; pin++) {
        if (type->pins[pin].direction != FLT_PIN_OUTPUT || in->wires[pin] == FLT_NONE) continue;
        FLT_TRY(add_output(in, pin, counts_as_gate));
        if (!type->pins[pin].value.is_present && !type->pins[pin].drives.is_present)
            FLT_TRY(report_unknown_output(in, pin));
        counts_as_gate = false;
    }
    return FLT_OK;
}

void flt_builder_prefetch_instance(const flt_builder *builder, const char *name, size_t length) {
    flt_names_prefetch(&builder->instances, name, length);
}

flt_status flt_builder_instance(flt_builder *builder, uint32_t handle, const char *name, size_t length,
                                const flt_wire *wires, flt_loc loc) {
    if (length > FLT_MAX_NAME_BYTES) return flt_fail_long_name(name, loc, builder->err);
    const flt_draft_type *type = builder->types.at[handle];
    uint32_t index;
    FLT_TRY(add_name(builder, type, name, length, loc, &index));
    if (!FLT_RESERVE(builder->signals, (size_t)type->n_pins + type->n_storage)) return flt_fail_memory(builder->err);
    instance in = {builder, type, index, wires, builder->signals.at, loc};
    bool is_gate = type->primitive_output != FLT_NONE && wires[type->primitive_output] != FLT_NONE;
    return is_gate ? add_primitive(&in) : add_insides(&in);
}
