/* All that a library holds is in its pool. */
#include "netlist/cells/library.h"

#include <string.h>

void flt_library_release(flt_library *library) {
    flt_names_release(&library->names);
    free(library->entries.at);
    flt_pool_release(&library->pool);
}

bool flt_library_has(const flt_library *library, const char *name) {
    return flt_names_find(&library->names, name, strlen(name)) != FLT_NONE;
}

static char *copy_string(flt_pool *pool, const char *text) { return flt_pool_string(pool, text, strlen(text)); }

const flt_cell_type *flt_cell_type_copy(flt_pool *pool, const flt_cell_type *type) {
    flt_cell_type *copy = flt_pool_array(pool, 1, sizeof *copy);
    flt_type_pin *pins = flt_pool_array(pool, type->n_pins, sizeof *pins);
    flt_type_storage *storage = flt_pool_array(pool, type->n_storage, sizeof *storage);
    if (!copy || !pins || !storage) return NULL;
    *copy = *type;
    copy->name = copy_string(pool, type->name);
    copy->pins = pins;
    copy->storage = storage;
    for (uint32_t i = 0; i < type->n_pins; i++) {
        pins[i] = type->pins[i];
        pins[i].name = copy_string(pool, pins[i].name);
        pins[i].value = flt_function_copy(pool, pins[i].value);
        pins[i].floats = flt_function_copy(pool, pins[i].floats);
    }
    for (uint32_t i = 0; i < type->n_storage; i++) {
        storage[i] = type->storage[i];
        flt_function *functions[] = {&storage[i].clock, &storage[i].next, &storage[i].clear, &storage[i].preset, NULL};
        for (size_t k = 0; functions[k]; k++) *functions[k] = flt_function_copy(pool, *functions[k]);
    }
    return pool->out_of_memory ? NULL : copy;
}

static flt_status add_entry(flt_library *library, const char *name, flt_library_entry entry, flt_error *err) {
    if (library->pool.out_of_memory || !FLT_RESERVE(library->entries, library->entries.n + 1) ||
        flt_names_add(&library->names, name, strlen(name)) == FLT_NONE)
        return flt_fail_memory(err);
    library->entries.at[library->entries.n++] = entry;
    return FLT_OK;
}

flt_status flt_library_add(flt_library *library, const flt_cell_type *type, flt_error *err) {
    if (flt_library_has(library, type->name)) return FLT_OK;
    return add_entry(library, type->name, (flt_library_entry){.type = flt_cell_type_copy(&library->pool, type)}, err);
}

flt_status flt_library_refuse(flt_library *library, const char *name, const flt_error *why, flt_error *err) {
    if (flt_library_has(library, name)) return FLT_OK;
    flt_library_entry entry = {.refusal = copy_string(&library->pool, why->message),
                               .refusal_loc = {copy_string(&library->pool, why->file), why->line, why->column}};
    return add_entry(library, name, entry, err);
}

flt_status flt_library_find(const flt_library *library, const char *name, const flt_cell_type **type, flt_error *err) {
    *type = NULL;
    uint32_t index = flt_names_find(&library->names, name, strlen(name));
    if (index == FLT_NONE) return FLT_OK;
    const flt_library_entry *entry = &library->entries.at[index];
    if (!entry->type)
        return flt_fail(err, FLT_ERR_INPUT, entry->refusal_loc, "cell '%s' cannot be modelled: %s", name,
                        entry->refusal);
    *type = entry->type;
    return FLT_OK;
}

uint32_t flt_cell_reading_side(const flt_cell_type *type, uint32_t pin) {
    const char *name = type->pins[pin].name;
    size_t length = strlen(name);
    for (uint32_t i = pin + 1; i < type->n_pins; i++)
        if (strncmp(type->pins[i].name, name, length) == 0 &&
            strcmp(type->pins[i].name + length, FLT_READING_SIDE) == 0)
            return i;
    return FLT_NONE;
}
