/* Reads back what a campaign needs from the JSON report on one die, whichever program wrote it. */
#include "cli/report/die.h"

#include "cli/os/message.h"

#include <math.h>
#include <string.h>

typedef struct {
    char **at;
    size_t n;
} name_list;

static bool is_absent(const json_t *member) { return !member || json_is_null(member); }

/* A list that is absent or null is empty. */
static bool is_list(const json_t *list) { return is_absent(list) || json_is_array(list); }

/* False unless it is a list of strings. The names must be released in either case. */
static bool read_names(const json_t *list, name_list *names) {
    *names = (name_list){.at = flt_must_alloc(json_array_size(list), sizeof *names->at)};
    for (; json_is_string(json_array_get(list, names->n)); names->n++)
        names->at[names->n] = flt_json_bytes(json_array_get(list, names->n));
    return is_list(list) && names->n == json_array_size(list);
}

static void release_names(name_list *names) {
    for (size_t i = 0; i < names->n; i++) free(names->at[i]);
    free(names->at);
}

/* 0 unless the member is a whole number from 0 to `most`. */
static uint64_t read_count(const json_t *object, const char *key, uint64_t most) {
    double number = json_number_value(json_object_get(object, key));
    return number >= 0 && number <= (double)most && number == floor(number) ? (uint64_t)number : 0;
}

static bool states_callout(const json_t *list) {
    for (size_t i = 0; i < json_array_size(list); i++)
        if (!is_absent(json_object_get(json_array_get(list, i), "callout"))) return true;
    return false;
}

/* Unless the die states its callout, that is rank 1. */
static flt_status read_belief(const json_t *entry, bool has_callout, flt_suspect *suspect, flt_error *err) {
    const json_t *group = json_object_get(entry, "group"), *probability = json_object_get(entry, "probability");
    const json_t *callout = json_object_get(entry, "callout");
    suspect->group = is_absent(group) ? 1 : (uint32_t)read_count(entry, "group", UINT32_MAX);
    suspect->probability = is_absent(probability) ? NAN : json_number_value(probability);
    suspect->callout = has_callout ? json_is_true(callout) : suspect->rank == 1;
    if (!suspect->group) return FLT_REFUSE(err, "'group' of suspect '%s' is not a number from 1", suspect->defect);
    if (!is_absent(probability) && !json_is_number(probability))
        return FLT_REFUSE(err, "'probability' of suspect '%s' is not a number", suspect->defect);
    if (!is_absent(callout) && !json_is_boolean(callout))
        return FLT_REFUSE(err, "'callout' of suspect '%s' is neither true nor false", suspect->defect);
    return FLT_OK;
}

static flt_status read_suspect(const json_t *entry, flt_suspect_kind kind, bool has_callout, flt_answer *answer,
                               flt_error *err) {
    const json_t *defect = json_object_get(entry, "defect");
    uint32_t rank = (uint32_t)read_count(entry, "rank", UINT32_MAX);
    if (!json_is_string(defect) || !rank)
        return FLT_REFUSE(err, "each suspect needs a name as 'defect', and a 'rank' of 1 or more");
    char *name = flt_json_bytes(defect);
    name_list equivalents;
    bool listed = read_names(json_object_get(entry, "equivalent"), &equivalents);
    flt_suspect suspect = {.defect = name,
                           .rank = rank,
                           .equivalents = (const char *const *)equivalents.at,
                           .n_equivalents = equivalents.n};
    flt_status status = listed ? read_belief(entry, has_callout, &suspect, err)
                               : FLT_REFUSE(err, "'equivalent' of suspect '%s' is not a list of names", name);
    if (status == FLT_OK) status = flt_answer_add_suspect(answer, kind, &suspect, err);
    release_names(&equivalents);
    free(name);
    return status;
}

static flt_status read_suspects(const json_t *list, flt_suspect_kind kind, bool has_callout, flt_answer *answer,
                                flt_error *err) {
    flt_status status = is_list(list) ? FLT_OK : FLT_REFUSE(err, "the suspects are not in a list");
    for (size_t i = 0; i < json_array_size(list) && status == FLT_OK; i++)
        status = read_suspect(json_array_get(list, i), kind, has_callout, answer, err);
    return status;
}

static flt_status read_explanation(const json_t *all, flt_answer *answer, flt_error *err) {
    name_list names;
    flt_status status = read_names(json_array_get(all, 0), &names) && is_list(all)
                            ? flt_answer_set_explanation(answer, (const char *const *)names.at, names.n, err)
                            : FLT_REFUSE(err, "'explanations' is not a list of lists of names");
    release_names(&names);
    return status;
}

static void read_partition(const json_t *partition, flt_answer *answer) {
    flt_diagnosis_info info = {.scenario = (uint32_t)read_count(partition, "scenario", UINT32_MAX),
                               .n_group1_bits = read_count(partition, "group1_bits", INT64_MAX),
                               .n_group2_bits = read_count(partition, "group2_bits", INT64_MAX),
                               .per_pattern = json_is_true(json_object_get(partition, "per_pattern"))};
    flt_answer_set_partition(answer, &info);
}

flt_status flt_die_read(const json_t *report, flt_answer *answer, flt_error *err) {
    const json_t *dies = json_object_get(report, "dies");
    if (json_array_size(dies) != 1) return FLT_REFUSE(err, "the JSON needs a list 'dies' with one die in it");
    const json_t *die = json_array_get(dies, 0);
    const char *verdict = json_string_value(json_object_get(die, "verdict"));
    const char *cause = json_string_value(json_object_get(die, "error"));
    if (verdict && strcmp(verdict, "error") == 0)
        return FLT_REFUSE(err, "the verdict is 'error': %s", cause ? cause : "no cause is given");
    const json_t *chain = json_object_get(die, "chain_suspects"), *logic = json_object_get(die, "logic_suspects");
    if (!chain && !logic) return FLT_REFUSE(err, "the die has neither 'chain_suspects' nor 'logic_suspects'");

    read_partition(json_object_get(die, "partition"), answer);
    for (flt_verdict known = 0; verdict && flt_verdict_name(known); known++)
        if (strcmp(verdict, flt_verdict_name(known)) == 0) flt_answer_set_verdict(answer, known);
    bool has_callout = states_callout(chain) || states_callout(logic);
    flt_status status = read_suspects(chain, FLT_SUSPECT_CHAIN, has_callout, answer, err);
    if (status == FLT_OK) status = read_suspects(logic, FLT_SUSPECT_LOGIC, has_callout, answer, err);
    if (status == FLT_OK) status = read_explanation(json_object_get(die, "explanations"), answer, err);
    return status;
}
