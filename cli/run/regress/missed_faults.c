#include "cli/run/regress/missed_faults.h"

#include "cli/os/alloc.h"

#include <nettle/base64.h>
#include <stdlib.h>
#include <string.h>
#include <zlib.h>

/* Of the lists of one job, as JSON. Deflate shrinks by at most 1 in 1032. */
enum { MAX_TEXT_BYTES = 64 << 20, MAX_DEFLATE_RATIO = 1032 };

static json_t *encode(const char *text) {
    uLongf n_bytes = compressBound(strlen(text));
    uint8_t *bytes = flt_must_alloc(n_bytes, 1);
    if (compress2(bytes, &n_bytes, (const Bytef *)text, strlen(text), Z_BEST_COMPRESSION) != Z_OK) flt_out_of_memory();
    char *digits = flt_must_alloc(BASE64_ENCODE_RAW_LENGTH(n_bytes) + 1, 1);
    base64_encode_raw(digits, n_bytes, bytes);
    json_t *string = json_string(digits);
    free(digits);
    free(bytes);
    return string;
}

/* NULL if the string is damaged. */
static json_t *decode(const json_t *string) {
    size_t n_digits = json_string_length(string), n_bytes = BASE64_DECODE_LENGTH(n_digits);
    if (!n_digits) return NULL;
    uint8_t *bytes = flt_must_alloc(n_bytes, 1);
    uLongf length = n_bytes < MAX_TEXT_BYTES / MAX_DEFLATE_RATIO ? n_bytes * MAX_DEFLATE_RATIO : MAX_TEXT_BYTES;
    char *text = flt_must(malloc(length));
    struct base64_decode_ctx base64;
    base64_decode_init(&base64);
    int result = base64_decode_update(&base64, &n_bytes, bytes, n_digits, json_string_value(string))
                     ? uncompress((Bytef *)text, &length, bytes, n_bytes)
                     : Z_DATA_ERROR;
    if (result == Z_MEM_ERROR) flt_out_of_memory();
    json_t *value = result == Z_OK ? json_loadb(text, length, 0, NULL) : NULL;
    free(text);
    free(bytes);
    return value;
}

json_t *flt_missed_faults_pack(json_t *report) {
    json_t *faults = json_object_get(json_object_get(report, "digests"), "faults");
    json_t *lists = json_object_get(faults, "missed"), *names = json_object_get(faults, "names");
    if (!lists) return NULL;
    char *text = flt_must(json_dumps(lists, JSON_COMPACT));
    json_t *packed =
        strlen(text) <= MAX_TEXT_BYTES ? json_pack("{s:O, s:o}", "names", names, "missed", encode(text)) : NULL;
    free(text);
    return packed;
}

/* A new object with the status of each missed fault under its name; NULL if the value is damaged. */
static json_t *unpack(const json_t *packed) {
    json_t *lists = decode(json_object_get(packed, "missed")), *statuses = json_object(), *names = NULL;
    bool valid = json_is_object(lists);
    const char *word = NULL;
    json_object_foreach(lists, word, names) {
        json_t *status = json_string(word);
        valid &= json_is_array(names);
        for (size_t i = 0; i < json_array_size(names) && valid; i++)
            valid = json_object_set(statuses, json_string_value(json_array_get(names, i)), status) == 0;
        json_decref(status);
    }
    json_decref(lists);
    if (valid) return statuses;
    json_decref(statuses);
    return NULL;
}

bool flt_missed_faults_valid(const json_t *packed) {
    json_t *statuses = unpack(packed);
    bool valid = statuses && json_is_string(json_object_get(packed, "names"));
    json_decref(statuses);
    return valid;
}

bool flt_missed_faults_same_names(const json_t *was, const json_t *now) {
    return json_equal(json_object_get(was, "names"), json_object_get(now, "names"));
}

static void add_change(json_t *changes, const char *fault, json_t *was, json_t *now) {
    json_t *change = NULL;
    for (size_t i = 0; (change = json_array_get(changes, i)); i++)
        if (json_equal(json_object_get(change, "was"), was) && json_equal(json_object_get(change, "now"), now)) break;
    if (!change) {
        change = json_pack("{s:O, s:O, s:[]}", "was", was, "now", now, "faults");
        json_array_append_new(changes, change);
    }
    json_array_append_new(json_object_get(change, "faults"), json_string(fault));
}

json_t *flt_missed_faults_changes(const json_t *was, const json_t *now) {
    json_t *changes = json_array();
    if (!was || !now || json_equal(was, now)) return changes;
    json_t *unlisted = json_string(flt_missed_faults_same_names(was, now) ? "detected" : "detected or absent");
    json_t *before = unpack(was), *after = unpack(now), *status = NULL;
    const char *fault = NULL;
    json_object_foreach(after, fault, status) {
        if (!json_object_get(before, fault)) add_change(changes, fault, unlisted, status);
    }
    json_object_foreach(before, fault, status) {
        json_t *present = json_object_get(after, fault);
        if (!json_equal(status, present)) add_change(changes, fault, status, present ? present : unlisted);
    }
    json_decref(before);
    json_decref(after);
    json_decref(unlisted);
    return changes;
}
