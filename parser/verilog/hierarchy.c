/* Checks on the graph of modules. Each module is visited once, however many instances it has. */
#include "parser/verilog/hierarchy.h"

#include "netlist/build/abstract.h"
#include "netlist/cells/pin_name_hints.h"
#include "parser/verilog/estimate.h"

#include <fnmatch.h>
#include <inttypes.h>
#include <stdio.h>
#include <string.h>

/* Names for a message: as many as fit, and a count of the rest. */
typedef struct {
    char text[1600];
    size_t length;
    uint32_t n_names, n_left_out;
} name_list;

static void list_add(name_list *list, const char *name) {
    enum { MAX_LISTED = 8, ROOM_FOR_COUNT = 32 }; /* a longer list would bury the remedy that follows it */
    if (list->n_names >= MAX_LISTED || list->length + strlen(name) + sizeof ", ''" + ROOM_FOR_COUNT > sizeof list->text)
        list->n_left_out++;
    else
        list->length += (size_t)snprintf(list->text + list->length, sizeof list->text - list->length, "%s'%s'",
                                         list->length ? ", " : "", name);
    list->n_names++;
}

static const char *list_text(name_list *list) {
    if (list->n_left_out)
        snprintf(list->text + list->length, sizeof list->text - list->length, " and %u more", list->n_left_out);
    return list->text;
}

static flt_status fail_refused(const flt_vl_design *d, const flt_vl_module *module, const char *hint, flt_error *err) {
    return flt_fail(err, FLT_ERR_INPUT, flt_vl_loc(d, module->refusal_place), "in '%s': %s%s",
                    flt_vl_name(d, module->name), module->refusal, hint);
}

static flt_status find_named_top(const flt_vl_design *d, const char *name, const flt_vl_module **top, flt_error *err) {
    flt_vl_symbol symbol = flt_names_find(&d->symbols, name, strlen(name));
    name_list modules = {0};
    for (size_t m = 0; m < d->modules.n; m++) {
        *top = &d->modules.at[m];
        if ((*top)->name == symbol) return FLT_OK;
        list_add(&modules, flt_vl_name(d, (*top)->name));
    }
    return flt_fail(err, FLT_ERR_INPUT, (flt_loc){.file = d->files.at[0]}, "there is no module '%s', only %s", name,
                    list_text(&modules));
}

/* Ranks a module as a candidate for the top. Not being instantiated counts most, then being in the main file. Cells and
 * flip-flops rank low, since a netlist may define some that it never uses. */
static int claim(const flt_vl_design *d, const flt_vl_module *module, const bool *is_used) {
    if (is_used[module->name]) return 0;
    if (module->is_primitive || (!module->refusal && (module->is_cell || !flt_vl_count(module->items)))) return 1;
    bool is_flip_flop = !module->refusal && flt_vl_count(module->items) == 1 &&
                        d->items.at[module->items.first].kind == FLT_VL_FLIP_FLOP;
    return 2 + 2 * (module->place.file == 0) + !is_flip_flop;
}

static flt_status choose_top(const flt_vl_design *d, const bool *is_used, const flt_vl_module **top, flt_error *err) {
    int best = 0;
    *top = &d->modules.at[0];
    for (size_t m = 0; m < d->modules.n; m++) best = FLT_MAX(best, claim(d, &d->modules.at[m], is_used));
    name_list rivals = {0};
    for (size_t m = 0; m < d->modules.n; m++) {
        const flt_vl_module *module = &d->modules.at[m];
        if (claim(d, module, is_used) != best) continue;
        list_add(&rivals, flt_vl_name(d, module->name));
        if (!(*top)->refusal || rivals.n_names == 1) *top = module;
    }
    if (rivals.n_names == 1) return FLT_OK;
    if (!best)
        return flt_fail(err, FLT_ERR_INPUT, flt_vl_loc(d, (*top)->place),
                        "there is no top module: the hierarchy is recursive, and each of %s is inside another",
                        list_text(&rivals));
    if ((*top)->refusal) return fail_refused(d, *top, " (if it is no part of the design, name that with --top)", err);
    return flt_fail(err, FLT_ERR_INPUT, flt_vl_loc(d, (*top)->place),
                    "any of %s could be the top module; choose one with --top", list_text(&rivals));
}

flt_status flt_vl_find_top(const flt_vl_design *design, const char *name, const flt_vl_module **top, flt_error *err) {
    if (!design->modules.n)
        return flt_fail(err, FLT_ERR_INPUT, (flt_loc){.file = design->files.at[0]}, "the file has no module");
    if (name) return find_named_top(design, name, top, err);

    bool *is_used = FLT_NEW(bool, design->symbols.n);
    if (!is_used) return flt_fail_memory(err);
    for (size_t i = 0; i < design->items.n; i++)
        if (design->items.at[i].kind == FLT_VL_INSTANCE) is_used[design->items.at[i].module] = true;
    flt_status status = choose_top(design, is_used, top, err);
    free(is_used);
    return status;
}

