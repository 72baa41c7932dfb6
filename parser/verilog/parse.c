/* The grammar's actions. Names are bound to nets here, once, so that flattening an instance looks nothing up. */
#include "parser/verilog/parse.h"

static flt_vl_span empty_span(size_t at) { return (flt_vl_span){(uint32_t)at, (uint32_t)at}; }

flt_status flt_vl_begin_module(flt_vl_parser *p, flt_vl_symbol name, flt_vl_place place) {
    flt_vl_design *d = p->design;
    bool is_first = d->meanings.at[name].module == FLT_NONE;
    if (!is_first && !d->first_definition_wins && !p->settings) {
        flt_vl_place first = d->modules.at[d->meanings.at[name].module].place;
        return flt_vl_fail(p, place, "module '%s' is defined twice; the first is at %s:%u", flt_vl_name(d, name),
                           d->files.at[first.file], first.line);
    }

    flt_vl_module module = {.name = name,
                            .place = place,
                            .port_nets = empty_span(d->port_nets.n),
                            .nets = empty_span(d->nets.n),
                            .items = empty_span(d->items.n),
                            .is_cell = p->in_celldefine,
                            .rows = empty_span(d->rows.n),
                            .parameters = empty_span(d->parameters.n),
                            .defparams = empty_span(d->defparams.n)};
    if (!FLT_PUSH(d->modules, module)) return flt_fail_memory(p->err);
    if (is_first) d->meanings.at[name].module = (uint32_t)d->modules.n - 1;
    p->module = &d->modules.at[d->modules.n - 1];
    p->first_pin = (uint32_t)d->pins.n;
    p->in_always = p->in_initial = p->needs_source = false;
    return FLT_OK;
}

static flt_vl_span take_pins(flt_vl_parser *p) {
    flt_vl_design *d = p->design;
    /* The grammar sees one open pin in "()". */
    if (d->pins.n == (size_t)p->first_pin + 1) {
        flt_vl_pin only = d->pins.at[p->first_pin];
        if (only.name == FLT_NONE && !flt_vl_count(only.expr)) d->pins.n--;
    }
    flt_vl_span pins = {p->first_pin, (uint32_t)d->pins.n};
    p->first_pin = pins.end;
    return pins;
}

static int by_name(const void *a, const void *b) {
    flt_vl_symbol x = ((const flt_vl_pin *)a)->name, y = ((const flt_vl_pin *)b)->name;
    return (x > y) - (x < y);
}

flt_status flt_vl_end_ports(flt_vl_parser *p) {
    flt_vl_design *d = p->design;
    flt_vl_span ports = take_pins(p);
    for (uint32_t i = ports.first; i < ports.end; i++) {
        flt_vl_pin *port = &d->pins.at[i];
        uint32_t net = flt_vl_sole_net(d, port->expr);
        if (port->name == FLT_NONE && net != FLT_NONE) port->name = d->nets.at[net].name;
        FLT_TRY(flt_vl_add_pin(p, port->name, port->expr));
    }
    flt_vl_span sorted = {ports.end, (uint32_t)d->pins.n};
    if (flt_vl_count(sorted)) qsort(d->pins.at + sorted.first, flt_vl_count(sorted), sizeof *d->pins.at, by_name);
    for (uint32_t i = sorted.first + 1; i < sorted.end; i++) {
        flt_vl_symbol name = d->pins.at[i].name;
        if (name != FLT_NONE && name == d->pins.at[i - 1].name)
            return flt_vl_fail(p, p->module->place, "port '%s' is listed twice", flt_vl_name(d, name));
    }
    p->module->ports = ports;
    p->module->sorted_ports = sorted;
    p->first_pin = sorted.end;
    return FLT_OK;
}

/* The current module's net of this name, made on its first mention. FLT_NONE when memory runs out. */
static uint32_t net_named(flt_vl_parser *p, flt_vl_symbol name) {
    flt_vl_design *d = p->design;
    uint32_t *latest = &d->meanings.at[name].net;
    if (*latest != FLT_NONE && *latest >= p->module->nets.first) return *latest;
    if (!FLT_PUSH(d->nets, (flt_vl_net){.name = name, .place = p->module->place})) return FLT_NONE;
    return *latest = (uint32_t)d->nets.n - 1;
}

static flt_status declare_range(flt_vl_parser *p, flt_vl_net *net, flt_vl_place place) {
    int32_t left = p->declaration.left, right = p->declaration.right;
    const char *name = flt_vl_name(p->design, net->name);
    if (net->is_bus && (net->left != left || net->right != right))
        return flt_vl_fail(p, place, "'%s' is declared both as [%d:%d] and as [%d:%d]", name, net->left, net->right,
                           left, right);
    if (flt_vl_range_width(left, right) > FLT_MAX_BUS_BITS)
        return flt_vl_fail(p, place, "bus '%s' is wider than the limit of %d bits", name, FLT_MAX_BUS_BITS);
    net->is_bus = true;
    net->left = left;
    net->right = right;
    return FLT_OK;
}

