/* Reads the lists of a recipe, such as "stuck@0.1-0.5,bridge", and finds the places that each kind can have. */
#include "diag/campaign/recipe.h"

#include "model/defect_name.h"
#include "model/faults.h"

#include <inttypes.h>
#include <string.h>

/* Of an item in a list. Any number of the kinds behind "any" can share it evenly. */
enum { ITEM_WEIGHT = 60 };

/* Places. */

static bool is_gate_output(const flt_netlist *nl, flt_site site) {
    return site < nl->n_nets && flt_fanin_count(nl, site) && flt_site_exists(nl, site);
}

/* The place that a fault offers to an ingredient, or FLT_NONE. */
static uint32_t place_at(const flt_netlist *nl, const flt_ingredient *ingredient, flt_fault fault) {
    flt_net net = flt_site_net(nl, flt_fault_site(fault));
    flt_site inputs[FLT_MAX_ROW_INPUTS];
    switch (flt_locus_of(ingredient->kind)) {
    case FLT_LIES_AT_FAULT:
        return ingredient->type == FLT_NONE || ingredient->type == flt_fault_value(fault) ? fault : FLT_NONE;
    case FLT_LIES_AT_SITE: return flt_fault_site(fault);
    case FLT_LIES_IN_GATE: return flt_gate_input_sites(nl, net, inputs) ? net : FLT_NONE;
    case FLT_LIES_ON_BRANCHES: return flt_reader_count(nl, net) > 1 ? net : FLT_NONE;
    default: return net;
    }
}

/* Without a fault list. An open may cut the branches of any net, whatever drives it. */
static bool is_drawn(const flt_netlist *nl, const flt_campaign_params *p, flt_defect_kind kind, flt_site site) {
    if (!flt_site_exists(nl, site)) return false;
    if (site >= nl->n_nets) return p->branches && flt_kind_is_at_site(kind);
    return flt_kind_cuts_branches(kind) || is_gate_output(nl, site);
}

static bool list_places(const flt_netlist *nl, const flt_campaign_params *p, flt_ingredient *ingredient) {
    uint32_t limit = 2 * flt_site_limit(nl), n_faults = p->faults ? p->faults->n_faults : limit;
    bool *listed = FLT_NEW(bool, limit), ok = listed;
    for (uint32_t i = 0; ok && i < n_faults; i++) {
        flt_fault fault = p->faults ? p->faults->fault[i] : i;
        if (!p->faults && !is_drawn(nl, p, ingredient->kind, flt_fault_site(fault))) continue;
        uint32_t place = place_at(nl, ingredient, fault);
        if (place == FLT_NONE || listed[place]) continue;
        listed[place] = true;
        ok = FLT_PUSH(ingredient->places, place);
    }
    free(listed);
    return ok;
}

static bool list_freezing_pins(const flt_netlist *nl, flt_ingredient *ingredient) {
    bool ok = true;
    for (uint32_t i = 0; ok && i < nl->test_access.n_freezing_pins; i++) {
        const flt_freezing_pin *pin = &nl->test_access.freezing_pins[i];
        if (pin->cell != FLT_NONE && pin->is_clock == (ingredient->type == FLT_CELL_NO_CLOCK))
            ok = FLT_PUSH(ingredient->places, i);
    }
    return ok;
}

/* Lists. */

/* Takes the word off an item, and reads the rest: nothing, @P or @P-Q. */
static bool read_item(flt_span item, flt_span *word, flt_ingredient *ingredient) {
    *ingredient = (flt_ingredient){.type = FLT_NONE, .weight = ITEM_WEIGHT};
    if (!flt_span_cut(&item, '@', word)) return true;
    flt_span least;
    flt_span most = flt_span_cut(&item, '-', &least) ? item : least;
    return flt_probability_read(least, &ingredient->least_probability) &&
           flt_probability_read(most, &ingredient->most_probability) &&
           ingredient->least_probability <= ingredient->most_probability;
}

/* The types of chain defects and of faults have words of their own in a recipe. Others are always drawn. */
static bool has_type_words(flt_defect_kind kind) { return !flt_kind_is_in_logic(kind) || flt_kind_is_fault(kind); }

/* Whether a word names a kind or one of its types. If so, the ingredient gets those. */
static bool names_kind(flt_span word, flt_defect_kind kind, flt_ingredient *ingredient) {
    uint32_t type = has_type_words(kind) ? flt_kind_find_type(kind, word) : FLT_NONE;
    if (type == FLT_NONE && !flt_span_spells(word, flt_defect_kinds[kind].campaign_word)) return false;
    ingredient->kind = kind;
    ingredient->type = type;
    return true;
}