bool flt_vl_is_filler(const flt_vl_design *design, const flt_vl_item *instance) {
    for (uint32_t i = instance->pins.first; i < instance->pins.end; i++) {
        flt_vl_pin pin = design->pins.at[i];
        if (flt_vl_count(pin.expr) && (pin.name == FLT_NONE || !flt_supply_level(flt_vl_name(design, pin.name))))
            return false;
    }
    return true;
}

/* Whether an instance of an undefined module is the flip-flop of the ISCAS netlists: dff (CK, Q, D) or dff (Q, D). */
static bool is_implicit_flip_flop(const flt_vl_design *design, const flt_vl_item *instance) {
    uint32_t n_pins = flt_vl_count(instance->pins);
    if (strcmp(flt_vl_name(design, instance->module), "dff") != 0 || n_pins < 2 || n_pins > 3) return false;
    for (uint32_t i = instance->pins.first; i < instance->pins.end; i++)
        if (design->pins.at[i].name != FLT_NONE || !flt_vl_count(design->pins.at[i].expr)) return false;
    return true;
}

/* The size of a module once flattened, so that a design that is too large can be refused beforehand. */
typedef struct {
    uint64_t n_items, n_nets, n_port_bits, n_name_bytes;
    flt_vl_cost expressions;
} flat_size;

typedef struct {
    enum { UNSEEN, OPEN, DONE } state;
    uint32_t next_item;
    uint32_t depth; /* levels, itself included */
    flat_size size;
} visit;

typedef struct {
    const flt_vl_design *design;
    const flt_vl_options *options;
    flt_vl_binding *bindings;
    flt_error *err;
    visit *visits; /* by module */
    FLT_VEC(uint32_t) path;
    bool *is_listed; /* by symbol */
    name_list unknown;
    flt_vl_place first_unknown;
    flt_vl_widths scratch;
} walk;

static flt_status open_module(walk *w, const flt_vl_module *module) {
    if (module->refusal) return fail_refused(w->design, module, "", w->err);
    uint32_t index = (uint32_t)(module - w->design->modules.at);
    flat_size own = {.n_nets = module->n_bits - module->n_port_bits,
                     .n_port_bits = module->n_port_bits,
                     .n_name_bytes = module->n_name_bytes};
    w->visits[index] = (visit){OPEN, module->items.first, 1, own};
    return FLT_PUSH(w->path, index) ? FLT_OK : flt_fail_memory(w->err);
}

static void note_unknown(walk *w, const flt_vl_item *instance) {
    if (w->is_listed[instance->module] || is_implicit_flip_flop(w->design, instance)) return;
    w->is_listed[instance->module] = true;
    if (!w->unknown.n_names) w->first_unknown = instance->place;
    list_add(&w->unknown, flt_vl_name(w->design, instance->module));
}

/* A module of the design gives way to a library's cell if it is a stub, or if it could not be read. */
static flt_status bind(walk *w, flt_vl_symbol symbol) {
    const flt_vl_options *o = w->options;
    const char *name = flt_vl_name(w->design, symbol);
    const flt_vl_module *module = flt_vl_find_module(w->design, symbol);
    flt_vl_binding *b = &w->bindings[symbol];
    *b = (flt_vl_binding){.kind = FLT_VL_BLACK_BOX, .handle = FLT_NONE};
    for (size_t i = 0; i < o->n_black_boxes; i++)
        if (strcmp(o->black_boxes[i], name) == 0 || fnmatch(o->black_boxes[i], name, FNM_NOESCAPE) == 0) return FLT_OK;

    bool is_stub = module && !module->refusal && !module->is_primitive && !flt_vl_count(module->items);
    if (!module || is_stub || module->refusal) FLT_TRY(o->cells->find(o->cells->catalog, name, &b->type, w->err));
    if (!b->type && module && (module->is_primitive || (module->is_cell && !o->is_model)))
        FLT_TRY(o->cells->from_module(o->cells->catalog, w->design, module, &b->type, w->err));
    b->kind = b->type ? FLT_VL_CELL : module ? FLT_VL_MODULE : FLT_VL_UNKNOWN;
    if (b->type && b->type->is_black_box) b->kind = FLT_VL_BLACK_BOX;
    return FLT_OK;
}

static flt_status check_size(const walk *w, flat_size size, flt_vl_place place) {
    const struct {
        uint64_t count, limit;
        const char *unit;
    } sizes[] = {
        {size.n_items, FLT_MAX_NETS, "instances"},
        {size.n_nets, FLT_MAX_NETS, "nets"},
        {size.n_port_bits, FLT_MAX_FLAT_BITS, FLT_VL_FLAT_BITS},
        {size.expressions.n_gates, FLT_MAX_NETS, "gates in expressions"},
        {size.expressions.n_bits, FLT_MAX_FLAT_BITS, "bits in expressions"},
        {(size.n_name_bytes + FLT_GIB(1) - 1) / FLT_GIB(1), FLT_MAX_FLAT_NAMES_GIB, "GiB of names"},
    };
    flt_loc loc = flt_vl_loc(w->design, place);
    if (w->options->is_model && size.n_items + size.n_nets > 4 * (uint64_t)FLT_MAX_MODEL_NETS)
        return flt_fail_large_model(loc, w->err);
    for (size_t i = 0; i < FLT_COUNT(sizes); i++)
        if (sizes[i].count > sizes[i].limit)
            return flt_fail(w->err, FLT_ERR_INPUT, loc, FLT_VL_TOO_LARGE "%" PRIu64 " %s", sizes[i].limit,
                            sizes[i].unit);
    return FLT_OK;
}

