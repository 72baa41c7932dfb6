#include "diag/campaign/weakness.h"

#include "model/cell_types.h"
#include "model/defect_name.h"

#include <math.h>
#include <string.h>

static const double DEFAULT_SHARE = 10;

/* One of the three is not FLT_NONE. */
typedef struct {
    const flt_scan *scan;
    flt_cell_types types;
    uint32_t type, net, cell;
} weakness;

static uint32_t find_scan_cell(const flt_scan *scan, flt_span name) {
    flt_defect at = {0};
    bool exists =
        flt_chain_place_read(name, &at) && at.chain < scan->n_chains && at.cell < flt_chain_length(scan, at.chain);
    return exists ? scan->chain_at[at.chain] + at.cell : FLT_NONE;
}

static flt_status read_weakness(weakness *w, const char *text, flt_error *err) {
    flt_span name = {text, strlen(text)}, kind;
    bool has_kind = flt_span_cut(&name, ':', &kind);
    if (has_kind && flt_span_spells(kind, "cell")) {
        w->type = flt_names_find(&w->types.names, name.at, name.length);
        if (w->type == FLT_NONE) return flt_refuse(err, "the design has no cell of type '%s'", name.at);
    } else if (has_kind && flt_span_spells(kind, "net")) {
        w->net = flt_net_find(w->scan->netlist, name.at, name.length);
        if (w->net == FLT_NONE) return flt_refuse(err, "the design has no net '%s'", name.at);
    } else if (has_kind && flt_span_spells(kind, "scan-cell")) {
        w->cell = find_scan_cell(w->scan, name);
        if (w->cell == FLT_NONE) return flt_refuse(err, "the design has no scan cell '%s'", name.at);
    } else {
        return flt_refuse(err, "unknown weakness '%s': expected cell:TYPE, net:NET or scan-cell:chain3:17", text);
    }
    return FLT_OK;
}

/* A bridge or an open lies on a wire, and so in no cell. */
static bool is_weak_in_logic(const weakness *w, flt_defect_kind kind, uint32_t place) {
    flt_site site = flt_kind_is_fault(kind) ? flt_fault_site(place) : place;
    if (w->net != FLT_NONE) return flt_site_net(w->scan->netlist, site) == w->net;
    return !flt_kind_joins_nets(kind) && !flt_kind_cuts_branches(kind) && w->types.of_site[site] == w->type;
}

static bool is_weak_in_chain(const weakness *w, uint32_t cell) {
    return w->type == FLT_NONE ? cell == w->cell : flt_scan_cell_type(&w->types, w->scan, cell) == w->type;
}

/* Copies an ingredient with its weak places alone, if it has any. In a chain those are cells. */
static bool add_ingredient(flt_recipe *recipe, const weakness *w, const flt_ingredient *usual) {
    flt_ingredient weak = *usual;
    weak.places = (flt_place_vec){0};
    bool ok = true;
    if (!recipe->weak_in_chain) {
        for (size_t i = 0; ok && i < usual->places.n; i++)
            ok = !is_weak_in_logic(w, usual->kind, usual->places.at[i]) || FLT_PUSH(weak.places, usual->places.at[i]);
    } else if (!flt_defect_freezes(&(flt_defect){.kind = usual->kind, .type = usual->type})) {
        for (uint32_t cell = 0; ok && cell < w->scan->n_cells; cell++)
            ok = !is_weak_in_chain(w, cell) || FLT_PUSH(weak.places, cell);
    }
    if (ok && !weak.places.n) return true;
    recipe->weak.total_weight += weak.weight;
    if (ok && FLT_PUSH(recipe->weak.ingredients, weak)) return true;
    free(weak.places.at);
    return false;
}

static flt_status add_ingredients(flt_recipe *recipe, weakness *w, const char *text, flt_error *err) {
    FLT_TRY(read_weakness(w, text, err));
    recipe->weak_in_chain = w->cell != FLT_NONE || (w->type != FLT_NONE && !recipe->logic.count);
    const flt_recipe_side *side = recipe->weak_in_chain ? &recipe->chain : &recipe->logic;
    for (size_t i = 0; i < side->ingredients.n; i++)
        if (!add_ingredient(recipe, w, &side->ingredients.at[i])) return flt_fail_memory(err);
    if (recipe->weak.ingredients.n) return FLT_OK;
    return flt_refuse(err, "no %s defect of this recipe can lie on '%s'", recipe->weak_in_chain ? "chain" : "logic",
                      text);
}

flt_status flt_recipe_add_weakness(flt_recipe *recipe, const flt_campaign_params *params, flt_error *err) {
    if (!params->weak) return FLT_OK;
    double share = params->weak_share == 0 ? DEFAULT_SHARE : params->weak_share;
    if (!(share > 0 && share <= 100)) return flt_refuse(err, "the share of weak dies must be from 0 to 100%%");
    recipe->weak_share = (uint32_t)lround(share / 100 * FLT_ALWAYS);
    weakness w = {.scan = recipe->scan, .type = FLT_NONE, .net = FLT_NONE, .cell = FLT_NONE};
    flt_status status = flt_cell_types_init(&w.types, recipe->scan->netlist)
                            ? add_ingredients(recipe, &w, params->weak, err)
                            : flt_fail_memory(err);
    flt_cell_types_release(&w.types);
    return status;
}