static flt_status refuse_item(flt_span item, bool in_chain, flt_error *err) {
    flt_word_list known = {0};
    for (flt_defect_kind kind = 0; kind < FLT_N_DEFECT_KINDS; kind++) {
        if (flt_kind_is_in_chain(kind) != in_chain) continue;
        if (has_type_words(kind)) flt_word_list_add_types(&known, kind);
        flt_word_list_add(&known, flt_defect_kinds[kind].campaign_word);
    }
    if (!in_chain) flt_word_list_add(&known, "any");
    return flt_refuse(err,
                      "unknown %s defect '%.*s': expected one of %s, with a probability or a rising range if "
                      "intermittent (%s@0.3, any@0.1-0.5); or none alone",
                      in_chain ? "chain" : "logic", FLT_SHOW(item), known.text, in_chain ? "hold" : "stuck");
}

static bool read_chain_word(flt_span word, flt_ingredient *ingredient) {
    for (flt_defect_kind kind = 0; kind < FLT_N_DEFECT_KINDS; kind++)
        if (flt_kind_is_in_chain(kind) && names_kind(word, kind, ingredient)) return true;
    return false;
}

static flt_status add_chain_item(flt_recipe *recipe, const flt_campaign_params *p, flt_span item, flt_error *err) {
    flt_ingredient ingredient;
    flt_span word;
    if (!read_item(item, &word, &ingredient) || !read_chain_word(word, &ingredient))
        return refuse_item(item, true, err);
    if (flt_defect_kinds[ingredient.kind].always_permanent && ingredient.most_probability)
        return flt_refuse(err, "the chain defect '%.*s' is permanent, and takes no probability", FLT_SHOW(word));
    if (flt_defect_needs_cycles(&(flt_defect){.kind = ingredient.kind, .type = ingredient.type}) &&
        !flt_can_run_cycles(recipe->scan->netlist))
        return flt_refuse(err, "the chain defect '%.*s' cannot be simulated with launch on capture", FLT_SHOW(word));
    if (ingredient.kind == FLT_DEFECT_SCAN_BRIDGE && p->n_chain_defects > 1)
        return flt_refuse(err, "a die can have only one scan-path bridge");
    if (ingredient.kind == FLT_DEFECT_SCAN_BRIDGE && !recipe->gate_outputs.n)
        return flt_refuse(err, "the design has no gates to put a defect on");
    bool freezes = flt_defect_freezes(&(flt_defect){.kind = ingredient.kind, .type = ingredient.type});
    bool ok = !freezes || list_freezing_pins(recipe->scan->netlist, &ingredient);
    if (ok && freezes && !ingredient.places.n)
        return flt_refuse(err, "the design has no chains of its own with a library cell that has a %.*s pin",
                          FLT_SHOW(word));
    if (ok && FLT_PUSH(recipe->chain.ingredients, ingredient)) return FLT_OK;
    free(ingredient.places.at);
    return flt_fail_memory(err);
}

/* Leaves out a kind that has no place. False when memory runs out. */
static bool add_logic_kind(flt_recipe *recipe, const flt_campaign_params *p, flt_ingredient ingredient) {
    size_t n_gates_needed = flt_kind_joins_nets(ingredient.kind) ? 2 : flt_kind_cuts_branches(ingredient.kind);
    if (recipe->gate_outputs.n < n_gates_needed) return true;
    bool ok = list_places(recipe->scan->netlist, p, &ingredient);
    if (ok && !ingredient.places.n) return true;
    if (ok && FLT_PUSH(recipe->logic.ingredients, ingredient)) return true;
    free(ingredient.places.at);
    return false;
}

static flt_status add_logic_item(flt_recipe *recipe, const flt_campaign_params *p, flt_span item, flt_error *err) {
    flt_ingredient ingredient;
    flt_span word;
    bool well_formed = read_item(item, &word, &ingredient), known = false;
    size_t first = recipe->logic.ingredients.n;
    for (flt_defect_kind kind = 0; well_formed && kind < FLT_N_DEFECT_KINDS; kind++) {
        bool among_any = flt_defect_kinds[kind].among_any && flt_span_spells(word, "any");
        if (among_any) ingredient.kind = kind;
        if (flt_kind_is_in_chain(kind) || !(among_any || names_kind(word, kind, &ingredient))) continue;
        if (flt_defect_kinds[kind].needs_launch && !flt_launch_of(recipe->scan->netlist)) {
            if (among_any) continue;
            return flt_refuse(err, "the logic defect '%.*s' needs --fault-model transition", FLT_SHOW(word));
        }
        known = true;
        if (!add_logic_kind(recipe, p, ingredient)) return flt_fail_memory(err);
    }
    if (!known) return refuse_item(item, false, err);
    size_t n_kinds = recipe->logic.ingredients.n - first;
    if (!n_kinds && !recipe->gate_outputs.n) return flt_refuse(err, "the design has no gates to put a defect on");
    if (!n_kinds)
        return flt_refuse(err, "the %s has no place for a logic defect of type '%.*s'",
                          p->faults ? "fault list" : "design", FLT_SHOW(word));
    for (size_t i = 0; i < n_kinds; i++) recipe->logic.ingredients.at[first + i].weight /= (uint32_t)n_kinds;
    return FLT_OK;
}

