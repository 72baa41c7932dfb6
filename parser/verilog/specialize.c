/* The parser fixes ranges and indices as it goes. So a module whose structure depends on parameters keeps its text,
 * which is parsed again for each set of values. A version is filed under its name and values, as in "adder 3=8/32s". */
#include "parser/verilog/specialize.h"

#include "base/lower_bound.h"
#include "netlist/cells/cell_type.h"
#include "parser/verilog/parse.h"

#include <inttypes.h>
#include <stdio.h>
#include <string.h>

typedef struct {
    flt_vl_design *design;
    flt_error *err;
    FLT_VEC(flt_vl_parameter) settings;
    flt_vl_chars key;
    flt_vl_symbol lut; /* FLT_NONE if the design has none */
    uint32_t n_versions;
    uint64_t n_bytes; /* that were parsed again */
    bool *shapes;     /* [n_symbols] whether some module's structure may depend on a parameter of that name */
} specializer;

/* By name, or if that is FLT_NONE by position. */
static flt_vl_symbol find_settable(const flt_vl_design *d, const flt_vl_module *module, flt_vl_symbol name,
                                   uint32_t position) {
    for (uint32_t i = module->parameters.first; i < module->parameters.end; i++) {
        const flt_vl_parameter *parameter = &d->parameters.at[i];
        if (!parameter->is_local && (name == FLT_NONE ? position-- == 0 : parameter->name == name))
            return parameter->name;
    }
    return FLT_NONE;
}

static flt_status add_setting(specializer *s, flt_vl_module *parent, const flt_vl_item *item, flt_vl_parameter setting,
                              uint32_t position) {
    const flt_vl_design *d = s->design;
    flt_vl_symbol name = setting.name;
    setting.name = find_settable(d, flt_vl_find_module(d, item->module), name, position);
    if (setting.name == FLT_NONE) {
        const char *module = flt_vl_name(d, item->module);
        if (name == FLT_NONE)
            return flt_vl_refuse_module(parent, item->place, s->err, "module '%s' has too few parameters", module);
        return flt_vl_refuse_module(parent, item->place, s->err, "module '%s' has no parameter '%s'", module,
                                    flt_vl_name(d, name));
    }
    flt_vl_constant c = setting.value;
    char text[64];
    int length = snprintf(text, sizeof text, " %" PRIu32 "=%" PRId64 "/%" PRIu32 "%c", setting.name, c.value, c.width,
                          c.is_known ? "us"[c.is_signed] : 'x');
    return FLT_PUSH(s->settings, setting) && flt_vl_append(&s->key, text, text + length) ? FLT_OK
                                                                                         : flt_fail_memory(s->err);
}

/* Equal instances keep the order of the source. */
static int by_instance(const void *left, const void *right) {
    const flt_vl_defparam *a = left, *b = right;
    if (a->instance != b->instance) return a->instance < b->instance ? -1 : 1;
    return (a->order > b->order) - (a->order < b->order);
}

/* The first of a sorted span whose instance is not below this one. */
static uint32_t first_defparam(const flt_vl_design *d, flt_vl_span rest, flt_vl_symbol instance) {
    if (!flt_vl_count(rest)) return rest.first;
    return rest.first + (uint32_t)FLT_LOWER_BOUND(d->defparams.at + rest.first, flt_vl_count(rest), instance, instance);
}

/* A defparam comes later, and so wins. */
static flt_status gather_settings(specializer *s, flt_vl_module *parent, const flt_vl_item *item) {
    const flt_vl_design *d = s->design;
    const char *name = flt_vl_name(d, item->module);
    s->settings.n = s->key.n = 0;
    if (!flt_vl_append(&s->key, name, name + strlen(name))) return flt_fail_memory(s->err);
    for (uint32_t i = item->overrides.first; i < item->overrides.end; i++)
        FLT_TRY(add_setting(s, parent, item, d->overrides.at[i], i - item->overrides.first));
    if (item->name == FLT_NONE) return FLT_OK;
    for (uint32_t i = first_defparam(d, parent->defparams, item->name);
         i < parent->defparams.end && d->defparams.at[i].instance == item->name; i++)
        FLT_TRY(add_setting(s, parent, item, d->defparams.at[i].setting, 0));
    return FLT_OK;
}

/* The value that an instance of $lut gives to one of its two parameters, WIDTH and LUT. */
static flt_vl_constant lut_setting(const flt_vl_design *d, const flt_vl_module *parent, const flt_vl_item *item,
                                   const char *name, uint32_t position) {
    flt_vl_symbol symbol = flt_names_find(&d->symbols, name, strlen(name));
    flt_vl_constant value = FLT_VL_NO_VALUE;
    for (uint32_t i = item->overrides.first; i < item->overrides.end; i++) {
        flt_vl_parameter given = d->overrides.at[i];
        if (given.name == FLT_NONE ? i - item->overrides.first == position : given.name == symbol) value = given.value;
    }
    for (uint32_t i = first_defparam(d, parent->defparams, item->name);
         item->name != FLT_NONE && i < parent->defparams.end && d->defparams.at[i].instance == item->name; i++)
        if (d->defparams.at[i].setting.name == symbol) value = d->defparams.at[i].setting.value;
    return value;
}