/* A port may be declared in two steps, as in "output y; wire y;", so declarations add up. */
flt_status flt_vl_declare(flt_vl_parser *p, flt_vl_symbol name, flt_vl_place place) {
    flt_vl_design *d = p->design;
    uint32_t index = net_named(p, name);
    if (index == FLT_NONE) return flt_fail_memory(p->err);
    flt_vl_net *net = &d->nets.at[index];
    if (net->direction == FLT_VL_INTERNAL) net->place = place;
    if (p->declaration.direction != FLT_VL_INTERNAL) {
        if (net->direction != FLT_VL_INTERNAL)
            return flt_vl_fail(p, place, "port '%s' is declared twice; the first is on line %u", flt_vl_name(d, name),
                               net->place.line);
        net->direction = p->declaration.direction;
        if (!FLT_PUSH(d->port_nets, index)) return flt_fail_memory(p->err);
    }
    if (p->declaration.type != FLT_VL_WIRE) net->type = p->declaration.type;
    if (p->declaration.is_reg) net->is_reg = true;
    if (p->declaration.is_signed) net->is_signed = true;
    return p->declaration.is_bus ? declare_range(p, net, place) : FLT_OK;
}

flt_status flt_vl_add_pin(flt_vl_parser *p, flt_vl_symbol name, flt_vl_span expr) {
    return FLT_PUSH(p->design->pins, (flt_vl_pin){name, expr}) ? FLT_OK : flt_fail_memory(p->err);
}

static flt_status check_pins(flt_vl_parser *p, const flt_vl_item *item) {
    uint32_t n_pins = flt_vl_count(item->pins), n_named = 0, n_open = 0;
    for (uint32_t i = item->pins.first; i < item->pins.end; i++) {
        n_named += p->design->pins.at[i].name != FLT_NONE;
        n_open += !flt_vl_count(p->design->pins.at[i].expr);
    }
    if (item->kind == FLT_VL_INSTANCE) {
        if (!n_named || n_named == n_pins) return FLT_OK;
        return flt_vl_fail(p, item->place, "an instance connects its pins all by name or all by position");
    }
    if (n_named) return flt_vl_fail(p, item->place, "a primitive has no pin names: list its output, then its inputs");
    if (n_open) return flt_vl_fail(p, item->place, "a pin of a primitive cannot be left open");
    if (item->kind == FLT_VL_PULL) return n_pins ? FLT_OK : flt_vl_fail(p, item->place, "a pull needs a net");
    if (item->kind == FLT_VL_TRISTATE && n_pins != 3)
        return flt_vl_fail(p, item->place, "a tri-state gate has three pins: output, data and enable");
    if (n_pins < 2) return flt_vl_fail(p, item->place, "a primitive needs an output and at least one input");
    return FLT_OK;
}

flt_status flt_vl_add_item(flt_vl_parser *p, flt_vl_symbol name, flt_vl_place place) {
    flt_vl_item item = p->item;
    item.name = name;
    item.place = place;
    item.pins = take_pins(p);
    FLT_TRY(check_pins(p, &item));
    if (item.is_array && flt_vl_range_width(item.left, item.right) > FLT_MAX_BUS_BITS)
        return flt_vl_fail(p, place, "the array has more than the limit of %d instances", FLT_MAX_BUS_BITS);
    return FLT_PUSH(p->design->items, item) ? FLT_OK : flt_fail_memory(p->err);
}

flt_status flt_vl_add_net(flt_vl_parser *p, flt_vl_node node, flt_vl_symbol name, flt_vl_place place,
                          flt_vl_span *expr) {
    const flt_vl_parameter *parameter = flt_vl_find_parameter(p, name);
    if (parameter) {
        p->needs_source = true;
        if (parameter->value.is_known && node.op == FLT_VL_NET) return flt_vl_add_constant(p, parameter->value, expr);
        FLT_TRY(flt_vl_refuse(p, place,
                              "parameter '%s' can stand for bits only whole, and as a number of 0s and 1s of "
                              "under 64 bits" FLT_VL_SYNTHESIZE,
                              flt_vl_name(p->design, name)));
    }
    node.value = net_named(p, name);
    if (node.value == FLT_NONE) return flt_fail_memory(p->err);
    return flt_vl_add_operator(p, node, empty_span(p->design->nodes.n), expr);
}