/* No product overflows: each size of the child has passed check_size, and arrays and names have their limits. */
static void add_size(flat_size *sum, flat_size child, uint64_t n_copies, size_t name_length) {
    sum->n_items += n_copies * (child.n_items + 1);
    sum->n_nets += n_copies * child.n_nets;
    sum->n_port_bits += n_copies * child.n_port_bits;
    sum->expressions.n_bits += n_copies * child.expressions.n_bits;
    sum->expressions.n_gates += n_copies * child.expressions.n_gates;
    uint64_t n_name_bytes = child.n_name_bytes + (name_length + 1) * (child.n_items + child.n_nets + 1);
    sum->n_name_bytes += n_copies * FLT_MIN(n_name_bytes, FLT_GIB(FLT_MAX_FLAT_NAMES_GIB) + 1);
}

/* Moves past the parent's next item, or else enters a module that must be measured first. */
static flt_status step(walk *w, visit *parent) {
    const flt_vl_design *d = w->design;
    const flt_vl_item *item = &d->items.at[parent->next_item];
    const flt_vl_module *module = item->kind == FLT_VL_INSTANCE ? flt_vl_find_module(d, item->module) : NULL;
    bool is_bound = item->kind == FLT_VL_INSTANCE && (module || !flt_vl_is_filler(d, item));
    if (is_bound && !w->bindings[item->module].kind) FLT_TRY(bind(w, item->module));
    flat_size size = {0};
    bool is_module = module && w->bindings[item->module].kind == FLT_VL_MODULE;
    if (is_module) {
        flt_loc loc = flt_vl_loc(d, item->place);
        const visit *child = &w->visits[module - d->modules.at];
        if (child->state == UNSEEN) return open_module(w, module);
        if (child->state == OPEN)
            return flt_fail(w->err, FLT_ERR_INPUT, loc, "the hierarchy is recursive: module '%s' contains itself",
                            flt_vl_name(d, module->name));
        parent->depth = FLT_MAX(parent->depth, child->depth + 1);
        size = child->size;
        if (parent->depth > FLT_MAX_MODULE_DEPTH)
            return flt_fail(w->err, FLT_ERR_INPUT, loc, "modules are nested deeper than the limit of %d levels",
                            FLT_MAX_MODULE_DEPTH);
    } else if (is_bound && w->bindings[item->module].kind == FLT_VL_UNKNOWN) {
        note_unknown(w, item);
    }
    parent->next_item++;
    for (uint32_t i = item->pins.first; i < item->pins.end; i++)
        if (flt_vl_count(d->pins.at[i].expr) > 1 &&
            !flt_vl_estimate(d, d->pins.at[i].expr, &w->scratch, &parent->size.expressions))
            return flt_fail_memory(w->err);
    if (!is_module && !item->is_array) {
        parent->size.n_items++;
        return FLT_OK;
    }
    flt_vl_symbol name = item->name != FLT_NONE ? item->name : item->module;
    add_size(&parent->size, size, flt_vl_element_count(item), flt_names_length(&d->symbols, name));
    return check_size(w, parent->size, item->place);
}

static flt_status walk_from(walk *w, const flt_vl_module *top) {
    FLT_TRY(open_module(w, top));
    while (w->path.n) {
        uint32_t index = w->path.at[w->path.n - 1];
        visit *current = &w->visits[index];
        if (current->next_item < w->design->modules.at[index].items.end) {
            FLT_TRY(step(w, current));
        } else {
            FLT_TRY(check_size(w, current->size, w->design->modules.at[index].place));
            current->state = DONE;
            w->path.n--;
        }
    }
    if (!w->unknown.n_names) return FLT_OK;
    bool several = w->unknown.n_names > 1;
    return flt_fail(
        w->err, FLT_ERR_INPUT, flt_vl_loc(w->design, w->first_unknown),
        "unknown module%s %s; give cells with --lib and other modules with --source, or make %s X with --black-box",
        several ? "s" : "", list_text(&w->unknown), several ? "them" : "it");
}

flt_status flt_vl_bind(const flt_vl_design *design, const flt_vl_module *top, const flt_vl_options *options,
                       flt_vl_binding *bindings, flt_error *err) {
    walk w = {.design = design,
              .options = options,
              .bindings = bindings,
              .err = err,
              .visits = FLT_NEW(visit, design->modules.n),
              .is_listed = FLT_NEW(bool, design->symbols.n)};
    flt_status status = w.visits && w.is_listed ? walk_from(&w, top) : flt_fail_memory(err);
    free(w.visits);
    free(w.is_listed);
    free(w.path.at);
    free(w.scratch.at);
    return status;
}
