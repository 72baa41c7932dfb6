/* A lot as JSON. Dies and causes refer to each other by their indices. */
#include "cli/report/lot.h"

#include <math.h>

static json_t *dies_json(double dies) { return json_real(round(1000 * dies) / 1000); }

static json_t *name_json(flt_cause_name name) {
    return json_pack("{s:s, s:o}", "kind", flt_cause_kind_name(name.kind), "name", flt_json_text(name.name));
}

static void put_share(json_t *entry, flt_estimate share) {
    flt_json_put_percent(entry, "share", share.value);
    flt_json_put_percent(entry, "share_low", share.low);
    flt_json_put_percent(entry, "share_high", share.high);
}

static json_t *cause_json(const flt_lot_report *lot, const flt_cause *cause) {
    json_t *entry = name_json(cause->name);
    flt_json_put(entry, "alarm", json_boolean(cause->alarm));
    put_share(entry, flt_lot_share(lot, cause));
    flt_json_put(entry, "dies", dies_json(cause->excess.value));
    flt_json_put(entry, "expected_dies", dies_json(cause->expected));
    flt_json_put_probability(entry, "chance", cause->chance);
    flt_json_put_text(entry, "model", cause->model);
    json_t *rivals = flt_json_put(entry, "rivals", json_array());
    for (size_t i = 0; i < cause->n_rivals; i++) json_array_append_new(rivals, name_json(cause->rivals[i]));
    return entry;
}

static json_t *kind_json(const flt_kind_share *kind) {
    json_t *entry = json_pack("{s:s, s:b}", "model", kind->model, "intermittent", kind->intermittent);
    put_share(entry, kind->share);
    flt_json_put_percent(entry, "prior", kind->prior);
    flt_json_put(entry, "above_prior", json_boolean(kind->above_prior));
    return entry;
}

static json_t *pick_json(const flt_pick *pick) {
    json_t *entry = json_object();
    flt_json_put_count(entry, "die", pick->die);
    flt_json_put_index(entry, "cause", pick->cause);
    flt_json_put_text(entry, "defect", pick->suspect->defect);
    flt_json_put_probability(entry, "probability", pick->probability);
    return entry;
}

static json_t *suspect_json(const flt_volume_suspect *suspect) {
    json_t *entry = json_object();
    flt_json_put_text(entry, "defect", suspect->defect);
    flt_json_put_count(entry, "group", suspect->group);
    flt_json_put_probability(entry, "probability", suspect->probability);
    flt_json_put_text(entry, "net", suspect->net);
    flt_json_put_text(entry, "cell_type", suspect->cell_type);
    flt_json_put_index(entry, "chain", suspect->chain);
    flt_json_put_index(entry, "cell", suspect->cell);
    return entry;
}

static json_t *die_json(const json_t *summary, const flt_volume_die *die) {
    json_t *entry = json_deep_copy(summary);
    flt_json_put_index(entry, "cause", die->cause);
    flt_json_put_probability(entry, "cause_probability", die->cause_probability);
    json_t *callout = flt_json_put(entry, "callout", json_array());
    for (size_t i = 0; i < die->n_suspects; i++) json_array_append_new(callout, suspect_json(&die->suspects[i]));
    return entry;
}

static void put_counts(const flt_lot_report *lot, json_t *report) {
    flt_volume_info info = {0};
    flt_volume_get_info(lot->volume, &info);
    flt_json_put_count(report, "lot.dies", info.n_dies);
    flt_json_put_count(report, "lot.explained", info.n_explained);
    json_t *verdicts = flt_json_put(report, "lot.verdicts", json_object());
    for (size_t i = 0; flt_verdict_name(i); i++)
        flt_json_put_count(verdicts, flt_verdict_name(i), flt_lot_count_verdict(lot, flt_verdict_name(i)));
    flt_json_put_count(verdicts, "error", flt_lot_count_verdict(lot, "error"));
    flt_json_put_count(report, "lot.tested.cell_types", info.n_tested[FLT_CAUSE_CELL_TYPE]);
    flt_json_put_count(report, "lot.tested.nets", info.n_tested[FLT_CAUSE_NET]);
    flt_json_put_count(report, "lot.tested.scan_cells", info.n_tested[FLT_CAUSE_SCAN_CELL]);
    flt_json_put_count(report, "lot.alarms", info.n_alarms);
}

void flt_lot_put(const flt_lot_report *lot, json_t *report) {
    put_counts(lot, report);
    json_t *list = flt_json_put(report, "lot.pareto", json_array());
    flt_cause cause = {0};
    for (size_t i = 0; flt_volume_get_cause(lot->volume, i, &cause); i++)
        json_array_append_new(list, cause_json(lot, &cause));
    list = flt_json_put(report, "lot.kinds", json_array());
    flt_kind_share kind = {0};
    for (size_t i = 0; flt_volume_get_kind(lot->volume, i, &kind); i++) json_array_append_new(list, kind_json(&kind));
    list = flt_json_put(report, "lot.picks", json_array());
    flt_pick pick = {0};
    for (size_t i = 0; flt_volume_get_pick(lot->volume, i, &pick); i++) json_array_append_new(list, pick_json(&pick));
    list = flt_json_put(report, "dies", json_array());
    flt_volume_die die = {0};
    for (size_t i = 0; flt_volume_get_die(lot->volume, i, &die); i++)
        json_array_append_new(list, die_json(json_array_get(lot->dies, i), &die));
}
