/* One die as JSON. Every die has the same lists, empty if need be, so that scripts need no special cases. */
#include "cli/report/die.h"

#include "cli/report/failures.h"
#include "cli/report/floating.h"

const char *flt_merge_name(size_t merge) {
    static const char *const names[] = {[FLT_TRACE_INTERSECTION] = "intersection", [FLT_TRACE_UNION] = "union"};
    return merge < sizeof names / sizeof *names ? names[merge] : NULL;
}

json_t *flt_suspect_json(const flt_suspect *suspect, flt_suspect_kind kind) {
    json_t *entry = json_object();
    flt_json_put_text(entry, "defect", suspect->defect);
    flt_json_put_count(entry, "group", suspect->group);
    flt_json_put_probability(entry, "probability", suspect->probability);
    flt_json_put(entry, "callout", json_boolean(suspect->callout));
    flt_json_put_count(entry, "rank", suspect->rank);
    flt_json_put_percent(entry, "score", suspect->score);
    flt_json_put_count(entry, "tfsf", suspect->tfsf);
    flt_json_put_count(entry, "tfsp", suspect->tfsp);
    flt_json_put_count(entry, "tpsf", suspect->tpsf);
    flt_json_put_text(entry, "model", suspect->model);
    flt_json_put_text(entry, "type", suspect->type);
    flt_json_put_percent(entry, "activity", suspect->activity);
    if (suspect->chain != FLT_NONE) {
        flt_json_put_count(entry, "chain", suspect->chain);
        flt_json_put_count(entry, "cell", suspect->cell);
        flt_json_put_text(entry, "flip_flop", suspect->flip_flop);
    }
    if (suspect->net) flt_json_put_text(entry, "net", suspect->net);
    if (kind == FLT_SUSPECT_LOGIC) flt_json_put(entry, "nets", flt_json_texts(suspect->nets, suspect->n_nets));
    if (kind == FLT_SUSPECT_LOGIC || suspect->n_equivalents)
        flt_json_put(entry, "equivalent", flt_json_texts(suspect->equivalents, suspect->n_equivalents));
    return entry;
}

static json_t *suspects_json(const flt_diagnosis *diagnosis, flt_suspect_kind kind) {
    json_t *list = json_array();
    flt_suspect suspect = {0};
    for (size_t i = 0; diagnosis && flt_diagnosis_get_suspect(diagnosis, kind, i, &suspect); i++)
        json_array_append_new(list, flt_suspect_json(&suspect, kind));
    return list;
}

static json_t *groups_json(const flt_diagnosis *diagnosis) {
    json_t *list = json_array();
    flt_group_info info = {0};
    for (uint32_t group = 1; diagnosis && flt_diagnosis_get_group(diagnosis, group, &info); group++) {
        json_t *entry = json_object();
        flt_json_put_count(entry, "group", group);
        flt_json_put_probability(entry, "probability", info.probability);
        flt_json_put_text(entry, "model", info.model);
        flt_json_put_probability(entry, "model_probability", info.model_probability);
        flt_json_put(entry, "intermittent", json_boolean(info.intermittent));
        flt_json_put(entry, "in_chain", json_boolean(info.in_chain));
        flt_json_put(entry, "in_logic", json_boolean(info.in_logic));
        flt_json_put_count(entry, "failing_bits", info.n_bits);
        json_array_append_new(list, entry);
    }
    return list;
}

static json_t *explanations_json(const flt_diagnosis *diagnosis, size_t n_explanations) {
    json_t *list = json_array();
    for (size_t i = 0; i < n_explanations; i++) {
        size_t n_defects = 0;
        const char *const *defects = flt_diagnosis_explanation(diagnosis, i, &n_defects);
        json_array_append_new(list, flt_json_texts(defects, n_defects));
    }
    return list;
}

