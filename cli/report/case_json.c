/* Most fields are 0 in most records, and are then left out. So is any field that a journal is older than. */
#include "cli/report/case_json.h"

/* clang-format off */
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
    X("cpu_ns", cpu_ns, INT64_MAX)
/* clang-format on */

json_t *flt_record_json(const flt_record *record) {
    json_t *object = json_object();
#define PUT(key, field, most)                                                                                          \
    if (record->field) flt_json_put_count(object, key, record->field);
    RECORD_FIELDS(PUT)
#undef PUT
    return object;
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
    return ok;
}
