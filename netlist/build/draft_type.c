#include "netlist/build/draft_type.h"

#include "netlist/cells/function.h"

#include <string.h>

void flt_draft_type_free(flt_draft_type *type) {
    for (uint32_t i = 0; i < type->n_pins; i++) {
        free(type->pins[i].value.cover.products.at);
        free(type->pins[i].drives.cover.products.at);
    }
    for (uint32_t i = 0; i < type->n_storage; i++) {
        const flt_draft_type_storage *s = &type->storage[i];
        const flt_draft_function *all[] = {&s->clock, &s->next, &s->clear, &s->preset, &s->overruled, NULL};
        for (size_t k = 0; all[k]; k++) free(all[k]->cover.products.at);
    }
    free(type->pins);
    free(type->storage);
    free(type);
}

static bool prepare(flt_draft_function *out, flt_function f) {
    out->is_present = f.table;
    memcpy(out->signal, f.signal, sizeof f.signal);
    return !f.table || flt_cover_init(&out->cover, f.table, f.n_signals);
}

static bool prepare_pins(flt_builder *b, flt_draft_type *ours, const flt_cell_type *type, flt_pool *pool) {
    uint32_t n_inputs = 0, n_outputs = 0, output = 0;
    for (uint32_t i = 0; i < type->n_pins; i++) {
        const flt_type_pin *pin = &type->pins[i];
        ours->pins[i] = (flt_draft_type_pin){.name = flt_names_add(&b->pin_names, pin->name, strlen(pin->name)),
                                             .direction = pin->direction};
        if (ours->pins[i].name == FLT_NONE || !prepare(&ours->pins[i].value, pin->value) ||
            !prepare(&ours->pins[i].drives, flt_function_not(pool, pin->floats)))
            return false;
        n_inputs += pin->direction == FLT_PIN_INPUT;
        if (pin->direction == FLT_PIN_OUTPUT) n_outputs++, output = i;
        if (pin->role == FLT_PIN_PLAIN) continue;
        ours->scan_enable = i;
        ours->shifts_when_low = pin->role == FLT_PIN_SCAN_DISABLE;
    }
    if (n_outputs != 1 || type->n_storage) return true;
    const flt_draft_type_pin *out = &ours->pins[output];
    if (out->value.is_present && !out->drives.is_present && flt_cover_is_primitive(&out->value.cover) &&
        out->value.cover.n_inputs == n_inputs)
        ours->primitive_output = output;
    return true;
}

/* The function f for which `loser` is f & !winner, over pins that the winner does not read. Absent if there is none. */
static flt_function overruled_by(flt_pool *pool, flt_function winner, flt_function loser) {
    if (!winner.table || !loser.table || winner.n_signals >= loser.n_signals) return FLT_ABSENT;
    flt_function f = loser;
    for (uint32_t i = 0; i < winner.n_signals; i++) f = flt_function_at_either(pool, f, winner.signal[i]);
    return flt_function_equal(flt_function_and_not(pool, f, winner), loser) ? f : FLT_ABSENT;
}

static bool prepare_storage(flt_draft_type_storage *ours, const flt_type_storage *s, flt_pool *pool) {
    flt_function clash = flt_function_and(pool, s->clear, s->preset);
    ours->is_latch = s->is_latch;
    ours->controls_may_clash = s->clear.table && s->preset.table && !flt_function_is(clash, false);
    flt_function preset = overruled_by(pool, s->clear, s->preset), clear = overruled_by(pool, s->preset, s->clear);
    ours->clear_wins = preset.table;
    ours->preset_wins = clear.table;
    return prepare(&ours->overruled, preset.table ? preset : clear) && prepare(&ours->clock, s->clock) &&
           prepare(&ours->next, s->next) && prepare(&ours->clear, s->clear) && prepare(&ours->preset, s->preset);
}

flt_status flt_builder_cell_type(flt_builder *builder, const flt_cell_type *type, uint32_t *handle) {
    flt_draft_type *ours = FLT_NEW(flt_draft_type, 1);
    if (!ours || !FLT_PUSH(builder->types, ours)) { // NOLINT(bugprone-sizeof-expression): a vector of pointers
        free(ours);
        return flt_fail_memory(builder->err);
    }
    *handle = (uint32_t)builder->types.n - 1;
    *ours = (flt_draft_type){.pins = FLT_NEW(flt_draft_type_pin, type->n_pins),
                             .storage = FLT_NEW(flt_draft_type_storage, type->n_storage),
                             .primitive_output = FLT_NONE,
                             .scan_enable = FLT_NONE};
    ours->name = flt_names_add(&builder->type_names, type->name, strlen(type->name));
    if (!ours->pins || !ours->storage || ours->name == FLT_NONE) return flt_fail_memory(builder->err);
    ours->n_pins = type->n_pins;
    ours->n_storage = type->n_storage;
    flt_pool pool = {0};
    bool ok = prepare_pins(builder, ours, type, &pool);
    for (uint32_t i = 0; ok && i < type->n_storage; i++)
        ok = prepare_storage(&ours->storage[i], &type->storage[i], &pool);
    flt_status status = ok ? flt_pool_check(&pool, "", FLT_NOWHERE, builder->err) : flt_fail_memory(builder->err);
    flt_pool_release(&pool);
    return status;
}
