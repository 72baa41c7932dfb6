/* Most fields are 0 in most records, and are then left out. So is any field that a journal is older than. */
#include "cli/report/case_json.h"

/* clang-format off */
#define LOCATION_FIELDS(X, name, kind) \
    X(name "_cases", location[kind].n_cases, 1) \
    X(name "_located", location[kind].n_located_cases, 1) \
    X(name "_single", location[kind].n_single_cases, 1) \
    X(name "_places", location[kind].n_places, UINT32_MAX) \
    X(name "_defects", location[kind].n_defects, UINT32_MAX) \
    X(name "_located_defects", location[kind].n_located_defects, UINT32_MAX) \
    X(name "_top1", location[kind].n_in_top[0], UINT32_MAX) \
    X(name "_top3", location[kind].n_in_top[1], UINT32_MAX) \
    X(name "_top5", location[kind].n_in_top[2], UINT32_MAX) \
    X(name "_top10", location[kind].n_in_top[3], UINT32_MAX) \
    X(name "_reciprocal_ranks", location[kind].reciprocal_ranks, UINT32_MAX)

#define RECORD_FIELDS(X) \
    X("has_chain", has_defect[FLT_SUSPECT_CHAIN], 1) \
    X("has_logic", has_defect[FLT_SUSPECT_LOGIC], 1) \
    X("visible", logic_visible, 1) \
    X("chain_rank", rank[FLT_SUSPECT_CHAIN], UINT32_MAX) \
    X("logic_rank", rank[FLT_SUSPECT_LOGIC], UINT32_MAX) \
    X("chain_suspects", n_suspects[FLT_SUSPECT_CHAIN], INT64_MAX) \
    X("logic_suspects", n_suspects[FLT_SUSPECT_LOGIC], INT64_MAX) \
    X("chain_names", n_names[FLT_SUSPECT_CHAIN], INT64_MAX) \
    X("logic_names", n_names[FLT_SUSPECT_LOGIC], INT64_MAX) \
    X("distance", distance, UINT32_MAX) \
    X("reproduces", reproduces, 1) \
    X("scenario", scenario, FLT_N_SCENARIOS - 1) \
    X("per_pattern", per_pattern, 1) \
    X("group1_bits", n_group1_bits, INT64_MAX) \
    X("group2_bits", n_group2_bits, INT64_MAX) \
    X("wall_ns", wall_ns, INT64_MAX) \
    X("cpu_ns", cpu_ns, INT64_MAX) \
    X("has_callout", has_callout, 1) \
    X("good_chains", has_good_chains, 1) \
    X("blames_chain", blames_chain, 1) \
    LOCATION_FIELDS(X, "chain", FLT_SUSPECT_CHAIN) \
    LOCATION_FIELDS(X, "logic", FLT_SUSPECT_LOGIC)
/* clang-format on */

static void put_field(json_t *object, const char *key, uint64_t value) {
    if (value) flt_json_put_count(object, key, value);
}

/* A list of the bins that are not empty, each as its index and its three sums. */
static json_t *calibration_json(const flt_calibration_bin *bins) {
    json_t *list = json_array();
    for (int i = 0; i < FLT_N_CALIBRATION_BINS; i++)
        if (bins[i].n_suspects)
            json_array_append_new(list, json_pack("[iIII]", i, (json_int_t)bins[i].n_suspects,
                                                  (json_int_t)bins[i].n_right, (json_int_t)bins[i].probabilities));
    return list;
}

json_t *flt_record_json(const flt_record *record) {
    json_t *object = json_object();
#define PUT(key, field, most) put_field(object, key, record->field);
    RECORD_FIELDS(PUT)
#undef PUT
    flt_json_put(object, "calibration", calibration_json(record->calibration));
    return object;
}

static bool read_calibration(const json_t *list, flt_calibration_bin *bins) {
    for (size_t i = 0; i < json_array_size(list); i++) {
        json_int_t index = 0, n_suspects = 0, n_right = 0, sum = 0;
        if (json_unpack(json_array_get(list, i), "[IIII!]", &index, &n_suspects, &n_right, &sum) || index < 0 ||
            index >= FLT_N_CALIBRATION_BINS || n_right < 0 || n_right > n_suspects || sum < 0)
            return false;
        bins[index] = (flt_calibration_bin){(uint64_t)n_suspects, (uint64_t)n_right, (uint64_t)sum};
    }
    return !list || json_is_array(list);
}

static uint64_t read_field(const json_t *object, const char *key, json_int_t most, bool *ok) {
    const json_t *member = json_object_get(object, key);
    json_int_t value = json_integer_value(member);
    if ((member && !json_is_integer(member)) || value < 0 || value > most) *ok = false;
    return (uint64_t)value;
}

bool flt_record_read(const json_t *object, flt_record *record) {
    bool ok = json_is_object(object);
    *record = (flt_record){0};
#define GET(key, field, most) record->field = read_field(object, key, most, &ok);
    RECORD_FIELDS(GET)
#undef GET
    return ok && read_calibration(json_object_get(object, "calibration"), record->calibration);
}
