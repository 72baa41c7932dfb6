/* A Verilog model becomes a type in two steps: it is flattened as a design of its own, and that design is reduced to
 * truth tables (netlist/build/abstract.h). */
#include "netlist/build/abstract.h"
#include "netlist/cells/pin_name_hints.h"
#include "parser/cells/makers.h"
#include "parser/verilog/flatten.h"

#include <stdio.h>
#include <string.h>

typedef struct {
    const flt_vl_design *design;
    flt_builder *builder;
    flt_pool *pool;
    flt_cell_type *type;
    flt_wire wires[FLT_MAX_CELL_PINS];
    bool is_pad[FLT_MAX_CELL_PINS]; /* an inout pin with tri-state drivers */
    flt_loc loc;
    flt_error *err;
} maker;

static flt_status check_room(const maker *m) {
    if (m->type->n_pins < FLT_MAX_CELL_PINS) return FLT_OK;
    return flt_fail(m->err, FLT_ERR_INPUT, m->loc, "it has more than the limit of %d pins", FLT_MAX_CELL_PINS);
}

static flt_status add_pin(maker *m, const flt_vl_net *net, int32_t index) {
    FLT_TRY(check_room(m));
    const char *base = flt_vl_name(m->design, net->name);
    size_t size = (size_t)snprintf(NULL, 0, "%s[%d]", base, index) + 1;
    char *name = flt_pool_array(m->pool, size, 1);
    if (!name) return flt_fail_memory(m->err);
    int length = net->is_bus ? snprintf(name, size, "%s[%d]", base, index) : snprintf(name, size, "%s", base);
    flt_wire *wire = &m->wires[m->type->n_pins];
    FLT_TRY(flt_builder_wire(m->builder, name, (size_t)length, m->loc, wire));

    m->is_pad[m->type->n_pins] = net->direction == FLT_VL_INOUT && !net->is_bus && !flt_supply_level(name) &&
                                 flt_builder_can_float(m->builder, *wire);
    flt_type_pin *pin = &m->type->pins[m->type->n_pins++];
    bool drives =
        net->direction == FLT_VL_OUTPUT || (net->direction == FLT_VL_INOUT && flt_builder_drives(m->builder, *wire));
    *pin = (flt_type_pin){.name = name, .direction = drives ? FLT_PIN_OUTPUT : FLT_PIN_INPUT};
    if (flt_supply_level(name) && net->direction != FLT_VL_OUTPUT) pin->direction = FLT_PIN_SUPPLY;
    return FLT_OK;
}

/* Adds the input side of an inout pin. A cell that leaves the pin floating reads the level of the net outside. */
static flt_status add_reading_side(maker *m, uint32_t pin) {
    FLT_TRY(check_room(m));
    char *name = flt_pool_array(m->pool, strlen(m->type->pins[pin].name) + sizeof FLT_READING_SIDE, 1);
    if (!name) return flt_fail_memory(m->err);
    sprintf(name, "%s" FLT_READING_SIDE, m->type->pins[pin].name);
    m->wires[m->type->n_pins] = m->wires[pin];
    m->type->pins[m->type->n_pins++] = (flt_type_pin){.name = name, .direction = FLT_PIN_INPUT};
    return FLT_OK;
}

static flt_status make(maker *m, const flt_vl_cell_source *cells, const flt_vl_module *module) {
    const flt_vl_design *d = m->design;
    FLT_TRY(flt_vl_flatten(d, module, &(flt_vl_options){.cells = cells, .is_model = true}, m->builder, m->err));
    for (uint32_t i = module->ports.first; i < module->ports.end; i++) {
        uint32_t index = flt_vl_sole_net(d, d->pins.at[i].expr);
        if (index == FLT_NONE) return flt_fail(m->err, FLT_ERR_INPUT, m->loc, "a port of it is no whole net");
        const flt_vl_net *net = &d->nets.at[index];
        for (uint32_t bit = 0; bit < flt_vl_range_width(net->left, net->right); bit++)
            FLT_TRY(add_pin(m, net, net->left >= net->right ? net->left - (int32_t)bit : net->left + (int32_t)bit));
    }
    for (uint32_t i = 0, n = m->type->n_pins; i < n; i++)
        if (m->is_pad[i]) FLT_TRY(add_reading_side(m, i));
    FLT_TRY(flt_builder_abstract(m->builder, m->type, m->wires, m->pool, m->loc));
    bool has_flip_flop = false;
    for (uint32_t i = 0; i < m->type->n_storage; i++) has_flip_flop |= !m->type->storage[i].is_latch;
    for (flt_type_pin *pin = m->type->pins; has_flip_flop && pin < m->type->pins + m->type->n_pins; pin++)
        if (pin->direction == FLT_PIN_INPUT) pin->role = flt_role_by_name(pin->name);
    return FLT_OK;
}

flt_status flt_model_cell(const flt_vl_cell_source *cells, const flt_vl_design *design, const flt_vl_module *module,
                          flt_pool *pool, flt_cell_type *type, flt_error *err) {
    maker m = {.design = design, .pool = pool, .type = type, .loc = flt_vl_loc(design, module->place), .err = err};
    type->pins = flt_pool_array(pool, FLT_MAX_CELL_PINS, sizeof *type->pins);
    if (!type->pins) return flt_fail_memory(err);
    FLT_TRY(flt_builder_new(&m.builder, err));
    flt_status status = make(&m, cells, module);
    flt_builder_free(m.builder);
    return status;
}
