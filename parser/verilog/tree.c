/* Look-ups in the syntax tree, and its release. */
#include "parser/verilog/tree.h"

#include "base/lower_bound.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

void flt_vl_source_release(flt_vl_source *source) {
    free(source->text.at);
    free(source->origins.at);
}

void flt_vl_design_release(flt_vl_design *design) {
    for (size_t i = 0; i < design->modules.n; i++) {
        flt_vl_module *module = &design->modules.at[i];
        if (module->source) flt_vl_source_release(module->source);
        free(module->source);
        free(module->refusal);
    }
    for (size_t i = 0; i < design->included_paths.n; i++) free(design->included_paths.at[i]);
    free((void *)design->included_paths.at);
    flt_vl_macros_release(&design->macros);
    flt_names_release(&design->symbols);
    free(design->meanings.at);
    free((void *)design->files.at);
    free(design->modules.at);
    free(design->nets.at);
    free(design->port_nets.at);
    free(design->items.at);
    free(design->pins.at);
    free(design->nodes.at);
    free(design->numbers.at);
    free(design->digits.at);
    free(design->controls.at);
    free(design->parameters.at);
    free(design->overrides.at);
    free(design->defparams.at);
    free(design->rows.at);
    free(design->entries.at);
}

flt_status flt_vl_list_included(const flt_vl_design *design, flt_names *included, flt_error *err) {
    for (size_t i = 0; i < design->included_paths.n; i++) {
        const char *path = design->included_paths.at[i];
        if (flt_names_add(included, path, strlen(path)) == FLT_NONE) return flt_fail_memory(err);
    }
    return FLT_OK;
}

flt_status flt_vl_refuse_module(flt_vl_module *module, flt_vl_place place, flt_error *err, const char *format, ...) {
    if (module->refusal) return FLT_OK;
    char *reason = NULL;
    va_list args;
    va_start(args, format);
    int length = vasprintf(&reason, format, args);
    va_end(args);
    if (length < 0) return flt_fail_memory(err);
    module->refusal = reason;
    module->refusal_place = place;
    return FLT_OK;
}

flt_vl_symbol flt_vl_intern(flt_vl_design *design, const char *name, size_t length) {
    flt_vl_symbol symbol = flt_names_add(&design->symbols, name, length);
    bool is_new = symbol == design->meanings.n;
    if (is_new && !FLT_PUSH(design->meanings, (flt_vl_meaning){FLT_NONE, FLT_NONE, FLT_NONE})) return FLT_NONE;
    return symbol;
}

uint32_t flt_vl_find_port(const flt_vl_design *design, const flt_vl_module *module, flt_vl_symbol name) {
    flt_vl_span ports = module->sorted_ports;
    if (!flt_vl_count(ports)) return FLT_NONE;
    size_t at = ports.first + FLT_LOWER_BOUND(design->pins.at + ports.first, flt_vl_count(ports), name, name);
    return at < ports.end && design->pins.at[at].name == name ? (uint32_t)at : FLT_NONE;
}

bool flt_vl_is_wiring(const flt_vl_design *design, flt_vl_span expr) {
    for (uint32_t i = expr.first; i < expr.end; i++)
        if (design->nodes.at[i].op >= FLT_VL_NOT) return false;
    return true;
}
