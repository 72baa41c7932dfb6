#include "cli/report/json.h"

#include "cli/os/alloc.h"
#include "cli/report/percent.h"

#include <faultline/base.h>
#include <inttypes.h>
#include <string.h>
#include <unistr.h>

static void *allocate(size_t size) { return flt_must(malloc(size)); }

void flt_json_start(void) {
    json_set_alloc_funcs(allocate, free);
    json_object_seed(1); /* The keys are ours or the user's own, so the hash needs no entropy. */
}

json_t *flt_json_put(json_t *object, const char *path, json_t *value) {
    for (const char *dot = strchr(path, '.'); dot; dot = strchr(path, '.')) {
        char *key = flt_must(strndup(path, (size_t)(dot - path)));
        if (!json_object_get(object, key)) json_object_set_new(object, key, json_object());
        object = json_object_get(object, key);
        free(key);
        path = dot + 1;
    }
    json_object_set_new(object, path, value ? value : json_null());
    return value;
}

void flt_json_put_count(json_t *object, const char *path, uint64_t count) {
    flt_json_put(object, path, json_integer((json_int_t)count));
}

void flt_json_put_index(json_t *object, const char *path, uint32_t index) {
    flt_json_put(object, path, index == FLT_NONE ? json_null() : json_integer(index));
}

void flt_json_put_percent(json_t *object, const char *path, double percent) {
    flt_json_put(object, path, json_real(flt_percent_round(percent, FLT_DATA_DECIMALS)));
}

void flt_json_put_probability(json_t *object, const char *path, double percent) {
    char digits[32];
    snprintf(digits, sizeof digits, "%.9g", percent < 100 ? fmin(percent, 99.9999999) : 100);
    flt_json_put(object, path, json_real(strtod(digits, NULL)));
}

void flt_json_put_seconds(json_t *object, const char *path, double seconds) {
    flt_json_put(object, path, json_real(round(seconds * 1e6) / 1e6));
}

void flt_json_put_text(json_t *object, const char *path, const char *text) {
    flt_json_put(object, path, flt_json_text(text));
}

static bool reads_as_a_byte(const char *s) {
    if (s[0] != '\\' || s[1] != 'x' || !s[2] || !s[3]) return false;
    return (s[2] == '5' && s[3] == 'C') || (strchr("89ABCDEF", s[2]) && strchr("0123456789ABCDEF", s[3]));
}

json_t *flt_json_text(const char *text) {
    if (!text) return json_null();
    char *spelled = flt_must_alloc(strlen(text) + 1, 4);
    char *end = spelled;
    while (*text) {
        int length = u8_strmblen((const uint8_t *)text);
        if (length > 0 && !reads_as_a_byte(text)) {
            end = mempcpy(end, text, (size_t)length);
            text += length;
        } else {
            end += snprintf(end, sizeof "\\xFF", "\\x%02X", (unsigned char)*text++);
        }
    }
    json_t *string = json_stringn_nocheck(spelled, (size_t)(end - spelled));
    free(spelled);
    return string;
}

char *flt_json_bytes(const json_t *string) {
    const char *spelled = json_string_value(string);
    char *text = flt_must_alloc(strlen(spelled) + 1, 1);
    for (char *end = text; *spelled; end++) {
        if (reads_as_a_byte(spelled)) {
            *end = (char)strtoul((char[]){spelled[2], spelled[3], '\0'}, NULL, 16);
            spelled += strlen("\\xFF");
        } else {
            *end = *spelled++;
        }
    }
    return text;
}

json_t *flt_json_texts(const char *const *texts, size_t n_texts) {
    json_t *array = json_array();
    for (size_t i = 0; i < n_texts; i++) json_array_append_new(array, flt_json_text(texts[i]));
    return array;
}

void flt_json_print(FILE *out, const flt_json_seed *seeds, size_t n_seeds, const json_t *body) {
    fprintf(out, "{\n  \"faultline\": \"%s\",", flt_version());
    for (size_t i = 0; i < n_seeds; i++) fprintf(out, "\n  \"%s\": %" PRIu64 ",", seeds[i].key, seeds[i].value);
    json_dumpf(body, out, JSON_EMBED | JSON_INDENT(2) | FLT_JSON_DIGITS);
    fputs("}\n", out);
}
