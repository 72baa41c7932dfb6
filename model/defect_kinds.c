#include "model/defect_kinds.h"

#include <faultline/diagnose.h>

#include <stdio.h>
#include <string.h>

const flt_chain_rule flt_chain_rules[FLT_N_CHAIN_TYPES] = {
#define CHAIN_TYPE(identifier, word, effect, side, dual, description) {effect, side, FLT_CHAIN_##dual},
#include "model/chain_types.def"
#undef CHAIN_TYPE
};

static const flt_type_traits chain_types[] = {
#define CHAIN_TYPE(identifier, word, effect, side, dual, text) {word, .description = (text)},
#include "model/chain_types.def"
#undef CHAIN_TYPE
};

#define TYPE(...)                                                                                                      \
    { .word = __VA_ARGS__ }
#define TYPES_OF(...) .types = (__VA_ARGS__), .n_types = sizeof(__VA_ARGS__) / sizeof(flt_type_traits)
#define TYPES(...) TYPES_OF((const flt_type_traits[]){__VA_ARGS__})

const flt_kind_traits flt_defect_kinds[FLT_N_DEFECT_KINDS] = {
#define KIND(identifier, ...) {__VA_ARGS__},
#include "model/defect_kinds.def"
#undef KIND
};

uint32_t flt_kind_find_type(flt_defect_kind kind, flt_span word) {
    for (uint32_t type = 0; type < flt_defect_kinds[kind].n_types; type++)
        if (flt_span_spells(word, flt_defect_kinds[kind].types[type].word)) return type;
    return FLT_NONE;
}

const char *flt_model_description(const char *model, const char *type) {
    for (flt_defect_kind kind = 0; model && kind < FLT_N_DEFECT_KINDS; kind++) {
        const flt_kind_traits *traits = &flt_defect_kinds[kind];
        if (strcmp(traits->model, model) != 0) continue;
        uint32_t found = type ? flt_kind_find_type(kind, (flt_span){type, strlen(type)}) : FLT_NONE;
        const char *own = found == FLT_NONE ? NULL : traits->types[found].description;
        return own ? own : traits->description;
    }
    return NULL;
}

void flt_word_list_add(flt_word_list *list, const char *word) {
    size_t n = strlen(list->text);
    snprintf(list->text + n, sizeof list->text - n, "%s%s", n ? ", " : "", word);
}

void flt_word_list_add_types(flt_word_list *list, flt_defect_kind kind) {
    for (uint32_t type = 0; type < flt_defect_kinds[kind].n_types; type++)
        flt_word_list_add(list, flt_defect_kinds[kind].types[type].word);
}
