/* Wires and their flat names. */
#include "parser/verilog/scope.h"

#include "base/bits.h"

#include <inttypes.h>
#include <stdio.h>
#include <string.h>

/* Enough for "[-2147483647].4294967295$4294967295", or for the end of a path. */
enum { SUFFIX_ROOM = 48 };

void flt_vl_scopes_release(flt_vl_scopes *s) {
    free(s->wires.at);
    free(s->path.at);
    free(s->name.at);
    free(s->taken.at);
}

/* An instance without a name is named after its module and its position among the parent's items. */
static flt_status append_instance(flt_vl_scopes *s, const flt_vl_item *instance, uint32_t element, flt_vl_chars *path) {
    bool is_named = instance->name != FLT_NONE;
    const char *name = flt_vl_name(s->design, is_named ? instance->name : instance->module);
    size_t length = strlen(name);
    if (!FLT_RESERVE(*path, path->n + length + SUFFIX_ROOM)) return flt_fail_memory(s->err);
    memcpy(path->at + path->n, name, length + 1);
    path->n += length;
    if (!is_named) {
        const flt_vl_item *first = &s->design->items.at[s->open[s->depth - 1].module->items.first];
        path->n += (size_t)snprintf(path->at + path->n, SUFFIX_ROOM, ".%td", instance - first + 1);
    } else if (instance->is_array) {
        int64_t index = instance->left + (instance->left >= instance->right ? -(int64_t)element : element);
        path->n += (size_t)snprintf(path->at + path->n, SUFFIX_ROOM, "[%" PRId64 "]", index);
    }
    return FLT_OK;
}

flt_status flt_vl_spell_instance(flt_vl_scopes *s, const flt_vl_item *instance, uint32_t element, flt_vl_chars *name) {
    name->n = 0;
    if (s->path.n && !flt_vl_append(name, s->path.at, s->path.at + s->path.n)) return flt_fail_memory(s->err);
    return append_instance(s, instance, element, name);
}

flt_status flt_vl_enter(flt_vl_scopes *s, const flt_vl_module *module, const flt_vl_item *instance, uint32_t element) {
    if (instance) {
        FLT_TRY(append_instance(s, instance, element, &s->path));
        s->path.at[s->path.n++] = '/';
    }
    if (!FLT_RESERVE(s->wires, s->wires.n + module->n_bits)) return flt_fail_memory(s->err);
    s->open[s->depth++] = (flt_vl_scope){module, module->items.first, 0, s->wires.n, s->path.n};
    for (uint32_t i = 0; i < module->n_bits; i++) s->wires.at[s->wires.n++] = FLT_NONE;
    return FLT_OK;
}

void flt_vl_leave(flt_vl_scopes *s) {
    s->wires.n = s->open[--s->depth].first_wire;
    s->path.n = s->depth ? s->open[s->depth - 1].path_length : 0;
}

/* How far an index is from the left end of a bus; negative if it is beyond that end. */
static int64_t offset_of(const flt_vl_net *net, int32_t index) {
    return net->left >= net->right ? (int64_t)net->left - index : (int64_t)index - net->left;
}

flt_status flt_vl_select(flt_vl_scopes *s, const flt_vl_scope *scope, flt_vl_node node, flt_vl_bit *first,
                         uint32_t *width) {
    const flt_vl_net *net = &s->design->nets.at[node.value];
    *first = (flt_vl_bit){scope, net, 0};
    *width = (uint32_t)flt_vl_range_width(net->left, net->right);
    if (node.op == FLT_VL_NET) return FLT_OK;

    const char *name = flt_vl_name(s->design, net->name);
    if (!net->is_bus) return flt_vl_scopes_fail(s, "'%s' has an index, but is not declared as a bus", name);
    int64_t from = offset_of(net, node.left), to = offset_of(net, node.right);
    bool from_is_outside = from < 0 || from >= *width;
    if (from_is_outside || to < 0 || to >= *width)
        return flt_vl_scopes_fail(s, "bus '%s' has no bit %d: its range is [%d:%d]", name,
                                  from_is_outside ? node.left : node.right, net->left, net->right);
    if (from > to)
        return flt_vl_scopes_fail(s, "'%s[%d:%d]' runs against the declared range [%d:%d]", name, node.left, node.right,
                                  net->left, net->right);
    first->offset = (uint32_t)from;
    *width = (uint32_t)(to - from + 1);
    return FLT_OK;
}

flt_status flt_vl_target_part(flt_vl_scopes *s, const flt_vl_scope *scope, flt_vl_span expr, uint32_t first, uint32_t n,
                              flt_vl_bits *bits, uint32_t *n_in_all) {
    uint32_t at = 0;
    bits->n = 0;
    for (uint32_t i = expr.first; i < expr.end; i++) {
        flt_vl_node node = s->design->nodes.at[i];
        if (!flt_vl_can_be_driven(node))
            return flt_vl_scopes_fail(s, "a constant or an expression cannot be driven; connect a net here");
        if (node.op > FLT_VL_SELECT) continue;
        flt_vl_bit bit;
        uint32_t width = 0;
        FLT_TRY(flt_vl_select(s, scope, node, &bit, &width));
        if (at + width > FLT_MAX_BUS_BITS)
            return flt_vl_scopes_fail(s, "a concatenation is wider than the limit of %d bits", FLT_MAX_BUS_BITS);
        uint32_t from = FLT_MAX(at, first), end = FLT_MIN(at + width, first + n);
        if (from < end && !FLT_RESERVE(*bits, bits->n + end - from)) return flt_fail_memory(s->err);
        for (bit.offset += from - at; from < end; from++, bit.offset++) bits->at[bits->n++] = bit;
        at += width;
    }
    *n_in_all = at;
    return flt_vl_count_bits(s, bits->n + flt_vl_count(expr));
}