static json_t *unexplained_json(const flt_diagnosis *diagnosis) {
    json_t *list = json_array();
    flt_unexplained_bit bit = {0};
    for (size_t i = 0; diagnosis && flt_diagnosis_get_unexplained(diagnosis, i, &bit); i++) {
        json_t *entry = json_object();
        flt_json_put_text(entry, "test", bit.in_flush ? "flush" : "scan");
        flt_json_put_count(entry, "pattern", bit.pattern);
        flt_json_put_text(entry, "pin", bit.pin);
        flt_json_put_index(entry, "cell", bit.cell);
        flt_json_put_text(entry, "kind", bit.tester_fails ? "tfsp" : "tpsf");
        json_array_append_new(list, entry);
    }
    return list;
}

static void put_partition(const flt_diagnosis_info *info, json_t *entry) {
    flt_json_put(entry, "partition.scenario", info->scenario ? json_integer(info->scenario) : json_null());
    flt_json_put_count(entry, "partition.group1_bits", info->n_group1_bits);
    flt_json_put_count(entry, "partition.group2_bits", info->n_group2_bits);
    flt_json_put_text(entry, "partition.merge", info->scenario == 2 ? flt_merge_name(info->merge) : NULL);
    flt_json_put(entry, "partition.per_pattern", json_boolean(info->per_pattern));
    flt_json_put_count(entry, "partition.rounds", info->n_rounds);
}

static void put_assumptions(const flt_diagnosis_info *info, json_t *entry) {
    flt_json_put(entry, "assumed.stops_early", json_boolean(info->stops_early));
    flt_json_put(entry, "assumed.flush_missing", json_boolean(info->flush_missing));
    flt_json_put(entry, "assumed.overlapped", json_boolean(info->overlapped));
    flt_json_put_count(entry, "assumed.stray_bits", flt_stray_bits(info));
}

json_t *flt_die_summary_json(const flt_reported_die *die) {
    flt_diagnosis_info info = {0};
    json_t *entry = json_object();
    flt_json_put_text(entry, "log", die->path);
    flt_json_put_text(entry, "die", die->name);
    if (die->error) {
        flt_json_put_text(entry, "verdict", "error");
        flt_json_put_text(entry, "error", die->error->message);
        flt_json_put(entry, "error_line", die->error->line ? json_integer(die->error->line) : json_null());
    } else {
        flt_diagnosis_get_info(die->diagnosis, &info);
        flt_json_put_text(entry, "verdict", flt_verdict_name(info.verdict));
        flt_failures_put(die->log, entry);
        flt_json_put_count(entry, "unknown_bits", flt_unknown_bits(die->log));
        flt_unused_bits unused = {0};
        flt_faillog_get_unused(die->log, &unused);
        flt_json_put_count(entry, "unused_bits", unused.n_bits);
        if (die->method == FLT_METHOD_PARTITION) put_partition(&info, entry);
    }
    flt_json_put(entry, "exact", json_boolean(info.exact));
    return entry;
}

json_t *flt_die_json(const flt_reported_die *die) {
    flt_diagnosis_info info = {0};
    if (!die->error) flt_diagnosis_get_info(die->diagnosis, &info);
    const flt_diagnosis *listed = die->omits_suspects ? NULL : die->diagnosis;
    json_t *entry = flt_die_summary_json(die);
    put_assumptions(&info, entry);
    flt_floating_put(die->error ? NULL : die->log, entry);
    flt_json_put(entry, "groups", groups_json(die->diagnosis));
    flt_json_put(entry, "chain_suspects", suspects_json(listed, FLT_SUSPECT_CHAIN));
    flt_json_put(entry, "logic_suspects", suspects_json(listed, FLT_SUSPECT_LOGIC));
    flt_json_put(entry, "explanations", explanations_json(die->diagnosis, info.n_explanations));
    flt_json_put_count(entry, "explanations_found", info.n_explanations_found);
    flt_json_put_count(entry, "forgiven_bits", info.n_forgiven_bits);
    flt_json_put_count(entry, "unexplained_bits", info.n_unexplained_bits);
    flt_json_put(entry, "unexplained", unexplained_json(die->diagnosis));
    return entry;
}