/* Makes it an instance of the cell that has its table. */
static flt_status specialize_lut(specializer *s, flt_vl_module *parent, flt_vl_item *item) {
    static const char prefix[] = FLT_LUT_CELL ":";
    flt_vl_design *d = s->design;
    flt_vl_constant width = lut_setting(d, parent, item, "WIDTH", 0), table = lut_setting(d, parent, item, "LUT", 1);
    const flt_vl_number *wide = table.literal ? &d->numbers.at[table.literal - 1] : NULL;
    if (!width.is_known || width.value < 1 || width.value > FLT_MAX_TABLE_INPUTS)
        return flt_vl_refuse_module(parent, item->place, s->err, "a $lut needs a WIDTH from 1 to the limit of %d",
                                    FLT_MAX_TABLE_INPUTS);
    if (wide ? !flt_vl_is_table(d, wide) : !table.is_known || table.value < 0)
        return flt_vl_refuse_module(parent, item->place, s->err,
                                    "a $lut needs a number for LUT, which cannot be negative or have an x or a z");
    uint32_t n_rows = 1U << width.value;
    s->key.n = 0;
    if (!flt_vl_append(&s->key, prefix, prefix + strlen(prefix)) || !FLT_RESERVE(s->key, s->key.n + n_rows))
        return flt_fail_memory(s->err);
    for (uint32_t row = n_rows; row-- > 0;)
        s->key.at[s->key.n++] =
            (wide ? flt_vl_number_bit(d, wide, row) : row < 63 && table.value >> row & 1) ? '1' : '0';
    item->module = flt_vl_intern(d, s->key.at, s->key.n);
    return item->module == FLT_NONE ? flt_fail_memory(s->err) : FLT_OK;
}

static flt_status specialize_instance(specializer *s, size_t parent, uint32_t index) {
    flt_vl_design *d = s->design;
    flt_vl_item item = d->items.at[index];
    const flt_vl_module *module = item.kind == FLT_VL_INSTANCE ? flt_vl_find_module(d, item.module) : NULL;
    if (item.kind == FLT_VL_INSTANCE && item.module == s->lut && (!module || module->refusal))
        return specialize_lut(s, &d->modules.at[parent], &d->items.at[index]);
    if (!module || !module->source) return FLT_OK;
    FLT_TRY(gather_settings(s, &d->modules.at[parent], &item));
    if (!s->settings.n) return FLT_OK;
    flt_vl_symbol key = flt_vl_intern(d, s->key.at, s->key.n);
    if (key == FLT_NONE) return flt_fail_memory(s->err);
    if (!flt_vl_find_module(d, key)) {
        s->n_bytes += module->source->text.n + s->settings.n * flt_vl_count(module->parameters);
        if (++s->n_versions > FLT_MAX_VERSIONS || s->n_bytes > FLT_MIB(FLT_MAX_VERSIONS_MIB))
            return flt_vl_refuse_module(&d->modules.at[parent], item.place, s->err,
                                        "parameters make more than the limit of %d versions of modules, or of %d MiB "
                                        "of their text; is '%s' recursive?",
                                        FLT_MAX_VERSIONS, FLT_MAX_VERSIONS_MIB, flt_vl_name(d, module->name));
        FLT_TRY(flt_vl_read_version(d, module->source, s->settings.at, s->settings.n, s->err));
        d->meanings.at[key].module = (uint32_t)d->modules.n - 1;
        flt_vl_module *version = &d->modules.at[d->modules.n - 1];
        version->is_cell = flt_vl_find_module(d, item.module)->is_cell;
    }
    d->items.at[index].module = key;
    return FLT_OK;
}

/* A defparam that reaches through several levels is harmless only if no structure has a parameter of its name. */
static flt_status check_deep_defparams(specializer *s, flt_vl_module *parent) {
    const flt_vl_design *d = s->design;
    for (uint32_t i = parent->defparams.first; i < parent->defparams.end; i++) {
        const flt_vl_defparam *defparam = &d->defparams.at[i];
        if (defparam->instance == FLT_NONE && s->shapes[defparam->setting.name])
            return flt_vl_refuse_module(parent, defparam->place, s->err,
                                        "this defparam reaches beyond the module's own instances; set '%s' where "
                                        "its instance stands",
                                        flt_vl_name(d, defparam->setting.name));
    }
    return FLT_OK;
}

static flt_status specialize_all(specializer *s) {
    flt_vl_design *d = s->design;
    for (size_t m = 0; m < d->modules.n; m++) {
        const flt_vl_module *module = &d->modules.at[m];
        for (uint32_t i = module->parameters.first; module->source && i < module->parameters.end; i++)
            s->shapes[d->parameters.at[i].name] |= !d->parameters.at[i].is_local;
    }
    for (size_t m = 0; m < d->modules.n; m++) {
        flt_vl_span defparams = d->modules.at[m].defparams;
        if (flt_vl_count(defparams))
            qsort(d->defparams.at + defparams.first, flt_vl_count(defparams), sizeof *d->defparams.at, by_instance);
        FLT_TRY(check_deep_defparams(s, &d->modules.at[m]));
        flt_vl_span items = d->modules.at[m].items;
        for (uint32_t i = items.first; i < items.end && !d->modules.at[m].refusal; i++)
            FLT_TRY(specialize_instance(s, m, i));
    }
    return FLT_OK;
}

flt_status flt_vl_specialize(flt_vl_design *design, flt_error *err) {
    flt_vl_symbol lut = flt_names_find(&design->symbols, FLT_LUT_CELL, strlen(FLT_LUT_CELL));
    if (!design->parameters.n && lut == FLT_NONE) return FLT_OK;
    specializer s = {.design = design, .err = err, .lut = lut, .shapes = FLT_NEW(bool, design->symbols.n)};
    flt_status status = s.shapes ? specialize_all(&s) : flt_fail_memory(err);
    free(s.shapes);
    free(s.settings.at);
    free(s.key.at);
    return status;
}
