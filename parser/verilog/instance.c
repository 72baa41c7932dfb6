/* Instances of library cells and of black boxes. A port of a cell is one pin, or a run of pins such as D[3] to D[0]. */
#include "netlist/cells/pin_name_hints.h"
#include "parser/verilog/flattener.h"

#include <string.h>

/* Marks a pin that is explicitly left open, as opposed to FLT_NONE for one not yet connected. */
#define LEFT_OPEN (FLT_NONE - 1)

typedef struct {
    uint32_t first, width;
} port;

static size_t base_length(const char *pin) {
    const char *bracket = strrchr(pin, '[');
    return bracket && bracket > pin ? (size_t)(bracket - pin) : strlen(pin);
}

static port port_at(const flt_cell_type *type, uint32_t first) {
    const char *name = type->pins[first].name;
    size_t length = base_length(name);
    port p = {first, 1};
    while (name[length] && first + p.width < type->n_pins &&
           strncmp(type->pins[first + p.width].name, name, length + 1) == 0)
        p.width++;
    return p;
}

/* Its width is 0 if there is none. */
static port find_port(const flt_cell_type *type, const char *name) {
    size_t length = strlen(name);
    for (uint32_t i = 0; i < type->n_pins; i++) {
        const char *pin = type->pins[i].name;
        if (*pin != *name || strncmp(pin, name, length) != 0) continue;
        if (!pin[length]) return (port){i, 1};
        if (base_length(pin) == length) return port_at(type, i);
    }
    return (port){0, 0};
}

static flt_status connect(flt_vl_flattener *f, const flt_vl_scope *scope, const flt_cell_type *type, port p,
                          flt_vl_span expr) {
    const flt_type_pin *pin = &type->pins[p.first];
    flt_wire *wires = f->inputs.at + p.first;
    if (*wires != FLT_NONE)
        return flt_vl_scopes_fail(&f->scopes, "pin '%s' of cell '%s' is connected twice", pin->name, type->name);
    *wires = LEFT_OPEN;
    if (!flt_vl_count(expr) || pin->direction == FLT_PIN_SUPPLY) return FLT_OK;
    const flt_wire *given;
    uint32_t n_given;
    if (pin->direction == FLT_PIN_INPUT) {
        flt_vl_name_after_pin(&f->evaluator, f->name.at, pin->name);
        FLT_TRY(flt_vl_read_port(f, scope, expr, p.width, &given, &n_given));
    } else {
        FLT_TRY(flt_vl_drive_port(f, scope, expr, p.width));
        given = f->outputs.at;
        n_given = (uint32_t)f->outputs.n;
    }
    if (n_given && n_given != p.width)
        return flt_vl_scopes_fail(&f->scopes, "pin '%s' of cell '%s' takes %u bit%s, but is given %u", pin->name,
                                  type->name, p.width, p.width == 1 ? "" : "s", n_given);
    memcpy(wires, given, p.width * sizeof *wires);
    return FLT_OK;
}

static flt_status connect_by_name(flt_vl_flattener *f, const flt_vl_scope *scope, const flt_cell_type *type,
                                  flt_vl_pin pin) {
    const char *name = flt_vl_name(f->design, pin.name);
    port p = find_port(type, name);
    if (p.width) return connect(f, scope, type, p, pin.expr);
    if (flt_supply_level(name)) return FLT_OK;
    return flt_vl_scopes_fail(&f->scopes, "cell '%s' has no pin '%s'", type->name, name);
}

static bool is_reading_side(const flt_type_pin *pin) {
    const char *colon = strrchr(pin->name, ':');
    return colon && strcmp(colon, FLT_READING_SIDE) == 0;
}

static flt_status connect_by_position(flt_vl_flattener *f, const flt_vl_scope *scope, const flt_cell_type *type,
                                      const flt_vl_item *item) {
    if (!type->has_pin_order)
        return flt_vl_scopes_fail(
            &f->scopes, "Liberty gives the pins of cell '%s' no order; connect them by name, or give its Verilog model",
            type->name);
    uint32_t n_given = flt_vl_count(item->pins), n_ports = 0;
    for (uint32_t first = 0; first < type->n_pins && !is_reading_side(&type->pins[first]); n_ports++) {
        port p = port_at(type, first);
        if (n_ports < n_given) FLT_TRY(connect(f, scope, type, p, flt_vl_pins_of(f, item)[n_ports].expr));
        first += p.width;
    }
    if (n_ports == n_given) return FLT_OK;
    return flt_vl_scopes_fail(&f->scopes, "cell '%s' has %u ports, but this instance connects %u by position",
                              type->name, n_ports, n_given);
}