static void add_suffix(flt_vl_scopes *s, char mark, int64_t number) {
    s->name.n += (size_t)snprintf(s->name.at + s->name.n, s->name.capacity - s->name.n, "%c%" PRId64, mark, number);
}

static flt_status spell(flt_vl_scopes *s, flt_vl_bit bit) {
    const flt_vl_net *net = bit.net;
    const char *name = flt_vl_name(s->design, net->name);
    size_t prefix = bit.scope->path_length, length = strlen(name);
    if (!FLT_RESERVE(s->name, prefix + length + SUFFIX_ROOM)) return flt_fail_memory(s->err);
    if (prefix) memcpy(s->name.at, s->path.at, prefix);
    memcpy(s->name.at + prefix, name, length + 1);
    s->name.n = prefix + length;
    if (net->is_bus) {
        add_suffix(s, '[', net->left >= net->right ? (int64_t)net->left - bit.offset : (int64_t)net->left + bit.offset);
        s->name.at[s->name.n++] = ']';
    }
    return FLT_OK;
}

static flt_status try_name(flt_vl_scopes *s, flt_wire *wire, bool *is_free) {
    FLT_TRY(flt_builder_wire(s->builder, s->name.at, s->name.n, s->loc, wire));
    while (s->taken.n <= *wire / 64)
        if (!FLT_PUSH(s->taken, 0)) return flt_fail_memory(s->err);
    *is_free = !flt_bit(s->taken.at, *wire);
    flt_bit_set(s->taken.at, *wire);
    return FLT_OK;
}

/* An escaped name can be spelled like a bit of a bus or a net in an instance, and yet it is another net. */
static flt_status new_wire(flt_vl_scopes *s, flt_wire *wire) {
    bool is_free = false;
    FLT_TRY(try_name(s, wire, &is_free));
    if (is_free) return FLT_OK;
    size_t length = s->name.n;
    while (!is_free) {
        s->name.n = length;
        add_suffix(s, '$', ++s->n_renamed);
        FLT_TRY(try_name(s, wire, &is_free));
    }
    return flt_builder_warn(s->builder, s->loc, "two different nets are called '%.*s'; this one becomes '%s'",
                            (int)length, s->name.at, s->name.at);
}

static flt_wire *wire_of(const flt_vl_scopes *s, flt_vl_bit bit) {
    return &s->wires.at[bit.scope->first_wire + bit.net->first_bit + bit.offset];
}

static flt_status attach(flt_vl_scopes *s, flt_vl_bit bit, flt_wire wire) {
    *wire_of(s, bit) = wire;
    if (bit.net->type == FLT_VL_TRI0 || bit.net->type == FLT_VL_TRI1)
        flt_builder_pull(s->builder, wire, bit.net->type == FLT_VL_TRI1);
    if (bit.net->type != FLT_VL_SUPPLY0 && bit.net->type != FLT_VL_SUPPLY1) return FLT_OK;
    flt_gate_kind level = bit.net->type == FLT_VL_SUPPLY1 ? FLT_GATE_ONE : FLT_GATE_ZERO;
    return flt_builder_gate(s->builder, level, wire, NULL, 0, flt_vl_loc(s->design, bit.net->place));
}

flt_status flt_vl_wire(flt_vl_scopes *s, flt_vl_bit bit, flt_wire *wire) {
    *wire = *wire_of(s, bit);
    if (*wire != FLT_NONE) return FLT_OK;
    FLT_TRY(spell(s, bit));
    FLT_TRY(new_wire(s, wire));
    return attach(s, bit, *wire);
}

flt_status flt_vl_connect(flt_vl_scopes *s, flt_vl_bit port, flt_wire wire) {
    if (*wire_of(s, port) == FLT_NONE) return attach(s, port, wire);
    return flt_vl_scopes_fail(s, "port '%s' of module '%s' is connected twice", flt_vl_name(s->design, port.net->name),
                              flt_vl_name(s->design, port.scope->module->name));
}

flt_status flt_vl_extra_wire(flt_vl_scopes *s, flt_vl_bit stem, uint32_t number, flt_wire *wire) {
    FLT_TRY(spell(s, stem));
    add_suffix(s, '.', number);
    return new_wire(s, wire);
}

flt_status flt_vl_extra_pin_wire(flt_vl_scopes *s, const char *instance, const char *pin, uint32_t number,
                                 flt_wire *wire) {
    if (!FLT_RESERVE(s->name, strlen(instance) + strlen(pin) + SUFFIX_ROOM)) return flt_fail_memory(s->err);
    s->name.n = (size_t)snprintf(s->name.at, s->name.capacity, "%s/%s.%" PRIu32, instance, pin, number);
    return new_wire(s, wire);
}
