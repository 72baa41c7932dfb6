#include "cli/run/regress/figures.h"

#include "cli/os/alloc.h"
#include "cli/os/message.h"

#include <fnmatch.h>
#include <math.h>
#include <stdbool.h>
#include <string.h>

static json_t *whole_if_possible(json_t *value) {
    double number = json_real_value(value);
    bool whole = json_is_real(value) && number == floor(number) && fabs(number) < 0x1p63;
    return whole ? json_integer((json_int_t)number) : json_incref(value);
}

/* These are compared by their own rules. */
static bool is_set_apart(const char *path) {
    return strcmp(path, "digests.files") == 0 || strcmp(path, "digests.faults") == 0;
}

/* Takes over the path. Our reports nest only a few levels. */
static void flatten(json_t *value, char *path, json_t *figures) { /* NOLINT(misc-no-recursion) */
    if (is_set_apart(path)) value = NULL;
    const char *key = NULL, *dot = *path ? "." : "";
    json_t *member = NULL;
    json_object_foreach(value, key, member) flatten(member, flt_format("%s%s%s", path, dot, key), figures);
    if (json_is_array(value)) {
        json_t *length = json_integer((json_int_t)json_array_size(value));
        flatten(length, flt_format("%s.length", path), figures);
        json_decref(length);
        for (size_t i = 0; i < json_array_size(value); i++)
            flatten(json_array_get(value, i), flt_format("%s.%zu", path, i), figures);
    } else if (value && !json_is_object(value)) {
        json_object_set_new(figures, path, whole_if_possible(value));
    }
    free(path);
}

json_t *flt_figures_of(json_t *report, int exit_status) {
    json_t *figures = json_pack("{s:i}", FLT_EXIT_STATUS_FIGURE, exit_status);
    flatten(report, flt_must(strdup("")), figures);
    return figures;
}

json_t *flt_figures_matching(json_t *figures, const char *pattern) {
    json_t *matching = json_object(), *value = NULL;
    const char *path = NULL;
    json_object_foreach(figures, path, value) {
        if (fnmatch(pattern, path, 0) == 0) json_object_set(matching, path, value);
    }
    return matching;
}

flt_status flt_figures_refuse(json_t *figures, const char *pattern, flt_error *err) {
    const char *path = NULL;
    json_t *value = NULL;
    json_object_foreach(figures, path, value) {
        if (strstr(path, pattern))
            return FLT_REFUSE(err, "no figure of the report matches '%s'; did you mean '%s'?", pattern, path);
    }
    return FLT_REFUSE(err, "no figure of the report matches '%s'; run the job with --json to see its keys", pattern);
}