flt_status flt_vl_add_cell(flt_vl_flattener *f, const flt_vl_scope *scope, const flt_vl_item *item,
                           flt_vl_binding *binding) {
    const flt_cell_type *type = binding->type;
    if (binding->handle == FLT_NONE) FLT_TRY(flt_builder_cell_type(f->builder, type, &binding->handle));
    FLT_TRY(flt_vl_spell_instance(&f->scopes, item, f->element, &f->name));
    flt_builder_prefetch_instance(f->builder, f->name.at, f->name.n);
    if (!FLT_RESERVE(f->inputs, type->n_pins)) return flt_fail_memory(f->scopes.err);
    flt_wire *wires = f->inputs.at;
    for (uint32_t i = 0; i < type->n_pins; i++) wires[i] = FLT_NONE;

    const flt_vl_pin *pins = flt_vl_pins_of(f, item);
    if (pins->name == FLT_NONE) FLT_TRY(connect_by_position(f, scope, type, item));
    for (uint32_t i = 0; pins->name != FLT_NONE && i < flt_vl_count(item->pins); i++)
        FLT_TRY(connect_by_name(f, scope, type, pins[i]));
    for (uint32_t i = 0; i < type->n_pins; i++) {
        if (wires[i] == LEFT_OPEN) wires[i] = FLT_NONE;
        uint32_t reader = type->pins[i].floats.table ? flt_cell_reading_side(type, i) : FLT_NONE;
        if (reader != FLT_NONE) wires[reader] = wires[i];
    }
    return flt_builder_instance(f->builder, binding->handle, f->name.at, f->name.n, wires, f->scopes.loc);
}

/* Without a type, or by position, nothing says which pins are inputs. */
static flt_status find_direction(flt_vl_flattener *f, const flt_cell_type *type, flt_vl_pin pin, bool *may_drive) {
    *may_drive = true;
    if (!type || pin.name == FLT_NONE) return FLT_OK;
    const char *name = flt_vl_name(f->design, pin.name);
    port p = find_port(type, name);
    if (p.width) *may_drive = type->pins[p.first].direction != FLT_PIN_INPUT;
    bool is_bit = name[base_length(name)]; /* of a bus that the netlist connects bit by bit */
    if (p.width || is_bit || flt_supply_level(name)) return FLT_OK;
    return flt_vl_scopes_fail(&f->scopes, "cell '%s' has no pin '%s'", type->name, name);
}

flt_status flt_vl_add_black_box(flt_vl_flattener *f, const flt_vl_scope *scope, const flt_vl_item *item,
                                const flt_cell_type *type) {
    if (f->element) return FLT_OK; /* the first of an array has marked the nets of all */
    FLT_TRY(flt_vl_spell_instance(&f->scopes, item, f->element, &f->name));
    FLT_TRY(flt_builder_black_box(f->builder, f->name.at, f->name.n, flt_vl_name(f->design, item->module), !type,
                                  f->scopes.loc));
    for (uint32_t i = 0; i < flt_vl_count(item->pins); i++) {
        flt_vl_pin pin = flt_vl_pins_of(f, item)[i];
        bool may_drive;
        FLT_TRY(find_direction(f, type, pin, &may_drive));
        for (uint32_t k = pin.expr.first; k < pin.expr.end; k++) {
            if (f->design->nodes.at[k].op > FLT_VL_SELECT) continue;
            FLT_TRY(flt_vl_drive_port(f, scope, (flt_vl_span){k, k + 1}, 0));
            for (size_t bit = 0; bit < f->outputs.n; bit++)
                FLT_TRY(flt_builder_black_box_pin(f->builder, f->outputs.at[bit], may_drive));
        }
    }
    return FLT_OK;
}