typedef flt_status add_item_fn(flt_recipe *recipe, const flt_campaign_params *p, flt_span item, flt_error *err);

static flt_status read_list(flt_recipe *recipe, const flt_campaign_params *p, const char *text, add_item_fn *add,
                            flt_recipe_side *side, flt_error *err) {
    flt_span rest = {text, strlen(text)}, item;
    for (bool more = true; more;) {
        more = flt_span_cut(&rest, ',', &item);
        FLT_TRY(add(recipe, p, item, err));
    }
    for (size_t i = 0; i < side->ingredients.n; i++) side->total_weight += side->ingredients.at[i].weight;
    return FLT_OK;
}

/* Sides. */

static flt_status read_chain(flt_recipe *recipe, const flt_campaign_params *p, flt_error *err) {
    const flt_scan *scan = recipe->scan;
    const char *text = p->chain_defect ? p->chain_defect : scan->n_chains ? "sa0" : "none";
    if (strcmp(text, "none") == 0) return FLT_OK;
    uint32_t count = recipe->chain.count = FLT_MAX(p->n_chain_defects, 1);
    if (!scan->n_chains) return flt_refuse(err, "the design has no scan chains, so the chain defect must be 'none'");
    if (p->one_chain && count > scan->max_length)
        return flt_refuse(err, "%" PRIu32 " defects do not fit on one chain: the longest has a length of %" PRIu32,
                          count, scan->max_length);
    if (!p->one_chain && count > scan->n_chains)
        return flt_refuse(err, "%" PRIu32 " chain defects need a chain each, but the design has %" PRIu32, count,
                          scan->n_chains);
    return read_list(recipe, p, text, add_chain_item, &recipe->chain, err);
}

static flt_status read_logic(flt_recipe *recipe, const flt_campaign_params *p, flt_error *err) {
    const char *usual = flt_launch_of(recipe->scan->netlist) ? "slow" : p->faults ? "stuck" : "sa0";
    const char *text = p->logic_defect ? p->logic_defect : usual;
    if (strcmp(text, "none") == 0)
        return p->faults || p->branches
                   ? flt_refuse(err, "branches and a fault list are places for a logic defect, but that is 'none'")
                   : FLT_OK;
    if (p->faults && p->faults->netlist != recipe->scan->netlist)
        return flt_refuse(err, "the fault list belongs to another netlist");
    if (p->faults && p->branches)
        return flt_refuse(err, "a fault list names its own branches, so no others can be drawn");
    recipe->logic.count = FLT_MAX(p->n_logic_defects, 1);
    return read_list(recipe, p, text, add_logic_item, &recipe->logic, err);
}

flt_status flt_recipe_read(flt_recipe *recipe, const flt_scan *scan, const flt_campaign_params *params,
                           flt_error *err) {
    *recipe = (flt_recipe){.scan = scan, .one_chain = params->one_chain};
    if (params->n_chain_defects > FLT_MAX_CASE_DEFECTS || params->n_logic_defects > FLT_MAX_CASE_DEFECTS)
        return flt_refuse(err, "a case has at most %d defects of each kind", FLT_MAX_CASE_DEFECTS);
    for (flt_net net = 0; net < scan->netlist->n_nets; net++)
        if (is_gate_output(scan->netlist, net) && !FLT_PUSH(recipe->gate_outputs, net)) return flt_fail_memory(err);
    FLT_TRY(read_chain(recipe, params, err));
    FLT_TRY(read_logic(recipe, params, err));
    if (!recipe->chain.count && !recipe->logic.count)
        return flt_refuse(err, "the chain defect and the logic defect are both 'none', which leaves nothing to find");
    return FLT_OK;
}

void flt_recipe_release(flt_recipe *recipe) {
    for (size_t i = 0; i < recipe->logic.ingredients.n; i++) free(recipe->logic.ingredients.at[i].places.at);
    for (size_t i = 0; i < recipe->chain.ingredients.n; i++) free(recipe->chain.ingredients.at[i].places.at);
    for (size_t i = 0; i < recipe->weak.ingredients.n; i++) free(recipe->weak.ingredients.at[i].places.at);
    free(recipe->weak.ingredients.at);
    free(recipe->logic.ingredients.at);
    free(recipe->chain.ingredients.at);
    free(recipe->gate_outputs.at);
}
